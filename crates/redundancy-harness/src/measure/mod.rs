//! What runs in a child process: all operations of one backend at one size.

mod edits;
mod floor;
mod samples;
mod verify;

use crate::child::{Job, Message};
use crate::op::Op;
use edits::Workbench;
use floor::Floor;
use redundancy_core::{
    BackendInfo, DenseBackend, Engine, Options, Policy, Result, Solver, System, recompute_as_paper,
};
use redundancy_sparse::Sparse;
use samples::{Samples, memory_status, timed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

const DEFERRED_EDITS: usize = 128;
const CYCLES: usize = 10_000;
/// Up to this many modes, every entry of R is also compared with a recomputation.
const FULLY_CHECKED: usize = 3000;

/// Measures a dense backend, or else the sparse engine.
pub(crate) fn cell(job: &Job, system: System, backend: Option<Arc<dyn DenseBackend>>) {
    let info = backend.as_ref().map_or_else(
        || {
            BackendInfo::new(
                "sparse",
                "faer 0.24 (supernodal Cholesky)",
                BackendInfo::detected_simd(),
            )
        },
        |backend| backend.info(),
    );
    Message::Backend { library: info.library, kernel: info.kernel }.send();
    let mut samples = Samples::new(&job.ops);
    let Some(backend) = backend else {
        let outcome = sparse(&mut samples, &system, job.threads);
        return samples.send_rest(outcome, |_| true);
    };
    if job.ops.iter().any(|&op| op != Op::RecomputePaper) {
        let outcome = dense(&mut samples, &system, &backend);
        samples.send_rest(outcome, |op| op != Op::RecomputePaper);
    }
    // Last, because it is the likeliest to exhaust the memory.
    if samples.wants(&[Op::RecomputePaper]) {
        let outcome = samples.repeat(&[Op::RecomputePaper], |samples| {
            let (matrices, seconds) = timed(|| recompute_as_paper(&system, &*backend));
            samples.add(Op::RecomputePaper, seconds, verify::matrices(&system, &matrices?));
            Ok(())
        });
        samples.send_rest(outcome, |_| true);
    }
}

/// Times `build` if `ops` are wanted, and returns the last engine.
fn analyse(
    samples: &mut Samples,
    ops: &[Op],
    system: &System,
    mut build: impl FnMut(System) -> Result<(Engine, Vec<f64>)>,
) -> Result<Workbench> {
    let mut kept = None;
    samples.repeat(ops, |samples| {
        kept = None;
        let (engine, seconds) = build(system.clone())?;
        let mut bench = Workbench::new(engine, system);
        let check = bench.check()?;
        ops.iter().zip(seconds).for_each(|(&op, seconds)| samples.add(op, seconds, check));
        kept = Some(bench);
        Ok(())
    })?;
    samples.send(ops);
    Ok(kept.expect("there is at least one round"))
}

fn dense(samples: &mut Samples, system: &System, backend: &Arc<dyn DenseBackend>) -> Result<()> {
    let mut bench = analyse(samples, &[Op::Recompute], system, |system| {
        let (engine, seconds) = timed(|| Engine::new(system, Solver::dense(backend.clone())));
        Ok((engine?, vec![seconds]))
    })?;
    let compare_all = |samples: &mut Samples, bench: &Workbench, ops: &[Op]| {
        if system.modes() <= FULLY_CHECKED {
            let check = bench.check_every_entry(&**backend)?;
            ops.iter().for_each(|&op| samples.note_check(op, check));
        }
        samples.send(ops);
        Ok(())
    };

    let immediate = [Op::Add, Op::Remove, Op::Exchange, Op::AddBeam, Op::MemoryPass];
    if samples.wants(&immediate) {
        let round = |samples: &mut Samples, bench: &mut Workbench| {
            if samples.wants(&Op::UPDATES) {
                bench.cycle(samples, Op::UPDATES, 1)?;
            }
            if samples.wants(&[Op::AddBeam]) { bench.beam(samples) } else { Ok(()) }
        };
        // The peak memory is that of the warm-up, before the floor has its buffer.
        samples.warm_up(&immediate[..4], |samples| round(samples, &mut bench))?;
        // The speed of memory drifts on a shared machine, so the floor is timed between the edits.
        let floor = samples.wants(&[Op::MemoryPass]).then(|| Floor::new(system, backend.threads()));
        let mut floor = floor.and_then(Result::ok);
        samples.rounds(|samples| {
            floor.iter_mut().for_each(|floor| floor.pass(samples));
            round(samples, &mut bench)?;
            floor.iter_mut().for_each(|floor| floor.pass(samples));
            Ok(())
        })?;
        let sent = if floor.take().is_some() { &immediate[..] } else { &immediate[..4] };
        compare_all(samples, &bench, sent)?;
    }
    if samples.wants(&[Op::Cycles]) {
        samples.warm_up(&[], |samples| bench.remove_and_add(samples, 100))?;
        let before = memory_status("VmRSS:");
        bench.remove_and_add(samples, CYCLES)?;
        samples.note_growth(
            Op::Cycles,
            before.zip(memory_status("VmRSS:")).map(|(old, new)| new as i64 - old as i64),
        );
        samples.send(&[Op::Cycles]);
    }
    if samples.wants(&Op::DEFERRED) {
        bench.engine.set_policy(Policy::Deferred);
        samples
            .repeat(&Op::DEFERRED, |samples| bench.cycle(samples, Op::DEFERRED, DEFERRED_EDITS))?;
        compare_all(samples, &bench, &Op::DEFERRED)?;
    }
    // The floor did not fit beside the engine.
    if samples.wants(&[Op::MemoryPass]) {
        drop(bench);
        let mut floor = Floor::new(system, backend.threads())?;
        samples.rounds(|samples| {
            floor.pass(samples);
            Ok(())
        })?;
    }
    Ok(())
}

fn sparse(samples: &mut Samples, system: &System, threads: usize) -> Result<()> {
    let solver = Sparse::with_threads(threads);
    let phases = [Op::SparseAnalysis, Op::SparseFactor, Op::SparseInversion];
    let mut bench = analyse(samples, &phases, system, |system| {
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
        let (engine, whole) = timed(|| Engine::with_options(system, solver.clone(), options));
        let marks: Vec<_> =
            marks.lock().iter().flat_map(|marks| marks.iter().flatten().copied()).collect();
        let parts = marks.windows(2).map(|pair| (pair[1] - pair[0]).as_secs_f64());
        Ok((engine?, [whole].into_iter().chain(parts).collect()))
    })?;
    if samples.wants(&Op::SPARSE_UPDATES) {
        samples
            .warm_up(&Op::SPARSE_UPDATES, |samples| bench.cycle(samples, Op::SPARSE_UPDATES, 1))?;
        // A fixed number, since each edit leaves a term that slows the later ones.
        (0..9).try_for_each(|_| bench.cycle(samples, Op::SPARSE_UPDATES, 1))?;
    }
    Ok(())
}
