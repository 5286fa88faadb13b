//! The turns of a method that owns its storage: a stock row, or somebody else's algorithm.

use super::edits::Workbench;
use super::floor;
use super::median;
use super::turns::steadily;
use crate::algorithm::{Algorithm, Fault, engine_error};
use crate::candidate::{Candidate, Kind};
use crate::op::{Op, Stage};
use crate::protocol::Sample;
use redundancy_core::{Method, Mode, Result, System};

pub(super) struct MethodTurns<'a> {
    candidate: &'a Candidate,
    system: &'a System,
    bench: Workbench<dyn Algorithm>,
    has_matrices: bool,
}

fn offers_every_edit(candidate: &Candidate) -> bool {
    Op::UPDATES.iter().all(|&op| candidate.offers(op))
}

impl<'a> MethodTurns<'a> {
    pub(crate) fn new(
        candidate: &'a Candidate,
        mut method: Box<dyn Algorithm>,
        system: &'a System,
    ) -> Self {
        let offers = candidate.declaration.offers.clone();
        if !offers_every_edit(candidate) && offers.iter().any(|op| Op::UPDATES.contains(op)) {
            method = Box::new(Completed { method, offers, dofs: 0, modes: Vec::new() });
        }
        let mut bench = Workbench::of(method, system);
        if candidate.kind == Kind::Stock {
            // Closing the gap in a full matrix takes longer the earlier it is. The middle gives the mean.
            bench.removable = system.modes() * 9 / 20..system.modes() * 11 / 20 + 1;
        }
        Self { candidate, system, bench, has_matrices: false }
    }

    pub(crate) fn take(&mut self, stage: Stage, first: bool) -> Result<Vec<Sample>> {
        match stage {
            Stage::Paper => Ok(vec![self.paper()?]),
            Stage::Recompute => steadily(20 * floor::numbers(self.system), || {
                Ok(vec![self.bench.recompute(Op::Recompute, self.system)?])
            }),
            _ => self.edits(first),
        }
    }

    /// One stall would distort a short recomputation, so that is the median of three after a warm-up.
    fn paper(&mut self) -> Result<Sample> {
        const SHORT: f64 = 0.4;
        let mut once = || self.bench.recompute(Op::RecomputePaper, self.system);
        let first = once()?;
        if first.seconds > SHORT {
            return Ok(first);
        }
        let runs = [once()?, once()?, once()?];
        let error = runs.iter().map(|run| run.error).fold(first.error, f64::max);
        Ok(Sample::new(first.op, median(&runs.map(|run| run.seconds)), error))
    }

    fn edits(&mut self, first: bool) -> Result<Vec<Sample>> {
        // A recomputation in place of an edit would wipe out the error of the edit before it.
        self.bench.checks_each = first || !offers_every_edit(self.candidate);
        if !std::mem::replace(&mut self.has_matrices, true) {
            self.bench.engine.start(self.system).map_err(engine_error)?;
            // Only the first edit pays for the room that it needs.
            self.bench.cycle(Op::UPDATES, 1)?;
        }
        let cycle = || Ok(self.bench.cycle(Op::UPDATES, 1)?.into());
        let mut samples = steadily(floor::numbers(self.system), cycle)?;
        let error = self.bench.error()?;
        for sample in samples.iter_mut() {
            sample.error = sample.error.max(error).min(f64::MAX);
        }
        Ok(samples)
    }
}

/// Takes a method through the whole cycle, by recomputing in place of the edits that it lacks.
struct Completed {
    method: Box<dyn Algorithm>,
    offers: Vec<Op>,
    dofs: usize,
    modes: Vec<Mode>,
}

impl Completed {
    fn edit(
        &mut self,
        op: Op,
        edit: impl FnOnce(&mut dyn Algorithm) -> Result<Method, Fault>,
    ) -> Result<Method, Fault> {
        if self.offers.contains(&op) {
            return edit(&mut *self.method);
        }
        self.method.recompute(&System::from_modes(self.dofs, &self.modes)?)?;
        Ok(Method::Recompute)
    }
}

impl Algorithm for Completed {
    fn recompute(&mut self, system: &System) -> Result<(), Fault> {
        self.dofs = system.dofs();
        self.modes = system.iter().collect();
        self.method.recompute(system)
    }

    fn start(&mut self, system: &System) -> Result<(), Fault> {
        self.dofs = system.dofs();
        self.modes = system.iter().collect();
        self.method.start(system)
    }

    fn add(&mut self, mode: &Mode) -> Result<Method, Fault> {
        self.modes.push(mode.clone());
        self.edit(Op::Add, |method| method.add(mode))
    }

    fn remove(&mut self, at: usize) -> Result<Method, Fault> {
        self.modes.remove(at);
        self.edit(Op::Remove, |method| method.remove(at))
    }

    fn exchange(&mut self, at: usize, mode: &Mode) -> Result<Method, Fault> {
        self.modes[at] = mode.clone();
        self.edit(Op::Exchange, |method| method.exchange(at, mode))
    }

    fn times_redundancy(&self, pre_deformations: &[f64]) -> Result<Vec<f64>, Fault> {
        self.method.times_redundancy(pre_deformations)
    }

    fn times_flexibility(&self, loads: &[f64]) -> Result<Option<Vec<f64>>, Fault> {
        self.method.times_flexibility(loads)
    }
}
