//! The members that grow together, and the sections that they can get.
//!
//! A group's growth is the logarithm of its new area over its old one.

use crate::summary::{Resized, Start};
use crate::target;
use indexmap::IndexMap;
use redundancy_model::{Analysis, Edit, Id, Member, Result, Section, Sections, Skeleton};

/// The most that a section is scaled by.
pub(super) const LARGEST_FACTOR: f64 = 100.0;
/// A growth this little above that of a profile is rounded down to it.
const NEARLY: f64 = 0.005;

pub(super) struct Group {
    /// The positions of its members.
    pub members: Vec<usize>,
    /// At its old size.
    pub volume: f64,
    /// Its own section and the heavier ones of its series, each with its growth. A group that is scaled has none.
    profiles: Vec<(f64, Section)>,
}

impl Group {
    pub(crate) fn has_profiles(&self) -> bool {
        !self.profiles.is_empty()
    }

    pub(crate) fn largest_growth(&self) -> f64 {
        self.profiles.last().map_or(LARGEST_FACTOR.ln(), |last| last.0)
    }

    /// The next size that can be built: a profile, or a factor in hundredths.
    pub(crate) fn rounded_up(&self, growth: f64) -> f64 {
        let rounded = match self.profiles.iter().find(|profile| profile.0 >= growth - NEARLY) {
            Some(profile) => profile.0,
            None => ((100.0 * growth.exp() - 1e-3).ceil() / 100.0).ln(),
        };
        rounded.min(self.largest_growth())
    }

    /// The least size above this one that can be built.
    pub(crate) fn heavier(&self, growth: f64) -> f64 {
        self.rounded_up(growth + if self.has_profiles() { 1.01 * NEARLY } else { 1e-3 })
    }

    /// The profile below this one.
    pub(crate) fn lighter(&self, growth: f64) -> Option<f64> {
        self.profiles.iter().map(|profile| profile.0).rfind(|&other| other < growth)
    }

    /// The section of this size, and a name for it. Between two profiles it is a blend of both.
    fn section(&self, old_name: &Id, old: Section, growth: f64) -> (String, Section) {
        let factor = (1e9 * growth.exp()).round() / 1e9;
        let name = format!("{old_name} × {factor}");
        let Some(above) = self.profiles.iter().position(|profile| profile.0 >= growth) else {
            return (name, old.scaled(factor));
        };
        let (high, upper) = self.profiles[above];
        match upper.profile {
            Some(profile) if high == growth => (profile.to_string(), upper),
            _ => {
                let (low, lower) = self.profiles[above.saturating_sub(1)];
                (name, blend(lower, upper, (growth - low) / (high - low)))
            }
        }
    }
}

/// It keeps the class and the shape of the upper profile.
fn blend(lower: Section, upper: Section, share: f64) -> Section {
    let mut section = upper;
    for (own, lower) in [
        (&mut section.area, lower.area),
        (&mut section.inertia_y, lower.inertia_y),
        (&mut section.inertia_z, lower.inertia_z),
        (&mut section.torsion_constant, lower.torsion_constant),
        (&mut section.shear_area_y, lower.shear_area_y),
        (&mut section.shear_area_z, lower.shear_area_z),
        (&mut section.stressed_area_y, lower.stressed_area_y),
        (&mut section.stressed_area_z, lower.stressed_area_z),
        (&mut section.modulus_y, lower.modulus_y),
        (&mut section.modulus_z, lower.modulus_z),
        (&mut section.torsion_modulus, lower.torsion_modulus),
    ] {
        if let Some((upper, lower)) = own.zip(lower) {
            *own = Some(lower.powf(1.0 - share) * upper.powf(share));
        }
    }
    section
}

/// Nothing for a section without a profile, or with constants that are not its profile's.
fn profiles(analysis: &Analysis, given: Section) -> Option<Vec<(f64, Section)>> {
    let units = analysis.units()?;
    let own = given.filled(units, analysis.dimension());
    let profile =
        own.profile.filter(|_| own.agrees_with_its_profile(units, analysis.dimension()))?;
    let area = own.area.filter(|&area| area > 0.0)?;
    let mut profiles = vec![(0.0, own)];
    for heavier in profile.heavier() {
        let section = given.with_profile(heavier).filled(units, analysis.dimension());
        let growth = (section.area? / area).ln();
        if section.strength.is_some() == own.strength.is_some() && growth > 2.0 * NEARLY {
            profiles.push((growth, section));
        }
    }
    Some(profiles)
}

pub(super) struct Grouping {
    pub all: Vec<Group>,
    /// The bars and beams of the old model.
    pub members: Vec<Member>,
    /// By member's id, the group that has it.
    of_member: IndexMap<Id, usize>,
    sections: Sections,
}

impl Grouping {
    /// A member that is not `named` is a group with its other pieces of that section. Within a group, each profile steps by itself.
    /// Members before the position `first` keep their size.
    pub(crate) fn new(start: &Start<'_>, named: &[(Id, Id)], first: usize) -> Result<Self> {
        let analysis = start.analysis;
        let model = analysis.model();
        let skeleton = Skeleton::of(analysis);
        let mut name_of = vec![None; start.report.members.len()];
        for (index, whole) in start.wholes.iter().enumerate() {
            whole.pieces.iter().for_each(|&piece| name_of[piece] = Some(Err(index)));
        }
        let positions =
            target::positions(&start.report, "/groups", named.iter().map(|entry| &entry.0))?;
        for (position, (_, group)) in positions.into_iter().zip(named) {
            if !group.as_str().is_empty() {
                name_of[position] = Some(Ok(group));
            }
        }

        let series: IndexMap<_, _> =
            model.sections.iter().map(|(name, &given)| (name, profiles(analysis, given))).collect();
        let mut groups = IndexMap::new();
        let mut of_member = IndexMap::new();
        for (position, member) in model.members.iter().enumerate().skip(first) {
            let profiles = &series[&member.section];
            let is_by_section = profiles.is_some() || matches!(name_of[position], Some(Err(_)));
            let entry = groups.entry((name_of[position], is_by_section.then_some(&member.section)));
            of_member.insert(member.id.clone(), entry.index());
            let group = entry.or_insert_with(|| Group {
                members: Vec::new(),
                volume: 0.0,
                profiles: profiles.clone().unwrap_or_default(),
            });
            let area = analysis.sections().get(&member.section).and_then(|section| section.area);
            group.members.push(position);
            group.volume += area.unwrap_or(0.0) * skeleton.length(position);
        }
        let all = groups.into_values().collect();
        Ok(Self { all, members: model.members, of_member, sections: analysis.sections().clone() })
    }

    pub(crate) fn of(&self, member: &Id) -> Option<usize> {
        self.of_member.get(member).copied()
    }

    /// The sizes that a coarser grouping has at these growths.
    pub(crate) fn as_in(&self, coarser: &Self, growths: &[f64]) -> Vec<f64> {
        let of_group = |group: &Group| coarser.of(&self.members[group.members[0]].id);
        self.all.iter().map(|group| of_group(group).map_or(0.0, |at| growths[at])).collect()
    }

    pub(crate) fn volume(&self, growths: &[f64]) -> f64 {
        self.all.iter().zip(growths).map(|(group, growth)| group.volume * growth.exp()).sum()
    }

    pub(crate) fn rounded_up(&self, growths: &[f64]) -> Vec<f64> {
        self.all.iter().zip(growths).map(|(group, &growth)| group.rounded_up(growth)).collect()
    }

    /// What the members get at these sizes.
    pub(crate) fn changes(&self, growths: &[f64]) -> Changes {
        let mut changes = Changes::default();
        let mut resized = IndexMap::new();
        for (group, &growth) in self.all.iter().zip(growths).filter(|entry| *entry.1 > 0.0) {
            for member in group.members.iter().map(|&position| &self.members[position]) {
                let old = *self.sections.get(&member.section).expect("the model is valid");
                let (name, section) = group.section(&member.section, old, growth);
                let name = self.free_name(name, &member.section, section, &changes.sections);
                changes.sections.insert(&name, section);
                let entry = resized.entry((&member.section, name.clone()));
                let entry = entry
                    .or_insert_with(|| Resized::new(&member.section, old, &name, growth.exp()));
                entry.members.push(member.id.clone());
                let mut member = member.clone();
                member.section = name;
                changes.members.push(member);
            }
        }
        changes.resized = resized.into_values().collect();
        changes
    }

    fn free_name(&self, wanted: String, old: &Id, section: Section, new: &Sections) -> Id {
        let is_free = |name: &Id| {
            self.sections.get(name).or(new.get(name)).is_none_or(|known| *known == section)
        };
        let others = (0..).map(|primes| format!("{wanted} for {old}{}", "'".repeat(primes)));
        [wanted.clone()]
            .into_iter()
            .chain(others)
            .map(Id::from)
            .find(is_free)
            .expect("the names are endless")
    }
}

#[derive(Default)]
pub(crate) struct Changes {
    /// With their new sections.
    pub members: Vec<Member>,
    pub sections: Sections,
    pub resized: Vec<Resized>,
}

impl Changes {
    /// The edit with the new sections.
    pub(crate) fn defined_in(&self, edit: Edit) -> Edit {
        self.sections.iter().fold(edit, |edit, (name, section)| edit.with_section(name, *section))
    }

    pub(crate) fn edits(&self) -> Vec<Edit> {
        if self.members.is_empty() {
            return Vec::new();
        }
        vec![self.defined_in(Edit::exchange(self.members.clone()))]
    }
}
