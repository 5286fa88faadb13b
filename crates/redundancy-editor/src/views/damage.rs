//! The structure without the members that are selected.

use super::{View, add_response, unless_refused};
use crate::reply::Reply;
use crate::scales::Scales;
use redundancy::MemberLoss;
use redundancy::assess::Assess;
use redundancy::plot::Drawing;
use redundancy::{Analysis, Consequence, Id, Losses, Response, Result};
use std::collections::BTreeMap;

/// Above this many modes, a member that is lost alone under one case is shown without its verdict, which is quicker.
const LARGE: usize = 3000;

/// The loss of some members together, each with the other pieces of its whole.
pub(crate) struct Damage {
    pub losses: Losses,
}

impl Damage {
    pub(crate) fn of(
        analysis: &Analysis,
        members: &[Id],
        view: &View,
    ) -> redundancy::model::Result<Self> {
        let wholes = analysis.whole_members();
        let whole_of = |id: &Id| match wholes.iter().find(|whole| whole.1.contains(id)) {
            Some(whole) => whole.clone(),
            None => (id.clone(), vec![id.clone()]),
        };
        let chosen: BTreeMap<_, _> = members.iter().map(whole_of).collect();
        let options = match chosen.len() {
            1 => view.options().members(chosen.into_keys()),
            _ => view.options().members([] as [Id; 0]).together(chosen.into_values().flatten()),
        };
        Ok(Self { losses: analysis.losses(&options)? })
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

/// In the worst of the view's cases.
pub(crate) fn add_without(
    reply: &mut Reply,
    analysis: &Analysis,
    members: &[Id],
    view: &View,
) -> Result<()> {
    let Some(case) = &view.case else { return Ok(()) };
    if let [id] = members
        && analysis.engine().modes() > LARGE
        && view.more_cases.is_empty()
        && view.keep_loads
        && analysis.whole_members().iter().all(|whole| !whole.1.contains(id))
    {
        if analysis.is_critical(id)? {
            reply.unsolved = Some("Without this member the structure is a mechanism.".into());
        } else if let Some(response) = unless_refused(
            reply,
            analysis
                .without(id, &view.options().members([id]))
                .and_then(|damaged| damaged.solve(case)),
        )? {
            add_damaged(reply, analysis, &response, id.as_str(), view.impact);
        }
    } else if let Some(damage) = unless_refused(reply, Damage::of(analysis, members, view))? {
        let loss = damage.loss();
        add_after(reply, analysis, &damage.losses, loss, loss.worst_case().unwrap_or(case))?;
    }
    Ok(())
}

/// The same after one of the `losses`, in this case.
pub(crate) fn add_after(
    reply: &mut Reply,
    analysis: &Analysis,
    losses: &Losses,
    loss: &MemberLoss,
    case: &Id,
) -> Result<()> {
    if loss.consequence == Consequence::Collapse {
        reply.unsolved = Some(losses.verdict_on(loss));
    } else if let Some(response) = unless_refused(
        reply,
        analysis.without(&loss.id, &losses.options).and_then(|damaged| damaged.solve(case)),
    )? {
        reply.after_loss = Some(losses.verdict_on(loss));
        reply.loss_fails = Some(loss.consequence <= Consequence::Overload);
        reply.loss_is_safe = Some(loss.consequence == Consequence::Stands);
        add_damaged(reply, analysis, &response, &name_of(loss), losses.options.impact);
    }
    Ok(())
}

/// The members that the response lacks are those that are lost.
fn add_damaged(
    reply: &mut Reply,
    analysis: &Analysis,
    response: &Response,
    name: &str,
    impact: f64,
) {
    let model = analysis.model();
    let drawing = Drawing::new(&model, "").response(response);
    let ids = model
        .members
        .iter()
        .map(|member| &member.id)
        .chain(model.springs.iter().map(|spring| &spring.id));
    let mut left = response.members.iter().peekable();
    let lost: Vec<_> = ids
        .enumerate()
        .filter(|&(_, id)| left.next_if(|member| member.id == *id).is_none())
        .map(|entry| entry.0)
        .collect();
    reply.lost = Some(lost);
    reply.lost_name = Some(name.into());
    reply.impact = Some(impact);
    reply.scales = Some(Scales::of(&drawing));
    add_response(reply, response, &drawing);
}
