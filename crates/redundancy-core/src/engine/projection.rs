//! P times vectors by solves with refinement, for where P is not stored or not accurate enough.

use super::state::State;
use crate::factor::Factor;
use crate::rows::{Rows, add_scaled, largest, norm};
use crate::{Mode, Threads};

const MOST_STEPS: usize = 30;

/// P = I - B K⁻¹ Bᵀ as an operator.
pub(super) struct Projector<'a> {
    pub rows: &'a Rows,
    pub factor: &'a dyn Factor,
    pub columns: usize,
    pub threads: &'a Threads,
}

impl Projector<'_> {
    /// `stress -= B x` for each pair. Returns the largest |B x|.
    fn relax(&self, stresses: &mut [Vec<f64>], displacements: &[Vec<f64>]) -> f64 {
        let mut sizes = vec![0.0; stresses.len()];
        let work = 100 * self.rows.entries() * stresses.len();
        let jobs = stresses.iter_mut().zip(displacements).zip(&mut sizes);
        self.threads.for_each(jobs, work, |((stress, displacement), size)| {
            let step = self.rows.deform(displacement);
            add_scaled(stress, -1.0, &step);
            *size = norm(&step);
        });
        largest(sizes).map_or(0.0, |found| if found.1.is_nan() { f64::INFINITY } else { found.1 })
    }

    /// Applies P once, and returns the size of that step.
    fn step(&self, stresses: &mut [Vec<f64>]) -> f64 {
        let forces_of = |stress: &Vec<f64>| {
            let mut forces = vec![0.0; self.columns];
            self.rows.add_forces(&mut forces, 1.0, stress);
            forces
        };
        let mut displacements: Vec<_> = stresses.iter().map(forces_of).collect();
        self.factor.solve(&mut displacements);
        self.relax(stresses, &displacements)
    }

    /// Applies P until a step is below `tolerance` or the steps stop shrinking.
    /// Returns the last step's size, which estimates the error.
    pub(crate) fn apply(&self, stresses: &mut [Vec<f64>], tolerance: f64) -> f64 {
        let mut previous = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let step = self.step(stresses);
            if step <= tolerance || step >= 0.7 * previous {
                return step;
            }
            previous = step;
        }
        previous
    }
}

impl State {
    pub(crate) fn projector(&self) -> Projector<'_> {
        let Self { rows, threads, .. } = self;
        Projector { rows, factor: &*self.factor, columns: self.flexibility.len(), threads }
    }

    /// Columns of P, to within `tolerance` if refinement gets there.
    pub(crate) fn solved_columns(&self, slots: &[usize], tolerance: f64) -> Vec<Vec<f64>> {
        let units: Vec<_> = slots.iter().map(|&slot| vec![(slot, 1.0)]).collect();
        self.projected(&units, tolerance)
    }

    /// The same for P times vectors with a few entries each.
    pub(crate) fn projected(&self, vectors: &[Vec<(usize, f64)>], tolerance: f64) -> Vec<Vec<f64>> {
        let mut loads = Rows::default();
        let mut columns = vec![vec![0.0; self.rows.count()]; vectors.len()];
        for (column, vector) in columns.iter_mut().zip(vectors) {
            let mut forces = Vec::new();
            for &(slot, share) in vector {
                column[slot] = share;
                forces.extend(self.rows.get(slot).weighted().map(|(at, b)| (at, share * b)));
            }
            loads.push(Mode::new(forces, 1.0).entries().iter().copied(), 1.0, false);
        }
        let displacements = self.factor.solve_rows(&Vec::from_iter(loads.iter()));
        self.projector().relax(&mut columns, &displacements);
        if self.solve_error() > tolerance {
            self.projector().apply(&mut columns, tolerance);
        }
        columns
    }

    /// The error to expect from a product with K⁻¹ as it is stored.
    pub(crate) fn solve_error(&self) -> f64 {
        let relative = self
            .column_of
            .iter()
            .map(|&at| self.flexibility_error[at] / self.flexibility[at].abs());
        relative.fold(self.rounding, f64::max)
    }
}
