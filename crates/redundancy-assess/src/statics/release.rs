//! The structure in which some modes carry no force, through the factor of the whole.
//!
//! With W those modes, its K has the inverse K⁻¹ + K⁻¹ B_Wᵀ P_WW⁺ B_W K⁻¹. This is the paper's
//! removal, applied to a load and not to the stored matrices.

use super::equilibrium::{State, Statics};
use crate::math::cholesky::Cholesky;
use crate::math::sparse::{self, Sparse};
use redundancy_core::algebra::add_scaled;
use redundancy_model::Result;
use redundancy_model::loading::{Loading, NodeLoads};

/// Refinement has failed if it leaves more than this share of the forces out of balance.
const REFINED: f64 = 1e-9;
/// Columns of P that are solved for at once.
const BATCH: usize = 64;

/// The default releases nothing.
#[derive(Clone, Default)]
pub(crate) struct Release {
    /// The lost modes and those of the slack bars.
    pub modes: Vec<usize>,
    /// Combinations of them, over which P is regular.
    pub directions: Vec<Sparse>,
    /// Of P in those directions.
    pub factor: Cholesky,
    /// Whether the last direction is a free motion, which has been given a trace of stiffness.
    pub is_loose: bool,
}

impl Release {
    /// A factor that only the trace of stiffness explains is 0.
    pub(crate) fn true_factor(&self, factor: f64) -> f64 {
        if self.is_loose && factor < 1e-3 { 0.0 } else { factor }
    }

    /// With its free motion held.
    pub(crate) fn held(&self) -> Self {
        let mut held = Self { is_loose: false, ..self.clone() };
        if self.is_loose {
            held.directions.pop();
            held.factor.remove(held.directions.len());
        }
        held
    }

    /// By direction, the pre-deformation that undoes what the released modes resist of a displacement: P_WW⁺ B_W u.
    pub(crate) fn amounts(
        &self,
        statics: &Statics<'_>,
        displacement: impl Fn(usize) -> f64,
    ) -> Vec<f64> {
        let deformation = |mode: usize| {
            statics.rows.get(mode).weighted().map(|(dof, entry)| entry * displacement(dof)).sum()
        };
        let mut amounts: Vec<_> =
            self.directions.iter().map(|direction| sparse::times(direction, deformation)).collect();
        self.factor.solve(&mut amounts);
        amounts
    }

    /// The load that those stand for.
    pub(crate) fn correction(
        &self,
        statics: &Statics<'_>,
        displacement: impl Fn(usize) -> f64,
    ) -> Sparse {
        let mut by_mode = Sparse::new();
        for (direction, amount) in self.directions.iter().zip(self.amounts(statics, displacement)) {
            by_mode.extend(direction.iter().map(|&(mode, share)| (mode, amount * share)));
        }
        statics.forces_of(&sparse::merged(by_mode), Sparse::new())
    }

    /// The displacements under a load, without refinement.
    pub(crate) fn solve(
        &self,
        statics: &Statics<'_>,
        load: Vec<f64>,
    ) -> redundancy_core::Result<Vec<f64>> {
        let engine = &statics.assembly.engine;
        let mut solutions = [load];
        engine.solve_held(&mut solutions)?;
        let [mut solution] = solutions;
        if !self.directions.is_empty() {
            let more = engine.solve_sparse(&[self.correction(statics, |dof| solution[dof])])?;
            add_scaled(&mut solution, 1.0, &more[0]);
        }
        Ok(solution)
    }
}

impl Statics<'_> {
    /// Bᵀ stress + more, where `stress` is by mode.
    pub(crate) fn forces_of(&self, stress: &[(usize, f64)], mut more: Sparse) -> Sparse {
        for &(mode, value) in stress {
            more.extend(self.rows.get(mode).weighted().map(|(dof, entry)| (dof, entry * value)));
        }
        sparse::merged(more)
    }

    /// A mode's force over the root of its stiffness.
    pub(crate) fn stress(&self, state: &State, mode: usize) -> f64 {
        state.forces[mode] / self.rows.get(mode).weight
    }

    /// The entries of P in these rows and columns, column after column, to about this `accuracy`.
    pub(crate) fn projector(
        &self,
        rows: &[usize],
        columns: &[usize],
        accuracy: f64,
    ) -> Result<Vec<f64>> {
        Ok(self.projector_blocks(&[[rows, columns]], accuracy)?.remove(0))
    }

    /// The same for several blocks, each by its rows and its columns. They share their solves.
    pub(crate) fn projector_blocks(
        &self,
        blocks: &[[&[usize]; 2]],
        accuracy: f64,
    ) -> Result<Vec<Vec<f64>>> {
        let engine = &self.assembly.engine;
        let weight = |mode: usize| self.rows.get(mode).weight;
        let mut entries = vec![Vec::new(); blocks.len()];
        let wanted = blocks.iter().enumerate().filter(|(_, [rows, _])| !rows.is_empty());
        if self.solve_error > accuracy {
            for (index, [rows, columns]) in wanted {
                for batch in columns.chunks(BATCH) {
                    engine.options().check_cancelled()?;
                    let block = engine.block(rows, batch)?;
                    for (at, &column) in batch.iter().enumerate() {
                        let of_r = rows.iter().zip(block.column(at));
                        entries[index]
                            .extend(of_r.map(|(&row, entry)| entry * weight(row) / weight(column)));
                    }
                }
            }
            return Ok(entries);
        }
        let columns: Vec<_> = wanted
            .flat_map(|(index, [_, columns])| columns.iter().map(move |&column| (index, column)))
            .collect();
        for batch in columns.chunks(BATCH) {
            engine.options().check_cancelled()?;
            let loads: Vec<Sparse> =
                batch.iter().map(|&(_, mode)| self.rows.get(mode).weighted().collect()).collect();
            for (&(index, column), solution) in batch.iter().zip(engine.solve_sparse(&loads)?) {
                let entry = |&row: &usize| {
                    f64::from(row == column) - weight(row) * self.rows.get(row).dot(&solution)
                };
                entries[index].extend(blocks[index][0].iter().map(entry));
            }
        }
        Ok(entries)
    }

    /// The state after a release and a change of the loads, if refinement brings it into equilibrium.
    /// In `before`, every mode acts.
    pub(crate) fn released(
        &self,
        loading: &Loading,
        before: &State,
        release: &Release,
        changes: &NodeLoads,
    ) -> Result<Option<State>> {
        let carried: Sparse =
            release.modes.iter().map(|&mode| (mode, self.stress(before, mode))).collect();
        let mut loads = vec![0.0; self.assembly.engine.dofs()];
        for (dof, force) in self.forces_of(&carried, self.sparse_on_dofs(changes)) {
            loads[dof] = force;
        }
        let mut stress = vec![0.0; self.rows.count()];
        let solve = |load| release.solve(self, load);
        let (displacements, left) = self.equilibrate(&loads, &mut stress, &release.modes, solve)?;
        // A release of modes without force leaves only rounding to balance, and any share of that.
        let is_slight = loads.iter().all(|load| load.abs() <= REFINED * loading.size);
        let mut after = before.clone();
        if !is_slight {
            if left > REFINED || left.is_nan() {
                return Ok(None);
            }
            self.add(&mut after, &displacements, &stress);
        }
        for &mode in &release.modes {
            after.forces[mode] = 0.0;
        }
        Ok(Some(after))
    }
}
