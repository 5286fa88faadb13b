//! K⁻¹ on each member's own degrees of freedom. Redundancies and their gradients need no more of it.

use redundancy_core::algebra::{Inverse, Problem, Rows, dot};
use redundancy_core::{Error, Options, Result, Solver};
use redundancy_model::Skeleton;
use std::cell::Cell;
use std::ops::Range;

/// Factorises, and counts how often.
pub(crate) struct Inverter {
    pub solver: Solver,
    pub options: Options,
    pub count: Cell<usize>,
}

/// A and C of one geometry.
pub(crate) struct MemberRows {
    pub rows: Rows,
    /// Each member's rows, which share their columns.
    pub modes: Vec<Range<usize>>,
    points: Vec<[f64; 3]>,
    /// Where each member's block starts, and where the last one ends.
    starts: Vec<usize>,
}

/// A square block for each member, one after the other.
pub(crate) struct Blocks {
    values: Vec<f64>,
    /// The relative error of K⁻¹.
    pub rounding: f64,
}

impl MemberRows {
    pub(crate) fn new(skeleton: &Skeleton, may_turn: bool) -> Self {
        let mut assembly = Self {
            rows: skeleton.rows(may_turn),
            modes: skeleton.modes(),
            points: skeleton.dof_points(),
            starts: vec![0],
        };
        for member in 0..assembly.modes.len() {
            assembly.starts.push(assembly.starts[member] + assembly.columns(member).len().pow(2));
        }
        assembly
    }

    pub(crate) fn dofs(&self) -> usize {
        self.points.len()
    }

    pub(crate) fn columns(&self, member: usize) -> &[u32] {
        self.modes[member].clone().next().map_or(&[], |mode| self.rows.get(mode).columns)
    }

    /// With each member's stiffness times its factor.
    pub(crate) fn inverse(&self, inverter: &Inverter, factors: &[f64]) -> Result<Inverse> {
        let mut rows = Rows::default();
        for (modes, factor) in self.modes.iter().zip(factors) {
            for row in modes.clone().map(|mode| self.rows.get(mode)) {
                rows.push(row.entries(), factor * row.stiffness, row.continues);
            }
        }
        inverter.count.set(inverter.count.get() + 1);
        let springs = vec![0.0; self.dofs()];
        let options = &inverter.options;
        let problem =
            Problem { rows: &rows, stabilisers: &springs, positions: &self.points, options };
        Inverse::in_doubles(problem, &inverter.solver)
    }

    /// The blocks of that.
    pub(crate) fn invert(&self, inverter: &Inverter, factors: &[f64]) -> Result<Blocks> {
        let inverse = self.inverse(inverter, factors)?;
        let mut values = vec![0.0; self.starts[self.modes.len()]];
        for (member, &start) in self.starts[..self.modes.len()].iter().enumerate() {
            let columns = self.columns(member);
            for (i, j) in (0..columns.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let dof = columns[i] as usize;
                let entry = inverse
                    .entry(dof, columns[j] as usize)
                    .ok_or(Error::Shape(format!("K⁻¹ lacks row {dof}")))?;
                values[start + i * columns.len() + j] = entry;
                values[start + j * columns.len() + i] = entry;
            }
        }
        Ok(Blocks { values, rounding: inverse.rounding })
    }

    /// w_e K⁻¹ - K⁻¹ (BᵀWB) K⁻¹ for each member e, from K⁻¹ itself and the weights w.
    ///
    /// The second term is the rate at which K⁻¹ changes as each stiffness grows by its weight. Whole, it
    /// would take n solves. A central difference gives its blocks from two factorisations, to about
    /// two thirds of the digits of K⁻¹.
    pub(crate) fn weighted_rate(
        &self,
        inverter: &Inverter,
        factors: &[f64],
        blocks: &Blocks,
        weights: &[f64],
    ) -> Result<Blocks> {
        let largest =
            weights.iter().fold(f64::MIN_POSITIVE, |largest, weight| weight.abs().max(largest));
        let step = blocks.rounding.cbrt().clamp(1e-5, 1e-2) / largest;
        let shifted = |step: f64| {
            factors
                .iter()
                .zip(weights)
                .map(|(factor, weight)| factor * (1.0 + step * weight))
                .collect::<Vec<_>>()
        };
        let mut rate = self.invert(inverter, &shifted(step))?;
        let behind = self.invert(inverter, &shifted(-step))?;
        for (range, weight) in self.starts.windows(2).zip(weights) {
            for at in range[0]..range[1] {
                rate.values[at] = weight * blocks.values[at]
                    + (rate.values[at] - behind.values[at]) / (2.0 * step);
            }
        }
        Ok(rate)
    }

    /// One entry of a member's block times one of its rows of B, with the entry's place among its columns.
    pub(crate) fn times_row(
        &self,
        blocks: &Blocks,
        member: usize,
        mode: usize,
        place: usize,
    ) -> f64 {
        let row = self.rows.get(mode);
        row.weight
            * dot(&blocks.values[self.starts[member] + place * row.values.len()..], row.values)
    }

    /// The trace of each member's stiffness matrix, times its factor, times its block.
    pub(crate) fn traces(&self, blocks: &Blocks, factors: &[f64]) -> Vec<f64> {
        let of_member = |(member, modes): (usize, &Range<usize>)| {
            let of_mode = |mode| {
                let entries = self.rows.get(mode).weighted().enumerate();
                entries
                    .map(|(place, (_, value))| value * self.times_row(blocks, member, mode, place))
                    .sum::<f64>()
            };
            factors[member] * modes.clone().map(of_mode).sum::<f64>()
        };
        self.modes.iter().enumerate().map(of_member).collect()
    }

    pub(crate) fn redundancies(&self, blocks: &Blocks, factors: &[f64]) -> Vec<f64> {
        self.modes
            .iter()
            .zip(self.traces(blocks, factors))
            .map(|(modes, trace)| modes.len() as f64 - trace)
            .collect()
    }
}

/// Nothing for a trial that doubles cannot factorise.
pub(crate) fn if_solvable<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::IllConditioned { .. }) => Ok(None),
        other => other.map(Some),
    }
}

/// The factorisations that a search may take: some seconds' worth for a small model, and for a large
/// one enough to converge. Counting them instead of seconds keeps the result the same on every run.
pub(crate) fn budget(modes: usize) -> usize {
    (4_000_000 / modes.max(1)).clamp(900, 20_000)
}
