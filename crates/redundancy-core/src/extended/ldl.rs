//! K = L D Lᵀ column by column, its solves, and its inverse on the pattern of L.

use super::double_double::DoubleDouble;
use crate::factor::Problem;
use crate::ordering::{Lists, NONE, dissect, inverse_permutation, stiffness_graph};
use crate::simd::vectorised;
use crate::{Error, Options, Result};

const PHASE: &str = "computing in extended precision";
const COLUMNS_PER_REPORT: usize = 64;

/// Where L has entries.
#[derive(Default)]
pub(super) struct Pattern {
    /// The column at each place.
    order: Vec<usize>,
    place_of: Vec<usize>,
    /// For each place, the later ones in its column, ascending.
    below: Lists,
}

/// A symmetric matrix on a [`Pattern`], or D with L.
#[derive(Default)]
pub(super) struct Values {
    diagonal: Vec<DoubleDouble>,
    lower: Vec<DoubleDouble>,
}

impl Pattern {
    /// Nothing if the squared heights of the columns add up to more than `most_work`.
    pub(crate) fn new(
        problem: Problem<'_>,
        threads: &crate::Threads,
        most_work: f64,
    ) -> Option<Self> {
        let graph = stiffness_graph(problem.rows, problem.stabilisers.len(), threads);
        let order = dissect(&graph, problem.positions, threads).order;
        let place_of = inverse_permutation(&order);
        let mut below = Lists::default();
        let mut children = vec![Vec::new(); order.len()];
        let mut seen_by = vec![NONE; order.len()];
        let mut column = Vec::new();
        let mut work = 0.0;
        for (place, &dof) in order.iter().enumerate() {
            let own = graph.get(dof).iter().map(|&other| place_of[other]);
            let inherited = children[place].iter().flat_map(|&child| below.get(child)).copied();
            for row in own.chain(inherited) {
                if row > place && seen_by[row] != place {
                    seen_by[row] = place;
                    column.push(row);
                }
            }
            column.sort_unstable();
            if let Some(&parent) = column.first() {
                children[parent].push(place);
            }
            work += (column.len() as f64).powi(2);
            if work > most_work {
                return None;
            }
            below.push(column.drain(..));
        }
        Some(Self { order, place_of, below })
    }

    pub(crate) fn columns(&self) -> usize {
        self.order.len()
    }

    pub(crate) fn entries(&self) -> usize {
        self.below.items.len() + self.columns()
    }

    fn zeros(&self) -> Values {
        let zeros = |len| vec![DoubleDouble::default(); len];
        Values { diagonal: zeros(self.columns()), lower: zeros(self.below.items.len()) }
    }

    /// Where two different columns meet in `lower`.
    fn position(&self, first: usize, second: usize) -> Option<usize> {
        let first = self.place_of[first];
        let second = self.place_of[second];
        let col = first.min(second);
        let row = first.max(second);
        Some(self.below.starts[col] + self.below.get(col).binary_search(&row).ok()?)
    }

    pub(crate) fn get(&self, values: &Values, first: usize, second: usize) -> Option<DoubleDouble> {
        if first == second {
            return Some(values.diagonal[self.place_of[first]]);
        }
        Some(values.lower[self.position(first, second)?])
    }

    pub(crate) fn assemble(&self, problem: Problem<'_>) -> Values {
        let mut stiffness = self.zeros();
        for (&place, &stabiliser) in self.place_of.iter().zip(problem.stabilisers) {
            stiffness.diagonal[place] = stabiliser.into();
        }
        for row in problem.rows.iter() {
            for (count, (second, right)) in row.weighted().enumerate() {
                stiffness.diagonal[self.place_of[second]] += DoubleDouble::product(right, right);
                for (first, left) in row.weighted().take(count) {
                    let at = self.position(first, second).expect("K lies in the pattern");
                    stiffness.lower[at] += DoubleDouble::product(left, right);
                }
            }
        }
        stiffness
    }

    /// Turns K into D and L. Each column gathers the updates of the earlier ones that reach it.
    pub(crate) fn factorize(&self, mut matrix: Values, options: &Options) -> Result<Values> {
        let n = self.columns();
        let rows = &self.below.items;
        let sources = self.below.transposed(n);
        let mut next = self.below.starts.clone();
        let mut column = vec![DoubleDouble::default(); n];
        let Values { diagonal, lower } = &mut matrix;
        for place in 0..n {
            if place % COLUMNS_PER_REPORT == 0 {
                options.report(PHASE, place as f64 / (3 * n) as f64)?;
            }
            vectorised(
                #[inline(always)]
                || {
                    for at in self.below.range(place) {
                        column[rows[at]] = lower[at];
                    }
                    for &source in sources.get(place) {
                        let own = next[source];
                        next[source] += 1;
                        let factor = lower[own] * diagonal[source];
                        diagonal[place] -= factor * lower[own];
                        for at in own + 1..self.below.starts[source + 1] {
                            column[rows[at]] -= factor * lower[at];
                        }
                    }
                    let scale = diagonal[place].recip();
                    for at in self.below.range(place) {
                        lower[at] = column[rows[at]] * scale;
                    }
                },
            );
            let pivot = diagonal[place].rounded();
            if pivot.is_nan() || pivot <= 0.0 {
                return Err(Error::IllConditioned { dof: self.order[place] });
            }
        }
        Ok(matrix)
    }

    /// Takahashi's recurrence: with S the rows below j, Z[S,j] = -Z[S,S] L[S,j] and
    /// Z[j,j] = 1 / D[j] - L[S,j] · Z[S,j].
    pub(crate) fn invert(&self, factor: &Values, options: &Options) -> Result<Values> {
        let n = self.columns();
        let mut inverse = self.zeros();
        let mut offset_of = vec![NONE; n];
        let mut column = Vec::new();
        for place in (0..n).rev() {
            if place % COLUMNS_PER_REPORT == 0 {
                options.report(PHASE, 1.0 - (2 * place) as f64 / (3 * n) as f64)?;
            }
            let rows = self.below.get(place);
            let own = &factor.lower[self.below.range(place)];
            rows.iter().enumerate().for_each(|(offset, &row)| offset_of[row] = offset);
            column.clear();
            column.resize(rows.len(), DoubleDouble::default());
            inverse.diagonal[place] = vectorised(
                #[inline(always)]
                || {
                    let mut diagonal = factor.diagonal[place].recip();
                    for (offset, &row) in rows.iter().enumerate() {
                        let mut sum = inverse.diagonal[row] * own[offset];
                        for at in self.below.range(row) {
                            let other = offset_of[self.below.items[at]];
                            if other != NONE {
                                column[other] -= inverse.lower[at] * own[offset];
                                sum += inverse.lower[at] * own[other];
                            }
                        }
                        column[offset] -= sum;
                        diagonal -= own[offset] * column[offset];
                    }
                    diagonal
                },
            );
            inverse.lower[self.below.range(place)].copy_from_slice(&column);
            rows.iter().for_each(|&row| offset_of[row] = NONE);
        }
        Ok(inverse)
    }

    /// Replaces the load by K⁻¹ times it.
    pub(crate) fn solve(&self, factor: &Values, load: &mut [f64]) {
        let mut x: Vec<_> =
            self.order.iter().map(|&column| DoubleDouble::from(load[column])).collect();
        let rows = &self.below.items;
        vectorised(
            #[inline(always)]
            || {
                for place in 0..x.len() {
                    let known = x[place];
                    for at in self.below.range(place) {
                        x[rows[at]] -= factor.lower[at] * known;
                    }
                }
                for place in (0..x.len()).rev() {
                    let mut value = x[place] * factor.diagonal[place].recip();
                    for at in self.below.range(place) {
                        value -= factor.lower[at] * x[rows[at]];
                    }
                    x[place] = value;
                }
            },
        );
        self.order.iter().zip(x).for_each(|(&column, value)| load[column] = value.rounded());
    }
}
