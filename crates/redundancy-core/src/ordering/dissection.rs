//! Nested dissection by planes through the node coordinates.

use super::graph::{Lists, NONE, VISIT};
use super::planes::Planes;
use crate::Threads;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

/// Parts this small are left in the order they have.
const LEAF: usize = 24;

/// An elimination order: each part's two halves first, then what separates them.
pub struct Dissection {
    /// The vertex at each place.
    pub order: Vec<usize>,
    /// The places at which a separator or an uncut part starts, ascending.
    pub starts: Vec<usize>,
    cuts: Vec<Cut>,
}

impl Dissection {
    /// Moves the separators of the parts with at least so many vertices to the end, those of the largest last.
    /// The fill stays the same.
    pub(crate) fn with_separators_last(self, least: usize) -> Self {
        let mut late: Vec<_> =
            self.cuts.iter().filter(|cut| cut.size >= least && !cut.separator.is_empty()).collect();
        late.sort_by_key(|cut| cut.size);
        let ends = self.starts.iter().copied().skip(1).chain([self.order.len()]);
        let parts = self.starts.iter().zip(ends).map(|(&start, end)| start..end);
        let early = parts.filter(|part| late.iter().all(|cut| cut.separator != *part));
        let (mut order, mut starts) = (Vec::new(), Vec::new());
        for part in early.chain(late.iter().map(|cut| cut.separator.clone())) {
            starts.push(order.len());
            order.extend(&self.order[part]);
        }
        Self { order, starts, cuts: Vec::new() }
    }
}

/// Orders a graph, by the positions of its vertices if each has one.
pub fn dissect(graph: &Lists, positions: &[[f64; 3]], threads: &Threads) -> Dissection {
    let stand_ins;
    let positions = if positions.len() == graph.count() {
        positions
    } else {
        stand_ins = graph_distances(graph);
        &stand_ins
    };
    let n = graph.count();
    let vertices = (0..n).map(|_| Vertex::default()).collect();
    let cutter = Cutter { graph, positions, threads, vertices };
    let mut order = Vec::from_iter(0..n);
    let mut cuts = Vec::new();
    cutter.dissect(0, &mut order, &mut cuts);
    let mut starts = vec![0];
    starts.extend(cuts.iter().flat_map(|cut| [cut.high, cut.separator.start]));
    starts.retain(|&start| start < n);
    starts.sort_unstable();
    starts.dedup();
    Dissection { order, starts, cuts }
}

/// The places of the high half of a part, and of what separates it from the low one.
struct Cut {
    /// The vertices of the whole part.
    size: usize,
    high: usize,
    separator: Range<usize>,
}

/// Threads that cut different parts read each other's vertices, but only to see that they are not theirs.
#[derive(Default)]
struct Vertex {
    /// The first place of its part, and in the end its own place.
    part: AtomicUsize,
    /// A bit for each plane through its part: whether it lies on the high side.
    /// So one pass over the edges tries all planes at once.
    sides: AtomicU64,
}

struct Cutter<'a> {
    graph: &'a Lists,
    positions: &'a [[f64; 3]],
    threads: &'a Threads,
    vertices: Vec<Vertex>,
}

/// A plane, and the side whose border becomes the separator.
#[derive(Clone, Copy)]
struct Choice {
    plane: usize,
    side: usize,
}

impl Cutter<'_> {
    fn work(&self, part: &[usize]) -> usize {
        VISIT * part.len() * (self.graph.items.len() / self.graph.count().max(1))
    }

    /// Orders a part that starts at the place `first`.
    fn dissect(&self, first: usize, part: &mut [usize], cuts: &mut Vec<Cut>) {
        let work = self.work(part);
        let Some([low, high]) = (part.len() > LEAF).then(|| self.cut(first, part)).flatten() else {
            return self.settle(first, part);
        };
        let (halves, separator) = part.split_at_mut(low + high);
        let (lower, upper) = halves.split_at_mut(low);
        if self.threads.pay_off(work) {
            let mut more = Vec::new();
            self.threads.join(
                work,
                || self.dissect(first, lower, cuts),
                || self.dissect(first + low, upper, &mut more),
            );
            cuts.append(&mut more);
        } else {
            self.dissect(first, lower, cuts);
            self.dissect(first + low, upper, cuts);
        }
        let start = first + low + high;
        self.sort_by_first_neighbour(first..start, separator);
        self.settle(start, separator);
        cuts.push(Cut {
            size: low + high + separator.len(),
            high: first + low,
            separator: start..start + separator.len(),
        });
    }

    fn settle(&self, first: usize, vertices: &[usize]) {
        for (place, &vertex) in (first..).zip(vertices) {
            self.vertices[vertex].part.store(place, Relaxed);
        }
    }

    /// What one earlier part touches of a separator is then mostly one stretch, which is quick to copy.
    fn sort_by_first_neighbour(&self, halves: Range<usize>, separator: &mut [usize]) {
        separator.sort_by_cached_key(|&vertex| {
            let places =
                self.graph.get(vertex).iter().map(|&near| self.vertices[near].part.load(Relaxed));
            places.filter(|place| halves.contains(place)).min().unwrap_or(NONE)
        });
    }

    /// Sorts a part into its low half, its high half and what separates them, and returns the sizes of
    /// the halves. Nothing if no plane divides it.
    fn cut(&self, first: usize, part: &mut [usize]) -> Option<[usize; 2]> {
        let work = self.work(part);
        let shares = || self.threads.shares(part.len(), work).map(|range| &part[range]);
        let planes = Planes::through_medians(part, self.positions, self.threads);
        let high_counts = self.threads.map(shares(), work, |share| {
            let (sides, high_counts) = planes.sides_of(share, self.positions);
            for (&vertex, sides) in share.iter().zip(sides) {
                self.vertices[vertex].sides.store(sides, Relaxed);
            }
            high_counts
        });
        let count = high_counts[0].len();
        let borders = self.threads.map(shares(), work, |share| self.borders(first, share, count));
        let cost = |Choice { plane, side }: Choice| {
            let high: usize = high_counts.iter().map(|counts| counts[plane]).sum();
            let separator: usize = borders.iter().map(|share| share.sizes[plane][side]).sum();
            let sizes = [part.len() - high, high];
            // The least separator over the product of the halves' sizes.
            (separator + 1) as f64 / ((sizes[side] - separator) as f64 * sizes[1 - side] as f64)
        };
        let choices = (0..count).flat_map(|plane| [0, 1].map(|side| Choice { plane, side }));
        let costs = choices.map(|choice| (cost(choice), choice));
        let best = costs.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0.is_finite());
        let Choice { plane, side } = best?.1;

        let mut groups = [(); 3].map(|()| Vec::with_capacity(part.len()));
        for (&vertex, crossed) in part.iter().zip(borders.iter().flat_map(|share| &share.crossed)) {
            let own_side = (self.vertices[vertex].sides.load(Relaxed) >> plane & 1) as usize;
            let separates = own_side == side && crossed >> plane & 1 == 1;
            groups[if separates { 2 } else { own_side }].push(vertex);
        }
        let mut start = 0;
        for group in &groups {
            group
                .iter()
                .for_each(|&vertex| self.vertices[vertex].part.store(first + start, Relaxed));
            part[start..][..group.len()].copy_from_slice(group);
            start += group.len();
        }
        Some([groups[0].len(), groups[1].len()])
    }

    /// Of some vertices in the part that starts at `first`.
    fn borders(&self, first: usize, share: &[usize], planes: usize) -> Borders {
        let mut borders =
            Borders { crossed: Vec::with_capacity(share.len()), sizes: vec![[0, 0]; planes] };
        for &vertex in share {
            let own = self.vertices[vertex].sides.load(Relaxed);
            let mut crossed = 0;
            for &near in self.graph.get(vertex) {
                let Vertex { part, sides } = &self.vertices[near];
                let is_in_part = part.load(Relaxed) == first;
                crossed |=
                    std::hint::select_unpredictable(is_in_part, sides.load(Relaxed) ^ own, 0);
            }
            borders.crossed.push(crossed);
            while crossed != 0 {
                let plane = crossed.trailing_zeros() as usize;
                borders.sizes[plane][(own >> plane & 1) as usize] += 1;
                crossed &= crossed - 1;
            }
        }
        borders
    }
}

struct Borders {
    /// For each vertex, the planes beyond which it has a neighbour in its part, as bits.
    crossed: Vec<u64>,
    /// By plane and side, the vertices that have one.
    sizes: Vec<[usize; 2]>,
}

/// Coordinates for a bare matrix: the distances from three vertices that lie far apart.
fn graph_distances(graph: &Lists) -> Vec<[f64; 3]> {
    let n = graph.count();
    let mut nearest = distances(graph, 0..n);
    let axes = [0, 1, 2].map(|axis| {
        let farthest = (0..n).max_by_key(|&vertex| nearest[vertex]);
        let found = distances(graph, farthest.into_iter().chain(0..n));
        for (nearest, &distance) in nearest.iter_mut().zip(&found) {
            *nearest = if axis == 0 { distance } else { distance.min(*nearest) };
        }
        found
    });
    (0..n).map(|vertex| axes.each_ref().map(|axis| axis[vertex] as f64)).collect()
}

/// Breadth-first distances, in each component from the first of `sources` that lies in it.
fn distances(graph: &Lists, sources: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut distance = vec![NONE; graph.count()];
    let mut queue = std::collections::VecDeque::new();
    for source in sources {
        if distance[source] == NONE {
            distance[source] = 0;
            queue.push_back(source);
        }
        while let Some(vertex) = queue.pop_front() {
            for &near in graph.get(vertex) {
                if distance[near] == NONE {
                    distance[near] = distance[vertex] + 1;
                    queue.push_back(near);
                }
            }
        }
    }
    distance
}
