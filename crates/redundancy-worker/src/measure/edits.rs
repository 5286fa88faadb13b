//! The timed edits, mirrored in a plain list of modes that the checks rely on.

use super::clock::timed;
use super::verify;
use crate::algorithm::{Algorithm, Fault, engine_error};
use crate::op::Op;
use crate::protocol::Sample;
use fastrand::Rng;
use redundancy_core::internal::force;
use redundancy_core::{DenseBackend, Engine, Method, Mode, Outcome, Result, System};
use std::ops::Range;

/// What our engines have beyond any [`Algorithm`]: updates that wait, and more answers to check.
pub(super) trait Measured: Algorithm {
    fn finish(&mut self) {}

    fn error(&self, dofs: usize, modes: &[Mode], rng: &mut Rng) -> Result<f64>;
}

impl Measured for Engine {
    fn finish(&mut self) {
        self.flush();
    }

    fn error(&self, _: usize, modes: &[Mode], rng: &mut Rng) -> Result<f64> {
        verify::engine(self, modes, rng)
    }
}

impl Measured for dyn Algorithm {
    fn error(&self, dofs: usize, modes: &[Mode], rng: &mut Rng) -> Result<f64> {
        verify::answers(self, dofs, modes, rng)
    }
}

/// An engine or another method, beside the harness's own list of its modes.
pub(super) struct Workbench<A: ?Sized = Engine> {
    pub engine: Box<A>,
    /// Whether each timed edit is checked at once. If not, the caller checks their sum.
    pub checks_each: bool,
    /// The modes that a cycle may remove.
    pub removable: Range<usize>,
    dofs: usize,
    modes: Vec<Mode>,
    rng: Rng,
}

impl<A: Measured + ?Sized> Workbench<A> {
    pub(crate) fn of(engine: Box<A>, system: &System) -> Self {
        let modes = system.iter().collect();
        Self {
            engine,
            checks_each: true,
            removable: 0..system.modes(),
            dofs: system.dofs(),
            modes,
            rng: Rng::with_seed(1),
        }
    }

    pub(crate) fn error(&mut self) -> Result<f64> {
        self.engine.error(self.dofs, &self.modes, &mut self.rng)
    }

    /// Starts afresh from `system`.
    pub(crate) fn recompute(&mut self, op: Op, system: &System) -> Result<Sample> {
        let (outcome, seconds) = timed(|| self.engine.recompute(system));
        outcome.map_err(engine_error)?;
        self.modes = system.iter().collect();
        Ok(Sample::new(op, seconds, self.error()?))
    }

    fn random_mode(&mut self) -> Mode {
        self.modes[self.rng.usize(..self.modes.len())].clone()
    }

    /// The mean over `count` edits, with one flush. `mirror` does the
    /// same to the list.
    fn sample(
        &mut self,
        op: Op,
        count: usize,
        mut edit: impl FnMut(&mut A, usize) -> Result<Method, Fault>,
        mirror: impl FnOnce(&mut Vec<Mode>),
    ) -> Result<Sample> {
        let (recomputed, seconds) = timed(|| -> Result<usize> {
            let mut recomputed = 0;
            for index in 0..count {
                recomputed += usize::from(
                    edit(&mut self.engine, index).map_err(engine_error)? == Method::Recompute,
                );
            }
            self.engine.finish();
            Ok(recomputed)
        });
        let recomputed = recomputed?;
        mirror(&mut self.modes);
        let error = if self.checks_each { self.error()? } else { 0.0 };
        Ok(Sample { recomputed, ..Sample::new(op, seconds / count as f64, error) })
    }

    /// Adds `count` bars beside random ones, exchanges each for a bar between other nodes, and
    /// removes the bars that those now double. That leaves the same structure and suits any.
    pub(crate) fn cycle(
        &mut self,
        [add, remove, exchange]: [Op; 3],
        count: usize,
    ) -> Result<[Sample; 3]> {
        let size = self.modes.len();
        let first: Vec<_> = (0..count).map(|_| self.random_mode()).collect();
        let mut doubled = self.rng.choose_multiple(self.removable.clone(), count);
        doubled.sort_unstable_by(|a, b| b.cmp(a));
        let second: Vec<_> =
            doubled.iter().cycle().take(count).map(|&at| self.modes[at].clone()).collect();
        // A structure with too few modes loses the surplus copies instead.
        let removed: Vec<_> = (size + doubled.len()..size + count).rev().chain(doubled).collect();
        Ok([
            self.sample(
                add,
                count,
                |engine, at| engine.add(&first[at]),
                |modes| modes.extend_from_slice(&first),
            )?,
            self.sample(
                exchange,
                count,
                |engine, at| engine.exchange(size + at, &second[at]),
                |modes| modes[size..].clone_from_slice(&second),
            )?,
            self.sample(
                remove,
                count,
                |engine, at| engine.remove(removed[at]),
                |modes| removed.iter().for_each(|&at| drop(modes.remove(at))),
            )?,
        ])
    }
}

/// Reads diag R after an edit that only our engines have, as they do after any other.
fn read_after(outcome: Result<Outcome>, engine: &Engine) -> Result<Method, Fault> {
    std::hint::black_box(engine.diagonal());
    Ok(outcome?.method)
}

impl Workbench {
    pub(crate) fn new(engine: Engine, system: &System) -> Self {
        Self::of(Box::new(engine), system)
    }

    pub(crate) fn error_of_every_entry(&self, backend: &dyn DenseBackend) -> Result<f64> {
        verify::every_entry(&self.engine, &self.modes, backend)
    }

    /// Adds a bar and takes it out, untimed. Only the first edit pays for the room that it needs.
    pub(crate) fn grow(&mut self) -> Result<()> {
        self.engine.add(&self.modes[..1])?;
        self.engine.remove(&[self.modes.len()])?;
        self.engine.flush();
        Ok(())
    }

    /// Adds six modes that all couple the same degrees of freedom, as a beam's do, and takes them out.
    pub(crate) fn beam(&mut self) -> Result<Sample> {
        let size = self.modes.len();
        let sources = [(); 6].map(|()| self.random_mode());
        let mut mixture = || {
            let weighted = sources.iter().flat_map(|mode| {
                let factor = (self.rng.f64() - 0.5) * mode.stiffness().sqrt();
                mode.entries().iter().map(move |&(dof, value)| (dof, factor * value))
            });
            Mode::new(weighted.collect::<Vec<_>>(), 1.0)
        };
        let beam = [(); 6].map(|()| mixture());
        let mirror = |modes: &mut Vec<Mode>| modes.extend_from_slice(&beam);
        let sample =
            self.sample(Op::AddBeam, 1, |engine, _| read_after(engine.add(&beam), engine), mirror)?;
        self.modes.truncate(size);
        self.engine.remove(&Vec::from_iter(size..size + 6))?;
        Ok(sample)
    }

    /// Adds `rank` bars beside random ones in one edit, and then starts afresh without them.
    pub(crate) fn group(&mut self, op: Op, rank: usize, method: Option<Method>) -> Result<Sample> {
        let size = self.modes.len();
        let bars: Vec<_> = (0..rank).map(|_| self.random_mode()).collect();
        force(&mut self.engine, method);
        let mirror = |modes: &mut Vec<Mode>| modes.extend_from_slice(&bars);
        let sample =
            self.sample(op, 1, |engine, _| read_after(engine.add(&bars), engine), mirror)?;
        self.modes.truncate(size);
        force(&mut self.engine, Some(Method::Recompute));
        self.engine.remove(&Vec::from_iter(size..size + rank))?;
        Ok(sample)
    }

    /// Removes a random redundant mode and puts it back, `count` times.
    pub(crate) fn remove_and_add(&mut self, count: usize) -> Result<Sample> {
        let spare = self.modes[0].clone();
        self.engine.add(std::slice::from_ref(&spare))?;
        self.modes.push(spare);
        let diagonal = self.engine.diagonal();
        let redundant = (0..diagonal.len()).filter(|&at| diagonal[at] > 0.1);
        let picks: Vec<_> = redundant.map(|at| (at, [self.modes[at].clone()])).collect();
        let mut rng = self.rng.fork();
        let cycle = |engine: &mut Engine, _| {
            let (at, mode) = &picks[rng.usize(..picks.len())];
            read_after(engine.remove(&[*at]).and_then(|_| engine.insert(*at, mode)), engine)
        };
        let sample = self.sample(Op::Cycles, count, cycle, |_| {})?;
        self.modes.pop();
        self.engine.remove(&[self.modes.len()])?;
        Ok(sample)
    }

    /// The mean of adds and removes from a fresh factor up to and including the next one.
    pub(crate) fn long_run(&mut self) -> Result<Sample> {
        const MOST_EDITS: usize = 20_000;
        let mut seconds = 0.0;
        let mut edits = 0;
        let size = self.modes.len();
        self.checks_each = false;
        while edits < MOST_EDITS {
            let at = self.rng.usize(..size);
            let copy = [self.modes[at].clone()];
            let op = Op::SparseLongRun;
            let extend = |modes: &mut Vec<_>| modes.extend_from_slice(&copy);
            let pair = [
                self.sample(op, 1, |engine, _| Algorithm::add(engine, &copy[0]), extend)?,
                self.sample(
                    op,
                    1,
                    |engine, _| Algorithm::remove(engine, at),
                    |modes| drop(modes.remove(at)),
                )?,
            ];
            seconds += pair[0].seconds + pair[1].seconds;
            edits += 2;
            if pair[0].recomputed + pair[1].recomputed > 0 {
                break;
            }
        }
        Ok(Sample::new(Op::SparseLongRun, seconds / edits as f64, self.error()?))
    }
}
