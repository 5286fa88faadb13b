//! The lines of a diagram or of a buckling shape, which the page only projects and draws.

use super::damage::name_of;
use super::unless_refused;
use crate::reply::Reply;
use crate::scales::Scales;
use redundancy::MemberLoss;
use redundancy::assess::Assess;
use redundancy::assess::{BucklingShape, InternalForces};
use redundancy::model::Vector;
use redundancy::model::significant;
use redundancy::plot::{Drawing, buckled_lines, ribbons};
use redundancy::{Analysis, Id, Losses, Model, Quantity, Result};
use std::collections::HashMap;

/// The quantities that are drawn as lines of their own.
pub(crate) const FIGURES: [Quantity; 4] =
    [Quantity::NormalForce, Quantity::ShearForce, Quantity::Moment, Quantity::BucklingShape];

/// One member's part of a figure.
struct Line<'a> {
    member: &'a Id,
    points: Vec<Vector>,
    value: f64,
    /// The values that are written beside it, each with its place.
    labels: Vec<(f64, Vector)>,
}

/// Of the intact structure in this case, or after a loss in its worst case.
pub(crate) fn figure(
    analysis: &Analysis,
    quantity: Quantity,
    case: &Id,
    after: Option<(&Losses, &MemberLoss)>,
) -> Result<Reply> {
    let mut reply = Reply::default();
    let model = analysis.model();
    let worst_case = after.and_then(|(_, loss)| {
        let least_stable =
            loss.after.buckling_factor.as_ref().filter(|_| quantity == Quantity::BucklingShape);
        least_stable.map(|factor| &factor.case).or(loss.worst_case())
    });
    let case = worst_case.unwrap_or(case);
    reply.case = Some(case.as_str().into());
    if let Some((losses, loss)) = after {
        reply.lost_name = Some(name_of(loss));
        reply.impact = Some(losses.options.impact);
        if loss.worst_case().is_none() {
            reply.unsolved = Some(losses.verdict_on(loss));
            return Ok(reply);
        }
    }
    let structure = match after {
        Some((losses, loss)) => analysis.without(&loss.id, &losses.options),
        None => analysis.intact(),
    };
    if quantity == Quantity::BucklingShape {
        let shape = structure.and_then(|structure| structure.buckling_shape(case));
        match unless_refused(&mut reply, shape)? {
            Some(Some(shape)) => add_shape(&mut reply, &model, &shape),
            Some(None) => {
                reply.unsolved = Some("There is no buckling shape under this load.".into())
            }
            None => {}
        }
    } else {
        let forces = structure.and_then(|structure| structure.internal_forces(case));
        if let Some(forces) = unless_refused(&mut reply, forces)? {
            add_diagrams(&mut reply, &model, &forces, quantity);
        }
    }
    Ok(reply)
}

fn add_shape(reply: &mut Reply, model: &Model, shape: &BucklingShape) {
    let lines = buckled_lines(model, shape).into_iter();
    let lines =
        lines.map(|(member, points, value)| Line { member, points, value, labels: Vec::new() });
    reply.label =
        Some(Some(format!("buckling shape at a factor of {}", significant(shape.factor))));
    reply.scales = Some(Scales::of(&Drawing::new(model, "").buckled(shape)));
    add_lines(reply, model, lines.collect());
}

fn add_diagrams(reply: &mut Reply, model: &Model, forces: &InternalForces, quantity: Quantity) {
    let lines = ribbons(forces, quantity, model.dimension).into_iter().map(|ribbon| Line {
        member: ribbon.member,
        labels: ribbon.labels().collect(),
        points: ribbon.outline,
        value: ribbon.peak,
    });
    let name = quantity.name().replace('_', " ");
    reply.label = Some(quantity.amount().map(|amount| forces.notation.heading(&name, amount)));
    reply.scales = Some(Scales::of_these(&Drawing::new(model, "").forces(forces), &[quantity]));
    add_lines(reply, model, lines.collect());
}

/// `lines` has three numbers for each: its member's position, its number of points and its value.
/// `labels` has five: that position, a value and its place.
fn add_lines(reply: &mut Reply, model: &Model, lines: Vec<Line<'_>>) {
    let positions: HashMap<_, _> =
        model.members.iter().map(|member| &member.id).zip(0_u32..).collect();
    let position = |line: &Line<'_>| f64::from(positions[line.member]);
    let head = |line: &Line<'_>| [position(line), line.points.len() as f64, line.value];
    reply.add("lines", lines.iter().flat_map(head));
    let labels = lines.iter().flat_map(|line| {
        line.labels.iter().map(|&(value, [x, y, z])| [position(line), value, x, y, z])
    });
    reply.add("labels", labels.flatten());
    reply.add("points", lines.into_iter().flat_map(|line| line.points).flatten());
}
