//! The worst values of a structure under its load cases, and the checks that they fail.

use super::options::LossOptions;
use crate::checks::Check;
use redundancy_model::Id;
use redundancy_model::wording::significant;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use std::fmt;

/// The largest values over a structure and its load cases.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extremes {
    /// The longest translation of a node.
    pub displacement: Option<Peak>,
    /// The largest stress in a bar or a beam.
    pub stress: Option<Peak>,
    /// The largest utilisation of one that has a strength.
    pub utilisation: Option<Peak>,
    /// The largest utilisation of one in flexural buckling.
    pub buckling_utilisation: Option<Peak>,
    /// The largest utilisation of one in shear and torsion.
    pub shear_utilisation: Option<Peak>,
    /// The longest translation anywhere along a member.
    pub deflection: Option<Peak>,
    /// The largest rotation of a node or a member's chord, if it is beyond the limit.
    pub rotation: Option<Peak>,
    /// Whether the place of that rotation is a member.
    pub is_rotation_of_chord: bool,
    /// The least buckling factor of the whole structure. After a loss it is given only below 10.
    pub buckling_factor: Option<BucklingFactor>,
}

/// A largest value, and where it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peak {
    /// The value.
    pub value: f64,
    /// The node or the member.
    pub place: Id,
    /// The load case.
    pub case: Id,
}

/// The factor on the axial forces at which a structure buckles elastically.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BucklingFactor {
    /// The factor.
    pub value: f64,
    /// The load case.
    pub case: Id,
}

impl Extremes {
    /// Each peak with its key, and the preposition of its place.
    fn with_keys(&self) -> [(&'static str, &'static str, Option<&Peak>); 7] {
        [
            ("displacement", "at", self.displacement.as_ref()),
            ("stress", "in", self.stress.as_ref()),
            ("utilisation", "in", self.utilisation.as_ref()),
            ("buckling_utilisation", "in", self.buckling_utilisation.as_ref()),
            ("shear_utilisation", "in", self.shear_utilisation.as_ref()),
            ("deflection", "in", self.deflection.as_ref()),
            (
                "rotation",
                if self.is_rotation_of_chord { "in" } else { "at" },
                self.rotation.as_ref(),
            ),
        ]
    }

    /// The peak that a check looks at. That of instability has no place, and so none.
    pub fn peak_of(&self, check: Check) -> Option<&Peak> {
        match check {
            Check::Stress => self.utilisation.as_ref(),
            Check::Shear => self.shear_utilisation.as_ref(),
            Check::Buckling => self.buckling_utilisation.as_ref(),
            Check::Instability => None,
            Check::Rotation => self.rotation.as_ref(),
            Check::Deflection => self.deflection.as_ref(),
        }
    }

    /// The largest of the three utilisations, with its check.
    pub fn worst_utilisation(&self) -> Option<(Check, &Peak)> {
        let checks = [Check::Buckling, Check::Shear, Check::Stress].into_iter();
        let peaks = checks.filter_map(|check| Some((check, self.peak_of(check)?)));
        peaks.max_by(|a, b| (a.1.value as f32).total_cmp(&(b.1.value as f32)))
    }

    /// What losses are ranked by: the worst utilisation. Without any strength it is the stress,
    /// unless a member is beyond its Euler load.
    pub fn governing(&self) -> Option<&Peak> {
        let worst = self.worst_utilisation().map(|worst| worst.1);
        worst.filter(|peak| self.utilisation.is_some() || peak.value > 1.0).or(self.stress.as_ref())
    }

    /// By how much a check is used up, where above 1 fails it.
    pub(super) fn ratio(&self, check: Check, limits: &LossOptions) -> Option<f64> {
        let value = self.peak_of(check).map(|peak| peak.value);
        match check {
            Check::Instability => self.buckling_factor.as_ref().map(|factor| factor.value.recip()),
            Check::Rotation => Some(value? / limits.max_rotation),
            Check::Deflection => Some(value? / limits.max_deflection?),
            Check::Stress | Check::Shear | Check::Buckling => value,
        }
    }

    pub(super) fn first_failure(&self, limits: &LossOptions) -> Option<Check> {
        Check::ALL.iter().copied().find(|&check| self.ratio(check, limits) > Some(1.0))
    }
}

impl Serialize for Extremes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        let (worst_check, worst_peak) = self.worst_utilisation().unzip();
        let worst = ("worst_utilisation", "in", worst_peak);
        for (name, preposition, peak) in self.with_keys().into_iter().chain([worst]) {
            if let Some(peak) = peak {
                map.serialize_entry(name, &peak.value)?;
                map.serialize_entry(&format_args!("{name}_{preposition}"), peak.place.as_str())?;
                map.serialize_entry(&format_args!("{name}_case"), peak.case.as_str())?;
            }
        }
        if let Some(check) = worst_check {
            map.serialize_entry("worst_utilisation_check", &check)?;
        }
        if self.displacement.is_some() {
            map.serialize_entry(
                "buckling_factor",
                &self.buckling_factor.as_ref().map(|factor| factor.value),
            )?;
        }
        if let Some(factor) = &self.buckling_factor {
            map.serialize_entry("buckling_factor_case", factor.case.as_str())?;
        }
        map.end()
    }
}

impl fmt::Display for Extremes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [displacement, stress, utilisation, others @ ..] = self.with_keys();
        let mut parts = Vec::new();
        for (name, preposition, peak) in
            [utilisation, stress, displacement].into_iter().chain(others)
        {
            if let Some(Peak { value, place, .. }) = peak {
                let name = name.replace('_', " ");
                parts.push(format!(
                    "{name} {} {preposition} {}",
                    significant(*value),
                    place.on_one_line()
                ));
            }
        }
        parts.extend(
            self.buckling_factor
                .iter()
                .map(|factor| format!("buckling factor {}", significant(factor.value))),
        );
        out.write_str(&parts.join(", "))
    }
}
