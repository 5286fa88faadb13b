//! Moved ground: under a node's support, and under its springs where no support holds it.

use super::{Ground, Loading, Unheld, moving};
use crate::description::Result;
use crate::math::vector::{self, Six, Span};
use crate::mechanics::Structure;
use crate::mechanics::element::LocalMode;
use crate::wording::some_of;

/// The ground may move across what holds the node by this share, which allows for rounded axes.
const ASKEW: f64 = 1e-3;

/// The keys of the springs between the ground and the nodes at which it moves.
fn grounded_springs<'a>(
    structure: &'a Structure,
    ground: &'a Ground,
) -> impl Iterator<Item = usize> + 'a {
    let springs = structure.order[structure.members().len()..].iter().copied();
    springs.filter(|&key| {
        structure.attachment(key).is_grounded && ground.contains_key(&structure.ends(key)[1])
    })
}

/// How far the motions of an element's two ends deform one of its modes.
fn deformation(mode: &LocalMode, motions: [Six; 2]) -> f64 {
    let actions = mode.actions();
    let pairs = actions.as_flattened().iter().zip(motions.as_flattened());
    pairs.map(|(&action, &motion)| vector::dot(action, motion)).sum()
}

impl Loading {
    pub(super) fn move_ground(
        &mut self,
        structure: &Structure,
        ground: &Ground,
        unheld: Unheld,
    ) -> Result<()> {
        if unheld == Unheld::Refuse {
            self.require_held(structure, ground)?;
        }
        for (&node, movement) in ground {
            let free = structure.unsupported(node);
            self.moved[node] = [0, 1].map(|part| free[part].outside(movement[part]));
        }
        for key in grounded_springs(structure, ground) {
            let node = structure.ends(key)[1];
            let free = structure.unsupported(node);
            let under_spring = [0, 1].map(|part| free[part].inside(ground[&node][part]));
            // The spring is at rest when its node has moved with the ground.
            let motions = structure.attachment(key).at_ends([under_spring; 2]);
            for (index, mode) in structure.modes(key).zip(structure.local_modes(key)) {
                self.pre_deformations[index] += deformation(&mode, motions);
            }
        }
        self.follow_supports(structure)
    }

    fn require_held(&self, structure: &Structure, ground: &Ground) -> Result<()> {
        let mut sprung = vec![[Span::default(); 2]; ground.len()];
        for key in grounded_springs(structure, ground) {
            let node = structure.ends(key)[1];
            let free = structure.unsupported(node);
            let spans = &mut sprung[ground.get_index_of(&node).expect("the ground moves there")];
            for mode in structure.local_modes(key) {
                let part = usize::from(!mode.is_stretching());
                spans[part].include(free[part].inside(mode.along));
            }
        }
        for ((&node, movement), spans) in ground.iter().zip(sprung) {
            for (part, free) in structure.unsupported(node).into_iter().enumerate() {
                let unheld = spans[part].outside(free.inside(movement[part]));
                if vector::length(unheld) > ASKEW * vector::length(movement[part]) {
                    let movement = moving(structure, node, part, unheld);
                    return Err(self.error(format_args!(
                        "{movement} in it, but no support holds that direction, and no spring to the ground"
                    )));
                }
            }
        }
        Ok(())
    }

    /// Moves the nodes that follow moved supports, and strains the modes by all that moves.
    fn follow_supports(&mut self, structure: &Structure) -> Result<()> {
        if self.moved.iter().all(|motion| *motion == Six::default()) {
            return Ok(());
        }
        if let Some(terms) = structure.constraints().broken_condition(&self.moved) {
            let nodes =
                some_of(terms.iter().map(|term| format!("{:?}", structure.node_id(term.node))));
            return Err(
                self.error(format_args!("it moves rigidly linked supports apart, at node {nodes}"))
            );
        }
        structure.constraints().spread(&mut self.moved);
        for &key in &structure.order {
            let attachment = structure.attachment(key);
            let motions = attachment.at_ends(attachment.ends.map(|node| self.moved[node]));
            if motions == [Six::default(); 2] {
                continue;
            }
            for (index, mode) in structure.modes(key).zip(structure.local_modes(key)) {
                self.pre_deformations[index] -= deformation(&mode, motions);
            }
        }
        Ok(())
    }
}
