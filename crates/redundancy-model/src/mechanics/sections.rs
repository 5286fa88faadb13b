//! A structure's sections, whose profiles and grades are filled in.

use super::{Structure, validate};
use crate::description::named::in_pointer;
use crate::description::{
    Error, Id, Notation, Result, Section, Typical, Units, Warning, WarningKind,
};
use crate::wording::some_of;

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

    /// For results whose largest force and displacement are these.
    pub(crate) fn notation(&self, force: f64, displacement: f64) -> Notation {
        let longest = self.members().iter().map(|&key| self.length(key)).fold(0.0, f64::max);
        let areas = self.sections.iter().filter_map(|(_, section)| section.area);
        let stress = Some(force / areas.fold(0.0, f64::max)).filter(|stress| stress.is_finite());
        let typical =
            Typical { force, moment: force * longest, stress: stress.unwrap_or(0.0), displacement };
        Notation::for_results(self.units, typical)
    }
}
