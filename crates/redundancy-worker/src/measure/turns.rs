//! What one turn of our engines consists of, in each stage.

use super::clock::timed;
use super::edits::Workbench;
use super::estimate;
use super::floor;
use super::median;
use super::memory;
use super::verify;
use crate::op::{DEFERRED_EDITS, Op, Stage};
use crate::protocol::{Sample, Turn};
use redundancy_core::{
    DenseBackend, Engine, Matrix, Method, Options, PaperBlocks, Policy, Result, Solver, System,
    available_memory, paper_memory, recompute_as_paper,
};
use redundancy_sparse::Sparse;
use std::sync::{Arc, Mutex};
use std::time::Instant;

/// Each sparse edit leaves a term that slows the later ones. Only the long run lets more gather.
const FRESH_TERMS: usize = 40;
const CYCLES: usize = 10_000;
/// Up to this many modes, every entry of R is also compared with equation 4.
const FULLY_CHECKED: usize = 3000;
/// A smaller recomputation takes hardly longer than its estimate.
const FEWEST_MODES_TO_ESTIMATE: usize = 2000;
/// Matrices of fewer numbers than this stay partly in the cache, so what ran before them matters.
const CACHED: usize = 32_000_000;

/// What lasts from one turn to the next.
pub(super) struct Turns<'a> {
    system: &'a System,
    ops: &'a [Op],
    solver: Solver,
    bench: Option<Workbench>,
    /// The stage that the matrices have grown for, since they were computed.
    grown_for: Option<Stage>,
}

/// Runs `task` once. A task that the cache holds warms it first, and gives its medians over several runs.
pub(super) fn steadily(
    numbers: usize,
    mut task: impl FnMut() -> Result<Vec<Sample>>,
) -> Result<Vec<Sample>> {
    let mut samples = task()?;
    if numbers < CACHED {
        let count = (2_000_000 / numbers).clamp(1, 15);
        let runs = (0..count).map(|_| task()).collect::<Result<Vec<_>>>()?;
        for (index, sample) in samples.iter_mut().enumerate() {
            let alike = || runs.iter().map(|run| run[index]);
            sample.seconds = median(&alike().map(|found| found.seconds).collect::<Vec<_>>());
            sample.error = alike().map(|found| found.error).fold(sample.error, f64::max);
            sample.recomputed = alike().map(|found| found.recomputed).sum();
        }
    }
    Ok(samples)
}

impl<'a> Turns<'a> {
    pub(crate) fn new(system: &'a System, ops: &'a [Op], solver: Solver) -> Self {
        Self { system, ops, solver, bench: None, grown_for: None }
    }

    fn bench(&mut self) -> Result<&mut Workbench> {
        Ok(match &mut self.bench {
            Some(bench) => bench,
            absent => {
                let engine = Engine::new(self.system.clone(), self.solver.clone())?;
                absent.insert(Workbench::new(engine, self.system))
            }
        })
    }

    /// The dense engine, ready for timed edits. A first turn on a small system checks each of them.
    fn bench_for_edits(&mut self, stage: Stage, first: bool) -> Result<&mut Workbench> {
        let grown_for = self.grown_for.replace(stage);
        let checks_each = first && self.system.modes() <= FULLY_CHECKED;
        let bench = self.bench()?;
        // The other stages leave idle rows behind, which every pass would have to cover.
        if stage == Stage::Edits && grown_for.is_some_and(|other| other != stage) {
            bench.engine.recompute()?;
        }
        if grown_for != Some(stage) {
            bench.grow()?;
        }
        bench.engine.set_policy(if stage == Stage::Deferred {
            Policy::Deferred
        } else {
            Policy::Immediate
        });
        bench.checks_each = checks_each;
        Ok(bench)
    }

    /// As after an edit: the engine exists, and may use its memory again.
    pub(crate) fn recompute(&mut self) -> Result<Vec<Sample>> {
        let numbers = floor::numbers(self.system);
        self.grown_for = None;
        let bench = self.bench()?;
        steadily(20 * numbers, || {
            let (outcome, seconds) = timed(|| bench.engine.recompute());
            outcome?;
            Ok(vec![Sample::new(Op::Recompute, seconds, bench.error()?)])
        })
    }

    pub(crate) fn recompute_fresh(&self) -> Result<Vec<Sample>> {
        let once = || {
            let system = self.system.clone();
            let solver = self.solver.clone();
            let (engine, seconds) = timed(|| Engine::new(system, solver));
            Ok(vec![Sample::new(
                Op::RecomputeFresh,
                seconds,
                Workbench::new(engine?, self.system).error()?,
            )])
        };
        // Only the smallest find their memory warm; the others get fresh pages each time.
        steadily(20 * floor::numbers(self.system), once)
    }

    pub(crate) fn edits(
        &mut self,
        backend: &dyn DenseBackend,
        first: bool,
        with_floor: bool,
    ) -> Result<Vec<Sample>> {
        let numbers = floor::numbers(self.system);
        let ops = self.ops;
        let bench = self.bench_for_edits(Stage::Edits, first)?;
        let mut samples = Vec::new();
        if with_floor && ops.contains(&Op::MemoryPass) {
            let pass = || Ok(vec![floor::sample(&mut bench.engine, backend.threads())]);
            samples.extend(steadily(numbers, pass)?);
        }
        if Op::UPDATES.iter().any(|op| ops.contains(op)) {
            let edits = steadily(numbers, || Ok(bench.cycle(Op::UPDATES, 1)?.into()))?;
            samples.extend(self.checked(edits, backend, first)?);
        }
        Ok(samples)
    }

    pub(crate) fn beam(&mut self, backend: &dyn DenseBackend, first: bool) -> Result<Vec<Sample>> {
        let numbers = floor::numbers(self.system);
        let bench = self.bench_for_edits(Stage::Beam, first)?;
        let samples = steadily(numbers, || Ok(vec![bench.beam()?]))?;
        self.checked(samples, backend, first)
    }

    pub(crate) fn deferred(
        &mut self,
        backend: &dyn DenseBackend,
        first: bool,
    ) -> Result<Vec<Sample>> {
        let bench = self.bench_for_edits(Stage::Deferred, first)?;
        let samples = bench.cycle(Op::DEFERRED, DEFERRED_EDITS)?;
        self.checked(samples.into(), backend, first)
    }

    /// Adds a group of bars as the engine chooses, by an update, and by recomputing.
    pub(crate) fn group(&mut self, rank: usize) -> Result<Vec<Sample>> {
        let numbers = floor::numbers(self.system);
        let bench = self.bench()?;
        let ways = [
            (Op::AddGroup, None),
            (Op::UpdateGroup, Some(Method::Update)),
            (Op::RecomputeGroup, Some(Method::Recompute)),
        ];
        let each_way = || ways.iter().map(|&(op, method)| bench.group(op, rank, method)).collect();
        steadily(20 * (numbers + 100 * rank * rank), each_way)
    }

    /// An update adds to what is stored, so an error in any of a turn's edits is still there at its end.
    fn checked(
        &mut self,
        mut samples: Vec<Sample>,
        backend: &dyn DenseBackend,
        first: bool,
    ) -> Result<Vec<Sample>> {
        let is_small = self.system.modes() <= FULLY_CHECKED;
        let bench = self.bench()?;
        let mut error = bench.error()?;
        if first && is_small {
            error = error.max(bench.error_of_every_entry(backend)?);
        }
        for sample in samples.iter_mut() {
            sample.error = sample.error.max(error).min(f64::MAX);
        }
        Ok(samples)
    }

    pub(crate) fn cycles(&mut self) -> Result<Turn> {
        let bench = self.bench()?;
        bench.remove_and_add(100)?;
        let before = memory::resident();
        let samples = vec![bench.remove_and_add(CYCLES)?];
        let growth = before.zip(memory::resident()).map(|(old, new)| new as i64 - old as i64);
        Ok(Turn { samples, rss_growth_bytes: growth, ..Turn::default() })
    }

    /// The whole recomputation. Estimates before and after it show how far an estimate can be trusted.
    pub(crate) fn paper(&self, backend: &dyn DenseBackend) -> Result<Turn> {
        if self.system.modes() < FEWEST_MODES_TO_ESTIMATE {
            return self.whole_paper(backend);
        }
        let before = estimate::paper(self.system, backend)?;
        let turn = self.whole_paper(backend)?;
        let after = estimate::paper(self.system, backend)?;
        let estimate = (before.seconds + after.seconds) / 2.0;
        Ok(Turn { estimate_ratio: Some(estimate / turn.samples[0].seconds), ..turn })
    }

    fn whole_paper(&self, backend: &dyn DenseBackend) -> Result<Turn> {
        let system = self.system;
        if paper_memory(system.dofs(), system.modes()).0 < available_memory().0 / 10 * 9 {
            let (matrices, seconds) = timed(|| recompute_as_paper(system, backend));
            let error = verify::matrices(system, &matrices?);
            let samples = vec![Sample::new(Op::RecomputePaper, seconds, error)];
            return Ok(Turn { samples, ..Turn::default() });
        }
        let samples = vec![paper_in_blocks(system, backend)?];
        Ok(Turn { samples, in_blocks: Some(true), ..Turn::default() })
    }

    pub(crate) fn sparse_analysis(&self, first: bool) -> Result<Turn> {
        // The start of the factorisation, and the start and end of the inversion.
        let marks = Arc::new(Mutex::new([None; 3]));
        let shared = marks.clone();
        let options = Options::default().progress(move |phase, _| match (phase, shared.lock()) {
            (Sparse::FACTORISING, Ok(mut marks)) => *marks = [Some(Instant::now()), None, None],
            (Sparse::INVERTING, Ok(mut marks)) => {
                marks[2] = Some(Instant::now());
                marks[1] = marks[1].or(marks[2]);
            }
            _ => {}
        });
        let system = self.system.clone();
        let solver = self.solver.clone();
        let (engine, whole) = timed(|| Engine::with_options(system, solver, options));
        let error = Workbench::new(engine?, self.system).error()?;
        let marks: Vec<_> =
            marks.lock().iter().flat_map(|marks| marks.iter().flatten().copied()).collect();
        let parts = marks.windows(2).map(|pair| (pair[1] - pair[0]).as_secs_f64());
        let phases = [Op::SparseAnalysis, Op::SparseFactor, Op::SparseInversion];
        let times = phases.into_iter().zip([whole].into_iter().chain(parts));
        let samples = times.map(|(op, seconds)| Sample::new(op, seconds, error)).collect();
        let mut turn = Turn { samples, ..Turn::default() };
        if first {
            let estimate = Sparse::default().estimate(self.system)?;
            turn.operations = Some(estimate.operations);
            turn.factor_bytes = Some(estimate.factor.0);
        }
        Ok(turn)
    }

    /// As a peer does, this warms up with one cycle, and checks after the second.
    pub(crate) fn sparse_edits(&mut self, first: bool) -> Result<Vec<Sample>> {
        let bench = self.bench()?;
        if bench.engine.pending() >= FRESH_TERMS {
            bench.engine.recompute()?;
        }
        bench.checks_each = first;
        let warm_up = bench.cycle(Op::SPARSE_UPDATES, 1)?;
        let mut samples = bench.cycle(Op::SPARSE_UPDATES, 1)?;
        let error = warm_up.iter().map(|sample| sample.error).fold(bench.error()?, f64::max);
        for sample in samples.iter_mut() {
            sample.error = sample.error.max(error).min(f64::MAX);
        }
        Ok(samples.into())
    }

    pub(crate) fn long_run(&mut self) -> Result<Vec<Sample>> {
        Ok(vec![self.bench()?.long_run()?])
    }
}

/// Each block of R is checked and dropped. Only the checks are left out of the time.
fn paper_in_blocks(system: &System, backend: &dyn DenseBackend) -> Result<Sample> {
    let (blocks, mut seconds) = timed(|| PaperBlocks::new(system, backend));
    let blocks = blocks?;
    let mut check = verify::ByColumns::new(system);
    for modes in blocks.ranges() {
        let (columns, more) = timed(|| -> Result<Matrix> {
            let mut columns = Matrix::zeros(system.modes(), modes.len())?;
            blocks.fill_columns(modes.clone(), columns.data_mut())?;
            Ok(columns)
        });
        check.take(modes.start, &columns?);
        seconds += more;
    }
    Ok(Sample::new(Op::RecomputePaper, seconds, check.error(&blocks.flexibility)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_papers_recomputation_is_right_across_blocks() {
        // 4,200 modes make two blocks, and few degrees of freedom keep that quick.
        let mode = |at: usize| {
            redundancy_core::Mode::new([(at % 7, 1.0), (at % 5, 0.5)], 1.0 + (at % 3) as f64)
        };
        let modes: Vec<_> = (0..4200).map(mode).collect();
        let system = redundancy_core::System::from_modes(7, &modes).unwrap();
        let backend = redundancy_faer::Faer::default();
        assert!(super::paper_in_blocks(&system, &backend).unwrap().error < 1e-12);
        let whole = redundancy_core::recompute_as_paper(&system, &backend).unwrap();
        assert!(super::verify::matrices(&system, &whole) < 1e-12);
    }
}
