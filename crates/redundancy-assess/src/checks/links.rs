//! The links that only tie nodes together in some directions, and so hold nothing by themselves.

use redundancy_model::mechanics::Structure;
use redundancy_model::{Direction, Id};
use std::collections::HashMap;

#[derive(Default)]
pub(super) struct Tied {
    pub partners: Vec<usize>,
    /// About each global axis, whether a link passes on the rotation.
    pub rotations: [bool; 3],
}

/// By node. One that also has a whole or a turned link, or an equation, is left out.
pub(super) fn partial(structure: &Structure) -> HashMap<usize, Tied> {
    let number = |id: &Id| structure.nodes.get_index_of(id);
    let mut all = HashMap::<usize, Tied>::new();
    let terms = structure.equations.iter().flat_map(|equation| &equation.terms);
    let mut others: Vec<_> = terms.filter_map(|term| number(&term.node)).collect();
    for link in &structure.links {
        let Some((follower, leader)) = number(&link.node).zip(number(&link.follows)) else {
            continue;
        };
        let Some(directions) =
            link.directions.as_ref().filter(|_| link.x_axis.is_none() && link.y_axis.is_none())
        else {
            others.extend([follower, leader]);
            continue;
        };
        for (node, partner) in [(follower, leader), (leader, follower)] {
            let tied = all.entry(node).or_default();
            tied.partners.push(partner);
            for (is_passed, rotation) in tied.rotations.iter_mut().zip(&Direction::ALL[3..]) {
                *is_passed |= directions.contains(rotation);
            }
        }
    }
    for node in others {
        all.remove(&node);
    }
    all
}
