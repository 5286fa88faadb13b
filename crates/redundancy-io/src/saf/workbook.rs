//! A workbook's sheets as tables, however it was saved.

use super::archive::{self, MAX_UNPACKED_BYTES};
use super::catalogue;
use crate::building::{DecimalMark, Row, Table, same};
use crate::{Error, Result};
use calamine::{DataRef, Reader, Xlsx, XlsxError};
use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Cursor;
use std::path::Path;

pub(super) struct Workbook {
    /// All but those that are skipped.
    pub sheets: Vec<Table>,
}

struct Cell<'a> {
    column: u32,
    is_number: bool,
    text: Cow<'a, str>,
}

/// What a cell shows, unless it is blank. What is no value becomes text that no field accepts.
fn cell(column: u32, value: DataRef<'_>, has_formula: bool) -> Option<Cell<'_>> {
    let is_number = matches!(value, DataRef::Int(_) | DataRef::Float(_));
    let text: Cow<'_, str> = match value {
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) if number != 0.0 && !(1e-20..1e20).contains(&number.abs()) => {
            format!("{number:e}").into()
        }
        DataRef::Float(number) => number.to_string().into(),
        DataRef::SharedString(text) => text.trim().into(),
        DataRef::String(text) => text.trim().to_owned().into(),
        DataRef::Bool(flag) => flag.to_string().into(),
        DataRef::Error(error) => error.to_string().into(),
        DataRef::Empty if has_formula => "a formula without a saved value".into(),
        DataRef::Empty => return None,
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
            "a date or a time".into()
        }
    };
    (!text.is_empty()).then_some(Cell { column, is_number, text })
}

/// Takes a sheet's rows in order.
struct Sheet {
    table: Table,
    /// The table's column for each of the sheet's, once the header is found.
    columns: Option<HashMap<u32, u32>>,
    /// The number of each row above it that has more than a title.
    above_header: Vec<usize>,
}

impl Sheet {
    fn take(&mut self, number: usize, cells: &[Cell<'_>]) {
        if same(&self.table.name, "Model") {
            return self.take_setting(number, cells);
        }
        let Some(columns) = &self.columns else {
            if catalogue::is_header(
                &self.table.name,
                &cells.iter().map(|cell| &*cell.text).collect::<Vec<_>>(),
            ) {
                self.columns = Some(
                    cells.iter().map(|cell| (cell.column, self.table.column(&cell.text))).collect(),
                );
            } else if cells.len() > 1 {
                self.above_header.push(number);
            }
            return;
        };
        for cell in cells {
            if let Some(&column) = columns.get(&cell.column) {
                self.table.push(column, cell.is_number, &cell.text);
            }
        }
        self.table.end_row(number);
    }

    /// This sheet has a key and its value in each row, or else the keys in one row above the values.
    fn take_setting(&mut self, number: usize, cells: &[Cell<'_>]) {
        let [key, value] = ["Key", "Value"].map(|title| self.table.column(title));
        let keys: Vec<_> = cells
            .iter()
            .filter_map(|cell| Some((cell.column, catalogue::setting(&cell.text)?)))
            .collect();
        let pairs: Vec<_> = match (self.columns.take(), &keys[..]) {
            (Some(above), _) => {
                cells.iter().filter_map(|cell| Some((*above.get(&cell.column)?, cell))).collect()
            }
            (None, [(column, setting)]) => cells
                .iter()
                .find(|cell| cell.column > *column)
                .map(|cell| (*setting, cell))
                .into_iter()
                .collect(),
            (None, []) => Vec::new(),
            (None, _) => return self.columns = Some(keys.into_iter().collect()),
        };
        for (setting, cell) in pairs {
            self.table.push(key, false, catalogue::SETTINGS[setting as usize]);
            self.table.push(value, cell.is_number, &cell.text);
            self.table.end_row(number);
        }
    }
}

fn unreadable(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::in_file(path, format_args!("the workbook cannot be read: {why}"))
}

/// `room` is for its text. Shared strings can repeat that far beyond the file's size.
fn read_sheet(
    path: &Path,
    book: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    room: usize,
) -> Result<Table> {
    let fault = |error: XlsxError| unreadable(path, format_args!("sheet {name}: {error}"));
    let mut sheet =
        Sheet { table: Table::new(path, name, true), columns: None, above_header: Vec::new() };
    let mut reader = book.worksheet_cells_reader(name).map_err(fault)?;
    let mut row = 0;
    let mut cells = Vec::new();
    let mut pending = 0;
    while let Some(record) = reader.next_cell_with_formula_metadata().map_err(fault)? {
        if record.pos.0 != row {
            if !cells.is_empty() {
                sheet.take(row as usize + 1, &std::mem::take(&mut cells));
            }
            (row, pending) = (record.pos.0, 0);
        }
        if let Some(cell) = cell(record.pos.1, record.value, record.formula.is_some()) {
            pending += cell.text.len() + size_of::<Cell<'_>>();
            cells.push(cell);
        }
        if sheet.table.text_size() + pending > room {
            return Err(unreadable(
                path,
                archive::too_large("its cells hold more than 1 GiB of text"),
            ));
        }
    }
    sheet.take(row as usize + 1, &cells);
    match (&sheet.columns, sheet.above_header.first()) {
        (None, Some(&number)) => Err(sheet.table.error_in(
            number,
            format_args!(
                "there is no header row with the titles {}",
                catalogue::header_titles(name).join(" and ")
            ),
        )),
        _ => Ok(sheet.table),
    }
}

impl Workbook {
    pub(crate) fn read(path: &Path, bytes: &[u8]) -> Result<Self> {
        archive::check(bytes).map_err(|error| unreadable(path, error))?;
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|error| unreadable(path, error))?;
        let mut sheets = Vec::<Table>::new();
        let mut room = MAX_UNPACKED_BYTES as usize;
        let names = book.sheet_names();
        if names.len() > catalogue::MAX_SHEETS {
            return Err(unreadable(path, "it has more sheets than the limit of 250"));
        }
        for name in names.iter().filter(|name| !catalogue::is_skipped(name)) {
            let sheet = read_sheet(path, &mut book, name, room)?;
            room = room.saturating_sub(sheet.text_size());
            sheets.push(sheet);
        }
        let mark = DecimalMark::of(sheets.iter().flat_map(Table::texts));
        for sheet in sheets.iter_mut() {
            sheet.mark = mark;
        }
        Ok(Self { sheets })
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.sheets.iter().any(|sheet| same(&sheet.name, name))
    }

    pub(crate) fn rows<'a>(&'a self, name: &'a str) -> impl Iterator<Item = Row<'a>> {
        self.sheets.iter().filter(move |sheet| same(&sheet.name, name)).flat_map(Table::rows)
    }
}
