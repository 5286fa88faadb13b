//! Edits, previews, undo and redo.

use super::{Proposal, Session, State};
use crate::document::Document;
use crate::refusal::Refusal;
use crate::reply::Reply;
use crate::views::{self, View};
use redundancy::model::Delta;
use std::sync::atomic::Ordering::SeqCst;

/// Up to this many modes the details take a few milliseconds, and come with the answer to an edit.
const SMALL: usize = 3000;
/// The same where they include every loss.
const TINY: usize = 400;

/// The deltas and what they have led to.
fn outcome(mut reply: Reply, document: &Document, deltas: &[Delta], view: &View) -> Reply {
    reply.deltas = Some(deltas.to_vec());
    views::add_numbers(&mut reply, document.analysis());
    let modes = document.analysis().engine().modes();
    if modes <= SMALL {
        // The change stands, so the page must hear of it. It asks again for details that are missing.
        let with_losses = view.losses && modes <= TINY;
        let is_whole =
            views::add_details(&mut reply, &document.project, &view.assessment, with_losses)
                .is_ok();
        reply.detailed = Some(is_whole);
    }
    reply
}

impl State {
    pub(super) fn require_revision(&self, revision: u64) -> Result<(), Refusal> {
        if revision == self.revision {
            Ok(())
        } else {
            Err("the model has just been changed in another tab".into())
        }
    }

    fn propose(&mut self, proposal: Proposal) -> Result<Reply, Refusal> {
        let Proposal { change, label, revision, gesture, preview, accepts, view } = proposal;
        // The moves of a drag do not wait for each other's answers.
        if !self.document()?.is_dragging(gesture) {
            self.require_revision(revision)?;
        }
        let document = self.document_mut()?;
        if accepts && !document.is_design_current() {
            return Err("this proposal is out of date: run the design again".into());
        }
        let edits = change.edits(document.analysis())?;
        let mechanisms = document.analysis().engine().mechanisms();
        let applied = document.try_edits(&edits)?;
        let is_refused =
            !document.allows_mechanisms && document.analysis().engine().mechanisms() > mechanisms;
        if preview || is_refused {
            let mut reply = Reply::default();
            let removed: Vec<_> = edits.iter().flat_map(|edit| edit.removed()).cloned().collect();
            if let Some((error, shifts)) =
                is_refused.then(|| document.analysis().mechanism(&removed)).flatten()
            {
                reply.refused = Some(format!("This {error}"));
                reply.add("mechanism", shifts.into_iter().flatten());
            }
            let reply = outcome(reply, document, &applied.forward, &view);
            return Ok(document.take_back(applied).map(|()| reply)?);
        }
        let deltas = applied.forward.clone();
        document.keep(applied, label, edits, gesture);
        if accepts {
            document.note_acceptance();
        }
        self.changed(&deltas, &view)
    }

    fn changed(&mut self, deltas: &[Delta], view: &View) -> Result<Reply, Refusal> {
        self.revision += 1;
        Ok(outcome(self.status(), self.document()?, deltas, view))
    }
}

impl Session {
    /// A preview or a move of a drag is dropped if a newer one has come while it waited.
    pub(super) fn propose(&self, proposal: Proposal) -> Result<Reply, Refusal> {
        let is_fleeting = proposal.preview || proposal.gesture.is_some();
        let number = is_fleeting.then(|| self.traffic.newest.fetch_add(1, SeqCst) + 1);
        self.write(|state| match number {
            Some(number) if number != self.traffic.newest.load(SeqCst) => {
                Ok(Reply { stale: Some(true), ..Reply::default() })
            }
            _ => state.propose(proposal),
        })
    }

    /// `step` is an undo or a redo.
    pub(super) fn step_through_history(
        &self,
        step: fn(&mut Document) -> Result<Vec<Delta>, Refusal>,
        revision: u64,
        view: &View,
    ) -> Result<Reply, Refusal> {
        self.write(|state| {
            state.require_revision(revision)?;
            let deltas = step(state.document_mut()?)?;
            state.changed(&deltas, view)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn of_the_moves_that_wait_only_the_newest_is_made() {
        let folder = tempfile::tempdir().unwrap();
        let session = Session::new(Default::default(), folder.path().into());
        session.open_example("intro-b").unwrap();
        std::thread::scope(|scope| {
            let busy = session.state.read().unwrap();
            for number in 1..=5 {
                let edit = json!({"op": "move", "nodes": [{"id": 4, "at": [1.0, 1.0 + 0.25 * number as f64]}]});
                let request = json!({"do": "change", "change": {"edits": [edit]}, "revision": 1, "gesture": 7});
                let session = &session;
                scope.spawn(move || {
                    session.answer(serde_json::from_value(request).unwrap()).unwrap()
                });
                while session.traffic.changes_waiting.load(SeqCst) < number {
                    std::thread::yield_now();
                }
            }
            drop(busy);
        });
        let state = session.state.read().unwrap();
        assert_eq!(
            (state.revision, &state.document().unwrap().analysis().model().nodes[3].at[..]),
            (2, &[1.0, 2.25][..])
        );
    }
}
