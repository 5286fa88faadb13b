//! Undo and redo, for programs and for the editor alike.

use super::Analysis;
use crate::description::Result;
use crate::editing::Delta;
use crate::editing::patch::Patch;
use redundancy_core::Outcome;
use std::collections::VecDeque;

/// So many edits are kept. The limit keeps long runs from growing.
const DEPTH: usize = 1000;

/// Each step is the patches that reverse it.
#[derive(Clone, Default)]
pub(super) struct History {
    done: VecDeque<Vec<Patch>>,
    undone: Vec<Vec<Patch>>,
}

impl History {
    fn record(&mut self, reversal: Vec<Patch>) {
        self.done.push_back(reversal);
        self.undone.clear();
    }

    pub(crate) fn record_edit(&mut self, inverse: Patch) {
        if self.done.len() >= DEPTH {
            self.done.pop_front();
        }
        self.record(vec![inverse]);
    }
}

fn deltas(step: Option<&Vec<Patch>>) -> Vec<Delta> {
    step.into_iter().flatten().cloned().map(Delta).collect()
}

impl Analysis {
    /// Takes back the last edit, if there is one. The last 1000 can be taken back.
    pub fn undo(&mut self) -> Result<Option<Outcome>> {
        let Some(step) = self.history.done.back().cloned() else { return Ok(None) };
        let (outcome, reversal) = self.replay(step)?;
        self.history.done.pop_back();
        self.history.undone.push(reversal);
        Ok(outcome)
    }

    /// Makes the edit again that was last taken back, unless another has been made since.
    pub fn redo(&mut self) -> Result<Option<Outcome>> {
        let Some(step) = self.history.undone.last().cloned() else { return Ok(None) };
        let (outcome, reversal) = self.replay(step)?;
        self.history.undone.pop();
        self.history.done.push_back(reversal);
        Ok(outcome)
    }

    /// Makes one step of several commits. `reversal` is what those returned, the last first.
    #[doc(hidden)]
    pub fn record_step(&mut self, reversal: Vec<Delta>) {
        self.history.record(reversal.into_iter().map(|delta| delta.0).collect());
    }

    /// What the next undo will change.
    #[doc(hidden)]
    pub fn next_undo(&self) -> Vec<Delta> {
        deltas(self.history.done.back())
    }

    /// What the next redo will change.
    #[doc(hidden)]
    pub fn next_redo(&self) -> Vec<Delta> {
        deltas(self.history.undone.last())
    }

    /// Applies all patches or none, and returns the last outcome and their reversal.
    fn replay(&mut self, step: Vec<Patch>) -> Result<(Option<Outcome>, Vec<Patch>)> {
        let mut last = None;
        let mut reversal = Vec::new();
        for patch in step {
            match self.patch(patch) {
                Ok((outcome, inverse)) => {
                    last = Some(outcome);
                    reversal.insert(0, inverse);
                }
                Err(error) => {
                    reversal.into_iter().try_for_each(|inverse| self.take_back(inverse))?;
                    return Err(error);
                }
            }
        }
        Ok((last, reversal))
    }
}
