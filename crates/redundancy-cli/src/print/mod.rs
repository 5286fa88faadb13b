//! The results as tables, JSON or CSV.

mod analysis;
mod design;
mod losses;
mod table;

pub(crate) use losses::LossResults;

use crate::aftermath::Aftermath;
use crate::arguments::options::{OutputFormat, OutputOptions};
use redundancy::assess::Redistribution;
use redundancy::model::counted;
use redundancy::{Losses, Results};
use serde::Serialize;
use std::io::{self, Write};

fn json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}

/// A long table may have pushed the warnings off the screen.
fn point_to_warnings(out: &mut dyn Write, count: usize) -> io::Result<()> {
    if count == 0 {
        return Ok(());
    }
    writeln!(out, "See {}, printed before these results.", counted(count, "warning"))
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
            if let Some(summary) = &results.design {
                design::write_summary(out, summary, options.top)?;
            }
            analysis::write(out, results, options.top)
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
    if options.format == OutputFormat::Json {
        return json(out, &Document { results, losses });
    }
    let is_table = options.format == OutputFormat::Table;
    if let Some(summary) = results.design.as_ref().filter(|_| is_table) {
        design::write_summary(out, summary, options.top)?;
    }
    let Some(losses) = losses else { return Ok(()) };
    if is_table {
        writeln!(out, "The losses of the new model")?;
    }
    self::losses(out, LossResults { losses, aftermath: None, cases: &[] }, options)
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
        OutputFormat::Table => losses::write(out, found, options.top),
    }
}
