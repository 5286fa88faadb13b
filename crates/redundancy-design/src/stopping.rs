//! How a design under load ends when it is stopped. A pass of losses on a large model is too long to wait for.

use crate::summary::{Design, Start};
use redundancy_assess::Assess;
use redundancy_assess::{LossOptions, Losses};
use redundancy_core::Error::Cancelled;
use redundancy_model::{Analysis, Error, Result};

/// Up to this many members times load cases, a pass of losses takes a moment, so a design gets it even after a stop.
const QUICK: usize = 200;

const STOPPED: &str = "the search was stopped";

impl Start<'_> {
    /// A pass of losses on the old model or on a design's. Nothing if a stop has come before its end.
    pub(crate) fn losses(&self, of: &Analysis, options: &LossOptions) -> Result<Option<Losses>> {
        let engine = self.analysis.engine();
        let is_quick = self.report.members.len() * options.cases.len() <= QUICK;
        let pass = || {
            if is_quick || std::ptr::eq(of, self.analysis) {
                return of.losses(options);
            }
            // A design's own analysis does not listen to the stop.
            engine.options().check_cancelled()?;
            Analysis::with_options(of.model(), engine.solver().clone(), engine.options().clone())?
                .losses(options)
        };
        match pass() {
            Err(Error::Engine(Cancelled)) => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}

impl Design {
    /// Says that the new model's losses are not checked. `state` is how far the search had come.
    pub(crate) fn left_unchecked(mut self, state: &str) -> Self {
        let summary = &mut self.summary;
        summary.met = false;
        summary.stopped = true;
        summary.is_unchecked = true;
        summary.reasons.retain(|reason| reason != STOPPED);
        summary.reasons.insert(0, format!("{STOPPED} {state}"));
        self
    }
}
