//! The load-carrying modes of one member. docs/method.md has the table.

use crate::vector::{Axes, Vector};
use crate::{Direction, Kind, Member, Section};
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
}

impl ModeKind {
    /// Every kind, in the order in which a member has them.
    pub const ALL: &[Self] =
        &[Self::Axial, Self::ShearY, Self::BendingZ, Self::ShearZ, Self::BendingY, Self::Torsion];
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
        })
    }
}

/// deformation = stretch · along · (u₂ - u₁) + about · (turns₁ θ₁ + turns₂ θ₂).
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalMode {
    pub kind: ModeKind,
    pub stiffness: f64,
    pub along: Vector,
    pub stretch: f64,
    pub about: Vector,
    pub turns: [f64; 2],
}

pub(crate) fn modes(
    member: &Member,
    section: &Section,
    dimension: u8,
    [x, y, z]: Axes,
    length: f64,
) -> Vec<LocalMode> {
    use {Direction::*, ModeKind::*};
    let value = |property: Option<f64>| property.unwrap_or(0.0);
    let (e, g) = (value(section.elastic_modulus), value(section.shear_modulus));
    let passes = |direction| member.releases.at_ends(direction) == [false; 2];
    let mut modes = Vec::with_capacity(if member.kind == Kind::Bar { 1 } else { 6 });
    let axial = LocalMode {
        kind: Axial,
        stiffness: 0.0,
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
        let mut push = |kind, stiffness, turns: [f64; 2]| {
            let stretch = sign * (turns[0] + turns[1]) / length;
            modes.push(LocalMode { kind, stiffness, along, stretch, about, turns });
        };
        match (passes(slide), member.releases.at_ends(hinge)) {
            (has_shear, [false, false]) => {
                if has_shear {
                    push(shear, 3.0 * rigidity / (1.0 + phi), [1.0, 1.0]);
                }
                push(bending, rigidity, [-1.0, 1.0]);
            }
            (true, [false, true]) => push(bending, 12.0 * rigidity / (4.0 + phi), [1.0, 0.0]),
            (true, [true, false]) => push(bending, 12.0 * rigidity / (4.0 + phi), [0.0, 1.0]),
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
