//! A member in its structure, and the ways in which it can buckle there.

use super::lengths::Lengths;
use redundancy_model::{Acts, Classified, Member, Section};

#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub member: &'a Member,
    pub class: &'a Classified,
    pub dimension: u8,
    pub length: f64,
    /// Between its holds in the intact structure.
    pub held: Lengths,
    /// Whether it can have shear forces and moments.
    pub is_bent: bool,
    /// Whether a sway of the structure can bend it.
    pub is_continuous: bool,
}

/// Properties of a section, each with its key.
pub(super) type Needs = Vec<(&'static str, Option<f64>)>;

pub(super) fn positive(value: Option<f64>) -> Option<f64> {
    value.filter(|&value| value > 0.0)
}

pub(super) fn inertias(section: &Section) -> [Option<f64>; 2] {
    [section.inertia_y, section.inertia_z].map(positive)
}

/// The axis, 0 for y and 1 for z, about which a section is stiffer.
pub(crate) fn strong_axis(section: &Section) -> usize {
    let [about_y, about_z] = inertias(section);
    usize::from(about_z > about_y)
}

/// The only axis about which a restrained member can buckle.
pub(crate) fn unrestrained_axis(section: &Section, dimension: u8) -> usize {
    if dimension == 2 { 1 } else { strong_axis(section) }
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

impl Setting<'_> {
    fn takes_compression(&self, section: &Section) -> bool {
        self.member.acts != Some(Acts::Tension) && positive(section.area).is_some()
    }

    /// Whether it can buckle in compression about local y (0) or z (1).
    pub(super) fn buckles_about(&self, section: &Section, axis: usize) -> bool {
        self.takes_compression(section)
            && (!self.member.restrained || axis == unrestrained_axis(section, self.dimension))
    }

    fn can_twist(&self, section: &Section) -> bool {
        !self.member.restrained && !section.round
    }

    pub(super) fn buckles_in_torsion(&self, section: &Section) -> bool {
        self.takes_compression(section) && self.can_twist(section)
    }

    /// Whether it can be bent about an axis that may be the stiffer one, and is free to turn aside.
    pub(super) fn buckles_sideways(&self, section: &Section) -> bool {
        let may_be_strong = match inertias(section) {
            [Some(about_y), Some(about_z)] if self.dimension == 2 => about_z > about_y,
            [Some(about_y), Some(about_z)] => about_y != about_z,
            _ => true,
        };
        self.is_bent && self.can_twist(section) && may_be_strong
    }

    /// What buckling in compression needs.
    pub(super) fn needs_of_a_strut(&self, section: &Section) -> Needs {
        let about = (["Iy", "Iz"].into_iter().zip(inertias(section)).enumerate())
            .filter(|entry| self.buckles_about(section, entry.0));
        let torsion = self.buckles_in_torsion(section).then_some(("J", section.torsion_constant));
        about.map(|entry| entry.1).chain(torsion).collect()
    }

    /// What lateral-torsional buckling needs.
    pub(super) fn needs_of_a_beam(&self, section: &Section) -> Needs {
        let all =
            [("Iy", section.inertia_y), ("Iz", section.inertia_z), ("J", section.torsion_constant)];
        if self.buckles_sideways(section) { all.into() } else { Vec::new() }
    }
}
