//! A loss by a factorisation of its own.
//!
//! That serves a lost support, which adds degrees of freedom, a very large scenario, and a nearly rigid member.

use super::after::After;
use super::after::with_impact;
use super::collapse::{mixed, nodes_moved_by};
use super::load_changes::LoadChanges;
use super::load_changes::load_changes;
use super::removal::Removal;
use super::study::Study;
use crate::checks::Checks;
use crate::math::cholesky::Cholesky;
use crate::math::sparse::{self, Sparse};
use crate::stability::{self, FirstOrder, Geometric, Stability, Wanted};
use crate::statics::equilibrium::State;
use crate::statics::equilibrium::Statics;
use crate::statics::solve::{Carrying, Solved};
use redundancy_model::diagnostics::Report;
use redundancy_model::editing::patch::{Patch, Put};
use redundancy_model::loading::{Loading, NodeLoads};
use redundancy_model::math::eigen::eigenvalues;
use redundancy_model::math::vector::{self, Six};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::{Error, Result};

/// The structure without what a loss takes. Its nodes keep their numbers.
fn damaged(structure: &Structure, damage: &Damage) -> Structure {
    let mut patch = Patch {
        members: damage.keys(structure).map(|key| (structure.id(key).clone(), None)).collect(),
        supports: damage
            .freed
            .iter()
            .map(|&node| (structure.node_id(node).clone(), Put::Remove))
            .collect(),
        ..Patch::default()
    };
    let mut damaged = structure.clone();
    if let Some(id) = damage.joint.map(|node| structure.node_id(node)) {
        let kept = structure.links.iter().filter(|link| link.node != *id && link.follows != *id);
        patch.links = Some(kept.cloned().collect());
        damaged.equations.retain(|equation| equation.terms.iter().all(|term| term.node != *id));
    }
    // A load may be given in the axes of a support that goes.
    let is_freed = |id: &_| patch.supports.iter().any(|entry| entry.0 == *id);
    for load in damaged.load_cases.0.values_mut().flat_map(|case| &mut case.loads) {
        if load.node.as_ref().is_some_and(is_freed) {
            *load = structure.in_global_axes(load);
        }
    }
    damaged.patch(patch);
    damaged.renumber_modes([]);
    damaged
}

/// An analysis of what a loss leaves.
pub(crate) fn factorise(
    assembly: &Assembly,
    damage: &Damage,
    allow_mechanisms: bool,
) -> Result<Assembly> {
    let options = assembly.engine.options().clone().allow_mechanisms(allow_mechanisms);
    Assembly::new(
        damaged(&assembly.structure, damage),
        |_| Ok(assembly.engine.solver().clone()),
        options,
    )
}

/// The damaged structure, beside the study of the intact one.
pub(super) struct Afresh<'a> {
    study: &'a Study<'a>,
    removal: &'a Removal,
    statics: Statics<'a>,
}

impl<'a> Afresh<'a> {
    pub(crate) fn new(
        study: &'a Study<'a>,
        removal: &'a Removal,
        damaged: &'a Assembly,
    ) -> Result<Self> {
        Ok(Self { study, removal, statics: Statics::new(damaged)? })
    }

    pub(crate) fn has_new_mechanism(&self) -> bool {
        self.statics.assembly.engine.mechanisms() > self.study.statics.assembly.engine.mechanisms()
    }

    pub(crate) fn near_mechanisms(&self) -> Result<usize> {
        Report::count_near_mechanisms(self.statics.assembly)
    }

    /// The nodes that its mechanisms move.
    pub(crate) fn loose_nodes(&self) -> Result<Vec<usize>> {
        let stabilisers = self.statics.assembly.engine.modes()..self.statics.rows.count();
        let motion = |row: usize| vec![(row, self.statics.rows.get(row).weight)];
        let motions: Vec<_> = stabilisers.map(motion).collect();
        nodes_moved_by(&self.statics, &mixed(&motions), |_, motion| motion)
    }

    /// The least ratio of the intact flexibility to the damaged one. Loads next to the damage reach it.
    pub(crate) fn reserve(&self) -> Result<f64> {
        let loads = self.loads_next_to_the_damage();
        let size = loads.len();
        let flexibility = |statics: &Statics<'_>| -> Result<Vec<f64>> {
            let loads: Vec<Sparse> =
                loads.iter().map(|&load| statics.sparse_on_dofs(&vec![load])).collect();
            let mut block = Vec::with_capacity(size * size);
            for batch in loads.chunks(64) {
                for solution in statics.assembly.engine.solve_sparse(batch)? {
                    block.extend(loads.iter().map(|load| sparse::times(load, |dof| solution[dof])));
                }
            }
            Ok(block)
        };
        let after = flexibility(&self.statics)?;
        let mut ratio = flexibility(self.study.statics)?;
        let Some(factor) = Cholesky::of(size, |i, j| after[i * size + j]) else { return Ok(0.0) };
        for _ in 0..2 {
            ratio.chunks_mut(size.max(1)).for_each(|column| factor.forward(column));
            ratio = (0..size * size).map(|at| ratio[at % size * size + at / size]).collect();
        }
        Ok(eigenvalues(ratio, size).first().map_or(1.0, |least| least.clamp(0.0, 1.0)))
    }

    /// A unit load on each degree of freedom that both structures have at the nodes around the damage.
    fn loads_next_to_the_damage(&self) -> Vec<(usize, Six)> {
        let structure = self.study.structure;
        let damage = &self.removal.loss.damage;
        let mut nodes = damage.nodes(structure);
        for &position in
            damage.freed.iter().flat_map(|&node| self.study.checks.runs.incidence.at(node))
        {
            nodes.extend(structure.ends(structure.order[position]));
        }
        let leaders = nodes.iter().flat_map(|&node| structure.constraints().dependents(node));
        let leaders: Vec<_> =
            leaders.flat_map(|dependent| &dependent.terms).map(|term| term.node).collect();
        nodes.extend(leaders);
        nodes.sort_unstable();
        nodes.dedup();
        let mut loads = Vec::new();
        for (node, part) in nodes.into_iter().flat_map(|node| [(node, 0), (node, 1)]) {
            let spans = [self.study.statics, &self.statics]
                .map(|statics| statics.assembly.dofs.blocks[node][part].span);
            let [fewer, more] =
                if spans[0].rank() <= spans[1].rank() { spans } else { [spans[1], spans[0]] };
            for &axis in fewer.basis().iter().filter(|&&axis| more.contains(axis)) {
                let mut action = Six::default();
                action[part] = axis;
                loads.push((node, action));
            }
        }
        loads
    }

    /// Under the load case of this index.
    pub(crate) fn follow(&self, index: usize, wanted: Wanted) -> Result<After> {
        let Self { study, removal, statics } = self;
        let case = &study.cases[index];
        let structure = &statics.assembly.structure;
        let changes = load_changes(study, removal, &case.loading);
        let mut loading = Loading::after_loss(structure, &case.loading.name)?;
        loading.size = loading.size.max(case.loading.size);
        for &(node, action) in changes.beyond_members() {
            loading.add_force(node, 1.0, action);
        }
        let mut unstiffened: Vec<_> =
            statics.unstiffened_loads(&loading).iter().map(|load| load.0).collect();
        unstiffened.sort_unstable();
        unstiffened.dedup();
        let solved = match statics.try_to_solve(loading) {
            Ok(Carrying::Solved(solved)) => solved,
            Ok(Carrying::Not(uncarried)) => {
                let nodes = nodes_moved_by(statics, &uncarried.motion, |_, motion| motion)?;
                return Ok(After::Collapse { nodes, cause: uncarried.error });
            }
            Err(error @ Error::Engine(_)) => return Err(error),
            Err(cause) if unstiffened.is_empty() => {
                return Ok(After::Collapse { nodes: self.loose_nodes()?, cause });
            }
            Err(cause) => return Ok(After::Collapse { nodes: unstiffened, cause }),
        };

        // The impact needs the modes in the numbers of the intact structure.
        let is_kept = |mode: &usize| removal.lost.modes.binary_search(mode).is_err();
        let kept: Vec<_> = (0..case.solution.state.forces.len()).filter(is_kept).collect();
        let in_all_modes = |own: &[f64]| {
            let mut forces = vec![0.0; case.solution.state.forces.len()];
            kept.iter().zip(own).for_each(|(&mode, &force)| forces[mode] = force);
            forces
        };
        let mut solution = solved.solution.clone();
        solution.state.forces = in_all_modes(&solution.state.forces);
        let solution = with_impact(study, solution, &case.solution, removal);
        if let Some(collapse) = After::runaway(study, &solution, index) {
            return Ok(collapse);
        }
        let mut stability = Stability::default();
        if wanted != Wanted::Nothing {
            let forces = kept.iter().map(|&mode| solution.state.forces[mode]).collect();
            let overshot = State { forces, motions: solution.state.motions.clone() };
            let first_order = |factor: f64| {
                let (state, loads) = if factor > 1.0 {
                    (&overshot, self.overshoot_of_loads(case, &changes))
                } else {
                    (&solved.solution.state, Vec::new())
                };
                FirstOrder::of(statics, &solved.loading, state, loads)
            };
            let checks = &Checks::new(structure);
            let geometric = &Geometric::new(statics, checks, std::slice::from_ref(&solved));
            stability = stability::of_whole(
                statics,
                checks,
                geometric,
                &solved,
                wanted,
                study.options.impact,
                first_order,
            )?;
            for situation in &mut stability.second_order {
                situation.forces = in_all_modes(&situation.forces);
            }
        }
        Ok(After::Carried { solution, stability, lost_load: changes.lost_load })
    }

    /// The loads that the impact adds: the overshoot of what the lost members and supports have given
    /// up. The forces in links and equations follow from them.
    fn overshoot_of_loads(&self, case: &Solved, changes: &LoadChanges) -> NodeLoads {
        let Self { study, removal, .. } = self;
        let beyond = study.options.impact - 1.0;
        let times = |factor: f64, action: Six| action.map(|part| vector::times(factor, part));
        let mut loads = changes.times(beyond);
        for key in removal.loss.damage.keys(study.structure) {
            let attachment = study.structure.attachment(key);
            let actions =
                attachment.at_nodes(study.statics.mode_actions(key, &case.solution.state));
            loads.extend(
                attachment.ends.into_iter().zip(actions.map(|action| times(beyond, action))),
            );
        }
        let of_support = |&node: &usize| (node, times(-beyond, case.solution.balance[node]));
        loads.extend(removal.loss.damage.freed.iter().map(of_support));
        loads
    }
}
