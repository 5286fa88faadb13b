//! Results for spreadsheets.

use crate::columns::{self, Cell, Column, Output};
use redundancy_assess::{Losses, Pairs, Response, Unchecked};
use redundancy_model::{Report, Warning, WarningKind};
use std::collections::HashMap;
use std::io::{self, Write};

/// Scripts count the columns, so these keep their order. Any other column goes after them.
const MEMBER_ORDER: &str = "id redundancy critical axial shear_y bending_z shear_z bending_y torsion \
    nearly_critical reserve ux uy uz rx ry rz stress utilisation start_fx start_fy start_fz start_mx \
    start_my start_mz end_fx end_fy end_fz end_mx end_my end_mz frame_only \
    buckling_utilisation shear_utilisation worst_utilisation deflection slack unchecked unverified";
const LOSS_ORDER: &str = "id critical nearly_critical reserve consequence displacement displacement_at \
    displacement_case stress stress_in stress_case utilisation utilisation_in utilisation_case frame_only \
    kind piece_of cause moving_nodes load_share worst_utilisation worst_utilisation_check \
    worst_utilisation_in worst_utilisation_case buckling_utilisation buckling_utilisation_in \
    buckling_utilisation_case shear_utilisation shear_utilisation_in shear_utilisation_case deflection \
    deflection_in deflection_case rotation rotation_at rotation_in rotation_case buckling_factor \
    buckling_factor_case lost_load envelope_utilisation envelope_utilisation_after \
    envelope_utilisation_case envelope_buckling_utilisation envelope_buckling_utilisation_after \
    envelope_buckling_utilisation_case envelope_shear_utilisation envelope_shear_utilisation_after \
    envelope_shear_utilisation_case unchecked unverified_in \
    envelope_unverified lateral_torsional_utilisation lateral_torsional_utilisation_in \
    lateral_torsional_utilisation_case no_equilibrium_case envelope_lateral_torsional_utilisation \
    envelope_lateral_torsional_utilisation_after envelope_lateral_torsional_utilisation_case";

/// A column, with its cell for the row of each number.
struct Field<'a> {
    name: String,
    cell: Box<dyn Fn(usize) -> Cell<'a> + 'a>,
}

fn fields<'a, Row>(table: &'a [Column<Row>], rows: &'a [Row]) -> Vec<Field<'a>> {
    let field = |column: &'a Column<Row>| Field {
        name: column.name.clone(),
        cell: Box::new(move |row| column.cell(&rows[row])),
    };
    columns::shown_in(Output::Csv, table).map(field).collect()
}

pub(crate) fn write_members(
    out: &mut dyn Write,
    report: &Report,
    response: Option<&Response>,
) -> io::Result<()> {
    let mut all = fields(&columns::REDUNDANCY, &report.members);
    if let Some(response) = response {
        all.extend(fields(&columns::UNDER_LOAD, &response.members));
        all.push(unchecked(&response.unchecked));
    }
    let weaknesses: Vec<_> = report.weaknesses().collect();
    let cell = Box::new(move |row: usize| weaknesses[row][0].into());
    all.push(Field { name: "whole_critical".into(), cell });
    write(out, arranged(all, &report.warnings, MEMBER_ORDER), report.members.len())
}

/// Writes a line for each member's loss, with that member's envelope, and then one for each scenario.
/// The largest end forces are empty unless the losses were [asked for them](crate::LossOptions::end_forces).
pub fn write_losses_csv(out: &mut dyn Write, losses: &Losses) -> io::Result<()> {
    let rows: Vec<_> = losses.members.iter().chain(&losses.scenarios).collect();
    let envelope: HashMap<_, _> = losses.envelope.iter().map(|entry| (&entry.id, entry)).collect();
    let of_member = |row: usize| envelope.get(&losses.members.get(row)?.id).copied();
    let mut all = Vec::new();
    for column in columns::shown_in(Output::Csv, &columns::LOSSES) {
        all.push(Field { name: column.name.clone(), cell: Box::new(|row| column.cell(rows[row])) });
    }
    for column in columns::shown_in(Output::Csv, &columns::ENVELOPE) {
        let cell = Box::new(move |row| of_member(row).map(|entry| column.cell(entry)).into());
        all.push(Field { name: format!("envelope_{}", column.name), cell });
    }
    all.push(unchecked(&losses.unchecked));
    write(out, arranged(all, &losses.warnings, LOSS_ORDER), rows.len())
}

/// Writes a line for each whole member, with its backup and its critical sets. Under load
/// cases it goes on with the columns of the loss of both, whose names start with `loss_`.
pub fn write_pairs_csv(out: &mut dyn Write, pairs: &Pairs) -> io::Result<()> {
    let sets_of = pairs.set_names();
    let sets =
        |row: usize| sets_of.get(&pairs.members[row].id).map(|names| Cell::Text(names.into()));
    let scenarios = pairs.losses.iter().flat_map(|losses| &losses.scenarios);
    let scenarios: HashMap<_, _> = scenarios.map(|loss| (&loss.id, loss)).collect();
    let loss_of = |row: usize| scenarios.get(pairs.members[row].scenario.as_ref()?).copied();
    let mut all = fields(&columns::PAIRS, &pairs.members);
    all.push(Field { name: "critical_sets".into(), cell: Box::new(|row| sets(row).into()) });
    if let Some(losses) = &pairs.losses {
        for column in columns::shown_in(Output::Csv, &columns::LOSSES) {
            let cell = Box::new(move |row| loss_of(row).map(|loss| column.cell(loss)).into());
            all.push(Field { name: format!("loss_{}", column.name), cell });
        }
        all.push(unchecked(&losses.unchecked));
    }
    write(out, arranged(all, &pairs.warnings, ""), pairs.members.len())
}

/// Each line says which checks are incomplete, since it may be read without the others.
fn unchecked<'a>(unchecked: &[Unchecked]) -> Field<'a> {
    let mut checks: Vec<_> = unchecked.iter().map(|entry| entry.check.to_string()).collect();
    checks.dedup();
    let text = checks.join(" ");
    Field { name: "unchecked".into(), cell: Box::new(move |_| Cell::Text(text.clone().into())) }
}

/// A file travels without the warnings, so a column of its own says if it is of the frame only.
fn arranged<'a>(mut fields: Vec<Field<'a>>, warnings: &[Warning], order: &str) -> Vec<Field<'a>> {
    if warnings.iter().any(|warning| warning.kind == WarningKind::FrameOnly) {
        fields.push(Field { name: "frame_only".into(), cell: Box::new(|_| Cell::Flag(true)) });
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
    writer.write_record(fields.iter().map(|field| &field.name)).map_err(unwrapped)?;
    for row in 0..rows {
        let cell = |field: &Field<'_>| match (field.cell)(row) {
            Cell::Text(text) => Cell::Text(redundancy_output::csv_text(&text).into_owned().into()),
            Cell::Number(number) => Cell::Number(number),
            Cell::Count(count) => Cell::Count(count),
            Cell::Flag(flag) => Cell::Flag(flag),
            _ => Cell::Empty,
        };
        writer.serialize(fields.iter().map(cell).collect::<Vec<_>>()).map_err(unwrapped)?;
    }
    writer.flush()
}
