//! Which value each member shows.

use crate::diagram::ribbons;
use crate::quantity::Quantity;
use crate::symbols::Mark;
use redundancy_assess::{
    BucklingShape, Consequence, Extremes, InternalForces, Losses, Pairs, Response,
};
use redundancy_model::math::length;
use redundancy_model::{Amount, Id, Model, Notation, Report};
use std::collections::HashMap;

/// How one member looks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shade {
    pub value: Option<f64>,
    /// Replaces its colour.
    pub alarm: Option<Mark>,
}

fn alarm(utilisation: Option<f64>, is_unverified: bool) -> Option<Mark> {
    let overloaded = (utilisation > Some(1.0)).then_some(Mark::Overloaded);
    overloaded.or(is_unverified.then_some(Mark::Unverified))
}

pub(crate) struct Shading<'a> {
    pub quantity: Quantity,
    pub label: String,
    pub shades: HashMap<&'a Id, Shade>,
    /// What a member's value comes from.
    pub remarks: HashMap<&'a Id, String>,
    /// What a member is labelled with in place of its value.
    pub labels: HashMap<&'a Id, String>,
}

impl<'a> Shading<'a> {
    fn new(quantity: Quantity, shades: impl Iterator<Item = (&'a Id, Shade)>) -> Self {
        Self {
            quantity,
            label: quantity.name().replace('_', " "),
            shades: shades.collect(),
            remarks: HashMap::new(),
            labels: HashMap::new(),
        }
    }

    pub(crate) fn of_report(report: &'a Report, quantity: Quantity) -> Option<Self> {
        let zero = report.estimated_error.max(1e-9);
        let shade =
            |(member, [critical, nearly]): (&'a redundancy_model::MemberReport, [bool; 2])| {
                let value = match quantity {
                    // Within a tolerance, a bar is critical at a redundancy that is not quite zero.
                    _ if member.critical && member.modes.len() == 1 => 0.0,
                    Quantity::Reserve => member.reserve,
                    _ => member.redundancy,
                };
                let alarm = [(critical, Mark::Critical), (nearly, Mark::NearlyCritical)];
                let value = if value <= zero { 0.0 } else { value };
                let alarm = alarm.iter().find(|one| one.0);
                (&member.id, Shade { value: Some(value), alarm: alarm.map(|one| one.1) })
            };
        matches!(quantity, Quantity::Redundancy | Quantity::Reserve)
            .then(|| Self::new(quantity, report.members.iter().zip(report.weaknesses()).map(shade)))
    }

    pub(crate) fn of_response(
        model: &'a Model,
        response: &'a Response,
        quantity: Quantity,
    ) -> Option<Self> {
        let moved: HashMap<_, _> =
            response.nodes.iter().map(|node| (&node.id, length(node.translation()))).collect();
        let nodes: HashMap<_, _> =
            model.members.iter().map(|member| (&member.id, &member.nodes)).collect();
        let shows_checks = quantity.amount() == Some(Amount::Ratio);
        let shade = |member: &'a redundancy_assess::MemberResponse| {
            let value = match quantity {
                Quantity::Tension => member.end_forces.as_ref().map(|forces| forces.tension()),
                Quantity::Stress => member.stress,
                Quantity::Utilisation(check) => member.utilisation_in(check),
                Quantity::Displacement => nodes.get(&member.id).and_then(|nodes| {
                    nodes.iter().filter_map(|node| moved.get(node).copied()).reduce(f64::max)
                }),
                Quantity::WorstUtilisation => member.worst_utilisation(),
                Quantity::Deflection => member.deflection,
                _ => None,
            };
            let alarm = alarm(member.worst_utilisation(), member.unverified && shows_checks);
            (&member.id, Shade { value, alarm })
        };
        Self::new(quantity, response.members.iter().map(shade))
            .in_units(&response.notation)
            .unless_empty()
    }

    /// Each member has the largest value of its diagrams.
    pub(crate) fn of_diagrams(
        forces: &'a InternalForces,
        quantity: Quantity,
        dimension: u8,
    ) -> Self {
        let zero = Shade { value: Some(0.0), alarm: None };
        let mut shading =
            Self::new(quantity, forces.members.iter().map(|member| (&member.id, zero)));
        for ribbon in ribbons(forces, quantity, dimension) {
            let shade = shading.shades.entry(ribbon.member).or_default();
            if Some(ribbon.peak.abs()) > shade.value.map(f64::abs) {
                shade.value = Some(ribbon.peak);
            }
        }
        shading.name_unit(&forces.notation);
        shading
    }

    pub(crate) fn of_buckling(shape: &'a BucklingShape) -> Self {
        let shade = |(id, line): &'a (Id, Vec<_>)| {
            (id, Shade { value: line.iter().copied().map(length).reduce(f64::max), alarm: None })
        };
        Self {
            label: "share of the largest motion".into(),
            ..Self::new(Quantity::BucklingShape, shape.members.iter().map(shade))
        }
    }

    fn of_envelope(losses: &'a Losses) -> Option<Self> {
        let shade = |entry: &'a redundancy_assess::EnvelopeEntry| {
            let value = entry.worst().map(|worst| worst.value);
            (&entry.id, Shade { value, alarm: alarm(value, entry.unverified) })
        };
        let mut shading = Self::new(Quantity::Envelope, losses.envelope.iter().map(shade));
        shading.label = "its worst utilisation over all losses".into();
        for entry in &losses.envelope {
            let cause = entry.worst().and_then(|worst| worst.loss.as_ref());
            shading
                .remarks
                .extend(cause.map(|loss| (&entry.id, format!("without {}", loss.on_one_line()))));
        }
        shading.in_units(&losses.notation).unless_empty()
    }

    /// Each piece of a member shows the loss of the whole.
    pub(crate) fn of_losses(losses: &'a Losses, quantity: Quantity) -> Option<Self> {
        if quantity == Quantity::Envelope {
            return Self::of_envelope(losses);
        }
        let value = |after: &Extremes| quantity.peak(after).map(|peak| peak.value);
        let shade = |(id, loss): (&'a Id, &'a redundancy_assess::MemberLoss)| {
            let alarm = match loss.consequence {
                Consequence::Collapse => Some(Mark::Collapse),
                Consequence::NearCollapse => Some(Mark::NearlyCritical),
                Consequence::Overload => Some(Mark::Overloads),
                // Without a strength all losses are unverified, and the marks would hide every value.
                Consequence::Unverified if quantity.amount() == Some(Amount::Ratio) => {
                    Some(Mark::LossUnverified)
                }
                _ => None,
            };
            let value =
                if quantity == Quantity::Reserve { Some(loss.reserve) } else { value(&loss.after) };
            (id, Shade { value, alarm })
        };
        let label = match quantity {
            Quantity::Reserve => "reserve".into(),
            _ if losses.intact.as_ref().and_then(value).is_none() => return None,
            Quantity::WorstUtilisation => "worst utilisation after its loss".into(),
            _ => format!("largest {} after its loss", quantity.name().replace('_', " ")),
        };
        Some(
            Self { label, ..Self::new(quantity, losses.by_member().map(shade)) }
                .in_units(&losses.notation),
        )
    }

    /// The members of a critical set carry its name.
    pub(crate) fn of_pairs(pairs: &'a Pairs, quantity: Quantity) -> Option<Self> {
        if !matches!(quantity, Quantity::SecondReserve | Quantity::Reserve) {
            return None;
        }
        let sets_of = pairs.set_names();
        let mut shading = Self::new(quantity, std::iter::empty());
        for member in &pairs.members {
            let alarms = [
                (member.critical, Mark::Critical),
                (member.nearly_critical, Mark::NearlyCritical),
                (member.critical_pair, Mark::CriticalPair),
                (member.nearly_critical_pair, Mark::NearlyCriticalPair),
            ];
            let alarm = alarms.iter().find(|one| one.0).map(|one| one.1);
            let value = match quantity {
                Quantity::Reserve => Some(member.reserve),
                _ => member.second_reserve,
            };
            for id in member.lost_members() {
                shading.shades.insert(id, Shade { value, alarm });
                if let Some(sets) = sets_of.get(&member.id) {
                    shading.labels.insert(id, sets.clone());
                } else if let Some(backup) =
                    member.backup.as_ref().filter(|_| quantity == Quantity::SecondReserve)
                {
                    shading.remarks.insert(id, format!("without {}", backup.on_one_line()));
                }
            }
        }
        Some(shading)
    }

    /// The values that get a colour, and no mark in its place.
    pub(crate) fn coloured_values(&self) -> impl Iterator<Item = f64> {
        self.shades.values().filter(|shade| shade.alarm.is_none()).filter_map(|shade| shade.value)
    }

    fn name_unit(&mut self, notation: &Notation) {
        if let Some(amount) = self.quantity.amount() {
            self.label = notation.heading(&self.label, amount);
        }
    }

    fn in_units(mut self, notation: &Notation) -> Self {
        if let Some(amount) = self.quantity.amount() {
            let shown = notation.converter(amount);
            for shade in self.shades.values_mut() {
                shade.value = shade.value.map(shown);
            }
        }
        self.name_unit(notation);
        self
    }

    fn unless_empty(self) -> Option<Self> {
        self.shades.values().any(|shade| shade.value.is_some()).then_some(self)
    }
}
