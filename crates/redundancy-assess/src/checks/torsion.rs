//! What a section sets against twisting, and the loads at which it buckles in that way.

use super::setting::{Setting, inertias, positive, strong_axis};
use redundancy_model::Section;
use std::f64::consts::PI;

/// J of an open section is below this share of Iy + Iz. That of a box of 4 to 1 is a third.
const OPEN: f64 = 0.2;
/// About the strong axis, the outermost fibre of an I-section or a channel lies within so many radii
/// of gyration. That of a rectangle is at 1.73, and those of tees and angles are further out.
const FLANGED: f64 = 1.4;
/// The share of a channel's warping constant in that of two flanges at its outermost fibres, or less.
const WARPING: f64 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Torsion {
    /// G J.
    rigidity: f64,
    /// E I about the weak axis.
    weak: f64,
    /// The warping constant over the weak axis's inertia.
    warping: f64,
    /// (Iy + Iz) / A.
    polar: f64,
    /// From the centroid to the outermost fibre about the strong axis, or 0 if that is not known.
    pub height: f64,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// Hollow or solid.
    Closed,
    /// An I-section or a channel.
    Flanged,
    /// Any other open section. It counts as a tee or an angle, whose shear centre is off its centroid and which does not warp.
    Unsymmetric,
}

impl Torsion {
    /// Nothing if the section lacks a property.
    pub(super) fn of(section: &Section, setting: Setting<'_>) -> Option<Self> {
        let strong = strong_axis(section);
        let [inertia, weak] = [inertias(section)[strong]?, inertias(section)[1 - strong]?];
        let (area, constant) = (positive(section.area)?, positive(section.torsion_constant)?);
        let modulus = positive(section.elastic_modulus)?;
        let outermost =
            positive([section.modulus_y, section.modulus_z][strong]).map(|it| inertia / it);
        let (form, warping, height) = match (setting.class.flanges, outermost) {
            (Some(flanges), _) => (Form::Flanged, flanges.lever.powi(2), flanges.height),
            _ if section.profile.is_some() || constant >= OPEN * (inertia + weak) => {
                (Form::Closed, 0.0, outermost.unwrap_or(0.0))
            }
            (_, Some(height)) if height * height * area <= FLANGED * FLANGED * inertia => {
                (Form::Flanged, WARPING * height * height, height)
            }
            _ => (Form::Unsymmetric, 0.0, outermost.unwrap_or(0.0)),
        };
        Some(Self {
            rigidity: shear_modulus(section) * constant,
            weak: modulus * weak,
            warping,
            polar: (inertia + weak) / area,
            height,
            form,
        })
    }

    fn euler_load(&self, length: f64) -> f64 {
        PI * PI * self.weak / (length * length)
    }

    /// The load at which a strut buckles in torsion, alone or together with the mode of the load `flexural`.
    /// See AISC 360, E4. An unsymmetric section gets the worst shear centre of a tee or an angle.
    pub(super) fn critical_load(&self, length: f64, flexural: f64) -> f64 {
        let torsional = (self.rigidity + self.warping * self.euler_load(length)) / self.polar;
        match self.form {
            Form::Closed => f64::INFINITY,
            Form::Flanged => torsional,
            Form::Unsymmetric => {
                // The offset doubles the squared polar radius, so H is 1/2.
                let [first, second] = [flexural.recip(), 2.0 / torsional];
                2.0 / (first + second + first.hypot(second))
            }
        }
    }

    /// The uniform moment at which a beam on forks buckles sideways, and that over its weak Euler load.
    pub(super) fn critical_moment(&self, length: f64) -> [f64; 2] {
        let euler_load = self.euler_load(length);
        let lever = (self.warping + self.rigidity / euler_load).sqrt();
        [euler_load * lever, lever]
    }

    /// The root of the warping constant over the weak axis's inertia.
    pub(super) fn warping_lever(&self) -> f64 {
        self.warping.sqrt()
    }

    /// The length at which that is this moment.
    pub(super) fn length_for(&self, moment: f64) -> f64 {
        let root = (self.rigidity.powi(2) + 4.0 * self.warping * moment * moment).sqrt();
        PI * (self.weak * (root + self.rigidity) / (2.0 * moment * moment)).sqrt()
    }

    /// The length at which the weak Euler load is this one.
    pub(super) fn length_of_euler_load(&self, load: f64) -> f64 {
        PI * (self.weak / load).sqrt()
    }
}

/// A bar needs no G, and then gets that of steel beside its E.
pub(super) fn shear_modulus(section: &Section) -> f64 {
    positive(section.shear_modulus).unwrap_or(section.elastic_modulus.unwrap_or(0.0) / 2.6)
}
