//! One loss in full: the state that it leaves, and who takes over.

use super::afresh::Afresh;
use super::follow::After;
use super::options::LossOptions;
use super::plan::Planner;
use super::removal::Request;
use super::results::{LossKind, Losses, MemberLoss};
use super::study::Study;
use crate::response::{EndForces, InternalForces, MemberResponse, Outcome, Response};
use crate::stability::{Accuracy, Buckling, BucklingShape, Wanted};
use redundancy_model::description::id::{as_text, as_texts};
use redundancy_model::diagnostics::{MemberReport, Report};
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::{Id, Result};
use serde::Serialize;
use std::collections::HashMap;

/// Where a lost member's force goes, and what is left to lose.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Redistribution {
    /// The lost member, or the scenario.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// The members that are critical without it, and were not before.
    #[serde(serialize_with = "as_texts")]
    pub newly_critical: Vec<Id>,
    /// The same for nearly critical members.
    #[serde(serialize_with = "as_texts")]
    pub newly_nearly_critical: Vec<Id>,
    /// All others, by how much their stress rises. Without a load case, by how much their reserve falls.
    pub members: Vec<Takeover>,
}

/// What one member becomes through the loss of another. Each pair is before and after.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Takeover {
    /// The member.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// Its reserve.
    pub reserve: [f64; 2],
    /// Its axial force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tension: Option<[f64; 2]>,
    /// Its stress.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stress: Option<[f64; 2]>,
    /// Its utilisation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utilisation: Option<[f64; 2]>,
    /// Its utilisation in flexural buckling.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buckling_utilisation: Option<[f64; 2]>,
}

/// One loss to follow in full, with the options that change its forces.
pub(crate) struct OneLoss {
    loss: MemberLoss,
    options: LossOptions,
}

impl OneLoss {
    pub fn of_member(id: Id, options: LossOptions) -> Self {
        Self { loss: MemberLoss::new(id, LossKind::Member), options }
    }

    pub fn among(losses: &Losses, loss: &MemberLoss) -> Self {
        let options = LossOptions::default().impact(losses.impact).keep_loads(losses.keep_loads);
        Self { loss: loss.clone(), options }
    }

    fn damage(&self, study: &Study<'_>) -> Result<Damage> {
        let MemberLoss { id, kind, supports, node, .. } = &self.loss;
        if *kind == LossKind::Member {
            study.structure.require_key("", "the request names member", id)?;
        }
        let planner = Planner::new(study.structure, &study.checks.runs);
        let joint = node.as_ref().map(|id| planner.node(id)).transpose()?;
        Ok(Damage { joint, ..planner.damage_of_pieces(self.loss.lost_members(), supports)? })
    }

    /// The report of the structure that is left, by an analysis of its own.
    pub fn report(&self, assembly: &Assembly) -> Result<Report> {
        let damage = self.damage(&Study::new(assembly, &self.options)?)?;
        super::afresh::without(assembly, &damage, assembly.engine.options().allows_mechanisms())?
            .report()
    }

    pub fn response(&self, assembly: &Assembly, case: &Id) -> Result<Response> {
        self.follow(assembly, case, Wanted::Factor(Accuracy::Plain), |outcome, _| {
            outcome.response()
        })
    }

    pub fn internal_forces(&self, assembly: &Assembly, case: &Id) -> Result<InternalForces> {
        self.follow(assembly, case, Wanted::Nothing, |outcome, _| outcome.internal_forces())
    }

    pub fn buckling_shape(&self, assembly: &Assembly, case: &Id) -> Result<Option<BucklingShape>> {
        self.follow(assembly, case, Wanted::Shape, |_, buckling| buckling.shape)
    }

    /// What `read` makes of the state after the loss. A collapse is an error that says its cause.
    fn follow<T>(
        &self,
        assembly: &Assembly,
        case: &Id,
        wanted: Wanted,
        read: impl FnOnce(Outcome<'_>, Buckling) -> T,
    ) -> Result<T> {
        let mut study = Study::new(assembly, &self.options)?;
        let damage = self.damage(&study)?;
        study.solve_cases(&[case])?;
        let request = Request { damage: &damage, kind: self.loss.kind, is_critical: false };
        let removal = study.removals(&[request])?.remove(0);
        let mut after = None;
        if !(removal.is_critical || removal.needs_own_factor) {
            after = study.follow(&removal, &study.cases[0], wanted)?;
        }
        let after = match after {
            Some(after) => after,
            None => {
                let damaged = super::afresh::without(
                    assembly,
                    &damage,
                    assembly.engine.options().allows_mechanisms(),
                )?;
                Afresh::new(&study, &removal, &damaged)?.follow(&study.cases[0], wanted)?
            }
        };
        match after {
            After::Carried { solution, buckling, .. } => {
                let outcome = Outcome {
                    statics: &study.statics,
                    checks: &study.checks,
                    loading: &study.cases[0].loading,
                    solution: &solution,
                    damage: removal.damage,
                    reduced: &removal.reduced,
                    swing: study.swing(&removal, 0),
                    buckling_factor: buckling.factor,
                };
                Ok(read(outcome, buckling))
            }
            After::Collapse { cause, .. } => Err(cause),
        }
    }
}

impl Redistribution {
    /// Compares the members of the whole structure with those that are left after the loss `id`.
    pub(crate) fn without_loads(id: Id, before: &[MemberReport], after: &[MemberReport]) -> Self {
        let by_id: HashMap<_, _> = before.iter().map(|member| (&member.id, member)).collect();
        let pairs = after.iter().map(|after| (by_id[&after.id], after));
        let newly = |is_so: fn(&MemberReport) -> bool| {
            let changed = pairs.clone().filter(|(before, after)| !is_so(before) && is_so(after));
            changed.map(|(before, _)| before.id.clone()).collect()
        };
        let takeover = |(before, after): (&MemberReport, &MemberReport)| Takeover {
            id: before.id.clone(),
            reserve: [before.reserve, after.reserve],
            tension: None,
            stress: None,
            utilisation: None,
            buckling_utilisation: None,
        };
        Self {
            newly_critical: newly(|member| member.critical),
            newly_nearly_critical: newly(|member| member.nearly_critical),
            members: pairs.clone().map(takeover).collect(),
            id,
        }
    }

    /// The same for their forces. The members must still be in the model's order.
    pub(crate) fn add_forces(&mut self, before: &[MemberResponse], after: &[MemberResponse]) {
        let by_id: HashMap<_, _> = before.iter().map(|member| (&member.id, member)).collect();
        for (member, after) in self.members.iter_mut().zip(after) {
            let before = by_id[&after.id];
            let pair =
                |value: fn(&MemberResponse) -> Option<f64>| Some([value(before)?, value(after)?]);
            member.tension = pair(|member| member.end_forces.as_ref().map(EndForces::tension));
            member.stress = pair(|member| member.stress);
            member.utilisation = pair(|member| member.utilisation);
            member.buckling_utilisation = pair(|member| member.buckling_utilisation);
        }
    }

    /// Puts those first that take over most.
    pub(crate) fn rank(&mut self, is_loaded: bool) {
        // Values that differ by rounding alone keep the model's order.
        let rise = |member: &Takeover| match member.stress {
            Some([before, after]) => (after - before) as f32,
            None if is_loaded => 0.0,
            None => (member.reserve[0] - member.reserve[1]) as f32,
        };
        self.members.sort_by(|a, b| rise(b).total_cmp(&rise(a)));
    }
}
