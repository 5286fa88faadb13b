//! A valid model with its references resolved, and the reversible patches that edit it.

use crate::element::LocalMode;
use crate::model::FORMAT_VERSION;
use crate::vector::{Axes, Vector, padded};
use crate::{Error, Id, Member, Model, Node, Result, Section, Sections, Support, validate};
use indexmap::IndexMap;
use std::collections::HashMap;
use std::ops::Range;

pub(crate) struct Structure {
    pub dimension: u8,
    pub sections: Sections,
    /// A node's number is its position here. Only the last nodes are ever removed, by undo.
    pub nodes: IndexMap<Id, Vector>,
    pub supports: IndexMap<Id, (Support, Axes)>,
    /// By key. Keys say nothing of the order, so that an edit moves no member in memory.
    members: Vec<Option<Member>>,
    pub links: Vec<Link>,
    free_keys: Vec<usize>,
    key_of: HashMap<Id, usize>,
    /// The members' keys in the model's order.
    pub order: Vec<usize>,
}

/// What the scans of an edit need of each member, kept small.
#[derive(Clone, Debug, Default)]
pub(crate) struct Link {
    pub ends: [usize; 2],
    /// Its modes in the engine, if the engine has the member yet.
    pub modes: Option<Range<usize>>,
}

/// New values by name, where `None` removes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patch {
    pub sections: Vec<(Id, Option<Section>)>,
    pub nodes: Vec<(Id, Option<Vector>)>,
    pub supports: Vec<(Id, Option<(Support, Axes)>)>,
    /// Each with its position afterwards.
    pub members: Vec<(Id, Option<(usize, Member)>)>,
}

fn twice(list: &str, index: usize, key: &str, what: &str, id: &Id) -> Error {
    Error::invalid(format!("/{list}/{index}/{key}"), format!("{what} {id:?} is given twice"))
}

impl Structure {
    pub fn new(model: Model) -> Result<Self> {
        let Model { version, dimension, sections, nodes, members, supports, .. } = model;
        if !(1..=FORMAT_VERSION).contains(&version) {
            let message = format!(
                "the file has version {version}, and this release reads version {FORMAT_VERSION}"
            );
            return Err(Error::invalid("/version", message));
        }
        if !matches!(dimension, 2 | 3) {
            return Err(Error::invalid(
                "/dimension",
                format!("the dimension is {dimension}, not 2 or 3"),
            ));
        }
        sections.iter().try_for_each(|(name, section)| validate::section(name, section))?;
        let mut structure = Self {
            dimension,
            sections,
            nodes: IndexMap::with_capacity(nodes.len()),
            supports: IndexMap::with_capacity(supports.len()),
            members: Vec::new(),
            links: Vec::with_capacity(members.len()),
            free_keys: Vec::new(),
            key_of: HashMap::with_capacity(members.len()),
            order: (0..members.len()).collect(),
        };
        for (index, node) in nodes.iter().enumerate() {
            validate::node(node, dimension)
                .map_err(|error| error.within(format_args!("/nodes/{index}")))?;
            if structure.nodes.insert(node.id.clone(), padded(&node.at)).is_some() {
                return Err(twice("nodes", index, "id", "the node id", &node.id));
            }
        }
        let mut first_mode = 0;
        for (key, member) in members.iter().enumerate() {
            if structure.key_of.insert(member.id.clone(), key).is_some() {
                return Err(twice("members", key, "id", "the member id", &member.id));
            }
            let (ends, modes) = validate::member(&structure, member)
                .map_err(|error| error.within(format_args!("/members/{key}")))?;
            structure.links.push(Link { ends, modes: Some(first_mode..first_mode + modes.len()) });
            first_mode += modes.len();
        }
        structure.members = members.into_iter().map(Some).collect();
        for (index, support) in supports.into_iter().enumerate() {
            let axes = structure.check_support(&support, index, false)?;
            if let Some((earlier, _)) =
                structure.supports.insert(support.node.clone(), (support, axes))
            {
                return Err(twice("supports", index, "node", "a support of node", &earlier.node));
            }
        }
        Ok(structure)
    }

    pub fn check_support(
        &self,
        support: &Support,
        index: usize,
        node_is_new: bool,
    ) -> Result<Axes> {
        let checked = if node_is_new || self.nodes.contains_key(&support.node) {
            validate::support(support, self.dimension)
        } else {
            Err(validate::missing(
                "/node",
                "a support names node",
                &support.node,
                self.nodes.keys(),
            ))
        };
        checked.map_err(|error| error.within(format_args!("/supports/{index}")))
    }

    pub fn to_model(&self) -> Model {
        let node = |(id, at): (&Id, &Vector)| Node::new(id, &at[..usize::from(self.dimension)]);
        let mut model = if self.dimension == 2 { Model::plane() } else { Model::space() };
        model.sections = self.sections.clone();
        model.nodes = self.nodes.iter().map(node).collect();
        model.members = self.order.iter().map(|&key| self.member(key).clone()).collect();
        model.supports = self.supports.values().map(|(support, _)| support.clone()).collect();
        model
    }

    pub fn member(&self, key: usize) -> &Member {
        self.members[key].as_ref().expect("the key is in use")
    }

    pub fn key(&self, id: &Id) -> Option<usize> {
        self.key_of.get(id).copied()
    }

    pub fn require_key(&self, pointer: &str, lead: &str, id: &Id) -> Result<usize> {
        let known = self.order.iter().map(|&key| &self.member(key).id);
        self.key(id).ok_or_else(|| validate::missing(pointer, lead, id, known))
    }

    pub fn node_id(&self, node: usize) -> &Id {
        self.nodes.get_index(node).expect("the node exists").0
    }

    pub fn modes(&self, key: usize) -> Range<usize> {
        self.links[key].modes.clone().unwrap_or_default()
    }

    pub fn local_modes(&self, key: usize) -> Vec<LocalMode> {
        validate::member(self, self.member(key)).expect("the member has been checked").1
    }

    /// The keys, in order, of the members with an end at a marked node.
    pub fn members_at(&self, marked: &[bool]) -> Vec<usize> {
        let touches = |&key: &usize| self.links[key].ends.iter().any(|&node| marked[node]);
        self.order.iter().copied().filter(touches).collect()
    }

    /// Applies a patch without checking it. Returns the patch that reverts it, and the former
    /// links of the members that it replaced or removed. [`Self::link`] must follow for the new ones.
    pub fn patch(&mut self, patch: Patch) -> (Patch, Vec<(Id, Link)>) {
        let mut inverse = Patch {
            sections: swap_in(&mut self.sections.0, patch.sections),
            nodes: swap_in(&mut self.nodes, patch.nodes),
            supports: swap_in(&mut self.supports, patch.supports),
            members: Vec::new(),
        };
        let mut named = vec![false; self.members.len()];
        for (id, _) in &patch.members {
            match self.key(id) {
                Some(key) => named[key] = true,
                None => inverse.members.push((id.clone(), None)),
            }
        }
        let mut former = Vec::new();
        for (position, &key) in self.order.iter().enumerate().filter(|&(_, &key)| named[key]) {
            let member = self.members[key].take().expect("the key is in use");
            former.push((member.id.clone(), self.links[key].clone()));
            inverse.members.push((member.id.clone(), Some((position, member))));
        }
        self.order.retain(|&key| !named[key]);

        let mut placed = Vec::new();
        for (id, entry) in patch.members {
            let Some((position, member)) = entry else {
                self.free_keys.extend(self.key_of.remove(&id));
                continue;
            };
            let key = self.key(&id).unwrap_or_else(|| self.new_key(id));
            self.members[key] = Some(member);
            placed.push((position, key));
        }
        placed.sort_unstable();
        let mut rest = std::mem::take(&mut self.order).into_iter();
        for (position, key) in placed {
            self.order.extend(rest.by_ref().take(position - self.order.len()));
            self.order.push(key);
        }
        self.order.extend(rest);
        (inverse, former)
    }

    fn new_key(&mut self, id: Id) -> usize {
        let key = self.free_keys.pop().unwrap_or_else(|| {
            self.members.push(None);
            self.links.push(Link::default());
            self.members.len() - 1
        });
        self.links[key].modes = None;
        self.key_of.insert(id, key);
        key
    }

    /// Checks a member and resolves its nodes.
    pub fn link(&mut self, key: usize) -> Result<()> {
        self.links[key].ends = validate::member(self, self.member(key))?.0;
        Ok(())
    }

    /// Numbers the modes anew, where the members `changed` have these numbers of them.
    pub fn renumber_modes(&mut self, changed: impl IntoIterator<Item = (usize, usize)>) {
        changed.into_iter().for_each(|(key, count)| self.links[key].modes = Some(0..count));
        let mut first = 0;
        for index in 0..self.order.len() {
            let (key, count) = (self.order[index], self.modes(self.order[index]).len());
            self.links[key].modes = Some(first..first + count);
            first += count;
        }
    }
}

/// Sets or removes each entry, and returns the former ones in the order that restores them.
fn swap_in<T>(map: &mut IndexMap<Id, T>, entries: Vec<(Id, Option<T>)>) -> Vec<(Id, Option<T>)> {
    let swap = |(id, value): (Id, Option<T>)| match value {
        Some(value) => (id.clone(), map.insert(id, value)),
        None => (id.clone(), map.shift_remove(&id)),
    };
    let mut former: Vec<_> = entries.into_iter().map(swap).collect();
    former.reverse();
    former
}
