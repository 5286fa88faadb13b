//! Finds the nodes near a point or a member.
//!
//! Each cell is cut across its widest side. An R-tree's bulk loading cuts along every axis in
//! turn, which makes a query on a long, flat model cost a large power of its size.

use super::vector::Vector;
use std::ops::Range;

const LEAF: usize = 8;

/// Points, numbered in the order given.
pub struct NodeTree {
    points: Vec<(Vector, usize)>,
    /// Each cell is followed by its two halves, if it has any.
    cells: Vec<Cell>,
}

struct Cell {
    bounds: [Vector; 2],
    points: Range<usize>,
    /// The first cell that is no part of this one.
    next: usize,
}

impl NodeTree {
    /// Sorts the points into cells.
    pub fn new(points: impl Iterator<Item = Vector>) -> Self {
        let mut tree = Self { points: points.zip(0..).collect(), cells: Vec::new() };
        tree.add_cell(0..tree.points.len());
        tree
    }

    fn add_cell(&mut self, range: Range<usize>) {
        let index = self.cells.len();
        let points = &mut self.points[range.clone()];
        let extreme = |start: f64, pick: fn(f64, f64) -> f64| {
            [0, 1, 2].map(|axis| points.iter().map(|point| point.0[axis]).fold(start, pick))
        };
        let [low, high] = [extreme(f64::MAX, f64::min), extreme(f64::MIN, f64::max)];
        self.cells.push(Cell { bounds: [low, high], points: range.clone(), next: 0 });
        if points.len() > LEAF {
            let width = |axis: usize| high[axis] - low[axis];
            let axis = (0..3).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let half = points.len() / 2;
            points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            self.add_cell(range.start..range.start + half);
            self.add_cell(range.start + half..range.end);
        }
        self.cells[index].next = self.cells.len();
    }

    /// All numbers, in an order that keeps neighbours together.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        self.points.iter().map(|point| point.1)
    }

    /// The nodes that are within `radius` of a point of the segment, along each axis.
    pub fn near(&self, [start, end]: [Vector; 2], radius: f64) -> impl Iterator<Item = usize> {
        let pace = [0, 1, 2].map(|axis| (end[axis] - start[axis]).recip());
        let meets = move |[low, high]: [Vector; 2]| {
            let mut enters = 0.0_f64;
            let mut leaves = 1.0_f64;
            for axis in 0..3 {
                let sides = [low[axis] - start[axis] - radius, high[axis] - start[axis] + radius];
                if pace[axis].is_finite() {
                    let [first, second] = sides.map(|side| side * pace[axis]);
                    enters = enters.max(first.min(second));
                    leaves = leaves.min(first.max(second));
                } else if sides[0] > 0.0 || sides[1] < 0.0 {
                    return false;
                }
            }
            enters <= leaves
        };
        let mut next = 0;
        let leaves = std::iter::from_fn(move || {
            while let Some(cell) = self.cells.get(next) {
                let is_met = meets(cell.bounds);
                next = if is_met { next + 1 } else { cell.next };
                if is_met && cell.points.len() <= LEAF {
                    return Some(&self.points[cell.points.clone()]);
                }
            }
            None
        });
        leaves.flatten().filter(move |point| meets([point.0; 2])).map(|point| point.1)
    }
}

#[cfg(test)]
mod tests {
    use super::NodeTree;

    #[test]
    fn it_finds_what_a_walk_along_the_segment_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let points: Vec<_> = (0..500).map(|_| [(); 3].map(|()| f64::from(rng.u8(..9)))).collect();
        let tree = NodeTree::new(points.iter().copied());
        for ends in points.chunks(2).map(|pair| [pair[0], pair[1]]).chain([[points[0]; 2]]) {
            let is_near = |node: usize, radius: f64| {
                let at = |step: u8, axis: usize| {
                    ends[0][axis] + f64::from(step) / 200.0 * (ends[1][axis] - ends[0][axis])
                };
                (0..=200).any(|step| {
                    (0..3).all(|axis| (at(step, axis) - points[node][axis]).abs() <= radius)
                })
            };
            let found: Vec<_> = tree.near(ends, 0.3).collect();
            assert!(found.iter().all(|&node| is_near(node, 0.33)));
            assert!((0..500).all(|node| found.contains(&node) || !is_near(node, 0.299)));
        }
    }
}
