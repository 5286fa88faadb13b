//! Dense storage: one triangle of K⁻¹ and one of P, plus the terms not yet folded into them.

mod recompute;
mod symmetric;
mod triangle;

use crate::factor::Attempt;
use crate::factor::{
    Commit, Factor, Factored, Factorize, Problem, RankOneTerm, Updatable, add_terms, entry_of_terms,
};
use crate::rows::{Row, Rows, add_scaled, dot};
use crate::{Bytes, DenseBackend, Options, Policy, Result, Threads};
use std::sync::Arc;
use symmetric::Symmetric;
use triangle::Triangle;

/// From here on a flush is limited by arithmetic, and more pending terms only slow the reads.
const DEFERRED_RANK: usize = 64;

/// The peak memory of the dense engine for a system of this size.
#[doc(hidden)]
pub fn dense_memory(dofs: usize, modes: usize) -> Bytes {
    let n = dofs as f64;
    let q = modes as f64;
    let thin = 4.0 * DEFERRED_RANK as f64 * (n + q);
    // The factor of K takes at most a square, which is freed before P is allocated.
    Bytes::of_numbers(Triangle::numbers(dofs) + Triangle::numbers(modes).max(n * n) + thin)
}

pub(crate) struct Dense(pub Arc<dyn DenseBackend>);

impl Factorize for Dense {
    fn engine_name(&self) -> &'static str {
        "dense"
    }

    fn backend_name(&self) -> String {
        self.0.info().name
    }

    fn threads(&self) -> &Threads {
        self.0.threads()
    }

    fn factorize(&self, problem: Problem<'_>) -> Result<Attempt> {
        factorize(self.0.clone(), problem, Storage::default())
    }
}

/// Memory that held the matrices before, or none.
#[derive(Default)]
struct Storage {
    flexibility: Triangle,
    projector: Triangle,
}

impl Storage {
    fn bytes(&self) -> Bytes {
        Bytes(self.flexibility.bytes().0 + self.projector.bytes().0)
    }
}

fn factorize(
    backend: Arc<dyn DenseBackend>,
    problem: Problem<'_>,
    mut storage: Storage,
) -> Result<Attempt> {
    let dofs = problem.stabilisers.len();
    let options = problem.options;
    let held = storage.bytes();
    let needed = dense_memory(dofs, problem.rows.count());
    options.require(held, Bytes(needed.0.saturating_sub(held.0)))?;
    options.report("inverting K", 0.0)?;
    let inverted = recompute::flexibility(&*backend, problem, &mut storage)?;
    Ok(inverted.map(|recompute::Inverse { matrix: inverse, pivots, operations }| Factored {
        pivots,
        flexibility: (0..dofs).map(|dof| inverse.get(dof, dof)).collect(),
        factor: Box::new(Matrices {
            backend,
            options: options.clone(),
            flexibility: inverse,
            inversion_operations: operations,
            projector: Symmetric::default(),
            storage_for_projector: storage.projector,
            pending: Vec::new(),
        }),
    }))
}

struct Matrices {
    backend: Arc<dyn DenseBackend>,
    options: Options,
    flexibility: Symmetric,
    inversion_operations: f64,
    projector: Symmetric,
    /// Empty once the projector is formed.
    storage_for_projector: Triangle,
    pending: Vec<RankOneTerm>,
}

fn at(vector: &[f64], index: usize) -> f64 {
    vector.get(index).copied().unwrap_or(0.0)
}

impl Factor for Matrices {
    fn form_projector(&mut self, rows: &Rows) -> Result<Vec<f64>> {
        self.options.report("forming R", 0.0)?;
        let triangle = std::mem::take(&mut self.storage_for_projector).recycled(rows.count())?;
        self.projector =
            recompute::projector(&*self.backend, &self.flexibility, rows, triangle, &self.options)?;
        Ok((0..rows.count()).map(|slot| self.projector.get(slot, slot)).collect())
    }

    fn refactorize(self: Box<Self>, problem: Problem<'_>) -> Option<Result<Attempt>> {
        let storage = Storage {
            flexibility: self.flexibility.into_triangle(),
            projector: self.projector.into_triangle(),
        };
        Some(factorize(self.backend, problem, storage))
    }

    fn solve(&self, loads: &mut [Vec<f64>]) {
        let solutions = self.flexibility.multiply(&*self.backend, loads);
        for (load, mut solution) in loads.iter_mut().zip(solutions) {
            add_terms(&self.pending, &mut solution, |x| dot(x, load));
            *load = solution;
        }
    }

    fn solve_rows(&self, rows: &[Row<'_>]) -> Vec<Vec<f64>> {
        let size = self.flexibility.size();
        let solve = |row: &Row<'_>| {
            let load: Vec<_> = row.weighted().filter(|entry| entry.0 < size).collect();
            let mut solution = self.flexibility.combine_columns(&load);
            add_terms(&self.pending, &mut solution, |x| {
                load.iter().map(|&(dof, value)| value * at(x, dof)).sum()
            });
            solution
        };
        rows.iter().map(solve).collect()
    }

    fn flexibility(&self, first: usize, second: usize) -> Option<f64> {
        Some(self.flexibility.get(first, second))
    }

    fn current_flexibility(&self, first: usize, second: usize) -> Option<f64> {
        Some(self.flexibility.get(first, second) + entry_of_terms(&self.pending, first, second))
    }

    fn entry(&self, _: &Rows, first: usize, second: usize) -> Option<f64> {
        if self.projector.size() == 0 {
            return None;
        }
        let share =
            |term: &RankOneTerm| term.sign * at(&term.stress, first) * at(&term.stress, second);
        Some(self.projector.get(first, second) - self.pending.iter().map(share).sum::<f64>())
    }

    fn gather(&self, rows: &[usize], columns: &[usize], block: &mut [f64]) -> bool {
        self.projector.gather(rows, columns, block);
        let in_rows =
            |term: &RankOneTerm| rows.iter().map(|&slot| at(&term.stress, slot)).collect();
        let stresses: Vec<Vec<_>> = self.pending.iter().map(in_rows).collect();
        for (&slot, column) in columns.iter().zip(block.chunks_mut(rows.len().max(1))) {
            for (term, stress) in self.pending.iter().zip(&stresses) {
                add_scaled(column, -term.sign * at(&term.stress, slot), stress);
            }
        }
        true
    }

    fn place_of(&self, slot: usize) -> Option<usize> {
        self.projector.parts().1.get(slot).copied()
    }

    fn multiply(&self, vector: &[f64]) -> Option<Vec<f64>> {
        let mut product = self.projector.multiply(&*self.backend, &[vector]).pop()?;
        for RankOneTerm { sign, stress, .. } in &self.pending {
            add_scaled(&mut product, -sign * dot(stress, vector), stress);
        }
        Some(product)
    }

    fn size(&self) -> Bytes {
        let sizes = [self.flexibility.size(), self.projector.size()];
        Bytes::of_numbers(sizes.map(Triangle::numbers).iter().sum())
    }

    fn updatable(&self) -> Option<&dyn Updatable> {
        Some(self)
    }

    fn updatable_mut(&mut self) -> Option<&mut dyn Updatable> {
        Some(self)
    }
}

impl Updatable for Matrices {
    fn commit(&mut self, commit: Commit) -> Result<()> {
        let old_dofs = self.flexibility.size();
        let dofs = old_dofs + commit.new_flexibility.len();
        let after = Bytes::of_numbers(Triangle::numbers(dofs) + Triangle::numbers(commit.slots));
        self.options.require(self.size(), Bytes(after.0.saturating_sub(self.size().0)))?;
        self.flexibility.reserve(dofs)?;
        self.projector.reserve(commit.slots)?;

        self.flexibility.grow(dofs);
        self.projector.grow(commit.slots);
        for (dof, &value) in (old_dofs..).zip(&commit.new_flexibility) {
            self.flexibility.reset(dof, value);
        }
        for &slot in &commit.reused {
            self.projector.reset(slot, 0.0);
            if let Some(column) = &commit.column {
                self.projector.set_column(slot, column);
            }
            for entry in self.pending.iter_mut().filter_map(|term| term.stress.get_mut(slot)) {
                *entry = 0.0;
            }
        }
        self.pending.extend(commit.terms);
        if self.options.policy == Policy::Immediate || self.pending.len() >= DEFERRED_RANK {
            self.flush();
        }
        Ok(())
    }

    fn stored_numbers(&mut self) -> Vec<&mut [f64]> {
        let mut parts = self.projector.stored_numbers();
        parts.extend(self.flexibility.stored_numbers());
        parts
    }

    fn flush(&mut self) {
        if self.pending.is_empty() {
            return;
        }
        let stresses = self.pending.iter().map(|term| (-term.sign, &term.stress[..]));
        let displacements = self.pending.iter().map(|term| (term.sign, &term.displacement[..]));
        let stairs = (self.projector.size() + self.flexibility.size()) / triangle::STAIR + 2;
        let mut panels = Vec::with_capacity(stairs);
        self.projector.push_updates(&mut panels, stresses);
        self.flexibility.push_updates(&mut panels, displacements);
        panels.sort_by_key(|panel| std::cmp::Reverse(panel.target.shape().0));
        self.backend.low_rank_update(panels);
        self.pending.clear();
    }

    fn set_policy(&mut self, policy: Policy) {
        self.options.policy = policy;
    }

    fn pending(&self) -> usize {
        self.pending.len()
    }

    fn prefers_recompute(&self, rank: usize) -> bool {
        // Forming P and the fixed costs take as long as this many ranks. `bench --ops add_group` shows both times.
        const LEAST: f64 = 40.0;
        let [n, q] = [&self.flexibility, &self.projector].map(|matrix| matrix.size() as f64);
        let operations_per_rank = (n * n + q * q).max(1.0);
        rank as f64 > LEAST + self.inversion_operations / operations_per_rank
    }
}
