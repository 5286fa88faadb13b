//! What a loss comes to, still in terms of positions and numbers.

use super::collapse::Collapse;
use super::envelope::Entrant;
use super::removal::Removal;
use super::study::Study;
use crate::checks::Situation;
use crate::checks::{ByMeasure, Measure, Swing, Values};
use crate::stability::{Accuracy, Stability, Wanted};
use crate::statics::equilibrium::State;
use redundancy_model::Result;
use redundancy_model::math::vector;

#[derive(Clone)]
pub(super) enum Fate {
    /// The loads are carried, though perhaps with an overload.
    Carried(Box<Found>),
    Collapse(Collapse),
}

impl Fate {
    pub(crate) fn collapse(study: &Study<'_>, removal: &Removal, nodes: &[usize]) -> Self {
        Self::Collapse(Collapse::of_nodes(nodes, &study.cases[study.cases_of(&removal.loss)]))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Maximum {
    pub value: f64,
    /// The number of the node, or the position of the member.
    pub place: usize,
    /// The index of the load case in the study.
    pub case: usize,
}

/// The worst values over the members, the nodes and the load cases.
#[derive(Clone, Debug)]
pub(super) struct Found {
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
}

/// Checks every member and node of a state after a loss, under the load case of this index.
pub(super) fn check_state(
    study: &Study<'_>,
    found: &mut Found,
    state: &State,
    second_order: &[Situation],
    case: usize,
    removal: &Removal,
    entrant: Entrant<'_>,
) {
    for position in
        (0..study.checks.members.len()).filter(|&position| !removal.loss.damage.loses(position))
    {
        let values = study.checks.values(
            position,
            &study.cases[case].loading,
            state,
            &study.swing(removal, case),
            second_order,
        );
        entrant.enter(position, &values, case);
        for measure in Measure::of_members() {
            found.raise(measure, values[measure], position, case);
        }
    }
    check_nodes(found, state, case);
}

/// The checks of the intact structure under the request's load cases.
#[derive(Default)]
pub(super) struct CheckedIntact {
    /// By load case and position, under the linear forces.
    pub linear: Vec<Vec<Values>>,
    /// The same with the forces of second order, where a case needs those.
    pub values: Vec<Vec<Values>>,
    pub worst: Option<Found>,
}

pub(super) fn check_intact(study: &Study<'_>) -> Result<CheckedIntact> {
    let cases = study.requested_cases();
    let checked = study.map("checking the load cases", cases, 2000, |case| {
        let of_member = |position| {
            study.checks.values(position, &case.loading, &case.solution.state, &Swing::NONE, &[])
        };
        let linear: Vec<_> = (0..study.checks.members.len()).map(of_member).collect();
        let mut stability = study.stability_intact(case, Wanted::Checks(Accuracy::Plain))?;
        let mut values = linear.clone();
        for situation in std::mem::take(&mut stability.second_order) {
            for (position, values) in values.iter_mut().enumerate() {
                study.checks.add_second_order(
                    values,
                    position,
                    &case.loading,
                    &Swing::NONE,
                    &situation,
                );
            }
        }
        Ok((linear, values, stability))
    })?;
    let mut intact = CheckedIntact::default();
    for (case, (linear, values, stability)) in checked.into_iter().enumerate() {
        let found = intact.worst.get_or_insert_default();
        for (position, values) in values.iter().enumerate() {
            for measure in Measure::of_members() {
                found.raise(measure, values[measure], position, case);
            }
        }
        check_nodes(found, &cases[case].solution.state, case);
        found.add_stability(&stability, case);
        intact.linear.push(linear);
        intact.values.push(values);
    }
    Ok(intact)
}

fn check_nodes(found: &mut Found, state: &State, case: usize) {
    for (node, &[shift, turn]) in state.motions.iter().enumerate() {
        found.raise(Measure::DISPLACEMENT, vector::length(shift), node, case);
        found.raise(Measure::NODE_ROTATION, vector::length(turn), node, case);
    }
}
