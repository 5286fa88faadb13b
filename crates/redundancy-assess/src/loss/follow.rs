//! One loss under one load case, with its whole state.

use super::collapse::nodes_moved_by;
use super::load_changes::LoadChanges;
use super::removal::Removal;
use super::study::Study;
use crate::stability::{Buckling, Question, Wanted};
use crate::statics::equilibrium::Solution;
use crate::statics::one_way::{GapSearch, Settled};
use crate::statics::one_way_bars::OneWayBar;
use crate::statics::solve::Solved;
use redundancy_model::math::vector::Six;
use redundancy_model::{Error, Result};

/// A buckling factor comes from unrefined solves, so the reserve must be this many times their error.
pub(super) const RESERVE_OVER_ERROR: f64 = 1e4;

pub(super) enum After {
    /// The solution includes the impact.
    Carried {
        solution: Solution,
        buckling: Buckling,
        lost_load: f64,
    },
    Collapse {
        nodes: Vec<usize>,
        cause: Error,
    },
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

impl Study<'_> {
    /// Through the factor of the intact structure. Nothing if that is not accurate enough.
    pub fn follow(
        &self,
        removal: &Removal<'_>,
        case: &Solved,
        wanted: Wanted,
    ) -> Result<Option<After>> {
        let statics = &self.statics;
        let Solved { loading, solution: before, .. } = case;
        if wanted != Wanted::Nothing && removal.reserve < RESERVE_OVER_ERROR * statics.solve_error {
            return Ok(None);
        }
        let changes = self.load_changes(removal, loading);
        let nodes = self.nodes_with_uncarried_loads(removal, loading, &changes);
        if let Some(&node) = nodes.first() {
            let id = self.structure.node_id(node);
            let cause =
                loading.error(format_args!("nothing is left to carry the load on node {id:?}"));
            return Ok(Some(After::Collapse { nodes, cause }));
        }

        let relief = statics
            .assembly
            .engine
            .solve_sparse(&[statics.sparse_on_dofs(&changes.all)])?
            .remove(0);
        let stress_of = |mode: usize| {
            let row = statics.rows.get(mode);
            statics.stress(case.both_ways(), mode) + row.weight * row.dot(&relief)
        };
        let search = GapSearch::new(statics, &removal.lost)?;
        let gaps = match search.settle(&case.gaps, stress_of, before.size)? {
            Settled::Carried(gaps) => gaps,
            Settled::Collapses(motion) => {
                let nodes =
                    nodes_moved_by(statics, &motion, |node, motion| removal.defined(node, motion))?;
                return Ok(Some(After::Collapse {
                    nodes,
                    cause: statics.uncarried(loading, motion).error,
                }));
            }
        };
        let Some(mut state) =
            statics.released(loading, case.both_ways(), &search.release(&gaps), &changes.all)?
        else {
            return Ok(None);
        };
        statics.one_way.limit(&mut state.forces);
        let Ok(solution) = statics.checked(loading, state, &changes.all, before.size) else {
            return Ok(None);
        };
        let at_rest = solution.state.forces.clone();
        let solution = self.with_impact(solution, before, removal);

        let mut buckling = Buckling::default();
        if wanted != Wanted::Nothing {
            let question = Question {
                statics,
                geometric: self.geometric(),
                loading,
                forces: &solution.state.forces,
                size: before.size,
                damage: removal.damage,
                load_changes: &changes.times(self.options.impact),
                release: search.release_for_buckling(&gaps, before.size),
                known: None,
            };
            buckling =
                question.answer_for_loss(wanted, self.options.impact, &at_rest, &changes.all)?;
        }
        let LoadChanges { lost_load, .. } = changes;
        Ok(Some(After::Carried { solution, buckling, lost_load }))
    }

    /// The force in a one-way bar with an impact, from that `after` a slow loss.
    pub fn with_impact_in_bar(&self, bar: &OneWayBar, case: usize, after: f64, impact: f64) -> f64 {
        let before = self.cases[case].solution.state.forces[bar.mode];
        bar.carried(before + impact * (after - before))
    }

    /// Multiplies each change by the impact, and sets the motions that go with the loss to zero.
    pub fn with_impact(
        &self,
        mut after: Solution,
        before: &Solution,
        removal: &Removal<'_>,
    ) -> Solution {
        let impact = self.options.impact;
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
        self.statics.one_way.limit(&mut state.forces);
        for node in removal.reduced.iter().map(|reduced| reduced.node) {
            state.motions[node] = removal.defined(node, state.motions[node]);
        }
        after
    }
}
