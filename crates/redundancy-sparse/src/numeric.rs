//! The numeric Cholesky factorisation, left-looking: each supernode gathers the updates of the
//! earlier ones that reach it.
//!
//! Small subtrees go to one thread each. Above them the threads share each supernode's columns.
//! faer's own routine takes the supernodes one by one, which leaves most of them to one thread.

use crate::symbolic::Symbolic;
use crate::with_par;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltError, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use redundancy_core::internal::ordering::Lists;
use redundancy_core::{Options, Threads};
use std::ops::Range;

/// Each thread gets about this many subtrees, so that they end together.
const SUBTREES_PER_THREAD: f64 = 6.0;
/// The columns of a supernode that gather their updates together.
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
    symbolic: &'a Symbolic,
    /// The entries of `symbolic.lower`.
    stiffness: &'a [f64],
    /// For each supernode, the earlier ones that have rows among its columns.
    sources: Lists,
}

/// Part of the factor, from the number at `offset` on.
struct Part<'a> {
    offset: usize,
    values: &'a mut [f64],
}

/// Fills `factor`, which starts as zeros. Of several bad pivots, it names the first.
pub(crate) fn factorize(
    symbolic: &Symbolic,
    stiffness: &[f64],
    factor: &mut [f64],
    threads: &Threads,
    options: &Options,
) -> Result<(), Stop> {
    let numeric = Numeric { options, symbolic, stiffness, sources: sources(symbolic) };
    let total = symbolic.subtree_work[symbolic.count()];
    let (subtrees, top) = symbolic.split_tree(total / SUBTREES_PER_THREAD / threads.count() as f64);

    let (mut rest, mut passed, mut jobs) = (&mut *factor, 0, Vec::new());
    for root in subtrees {
        let (offset, end) =
            (symbolic.values(symbolic.first_in_subtree[root]).start, symbolic.values(root).end);
        let values;
        (values, rest) = rest[offset - passed..].split_at_mut(end - offset);
        passed = end;
        jobs.push((root, Part { offset, values }, Ok(())));
    }
    jobs.sort_by(|a, b| symbolic.subtree_work[b.0].total_cmp(&symbolic.subtree_work[a.0]));
    let alone = Threads::new(1);
    // Small supernodes run far below the arithmetic peak, hence the factor.
    threads.for_each(&mut jobs, (5.0 * total) as usize, |(root, part, outcome)| {
        let mut nodes = symbolic.first_in_subtree[*root]..=*root;
        *outcome = nodes.try_for_each(|node| numeric.supernode(node, part, &alone));
    });
    if let Some(stop) = jobs.iter().filter_map(|job| job.2.err()).min() {
        return Err(stop);
    }
    let mut whole = Part { offset: 0, values: factor };
    top.into_iter().try_for_each(|node| numeric.supernode(node, &mut whole, threads))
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
    fn supernode(&self, node: usize, part: &mut Part<'_>, threads: &Threads) -> Result<(), Stop> {
        self.options.check_cancelled().map_err(|_| Stop::Cancelled)?;
        let (columns, range) = (self.symbolic.columns(node), self.symbolic.values(node));
        let (earlier, own) =
            part.values[..range.end - part.offset].split_at_mut(range.start - part.offset);
        let (width, height) = (columns.len(), range.len() / columns.len());
        let rows: Vec<_> =
            columns.clone().chain(self.symbolic.below(node).iter().copied()).collect();

        let strips = columns.clone().step_by(STRIP).zip(own.chunks_mut(STRIP * height));
        threads.for_each(strips, 2000 * range.len(), |(first, strip)| {
            let places = first..columns.end.min(first + STRIP);
            self.assemble(places.clone(), &rows, strip);
            let mut scratch = Default::default();
            for &source in self.sources.get(node) {
                let values = &earlier[self.symbolic.values(source).start - part.offset..];
                self.subtract_update(source, values, places.clone(), &rows, strip, &mut scratch);
            }
        });
        let own = MatMut::from_column_major_slice_mut(own, height, width);
        eliminate(own, threads).map_err(|at| Stop::Pivot(columns.start + at))
    }

    /// Puts K's entries into these columns, whose rows are the places `rows`.
    fn assemble(&self, places: Range<usize>, rows: &[usize], strip: &mut [f64]) {
        let lower = &self.symbolic.lower;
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
        (product, homes): &mut (Vec<f64>, Vec<usize>),
    ) {
        let (depth, below) = (self.symbolic.columns(source).len(), self.symbolic.below(source));
        let skipped = below.partition_point(|&row| row < places.start);
        let reached = &below[skipped..];
        let width = reached.partition_point(|&row| row < places.end);
        if width == 0 {
            return;
        }
        let height = depth + below.len();
        let block = MatRef::from_column_major_slice(&values[..height * depth], height, depth);
        let left = block.subrows(depth + skipped, reached.len());
        let len = reached.len() * width;
        product.resize(product.len().max(len), 0.0);
        let target = MatMut::from_column_major_slice_mut(&mut product[..len], reached.len(), width);
        matmul(target, Accum::Replace, left, left.subrows(0, width).transpose(), 1.0, Par::Seq);

        // Both lists ascend, and the receiver's holds all of the source's.
        let mut home = rows.partition_point(|&row| row < reached[0]);
        homes.clear();
        homes.extend(reached.iter().map(|&row| {
            while rows[home] < row {
                home += 1;
            }
            home
        }));
        for (col, update) in product[..len].chunks(reached.len()).enumerate() {
            let column = &mut strip[(reached[col] - places.start) * rows.len()..][..rows.len()];
            homes[col..]
                .iter()
                .zip(&update[col..])
                .for_each(|(&home, value)| column[home] -= value);
        }
    }
}

/// Factorises the diagonal block, and divides the rows below by it.
fn eliminate(supernode: MatMut<'_, f64>, threads: &Threads) -> Result<(), usize> {
    let width = supernode.ncols();
    let (mut diagonal, mut below) = supernode.split_at_row_mut(width);
    let outcome = with_par(threads, (width as f64).powi(3) / 10.0, |par| {
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<f64>(width, par, Default::default()));
        let stack = MemStack::new(&mut scratch);
        cholesky_in_place(diagonal.rb_mut(), Default::default(), par, stack, Default::default())
    });
    outcome.map_err(|LltError::NonPositivePivot { index }| index)?;

    let (work, mut bands) = (4 * width * width * below.nrows(), Vec::new());
    while below.nrows() > 0 {
        let height = below.nrows().min(STRIP);
        let band;
        (band, below) = below.split_at_row_mut(height);
        bands.push(band);
    }
    threads.for_each(bands, work, |band| {
        solve_lower_triangular_in_place(diagonal.rb(), band.transpose_mut(), Par::Seq);
    });
    Ok(())
}
