//! The reversible changes that edit a structure.

use crate::description::{Id, Link, LoadCase, Scenario, Section, Units};
use crate::math::vector::Vector;
use crate::mechanics::Structure;
use crate::mechanics::element::Element;
use crate::mechanics::placement::Placement;
use crate::mechanics::support::CheckedSupport;
use indexmap::IndexMap;

/// What becomes of one entry of a map.
#[derive(Clone, Debug)]
pub enum Put<T> {
    /// In place of the entry of that name, or else at the end.
    Set(T),
    /// Back at the position that it was removed from.
    Restore(usize, T),
    Remove,
}

/// New values by name.
#[derive(Clone, Debug, Default)]
pub struct Patch {
    /// If they change.
    pub units: Option<Option<Units>>,
    pub sections: Vec<(Id, Put<Section>)>,
    pub passing_sections: Vec<(Id, Put<()>)>,
    pub nodes: Vec<(Id, Put<Vector>)>,
    /// Nodes that come or go anywhere in the list, at a moment when nothing refers to them.
    pub spare_nodes: Vec<(Id, Put<Vector>)>,
    pub joins: Vec<(Id, Put<Id>)>,
    pub supports: Vec<(Id, Put<CheckedSupport>)>,
    /// All of them, if any changes.
    pub links: Option<Vec<Link>>,
    pub load_cases: Vec<(Id, Put<LoadCase>)>,
    pub scenarios: Vec<(Id, Put<Scenario>)>,
    pub gone_from: Vec<(Id, Put<Scenario>)>,
    /// Each with its position afterwards, or `None` to remove it.
    pub members: Vec<MemberEntry>,
}

impl Patch {
    /// Takes the spare nodes out, as a patch of their own.
    pub(crate) fn take_spare_nodes(&mut self) -> Self {
        Self { spare_nodes: std::mem::take(&mut self.spare_nodes), ..Self::default() }
    }

    /// Whether its spare nodes come back, and do not go.
    pub(crate) fn restores_nodes(&self) -> bool {
        self.spare_nodes.iter().any(|(_, put)| !matches!(put, Put::Remove))
    }

    /// Whether the links and equations must be solved again.
    pub(crate) fn changes_constraints(&self, structure: &Structure) -> bool {
        let is_constrained = |id: &Id| {
            structure
                .nodes
                .get_index_of(id)
                .is_some_and(|node| structure.constraints().contains(node))
        };
        self.links.is_some()
            || !self.spare_nodes.is_empty()
            || self.nodes.iter().any(|entry| is_constrained(&entry.0))
            || self.supports.iter().any(|entry| is_constrained(&entry.0))
    }
}

/// The placements that members had before a patch replaced or removed them.
pub(crate) type Former = Vec<(Id, Placement)>;

impl Structure {
    /// Applies a patch without checking it, and returns the one that reverts it.
    /// [`Self::place`] must follow for the new members.
    pub fn patch(&mut self, patch: Patch) -> (Patch, Former) {
        self.warnings.take();
        if patch.changes_constraints(self) {
            self.constraints.take();
        }
        let (members, former) = self.take_out(&patch.members);
        self.put_in(patch.members);
        let inverse = Patch {
            units: patch.units.map(|units| std::mem::replace(&mut self.units, units)),
            sections: swap_in(&mut self.sections.0, patch.sections),
            passing_sections: swap_in(&mut self.passing_sections, patch.passing_sections),
            nodes: swap_in(&mut self.nodes, patch.nodes),
            spare_nodes: self.swap_spare_nodes(patch.spare_nodes),
            joins: swap_in(&mut self.joins.nodes, patch.joins),
            supports: swap_in(&mut self.supports, patch.supports),
            links: patch.links.map(|links| std::mem::replace(&mut self.links, links)),
            load_cases: swap_in(&mut self.load_cases.0, patch.load_cases),
            scenarios: swap_in(&mut self.scenarios.0, patch.scenarios),
            gone_from: swap_in(&mut self.gone_from, patch.gone_from),
            members,
        };
        (inverse, former)
    }

    fn swap_spare_nodes(&mut self, entries: Vec<(Id, Put<Vector>)>) -> Vec<(Id, Put<Vector>)> {
        if entries.is_empty() {
            return entries;
        }
        let former: Vec<_> = self.nodes.keys().cloned().collect();
        let inverse = swap_in(&mut self.nodes, entries);
        for &key in &self.order {
            let ends = &mut self.placements[key].ends;
            *ends = ends.map(|node| {
                self.nodes.get_index_of(&former[node]).expect("a node in use is not spare")
            });
        }
        inverse
    }

    /// Takes back a patch that the engine has not followed.
    pub(crate) fn revert(&mut self, inverse: Patch, former: Former) {
        self.patch(inverse);
        for (id, placement) in former {
            let key = self.key(&id).expect("the inverse restores every member");
            self.placements[key] = placement;
        }
    }

    /// Takes the named members out of the order. Returns the entries that put them back.
    fn take_out(&mut self, entries: &[MemberEntry]) -> (Vec<MemberEntry>, Former) {
        let mut inverse = Vec::new();
        let mut former = Vec::new();
        let mut named = vec![false; self.elements.len()];
        for (id, _) in entries {
            match self.key(id) {
                Some(key) => named[key] = true,
                None => inverse.push((id.clone(), None)),
            }
        }
        for (position, &key) in self.order.iter().enumerate().filter(|&(_, &key)| named[key]) {
            let member = self.elements[key].take().expect("the key is in use");
            former.push((member.id().clone(), self.placements[key].clone()));
            inverse.push((member.id().clone(), Some((position, member))));
        }
        self.order.retain(|&key| !named[key]);
        (inverse, former)
    }

    fn put_in(&mut self, entries: Vec<MemberEntry>) {
        let mut placed = Vec::new();
        for (id, entry) in entries {
            let Some((position, member)) = entry else {
                self.free_keys.extend(self.key_of.remove(&id));
                continue;
            };
            let key = self.key(&id).unwrap_or_else(|| self.new_key(id));
            self.elements[key] = Some(member);
            placed.push((position, key));
        }
        placed.sort_unstable();
        let mut rest = std::mem::take(&mut self.order).into_iter();
        for (position, key) in placed {
            self.order.extend(rest.by_ref().take(position - self.order.len()));
            self.order.push(key);
        }
        self.order.extend(rest);
    }

    fn new_key(&mut self, id: Id) -> usize {
        let key = self.free_keys.pop().unwrap_or_else(|| {
            self.elements.push(None);
            self.placements.push(Placement::default());
            self.elements.len() - 1
        });
        self.placements[key].modes = None;
        self.key_of.insert(id, key);
        key
    }
}

pub(crate) type MemberEntry = (Id, Option<(usize, Element)>);

/// Changes each entry, and returns the former ones in the order that restores them.
fn swap_in<T>(map: &mut IndexMap<Id, T>, entries: Vec<(Id, Put<T>)>) -> Vec<(Id, Put<T>)> {
    let swap = |(id, put): (Id, Put<T>)| {
        let former = match put {
            Put::Set(value) => map.insert(id.clone(), value).map_or(Put::Remove, Put::Set),
            Put::Restore(position, value) => {
                map.shift_insert(position, id.clone(), value);
                Put::Remove
            }
            Put::Remove => match map.shift_remove_full(&id) {
                Some((position, _, value)) => Put::Restore(position, value),
                None => Put::Remove,
            },
        };
        (id, former)
    };
    let mut former: Vec<_> = entries.into_iter().map(swap).collect();
    former.reverse();
    former
}
