//! The tables that have a row for every member.

use super::{Report, table};
use crate::Result;
use crate::columns::{self, Table};
use maud::{Markup, html};
use redundancy_assess::{Check, EnvelopeEntry};
use redundancy_model::wording::significant;
use redundancy_model::{Amount, Id, Kind, Member, Skeleton};
use std::collections::HashMap;

/// What sets a member apart from a plain beam.
fn particulars(member: &Member) -> String {
    let mut words = Vec::from_iter((member.kind == Kind::Bar).then(|| "bar".to_owned()));
    words.extend(member.acts.map(|acts| format!("{acts:?} only").to_lowercase()));
    let [start, end] = [&member.releases.start, &member.releases.end].map(|releases| {
        let directions: Vec<_> =
            releases.iter().map(|direction| format!("{direction:?}").to_lowercase()).collect();
        if directions.is_empty() { "–".into() } else { directions.join(" ") }
    });
    if !(member.releases.start.is_empty() && member.releases.end.is_empty()) {
        words.push(format!("free {start} / {end}"));
    }
    words.extend((!member.offsets.is_empty()).then(|| "offsets".into()));
    words.extend(member.restrained.then(|| "restrained".into()));
    let lengths = ["Ly", "Lz", "L,lt"].into_iter().zip(member.buckling_lengths());
    words.extend(
        lengths.filter_map(|(name, length)| Some(format!("{name} = {}", significant(length?)))),
    );
    words.join("; ")
}

/// Its worst utilisation, the check, and the loss that causes it.
fn worst_of(entry: &EnvelopeEntry) -> [String; 3] {
    let Some(worst) = entry.worst() else {
        return ["unverified".into(), String::new(), String::new()];
    };
    let check = Check::all().filter(|&check| entry.worst_in(check) == Some(worst)).min();
    let least = if entry.unverified { "≥ " } else { "" };
    [
        format!("{least}{:.3}", worst.value),
        check.map(|check| check.to_string().replace('_', "-")).unwrap_or_default(),
        worst.loss.as_ref().map_or("none".into(), Id::on_one_line),
    ]
}

impl Report<'_> {
    pub(super) fn schedule(&self) -> Result<Markup> {
        let skeleton = Skeleton::of(self.project.analysis()?);
        let envelope: HashMap<_, _> =
            self.losses.envelope.iter().map(|entry| (&entry.id, entry)).collect();
        let row = |(position, member): (usize, &Member)| {
            let mut cells = vec![
                member.id.on_one_line(),
                member.nodes[0].on_one_line(),
                member.nodes[1].on_one_line(),
                significant(skeleton.length(position)),
                member.section.on_one_line(),
                particulars(member),
            ];
            cells.extend(envelope.get(&member.id).into_iter().flat_map(|entry| worst_of(entry)));
            cells
        };
        let length = self.losses.notation.heading("length", Amount::Length);
        let header = [
            "member",
            "start",
            "end",
            &length,
            "section",
            "particulars",
            "utilisation",
            "by",
            "after the loss of",
        ];
        let rows = self.model.members.iter().enumerate().map(row);
        Ok(html! {
            h2 { "Schedule of members" }
            p { "The particulars list the directions that are free at the start / at the end." }
            @if !envelope.is_empty() { p { "Each member has its worst utilisation over the intact structure and all losses that are no collapse." } }
            div.dense { (table(&Table::new(header.map(String::from).into(), rows), 0)) }
        })
    }

    pub(super) fn end_forces(&self) -> Markup {
        let (entries, notation) = (&self.losses.envelope, &self.losses.notation);
        let mut columns: Vec<_> = columns::end_forces().collect();
        let is_force =
            |column: &columns::Column<EnvelopeEntry>, entry| column.text_in(notation, entry) != "0";
        columns.retain(|column| entries.iter().any(|entry| is_force(column, entry)));
        let header = ["member".into()]
            .into_iter()
            .chain(columns.iter().map(|column| column.heading_in(notation)));
        let row = |entry: &EnvelopeEntry| {
            let cells = columns.iter().map(|column| column.text_in(notation, entry));
            [entry.id.on_one_line()].into_iter().chain(cells).collect()
        };
        html! {
            @if !columns.is_empty() {
                h2 { "Largest end forces" }
                p {
                    "These are for the design of connections. Each is the largest size on a member's ends, in its own axes, "
                    "over the intact structure and all losses that are no collapse. They include the impact and the effects of "
                    "second order, and need not act together."
                }
                div.dense { (table(&Table::new(header.collect(), entries.iter().map(row)), 0)) }
            }
        }
    }
}
