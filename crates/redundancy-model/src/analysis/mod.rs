//! The analysis, which owns the state and hands the other modules what they need of it.

mod edits;
mod history;
mod inspect;
mod skeleton;

pub use skeleton::Skeleton;

use crate::description::{Id, Model, Result};
use crate::diagnostics::Report;
use crate::diagnostics::explain::explain;
use crate::mechanics::assembly::Assembly;
use crate::mechanics::{Dof, ModeKind, Structure};
use history::History;
use redundancy_core::{Engine, Options, Policy, Solver, System};
use std::fmt;
use std::ops::Range;

/// A structure with its redundancy, kept current through edits.
///
/// An edit that fails leaves the analysis as it was.
pub struct Analysis {
    pub(crate) assembly: Assembly,
    history: History,
}

impl Analysis {
    /// Analyses `model` on a dense backend or the sparse engine.
    pub fn new(model: Model, solver: impl Into<Solver>) -> Result<Self> {
        Self::with_options(model, solver, Options::default())
    }

    /// As [`Analysis::new`], with settings.
    pub fn with_options(model: Model, solver: impl Into<Solver>, options: Options) -> Result<Self> {
        Self::choosing_solver(model, |_| Ok(solver.into()), options)
    }

    /// As [`Analysis::with_options`], with the solver chosen once A and C are known.
    pub(crate) fn choosing_solver(
        model: Model,
        choose: impl FnOnce(&System) -> redundancy_core::Result<Solver>,
        options: Options,
    ) -> Result<Self> {
        Self::of_structure(Structure::new(model)?, choose, options)
    }

    /// As [`Analysis::choosing_solver`], for a model that has been checked.
    #[doc(hidden)]
    pub fn of_structure(
        structure: Structure,
        choose: impl FnOnce(&System) -> redundancy_core::Result<Solver>,
        options: Options,
    ) -> Result<Self> {
        Ok(Self {
            assembly: Assembly::new(structure, choose, options)?,
            history: History::default(),
        })
    }

    /// An analysis of its own of the structure as it is now, with the same edits to undo. It is
    /// computed afresh, with these settings.
    #[doc(hidden)]
    pub fn copy_with(&self, options: Options) -> Result<Self> {
        let solver = self.assembly.engine.solver().clone();
        let copy = Self::of_structure(self.assembly.structure.clone(), |_| Ok(solver), options)?;
        Ok(Self { history: self.history.clone(), ..copy })
    }

    /// Computes everything again from the model, which clears the error that updates have left.
    pub fn recompute(&mut self) -> Result<()> {
        self.assembly
            .engine
            .recompute()
            .map_err(|error| explain(error, &self.assembly.structure, &self.assembly.dofs, &[]))
    }

    /// Chooses when later updates are folded in.
    pub fn set_policy(&mut self, policy: Policy) {
        self.assembly.engine.set_policy(policy);
    }

    /// Whether the structure has this member.
    pub fn contains(&self, member: impl Into<Id>) -> bool {
        self.assembly.structure.key(&member.into()).is_some()
    }

    /// A member's redundancy: the sum over its modes, from 0 to their number.
    pub fn redundancy(&self, member: impl Into<Id>) -> Result<f64> {
        let values = self.modes_of(member)?.map(|mode| self.assembly.engine.redundancy(mode));
        Ok(values.sum::<Result<f64, _>>()? + 0.0)
    }

    /// A member's rows and columns in R.
    pub fn modes_of(&self, member: impl Into<Id>) -> Result<Range<usize>> {
        Ok(self.assembly.structure.modes(self.assembly.structure.require_key(
            "",
            "the request names member",
            &member.into(),
        )?))
    }

    /// The member and the mode of each row and column of R.
    pub fn mode_names(&self) -> Vec<(Id, ModeKind)> {
        self.assembly.structure.mode_names()
    }

    /// Every member's redundancy in the model's order, in O(n_q) and without any solve.
    pub fn redundancies(&self) -> Vec<(Id, f64)> {
        totals(&self.assembly.structure, &self.assembly.engine.diagonal())
    }

    /// The redundancy of every member and mode, which members are critical, and the warnings.
    pub fn report(&self) -> Result<Report> {
        self.assembly.report()
    }

    /// The structure as it is now.
    pub fn model(&self) -> Model {
        self.assembly.structure.to_model()
    }

    /// The names of the model's load cases.
    pub fn load_cases(&self) -> Vec<Id> {
        self.assembly.structure.load_cases.0.keys().cloned().collect()
    }

    #[doc(hidden)]
    pub fn assembly(&self) -> &Assembly {
        &self.assembly
    }

    /// The engine, for the entries of R and for displacements.
    pub fn engine(&self) -> &Engine {
        &self.assembly.engine
    }

    /// What each of the engine's degrees of freedom is.
    pub fn dofs(&self) -> Vec<Dof> {
        self.assembly.dofs.describe(&self.assembly.structure)
    }
}

/// Each member's sum of a value for each mode.
fn totals(structure: &Structure, diagonal: &[f64]) -> Vec<(Id, f64)> {
    let total = |key| diagonal[structure.modes(key)].iter().sum::<f64>() + 0.0;
    structure.order.iter().map(|&key| (structure.id(key).clone(), total(key))).collect()
}

impl fmt::Debug for Analysis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = self.assembly.structure.order.len();
        out.debug_struct("Analysis")
            .field("members", &members)
            .field("engine", &self.assembly.engine)
            .finish_non_exhaustive()
    }
}
