//! What a member's section resists, and the utilisations that follow from its forces.

use super::stress::{self, StressFactors};
use super::table::UTILISATIONS;
use super::values::{Measure, Values};
use redundancy_model::loading::diagram::{Diagram, carried, resultants};
use redundancy_model::math::vector::Six;
use redundancy_model::{Acts, BucklingCurve, Member, Section};
use std::f64::consts::PI;

pub(crate) struct Resistance {
    /// Infinite if the section gives none.
    pub strength: f64,
    /// That of the strut, for the run of the intact structure.
    per_compression: f64,
    factors: StressFactors,
    strut: Option<Strut>,
}

/// A member in compression.
struct Strut {
    /// EI about y and z. It is infinite where the member cannot buckle.
    rigidities: [f64; 2],
    /// A f, or infinite.
    squash_load: f64,
    curve: BucklingCurve,
    given_lengths: [Option<f64>; 2],
    /// The length of its run in the intact structure.
    run: f64,
}

/// A member in its structure.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub member: &'a Member,
    pub dimension: u8,
    /// The length of its run.
    pub run: f64,
    /// Whether it can have shear forces and moments.
    pub is_bent: bool,
}

pub(super) fn positive(value: Option<f64>) -> Option<f64> {
    value.filter(|&value| value > 0.0)
}

/// The second moments of area that flexural buckling needs, with their keys.
pub(super) fn inertias(section: &Section, dimension: u8) -> Vec<(&'static str, Option<f64>)> {
    let both = [("Iy", positive(section.inertia_y)), ("Iz", positive(section.inertia_z))];
    both[usize::from(dimension == 2)..].to_vec()
}

/// A round section needs each property for only one axis.
pub(super) fn with_both_axes(mut section: Section) -> Section {
    if section.round {
        let shared = |[first, second]: [Option<f64>; 2]| {
            [positive(first).or(second), positive(second).or(first)]
        };
        [section.inertia_y, section.inertia_z] = shared([section.inertia_y, section.inertia_z]);
        [section.modulus_y, section.modulus_z] = shared([section.modulus_y, section.modulus_z]);
        [section.stressed_area_y, section.stressed_area_z] = shared(section.stressed_areas());
    }
    section
}

impl Strut {
    fn new(section: &Section, Setting { member, dimension, run, .. }: Setting<'_>) -> Option<Self> {
        let area = section.area.unwrap_or(0.0);
        let mut rigidities = [f64::INFINITY; 2];
        if member.acts != Some(Acts::Tension) && area > 0.0 {
            for (key, inertia) in inertias(section, dimension) {
                rigidities[usize::from(key == "Iz")] =
                    positive(section.elastic_modulus)? * inertia?;
            }
        }
        Some(Self {
            rigidities,
            squash_load: positive(section.strength)
                .map_or(f64::INFINITY, |strength| area * strength),
            curve: section.buckling_curve.unwrap_or_default(),
            given_lengths: member.buckling_lengths(),
            run,
        })
    }

    /// One over the buckling resistance, in a run of this length. A given buckling length grows with its run.
    fn per_compression(&self, run: f64) -> f64 {
        let [about_y, about_z] = [0, 1].map(|axis| {
            let given = self.given_lengths[axis];
            let length = given.map_or(run, |given| given * (run / self.run).max(1.0));
            PI * PI * self.rigidities[axis] / (length * length)
        });
        let euler_load = about_y.min(about_z);
        if euler_load.is_infinite() {
            return 0.0;
        }
        if self.squash_load.is_infinite() {
            return euler_load.recip();
        }
        (self.curve.reduction((self.squash_load / euler_load).sqrt()) * self.squash_load).recip()
    }
}

impl Resistance {
    pub(super) fn new(section: &Section, setting: Setting<'_>) -> Self {
        let is_bent = setting.is_bent;
        let in_space = is_bent && setting.dimension == 3;
        let factor = |counts: bool, size| positive(size).filter(|_| counts).map_or(0.0, f64::recip);
        let by_direction = [
            factor(true, section.area),
            factor(is_bent, section.stressed_areas()[0]),
            factor(in_space, section.stressed_areas()[1]),
            factor(in_space, section.torsion_modulus),
            factor(in_space, section.modulus_y),
            factor(is_bent, section.modulus_z),
        ];
        let strut = Strut::new(section, setting);
        Self {
            strength: positive(section.strength).unwrap_or(f64::INFINITY),
            per_compression: strut.as_ref().map_or(0.0, |strut| strut.per_compression(setting.run)),
            factors: StressFactors { by_direction, is_round: section.round },
            strut,
        }
    }

    pub(super) fn shear_strength(&self) -> f64 {
        self.strength / 3_f64.sqrt()
    }

    /// One over the resistance to flexural buckling, if the section has what that takes.
    pub(super) fn per_compression(&self, run: Option<f64>) -> Option<f64> {
        let strut = self.strut.as_ref()?;
        Some(run.map_or(self.per_compression, |run| strut.per_compression(run)))
    }

    /// The stress, the utilisations and the compression. `start` is what the modes put on the member's start.
    pub(super) fn values(
        &self,
        start: Six,
        diagram: Option<&Diagram>,
        length: f64,
        run: Option<f64>,
    ) -> Values {
        let shear = self.factors.has_shear().then_some(0.0);
        let mut forces =
            Forces { stress: 0.0, bending: 0.0, shear, compression: f64::NEG_INFINITY, run };
        for piece in resultants(diagram, start, length) {
            forces.stress = forces.stress.max(self.factors.normal(&piece));
            forces.bending = forces.bending.max(self.factors.bending(&piece));
            forces.shear = forces.shear.map(|shear| shear.max(self.factors.shear(&piece)));
            forces.compression = forces.compression.max(stress::compression(&piece));
        }
        let mut values = Values::NONE;
        values[Measure::STRESS] = forces.stress;
        values[Measure::COMPRESSION] = forces.compression;
        for (measure, entry) in Measure::utilisations().zip(UTILISATIONS) {
            values[measure] = (entry.value)(self, &forces).unwrap_or(f64::NEG_INFINITY);
        }
        values
    }

    /// What `start` alone causes over this length.
    pub(super) fn unit_forces(&self, start: Six, length: f64) -> UnitForces {
        let factors = &self.factors.by_direction;
        let [force, [torque, ..]] = start;
        let [about_y, about_z] = largest_moments(start, length);
        let bending = factors[4] * about_y + factors[5] * about_z;
        UnitForces {
            stress: factors[0] * force[0].abs() + bending,
            bending,
            shear: factors[1] * force[1].abs()
                + factors[2] * force[2].abs()
                + factors[3] * torque.abs(),
        }
    }
}

/// The largest values along a member, which need not be in one place.
pub(super) struct Forces {
    /// The normal stress.
    pub stress: f64,
    /// The part of it that bending causes.
    pub bending: f64,
    /// The stress from shear and torsion, if the section has a property for that.
    pub shear: Option<f64>,
    /// The axial force.
    pub compression: f64,
    /// The length of the member's run, if a loss has changed that.
    pub run: Option<f64>,
}

/// The most that a unit force in one mode adds to the stresses of [`Forces`].
pub(super) struct UnitForces {
    pub stress: f64,
    pub bending: f64,
    pub shear: f64,
}

/// The sizes of the moments about y and z that `start` alone causes over this length.
pub(super) fn largest_moments(start: Six, length: f64) -> [f64; 2] {
    let [first, last] = [start[1], carried(start, length)[1]];
    [1, 2].map(|axis| first[axis].abs().max(last[axis].abs()))
}
