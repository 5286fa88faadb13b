//! A loss through the factor of the intact structure, with a term of low rank for what is gone.

use super::after::{After, with_impact};
use super::collapse::nodes_moved_by;
use super::load_changes::LoadChanges;
use super::load_changes::load_changes;
use super::load_changes::nodes_with_uncarried_loads;
use super::removal::Removal;
use super::study::Study;
use crate::stability::{FirstOrder, Stability, Variant, Wanted};
use crate::statics::one_way::{GapSearch, Settled};
use crate::statics::solve::Solved;
use redundancy_model::Result;

/// A buckling factor comes from unrefined solves, so the reserve must be this many times their error.
const RESERVE_OVER_ERROR: f64 = 1e4;

/// Whether the intact factor is accurate enough for the buckling factor of a loss.
pub(super) fn serves_buckling(study: &Study<'_>, removal: &Removal) -> bool {
    removal.reserve >= RESERVE_OVER_ERROR * study.statics.solve_error
}

/// Under the load case of this index. Nothing if the loss needs a factor of its own.
pub(super) fn follow(
    study: &Study<'_>,
    removal: &Removal,
    index: usize,
    wanted: Wanted,
) -> Result<Option<After>> {
    let statics = study.statics;
    let case = &study.cases[index];
    let Solved { loading, solution: before, .. } = case;
    if removal.is_critical
        || removal.needs_own_factor
        || (wanted != Wanted::Nothing && !serves_buckling(study, removal))
    {
        return Ok(None);
    }
    let changes = load_changes(study, removal, loading);
    let nodes = nodes_with_uncarried_loads(study, removal, loading, &changes);
    if let Some(&node) = nodes.first() {
        let id = study.structure.node_id(node);
        let cause = loading.error(format_args!("nothing is left to carry the load on node {id:?}"));
        return Ok(Some(After::Collapse { nodes, cause }));
    }

    let relief =
        statics.assembly.engine.solve_sparse(&[statics.sparse_on_dofs(&changes.all)])?.remove(0);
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
    let at_rest = solution.state.clone();
    let solution = with_impact(study, solution, before, removal);
    if let Some(collapse) = After::runaway(study, &solution, index) {
        return Ok(Some(collapse));
    }
    let mut stability = Stability::default();
    if wanted != Wanted::Nothing {
        let variant = Variant {
            damage: &removal.loss.damage,
            load_changes: &changes.all,
            search: &search,
            gaps: &gaps,
        };
        let first_order = |factor: f64| {
            let state = if factor > 1.0 { &solution.state } else { &at_rest };
            FirstOrder::of(statics, loading, state, changes.times(factor))
        };
        stability = study
            .question(index, vec![variant])?
            .answer(wanted, study.options.impact, first_order)?
            .remove(0);
    }
    let LoadChanges { lost_load, .. } = changes;
    Ok(Some(After::Carried { solution, stability, lost_load }))
}
