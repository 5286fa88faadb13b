//! The members that are drawn in pieces, and their names.

use super::Structure;
use super::damage::Damage;
use super::runs::Runs;
use crate::description::Id;
use std::collections::HashSet;

/// A physical member, or a run of beams that are part of none.
pub struct Whole {
    /// Its name in the model.
    pub given: Id,
    /// That in results, which no member and no other whole has.
    pub id: Id,
    pub is_run: bool,
    pub damage: Damage,
}

/// The name of members that go together.
pub fn joined<'a>(ids: impl Iterator<Item = &'a Id>) -> Id {
    ids.map(Id::as_str).collect::<Vec<_>>().join("+").into()
}

/// A name that is taken gets its kind behind it, so that no two results share a name.
pub fn unique(name: &Id, kind: impl std::fmt::Display, is_taken: impl Fn(&Id) -> bool) -> Id {
    let mut name = name.clone();
    while is_taken(&name) {
        name = format!("{name} ({kind})").into();
    }
    name
}

/// The physical members, and then the runs.
pub fn wholes(structure: &Structure, runs: &Runs<'_>) -> Vec<Whole> {
    let mut wholes = Vec::new();
    let mut taken = HashSet::new();
    let mut add = |given: Id, is_run, damage| {
        let id = unique(&given, "whole", |id| structure.key(id).is_some() || taken.contains(id));
        taken.insert(id.clone());
        wholes.push(Whole { given, id, is_run, damage });
    };
    for (name, pieces) in structure.physical_members() {
        add(name.clone(), false, Damage::of_elements(pieces));
    }
    let is_piece = |&position: &usize| {
        structure.member(structure.order[position]).is_some_and(|member| member.piece_of.is_some())
    };
    for run in
        runs.chains.iter().flat_map(|chain| chain.split(is_piece)).filter(|run| run.len() > 1)
    {
        let damage = Damage::of_elements(run.iter().copied());
        add(joined(damage.keys(structure).map(|key| structure.id(key))), true, damage);
    }
    wholes
}
