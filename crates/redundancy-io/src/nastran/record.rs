//! Cuts one line into fields, in small, large or free form.

use super::catalogue;
use super::source::{Line, Place};
use crate::Result;
use crate::text::{DECIMAL_COMMA, has_comma_in_number, real};

/// One line of a card.
#[derive(Clone)]
pub(super) struct Record {
    pub place: Place,
    /// The card's name, or a continuation's tag with its `+` or `*`.
    pub head: String,
    /// Four in a large line, and otherwise a multiple of eight.
    pub fields: Vec<String>,
    /// The tag by which it asks for a continuation.
    pub tail: String,
    /// Whether it is laid out in columns by blanks, so that no spreadsheet has rewritten its numbers.
    pub is_in_columns: bool,
    /// Whether it has a fault that was let pass, because the structure does not depend on the card.
    pub is_garbled: bool,
}

impl Record {
    pub(crate) fn new(Line { place, text }: Line) -> Result<Self> {
        let mut data = text.trim_end_matches([',', ';', ' ', '\t']);
        if data.matches('"').count() % 2 == 1 {
            data = data.strip_suffix('"').unwrap_or(data);
        }
        // A spreadsheet quotes a whole line that it holds in one cell.
        let inner = data.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        data = inner.filter(|inner| !inner.contains('"')).unwrap_or(data);
        let start = &data[..data.floor_char_boundary(72)];
        match [';', ','].into_iter().find(|&separator| start.contains(separator)) {
            Some(separator) => free(data.trim_end_matches([',', ';', '"', ' ']), separator, place),
            None => fixed(data, place),
        }
    }

    pub(crate) fn continues(&self) -> bool {
        self.head.is_empty() || self.head.starts_with(['+', '*'])
    }
}

fn fields_in(head: &str) -> usize {
    if head.starts_with('*') || (head.ends_with('*') && !head.starts_with('+')) { 4 } else { 8 }
}

fn fixed(text: &str, place: Place) -> Result<Record> {
    let mut columns = Vec::with_capacity(80);
    for c in text.chars().take(80) {
        let width = if c == '\t' { 8 - columns.len() % 8 } else { 1 };
        columns.extend(std::iter::repeat_n(if c == '\t' { ' ' } else { c }, width));
    }
    columns.resize(80, ' ');
    let cut = |field: &[char]| field.iter().collect::<String>().trim().to_owned();
    let head = cut(&columns[..8]);
    let has_tabs = text.contains('\t');
    let width = 64 / fields_in(&head);
    let is_too_wide = |cell: &&str| has_tabs && cell.len() > width && real(cell, true).is_some();
    let too_wide = text.split('\t').find(is_too_wide);
    if let Some(cell) = too_wide.filter(|_| !catalogue::is_harmless(&head)) {
        let message = format!(
            "{cell:?} between tabs is wider than a field of {width} columns, so it could be one number or two: separate the fields by commas"
        );
        return Err(place.error(message));
    }
    let fields = columns[8..72].chunks(width).map(cut).collect();
    let tail = cut(&columns[72..]);
    Ok(Record {
        place,
        head,
        fields,
        tail,
        is_in_columns: !has_tabs,
        is_garbled: too_wide.is_some(),
    })
}

fn free(text: &str, separator: char, place: Place) -> Result<Record> {
    let mut in_quotes = false;
    let ends_cell = |c: char| {
        in_quotes ^= c == '"';
        c == separator && !in_quotes
    };
    let mut cells =
        text.split(ends_cell).map(|cell| cell.trim_matches([' ', '\t', '"']).to_owned());
    let head = cells.next().unwrap_or_default();
    let (mut fields, count): (Vec<_>, _) = (cells.collect(), fields_in(&head));
    if !head.ends_with('*')
        && let Some((name, rest)) = head.split_once([' ', '\t'])
    {
        if catalogue::is_harmless(name) {
            // As in `PARAM AUTOSPC,NO`.
            let fields = rest.split_whitespace().map(String::from).chain(fields).collect();
            return Ok(Record {
                place,
                head: name.into(),
                fields,
                tail: String::new(),
                is_in_columns: false,
                is_garbled: true,
            });
        }
        let cause = if has_comma_in_number(text) {
            DECIMAL_COMMA
        } else {
            "has a comma or semicolon, which marks free fields"
        };
        return Err(place.error(format_args!("this line is in fixed columns but {cause}")));
    }
    // Past the last data field stands a tag. Some solvers let more data follow instead.
    let is_tag = |cell: &String| {
        cell.starts_with(['+', '*']) && !cell.contains('.') || real(cell, true).is_none()
    };
    let has_tail = (fields.len() == count + 1 && is_tag(&fields[count]))
        || fields.last().is_some_and(|last| last.starts_with('+') && real(last, true).is_none());
    let tail = if has_tail { fields.pop().unwrap_or_default() } else { String::new() };
    fields.resize(fields.len().max(1).next_multiple_of(count), String::new());
    Ok(Record { place, head, fields, tail, is_in_columns: false, is_garbled: false })
}
