//! P = I - B K⁻¹ Bᵀ.
//!
//! The modes are stored in the order of the last place that each touches. A column of P's triangle
//! then needs little more of K⁻¹ than its triangle holds as columns, whatever the model's order.

use crate::dense::symmetric::Symmetric;
use crate::dense::triangle::{Panel, Triangle};
use crate::ordering::inverse_permutation;
use crate::rows::Rows;
use crate::simd::vectorised;
use crate::{Result, Threads};

/// Columns of P computed together, so that each entry of B meets one cache line.
const LANES: usize = 8;

/// The rows of B in their stored order, each with its entries by ascending place.
struct Placed {
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl Placed {
    fn new(rows: &Rows, order: &[usize], place_of: &[usize]) -> Self {
        let (mut starts, mut entries) = (vec![0], Vec::with_capacity(rows.entries()));
        for &slot in order {
            let first = entries.len();
            entries.extend(rows.get(slot).weighted().map(|(dof, value)| (place_of[dof], value)));
            entries[first..].sort_unstable_by_key(|entry| entry.0);
            starts.push(entries.len());
        }
        Self { starts, entries }
    }

    #[inline(always)]
    fn row(&self, index: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[index]..self.starts[index + 1]]
    }

    /// -b x for a row b and each lane's x.
    #[inline(always)]
    fn minus_product(&self, index: usize, by_place: &[[f64; LANES]]) -> [f64; LANES] {
        let mut sums = [0.0; LANES];
        for &(place, value) in self.row(index) {
            let x = &by_place[place];
            (0..LANES).for_each(|lane| sums[lane] -= value * x[lane]);
        }
        sums
    }

    /// The rows before `end` have no entry from this place on.
    fn reach(&self, end: usize) -> usize {
        self.row(end - 1).last().map_or(0, |last| last.0 + 1)
    }
}

pub(in crate::dense) fn projector(
    threads: &Threads,
    flexibility: &Symmetric,
    rows: &Rows,
) -> Result<Symmetric> {
    let (flexibility, place_of) = flexibility.parts();
    let mut order: Vec<_> = (0..rows.count()).collect();
    order.sort_by_cached_key(|&slot| rows.get(slot).entries().map(|(dof, _)| place_of[dof]).max());
    let placed = Placed::new(rows, &order, place_of);

    let mut projector = Triangle::zeros(rows.count())?;
    let work = 100 * rows.count() * rows.count();
    threads.for_each(projector.panels_mut(), work, |mut panel| {
        vectorised(
            #[inline(always)]
            || fill_panel(&mut panel, flexibility, &placed),
        );
    });
    Ok(Symmetric::new(projector, inverse_permutation(&order)))
}

#[inline(always)]
fn fill_panel(panel: &mut Panel<'_>, flexibility: &Triangle, rows: &Placed) {
    let reach = rows.reach(panel.columns.end).next_multiple_of(LANES);
    let mut by_lane = [(); LANES].map(|()| vec![0.0; reach]);
    let mut by_place = vec![[0.0; LANES]; reach];

    let blocks = panel.data.chunks_exact_mut(LANES * panel.stride);
    for (first, block) in panel.columns.clone().step_by(LANES).zip(blocks) {
        let end = panel.columns.end.min(first + LANES);
        for (mode, solution) in (first..).zip(&mut by_lane) {
            solution.fill(0.0);
            if mode < end {
                flexibility.add_columns(&mut solution[..rows.reach(end)], rows.row(mode));
            }
        }
        interleave(&by_lane, &mut by_place);

        let mut columns = block.chunks_exact_mut(panel.stride);
        let mut columns = [(); LANES].map(|()| columns.next().unwrap_or_default());
        // A square at a time, so that each column receives whole cache lines.
        for top in (0..end).step_by(LANES) {
            let mut square = [[0.0; LANES]; LANES];
            for (mode, sums) in (top..end).zip(&mut square) {
                *sums = rows.minus_product(mode, &by_place);
            }
            for (lane, column) in columns.iter_mut().enumerate() {
                for (entry, sums) in column[top..top + LANES].iter_mut().zip(&square) {
                    *entry = sums[lane];
                }
            }
        }
        (first..end).zip(columns).for_each(|(mode, column)| column[mode] += 1.0);
    }
    panel.mirror_diagonal_block();
}

#[inline(always)]
fn interleave(by_lane: &[Vec<f64>; LANES], by_place: &mut [[f64; LANES]]) {
    for (square, top) in by_place.as_chunks_mut::<LANES>().0.iter_mut().zip((0..).step_by(LANES)) {
        for (lane, solution) in by_lane.iter().enumerate() {
            for (all, &value) in square.iter_mut().zip(&solution[top..top + LANES]) {
                all[lane] = value;
            }
        }
    }
}
