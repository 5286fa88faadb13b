//! The text as tables of `Key=value` rows.

use super::skipped::is_skipped;
use crate::Result;
use crate::building::{DecimalMark, Row, Table, is_listed, plain};
use crate::text::Text;
use compact_str::CompactString;
use indexmap::IndexMap;
use std::borrow::Cow;

/// All but those that are skipped, by their plain names.
pub(super) struct Tables(IndexMap<CompactString, Table>);

/// Without what a spreadsheet leaves around a line.
fn trimmed(line: &str) -> &str {
    line.trim_start().trim_end_matches([' ', '\t', ',', ';'])
}

/// The name that a line gives, if it starts a table.
fn table_name(line: &str) -> Option<&str> {
    let (word, name) = trimmed(line).trim_start_matches('"').split_once(':')?;
    word.trim_end().eq_ignore_ascii_case("TABLE").then(|| name.trim_matches([' ', '\t', '"']))
}

/// Each row with its continuations, and the number of its first line.
fn rows(text: &Text) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let lines = text.lines().map(|(number, line)| (number, trimmed(line)));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with(['$', ';']));
    let continues =
        |row: &str| row.strip_suffix('_').is_some_and(|rest| rest.ends_with([' ', '\t']));
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut row = Cow::from(first);
        while continues(&row)
            && let Some((_, next)) = lines.next()
        {
            row.to_mut().pop();
            row.to_mut().push_str(next);
        }
        Some((number, row))
    })
}

/// Whether a blank comes first, and then `Key=`.
fn starts_next_pair(text: &str) -> bool {
    let key = text.trim_start();
    let after_key = key.trim_start_matches(|c: char| c != '=' && !c.is_whitespace());
    key.len() < text.len() && after_key.trim_start().starts_with('=')
}

/// The first value, and what follows it. A quote ends a value only before a blank, since names
/// such as `"2" pipe"` hold inches.
fn split_value(text: &str) -> Option<(&str, &str)> {
    let Some(quoted) = text.strip_prefix('"') else {
        return Some(text.split_once(char::is_whitespace).unwrap_or((text, "")));
    };
    let ends_value = |&at: &usize| {
        let after = &quoted[at + 1..];
        after.is_empty() || starts_next_pair(after)
    };
    let quotes = quoted.match_indices('"').map(|found| found.0);
    // Looking ahead from each of very many quotes would take long.
    let end = quotes.take(100).find(ends_value)?;
    Some((&quoted[..end], &quoted[end + 1..]))
}

fn add_row(table: &mut Table, number: usize, mut rest: &str) -> Result<()> {
    while !rest.is_empty() {
        let pair = rest
            .split_once('=')
            .filter(|(key, _)| !key.is_empty() && !key.trim_end().contains(char::is_whitespace));
        let Some((key, after)) = pair else {
            let word: String = rest.chars().take_while(|c| !c.is_whitespace()).take(40).collect();
            return Err(
                table.error_in(number, format_args!("{word:?} is not of the form Key=value"))
            );
        };
        // After `Key=` and a blank comes either its value or the next key.
        let (value, after) = if starts_next_pair(after) {
            ("", after)
        } else {
            split_value(after.trim_start()).ok_or_else(|| {
                table.error_in(number, format_args!("the quotes of {key} are not closed"))
            })?
        };
        if !value.trim().is_empty() {
            let column = table.column(key.trim_end());
            table.push(column, false, value.trim());
        }
        rest = after.trim_start();
    }
    table.end_row(number);
    Ok(())
}

impl Tables {
    pub(crate) fn read(text: &Text) -> Result<Self> {
        let mut tables = IndexMap::new();
        let mut current = None;
        let mut rows = rows(text);
        loop {
            let Some((number, row)) = rows.next() else { return Err(cut_off(text)) };
            if let Some(name) = table_name(&row) {
                current = (!is_skipped(name)).then(|| {
                    let entry = tables.entry(plain(name));
                    let index = entry.index();
                    entry.or_insert_with(|| Table::new(&text.path, name, false));
                    index
                });
            } else if row.len() < 20 && plain(&row) == "endtabledata" {
                break;
            } else if let Some(index) = current {
                add_row(&mut tables[index], number, &row)?;
            } else if !row.contains('=') && row.ends_with('"') && number > 1 {
                // The rows below it would be skipped with the table above.
                return Err(text.error_in(number, "this is neither a row nor `TABLE: \"NAME\"`"));
            }
        }
        if let Some((number, _)) = rows.find(|(_, row)| table_name(row).is_some()) {
            return Err(text.error_in(number, "a table follows END TABLE DATA"));
        }
        let mark = DecimalMark::of(tables.values().flat_map(Table::texts));
        for table in tables.values_mut() {
            table.mark = mark;
        }
        Ok(Self(tables))
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Table> {
        self.0.values()
    }

    /// The rows of a table, which may have had several names with `|` between them.
    pub(crate) fn rows<'a>(&'a self, names: &'a str) -> impl Iterator<Item = Row<'a>> {
        names.split('|').filter_map(|name| self.0.get(&plain(name))).flat_map(Table::rows)
    }

    /// The rows of all tables whose names fit a pattern.
    pub(crate) fn rows_like<'a>(&'a self, pattern: &str) -> impl Iterator<Item = Row<'a>> {
        self.all().filter(|table| is_listed(pattern, &table.name)).flat_map(Table::rows)
    }
}

fn cut_off(text: &Text) -> crate::Error {
    let cause = if text.content.lines().any(|line| table_name(line).is_some()) {
        "the file is cut off: it does not end with END TABLE DATA"
    } else {
        "there is no `TABLE:`. A file of version 7 or before must be imported and exported again"
    };
    text.error_in(text.lines().count(), cause)
}
