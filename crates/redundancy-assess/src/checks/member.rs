//! The checks of one bar or beam under its forces.

use super::bounding::bounding;
use super::resistance::{Resistance, Setting, largest_moments, positive, with_both_axes};
use super::table::{Bound, Check, UTILISATIONS};
use super::values::{Gains, Measure, Values};
use redundancy_model::loading::diagram::Diagram;
use redundancy_model::math::vector::{self, Six};
use redundancy_model::mechanics::Structure;
use redundancy_model::{Direction, Kind, Section};
use std::ops::{Index, Range};

pub(crate) struct MemberCheck {
    pub modes: Range<usize>,
    pub ends: [usize; 2],
    pub length: f64,
    pub is_beam: bool,
    is_bent: bool,
    /// 0 for a member whose ends move with its nodes. Otherwise it is the longest lever by which the
    /// rotation of a node can move any part of the member.
    pub lever: f64,
    pub resistance: Resistance,
    /// The most that each unit of compression adds to its values.
    pub per_compression: Gains,
    incomplete: Option<Box<Incomplete>>,
}

/// A member whose section lacks a property.
struct Incomplete {
    /// Each key that is missing, with the check that needs it.
    lacks: Vec<(Check, &'static str)>,
    /// With safe values in their place.
    resistance: Resistance,
    /// The utilisations that depend on those.
    measures: Vec<Measure>,
}

/// By utilisation, from the bounds of the table. Where there is none, the scan does not look at this.
fn gains(of_bound: impl Fn(Bound) -> f64) -> Gains {
    let mut gains = Gains::all(0.0);
    for (measure, entry) in Measure::utilisations().zip(UTILISATIONS) {
        gains[measure] = entry.bound.map_or(0.0, &of_bound);
    }
    gains
}

impl Incomplete {
    fn of(section: &Section, setting: Setting<'_>, length: f64) -> Option<Box<Self>> {
        let mut lacks = Vec::new();
        for entry in UTILISATIONS {
            let missing = (entry.needs)(section, setting)
                .into_iter()
                .filter(|need| positive(need.1).is_none());
            lacks.extend(missing.map(|need| (entry.check, need.0)));
        }
        if lacks.is_empty() {
            return None;
        }
        let is_in_doubt =
            |check| lacks.iter().any(|lack| lack.0 == check || lack.0 == Check::Stress);
        let measures =
            Measure::utilisations().zip(UTILISATIONS).filter(|entry| is_in_doubt(entry.1.check));
        let measures = measures.map(|entry| entry.0).collect();
        let resistance = Resistance::new(&bounding(section, length), setting);
        Some(Box::new(Self { lacks, resistance, measures }))
    }

    /// The largest of the values that are in doubt.
    fn largest(&self, values: &impl Index<Measure, Output = f64>) -> f64 {
        self.measures.iter().map(|&measure| values[measure]).fold(0.0, f64::max)
    }
}

impl MemberCheck {
    /// `run` is the length of its run.
    pub(super) fn new(structure: &Structure, key: usize, run: f64, is_bent: bool) -> Self {
        let member = structure.member(key).expect("springs have no checks");
        let section = &with_both_axes(*structure.section(key));
        let length = structure.length(key);
        let is_beam = member.kind == Kind::Beam;
        let setting = Setting { member, dimension: structure.dimension, run, is_bent };
        let slides = [Direction::Ux, Direction::Uy, Direction::Uz]
            .into_iter()
            .any(|direction| is_beam && member.releases.at_ends(direction) != [false; 2]);
        let arm = member.offsets.arms().map(vector::length).into_iter().fold(0.0, f64::max);
        let resistance = Resistance::new(section, setting);
        let incomplete = Incomplete::of(section, setting, length);
        let of_compression = |resistance| gains(|bound| (bound.per_compression)(resistance));
        let mut per_compression = of_compression(&resistance);
        if let Some(incomplete) = &incomplete {
            per_compression[Measure::BOUND] =
                incomplete.largest(&of_compression(&incomplete.resistance));
        }
        Self {
            modes: structure.modes(key),
            ends: structure.ends(key),
            length,
            is_beam,
            is_bent,
            lever: arm + if slides { length } else { 0.0 },
            resistance,
            per_compression,
            incomplete,
        }
    }

    /// Whether its deflection may be larger than that of both its nodes.
    pub(crate) fn bends(&self) -> bool {
        self.is_bent || self.lever > 0.0
    }

    /// The keys that its section lacks, each with the check that needs it.
    pub(super) fn lacks(&self) -> &[(Check, &'static str)] {
        self.incomplete.as_ref().map_or(&[], |incomplete| &incomplete.lacks)
    }

    /// The stress, the utilisations and the compression. `start` is what the modes put on its start,
    /// and `run` is the length of its run if a loss has changed that.
    pub(super) fn of_forces(
        &self,
        start: Six,
        diagram: Option<&Diagram>,
        run: Option<f64>,
    ) -> Values {
        let mut values = self.resistance.values(start, diagram, self.length, run);
        if let Some(incomplete) = &self.incomplete {
            let bounds = incomplete.resistance.values(start, diagram, self.length, run);
            values[Measure::BOUND] = incomplete.largest(&bounds);
        }
        values
    }

    /// For the mode that puts `unit` on its start.
    pub(crate) fn gains(&self, section: &Section, unit: Six) -> Gains {
        let of_unit = |resistance: &Resistance| {
            let forces = resistance.unit_forces(unit, self.length);
            let mut gains = gains(|bound| (bound.per_force)(resistance, &forces));
            gains[Measure::STRESS] = forces.stress;
            gains
        };
        let mut gains = of_unit(&self.resistance);
        if let Some(incomplete) = &self.incomplete {
            gains[Measure::BOUND] = incomplete.largest(&of_unit(&incomplete.resistance));
        }
        gains[Measure::COMPRESSION] = unit[0][0].abs();
        let compliances = section.compliances();
        let [about_y, about_z] = largest_moments(unit, self.length);
        gains[Measure::DEFLECTION] =
            self.length.powi(2) / 8.0 * (compliances[4] * about_y + compliances[5] * about_z);
        gains
    }
}
