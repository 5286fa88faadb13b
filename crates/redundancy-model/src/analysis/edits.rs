//! Edits of an analysis: applying them, previewing them and taking them back.

use super::{Analysis, totals};
use crate::description::{Id, Member, Model, Result};
use crate::diagnostics::explain::explain;
use crate::diagnostics::settle;
use crate::editing::patch::Patch;
use crate::editing::translate::{Touched, Translation};
use crate::editing::{Delta, Edit};
use crate::mechanics::Structure;
use crate::mechanics::assembly::Assembly;
use crate::mechanics::precision::Precision;
use redundancy_core::{Method, Outcome};
use std::collections::HashMap;

impl Analysis {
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
        let (outcome, inverse) = self.patch(edit.to_patch(&self.assembly.structure)?)?;
        self.history.record_edit(inverse);
        Ok(outcome)
    }

    /// [`Analysis::redundancies`] as they would be after the edit, which is not applied.
    /// It fails where the edit would.
    pub fn preview(&self, edit: &Edit) -> Result<Vec<(Id, f64)>> {
        let mut patch = edit.to_patch(&self.assembly.structure)?;
        // A node without members changes no redundancy.
        patch.take_spare_nodes();
        let touched = Touched::by(&patch, &self.assembly.structure);
        let mut structure = self.assembly.structure.clone();
        let mut dofs = self.assembly.dofs.clone();
        let (_, former) = structure.patch(patch);
        let translation =
            Translation::new(&mut structure, &mut dofs, &self.assembly.engine, &touched, &former)?;
        let removed = touched.removed(&structure);
        let changes_dofs = translation.changes_dofs();
        let updated = (self.assembly.engine.preview_by_update(&translation.change))
            .map_err(|error| explain(error, &structure, &dofs, &removed))?;
        translation.commit(&mut structure, &mut dofs);
        let diagonal = match updated {
            Some((diagonal, outcome)) if !needs_settling(&structure, outcome, changes_dofs) => {
                diagonal
            }
            _ => {
                let solver = self.assembly.engine.solver().clone();
                let options = self.assembly.engine.options().clone();
                let system = dofs.system(&structure)?;
                settle::start(&structure, &dofs, system, solver, options, Some(&removed))?
                    .diagonal()
            }
        };
        Ok(totals(&structure, &diagonal))
    }

    /// The model that these edits would leave. They are checked, but nothing is analysed.
    #[doc(hidden)]
    pub fn model_after(&self, edits: &[Edit]) -> Result<Model> {
        edited(self.assembly.structure.clone(), edits)
    }

    /// What an edit would change. Nothing is applied.
    #[doc(hidden)]
    pub fn resolve(&self, edit: &Edit) -> Result<Delta> {
        edit.to_patch(&self.assembly.structure).map(Delta)
    }

    /// Applies a delta, and returns the one that takes it back. [`Analysis::undo`] learns nothing of it.
    #[doc(hidden)]
    pub fn commit(&mut self, delta: Delta) -> Result<Delta> {
        self.patch(delta.0).map(|(_, inverse)| Delta(inverse))
    }

    /// The delta that makes this structure out of nothing.
    #[doc(hidden)]
    pub fn whole(&self) -> Delta {
        Delta::whole(&self.assembly.structure)
    }

    /// Applies a patch, and returns its inverse.
    /// Spare nodes come before the rest of it, and go after.
    pub(super) fn patch(&mut self, mut patch: Patch) -> Result<(Outcome, Patch)> {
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
        let touched = Touched::by(&patch, &self.assembly.structure);
        let (mut outcome, inverse, changes_dofs) = self.patch_literally(patch, &touched)?;
        if needs_settling(&self.assembly.structure, outcome, changes_dofs) {
            match self.settle(&touched.removed(&self.assembly.structure)) {
                Ok(false) => {}
                Ok(true) => outcome.method = Method::Recompute,
                Err(error) => return self.take_back(inverse).and(Err(error)),
            }
        }
        Ok((outcome, inverse))
    }

    /// Such nodes have no degrees of freedom, so only the numbers of the others change.
    fn patch_spare_nodes(&mut self, patch: Patch) -> Patch {
        let former: HashMap<_, _> = self
            .assembly
            .structure
            .nodes
            .keys()
            .cloned()
            .zip(self.assembly.dofs.blocks.drain(..))
            .collect();
        let (inverse, _) = self.assembly.structure.patch(patch);
        self.assembly.dofs.blocks.extend(
            self.assembly
                .structure
                .nodes
                .keys()
                .map(|id| former.get(id).copied().unwrap_or_default()),
        );
        inverse
    }

    /// Patches the structure and the engine, or neither. Also says whether degrees of freedom changed.
    fn patch_literally(
        &mut self,
        patch: Patch,
        touched: &Touched,
    ) -> Result<(Outcome, Patch, bool)> {
        let Assembly { structure, dofs, engine } = &mut self.assembly;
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
        let allows_mechanisms = self.assembly.engine.options().allows_mechanisms();
        settle::settle(
            &self.assembly.structure,
            &self.assembly.dofs,
            &mut self.assembly.engine,
            allows_mechanisms,
            Some(removed),
        )
    }

    /// Reverts a patch that the engine has followed. Only a lack of memory can stop that, and the
    /// patch then stays, for [`Analysis::undo`] to try again.
    pub(super) fn take_back(&mut self, inverse: Patch) -> Result<()> {
        let former = self.assembly.engine.ignore_cancelling(true);
        let touched = Touched::by(&inverse, &self.assembly.structure);
        let outcome = match self.patch_literally(inverse.clone(), &touched) {
            Ok(_) if self.assembly.engine.options().allows_mechanisms() => {
                self.settle(&[]).map(drop)
            }
            Ok(_) => Ok(()),
            Err(error) => {
                self.history.record_edit(inverse);
                Err(error)
            }
        };
        self.assembly.engine.ignore_cancelling(former);
        outcome
    }
}

impl Model {
    /// As [`Analysis::model_after`], for a model that has not been analysed.
    #[doc(hidden)]
    pub fn after(self, edits: &[Edit]) -> Result<Self> {
        edited(Structure::new(self)?, edits)
    }
}

fn edited(mut structure: Structure, edits: &[Edit]) -> Result<Model> {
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

/// Whether an edit may have made a near mechanism that counts as a mechanism. One that is within the
/// rounding of doubles never passes as a plain update.
fn needs_settling(structure: &Structure, outcome: Outcome, changes_dofs: bool) -> bool {
    let is_plain = outcome.method == Method::Update && !outcome.refined && !changes_dofs;
    (structure.tolerance.is_some() || !is_plain) && Precision::of(structure).is_coarse()
}
