//! The checks of one bar or beam under its forces.

use super::bounding::bounding;
use super::forces::UnitForces;
use super::resistance::{Conditions, Resistance, Resistances};
use super::setting::{Setting, positive, with_both_axes};
use super::table::{Bound, Check, UTILISATIONS};
use super::values::{Gains, Measure, Values, worst};
use redundancy_model::loading::diagram::{Diagram, resultants};
use redundancy_model::math::vector::{self, Six};
use redundancy_model::mechanics::Structure;
use redundancy_model::{Direction, Kind, Section};
use std::ops::Range;

pub(crate) struct MemberCheck {
    pub modes: Range<usize>,
    pub ends: [usize; 2],
    pub length: f64,
    pub is_beam: bool,
    is_bent: bool,
    /// 0 for a member whose ends move with its nodes. Otherwise it is the longest lever by which the
    /// rotation of a node can move any part of the member.
    pub lever: f64,
    pub(super) resistances: Box<Resistances>,
    /// The most that each unit of compression adds to its values: an amount, and a share of each value.
    pub per_compression: [Gains; 2],
    incomplete: Option<Box<Incomplete>>,
}

/// A member whose section lacks a property.
struct Incomplete {
    /// Each key that is missing, with the check that needs it.
    lacks: Vec<(Check, &'static str)>,
    /// With safe values in their place.
    resistances: Resistances,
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
    fn of(section: &Section, setting: Setting<'_>) -> Option<Box<Self>> {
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
        let resistances = Resistances::new(&bounding(section, setting), setting);
        Some(Box::new(Self { lacks, resistances }))
    }
}

impl MemberCheck {
    pub(super) fn new(structure: &Structure, key: usize, setting: Setting<'_>) -> Self {
        let Setting { member, length, is_bent, .. } = setting;
        let section = &with_both_axes(*structure.section(key));
        let is_beam = member.kind == Kind::Beam;
        let slides = [Direction::Ux, Direction::Uy, Direction::Uz]
            .into_iter()
            .any(|direction| is_beam && member.releases.at_ends(direction) != [false; 2]);
        let arm = member.offsets.arms().map(vector::length).into_iter().fold(0.0, f64::max);
        let resistances = Box::new(Resistances::new(section, setting));
        let incomplete = Incomplete::of(section, setting);
        let per_compression = [0, 1].map(|part| {
            let of = |resistances: &Resistances| {
                gains(|bound| (bound.per_compression)(resistances.intact())[part])
            };
            let mut gains = of(&resistances);
            if let Some(incomplete) = &incomplete {
                gains[Measure::BOUND] = worst(&of(&incomplete.resistances));
            }
            gains
        });
        Self {
            modes: structure.modes(key),
            ends: structure.ends(key),
            length,
            is_beam,
            is_bent,
            lever: arm + if slides { length } else { 0.0 },
            resistances,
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

    pub(crate) fn has_strength(&self) -> bool {
        self.resistances.intact().cross_section.strength.is_finite()
    }

    /// Whether compression alone buckles it about local y first.
    pub(super) fn is_weaker_about_y(&self, conditions: Conditions) -> bool {
        let intact = self.resistances.intact().buckling.copied();
        self.resistances
            .buckling_under(conditions)
            .or(intact)
            .is_some_and(|it| it.is_weaker_about_y())
    }

    /// Whether its compression makes its bending worse.
    pub(super) fn is_beam_column(&self) -> bool {
        self.is_bent && self.per_compression[1].0.iter().any(|&share| share > 0.0)
    }

    /// The stress, the utilisations and the compression. `start` is what the modes put on its start.
    pub(super) fn of_forces(
        &self,
        start: Six,
        diagram: Option<&Diagram>,
        conditions: Conditions,
    ) -> Values {
        let of = |resistances: &Resistances| {
            resistances.values(resultants(diagram, start, self.length), conditions)
        };
        let mut values = of(&self.resistances);
        if let Some(incomplete) = &self.incomplete {
            values[Measure::BOUND] = worst(&of(&incomplete.resistances));
        }
        values
    }

    /// For the mode that puts `unit` on its start.
    pub(crate) fn gains(&self, section: &Section, unit: Six) -> Gains {
        let of = |resistance: Resistance<'_>| {
            let forces = UnitForces::new(&resistance.cross_section.resisting, unit, self.length);
            gains(|bound| (bound.per_force)(resistance, &forces))
        };
        let mut gains = of(self.resistances.intact());
        if let Some(incomplete) = &self.incomplete {
            gains[Measure::BOUND] = worst(&of(incomplete.resistances.intact()));
        }
        let elastic =
            UnitForces::new(&self.resistances.intact().cross_section.elastic, unit, self.length);
        gains[Measure::STRESS] = elastic.stress;
        gains[Measure::COMPRESSION] = unit[0][0].abs();
        let compliances = section.compliances();
        let [about_y, about_z] = elastic.moments;
        gains[Measure::DEFLECTION] =
            self.length.powi(2) / 8.0 * (compliances[4] * about_y + compliances[5] * about_z);
        gains
    }
}
