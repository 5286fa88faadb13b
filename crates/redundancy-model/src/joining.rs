//! Joins the nodes that lie within the tolerance of each other.

use crate::error::some_of;
use crate::spatial::NodeTree;
use crate::vector::{self, Vector};
use crate::{Id, Member, Warning, WarningKind};
use indexmap::IndexMap;

/// Coordinates that differ by exactly the tolerance in decimal may differ by more in binary.
const MARGIN: f64 = 1.0 + 1e-4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Joins {
    /// Each node that is gone, with the one that stands for it.
    pub nodes: IndexMap<Id, Id>,
    /// The members whose ends were joined.
    pub vanished: Vec<Id>,
}

/// Each coordinate is rounded by itself, so each is compared by itself.
pub(crate) fn is_within(offset: Vector, tolerance: f64) -> bool {
    offset.iter().all(|part| part.abs() <= MARGIN * tolerance)
}

/// Each node takes in the later ones around it. A chain of close nodes does not shrink to a point.
pub(crate) fn join(nodes: &mut IndexMap<Id, Vector>, tolerance: f64) -> Joins {
    let tree = NodeTree::new(nodes.values().copied());
    let (mut joins, mut is_gone) = (Joins::default(), vec![false; nodes.len()]);
    for (node, (id, &at)) in nodes.iter().enumerate() {
        if is_gone[node] {
            continue;
        }
        let radius = MARGIN * tolerance + vector::rounding(at);
        let mut around: Vec<_> = tree.near([at; 2], radius).collect();
        around.retain(|&other| other > node && !is_gone[other]);
        around.sort_unstable();
        for other in around {
            is_gone[other] = true;
            joins.nodes.insert(nodes.keys()[other].clone(), id.clone());
        }
    }
    nodes.retain(|id, _| !joins.nodes.contains_key(id));
    joins
}

impl Joins {
    /// The node that stands for this one.
    pub fn kept<'a>(&'a self, node: &'a Id) -> &'a Id {
        self.nodes.get(node).unwrap_or(node)
    }

    /// Moves a member to the nodes that are kept. Returns false if that has joined its ends.
    pub fn reconnect(&self, member: &mut Member) -> bool {
        if self.nodes.is_empty() {
            return true;
        }
        let was_a_loop = member.nodes[0] == member.nodes[1];
        member.nodes = member.nodes.each_ref().map(|node| self.kept(node).clone());
        was_a_loop || member.nodes[0] != member.nodes[1]
    }

    /// Adds joins that were made before these.
    pub fn extend(&mut self, earlier: Self) {
        for (gone, kept) in earlier.nodes {
            self.nodes.insert(gone, self.kept(&kept).clone());
        }
        self.vanished.extend(earlier.vanished);
    }

    pub fn warning(&self) -> Option<Warning> {
        if self.nodes.is_empty() {
            return None;
        }
        let pairs = some_of(self.nodes.iter().map(|(gone, kept)| format!("{gone:?} to {kept:?}")));
        let mut message = format!("the tolerance joins node {pairs}");
        if !self.vanished.is_empty() {
            let members = some_of(self.vanished.iter().map(|id| format!("{id:?}")));
            message += &format!(". That takes away member {members}");
        }
        let nodes = self.nodes.iter().flat_map(|(gone, kept)| [kept, gone]);
        Some(
            Warning::new(WarningKind::JoinedNodes, message)
                .at_nodes(nodes)
                .in_members(&self.vanished),
        )
    }
}
