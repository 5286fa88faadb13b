//! One loss in full: the state that it leaves, and who takes over.

use super::options::check_impact;
use super::removal::{Removal, afresh, overshoot};
use crate::description::id::{as_text, as_texts};
use crate::description::{Id, Result};
use crate::diagnostics::{MemberReport, survival};
use crate::mechanics::assembly::Assembly;
use crate::statics::loading::Loading;
use crate::statics::solve::Statics;
use crate::statics::{EndForces, MemberResponse, Response};
use serde::Serialize;

/// Where a lost member's force goes, and what is left to lose.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Redistribution {
    /// The lost member.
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
}

impl Assembly {
    pub fn solve_without(&self, member: &Id, case: &Id, impact: f64) -> Result<Response> {
        let Self { structure, dofs, engine } = self;
        check_impact(impact)?;
        let position = self.positions_of(Some(std::slice::from_ref(member)))?[0];
        let statics = Statics::new(self);
        let loading = Loading::new(structure, case)?;
        let before = statics.solve(&loading)?;
        let survival =
            survival::survivals(structure, dofs, engine, &[structure.order[position]])?[0];
        let refined = match survival {
            Some(survival) => Removal::new(&statics, position, survival.dropped)?
                .refined(&loading, &before.state)?,
            None => None,
        };
        let after = match refined {
            Some(after) => after,
            None => afresh(self, position, &loading)?,
        };
        let mut after = statics.checked(&loading, after, Some(position))?;

        let balance = after.balance.as_flattened_mut().as_flattened_mut();
        overshoot(balance, before.balance.as_flattened().as_flattened(), impact);
        after.state = after.state.with_impact(&before.state, impact);
        let mut response = statics.response(&loading, &after, Some(position));
        response.members.remove(position);
        Ok(response)
    }
}

impl Redistribution {
    /// Compares the members of the whole structure with those that are left without `id`.
    pub(crate) fn without_loads(id: Id, before: &[MemberReport], after: &[MemberReport]) -> Self {
        let pairs = before.iter().filter(|member| member.id != id).zip(after);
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
        let pairs = before.iter().filter(|member| member.id != self.id).zip(after);
        for (member, (before, after)) in self.members.iter_mut().zip(pairs) {
            let pair =
                |value: fn(&MemberResponse) -> Option<f64>| Some([value(before)?, value(after)?]);
            member.tension = pair(|member| member.end_forces.as_ref().map(EndForces::tension));
            member.stress = pair(|member| member.stress);
            member.utilisation = pair(|member| member.utilisation);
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
