//! Warnings of loads that a case seems to have, and that its results leave out.

use super::diagram::Diagram;
use crate::description::{Acts, Amount, Id, Kind, Load, Notation, Warning, WarningKind};
use crate::math::vector::{self, Six, Vector};
use crate::mechanics::Structure;
use crate::wording::some_of;
use indexmap::IndexMap;

/// A load across a bar below this share of the case's largest force comes from rounded axes.
const ROUNDING: f64 = 1e-6;

fn listed<'a>(ids: impl ExactSizeIterator<Item = &'a Id>) -> String {
    some_of(ids.map(|id| format!("{id:?}")))
}

/// By member's key, the force that line loads would have put on its rigid offsets.
#[derive(Default)]
pub(super) struct UnloadedOffsets(IndexMap<usize, Vector>);

impl UnloadedOffsets {
    /// `intensities` are the load's at its two ends. A load that gives `from` or `to` ends where its
    /// author wants it to.
    pub fn note(&mut self, structure: &Structure, key: usize, load: &Load, intensities: Six) {
        let Some([first, second]) = structure.attachment(key).arms else { return };
        let axis = structure.axes(key)[0];
        let lengths = [vector::dot(first, axis), -vector::dot(second, axis)];
        for (end, bound) in [load.from, load.to].into_iter().enumerate() {
            if bound.is_none() && lengths[end] > ROUNDING * structure.length(key) {
                vector::add(self.0.entry(key).or_default(), lengths[end], intensities[end]);
            }
        }
    }

    pub fn warning(mut self, structure: &Structure, case: &Id) -> Option<Warning> {
        self.0.retain(|_, force| *force != [0.0; 3]);
        if self.0.is_empty() {
            return None;
        }
        let total: f64 = self.0.values().map(|&force| vector::length(force)).sum();
        let ids = || self.0.keys().map(|&key| structure.id(key));
        let message = format!(
            "in load case {case:?}, line loads skip the rigid offsets of members {}, which would carry a \
             force of {} in all. Add it as loads on their nodes. A load that gives `from` and `to` gets no such warning",
            listed(ids()),
            Notation::new(structure.units).text(Amount::Force, total)
        );
        Some(Warning::new(WarningKind::UnloadedOffsets, message).in_members(ids()))
    }
}

/// `diagrams` are by position, and `size` is the case's largest force. `is_loaded` says by key which members carry more than their weight.
pub(super) fn bent_bars(
    structure: &Structure,
    diagrams: &[Option<Diagram>],
    is_loaded: &[bool],
    size: f64,
    case: &Id,
) -> Option<Warning> {
    let mut bent = Vec::new();
    for (&key, diagram) in structure.members().iter().zip(diagrams) {
        let Some(member) = structure.member(key) else { continue };
        // A rod carries its own weight by sagging.
        let only_sags = member.acts == Some(Acts::Tension) && !is_loaded[key];
        if member.kind == Kind::Bar
            && !only_sags
            && let Some(diagram) = diagram
        {
            let moment = diagram.largest_moment();
            if moment > ROUNDING * size * structure.length(key) {
                bent.push((structure.id(key), moment));
            }
        }
    }
    let &(worst, moment) = bent.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let ids = || bent.iter().map(|&(id, _)| id);
    let message = format!(
        "in load case {case:?}, bars carry a load or their weight across their axis: {}. Their stresses \
         leave out the bending, a moment of up to {} in {worst:?}. Where that matters, make them beams with hinges",
        listed(ids()),
        Notation::new(structure.units).text(Amount::Moment, moment)
    );
    Some(Warning::new(WarningKind::BentBars, message).in_members(ids()))
}
