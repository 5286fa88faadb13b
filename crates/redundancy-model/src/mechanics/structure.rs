//! A valid model with its references resolved.

use super::constraints::Constraints;
use super::element::Element;
use super::joining::{self, Joins};
use super::placement::{ElementKind, Placement};
use super::support::{self, CheckedSupport};
use super::validate::{self, Scope};
use crate::description::FORMAT_VERSION;
use crate::description::{
    Equation, Error, Id, Link, LoadCase, Member, Model, Named, Node, Result, Scenario, Section,
    Sections, Spring, Support, Units, Warning, connection,
};
use crate::math::vector::{Vector, padded};
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

/// A model that has been checked, and whose close nodes are joined if it has a tolerance.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Structure {
    schema: Option<String>,
    pub dimension: u8,
    pub units: Option<Units>,
    pub tolerance: Option<f64>,
    pub(crate) frame_only: Option<String>,
    pub(crate) caveats: Vec<String>,
    /// With the keys that their profiles and grades stand for.
    pub(crate) sections: Sections,
    /// The sections that came with the members of an edit. The model lists them only while in use.
    pub(crate) passing_sections: IndexMap<Id, ()>,
    /// A node's number is its position here.
    pub nodes: IndexMap<Id, Vector>,
    pub(crate) joins: Joins,
    pub(crate) supports: IndexMap<Id, CheckedSupport>,
    pub links: Vec<Link>,
    pub equations: Vec<Equation>,
    /// The loads of a removed member stay here, without effect, so that undo needs no copy of them.
    pub load_cases: Named<LoadCase>,
    /// These keep naming a node whose support an edit has freed, and may be empty.
    pub scenarios: Named<Scenario>,
    /// By scenario, the members and nodes that edits have removed from it.
    pub(crate) gone_from: IndexMap<Id, Scenario>,
    /// By key. Keys say nothing of the order, so that an edit moves no member in memory.
    pub(crate) elements: Vec<Option<Element>>,
    pub placements: Vec<Placement>,
    pub(crate) free_keys: Vec<usize>,
    pub(crate) key_of: HashMap<Id, usize>,
    /// The keys in the model's order: bars and beams, and then springs.
    pub order: Vec<usize>,
    /// Kept until the next patch.
    pub(crate) warnings: OnceLock<Vec<Warning>>,
    /// Kept until a patch changes links, nodes or supports.
    pub(crate) constraints: OnceLock<Constraints>,
}

fn twice(list: &str, index: usize, key: &str, what: &str, id: &Id) -> Error {
    Error::invalid(format!("/{list}/{index}/{key}"), format!("{what} {id:?} is given twice"))
}

fn checked_nodes(nodes: &[Node], dimension: u8) -> Result<IndexMap<Id, Vector>> {
    let mut checked = IndexMap::with_capacity(nodes.len());
    for (index, node) in nodes.iter().enumerate() {
        validate::node(node, dimension)
            .map_err(|error| error.within(format_args!("/nodes/{index}")))?;
        if checked.insert(node.id.clone(), padded(&node.at)).is_some() {
            return Err(twice("nodes", index, "id", "the node id", &node.id));
        }
    }
    Ok(checked)
}

impl Structure {
    /// Checks the model.
    pub fn new(model: Model) -> Result<Self> {
        validate::header(&model, FORMAT_VERSION)?;
        let Model {
            schema,
            dimension,
            units,
            tolerance,
            frame_only,
            caveats,
            mut sections,
            nodes,
            members,
            supports,
            springs,
            links,
            equations,
            load_cases,
            scenarios,
            version: _,
        } = model;
        for (name, section) in &mut sections.0 {
            *section = super::sections::checked(name, *section, units, dimension)?;
        }
        let mut nodes = checked_nodes(&nodes, dimension)?;
        let bonds = connection::bonds(springs.iter(), &links, &equations);
        let joins = tolerance
            .map_or_else(Joins::default, |length| joining::join(&mut nodes, length, bonds));
        let mut structure = Self {
            schema,
            dimension,
            units,
            tolerance,
            frame_only,
            caveats,
            sections,
            passing_sections: IndexMap::new(),
            nodes,
            joins,
            supports: IndexMap::with_capacity(supports.len()),
            links,
            equations,
            load_cases,
            scenarios,
            gone_from: IndexMap::new(),
            elements: Vec::with_capacity(members.len()),
            placements: Vec::with_capacity(members.len()),
            free_keys: Vec::new(),
            key_of: HashMap::with_capacity(members.len()),
            order: Vec::new(),
            warnings: OnceLock::new(),
            constraints: OnceLock::new(),
        };
        structure.take_elements(members, springs)?;
        structure.take_supports(supports)?;
        structure.check_constraints()?;
        structure.check_loads()?;
        structure.check_scenarios()?;
        Ok(structure)
    }

    fn take_elements(&mut self, members: Vec<Member>, springs: Vec<Spring>) -> Result<()> {
        let members = members.into_iter().map(Element::Member).enumerate();
        let springs = springs.into_iter().map(|spring| Element::Spring(spring.into())).enumerate();
        let mut first_mode = 0;
        for (index, mut element) in members.chain(springs) {
            let list = if matches!(element, Element::Member(_)) { "members" } else { "springs" };
            if self.key_of.insert(element.id().clone(), self.elements.len()).is_some() {
                return Err(twice(list, index, "id", "the member id", element.id()));
            }
            if !self.joins.reconnect(&mut element) {
                continue;
            }
            let mut placement = validate::element(self.scope(), &element)
                .map_err(|error| error.within(format_args!("/{list}/{index}")))?;
            let count = placement.modes.map_or(0, |modes| modes.len());
            placement.modes = Some(first_mode..first_mode + count);
            self.placements.push(placement);
            self.elements.push(Some(element));
            first_mode += count;
        }
        for id in self.joins.vanished.keys() {
            self.key_of.remove(id);
        }
        if self.elements.is_empty() && !self.joins.vanished.is_empty() {
            let message = "the tolerance is as long as the members: it joins both ends of each";
            return Err(Error::invalid("/tolerance", message));
        }
        self.order = (0..self.elements.len()).collect();
        Ok(())
    }

    fn check_constraints(&mut self) -> Result<()> {
        self.joins.reconnect_constraints(&mut self.links, &mut self.equations);
        for (index, link) in self.links.iter().enumerate() {
            validate::link(self.scope(), link, |_| false)
                .map_err(|error| error.within(format_args!("/links/{index}")))?;
        }
        for (index, equation) in self.equations.iter().enumerate() {
            validate::equation(self.scope(), equation)
                .map_err(|error| error.within(format_args!("/equations/{index}")))?;
        }
        Ok(())
    }

    fn take_supports(&mut self, supports: Vec<Support>) -> Result<()> {
        let mut seen = HashSet::new();
        for (index, mut support) in supports.into_iter().enumerate() {
            if !seen.insert(support.node.clone()) {
                return Err(twice("supports", index, "node", "a support of node", &support.node));
            }
            support.node = self.joins.kept(&support.node).clone();
            let mut held = self.check_support(support, index, false)?;
            if let Some(earlier) = self.supports.get(&held.support.node) {
                held = self.merge_supports(earlier, &held, index)?;
            }
            self.supports.insert(held.support.node.clone(), held);
        }
        Ok(())
    }

    pub(crate) fn check_support(
        &self,
        support: Support,
        index: usize,
        node_is_new: bool,
    ) -> Result<CheckedSupport> {
        let axes = if node_is_new || self.nodes.contains_key(&support.node) {
            validate::support(&support, self.dimension)
        } else {
            let known = self.nodes.keys();
            Err(validate::missing("/node", "a support names node", &support.node, known))
        };
        let axes = axes.map_err(|error| error.within(format_args!("/supports/{index}")))?;
        Ok(CheckedSupport { support, axes })
    }

    /// The supports of two nodes that the tolerance joins. `index` is the second one's.
    pub(crate) fn merge_supports(
        &self,
        first: &CheckedSupport,
        second: &CheckedSupport,
        index: usize,
    ) -> Result<CheckedSupport> {
        support::merged(first, second, self.dimension).ok_or_else(|| {
            let node = &first.support.node;
            let message = format!(
                "the tolerance joins two supports at node {node:?} that are turned differently: give one"
            );
            Error::invalid(format!("/supports/{index}"), message)
        })
    }

    /// The model as it is now.
    pub fn to_model(&self) -> Model {
        let node = |(id, at): (&Id, &Vector)| Node::new(id, &at[..usize::from(self.dimension)]);
        let mut is_used = vec![false; self.sections.0.len()];
        for &key in self.members().iter() {
            is_used[self.section_number(key)] = true;
        }
        let mut model = Model::space();
        for ((name, section), is_used) in self.sections.iter().zip(is_used) {
            if is_used || !self.passing_sections.contains_key(name) {
                model.sections.insert(name, self.as_given(*section));
            }
        }
        model.schema = self.schema.clone();
        model.dimension = self.dimension;
        model.units = self.units;
        model.tolerance = self.tolerance;
        model.frame_only = self.frame_only.clone();
        model.caveats = self.caveats.clone();
        model.nodes = self.nodes.iter().map(node).collect();
        model.members =
            self.members().iter().filter_map(|&key| self.member(key)).cloned().collect();
        model.springs = self.springs().cloned().collect();
        model.links = self.links.clone();
        model.equations = self.equations.clone();
        model.load_cases = self.load_cases.clone();
        for case in model.load_cases.0.values_mut() {
            case.loads.retain(|load| load.member.as_ref().is_none_or(|id| self.key(id).is_some()));
        }
        model.scenarios = self.current_scenarios();
        model.supports = self.supports.values().map(|held| held.support.clone()).collect();
        model
    }

    /// The structure of a changed model, which still knows the joins.
    pub fn changed(self, change: impl FnOnce(Model) -> Result<Model>) -> Result<Self> {
        let mut changed = Self::new(change(self.to_model())?)?;
        changed.joins.extend(self.joins);
        Ok(changed)
    }

    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope { dimension: self.dimension, nodes: &self.nodes, sections: &self.sections }
    }

    /// Checks a member, and finds its nodes and its section.
    pub(crate) fn place(&mut self, key: usize) -> Result<()> {
        let placement = validate::element(self.scope(), self.element(key))?;
        self.placements[key] = Placement { modes: self.placements[key].modes.take(), ..placement };
        Ok(())
    }

    pub(crate) fn element(&self, key: usize) -> &Element {
        self.elements[key].as_ref().expect("the key is in use")
    }

    #[inline]
    pub fn id(&self, key: usize) -> &Id {
        self.element(key).id()
    }

    /// The bar or beam, unless the key is a spring's.
    #[inline]
    pub fn member(&self, key: usize) -> Option<&Member> {
        if let Element::Member(member) = self.element(key) { Some(member) } else { None }
    }

    /// The keys of the bars and beams, in order.
    #[inline]
    pub fn members(&self) -> &[usize] {
        let is_member = |&key: &usize| self.placements[key].shape != ElementKind::Spring;
        &self.order[..self.order.partition_point(is_member)]
    }

    pub(crate) fn springs(&self) -> impl Iterator<Item = &Spring> {
        self.order[self.members().len()..].iter().filter_map(|&key| match self.element(key) {
            Element::Spring(spring) => Some(&**spring),
            Element::Member(_) => None,
        })
    }

    /// Of a bar or a beam.
    pub(crate) fn section_number(&self, key: usize) -> usize {
        self.placements[key].section as usize
    }

    /// Of a bar or a beam.
    #[inline]
    pub fn section(&self, key: usize) -> &Section {
        &self.sections.0[self.section_number(key)]
    }

    pub fn support_of(&self, node: usize) -> Option<&CheckedSupport> {
        self.supports.get(self.node_id(node))
    }

    pub fn constraints(&self) -> &Constraints {
        self.constraints.get_or_init(|| Constraints::of(self))
    }

    pub fn key(&self, id: &Id) -> Option<usize> {
        self.key_of.get(id).copied()
    }

    pub(crate) fn require_key(&self, pointer: &str, lead: &str, id: &Id) -> Result<usize> {
        let known = self.order.iter().map(|&key| self.id(key));
        self.key(id).ok_or_else(|| validate::missing(pointer, lead, id, known))
    }

    /// The node that stands for `id`, which the tolerance may have joined to another.
    pub fn require_node(&self, pointer: &str, lead: &str, id: &Id) -> Result<&Id> {
        match self.nodes.get_key_value(self.joins.kept(id)) {
            Some((kept, _)) => Ok(kept),
            None => Err(validate::missing(pointer, lead, id, self.nodes.keys())),
        }
    }

    pub fn node_id(&self, node: usize) -> &Id {
        self.nodes.get_index(node).expect("the node exists").0
    }

    #[inline]
    pub fn ends(&self, key: usize) -> [usize; 2] {
        self.placements[key].ends
    }

    #[inline]
    pub fn modes(&self, key: usize) -> Range<usize> {
        self.placements[key].modes.clone().unwrap_or_default()
    }

    /// The keys, in order, of the members with an end at a marked node.
    pub(crate) fn members_at(&self, marked: &[bool]) -> Vec<usize> {
        let touches = |&key: &usize| self.ends(key).iter().any(|&node| marked[node]);
        self.order.iter().copied().filter(touches).collect()
    }

    /// Numbers the modes anew, where the members `changed` have these numbers of them.
    pub fn renumber_modes(&mut self, changed: impl IntoIterator<Item = (usize, usize)>) {
        for (key, count) in changed {
            self.placements[key].modes = Some(0..count);
        }
        let mut first = 0;
        for index in 0..self.order.len() {
            let key = self.order[index];
            let count = self.modes(self.order[index]).len();
            self.placements[key].modes = Some(first..first + count);
            first += count;
        }
    }
}
