//! The checks that cannot be made for want of a property.

use super::table::Check;
use indexmap::{IndexMap, IndexSet};
use redundancy_model::Id;
use redundancy_model::description::id::as_texts;
use redundancy_model::wording::counted;
use serde::Serialize;

/// What no result covers in a model of this dimension.
pub(crate) fn never_checked(dimension: u8) -> String {
    let across = if dimension == 2 {
        " It takes every joint and support to be held out of the plane."
    } else {
        ""
    };
    format!(
        "This is an elastic analysis. It does not check connections, yielding, or dynamics beyond the impact factor.{across}"
    )
}

/// A check that could govern, and that could not be made.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Unchecked {
    /// The check.
    pub check: Check,
    /// The key that the sections lack. There is none for a check of the whole structure that is off.
    pub property: Option<&'static str>,
    /// The members whose sections lack it, and which do not pass with a safe bound in its place.
    #[serde(serialize_with = "as_texts")]
    pub members: Vec<Id>,
}

impl Unchecked {
    pub(crate) fn altogether(check: Check) -> Self {
        Self { check, property: None, members: Vec::new() }
    }
}

/// Gathers the members by the key that they lack, and by the check that needs it.
pub(super) fn gathered<'a>(
    lacks: impl Iterator<Item = (&'a Id, (Check, &'static str))>,
) -> Vec<Unchecked> {
    let mut found = IndexMap::<_, IndexSet<&Id>>::new();
    for (id, lack) in lacks {
        found.entry(lack).or_default().insert(id);
    }
    found.sort_keys();
    let entry = |((check, name), members): (_, IndexSet<&Id>)| Unchecked {
        check,
        property: Some(name),
        members: members.into_iter().cloned().collect(),
    };
    found.into_iter().map(entry).collect()
}

/// Completes "NOT VERIFIED, because …".
pub(crate) fn reason(unchecked: &[Unchecked]) -> Option<String> {
    let keys: IndexSet<_> = unchecked.iter().filter_map(|entry| entry.property).collect();
    if keys.is_empty() {
        return unchecked.first().map(|_| "buckling factors are not computed".into());
    }
    Some(format!("sections lack {}", Vec::from_iter(keys).join(", ")))
}

/// Says which checks lack a property, and what to add.
pub(crate) fn sentence(unchecked: &[Unchecked]) -> Option<String> {
    let mut clauses = Vec::new();
    for entries in unchecked.chunk_by(|a, b| a.check == b.check) {
        let keys: Vec<_> = entries.iter().filter_map(|entry| entry.property).collect();
        let members: IndexSet<_> = entries.iter().flat_map(|entry| &entry.members).collect();
        if !keys.is_empty() {
            let members = counted(members.len(), "member");
            clauses.push(format!("{} in {members} (add {})", entries[0].check, keys.join(", ")));
        }
    }
    (!clauses.is_empty())
        .then(|| format!("These checks could not be made: {}.", clauses.join("; ")))
}
