//! Lists that people keep in spreadsheets: targets, groups and candidate bars.

use crate::text::{self, Text};
use crate::{Error, Result};
use redundancy_model::Id;
use std::path::Path;

/// A title may take up this many lines above the header.
const MOST_TITLES: usize = 10;

/// Two columns of a CSV file, found by their names.
#[derive(Debug)]
pub struct List {
    text: Text,
    /// Each with its line.
    rows: Vec<(usize, [String; 2])>,
}

fn records(text: &Text, separator: u8) -> impl Iterator<Item = (usize, csv::StringRecord)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator).trim(csv::Trim::All);
    let records = builder.from_reader(text.content.as_bytes()).into_records().flatten();
    let filled = records.filter(|record| record.iter().any(|cell| !cell.is_empty()));
    filled.map(|record| (record.position().map_or(0, |place| place.line() as usize), record))
}

impl List {
    /// Commas, semicolons or tabs separate the cells. Without a header, there must be just two columns.
    pub fn read(path: &Path, names: [&str; 2]) -> Result<Self> {
        Self::parse(path, text::load(path)?, names)
    }

    /// The same for bytes at hand.
    pub fn parse(path: &Path, bytes: Vec<u8>, names: [&str; 2]) -> Result<Self> {
        let text = Text::decode(path, bytes)?;
        text.require_unicode()?;
        let header = |separator: u8| {
            records(&text, separator).take(MOST_TITLES).enumerate().find_map(
                |(index, (_, record))| {
                    let column =
                        |name| record.iter().position(|cell| cell.eq_ignore_ascii_case(name));
                    Some((
                        separator,
                        index + 1,
                        [column(names[0])?, column(names[1])?],
                        record.len(),
                    ))
                },
            )
        };
        let bare = |separator: u8| {
            records(&text, separator).all(|(_, record)| record.len() == 2).then_some((
                separator,
                0,
                [0, 1],
                2,
            ))
        };
        let separators = || b";\t,".iter().copied();
        let (separator, skipped, columns, width) = (separators()
            .find_map(header)
            .or_else(|| separators().find_map(bare)))
        .ok_or_else(|| {
            Error::in_file(
                path,
                format_args!("this is no CSV with the columns `{}` and `{}`", names[0], names[1]),
            )
        })?;
        let mut rows = Vec::new();
        for (line, record) in records(&text, separator).skip(skipped) {
            if record.iter().skip(width).any(|cell| !cell.is_empty()) {
                return Err(text.error_in(
                    line,
                    "this line has more cells than the header, as a decimal comma would cause",
                ));
            }
            rows.push((
                line,
                columns.map(|column| record.get(column).unwrap_or_default().to_owned()),
            ));
        }
        Ok(Self { text, rows })
    }

    /// Both columns as ids.
    pub fn pairs(&self) -> Vec<(Id, Id)> {
        self.rows.iter().map(|(_, [first, second])| (id(first), id(second))).collect()
    }

    /// The second column as numbers, where it is not empty. Those have no thousands, so a comma is a decimal one.
    pub fn numbers(&mut self) -> Result<Vec<(Id, f64)>> {
        self.rows.retain(|row| !row.1[1].is_empty());
        let entry = |(line, [name, value]): &(usize, [String; 2])| {
            let number = text::real(&value.replacen(',', ".", 1).replace('−', "-"), false);
            Ok((
                id(name),
                number.ok_or_else(|| {
                    self.text.error_in(*line, format_args!("{value:?} is not a finite number"))
                })?,
            ))
        };
        self.rows.iter().map(entry).collect()
    }

    /// An error about the entry at `index`, with its line.
    pub fn error_in(&self, index: usize, message: impl std::fmt::Display) -> Error {
        self.text.error_in(self.rows.get(index).map_or(1, |row| row.0), message)
    }
}

/// Without the apostrophe that [`csv_text`](crate::csv_text) puts before a formula.
fn id(cell: &str) -> Id {
    cell.strip_prefix('\'').filter(|rest| crate::csv_text(rest) == cell).unwrap_or(cell).into()
}
