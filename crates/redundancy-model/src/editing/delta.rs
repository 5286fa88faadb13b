//! Edits for a program that keeps its own history and its own copy of the model.

use super::patch::{Patch, Put};
use crate::description::Id;
use crate::mechanics::Structure;
use crate::mechanics::element::Element;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

/// An edit that has been resolved against one state of a structure, and fits only that state.
///
/// In JSON it has the lists `sections`, `nodes`, `supports`, `cases`, `scenarios` and `members`, in which each entry
/// is a name, its new value or null, and perhaps its position. `links` has all links if any has changed,
/// and `units` is there if they have. Sections have the keys that their profiles and grades stand for.
/// The list `gone_from` has, by scenario, the members and nodes that edits have taken out of it.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Delta(pub(crate) Patch);

fn entries<'a, T, V>(
    entries: &'a [(Id, Put<T>)],
    value: impl Fn(&'a T) -> V,
) -> Vec<(&'a str, Option<V>, Option<usize>)> {
    let entry = |(id, put): &'a (Id, Put<T>)| match put {
        Put::Set(new) => (id.as_str(), Some(value(new)), None),
        Put::Restore(position, old) => (id.as_str(), Some(value(old)), Some(*position)),
        Put::Remove => (id.as_str(), None, None),
    };
    entries.iter().map(entry).collect()
}

impl Serialize for Element {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Member(member) => member.serialize(serializer),
            Self::Spring(spring) => spring.serialize(serializer),
        }
    }
}

impl Serialize for Delta {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Patch {
            sections,
            nodes,
            spare_nodes,
            supports,
            links,
            load_cases,
            members,
            passing_sections: _,
            joins: _,
            scenarios,
            gone_from,
            units,
        } = &self.0;
        let members = members.iter().map(|(id, entry)| {
            (id.as_str(), entry.as_ref().map(|one| &one.1), entry.as_ref().map(|one| one.0))
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("sections", &entries(sections, |section| section))?;
        map.serialize_entry(
            "nodes",
            &[entries(nodes, |at| at), entries(spare_nodes, |at| at)].concat(),
        )?;
        map.serialize_entry("supports", &entries(supports, |held| &held.support))?;
        map.serialize_entry("links", links)?;
        map.serialize_entry("cases", &entries(load_cases, |case| case))?;
        map.serialize_entry("scenarios", &entries(scenarios, |scenario| scenario))?;
        map.serialize_entry("gone_from", &entries(gone_from, |gone| gone))?;
        if let Some(units) = units {
            map.serialize_entry("units", units)?;
        }
        map.serialize_entry("members", &members.collect::<Vec<_>>())?;
        map.end()
    }
}

impl Delta {
    /// What makes this structure out of nothing.
    pub(crate) fn whole(structure: &Structure) -> Self {
        fn all<'a, T: Clone + 'a>(
            entries: impl Iterator<Item = (&'a Id, &'a T)>,
        ) -> Vec<(Id, Put<T>)> {
            entries.map(|(id, value)| (id.clone(), Put::Set(value.clone()))).collect()
        }
        let elements = structure.order.iter().map(|&key| structure.element(key).clone());
        Self(Patch {
            sections: all(structure.sections.iter()),
            nodes: all(structure.nodes.iter()),
            supports: all(structure.supports.iter()),
            units: Some(structure.units),
            scenarios: all(structure.scenarios.iter()),
            gone_from: all(structure.gone_from.iter()),
            links: Some(structure.links.clone()),
            load_cases: all(structure.load_cases.iter()),
            members: elements
                .enumerate()
                .map(|(position, element)| (element.id().clone(), Some((position, element))))
                .collect(),
            ..Patch::default()
        })
    }
}
