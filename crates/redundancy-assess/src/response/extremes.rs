//! The worst values of a structure under its load cases, and the checks that they fail.

use crate::checks::{ByCheck, Check, UTILISATIONS};
use redundancy_model::Id;
use redundancy_model::wording::significant;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use std::fmt;

/// How far a structure without an equilibrium is from having one is not known. Its demand counts as this.
const WITHOUT_EQUILIBRIUM: f64 = 1.2;

/// The largest values over a structure and its load cases.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Extremes {
    /// The longest translation of a node.
    pub displacement: Option<Peak>,
    /// The largest stress in a bar or a beam.
    pub stress: Option<Peak>,
    pub(crate) utilisations: ByCheck<Option<Peak>>,
    /// The longest translation anywhere along a member.
    pub deflection: Option<Peak>,
    /// The largest rotation of a node or a member's chord, if it is beyond the limit.
    pub rotation: Option<Peak>,
    /// Whether the place of that rotation is a member.
    pub is_rotation_of_chord: bool,
    /// The least buckling factor of the whole structure. After a loss it is given only below 10.
    pub buckling_factor: Option<BucklingFactor>,
    /// The first load case in which the theory of second order finds no stable equilibrium, although its buckling factor is above 1.
    pub no_equilibrium: Option<Id>,
    /// Whether the worst utilisation fails in a way that the key `restrained` would prevent.
    pub(crate) lacks_restraint: bool,
    /// Whether a check that only a safe bound has passed could be above the worst utilisation.
    pub(crate) is_least: bool,
    pub(crate) limits: Limits,
}

/// The rotation and the deflection beyond which a structure is overloaded.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Limits {
    pub rotation: f64,
    pub deflection: Option<f64>,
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
    fn with_keys(&self) -> Vec<(&'static str, &'static str, Option<&Peak>)> {
        let mut all = vec![
            ("displacement", "at", self.displacement.as_ref()),
            ("stress", "in", self.stress.as_ref()),
        ];
        all.extend(UTILISATIONS.iter().map(|entry| (entry.key, "in", self.peak_of(entry.check))));
        let preposition = if self.is_rotation_of_chord { "in" } else { "at" };
        all.extend([
            ("deflection", "in", self.deflection.as_ref()),
            ("rotation", preposition, self.rotation.as_ref()),
        ]);
        all
    }

    /// The peak that a check looks at: a utilisation, the rotation or the deflection. That of instability has no place, and so none.
    pub fn peak_of(&self, check: Check) -> Option<&Peak> {
        match check {
            Check::Rotation => self.rotation.as_ref(),
            Check::Deflection => self.deflection.as_ref(),
            _ => self.utilisations[check.index()?].as_ref(),
        }
    }

    /// The largest of the utilisations, with its check. Of equal ones, it is the first as a cause.
    pub fn worst_utilisation(&self) -> Option<(Check, &Peak)> {
        let peaks =
            UTILISATIONS.iter().filter_map(|entry| Some((entry.check, self.peak_of(entry.check)?)));
        peaks.max_by(|a, b| (a.1.value as f32).total_cmp(&(b.1.value as f32)).then(b.0.cmp(&a.0)))
    }

    /// What losses are ranked by: the worst utilisation. Without any strength it is the stress,
    /// unless a member is beyond its Euler load.
    pub(crate) fn governing(&self) -> Option<&Peak> {
        let worst = self.worst_utilisation().map(|worst| worst.1);
        worst
            .filter(|peak| self.peak_of(Check::Stress).is_some() || peak.value > 1.0)
            .or(self.stress.as_ref())
    }

    /// How far a check is used up, where above 1 fails it. There is none for a check that is not made,
    /// a rotation within its limit, or a buckling factor that is not reported.
    pub fn demand(&self, check: Check) -> Option<f64> {
        let value = self.peak_of(check).map(|peak| peak.value);
        match check {
            Check::Instability if self.no_equilibrium.is_some() => {
                Some(WITHOUT_EQUILIBRIUM.max(self.buckling_factor.as_ref()?.value.recip()))
            }
            Check::Instability => self.buckling_factor.as_ref().map(|factor| factor.value.recip()),
            Check::Rotation => Some(value? / self.limits.rotation),
            Check::Deflection => Some(value? / self.limits.deflection?),
            _ => value,
        }
    }

    pub(crate) fn first_failure(&self) -> Option<Check> {
        Check::cause(|check| self.demand(check))
    }

    /// The check that fails by most.
    pub(crate) fn worst_failure(&self) -> Option<Check> {
        let worst = self.worst_demand();
        Check::all().filter(|&check| worst > 1.0 && self.demand(check) == Some(worst)).min()
    }

    /// The load case in which a check has its demand.
    pub(crate) fn case_of(&self, check: Check) -> Option<&Id> {
        match (check, &self.buckling_factor) {
            (Check::Instability, Some(factor)) if factor.value < 1.0 => Some(&factor.case),
            (Check::Instability, _) => self.no_equilibrium.as_ref(),
            _ => self.peak_of(check).map(|peak| &peak.case),
        }
    }

    /// The largest of the demands.
    pub(crate) fn worst_demand(&self) -> f64 {
        Check::all().filter_map(|check| self.demand(check)).fold(0.0, f64::max)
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
        if let Some(case) = &self.no_equilibrium {
            map.serialize_entry("no_equilibrium_case", case.as_str())?;
        }
        map.end()
    }
}

impl fmt::Display for Extremes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut peaks = self.with_keys();
        // The utilisation matters more than the stress and the displacement.
        peaks[..3].reverse();
        let mut parts = Vec::new();
        for (name, preposition, peak) in peaks {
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
