//! Measures on one core how far a computation could spread over many.

use std::cell::Cell;
use std::time::Instant;

thread_local! {
    /// The seconds so far that do not count towards a trace's `chain` and its `serial` time.
    static OVERLAPS: Cell<[f64; 2]> = const { Cell::new([0.0; 2]) };
}

/// The times of a computation on [pretended](super::Threads::pretended) threads, in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Trace {
    /// All of it.
    pub work: f64,
    /// The longest chain of tasks of which each needs the one before.
    pub chain: f64,
    /// The time for which a second thread would have nothing to do.
    pub serial: f64,
}

impl Trace {
    /// Runs a task, and times it.
    pub fn of(task: impl FnOnce()) -> Self {
        let before = OVERLAPS.get();
        let start = Instant::now();
        task();
        let work = start.elapsed().as_secs_f64();
        let after = OVERLAPS.replace(before);
        let [chain, serial] = [0, 1].map(|at| work - (after[at] - before[at]));
        Self { work, chain, serial }
    }

    /// The gain that Brent's bound promises from so many cores, if they do not compete for the memory.
    pub fn projected_gain(&self, cores: usize) -> f64 {
        self.work / (self.chain + (self.work - self.chain) / cores as f64)
    }
}

pub(super) fn as_if_side_by_side<J>(jobs: impl IntoIterator<Item = J>, task: impl Fn(J)) {
    let traces: Vec<_> = jobs.into_iter().map(|job| Trace::of(|| task(job))).collect();
    let work: f64 = traces.iter().map(|one| one.work).sum();
    let chain = traces.iter().map(|one| one.chain).fold(0.0, f64::max);
    // The other jobs fill the time that one of them leaves a thread idle.
    let serial = traces.iter().map(|one| one.serial - (work - one.work)).fold(0.0, f64::max);
    let [of_chain, of_serial] = OVERLAPS.get();
    OVERLAPS.set([of_chain + work - chain, of_serial + work - serial]);
}
