//! The results as a table, JSON or CSV.

mod losses;
mod tables;

use crate::arguments::{OutputFormat, OutputOptions};
use crate::loss::Followed;
use comfy_table::{CellAlignment, Table, TableComponent, presets};
use redundancy_model::{Id, Losses, Redistribution, Report, Response};
use serde::Serialize;
use std::io::{self, Write};

#[derive(Serialize)]
pub struct Step {
    pub op: &'static str,
    pub method: String,
    pub seconds: f64,
    pub indeterminacy: usize,
}

/// The state before the edits, and how they went.
pub struct Edited {
    pub before: Vec<(Id, f64)>,
    pub indeterminacy: usize,
    pub steps: Vec<Step>,
}

pub struct Results {
    pub report: Report,
    pub response: Option<Response>,
    pub edited: Option<Edited>,
    /// The summary of the design that has made the edits.
    pub design: Option<serde_json::Value>,
}

fn json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}

pub fn results(out: &mut dyn Write, results: &Results, options: &OutputOptions) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a, R> {
        #[serde(flatten)]
        results: R,
        #[serde(skip_serializing_if = "Option::is_none")]
        steps: Option<&'a [Step]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        design: Option<&'a serde_json::Value>,
    }
    let (report, response, edited) =
        (&results.report, results.response.as_ref(), results.edited.as_ref());
    match options.format {
        OutputFormat::Json => json(
            out,
            &Document {
                results: report.under_load(response),
                design: results.design.as_ref(),
                steps: edited.map(|edited| &edited.steps[..]),
            },
        ),
        OutputFormat::Csv => redundancy_io::write_report_csv(out, report, response),
        OutputFormat::Table => {
            tables::write_verdict(out, report, edited)?;
            edited
                .filter(|_| results.design.is_none())
                .map_or(Ok(()), |edited| tables::write_steps(out, edited))?;
            edited
                .map_or(Ok(()), |edited| tables::write_changes(out, report, edited, options.top))?;
            tables::write_members(out, report, options.top)?;
            response.map_or(Ok(()), |response| tables::write_response(out, response, options.top))
        }
    }
}

pub fn losses(
    out: &mut dyn Write,
    losses: &Losses,
    followed: Option<&Followed>,
    options: &OutputOptions,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        #[serde(flatten)]
        losses: &'a Losses,
        #[serde(skip_serializing_if = "Option::is_none")]
        redistribution: Option<&'a Redistribution>,
    }
    let redistribution =
        if let Some(Followed::Redistribution(found)) = followed { Some(found) } else { None };
    match options.format {
        OutputFormat::Json => json(out, &Document { losses, redistribution }),
        OutputFormat::Csv => redundancy_io::write_losses_csv(out, losses),
        OutputFormat::Table => losses::write(out, losses, followed, options.top),
    }
}

/// Columns without any entry are left out.
pub fn table(
    out: &mut dyn Write,
    header: Vec<String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let rows: Vec<_> = rows.collect();
    let is_used: Vec<_> =
        (0..header.len()).map(|at| rows.iter().any(|row| !row[at].is_empty())).collect();
    let kept = |row: Vec<String>| {
        row.into_iter().zip(&is_used).filter(|cell| *cell.1).map(|cell| cell.0).collect::<Vec<_>>()
    };
    if rows.is_empty() {
        return Ok(());
    }
    let mut table = Table::new();
    table
        .load_preset(presets::NOTHING)
        .set_style(TableComponent::HeaderLines, '-')
        .set_header(kept(header))
        .add_rows(rows.into_iter().map(kept));
    table
        .column_iter_mut()
        .skip(1)
        .for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    writeln!(out, "{}", table.trim_fmt())
}
