//! The reordered pattern of K, and its elimination tree.

use faer::sparse::SymbolicSparseColMatRef;
use redundancy_core::internal::ordering::{Lists, NONE, inverse_permutation};

/// The lists as the pattern of a square matrix.
pub(crate) fn pattern(columns: &Lists) -> SymbolicSparseColMatRef<'_, usize> {
    let n = columns.count();
    SymbolicSparseColMatRef::new_unsorted_checked(n, n, &columns.starts, None, &columns.items)
}

/// The upper triangle's columns after reordering.
pub(crate) fn upper_triangle(graph: &Lists, order: &[usize]) -> Lists {
    let place = inverse_permutation(order);
    let mut upper = Lists::default();
    for (column, &vertex) in order.iter().enumerate() {
        upper
            .push(graph.get(vertex).iter().map(|&other| place[other]).filter(|&row| row <= column));
    }
    upper
}

/// An order with the same fill in which every subtree of the elimination tree is contiguous.
/// Supernodes form only among neighbouring columns.
pub(crate) fn postordered(graph: &Lists, order: &[usize]) -> Vec<usize> {
    let (n, upper) = (order.len(), upper_triangle(graph, order));
    let (mut parent, mut ancestor) = (vec![n; n], vec![NONE; n]);
    for column in 0..n {
        for &row in upper.get(column) {
            let mut at = row;
            while at < column {
                let next = std::mem::replace(&mut ancestor[at], column);
                if next == NONE {
                    parent[at] = column;
                }
                at = next;
            }
        }
    }
    let mut size = vec![1; n + 1];
    (0..n).for_each(|column| size[parent[column]] += size[column]);
    // The largest child goes last, where it can join its parent's supernode.
    let mut by_size: Vec<_> = (0..n).collect();
    by_size.sort_by_key(|&column| std::cmp::Reverse((size[column], column)));
    let (mut free_end, mut result) = (vec![n; n + 1], vec![0; n]);
    for column in by_size {
        free_end[column] = free_end[parent[column]] - 1;
        free_end[parent[column]] -= size[column];
        result[free_end[column]] = order[column];
    }
    result
}
