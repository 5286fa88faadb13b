//! Workers that keep their matrices from one sweep to the next, as far as the memory allows.
//!
//! Building the matrices takes longer than a round of edits on them. So sweeps are shorter this
//! way, and there are more of them.

use super::worker::Worker;
use crate::case::Case;
use redundancy_worker::op::Stage;

/// What a worker holds, and for whom.
#[derive(PartialEq, Eq)]
pub(super) struct Key {
    pub case: Case,
    pub threads: usize,
    pub stage: Stage,
    /// Nobody, for the matrices that the dense backends share.
    pub owner: Option<String>,
}

struct Resident {
    key: Key,
    worker: Worker,
    bytes: u64,
}

pub(super) struct Residents {
    /// The bytes that all workers together may take, unless one needs more by itself.
    ceiling: u64,
    idle: Vec<Resident>,
}

impl Residents {
    pub(crate) fn new(ceiling: u64) -> Self {
        Self { ceiling, idle: Vec::new() }
    }

    pub(crate) fn take(&mut self, key: &Key) -> Option<Worker> {
        let at = self.idle.iter().position(|resident| resident.key == *key)?;
        Some(self.idle.swap_remove(at).worker)
    }

    pub(crate) fn keep(&mut self, key: Key, worker: Worker, bytes: u64) {
        self.idle.push(Resident { key, worker, bytes });
    }

    /// Ends workers, the largest first, until this many bytes fit beside the others.
    pub(crate) fn make_room(&mut self, needed: u64) {
        self.idle.sort_by_key(|resident| resident.bytes);
        let held = |idle: &[Resident]| idle.iter().map(|resident| resident.bytes).sum::<u64>();
        while !self.idle.is_empty() && held(&self.idle).saturating_add(needed) > self.ceiling {
            self.idle.pop();
        }
    }
}
