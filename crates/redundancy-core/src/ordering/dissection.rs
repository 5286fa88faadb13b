//! Nested dissection by planes through the node coordinates.

use super::graph::{Lists, NONE, inverse_permutation};
use super::planes::Planes;
use std::ops::Range;

/// Parts this small are left in the order they have.
const LEAF: usize = 24;

/// An elimination order: each part's two halves first, then what separates them.
pub struct Dissection {
    /// The vertex at each place.
    pub order: Vec<usize>,
    /// The places at which a separator or an uncut part starts, ascending.
    pub starts: Vec<usize>,
}

/// Orders a graph, by the positions of its vertices if each has one.
pub fn dissect(graph: &Lists, positions: &[[f64; 3]]) -> Dissection {
    let stand_ins;
    let positions = if positions.len() == graph.count() {
        positions
    } else {
        stand_ins = graph_distances(graph);
        &stand_ins
    };
    let n = graph.count();
    let mut cutter = Cutter { graph, positions, part_of: vec![0; n], sides: vec![0; n] };
    let mut order = Vec::from_iter(0..n);
    let mut starts = vec![0];
    let mut separators = Vec::new();
    let mut parts = Vec::from_iter((n > LEAF).then_some(0..n));
    while let Some(part) = parts.pop() {
        let Some([low, high, separator]) = cutter.cut(part, &mut order) else { continue };
        starts.extend([high.start, separator.start]);
        parts.extend([low, high].into_iter().filter(|half| half.len() > LEAF));
        separators.push(separator);
    }
    sort_by_first_neighbour(graph, &separators, &mut order);
    starts.retain(|&start| start < n);
    starts.sort_unstable();
    starts.dedup();
    Dissection { order, starts }
}

/// What one earlier part touches of a separator is then mostly one stretch, which is quick to copy.
fn sort_by_first_neighbour(graph: &Lists, separators: &[Range<usize>], order: &mut [usize]) {
    let place_of = inverse_permutation(order);
    for separator in separators {
        order[separator.clone()].sort_by_cached_key(|&vertex| {
            graph.get(vertex).iter().map(|&near| place_of[near]).min()
        });
    }
}

struct Cutter<'a> {
    graph: &'a Lists,
    positions: &'a [[f64; 3]],
    /// The first place of each vertex's part.
    part_of: Vec<usize>,
    /// For each vertex, a bit for each plane through its part: whether it lies on the high side.
    /// So one pass over the edges tries all planes at once.
    sides: Vec<u64>,
}

/// A plane, and the side whose border becomes the separator.
#[derive(Clone, Copy)]
struct Choice {
    plane: usize,
    side: usize,
}

impl Cutter<'_> {
    /// Sorts a part into its low half, its high half and what separates them, and returns their
    /// places. Nothing if no plane divides it.
    fn cut(&mut self, places: Range<usize>, order: &mut [usize]) -> Option<[Range<usize>; 3]> {
        let part = &order[places.clone()];
        let planes = Planes::through_medians(part, self.positions);
        let high_counts = planes.mark_sides(part, self.positions, &mut self.sides);
        let borders: Vec<_> = part.iter().map(|&vertex| self.borders_of(vertex)).collect();
        let Choice { plane, side } = self.best_choice(part, &borders, &high_counts)?;

        let mut groups = [Vec::new(), Vec::new(), Vec::new()];
        for (&vertex, borders) in part.iter().zip(borders) {
            let own_side = (self.sides[vertex] >> plane & 1) as usize;
            let separates = own_side == side && borders >> plane & 1 == 1;
            groups[if separates { 2 } else { own_side }].push(vertex);
        }
        let mut start = places.start;
        Some(groups.map(|vertices| {
            let own = start..start + vertices.len();
            vertices.iter().for_each(|&vertex| self.part_of[vertex] = own.start);
            order[own.clone()].copy_from_slice(&vertices);
            start = own.end;
            own
        }))
    }

    /// The planes beyond which the vertex has a neighbour in its part, as bits.
    fn borders_of(&self, vertex: usize) -> u64 {
        let part = self.part_of[vertex];
        let sides = self.sides[vertex];
        let crossed = |&near: &usize| {
            let is_in_part = self.part_of[near] == part;
            std::hint::select_unpredictable(is_in_part, self.sides[near] ^ sides, 0)
        };
        self.graph.get(vertex).iter().map(crossed).fold(0, |all, planes| all | planes)
    }

    /// The least separator over the product of the halves' sizes.
    fn best_choice(
        &self,
        part: &[usize],
        borders: &[u64],
        high_counts: &[usize],
    ) -> Option<Choice> {
        let mut border_sizes = vec![[0, 0]; high_counts.len()];
        for (&vertex, &borders) in part.iter().zip(borders) {
            let mut left = borders;
            while left != 0 {
                let plane = left.trailing_zeros() as usize;
                border_sizes[plane][(self.sides[vertex] >> plane & 1) as usize] += 1;
                left &= left - 1;
            }
        }
        let cost = |&Choice { plane, side }: &Choice| {
            let sizes = [part.len() - high_counts[plane], high_counts[plane]];
            let separator = border_sizes[plane][side];
            (separator + 1) as f64 / ((sizes[side] - separator) as f64 * sizes[1 - side] as f64)
        };
        let choices =
            (0..high_counts.len()).flat_map(|plane| [0, 1].map(|side| Choice { plane, side }));
        choices.min_by(|a, b| cost(a).total_cmp(&cost(b))).filter(|best| cost(best).is_finite())
    }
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
