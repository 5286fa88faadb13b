//! One loss in full: the state that it leaves, and who takes over.

use super::check_impact;
use super::removal::{Removal, afresh, overshoot};
use crate::model::as_text;
use crate::response::{Loading, Statics};
use crate::warning::as_texts;
use crate::{Analysis, Edit, Id, MemberReport, MemberResponse, Response, Result, survival};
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

impl Analysis {
    /// As [`Analysis::solve`], without one member and its own loads, and with the `impact` of
    /// [`LossOptions::impact`](crate::LossOptions::impact). The analysis does not change.
    pub fn solve_without(
        &self,
        member: impl Into<Id>,
        case: impl Into<Id>,
        impact: f64,
    ) -> Result<Response> {
        let Self { structure, dofs, engine, .. } = self;
        check_impact(impact)?;
        let position = self.positions_of(Some(&[member.into()]))?[0];
        let (statics, loading) = (Statics::new(self), Loading::new(structure, &case.into())?);
        let before = statics.solve(&loading)?;
        let refined =
            match survival::survivals(structure, dofs, engine, &structure.order[position..][..1])?
                [0]
            {
                Some(survival) => Removal::new(&statics, position, survival.dropped)?
                    .refined(&loading, &before.state)?,
                None => None,
            };
        let after = refined.map_or_else(|| afresh(self, position, &loading), Ok)?;
        let mut after = statics.checked(&loading, after, Some(position))?;

        let balance = after.balance.as_flattened_mut().as_flattened_mut();
        overshoot(balance, before.balance.as_flattened().as_flattened(), impact);
        after.state = after.state.with_impact(&before.state, impact);
        let mut response = statics.response(&loading, &after, Some(position));
        response.members.remove(position);
        Ok(response)
    }

    /// Follows one loss, under a load case if one is given. It fails as [`Analysis::remove`] would,
    /// and takes two updates, after which the analysis is as it was.
    pub fn redistribution(
        &mut self,
        member: impl Into<Id>,
        case: Option<&Id>,
        impact: f64,
    ) -> Result<Redistribution> {
        let id = member.into();
        let position = self.positions_of(Some(std::slice::from_ref(&id)))?[0];
        let mut before = self.report()?.members;
        before.remove(position);
        let after = self.while_edited(&Edit::remove([&id]), Self::report)?.members;
        let newly = |is_so: fn(&MemberReport) -> bool| {
            let changed =
                before.iter().zip(&after).filter(|(before, after)| !is_so(before) && is_so(after));
            changed.map(|pair| pair.0.id.clone()).collect()
        };
        let (newly_critical, newly_nearly_critical) =
            (newly(|member| member.critical), newly(|member| member.nearly_critical));

        let takeover = |(before, after): (&MemberReport, &MemberReport)| {
            let (id, reserve) = (before.id.clone(), [before.reserve, after.reserve]);
            Takeover { id, reserve, tension: None, stress: None, utilisation: None }
        };
        let mut members: Vec<_> = before.iter().zip(&after).map(takeover).collect();
        if let Some(case) = case {
            let (mut before, after) =
                (self.solve(case)?.members, self.solve_without(&id, case, impact)?.members);
            before.remove(position);
            for (member, (before, after)) in members.iter_mut().zip(before.iter().zip(&after)) {
                let pair = |value: fn(&MemberResponse) -> Option<f64>| {
                    Some([value(before)?, value(after)?])
                };
                member.tension =
                    pair(|member| member.end_forces.as_ref().map(crate::EndForces::tension));
                (member.stress, member.utilisation) =
                    (pair(|member| member.stress), pair(|member| member.utilisation));
            }
        }
        let rise = |member: &Takeover| match member.stress {
            Some([before, after]) => (after - before) as f32,
            None if case.is_some() => 0.0,
            None => (member.reserve[0] - member.reserve[1]) as f32,
        };
        members.sort_by(|a, b| rise(b).total_cmp(&rise(a)));
        Ok(Redistribution { id, newly_critical, newly_nearly_critical, members })
    }
}
