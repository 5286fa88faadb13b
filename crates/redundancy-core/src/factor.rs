//! The seam between the engine's logic, which is written once, and dense or sparse storage.

use crate::rows::{Row, Rows, add_scaled};
use crate::{Bytes, NotPositiveDefinite, Options, Policy, Result, Threads};

/// The matrix BᵀB + diag(stabilisers).
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Without free slots.
    pub rows: &'a Rows,
    /// For each column, the stiffness of an artificial spring that keeps it from moving freely, or 0.
    pub stabilisers: &'a [f64],
    /// One for each column, or none.
    pub positions: &'a [[f64; 3]],
    /// The caller's settings.
    pub options: &'a Options,
}

impl Problem<'_> {
    pub(crate) fn stiffness_diagonal(&self) -> Vec<f64> {
        let mut diagonal = self.rows.stiffness_diagonal(self.stabilisers.len());
        add_scaled(&mut diagonal, 1.0, self.stabilisers);
        diagonal
    }
}

/// A way to factorise K.
pub trait Factorize: Send + Sync {
    /// `dense` or `sparse`.
    fn engine_name(&self) -> &'static str;
    /// The library that does the arithmetic.
    fn backend_name(&self) -> String;
    /// Where the engine's own loops run.
    fn threads(&self) -> &Threads;
    /// The outer error is a lack of memory; the inner one is for the engine to diagnose.
    fn factorize(&self, problem: Problem<'_>) -> Result<Attempt>;
}

/// A factorisation, or the pivot at which it broke down. That is no error: the engine holds the pivot and tries again.
#[doc(hidden)]
pub type Attempt = Result<Factored, NotPositiveDefinite>;

/// The factor that a new one replaces.
pub(crate) enum Former<'a> {
    None,
    /// It stays until the new one is done.
    Kept(&'a dyn Factor),
    /// Its memory is free for the new one.
    Spent(Box<dyn Factor>),
}

/// A fresh factorisation.
pub struct Factored {
    /// K⁻¹ as an operator.
    pub factor: Box<dyn Factor>,
    /// The Cholesky pivot of each column.
    pub pivots: Vec<f64>,
    /// diag K⁻¹.
    pub flexibility: Vec<f64>,
}

/// One mode's update: K⁻¹ += sign x xᵀ and P -= sign y yᵀ, where P = I - B K⁻¹ Bᵀ.
/// Entries past the end of either vector are zero.
#[derive(Clone, Debug)]
pub struct RankOneTerm {
    /// 1 for a removed mode, -1 for an added one.
    pub sign: f64,
    /// x, by column.
    pub displacement: Vec<f64>,
    /// y, by slot.
    pub stress: Vec<f64>,
}

/// `solution += Σ sign x (x · load)`, where `times_load` computes the dot product.
pub fn add_terms(terms: &[RankOneTerm], solution: &mut [f64], times_load: impl Fn(&[f64]) -> f64) {
    // Four at a time, since the stores into `solution` cost as much as reading the terms.
    let (groups, rest) = terms.as_chunks::<4>();
    for group in groups {
        let factors = group.each_ref().map(|term| term.sign * times_load(&term.displacement));
        let len = group.iter().fold(solution.len(), |len, term| len.min(term.displacement.len()));
        let [a, b, c, d] = group.each_ref().map(|term| &term.displacement[..len]);
        for (at, sum) in solution[..len].iter_mut().enumerate() {
            *sum += (factors[0] * a[at] + factors[1] * b[at])
                + (factors[2] * c[at] + factors[3] * d[at]);
        }
        for (term, factor) in group.iter().zip(factors) {
            add_scaled(&mut solution[len..], factor, &term.displacement[len..]);
        }
    }
    for RankOneTerm { sign, displacement, .. } in rest {
        add_scaled(solution, sign * times_load(displacement), displacement);
    }
}

/// What the terms add to one entry of K⁻¹.
pub fn entry_of_terms(terms: &[RankOneTerm], first: usize, second: usize) -> f64 {
    let share = |term: &RankOneTerm| {
        Some(term.sign * term.displacement.get(first)? * term.displacement.get(second)?)
    };
    terms.iter().filter_map(share).sum()
}

/// Writes vectors side by side, and fills the other lanes with zeros.
fn interleave(vectors: &[Vec<f64>], block: &mut [f64], width: usize) {
    for (column, lanes) in block.chunks_mut(width).enumerate() {
        let (used, spare) = lanes.split_at_mut(vectors.len());
        for (value, vector) in used.iter_mut().zip(vectors) {
            *value = vector[column];
        }
        spare.fill(0.0);
    }
}

/// An update that has passed its checks.
#[derive(Debug)]
pub struct Commit {
    /// The number of slots afterwards.
    pub slots: usize,
    /// Slots that take a new row. Their part of P starts from zero.
    pub reused: Vec<usize>,
    /// Or else the one reused slot starts from this column of P.
    pub column: Option<Vec<f64>>,
    /// The diagonal of K⁻¹ in new, so far uncoupled columns.
    pub new_flexibility: Vec<f64>,
    /// The update itself.
    pub terms: Vec<RankOneTerm>,
}

/// K⁻¹ as an operator and whatever is stored of P, pending terms included.
pub trait Factor: Send + Sync {
    /// Prepares what is stored of P and returns its diagonal. Called once, before any commit.
    fn form_projector(&mut self, rows: &Rows) -> Result<Vec<f64>>;
    /// As [`Factorize::factorize`], in this factor's memory. Nothing if it cannot use that again.
    fn refactorize(self: Box<Self>, _problem: Problem<'_>) -> Option<Result<Attempt>> {
        None
    }
    /// As [`Factorize::factorize`], with this factor's ordering as far as that serves. Nothing if it keeps none.
    fn factorize_alike(&self, _problem: Problem<'_>) -> Option<Result<Attempt>> {
        None
    }

    /// Replaces each load vector by K⁻¹ times it.
    fn solve(&self, loads: &mut [Vec<f64>]);
    /// K⁻¹ bᵀ for each row b of B. Entries beyond the last column are ignored.
    fn solve_rows(&self, rows: &[Row<'_>]) -> Vec<Vec<f64>>;
    /// As [`Factor::solve`], for `width` loads that lie side by side: column after column.
    fn solve_side_by_side(&self, block: &mut [f64], width: usize) {
        let load = |lane| block.iter().skip(lane).step_by(width).copied().collect();
        let mut loads: Vec<_> = (0..width).map(load).collect();
        self.solve(&mut loads);
        interleave(&loads, block, width);
    }
    /// As [`Factor::solve_rows`], with the solutions side by side. Lanes without a row become zero.
    fn solve_rows_side_by_side(&self, rows: &[Row<'_>], block: &mut [f64], width: usize) {
        interleave(&self.solve_rows(rows), block, width);
    }
    /// An entry of K⁻¹ as it is now, if it is at hand without a solve.
    fn current_flexibility(&self, _first: usize, _second: usize) -> Option<f64> {
        None
    }
    /// An entry of K⁻¹ on the pattern of K, before any commit, if it is at hand.
    fn flexibility(&self, _first: usize, _second: usize) -> Option<f64> {
        None
    }
    /// An entry of P, if it is at hand without a solve.
    fn entry(&self, rows: &Rows, first: usize, second: usize) -> Option<f64>;
    /// Fills `block` with P in these slots, column after column. Returns whether P is stored.
    fn gather(&self, _rows: &[usize], _columns: &[usize], _block: &mut [f64]) -> bool {
        false
    }
    /// Where a slot lies in the memory of P, if that is stored.
    fn place_of(&self, _slot: usize) -> Option<usize> {
        None
    }

    /// P times a vector, if P is stored.
    fn multiply(&self, _vector: &[f64]) -> Option<Vec<f64>> {
        None
    }
    /// This factor as one that takes updates, if it does.
    fn updatable(&self) -> Option<&dyn Updatable> {
        None
    }
    /// The same, for changes.
    fn updatable_mut(&mut self) -> Option<&mut dyn Updatable> {
        None
    }
    /// The memory held.
    fn size(&self) -> Bytes;
}

/// A factor that takes low-rank updates. With any other, each edit is a recomputation.
pub trait Updatable {
    /// Applies an update, or fails for lack of memory with nothing changed.
    fn commit(&mut self, commit: Commit) -> Result<()>;
    /// Folds the pending terms in, where there is something to fold them into.
    fn flush(&mut self) {}
    /// Chooses when later updates are folded in.
    fn set_policy(&mut self, _policy: Policy) {}
    /// The number of pending terms.
    fn pending(&self) -> usize;
    /// Whether a new factorisation is cheaper than `rank` more terms.
    fn prefers_recompute(&self, rank: usize) -> bool;
    /// The first size² / 2 numbers in the memory of each dense matrix, if any is stored.
    fn stored_numbers(&mut self) -> Vec<&mut [f64]> {
        Vec::new()
    }
}
