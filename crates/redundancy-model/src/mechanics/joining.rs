//! Joins the nodes that lie within the tolerance of each other.

use super::element::Element;
use crate::description::{
    Equation, Id, Link, Load, LoadAxes, LoadCase, Warning, WarningKind, connection,
};
use crate::math::spatial::NodeTree;
use crate::math::vector::{self, Vector};
use crate::wording::some_of;
use indexmap::IndexMap;

/// Coordinates that differ by exactly the tolerance in decimal may differ by more in binary.
const MARGIN: f64 = 1.0 + 1e-4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Joins {
    /// Each node that is gone, with the one that stands for it.
    pub nodes: IndexMap<Id, Id>,
    /// The members whose ends were joined, each with the node that is left.
    pub vanished: IndexMap<Id, Id>,
}

/// Each coordinate is rounded by itself, so each is compared by itself.
pub(crate) fn is_within(offset: Vector, tolerance: f64) -> bool {
    offset.iter().all(|part| part.abs() <= MARGIN * tolerance)
}

/// Each node takes in the later ones around it. A chain of close nodes does not shrink to a point.
/// Close nodes with `bonds` between them are meant to be two, and stay so.
pub(crate) fn join<'a>(
    nodes: &mut IndexMap<Id, Vector>,
    tolerance: f64,
    bonds: impl Iterator<Item = [&'a Id; 2]>,
) -> Joins {
    let pairs = bonds.filter_map(|[a, b]| Some([nodes.get_index_of(a)?, nodes.get_index_of(b)?]));
    let is_close =
        |&[a, b]: &[usize; 2]| is_within(vector::difference(nodes[a], nodes[b]), 2.0 * tolerance);
    let groups = connection::groups(nodes.len(), pairs.filter(is_close));
    let mut last_taker = vec![usize::MAX; nodes.len()];
    let tree = NodeTree::new(nodes.values().copied());
    let mut joins = Joins::default();
    let mut is_gone = vec![false; nodes.len()];
    for (node, (id, &at)) in nodes.iter().enumerate() {
        if is_gone[node] {
            continue;
        }
        let radius = MARGIN * tolerance + vector::rounding(at);
        let mut around: Vec<_> = tree.near([at; 2], radius).collect();
        around.retain(|&other| other > node && !is_gone[other]);
        around.sort_unstable();
        last_taker[groups[node]] = node;
        for other in around {
            if std::mem::replace(&mut last_taker[groups[other]], node) == node {
                continue;
            }
            is_gone[other] = true;
            joins.nodes.insert(nodes.keys()[other].clone(), id.clone());
        }
    }
    nodes.retain(|id, _| !joins.nodes.contains_key(id));
    joins
}

impl Joins {
    /// The node that stands for this one.
    pub(crate) fn kept<'a>(&'a self, node: &'a Id) -> &'a Id {
        self.nodes.get(node).unwrap_or(node)
    }

    /// Moves an element to the nodes that are kept. Returns false if it vanishes with that.
    pub(crate) fn reconnect(&mut self, element: &mut Element) -> bool {
        if self.nodes.is_empty() {
            return true;
        }
        let nodes = element.nodes_mut();
        let was_a_loop = nodes.first() == nodes.last();
        for node in nodes.iter_mut() {
            *node = self.kept(node).clone();
        }
        match element {
            Element::Member(member)
                if !was_a_loop
                    && member.nodes[0] == member.nodes[1]
                    && member.offsets.is_empty() =>
            {
                self.vanished.insert(member.id.clone(), member.nodes[0].clone());
                false
            }
            _ => true,
        }
    }

    pub(crate) fn reconnect_constraints(&self, links: &mut [Link], equations: &mut [Equation]) {
        let of_links = links.iter_mut().flat_map(|link| [&mut link.node, &mut link.follows]);
        let terms = equations.iter_mut().flat_map(|equation| &mut equation.terms);
        for node in of_links.chain(terms.map(|term| &mut term.node)) {
            *node = self.kept(node).clone();
        }
    }

    /// A point load on a member that has vanished goes to its node. What is spread along it is nothing.
    pub(crate) fn reconnect_loads(&self, case: &mut LoadCase) {
        if self.nodes.is_empty() {
            return;
        }
        for load in &mut case.loads {
            load.node = load.node.as_ref().map(|node| self.kept(node).clone());
            let Some((member, node)) =
                load.member.as_ref().and_then(|id| self.vanished.get_key_value(id))
            else {
                continue;
            };
            if load.elongation != 0.0 || (load.at.is_some() && load.axes == Some(LoadAxes::Local)) {
                case.refused =
                    Some(format!("it loads member {member:?}, which the tolerance takes away"));
            }
            let [force, moment] = load.action();
            *load = Load::on_node(node).force(force).moment(moment);
        }
    }

    /// Adds joins that were made before these.
    pub(crate) fn extend(&mut self, earlier: Self) {
        for (gone, kept) in earlier.nodes {
            self.nodes.insert(gone, self.kept(&kept).clone());
        }
        self.vanished.extend(earlier.vanished);
    }

    pub(crate) fn warning(&self) -> Option<Warning> {
        if self.nodes.is_empty() {
            return None;
        }
        let pairs = some_of(self.nodes.iter().map(|(gone, kept)| format!("{gone:?} to {kept:?}")));
        let mut message = format!("the tolerance joins node {pairs}");
        if !self.vanished.is_empty() {
            let members = some_of(self.vanished.keys().map(|id| format!("{id:?}")));
            message += &format!(". That takes away member {members}");
        }
        let nodes = self.nodes.iter().flat_map(|(gone, kept)| [kept, gone]);
        Some(
            Warning::new(WarningKind::JoinedNodes, message)
                .at_nodes(nodes)
                .in_members(self.vanished.keys()),
        )
    }
}
