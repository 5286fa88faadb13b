//! The timed edits, mirrored in a plain list of modes that the checks rely on.

use super::samples::{Samples, timed};
use super::verify::{self, Check};
use crate::op::Op;
use fastrand::Rng;
use redundancy_core::{DenseBackend, Engine, Method, Mode, Outcome, Result, System};

pub(super) struct Workbench {
    pub engine: Engine,
    modes: Vec<Mode>,
    rng: Rng,
}

impl Workbench {
    pub fn new(engine: Engine, system: &System) -> Self {
        Self { engine, modes: system.iter().collect(), rng: Rng::with_seed(1) }
    }

    pub fn check(&mut self) -> Result<Check> {
        verify::engine(&self.engine, &self.modes, &mut self.rng)
    }

    pub fn check_every_entry(&self, backend: &dyn DenseBackend) -> Result<Check> {
        verify::every_entry(&self.engine, &self.modes, backend)
    }

    /// Takes one sample: the mean over `count` edits, with diag R read after each and one flush.
    fn sample(
        &mut self,
        samples: &mut Samples,
        op: Op,
        count: usize,
        mut edit: impl FnMut(&mut Engine, usize) -> Result<Outcome>,
    ) -> Result<f64> {
        let (outcome, seconds) = timed(|| {
            for index in 0..count {
                if edit(&mut self.engine, index)?.method == Method::Recompute {
                    samples.note_recomputation(op);
                }
                std::hint::black_box(self.engine.diagonal());
            }
            self.engine.flush();
            Ok(())
        });
        outcome.map(|()| seconds / count as f64)
    }

    /// Adds `count` bars beside random ones, exchanges each for a bar between other nodes, and
    /// removes the bars that those now double. That leaves the same structure and suits any.
    pub fn cycle(
        &mut self,
        samples: &mut Samples,
        [add, remove, exchange]: [Op; 3],
        count: usize,
    ) -> Result<()> {
        let size = self.modes.len();
        let first: Vec<_> =
            (0..count).map(|_| self.modes[self.rng.usize(..size)].clone()).collect();
        let mut doubled = self.rng.choose_multiple(0..size, count);
        doubled.sort_unstable_by(|a, b| b.cmp(a));
        let second: Vec<_> =
            doubled.iter().cycle().take(count).map(|&at| self.modes[at].clone()).collect();
        // A structure with too few modes loses the surplus copies instead.
        let removed: Vec<_> = (size + doubled.len()..size + count).rev().chain(doubled).collect();

        let seconds = self.sample(samples, add, count, |engine, at| engine.add(&first[at..=at]))?;
        self.modes.extend(first);
        samples.add(add, seconds, self.check()?);

        let seconds = self.sample(samples, exchange, count, |engine, at| {
            engine.exchange(&[size + at], &second[at..=at])
        })?;
        self.modes.splice(size.., second);
        samples.add(exchange, seconds, self.check()?);

        let seconds =
            self.sample(samples, remove, count, |engine, at| engine.remove(&removed[at..=at]))?;
        removed.iter().for_each(|&at| drop(self.modes.remove(at)));
        samples.add(remove, seconds, self.check()?);
        Ok(())
    }

    /// Adds six modes that all couple the same degrees of freedom, as a beam's do, and takes them out.
    pub fn beam(&mut self, samples: &mut Samples) -> Result<()> {
        let size = self.modes.len();
        let sources: Vec<_> = (0..6).map(|_| self.modes[self.rng.usize(..size)].clone()).collect();
        let mut mixture = || {
            let weighted = sources.iter().flat_map(|mode| {
                let factor = (self.rng.f64() - 0.5) * mode.stiffness().sqrt();
                mode.entries().iter().map(move |&(dof, value)| (dof, factor * value))
            });
            Mode::new(weighted.collect::<Vec<_>>(), 1.0)
        };
        let beam = [(); 6].map(|()| mixture());
        let seconds = self.sample(samples, Op::AddBeam, 1, |engine, _| engine.add(&beam))?;
        self.modes.extend(beam);
        samples.add(Op::AddBeam, seconds, self.check()?);
        self.modes.truncate(size);
        self.engine.remove(&Vec::from_iter(size..size + 6)).map(drop)
    }

    /// Removes a random redundant mode and puts it back, `count` times. A sample is a hundred cycles.
    pub fn remove_and_add(&mut self, samples: &mut Samples, count: usize) -> Result<()> {
        let spare = self.modes[0].clone();
        self.engine.add(std::slice::from_ref(&spare))?;
        self.modes.push(spare);
        let diagonal = self.engine.diagonal();
        let redundant: Vec<_> = (0..diagonal.len()).filter(|&at| diagonal[at] > 0.1).collect();
        for _ in 0..count / 100 {
            let picks = (0..100).map(|_| redundant[self.rng.usize(..redundant.len())]);
            let picks: Vec<_> = picks.map(|at| (at, [self.modes[at].clone()])).collect();
            let seconds = self.sample(samples, Op::Cycles, 100, |engine, index| {
                let (at, mode) = &picks[index];
                engine.remove(&[*at]).and_then(|_| engine.insert(*at, mode))
            })?;
            samples.add(Op::Cycles, seconds, self.check()?);
        }
        self.modes.pop();
        self.engine.remove(&[self.modes.len()]).map(drop)
    }
}
