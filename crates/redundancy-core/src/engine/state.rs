//! Everything the engine knows about the current system, and its computation from scratch.

use super::geometry;
use crate::factor::{Factor, Former, Problem};
use crate::inverse::{Inverse, LAST_RESORT, REPAIR};
use crate::rows::{Rows, dot};
use crate::{Error, Options, Result, Solver, System, Threads};

/// Above this sum of K_jj K⁻¹_jj, K may be singular, and the geometry decides.
const DOUBTFUL_TRACE: f64 = 1e12;
/// With more rounding than this, diag P is computed again in extended precision.
pub(super) const TRUSTED_ROUNDING: f64 = 1e-9;
/// Rounding that does not show in six decimals gets a tenth of the budget for that.
const HIDDEN_ROUNDING: f64 = 5e-7;
/// Where K cannot be factorised, modes are softened to this many times the next softer ones.
/// That is still rigid: R moves by about the reciprocal.
const RIGID_GAP: f64 = 1e10;
/// The same where extended precision does not help, or would take too long.
const NARROW_GAP: f64 = 1e7;

pub(super) struct State {
    pub factor: Box<dyn Factor>,
    /// Why `factor` is only a stand-in: it was freed for a recomputation, and could not be restored.
    pub lost: Option<Error>,
    pub threads: Threads,
    pub rows: Rows,
    /// The slot of each mode.
    pub slot_of: Vec<usize>,
    pub free_slots: Vec<usize>,
    /// The slots of rows that are no modes: one stabiliser for each mechanism. They are statically
    /// determinate, and so leave R as it is.
    pub stabilisers: Vec<usize>,
    /// The stabilisers that the caller placed, as in [`System`].
    pub holds: Vec<(usize, f64)>,
    /// The column of each degree of freedom, ascending. Other columns are idle.
    pub column_of: Vec<usize>,
    pub positions: Vec<[f64; 3]>,
    /// As in [`System`].
    pub tolerance: f64,
    /// diag P, by slot.
    pub diagonal: Vec<f64>,
    /// The estimated error that updates have left in `diagonal`.
    pub diagonal_error: Vec<f64>,
    /// diag K⁻¹, by column.
    pub flexibility: Vec<f64>,
    /// The estimated error of `flexibility`.
    pub flexibility_error: Vec<f64>,
    /// The rounding to expect in B K⁻¹ Bᵀ without refinement.
    pub rounding: f64,
    /// The error of `diagonal` when it was computed.
    pub initial_error: f64,
    /// False on softened rows, in extended precision, and with `holds`.
    pub takes_updates: bool,
}

/// A system on its way to a [`State`].
struct Setup<'a> {
    /// Its rows go on with the stabilisers.
    system: System,
    modes: usize,
    no_stabilisers: Vec<f64>,
    /// The error that comes from weights below the roots of their stiffnesses.
    softening: f64,
    solver: &'a Solver,
    options: &'a Options,
}

impl State {
    pub(crate) fn compute(system: System, solver: &Solver, options: &Options) -> Result<Self> {
        Self::after(Former::None, system, solver, options)
    }

    /// As [`State::compute`], with what it can use of a former factor.
    pub(crate) fn after(
        former: Former<'_>,
        mut system: System,
        solver: &Solver,
        options: &Options,
    ) -> Result<Self> {
        let modes = system.modes();
        let no_stabilisers = vec![0.0; system.dofs];
        for &(dof, stiffness) in &system.holds {
            system.rows.push([(dof, 1.0)], stiffness, false);
        }
        let mut setup = Setup { system, modes, no_stabilisers, softening: 0.0, solver, options };
        let inverse = match setup.plain_inverse(former)? {
            Some(inverse) => inverse,
            None => {
                setup.hold_mechanisms()?;
                setup.difficult_inverse()?
            }
        };
        setup.finish(inverse)
    }

    /// Fails if the factor is lost.
    pub(crate) fn require_factor(&self) -> Result<()> {
        self.lost.clone().map_or(Ok(()), Err)
    }
}

/// Sets bad conditioning apart from the failures that another attempt cannot mend.
fn attempt<T>(outcome: Result<T>) -> Result<Result<T>> {
    match outcome {
        Ok(_) | Err(Error::IllConditioned { .. }) => Ok(outcome),
        Err(other) => Err(other),
    }
}

impl Setup<'_> {
    fn problem(&self) -> Problem<'_> {
        let System { rows, positions, .. } = &self.system;
        Problem { rows, stabilisers: &self.no_stabilisers, positions, options: self.options }
    }

    /// The inverse, if K is clearly regular.
    fn plain_inverse(&self, former: Former<'_>) -> Result<Option<Inverse>> {
        let stiffness = self.problem().stiffness_diagonal();
        if stiffness.contains(&0.0) {
            return Ok(None);
        }
        let inverse = attempt(Inverse::after(former, self.problem(), self.solver))?.ok();
        Ok(inverse.filter(|inverse| dot(&stiffness, &inverse.flexibility) < DOUBTFUL_TRACE))
    }

    fn hold_mechanisms(&mut self) -> Result<()> {
        let found = geometry::find_mechanisms(self.solver, self.problem(), self.system.tolerance)?;
        if !(found.held.is_empty() || self.options.allow_mechanisms) {
            return Err(Error::Singular { mechanisms: found.held.len(), motion: found.motion });
        }
        let stiffness = self.problem().stiffness_diagonal();
        for dof in found.held {
            self.system.rows.push([(dof, 1.0)], geometry::stabiliser_beside(stiffness[dof]), false);
        }
        Ok(())
    }

    /// Tries the remedies for a badly conditioned K, the cheap and exact ones first.
    fn difficult_inverse(&mut self) -> Result<Inverse> {
        let failure = match attempt(Inverse::in_doubles(self.problem(), self.solver))? {
            Ok(inverse) => return Ok(inverse),
            Err(failure) => failure,
        };
        if let Some(inverse) = self.softened_inverse(RIGID_GAP)? {
            return Ok(inverse);
        }
        match attempt(Inverse::extended(self.problem(), self.solver, LAST_RESORT))? {
            Ok(Some(inverse)) => Ok(inverse),
            _ => self.softened_inverse(NARROW_GAP)?.ok_or(failure),
        }
    }

    fn softened_inverse(&mut self, gap: f64) -> Result<Option<Inverse>> {
        if !self.system.rows.narrow_gaps(gap) {
            return Ok(None);
        }
        self.softening = 10.0 / gap;
        Ok(attempt(Inverse::in_doubles(self.problem(), self.solver))?.ok())
    }

    /// diag P and its error.
    fn diagonal(&self, inverse: &mut Inverse) -> Result<(Vec<f64>, f64)> {
        let rows = &self.system.rows;
        let rounding = inverse.rounding;
        let diagonal = inverse.factor.form_projector(rows)?;
        if inverse.is_extended || rounding <= TRUSTED_ROUNDING {
            return Ok((diagonal, rounding));
        }
        let budget = if rounding > HIDDEN_ROUNDING { REPAIR } else { REPAIR / 10.0 };
        match attempt(Inverse::extended(self.problem(), self.solver, budget))? {
            Ok(Some(mut better)) => Ok((better.factor.form_projector(rows)?, better.rounding)),
            _ => Ok((diagonal, rounding)),
        }
    }

    fn finish(self, mut inverse: Inverse) -> Result<State> {
        let (diagonal, error) = self.diagonal(&mut inverse)?;
        let Inverse { factor, flexibility, rounding, is_extended } = inverse;
        let System { dofs, rows, positions, holds, tolerance } = self.system;
        Ok(State {
            factor,
            lost: None,
            threads: self.solver.0.threads().clone(),
            slot_of: (0..self.modes).collect(),
            free_slots: Vec::new(),
            stabilisers: (self.modes..rows.count()).collect(),
            takes_updates: !is_extended && self.softening == 0.0 && holds.is_empty(),
            holds,
            column_of: (0..dofs).collect(),
            positions,
            tolerance,
            diagonal,
            diagonal_error: vec![0.0; rows.count()],
            rows,
            flexibility_error: flexibility.iter().map(|value| rounding * value.abs()).collect(),
            flexibility,
            rounding,
            initial_error: error + self.softening,
        })
    }
}
