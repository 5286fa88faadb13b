//! The table of what a design changes.

use super::table::table;
use redundancy::Id;
use redundancy::design::{Proposal, Resized, Summary};
use redundancy::model::Amount;
use redundancy::model::{significant, some_of};
use std::io::Write;

pub(super) fn write_changes(
    out: &mut dyn Write,
    summary: &Summary,
    top: usize,
) -> std::io::Result<()> {
    let count = if summary.braces.is_empty() {
        write_resized(out, summary, top)?
    } else {
        write_braces(out, summary, top)?
    };
    match count.saturating_sub(top) {
        0 => Ok(()),
        more => writeln!(out, "{more} more: --top N lists more"),
    }
}

/// Returns how many rows there are in all.
fn write_braces(out: &mut dyn Write, summary: &Summary, top: usize) -> std::io::Result<usize> {
    let row = |brace: &Proposal| {
        let [start, end] = brace.member.nodes.each_ref().map(Id::on_one_line);
        let helped = brace
            .helps
            .as_ref()
            .filter(|_| brace.cures.is_empty())
            .map(|id| Id::from(id).on_one_line());
        let is_sized = summary.after.overloads.is_some();
        vec![
            brace.member.id.on_one_line(),
            start,
            end,
            significant(brace.length),
            if is_sized { brace.member.section.on_one_line() } else { String::new() },
            some_of(brace.cures.iter().map(Id::on_one_line)),
            helped.unwrap_or_default(),
        ]
    };
    writeln!(out)?;
    let length = summary.notation.heading("length", Amount::Length);
    let header = ["new bar", "from", "to", &length, "section", "cures", "helps most"];
    table(out, header.map(String::from).into(), summary.braces.iter().take(top).map(row))?;
    Ok(summary.braces.len())
}

/// The same for the sections that are replaced, the largest growth first.
fn write_resized(out: &mut dyn Write, summary: &Summary, top: usize) -> std::io::Result<usize> {
    let mut all: Vec<_> = summary.resized.iter().collect();
    all.sort_by(|a, b| b.factor.total_cmp(&a.factor));
    let row = |one: &&Resized| {
        let [from, to] = [&one.from, &one.to].map(|name| Id::from(name).on_one_line());
        let profile =
            one.from_profile.map(|profile| profile.to_string()).filter(|name| *name != from);
        let from = profile.map_or(from.clone(), |profile| format!("{from} ({profile})"));
        vec![
            from,
            to,
            format!("{:.2}", one.factor),
            some_of(one.members.iter().map(Id::on_one_line)),
        ]
    };
    if !all.is_empty() {
        writeln!(out)?;
    }
    let header = ["old section", "new section", "area ×", "members"];
    table(out, header.map(String::from).into(), all.iter().take(top).map(row))?;
    Ok(all.len())
}
