//! Proves for many losses at once that their buckling factors are at least [`LARGEST_FACTOR`].
//!
//! With each member under the largest compression that any of those losses gives it, M = K - 10 G is factorised
//! once. A loss is cleared if M stays positive definite without its members, which a small block of
//! M⁻¹ decides. The true compressions are no larger, so the true factor is no smaller.

use super::LARGEST_FACTOR;
use super::geometric::{Geometric, StrutPlane};
use crate::math::cholesky::Cholesky;
use crate::math::sparse::{self, Sparse};
use crate::statics::equilibrium::Statics;
use redundancy_core::Error;
use redundancy_core::algebra::{Inverse, Problem, Rows, dot};
use redundancy_model::Result;
use redundancy_model::math::eigen::eigenvalues;
use redundancy_model::mechanics::damage::Damage;
use std::ops::Range;

/// The rounding that M⁻¹ may have.
const ROUNDING: f64 = 1e-8;
/// What a loss must leave of the stiffness of M.
const MARGIN: f64 = 1e-5;
/// With more rows, a loss's block costs more than its eigenproblem.
const MOST_ROWS: usize = 256;

pub(crate) struct Screen {
    /// Each element's modes, and then its rows of 10 G with a negative stiffness. One-way bars count as slack.
    rows: Rows,
    /// By position.
    elements: Vec<Range<usize>>,
    inverse: Inverse,
}

/// Rows whose squares add up to the G of one plane, once the variables between the nodes are eliminated.
/// Nothing if the member buckles between them.
fn condensed(
    geometric: &Geometric,
    plane: &StrutPlane,
    dofs: usize,
    compression: f64,
) -> Option<Vec<Sparse>> {
    // The terms without a degree of freedom come first, so that they stay without any.
    let terms: Vec<_> = plane.rows.clone().rev().map(|row| geometric.slopes.get(row)).collect();
    let between = |first: usize, second: usize| -> f64 {
        let entry = |variable| {
            terms[second].entries().find(|entry| entry.0 == variable).map_or(0.0, |entry| entry.1)
        };
        terms[first]
            .entries()
            .filter(|entry| entry.0 >= dofs)
            .map(|(variable, value)| value * entry(variable))
            .sum()
    };
    let factor = Cholesky::of(terms.len(), |first, second| {
        f64::from(first == second) / (compression * terms[first].stiffness) - between(first, second)
    })?;
    let mut rows = vec![Sparse::new(); terms.len()];
    for (at, term) in terms.iter().enumerate() {
        let mut shares = vec![0.0; terms.len()];
        shares[at] = 1.0;
        factor.forward(&mut shares);
        for (row, share) in rows.iter_mut().zip(shares).filter(|entry| entry.1 != 0.0) {
            row.extend(
                term.entries()
                    .filter(|entry| entry.0 < dofs)
                    .map(|(dof, value)| (dof, share * value)),
            );
        }
    }
    Some(rows.into_iter().filter(|row| !row.is_empty()).map(sparse::merged).collect())
}

impl Screen {
    /// `compressions` has the largest of each member, and then of each rigid part. There is no screen if
    /// M is not clearly positive definite, or does not fit in memory.
    pub(crate) fn new(
        statics: &Statics<'_>,
        geometric: &Geometric,
        compressions: &[f64],
    ) -> Result<Option<Self>> {
        let assembly = statics.assembly;
        let structure = &assembly.structure;
        let engine = &assembly.engine;
        if engine.dofs() == 0 {
            return Ok(None);
        }
        let mut rows = Rows::default();
        let mut elements = Vec::with_capacity(structure.order.len());
        let mut planes = geometric.planes.iter().peekable();
        let mut add_softening = |rows: &mut Rows, strut: usize, first: usize| {
            let force = LARGEST_FACTOR * compressions[strut];
            while let Some(plane) = planes.next_if(|plane| plane.strut == strut) {
                if force > 0.0 {
                    for row in condensed(geometric, plane, engine.dofs(), force)? {
                        rows.push(row, -1.0, rows.count() > first);
                    }
                }
            }
            Some(())
        };
        let members = structure.members().len();
        for (position, &key) in structure.order.iter().enumerate() {
            let first = rows.count();
            if statics.one_way.at(position).is_none() {
                for row in structure.modes(key).map(|mode| statics.rows.get(mode)) {
                    rows.push(row.entries(), row.stiffness, rows.count() > first);
                }
            }
            if position < members && add_softening(&mut rows, position, first).is_none() {
                return Ok(None);
            }
            elements.push(first..rows.count());
        }
        for part in members..compressions.len() {
            let first = rows.count();
            if add_softening(&mut rows, part, first).is_none() {
                return Ok(None);
            }
        }
        let problem = Problem {
            rows: &rows,
            stabilisers: &vec![0.0; engine.dofs()],
            positions: &assembly.dofs.positions(structure),
            options: &engine.options().clone().progress(|_, _| {}),
        };
        match Inverse::in_doubles(problem, engine.solver()) {
            Ok(inverse) if inverse.rounding <= ROUNDING => {
                Ok(Some(Self { rows, elements, inverse }))
            }
            Err(Error::Cancelled) => Err(Error::Cancelled.into()),
            Ok(_) | Err(_) => Ok(None),
        }
    }

    /// The products of these rows through M⁻¹.
    fn flexibility(&self, rows: &[usize]) -> Vec<f64> {
        let stored = |first: usize, second: usize| {
            let mut sum = 0.0;
            for (i, left) in self.rows.get(first).weighted() {
                for (j, right) in self.rows.get(second).weighted() {
                    sum += left * right * self.inverse.entry(i, j)?;
                }
            }
            Some(sum)
        };
        let size = rows.len();
        let block: Option<_> =
            (0..size * size).map(|at| stored(rows[at / size], rows[at % size])).collect();
        block.unwrap_or_else(|| {
            let mut chosen = Rows::default();
            for &row in rows {
                chosen.push(self.rows.get(row).weighted(), 1.0, false);
            }
            let projector = self.inverse.block(&chosen, 0..size).into_iter().enumerate();
            projector.map(|(at, entry)| f64::from(at % (size + 1) == 0) - entry).collect()
        })
    }

    /// Whether the factor after a loss is sure to be at least [`LARGEST_FACTOR`]. `dropped` counts the
    /// degrees of freedom that go with it.
    pub(crate) fn clears(&self, damage: &Damage, dropped: usize) -> bool {
        let own = damage.lost.iter().flat_map(|&position| self.elements[position].clone());
        let (softening, modes): (Vec<_>, Vec<_>) =
            own.partition(|&row| self.rows.get(row).stiffness < 0.0);
        let rows = [&softening[..], &modes].concat();
        if rows.len() > MOST_ROWS {
            return false;
        }
        let flexibility = self.flexibility(&rows);
        let entry = |first: usize, second: usize| flexibility[first * rows.len() + second];

        // The lost members' own G goes first, which stiffens M, and then their modes.
        let Some(relief) = Cholesky::of(softening.len(), |i, j| f64::from(i == j) + entry(i, j))
        else {
            return false;
        };
        let relieved = |mode: usize| {
            let mut column: Vec<_> =
                (0..softening.len()).map(|row| entry(row, softening.len() + mode)).collect();
            relief.forward(&mut column);
            column
        };
        let columns: Vec<_> = (0..modes.len()).map(relieved).collect();
        let left = |at: usize| {
            let [i, j] = [at / modes.len(), at % modes.len()];
            f64::from(i == j) - entry(softening.len() + i, softening.len() + j)
                + dot(&columns[i], &columns[j])
        };
        let shares = eigenvalues((0..modes.len().pow(2)).map(left).collect(), modes.len());
        shares
            .iter()
            .enumerate()
            .all(|(at, &share)| share > if at < dropped { -MARGIN } else { MARGIN })
    }
}
