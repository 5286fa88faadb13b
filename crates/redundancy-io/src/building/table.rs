//! A sheet of a workbook or a table of a text file, whose fields are found by their titles.

use super::DecimalMark;
use crate::text::UNDECODED;
use crate::{Error, Result};
use compact_str::CompactString;
use indexmap::IndexMap;
use std::fmt::{Display, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

fn letters(text: &str) -> impl DoubleEndedIterator<Item = u8> {
    text.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
}

/// A title or a keyword without its letter case, blanks and punctuation.
pub(crate) fn plain(text: &str) -> CompactString {
    letters(text).map(char::from).collect()
}

/// Whether two titles or keywords are the same when made [`plain`].
pub(crate) fn same(first: &str, second: &str) -> bool {
    letters(first).eq(letters(second))
}

fn starts_with(mut whole: impl Iterator<Item = u8>, mut part: impl Iterator<Item = u8>) -> bool {
    part.all(|letter| whole.next() == Some(letter))
}

/// Whether a list with commas has the name. A `*` stands for any start or ending.
pub(crate) fn is_listed(list: &str, name: &str) -> bool {
    // This runs for each cell, so most entries are left at their first letter that differs.
    list.split(',').map(str::trim).any(|entry| {
        match (entry.starts_with('*'), entry.ends_with('*')) {
            (true, true) => plain(name).contains(plain(entry).as_str()),
            (true, false) => starts_with(letters(name).rev(), letters(entry).rev()),
            (false, true) => starts_with(letters(name), letters(entry)),
            (false, false) => same(name, entry),
        }
    })
}

struct Cell {
    column: u32,
    /// Whether it was stored as a number, so that its point is surely decimal.
    is_number: bool,
    text: Range<usize>,
}

pub(crate) struct Table {
    pub name: String,
    pub mark: DecimalMark,
    path: PathBuf,
    /// Whether rows have the numbers of a sheet, and not of the file's lines.
    is_sheet: bool,
    /// The titles as they are written, by their plain form without the unit.
    columns: IndexMap<CompactString, String>,
    /// Each row's number, and its cells in the order of the columns.
    rows: Vec<(usize, Range<usize>)>,
    cells: Vec<Cell>,
    text: String,
}

/// A title, and its unit in brackets.
fn split_title(title: &str) -> (&str, Option<&str>) {
    match title.split_once('[') {
        Some((name, unit)) => (name, Some(unit.trim_end().trim_end_matches(']').trim())),
        None => (title, None),
    }
}

impl Table {
    pub(crate) fn new(path: &Path, name: &str, is_sheet: bool) -> Self {
        let (columns, rows, cells, text, mark) = Default::default();
        Self { name: name.into(), mark, path: path.into(), is_sheet, columns, rows, cells, text }
    }

    /// The number of the column with this title, which is added if it is new.
    pub(crate) fn column(&mut self, title: &str) -> u32 {
        let entry = self.columns.entry(plain(split_title(title).0));
        let index = entry.index();
        entry.or_insert_with(|| title.into());
        index as u32
    }

    /// Adds to the row that [`Self::end_row`] completes.
    pub(crate) fn push(&mut self, column: u32, is_number: bool, value: impl Display) {
        let start = self.text.len();
        write!(self.text, "{value}").expect("a string takes anything");
        self.cells.push(Cell { column, is_number, text: start..self.text.len() });
    }

    /// A row without cells is dropped.
    pub(crate) fn end_row(&mut self, number: usize) {
        let cells = self.rows.last().map_or(0, |row| row.1.end)..self.cells.len();
        if !cells.is_empty() {
            self.cells[cells.clone()].sort_by_key(|cell| cell.column);
            self.rows.push((number, cells));
        }
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| Row { table: self, index })
    }

    /// All that is not stored as a number.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().filter(|cell| !cell.is_number).map(|cell| &self.text[cell.text.clone()])
    }

    pub(crate) fn text_size(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn error_in(&self, number: usize, message: impl Display) -> Error {
        if self.is_sheet {
            Error::in_file(&self.path, format_args!("sheet {}, row {number}: {message}", self.name))
        } else {
            Error::in_line(&self.path, number, format_args!("table {:?}: {message}", self.name))
        }
    }
}

/// A `key` is a title. Where versions differ, it lists the titles with `|` between them.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub table: &'a Table,
    index: usize,
}

fn first_title(key: &str) -> &str {
    key.split('|').next().unwrap_or(key)
}

impl<'a> Row<'a> {
    fn cells(self) -> &'a [Cell] {
        &self.table.cells[self.table.rows[self.index].1.clone()]
    }

    fn text_of(self, cell: &Cell) -> &'a str {
        &self.table.text[cell.text.clone()]
    }

    /// The cells under a key. There are several if a title is repeated.
    fn find(self, key: &str) -> &'a [Cell] {
        let cells = self.cells();
        let under = |column: usize| {
            let start = cells.partition_point(|cell| (cell.column as usize) < column);
            &cells[start..cells.partition_point(|cell| cell.column as usize <= column)]
        };
        let columns =
            key.split('|').filter_map(|title| self.table.columns.get_index_of(&plain(title)));
        columns.map(under).find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn cell(self, key: &str) -> Result<Option<&'a Cell>> {
        let Some((first, others)) = self.find(key).split_first() else { return Ok(None) };
        match others.iter().find(|other| self.text_of(other) != self.text_of(first)) {
            Some(other) => {
                Err(self.fault(key, format_args!("is also given as {:?}", self.text_of(other))))
            }
            // Two names that differ only there would become one.
            None if !self.table.is_sheet
                && self.text_of(first).contains(char::REPLACEMENT_CHARACTER) =>
            {
                Err(self.error(format_args!("in {key} {:?}, a {UNDECODED}", self.text_of(first))))
            }
            None => Ok(Some(first)),
        }
    }

    pub(crate) fn has(self, key: &str) -> bool {
        !self.find(key).is_empty()
    }

    /// The title of each cell that is not blank.
    pub(crate) fn titles(self) -> impl Iterator<Item = &'a str> {
        self.cells().iter().map(move |cell| self.table.columns[cell.column as usize].as_str())
    }

    /// Empty if the cell is blank.
    pub(crate) fn text(self, key: &str) -> Result<&'a str> {
        Ok(self.cell(key)?.map_or("", |cell| self.text_of(cell)))
    }

    /// Text that must be there.
    pub(crate) fn name(self, key: &str) -> Result<&'a str> {
        Ok(self.text_of(self.cell(key)?.ok_or_else(|| self.missing(key))?))
    }

    /// The items between semicolons.
    pub(crate) fn list(self, key: &str) -> Result<Vec<&'a str>> {
        Ok(self.text(key)?.split(';').map(str::trim).filter(|item| !item.is_empty()).collect())
    }

    pub(crate) fn is(self, key: &str, keyword: &str) -> Result<bool> {
        Ok(same(self.text(key)?, keyword))
    }

    /// What the keyword in the cell stands for, or `blank`. Without that, the cell must be filled.
    pub(crate) fn choice<T: Copy>(
        self,
        key: &str,
        blank: Option<T>,
        choices: &[(&str, T)],
    ) -> Result<T> {
        let word = self.text(key)?;
        if word.is_empty() {
            return blank.ok_or_else(|| self.missing(key));
        }
        choices.iter().find(|choice| same(choice.0, word)).map(|choice| choice.1).ok_or_else(|| {
            let known: Vec<_> = choices.iter().map(|choice| choice.0).collect();
            self.fault(key, format_args!("is not one of {}", known.join(", ")))
        })
    }

    pub(crate) fn flag(self, key: &str, blank: bool) -> Result<bool> {
        self.choice(
            key,
            Some(blank),
            &[("Yes", true), ("No", false), ("True", true), ("False", false)],
        )
    }

    /// A number that is the cell's text, or a part of it.
    pub(crate) fn parse(self, key: &str, word: &str) -> Result<f64> {
        let is_number = self.cell(key)?.is_some_and(|cell| cell.is_number);
        let mark = if is_number { DecimalMark::Point } else { self.table.mark };
        mark.parse(word.trim()).map_err(|why| self.fault(key, why))
    }

    pub(crate) fn number(self, key: &str) -> Result<Option<f64>> {
        self.cell(key)?.map(|cell| self.parse(key, self.text_of(cell))).transpose()
    }

    pub(crate) fn required(self, key: &str) -> Result<f64> {
        self.number(key)?.ok_or_else(|| self.missing(key))
    }

    pub(crate) fn number_or(self, key: &str, blank: f64) -> Result<f64> {
        Ok(self.number(key)?.unwrap_or(blank))
    }

    /// A number that cannot be negative.
    pub(crate) fn size(self, key: &str) -> Result<Option<f64>> {
        match self.number(key)? {
            Some(value) if value < 0.0 => Err(self.fault(key, "is negative")),
            size => Ok(size),
        }
    }

    /// A number for each key, and 0 for a blank.
    pub(crate) fn numbers<const N: usize>(self, keys: [&str; N]) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for (value, key) in values.iter_mut().zip(keys) {
            *value = self.number_or(key, 0.0)?;
        }
        Ok(values)
    }

    /// A flag for each key.
    pub(crate) fn flags<const N: usize>(self, keys: [&str; N], blank: bool) -> Result<[bool; N]> {
        let mut flags = [blank; N];
        for (flag, key) in flags.iter_mut().zip(keys) {
            *flag = self.flag(key, blank)?;
        }
        Ok(flags)
    }

    /// The unit in the title above a cell that is not blank.
    pub(crate) fn unit(self, key: &str) -> Option<&'a str> {
        split_title(&self.table.columns[self.find(key).first()?.column as usize]).1
    }

    /// Where it is, for a message about another place.
    pub(crate) fn place(self) -> String {
        let name = &self.table.name;
        let number = self.table.rows[self.index].0;
        if self.table.is_sheet {
            format!("sheet {name}, row {number}")
        } else {
            format!("table {name:?}, line {number}")
        }
    }

    pub(crate) fn error(self, message: impl Display) -> Error {
        self.table.error_in(self.table.rows[self.index].0, message)
    }

    /// An error whose message names the places itself.
    pub(crate) fn file_error(self, message: impl Display) -> Error {
        Error { line: self.error("").line, ..Error::in_file(&self.table.path, message) }
    }

    /// An error that quotes the cell.
    pub(crate) fn fault(self, key: &str, why: impl Display) -> Error {
        let text = self.find(key).first().map_or("", |cell| self.text_of(cell));
        let shown = &text[..text.floor_char_boundary(80)];
        self.error(format_args!("{} {shown:?} {why}", first_title(key)))
    }

    pub(crate) fn missing(self, key: &str) -> Error {
        self.error(format_args!("{} is missing", first_title(key)))
    }
}
