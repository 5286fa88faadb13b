//! What an analysis says under load, with all members and without one.

use crate::loss::{LossOptions, Losses, MemberLoss, OneLoss, Redistribution, whole_members};
use crate::response::{InternalForces, Response};
use crate::stability::BucklingShape;
use redundancy_model::Analysis;
use redundancy_model::editing::Edit;
use redundancy_model::mechanics::runs::Runs;
use redundancy_model::{Id, Result};
use std::borrow::BorrowMut;

impl Assess for Analysis {}

/// What an [`Analysis`] says under load.
pub trait Assess: BorrowMut<Analysis> {
    /// Displacements, reactions, end forces and the checks under a load case of the model. This takes
    /// some dozens of solves, most of them for the buckling factor, and no factorisation, also after edits.
    fn solve(&self, case: impl Into<Id>) -> Result<Response> {
        crate::response::solve(self.borrow().assembly(), &case.into())
    }

    /// The shape in which the whole structure buckles under a load case, if it does.
    fn buckling_shape(&self, case: impl Into<Id>) -> Result<Option<BucklingShape>> {
        Ok(crate::response::buckling_shape(self.borrow().assembly(), &case.into())?.shape)
    }

    /// The forces along each member under a load case, for diagrams.
    fn internal_forces(&self, case: impl Into<Id>) -> Result<InternalForces> {
        crate::response::internal_forces(self.borrow().assembly(), &case.into())
    }

    /// The physical members, and then the runs of beams that are part of none, each with its pieces.
    fn whole_members(&self) -> Vec<(Id, Vec<Id>)> {
        let structure = &self.borrow().assembly().structure;
        let wholes = whole_members(structure, &Runs::new(structure)).into_iter();
        wholes
            .map(|(id, _, damage)| {
                (id, damage.keys(structure).map(|key| structure.id(key).clone()).collect())
            })
            .collect()
    }

    /// The physical member or the run that a member is a piece of, with all its pieces.
    fn whole_of(&self, member: &Id) -> Option<(Id, Vec<Id>)> {
        self.whole_members().into_iter().find(|(_, pieces)| pieces.contains(member))
    }

    /// Whether this is the name of a member, a spring, a whole member or a scenario.
    fn can_lose(&self, name: impl Into<Id>) -> bool {
        let name = name.into();
        self.borrow().contains(&name)
            || self.borrow().assembly().structure.scenarios.get(&name).is_some()
            || self.whole_members().iter().any(|whole| whole.0 == name)
    }

    /// Takes out each member and each scenario in turn, and checks what is left for stress, shear,
    /// buckling, rotation and deflection. [`Losses::scope`] says what is not checked.
    ///
    /// A loss takes one solve for each pattern of loads, and some dozens if it needs a buckling factor.
    fn losses(&self, options: &LossOptions) -> Result<Losses> {
        crate::loss::losses(self.borrow().assembly(), options)
    }

    /// As [`Analysis::solve`], without one member, and with the `impact` of [`LossOptions::impact`].
    /// The loads along the member stay on its end nodes. The analysis does not change.
    fn solve_without(
        &self,
        member: impl Into<Id>,
        case: impl Into<Id>,
        impact: f64,
    ) -> Result<Response> {
        let options = LossOptions::default().impact(impact);
        OneLoss::of_member(member.into(), options).response(self.borrow().assembly(), &case.into())
    }

    /// The same after any one of the `losses`, with their impact and their rule for loads.
    fn solve_after(
        &self,
        losses: &Losses,
        loss: &MemberLoss,
        case: impl Into<Id>,
    ) -> Result<Response> {
        OneLoss::among(losses, loss).response(self.borrow().assembly(), &case.into())
    }

    /// The forces along each member after one of the `losses`.
    fn internal_forces_after(
        &self,
        losses: &Losses,
        loss: &MemberLoss,
        case: impl Into<Id>,
    ) -> Result<InternalForces> {
        OneLoss::among(losses, loss).internal_forces(self.borrow().assembly(), &case.into())
    }

    /// The shape in which the structure buckles after one of the `losses`, if it does.
    fn buckling_shape_after(
        &self,
        losses: &Losses,
        loss: &MemberLoss,
        case: impl Into<Id>,
    ) -> Result<Option<BucklingShape>> {
        OneLoss::among(losses, loss).buckling_shape(self.borrow().assembly(), &case.into())
    }

    /// As [`Analysis::redistribution`], for any one of the `losses` in its worst case. This takes an
    /// analysis of the damaged structure, and fails if that is a mechanism.
    fn redistribution_after(&self, losses: &Losses, loss: &MemberLoss) -> Result<Redistribution> {
        let one = OneLoss::among(losses, loss);
        let after = one.report(self.borrow().assembly())?;
        let mut found = Redistribution::without_loads(
            loss.id.clone(),
            &self.borrow().report()?.members,
            &after.members,
        );
        if let Some(case) = loss.worst_case() {
            found.add_forces(
                &self.solve(case)?.members,
                &one.response(self.borrow().assembly(), case)?.members,
            );
        }
        found.rank(loss.worst_case().is_some());
        Ok(found)
    }

    /// Follows one loss, under a load case if one is given, with the impact and the rule for loads of the `options`.
    /// It fails as [`Analysis::remove`] would, and takes two updates, after which the analysis is as it was.
    fn redistribution(
        &mut self,
        member: impl Into<Id>,
        case: Option<&Id>,
        options: LossOptions,
    ) -> Result<Redistribution> {
        let id = member.into();
        self.borrow().modes_of(&id)?;
        let before = self.borrow().report()?;
        let after = self.borrow_mut().while_edited(&Edit::remove([&id]), Analysis::report)?;
        let mut found = Redistribution::without_loads(id.clone(), &before.members, &after.members);
        if let Some(case) = case {
            found.add_forces(
                &self.solve(case)?.members,
                &OneLoss::of_member(id, options).response(self.borrow().assembly(), case)?.members,
            );
        }
        found.rank(case.is_some());
        Ok(found)
    }
}
