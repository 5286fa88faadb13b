//! The numeric Cholesky factorisation, left-looking: each supernode gathers the updates of the
//! earlier ones that reach it.
//!
//! Subtrees run side by side, and a thread that has none left shares a large supernode's columns.
//! faer's own routine takes the supernodes one by one, which leaves most of them to one thread.

use crate::runs::{Run, find_runs};
use crate::strips::{self, add_lower, bands, strips};
use crate::symbolic::Symbolic;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use redundancy_core::algebra::add_scaled;
use redundancy_core::internal::ordering::Lists;
use redundancy_core::{Options, Threads};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A subtree with less than one part in this many of a thread's work is not divided further.
const SUBTREES_PER_THREAD: f64 = 16.0;
/// Small supernodes run this many times slower than their operations would suggest.
const SLOWNESS: f64 = 10.0;
/// The most columns of a supernode that gather their updates together.
const STRIP: usize = 192;

/// Why there is no factor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stop {
    Cancelled,
    /// The pivot at this place is not positive.
    Pivot(usize),
}

struct Numeric<'a> {
    options: &'a Options,
    threads: &'a Threads,
    symbolic: &'a Symbolic,
    /// The entries of `symbolic.lower`.
    stiffness: &'a [f64],
    /// For each supernode, the earlier ones that have rows among its columns.
    sources: Lists,
    /// Passes from strip to strip, since fresh pages are slow.
    idle_scratch: Mutex<Vec<Scratch>>,
}

#[derive(Default)]
struct Scratch {
    product: Vec<f64>,
    runs: Vec<Run>,
}

/// Part of the factor, from the number at `offset` on.
struct Part<'a> {
    offset: usize,
    values: &'a mut [f64],
}

/// Overwrites `factor`. Of several bad pivots, it names the first.
pub(crate) fn factorize(
    symbolic: &Symbolic,
    stiffness: &[f64],
    factor: &mut [f64],
    threads: &Threads,
    options: &Options,
) -> Result<(), Stop> {
    let sources = sources(symbolic);
    let numeric =
        Numeric { options, threads, symbolic, stiffness, sources, idle_scratch: Mutex::default() };
    numeric.subtrees(
        symbolic.children.get(symbolic.count()).to_vec(),
        &mut Part { offset: 0, values: factor },
    )
}

fn sources(symbolic: &Symbolic) -> Lists {
    let nodes = 0..symbolic.count();
    let owner: Vec<_> =
        nodes.clone().flat_map(|node| symbolic.columns(node).map(move |_| node)).collect();
    let mut receivers = Lists::default();
    for node in nodes {
        let runs = symbolic.below(node).chunk_by(|&a, &b| owner[a] == owner[b]);
        receivers.push(runs.map(|run| owner[run[0]]));
    }
    receivers.transposed(symbolic.count())
}

impl Numeric<'_> {
    fn idle_scratch(&self) -> MutexGuard<'_, Vec<Scratch>> {
        self.idle_scratch.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Factorises the subtrees of `roots`, which all lie in `part`.
    fn subtrees(&self, mut roots: Vec<usize>, part: &mut Part<'_>) -> Result<(), Stop> {
        let Symbolic { first_in_subtree, subtree_work, .. } = self.symbolic;
        roots.sort_unstable();
        let mut rest = &mut *part.values;
        let mut passed = part.offset;
        let mut jobs = Vec::new();
        for &root in &roots {
            let offset = self.symbolic.values(first_in_subtree[root]).start;
            let end = self.symbolic.values(root).end;
            let values;
            (values, rest) = rest[offset - passed..].split_at_mut(end - offset);
            passed = end;
            jobs.push((root, Part { offset, values }, Ok(())));
        }
        jobs.sort_by(|a, b| subtree_work[b.0].total_cmp(&subtree_work[a.0]));
        let work: f64 = roots.iter().map(|&root| subtree_work[root]).sum();
        self.threads.side_by_side(
            &mut jobs,
            (SLOWNESS * work) as usize,
            |(root, part, outcome)| {
                *outcome = self.subtree(*root, part);
            },
        );
        jobs.iter().filter_map(|(.., outcome)| outcome.err()).min().map_or(Ok(()), Err)
    }

    fn subtree(&self, root: usize, part: &mut Part<'_>) -> Result<(), Stop> {
        let Symbolic { children, first_in_subtree, subtree_work, .. } = self.symbolic;
        let total = subtree_work[self.symbolic.count()];
        let share = total / SUBTREES_PER_THREAD / self.threads.count() as f64;
        if subtree_work[root] <= share {
            let alone = Threads::new(1);
            return (first_in_subtree[root]..=root)
                .try_for_each(|node| self.supernode(node, part, &alone));
        }
        // The trunk goes down to the first large fork, so that the recursion stays shallow.
        let mut trunk = vec![root];
        let mut branches = Vec::new();
        loop {
            let below = children.get(trunk[trunk.len() - 1]);
            if below.iter().filter(|&&child| subtree_work[child] > share).count() != 1 {
                branches.extend(below);
                break;
            }
            trunk.push(below[0]);
            branches.extend(&below[1..]);
        }
        self.subtrees(branches, part)?;
        trunk.into_iter().rev().try_for_each(|node| self.supernode(node, part, self.threads))
    }

    fn supernode(&self, node: usize, part: &mut Part<'_>, threads: &Threads) -> Result<(), Stop> {
        self.options.check_cancelled().map_err(|_| Stop::Cancelled)?;
        let columns = self.symbolic.columns(node);
        let range = self.symbolic.values(node);
        let (earlier, own) =
            part.values[..range.end - part.offset].split_at_mut(range.start - part.offset);
        let width = columns.len();
        let height = range.len() / columns.len();
        let rows = self.symbolic.rows(node);

        let work = 2000 * range.len();
        let step = strips::width(width, work, threads).min(STRIP);
        let strips = columns.clone().step_by(step).zip(own.chunks_mut(step * height));
        threads.side_by_side(strips, work, |(first, strip)| {
            let places = first..columns.end.min(first + step);
            self.assemble(places.clone(), &rows, strip);
            let mut scratch = self.idle_scratch().pop().unwrap_or_default();
            for &source in self.sources.get(node) {
                let values = &earlier[self.symbolic.values(source).start - part.offset..];
                self.subtract_update(source, values, places.clone(), &rows, strip, &mut scratch);
            }
            self.idle_scratch().push(scratch);
        });
        let own = MatMut::from_column_major_slice_mut(own, height, width);
        eliminate(own, threads).map_err(|at| Stop::Pivot(columns.start + at))
    }

    /// Puts K's entries into these columns, whose rows are the places `rows`.
    fn assemble(&self, places: Range<usize>, rows: &[usize], strip: &mut [f64]) {
        let lower = &self.symbolic.lower;
        strip.fill(0.0);
        for (place, column) in places.zip(strip.chunks_mut(rows.len())) {
            for (&row, &value) in lower.get(place).iter().zip(&self.stiffness[lower.range(place)]) {
                column[rows.partition_point(|&other| other < row)] = value;
            }
        }
    }

    /// Subtracts from the strip what `source`, whose numbers start `values`, has in its columns.
    fn subtract_update(
        &self,
        source: usize,
        values: &[f64],
        places: Range<usize>,
        rows: &[usize],
        strip: &mut [f64],
        Scratch { product, runs }: &mut Scratch,
    ) {
        let depth = self.symbolic.columns(source).len();
        let below = self.symbolic.below(source);
        let skipped = below.partition_point(|&row| row < places.start);
        let reached = &below[skipped..];
        let width = reached.partition_point(|&row| row < places.end);
        if width == 0 {
            return;
        }
        let height = depth + below.len();
        let block = MatRef::from_column_major_slice(&values[..height * depth], height, depth);
        let left = block.subrows(depth + skipped, reached.len());
        find_runs(reached, rows, runs);
        if let [Run { home, .. }] = runs[..] {
            let strip = MatMut::from_column_major_slice_mut(strip, rows.len(), places.len());
            let target = strip.submatrix_mut(home, reached[0] - places.start, reached.len(), width);
            return add_lower(target, Accum::Add, -1.0, left, left);
        }
        let len = reached.len() * width;
        product.resize(product.len().max(len), 0.0);
        let target = MatMut::from_column_major_slice_mut(&mut product[..len], reached.len(), width);
        add_lower(target, Accum::Replace, 1.0, left, left);

        let mut first_run = 0;
        for (col, update) in product[..len].chunks(reached.len()).enumerate() {
            let column = &mut strip[(reached[col] - places.start) * rows.len()..][..rows.len()];
            while runs[first_run].own.end <= col {
                first_run += 1;
            }
            for Run { own, home } in &runs[first_run..] {
                let above = col.saturating_sub(own.start);
                add_scaled(&mut column[home + above..], -1.0, &update[own.start + above..own.end]);
            }
        }
    }
}

/// Factorises the diagonal block, and divides the rows below by it. Fails with the column of a bad pivot.
fn eliminate(mut supernode: MatMut<'_, f64>, threads: &Threads) -> Result<(), usize> {
    let (height, width) = supernode.shape();
    let work = 4 * width * width * height;
    let step = if threads.pay_off(work) { STRIP } else { width };
    for first in (0..width).step_by(step) {
        let size = step.min(width - first);
        let (mut diagonal, _, mut below, rest) =
            supernode.rb_mut().get_mut(first.., first..).split_at_mut(size, size);
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default()));
        let stack = MemStack::new(&mut scratch);
        cholesky_in_place(
            diagonal.rb_mut(),
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .map_err(|LltError::NonPositivePivot { index }| first + index)?;
        let band = strips::width(below.nrows(), work, threads).min(STRIP);
        threads.side_by_side(bands(below.rb_mut(), band), work, |(_, band)| {
            solve_lower_triangular_in_place(diagonal.rb(), band.transpose_mut(), Par::Seq);
        });
        let strip = strips::width(rest.ncols(), work, threads).min(STRIP);
        threads.side_by_side(strips(rest, strip), work, |(top, strip)| {
            let left = below.rb().get(top.., ..);
            add_lower(strip.get_mut(top.., ..), Accum::Add, -1.0, left, left);
        });
    }
    Ok(())
}
