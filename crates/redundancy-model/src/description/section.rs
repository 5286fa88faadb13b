//! Materials and cross-sections.

use super::buckling_curve::BucklingCurve;
use super::named::Named;
use super::steel::{Grade, Profile};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Sections by name, in the order given.
pub type Sections = Named<Section>;

/// Material and cross-section. For a beam, a property of 0 means that its modes do not exist.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a section: an object with E, A and more")]
#[non_exhaustive]
pub struct Section {
    /// A steel profile, which fills the constants that are not given. The model needs `units` for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<Profile>,
    /// Whether the profile is turned by 90°. Otherwise its web lies along local z in space, and in the plane of a plane model.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub turned: bool,
    /// A steel, which fills E, G, the density and the strength where they are not given. The model needs `units` for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grade: Option<Grade>,
    /// Young's modulus.
    #[serde(rename = "E", skip_serializing_if = "Option::is_none")]
    pub elastic_modulus: Option<f64>,
    /// The shear modulus.
    #[serde(rename = "G", skip_serializing_if = "Option::is_none")]
    pub shear_modulus: Option<f64>,
    /// The area.
    #[serde(rename = "A", skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    /// The second moment of area for bending in the local xz plane.
    #[serde(rename = "Iy", skip_serializing_if = "Option::is_none")]
    pub inertia_y: Option<f64>,
    /// The second moment of area for bending in the local xy plane.
    #[serde(rename = "Iz", skip_serializing_if = "Option::is_none")]
    pub inertia_z: Option<f64>,
    /// The torsion constant.
    #[serde(rename = "J", skip_serializing_if = "Option::is_none")]
    pub torsion_constant: Option<f64>,
    /// The shear area along local y. Without it, or with 0, there is no shear deformation.
    #[serde(rename = "Asy", skip_serializing_if = "Option::is_none")]
    pub shear_area_y: Option<f64>,
    /// The shear area along local z. Without it, or with 0, there is no shear deformation.
    #[serde(rename = "Asz", skip_serializing_if = "Option::is_none")]
    pub shear_area_z: Option<f64>,
    /// The area that turns the shear force along local y into a stress. By default it is Asy.
    #[serde(rename = "Avy", skip_serializing_if = "Option::is_none")]
    pub stressed_area_y: Option<f64>,
    /// The area that turns the shear force along local z into a stress. By default it is Asz.
    #[serde(rename = "Avz", skip_serializing_if = "Option::is_none")]
    pub stressed_area_z: Option<f64>,
    /// The section modulus that turns the moment about local y into a stress.
    #[serde(rename = "Wy", skip_serializing_if = "Option::is_none")]
    pub modulus_y: Option<f64>,
    /// The section modulus that turns the moment about local z into a stress.
    #[serde(rename = "Wz", skip_serializing_if = "Option::is_none")]
    pub modulus_z: Option<f64>,
    /// Mass over volume, for a load case's `gravity`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    /// The stress at a utilisation of 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strength: Option<f64>,
    /// The torsion modulus, which turns a torque into a shear stress.
    #[serde(rename = "Wt", skip_serializing_if = "Option::is_none")]
    pub torsion_modulus: Option<f64>,
    /// Whether the two bending moments combine as a resultant, as in a tube, and not as a sum.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub round: bool,
    /// How imperfections lower the buckling load. By default it is `c`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buckling_curve: Option<BucklingCurve>,
}

impl Section {
    /// What a bar needs: E and A.
    pub fn bar(elastic_modulus: f64, area: f64) -> Self {
        Self { elastic_modulus: Some(elastic_modulus), area: Some(area), ..Self::default() }
    }

    /// What a plane beam needs: E, A and Iz.
    pub fn plane_beam(elastic_modulus: f64, area: f64, inertia: f64) -> Self {
        Self { inertia_z: Some(inertia), ..Self::bar(elastic_modulus, area) }
    }

    /// What a beam in space needs: `[E, G]`, A, `[Iy, Iz]` and J.
    pub fn space_beam(moduli: [f64; 2], area: f64, inertias: [f64; 2], torsion: f64) -> Self {
        Self {
            shear_modulus: Some(moduli[1]),
            inertia_y: Some(inertias[0]),
            torsion_constant: Some(torsion),
            ..Self::plane_beam(moduli[0], area, inertias[1])
        }
    }

    /// With shear deformation, from the shear areas Asy and Asz.
    pub fn with_shear_areas(self, along_y: f64, along_z: f64) -> Self {
        Self { shear_area_y: Some(along_y), shear_area_z: Some(along_z), ..self }
    }

    /// With the section moduli Wy and Wz, for stresses from bending.
    pub fn with_moduli(self, about_y: f64, about_z: f64) -> Self {
        Self { modulus_y: Some(about_y), modulus_z: Some(about_z), ..self }
    }

    /// With a weight under gravity.
    pub fn with_density(self, density: f64) -> Self {
        Self { density: Some(density), ..self }
    }

    /// With the stress at a utilisation of 1.
    pub fn with_strength(self, strength: f64) -> Self {
        Self { strength: Some(strength), ..self }
    }

    /// As a round section, whose two bending moments combine as a resultant.
    pub fn round(self) -> Self {
        Self { round: true, ..self }
    }

    /// With every mode `factor` times as stiff, as if that many such members stood side by side.
    /// It then no longer has a profile, so [fill](Section::filled) it first.
    #[doc(hidden)]
    pub fn scaled(self, factor: f64) -> Self {
        let times = |value: Option<f64>| value.map(|value| factor * value);
        Self {
            profile: None,
            turned: false,
            stressed_area_y: times(self.stressed_area_y),
            stressed_area_z: times(self.stressed_area_z),
            area: times(self.area),
            inertia_y: times(self.inertia_y),
            inertia_z: times(self.inertia_z),
            torsion_constant: times(self.torsion_constant),
            shear_area_y: times(self.shear_area_y),
            shear_area_z: times(self.shear_area_z),
            modulus_y: times(self.modulus_y),
            modulus_z: times(self.modulus_z),
            torsion_modulus: times(self.torsion_modulus),
            ..self
        }
    }

    /// The strain or the curvature for a unit force or moment in each direction, or 0 where it is rigid.
    #[doc(hidden)]
    pub fn compliances(&self) -> [f64; 6] {
        let compliance = |modulus: Option<f64>, property: Option<f64>| {
            let rigidity = modulus.unwrap_or(0.0) * property.unwrap_or(0.0);
            if rigidity > 0.0 { rigidity.recip() } else { 0.0 }
        };
        let e = self.elastic_modulus;
        let g = self.shear_modulus;
        [
            compliance(e, self.area),
            compliance(g, self.shear_area_y),
            compliance(g, self.shear_area_z),
            compliance(g, self.torsion_constant),
            compliance(e, self.inertia_y),
            compliance(e, self.inertia_z),
        ]
    }

    /// The areas that turn the shear forces along y and z into stresses.
    #[doc(hidden)]
    pub fn stressed_areas(&self) -> [Option<f64>; 2] {
        [self.stressed_area_y.or(self.shear_area_y), self.stressed_area_z.or(self.shear_area_z)]
    }

    /// The numbers of the material, and then those of the cross-section.
    pub(super) fn numbers_mut(&mut self) -> impl Iterator<Item = &mut Option<f64>> {
        [
            &mut self.elastic_modulus,
            &mut self.shear_modulus,
            &mut self.density,
            &mut self.strength,
            &mut self.area,
            &mut self.inertia_y,
            &mut self.inertia_z,
            &mut self.torsion_constant,
            &mut self.shear_area_y,
            &mut self.shear_area_z,
            &mut self.stressed_area_y,
            &mut self.stressed_area_z,
            &mut self.modulus_y,
            &mut self.modulus_z,
            &mut self.torsion_modulus,
        ]
        .into_iter()
    }

    pub(super) fn material_mut(&mut self) -> impl Iterator<Item = &mut Option<f64>> {
        self.numbers_mut().take(4)
    }

    pub(super) fn constants_mut(&mut self) -> impl Iterator<Item = &mut Option<f64>> {
        self.numbers_mut().skip(4)
    }

    pub(crate) fn properties(&self) -> [(&'static str, Option<f64>); 15] {
        [
            ("E", self.elastic_modulus),
            ("G", self.shear_modulus),
            ("A", self.area),
            ("Iy", self.inertia_y),
            ("Iz", self.inertia_z),
            ("J", self.torsion_constant),
            ("Asy", self.shear_area_y),
            ("Asz", self.shear_area_z),
            ("Avy", self.stressed_area_y),
            ("Avz", self.stressed_area_z),
            ("Wy", self.modulus_y),
            ("Wz", self.modulus_z),
            ("Wt", self.torsion_modulus),
            ("density", self.density),
            ("strength", self.strength),
        ]
    }
}
