//! What a loss comes to, still in terms of positions and numbers.

use super::collapse::Collapse;
use super::end_forces::EndForceEnvelope;
use super::envelope::Entrant;
use super::removal::Removal;
use super::study::Study;
use crate::checks::Situation;
use crate::checks::{Swing, Values};
use crate::response::Found;
use crate::stability::{Accuracy, Wanted};
use crate::statics::equilibrium::State;
use redundancy_model::Result;
use redundancy_model::mechanics::damage::Damage;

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
        found.check_member(&values, position, case);
    }
    found.check_nodes(state, case);
    for forces in [&state.forces].into_iter().chain(second_order.iter().map(|one| &one.forces)) {
        entrant.enter_forces(forces, &study.cases[case].loading, &removal.loss.damage);
    }
}

/// The checks of the intact structure under the request's load cases.
#[derive(Default)]
pub(super) struct CheckedIntact {
    /// By load case and position, under the linear forces.
    pub linear: Vec<Vec<Values>>,
    /// The same with the forces of second order, where a case needs those.
    pub values: Vec<Vec<Values>>,
    pub worst: Option<Found>,
    /// If the request asks for them.
    pub end_forces: Option<EndForceEnvelope>,
}

pub(super) fn check_intact(study: &Study<'_>) -> Result<CheckedIntact> {
    let cases = study.requested_cases();
    let end_forces = (study.options.end_forces && !study.cases.is_empty())
        .then(|| EndForceEnvelope::new(study.checks));
    let checked = study.statics.map("checking the load cases", cases, 2000, |case| {
        let of_member = |position| {
            study.checks.values(position, &case.loading, &case.solution.state, &Swing::NONE, &[])
        };
        let linear: Vec<_> = (0..study.checks.members.len()).map(of_member).collect();
        let mut stability = study.stability_intact(case, Wanted::Checks(Accuracy::Plain))?;
        let situations = stability.second_order.iter().map(|situation| &situation.forces);
        for forces in situations.chain([&case.solution.state.forces]) {
            if let Some(end_forces) = &end_forces {
                end_forces.raise(
                    forces.as_chunks::<1>().0,
                    &case.loading,
                    &[Some(&Damage::default())],
                );
            }
        }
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
    let mut intact = CheckedIntact { end_forces, ..CheckedIntact::default() };
    for (case, (linear, values, stability)) in checked.into_iter().enumerate() {
        let found = intact.worst.get_or_insert_default();
        for (position, values) in values.iter().enumerate() {
            found.check_member(values, position, case);
        }
        found.check_nodes(&cases[case].solution.state, case);
        found.add_stability(&stability, case);
        intact.linear.push(linear);
        intact.values.push(values);
    }
    Ok(intact)
}
