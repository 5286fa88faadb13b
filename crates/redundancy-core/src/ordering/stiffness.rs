//! The entries of K column by column, so that threads can assemble it side by side.

use super::graph::Lists;
use crate::Result;
use crate::factor::Problem;

/// The matrix of a [`Problem`].
pub struct Stiffness<'a> {
    problem: Problem<'a>,
    /// The rows of B that each column has an entry in.
    rows_of: Lists,
}

impl<'a> Stiffness<'a> {
    /// This takes one pass over B.
    pub fn new(problem: Problem<'a>) -> Self {
        let mut columns_of = Lists::default();
        for row in problem.rows.iter() {
            columns_of.push(row.columns.iter().map(|&column| column as usize));
        }
        Self { problem, rows_of: columns_of.transposed(problem.stabilisers.len()) }
    }

    /// Visits each share of a column that lies on or below the diagonal in an order, as its row's place and its
    /// value. Fails if the work is cancelled.
    #[inline]
    pub fn visit_lower(
        &self,
        column: usize,
        place_of: &[usize],
        mut visit: impl FnMut(usize, f64),
    ) -> Result<()> {
        let Problem { rows, stabilisers, options, .. } = self.problem;
        let place = place_of[column];
        for row in self.rows_of.get(column).iter().map(|&row| rows.get(row)) {
            options.check_cancelled_before(row)?;
            let at = row.columns.partition_point(|&other| (other as usize) < column);
            let own = row.weight * row.values[at] * row.stiffness.signum();
            for (other, value) in row.weighted().filter(|entry| place_of[entry.0] >= place) {
                visit(place_of[other], own * value);
            }
        }
        visit(place, stabilisers[column]);
        Ok(())
    }
}
