//! The structure without one member, through the factor of the whole.
//!
//! With E its modes, K without it has the inverse K⁻¹ + K⁻¹ B_Eᵀ P_EE⁺ B_E K⁻¹. Its loss loads that
//! with the forces that the rest of the structure exerted on it.

use crate::description::Result;
use crate::diagnostics::survival;
use crate::editing::patch::Patch;
use crate::math::eigen::eigenpairs;
use crate::mechanics::assembly::Assembly;
use crate::statics::loading::Loading;
use crate::statics::solve::{State, Statics};
use redundancy_core::algebra::{add_scaled, dot};
use std::ops::Range;

/// Refinement has failed if it leaves more than this share of the forces out of balance.
const REFINED: f64 = 1e-9;

pub(super) type Sparse = Vec<(usize, f64)>;

pub(super) fn times(sparse: &Sparse, vector: &[f64]) -> f64 {
    sparse.iter().map(|&(dof, value)| value * vector[dof]).sum()
}

pub(super) struct Removal<'a> {
    statics: &'a Statics<'a>,
    pub position: usize,
    pub modes: Range<usize>,
    /// The eigenpairs of P_EE, without the zeros of rotations that go with the member.
    pairs: Vec<(f64, Vec<f64>)>,
}

impl<'a> Removal<'a> {
    pub fn new(statics: &'a Statics<'a>, position: usize, dropped: usize) -> Result<Self> {
        let Assembly { structure, engine, .. } = statics.assembly;
        let modes = structure.modes(structure.order[position]);
        let mut pairs =
            eigenpairs(survival::block(engine, modes.clone())?, modes.len()).split_off(dropped);
        // What rounding has left of a nearly rigid member's redundancy would only overflow.
        pairs.retain(|pair| pair.0 > 1e-30);
        Ok(Self { statics, position, modes, pairs })
    }

    /// What the member passes to the degrees of freedom of its own loads, with the sign turned.
    pub fn own_forces(&self, loading: &Loading) -> Sparse {
        let Assembly { structure, dofs, .. } = self.statics.assembly;
        let key = structure.order[self.position];
        let mut forces = Sparse::new();
        if let Some(Some(diagram)) = loading.diagrams.get(self.position) {
            let ends = diagram.global_ends(&structure.axes(key));
            dofs.fill(structure.contributions(&structure.attachment(key), ends), &mut forces);
        }
        forces
    }

    /// Its mode forces over the roots of their stiffnesses.
    pub fn stress(&self, state: &State) -> Vec<f64> {
        self.modes
            .clone()
            .map(|mode| state.forces[mode] / self.statics.rows.get(mode).weight)
            .collect()
    }

    /// B_E x.
    pub fn deform(&self, displacements: &[f64]) -> Vec<f64> {
        let rows = self.modes.clone().map(|mode| self.statics.rows.get(mode));
        rows.map(|row| row.weight * row.dot(displacements)).collect()
    }

    /// B_Eᵀ stress + more, in ascending order.
    pub fn forces(&self, stress: &[f64], mut more: Sparse) -> Sparse {
        for (mode, value) in self.modes.clone().zip(stress) {
            more.extend(
                self.statics.rows.get(mode).weighted().map(|(dof, entry)| (dof, entry * value)),
            );
        }
        more.sort_by_key(|entry| entry.0);
        more.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 += next.1;
            }
            is_same
        });
        more
    }

    /// B_Eᵀ P_EE⁺ stress.
    pub fn amplified(&self, stress: &[f64]) -> Sparse {
        let mut amplified = vec![0.0; stress.len()];
        for (value, vector) in &self.pairs {
            add_scaled(&mut amplified, dot(vector, stress) / value, vector);
        }
        self.forces(&amplified, Sparse::new())
    }

    /// The state after the loss by iterative refinement, if that brings it into equilibrium.
    pub fn refined(&self, loading: &Loading, before: &State) -> Result<Option<State>> {
        let Self { statics, modes, .. } = self;
        let engine = &statics.assembly.engine;
        let mut loads = vec![0.0; engine.dofs()];
        for (dof, force) in self.forces(&self.stress(before), self.own_forces(loading)) {
            loads[dof] = force;
        }
        let solve = |load: Vec<f64>| {
            let mut solutions = [load];
            engine.solve_held(&mut solutions)?;
            let [mut solution] = solutions;
            let more = engine.solve_sparse(&[self.amplified(&self.deform(&solution))])?;
            add_scaled(&mut solution, 1.0, &more[0]);
            Ok(solution)
        };
        let mut stress = vec![0.0; statics.rows.count()];
        let (displacements, left) =
            statics.equilibrate(&loads, &mut stress, modes.clone(), solve)?;
        let mut after = before.clone();
        statics.add(&mut after, &displacements, &stress);
        after.forces[modes.clone()].fill(0.0);
        if left > REFINED || left.is_nan() {
            return Ok(None);
        }
        Ok(statics.checked(loading, after, Some(self.position)).ok().map(|solution| solution.state))
    }
}

/// The state after a loss by a factorisation of its own. That is the last resort for a nearly rigid
/// member, and it says why a structure cannot carry its loads.
pub(super) fn afresh(assembly: &Assembly, position: usize, loading: &Loading) -> Result<State> {
    let Assembly { structure, engine, .. } = assembly;
    let key = structure.order[position];
    let mut reduced = structure.clone();
    reduced.patch(Patch { members: vec![(structure.id(key).clone(), None)], ..Patch::default() });
    reduced.renumber_modes([]);
    let reduced =
        Assembly::new(reduced, |_| Ok(engine.solver().clone()), engine.options().clone())?;
    let mut state = Statics::new(&reduced)
        .solve(&Loading::after_loss(&reduced.structure, &loading.name)?)?
        .state;
    let modes = structure.modes(key);
    state.forces.splice(modes.start..modes.start, modes.map(|_| 0.0));
    Ok(state)
}

/// `before + impact (after - before)`.
pub(super) fn overshoot<'a>(
    after: impl IntoIterator<Item = &'a mut f64>,
    before: &[f64],
    impact: f64,
) {
    for (after, before) in after.into_iter().zip(before) {
        *after += (impact - 1.0) * (*after - before);
    }
}

impl State {
    pub(super) fn with_impact(mut self, before: &Self, impact: f64) -> Self {
        overshoot(&mut self.forces, &before.forces, impact);
        let motions = self.motions.as_flattened_mut().as_flattened_mut();
        overshoot(motions, before.motions.as_flattened().as_flattened(), impact);
        self
    }
}
