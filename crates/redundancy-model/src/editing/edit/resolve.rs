//! From an edit to a patch of the structure at hand.

use super::{Edit, Operation, join, scenarios, split};
use crate::description::named::in_pointer;
use crate::description::{Error, Id, LoadCase, Named, Result, Units, connection};
use crate::editing::patch::{Patch, Put};
use crate::math::vector::{self, Vector, padded};
use crate::mechanics::joining::{self, Joins};
use crate::mechanics::support::CheckedSupport;
use crate::mechanics::{Structure, load_check, sections, validate};
use indexmap::IndexMap;
use std::collections::HashSet;

impl Edit {
    /// The edit as a patch. Its members are checked later, against the patched structure.
    pub(crate) fn to_patch(&self, structure: &Structure) -> Result<Patch> {
        let mut patch = self.as_asked(structure)?;
        scenarios::drop_what_goes(structure, &mut patch);
        Ok(patch)
    }

    fn as_asked(&self, structure: &Structure) -> Result<Patch> {
        if let (Operation::Join | Operation::Split, [first, second]) =
            (self.operation, &self.named[..])
        {
            let bare =
                Self { operation: self.operation, named: self.named.clone(), ..Self::default() };
            if *self != bare {
                return Err(Error::invalid(
                    "",
                    format!("a `{}` edit can do nothing else", self.name()),
                ));
            }
            return match self.operation {
                Operation::Join => join::patch(structure, first, second),
                _ => split::patch(structure, first, second),
            };
        }
        let (patch, joins) = Default::default();
        let mut resolver = Resolver { edit: self, structure, patch, joins };
        if self.operation == Operation::RemoveNodes {
            return resolver.remove_nodes().map(|()| resolver.patch);
        }
        if let Operation::Units(units) = self.operation {
            resolver.units(units)?;
        }
        resolver.sections()?;
        resolver.nodes()?;
        resolver.supports()?;
        resolver.links()?;
        resolver.elements()?;
        resolver.load_cases()?;
        resolver.scenarios()?;
        Ok(resolver.patch)
    }
}

pub(super) struct Resolver<'a> {
    pub edit: &'a Edit,
    pub structure: &'a Structure,
    pub patch: Patch,
    /// The edit's new nodes that the tolerance joins to others.
    joins: Joins,
}

impl Resolver<'_> {
    /// The node that stands for this one.
    pub(crate) fn kept(&self, node: &Id) -> Id {
        self.joins.kept(self.structure.joins.kept(node)).clone()
    }

    fn units(&mut self, units: Option<Units>) -> Result<()> {
        let structure = self.structure;
        for (name, &section) in structure.sections.iter() {
            let given = structure.as_given(section);
            let refilled = sections::checked(name, given, units, structure.dimension)?;
            if refilled != section {
                self.patch.sections.push((name.clone(), Put::Set(refilled)));
            }
        }
        self.patch.units = Some(units);
        Ok(())
    }

    fn scenarios(&mut self) -> Result<()> {
        let structure = self.structure;
        if self.edit.scenarios.is_empty() {
            return Ok(());
        }
        let physical = structure.physical_members();
        for (name, scenario) in self.edit.scenarios.iter() {
            let put = match scenario.clone() {
                Some(mut scenario) => {
                    for node in &mut scenario.supports {
                        *node = self.kept(node);
                    }
                    structure.check_scenario(name, &scenario, &physical)?;
                    Put::Set(scenario)
                }
                None if structure.scenarios.get(name).is_some() => Put::Remove,
                None => {
                    let pointer = format!("/scenarios/{}", in_pointer(name));
                    let known = structure.scenarios.0.keys();
                    return Err(validate::missing(
                        &pointer,
                        "the edit removes scenario",
                        name,
                        known,
                    ));
                }
            };
            self.patch.scenarios.push((name.clone(), put));
            self.patch.gone_from.push((name.clone(), Put::Remove));
        }
        Ok(())
    }

    fn sections(&mut self) -> Result<()> {
        let Structure { sections, dimension, .. } = self.structure;
        let units = self.patch.units.unwrap_or(self.structure.units);
        let is_change = self.edit.operation == Operation::Section;
        let in_use: HashSet<_> = self.edit.members.iter().map(|member| &member.section).collect();
        for (name, section) in self.edit.sections.iter() {
            let section = &sections::checked(name, *section, units, *dimension)?;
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
        let edit = self.edit;
        let structure = self.structure;
        distinct("nodes", "node", edit.nodes.iter().map(|node| &node.id))?;
        let bonded: HashSet<_> =
            connection::bonds(edit.springs.iter(), &edit.links, &[]).flatten().collect();
        let mut placed = IndexMap::new();
        for (index, node) in edit.nodes.iter().enumerate() {
            let pointer = format!("/nodes/{index}");
            validate::node(node, structure.dimension)
                .map_err(|error| error.within(format_args!("{pointer}")))?;
            let id = self.kept(&node.id);
            let at = padded(&node.at);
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
                (false, false)
                    if !bonded.contains(&id)
                        && let Some(twin) = self.twin(at, &placed) =>
                {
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

    fn remove_nodes(&mut self) -> Result<()> {
        let edit = self.edit;
        let structure = self.structure;
        if *edit != Edit::remove_nodes(&edit.named) {
            return Err(Error::invalid("", "an edit that removes nodes can do nothing else"));
        }
        distinct("nodes", "node", edit.named.iter())?;
        let ends = structure.order.iter().flat_map(|&key| structure.ends(key));
        let joined = ends
            .chain(structure.constraints().nodes.keys().copied())
            .map(|node| structure.node_id(node));
        let loads = structure.load_cases.iter().flat_map(|(_, case)| &case.loads);
        let in_use: HashSet<_> =
            joined.chain(loads.filter_map(|load| load.node.as_ref())).collect();
        for (index, id) in edit.named.iter().enumerate() {
            let pointer = format!("/nodes/{index}");
            if !structure.nodes.contains_key(id) {
                return Err(validate::missing(
                    &pointer,
                    "the edit removes node",
                    id,
                    structure.nodes.keys(),
                ));
            }
            if in_use.contains(id) {
                return Err(Error::invalid(
                    pointer,
                    format!("node {id:?} still has a member, a link, an equation or a load"),
                ));
            }
            self.patch.spare_nodes.push((id.clone(), Put::Remove));
            self.patch.supports.push((id.clone(), Put::Remove));
        }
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
        let edit = self.edit;
        let structure = self.structure;
        distinct(
            "supports",
            "a support of node",
            edit.supports.iter().map(|support| &support.node),
        )?;
        let new_nodes: HashSet<_> = self.patch.nodes.iter().map(|node| &node.0).collect();
        let mut given = IndexMap::<Id, CheckedSupport>::new();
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
        let put = |(node, held): (Id, CheckedSupport)| {
            (node, if held.support.fix.is_empty() { Put::Remove } else { Put::Set(held) })
        };
        self.patch.supports.extend(given.into_iter().map(put));
        Ok(())
    }

    fn links(&mut self) -> Result<()> {
        if self.edit.links.is_empty() {
            return Ok(());
        }
        let new_nodes: HashSet<_> = self.patch.nodes.iter().map(|node| &node.0).collect();
        let mut given = self.edit.links.clone();
        for (index, link) in given.iter_mut().enumerate() {
            link.node = self.kept(&link.node);
            link.follows = self.kept(&link.follows);
            validate::link(self.structure.scope(), link, |node| new_nodes.contains(node))
                .map_err(|error| error.within(format_args!("/links/{index}")))?;
        }
        let replaced: HashSet<_> = given.iter().map(|link| &link.node).collect();
        let kept = self.structure.links.iter().filter(|link| !replaced.contains(&link.node));
        let new = given
            .iter()
            .filter(|link| link.directions.as_ref().is_none_or(|list| !list.is_empty()));
        self.patch.links = Some(kept.chain(new).cloned().collect());
        Ok(())
    }

    fn load_cases(&mut self) -> Result<()> {
        let given = &self.edit.load_cases;
        let structure = self.structure;
        if given.is_empty() {
            return Ok(());
        }
        let outline =
            |case: &LoadCase| LoadCase { factors: case.factors.clone(), ..LoadCase::default() };
        let outlines =
            structure.load_cases.iter().map(|(name, case)| (name.clone(), outline(case)));
        let mut after = Named(outlines.collect());
        for (name, case) in given.iter() {
            let put = match case.clone() {
                Some(mut case) => {
                    structure.joins.reconnect_loads(&mut case);
                    load_check::case(structure, name, &case)?;
                    after.insert(name, outline(&case));
                    Put::Set(case)
                }
                None if after.0.shift_remove(name).is_some() => Put::Remove,
                None => {
                    let lead = "the edit removes load case";
                    let known = structure.load_cases.0.keys();
                    return Err(validate::missing(&load_check::pointer(name), lead, name, known));
                }
            };
            self.patch.load_cases.push((name.clone(), put));
        }
        for (name, scenario) in structure.scenarios.iter() {
            if let Some(case) = scenario.load.as_ref().filter(|case| after.get(case).is_none()) {
                let message =
                    format!("the edit removes load case {case:?}, which scenario {name:?} needs");
                return Err(Error::invalid(load_check::pointer(case), message));
            }
        }
        load_check::resolution_order(&after, 0..after.0.len()).map(drop)
    }
}

pub(super) fn distinct<'a>(
    list: &str,
    what: &str,
    ids: impl Iterator<Item = &'a Id>,
) -> Result<()> {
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
