//! What a loss leaves under one load case, and what its impact adds to that.

use super::removal::Removal;
use super::study::Study;
use crate::stability::Stability;
use crate::statics::equilibrium::Solution;
use crate::statics::one_way_bars::OneWayBar;
use redundancy_core::algebra::largest;
use redundancy_model::Error;
use redundancy_model::math::vector;
use redundancy_model::math::vector::Six;
use redundancy_model::{Amount, Notation};

pub(super) enum After {
    /// The solution includes the impact.
    Carried {
        solution: Solution,
        stability: Stability,
        lost_load: f64,
    },
    Collapse {
        nodes: Vec<usize>,
        cause: Error,
    },
}

impl After {
    /// The collapse, if a node of this solution moves far beyond the size of the structure.
    pub(crate) fn runaway(study: &Study<'_>, solution: &Solution, case: usize) -> Option<Self> {
        let loading = &study.cases[case].loading;
        let movements: Vec<_> =
            solution.state.motions.iter().map(|motion| vector::length(motion[0])).collect();
        let (node, farthest) = largest(movements.iter().copied())?;
        (farthest > study.farthest[case]).then(|| {
            let id = study.structure.node_id(node);
            let way = Notation::new(study.structure.units).text(Amount::Length, farthest);
            Self::Collapse {
                nodes: (0..movements.len()).filter(|&at| movements[at] > 0.01 * farthest).collect(),
                cause: loading.error(format_args!(
                    "node {id:?} would move by {way}, which is beyond the size of the structure"
                )),
            }
        })
    }
}

/// `before + impact (after - before)`.
fn overshoot(after: &mut [f64], before: &[f64], impact: f64) {
    for (after, before) in after.iter_mut().zip(before) {
        *after += (impact - 1.0) * (*after - before);
    }
}

fn numbers(nodes: &[Six]) -> &[f64] {
    nodes.as_flattened().as_flattened()
}

/// The force in a one-way bar with an impact, from that `after` a slow loss.
pub(super) fn with_impact_in_bar(
    study: &Study<'_>,
    bar: &OneWayBar,
    case: usize,
    after: f64,
    impact: f64,
) -> f64 {
    let before = study.cases[case].solution.state.forces[bar.mode];
    bar.carried(before + impact * (after - before))
}

/// Multiplies each change by the impact, and sets the motions that go with the loss to zero.
pub(super) fn with_impact(
    study: &Study<'_>,
    mut after: Solution,
    before: &Solution,
    removal: &Removal,
) -> Solution {
    let impact = study.options.impact;
    let state = &mut after.state;
    overshoot(&mut state.forces, &before.state.forces, impact);
    overshoot(
        state.motions.as_flattened_mut().as_flattened_mut(),
        numbers(&before.state.motions),
        impact,
    );
    overshoot(
        after.balance.as_flattened_mut().as_flattened_mut(),
        numbers(&before.balance),
        impact,
    );
    study.statics.one_way.limit(&mut state.forces);
    for node in removal.reduced.iter().map(|reduced| reduced.node) {
        state.motions[node] = removal.defined(node, state.motions[node]);
    }
    after
}
