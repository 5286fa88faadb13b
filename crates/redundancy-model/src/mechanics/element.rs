//! The load-carrying modes of one member. docs/method.md has the table.

use crate::description::{Direction, Id, Kind, Member, Section, Spring};
use crate::math::vector::{self, Axes, Six, Vector, cross};
use serde::Serialize;
use std::fmt;

/// A way in which a member carries load.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ModeKind {
    /// Stretching.
    Axial,
    /// Antisymmetric bending in the local xy plane, with shear along y.
    ShearY,
    /// Uniform bending about z. With one hinge, the only mode left in that plane.
    BendingZ,
    /// Antisymmetric bending in the local xz plane, with shear along z.
    ShearZ,
    /// Uniform bending about y. With one hinge, the only mode left in that plane.
    BendingY,
    /// Twisting.
    Torsion,
    /// A spring's stretching along its x.
    Ux,
    /// A spring's stretching along its y.
    Uy,
    /// A spring's stretching along its z.
    Uz,
    /// A spring's turning about its x.
    Rx,
    /// A spring's turning about its y.
    Ry,
    /// A spring's turning about its z.
    Rz,
}

impl ModeKind {
    /// Every kind, in the order in which a member has them.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[
        Self::Axial,
        Self::ShearY,
        Self::BendingZ,
        Self::ShearZ,
        Self::BendingY,
        Self::Torsion,
        Self::Ux,
        Self::Uy,
        Self::Uz,
        Self::Rx,
        Self::Ry,
        Self::Rz,
    ];
    /// A spring's, in the order of the directions.
    pub(crate) const OF_SPRINGS: [Self; 6] =
        [Self::Ux, Self::Uy, Self::Uz, Self::Rx, Self::Ry, Self::Rz];
}

impl fmt::Display for ModeKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Axial => "axial",
            Self::ShearY => "shear_y",
            Self::BendingZ => "bending_z",
            Self::ShearZ => "shear_z",
            Self::BendingY => "bending_y",
            Self::Torsion => "torsion",
            Self::Ux => "ux",
            Self::Uy => "uy",
            Self::Uz => "uz",
            Self::Rx => "rx",
            Self::Ry => "ry",
            Self::Rz => "rz",
        })
    }
}

/// Whatever has modes, an id and a place in the results.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "nearly all elements are members")]
pub enum Element {
    Member(Member),
    Spring(Box<Spring>),
}

impl Element {
    pub(crate) fn id(&self) -> &Id {
        match self {
            Self::Member(member) => &member.id,
            Self::Spring(spring) => &spring.id,
        }
    }

    pub(crate) fn nodes_mut(&mut self) -> &mut [Id] {
        match self {
            Self::Member(member) => &mut member.nodes,
            Self::Spring(spring) => &mut spring.nodes,
        }
    }
}

/// How an element's two ends are fixed to nodes.
#[derive(Clone, Copy, Debug)]
pub struct Attachment {
    pub ends: [usize; 2],
    /// From each node to its end, unless the ends are at the nodes.
    pub arms: Option<[Vector; 2]>,
    /// Whether the first end is the ground. Both `ends` are then the one node.
    pub is_grounded: bool,
}

impl Attachment {
    /// A force and a moment at each end, as they act on its node.
    pub fn at_nodes(&self, mut actions: [Six; 2]) -> [Six; 2] {
        for ([force, moment], arm) in actions.iter_mut().zip(self.arms.into_iter().flatten()) {
            vector::add(moment, 1.0, cross(arm, *force));
        }
        if self.is_grounded {
            actions[0] = Six::default();
        }
        actions
    }

    /// The motions of the ends, from those of the nodes.
    pub fn at_ends(&self, mut motions: [Six; 2]) -> [Six; 2] {
        for ([shift, turn], arm) in motions.iter_mut().zip(self.arms.into_iter().flatten()) {
            vector::add(shift, 1.0, cross(*turn, arm));
        }
        if self.is_grounded {
            motions[0] = Six::default();
        }
        motions
    }
}

/// deformation = stretch · along · (u₂ - u₁) + about · (turns₁ θ₁ + turns₂ θ₂).
#[derive(Clone, Copy, Debug)]
pub struct LocalMode {
    pub kind: ModeKind,
    pub stiffness: f64,
    /// d ln(stiffness) / d ln(length).
    pub length_exponent: f64,
    pub along: Vector,
    pub stretch: f64,
    pub about: Vector,
    pub turns: [f64; 2],
}

impl LocalMode {
    /// What each end takes for a unit force in the mode, and so how its motion deforms the mode.
    pub fn actions(&self) -> [Six; 2] {
        [0, 1].map(|end| {
            let stretch = [-self.stretch, self.stretch][end];
            [vector::times(stretch, self.along), vector::times(self.turns[end], self.about)]
        })
    }

    /// Whether its deformation is a length. Otherwise it is an angle.
    pub fn is_stretching(&self) -> bool {
        self.turns == [0.0; 2]
    }
}

pub(crate) fn spring_modes(spring: &Spring, axes: Axes) -> Vec<LocalMode> {
    let mode = |(index, stiffness): (usize, f64)| {
        let (stretch, turns) = if index < 3 { (1.0, [0.0; 2]) } else { (0.0, [-1.0, 1.0]) };
        let kind = ModeKind::OF_SPRINGS[index];
        let axis = axes[index % 3];
        LocalMode {
            kind,
            stiffness,
            length_exponent: 0.0,
            along: axis,
            stretch,
            about: axis,
            turns,
        }
    };
    let stiffnesses = spring.stiffness.values().into_iter().enumerate();
    stiffnesses.filter(|entry| entry.1 > 0.0).map(mode).collect()
}

pub(crate) fn modes(
    member: &Member,
    section: &Section,
    dimension: u8,
    [x, y, z]: Axes,
    length: f64,
) -> Vec<LocalMode> {
    use Direction::*;
    use ModeKind::{Axial, BendingY, BendingZ, ShearY, ShearZ, Torsion};
    let value = |property: Option<f64>| property.unwrap_or(0.0);
    let e = value(section.elastic_modulus);
    let g = value(section.shear_modulus);
    let passes = |direction| member.releases.at_ends(direction) == [false; 2];
    let mut modes = Vec::with_capacity(if member.kind == Kind::Bar { 1 } else { 6 });
    let axial = LocalMode {
        kind: Axial,
        stiffness: 0.0,
        length_exponent: -1.0,
        along: x,
        stretch: 1.0,
        about: x,
        turns: [0.0; 2],
    };

    if passes(Ux) && e > 0.0 && value(section.area) > 0.0 {
        modes.push(LocalMode { stiffness: e * value(section.area) / length, ..axial });
    }
    if member.kind == Kind::Bar {
        return modes;
    }
    // The chord turns about z by (v₂ - v₁)/L, and about y by -(w₂ - w₁)/L.
    let planes = [
        (ShearY, BendingZ, Uy, Rz, y, z, -1.0, section.inertia_z, section.shear_area_y),
        (ShearZ, BendingY, Uz, Ry, z, y, 1.0, section.inertia_y, section.shear_area_z),
    ];
    for &(shear, bending, slide, hinge, along, about, sign, inertia, area) in
        &planes[..usize::from(dimension) - 1]
    {
        if e == 0.0 || value(inertia) == 0.0 {
            continue;
        }
        let rigidity = e * value(inertia) / length;
        let phi =
            if value(area) > 0.0 { 12.0 * rigidity / (g * value(area) * length) } else { 0.0 };
        // Φ falls with the square of the length.
        let mut push = |kind, [above, below, phi]: [f64; 3], turns: [f64; 2]| {
            let stiffness = above * rigidity / (below + phi);
            let length_exponent = 2.0 * phi / (below + phi) - 1.0;
            let stretch = sign * (turns[0] + turns[1]) / length;
            modes.push(LocalMode {
                kind,
                stiffness,
                length_exponent,
                along,
                stretch,
                about,
                turns,
            });
        };
        match (passes(slide), member.releases.at_ends(hinge)) {
            (has_shear, [false, false]) => {
                if has_shear {
                    push(shear, [3.0, 1.0, phi], [1.0, 1.0]);
                }
                push(bending, [1.0, 1.0, 0.0], [-1.0, 1.0]);
            }
            (true, [false, true]) => push(bending, [12.0, 4.0, phi], [1.0, 0.0]),
            (true, [true, false]) => push(bending, [12.0, 4.0, phi], [0.0, 1.0]),
            _ => {}
        }
    }
    if dimension == 3 && passes(Rx) && g > 0.0 && value(section.torsion_constant) > 0.0 {
        let stiffness = g * value(section.torsion_constant) / length;
        modes.push(LocalMode {
            kind: Torsion,
            stiffness,
            stretch: 0.0,
            turns: [-1.0, 1.0],
            ..axial
        });
    }
    modes
}
