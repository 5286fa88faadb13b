//! The pattern of the Cholesky factor, in supernodes: neighbouring columns with the same rows.

use redundancy_core::internal::ordering::{Lists, NONE, amalgamate};
use std::ops::Range;

/// What a supernode costs beside its arithmetic, in operations: for itself, and for each entry of
/// the square that it takes from its parent.
const OVERHEAD: f64 = 5e4;
const OVERHEAD_PER_ENTRY: f64 = 24.0;

pub(crate) struct Supernodes {
    /// The first column of each, and then the number of columns.
    starts: Vec<usize>,
    /// The rows below each diagonal block, ascending.
    below: Lists,
}

/// The operations of a supernode's selected inversion, twice those of its factorisation.
pub(crate) fn inversion_work(width: usize, below: usize) -> f64 {
    let width = width as f64;
    let below = below as f64;
    2.0 * width * (below * below + below * width + width * width / 3.0)
}

impl Supernodes {
    /// The widest ones that hold no zeros. `lower` is the lower triangle of K, in a postorder.
    pub(crate) fn new(lower: &Lists) -> Self {
        let n = lower.count();
        let mut found = Self { starts: vec![0], below: Lists::default() };
        // The finished supernodes whose parent is yet to come. A postorder makes them a stack.
        let mut orphans: Vec<usize> = Vec::new();
        let mut rows = Vec::new();
        let mut seen_by = vec![NONE; n];
        let mut column = 0;
        while column < n {
            let node = found.count();
            let first = column;
            rows.clear();
            while let Some(child) = orphans.pop_if(|child| found.below(*child)[0] == first) {
                add_unseen(&mut rows, found.below(child), &mut seen_by, node);
            }
            add_unseen(&mut rows, lower.get(first), &mut seen_by, node);
            // The rows are a few ascending runs, which this sort merges.
            rows.sort();

            column += 1;
            while rows.get(column - first) == Some(&column) {
                let is_known = |rows: &[usize]| rows.iter().all(|&row| seen_by[row] == node);
                let is_child = |child: &&usize| found.below(**child)[0] == column;
                let children = orphans.iter().rev().take_while(is_child);
                let count = children.clone().count();
                let mut inherited = children;
                if !(is_known(lower.get(column))
                    && inherited.all(|&child| is_known(found.below(child))))
                {
                    break;
                }
                orphans.truncate(orphans.len() - count);
                column += 1;
            }
            found.starts.push(column);
            found.below.push(rows[column - first..].iter().copied());
            if !found.below(node).is_empty() {
                orphans.push(node);
            }
        }
        found
    }

    /// Joins a supernode to its parent, where that follows it and the zeros cost less than the overhead.
    pub(crate) fn amalgamated(&self) -> Self {
        let cost = |width: usize, below: usize| {
            inversion_work(width, below) + OVERHEAD + OVERHEAD_PER_ENTRY * (below * below) as f64
        };
        let (starts, below) = amalgamate(&self.starts, &self.below, |child, parent| {
            let apart = cost(child.columns.len(), child.below.len())
                + cost(parent.columns.len(), parent.below.len());
            cost(child.columns.len() + parent.columns.len(), parent.below.len()) <= apart
        });
        Self { starts, below }
    }

    pub(crate) fn count(&self) -> usize {
        self.below.count()
    }

    #[inline]
    pub(crate) fn columns(&self, node: usize) -> Range<usize> {
        self.starts[node]..self.starts[node + 1]
    }

    #[inline]
    pub(crate) fn below(&self, node: usize) -> &[usize] {
        self.below.get(node)
    }

    /// The supernode that holds a column.
    pub(crate) fn owner(&self, column: usize) -> usize {
        self.starts.partition_point(|&start| start <= column) - 1
    }

    /// The entries of the factor.
    pub(crate) fn fill(&self) -> f64 {
        let entries = |node| {
            let width = self.columns(node).len() as f64;
            width * ((width + 1.0) / 2.0 + self.below(node).len() as f64)
        };
        (0..self.count()).map(entries).sum()
    }
}

fn add_unseen(rows: &mut Vec<usize>, candidates: &[usize], seen_by: &mut [usize], node: usize) {
    for &row in candidates {
        if std::mem::replace(&mut seen_by[row], node) != node {
            rows.push(row);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ordering::choose;
    use redundancy_core::Threads;
    use std::collections::BTreeSet;

    /// The rows of each column of the factor, by eliminating one column after the other.
    fn eliminated(lower: &Lists) -> Vec<BTreeSet<usize>> {
        let mut columns: Vec<BTreeSet<_>> =
            (0..lower.count()).map(|column| lower.get(column).iter().copied().collect()).collect();
        for column in 0..columns.len() {
            let below: Vec<_> = columns[column].iter().copied().skip(1).collect();
            for (at, &row) in below.iter().enumerate() {
                columns[row].extend(&below[at..]);
            }
        }
        columns
    }

    #[test]
    fn the_pattern_is_that_of_plain_elimination_and_joining_only_adds_to_it() {
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..200 {
            let n = rng.usize(1..80);
            let mut neighbours: Vec<_> = (0..n).map(|vertex| BTreeSet::from([vertex])).collect();
            for _ in 0..rng.usize(..3 * n) {
                let first = rng.usize(..n);
                let second = rng.usize(..n);
                neighbours[first].insert(second);
                neighbours[second].insert(first);
            }
            let mut graph = Lists::default();
            neighbours.into_iter().for_each(|near| graph.push(near));
            let ordered = choose(&graph, &[], &Threads::new(1)).unwrap();
            let joined = ordered.supernodes.amalgamated();
            for (column, expected) in eliminated(&ordered.lower).into_iter().enumerate() {
                let rows = |found: &Supernodes| -> BTreeSet<_> {
                    let node = found.owner(column);
                    (column..found.columns(node).end).chain(found.below(node).to_vec()).collect()
                };
                assert_eq!(rows(&ordered.supernodes), expected);
                assert!(rows(&joined).is_superset(&expected));
            }
        }
    }
}
