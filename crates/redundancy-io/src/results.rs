//! Results for spreadsheets. Scripts count the columns, so a new one goes at the end.

use redundancy_model::wording::frame_only_line;
use redundancy_model::{
    Id, Losses, MemberReport, MemberResponse, ModeKind, Report, Response, Warning,
};
use serde::Serialize;
use std::borrow::Cow;
use std::io::{self, Write};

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

fn text(id: &Id) -> Cell<'_> {
    Cell::Text(crate::csv_text(id.as_str()))
}

const COLUMNS: [Column; 17] = [
    Column::Own("id", |member| text(&member.id)),
    Column::Own("redundancy", |member| Cell::Number(Some(member.redundancy))),
    Column::Own("critical", |member| Cell::Flag(member.critical)),
    Column::Mode(ModeKind::Axial),
    Column::Mode(ModeKind::ShearY),
    Column::Mode(ModeKind::BendingZ),
    Column::Mode(ModeKind::ShearZ),
    Column::Mode(ModeKind::BendingY),
    Column::Mode(ModeKind::Torsion),
    Column::Own("nearly_critical", |member| Cell::Flag(member.nearly_critical)),
    Column::Own("reserve", |member| Cell::Number(Some(member.reserve))),
    Column::Mode(ModeKind::Ux),
    Column::Mode(ModeKind::Uy),
    Column::Mode(ModeKind::Uz),
    Column::Mode(ModeKind::Rx),
    Column::Mode(ModeKind::Ry),
    Column::Mode(ModeKind::Rz),
];

const FORCES: [&str; 6] = ["fx", "fy", "fz", "mx", "my", "mz"];

/// A file travels without the warnings, so a last column says if it is of the frame only.
fn write<'a>(
    out: &mut dyn Write,
    warnings: &[Warning],
    mut titles: Vec<String>,
    rows: impl Iterator<Item = Vec<Cell<'a>>>,
) -> io::Result<()> {
    // The csv crate's own conversion hides the kind of error, and so a closed pipe.
    let unwrapped = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    let is_frame_only = frame_only_line(warnings).is_some();
    titles.extend(is_frame_only.then(|| "frame_only".into()));
    writer.write_record(titles).map_err(unwrapped)?;
    for mut row in rows {
        row.extend(is_frame_only.then_some(Cell::Flag(true)));
        writer.serialize(row).map_err(unwrapped)?;
    }
    writer.flush()
}

/// A line for each member, with its forces if there is a response.
pub fn write_report_csv(
    out: &mut dyn Write,
    report: &Report,
    response: Option<&Response>,
) -> io::Result<()> {
    let title = |column: &Column| match column {
        Column::Own(title, _) => (*title).to_owned(),
        Column::Mode(kind) => kind.to_string(),
    };
    let mut titles: Vec<_> = COLUMNS.iter().map(title).collect();
    if response.is_some() {
        titles.extend(["stress", "utilisation"].map(String::from));
        titles.extend(
            ["start", "end"].iter().flat_map(|end| FORCES.map(|force| format!("{end}_{force}"))),
        );
    }
    let row = |(index, member)| {
        let cell = |column: &Column| match column {
            Column::Own(_, cell) => cell(member),
            Column::Mode(kind) => Cell::Number(member.mode(*kind)),
        };
        let loaded = response
            .into_iter()
            .flat_map(|response: &Response| under_load(&response.members[index]));
        COLUMNS.iter().map(cell).chain(loaded.map(Cell::Number)).collect()
    };
    write(out, &report.warnings, titles, report.members.iter().enumerate().map(row))
}

/// A spring's forces are those on its end.
fn under_load(member: &MemberResponse) -> impl Iterator<Item = Option<f64>> {
    let six = |values: Option<&Vec<f64>>| match values.map(Vec::as_slice) {
        Some(&[x, y, moment]) => [Some(x), Some(y), None, None, None, Some(moment)],
        values => std::array::from_fn(|at| values?.get(at).copied()),
    };
    let forces = member.end_forces.as_ref();
    let (start, end) = (forces.map(|forces| &forces.start), forces.map(|forces| &forces.end));
    [member.stress, member.utilisation]
        .into_iter()
        .chain(six(start))
        .chain(six(end.or(member.spring_forces.as_ref())))
}

/// A line for each loss.
pub fn write_losses_csv(out: &mut dyn Write, losses: &Losses) -> io::Result<()> {
    let keys = redundancy_model::Extremes::default().with_keys().map(|(keys, _)| keys);
    let titles = ["id", "critical", "nearly_critical", "reserve", "consequence"]
        .into_iter()
        .chain(keys.into_iter().flatten());
    let rows = losses.members.iter().map(|loss| {
        let consequence = Cell::Text(loss.consequence.to_string().into());
        let lead = [
            text(&loss.id),
            Cell::Flag(loss.critical),
            Cell::Flag(loss.nearly_critical),
            Cell::Number(Some(loss.reserve)),
            consequence,
        ];
        let peaks = loss.after.with_keys().map(|(_, peak)| match peak {
            Some(peak) => [Cell::Number(Some(peak.value)), text(&peak.place), text(&peak.case)],
            None => [None; 3].map(Cell::Number),
        });
        lead.into_iter().chain(peaks.into_iter().flatten()).collect()
    });
    write(out, &losses.warnings, titles.map(String::from).collect(), rows)
}
