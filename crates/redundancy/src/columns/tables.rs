//! The tables of losses that people read, in the terminal and in a report.

use super::column::{Column, Output, Unit, shown_in};
use super::losses::{ENVELOPE, LOSSES};
use super::pairs::PAIRS;
use redundancy_assess::Check;
use redundancy_assess::{Consequence, EnvelopeEntry, Losses, MemberLoss, MemberPair};
use redundancy_model::Notation;

/// Text in rows and columns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Table {
    /// The headings, with their units.
    pub header: Vec<String>,
    /// Each as long as the header.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// Columns without any entry are left out.
    pub fn new(header: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        let rows: Vec<_> = rows.into_iter().collect();
        let is_used =
            |at: &usize| rows.iter().any(|row| row.get(*at).is_some_and(|cell| !cell.is_empty()));
        let used: Vec<_> = (0..header.len()).filter(is_used).collect();
        let kept = |row: &Vec<String>| {
            used.iter().map(|&at| row.get(at).cloned().unwrap_or_default()).collect()
        };
        Self { header: kept(&header), rows: rows.iter().map(kept).collect() }
    }

    fn of_columns<'a, Row: 'a>(
        columns: impl Iterator<Item = &'a Column<Row>> + Clone,
        rows: &[&Row],
        notation: &Notation,
    ) -> Self {
        let cells =
            |row: &&Row| columns.clone().map(|column| column.text_in(notation, row)).collect();
        Self::new(
            columns.clone().map(|column| column.heading_in(notation)).collect(),
            rows.iter().map(cells),
        )
    }

    /// The [`worst_losses`].
    pub fn of_losses(losses: &Losses, most: usize) -> Self {
        // Under load the utilisation says more than the reserve, and more than the stress.
        let is_rated =
            losses.intact.as_ref().is_some_and(|intact| intact.peak_of(Check::Stress).is_some());
        let columns = shown_in(Output::Screen, &LOSSES)
            .filter(|column| column.unit != Unit::Case || losses.options.cases.len() > 1)
            .filter(|column| {
                !(is_rated && (column.name == "reserve" || column.name.starts_with("stress")))
            });
        Self::of_columns(columns, &worst_losses(losses, most), &losses.notation)
    }

    /// These members, each with its backup.
    pub fn of_pairs(members: &[&MemberPair]) -> Self {
        Self::of_columns(shown_in(Output::Screen, &PAIRS), members, &Notation::default())
    }

    /// The members with the worst utilisations over all losses, and the loss that causes each.
    pub fn of_envelope(losses: &Losses, most: usize) -> Self {
        // The utilisation of an unverified member is too low, so it follows the overloaded ones.
        let severity = |entry: &EnvelopeEntry| {
            entry.worst().map_or(0.0, |worst| worst.value as f32).max(entry.unverified.into())
        };
        let mut entries: Vec<_> = losses.envelope.iter().collect();
        entries.sort_by(|a, b| severity(b).total_cmp(&severity(a)));
        entries.truncate(most);
        let columns =
            shown_in(Output::Screen, &ENVELOPE).filter(|column| column.unit != Unit::Case);
        Self::of_columns(columns, &entries, &losses.notation)
    }
}

/// The worst first. Many collapses would hide the worst of the others, so they get at most half of the room.
#[doc(hidden)]
pub fn worst_losses(losses: &Losses, most: usize) -> Vec<&MemberLoss> {
    worst_among(losses.ranked(), most)
}

/// The same of some losses that are ranked.
pub(crate) fn worst_among(mut ranked: Vec<&MemberLoss>, most: usize) -> Vec<&MemberLoss> {
    let collapses = ranked.partition_point(|loss| loss.consequence == Consequence::Collapse);
    let room = (most / 2).max(most.saturating_sub(ranked.len() - collapses));
    ranked.drain(room.min(collapses)..collapses);
    ranked.truncate(most);
    ranked
}
