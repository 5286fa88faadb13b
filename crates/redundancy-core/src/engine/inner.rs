//! Reads in terms of B and P, for analyses that go beyond R.

use super::Engine;
use super::state::State;
use crate::inverse::rounding_of;
use crate::rows::{Row, Rows};
use crate::{Error, Result, Threads};
use std::ops::Range;

impl Engine {
    /// Where the engine's own loops run.
    #[doc(hidden)]
    pub fn threads(&self) -> &Threads {
        &self.state.threads
    }

    /// The rows that K⁻¹ stands for, by degree of freedom: the modes, and after them the stabilisers on
    /// the mechanisms. A nearly rigid mode has the stiffness that it was softened to.
    #[doc(hidden)]
    pub fn rows(&self) -> Rows {
        let state = &self.state;
        let mut rows = Rows::default();
        let is_packed = state.flexibility.len() == self.dofs();
        let dof_of = |column| if is_packed { column } else { self.dof_of(column) };
        for row in state.slot_of.iter().chain(&state.stabilisers).map(|&slot| state.rows.get(slot))
        {
            let entries = row.entries().map(|(column, value)| (dof_of(column), value));
            rows.push(entries, row.weight * row.weight, row.continues);
        }
        rows
    }

    /// Replaces each load by K⁻¹ times it, with every mechanism held and no refinement.
    #[doc(hidden)]
    pub fn solve_held(&self, loads: &mut [Vec<f64>]) -> Result<()> {
        self.state.require_factor()?;
        if self.state.flexibility.len() == self.dofs() {
            self.state.factor.solve(loads);
            return Ok(());
        }
        let mut solutions: Vec<_> =
            loads.iter().map(|load| self.spread_over_columns(load)).collect();
        self.state.factor.solve(&mut solutions);
        for (load, solution) in loads.iter_mut().zip(solutions) {
            *load = self.by_dof(&solution).collect();
        }
        Ok(())
    }

    /// The same for loads on a few degrees of freedom each, which is much quicker.
    #[doc(hidden)]
    pub fn solve_sparse(&self, loads: &[Vec<(usize, f64)>]) -> Result<Vec<Vec<f64>>> {
        self.state.require_factor()?;
        if loads.is_empty() {
            return Ok(Vec::new());
        }
        let rows = self.as_rows(loads);
        let mut solutions = self.state.factor.solve_rows(&rows.iter().collect::<Vec<_>>());
        if self.state.flexibility.len() != self.dofs() {
            solutions.iter_mut().for_each(|solution| *solution = self.by_dof(solution).collect());
        }
        Ok(solutions)
    }

    fn as_rows(&self, loads: &[Vec<(usize, f64)>]) -> Rows {
        let mut rows = Rows::default();
        for load in loads {
            let entries = load.iter().map(|&(dof, value)| (self.state.column_of[dof], value));
            rows.push(entries, 1.0, false);
        }
        rows
    }

    /// As [`Engine::solve_held`], for `WIDTH` loads that lie side by side at each degree of freedom.
    /// This is the quickest way to solve for some dozens at once.
    #[doc(hidden)]
    pub fn solve_side_by_side<const WIDTH: usize>(&self, block: &mut [[f64; WIDTH]]) -> Result<()> {
        self.by_columns(block, |block| self.state.factor.solve_side_by_side(block, WIDTH))
    }

    /// As [`Engine::solve_sparse`], for up to `WIDTH` loads whose solutions are to lie side by side.
    #[doc(hidden)]
    pub fn solve_sparse_side_by_side<const WIDTH: usize>(
        &self,
        loads: &[Vec<(usize, f64)>],
        block: &mut [[f64; WIDTH]],
    ) -> Result<()> {
        Error::check_index("load", loads.len().saturating_sub(1), WIDTH)?;
        let rows = self.as_rows(loads);
        let rows: Vec<_> = rows.iter().collect();
        self.by_columns(block, |block| {
            self.state.factor.solve_rows_side_by_side(&rows, block, WIDTH);
        })
    }

    /// Lets `solve` work on a block in the order of the factor's columns.
    fn by_columns<const WIDTH: usize>(
        &self,
        block: &mut [[f64; WIDTH]],
        solve: impl FnOnce(&mut [f64]),
    ) -> Result<()> {
        let state = &self.state;
        state.require_factor()?;
        if block.len() != self.dofs() {
            return Err(Error::Shape("the loads need an entry for each degree of freedom".into()));
        }
        if state.flexibility.len() == self.dofs() {
            solve(block.as_flattened_mut());
            return Ok(());
        }
        let mut spread = vec![[0.0; WIDTH]; state.flexibility.len()];
        for (&column, lanes) in state.column_of.iter().zip(&*block) {
            spread[column] = *lanes;
        }
        solve(spread.as_flattened_mut());
        for (&column, lanes) in state.column_of.iter().zip(block) {
            *lanes = spread[column];
        }
        Ok(())
    }

    /// An entry of K⁻¹, unrefined, if it is at hand without a solve. Those that one element couples are.
    #[doc(hidden)]
    pub fn stored_flexibility(&self, first: usize, second: usize) -> Option<f64> {
        let State { factor, column_of, lost: None, .. } = &self.state else { return None };
        factor.current_flexibility(*column_of.get(first)?, *column_of.get(second)?)
    }

    /// The block of P for these modes, unrefined, if it is at hand without a solve.
    #[doc(hidden)]
    pub fn stored_block(&self, modes: Range<usize>) -> Option<Vec<f64>> {
        let State { factor, rows, slot_of, diagonal, lost: None, .. } = &self.state else {
            return None;
        };
        let slots = &slot_of[modes.clone()];
        let size = modes.len();
        let mut block = vec![0.0; size * size];
        for i in 0..size {
            block[i * (size + 1)] = diagonal[slots[i]];
            for j in 0..i {
                block[i * size + j] = factor.entry(rows, slots[i], slots[j])?;
                block[j * size + i] = block[i * size + j];
            }
        }
        Some(block)
    }

    /// The same by refined solves. As P is a projector, it is the product of its own columns, which
    /// keeps the digits of a small eigenvalue.
    #[doc(hidden)]
    pub fn solved_block(&self, modes: Range<usize>) -> Result<Vec<f64>> {
        self.state.require_factor()?;
        self.options.check_cancelled()?;
        let columns = self.state.solved_columns(&self.state.slot_of[modes], 1e-11);
        let products = columns.iter().flat_map(|a| columns.iter().map(|b| crate::rows::dot(a, b)));
        Ok(products.collect())
    }

    /// P times vectors with a few entries each, all by mode, to within `tolerance` if refinement gets there.
    #[doc(hidden)]
    pub fn project(&self, vectors: &[&[(usize, f64)]], tolerance: f64) -> Result<Vec<Vec<f64>>> {
        self.state.require_factor()?;
        let slot_of = &self.state.slot_of;
        let by_slot = |vector: &&[(usize, f64)]| {
            vector.iter().map(|&(mode, share)| (slot_of[mode], share)).collect()
        };
        let products =
            self.state.projected(&Vec::from_iter(vectors.iter().map(by_slot)), tolerance);
        let by_mode = |product: Vec<f64>| slot_of.iter().map(|&slot| product[slot]).collect();
        Ok(products.into_iter().map(by_mode).collect())
    }

    /// Where a mode lies in the memory of P, if that is stored. Neighbours there are quick to read together.
    #[doc(hidden)]
    pub fn stored_place(&self, mode: usize) -> Option<usize> {
        self.state.factor.place_of(self.state.slot_of[mode])
    }

    /// Fills `block` with P in these modes, unrefined, column after column.
    ///
    /// # Panics
    /// If P is not stored.
    #[doc(hidden)]
    pub fn read_stored(&self, rows: &[usize], columns: &[usize], block: &mut [f64]) {
        let State { factor, slot_of, .. } = &self.state;
        let slots = |modes: &[usize]| Vec::from_iter(modes.iter().map(|&mode| slot_of[mode]));
        assert!(factor.gather(&slots(rows), &slots(columns), block), "P is not stored");
    }

    /// The error to expect off the diagonal of [`Engine::stored_block`].
    #[doc(hidden)]
    pub fn stored_rounding(&self) -> f64 {
        self.state.rounding
    }

    /// The relative error to expect from [`Engine::solve_held`], unless it solves with other
    /// stiffnesses than the system's.
    #[doc(hidden)]
    pub fn solve_error(&self) -> Option<f64> {
        let is_softened = |row: Row<'_>| row.weight < row.stiffness.sqrt();
        (!self.state.rows.iter().any(is_softened)).then(|| self.state.solve_error())
    }

    /// The error for a result that rounding has spoilt.
    #[doc(hidden)]
    pub fn ill_conditioned(&self) -> crate::Error {
        crate::Error::IllConditioned { dof: self.worst_dof().0 }
    }

    /// The degree of freedom at which most digits are lost, and the rounding that doubles leave there.
    #[doc(hidden)]
    pub fn worst_dof(&self) -> (usize, f64) {
        let stiffness = self.state.rows.stiffness_diagonal(self.state.flexibility.len());
        let (column, rounding) = rounding_of(&stiffness, &self.state.flexibility);
        (self.dof_of(column), rounding)
    }
}
