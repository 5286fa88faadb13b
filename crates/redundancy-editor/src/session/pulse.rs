//! Tells the tabs that something has happened, without the lock on the model.

use serde::Serialize;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::watch;

/// A tab's wait ends after this in any case, which is also how it follows progress.
const BUSY_WAIT: Duration = Duration::from_millis(250);
const IDLE_WAIT: Duration = Duration::from_secs(25);

#[derive(Clone, Default, Serialize)]
pub(crate) struct Beat {
    revision: u64,
    /// Counts what else the tabs must ask about: saving, settings and designs.
    events: u64,
    phase: String,
    share: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Pulse(Arc<watch::Sender<Beat>>);

impl Pulse {
    pub fn beat(&self) {
        self.0.send_modify(|beat| beat.events += 1);
    }

    pub fn set_revision(&self, revision: u64) {
        self.0.send_if_modified(|beat| std::mem::replace(&mut beat.revision, revision) != revision);
    }

    /// Progress wakes nobody.
    pub fn show(&self, phase: &str, share: f64) {
        self.0.send_if_modified(|beat| {
            (beat.phase, beat.share) = (phase.into(), share);
            false
        });
    }

    /// Waits until the revision or the events are other than a tab has seen.
    pub async fn after(&self, seen: [u64; 2], is_busy: bool) -> Beat {
        let mut receiver = self.0.subscribe();
        let changed = receiver.wait_for(|beat| [beat.revision, beat.events] != seen);
        drop(tokio::time::timeout(if is_busy { BUSY_WAIT } else { IDLE_WAIT }, changed).await);
        self.0.borrow().clone()
    }
}
