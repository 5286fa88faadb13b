//! P = I - B K⁻¹ Bᵀ, for a sparse B.
//!
//! The modes are stored in the order of the first place that each touches. A column of P's
//! triangle then needs K⁻¹ above that place, which K⁻¹'s triangle holds as columns, and below it
//! only in the few separators that the earlier modes reach.

use crate::dense::symmetric::Symmetric;
use crate::dense::triangle::{Panel, Triangle};
use crate::ordering::inverse_permutation;
use crate::rows::Rows;
use crate::simd::{Instructions, LINE, Line, prefetch, with_instructions};
use crate::{Options, Result, Threads};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Modes that start within this many places are sorted by their length, so groups need little padding.
const BUCKET: usize = 16;
/// How many cache lines ahead a column is prefetched.
const AHEAD: usize = 8;

/// One entry of each mode in a group. A mode that has no more is padded with zeros.
struct Layer {
    places: [u32; LINE],
    values: Line,
}

/// The rows of B in their stored order, in groups of one cache line of modes.
struct Groups {
    /// Where each group's layers start, and then where the last ones end.
    starts: Vec<usize>,
    layers: Vec<Layer>,
    /// For each place, the first group that touches it.
    first_use: Vec<usize>,
}

impl Groups {
    fn new(rows: &Rows, order: &[usize], place_of: &[usize]) -> Self {
        let mut starts = vec![0];
        let mut layers = Vec::<Layer>::new();
        let mut first_use = vec![usize::MAX; place_of.len()];
        for (group, slots) in order.chunks(LINE).enumerate() {
            for (lane, &slot) in slots.iter().enumerate() {
                for (layer, (dof, value)) in (starts[group]..).zip(rows.get(slot).weighted()) {
                    let place = place_of[dof];
                    if layer == layers.len() {
                        layers.push(Layer { places: [place as u32; LINE], values: [0.0; LINE] });
                    }
                    layers[layer].places[lane] = place as u32;
                    layers[layer].values[lane] = value;
                    first_use[place] = first_use[place].min(group);
                }
            }
            starts.push(layers.len());
        }
        Self { starts, layers, first_use }
    }

    #[inline(always)]
    fn layers(&self, groups: Range<usize>) -> &[Layer] {
        &self.layers[self.starts[groups.start]..self.starts[groups.end]]
    }
}

pub(super) fn projector(
    threads: &Threads,
    flexibility: &Symmetric,
    rows: &Rows,
    mut triangle: Triangle,
    options: &Options,
) -> Result<Symmetric> {
    let (flexibility, place_of) = flexibility.parts();
    let mut order: Vec<_> = (0..rows.count()).collect();
    order.sort_by_cached_key(|&slot| {
        let row = rows.get(slot);
        let first = row.entries().map(|(dof, _)| place_of[dof]).min().unwrap_or(usize::MAX);
        (first / BUCKET, row.columns.len())
    });
    let groups = &Groups::new(rows, &order, place_of);
    let columns: Vec<_> = (0..place_of.len()).map(|place| flexibility.column(place)).collect();

    let idle_scratch = Mutex::new(Vec::new());
    let idle_scratch = || idle_scratch.lock().unwrap_or_else(PoisonError::into_inner);
    let work = 100 * rows.count() * rows.count();
    options.for_each_until_cancelled(threads, triangle.panels_mut(), work, |mut panel| {
        let mut scratch = idle_scratch().pop().unwrap_or_default();
        with_instructions(
            #[inline(always)]
            |instructions| fill(&mut panel, groups, &columns, &mut scratch, instructions),
        );
        idle_scratch().push(scratch);
    })?;
    Ok(Symmetric::new(triangle, inverse_permutation(&order)))
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Aligned(Line);

/// A thread's working memory. It passes from panel to panel, since fresh pages are slow.
#[derive(Default)]
struct Scratch {
    /// K⁻¹ bᵀ for each mode of a group, by place. It is current where earlier groups touch it.
    solutions: Vec<Aligned>,
    /// The rest of the columns of K⁻¹ that the panel's modes touch: see [`Reach`].
    tails: Vec<Line>,
}

/// What a panel needs of K⁻¹.
struct Reach {
    /// The columns: the places that its own modes touch, ascending.
    own: Vec<usize>,
    /// All rows above this multiple of [`LINE`]. No own place lies above it.
    top: usize,
    /// The other rows, which form the tails. The last is repeated to fill a cache line.
    later: Vec<usize>,
}

impl Reach {
    fn new(groups: &Groups, panel: Range<usize>) -> Self {
        let touched = groups.layers(panel.clone()).iter().flat_map(|layer| layer.places);
        let mut own: Vec<_> = touched.map(|place| place as usize).collect();
        own.sort_unstable();
        own.dedup();
        let top = own.first().map_or(0, |first| first / LINE * LINE);
        let mut later: Vec<_> = (top..groups.first_use.len()).collect();
        later.retain(|&place| groups.first_use[place] < panel.end);
        later.resize(later.len().next_multiple_of(LINE), later.last().copied().unwrap_or(0));
        Self { own, top, later }
    }

    /// The lines from one tail to the next. An odd number keeps them out of each other's cache sets.
    fn stride(&self) -> usize {
        (self.later.len() / LINE) | 1
    }

    /// Collects the tails, one after the other. `columns` are those of K⁻¹, down to the diagonal.
    fn gather_tails(&self, columns: &[&[f64]], tails: &mut Vec<Line>) {
        let lines = self.later.as_chunks::<LINE>().0;
        tails.resize(tails.len().max(self.own.len() * self.stride()), [0.0; LINE]);
        for (line, places) in lines.iter().enumerate() {
            let stored = places.map(|place| columns[place]);
            let next = lines.get(line + 1).unwrap_or(places).map(|place| columns[place].as_ptr());
            let mut asked_for = usize::MAX;
            for (index, &own) in self.own.iter().enumerate() {
                // Each row of a tail lies in a column of its own, where no processor foresees it.
                if own / LINE != asked_for {
                    asked_for = own / LINE;
                    next.iter().for_each(|column| prefetch(column.wrapping_add(own)));
                }
                let target = &mut tails[index * self.stride() + line];
                if own <= places[0] {
                    (0..LINE).for_each(|lane| target[lane] = stored[lane][own]);
                } else {
                    for (entry, &place) in target.iter_mut().zip(places) {
                        *entry = columns[own.max(place)][own.min(place)];
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn fill(
    panel: &mut Panel<'_>,
    groups: &Groups,
    columns: &[&[f64]],
    Scratch { solutions, tails }: &mut Scratch,
    instructions: Instructions,
) {
    let own_groups = panel.columns.start / LINE..panel.columns.end.div_ceil(LINE);
    let reach = Reach::new(groups, own_groups.clone());
    reach.gather_tails(columns, tails);
    solutions.resize(columns.len(), Aligned::default());
    let tail_lines = reach.stride();

    for (group, block) in own_groups.zip(panel.data.chunks_exact_mut(LINE * panel.stride)) {
        let layers = groups.layers(group..group + 1);
        let heads = sources(layers, |place| columns[place].as_chunks().0);
        for (line, targets) in solutions[..reach.top].chunks_exact_mut(LINE).enumerate() {
            let square = instructions.transposed(combined(layers, &heads, line));
            targets.iter_mut().zip(square).for_each(|(target, found)| target.0 = found);
        }
        let tails = sources(layers, |place| {
            &tails[reach.own.partition_point(|&own| own < place) * tail_lines..]
        });
        for (line, places) in reach.later.chunks_exact(LINE).enumerate() {
            let square = instructions.transposed(combined(layers, &tails, line));
            places.iter().zip(square).for_each(|(&place, found)| solutions[place].0 = found);
        }
        write_columns(groups, group, solutions, block, panel.stride, instructions);
    }
    panel.add_identity();
    panel.mirror_diagonal_block();
}

/// The part of a column of K⁻¹ that each entry of a group multiplies.
fn sources<'a>(layers: &[Layer], part_of: impl Fn(usize) -> &'a [Line]) -> Vec<[&'a [Line]; LINE]> {
    layers.iter().map(|layer| layer.places.map(|place| part_of(place as usize))).collect()
}

/// One cache line of K⁻¹ bᵀ, for each mode of a group.
#[inline(always)]
fn combined(layers: &[Layer], sources: &[[&[Line]; LINE]], line: usize) -> [Line; LINE] {
    let mut square = [[0.0; LINE]; LINE];
    for (layer, sources) in layers.iter().zip(sources) {
        for (mode, sums) in square.iter_mut().enumerate() {
            let source = &sources[mode][line];
            prefetch(std::ptr::from_ref(source).wrapping_add(AHEAD));
            (0..LINE).for_each(|at| sums[at] += layer.values[mode] * source[at]);
        }
    }
    square
}

/// -B times a group's solutions, a square at a time, so that each column receives whole cache lines.
#[inline(always)]
fn write_columns(
    groups: &Groups,
    group: usize,
    solutions: &[Aligned],
    block: &mut [f64],
    stride: usize,
    instructions: Instructions,
) {
    let mut columns = block.chunks_exact_mut(stride);
    let mut columns = [(); LINE]
        .map(|()| &mut columns.next().unwrap_or_default().as_chunks_mut::<LINE>().0[..=group]);
    for earlier in 0..group + 1 {
        let mut square = [[0.0; LINE]; LINE];
        for layer in groups.layers(earlier..earlier + 1) {
            for (mode, sums) in square.iter_mut().enumerate() {
                let Aligned(solution) = solutions[layer.places[mode] as usize];
                (0..LINE).for_each(|lane| sums[lane] -= layer.values[mode] * solution[lane]);
            }
        }
        for (column, line) in columns.iter_mut().zip(instructions.transposed(square)) {
            prefetch(std::ptr::from_ref(&column[earlier]).wrapping_add(AHEAD));
            column[earlier] = line;
        }
    }
}
