//! A cross-section with its material, and how it becomes a model's section.

use crate::geometry::{Geometry, plates};
use redundancy_model::{BucklingCurve, Section};

/// A product of inertia below this share of the inertias is rounding.
const NEGLIGIBLE_PRODUCT: f64 = 1e-6;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Material {
    pub elastic_modulus: f64,
    pub shear_modulus: f64,
    pub density: Option<f64>,
    pub strength: Option<f64>,
    /// That of the design code which the file names.
    pub buckling_curve: Option<BucklingCurve>,
}

/// With the corner towards -y and +z.
pub(crate) fn angle(height: f64, width: f64, flat: f64, upright: f64) -> Option<Geometry> {
    let legs = [
        [flat, width, flat / 2.0, 0.0],
        [height - flat, upright, (height + flat) / 2.0, (width - upright) / 2.0],
    ];
    plates(&legs, [0.0; 2]).filter(|_| upright < width)
}

impl Geometry {
    /// With y reversed for axis 0, or z for axis 1.
    pub fn mirrored(mut self, axis: usize) -> Self {
        self.middle[axis] = -self.middle[axis];
        self.product = -self.product;
        self
    }

    /// From the centroid to a side of the box around it, -1 or 1, or to its middle, 0.
    pub fn edge(&self, axis: usize, side: f64) -> f64 {
        self.middle[axis] + side * (self.fibres[axis] - self.middle[axis].abs())
    }

    /// The angle from y to the nearest principal axis, and the constants in those axes.
    fn principal(self) -> (f64, Self) {
        let [of_y, of_z] = self.inertias;
        let [up, across] = self.fibres;
        if self.product.abs() <= NEGLIGIBLE_PRODUCT * (of_y * of_z).sqrt() {
            return (0.0, self);
        }
        let angle = (2.0 * self.product / (of_y - of_z)).atan() / 2.0;
        let (sin, cos) = angle.sin_cos();
        let shift = self.product * angle.tan();
        // The corners of the box stand for the outline, so stresses err on the safe side.
        let fibres = if up * across > 0.0 {
            [cos * up + sin.abs() * across, sin.abs() * up + cos * across]
        } else {
            [0.0; 2]
        };
        (angle, Self { inertias: [of_y + shift, of_z - shift], product: 0.0, fibres, ..self })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    pub geometry: Geometry,
    pub material: Material,
}

impl Profile {
    /// The angle by which its principal axes are turned about x, and the section in them.
    pub fn section(&self) -> (f64, Section) {
        let (angle, geometry) = self.geometry.principal();
        let Geometry { area, inertias: [of_y, of_z], torsion, shear_areas, fibres, .. } = geometry;
        let Material { elastic_modulus, shear_modulus, density, strength, buckling_curve } =
            self.material;
        let mut section =
            Section::space_beam([elastic_modulus, shear_modulus], area, [of_z, of_y], torsion);
        let given = |value: f64| value.is_normal().then_some(value);
        section.shear_area_y = given(shear_areas[0]);
        section.shear_area_z = given(shear_areas[1]);
        section.modulus_y = given(of_z / fibres[1]);
        section.modulus_z = given(of_y / fibres[0]);
        section.torsion_modulus = given(geometry.torsion_modulus);
        section.round = geometry.is_round;
        section.buckling_curve = buckling_curve;
        section.density = density;
        section.strength = strength;
        (angle, section)
    }
}

/// With the stiffnesses of stretching, shear along y and z, twisting, and bending about y and z
/// multiplied. A and the moduli stay, since weights and stresses come from them. So E takes the
/// first factor, which must not be 0.
pub(super) fn stiffened(
    mut section: Section,
    [axial, y, z, torsion, about_y, about_z]: [f64; 6],
) -> Section {
    let factors = [
        (&mut section.elastic_modulus, axial),
        (&mut section.shear_area_y, y),
        (&mut section.shear_area_z, z),
        (&mut section.torsion_constant, torsion),
        (&mut section.inertia_y, about_y / axial),
        (&mut section.inertia_z, about_z / axial),
    ];
    for (value, factor) in factors {
        *value = value.map(|value| factor * value);
    }
    section
}

#[cfg(test)]
mod tests {
    /// Equal legs of 100 by 10 with sharp corners: I = 1,800,044 and a product of 1,065,789 by hand.
    #[test]
    fn an_equal_angle_has_its_principal_axes_on_the_diagonals() {
        let (angle, principal) = super::angle(100.0, 100.0, 10.0, 10.0).unwrap().principal();
        assert!((angle.abs() - std::f64::consts::FRAC_PI_4).abs() < 1e-12);
        // The legs' tips lie along +y+z, and that spread is the larger one.
        let [along, across] =
            if angle > 0.0 { [0, 1] } else { [1, 0] }.map(|at| principal.inertias[at]);
        assert!((along - 2_865_833.0).abs() < 1.0 && (across - 734_254.0).abs() < 1.0);
    }
}
