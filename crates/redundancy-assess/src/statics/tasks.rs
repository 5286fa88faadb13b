//! Many tasks on one structure, side by side.

use super::equilibrium::Statics;
use redundancy_model::{Error, Result};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

impl Statics<'_> {
    /// Runs a task for each item on all threads, with progress. `work` is that of one task, in
    /// operations for each entry of A.
    pub(crate) fn map<T: Sync, R: Send>(
        &self,
        phase: &str,
        items: &[T],
        work: usize,
        task: impl Fn(&T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let engine = &self.assembly.engine;
        let mut results: Vec<_> = items.iter().map(|_| None).collect();
        let started = AtomicUsize::new(0);
        let work = work.saturating_mul(items.len()).saturating_mul(self.rows.entries());
        engine.threads().for_each(items.iter().zip(&mut results), work, |(item, result)| {
            let share = started.fetch_add(1, Relaxed) as f64 / items.len() as f64;
            let reported = engine.options().report(phase, share).map_err(Error::from);
            *result = Some(reported.and_then(|()| task(item)));
        });
        results.into_iter().flatten().collect()
    }
}
