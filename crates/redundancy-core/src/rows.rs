//! The sparse rows of A with their stiffnesses, in slots that keep their number.

use crate::simd::vectorised;
use crate::{Options, Result, Threads};

/// One row of A. A free slot has no entries and weight 0.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// Ascending.
    pub columns: &'a [u32],
    /// None of them zero.
    pub values: &'a [f64],
    /// The entry of C.
    pub stiffness: f64,
    /// Its square root, so that B = C^½ A.
    pub weight: f64,
    /// Whether it belongs to the element of the row before it.
    pub continues: bool,
}

impl<'a> Row<'a> {
    /// The columns with their entries of A.
    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + Clone + use<'a> {
        self.columns.iter().zip(self.values).map(|(&column, &value)| (column as usize, value))
    }

    /// The columns with their entries of B.
    #[inline]
    pub fn weighted(&self) -> impl Iterator<Item = (usize, f64)> + Clone + use<'a> {
        let weight = self.weight;
        self.entries().map(move |(column, value)| (column, weight * value))
    }

    /// The row of A times a vector.
    #[inline]
    pub fn dot(&self, vector: &[f64]) -> f64 {
        self.entries().map(|(column, value)| value * vector[column]).sum()
    }

    /// `target += factor * row`.
    #[inline]
    pub fn add_to(&self, target: &mut [f64], factor: f64) {
        self.entries().for_each(|(column, value)| target[column] += factor * value);
    }

    pub(crate) fn norm_squared(&self) -> f64 {
        self.values.iter().map(|value| value * value).sum()
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    first: usize,
    len: u32,
    continues: bool,
    stiffness: f64,
    weight: f64,
}

/// A table of rows.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    slots: Vec<Slot>,
    columns: Vec<u32>,
    values: Vec<f64>,
    abandoned: usize,
}

impl Rows {
    /// The number of slots, free ones included.
    pub fn count(&self) -> usize {
        self.slots.len()
    }

    /// The number of entries.
    pub fn entries(&self) -> usize {
        self.values.len() - self.abandoned
    }

    /// Whether so many entries are set that dense products with A are faster than sparse ones.
    pub fn is_full(&self, columns: usize) -> bool {
        const NARROWEST: usize = 128;
        columns > NARROWEST && self.entries() > self.count() * columns / 8
    }

    pub(crate) fn has_negative_stiffness(&self) -> bool {
        self.slots.iter().any(|slot| slot.stiffness < 0.0)
    }

    /// The row in `slot`.
    #[inline]
    pub fn get(&self, slot: usize) -> Row<'_> {
        let Slot { first, len, continues, stiffness, weight } = self.slots[slot];
        let range = first..first + len as usize;
        let columns = &self.columns[range.clone()];
        let values = &self.values[range];
        Row { columns, values, stiffness, weight, continues }
    }

    /// Every slot's row.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.count()).map(|slot| self.get(slot))
    }

    pub(crate) fn weights(&self) -> impl Iterator<Item = f64> {
        self.slots.iter().map(|slot| slot.weight)
    }

    /// `stress = W A x` and `forces -= Aᵀ W stress` in one sweep, with these weights for W.
    /// This is most of the planning of an edit, so the usual lengths of a row are unrolled.
    pub(crate) fn respond(
        &self,
        threads: &Threads,
        weights: &[f64],
        x: &[f64],
        stress: &mut [f64],
        forces: &mut [f64],
    ) {
        // A second thread pays for its own vector of forces, and more would not.
        let work = 500 * self.entries();
        if !threads.pay_off(work) {
            return self.respond_from(0, weights, x, stress, forces);
        }
        let half = self.count() / 2;
        let mut more_forces = vec![0.0; x.len()];
        let (upper, lower) = stress.split_at_mut(half);
        let jobs = [(0, upper, &mut *forces), (half, lower, &mut more_forces[..])];
        threads.for_each(jobs, work, |(first, stress, forces)| {
            self.respond_from(first, &weights[first..], x, stress, forces);
        });
        add_scaled(forces, 1.0, &more_forces);
    }

    /// For as many slots from `first` on as `stress` has entries.
    fn respond_from(
        &self,
        first: usize,
        weights: &[f64],
        x: &[f64],
        stress: &mut [f64],
        forces: &mut [f64],
    ) {
        let forces = &mut forces[..x.len()];
        for ((slot, &weight), stress) in self.slots[first..].iter().zip(weights).zip(stress) {
            let range = slot.first..slot.first + slot.len as usize;
            let columns = &self.columns[range.clone()];
            let values = &self.values[range];
            *stress = match slot.len {
                2 => respond_unrolled::<2>(columns, values, weight, x, forces),
                4 => respond_unrolled::<4>(columns, values, weight, x, forces),
                6 => respond_unrolled::<6>(columns, values, weight, x, forces),
                _ => {
                    let row = Row { columns, values, stiffness: 0.0, weight, continues: false };
                    let stress = weight * row.dot(x);
                    row.add_to(forces, -weight * stress);
                    stress
                }
            };
        }
    }

    /// Appends a row, whose columns must ascend. A negative stiffness is for an
    /// [`Inverse`](crate::algebra::Inverse) alone, and takes the row's share away from K.
    pub fn push(
        &mut self,
        entries: impl IntoIterator<Item = (usize, f64)>,
        stiffness: f64,
        continues: bool,
    ) {
        let first = self.values.len();
        for (column, value) in entries {
            self.columns.push(column as u32);
            self.values.push(value);
        }
        let len = (self.values.len() - first) as u32;
        let weight = stiffness.abs().sqrt();
        self.slots.push(Slot { first, len, continues, stiffness, weight });
    }

    pub(crate) fn push_row(&mut self, row: Row<'_>) {
        self.push(row.entries(), row.stiffness, row.continues);
    }

    /// Puts `row` in a free slot, or in the one past the last.
    pub(crate) fn set(&mut self, slot: usize, row: Row<'_>) {
        self.push_row(row);
        if slot + 1 < self.count() {
            self.slots.swap_remove(slot);
        }
    }

    pub(crate) fn free(&mut self, slot: usize) {
        self.abandoned += std::mem::take(&mut self.slots[slot]).len as usize;
        if self.abandoned > self.entries() + 1024 {
            let mut packed = Self::default();
            self.iter().for_each(|row| packed.push_row(row));
            *self = packed;
        }
    }

    /// The same rows with the stiffnesses that make each row of B a unit vector.
    pub(crate) fn normalised(&self) -> Self {
        let mut rows = Self::default();
        for row in self.iter() {
            let stiffness = if row.values.is_empty() { 1.0 } else { row.norm_squared().recip() };
            rows.push(row.entries(), stiffness, row.continues);
        }
        rows
    }

    /// Lowers weights until no row is more than `gap` times as stiff as the next softer one.
    /// Returns whether that changed any.
    pub(crate) fn narrow_gaps(&mut self, gap: f64) -> bool {
        let sizes = self.iter().map(|row| row.weight * row.norm_squared().sqrt()).enumerate();
        let mut sizes: Vec<_> = sizes.filter(|&(_, size)| size > 0.0).collect();
        sizes.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut factor = 1.0;
        for pair in sizes.windows(2) {
            factor *= (gap.sqrt() * pair[0].1 / pair[1].1).min(1.0);
            self.slots[pair[1].0].weight *= factor;
        }
        factor < 1.0
    }

    /// Visits each row's share of the upper triangle of K, as row, column and value.
    /// Fails if the work is cancelled.
    pub fn for_each_coupling(
        &self,
        options: &Options,
        mut visit: impl FnMut(usize, usize, f64),
    ) -> Result<()> {
        for row in self.iter() {
            options.check_cancelled_before(row)?;
            for (count, (second, right)) in row.weighted().enumerate() {
                let right = right * row.stiffness.signum();
                for (first, left) in row.weighted().take(count + 1) {
                    visit(first, second, left * right);
                }
            }
        }
        Ok(())
    }

    /// diag K.
    pub(crate) fn stiffness_diagonal(&self, columns: usize) -> Vec<f64> {
        let mut diagonal = vec![0.0; columns];
        for (column, value) in self.iter().flat_map(|row| row.weighted()) {
            diagonal[column] += value * value;
        }
        diagonal
    }

    /// B x.
    pub fn deform(&self, displacement: &[f64]) -> Vec<f64> {
        self.iter().map(|row| row.weight * row.dot(displacement)).collect()
    }

    /// `forces += factor * Bᵀ stress`.
    pub fn add_forces(&self, forces: &mut [f64], factor: f64, stress: &[f64]) {
        for (row, value) in self.iter().zip(stress) {
            row.add_to(forces, factor * row.weight * value);
        }
    }
}

/// One row of [`Rows::respond`], with `LEN` entries. Returns its stress.
#[inline(always)]
fn respond_unrolled<const LEN: usize>(
    columns: &[u32],
    values: &[f64],
    weight: f64,
    x: &[f64],
    forces: &mut [f64],
) -> f64 {
    let columns: [usize; LEN] = std::array::from_fn(|at| columns[at] as usize);
    let values: [f64; LEN] = std::array::from_fn(|at| values[at]);
    let stress = weight * (0..LEN).map(|at| values[at] * x[columns[at]]).sum::<f64>();
    let force = weight * stress;
    (0..LEN).for_each(|at| forces[columns[at]] -= values[at] * force);
    stress
}

/// Σ term(left_i, right_i), over the shorter of the two.
#[inline(always)]
pub(crate) fn sum_of(left: &[f64], right: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    // Separate sums let the compiler vectorise.
    let len = left.len().min(right.len());
    let (left, left_rest) = left[..len].as_chunks::<8>();
    let (right, right_rest) = right[..len].as_chunks::<8>();
    let sums = vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; 8];
            for (left, right) in left.iter().zip(right) {
                (0..8).for_each(|lane| sums[lane] += term(left[lane], right[lane]));
            }
            sums
        },
    );
    let rest = left_rest.iter().zip(right_rest).map(|(&left, &right)| term(left, right));
    sums.iter().sum::<f64>() + rest.sum::<f64>()
}

/// The scalar product.
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    sum_of(left, right, |left, right| left * right)
}

/// The Euclidean length.
pub fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// `target += factor * source`, over the shorter of the two.
#[inline(always)]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// The position and value of the largest number.
pub fn largest(values: impl IntoIterator<Item = f64>) -> Option<(usize, f64)> {
    values.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
}
