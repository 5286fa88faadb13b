//! Rigid offsets, links and equations as struts: each has an axial force, and a chord that turns.

use super::equations::Body;
use crate::math::sparse::{self, Sparse};
use crate::statics::equilibrium::Statics;
use redundancy_model::Link;
use redundancy_model::loading::{Loading, NodeLoads};
use redundancy_model::math::vector::{self, GLOBAL, Six, Span, Vector};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::constraints::{Constraints, Contribution};
use redundancy_model::mechanics::incidence::Incidence;
use redundancy_model::mechanics::precision::Precision;

pub(super) struct RigidPart {
    pub length: f64,
    /// The rotation of its chord in each plane, by degree of freedom.
    pub rotations: Vec<Sparse>,
    /// The compression that the modes' forces give it.
    pub of_modes: Sparse,
    /// Whether a tension in it counts as no force.
    pub never_stiffens: bool,
    source: Source,
}

/// What else compresses a part.
enum Source {
    /// The loads of the member on whose end it sits.
    Offset { position: usize, end: usize, axis: Vector },
    /// The loads on the nodes that move if it is opened. This is that motion.
    Constraint(Vec<Contribution>),
}

/// The work of an action at a node on a motion, which is sorted by node.
fn work(motion: &[Contribution], node: usize, action: Six) -> f64 {
    let from_node = motion[motion.partition_point(|term| term.node < node)..].iter();
    let at_node = from_node.take_while(|term| term.node == node);
    at_node.map(|term| vector::dot(term.vector, action[term.part])).sum()
}

impl RigidPart {
    /// A constraint's compression is the work on its `opening` of what the members take beyond the loads.
    fn of_constraint(
        structure: &Structure,
        incidence: &Incidence,
        opening: Vec<Contribution>,
        length: f64,
        rotations: Vec<Sparse>,
    ) -> Self {
        let mut positions: Vec<_> =
            opening.iter().flat_map(|term| incidence.at(term.node)).collect();
        positions.sort_unstable();
        positions.dedup();
        let mut of_modes = Sparse::new();
        for key in positions.into_iter().map(|&position| structure.order[position]) {
            let attachment = structure.attachment(key);
            for (index, mode) in structure.modes(key).zip(structure.local_modes(key)) {
                let ends = attachment.ends.into_iter().zip(attachment.at_nodes(mode.actions()));
                of_modes
                    .push((index, ends.map(|(node, action)| work(&opening, node, action)).sum()));
            }
        }
        of_modes.retain(|entry| entry.1 != 0.0);
        let source = Source::Constraint(opening);
        Self {
            length,
            rotations,
            of_modes: sparse::merged(of_modes),
            never_stiffens: false,
            source,
        }
    }

    /// The position of the element that it goes with.
    pub(crate) fn owner(&self) -> Option<usize> {
        if let Source::Offset { position, .. } = self.source { Some(position) } else { None }
    }

    pub(crate) fn compression_by_loads(&self, structure: &Structure, loading: &Loading) -> f64 {
        match &self.source {
            &Source::Offset { position, end, axis } => match loading.diagrams.get(position) {
                Some(Some(diagram)) => {
                    let ends = diagram.global_ends(&structure.axes(structure.order[position]));
                    let zone = diagram.zones[end];
                    vector::dot(ends[end][0], axis) + vector::dot(zone.held, zone.arm) / self.length
                }
                _ => 0.0,
            },
            Source::Constraint(opening) => {
                let work = |term: &Contribution| {
                    vector::dot(loading.forces[term.node][term.part], term.vector)
                };
                -opening.iter().map(work).sum::<f64>()
            }
        }
    }

    pub(crate) fn compression_by_changes(&self, changes: &NodeLoads) -> f64 {
        let Source::Constraint(opening) = &self.source else { return 0.0 };
        -changes.iter().map(|&(node, action)| work(opening, node, action)).sum::<f64>()
    }
}

pub(super) fn of(statics: &Statics<'_>, incidence: &Incidence) -> Vec<RigidPart> {
    let structure = &statics.assembly.structure;
    let mut parts = Vec::new();
    for (position, &key) in structure.order.iter().enumerate() {
        let attachment = structure.attachment(key);
        for end in usize::from(attachment.is_grounded)..2 {
            parts
                .extend(attachment.arms.and_then(|arms| offset(statics, position, end, arms[end])));
        }
    }
    let mut openings = Constraints::openings(structure).into_iter();
    for (link, opening) in structure.links.iter().zip(&mut openings) {
        parts.extend(of_link(statics, incidence, link, opening));
    }
    if structure.equations.is_empty() {
        return parts;
    }
    let uncertainty = Precision::of(structure).uncertainty(structure);
    for (equation, opening) in structure.equations.iter().zip(openings) {
        let body = Body::of(structure, equation, uncertainty);
        for (lever, couple) in body.turnings().into_iter().filter(|_| !opening.is_empty()) {
            let scaled = |term: &Contribution| Contribution {
                vector: vector::times(lever, term.vector),
                ..*term
            };
            let opening = opening.iter().map(scaled).collect();
            let rotations = vec![statics.sparse_on_dofs(&couple)];
            let part = RigidPart::of_constraint(structure, incidence, opening, 1.0, rotations);
            let never_stiffens = !body.is_balanced() || acts_on_nothing(statics, &couple);
            parts.push(RigidPart { never_stiffens, ..part });
        }
    }
    parts
}

/// Whether a force has a part in a direction that nothing holds or stiffens. Such a direction
/// stays at rest in the analysis, but a tension could not pull against it.
fn acts_on_nothing(statics: &Statics<'_>, forces: &NodeLoads) -> bool {
    let Assembly { structure, dofs, .. } = statics.assembly;
    forces.iter().any(|&(node, [force, _])| {
        let free = structure.free(node)[0].inside(vector::unit(force).unwrap_or_default());
        !dofs.blocks[node][0].span.contains(free)
    })
}

/// The directions across an axis in which a structure can move.
fn across(axis: Vector, dimension: u8) -> Vec<Vector> {
    if dimension == 2 {
        return vec![vector::cross(GLOBAL[2], axis)];
    }
    Span::of([axis]).complement().basis().to_vec()
}

/// How the force that an element's end takes along `axis` depends on its modes.
fn end_force(
    structure: &Structure,
    key: usize,
    end: usize,
    axis: Vector,
) -> impl Iterator<Item = (usize, f64)> {
    let shares = structure
        .local_modes(key)
        .into_iter()
        .map(move |mode| vector::dot(mode.actions()[end][0], axis));
    structure.modes(key).zip(shares).filter(|entry| entry.1 != 0.0)
}

fn offset(statics: &Statics<'_>, position: usize, end: usize, arm: Vector) -> Option<RigidPart> {
    let structure = &statics.assembly.structure;
    let key = structure.order[position];
    let axis = vector::unit(arm)?;
    let node = structure.ends(key)[end];
    let rotation =
        |side| statics.sparse_on_dofs(&vec![(node, [[0.0; 3], vector::cross(axis, side)])]);
    Some(RigidPart {
        length: vector::length(arm),
        rotations: across(axis, structure.dimension).into_iter().map(rotation).collect(),
        of_modes: end_force(structure, key, end, axis).collect(),
        never_stiffens: false,
        source: Source::Offset { position, end, axis },
    })
}

fn of_link(
    statics: &Statics<'_>,
    incidence: &Incidence,
    link: &Link,
    opening: Vec<Contribution>,
) -> Option<RigidPart> {
    let structure = &statics.assembly.structure;
    let [leader, follower] = [&link.follows, &link.node]
        .map(|id| structure.nodes.get_index_of(id).expect("the node exists"));
    let arm = structure.gap([leader, follower]);
    let axis = vector::unit(arm)?;
    let length = vector::length(arm);
    let rotation = |side: Vector| {
        let force = |sign: f64| -> Six { [vector::times(sign / length, side), [0.0; 3]] };
        statics.sparse_on_dofs(&vec![(leader, force(-1.0)), (follower, force(1.0))])
    };
    let rotations = across(axis, structure.dimension).into_iter().map(rotation).collect();
    Some(RigidPart::of_constraint(structure, incidence, opening, length, rotations))
}
