//! Results for spreadsheets.

use crate::columns::{self, Cell, Column, Output};
use redundancy_model::{Losses, Report, Response, Warning, WarningKind};
use std::io::{self, Write};

/// Scripts count the columns, so these keep their order. Any other column goes after them.
const MEMBER_ORDER: &str = "id redundancy critical axial shear_y bending_z shear_z bending_y torsion \
    nearly_critical reserve ux uy uz rx ry rz stress utilisation start_fx start_fy start_fz start_mx \
    start_my start_mz end_fx end_fy end_fz end_mx end_my end_mz frame_only";
const LOSS_ORDER: &str = "id critical nearly_critical reserve consequence displacement displacement_at \
    displacement_case stress stress_in stress_case utilisation utilisation_in utilisation_case frame_only";

/// A column, with its cell for the row of each number.
struct Field<'a> {
    name: &'static str,
    cell: Box<dyn Fn(usize) -> Cell<'a> + 'a>,
}

fn fields<'a, Row>(table: &'a [Column<Row>], rows: &'a [Row]) -> Vec<Field<'a>> {
    let field = |column: &'a Column<Row>| Field {
        name: column.name,
        cell: Box::new(move |row| column.cell(&rows[row])),
    };
    columns::shown_in(Output::Csv, table).map(field).collect()
}

pub(crate) fn write_members(
    out: &mut dyn Write,
    report: &Report,
    response: Option<&Response>,
) -> io::Result<()> {
    let mut all = fields(columns::REDUNDANCY, &report.members);
    if let Some(response) = response {
        all.extend(fields(columns::UNDER_LOAD, &response.members));
    }
    write(out, arranged(all, &report.warnings, MEMBER_ORDER), report.members.len())
}

/// Writes a line for each loss.
pub fn write_losses_csv(out: &mut dyn Write, losses: &Losses) -> io::Result<()> {
    let all = fields(columns::LOSSES, &losses.members);
    write(out, arranged(all, &losses.warnings, LOSS_ORDER), losses.members.len())
}

/// A file travels without the warnings, so a column of its own says if it is of the frame only.
fn arranged<'a>(mut fields: Vec<Field<'a>>, warnings: &[Warning], order: &str) -> Vec<Field<'a>> {
    if warnings.iter().any(|warning| warning.kind == WarningKind::FrameOnly) {
        fields.push(Field { name: "frame_only", cell: Box::new(|_| Cell::Flag(true)) });
    }
    fields.sort_by_key(|field| {
        order.split(' ').position(|name| name == field.name).unwrap_or(usize::MAX)
    });
    fields
}

fn write(out: &mut dyn Write, fields: Vec<Field<'_>>, rows: usize) -> io::Result<()> {
    // The csv crate's own conversion hides the kind of error, and so a closed pipe.
    let unwrapped = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    };
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    writer.write_record(fields.iter().map(|field| field.name)).map_err(unwrapped)?;
    for row in 0..rows {
        let cell = |field: &Field<'_>| match (field.cell)(row) {
            Cell::Text(text) => Cell::Text(redundancy_io::csv_text(&text).into_owned().into()),
            Cell::Number(number) => Cell::Number(number),
            Cell::Flag(flag) => Cell::Flag(flag),
            _ => Cell::Empty,
        };
        writer.serialize(fields.iter().map(cell).collect::<Vec<_>>()).map_err(unwrapped)?;
    }
    writer.flush()
}
