use crate::diagnosis::explain;
use crate::dofs::Dofs;
use crate::patch::Patch;
use crate::precision::Precision;
use crate::structure::Structure;
use crate::translate::{Touched, Translation};
use crate::{Dof, Edit, Id, Member, Model, Report, Result, settle, survival};
use redundancy_core::{Engine, Method, Options, Outcome, Policy, Solver, System};
use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::ops::Range;

/// A structure with its redundancy, kept current through edits.
///
/// An edit that fails leaves the analysis as it was.
pub struct Analysis {
    pub(crate) structure: Structure,
    pub(crate) dofs: Dofs,
    pub(crate) engine: Engine,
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
        Self::of_structure(Structure::new(model)?, choose, options)
    }

    /// As [`Analysis::choosing_solver`], for a model that has been checked.
    pub fn of_structure(
        structure: Structure,
        choose: impl FnOnce(&System) -> redundancy_core::Result<Solver>,
        options: Options,
    ) -> Result<Self> {
        let dofs = Dofs::new(&structure).without_units(&structure);
        let system = dofs.system(&structure)?;
        let solver = choose(&system)?;
        let engine = settle::start(&structure, &dofs, system, solver, options, None)?;
        Ok(Self { structure, dofs, engine, history: VecDeque::new() })
    }

    /// An analysis of its own of the structure as it is now, with the same edits to undo. It is
    /// computed afresh, with these settings.
    pub fn copy_with(&self, options: Options) -> Result<Self> {
        let solver = self.engine.solver().clone();
        let copy = Self::of_structure(self.structure.clone(), |_| Ok(solver), options)?;
        Ok(Self { history: self.history.clone(), ..copy })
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
        self.remember(inverse);
        Ok(outcome)
    }

    /// [`Analysis::redundancies`] as they would be after the edit, which is not applied.
    /// It fails where the edit would.
    pub fn preview(&self, edit: &Edit) -> Result<Vec<(Id, f64)>> {
        let mut patch = edit.to_patch(&self.structure)?;
        // A node without members changes no redundancy.
        patch.take_spare_nodes();
        let touched = Touched::by(&patch, &self.structure);
        let (mut structure, mut dofs) = (self.structure.clone(), self.dofs.clone());
        let (_, former) = structure.patch(patch);
        let translation =
            Translation::new(&mut structure, &mut dofs, &self.engine, &touched, &former)?;
        let (removed, changes_dofs) = (touched.removed(&structure), translation.changes_dofs());
        let updated = (self.engine.preview_by_update(&translation.change))
            .map_err(|error| explain(error, &structure, &dofs, &removed))?;
        translation.commit(&mut structure, &mut dofs);
        let diagonal = match updated {
            Some((diagonal, outcome)) if !needs_settling(&structure, outcome, changes_dofs) => {
                diagonal
            }
            _ => {
                let (solver, options) =
                    (self.engine.solver().clone(), self.engine.options().clone());
                let system = dofs.system(&structure)?;
                settle::start(&structure, &dofs, system, solver, options, Some(&removed))?
                    .diagonal()
            }
        };
        Ok(totals(&structure, &diagonal))
    }

    /// Computes everything again from the model, which clears the error that updates have left.
    pub fn recompute(&mut self) -> Result<()> {
        self.engine.recompute().map_err(|error| explain(error, &self.structure, &self.dofs, &[]))
    }

    /// Chooses when later updates are folded in.
    pub fn set_policy(&mut self, policy: Policy) {
        self.engine.set_policy(policy);
    }

    /// Whether the structure has this member.
    pub fn contains(&self, member: impl Into<Id>) -> bool {
        self.structure.key(&member.into()).is_some()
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
        totals(&self.structure, &self.engine.diagonal())
    }

    /// The redundancy of every member and mode, which members are critical, and the warnings.
    pub fn report(&self) -> Result<Report> {
        let Self { structure, dofs, engine, .. } = self;
        Report::of_structure(
            structure,
            dofs,
            engine,
            &survival::survivals(structure, dofs, engine, &structure.order)?,
        )
    }

    /// The structure as it is now.
    pub fn model(&self) -> Model {
        self.structure.to_model()
    }

    /// The model that these edits would leave. They are checked, but nothing is analysed.
    pub fn model_after(&self, edits: &[Edit]) -> Result<Model> {
        let mut structure = self.structure.clone();
        for edit in edits {
            let mut patch = edit.to_patch(&structure)?;
            let removed_nodes = patch.take_spare_nodes();
            let touched = Touched::by(&patch, &structure);
            structure.patch(patch);
            touched.place_members(&mut structure)?;
            structure.patch(removed_nodes);
        }
        Ok(structure.to_model())
    }

    /// The engine, for the entries of R and for displacements.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// What each of the engine's degrees of freedom is.
    pub fn dofs(&self) -> Vec<Dof> {
        self.dofs.describe(&self.structure)
    }

    /// What `read` finds while an edit holds. The edit leaves no trace, not even for undo.
    pub(crate) fn while_edited<T>(
        &mut self,
        edit: &Edit,
        read: impl FnOnce(&Self) -> Result<T>,
    ) -> Result<T> {
        let (_, inverse) = self.patch(edit.to_patch(&self.structure)?)?;
        let found = read(self);
        self.take_back(inverse).and(found)
    }

    fn remember(&mut self, inverse: Patch) {
        if self.history.len() == Self::UNDO_DEPTH {
            self.history.pop_front();
        }
        self.history.push_back(inverse);
    }

    /// Applies a patch, and returns its inverse.
    /// Spare nodes come before the rest of it, and go after.
    pub(crate) fn patch(&mut self, mut patch: Patch) -> Result<(Outcome, Patch)> {
        let spare = patch.take_spare_nodes();
        if spare.spare_nodes.is_empty() {
            return self.patch_and_settle(patch);
        }
        if !spare.restores_nodes() {
            let (outcome, inverse) = self.patch_and_settle(patch)?;
            let spare_nodes = self.patch_spare_nodes(spare).spare_nodes;
            return Ok((outcome, Patch { spare_nodes, ..inverse }));
        }
        let removal = self.patch_spare_nodes(spare);
        match self.patch_and_settle(patch) {
            Ok((outcome, inverse)) => {
                Ok((outcome, Patch { spare_nodes: removal.spare_nodes, ..inverse }))
            }
            Err(error) => {
                self.patch_spare_nodes(removal);
                Err(error)
            }
        }
    }

    fn patch_and_settle(&mut self, patch: Patch) -> Result<(Outcome, Patch)> {
        let touched = Touched::by(&patch, &self.structure);
        let (mut outcome, inverse, changes_dofs) = self.patch_literally(patch, &touched)?;
        if needs_settling(&self.structure, outcome, changes_dofs) {
            match self.settle(&touched.removed(&self.structure)) {
                Ok(false) => {}
                Ok(true) => outcome.method = Method::Recompute,
                Err(error) => return self.take_back(inverse).and(Err(error)),
            }
        }
        Ok((outcome, inverse))
    }

    /// Such nodes have no degrees of freedom, so only the numbers of the others change.
    fn patch_spare_nodes(&mut self, patch: Patch) -> Patch {
        let former: HashMap<_, _> =
            self.structure.nodes.keys().cloned().zip(self.dofs.blocks.drain(..)).collect();
        let (inverse, _) = self.structure.patch(patch);
        self.dofs.blocks.extend(
            self.structure.nodes.keys().map(|id| former.get(id).copied().unwrap_or_default()),
        );
        inverse
    }

    /// Patches the structure and the engine, or neither. Also says whether degrees of freedom changed.
    fn patch_literally(
        &mut self,
        patch: Patch,
        touched: &Touched,
    ) -> Result<(Outcome, Patch, bool)> {
        let Self { structure, dofs, engine, .. } = self;
        let (inverse, former) = structure.patch(patch);
        let followed =
            Translation::new(structure, dofs, engine, touched, &former).and_then(|translation| {
                match engine.apply(&translation.change) {
                    Ok(outcome) => Ok((outcome, translation)),
                    Err(error) => {
                        let error = explain(error, structure, dofs, &touched.removed(structure));
                        translation.revert(dofs);
                        Err(error)
                    }
                }
            });
        match followed {
            Ok((outcome, translation)) => {
                let changes_dofs = translation.changes_dofs();
                translation.commit(structure, dofs);
                Ok((outcome, inverse, changes_dofs))
            }
            Err(error) => {
                structure.revert(inverse, former);
                Err(error)
            }
        }
    }

    fn settle(&mut self, removed: &[Id]) -> Result<bool> {
        let allows_mechanisms = self.engine.options().allows_mechanisms();
        settle::settle(
            &self.structure,
            &self.dofs,
            &mut self.engine,
            allows_mechanisms,
            Some(removed),
        )
    }

    /// Reverts a patch that the engine has followed. Only a lack of memory can stop that, and the
    /// patch then stays, for [`Analysis::undo`] to try again.
    fn take_back(&mut self, inverse: Patch) -> Result<()> {
        let former = self.engine.ignore_cancelling(true);
        let touched = Touched::by(&inverse, &self.structure);
        let outcome = match self.patch_literally(inverse.clone(), &touched) {
            Ok(_) if self.engine.options().allows_mechanisms() => self.settle(&[]).map(drop),
            Ok(_) => Ok(()),
            Err(error) => {
                self.remember(inverse);
                Err(error)
            }
        };
        self.engine.ignore_cancelling(former);
        outcome
    }
}

/// Whether an edit may have made a near mechanism that counts as a mechanism. One that is within the
/// rounding of doubles never passes as a plain update.
fn needs_settling(structure: &Structure, outcome: Outcome, changes_dofs: bool) -> bool {
    let is_plain = outcome.method == Method::Update && !outcome.refined && !changes_dofs;
    (structure.tolerance.is_some() || !is_plain) && Precision::of(structure).is_coarse()
}

/// Each member's sum of a value for each mode.
fn totals(structure: &Structure, diagonal: &[f64]) -> Vec<(Id, f64)> {
    let total = |key| diagonal[structure.modes(key)].iter().sum::<f64>() + 0.0;
    structure.order.iter().map(|&key| (structure.id(key).clone(), total(key))).collect()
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
        Structure::new(self.clone())?.system()
    }
}

impl Structure {
    /// As [`Model::system`].
    pub fn system(&self) -> Result<System> {
        Ok(Dofs::new(self).system(self)?)
    }
}
