//! From an edit to a patch of the structure at hand.

use super::{Edit, Operation};
use crate::joining::{self, Joins};
use crate::patch::{Patch, Put};
use crate::structure::Structure;
use crate::support::Held;
use crate::vector::{self, Vector, padded};
use crate::{Error, Id, Member, Result, validate};
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};

impl Edit {
    /// The edit as a patch. Its members are checked later, against the patched structure.
    pub(crate) fn to_patch(&self, structure: &Structure) -> Result<Patch> {
        let (patch, joins) = Default::default();
        let mut resolver = Resolver { edit: self, structure, patch, joins };
        resolver.sections()?;
        resolver.nodes()?;
        resolver.supports()?;
        resolver.members()?;
        Ok(resolver.patch)
    }
}

struct Resolver<'a> {
    edit: &'a Edit,
    structure: &'a Structure,
    patch: Patch,
    /// The edit's new nodes that the tolerance joins to others.
    joins: Joins,
}

impl Resolver<'_> {
    /// The node that stands for this one.
    fn kept(&self, node: &Id) -> Id {
        self.joins.kept(self.structure.joins.kept(node)).clone()
    }

    fn sections(&mut self) -> Result<()> {
        let (sections, is_change) =
            (&self.structure.sections, self.edit.operation == Operation::Section);
        let in_use: HashSet<_> = self.edit.members.iter().map(|member| &member.section).collect();
        for (name, section) in self.edit.sections.iter() {
            validate::section(name, section)?;
            match sections.get(name) {
                Some(known) if known == section => continue,
                Some(_) if is_change => {}
                Some(_) => {
                    let message = format!(
                        "section {name:?} exists with other values: give the new one a new name, or \
                         change it with a `section` edit"
                    );
                    return Err(Error::invalid("/sections", message));
                }
                None if is_change => {
                    return Err(validate::missing(
                        "/sections",
                        "the edit changes section",
                        name,
                        sections.0.keys(),
                    ));
                }
                None if in_use.contains(name) => {
                    self.patch.passing_sections.push((name.clone(), Put::Set(())))
                }
                None => {}
            }
            self.patch.sections.push((name.clone(), Put::Set(*section)));
        }
        Ok(())
    }

    fn nodes(&mut self) -> Result<()> {
        let (edit, structure) = (self.edit, self.structure);
        distinct("nodes", "node", edit.nodes.iter().map(|node| &node.id))?;
        let mut placed = IndexMap::new();
        for (index, node) in edit.nodes.iter().enumerate() {
            let pointer = format!("/nodes/{index}");
            validate::node(node, structure.dimension)
                .map_err(|error| error.within(format_args!("{pointer}")))?;
            let (id, at) = (self.kept(&node.id), padded(&node.at));
            match (edit.operation == Operation::Move, structure.nodes.contains_key(&id)) {
                (true, false) => {
                    return Err(validate::missing(
                        &pointer,
                        "the edit moves node",
                        &id,
                        structure.nodes.keys(),
                    ));
                }
                (false, true) => {
                    return Err(Error::invalid(
                        pointer,
                        format!("node {:?} exists already", node.id),
                    ));
                }
                (false, false) if let Some(twin) = self.twin(at, &placed) => {
                    self.patch.joins.push((id.clone(), Put::Set(twin.clone())));
                    self.joins.nodes.insert(id, twin);
                }
                _ => {
                    placed.insert(id, at);
                }
            }
        }
        self.patch.nodes.extend(placed.into_iter().map(|(id, at)| (id, Put::Set(at))));
        Ok(())
    }

    /// The first node that lies within the tolerance of a point.
    fn twin(&self, at: Vector, placed: &IndexMap<Id, Vector>) -> Option<Id> {
        let tolerance = self.structure.tolerance?;
        let mut nodes = self.structure.nodes.iter().chain(placed);
        let found =
            nodes.find(|node| joining::is_within(vector::difference(*node.1, at), tolerance));
        found.map(|node| node.0.clone())
    }

    fn supports(&mut self) -> Result<()> {
        let (edit, structure) = (self.edit, self.structure);
        distinct(
            "supports",
            "a support of node",
            edit.supports.iter().map(|support| &support.node),
        )?;
        let new_nodes: HashSet<_> = self.patch.nodes.iter().map(|node| &node.0).collect();
        let mut given = IndexMap::<Id, Held>::new();
        for (index, mut support) in edit.supports.iter().cloned().enumerate() {
            let joins_another = self.joins.nodes.contains_key(&support.node);
            support.node = self.kept(&support.node);
            let node = support.node.clone();
            let mut held = structure.check_support(support, index, new_nodes.contains(&node))?;
            let earlier = if joins_another { structure.supports.get(&node) } else { None };
            if let Some(earlier) = given.get(&node).or(earlier) {
                held = structure.merge_supports(earlier, &held, index)?;
            }
            given.insert(node, held);
        }
        let put = |(node, held): (Id, Held)| {
            (node, if held.0.fix.is_empty() { Put::Remove } else { Put::Set(held) })
        };
        self.patch.supports.extend(given.into_iter().map(put));
        Ok(())
    }

    fn members(&mut self) -> Result<()> {
        let (edit, structure) = (self.edit, self.structure);
        distinct(
            "members",
            "member",
            edit.members.iter().map(|member| &member.id).chain(&edit.named),
        )?;
        for (index, id) in edit.removed().iter().enumerate() {
            structure.require_key(&format!("/members/{index}"), "the edit removes member", id)?;
            self.patch.members.push((id.clone(), None));
        }
        let members = match edit.operation {
            Operation::Scale(factor) => self.scaled(factor)?,
            _ => edit.members.clone(),
        };
        let positions = match edit.operation {
            Operation::Exchange | Operation::Scale(_) => self.present_positions(&members)?,
            _ => self.new_positions()?,
        };
        for (mut member, position) in members.into_iter().zip(positions) {
            member.nodes = member.nodes.each_ref().map(|node| self.kept(node));
            self.patch.members.push((member.id.clone(), Some((position, member))));
        }
        Ok(())
    }

    /// The named members, each with a scaled section that is its alone.
    fn scaled(&mut self, factor: f64) -> Result<Vec<Member>> {
        let structure = self.structure;
        if !(factor > 0.0 && factor.is_finite()) {
            return Err(Error::invalid(
                "/factor",
                format!("the factor is {factor:?}, not above 0 and finite"),
            ));
        }
        let mut users = vec![0; structure.sections.0.len()];
        structure.order.iter().for_each(|&key| users[structure.placements[key].section] += 1);
        let (mut members, mut taken) = (Vec::new(), HashSet::new());
        for (index, id) in self.edit.named.iter().enumerate() {
            let key = structure.require_key(
                &format!("/members/{index}"),
                "the edit scales member",
                id,
            )?;
            let (mut member, number) =
                (structure.member(key).clone(), structure.placements[key].section);
            let suffix = format!(" of {id}");
            let is_its_own = users[number] == 1
                && member.section.as_str().trim_end_matches('\'').ends_with(&suffix);
            if !is_its_own {
                member.section = format!("{}{suffix}", member.section).into();
                while structure.sections.get(&member.section).is_some()
                    || !taken.insert(member.section.clone())
                {
                    member.section = format!("{}'", member.section).into();
                }
                self.patch.passing_sections.push((member.section.clone(), Put::Set(())));
            }
            let section = structure.sections.0[number].scaled(factor);
            validate::section(&member.section, &section)
                .map_err(|error| Error::invalid("/factor", error.to_string()))?;
            self.patch.sections.push((member.section.clone(), Put::Set(section)));
            members.push(member);
        }
        Ok(members)
    }

    /// Where the members of these ids stand.
    fn present_positions(&self, members: &[Member]) -> Result<Vec<usize>> {
        let structure = self.structure;
        let (mut index_of, mut is_named) =
            (HashMap::new(), vec![false; structure.placements.len()]);
        for (index, member) in members.iter().enumerate() {
            let pointer = format!("/members/{index}/id");
            let key = structure.require_key(&pointer, "the edit exchanges member", &member.id)?;
            index_of.insert(key, index);
            is_named[key] = true;
        }
        let mut positions = vec![0; members.len()];
        for (position, key) in structure.order.iter().enumerate().filter(|&(_, &key)| is_named[key])
        {
            positions[index_of[key]] = position;
        }
        Ok(positions)
    }

    /// Where the added members stand afterwards.
    fn new_positions(&self) -> Result<Vec<usize>> {
        let (Edit { members, before, .. }, structure) = (self.edit, self.structure);
        if let Some(index) = members.iter().position(|member| structure.key(&member.id).is_some()) {
            let id = &members[index].id;
            let message = format!("member {id:?} exists already: use `exchange` to replace it");
            return Err(Error::invalid(format!("/members/{index}/id"), message));
        }
        let mut first = structure.order.len();
        if let Some(id) = before {
            let next = structure.require_key("/before", "`before` names member", id)?;
            first = structure.order.iter().position(|&key| key == next).unwrap_or(first);
        }
        Ok((first..first + members.len()).collect())
    }
}

fn distinct<'a>(list: &str, what: &str, ids: impl Iterator<Item = &'a Id>) -> Result<()> {
    let mut seen = HashSet::new();
    for (index, id) in ids.enumerate() {
        if !seen.insert(id) {
            return Err(Error::invalid(
                format!("/{list}/{index}"),
                format!("{what} {id:?} is given twice"),
            ));
        }
    }
    Ok(())
}
