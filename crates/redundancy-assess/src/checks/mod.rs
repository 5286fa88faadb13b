//! The checks of single members: their utilisations, which `table` lists, their deflection and their rotation.

mod bounding;
mod deflection;
mod member;
mod resistance;
mod stress;
mod swing;
mod table;
mod unchecked;
mod values;

pub(crate) use member::MemberCheck;
pub(crate) use swing::Swing;
pub(crate) use table::{ARE_BOUNDED, ByCheck, by_key};
pub use table::{Check, UTILISATIONS, Utilisation};
pub use unchecked::Unchecked;
pub(crate) use unchecked::{never_checked, sentence as unchecked_sentence};
pub(crate) use values::{ByMeasure, Gains, Measure, Values};

use crate::statics::equilibrium::State;
use redundancy_model::loading::Loading;
use redundancy_model::loading::diagram::at_start;
use redundancy_model::math::vector::{self, Six};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::runs::Runs;

/// What the checks need of a structure, whatever its loads.
pub(crate) struct Checks<'a> {
    structure: &'a Structure,
    pub runs: Runs<'a>,
    /// By position, for the bars and beams.
    pub members: Vec<MemberCheck>,
    /// By mode, what a unit force in it puts on its member's start, in local axes.
    pub at_start: Vec<Six>,
}

impl<'a> Checks<'a> {
    pub(crate) fn new(structure: &'a Structure) -> Self {
        let runs = Runs::new(structure);
        let mut members = Vec::with_capacity(runs.lengths.len());
        let mut units = Vec::new();
        let settings = runs.lengths.iter().zip(structure.bent_members());
        for (&key, (&run, is_bent)) in structure.members().iter().zip(settings) {
            let axes = structure.axes(key);
            units.extend(structure.local_modes(key).iter().map(|mode| at_start(mode, &axes)));
            members.push(MemberCheck::new(structure, key, run, is_bent));
        }
        Self { structure, runs, members, at_start: units }
    }

    /// The checks that could govern and were not made, if the members at these positions are unverified under these loads.
    pub(crate) fn unchecked<'b>(
        &'b self,
        unverified: impl Iterator<Item = usize>,
        loadings: impl Iterator<Item = &'b Loading>,
    ) -> Vec<Unchecked> {
        let lacks = |at: usize| self.members[at].lacks().iter().map(move |&lack| (at, lack));
        let weightless = loadings.flat_map(|loading| &loading.weightless);
        let all = unverified
            .flat_map(lacks)
            .chain(weightless.map(|&at| (at, (Check::Stress, "density"))));
        unchecked::gathered(
            all.map(|(at, lack)| (self.structure.id(self.structure.order[at]), lack)),
        )
    }

    /// What a member's modes put on its start, if they have these forces.
    pub(crate) fn start(&self, position: usize, force_in: impl Fn(usize) -> f64) -> Six {
        let mut start = Six::default();
        for mode in self.members[position].modes.clone() {
            let force = force_in(mode);
            for (sum, unit) in start.iter_mut().zip(self.at_start[mode]) {
                vector::add(sum, force, unit);
            }
        }
        start
    }

    /// The stress, the utilisations and the compression of a member, whose modes put `start` on its start.
    pub(crate) fn of_forces(
        &self,
        position: usize,
        start: Six,
        loading: &Loading,
        swing: &Swing<'_>,
    ) -> Values {
        let check = &self.members[position];
        let diagram = loading.diagrams[position].as_ref();
        let run = swing.run_of(position);
        let mut values = check.of_forces(start, diagram, run);
        if !swing.may_fail_only_at_rest(position) {
            return values;
        }
        let before = self.start(position, |mode| swing.before[mode]);
        let shares = [1.0 - swing.impact.recip(), swing.impact.recip()];
        let at_rest = [0, 1].map(|part| vector::combine(&[before[part], start[part]], &shares));
        let at_rest = check.of_forces(at_rest, diagram, run);
        for measure in Measure::limited() {
            values[measure] = values[measure].max(at_rest[measure]);
        }
        values
    }

    /// The positions of the members that are overloaded or unverified in a state of the intact structure.
    pub(crate) fn failing(&self, loading: &Loading, state: &State) -> Vec<usize> {
        let fails = |&position: &usize| {
            let start = self.start(position, |mode| state.forces[mode]);
            let values = self.of_forces(position, start, loading, &Swing::NONE);
            Measure::limited().any(|measure| values[measure] > 1.0)
        };
        (0..self.members.len()).filter(fails).collect()
    }

    /// All values of a member in a state.
    pub(crate) fn values(
        &self,
        position: usize,
        loading: &Loading,
        state: &State,
        swing: &Swing<'_>,
    ) -> Values {
        let check = &self.members[position];
        let start = self.start(position, |mode| state.forces[mode]);
        let mut values = self.of_forces(position, start, loading, swing);
        let motions = check.ends.map(|node| state.motions[node]);
        self.add_motion(&mut values, position, start, loading, motions);
        values
    }

    /// Adds the deflection of a member and the rotation of its chord, from the motions of its nodes.
    pub(crate) fn add_motion(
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
        values[Measure::DEFLECTION] = line.longest_translation();
        values[Measure::CHORD_ROTATION] = line.chord_rotation();
    }
}
