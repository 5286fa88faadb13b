//! A structure's sections, whose profiles and grades are filled in.

use super::{Structure, validate};
use crate::description::named::in_pointer;
use crate::description::{
    Error, Id, LengthUnit, Notation, Result, Section, Typical, Units, Warning, WarningKind,
};
use crate::math::vector::{self, Vector};
use crate::wording::{significant, some_of};
use std::ops::RangeInclusive;

/// A structure of beams and bars is larger than this many depths of its profiles.
const FEWEST_DEPTHS: f64 = 3.0;
/// A building material's strength over its E. Masonry in tension has about 2e-5, and aramid 0.03.
/// For steel or timber, a slip by a factor of 1,000 in either number leaves this range.
const USUAL_STRAINS: RangeInclusive<f64> = 1e-5..=0.1;
/// In N/m³, from a third of the lightest timber to a steel that also stands for the weight of its deck.
const USUAL_UNIT_WEIGHTS: RangeInclusive<f64> = 1.2e3..=5e6;
/// In m/s².
const GRAVITY: f64 = 9.81;

/// Checks a section, and fills the keys that its names stand for.
pub(crate) fn checked(
    name: &Id,
    section: Section,
    units: Option<Units>,
    dimension: u8,
) -> Result<Section> {
    let refuse = |key: &str, why: &str| {
        let pointer = format!("/sections/{}/{key}", in_pointer(name));
        Err(Error::invalid(pointer, format!("section {name:?} {why}")))
    };
    validate::section(name, &section)?;
    if section.turned && section.profile.is_none() {
        return refuse("turned", "is `turned`, but has no `profile` to turn");
    }
    let key = match (units, section.profile, section.grade) {
        (Some(units), ..) => return Ok(section.filled(units, dimension)),
        (None, None, None) => return Ok(section),
        (None, Some(_), _) => "profile",
        (None, None, Some(_)) => "grade",
    };
    let example = r#""units": {"length": "m", "force": "kN"}"#;
    refuse(key, &format!("has a {key}, so the model must name its units, as in {example}"))
}

impl Structure {
    /// A section as a file is to have it.
    pub(crate) fn as_given(&self, section: Section) -> Section {
        self.units.map_or(section, |units| section.without_named_values(units, self.dimension))
    }

    /// Given keys win, so a profile's name may say something else than the section is.
    pub(crate) fn contradicted_profiles(&self) -> Option<Warning> {
        let units = self.units?;
        let unlike = self
            .sections
            .iter()
            .filter(|(_, section)| !section.agrees_with_its_profile(units, self.dimension));
        let names: Vec<_> = unlike.map(|(name, _)| format!("{name:?}")).collect();
        if names.is_empty() {
            return None;
        }
        let message = format!(
            "sections give an area or an inertia that is not that of their profile: {}. The given keys \
             count, and the profile fills only the others. Remove the keys or the profile",
            some_of(names.into_iter())
        );
        Some(Warning::new(WarningKind::Assumed, message))
    }

    /// Names stand for true sizes and materials, so they give a wrong unit away. So does a strength beside its E.
    pub fn suspect_units(&self) -> Option<Warning> {
        let unlike_a_name =
            |units| self.too_small_for_a_profile(units).or_else(|| self.unlike_a_grade(units));
        let doubt = self.units.and_then(unlike_a_name).or_else(|| self.unlike_any_material())?;
        let units = match self.units {
            Some(units) => format!("{} and {}", units.length.name(), units.force.name()),
            None => "one set of units".into(),
        };
        let message = format!("{doubt}. Check that the model's numbers are in {units}");
        Some(Warning::new(WarningKind::SuspectUnits, message))
    }

    /// The number for gravity depends on the unit of length, and a density on both units.
    pub(crate) fn suspect_gravity(&self, case: &Id, gravity: Vector) -> Option<Warning> {
        let units = self.units?;
        let size = vector::length(gravity);
        let earths = |unit: LengthUnit| GRAVITY / unit.metres();
        // The weight gives the other slips away, and 981 may be a tenth of gravity in mm.
        let is_of_another_unit = [LengthUnit::Metre, LengthUnit::Foot, LengthUnit::Inch]
            .into_iter()
            .any(|unit| unit != units.length && (size / earths(unit) - 1.0).abs() < 0.005);
        let densities = self.members().iter().filter_map(|&key| self.section(key).density);
        let unit_weight =
            densities.fold(0.0, f64::max) * size * units.pascals() / units.length.metres();
        if unit_weight == 0.0 || (USUAL_UNIT_WEIGHTS.contains(&unit_weight) && !is_of_another_unit)
        {
            return None;
        }
        let message = format!(
            "in load case {case:?}, a gravity of {} makes the heaviest material weigh {} kN/m³, where steel has 77. \
             The earth's gravity is {} {}/s². Check the gravity and the densities",
            significant(size),
            significant(unit_weight / 1e3),
            significant(earths(units.length)),
            units.length.name()
        );
        Some(Warning::new(WarningKind::SuspectUnits, message))
    }

    fn is_used(&self, section: &Id) -> bool {
        let mut members = self.members().iter().filter_map(|&key| self.member(key));
        members.any(|member| member.section == *section)
    }

    fn too_small_for_a_profile(&self, units: Units) -> Option<String> {
        let first = *self.nodes.values().next()?;
        let distances =
            self.nodes.values().map(|&at| vector::length(vector::difference(at, first)));
        let reach = distances.fold(0.0, f64::max);
        let with_unit = |size| format!("{} {}", significant(size), units.length.name());
        for (name, section) in self.sections.iter() {
            let Some(depth) = section.depth(units) else { continue };
            if reach < FEWEST_DEPTHS * depth && self.is_used(name) {
                return Some(format!(
                    "all nodes lie within {} of the first, but the profile of section {name:?} is {} deep",
                    with_unit(reach),
                    with_unit(depth)
                ));
            }
        }
        None
    }

    fn unlike_a_grade(&self, units: Units) -> Option<String> {
        self.sections.iter().find_map(|(name, section)| {
            let (key, value) = section.key_unlike_its_grade(units, self.dimension)?;
            Some(format!(
                "the `{key}` of section {name:?} is far from its grade's {}",
                significant(value)
            ))
        })
    }

    fn unlike_any_material(&self) -> Option<String> {
        self.sections.iter().find_map(|(name, section)| {
            let strain = section.strength? / section.elastic_modulus?;
            (!USUAL_STRAINS.contains(&strain) && self.is_used(name)).then(|| {
                format!(
                    "the `strength` of section {name:?} is {} times its `E`, where steel has about 0.001",
                    significant(strain)
                )
            })
        })
    }

    /// For results whose largest force and displacement are these.
    pub fn notation(&self, force: f64, displacement: f64) -> Notation {
        let longest = self.members().iter().map(|&key| self.length(key)).fold(0.0, f64::max);
        let areas = self.sections.iter().filter_map(|(_, section)| section.area);
        let stress = Some(force / areas.fold(0.0, f64::max)).filter(|stress| stress.is_finite());
        let typical =
            Typical { force, moment: force * longest, stress: stress.unwrap_or(0.0), displacement };
        Notation::for_results(self.units, typical)
    }
}
