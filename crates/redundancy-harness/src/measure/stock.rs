//! The turns of a library's own high-level calls.

use super::clock::timed;
use super::verify;
use crate::op::Op;
use crate::protocol::Sample;
use crate::stock::Stock;
use fastrand::Rng;
use redundancy_core::{Error, Matrix, Mode, Result, System};

pub(super) struct StockTurns {
    stock: Box<dyn Stock>,
    has_matrices: bool,
    dofs: usize,
    modes: Vec<Mode>,
    rng: Rng,
}

impl StockTurns {
    pub fn new(stock: Box<dyn Stock>, system: &System) -> Self {
        Self {
            stock,
            has_matrices: false,
            dofs: system.dofs(),
            modes: system.iter().collect(),
            rng: Rng::with_seed(1),
        }
    }

    pub fn has_matrices(&self) -> bool {
        self.has_matrices
    }

    fn sample(&mut self, op: Op, seconds: f64) -> Sample {
        let respond = |loads: &[f64], imposed: &[f64]| self.stock.respond(loads, imposed);
        Sample::new(op, seconds, verify::responses(self.dofs, &self.modes, &mut self.rng, respond))
    }

    pub fn recompute(&mut self) -> Result<Sample> {
        let mut a = Matrix::zeros(self.modes.len(), self.dofs)?;
        for (index, mode) in self.modes.iter().enumerate() {
            for &(dof, value) in mode.entries().iter() {
                a[(index, dof)] = value;
            }
        }
        let c: Vec<_> = self.modes.iter().map(Mode::stiffness).collect();
        let (outcome, seconds) = timed(|| self.stock.recompute(&a, &c));
        outcome.map_err(|failure| Error::Shape(failure.to_string()))?;
        self.has_matrices = true;
        Ok(self.sample(Op::RecomputePaper, seconds))
    }

    /// The engines' cycle, with the exchange as an add and a remove.
    pub fn cycle(&mut self) -> Vec<Sample> {
        let size = self.modes.len();
        let [first, second] = [(); 2].map(|()| self.rng.usize(..size));
        let seconds = self.double(first);
        let add = self.sample(Op::Add, seconds);
        let seconds = self.double(second) + self.remove(size);
        let exchange = self.sample(Op::Exchange, seconds);
        let seconds = self.remove(second);
        vec![add, exchange, self.sample(Op::Remove, seconds)]
    }

    fn double(&mut self, at: usize) -> f64 {
        let mode = self.modes[at].clone();
        let mut row = vec![0.0; self.dofs];
        for &(dof, value) in mode.entries().iter() {
            row[dof] = value;
        }
        let ((), seconds) = timed(|| self.stock.add(&row, mode.stiffness()));
        self.modes.push(mode);
        seconds
    }

    fn remove(&mut self, at: usize) -> f64 {
        self.modes.remove(at);
        timed(|| self.stock.remove(at)).1
    }
}
