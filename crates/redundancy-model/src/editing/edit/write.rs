//! An edit as one entry of an edit file.

use super::{Edit, Operation};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

impl Serialize for Edit {
    /// Fails for an edit that does more than the file's operation of its name can say.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            operation,
            sections,
            nodes,
            members,
            named,
            supports,
            springs,
            links,
            load_cases,
            scenarios,
            before,
        } = self;
        let keys: &[&str] = match operation {
            Operation::Add => &["members", "springs", "nodes", "supports", "links", "before"],
            Operation::Exchange => &["members", "springs"],
            Operation::Remove | Operation::Scale(_) => &["members"],
            Operation::Move | Operation::RemoveNodes => &["nodes"],
            Operation::Support => &["supports"],
            Operation::Link => &["links"],
            Operation::Load => &["load_cases"],
            Operation::Scenario => &["scenarios"],
            Operation::Units(_) => &["units"],
            Operation::Section => &["sections"],
            Operation::Join => &["node", "to"],
            Operation::Split => &["member", "node"],
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("op", self.name())?;
        if matches!(operation, Operation::Join | Operation::Split) {
            for (key, id) in keys.iter().zip(named) {
                map.serialize_entry(key, id)?;
            }
        }
        macro_rules! entry {
            ($key:literal, $value:expr, $is_given:expr) => {
                if $is_given && !keys.contains(&$key) && $key != "sections" {
                    let message = format!("an edit file's `{}` has no `{}`", self.name(), $key);
                    return Err(serde::ser::Error::custom(message));
                } else if $is_given || keys[0] == $key {
                    map.serialize_entry($key, $value)?;
                }
            };
        }
        entry!("sections", sections, !sections.is_empty());
        if *operation == Operation::RemoveNodes {
            map.serialize_entry("nodes", named)?;
        } else {
            entry!("nodes", nodes, !nodes.is_empty());
        }
        if matches!(operation, Operation::Remove | Operation::Scale(_)) {
            map.serialize_entry("members", named)?;
        } else {
            entry!("members", members, !members.is_empty());
        }
        entry!("springs", springs, !springs.is_empty());
        entry!("supports", supports, !supports.is_empty());
        entry!("links", links, !links.is_empty());
        entry!("load_cases", load_cases, !load_cases.is_empty());
        entry!("scenarios", scenarios, !scenarios.is_empty());
        entry!("before", before, before.is_some());
        if let Operation::Scale(factor) = operation {
            map.serialize_entry("factor", factor)?;
        }
        if let Operation::Units(units) = operation {
            map.serialize_entry("units", units)?;
        }
        map.end()
    }
}
