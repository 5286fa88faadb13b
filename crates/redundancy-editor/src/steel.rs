//! New profiles and grades for a section or for some members.

use crate::refusal::Refusal;
use redundancy::{Analysis, Edit, Grade, Id, Profile, Section};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SteelChange {
    /// The section that changes in all its members.
    section: Option<Id>,
    /// Or else the members that get a new section.
    #[serde(default)]
    members: Vec<Id>,
    profile: Option<String>,
    grade: Option<String>,
    turned: Option<bool>,
}

impl SteelChange {
    pub(crate) fn edit(&self, analysis: &Analysis) -> Result<Edit, Refusal> {
        let units =
            analysis.units().ok_or("profiles and grades need units: name them in the tab Model")?;
        let model = analysis.model();
        let profile = self.profile.as_deref().map(str::parse::<Profile>).transpose()?;
        let grade = self.grade.as_deref().map(str::parse::<Grade>).transpose()?;
        let changed = |name: &Id| -> Result<Section, Refusal> {
            // The model leaves out a section that no member has any more.
            let mut section = *model
                .sections
                .get(name)
                .or(analysis.sections().get(name))
                .ok_or("there is no such section")?;
            if let Some(profile) = profile {
                if section.profile.is_none() && model.dimension == 3 {
                    // The strong axis stays where it is.
                    section.turned =
                        section.inertia_y.is_some() && section.inertia_z > section.inertia_y;
                }
                section = section.with_profile(profile);
            }
            if let Some((profile, turned)) = section.profile.zip(self.turned) {
                section = section.with_profile(profile);
                section.turned = turned;
            }
            Ok(grade
                .map_or(section, |grade| section.with_grade(grade))
                .filled(units, model.dimension))
        };
        if let Some(name) = &self.section {
            return Ok(Edit::change_sections([(name.clone(), changed(name)?)]));
        }

        let mut members = model.members.clone();
        members.retain(|member| self.members.contains(&member.id));
        let mut sections = HashMap::new();
        for member in &mut members {
            let section = changed(&member.section)?;
            let is_free = |name: &Id| {
                analysis
                    .sections()
                    .get(name)
                    .or(sections.get(name))
                    .is_none_or(|known| *known == section)
            };
            member.section =
                names(&section, &member.section).find(is_free).expect("the names are endless");
            sections.insert(member.section.clone(), section);
        }
        let names: Vec<_> = members.iter().map(|member| member.section.clone()).collect();
        Ok(names
            .iter()
            .fold(Edit::exchange(members), |edit, name| edit.with_section(name, sections[name])))
    }
}

/// The plainest first.
fn names(section: &Section, old: &Id) -> impl Iterator<Item = Id> + use<> {
    let shape = section.profile.map_or(old.as_str().into(), |profile| profile.to_string());
    let full = section.grade.map_or(shape.clone(), |grade| format!("{shape} {grade}"));
    let numbered = {
        let full = full.clone();
        (2..).map(move |number| format!("{full} ({number})"))
    };
    [shape, full].into_iter().chain(numbered).map(Id::from)
}
