//! Selected inversion: the entries of Z = K⁻¹ on the pattern of K, from the root of the tree down.
//!
//! For a supernode with columns J and rows S below them, and U = L[S,J] L[J,J]⁻¹:
//! Z[S,J] = -Z[S,S] U, and Z[J,J] = (L[J,J] L[J,J]ᵀ)⁻¹ - Uᵀ Z[S,J]. Z[S,S] is part of the parent's
//! front, so only the fronts along one path are alive, and never a second matrix the size of L.

use crate::Sparse;
use crate::front::{invert_front, mirror_columns};
use crate::pool::{Lent, Pool};
use crate::runs::{Run, find_runs};
use crate::symbolic::Symbolic;
use faer::MatMut;
use redundancy_core::{Options, Result, Threads};
use std::sync::{Arc, Mutex, PoisonError};

/// Subtrees with less than one part in this many of the work go to a single thread.
const SHARES: f64 = 64.0;
/// Where the factor is small, threads go their own ways below the first fork. That is faster, but more fronts are alive.
const SHARES_OF_SMALL: f64 = 1.6;
const SMALL_FACTOR: usize = 100_000_000;

/// Z on a supernode's columns and the rows below them: a full, symmetric square.
struct Front {
    node: usize,
    rows: Vec<usize>,
    values: Lent,
}

struct Inversion<'a> {
    symbolic: &'a Symbolic,
    factor: &'a [f64],
    /// Each supernode's share of the result.
    selected: Vec<Mutex<&'a mut [f64]>>,
    pool: Pool,
    options: &'a Options,
}

/// The numbers that the fronts take at their peak.
pub(crate) fn peak_numbers(symbolic: &Symbolic) -> f64 {
    let size = |node: usize| (symbolic.columns(node).len() + symbolic.below(node).len()) as f64;
    let mut held = vec![0.0; symbolic.count()];
    let mut peak = 0.0_f64;
    for node in (0..symbolic.count()).rev() {
        let front = size(node).powi(2);
        peak = peak.max(held[node] + front + size(node) * symbolic.columns(node).len() as f64);
        for (rank, &child) in symbolic.children.get(node).iter().enumerate() {
            peak = peak.max(held[node] + front + size(child).powi(2));
            // The heaviest child comes last, and lets its parent go.
            held[child] = held[node] + if rank == 0 { 0.0 } else { front };
        }
    }
    // The rest is for the subtrees that wait for a thread.
    // A small factor also keeps fronts for reuse.
    peak * if symbolic.numbers() < SMALL_FACTOR { 2.5 } else { 1.3 }
}

pub(crate) fn selected_inverse(
    symbolic: &Symbolic,
    factor: &[f64],
    threads: &Threads,
    options: &Options,
) -> Result<Vec<f64>> {
    let mut values = vec![0.0; symbolic.lower.items.len()];
    let mut rest = &mut values[..];
    let share = |node| {
        let columns = symbolic.columns(node);
        let starts = &symbolic.lower.starts;
        Mutex::new(
            rest.split_off_mut(..starts[columns.end] - starts[columns.start]).unwrap_or_default(),
        )
    };
    let selected = (0..symbolic.count()).map(share).collect();
    let is_small = factor.len() < SMALL_FACTOR;
    let inversion = Inversion { symbolic, factor, selected, pool: Pool::new(is_small), options };

    let total = symbolic.subtree_work[symbolic.count()];
    let share = total / if is_small { SHARES_OF_SMALL } else { SHARES };
    let mut done = 0.0;
    let mut waiting = Vec::new();
    let mut waiting_work = 0.0;
    let roots = symbolic.children.get(symbolic.count());
    let mut stack: Vec<_> = roots.iter().map(|&root| (root, None)).collect();
    while let Some((node, parent)) = stack.pop() {
        options.report(Sparse::INVERTING, done / total)?;
        let front = inversion.open(node, parent, threads)?;
        if symbolic.subtree_work[node] > share {
            stack.extend(inversion.close(front, threads)?);
            done += symbolic.work(node);
        } else {
            waiting.push(front);
            waiting_work += symbolic.subtree_work[node];
        }
        if stack.is_empty() || waiting_work > share * 3.0 * threads.count() as f64 {
            inversion.finish_subtrees(std::mem::take(&mut waiting), waiting_work, threads)?;
            done += std::mem::take(&mut waiting_work);
        }
    }
    options.report(Sparse::INVERTING, 1.0)?;
    Ok(values)
}

type Task = (usize, Option<Arc<Front>>);

impl Inversion<'_> {
    fn finish_subtrees(&self, mut roots: Vec<Front>, work: f64, threads: &Threads) -> Result<()> {
        let weight = |front: &Front| self.symbolic.subtree_work[front.node];
        roots.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        let mut outcomes = vec![Ok(()); roots.len()];
        // Small fronts run far below the arithmetic peak, hence the factor.
        let jobs = roots.into_iter().zip(&mut outcomes);
        threads.side_by_side(jobs, (10.0 * work) as usize, |(root, outcome)| {
            *outcome = self.finish_subtree(root, threads);
        });
        outcomes.into_iter().collect()
    }

    /// At a fork into large subtrees, a thread that has nothing to do may take one of them.
    fn finish_subtree(&self, root: Front, threads: &Threads) -> Result<()> {
        let subtree_work = &self.symbolic.subtree_work;
        let share = subtree_work[self.symbolic.count()] / (SHARES * threads.count() as f64);
        let mut stack = self.close(root, threads)?;
        while let Some((node, parent)) = stack.pop() {
            self.options.check_cancelled()?;
            let children = self.close(self.open(node, parent, threads)?, threads)?;
            if children.get(1).is_some_and(|&(second, _)| subtree_work[second] > share) {
                let open = |(child, parent)| self.open(child, parent, threads);
                let fronts = threads.map(children, (10.0 * subtree_work[node]) as usize, open);
                let fronts = fronts.into_iter().collect::<Result<_>>()?;
                self.finish_subtrees(fronts, subtree_work[node], threads)?;
            } else {
                stack.extend(children);
            }
        }
        Ok(())
    }

    /// Where a row of the factor lies in the supernode's front.
    fn local(&self, node: usize, row: usize) -> usize {
        let columns = self.symbolic.columns(node);
        if row < columns.end {
            return row - columns.start;
        }
        columns.len() + self.symbolic.below(node).partition_point(|&other| other < row)
    }

    /// A new front, with Z[S,S] copied from its parent.
    fn open(&self, node: usize, parent: Option<Arc<Front>>, threads: &Threads) -> Result<Front> {
        let width = self.symbolic.columns(node).len();
        let below = self.symbolic.below(node);
        let size = width + below.len();
        let mut values = self.pool.lend(size * size)?;
        if let Some(parent) = parent {
            let mut runs = Vec::new();
            find_runs(below, &parent.rows, &mut runs);
            let sources: Vec<_> =
                runs.iter().flat_map(|run| run.home..run.home + run.own.len()).collect();
            let jobs = values[width * size..].chunks_mut(64 * size).zip(sources.chunks(64));
            threads.side_by_side(jobs, 100 * size * size, |(columns, from)| {
                for (column, &from) in columns.chunks_mut(size).zip(from) {
                    let source = &parent.values[from * parent.rows.len()..];
                    for Run { own, home } in &runs {
                        column[width..][own.clone()].copy_from_slice(&source[*home..][..own.len()]);
                    }
                }
            });
        }
        Ok(Front { node, rows: self.symbolic.rows(node), values })
    }

    /// Completes a front, keeps its selected entries, and returns its children.
    fn close(&self, mut front: Front, threads: &Threads) -> Result<Vec<Task>> {
        let node = front.node;
        let size = front.rows.len();
        let columns = self.symbolic.columns(front.node);
        let mut scratch = self.pool.lend(size * columns.len())?;
        let thin = MatMut::from_column_major_slice_mut(&mut scratch, size, columns.len());
        let square = MatMut::from_column_major_slice_mut(&mut front.values, size, size);
        let children = self.symbolic.children.get(node);
        invert_front(self.symbolic.blocks(self.factor, node), square, thin, threads);

        let mut selected = self.selected[node].lock().unwrap_or_else(PoisonError::into_inner);
        let entries = columns.enumerate().flat_map(|(offset, column)| {
            self.symbolic
                .lower
                .get(column)
                .iter()
                .map(move |&row| offset * size + self.local(node, row))
        });
        selected.iter_mut().zip(entries).for_each(|(to, at)| *to = front.values[at]);

        if !children.is_empty() {
            let square = MatMut::from_column_major_slice_mut(&mut front.values, size, size);
            mirror_columns(square, self.symbolic.columns(node).len(), threads);
        }
        let front = Arc::new(front);
        Ok(children.iter().map(|&child| (child, Some(front.clone()))).collect())
    }
}
