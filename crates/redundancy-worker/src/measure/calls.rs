//! Records the calls that the engine makes to a backend, and the time that they take.

use super::clock::timed;
use super::edits::Workbench;
use crate::calls::{Call, Calls, Class, Method, Work};
use crate::op::{DEFERRED_EDITS, Op};
use redundancy_core::{
    BackendInfo, DenseBackend, Engine, MatMut, MatRef, NotPositiveDefinite, PanelUpdate, Policy,
    Result, Solver, System, Threads,
};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

/// Passes each call on, and notes its shape and its seconds.
struct Recorder {
    backend: Arc<dyn DenseBackend>,
    /// Only one, so that the times of the calls are parts of the whole time.
    threads: Threads,
    log: Mutex<Vec<(Call, f64)>>,
}

impl Recorder {
    fn note<R>(&self, call: Call, task: impl FnOnce() -> R) -> R {
        let (result, seconds) = timed(task);
        self.log.lock().unwrap_or_else(PoisonError::into_inner).push((call, seconds));
        result
    }

    fn take(&self) -> Vec<(Call, f64)> {
        std::mem::take(&mut self.log.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

fn product(method: Method, target: &MatMut<'_>, left: MatRef<'_>, right: MatRef<'_>) -> Call {
    let layout = |matrix: MatRef<'_>| match matrix.strides() {
        (1, across) if across >= matrix.shape().0 => (across, false),
        (down, _) => (down, true),
    };
    let (rows, cols) = target.shape();
    let depth = left.shape().1;
    let [left, right] = [left, right].map(layout);
    let strides = [target.stride(), left.0, right.0];
    Call { method, rows, cols, depth, strides, transposed: [left.1, right.1] }
}

impl DenseBackend for Recorder {
    fn info(&self) -> BackendInfo {
        self.backend.info()
    }

    fn threads(&self) -> &Threads {
        &self.threads
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        let call = product(Method::MultiplyAdd, &target, left, right);
        self.note(call, || self.backend.multiply_add(target, alpha, left, right));
    }

    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), NotPositiveDefinite> {
        let call = Call::packed(Method::Factorize, size, size, size);
        self.note(call, || self.backend.factorize(block, size))
    }

    fn solve_triangular(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        let call = Call::packed(Method::SolveTriangular, size, columns.len() / size, size);
        self.note(call, || self.backend.solve_triangular(factor, size, columns));
    }

    fn low_rank_update(&self, panels: Vec<PanelUpdate<'_>>) {
        for panel in panels {
            let call = product(Method::UpdatePanel, &panel.target, panel.left, panel.right);
            self.note(call, || self.backend.low_rank_update(vec![panel]));
        }
    }
}

/// One class in one kind of work, with all its calls from the smallest to the largest.
pub(super) struct Recorded {
    pub summary: Calls,
    pub calls: Vec<Call>,
}

/// The classes of each kind of work, and the largest error of the engine's results meanwhile.
pub(super) fn record(
    system: &System,
    backend: Arc<dyn DenseBackend>,
) -> Result<(Vec<Recorded>, f64)> {
    let recorder = Arc::new(Recorder { backend, threads: Threads::new(1), log: Mutex::default() });
    let engine = Engine::new(system.clone(), Solver::dense(recorder.clone()))?;
    let mut bench = Workbench::new(engine, system);
    // A check makes calls of its own.
    bench.checks_each = false;
    let mut classes = Vec::new();
    for work in Work::ALL {
        let mut once = || {
            recorder.take();
            let (outcome, seconds) = timed(|| perform(work, &mut bench));
            outcome.map(|()| (recorder.take(), seconds))
        };
        // The first may pay for new memory, and either for a stall.
        let [first, second] = [once()?, once()?];
        let (log, seconds) = if first.1 < second.1 { first } else { second };
        classes.extend(classify(work, log, seconds));
    }
    Ok((classes, bench.error()?))
}

fn perform(work: Work, bench: &mut Workbench) -> Result<()> {
    let is_deferred = work == Work::DeferredEdits;
    bench.engine.set_policy(if is_deferred { Policy::Deferred } else { Policy::Immediate });
    match work {
        Work::Recompute => bench.engine.recompute().map(drop),
        Work::SingleEdits => bench.cycle(Op::UPDATES, 1).map(drop),
        Work::Beam => bench.beam().map(drop),
        Work::DeferredEdits => bench.cycle(Op::DEFERRED, DEFERRED_EDITS).map(drop),
    }
}

/// `whole` is the time of the work, in the calls and between them.
fn classify(work: Work, log: Vec<(Call, f64)>, whole: f64) -> Vec<Recorded> {
    let mut by_class = BTreeMap::<Class, (Vec<Call>, f64)>::new();
    for (call, seconds) in log {
        let (calls, sum) = by_class.entry(call.class()).or_default();
        calls.push(call);
        *sum += seconds;
    }
    let summarise = |(class, (mut calls, seconds)): (Class, (Vec<Call>, f64))| {
        calls.sort_by(|a, b| a.operations().total_cmp(&b.operations()));
        let operations: f64 = calls.iter().map(Call::operations).sum();
        let mut so_far = 0.0;
        let typical = *calls.iter().find(|call| {
            so_far += call.operations();
            so_far >= operations / 2.0
        })?;
        let share = (seconds / whole).min(1.0);
        let summary = Calls { work, class, count: calls.len(), operations, share, typical };
        Some(Recorded { summary, calls })
    };
    by_class.into_iter().filter_map(summarise).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use redundancy_faer::Faer;

    /// Multiplies by plain loops, and counts each operation as it does it.
    struct Counting {
        faer: Faer,
        /// In small, thin and large products.
        operations: Mutex<[f64; 3]>,
    }

    impl DenseBackend for Counting {
        fn info(&self) -> BackendInfo {
            self.faer.info()
        }

        fn threads(&self) -> &Threads {
            self.faer.threads()
        }

        fn multiply_add(&self, target: MatMut<'_>, alpha: f64, a: MatRef<'_>, b: MatRef<'_>) {
            let (rows, depth) = a.shape();
            let stride = target.stride();
            let mut count = 0.0;
            for (col, column) in target.into_data().chunks_mut(stride).enumerate() {
                for (row, at) in (0..rows).flat_map(|row| (0..depth).map(move |at| (row, at))) {
                    column[row] += alpha * a[(row, at)] * b[(at, col)];
                    count += 2.0;
                }
            }
            let mut sides = [rows, depth, b.shape().1];
            sides.sort_unstable();
            let class = usize::from(sides[2] > 32) + usize::from(sides[0] > 32);
            self.operations.lock().unwrap()[class] += count;
        }

        fn solve_triangular(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
            self.faer.solve_triangular(factor, size, columns);
        }
    }

    #[test]
    fn the_products_of_a_recomputation_hold_the_operations_that_were_done() {
        let system = redundancy_model::examples::cube(4).system().unwrap();
        let counting = Counting { faer: Faer::with_threads(1), operations: Mutex::default() };
        let backend = Arc::new(counting);
        let recorder = Arc::new(Recorder {
            backend: backend.clone(),
            threads: Threads::new(1),
            log: Mutex::default(),
        });
        Engine::new(system, Solver::dense(recorder.clone())).unwrap();
        let classes = classify(Work::Recompute, recorder.take(), 1.0);
        let operations = |class| {
            let found = classes.iter().find(|found| found.summary.class == class);
            found.map_or(0.0, |found| found.summary.operations)
        };
        let recorded =
            [Class::SmallBlocks, Class::ThinProducts, Class::LargeProducts].map(operations);
        assert_eq!(recorded, *backend.operations.lock().unwrap());
        assert!(recorded.iter().all(|&operations| operations > 0.0), "{recorded:?}");
    }

    #[test]
    fn the_blocks_cover_k_and_the_panels_cover_both_triangles() {
        let system = redundancy_model::examples::cube(4).system().unwrap();
        let (classes, error) = record(&system, Arc::new(Faer::with_threads(1))).unwrap();
        assert!(error < 1e-10);
        let calls = |work, class| {
            let is_it =
                |found: &&Recorded| (found.summary.work, found.summary.class) == (work, class);
            &classes.iter().find(is_it).unwrap_or_else(|| panic!("no {class:?} in {work:?}")).calls
        };
        let pivots = calls(Work::Recompute, Class::CholeskyBlocks).iter().map(|call| call.rows);
        assert_eq!(pivots.sum::<usize>(), 192);

        // An update of rank r takes 2 r operations for each entry of both triangles. What lies
        // below the diagonal of a panel, and the new modes, come on top.
        let entries = f64::from(192 * 193 + 320 * 321) / 2.0;
        for (work, rank, updates, surplus) in [
            (Work::SingleEdits, 1, 2.0, 1.2),
            (Work::SingleEdits, 2, 1.0, 1.2),
            (Work::Beam, 6, 2.0, 1.2),
            (Work::DeferredEdits, 64, 4.0, 2.0),
        ] {
            let found: f64 =
                calls(work, Class::Updates { rank }).iter().map(Call::operations).sum();
            let ratio = found / (updates * 2.0 * rank as f64 * entries);
            assert!((1.0..surplus).contains(&ratio), "rank {rank}: {ratio}");
        }
        for work in Work::ALL {
            let own = classes.iter().filter(|found| found.summary.work == work);
            assert!(own.map(|found| found.summary.share).sum::<f64>() <= 1.0);
        }
    }

    #[test]
    fn a_replay_makes_the_very_calls_that_were_recorded() {
        let faer = Arc::new(Faer::with_threads(1));
        let (classes, _) =
            record(&redundancy_model::examples::cube(4).system().unwrap(), faer.clone()).unwrap();
        let calls = classes.iter().flat_map(|found| found.calls.iter().copied());
        let calls: Vec<_> = calls.collect();
        assert!([[true, false], [false, true]].iter().all(|transposed| {
            calls.iter().any(|call| call.transposed == *transposed && call.strides[1] > call.rows)
        }));
        let mut operands = super::super::operands::Operands::new(&calls, 0).unwrap();
        let recorder = Recorder { backend: faer, threads: Threads::new(1), log: Mutex::default() };
        for call in calls.into_iter().filter(|call| call.method != Method::UpdatePanel) {
            assert!(operands.time(&recorder, call, 1).error < 1e-12, "{call:?}");
            assert_eq!(recorder.take()[0].0, call);
        }
    }
}
