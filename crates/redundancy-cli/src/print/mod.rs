//! The results as tables, JSON or CSV.

mod analysis;
mod design;
mod losses;
mod pairs;
mod table;

pub(crate) use losses::LossResults;

use crate::aftermath::Aftermath;
use crate::arguments::options::{OutputFormat, OutputOptions};
use redundancy::Verdict;
use redundancy::assess::Redistribution;
use redundancy::design::Summary;
use redundancy::model::{counted, some_of};
use redundancy::{Id, Losses, Pairs, Results};
use serde::Serialize;
use std::io::{self, Write};

fn json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}

/// The line comes first, then the tables, and the notes last.
fn framed(
    out: &mut dyn Write,
    verdict: &Verdict,
    design: Option<&Summary>,
    top: usize,
    tables: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    more_notes: Vec<String>,
) -> io::Result<()> {
    writeln!(out, "{}", verdict.line)?;
    let mut of_design = design.map(Summary::sentences).unwrap_or_default().into_iter();
    if let Some((summary, outcome)) = design.zip(of_design.next()) {
        writeln!(out, "{outcome}")?;
        design::write_changes(out, summary, top)?;
    }
    tables(out)?;
    writeln!(out)?;
    of_design
        .chain(verdict.notes.clone())
        .chain(more_notes)
        .try_for_each(|note| writeln!(out, "{note}"))
}

/// A long table may have pushed the warnings off the screen.
fn pointer_to_warnings(count: usize) -> Option<String> {
    (count > 0).then(|| format!("See {}, printed before these results.", counted(count, "warning")))
}

/// For results without loads, where the model has these load cases.
fn pointer_to_cases(cases: &[Id]) -> Option<String> {
    (!cases.is_empty()).then(|| {
        let names = some_of(cases.iter().map(Id::on_one_line));
        format!("To check for overloads, add --load with one of the model's load cases: {names}.")
    })
}

pub(crate) fn results(
    out: &mut dyn Write,
    results: &Results,
    options: &OutputOptions,
) -> io::Result<()> {
    match options.format {
        OutputFormat::Json => json(out, results),
        OutputFormat::Csv => results.write_csv(out),
        OutputFormat::Table => {
            let tables = |out: &mut dyn Write| analysis::write_tables(out, results, options.top);
            framed(
                out,
                &results.verdict,
                results.design.as_ref(),
                options.top,
                tables,
                analysis::notes(results),
            )
        }
    }
}

/// `losses` are those of the new model, which a search that is stopped may lack.
pub(crate) fn strengthened(
    out: &mut dyn Write,
    results: &Results,
    losses: Option<&Losses>,
    options: &OutputOptions,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        #[serde(flatten)]
        results: &'a Results,
        #[serde(skip_serializing_if = "Option::is_none")]
        losses: Option<&'a Losses>,
    }
    match options.format {
        OutputFormat::Json => json(out, &Document { results, losses }),
        OutputFormat::Csv => {
            losses.map_or(Ok(()), |losses| redundancy::write_losses_csv(out, losses))
        }
        OutputFormat::Table => {
            let found = losses.map(|losses| LossResults { losses, aftermath: None, cases: &[] });
            let tables = |out: &mut dyn Write| {
                found.map_or(Ok(()), |found| losses::write_tables(out, found, options.top))
            };
            let notes = found.map(losses::notes).unwrap_or_default();
            framed(out, &results.verdict, results.design.as_ref(), options.top, tables, notes)
        }
    }
}

pub(crate) fn losses(
    out: &mut dyn Write,
    found: LossResults<'_>,
    options: &OutputOptions,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        #[serde(flatten)]
        losses: &'a Losses,
        #[serde(skip_serializing_if = "Option::is_none")]
        redistribution: Option<&'a Redistribution>,
    }
    match options.format {
        OutputFormat::Json => {
            let redistribution = match found.aftermath {
                Some((_, Aftermath::Redistribution(redistribution))) => Some(redistribution),
                _ => None,
            };
            json(out, &Document { losses: found.losses, redistribution })
        }
        OutputFormat::Csv => redundancy::write_losses_csv(out, found.losses),
        OutputFormat::Table => {
            let tables = |out: &mut dyn Write| losses::write_tables(out, found, options.top);
            framed(out, found.losses.verdict(), None, options.top, tables, losses::notes(found))
        }
    }
}

/// `cases` are all load cases of the model.
pub(crate) fn pairs(
    out: &mut dyn Write,
    pairs: &Pairs,
    cases: &[Id],
    options: &OutputOptions,
) -> io::Result<()> {
    match options.format {
        OutputFormat::Json => json(out, pairs),
        OutputFormat::Csv => redundancy::write_pairs_csv(out, pairs),
        OutputFormat::Table => {
            let tables = |out: &mut dyn Write| pairs::write_tables(out, pairs, options.top);
            let hint =
                pointer_to_cases(cases).filter(|_| pairs.losses.is_none() && pairs.pairs > 0);
            let notes = hint.into_iter().chain(pointer_to_warnings(pairs.warnings.len()));
            framed(out, pairs.verdict(), None, options.top, tables, notes.collect())
        }
    }
}
