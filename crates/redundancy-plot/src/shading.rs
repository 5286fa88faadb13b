//! Which value each member shows, and the scale that turns it into a colour.

use crate::symbols::Mark;
use redundancy_model::math::length;
use redundancy_model::{Consequence, Id, Losses, Model, Report, Response};
use std::collections::HashMap;

/// Among this many values, a few far out would leave all others one colour.
const MANY: usize = 200;
/// The share of so many values that may lie beyond each end of the scale.
const OUTLYING: f64 = 0.02;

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
    /// The one of this name, in lower case.
    pub fn named(name: &str) -> Option<Self> {
        let all = [
            Self::Redundancy,
            Self::Reserve,
            Self::Tension,
            Self::Stress,
            Self::Utilisation,
            Self::Displacement,
        ];
        all.into_iter().find(|quantity| quantity.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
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
            let (value, alarm) =
                (if value <= zero { 0.0 } else { value }, alarm.iter().find(|one| one.0));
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

    fn unless_empty(self) -> Option<Self> {
        self.shades.values().any(|shade| shade.value.is_some()).then_some(self)
    }
}

/// A range of round numbers that fits the values.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub ends: [f64; 2],
    /// Whether there are values below it, and above.
    pub is_open: [bool; 2],
}

impl Scale {
    pub fn fit<'a>(shadings: impl Iterator<Item = &'a Shading<'a>>) -> Self {
        let coloured = shadings
            .flat_map(|shading| shading.shades.values())
            .filter(|shade| shade.alarm.is_none());
        let mut values: Vec<_> = coloured.filter_map(|shade| shade.value).collect();
        values.sort_by(f64::total_cmp);
        let (Some(&least), Some(&most)) = (values.first(), values.last()) else {
            return Self { ends: [0.0, 1.0], is_open: [false; 2] };
        };
        let skipped =
            if values.len() > MANY { (OUTLYING * values.len() as f64) as usize } else { 0 };
        let is_wide = |[low, high]: &[f64; 2]| high - low > 1e-6 * high.abs().max(low.abs());
        let choices = [
            [values[skipped], values[values.len() - 1 - skipped]],
            [least, most],
            [least.min(0.0), most.max(0.0)],
        ];
        let [low, high] = choices.into_iter().find(is_wide).unwrap_or([0.0, 1.0]);
        let decade = 10_f64.powf(((high - low) / 5.0).log10().floor());
        let step = decade
            * [5.0, 2.0]
                .into_iter()
                .find(|&step| step * decade <= (high - low) / 5.0)
                .unwrap_or(1.0);
        let ends = [(low / step + 1e-6).floor() * step, (high / step - 1e-6).ceil() * step];
        Self { ends, is_open: [least < ends[0] - 1e-6 * step, most > ends[1] + 1e-6 * step] }
    }

    /// From 0 to 1 in 64 steps, so that many members can share a path.
    pub fn fraction(&self, value: f64) -> f64 {
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0]) * 64.0).round() / 64.0
    }
}
