//! Cuts lines into fields, in small, large or free form, and joins continuations into cards.

use super::card::Card;
use super::catalogue;
use super::source::{Line, Place};
use crate::Result;
use crate::text::{DECIMAL_COMMA, has_comma_in_number, real};
use std::collections::{HashMap, HashSet};

/// One line of a card.
struct Record {
    place: Place,
    /// The card's name, or a continuation's tag with its `+` or `*`.
    head: String,
    /// Four in a large line, and otherwise a multiple of eight.
    fields: Vec<String>,
    /// The tag by which it asks for a continuation.
    tail: String,
}

impl Record {
    fn continues(&self) -> bool {
        self.head.is_empty() || self.head.starts_with(['+', '*'])
    }
}

fn tag(text: &str) -> &str {
    text.trim_start_matches(['+', '*']).trim()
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
    let width = 64 / fields_in(&head);
    let too_wide = |cell: &&str| cell.len() > width && real(cell, true).is_some();
    if let Some(cell) = text
        .split('\t')
        .find(too_wide)
        .filter(|_| text.contains('\t') && !catalogue::is_skipped(&head))
    {
        let message = format!(
            "{cell:?} between tabs is wider than a field of {width} columns, so it could be one number or two: separate the fields by commas"
        );
        return Err(place.error(message));
    }
    Ok(Record {
        place,
        fields: columns[8..72].chunks(width).map(cut).collect(),
        tail: cut(&columns[72..]),
        head,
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
    if let Some((name, _)) = head.split_once([' ', '\t']).filter(|_| !head.ends_with('*')) {
        if catalogue::is_skipped(name) {
            return Ok(Record {
                place,
                head: name.into(),
                fields: Vec::new(),
                tail: String::new(),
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
    Ok(Record { place, head, fields, tail })
}

fn record(Line { place, text }: Line) -> Result<Record> {
    let mut data = text.trim_end_matches([',', ';', ' ', '\t']);
    data = data.strip_suffix('"').filter(|_| data.matches('"').count() % 2 == 1).unwrap_or(data);
    // A spreadsheet quotes a whole line that it holds in one cell.
    if let Some(inner) = data
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
    {
        data = inner;
    }
    let start = &data[..data.floor_char_boundary(72)];
    let record = match [';', ','].into_iter().find(|&separator| start.contains(separator)) {
        Some(separator) => free(data.trim_end_matches([',', ';', '"', ' ']), separator, place)?,
        None => fixed(data, place)?,
    };
    let replicates = |cell: &String| cell.starts_with('=') || cell.starts_with("*(");
    if replicates(&record.head)
        || (!record.continues()
            && !catalogue::is_skipped(&record.head)
            && record.fields.iter().any(replicates))
    {
        return Err(record
            .place
            .error("replication with = and *( ) is not read: write the cards out"));
    }
    Ok(record)
}

/// Calls `visit` with each card, in the order of their first lines.
pub(super) fn cards(lines: Vec<Line>, mut visit: impl FnMut(Card) -> Result<()>) -> Result<()> {
    let records = lines.into_iter().map(record).collect::<Result<Vec<_>>>()?;
    let asked_for: HashSet<_> = records.iter().map(|record| tag(&record.tail)).collect();
    let tagged = records
        .iter()
        .enumerate()
        .filter(|(_, record)| record.continues() && !tag(&record.head).is_empty());
    let by_tag: HashMap<_, _> = tagged.map(|(index, record)| (tag(&record.head), index)).collect();
    let mut used = vec![false; records.len()];

    for (first, record) in records.iter().enumerate().filter(|(_, record)| !record.continues()) {
        let (mut fields, mut at) = (Vec::new(), Some(first));
        while let Some(index) = at.filter(|&index| !std::mem::replace(&mut used[index], true)) {
            let line = &records[index];
            fields.resize(
                fields.len().next_multiple_of(line.fields.len().clamp(1, 8)),
                String::new(),
            );
            fields.extend_from_slice(&line.fields);
            // The next line continues this one, unless its tag belongs to another card.
            let follows = records.get(index + 1).is_some_and(|next| {
                let own = tag(&next.head);
                next.continues()
                    && (own.is_empty() || own == tag(&line.tail) || !asked_for.contains(own))
            });
            at = if follows { Some(index + 1) } else { by_tag.get(tag(&line.tail)).copied() };
        }
        let name = record.head.trim_end_matches(['*', ' ']).to_owned();
        visit(Card { name, fields, place: record.place.clone() })?;
    }
    let has_data = |record: &Record| record.fields.iter().any(|field| !field.is_empty());
    match records.iter().zip(used).find(|(record, used)| !used && has_data(record)) {
        Some((orphan, _)) => {
            Err(orphan.place.error("this line is a continuation, but no card leads to it"))
        }
        None => Ok(()),
    }
}
