//! A valid model with its references resolved.

use crate::element::{self, LocalMode};
use crate::joining::{self, Joins};
use crate::model::FORMAT_VERSION;
use crate::support::{self, Held};
use crate::validate::{self, Scope};
use crate::vector::{self, Axes, GLOBAL, NEGLIGIBLE, Span, Vector, padded};
use crate::{Error, Id, Member, Model, Node, Result, Sections, Support, Warning};
use indexmap::IndexMap;
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::OnceLock;

/// No tolerance makes directions alike that differ by more than this angle.
const WIDEST_SLACK: f64 = 0.02;

/// A model that has been checked, and whose close nodes are joined if it has a tolerance.
#[derive(Clone, Debug)]
pub struct Structure {
    schema: Option<String>,
    pub(crate) dimension: u8,
    pub(crate) tolerance: Option<f64>,
    pub(crate) sections: Sections,
    /// The sections that came with the members of an edit. The model lists them only while in use.
    pub(crate) passing_sections: IndexMap<Id, ()>,
    /// A node's number is its position here. Only the last nodes are ever removed, by undo.
    pub(crate) nodes: IndexMap<Id, Vector>,
    pub(crate) joins: Joins,
    pub(crate) supports: IndexMap<Id, Held>,
    /// By key. Keys say nothing of the order, so that an edit moves no member in memory.
    pub(crate) members: Vec<Option<Member>>,
    pub(crate) placements: Vec<Placement>,
    pub(crate) free_keys: Vec<usize>,
    pub(crate) key_of: HashMap<Id, usize>,
    /// The members' keys in the model's order.
    pub(crate) order: Vec<usize>,
    /// Kept until the next patch.
    pub(crate) warnings: OnceLock<Vec<Warning>>,
}

/// Where a member's nodes, section and modes are. It is small, because each edit scans all of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Placement {
    pub ends: [usize; 2],
    pub section: usize,
    /// Its modes in the engine, if the engine has the member yet.
    pub modes: Option<Range<usize>>,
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
        let Model { schema, dimension, tolerance, sections, nodes, members, supports, .. } = model;
        sections.iter().try_for_each(|(name, section)| validate::section(name, section))?;
        let mut nodes = checked_nodes(&nodes, dimension)?;
        let joins =
            tolerance.map_or_else(Joins::default, |length| joining::join(&mut nodes, length));
        let mut structure = Self {
            schema,
            dimension,
            tolerance,
            sections,
            passing_sections: IndexMap::new(),
            nodes,
            joins,
            supports: IndexMap::with_capacity(supports.len()),
            members: Vec::with_capacity(members.len()),
            placements: Vec::with_capacity(members.len()),
            free_keys: Vec::new(),
            key_of: HashMap::with_capacity(members.len()),
            order: Vec::new(),
            warnings: OnceLock::new(),
        };
        structure.take_members(members)?;
        structure.take_supports(supports)?;
        Ok(structure)
    }

    fn take_members(&mut self, members: Vec<Member>) -> Result<()> {
        let mut first_mode = 0;
        for (index, mut member) in members.into_iter().enumerate() {
            if self.key_of.insert(member.id.clone(), self.members.len()).is_some() {
                return Err(twice("members", index, "id", "the member id", &member.id));
            }
            if !self.joins.reconnect(&mut member) {
                self.joins.vanished.push(member.id);
                continue;
            }
            let (ends, section, count) = validate::member(self.scope(), &member)
                .map_err(|error| error.within(format_args!("/members/{index}")))?;
            let modes = Some(first_mode..first_mode + count);
            self.placements.push(Placement { ends, section, modes });
            self.members.push(Some(member));
            first_mode += count;
        }
        for id in &self.joins.vanished {
            self.key_of.remove(id);
        }
        if self.members.is_empty() && !self.joins.vanished.is_empty() {
            let message = "the tolerance is as long as the members: it joins both ends of each";
            return Err(Error::invalid("/tolerance", message));
        }
        self.order = (0..self.members.len()).collect();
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
            if let Some(earlier) = self.supports.get(&held.0.node) {
                held = self.merge_supports(earlier, &held, index)?;
            }
            self.supports.insert(held.0.node.clone(), held);
        }
        Ok(())
    }

    pub(crate) fn check_support(
        &self,
        support: Support,
        index: usize,
        node_is_new: bool,
    ) -> Result<Held> {
        let axes = if node_is_new || self.nodes.contains_key(&support.node) {
            validate::support(&support, self.dimension)
        } else {
            let known = self.nodes.keys();
            Err(validate::missing("/node", "a support names node", &support.node, known))
        };
        Ok((support, axes.map_err(|error| error.within(format_args!("/supports/{index}")))?))
    }

    /// The supports of two nodes that the tolerance joins. `index` is the second one's.
    pub(crate) fn merge_supports(&self, first: &Held, second: &Held, index: usize) -> Result<Held> {
        support::merged(first, second, self.dimension).ok_or_else(|| {
            let node = &first.0.node;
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
        self.order.iter().for_each(|&key| is_used[self.placements[key].section] = true);
        let mut model = Model::space();
        for ((name, section), is_used) in self.sections.iter().zip(is_used) {
            if is_used || !self.passing_sections.contains_key(name) {
                model.sections.insert(name, *section);
            }
        }
        (model.schema, model.dimension) = (self.schema.clone(), self.dimension);
        model.tolerance = self.tolerance;
        model.nodes = self.nodes.iter().map(node).collect();
        model.members = self.order.iter().map(|&key| self.member(key).clone()).collect();
        model.supports = self.supports.values().map(|(support, _)| support.clone()).collect();
        model
    }

    /// The structure of a changed model, which still knows the joins.
    pub fn changed(self, change: impl FnOnce(Model) -> Result<Model>) -> Result<Self> {
        let mut changed = Self::new(change(self.to_model())?)?;
        changed.joins.extend(self.joins);
        Ok(changed)
    }

    fn scope(&self) -> Scope<'_> {
        Scope { dimension: self.dimension, nodes: &self.nodes, sections: &self.sections }
    }

    /// Checks a member, and finds its nodes and its section.
    pub(crate) fn place(&mut self, key: usize) -> Result<()> {
        let (ends, section, _) = validate::member(self.scope(), self.member(key))?;
        (self.placements[key].ends, self.placements[key].section) = (ends, section);
        Ok(())
    }

    pub(crate) fn member(&self, key: usize) -> &Member {
        self.members[key].as_ref().expect("the key is in use")
    }

    pub(crate) fn key(&self, id: &Id) -> Option<usize> {
        self.key_of.get(id).copied()
    }

    pub(crate) fn require_key(&self, pointer: &str, lead: &str, id: &Id) -> Result<usize> {
        let known = self.order.iter().map(|&key| &self.member(key).id);
        self.key(id).ok_or_else(|| validate::missing(pointer, lead, id, known))
    }

    pub(crate) fn node_id(&self, node: usize) -> &Id {
        self.nodes.get_index(node).expect("the node exists").0
    }

    pub(crate) fn ends(&self, key: usize) -> [usize; 2] {
        self.placements[key].ends
    }

    pub(crate) fn modes(&self, key: usize) -> Range<usize> {
        self.placements[key].modes.clone().unwrap_or_default()
    }

    pub(crate) fn chord(&self, key: usize) -> Vector {
        let [start, end] = self.ends(key).map(|node| self.nodes[node]);
        vector::difference(end, start)
    }

    pub(crate) fn length(&self, key: usize) -> f64 {
        vector::length(self.chord(key))
    }

    /// How far a member's ends may be off: by the tolerance, or by the rounding of large coordinates.
    pub(crate) fn uncertainty(&self, key: usize) -> f64 {
        let rounding = self.ends(key).map(|node| vector::rounding(self.nodes[node]));
        self.tolerance.unwrap_or(0.0).max(rounding[0]).max(rounding[1])
    }

    /// The angle by which that may set a member's axes apart from its neighbour's.
    pub(crate) fn slack(&self, key: usize) -> f64 {
        (4.0 * self.uncertainty(key) / self.length(key)).clamp(NEGLIGIBLE, WIDEST_SLACK)
    }

    pub(crate) fn axes(&self, key: usize) -> Axes {
        let chord @ [x, y, _] = self.chord(key);
        let is_plumb = self.dimension == 3
            && self.tolerance.is_some_and(|length| joining::is_within([x, y, 0.0], length));
        let given = self.member(key).y_axis.as_deref().map(padded);
        let plumb = if is_plumb { vector::axes(chord, Some(GLOBAL[1])) } else { None };
        match (given, plumb) {
            (None, Some(axes)) => axes,
            _ => vector::axes(chord, given).expect("the member has been checked"),
        }
    }

    pub(crate) fn local_modes(&self, key: usize) -> Vec<LocalMode> {
        let section = &self.sections.0[self.placements[key].section];
        element::modes(self.member(key), section, self.dimension, self.axes(key), self.length(key))
    }

    /// The translations and the rotations that a node's support leaves free.
    pub(crate) fn unsupported(&self, node: usize) -> [Span; 2] {
        support::free_directions(self.supports.get(self.node_id(node)), self.dimension)
    }

    /// The keys, in order, of the members with an end at a marked node.
    pub(crate) fn members_at(&self, marked: &[bool]) -> Vec<usize> {
        let touches = |&key: &usize| self.ends(key).iter().any(|&node| marked[node]);
        self.order.iter().copied().filter(touches).collect()
    }

    /// Numbers the modes anew, where the members `changed` have these numbers of them.
    pub(crate) fn renumber_modes(&mut self, changed: impl IntoIterator<Item = (usize, usize)>) {
        changed.into_iter().for_each(|(key, count)| self.placements[key].modes = Some(0..count));
        let mut first = 0;
        for index in 0..self.order.len() {
            let (key, count) = (self.order[index], self.modes(self.order[index]).len());
            self.placements[key].modes = Some(first..first + count);
            first += count;
        }
    }
}
