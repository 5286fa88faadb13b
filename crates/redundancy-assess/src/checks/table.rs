//! The checks. The scan, the extremes, the envelope, the columns, the colourings and the demands of `strengthen`
//! all follow from [`UTILISATIONS`].

use super::resistance::{Forces, Resistance, Setting, UnitForces, inertias, positive};
use redundancy_model::{Acts, Kind, Section};
use serde::{Serialize, Serializer};
use std::fmt;

/// A way in which a structure can be overloaded, in the order in which they are named as a cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Check {
    /// A member's normal stress is above its strength.
    Stress,
    /// Its stress from shear and torsion is above its shear strength.
    Shear,
    /// It is loaded beyond its resistance to flexural buckling.
    Buckling,
    /// The whole structure has a buckling factor below 1.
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
    /// Nothing if the section does not allow the check. It must be convex in the forces.
    pub(super) value: fn(&Resistance, &Forces) -> Option<f64>,
    /// Lets the pass of losses skip members. Without it, every member is checked after every loss.
    pub(super) bound: Option<Bound>,
}

type Needs = Vec<(&'static str, Option<f64>)>;

/// The most that a change of the forces adds to a utilisation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    /// For a unit force in one mode.
    pub per_force: fn(&Resistance, &UnitForces) -> f64,
    /// Beyond that, for each unit by which the compression grows.
    pub per_compression: fn(&Resistance) -> f64,
}

/// The checks of single members, in the order of their columns.
#[doc(hidden)]
pub const UTILISATIONS: &[Utilisation] = &[
    Utilisation {
        check: Check::Stress,
        key: "utilisation",
        meaning: "The stress over the strength.",
        action: "stress",
        resistance: "strength",
        needs: |section, Setting { dimension, is_bent, .. }| {
            let mut needs = vec![("strength", section.strength)];
            needs.extend(is_bent.then_some(("Wz", section.modulus_z)));
            needs.extend((is_bent && dimension == 3).then_some(("Wy", section.modulus_y)));
            needs
        },
        value: |resistance, forces| {
            resistance.strength.is_finite().then(|| forces.stress / resistance.strength)
        },
        bound: Some(Bound {
            per_force: |resistance, unit| unit.stress / resistance.strength,
            per_compression: |_| 0.0,
        }),
    },
    Utilisation {
        check: Check::Buckling,
        key: "buckling_utilisation",
        meaning: "The compression over the buckling resistance, plus the bending stress over the strength.",
        action: "flexural buckling",
        resistance: "buckling resistance",
        needs: |section, Setting { member, dimension, .. }| {
            let can_buckle = member.acts != Some(Acts::Tension) && positive(section.area).is_some();
            if can_buckle { inertias(section, dimension) } else { Vec::new() }
        },
        value: |resistance, forces| {
            let axial = forces.compression.max(0.0) * resistance.per_compression(forces.run)?;
            Some(axial + forces.bending / resistance.strength)
        },
        bound: Some(Bound {
            per_force: |resistance, unit| unit.bending / resistance.strength,
            per_compression: |resistance| resistance.per_compression(None).unwrap_or(0.0),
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
            let strength =
                Some(resistance.shear_strength()).filter(|strength| strength.is_finite())?;
            Some(forces.shear? / strength)
        },
        bound: Some(Bound {
            per_force: |resistance, unit| unit.shear / resistance.shear_strength(),
            per_compression: |_| 0.0,
        }),
    },
];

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
