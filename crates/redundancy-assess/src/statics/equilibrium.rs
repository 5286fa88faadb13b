//! Solves for a loading with the engine's factor, and checks the equilibrium of what it finds.

use super::one_way_bars::OneWayBars;
use crate::math::sparse::Sparse;
use redundancy_core::algebra::{Rows, add_scaled};
use redundancy_model::Result;
use redundancy_model::diagnostics::explain::explain;
use redundancy_model::loading::{Loading, NodeLoads, moving};
use redundancy_model::math::vector::{self, Six, Vector, dot};
use redundancy_model::mechanics::assembly::Assembly;

const MOST_STEPS: usize = 40;

/// The structure under a loading. Every part of it is linear in the loads.
#[derive(Clone)]
pub(crate) struct State {
    /// By mode.
    pub forces: Vec<f64>,
    /// By node.
    pub motions: Vec<Six>,
}

/// A state that is in equilibrium.
#[derive(Clone)]
pub(crate) struct Solution {
    pub state: State,
    /// What the members take from each node beyond its loads: at a support, the reaction.
    pub balance: Vec<Six>,
    /// The largest load or end force.
    pub size: f64,
    /// The largest force that is left over at a node, as a share of that.
    pub imbalance: f64,
}

pub(crate) struct Statics<'a> {
    pub assembly: &'a Assembly,
    /// The modes, and then the springs that hold mechanisms.
    pub rows: Rows,
    /// The share of a force that the precision of the coordinates can turn aside.
    pub slack: f64,
    /// The relative error to expect from a solve without refinement.
    pub solve_error: f64,
    pub one_way: OneWayBars,
}

pub(super) fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(
        0.0,
        |largest, value| if value.is_nan() { f64::INFINITY } else { largest.max(value.abs()) },
    )
}

impl Statics<'_> {
    pub(super) fn solve_both_ways(&self, loading: &Loading) -> Result<Solution> {
        let Assembly { structure, engine, .. } = self.assembly;
        let unstiffened = self.unstiffened_loads(loading);
        if let Some(&(node, part, force)) = unstiffened.first() {
            let movement = moving(structure, node, part, force);
            return Err(loading
                .error(format_args!("{movement} under its load, and no member stiffens that")));
        }

        let mut stress = vec![0.0; self.rows.count()];
        for (mode, deformation) in loading.pre_deformations.iter().enumerate() {
            stress[mode] = -self.rows.get(mode).weight * deformation;
        }
        let solve = |load: Vec<f64>| {
            let mut loads = [load];
            engine.solve_held(&mut loads).map(|()| std::mem::take(&mut loads[0]))
        };
        let (displacements, _) =
            self.equilibrate(&self.on_dofs(loading), &mut stress, &[], solve)?;
        let mut state = State { forces: vec![0.0; engine.modes()], motions: loading.moved.clone() };
        self.add(&mut state, &displacements, &stress);
        self.checked(loading, state, &Vec::new(), 0.0)
    }

    /// The loads in directions that are neither held nor degrees of freedom, the largest first.
    pub(crate) fn unstiffened_loads(&self, loading: &Loading) -> Vec<(usize, usize, Vector)> {
        let Assembly { structure, dofs, .. } = self.assembly;
        loading.picked_forces(structure, self.slack, |node: usize| {
            let free = structure.free(node);
            let blocks = dofs.blocks[node];
            move |part: usize, force| blocks[part].span.outside(free[part].inside(force))
        })
    }

    fn on_dofs(&self, loading: &Loading) -> Vec<f64> {
        let Assembly { structure, dofs, engine } = self.assembly;
        let mut loads = vec![0.0; engine.dofs()];
        for (blocks, action) in dofs.blocks.iter().zip(loading.gathered(structure)) {
            for ((block, force), lever) in blocks.iter().zip(action).zip([1.0, dofs.lever]) {
                for (dof, &axis) in block.dofs().zip(block.span.basis()) {
                    loads[dof] = dot(axis, force) / lever;
                }
            }
        }
        loads
    }

    /// The degrees of freedom in a state of this loading.
    pub(crate) fn displacements(&self, loading: &Loading, state: &State) -> Vec<f64> {
        let Assembly { dofs, engine, .. } = self.assembly;
        let mut values = vec![0.0; engine.dofs()];
        for (blocks, (motion, moved)) in
            dofs.blocks.iter().zip(state.motions.iter().zip(&loading.moved))
        {
            for (part, lever) in [1.0, dofs.lever].into_iter().enumerate() {
                for (dof, &axis) in blocks[part].dofs().zip(blocks[part].span.basis()) {
                    values[dof] = lever * dot(axis, vector::difference(motion[part], moved[part]));
                }
            }
        }
        values
    }

    /// A few loads on the degrees of freedom, in ascending order.
    pub(crate) fn sparse_on_dofs(&self, loads: &NodeLoads) -> Sparse {
        let Assembly { structure, dofs, .. } = self.assembly;
        let mut contributions = Vec::new();
        for &(node, action) in loads {
            structure.constraints().pass_on(node, action, &mut contributions);
        }
        let mut entries = Sparse::new();
        dofs.fill(contributions, &mut entries);
        entries
    }

    /// Adds displacements, and mode forces over the roots of their stiffnesses.
    pub(crate) fn add(&self, state: &mut State, displacements: &[f64], stress: &[f64]) {
        for (mode, force) in state.forces.iter_mut().enumerate() {
            *force += self.rows.get(mode).weight * stress[mode];
        }
        let motions = self.assembly.dofs.motions(&self.assembly.structure, displacements);
        for (sum, motion) in state.motions.as_flattened_mut().iter_mut().zip(motions.as_flattened())
        {
            vector::add(sum, 1.0, *motion);
        }
    }

    /// Moves the nodes until `stress` balances the loads without the modes `lost`. Returns the
    /// displacements, and what is left out of balance as a share of the largest force.
    ///
    /// Each step adds to the stresses, and none derives them from the whole displacement. So the
    /// force in a nearly rigid member keeps its digits.
    pub(crate) fn equilibrate(
        &self,
        loads: &[f64],
        stress: &mut [f64],
        lost: &[usize],
        solve: impl Fn(Vec<f64>) -> redundancy_core::Result<Vec<f64>>,
    ) -> Result<(Vec<f64>, f64)> {
        let mut displacements = vec![0.0; loads.len()];
        let mut previous = f64::INFINITY;
        let mut first = 0.0;
        for step in 0.. {
            let mut residual = loads.to_vec();
            self.rows.add_forces(&mut residual, -1.0, stress);
            let forces = self
                .rows
                .iter()
                .zip(&*stress)
                .flat_map(|(row, stress)| row.weighted().map(move |entry| entry.1 * stress));
            let left = largest(residual.iter().copied());
            let scale = largest(forces.chain(loads.iter().copied()));
            if step == 0 {
                first = scale;
            }
            // Where pre-deformations cause no force at all, the forces go to zero with the residual.
            let share = left / scale.max(1e-6 * first).max(f64::MIN_POSITIVE);
            if share <= 1e-13
                || (step > 1 && left > 0.7 * previous)
                || step == MOST_STEPS
                || !left.is_finite()
            {
                return Ok((displacements, share));
            }
            let change = solve(residual)?;
            add_scaled(&mut displacements, 1.0, &change);
            add_scaled(stress, 1.0, &self.rows.deform(&change));
            for &mode in lost {
                stress[mode] = 0.0;
            }
            previous = left;
        }
        unreachable!("the steps are counted")
    }

    /// A solution's `balance` and `size`.
    fn balance(&self, loading: &Loading, state: &State, changes: &NodeLoads) -> (Vec<Six>, f64) {
        let structure = &self.assembly.structure;
        let mut balance: Vec<_> = loading
            .forces
            .iter()
            .map(|action| action.map(|force| vector::times(-1.0, force)))
            .collect();
        let mut size = loading.size;
        for &(node, action) in changes {
            for part in 0..2 {
                vector::add(&mut balance[node][part], -1.0, action[part]);
            }
        }
        for &key in &structure.order {
            let actions = self.mode_actions(key, state);
            let attachment = structure.attachment(key);
            for (node, action) in attachment.ends.into_iter().zip(attachment.at_nodes(actions)) {
                for part in 0..2 {
                    vector::add(&mut balance[node][part], 1.0, action[part]);
                }
                size = size.max(loading.size_of(action));
            }
        }
        structure.constraints().gather(&mut balance);
        (balance, size)
    }

    /// What the structure exerts on an element's ends through its modes, in global axes.
    pub(crate) fn mode_actions(&self, key: usize, state: &State) -> [Six; 2] {
        let structure = &self.assembly.structure;
        let mut sums = [Six::default(); 2];
        for (mode, &force) in
            structure.local_modes(key).iter().zip(&state.forces[structure.modes(key)])
        {
            for (sum, action) in
                sums.as_flattened_mut().iter_mut().zip(mode.actions().as_flattened())
            {
                vector::add(sum, force, *action);
            }
        }
        sums
    }

    /// Sums the end forces at every node, which shares nothing with the solve. `changes` are added
    /// to the loads, and forces up to `least_size` count as that large.
    pub(crate) fn checked(
        &self,
        loading: &Loading,
        state: State,
        changes: &NodeLoads,
        least_size: f64,
    ) -> Result<Solution> {
        let Assembly { structure, dofs, engine } = self.assembly;
        let numbers = state.motions.as_flattened().as_flattened().iter().chain(&state.forces);
        if largest(numbers.copied()) > 1e100 {
            return Err(loading.error(format_args!("its results are too large to compute with")));
        }
        let (balance, size) = self.balance(loading, &state, changes);
        let imposed =
            loading.pre_deformations.iter().enumerate().flat_map(|(mode, deformation)| {
                let row = self.rows.get(mode);
                row.values.iter().map(move |value| row.stiffness * value * deformation)
            });
        let size = size.max(least_size).max(1e-6 * largest(imposed)).max(f64::MIN_POSITIVE);
        let mut worst = 0.0;
        let mut place = (0, 0, [0.0; 3]);
        for (node, action) in balance.iter().enumerate() {
            for (part, lever) in [1.0, loading.lever].into_iter().enumerate() {
                let left = dofs.blocks[node][part].span.inside(action[part]);
                if vector::length(left) / lever / size > worst {
                    worst = vector::length(left) / lever / size;
                    place = (node, part, left);
                }
            }
        }
        if worst <= self.slack {
            Ok(Solution { state, balance, size, imbalance: worst })
        } else if engine.mechanisms() > 0 {
            let movement = moving(structure, place.0, place.1, vector::times(-1.0, place.2));
            Err(loading.error(format_args!("it sets a mechanism in motion, in which {movement}")))
        } else {
            Err(explain(engine.ill_conditioned(), structure, dofs, &[]))
        }
    }
}
