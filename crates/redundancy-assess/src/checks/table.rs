//! The checks. The scan, the extremes, the envelope, the columns, the colourings and the demands of `strengthen`
//! all follow from [`UTILISATIONS`].

use super::forces::{Forces, UnitForces};
use super::resistance::Resistance;
use super::setting::{Needs, Setting, positive};
use redundancy_model::{Kind, Section};
use serde::{Serialize, Serializer};
use std::fmt;

/// A way in which a structure can be overloaded, in the order in which they are named as a cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Check {
    /// A member's cross-section does not carry its axial force and bending, with the shear beside them.
    Stress,
    /// Its stress from shear and torsion is above its shear strength.
    Shear,
    /// It is loaded beyond its resistance to buckling in compression.
    Buckling,
    /// It buckles sideways and twists under its bending moment.
    LateralTorsional,
    /// The whole structure has a buckling factor below 1, or no stable equilibrium of second order.
    Instability,
    /// A node or a chord turns so far that linear theory says nothing.
    Rotation,
    /// The deflection is above the limit that was asked for.
    Deflection,
}

/// One check of a single member. Its value is a utilisation, which fails above 1.
#[derive(Debug)]
#[doc(hidden)]
pub struct Utilisation {
    /// The check.
    pub check: Check,
    /// The name of its value in results.
    pub key: &'static str,
    /// What that value is, in a sentence.
    pub meaning: &'static str,
    /// Completes "the utilisation in …".
    pub action: &'static str,
    /// Completes "loaded to 90 % of its …".
    pub(crate) resistance: &'static str,
    /// The properties that it needs beyond those of the stress check, each with its key.
    pub(super) needs: fn(&Section, Setting<'_>) -> Needs,
    /// Nothing if the section does not allow the check.
    pub(super) value: fn(Resistance<'_>, &Forces) -> Option<f64>,
    /// Lets the pass of losses skip members. Without it, every member is checked after every loss.
    pub(super) bound: Option<Bound>,
}

/// The most that a change of the forces adds to a utilisation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    /// For a unit force in one mode.
    pub per_force: fn(Resistance<'_>, &UnitForces) -> f64,
    /// Beyond that, for each unit by which the compression grows: an amount, and a share of the utilisation before.
    pub per_compression: fn(Resistance<'_>) -> [f64; 2],
}

/// The checks of single members, in the order of their columns.
#[doc(hidden)]
pub const UTILISATIONS: &[Utilisation] = &[
    Utilisation {
        check: Check::Stress,
        key: "utilisation",
        meaning: "The forces over the resistance of the cross-section.",
        action: "stress",
        resistance: "strength",
        needs: |section, Setting { dimension, is_bent, .. }| {
            let mut needs = vec![("strength", section.strength)];
            needs.extend(is_bent.then_some(("Wz", section.modulus_z)));
            needs.extend((is_bent && dimension == 3).then_some(("Wy", section.modulus_y)));
            needs
        },
        value: |Resistance { cross_section, .. }, forces| {
            cross_section.strength.is_finite().then(|| cross_section.utilisation(forces))
        },
        bound: Some(Bound {
            per_force: |resistance, unit| resistance.cross_section.gain(unit),
            per_compression: |resistance| resistance.cross_section.gain_per_compression(),
        }),
    },
    Utilisation {
        check: Check::Buckling,
        key: "buckling_utilisation",
        meaning: "The compression over the buckling resistance, together with the bending that it amplifies.",
        action: "buckling in compression",
        resistance: "buckling resistance",
        needs: |section, setting| setting.needs_of_a_strut(section),
        value: |resistance, forces| {
            Some(resistance.buckling?.flexural(resistance.cross_section, forces))
        },
        bound: Some(Bound {
            per_force: |resistance, unit| gain_in_buckling(resistance, unit, false),
            per_compression: gain_per_compression,
        }),
    },
    Utilisation {
        check: Check::Shear,
        key: "shear_utilisation",
        meaning: "The stress from shear and torsion over the shear strength.",
        action: "shear and torsion",
        resistance: "shear strength",
        needs: |section, Setting { member, dimension, is_bent, .. }| {
            let [along_y, along_z] = section.stressed_areas();
            let twists = member.kind == Kind::Beam && positive(section.torsion_constant).is_some();
            let mut needs = Vec::from_iter(is_bent.then_some(("Avy", along_y)));
            needs.extend((is_bent && dimension == 3).then_some(("Avz", along_z)));
            needs.extend((twists && dimension == 3).then_some(("Wt", section.torsion_modulus)));
            needs
        },
        value: |resistance, forces| {
            let strength = resistance.cross_section.shear_strength();
            Some(forces.shear? / strength).filter(|_| strength.is_finite())
        },
        bound: Some(Bound {
            per_force: |resistance, unit| {
                (unit.shear + unit.torsion) / resistance.cross_section.shear_strength()
            },
            per_compression: |_| [0.0; 2],
        }),
    },
    Utilisation {
        check: Check::LateralTorsional,
        key: "lateral_torsional_utilisation",
        meaning: "The bending over the resistance to lateral-torsional buckling, together with the compression.",
        action: "lateral-torsional buckling",
        resistance: "resistance to lateral-torsional buckling",
        needs: |section, setting| setting.needs_of_a_beam(section),
        value: |resistance, forces| {
            resistance.buckling?.lateral_torsional(resistance.cross_section, forces)
        },
        bound: Some(Bound {
            per_force: |resistance, unit| gain_in_buckling(resistance, unit, true),
            per_compression: gain_per_compression,
        }),
    },
];

fn gain_in_buckling(resistance: Resistance<'_>, unit: &UnitForces, is_sideways: bool) -> f64 {
    resistance
        .buckling
        .map_or(0.0, |buckling| buckling.gain(resistance.cross_section, unit, is_sideways))
}

fn gain_per_compression(resistance: Resistance<'_>) -> [f64; 2] {
    resistance
        .buckling
        .map_or([0.0; 2], |buckling| buckling.gain_per_compression(resistance.cross_section))
}

/// Whether every check has a bound.
pub(crate) const ARE_BOUNDED: bool = {
    let mut index = 0;
    while index < UTILISATIONS.len() && UTILISATIONS[index].bound.is_some() {
        index += 1;
    }
    index == UTILISATIONS.len()
};

/// The checks that have no utilisation. `Extremes::demand` has their values.
const OF_THE_STRUCTURE: [Check; 3] = [Check::Instability, Check::Rotation, Check::Deflection];

/// A value for each of the [`UTILISATIONS`].
pub(crate) type ByCheck<T> = [T; UTILISATIONS.len()];

/// Writes those that exist, each under its key.
pub(crate) fn by_key<T: Serialize, S: Serializer>(
    values: &ByCheck<Option<T>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let entries = UTILISATIONS.iter().zip(values);
    serializer.collect_map(entries.filter_map(|(entry, value)| Some((entry.key, value.as_ref()?))))
}

impl Check {
    /// Every check.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        UTILISATIONS.iter().map(|entry| entry.check).chain(OF_THE_STRUCTURE)
    }

    /// The first check that fails. The stress check includes shear, so it gives way to a shear that is as high.
    pub(crate) fn cause(demand: impl Fn(Self) -> Option<f64>) -> Option<Self> {
        let first = Self::all().filter(|&check| demand(check) > Some(1.0)).min()?;
        let is_shear = first == Self::Stress
            && demand(Self::Shear) >= demand(first).map(|stress| stress * (1.0 - 1e-9));
        Some(if is_shear { Self::Shear } else { first })
    }

    /// Its entry, if it is a check of single members.
    #[doc(hidden)]
    pub fn utilisation(self) -> Option<&'static Utilisation> {
        self.index().map(|index| &UTILISATIONS[index])
    }

    pub(crate) fn index(self) -> Option<usize> {
        UTILISATIONS.iter().position(|entry| entry.check == self)
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}
