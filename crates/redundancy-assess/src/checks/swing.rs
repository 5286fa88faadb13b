//! What the checks of a member need to know of a loss, beside the forces that it leaves.

use super::lengths::{Lengths, changed_lengths};

/// The way from the intact structure to the state after a loss, under one load case.
///
/// A sudden loss overshoots, and the structure comes to rest between the two states. The checks are nearly convex in
/// the forces, so a member that passes in both mostly passes at rest too.
#[derive(Clone, Copy)]
pub(crate) struct Swing<'a> {
    /// The forces in all modes before the loss.
    pub before: &'a [f64],
    pub impact: f64,
    /// The positions of the members whose holds change, in order, each with the new lengths.
    pub lengths: &'a [(usize, Lengths)],
    /// The positions of those that did not pass before the loss, in order.
    pub failing: &'a [usize],
}

impl Swing<'_> {
    /// For the intact structure.
    pub(crate) const NONE: Self = Self { before: &[], impact: 1.0, lengths: &[], failing: &[] };

    pub(crate) fn lengths_of(&self, position: usize) -> Option<Lengths> {
        changed_lengths(self.lengths, position)
    }

    /// Whether the state before the loss does not show that a member passes there.
    pub(super) fn is_open_at_the_start(&self, position: usize) -> bool {
        self.lengths_of(position).is_some() || self.failing.binary_search(&position).is_ok()
    }
}
