//! The checks of single members: their utilisations, which `table` lists, their deflection and their rotation.

mod bounding;
mod cross_section;
mod deflection;
mod forces;
mod holds;
mod lateral;
mod lengths;
mod links;
mod member;
mod resistance;
mod setting;
mod stress;
mod strut;
mod swing;
mod table;
mod torsion;
mod unchecked;
mod values;
mod worked;

pub(crate) use lengths::{Lengths, changed_lengths};
pub(crate) use member::MemberCheck;
pub(crate) use setting::unrestrained_axis;
pub(crate) use swing::Swing;
pub(crate) use table::{ARE_BOUNDED, ByCheck, by_key};
pub use table::{Check, UTILISATIONS, Utilisation};
pub use unchecked::Unchecked;
pub(crate) use unchecked::{
    never_checked, reason as unchecked_reason, sentence as unchecked_sentence,
};
pub(crate) use values::{ByMeasure, Gains, Measure, Values};
pub(crate) use worked::States;
pub use worked::{WorkedCheck, WorkedStep};

use crate::statics::equilibrium::State;
use lengths::Holds;
use redundancy_model::loading::Loading;
use redundancy_model::loading::diagram::at_start;
use redundancy_model::math::vector::{self, Six};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::runs::Runs;
use resistance::Conditions;
use setting::Setting;
use std::collections::HashMap;

/// Compression amplifies bending, so a member may be worse off at rest than at either end of a swing.
/// It can fail there only if it is above this utilisation with the impact.
const NEAR_FAILING: f64 = 0.4;

/// The forces of second order under one imperfection. Each member is checked in every such situation.
pub(crate) struct Situation {
    /// By mode.
    pub forces: Vec<f64>,
    /// If the imperfection is a mode in which the structure sways, the factor at which it does.
    pub sway_factor: Option<f64>,
}

/// What the checks need of a structure, whatever its loads.
pub(crate) struct Checks<'a> {
    pub structure: &'a Structure,
    pub runs: Runs<'a>,
    holds: Holds,
    /// By position, for the bars and beams.
    pub members: Vec<MemberCheck>,
    /// By mode, what a unit force in it puts on its member's start, in local axes.
    pub at_start: Vec<Six>,
}

impl<'a> Checks<'a> {
    pub(crate) fn new(structure: &'a Structure) -> Self {
        let runs = Runs::new(structure);
        let holds = Holds::new(structure, &runs.incidence);
        let dimension = structure.dimension;
        let mut members = Vec::with_capacity(holds.lengths.len());
        let mut units = Vec::new();
        let mut classes = HashMap::new();
        let settings = holds.lengths.iter().zip(structure.bent_members());
        for (&key, (&held, is_bent)) in structure.members().iter().zip(settings) {
            let axes = structure.axes(key);
            let modes = structure.local_modes(key);
            units.extend(modes.iter().map(|mode| at_start(mode, &axes)));
            let member = structure.member(key).expect("springs have no checks");
            let class = classes
                .entry(&member.section)
                .or_insert_with(|| structure.section(key).classified(structure.units, dimension));
            let is_continuous = modes
                .iter()
                .any(|mode| vector::dot(mode.about, axes[0]).abs() < 0.5 && !mode.is_stretching());
            let length = structure.length(key);
            let setting =
                Setting { member, class, dimension, length, held, is_bent, is_continuous };
            members.push(MemberCheck::new(structure, key, setting));
        }
        Self { structure, runs, holds, members, at_start: units }
    }

    /// The position and the new lengths of each beam whose holds the damage changes, in order.
    pub(crate) fn lengths_after(&self, damage: &Damage) -> Vec<(usize, Lengths)> {
        self.holds.changed_by(self.structure, &self.runs.incidence, damage)
    }

    /// Whether a member fails this check in a way that the key `restrained` would prevent.
    pub(crate) fn lacks_restraint(
        &self,
        position: usize,
        cause: Check,
        changed: &[(usize, Lengths)],
    ) -> bool {
        let conditions =
            Conditions { lengths: changed_lengths(changed, position), sway_factor: None };
        let leaves_the_plane = || {
            self.structure.dimension == 2 && self.members[position].is_weaker_about_y(conditions)
        };
        cause == Check::LateralTorsional || (cause == Check::Buckling && leaves_the_plane())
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
        let conditions = Conditions { lengths: swing.lengths_of(position), sway_factor: None };
        let mut values = check.of_forces(start, diagram, conditions);
        if swing.impact == 1.0 {
            return values;
        }
        let is_open = swing.is_open_at_the_start(position);
        let is_near = || {
            check.is_beam_column()
                && Measure::limited().any(|measure| values[measure] > NEAR_FAILING)
        };
        if !is_open && !is_near() {
            return values;
        }
        let at_rest = check.of_forces(self.at_rest(position, start, swing), diagram, conditions);
        if is_open || at_rest.fails() {
            values.raise_utilisations(&at_rest);
        }
        values
    }

    /// What is on a member's start once a swing has died away, if `start` is at its height.
    fn at_rest(&self, position: usize, start: Six, swing: &Swing<'_>) -> Six {
        let before = self.start(position, |mode| swing.before[mode]);
        let shares = [1.0 - swing.impact.recip(), swing.impact.recip()];
        [0, 1].map(|part| vector::combine(&[before[part], start[part]], &shares))
    }

    /// Raises a member's utilisations to those in a situation of second order.
    pub(crate) fn add_second_order(
        &self,
        values: &mut Values,
        position: usize,
        loading: &Loading,
        swing: &Swing<'_>,
        situation: &Situation,
    ) {
        let start = self.start(position, |mode| situation.forces[mode]);
        let conditions =
            Conditions { lengths: swing.lengths_of(position), sway_factor: situation.sway_factor };
        let diagram = loading.diagrams[position].as_ref();
        values.raise_utilisations(&self.members[position].of_forces(start, diagram, conditions));
    }

    /// The positions of the members that are overloaded or unverified in a state of the intact structure.
    pub(crate) fn failing(&self, loading: &Loading, state: &State) -> Vec<usize> {
        let fails = |&position: &usize| {
            let start = self.start(position, |mode| state.forces[mode]);
            self.of_forces(position, start, loading, &Swing::NONE).fails()
        };
        (0..self.members.len()).filter(fails).collect()
    }

    /// All values of a member in a state, and in its situations of second order.
    pub(crate) fn values(
        &self,
        position: usize,
        loading: &Loading,
        state: &State,
        swing: &Swing<'_>,
        second_order: &[Situation],
    ) -> Values {
        let check = &self.members[position];
        let start = self.start(position, |mode| state.forces[mode]);
        let mut values = self.of_forces(position, start, loading, swing);
        for situation in second_order {
            self.add_second_order(&mut values, position, loading, swing, situation);
        }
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
