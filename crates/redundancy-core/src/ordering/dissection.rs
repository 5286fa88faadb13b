//! Nested dissection by planes through the node coordinates.

use super::graph::{Lists, NONE};

/// Parts this small are left in the order they have.
const LEAF: usize = 24;
/// Cuts through the median along each axis and each face diagonal. In a lattice the diagonal
/// ones often meet fewer members.
const DIRECTIONS: [[f64; 3]; 13] = [
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 1.0, 0.0],
    [1.0, -1.0, 0.0],
    [1.0, 0.0, 1.0],
    [1.0, 0.0, -1.0],
    [0.0, 1.0, 1.0],
    [0.0, 1.0, -1.0],
    [1.0, 1.0, 1.0],
    [1.0, 1.0, -1.0],
    [1.0, -1.0, 1.0],
    [1.0, -1.0, -1.0],
];
/// Below this size only the axes are tried, since the fill there hardly counts.
const WORTH_DIAGONALS: usize = 400;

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
    let mut cutter = Cutter {
        graph,
        positions,
        extents: extents(graph, positions),
        side: vec![Side::Outside; graph.count()],
    };
    let mut order: Vec<_> = (0..graph.count()).collect();
    let (mut parts, mut starts) = (vec![(0, order.len())], vec![0]);
    while let Some((start, end)) = parts.pop() {
        if let Some((low, high)) = cutter.dissect(&mut order[start..end]) {
            let (middle, separator) = (start + low, start + low + high);
            parts.extend([(start, middle), (middle, separator)]);
            starts.extend([middle, separator]);
        }
    }
    starts.retain(|&start| start < order.len());
    starts.sort_unstable();
    starts.dedup();
    Dissection { order, starts }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Low,
    High,
    Separator,
    Outside,
}

struct Cutter<'a> {
    graph: &'a Lists,
    positions: &'a [[f64; 3]],
    /// How far each vertex's neighbours lie from it, along each axis.
    extents: Vec<[f64; 3]>,
    side: Vec<Side>,
}

impl Cutter<'_> {
    /// Sorts `part` by its best cut, and returns the sizes of the two halves.
    fn dissect(&mut self, part: &mut [usize]) -> Option<(usize, usize)> {
        if part.len() <= LEAF {
            return None;
        }
        let directions = &DIRECTIONS[..if part.len() < WORTH_DIAGONALS { 3 } else { 13 }];
        let costs = directions.iter().map(|direction| (self.cut(part, direction), direction));
        let best = costs.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0.is_finite());
        let halves = best.map(|(_, direction)| {
            self.cut(part, direction);
            part.sort_by_key(|&vertex| self.side[vertex]);
            let count = |side| part.iter().filter(|&&vertex| self.side[vertex] == side).count();
            (count(Side::Low), count(Side::High))
        });
        part.iter().for_each(|&vertex| self.side[vertex] = Side::Outside);
        halves
    }

    /// Marks the sides of the median plane and the thinner of its two borders. Returns the cost.
    fn cut(&mut self, part: &[usize], direction: &[f64; 3]) -> f64 {
        let height =
            |&vertex: &usize| (0..3).map(|i| direction[i] * self.positions[vertex][i]).sum();
        let heights: Vec<f64> = part.iter().map(height).collect();
        let median = *heights.clone().select_nth_unstable_by(part.len() / 2, f64::total_cmp).1;
        // Vertices in the plane stay together, on the side that balances better.
        let below = heights.iter().filter(|&&height| height < median).count();
        let above = heights.iter().filter(|&&height| height > median).count();
        let mut sizes = [0, 0];
        for (&vertex, &height) in part.iter().zip(&heights) {
            let low = height < median || (height == median && below <= above);
            self.side[vertex] = if low { Side::Low } else { Side::High };
            sizes[usize::from(!low)] += 1;
        }
        let mut borders = [Vec::new(), Vec::new()];
        for (&vertex, &height) in part.iter().zip(&heights) {
            let reach: f64 = (0..3).map(|i| direction[i].abs() * self.extents[vertex][i]).sum();
            // Most vertices are too far from the plane to have a neighbour beyond it.
            if (height - median).abs() > 1.01 * reach {
                continue;
            }
            let own = self.side[vertex];
            let other = if own == Side::Low { Side::High } else { Side::Low };
            if self.graph.get(vertex).iter().any(|&near| self.side[near] == other) {
                borders[own as usize].push(vertex);
            }
        }
        let cost = |side: usize| {
            let halves = (sizes[side] - borders[side].len()) as f64 * sizes[1 - side] as f64;
            (borders[side].len() + 1) as f64 / halves
        };
        let thinner = usize::from(cost(1) < cost(0));
        borders[thinner].iter().for_each(|&vertex| self.side[vertex] = Side::Separator);
        cost(thinner)
    }
}

fn extents(graph: &Lists, positions: &[[f64; 3]]) -> Vec<[f64; 3]> {
    let of_vertex = |(vertex, own): (usize, &[f64; 3])| {
        graph.get(vertex).iter().fold([0.0_f64; 3], |extent, &near| {
            std::array::from_fn(|i| extent[i].max((positions[near][i] - own[i]).abs()))
        })
    };
    positions.iter().enumerate().map(of_vertex).collect()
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
