//! Who takes part in a stage at a size. That is decided once, when the first sweep arrives there.

use super::budget::Budget;
use super::{SHORT_TURN, resume};
use crate::results::{Notes, Row};
use redundancy_worker::candidate::{Candidate, Kind};
use redundancy_worker::op::{Op, Stage};

pub(super) struct Admission {
    /// The control is among them.
    pub entrants: Vec<Candidate>,
    /// Whether the dense backends estimate the paper's recomputation.
    pub estimates: bool,
    /// The rows of those who cannot take part, which say why.
    pub skipped: Vec<Row>,
}

/// The rows that a candidate owes in these operations.
pub(super) fn blank_rows(candidate: &Candidate, ops: &[Op], blank: &Row) -> Vec<Row> {
    let offered = ops.iter().filter(|&&op| candidate.offers(op));
    offered.map(|&op| Row { op, backend: candidate.name.clone(), ..blank.clone() }).collect()
}

pub(super) fn admit(budget: &Budget<'_>, candidates: &[Candidate], ops: &[Op]) -> Admission {
    let rows_of = |candidate: &Candidate| blank_rows(candidate, ops, budget.blank);
    let mut entrants = Vec::new();
    let mut skipped = Vec::new();
    for candidate in candidates.iter().filter(|candidate| !rows_of(candidate).is_empty()) {
        match budget.reason_to_skip(candidate) {
            None => entrants.push(candidate.clone()),
            reason => skipped.extend(rows_of(candidate).into_iter().map(|row| Row {
                notes: Notes { skipped: reason.clone(), ..Notes::default() },
                ..row
            })),
        }
    }
    skipped.retain(|row| budget.results.find(row).is_none());

    let estimates = budget.estimates(&entrants);
    let stands = |row: &Row| {
        let stored = budget.results.find(row);
        stored.is_some_and(|stored| {
            resume::is_settled(stored) && (estimates || !stored.notes.estimated)
        })
    };
    let is_done = |candidate: &Candidate| rows_of(candidate).iter().all(stands);
    let is_short = |candidate: &Candidate| budget.estimate(candidate).0 < SHORT_TURN;
    // Pairs need both sides in the same rounds, so a late entrant brings the others back.
    let is_late = entrants.iter().any(|found| !is_done(found));
    entrants.retain(|found| !is_done(found) || (is_late && !estimates && is_short(found)));

    let sharers: Vec<_> = entrants.iter().filter(|found| found.shares_matrices()).collect();
    if let [first, _, ..] = sharers[..]
        && first.kind == Kind::Dense
        && ops.iter().any(|&op| op.is_compared() || op == Op::Kernels)
        && (budget.stage != Stage::Paper || (!estimates && is_short(first)))
    {
        entrants.push(Candidate { kind: Kind::Control, ..first.clone() });
    }
    Admission { entrants, estimates, skipped }
}
