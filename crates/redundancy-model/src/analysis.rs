use crate::dofs::Dofs;
use crate::structure::{Link, Patch, Structure};
use crate::translate::{Touched, Translation, mark};
use crate::{Dof, Edit, Error, Id, Member, Model, Report, Result};
use redundancy_core::{Engine, Options, Outcome, Solver, System};
use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;

/// A structure with its redundancy, kept current through edits.
///
/// An edit that fails leaves the analysis as it was.
pub struct Analysis {
    structure: Structure,
    dofs: Dofs,
    engine: Engine,
    history: VecDeque<Patch>,
}

impl Analysis {
    /// How many edits [`Analysis::undo`] can take back. The limit keeps long runs from growing.
    pub const UNDO_DEPTH: usize = 1000;

    /// Analyses `model` on a dense backend or the sparse engine.
    pub fn new(model: Model, solver: impl Into<Solver>) -> Result<Self> {
        Self::with_options(model, solver, Options::default())
    }

    /// As [`Analysis::new`], with settings.
    pub fn with_options(model: Model, solver: impl Into<Solver>, options: Options) -> Result<Self> {
        Self::choosing_solver(model, |_| Ok(solver.into()), options)
    }

    /// As [`Analysis::with_options`], with the solver chosen once A and C are known.
    pub fn choosing_solver(
        model: Model,
        choose: impl FnOnce(&System) -> redundancy_core::Result<Solver>,
        options: Options,
    ) -> Result<Self> {
        let structure = Structure::new(model)?;
        let dofs = Dofs::new(&structure).without_units(&structure);
        let system = dofs.system(&structure)?;
        let solver = choose(&system)?;
        match Engine::with_options(system, solver, options) {
            Ok(engine) => Ok(Self { structure, dofs, engine, history: VecDeque::new() }),
            Err(error) => Err(explain(error, &structure, &dofs, &[])),
        }
    }

    /// Adds a member at the end, and returns its id.
    pub fn add(&mut self, member: Member) -> Result<Id> {
        let id = member.id.clone();
        self.apply(&Edit::add([member])).map(|_| id)
    }

    /// Removes a member.
    pub fn remove(&mut self, member: impl Into<Id>) -> Result<Outcome> {
        self.apply(&Edit::remove([member]))
    }

    /// Replaces the member that has this one's id.
    pub fn exchange(&mut self, member: Member) -> Result<Outcome> {
        self.apply(&Edit::exchange([member]))
    }

    /// Applies any edit as one update, also where it changes the degrees of freedom.
    pub fn apply(&mut self, edit: &Edit) -> Result<Outcome> {
        let (outcome, inverse) = self.patch(edit.to_patch(&self.structure)?)?;
        if self.history.len() == Self::UNDO_DEPTH {
            self.history.pop_front();
        }
        self.history.push_back(inverse);
        Ok(outcome)
    }

    /// Takes back the last edit, by one more update. Returns `None` if there is none left.
    pub fn undo(&mut self) -> Result<Option<Outcome>> {
        let Some(inverse) = self.history.back().cloned() else { return Ok(None) };
        let (outcome, _) = self.patch(inverse)?;
        self.history.pop_back();
        Ok(Some(outcome))
    }

    /// A member's redundancy: the sum over its modes, from 0 to their number.
    pub fn redundancy(&self, member: impl Into<Id>) -> Result<f64> {
        let values = self.modes_of(member)?.map(|mode| self.engine.redundancy(mode));
        Ok(values.sum::<Result<f64, _>>()? + 0.0)
    }

    /// A member's rows and columns in R.
    pub fn modes_of(&self, member: impl Into<Id>) -> Result<Range<usize>> {
        Ok(self.structure.modes(self.structure.require_key(
            "",
            "the request names member",
            &member.into(),
        )?))
    }

    /// Every member's redundancy in the model's order, in O(n_q) and without any solve.
    pub fn redundancies(&self) -> Vec<(Id, f64)> {
        let diagonal = self.engine.diagonal();
        let total = |key| diagonal[self.structure.modes(key)].iter().sum::<f64>() + 0.0;
        self.structure
            .order
            .iter()
            .map(|&key| (self.structure.member(key).id.clone(), total(key)))
            .collect()
    }

    /// The redundancy of every member and mode, and which members are critical.
    pub fn report(&self) -> Result<Report> {
        Report::of_structure(&self.structure, &self.engine)
    }

    /// The structure as it is now.
    pub fn model(&self) -> Model {
        self.structure.to_model()
    }

    /// The engine, for the entries of R and for displacements.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// What each of the engine's degrees of freedom is.
    pub fn dofs(&self) -> Vec<Dof> {
        self.dofs.describe(&self.structure)
    }

    fn patch(&mut self, patch: Patch) -> Result<(Outcome, Patch)> {
        let touched = Touched::by(&patch);
        let (inverse, former) = self.structure.patch(patch);
        match self.follow(&touched, &former) {
            Ok(outcome) => Ok((outcome, inverse)),
            Err(error) => {
                self.structure.patch(inverse);
                for (id, link) in former {
                    let key = self.structure.key(&id).expect("the inverse restores every member");
                    self.structure.links[key] = link;
                }
                Err(error)
            }
        }
    }

    /// Checks the patched structure and brings the engine up to it.
    fn follow(&mut self, touched: &Touched, former: &[(Id, Link)]) -> Result<Outcome> {
        let structure = &mut self.structure;
        for (index, id) in touched.members.iter().enumerate() {
            let linked = structure.key(id).map_or(Ok(()), |key| structure.link(key));
            linked.map_err(|error| error.within(format_args!("/members/{index}")))?;
        }
        if !touched.moved.is_empty() {
            for key in structure.members_at(&mark(structure, &touched.moved)) {
                structure.link(key).map_err(|error| Error::invalid("/nodes", error.to_string()))?;
            }
        }

        let translation =
            Translation::new(structure, &mut self.dofs, &self.engine, touched, former)?;
        match self.engine.apply(&translation.change) {
            Ok(outcome) => {
                translation.commit(structure, &mut self.dofs);
                structure.renumber_modes(translation.counts);
                Ok(outcome)
            }
            Err(error) => {
                let removed = touched.members.iter().filter(|id| structure.key(id).is_none());
                let error =
                    explain(error, structure, &self.dofs, &removed.cloned().collect::<Vec<_>>());
                translation.revert(&mut self.dofs);
                Err(error)
            }
        }
    }
}

/// Restates an engine's error in nodes and directions.
fn explain(
    error: redundancy_core::Error,
    structure: &Structure,
    dofs: &Dofs,
    removed: &[Id],
) -> Error {
    use redundancy_core::Error::{IllConditioned, Mechanism, Singular};
    let mechanism = |count, motion: &[_]| Error::Mechanism {
        count,
        removed: removed.to_vec(),
        moving: dofs.movements(structure, motion),
    };
    match error {
        Singular { mechanisms, motion, .. } => mechanism(Some(mechanisms), &motion),
        Mechanism { motion, .. } => mechanism(None, &motion),
        IllConditioned { dof, .. } => match dofs.movements(structure, &[(dof, 1.0)]).pop() {
            Some(softest) => Error::IllConditioned { softest },
            None => error.into(),
        },
        other => other.into(),
    }
}

impl fmt::Debug for Analysis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members = self.structure.order.len();
        out.debug_struct("Analysis")
            .field("members", &members)
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}

impl Model {
    /// Checks the model without analysing it.
    pub fn validate(&self) -> Result<()> {
        Structure::new(self.clone()).map(drop)
    }

    /// A and C. Rows follow the members and their modes; columns follow the nodes, each with its
    /// free translations and then its rotations in radians.
    pub fn system(&self) -> Result<System> {
        let structure = Structure::new(self.clone())?;
        Ok(Dofs::new(&structure).system(&structure)?)
    }
}
