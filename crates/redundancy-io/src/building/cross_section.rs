//! A cross-section with its material, and how it becomes a model's section.

use crate::geometry::{Geometry, plates};
use redundancy_model::{BucklingCurve, Grade, Profile, Section, Units};

/// A product of inertia below this share of the inertias is rounding.
const NEGLIGIBLE_PRODUCT: f64 = 1e-6;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Material {
    pub elastic_modulus: f64,
    pub shear_modulus: f64,
    pub density: Option<f64>,
    pub strength: Option<f64>,
    /// That of the design code which the file names, or of the way it is made.
    pub buckling_curve: Option<BucklingCurve>,
    pub grade: Option<Grade>,
}

impl Material {
    /// With the first of these names that is a steel of its E, and of its strength if it has one.
    pub(crate) fn named<'a>(self, names: impl IntoIterator<Item = &'a str>, units: Units) -> Self {
        let is_near = |own: Option<f64>, named: Option<f64>, share: f64| {
            own.zip(named).is_none_or(|(own, named)| (own / named - 1.0).abs() <= share)
        };
        let agrees = |grade: &Grade| {
            let steel = Section::default().with_grade(*grade).filled(units, 3);
            is_near(Some(self.elastic_modulus), steel.elastic_modulus, 0.06)
                && is_near(self.strength, steel.strength, 0.01)
        };
        Self { grade: names.into_iter().filter_map(|name| name.parse().ok()).find(agrees), ..self }
    }
}

/// What a file says about how a section is made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Make {
    HotFinished,
    ColdFormed,
    Unknown,
}

impl Make {
    /// The profiles that a name may stand for, the likeliest first. The makes of a tube differ in their corners.
    pub(crate) fn profiles(self, name: &str) -> impl Iterator<Item = Profile> + use<> {
        let prefixes = match self {
            Self::HotFinished => ["HF", ""],
            Self::ColdFormed => ["CF", ""],
            Self::Unknown => ["", "CF"],
        };
        prefixes.map(|prefix| format!("{prefix}{name}").parse().ok()).into_iter().flatten()
    }

    /// That of EN 1993-1-1 for all that is cold-formed, whatever its name and its grade.
    pub(crate) fn buckling_curve(self) -> Option<BucklingCurve> {
        (self == Self::ColdFormed).then_some(BucklingCurve::C)
    }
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
    /// With its web along y. A file that names a profile does not thereby ask for shear deformation.
    pub(crate) fn of_profile(profile: Profile, units: Units) -> Self {
        let named = Section::default().with_profile(profile).filled(units, 2);
        let known = |value: Option<f64>| value.unwrap_or_default();
        let inertias = [named.inertia_z, named.inertia_y].map(known);
        let moduli = [named.modulus_z, named.modulus_y].map(known);
        Self {
            area: known(named.area),
            inertias,
            torsion: known(named.torsion_constant),
            torsion_modulus: known(named.torsion_modulus),
            is_round: named.round,
            stressed_areas: [named.stressed_area_y, named.stressed_area_z].map(known),
            fibres: [0, 1].map(|axis| inertias[axis] / moduli[axis]),
            ..Self::default()
        }
    }

    /// Whether A and the inertias are those of a profile, as far as tables and makers agree.
    pub(crate) fn is_that_of(&self, profile: &Self) -> bool {
        let own = [self.area, self.inertias[0], self.inertias[1]];
        let named = [profile.area, profile.inertias[0], profile.inertias[1]];
        own.into_iter().zip(named).all(|(own, named)| (own / named - 1.0).abs() <= 0.05)
    }

    /// With y reversed for axis 0, or z for axis 1.
    pub(crate) fn mirrored(mut self, axis: usize) -> Self {
        self.middle[axis] = -self.middle[axis];
        self.product = -self.product;
        self
    }

    /// From the centroid to a side of the box around it, -1 or 1, or to its middle, 0.
    pub(crate) fn edge(&self, axis: usize, side: f64) -> f64 {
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
pub(crate) struct CrossSection {
    pub geometry: Geometry,
    pub material: Material,
    /// The profile that it is, which its constants agree with.
    pub profile: Option<Profile>,
}

impl CrossSection {
    /// The curve that its checks use.
    pub(crate) fn buckling_curve(&self, units: Option<Units>) -> BucklingCurve {
        let (_, section) = self.section();
        units.map_or(section, |units| section.filled(units, 3)).buckling_curve.unwrap_or_default()
    }

    /// The angle by which its principal axes are turned about x, and the section in them.
    pub(crate) fn section(&self) -> (f64, Section) {
        let (angle, geometry) = self.geometry.principal();
        let Geometry { area, inertias: [of_y, of_z], torsion, shear_areas, fibres, .. } = geometry;
        let Material { elastic_modulus, shear_modulus, density, strength, buckling_curve, grade } =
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
        [section.stressed_area_y, section.stressed_area_z] = geometry.stressed_areas.map(given);
        section.grade = grade;
        if self.profile.is_some() {
            section.profile = self.profile;
            section.turned = of_y > 1.01 * of_z;
            // Otherwise the profile would add shear deformation.
            section.shear_area_y.get_or_insert(0.0);
            section.shear_area_z.get_or_insert(0.0);
        }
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
    // Stresses would otherwise come from the modified shear areas.
    if [y, z] != [1.0; 2] {
        section.stressed_area_y = section.stressed_area_y.or(section.shear_area_y);
        section.stressed_area_z = section.stressed_area_z.or(section.shear_area_z);
    }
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
