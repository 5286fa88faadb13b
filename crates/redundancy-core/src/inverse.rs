//! A factorisation together with the rounding that it leaves, in the precision that K needs.

use crate::factor::{Factor, Factored, Former, Problem};
use crate::rows::{Rows, largest};
use crate::{Error, Result, Solver, extended};
use std::ops::Range;

/// A result with a larger error is no result.
pub(crate) const USELESS_ERROR: f64 = 2e-2;
/// What extended precision may cost where doubles give no result: about a minute.
pub(crate) const LAST_RESORT: f64 = 1e10;
/// The same where they give a poor one.
pub(crate) const REPAIR: f64 = 5e8;
/// Above this rounding, refinement takes many steps.
const POOR_ROUNDING: f64 = 1e-4;

/// K⁻¹ as an operator.
pub struct Inverse {
    pub(crate) factor: Box<dyn Factor>,
    /// diag K⁻¹.
    pub(crate) flexibility: Vec<f64>,
    /// The relative error to expect in the deformations that a solve gives.
    pub rounding: f64,
    pub(crate) is_extended: bool,
}

/// The column at which K_jj K⁻¹_jj is largest, and the relative rounding of K⁻¹ that follows from it.
pub(crate) fn rounding_of(stiffness: &[f64], flexibility: &[f64]) -> (usize, f64) {
    let losses = stiffness.iter().zip(flexibility).map(|(k, f)| (k * f).abs());
    let (worst, loss) = largest(losses).unwrap_or((0, 1.0));
    (worst, 4.0 * f64::EPSILON * loss)
}

impl Inverse {
    /// For a K that is regular: in doubles, unless those do poorly and better is affordable.
    pub fn new(problem: Problem<'_>, solver: &Solver) -> Result<Self> {
        match Self::in_doubles(problem, solver) {
            Ok(poor) if poor.rounding > POOR_ROUNDING => {
                Ok(Self::extended(problem, solver, REPAIR)?.unwrap_or(poor))
            }
            Err(error @ Error::IllConditioned { .. }) => {
                Self::extended(problem, solver, LAST_RESORT)?.ok_or(error)
            }
            outcome => outcome,
        }
    }

    /// Replaces each load by K⁻¹ times it.
    pub fn solve(&self, loads: &mut [Vec<f64>]) {
        self.factor.solve(loads);
    }

    /// The block of P for some of the rows that were factorised.
    pub fn block(&self, rows: &Rows, range: Range<usize>) -> Vec<f64> {
        let pairs = || range.clone().flat_map(|i| range.clone().map(move |j| (i, j)));
        let stored: Option<_> = pairs().map(|(i, j)| self.factor.entry(rows, i, j)).collect();
        stored.unwrap_or_else(|| {
            let own: Vec<_> = range.clone().map(|index| rows.get(index)).collect();
            let solutions = self.factor.solve_rows(&own);
            let entry = |(i, j): (usize, usize)| {
                let row = own[i - range.start];
                let solution = &solutions[j - range.start];
                f64::from(i == j) - row.weight * row.dot(solution)
            };
            pairs().map(entry).collect()
        })
    }

    /// An entry of K⁻¹ on the pattern of K. It is at hand after [`Inverse::in_doubles`].
    pub fn entry(&self, first: usize, second: usize) -> Option<f64> {
        self.factor.flexibility(first, second)
    }

    /// Fails where doubles are not enough.
    pub fn in_doubles(problem: Problem<'_>, solver: &Solver) -> Result<Self> {
        Self::after(Former::None, problem, solver)
    }

    /// As [`Inverse::in_doubles`], with what it can use of a former factor.
    pub(crate) fn after(former: Former<'_>, problem: Problem<'_>, solver: &Solver) -> Result<Self> {
        let attempt = match former {
            Former::None => None,
            Former::Kept(factor) => factor.factorize_alike(problem),
            Former::Spent(factor) => factor.refactorize(problem),
        };
        let attempt = attempt.unwrap_or_else(|| solver.0.factorize(problem))?;
        let found = attempt.map_err(|failure| Error::IllConditioned { dof: failure.pivot })?;
        Self::checked(found, problem, false)
    }

    /// Nothing if it is beyond the budget.
    pub(crate) fn extended(
        problem: Problem<'_>,
        solver: &Solver,
        budget: f64,
    ) -> Result<Option<Self>> {
        let found = extended::factorize(problem, solver.0.threads(), budget)?;
        found.map(|found| Self::checked(found, problem, true)).transpose()
    }

    fn checked(found: Factored, problem: Problem<'_>, is_extended: bool) -> Result<Self> {
        let Factored { factor, flexibility, .. } = found;
        let (worst, mut rounding) = rounding_of(&problem.stiffness_diagonal(), &flexibility);
        if is_extended {
            // What is left comes from rounding the solution to doubles.
            rounding = (rounding * f64::EPSILON).sqrt();
        }
        // Refinement cannot vouch for such a result: its steps may be small because it stalls.
        if rounding.is_nan() || rounding > USELESS_ERROR {
            return Err(Error::IllConditioned { dof: worst });
        }
        Ok(Self { factor, flexibility, rounding, is_extended })
    }
}
