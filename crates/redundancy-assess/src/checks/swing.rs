//! What the checks of a member need to know of a loss, beside the forces that it leaves.

/// The way from the intact structure to the state after a loss, under one load case.
///
/// A sudden loss overshoots, and the structure comes to rest between the two states. The checks are convex in
/// the forces, so a member that passes in both also passes at rest, unless the loss has made it longer.
#[derive(Clone, Copy)]
pub(crate) struct Swing<'a> {
    /// The forces in all modes before the loss.
    pub before: &'a [f64],
    pub impact: f64,
    /// The positions of the members whose runs change, each with the new length.
    pub runs: &'a [(usize, f64)],
    /// The positions of those that did not pass before the loss, in order.
    pub failing: &'a [usize],
}

impl Swing<'_> {
    /// For the intact structure.
    pub(crate) const NONE: Self = Self { before: &[], impact: 1.0, runs: &[], failing: &[] };

    pub(super) fn run_of(&self, position: usize) -> Option<f64> {
        self.runs.iter().find(|run| run.0 == position).map(|run| run.1)
    }

    pub(super) fn may_fail_only_at_rest(&self, position: usize) -> bool {
        self.impact > 1.0
            && (self.run_of(position).is_some() || self.failing.binary_search(&position).is_ok())
    }
}
