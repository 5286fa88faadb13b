//! Who takes over from what is lost.

use crate::checks::{ByCheck, Check, UTILISATIONS, by_key};
use crate::response::{EndForces, MemberResponse};
use redundancy_model::description::id::{as_text, as_texts};
use redundancy_model::{Id, MemberReport};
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
    #[serde(flatten, serialize_with = "by_key")]
    utilisations: ByCheck<Option<[f64; 2]>>,
}

impl Takeover {
    /// Its utilisation in one check.
    pub fn utilisation_in(&self, check: Check) -> Option<[f64; 2]> {
        self.utilisations[check.index()?]
    }
}

impl Redistribution {
    /// Compares the members of the whole structure with those that are left after the loss `id`.
    pub(super) fn without_loads(id: Id, before: &[MemberReport], after: &[MemberReport]) -> Self {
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
            utilisations: Default::default(),
        };
        Self {
            newly_critical: newly(|member| member.critical),
            newly_nearly_critical: newly(|member| member.nearly_critical),
            members: pairs.clone().map(takeover).collect(),
            id,
        }
    }

    /// The same for their forces. The members must still be in the model's order.
    pub(super) fn add_forces(&mut self, before: &[MemberResponse], after: &[MemberResponse]) {
        let by_id: HashMap<_, _> = before.iter().map(|member| (&member.id, member)).collect();
        for (member, after) in self.members.iter_mut().zip(after) {
            let before = by_id[&after.id];
            let pair = |value: &dyn Fn(&MemberResponse) -> Option<f64>| {
                Some([value(before)?, value(after)?])
            };
            member.tension = pair(&|member| member.end_forces.as_ref().map(EndForces::tension));
            member.stress = pair(&|member| member.stress);
            member.utilisations = std::array::from_fn(|index| {
                pair(&|member| member.utilisation_in(UTILISATIONS[index].check))
            });
        }
    }

    /// Puts those first that take over most.
    pub(super) fn rank(&mut self, is_loaded: bool) {
        // Values that differ by rounding alone keep the model's order.
        let rise = |member: &Takeover| match member.stress {
            Some([before, after]) => (after - before) as f32,
            None if is_loaded => 0.0,
            None => (member.reserve[0] - member.reserve[1]) as f32,
        };
        self.members.sort_by(|a, b| rise(b).total_cmp(&rise(a)));
    }
}
