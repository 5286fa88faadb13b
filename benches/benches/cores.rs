//! How well an analysis uses its cores: the gain from a second thread, and
//! from a trace on one core, the serial share and the longest chain.

use redundancy_core::internal::Trace;
use redundancy_core::{Engine, Mode, Solver, System, Threads};
use redundancy_faer::Faer;
use redundancy_model::examples;
use redundancy_sparse::Sparse;
use std::error::Error;
use std::time::Instant;

const ROUNDS: usize = 9;
/// The threads that a trace splits the work for.
const MANY: usize = 16;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn timed<T>(task: impl FnOnce() -> redundancy_core::Result<T>) -> Result<f64> {
    let start = Instant::now();
    let kept = task()?;
    let seconds = start.elapsed().as_secs_f64();
    drop(kept);
    Ok(seconds)
}

/// Prints the median and the range of each figure.
fn measure<const N: usize>(
    names: [&str; N],
    mut round: impl FnMut() -> Result<[f64; N]>,
) -> Result<()> {
    let rounds = (0..ROUNDS).map(|_| round()).collect::<Result<Vec<_>>>()?;
    for (index, name) in names.into_iter().enumerate() {
        let mut figures: Vec<_> = rounds.iter().map(|round| round[index]).collect();
        figures.sort_by(f64::total_cmp);
        let [median, least, most] = [ROUNDS / 2, 0, ROUNDS - 1].map(|at| figures[at]);
        println!("  {name}: {median:.2} ({least:.2} to {most:.2})");
    }
    Ok(())
}

fn analysis(system: &System, solver: impl Into<Solver>) -> Result<f64> {
    let system = system.clone();
    timed(|| Engine::new(system, solver))
}

/// `task` gets what `prepare` has made. Neither that nor the end of its result is timed.
fn trace<In, Out>(
    prepare: impl Fn() -> In,
    mut task: impl FnMut(In) -> redundancy_core::Result<Out>,
) -> Result<()> {
    measure(["serial share, %", "longest chain, %", "projected gain from 16 cores"], || {
        let (input, mut outcome) = (prepare(), None);
        let trace = Trace::of(|| outcome = Some(task(input)));
        outcome.transpose()?;
        let percent = |seconds: f64| 100.0 * seconds / trace.work;
        Ok([percent(trace.serial), percent(trace.chain), trace.projected_gain(MANY)])
    })
}

fn sparse(system: &System) -> Result<()> {
    let [one, two] = [1, 2].map(Sparse::with_threads);
    measure(["on two threads, ms", "gain from the second thread"], || {
        let alone = analysis(system, one.clone())?;
        let seconds = analysis(system, two.clone())?;
        Ok([1e3 * seconds, alone / seconds])
    })?;
    let mut engine = Engine::new(system.clone(), two.clone())?;
    let mut dofs = (system.dofs() / 2..).step_by(7);
    let names =
        ["after a change of stiffness / a new analysis", "after a new coupling / a new analysis"];
    measure(names, || {
        engine.set_stiffness(0, 2.0 * engine.mode(0)?.stiffness())?;
        let same = timed(|| engine.recompute())? / analysis(&engine.system(), two.clone())?;
        let dof = dofs.next().unwrap_or_default();
        engine.add(&[Mode::new([(dof, 1.0), (dof + 6, -1.0)], 1.0)])?;
        Ok([same, timed(|| engine.recompute())? / analysis(&engine.system(), two.clone())?])
    })?;
    trace(|| system.clone(), |system| Engine::new(system, Sparse::with_threads(MANY)))
}

fn dense(system: System) -> Result<()> {
    let mut engine = Engine::new(system.clone(), Faer::with_threads(2))?;
    measure(["on two threads, ms"], || Ok([1e3 * timed(|| engine.recompute())?]))?;
    engine = Engine::new(system, Faer::with_threads(MANY))?;
    trace(|| (), |()| engine.recompute())
}

fn main() -> Result<()> {
    Threads::pretended(MANY).share();
    let only = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    for (engine, k) in [("sparse", 12), ("sparse", 20), ("sparse", 32), ("dense", 14)] {
        let name = format!("{engine} engine, k = {k}");
        if only.as_ref().is_none_or(|only| name.contains(only)) {
            println!("{name}");
            let system = examples::cube(k).system()?;
            if engine == "sparse" { sparse(&system) } else { dense(system) }?;
        }
    }
    Ok(())
}
