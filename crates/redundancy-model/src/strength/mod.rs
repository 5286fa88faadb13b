//! The checks of single members: stress, shear, flexural buckling, deflection and rotation.

mod deflection;
mod member;
mod stress;
mod unchecked;
mod values;

pub(crate) use member::{Gains, MemberCheck};
pub use unchecked::{Check, Unchecked};
pub(crate) use unchecked::{never_checked, sentence as unchecked_sentence};
pub(crate) use values::{ByMeasure, Measure, Values};

use crate::description::Warning;
use crate::math::vector::{self, Six};
use crate::mechanics::Structure;
use crate::mechanics::runs::Runs;
use crate::statics::diagram::at_start;
use crate::statics::equilibrium::State;
use crate::statics::loading::Loading;

/// What the checks need of a structure, whatever its loads.
pub(crate) struct Checks<'a> {
    structure: &'a Structure,
    pub runs: Runs<'a>,
    /// By position, for the bars and beams.
    pub members: Vec<MemberCheck>,
    /// By mode, what a unit force in it puts on its member's start, in local axes.
    pub at_start: Vec<Six>,
    pub unchecked: Vec<Unchecked>,
    /// Of stresses that are too low.
    pub warning: Option<Warning>,
}

impl<'a> Checks<'a> {
    pub fn new(structure: &'a Structure) -> Self {
        let runs = Runs::new(structure);
        let mut members = Vec::with_capacity(runs.lengths.len());
        let mut units = Vec::new();
        for (&key, &run) in structure.members().iter().zip(&runs.lengths) {
            let axes = structure.axes(key);
            units.extend(structure.local_modes(key).iter().map(|mode| at_start(mode, &axes)));
            members.push(MemberCheck::new(structure, key, run));
        }
        let unchecked = unchecked::of(structure);
        let warning = unchecked::incomplete_stresses(&unchecked);
        Self { structure, runs, members, at_start: units, unchecked, warning }
    }

    /// What a member's modes put on its start, if they have these forces.
    pub fn start(&self, position: usize, force_in: impl Fn(usize) -> f64) -> Six {
        let mut start = Six::default();
        for mode in self.members[position].modes.clone() {
            let force = force_in(mode);
            for (sum, unit) in start.iter_mut().zip(self.at_start[mode]) {
                vector::add(sum, force, unit);
            }
        }
        start
    }

    /// All values of a member in a state. `run` is the length of its run, if a loss has changed that.
    pub fn values(
        &self,
        position: usize,
        loading: &Loading,
        state: &State,
        run: Option<f64>,
    ) -> Values {
        let check = &self.members[position];
        let start = self.start(position, |mode| state.forces[mode]);
        let diagram = loading.diagrams[position].as_ref();
        let mut values = check.of_forces(start, diagram, run);
        let motions = check.ends.map(|node| state.motions[node]);
        self.add_motion(&mut values, position, start, loading, motions);
        values
    }

    /// Adds the deflection of a member and the rotation of its chord, from the motions of its nodes.
    pub fn add_motion(
        &self,
        values: &mut Values,
        position: usize,
        start: Six,
        loading: &Loading,
        motions: [Six; 2],
    ) {
        let key = self.structure.order[position];
        let line = deflection::Line::new(
            self.structure,
            key,
            start,
            loading.diagrams[position].as_ref(),
            motions,
        );
        values[Measure::Deflection] = line.longest_translation();
        values[Measure::ChordRotation] = line.chord_rotation();
    }
}
