//! Answers the long polls by which tabs learn that something has happened. It needs no lock on the model.

use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::watch;

/// A tab's wait ends after this in any case, which is also how it follows progress.
const BUSY_WAIT: Duration = Duration::from_millis(250);
const IDLE_WAIT: Duration = Duration::from_secs(25);

#[derive(Clone, Default, Serialize)]
pub(crate) struct Activity {
    revision: u64,
    /// Counts what else the tabs must ask about: saving, settings and designs.
    events: u64,
    phase: String,
    share: f64,
}

/// What a tab knows already.
#[derive(Deserialize)]
pub(crate) struct Seen {
    revision: u64,
    events: u64,
    busy: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Notifier(Arc<watch::Sender<Activity>>);

impl Notifier {
    pub(crate) fn notify(&self) {
        self.0.send_modify(|activity| activity.events += 1);
    }

    pub(crate) fn set_revision(&self, revision: u64) {
        self.0.send_if_modified(|activity| {
            std::mem::replace(&mut activity.revision, revision) != revision
        });
    }

    /// Progress wakes nobody.
    pub(crate) fn show(&self, phase: &str, share: f64) {
        self.0.send_if_modified(|activity| {
            activity.phase = phase.into();
            activity.share = share;
            false
        });
    }

    /// Waits until the revision or the events are other than a tab has seen.
    pub(crate) async fn after(&self, seen: Seen) -> Activity {
        let mut receiver = self.0.subscribe();
        let changed = receiver.wait_for(|activity| {
            activity.revision != seen.revision || activity.events != seen.events
        });
        drop(tokio::time::timeout(if seen.busy { BUSY_WAIT } else { IDLE_WAIT }, changed).await);
        self.0.borrow().clone()
    }
}
