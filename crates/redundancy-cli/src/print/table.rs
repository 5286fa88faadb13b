//! Tables for a terminal.

use comfy_table::{CellAlignment, Table, TableComponent, presets};
use redundancy::Id;
use redundancy::columns::{Cell, Column, Unit};
use redundancy::model::wording::significant;
use std::io::{self, Write};

/// A column's value in a row.
pub(super) fn shown<Row>(column: &Column<Row>, row: &Row) -> String {
    match (column.cell(row), column.unit) {
        (Cell::Number(value), Unit::Share) => format!("{value:.6}"),
        (Cell::Number(value), _) => significant(value),
        (Cell::Count(count), _) => count.to_string(),
        (Cell::Text(word), Unit::Word) => word.replace('_', " "),
        (Cell::Text(id), _) => Id::from(&*id).on_one_line(),
        (Cell::Flag(true), _) => "yes".into(),
        _ => String::new(),
    }
}

/// Columns without any entry are left out.
pub(super) fn table(
    out: &mut dyn Write,
    header: Vec<String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let rows: Vec<_> = rows.collect();
    if rows.is_empty() {
        return Ok(());
    }
    let used: Vec<_> =
        (0..header.len()).filter(|&at| rows.iter().any(|row| !row[at].is_empty())).collect();
    let kept = |row: &Vec<String>| used.iter().map(|&at| row[at].clone()).collect::<Vec<_>>();
    let mut table = Table::new();
    table
        .load_preset(presets::NOTHING)
        .set_style(TableComponent::HeaderLines, '-')
        .set_header(kept(&header))
        .add_rows(rows.iter().map(kept));
    for column in table.column_iter_mut().skip(1) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    writeln!(out, "{}", table.trim_fmt())
}
