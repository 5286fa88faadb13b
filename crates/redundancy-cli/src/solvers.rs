//! The backends of this build, and the choice among them and the sparse engine.

use crate::arguments::{BackendChoice, EngineChoice, EngineOptions};
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use redundancy_core::{Options, Policy, Solver, System, available_memory, dense_memory};
use redundancy_faer::Faer;
use redundancy_harness::Harness;
use redundancy_nalgebra::Nalgebra;
use redundancy_sparse::Sparse;

/// Rough speeds from docs/benchmarks.md. Only their ratios matter.
const FLOPS: f64 = 6e10;
const NUMBERS_PER_SECOND: f64 = 2e9;
/// Below this many seconds, asking the sparse engine for its estimate would cost more than it saves.
const NEGLIGIBLE: f64 = 0.01;

/// From here on the deferred edits take longer than the recomputation.
const MANY_EDITS: usize = 100;

pub fn harness() -> Harness {
    let harness =
        Harness::new().backend("faer", Faer::with_threads).stock("faer", redundancy_faer::stock);
    #[cfg(feature = "openblas")]
    let harness = harness
        .backend("ndarray", redundancy_ndarray::Ndarray::with_threads)
        .stock("ndarray", redundancy_ndarray::stock);
    harness
        .backend("nalgebra", Nalgebra::with_threads)
        .stock("nalgebra", redundancy_nalgebra::stock)
}

/// The command recomputes once and defers its edits. In docs/backends.md, ndarray is among the
/// leaders in both, faer in the first and nalgebra in the second.
fn fastest(edits: usize) -> BackendChoice {
    #[cfg(feature = "openblas")]
    if redundancy_core::DenseBackend::info(&redundancy_ndarray::Ndarray::with_threads(1))
        .caveats
        .is_empty()
    {
        return BackendChoice::Ndarray;
    }
    if edits < MANY_EDITS { BackendChoice::Faer } else { BackendChoice::Nalgebra }
}

fn dense(choice: BackendChoice, threads: usize, edits: usize) -> Result<Solver> {
    match choice {
        BackendChoice::Auto => dense(fastest(edits), threads, edits),
        BackendChoice::Faer => Ok(Faer::with_threads(threads).into()),
        BackendChoice::Nalgebra => Ok(Nalgebra::with_threads(threads).into()),
        #[cfg(feature = "openblas")]
        BackendChoice::Ndarray => Ok(redundancy_ndarray::Ndarray::with_threads(threads).into()),
        #[cfg(not(feature = "openblas"))]
        BackendChoice::Ndarray => Err(Failure::Input(
            "this build has no ndarray backend: install OpenBLAS and build with --features openblas".into(),
        )),
    }
}

/// Checks the options now, and returns what picks the solver once the system is known.
pub fn chooser(
    options: &EngineOptions,
    edits: usize,
    whole_matrix: bool,
) -> Result<impl FnOnce(&System) -> redundancy_core::Result<Solver>> {
    let threads = options.threads.map_or(0, usize::from);
    let engine = match (options.engine, options.backend) {
        (engine, BackendChoice::Auto) | (engine @ EngineChoice::Sparse, BackendChoice::Faer) => {
            engine
        }
        (EngineChoice::Sparse, _) => {
            return Err(Failure::Input(
                "the sparse engine runs on faer alone: leave out --backend".into(),
            ));
        }
        _ => EngineChoice::Dense,
    };
    let dense = dense(options.backend, threads, edits)?;
    Ok(move |system: &System| {
        let sparse = || Sparse::with_threads(threads);
        let columns = if whole_matrix { system.modes() } else { 0 };
        let use_dense = engine == EngineChoice::Dense
            || (engine == EngineChoice::Auto
                && dense_is_faster(system, &sparse(), edits, columns)?);
        Ok(if use_dense { dense } else { sparse().into() })
    })
}

pub fn settings(options: &EngineOptions, progress: &Progress) -> Options {
    let (settings, line) = (Options::default().policy(Policy::Deferred), progress.clone());
    settings
        .allow_mechanisms(options.allow_mechanisms)
        .progress(move |phase, share| line.show(phase, share))
}

fn dense_is_faster(
    system: &System,
    sparse: &Sparse,
    edits: usize,
    columns: usize,
) -> redundancy_core::Result<bool> {
    let (n, q, edits) = (system.dofs() as f64, system.modes() as f64, edits as f64);
    let entries = n * n + q * q;
    let dense = 4.5 * entries / NUMBERS_PER_SECOND + edits * entries / FLOPS;
    if dense < NEGLIGIBLE {
        return Ok(true);
    }
    if dense_memory(system.dofs(), system.modes()) > available_memory() {
        return Ok(false);
    }
    let estimate = sparse.estimate(system)?;
    let factor = estimate.factor.0 as f64 / 8.0;
    let solves =
        (0.7 * edits + columns as f64 / 8.0) * factor + (edits + columns as f64) * 50.0 * q;
    let sparse = 2.0 * estimate.operations / FLOPS + (5e3 * n + solves) / NUMBERS_PER_SECOND;
    Ok(dense + n * factor / FLOPS < sparse)
}
