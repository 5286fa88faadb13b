//! Lines that are made from the line before: `=` copies a field, `==` the rest, `*x` adds to it,
//! and `=n` in the first field does all that n times more.

use super::catalogue;
use super::record::Record;
use crate::Result;
use crate::text::real;

/// A few bytes can ask for any number of lines. This many are a model of the largest size meant.
const MOST_REPLICATED: usize = 2_000_000;

fn without_brackets(text: &str) -> &str {
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text).trim()
}

fn increment(cell: &str) -> Option<&str> {
    cell.strip_prefix('*').map(without_brackets).filter(|step| real(step, true).is_some())
}

fn is_command(cell: &str) -> bool {
    matches!(cell, "=" | "==") || increment(cell).is_some()
}

/// The records with every replication written out.
pub(super) fn expand(records: impl Iterator<Item = Result<Record>>) -> Result<Vec<Record>> {
    let mut expanded = Vec::<Record>::new();
    let mut commands = None;
    let mut made = 0_usize;
    let mut card_name = String::new();
    for record in records {
        let mut record = record?;
        let is_new_card = !record.continues() && !record.head.starts_with('=');
        if is_new_card {
            card_name.clone_from(&record.head);
        }
        if !(record.head.starts_with('=') || record.fields.iter().any(|cell| is_command(cell))) {
            expanded.push(record);
            commands = None;
            continue;
        }
        let is_for_loads = catalogue::is_for_loads(&card_name);
        if catalogue::is_harmless(&card_name) && !is_for_loads {
            expanded.extend(is_new_card.then_some(record));
            continue;
        }
        match write_out(&mut record, commands.take(), &mut expanded, &mut made) {
            Ok(()) => commands = Some(record),
            Err(_) if is_for_loads => {
                expanded.push(Record { head: card_name.clone(), is_garbled: true, ..record })
            }
            Err(error) => return Err(error),
        }
    }
    Ok(expanded)
}

fn write_out(
    record: &mut Record,
    earlier: Option<Record>,
    expanded: &mut Vec<Record>,
    made: &mut usize,
) -> Result<()> {
    let count = repetitions(record, earlier)?;
    if made.saturating_add(count) > MOST_REPLICATED {
        let message = format!("replication makes more than the limit of {MOST_REPLICATED} lines");
        return Err(record.place.error(message));
    }
    *made += count;
    for _ in 0..count {
        let source = expanded
            .last()
            .ok_or_else(|| record.place.error("there is no line before this to replicate"))?;
        expanded.push(replicate(record, source)?);
    }
    Ok(())
}

/// How often the record applies. `=n` without fields of its own takes on the `earlier` commands.
fn repetitions(record: &mut Record, earlier: Option<Record>) -> Result<usize> {
    if record.head == "==" {
        record.head = "=".into();
        record.fields = vec!["==".into()];
    }
    let Some(count) =
        record.head.strip_prefix('=').map(without_brackets).filter(|count| !count.is_empty())
    else {
        return Ok(1);
    };
    let count = count.parse().map_err(|_| {
        record
            .place
            .error(format_args!("{:?} is no replication count, such as =3 or =(3)", record.head))
    })?;
    record.head = "=".into();
    if record.fields.iter().all(String::is_empty) {
        let earlier = earlier.ok_or_else(|| {
            record.place.error("this repeats a replication, but the line before is none")
        })?;
        record.head = earlier.head;
        record.fields = earlier.fields;
    }
    Ok(count)
}

fn replicate(commands: &Record, source: &Record) -> Result<Record> {
    let refuse = |why: &str| Err(commands.place.error(format_args!("{why}: write the cards out")));
    if source.continues() && !commands.continues() {
        return refuse("replication of a card that has continuation lines is not read");
    }
    if source.fields.len() < 8 {
        return refuse("replication of large fields is not read");
    }
    let mut fields = Vec::new();
    for (index, cell) in commands.fields.iter().enumerate() {
        let old = source.fields.get(index).map_or("", String::as_str);
        if cell == "==" {
            fields.extend(source.fields.iter().skip(index).cloned());
            break;
        }
        fields.push(match increment(cell).map(|step| sum(old, step)) {
            Some(Some(sum)) => sum,
            Some(None) => return refuse(&format!("{cell} cannot be added to {old:?}")),
            None if cell == "=" => old.to_owned(),
            None => cell.clone(),
        });
    }
    fields.resize(fields.len().next_multiple_of(8), String::new());
    let head = match commands.head.as_str() {
        "=" => source.head.clone(),
        _ if commands.continues() => "+".into(),
        name => name.to_owned(),
    };
    let place = commands.place.clone();
    let is_in_columns = source.is_in_columns;
    Ok(Record {
        place,
        head,
        fields,
        tail: String::new(),
        is_in_columns,
        is_garbled: source.is_garbled,
    })
}

fn sum(old: &str, step: &str) -> Option<String> {
    let old = if old.is_empty() { "0" } else { old };
    if let (Ok(old), Ok(step)) = (old.parse::<i64>(), step.parse::<i64>()) {
        return Some(old.checked_add(step)?.to_string());
    }
    // Fifteen digits keep steps of 0.1 from gathering rounding errors.
    Some(format!("{:.14E}", real(old, true)? + real(step, true)?))
}
