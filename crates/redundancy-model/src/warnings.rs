//! What is legal in a model but seldom meant.

use crate::error::some_of;
use crate::vector::{self, padded};
use crate::{Id, Model};
use std::collections::{HashMap, HashSet};

/// Nodes closer than this share of the model's size coincide.
const COINCIDENT: f64 = 1e-9;

impl Model {
    /// One sentence for each kind of oddity: unused nodes, and nodes at the same place.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let mut unused: HashSet<&Id> = self.nodes.iter().map(|node| &node.id).collect();
        for id in self.members.iter().flat_map(|member| &member.nodes) {
            unused.remove(id);
        }
        if !unused.is_empty() {
            let ids: Vec<_> =
                self.nodes.iter().map(|node| &node.id).filter(|id| unused.contains(id)).collect();
            let list = some_of(ids.iter().map(|id| format!("{id:?}")));
            warnings.push(format!("unused nodes have no member and are ignored: {list}"));
        }
        let pairs = self.coincident_nodes();
        if !pairs.is_empty() {
            let list =
                some_of(pairs.iter().map(|(first, second)| format!("{first:?} and {second:?}")));
            warnings.push(format!("coincident nodes are at the same place but not joined: {list}"));
        }
        warnings
    }

    fn coincident_nodes(&self) -> Vec<(&Id, &Id)> {
        let Some(origin) = self.nodes.first().map(|node| padded(&node.at)) else {
            return Vec::new();
        };
        let offsets: Vec<_> =
            self.nodes.iter().map(|node| vector::difference(padded(&node.at), origin)).collect();
        let size =
            offsets.iter().map(|&offset| vector::length(offset)).fold(f64::MIN_POSITIVE, f64::max);
        // The odd shift keeps round coordinates away from the cells' borders.
        let cell = |offset: [f64; 3]| {
            offset.map(|value| (value / size / COINCIDENT + 0.371).floor() as i64)
        };
        let mut first_in = HashMap::with_capacity(self.nodes.len());
        let mut pairs = Vec::new();
        for (node, offset) in self.nodes.iter().zip(offsets) {
            let first = *first_in.entry(cell(offset)).or_insert(&node.id);
            if *first != node.id {
                pairs.push((first, &node.id));
            }
        }
        pairs
    }
}
