//! The part of a patch that adds, removes, replaces or scales members and springs.

use super::Operation;
use super::resolve::{Resolver, distinct};
use crate::description::{Error, Id, Load, Member, Result};
use crate::editing::patch::Put;
use crate::mechanics::element::Element;
use crate::mechanics::validate;
use std::collections::{HashMap, HashSet};

impl Resolver<'_> {
    pub(super) fn elements(&mut self) -> Result<()> {
        let edit = self.edit;
        let structure = self.structure;
        if edit.before.is_some()
            && (edit.operation != Operation::Add || edit.members.len() + edit.springs.len() == 0)
        {
            let message = "`before` places added members and springs, and this edit adds none";
            return Err(Error::invalid("/before", message));
        }
        let ids = edit.members.iter().map(|member| &member.id).chain(&edit.named);
        distinct("members", "member", ids.chain(edit.springs.iter().map(|spring| &spring.id)))?;
        for (index, id) in edit.removed().iter().enumerate() {
            structure.require_key(&format!("/members/{index}"), "the edit removes member", id)?;
            self.patch.members.push((id.clone(), None));
        }
        let mut elements = match edit.operation {
            Operation::Scale(factor) => self.scaled(factor)?,
            _ => edit.members.iter().cloned().map(Element::Member).collect(),
        };
        elements.extend(edit.springs.iter().map(|spring| Element::Spring(spring.clone().into())));
        let positions = match edit.operation {
            Operation::Exchange | Operation::Scale(_) => self.present_positions(&elements)?,
            _ => self.new_positions(&elements)?,
        };
        for (mut element, position) in elements.into_iter().zip(positions) {
            for node in element.nodes_mut().iter_mut() {
                *node = self.kept(node);
            }
            self.patch.members.push((element.id().clone(), Some((position, element))));
        }
        Ok(())
    }

    /// The named springs with their stiffnesses scaled, and members each with a section of its own.
    fn scaled(&mut self, factor: f64) -> Result<Vec<Element>> {
        let structure = self.structure;
        if !(factor > 0.0 && factor.is_finite()) {
            let message = format!("the factor is {factor:?}, not above 0 and finite");
            return Err(Error::invalid("/factor", message));
        }
        let mut users = vec![0; structure.sections.0.len()];
        for &key in structure.members().iter() {
            users[structure.section_number(key)] += 1;
        }
        let mut elements = Vec::new();
        let mut taken = HashSet::new();
        for (index, id) in self.edit.named.iter().enumerate() {
            let key = structure.require_key(
                &format!("/members/{index}"),
                "the edit scales member",
                id,
            )?;
            let mut element = structure.element(key).clone();
            match &mut element {
                Element::Spring(spring) => {
                    spring.stiffness = spring.stiffness.values().map(|value| factor * value).into();
                }
                Element::Member(member) => {
                    self.own_section(member, users[structure.section_number(key)] > 1, &mut taken);
                    let section = structure.section(key).scaled(factor);
                    validate::section(&member.section, &section)
                        .map_err(|error| Error::invalid("/factor", error.to_string()))?;
                    self.patch.sections.push((member.section.clone(), Put::Set(section)));
                }
            }
            elements.push(element);
        }
        Ok(elements)
    }

    /// Names a new section after the member, unless it has such a one to itself.
    fn own_section(&mut self, member: &mut Member, is_shared: bool, taken: &mut HashSet<Id>) {
        let suffix = format!(" of {}", member.id);
        if !is_shared && member.section.as_str().trim_end_matches('\'').ends_with(&suffix) {
            return;
        }
        member.section = format!("{}{suffix}", member.section).into();
        while self.structure.sections.get(&member.section).is_some()
            || !taken.insert(member.section.clone())
        {
            member.section = format!("{}'", member.section).into();
        }
        self.patch.passing_sections.push((member.section.clone(), Put::Set(())));
    }

    /// Where the edit gives the id of its element at `index`.
    fn pointer(&self, index: usize) -> String {
        match index.checked_sub(self.edit.members.len()) {
            Some(index) if !self.edit.springs.is_empty() => format!("/springs/{index}/id"),
            _ => format!("/members/{index}/id"),
        }
    }

    /// Where the elements of these ids stand.
    fn present_positions(&self, elements: &[Element]) -> Result<Vec<usize>> {
        let structure = self.structure;
        let mut index_of = HashMap::new();
        let mut is_named = vec![false; structure.placements.len()];
        for (index, element) in elements.iter().enumerate() {
            let pointer = self.pointer(index);
            let id = element.id();
            let key = structure.require_key(&pointer, "the edit exchanges member", id)?;
            if structure.member(key).is_some() != matches!(element, Element::Member(_)) {
                let message = format!(
                    "{id:?} cannot change between a member and a spring: add the new one, and remove it"
                );
                return Err(Error::invalid(pointer, message));
            }
            index_of.insert(key, index);
            is_named[key] = true;
        }
        let mut positions = vec![0; elements.len()];
        for (position, key) in structure.order.iter().enumerate().filter(|&(_, &key)| is_named[key])
        {
            positions[index_of[key]] = position;
        }
        Ok(positions)
    }

    /// Where the added elements stand afterwards.
    fn new_positions(&mut self, elements: &[Element]) -> Result<Vec<usize>> {
        let edit = self.edit;
        let structure = self.structure;
        if let Some(index) =
            elements.iter().position(|element| structure.key(element.id()).is_some())
        {
            let id = elements[index].id();
            let message = format!("member {id:?} exists already: use `exchange` to replace it");
            return Err(Error::invalid(self.pointer(index), message));
        }
        self.forget_loads(elements);
        let members = structure.members().len();
        let mut first_member = members;
        let mut first_spring = structure.order.len() - edit.removed().len();
        if let Some(id) = &edit.before {
            let next = structure.require_key("/before", "`before` names member", id)?;
            let position = structure.order.iter().position(|&key| key == next).unwrap_or(members);
            if position >= members {
                first_spring = position;
            } else if edit.members.is_empty() {
                let message = format!("springs follow all members, so none can go before {id:?}");
                return Err(Error::invalid("/before", message));
            } else {
                first_member = position;
            }
        }
        let springs = (first_spring + edit.members.len()..).take(edit.springs.len());
        Ok((first_member..).take(edit.members.len()).chain(springs).collect())
    }

    /// A new member does not inherit the loads of a removed one with its id.
    fn forget_loads(&mut self, elements: &[Element]) {
        if elements.is_empty() || self.structure.load_cases.is_empty() {
            return;
        }
        let ids: HashSet<_> = elements.iter().map(Element::id).collect();
        let is_stale = |load: &Load| load.member.as_ref().is_some_and(|id| ids.contains(id));
        for (name, case) in self.structure.load_cases.iter() {
            if case.loads.iter().any(is_stale) {
                let mut case = case.clone();
                case.loads.retain(|load| !is_stale(load));
                self.patch.load_cases.push((name.clone(), Put::Set(case)));
            }
        }
    }
}
