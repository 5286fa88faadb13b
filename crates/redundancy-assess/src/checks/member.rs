//! The checks of one bar or beam under its forces.

use super::bounding::bounding;
use super::resistance::{Resistance, Setting, largest_moments, with_both_axes};
use super::unchecked::{Check, lacking};
use super::values::{Measure, Values};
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
    pub resistance: Resistance,
    /// See [`Gains::bound`].
    pub bound_per_compression: f64,
    incomplete: Option<Box<Incomplete>>,
}

/// A member whose section lacks a property.
struct Incomplete {
    /// Each key that is missing, with the check that needs it.
    lacks: Vec<(Check, &'static str)>,
    /// With safe values in their place.
    resistance: Resistance,
    /// The utilisations that depend on those.
    measures: &'static [Measure],
}

/// The most that a unit force in one mode adds to a member's values.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gains {
    /// To the axial force.
    pub axial: f64,
    /// To the bending stress.
    pub bending: f64,
    /// To the shear utilisation.
    pub shear: f64,
    /// To [`Measure::Bound`], apart from what a compression adds.
    pub bound: f64,
    /// To the distance of the member from its chord.
    pub bow: f64,
}

impl Gains {
    /// `self += factor * other`.
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.axial += factor * other.axial;
        self.bending += factor * other.bending;
        self.shear += factor * other.shear;
        self.bound += factor * other.bound;
        self.bow += factor * other.bow;
    }
}

impl Incomplete {
    fn of(section: &Section, setting: Setting<'_>, length: f64) -> Option<Box<Self>> {
        use Measure::{Buckling, Shear, Utilisation};
        let lacks = lacking(section, setting);
        let needs = |check| lacks.iter().any(|lack| lack.0 == check);
        let measures: &[_] = match [Check::Stress, Check::Buckling, Check::Shear].map(needs) {
            [true, ..] => &[Utilisation, Buckling, Shear],
            [_, true, true] => &[Buckling, Shear],
            [_, true, _] => &[Buckling],
            [_, _, true] => &[Shear],
            _ => return None,
        };
        let resistance = Resistance::new(&bounding(section, length), setting);
        Some(Box::new(Self { lacks, resistance, measures }))
    }

    fn gain(&self, unit: Six, length: f64) -> f64 {
        let resistance = &self.resistance;
        let [bending, shear] = resistance.bending_and_shear(unit, length);
        let of_measure = |measure: &Measure| match measure {
            Measure::Shear => shear,
            Measure::Buckling => bending / resistance.strength,
            _ => (unit[0][0].abs() * resistance.stress_per_force() + bending) / resistance.strength,
        };
        self.measures.iter().map(of_measure).fold(0.0, f64::max)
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
        let incomplete = Incomplete::of(section, setting, length);
        Self {
            modes: structure.modes(key),
            ends: structure.ends(key),
            length,
            is_beam,
            is_bent,
            lever: arm + if slides { length } else { 0.0 },
            resistance: Resistance::new(section, setting),
            bound_per_compression: (incomplete.as_ref())
                .filter(|incomplete| incomplete.measures.contains(&Measure::Buckling))
                .map_or(0.0, |incomplete| incomplete.resistance.per_compression),
            incomplete,
        }
    }

    /// Whether its deflection may be larger than that of both its nodes.
    pub fn bends(&self) -> bool {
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
        let pieces = || resultants(diagram, start, self.length);
        let mut values = self.resistance.values(pieces(), run);
        if let Some(incomplete) = &self.incomplete {
            let bounds = incomplete.resistance.values(pieces(), run);
            values[Measure::Bound] =
                incomplete.measures.iter().map(|&measure| bounds[measure]).fold(0.0, f64::max);
        }
        values
    }

    /// For the mode that puts `unit` on its start.
    pub fn gains(&self, section: &Section, unit: Six) -> Gains {
        let compliances = section.compliances();
        let [about_y, about_z] = largest_moments(unit, self.length);
        let [bending, shear] = self.resistance.bending_and_shear(unit, self.length);
        Gains {
            axial: unit[0][0].abs(),
            bending,
            shear,
            bound: self.incomplete.as_ref().map_or(0.0, |own| own.gain(unit, self.length)),
            bow: self.length.powi(2) / 8.0 * (compliances[4] * about_y + compliances[5] * about_z),
        }
    }
}
