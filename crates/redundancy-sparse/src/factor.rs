//! The kept factor, with the edits since as pending Woodbury terms.

use crate::numeric::Stop;
use crate::symbolic::Symbolic;
use crate::{Estimate, Sparse, inversion, numeric, side_by_side, solve, streamed};
use redundancy_core::algebra::{Problem, Row, Rows, add_scaled};
use redundancy_core::internal::Attempt;
use redundancy_core::internal::ordering::{Stiffness, VISIT};
use redundancy_core::internal::{
    Buffer, Commit, Factor, Factored, RankOneTerm, Updatable, add_terms, entry_of_terms,
};
use redundancy_core::{
    Bytes, Error, NotPositiveDefinite, Options, Result, Threads, available_memory,
};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Terms that may be pending in any case. In a small model they cost next to nothing.
const ALWAYS_PENDING: usize = 512;
/// Terms of this size are not worth asking how much memory is free.
const FEW_TERMS: Bytes = Bytes(4 << 20);

/// What a new factorisation can use of an earlier one.
pub(crate) struct Former {
    symbolic: Arc<Symbolic>,
    /// Its memory, if that is free.
    values: Option<Buffer>,
}

pub(crate) fn factorize(
    problem: Problem<'_>,
    former: Option<Former>,
    threads: &Threads,
) -> Result<Attempt> {
    // One hand-over to the threads serves all the steps.
    match threads.pay_off(VISIT * problem.rows.entries()) {
        true => threads.install(|| analyse(problem, former, threads)),
        false => analyse(problem, former, threads),
    }
}

/// The entries of K in the pattern of `symbolic.lower`.
fn assemble(symbolic: &Symbolic, stiffness: &Stiffness<'_>, threads: &Threads) -> Result<Vec<f64>> {
    let Symbolic { lower, order, place_of, .. } = symbolic;
    let work = VISIT * lower.items.len();
    let mut values = vec![0.0; lower.items.len()];
    let mut rest = &mut values[..];
    let jobs = threads.shares(order.len(), work).map(|places| {
        let entries = lower.starts[places.end] - lower.starts[places.start];
        (places, rest.split_off_mut(..entries).unwrap_or_default())
    });
    let outcomes = threads.map(jobs, work, |(places, mut rest)| {
        let mut position_of = vec![0_u32; order.len()];
        for place in places {
            let rows = lower.get(place);
            let column = rest.split_off_mut(..rows.len()).unwrap_or_default();
            rows.iter().zip(0..).for_each(|(&row, position)| position_of[row] = position);
            stiffness.visit_lower(order[place], place_of, |row, value| {
                column[position_of[row] as usize] += value
            })?;
        }
        Ok(())
    });
    outcomes.into_iter().collect::<Result<()>>().map(|()| values)
}

fn analyse(problem: Problem<'_>, former: Option<Former>, threads: &Threads) -> Result<Attempt> {
    let Problem { rows, stabilisers, positions, options } = problem;
    options.report("ordering", 0.0)?;
    let former = former.filter(|former| former.symbolic.order.len() == stabilisers.len());
    let (symbolic, spent) = former.map(|former| (former.symbolic, former.values)).unzip();
    let order = || match symbolic {
        Some(symbolic) => symbolic.after_change(rows, positions, threads),
        None => Symbolic::new(rows, stabilisers.len(), positions, threads).map(Arc::new),
    };
    let (symbolic, stiffness) =
        threads.join(VISIT * rows.entries(), order, || Stiffness::new(problem));
    let symbolic = symbolic?;
    let spent = spent.flatten().filter(|values| values.len() == symbolic.numbers());
    let peak = Estimate::of(&symbolic).memory;
    let held = Bytes::of_numbers(spent.as_ref().map_or(0, |values| values.len()) as f64);
    options.require(held, Bytes(peak.0 - held.0))?;
    let stiffness = assemble(&symbolic, &stiffness, threads)?;

    options.report(Sparse::FACTORISING, 0.0)?;
    let mut values = spent.map_or_else(|| Buffer::zeroed(symbolic.numbers()), Ok)?;
    match numeric::factorize(&symbolic, &stiffness, &mut values, threads, options) {
        Ok(()) => {}
        Err(Stop::Pivot(place)) => {
            return Ok(Err(NotPositiveDefinite { pivot: symbolic.order[place] }));
        }
        Err(Stop::Cancelled) => return Err(Error::Cancelled),
    }

    let mut pivots = vec![0.0; stabilisers.len()];
    for node in 0..symbolic.count() {
        let [diagonal, _] = symbolic.blocks(&values, node);
        for (offset, place) in symbolic.columns(node).enumerate() {
            pivots[symbolic.order[place]] = diagonal[(offset, offset)].powi(2);
        }
    }
    let selected = inversion::selected_inverse(&symbolic, &values, threads, options)?;
    let flexibility =
        symbolic.place_of.iter().map(|&place| selected[symbolic.lower.starts[place]]).collect();
    let factor = Cholesky {
        symbolic,
        values,
        selected,
        new_flexibility: Vec::new(),
        pending: Vec::new(),
        slots: rows.count(),
        peak,
        room_for_terms: OnceLock::new(),
        threads: threads.clone(),
        options: options.clone(),
    };
    Ok(Ok(Factored { factor: Box::new(factor), pivots, flexibility }))
}

struct Cholesky {
    symbolic: Arc<Symbolic>,
    values: Buffer,
    /// K⁻¹ on the pattern of K, as it was factorised.
    selected: Vec<f64>,
    /// The diagonal of K⁻¹ in the columns added since, without the pending terms.
    new_flexibility: Vec<f64>,
    pending: Vec<RankOneTerm>,
    slots: usize,
    peak: Bytes,
    room_for_terms: OnceLock<Bytes>,
    threads: Threads,
    options: Options,
}

impl Cholesky {
    fn columns(&self) -> usize {
        self.symbolic.order.len() + self.new_flexibility.len()
    }

    /// Terms must leave room for the next factorisation, since the allocator may keep their memory.
    fn fits(&self, terms: Bytes) -> bool {
        let factor = Bytes::of_numbers(self.values.len() as f64).0;
        let room =
            || Bytes(available_memory().0.saturating_add(factor).saturating_sub(self.peak.0) / 2);
        self.options.is_within_limit(Bytes(factor + terms.0))
            && (terms <= FEW_TERMS || terms <= *self.room_for_terms.get_or_init(room))
    }

    fn base_flexibility(&self, first: usize, second: usize) -> Option<f64> {
        match first.max(second).checked_sub(self.symbolic.order.len()) {
            None => Some(self.selected[self.symbolic.position(first, second)?]),
            Some(new) => Some(if first == second { self.new_flexibility[new] } else { 0.0 }),
        }
    }

    /// Solves without the pending terms. `meanwhile` runs on a thread that would be idle, if there is one.
    fn solve_base(&self, loads: &mut [Vec<f64>], meanwhile: impl FnOnce() + Send) {
        if loads.len() <= streamed::MOST_LOADS {
            streamed::solve(&self.symbolic, &self.values, &self.threads, loads, meanwhile);
        } else {
            solve::solve(&self.symbolic, &self.values, &self.threads, loads);
            meanwhile();
        }
        for load in loads {
            let new = load[self.symbolic.order.len()..].iter_mut();
            new.zip(&self.new_flexibility).for_each(|(value, flexibility)| *value *= flexibility);
        }
    }

    /// Solves in a block. `amounts` has, for each pending term, its products with the loads.
    fn solve_block(&self, block: &mut [f64], width: usize, is_loaded: Vec<bool>, amounts: &[f64]) {
        side_by_side::solve(&self.symbolic, &self.values, block, width, is_loaded);
        let new = block.chunks_mut(width).skip(self.symbolic.order.len());
        for (lanes, flexibility) in new.zip(&self.new_flexibility) {
            lanes.iter_mut().for_each(|value| *value *= flexibility);
        }
        for (term, amounts) in self.pending.iter().zip(amounts.chunks(width)) {
            for (lanes, value) in block.chunks_mut(width).zip(&term.displacement) {
                add_scaled(lanes, term.sign * value, amounts);
            }
        }
    }
}

/// b · x, where x may be shorter than b is wide.
fn times(row: &Row<'_>, vector: &[f64]) -> f64 {
    row.weighted().filter_map(|(column, value)| Some(value * vector.get(column)?)).sum()
}

impl Factor for Cholesky {
    fn form_projector(&mut self, rows: &Rows) -> Result<Vec<f64>> {
        const BATCH: usize = 1024;
        let mut diagonal = vec![0.0; rows.count()];
        let batches = (0..).step_by(BATCH).zip(diagonal.chunks_mut(BATCH));
        let work = 1000 * rows.entries();
        let has_stopped = AtomicBool::new(false);
        self.options.for_each_until_cancelled(&self.threads, batches, work, |(first, batch)| {
            for (slot, entry) in (first..).zip(batch) {
                if self.options.check_cancelled_before(rows.get(slot)).is_err() {
                    has_stopped.store(true, Relaxed);
                    return;
                }
                *entry = self.entry(rows, slot, slot).expect("a row lies in the pattern of K");
            }
        })?;
        if has_stopped.into_inner() { Err(Error::Cancelled) } else { Ok(diagonal) }
    }

    fn refactorize(self: Box<Self>, problem: Problem<'_>) -> Option<Result<Attempt>> {
        let Self { symbolic, values, threads, selected, pending, .. } = *self;
        drop((selected, pending));
        Some(factorize(problem, Some(Former { symbolic, values: Some(values) }), &threads))
    }

    fn factorize_alike(&self, problem: Problem<'_>) -> Option<Result<Attempt>> {
        let former = Former { symbolic: self.symbolic.clone(), values: None };
        Some(factorize(problem, Some(former), &self.threads))
    }

    fn solve(&self, loads: &mut [Vec<f64>]) {
        let originals = if self.pending.is_empty() { Vec::new() } else { loads.to_vec() };
        self.solve_base(loads, || {});
        for (solution, load) in loads.iter_mut().zip(&originals) {
            add_terms(&self.pending, solution, |x| x.iter().zip(load).map(|(x, f)| x * f).sum());
        }
    }

    fn solve_rows(&self, rows: &[Row<'_>]) -> Vec<Vec<f64>> {
        let mut loads = vec![vec![0.0; self.columns()]; rows.len()];
        for (load, row) in loads.iter_mut().zip(rows) {
            let known = row.weighted().filter(|entry| entry.0 < self.columns());
            known.for_each(|(column, value)| load[column] = value);
        }
        let mut of_terms = Vec::new();
        self.solve_base(&mut loads, || {
            if self.pending.is_empty() {
                return;
            }
            for row in rows {
                let mut sum = vec![0.0; self.columns()];
                add_terms(&self.pending, &mut sum, |x| times(row, x));
                of_terms.push(sum);
            }
        });
        loads.iter_mut().zip(of_terms).for_each(|(solution, sum)| add_scaled(solution, 1.0, &sum));
        loads
    }

    fn solve_side_by_side(&self, block: &mut [f64], width: usize) {
        let mut amounts = vec![0.0; self.pending.len() * width];
        for (term, amounts) in self.pending.iter().zip(amounts.chunks_mut(width)) {
            for (lanes, &value) in block.chunks(width).zip(&term.displacement) {
                add_scaled(amounts, value, lanes);
            }
        }
        self.solve_block(block, width, vec![true; self.symbolic.order.len()], &amounts);
    }

    fn solve_rows_side_by_side(&self, rows: &[Row<'_>], block: &mut [f64], width: usize) {
        block.fill(0.0);
        let mut is_loaded = vec![false; self.symbolic.order.len()];
        let mut amounts = vec![0.0; self.pending.len() * width];
        for (lane, row) in rows.iter().enumerate() {
            for (column, value) in row.weighted() {
                block[column * width + lane] = value;
                if let Some(&place) = self.symbolic.place_of.get(column) {
                    is_loaded[place] = true;
                }
            }
            for (term, amounts) in self.pending.iter().zip(amounts.chunks_mut(width)) {
                amounts[lane] = times(row, &term.displacement);
            }
        }
        self.solve_block(block, width, is_loaded, &amounts);
    }

    fn current_flexibility(&self, first: usize, second: usize) -> Option<f64> {
        Some(self.base_flexibility(first, second)? + entry_of_terms(&self.pending, first, second))
    }

    fn flexibility(&self, first: usize, second: usize) -> Option<f64> {
        self.base_flexibility(first, second)
    }

    fn entry(&self, rows: &Rows, first: usize, second: usize) -> Option<f64> {
        let left = rows.get(first);
        let right = rows.get(second);
        let mut product = 0.0;
        for (i, a) in left.weighted() {
            for (j, b) in right.weighted() {
                product += a * b * self.base_flexibility(i, j)?;
            }
        }
        for RankOneTerm { sign, displacement, .. } in &self.pending {
            product += sign * times(&left, displacement) * times(&right, displacement);
        }
        Some(f64::from(first == second) - product)
    }

    fn size(&self) -> Bytes {
        Bytes::of_numbers((self.values.len() + self.pending.len() * self.columns()) as f64)
    }

    fn updatable(&self) -> Option<&dyn Updatable> {
        Some(self)
    }

    fn updatable_mut(&mut self) -> Option<&mut dyn Updatable> {
        Some(self)
    }
}

impl Updatable for Cholesky {
    fn commit(&mut self, commit: Commit) -> Result<()> {
        let more = Bytes::of_numbers((commit.terms.len() * self.columns()) as f64);
        self.options.require(self.size(), more)?;
        self.slots = commit.slots;
        self.new_flexibility.extend(commit.new_flexibility);
        // P is not stored, so only the terms of K⁻¹ are kept.
        self.pending.extend(
            commit.terms.into_iter().map(|term| RankOneTerm { stress: Vec::new(), ..term }),
        );
        Ok(())
    }

    fn pending(&self) -> usize {
        self.pending.len()
    }

    fn prefers_recompute(&self, rank: usize) -> bool {
        let n = self.columns() as f64;
        let terms = self.pending.len() + rank;
        let numbers = terms as f64 * n + (rank * self.slots) as f64;
        let is_bulky = numbers > (self.values.len() as f64 / 4.0).max(64e6);
        if is_bulky || !self.fits(Bytes::of_numbers(numbers)) {
            return true;
        }
        // In operations. A number read from memory costs 25, and each column some 300,000 of
        // ordering and bookkeeping. Refactor once the terms have cost as much as that would.
        let recompute = self.symbolic.operations() + 3e5 * n;
        let of_terms = 25.0 * n * (terms * terms) as f64 / 2.0;
        let of_solves = 4.0 * (rank * self.values.len()) as f64;
        terms > ALWAYS_PENDING && of_terms + of_solves > recompute
    }
}
