//! The keys of a section that its profile and its grade stand for.

use super::grade::DENSITY;
use super::{Grade, Profile};
use crate::description::{BucklingCurve, Section, Units};

/// Tables round, and corner radii differ between makers. A constant may be this far from its profile's.
const AGREEING: f64 = 0.05;
/// Safety factors change a material's numbers by less than this factor, and a wrong unit by more.
const ANOTHER_UNIT: f64 = 5.0;

impl Section {
    /// A steel profile. The model needs [units](crate::Model::with_units) for that.
    pub fn of_steel(profile: Profile, grade: Grade) -> Self {
        Self { profile: Some(profile), grade: Some(grade), ..Self::default() }
    }

    /// With another profile in place of its constants. A constant of 0 stays, since it turns a mode
    /// or the shear deformation off.
    pub fn with_profile(mut self, profile: Profile) -> Self {
        for constant in self.constants_mut() {
            *constant = constant.filter(|&value| value == 0.0);
        }
        Self { profile: Some(profile), round: false, ..self }
    }

    /// With another grade in place of its material.
    pub fn with_grade(mut self, grade: Grade) -> Self {
        for property in self.material_mut() {
            *property = None;
        }
        Self { grade: Some(grade), ..self }
    }

    /// With the keys that its profile and its grade stand for, in a model of this dimension.
    #[doc(hidden)]
    pub fn filled(mut self, units: Units, dimension: u8) -> Self {
        let mut named = self.named_values(units, dimension);
        for (own, named) in self.numbers_mut().zip(named.numbers_mut()) {
            *own = own.or(*named);
        }
        self.round |= named.round;
        self.buckling_curve = self.buckling_curve.or(named.buckling_curve);
        self
    }

    /// Without the keys that [`Section::filled`] would put back, so that a saved file follows its names.
    pub(crate) fn without_named_values(mut self, units: Units, dimension: u8) -> Self {
        let mut named = self.named_values(units, dimension);
        for (own, named) in self.numbers_mut().zip(named.numbers_mut()) {
            own.take_if(|value| Some(*value) == *named);
        }
        self.round &= !named.round;
        self.buckling_curve.take_if(|curve| Some(*curve) == named.buckling_curve);
        self
    }

    /// Whether the area and the inertias that it has are about those of its profile.
    #[doc(hidden)]
    pub fn agrees_with_its_profile(&self, units: Units, dimension: u8) -> bool {
        let named = self.named_values(units, dimension);
        let about_y = self.inertia_y.filter(|_| dimension == 3);
        [(self.area, named.area), (about_y, named.inertia_y), (self.inertia_z, named.inertia_z)]
            .into_iter()
            .filter_map(|(own, named)| own.filter(|&own| own > 0.0).zip(named))
            .all(|(own, named)| (own / named - 1.0).abs() <= AGREEING)
    }

    /// The first of its material's keys that is too far from its grade's, with the grade's value.
    pub(crate) fn key_unlike_its_grade(
        &self,
        units: Units,
        dimension: u8,
    ) -> Option<(&'static str, f64)> {
        let named = self.named_values(units, dimension);
        let material = [
            ("E", self.elastic_modulus, named.elastic_modulus),
            ("G", self.shear_modulus, named.shear_modulus),
            ("strength", self.strength, named.strength),
            ("density", self.density, named.density),
        ];
        material.into_iter().find_map(|(key, own, named)| {
            let (own, named) = own.filter(|&own| own > 0.0).zip(named)?;
            ((own / named).max(named / own) > ANOTHER_UNIT).then_some((key, named))
        })
    }

    /// The larger of its profile's outer dimensions.
    pub(crate) fn depth(&self, units: Units) -> Option<f64> {
        let [height, width] = self.profile?.constants().outline;
        Some(height.max(width) / units.length.metres())
    }

    /// With its profile turned in the way that its constants say, or without one if no way fits.
    pub(crate) fn with_profile_aligned(self, units: Units, dimension: u8) -> Self {
        [false, true]
            .map(|turned| Self { turned, ..self })
            .into_iter()
            .find(|section| section.agrees_with_its_profile(units, dimension))
            .unwrap_or(Self { profile: None, turned: false, ..self })
    }

    /// Unless it is turned, the web lies along y in the plane, and along z in space.
    pub(super) fn is_web_along_y(&self, dimension: u8) -> bool {
        (dimension == 2) != self.turned
    }

    pub(super) fn named_values(&self, units: Units, dimension: u8) -> Self {
        let mut named = Self::default();
        if let Some(profile) = self.profile {
            let is_web_along_y = self.is_web_along_y(dimension);
            named = of_profile(profile, is_web_along_y, units);
            named.buckling_curve = Some(profile.buckling_curve(dimension == 2 && is_web_along_y));
        }
        let is_american = self.grade.map(Grade::is_american);
        if is_american.or(self.profile.map(Profile::is_american)) == Some(true) {
            named.buckling_curve = Some(BucklingCurve::Aisc);
        }
        if let Some(grade) = self.grade {
            let constants = self.profile.map(Profile::constants);
            let thickness = constants.map_or(0.0, |constants| constants.thickness);
            let may_be_round = constants.is_none_or(|constants| constants.is_round);
            let stress = |pascals: f64| rounded(pascals / units.pascals());
            [named.elastic_modulus, named.shear_modulus] = grade.moduli().map(stress).map(Some);
            named.strength = grade.yield_strength(thickness, may_be_round).map(stress);
            named.density =
                Some(rounded(DENSITY * units.length.metres().powi(4) / units.force.newtons()));
        }
        named
    }
}

/// To seven digits, so that a value is the same on every machine and reads well.
fn rounded(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(value)
}

fn of_profile(profile: Profile, is_web_along_y: bool, units: Units) -> Section {
    let constants = profile.constants();
    let in_units =
        |value: f64, power: i32| Some(rounded(value / units.length.metres().powi(power)));
    let modulus = |at: usize| in_units(constants.elastic_modulus(at), 3);
    let [along_y, along_z] = if is_web_along_y { [0, 1] } else { [1, 0] };
    Section {
        area: in_units(constants.area, 2),
        inertia_y: in_units(constants.inertias[along_z], 4),
        inertia_z: in_units(constants.inertias[along_y], 4),
        torsion_constant: in_units(constants.torsion, 4),
        shear_area_y: in_units(constants.shear_areas[along_y], 2),
        shear_area_z: in_units(constants.shear_areas[along_z], 2),
        stressed_area_y: in_units(constants.stressed_areas[along_y], 2),
        stressed_area_z: in_units(constants.stressed_areas[along_z], 2),
        modulus_y: modulus(along_z),
        modulus_z: modulus(along_y),
        torsion_modulus: in_units(constants.torsion_modulus, 3),
        round: constants.is_round,
        ..Section::default()
    }
}
