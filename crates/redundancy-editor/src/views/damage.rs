//! The structure without the members that are selected.

use super::{add_response, unless_refused};
use crate::assessment::Assessment;
use crate::reply::Reply;
use crate::scales::Scales;
use redundancy::LossOptions;
use redundancy::MemberLoss;
use redundancy::assess::Assess;
use redundancy::assess::LossKind;
use redundancy::plot::Drawing;
use redundancy::{Analysis, Id, Losses, MemberPair, Model, Response, Result};
use serde::Deserialize;
use std::collections::BTreeMap;

/// Above this many modes, a member that is lost alone under one case is shown without its verdict, which is quicker.
const LARGE: usize = 3000;

/// What the page shows the structure without.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Lost {
    /// They go together, each with the other pieces of its whole.
    pub members: Vec<Id>,
    pub scenario: Option<Id>,
}

impl Lost {
    pub(crate) fn is_nothing(&self) -> bool {
        self.members.is_empty() && self.scenario.is_none()
    }
}

/// The results of that one loss.
pub(crate) struct Damage {
    pub losses: Losses,
}

impl Damage {
    pub(crate) fn of(
        analysis: &Analysis,
        lost: &Lost,
        options: LossOptions,
    ) -> redundancy::model::Result<Self> {
        let wholes = analysis.whole_members();
        let whole_of = |id: &Id| match wholes.iter().find(|whole| whole.1.contains(id)) {
            Some(whole) => whole.clone(),
            None => (id.clone(), vec![id.clone()]),
        };
        let chosen: BTreeMap<_, _> = lost.members.iter().map(whole_of).collect();
        let options = match (&lost.scenario, chosen.len()) {
            (Some(name), _) => options.members([name]),
            (_, 1) => options.members(chosen.into_keys()),
            _ => options.members([] as [Id; 0]).together(chosen.into_values().flatten()),
        };
        let mut losses = analysis.losses(&options)?;
        // A member and a scenario may share a name.
        losses.scenarios.retain(|loss| (loss.kind == LossKind::Named) == lost.scenario.is_some());
        losses.members.retain(|_| lost.scenario.is_none());
        if losses.wholes().next().is_none() {
            return Err(redundancy::model::Error::invalid("", "there is no such scenario"));
        }
        Ok(Self { losses })
    }

    pub(crate) fn loss(&self) -> &MemberLoss {
        self.losses.wholes().next().expect("one loss was asked for")
    }
}

/// What the page calls a loss. The names of many members would fill it.
pub(super) fn name_of(loss: &MemberLoss) -> String {
    match loss.members.len() {
        count if count > 1 && loss.id.as_str().len() > 40 => format!("{count} members"),
        _ => loss.id.as_str().into(),
    }
}

/// In the worst of the assessment's cases.
pub(crate) fn add_without(
    reply: &mut Reply,
    analysis: &Analysis,
    lost: &Lost,
    assessment: &Assessment,
) -> Result<()> {
    let options = assessment.options();
    if let ([id], [case]) = (&lost.members[..], &options.cases[..])
        && analysis.engine().modes() > LARGE
        && analysis.whole_members().iter().all(|whole| !whole.1.contains(id))
        && !analysis.is_critical(id)?
    {
        let damaged = analysis.without(id, &options.clone().members([id]));
        if let Some(response) =
            unless_refused(reply, damaged.and_then(|damaged| damaged.solve(case)))?
        {
            add_damaged(reply, analysis, id.as_str().into(), &lost.members, Some(&response));
            reply.impact = Some(options.impact);
        }
    } else if let Some(damage) = unless_refused(reply, Damage::of(analysis, lost, options))? {
        add_after(reply, analysis, &damage.losses, damage.loss(), damage.loss().worst_case())?;
    }
    Ok(())
}

/// The same after one of the `losses`, in this case. A collapse has none.
pub(crate) fn add_after(
    reply: &mut Reply,
    analysis: &Analysis,
    losses: &Losses,
    loss: &MemberLoss,
    case: Option<&Id>,
) -> Result<()> {
    let mut response = None;
    if let Some(case) = case {
        let damaged = analysis.without(&loss.id, &losses.options);
        response = unless_refused(reply, damaged.and_then(|damaged| damaged.solve(case)))?;
    }
    reply.after_loss = Some(losses.verdict_on(loss));
    reply.loss_safety = Some(loss.consequence.safety());
    reply.lost_supports = Some(loss.supports.iter().map(|node| node.as_str().into()).collect());
    reply.impact = Some(losses.options.impact);
    add_damaged(reply, analysis, name_of(loss), loss.lost_members(), response.as_ref());
    Ok(())
}

/// A member's pair with its backup.
pub(crate) fn backup(analysis: &Analysis, pair: MemberPair) -> Reply {
    let whole =
        analysis.whole_members().into_iter().find(|whole| Some(&whole.0) == pair.backup.as_ref());
    let pieces = whole.map_or_else(|| Vec::from_iter(pair.backup.clone()), |whole| whole.1);
    Reply {
        backup: Some(positions(&analysis.model(), &pieces)),
        pair: Some(pair),
        ..Reply::default()
    }
}

fn positions(model: &Model, chosen: &[Id]) -> Vec<usize> {
    let members = model.members.iter().map(|member| &member.id);
    let ids = members.chain(model.springs.iter().map(|spring| &spring.id));
    ids.enumerate().filter(|entry| chosen.contains(entry.1)).map(|entry| entry.0).collect()
}

fn add_damaged(
    reply: &mut Reply,
    analysis: &Analysis,
    name: String,
    lost: &[Id],
    response: Option<&Response>,
) {
    let model = analysis.model();
    reply.lost = Some(positions(&model, lost));
    reply.lost_name = Some(name);
    if let Some(response) = response {
        let drawing = Drawing::new(&model, "").response(response);
        reply.scales = Some(Scales::of(&drawing));
        add_response(reply, response, &drawing);
    }
}
