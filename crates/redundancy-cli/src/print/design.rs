//! The summary of a design for people.

use super::table::table;
use redundancy::Id;
use redundancy::design::{Proposal, Summary};
use redundancy::model::wording::{significant, some_of};
use std::io::Write;

pub(super) fn write_summary(
    out: &mut dyn Write,
    summary: &Summary,
    top: usize,
) -> std::io::Result<()> {
    for line in summary.verdict().iter() {
        writeln!(out, "{line}")?;
    }
    let row = |brace: &Proposal| {
        let [start, end] = brace.member.nodes.each_ref().map(Id::on_one_line);
        let helped = brace
            .helps
            .as_ref()
            .filter(|_| brace.cures.is_empty())
            .map(|id| Id::from(id).on_one_line());
        vec![
            brace.member.id.on_one_line(),
            start,
            end,
            significant(brace.length),
            some_of(brace.cures.iter().map(Id::on_one_line)),
            helped.unwrap_or_default(),
        ]
    };
    if !summary.braces.is_empty() {
        writeln!(out)?;
        let header = ["new bar", "from", "to", "length", "cures", "helps most"];
        table(out, header.map(String::from).into(), summary.braces.iter().take(top).map(row))?;
    }
    match summary.braces.len().saturating_sub(top) {
        0 => writeln!(out),
        more => writeln!(out, "{more} more: --top N lists more\n"),
    }
}
