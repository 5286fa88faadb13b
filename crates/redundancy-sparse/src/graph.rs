//! The pattern of K as a graph.

use faer::sparse::SymbolicSparseColMatRef;
use redundancy_core::internal::Rows;

/// A beam has 12 degrees of freedom. Joining more rows into one clique would only add fill.
const LARGEST_ELEMENT: usize = 12;
pub(crate) const NONE: usize = usize::MAX;

/// Lists of indices, end to end.
#[derive(Clone, Debug)]
pub(crate) struct Lists {
    pub starts: Vec<usize>,
    pub items: Vec<usize>,
}

impl Lists {
    pub fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn range(&self, list: usize) -> std::ops::Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    pub fn get(&self, list: usize) -> &[usize] {
        &self.items[self.range(list)]
    }

    pub fn push(&mut self, items: impl IntoIterator<Item = usize>) {
        self.items.extend(items);
        self.starts.push(self.items.len());
    }

    /// For each of `count` items, the lists that hold it, ascending.
    pub fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        self.items.iter().for_each(|&item| starts[item + 1] += 1);
        (0..count).for_each(|item| starts[item + 1] += starts[item]);
        let (mut next, mut items) = (starts.clone(), vec![0; self.items.len()]);
        for list in 0..self.count() {
            for &item in self.get(list) {
                items[next[item]] = list;
                next[item] += 1;
            }
        }
        Self { starts, items }
    }

    /// As the pattern of a square matrix.
    pub fn pattern(&self) -> SymbolicSparseColMatRef<'_, usize> {
        let n = self.count();
        SymbolicSparseColMatRef::new_unsorted_checked(n, n, &self.starts, None, &self.items)
    }
}

/// Each column's neighbours and itself. An element's columns form a clique even where K is zero,
/// so that the selected inverse covers the element's block of R.
pub(crate) fn stiffness_graph(rows: &Rows, columns: usize) -> Lists {
    let mut elements = Lists::new();
    let (mut element, mut joined) = (Vec::new(), Vec::new());
    for row in rows.iter() {
        let own = || row.columns.iter().map(|&column| column as usize);
        joined.clear();
        if row.continues {
            joined.extend(element.iter().copied().chain(own()));
            joined.sort_unstable();
            joined.dedup();
        }
        if row.continues && joined.len() <= LARGEST_ELEMENT {
            std::mem::swap(&mut element, &mut joined);
        } else {
            elements.push(element.drain(..));
            element.extend(own());
        }
    }
    elements.push(element);

    let elements_of = elements.transposed(columns);
    let mut seen_by = vec![NONE; columns];
    let mut graph = Lists::new();
    for column in 0..columns {
        let near = elements_of.get(column).iter().flat_map(|&element| elements.get(element));
        let near = near.copied().chain([column]);
        graph.push(near.filter(|&other| std::mem::replace(&mut seen_by[other], column) != column));
    }
    graph
}

pub(crate) fn inverse_permutation(order: &[usize]) -> Vec<usize> {
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &item)| place[item] = index);
    place
}

/// The upper triangle's columns after reordering.
pub(crate) fn upper_triangle(graph: &Lists, order: &[usize]) -> Lists {
    let place = inverse_permutation(order);
    let mut upper = Lists::new();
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
