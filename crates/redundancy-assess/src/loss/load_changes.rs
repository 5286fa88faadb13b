//! What a loss does to the loads: which go with it, and which stay on the nodes.

use super::removal::Removal;
use super::study::Study;
use redundancy_model::loading::{Loading, NodeLoads, ROUNDING};
use redundancy_model::math::vector::{self, Six};
use redundancy_model::mechanics::damage::Damage;
use std::collections::HashSet;

/// What a loss adds to the loads on the nodes.
#[derive(Clone, Default)]
pub(super) struct LoadChanges {
    pub all: NodeLoads,
    /// So many entries, from the first on, take away what the lost members passed to their nodes.
    of_members: usize,
    /// The resultant of the loads that go, without the members' own weight.
    pub lost_load: f64,
}

impl LoadChanges {
    /// What a structure that has been built without the lost members still needs.
    pub(crate) fn beyond_members(&self) -> &[(usize, Six)] {
        &self.all[self.of_members..]
    }

    /// The whole load on a node afterwards.
    pub(crate) fn load_on(&self, loading: &Loading, node: usize) -> Six {
        sum(self
            .all
            .iter()
            .filter(|change| change.0 == node)
            .map(|change| change.1)
            .chain([loading.forces[node]]))
    }

    /// With each change multiplied, as an impact does it.
    pub(crate) fn times(&self, factor: f64) -> NodeLoads {
        self.all.iter().map(|&(node, action)| (node, scaled(factor, action))).collect()
    }
}

fn scaled(factor: f64, action: Six) -> Six {
    action.map(|part| vector::times(factor, part))
}

fn sum(actions: impl IntoIterator<Item = Six>) -> Six {
    let mut total = Six::default();
    for action in actions {
        for part in 0..2 {
            vector::add(&mut total[part], 1.0, action[part]);
        }
    }
    total
}

pub(super) fn load_changes(study: &Study<'_>, removal: &Removal, loading: &Loading) -> LoadChanges {
    let structure = study.structure;
    let mut changes = LoadChanges::default();
    let mut imposed = NodeLoads::new();
    for &position in &removal.loss.damage.lost {
        let Some(Some(diagram)) = loading.diagrams.get(position) else { continue };
        let key = structure.order[position];
        let held = diagram.held_by_lever_rule(structure, key);
        let weight = loading
            .weight_diagram(structure, key)
            .map(|weight| weight.held_by_lever_rule(structure, key));
        for (end, (node, action)) in held.into_iter().enumerate() {
            let of_weight = weight.map_or(Six::default(), |weight| weight[end].1);
            imposed.push((node, sum([of_weight, scaled(-1.0, action)])));
        }
        changes.all.extend(diagram.held_by_nodes(structure, key));
    }
    changes.of_members = changes.all.len();

    let mut gone = Six::default();
    if let Some(node) = removal.loss.damage.joint {
        gone = changes.load_on(loading, node);
        changes.all.push((node, scaled(-1.0, gone)));
    }
    imposed.retain(|load| loading.size_of(load.1) > ROUNDING * loading.size);
    if study.options.keep_loads {
        changes.all.extend(passed_to_the_ends(study, removal, imposed));
    } else {
        gone = sum(imposed.into_iter().map(|load| load.1).chain([gone]));
    }
    let resultant = vector::length(gone[0]);
    changes.lost_load = if resultant > ROUNDING * loading.size { resultant } else { 0.0 };
    changes
}

/// Passes the loads on each node that goes to its neighbours along the lost members, in inverse
/// proportion to their distances. Along a divided member that is the lever rule.
fn passed_to_the_ends(study: &Study<'_>, removal: &Removal, mut loads: NodeLoads) -> NodeLoads {
    let damage = &removal.loss.damage;
    let bare = &removal.bare;
    let structure = study.structure;
    let members = damage.keys(structure).filter(|&key| structure.member(key).is_some());
    let mut paths: Vec<_> =
        members.map(|key| (structure.ends(key), structure.length(key).recip())).collect();
    for &node in bare {
        let is_held =
            damage.leaves_support(structure, node) || structure.constraints().contains(node);
        if (is_held || is_corner(study, damage, node)) && damage.joint != Some(node) {
            continue;
        }
        let neighbours: Vec<_> = (paths.extract_if(.., |path| path.0.contains(&node)))
            .map(|([start, end], nearness)| (if start == node { end } else { start }, nearness))
            .filter(|neighbour| neighbour.0 != node)
            .collect();
        if neighbours.is_empty() {
            continue;
        }
        let total: f64 = neighbours.iter().map(|neighbour| neighbour.1).sum();
        let load = sum(loads.extract_if(.., |load| load.0 == node).map(|load| load.1));
        for (index, &(neighbour, nearness)) in neighbours.iter().enumerate() {
            loads.push((neighbour, scaled(nearness / total, load)));
            let bridges = neighbours[..index]
                .iter()
                .map(|&(other, its)| ([neighbour, other], nearness * its / total));
            paths.extend(bridges);
        }
    }
    loads
}

/// Whether several members end at a node, and none passes through. Nothing leads a load away from there.
fn is_corner(study: &Study<'_>, damage: &Damage, node: usize) -> bool {
    let structure = study.structure;
    let runs = &study.checks.runs;
    let lost = runs.incidence.at(node).iter().filter(|&&position| damage.loses(position));
    let members: Vec<_> =
        lost.filter_map(|&position| structure.member(structure.order[position])).collect();
    let mut wholes = HashSet::new();
    let mut pieces = members.iter().filter_map(|member| member.piece_of.as_ref());
    members.len() > 1
        && pieces.all(|whole| wholes.insert(whole))
        && runs.joined_at(node, &Damage::default()).is_none()
}

/// The nodes that are left with a load in a direction that goes with the loss.
pub(super) fn nodes_with_uncarried_loads(
    study: &Study<'_>,
    removal: &Removal,
    loading: &Loading,
    changes: &LoadChanges,
) -> Vec<usize> {
    let mut nodes = Vec::new();
    for reduced in &removal.reduced {
        let load = changes.load_on(loading, reduced.node);
        let mut uncarried = Six::default();
        let whole = study.statics.assembly.dofs.blocks[reduced.node][reduced.part].span;
        uncarried[reduced.part] = reduced.left.outside(whole.inside(load[reduced.part]));
        let rounding = (ROUNDING * loading.size).max(study.statics.slack * loading.size_of(load));
        if loading.size_of(uncarried) > rounding {
            nodes.push(reduced.node);
        }
    }
    nodes.dedup();
    nodes
}
