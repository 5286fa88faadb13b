//! The sums of the loads and of the reactions, by which a checker sees that no load is missing.

use super::Loaded;
use redundancy_model::Notation;
use redundancy_model::math::vector::{self, Vector};

/// The forces on a whole structure, in global axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Totals {
    /// With the members' own weight.
    pub loads: Vector,
    /// Of the supports, and of the springs to the ground.
    pub reactions: Vector,
    pub notation: Notation,
}

impl Loaded<'_> {
    pub(crate) fn totals(&self) -> Totals {
        let structure = self.checks.structure;
        let [mut loads, mut reactions] = [Vector::default(); 2];
        for (node, action) in self.loading.forces.iter().enumerate() {
            vector::add(&mut loads, 1.0, action[0]);
            if structure.support_of(node).is_some() {
                let held = structure.unsupported(node)[0].outside(self.solution.balance[node][0]);
                vector::add(&mut reactions, 1.0, held);
            }
        }
        for &key in &structure.order[structure.members().len()..] {
            let [start, end] = structure.ends(key);
            if start == end {
                let [_, on_its_end] = self.statics.mode_actions(key, &self.solution.state);
                vector::add(&mut reactions, -1.0, on_its_end[0]);
            }
        }
        Totals { loads, reactions, notation: self.notation(0.0) }
    }
}
