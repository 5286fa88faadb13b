//! Tables for a terminal.

use comfy_table::{CellAlignment, TableComponent, presets};
use redundancy::columns::Table;
use std::io::{self, Write};

pub(super) fn write_table(
    out: &mut dyn Write,
    Table { header, rows, .. }: Table,
) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let mut table = comfy_table::Table::new();
    table
        .load_preset(presets::NOTHING)
        .set_style(TableComponent::HeaderLines, '-')
        .set_header(header)
        .add_rows(rows);
    for column in table.column_iter_mut().skip(1) {
        column.set_cell_alignment(CellAlignment::Right);
    }
    writeln!(out, "{}", table.trim_fmt())
}

/// Columns without any entry are left out.
pub(super) fn table(
    out: &mut dyn Write,
    header: Vec<String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    write_table(out, Table::new(header, rows))
}

/// Says that so many rows were left out of a table, if any were.
pub(super) fn write_rest(out: &mut dyn Write, more: usize) -> io::Result<()> {
    match more {
        0 => Ok(()),
        _ => writeln!(out, "{more} more: --top N lists more, and --format csv lists all"),
    }
}
