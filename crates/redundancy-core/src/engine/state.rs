//! Everything the engine knows about the current system, and its computation from scratch.

use super::geometry::{self, Mechanisms};
use crate::factor::{Factor, Factored, Problem};
use crate::rows::{Rows, dot, largest};
use crate::{Error, Options, Result, Solver, System, Threads};

/// Above this sum of K_jj K⁻¹_jj, K may be singular, and the geometry decides.
const DOUBTFUL_TRACE: f64 = 1e12;
/// Rounding above this in a fresh P is refined away.
pub(super) const TRUSTED_ROUNDING: f64 = 1e-9;
/// Refinement takes a solve for each mode. Beyond this many operations the rounding is only reported.
const REFINEMENT_BUDGET: f64 = 1e11;
/// The error at which a refined column is good enough, since it enters diag P squared.
const COLUMN_ERROR: f64 = 1e-5;
/// A result with a larger error is no result.
pub(super) const USELESS_ERROR: f64 = 2e-2;
/// Where K cannot be factorised, modes are softened to this many times the next softer ones.
/// That is still rigid: R moves by about the reciprocal.
const RIGID_GAPS: [f64; 2] = [1e10, 1e7];

pub(super) struct State {
    pub factor: Box<dyn Factor>,
    pub threads: Threads,
    pub rows: Rows,
    /// The slot of each mode.
    pub slot_of: Vec<usize>,
    pub free_slots: Vec<usize>,
    /// The column of each degree of freedom, ascending. Other columns are idle.
    pub column_of: Vec<usize>,
    pub positions: Vec<[f64; 3]>,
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
    pub fresh_error: f64,
    pub mechanisms: Mechanisms,
    /// Whether the weights of some rows are below the roots of their stiffnesses.
    pub softened: bool,
}

/// The column at which K_jj K⁻¹_jj is largest, and the relative rounding of K⁻¹ that follows from it.
pub(super) fn rounding_of(stiffness: &[f64], flexibility: &[f64]) -> (usize, f64) {
    let losses = stiffness.iter().zip(flexibility).map(|(k, f)| (k * f).abs());
    let (worst, loss) = largest(losses).unwrap_or((0, 1.0));
    (worst, 4.0 * f64::EPSILON * loss)
}

impl State {
    pub fn compute(system: System, solver: &Solver, options: &Options) -> Result<Self> {
        let System { dofs, mut rows, positions } = system;
        let (stiffness, no_springs) = (rows.stiffness_diagonal(dofs), vec![0.0; dofs]);
        let problem = Problem { rows: &rows, springs: &no_springs, positions: &positions, options };
        if !stiffness.contains(&0.0)
            && let Ok(found) = solver.0.factorize(problem)?
            && dot(&stiffness, &found.flexibility) < DOUBTFUL_TRACE
        {
            return Self::new(found, rows, positions, &stiffness, solver, options);
        }

        let mechanisms = geometry::find_mechanisms(solver, dofs, problem)?;
        if !options.allow_mechanisms {
            mechanisms.refuse()?;
        }
        let (mut gaps, mut softening) = (RIGID_GAPS.iter(), 0.0);
        loop {
            match Self::with_springs(&rows, &positions, &mechanisms.held, dofs, solver, options) {
                Err(error @ Error::IllConditioned { .. }) => {
                    let gap = gaps.find(|&&gap| rows.narrow_gaps(gap)).ok_or(error)?;
                    softening = 10.0 / gap;
                }
                Err(other) => return Err(other),
                Ok(state) => {
                    let (fresh_error, softened) = (state.fresh_error + softening, softening > 0.0);
                    return Ok(Self { mechanisms, fresh_error, softened, ..state });
                }
            }
        }
    }

    /// One spring for each mechanism is statically determinate, and so leaves R as it is.
    fn with_springs(
        rows: &Rows,
        positions: &[[f64; 3]],
        held: &[usize],
        dofs: usize,
        solver: &Solver,
        options: &Options,
    ) -> Result<Self> {
        let (mut stiffness, mut springs) = (rows.stiffness_diagonal(dofs), vec![0.0; dofs]);
        for &dof in held {
            springs[dof] = if stiffness[dof] > 0.0 { stiffness[dof] } else { 1.0 };
            stiffness[dof] += springs[dof];
        }
        let attempt =
            solver.0.factorize(Problem { rows, springs: &springs, positions, options })?;
        let found = attempt.map_err(|failure| Error::IllConditioned { dof: failure.pivot })?;
        Self::new(found, rows.clone(), positions.to_vec(), &stiffness, solver, options)
    }

    fn new(
        Factored { mut factor, flexibility, .. }: Factored,
        rows: Rows,
        positions: Vec<[f64; 3]>,
        stiffness: &[f64],
        solver: &Solver,
        options: &Options,
    ) -> Result<Self> {
        let (worst, rounding) = rounding_of(stiffness, &flexibility);
        // Refinement cannot vouch for such a result: its steps may be small because it stalls.
        if rounding.is_nan() || rounding > USELESS_ERROR {
            return Err(Error::IllConditioned { dof: worst });
        }
        let mut state = Self {
            diagonal: factor.form_projector(&rows)?,
            factor,
            threads: solver.0.threads().clone(),
            slot_of: (0..rows.count()).collect(),
            diagonal_error: vec![0.0; rows.count()],
            rows,
            free_slots: Vec::new(),
            column_of: (0..stiffness.len()).collect(),
            positions,
            flexibility_error: flexibility.iter().map(|value| rounding * value.abs()).collect(),
            flexibility,
            rounding,
            fresh_error: rounding,
            mechanisms: Mechanisms::default(),
            softened: false,
        };
        if rounding > TRUSTED_ROUNDING {
            state.refine_diagonal(options);
        }
        if state.fresh_error <= USELESS_ERROR {
            Ok(state)
        } else {
            Err(Error::IllConditioned { dof: worst })
        }
    }

    /// P is a projector, so P_ii = |P e_i|², in which an error of the solve enters squared.
    fn refine_diagonal(&mut self, options: &Options) {
        let modes = self.rows.count();
        let work = self.factor.solve_work() + 2.0 * self.rows.entries() as f64;
        if modes as f64 * work > REFINEMENT_BUDGET {
            return;
        }
        let mut worst = 0.0_f64;
        for slots in self.slot_of.chunks(32) {
            options.report("refining", slots[0] as f64 / modes as f64);
            let (mut columns, of_an_entry) = self.solved_columns(slots, f64::INFINITY);
            // A column's length gathers the errors of all its entries.
            let mut error = of_an_entry * (modes as f64).sqrt();
            if error > COLUMN_ERROR {
                error = self.project(&mut columns, COLUMN_ERROR);
            }
            worst = worst.max(error);
            for (&slot, column) in slots.iter().zip(&columns) {
                self.diagonal[slot] = dot(column, column);
            }
        }
        self.fresh_error = worst * worst + (self.rounding * f64::EPSILON).sqrt();
    }
}
