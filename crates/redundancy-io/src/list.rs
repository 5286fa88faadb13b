//! Lists that people keep in spreadsheets: targets, groups and candidate bars.

use crate::text::{self, Text};
use crate::{Error, Result};
use redundancy_model::Id;
use redundancy_output::csv_text;
use std::collections::HashMap;
use std::path::Path;
use unicode_normalization::UnicodeNormalization;

/// A title may take up this many lines above the header.
const MOST_TITLES: usize = 10;

/// Two columns of a CSV file, found by their names.
#[derive(Debug)]
#[doc(hidden)]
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

/// The line of a quoted cell that has swallowed the rest of the file.
fn unclosed_quote(text: &Text, separator: u8) -> Option<usize> {
    let (line, last) = records(text, separator).last()?;
    let has_lines = last.iter().next_back()?.contains(['\n', '\r']);
    (has_lines && text.content.matches('"').count() % 2 == 1).then_some(line)
}

impl List {
    /// Commas, semicolons or tabs separate the cells. Without a header, there must be just two columns.
    /// A list without any entry is refused.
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
        if let Some((line, header)) = records(&text, separator).take(skipped).last() {
            let count = |name| header.iter().filter(|cell| cell.eq_ignore_ascii_case(name)).count();
            if let Some(name) = names.into_iter().find(|name| count(name) > 1) {
                return Err(text.error_in(line, format_args!("two columns are named `{name}`")));
            }
        }
        if let Some(line) = unclosed_quote(&text, separator) {
            return Err(text.error_in(line, "a quotation mark opens here, and is never closed"));
        }
        let mut rows = Vec::new();
        for (line, record) in records(&text, separator).skip(skipped) {
            if let Some(at) = columns.iter().position(|&column| column >= record.len()) {
                let (name, separator) = (names[at], char::from(separator));
                let message = format_args!(
                    "this line has no cell for `{name}`. The cells of this file are separated by {separator:?}"
                );
                return Err(text.error_in(line, message));
            }
            if record.iter().skip(width).any(|cell| !cell.is_empty()) {
                return Err(text.error_in(
                    line,
                    "this line has more cells than the header, as a decimal comma would cause",
                ));
            }
            rows.push((line, columns.map(|column| record[column].to_owned())));
        }
        if rows.iter().all(|row| row.1[1].is_empty()) {
            let message = format_args!("the list is empty: no line has a value for `{}`", names[1]);
            return Err(Error::in_file(path, message));
        }
        Ok(Self { text, rows })
    }

    /// Both columns as ids.
    pub fn pairs(&self) -> Vec<(Id, Id)> {
        self.rows.iter().map(|(_, [first, second])| (id(first), id(second))).collect()
    }

    /// Fails if two names in the second column differ only in how they are typed. They may mean one thing or two.
    pub fn require_one_spelling(&self) -> Result<()> {
        let mut first_uses = HashMap::new();
        for (line, [_, name]) in &self.rows {
            let (first_line, first) = *first_uses.entry(plain(name)).or_insert((line, name));
            if name != first {
                let message = format_args!(
                    "{name:?} differs from {first:?} in line {first_line} only in letter case, spaces or the like: \
                     spell both alike, or give one another name"
                );
                return Err(self.text.error_in(*line, message));
            }
        }
        Ok(())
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

    /// The name of the file, and the line of each row.
    pub fn source(&self) -> (String, Vec<usize>) {
        (self.text.path.display().to_string(), self.rows.iter().map(|row| row.0).collect())
    }
}

/// A name without what varies when people type it: letter case, spaces, a closing stop, and the forms of one letter.
fn plain(name: &str) -> String {
    let letters: String = name.nfkc().filter(|letter| !letter.is_whitespace()).collect();
    letters.trim_end_matches(['.', ',', ';', ':']).to_lowercase()
}

/// Without the apostrophe that [`csv_text`] puts before a formula.
fn id(cell: &str) -> Id {
    cell.strip_prefix('\'').filter(|rest| csv_text(rest) == cell).unwrap_or(cell).into()
}
