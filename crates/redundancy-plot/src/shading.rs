//! Which value each member shows.

use crate::symbols::Mark;
use redundancy_model::math::length;
use redundancy_model::{Consequence, Id, Losses, Model, Report, Response};
use std::collections::HashMap;

/// What the colour of a member stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The sum over its modes.
    Redundancy,
    /// The share of its stiffness that the structure keeps without it.
    Reserve,
    /// Its axial force under load.
    Tension,
    /// Its stress, or the largest that its loss leaves.
    Stress,
    /// Its utilisation, or the largest that its loss leaves.
    Utilisation,
    /// The larger translation of its nodes, or the largest that its loss leaves.
    Displacement,
}

impl Quantity {
    /// Every quantity.
    pub const ALL: &[Self] = &[
        Self::Redundancy,
        Self::Reserve,
        Self::Tension,
        Self::Stress,
        Self::Utilisation,
        Self::Displacement,
    ];

    /// The one of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|quantity| quantity.name() == name)
    }

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Redundancy => "redundancy",
            Self::Reserve => "reserve",
            Self::Tension => "tension",
            Self::Stress => "stress",
            Self::Utilisation => "utilisation",
            Self::Displacement => "displacement",
        }
    }
}

/// How one member looks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shade {
    pub value: Option<f64>,
    /// Replaces its colour.
    pub alarm: Option<Mark>,
}

pub(crate) struct Shading<'a> {
    pub quantity: Quantity,
    pub label: String,
    pub shades: HashMap<&'a Id, Shade>,
}

impl<'a> Shading<'a> {
    fn new(quantity: Quantity, shades: impl Iterator<Item = (&'a Id, Shade)>) -> Self {
        Self { quantity, label: quantity.name().into(), shades: shades.collect() }
    }

    pub fn of_report(report: &'a Report, quantity: Quantity) -> Option<Self> {
        let zero = report.estimated_error.max(1e-9);
        let shade = |member: &'a redundancy_model::MemberReport| {
            let value = match quantity {
                // Within a tolerance, a bar is critical at a redundancy that is not quite zero.
                _ if member.critical && member.modes.len() == 1 => 0.0,
                Quantity::Reserve => member.reserve,
                _ => member.redundancy,
            };
            let alarm =
                [(member.critical, Mark::Critical), (member.nearly_critical, Mark::NearlyCritical)];
            let value = if value <= zero { 0.0 } else { value };
            let alarm = alarm.iter().find(|one| one.0);
            (&member.id, Shade { value: Some(value), alarm: alarm.map(|one| one.1) })
        };
        matches!(quantity, Quantity::Redundancy | Quantity::Reserve)
            .then(|| Self::new(quantity, report.members.iter().map(shade)))
    }

    pub fn of_response(
        model: &'a Model,
        response: &'a Response,
        quantity: Quantity,
    ) -> Option<Self> {
        let moved: HashMap<_, _> =
            response.nodes.iter().map(|node| (&node.id, length(node.translation()))).collect();
        let nodes: HashMap<_, _> =
            model.members.iter().map(|member| (&member.id, &member.nodes)).collect();
        let shade = |member: &'a redundancy_model::MemberResponse| {
            let value = match quantity {
                Quantity::Tension => member.end_forces.as_ref().map(|forces| forces.tension()),
                Quantity::Stress => member.stress,
                Quantity::Utilisation => member.utilisation,
                Quantity::Displacement => nodes.get(&member.id).and_then(|nodes| {
                    nodes.iter().filter_map(|node| moved.get(node).copied()).reduce(f64::max)
                }),
                Quantity::Redundancy | Quantity::Reserve => None,
            };
            (
                &member.id,
                Shade {
                    value,
                    alarm: (member.utilisation > Some(1.0)).then_some(Mark::Overloaded),
                },
            )
        };
        Self::new(quantity, response.members.iter().map(shade)).unless_empty()
    }

    pub fn of_losses(losses: &'a Losses, quantity: Quantity) -> Option<Self> {
        let value = |after: &redundancy_model::Extremes| match quantity {
            Quantity::Stress => after.stress.as_ref().map(|peak| peak.value),
            Quantity::Utilisation => after.utilisation.as_ref().map(|peak| peak.value),
            Quantity::Displacement => after.displacement.as_ref().map(|peak| peak.value),
            _ => None,
        };
        let shade = |loss: &'a redundancy_model::MemberLoss| {
            let alarm = match loss.consequence {
                Consequence::Collapse => Some(Mark::Collapse),
                Consequence::NearCollapse => Some(Mark::NearlyCritical),
                Consequence::Overload => Some(Mark::Overloads),
                _ => None,
            };
            let value =
                if quantity == Quantity::Reserve { Some(loss.reserve) } else { value(&loss.after) };
            (&loss.id, Shade { value, alarm })
        };
        let label = match quantity {
            Quantity::Reserve => "reserve".into(),
            _ => format!(
                "largest {} after its loss",
                losses.intact.as_ref().and_then(value).map(|_| quantity.name())?
            ),
        };
        Some(Self { label, ..Self::new(quantity, losses.members.iter().map(shade)) })
    }

    /// The values that get a colour, and no mark in its place.
    pub fn coloured_values(&self) -> impl Iterator<Item = f64> {
        self.shades.values().filter(|shade| shade.alarm.is_none()).filter_map(|shade| shade.value)
    }

    fn unless_empty(self) -> Option<Self> {
        self.shades.values().any(|shade| shade.value.is_some()).then_some(self)
    }
}
