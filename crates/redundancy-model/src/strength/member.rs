//! The checks of one bar or beam under its forces.

use super::stress::{self, StressFactors};
use super::values::{Measure, Values};
use crate::description::{Acts, BucklingCurve, Direction, Kind, Member, Section};
use crate::math::vector::{self, Six};
use crate::mechanics::Structure;
use crate::statics::diagram::{Diagram, carried, resultants};
use std::f64::consts::PI;
use std::ops::Range;

pub(crate) struct MemberCheck {
    pub modes: Range<usize>,
    pub ends: [usize; 2],
    pub length: f64,
    /// Infinite if the section gives none.
    pub strength: f64,
    /// What a unit compression adds to the buckling utilisation.
    pub per_compression: f64,
    pub is_beam: bool,
    /// 0 for a member whose ends move with its nodes. Otherwise it is the longest lever by which the
    /// rotation of a node can move any part of the member.
    pub lever: f64,
    factors: StressFactors,
    strut: Option<Strut>,
}

/// A member in compression.
struct Strut {
    /// EI about the weaker axis. It is infinite for a bar that takes no compression.
    rigidity: f64,
    /// A f, or infinite.
    squash_load: f64,
    curve: BucklingCurve,
    given_length: Option<f64>,
    /// The length of its run in the intact structure.
    run: f64,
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
    /// To the distance of the member from its chord.
    pub bow: f64,
}

impl Gains {
    /// `self += factor * other`.
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.axial += factor * other.axial;
        self.bending += factor * other.bending;
        self.shear += factor * other.shear;
        self.bow += factor * other.bow;
    }
}

pub(super) fn positive(value: Option<f64>) -> Option<f64> {
    value.filter(|&value| value > 0.0)
}

/// The second moments of area that flexural buckling needs, with their keys.
pub(super) fn inertias(section: &Section, dimension: u8) -> Vec<(&'static str, Option<f64>)> {
    let about_y = positive(section.inertia_y);
    let about_z = positive(section.inertia_z);
    if dimension == 2 {
        vec![("Iz", about_z)]
    } else if section.round {
        vec![("Iy", about_y.or(about_z)), ("Iz", about_z.or(about_y))]
    } else {
        vec![("Iy", about_y), ("Iz", about_z)]
    }
}

impl Strut {
    fn new(member: &Member, section: &Section, dimension: u8, run: f64) -> Option<Self> {
        let area = section.area.unwrap_or(0.0);
        let mut rigidity = f64::INFINITY;
        if member.acts != Some(Acts::Tension) && area > 0.0 {
            for (_, inertia) in inertias(section, dimension) {
                rigidity = rigidity.min(positive(section.elastic_modulus)? * inertia?);
            }
        }
        Some(Self {
            rigidity,
            squash_load: positive(section.strength)
                .map_or(f64::INFINITY, |strength| area * strength),
            curve: section.buckling_curve.unwrap_or_default(),
            given_length: member.buckling_length,
            run,
        })
    }

    /// One over the buckling resistance, in a run of this length. A given buckling length grows with its run.
    fn per_compression(&self, run: f64) -> f64 {
        if self.rigidity.is_infinite() {
            return 0.0;
        }
        let length = self.given_length.map_or(run, |given| given * (run / self.run).max(1.0));
        let euler_load = PI * PI * self.rigidity / (length * length);
        if self.squash_load.is_infinite() {
            return euler_load.recip();
        }
        (self.curve.reduction((self.squash_load / euler_load).sqrt()) * self.squash_load).recip()
    }
}

impl MemberCheck {
    /// `run` is the length of its run.
    pub(super) fn new(structure: &Structure, key: usize, run: f64) -> Self {
        let member = structure.member(key).expect("springs have no checks");
        let section = structure.section(key);
        let length = structure.length(key);
        let is_beam = member.kind == Kind::Beam;
        let in_space = is_beam && structure.dimension == 3;
        let factor = |counts: bool, size| positive(size).filter(|_| counts).map_or(0.0, f64::recip);
        let by_direction = [
            factor(true, section.area),
            factor(is_beam, section.stressed_areas()[0]),
            factor(in_space, section.stressed_areas()[1]),
            factor(in_space, section.torsion_modulus),
            factor(in_space && positive(section.inertia_y).is_some(), section.modulus_y),
            factor(is_beam && positive(section.inertia_z).is_some(), section.modulus_z),
        ];
        let strut = Strut::new(member, section, structure.dimension, run);
        let slides = [Direction::Ux, Direction::Uy, Direction::Uz]
            .into_iter()
            .any(|direction| is_beam && member.releases.at_ends(direction) != [false; 2]);
        let arm = member.offsets.arms().map(vector::length).into_iter().fold(0.0, f64::max);
        Self {
            modes: structure.modes(key),
            ends: structure.ends(key),
            length,
            strength: positive(section.strength).unwrap_or(f64::INFINITY),
            per_compression: strut.as_ref().map_or(0.0, |strut| strut.per_compression(run)),
            is_beam,
            lever: arm + if slides { length } else { 0.0 },
            factors: StressFactors { by_direction, is_round: section.round },
            strut,
        }
    }

    /// Whether its deflection may be larger than that of both its nodes.
    pub fn bends(&self) -> bool {
        self.is_beam || self.lever > 0.0
    }

    /// 1/A.
    pub fn stress_per_force(&self) -> f64 {
        self.factors.by_direction[0]
    }

    fn shear_strength(&self) -> f64 {
        self.strength / 3_f64.sqrt()
    }

    /// The stress, the utilisations and the compression. `start` is what the modes put on its start,
    /// and `run` is the length of its run if a loss has changed that.
    pub fn of_forces(&self, start: Six, diagram: Option<&Diagram>, run: Option<f64>) -> Values {
        let has_shear = self.strength.is_finite() && self.factors.has_shear();
        let mut values = Values::NONE;
        let mut bending = 0.0_f64;
        for piece in resultants(diagram, start, self.length) {
            values[Measure::Stress] = values[Measure::Stress].max(self.factors.normal(&piece));
            values[Measure::Compression] =
                values[Measure::Compression].max(stress::compression(&piece));
            bending = bending.max(self.factors.bending(&piece));
            if has_shear {
                let utilisation = self.factors.shear(&piece) / self.shear_strength();
                values[Measure::Shear] = values[Measure::Shear].max(utilisation);
            }
        }
        if self.strength.is_finite() {
            values[Measure::Utilisation] = values[Measure::Stress] / self.strength;
        }
        if let Some(strut) = &self.strut {
            let per_compression =
                run.map_or(self.per_compression, |run| strut.per_compression(run));
            values[Measure::Buckling] =
                values[Measure::Compression].max(0.0) * per_compression + bending / self.strength;
        }
        values
    }

    /// For the mode that puts `unit` on its start.
    pub fn gains(&self, section: &Section, unit: Six) -> Gains {
        let factors = &self.factors.by_direction;
        let compliances = section.compliances();
        let [force, first] = unit;
        let last = carried(unit, self.length)[1];
        let [about_y, about_z] = [1, 2].map(|axis| first[axis].abs().max(last[axis].abs()));
        let shear =
            factors[1] * force[1].abs() + factors[2] * force[2].abs() + factors[3] * first[0].abs();
        Gains {
            axial: force[0].abs(),
            bending: factors[4] * about_y + factors[5] * about_z,
            shear: shear / self.shear_strength(),
            bow: self.length.powi(2) / 8.0 * (compliances[4] * about_y + compliances[5] * about_z),
        }
    }
}
