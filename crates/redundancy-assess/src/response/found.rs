//! The worst values of a structure, still in terms of positions and numbers.

use super::extremes::{BucklingFactor, Extremes, Limits, Peak};
use crate::checks::{ByMeasure, Checks, Lengths, Measure, Values};
use crate::stability::Stability;
use crate::statics::equilibrium::State;
use redundancy_model::Id;
use redundancy_model::math::vector;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Maximum {
    pub value: f64,
    /// The number of the node, or the position of the member.
    pub place: usize,
    /// The index of the load case in the study.
    pub case: usize,
}

/// The worst values over the members, the nodes and the load cases.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub largest: ByMeasure<Option<Maximum>>,
    /// The least buckling factor, with the index of its case.
    pub factor: Option<(f64, usize)>,
    /// The first load case in which it has no stable equilibrium.
    pub no_equilibrium: Option<usize>,
    pub lost_load: f64,
}

impl Default for Found {
    fn default() -> Self {
        Self { largest: ByMeasure::all(None), factor: None, no_equilibrium: None, lost_load: 0.0 }
    }
}

impl Found {
    /// Takes a value that exists and is the largest so far. Of equal ones, the first in the model stays.
    pub(crate) fn raise(&mut self, measure: Measure, value: f64, place: usize, case: usize) {
        let is_record = match self.largest[measure] {
            Some(known) => {
                value > known.value
                    || (value == known.value && (case, place) < (known.case, known.place))
            }
            None => value.is_finite(),
        };
        if is_record {
            self.largest[measure] = Some(Maximum { value: value + 0.0, place, case });
        }
    }

    /// Takes the factor and the lack of an equilibrium. The load cases must come in order.
    pub(crate) fn add_stability(&mut self, stability: &Stability, case: usize) {
        self.no_equilibrium = self.no_equilibrium.or(stability.has_no_equilibrium.then_some(case));
        if let Some(factor) = stability.factor
            && self.factor.is_none_or(|known| factor < known.0)
        {
            self.factor = Some((factor, case));
        }
    }

    pub(crate) fn value(&self, measure: Measure) -> Option<f64> {
        self.largest[measure].map(|maximum| maximum.value)
    }

    pub(crate) fn check_member(&mut self, values: &Values, position: usize, case: usize) {
        for measure in Measure::of_members() {
            self.raise(measure, values[measure], position, case);
        }
    }

    pub(crate) fn check_nodes(&mut self, state: &State, case: usize) {
        for (node, &[shift, turn]) in state.motions.iter().enumerate() {
            self.raise(Measure::DISPLACEMENT, vector::length(shift), node, case);
            self.raise(Measure::NODE_ROTATION, vector::length(turn), node, case);
        }
    }

    /// In members, nodes and the load cases that `name_of` names. `lengths` are those that a loss has changed.
    pub(crate) fn extremes<'a>(
        &self,
        checks: &Checks<'_>,
        name_of: impl Fn(usize) -> &'a Id,
        limits: Limits,
        lengths: &[(usize, Lengths)],
    ) -> Extremes {
        let structure = checks.structure;
        let peak = |measure: Measure| {
            let Maximum { value, place, case } = self.largest[measure]?;
            let place = match measure {
                Measure::DISPLACEMENT | Measure::NODE_ROTATION => structure.node_id(place),
                _ => structure.id(structure.order[place]),
            };
            Some(Peak { value, place: place.clone(), case: name_of(case).clone() })
        };
        let is_chord = self.value(Measure::CHORD_ROTATION) > self.value(Measure::NODE_ROTATION);
        let rotation =
            peak(if is_chord { Measure::CHORD_ROTATION } else { Measure::NODE_ROTATION })
                .filter(|peak| peak.value > limits.rotation);
        let factor = |(value, case)| BucklingFactor { value, case: name_of(case).clone() };
        let mut extremes = Extremes {
            displacement: peak(Measure::DISPLACEMENT),
            stress: peak(Measure::STRESS),
            utilisations: std::array::from_fn(|index| peak(Measure::utilisation(index))),
            deflection: peak(Measure::DEFLECTION),
            is_rotation_of_chord: rotation.is_some() && is_chord,
            rotation,
            buckling_factor: self.factor.map(factor),
            no_equilibrium: self.no_equilibrium.map(|case| name_of(case).clone()),
            lacks_restraint: false,
            is_least: false,
            limits,
        };
        let shown = extremes.worst_utilisation().map_or(0.0, |worst| worst.1.value);
        extremes.is_least = self.value(Measure::BOUND) > Some(1.001 * shown + 1e-6);
        let worst = extremes.worst_utilisation().filter(|worst| worst.1.value > 1.0);
        if let Some((check, index)) = worst.and_then(|(check, _)| Some((check, check.index()?)))
            && let Some(worst) = self.largest[Measure::utilisation(index)]
        {
            extremes.lacks_restraint = checks.lacks_restraint(worst.place, check, lengths);
        }
        extremes
    }
}
