//! The names of the checks, and those that cannot be made for want of a property.

use super::resistance::{Setting, inertias, positive};
use indexmap::{IndexMap, IndexSet};
use redundancy_model::description::id::as_texts;
use redundancy_model::wording::counted;
use redundancy_model::{Acts, Id, Kind, Section};
use serde::Serialize;
use std::fmt;

/// What no result covers in a model of this dimension, as a sentence.
pub(crate) fn never_checked(dimension: u8) -> String {
    let across = if dimension == 2 { "buckling out of the plane, " } else { "" };
    format!(
        "It does not check {across}lateral-torsional and local buckling, connections, yielding, or \
         dynamics beyond the impact factor."
    )
}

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

impl Check {
    /// Every check, in that order.
    pub const ALL: &[Self] = &[
        Self::Stress,
        Self::Shear,
        Self::Buckling,
        Self::Instability,
        Self::Rotation,
        Self::Deflection,
    ];
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Stress => "stress",
            Self::Shear => "shear",
            Self::Buckling => "buckling",
            Self::Instability => "instability",
            Self::Rotation => "rotation",
            Self::Deflection => "deflection",
        })
    }
}

/// A check that could govern, and that could not be made.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Unchecked {
    /// The check.
    pub check: Check,
    /// The key that the sections lack. There is none for a check of the whole structure that is off.
    pub property: Option<&'static str>,
    /// The members whose sections lack it, and which do not pass with a safe bound in its place.
    #[serde(serialize_with = "as_texts")]
    pub members: Vec<Id>,
}

impl Unchecked {
    pub(crate) fn altogether(check: Check) -> Self {
        Self { check, property: None, members: Vec::new() }
    }
}

/// What each of a member's checks lacks.
pub(super) fn lacking(section: &Section, setting: Setting<'_>) -> Vec<(Check, &'static str)> {
    let Setting { member, dimension, is_bent, .. } = setting;
    let mut needs = vec![(Check::Stress, "strength", section.strength)];
    if member.acts != Some(Acts::Tension) && positive(section.area).is_some() {
        let inertias = inertias(section, dimension).into_iter();
        needs.extend(inertias.map(|(name, inertia)| (Check::Buckling, name, inertia)));
    }
    if is_bent {
        needs.push((Check::Stress, "Wz", section.modulus_z));
        needs.push((Check::Shear, "Avy", section.stressed_areas()[0]));
    }
    if is_bent && dimension == 3 {
        needs.push((Check::Stress, "Wy", section.modulus_y));
        needs.push((Check::Shear, "Avz", section.stressed_areas()[1]));
    }
    if member.kind == Kind::Beam && dimension == 3 && positive(section.torsion_constant).is_some() {
        needs.push((Check::Shear, "Wt", section.torsion_modulus));
    }
    needs
        .into_iter()
        .filter(|need| positive(need.2).is_none())
        .map(|need| (need.0, need.1))
        .collect()
}

/// Gathers the members by the key that they lack, and by the check that needs it.
pub(super) fn gathered<'a>(
    lacks: impl Iterator<Item = (&'a Id, (Check, &'static str))>,
) -> Vec<Unchecked> {
    let mut found = IndexMap::<_, IndexSet<&Id>>::new();
    for (id, lack) in lacks {
        found.entry(lack).or_default().insert(id);
    }
    found.sort_keys();
    let entry = |((check, name), members): (_, IndexSet<&Id>)| Unchecked {
        check,
        property: Some(name),
        members: members.into_iter().cloned().collect(),
    };
    found.into_iter().map(entry).collect()
}

/// Says which checks lack a property, and what to add.
pub(crate) fn sentence(unchecked: &[Unchecked]) -> Option<String> {
    let mut clauses = Vec::new();
    for entries in unchecked.chunk_by(|a, b| a.check == b.check) {
        let keys: Vec<_> = entries.iter().filter_map(|entry| entry.property).collect();
        let members: IndexSet<_> = entries.iter().flat_map(|entry| &entry.members).collect();
        if !keys.is_empty() {
            let members = counted(members.len(), "member");
            clauses.push(format!("{} in {members} (add {})", entries[0].check, keys.join(", ")));
        }
    }
    (!clauses.is_empty()).then(|| {
        format!(
            "These checks could not be made, because sections lack a property: {}.",
            clauses.join("; ")
        )
    })
}
