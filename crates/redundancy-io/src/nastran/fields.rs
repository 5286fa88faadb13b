//! Joins lines and their continuations into cards.

use super::card::Card;
use super::record::Record;
use super::replication;
use super::source::Line;
use crate::Result;
use std::collections::{HashMap, HashSet};

fn tag(text: &str) -> &str {
    text.trim_start_matches(['+', '*']).trim()
}

/// Drops the lines that hold no fields: ornaments, other programs' comments, and DEQATN's free text.
fn without_prose(lines: Vec<Line>) -> impl Iterator<Item = Line> {
    let mut is_in_equation = false;
    lines.into_iter().filter(move |line| {
        let text = &line.text;
        let statement = line.statement();
        let goes_on = text.starts_with(['\t', ',', ';', '+', '*'])
            || text.starts_with("        ")
            || (text.starts_with(' ') && text.contains(['=', '(', ')']));
        is_in_equation = statement.starts_with("DEQATN") || (is_in_equation && goes_on);
        // A blank continuation line keeps the later fields in their places.
        let is_blank_card = matches!(statement, "" | "+" | "*")
            || statement.starts_with(['+', '*']) && statement.contains([' ', '\t', ',', ';']);
        let is_replication = statement.starts_with('=') && !statement.contains("===");
        let is_ornament =
            !(statement.contains(char::is_alphanumeric) || is_blank_card || is_replication);
        !(is_in_equation
            || is_ornament
            || statement.starts_with('#')
            || statement.starts_with("//"))
    })
}

/// Calls `visit` with each card, in the order of their first lines.
pub(super) fn cards(lines: Vec<Line>, mut visit: impl FnMut(Card) -> Result<()>) -> Result<()> {
    let records = replication::expand(without_prose(lines).map(Record::new))?;
    let tagged = records
        .iter()
        .enumerate()
        .filter(|(_, record)| record.continues() && !tag(&record.head).is_empty());
    let by_tag: HashMap<_, _> = tagged.map(|(index, record)| (tag(&record.head), index)).collect();
    let tails: Vec<_> = records.iter().map(|record| wanted_tag(record, &by_tag)).collect();
    let asked_for: HashSet<_> = tails.iter().copied().collect();
    let mut used = vec![false; records.len()];

    for (first, record) in records.iter().enumerate().filter(|(_, record)| !record.continues()) {
        let mut fields = Vec::new();
        let mut at = Some(first);
        let mut is_garbled = false;
        while let Some(index) = at
            && !used[index]
        {
            used[index] = true;
            let line = &records[index];
            fields.resize(
                fields.len().next_multiple_of(line.fields.len().clamp(1, 8)),
                String::new(),
            );
            fields.extend_from_slice(&line.fields);
            is_garbled |= line.is_garbled;
            // The next line continues this one, unless its tag belongs to another card.
            let follows = records.get(index + 1).is_some_and(|next| {
                let own = tag(&next.head);
                next.continues()
                    && (own.is_empty() || own == tails[index] || !asked_for.contains(own))
            });
            at = if follows { Some(index + 1) } else { by_tag.get(tails[index]).copied() };
        }
        let name = record.head.trim_end_matches(['*', ' ']).to_owned();
        visit(Card {
            name,
            fields,
            place: record.place.clone(),
            is_in_columns: record.is_in_columns,
            is_garbled,
        })?;
    }
    let has_data = |record: &Record| record.fields.iter().any(|field| !field.is_empty());
    match records.iter().zip(used).find(|(record, used)| !used && has_data(record)) {
        Some((orphan, _)) => {
            Err(orphan.place.error("this line is a continuation, but no card leads to it"))
        }
        None => Ok(()),
    }
}

/// Column 73 stands for the continuation's `+`, whatever it holds. People also start the tag there.
fn wanted_tag<'a>(record: &'a Record, known: &HashMap<&str, usize>) -> &'a str {
    let whole = tag(&record.tail);
    let mut rest = record.tail.chars();
    rest.next();
    let shorter = tag(rest.as_str());
    if !known.contains_key(whole) && known.contains_key(shorter) { shorter } else { whole }
}
