//! The results as a table, JSON or CSV.

use crate::arguments::{OutputFormat, ResultOptions};
use comfy_table::{CellAlignment, Table, TableComponent, presets};
use redundancy_model::{Id, MemberReport, ModeKind, Report};
use serde::Serialize;
use std::borrow::Cow;
use std::collections::HashMap;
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

pub fn results(
    out: &mut dyn Write,
    report: &Report,
    edited: Option<&Edited>,
    options: &ResultOptions,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        #[serde(flatten)]
        report: &'a Report,
        #[serde(skip_serializing_if = "Option::is_none")]
        steps: Option<&'a [Step]>,
    }
    match options.format {
        OutputFormat::Json => {
            serde_json::to_writer(
                &mut *out,
                &Document { report, steps: edited.map(|edited| &edited.steps[..]) },
            )?;
            writeln!(out)
        }
        OutputFormat::Csv => write_csv(out, report),
        OutputFormat::Table => {
            write_verdict(out, report, edited)?;
            edited.map_or(Ok(()), |edited| write_changes(out, report, edited, options.top))?;
            write_members(out, report, options.top)
        }
    }
}

fn mode_value(member: &MemberReport, kind: ModeKind) -> Option<f64> {
    member.modes.iter().find(|mode| mode.name == kind).map(|mode| mode.redundancy)
}

#[derive(Serialize)]
#[serde(untagged)]
enum Cell<'a> {
    Text(Cow<'a, str>),
    Number(Option<f64>),
    Flag(bool),
}

enum Column {
    Own(&'static str, fn(&MemberReport) -> Cell<'_>),
    Mode(ModeKind),
}

/// Scripts count the columns, so a new one goes at the end.
const COLUMNS: [Column; 10] = [
    Column::Own("id", |member| Cell::Text(redundancy_io::csv_text(member.id.as_str()))),
    Column::Own("redundancy", |member| Cell::Number(Some(member.redundancy))),
    Column::Own("critical", |member| Cell::Flag(member.critical)),
    Column::Mode(ModeKind::Axial),
    Column::Mode(ModeKind::ShearY),
    Column::Mode(ModeKind::BendingZ),
    Column::Mode(ModeKind::ShearZ),
    Column::Mode(ModeKind::BendingY),
    Column::Mode(ModeKind::Torsion),
    Column::Own("nearly_critical", |member| Cell::Flag(member.nearly_critical)),
];

fn write_csv(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    // The csv crate's own conversion hides the kind of error, and so a closed pipe.
    let unwrapped = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    let titles = COLUMNS.iter().map(|column| match column {
        Column::Own(title, _) => (*title).to_owned(),
        Column::Mode(kind) => kind.to_string(),
    });
    writer.write_record(titles).map_err(unwrapped)?;
    for member in &report.members {
        let cells = COLUMNS.each_ref().map(|column| match column {
            Column::Own(_, cell) => cell(member),
            Column::Mode(kind) => Cell::Number(mode_value(member, *kind)),
        });
        writer.serialize(cells).map_err(unwrapped)?;
    }
    writer.flush()
}

fn write_table(
    out: &mut dyn Write,
    header: Vec<String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let mut table = Table::new();
    table
        .load_preset(presets::NOTHING)
        .set_style(TableComponent::HeaderLines, '-')
        .set_header(header)
        .add_rows(rows);
    table
        .column_iter_mut()
        .skip(1)
        .for_each(|column| column.set_cell_alignment(CellAlignment::Right));
    writeln!(out, "{}", table.trim_fmt())
}

fn write_verdict(out: &mut dyn Write, report: &Report, edited: Option<&Edited>) -> io::Result<()> {
    let Report { indeterminacy, dofs, modes, engine, backend, members, .. } = report;
    let before = edited
        .map_or(String::new(), |edited| format!(" (before the edits: {})", edited.indeterminacy));
    writeln!(out, "Statical indeterminacy: n_s = {indeterminacy}{before}")?;
    report.verdict().iter().try_for_each(|line| writeln!(out, "{line}"))?;
    if !report.warnings.is_empty() {
        writeln!(out, "Warnings: {}, on standard error", report.warnings.len())?;
    }
    writeln!(
        out,
        "{} members, {modes} modes, {dofs} degrees of freedom; {engine} engine on {backend}",
        members.len()
    )
}

/// Values that print alike keep the model's order, whatever their rounding errors.
fn as_printed(value: f64) -> i64 {
    (value * 1e6).round() as i64
}

fn write_members(out: &mut dyn Write, report: &Report, top: usize) -> io::Result<()> {
    let mut members: Vec<_> = report.members.iter().collect();
    // A nearly critical beam may have a large redundancy, and must not drop out of the list for that.
    members.sort_by_key(|member| {
        (!member.critical, !member.nearly_critical, as_printed(member.redundancy))
    });
    // Many critical members would fill the list with zeros, and hide the weakest of the others.
    let all_critical = members.iter().filter(|member| member.critical).count();
    let critical_room = (top / 2).max(top.saturating_sub(members.len() - all_critical));
    members.drain(critical_room.min(all_critical)..all_critical);
    members.truncate(top);
    members.sort_by_key(|member| as_printed(member.redundancy));
    if members.is_empty() {
        return Ok(());
    }

    let mut kinds: Vec<_> = ModeKind::ALL
        .iter()
        .copied()
        .filter(|&kind| members.iter().any(|member| mode_value(member, kind).is_some()))
        .collect();
    if kinds == [ModeKind::Axial] {
        kinds.clear();
    }
    let row = |member: &&MemberReport| {
        let lead = [
            member.id.on_one_line(),
            format!("{:.6}", member.redundancy),
            match (member.critical, member.nearly_critical) {
                (true, _) => "yes",
                (_, true) => "nearly",
                _ => "",
            }
            .into(),
        ];
        let modes = kinds.iter().map(|&kind| {
            mode_value(member, kind).map_or(String::new(), |value| format!("{value:.6}"))
        });
        lead.into_iter().chain(modes).collect()
    };
    writeln!(out, "\nLeast redundant members")?;
    let header = ["member", "redundancy", "critical"]
        .map(String::from)
        .into_iter()
        .chain(kinds.iter().map(ToString::to_string));
    write_table(out, header.collect(), members.iter().map(row))?;
    match report.members.len() - members.len() {
        0 => Ok(()),
        more => {
            let critical = all_critical - members.iter().filter(|member| member.critical).count();
            writeln!(
                out,
                "{more} more, {critical} of them critical: --top N lists more, and --format csv all"
            )
        }
    }
}

fn write_changes(
    out: &mut dyn Write,
    report: &Report,
    edited: &Edited,
    top: usize,
) -> io::Result<()> {
    let recomputed = edited.steps.iter().filter(|step| step.method == "recompute").count();
    let milliseconds = 1e3 * edited.steps.iter().map(|step| step.seconds).sum::<f64>() + 0.0;
    let count = edited.steps.len();
    writeln!(
        out,
        "{count} edit(s) in {milliseconds:.1} ms: {} by update, {recomputed} by recomputation",
        count - recomputed
    )?;

    let mut earlier: HashMap<_, _> = edited.before.iter().map(|(id, value)| (id, *value)).collect();
    let mut changes: Vec<_> = report
        .members
        .iter()
        .map(|member| (&member.id, earlier.remove(&member.id), Some(member.redundancy)))
        .collect();
    changes.extend(
        edited
            .before
            .iter()
            .filter(|(id, _)| earlier.contains_key(id))
            .map(|(id, value)| (id, Some(*value), None)),
    );
    let change = |(_, before, after): &(&Id, Option<f64>, Option<f64>)| {
        after.unwrap_or(0.0) - before.unwrap_or(0.0)
    };
    changes
        .retain(|entry| as_printed(change(entry)) != 0 || entry.1.is_none() || entry.2.is_none());
    changes.sort_by_key(|entry| -as_printed(change(entry)).abs());
    if changes.is_empty() {
        return writeln!(out, "\nNo member's redundancy changed.");
    }
    let row = |entry: &(&Id, Option<f64>, Option<f64>)| {
        let value = |value: Option<f64>, absent: &str| {
            value.map_or(absent.into(), |value| format!("{value:.6}"))
        };
        vec![
            entry.0.on_one_line(),
            value(entry.1, "new"),
            value(entry.2, "removed"),
            format!("{:+.6}", change(entry)),
        ]
    };
    writeln!(out, "\nLargest changes")?;
    write_table(
        out,
        ["member", "before", "after", "change"].map(String::from).into(),
        changes.iter().take(top).map(row),
    )
}
