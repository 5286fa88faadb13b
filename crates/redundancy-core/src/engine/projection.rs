//! P times vectors by solves with refinement, for where P is not stored or not accurate enough.

use super::state::State;
use crate::rows::{add_scaled, dot, largest, norm};
use std::ops::Range;

const MOST_STEPS: usize = 30;

impl State {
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

    /// Applies P = I - B K⁻¹ Bᵀ once, and returns the size of that step.
    fn project_once(&self, stresses: &mut [Vec<f64>]) -> f64 {
        let forces_of = |stress: &Vec<f64>| {
            let mut forces = vec![0.0; self.flexibility.len()];
            self.rows.add_forces(&mut forces, 1.0, stress);
            forces
        };
        let mut displacements: Vec<_> = stresses.iter().map(forces_of).collect();
        self.factor.solve(&mut displacements);
        self.relax(stresses, &displacements)
    }

    /// Applies P until a step is below `tolerance` or the steps stop shrinking.
    /// Returns the last step's size, which estimates the error.
    pub fn project(&self, stresses: &mut [Vec<f64>], tolerance: f64) -> f64 {
        let mut previous = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let step = self.project_once(stresses);
            if step <= tolerance || step >= 0.7 * previous {
                return step;
            }
            previous = step;
        }
        previous
    }

    /// Columns of P, and an estimate of their error.
    pub fn solved_columns(&self, slots: &[usize], tolerance: f64) -> (Vec<Vec<f64>>, f64) {
        let rows: Vec<_> = slots.iter().map(|&slot| self.rows.get(slot)).collect();
        let mut columns = vec![vec![0.0; self.rows.count()]; slots.len()];
        columns.iter_mut().zip(slots).for_each(|(column, &slot)| column[slot] = 1.0);
        self.relax(&mut columns, &self.factor.solve_rows(&rows));
        let mut error = self.solve_error();
        if error > tolerance {
            error = self.project(&mut columns, tolerance);
        }
        (columns, error)
    }

    /// The error to expect from a product with K⁻¹ as it is stored.
    pub fn solve_error(&self) -> f64 {
        let relative = self
            .column_of
            .iter()
            .map(|&at| self.flexibility_error[at] / self.flexibility[at].abs());
        relative.fold(self.rounding, f64::max)
    }

    /// For each group of modes, how many mechanisms its removal would create.
    ///
    /// That is the nullity of the group's block of P. The block itself cannot tell 0 from the 1e-12
    /// of a nearly rigid link. Random states of self-stress can: they have the block's rank, hold
    /// the square roots of its eigenvalues, and refinement makes them accurate to rounding.
    pub fn mechanisms_without(&self, groups: &[Range<usize>]) -> Vec<usize> {
        let clear = |group: &Range<usize>| {
            let plain = 1e-6_f64.max(100.0 * self.fresh_error);
            group.len() < 2 && group.clone().all(|mode| self.diagonal[self.slot_of[mode]] > plain)
        };
        let Some(widest) = groups.iter().filter(|group| !clear(group)).map(Range::len).max() else {
            return vec![0; groups.len()];
        };
        let mut random = fastrand::Rng::with_seed(2022);
        let mut probe = || {
            let mut draw = |weight: f64| if weight > 0.0 { 2.0 * random.f64() - 1.0 } else { 0.0 };
            self.rows.iter().map(|row| draw(row.weight)).collect::<Vec<_>>()
        };
        let mut probes: Vec<_> = (0..widest + 2).map(|_| probe()).collect();
        let zero = (20.0 * self.project(&mut probes, 5e-12)).max(1e-10);

        let nullity = |group: &Range<usize>| {
            let sample =
                |mode: usize| probes.iter().map(|probe| probe[self.slot_of[mode]]).collect();
            nullity(group.clone().map(sample).collect(), zero)
        };
        groups.iter().map(|group| if clear(group) { 0 } else { nullity(group) }).collect()
    }
}

/// How many of the vectors depend on the others, by Gram-Schmidt with pivoting.
fn nullity(mut vectors: Vec<Vec<f64>>, zero: f64) -> usize {
    while let Some((index, length)) = largest(vectors.iter().map(|vector| norm(vector))) {
        if length <= zero {
            break;
        }
        let pivot = vectors.swap_remove(index);
        for vector in &mut vectors {
            let overlap = dot(vector, &pivot) / (length * length);
            add_scaled(vector, -overlap, &pivot);
        }
    }
    vectors.len()
}
