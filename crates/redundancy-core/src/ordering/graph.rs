//! The pattern of K as a graph.

use crate::rows::Rows;

/// A beam has 12 degrees of freedom. Joining more rows into one clique would only add fill.
const LARGEST_ELEMENT: usize = 12;
/// No index.
pub const NONE: usize = usize::MAX;

/// Lists of indices, end to end.
#[derive(Clone, Debug)]
pub struct Lists {
    /// Where each list starts, and then where the last one ends.
    pub starts: Vec<usize>,
    /// All entries.
    pub items: Vec<usize>,
}

impl Default for Lists {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl Lists {
    /// The number of lists.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a list lies in `items`.
    #[inline]
    pub fn range(&self, list: usize) -> std::ops::Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    /// One list.
    #[inline]
    pub fn get(&self, list: usize) -> &[usize] {
        &self.items[self.range(list)]
    }

    /// Appends a list.
    pub fn push(&mut self, items: impl IntoIterator<Item = usize>) {
        self.items.extend(items);
        self.starts.push(self.items.len());
    }

    /// For each of `count` items, the lists that hold it, ascending.
    pub fn transposed(&self, count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        self.items.iter().for_each(|&item| starts[item + 1] += 1);
        (0..count).for_each(|item| starts[item + 1] += starts[item]);
        let mut next = starts.clone();
        let mut items = vec![0; self.items.len()];
        for list in 0..self.count() {
            for &item in self.get(list) {
                items[next[item]] = list;
                next[item] += 1;
            }
        }
        Self { starts, items }
    }
}

/// Each column's neighbours and itself. An element's columns form a clique even where K is zero,
/// so that the selected inverse covers the element's block of R.
pub fn stiffness_graph(rows: &Rows, columns: usize) -> Lists {
    let mut elements = Lists::default();
    let mut element = Vec::new();
    let mut joined = Vec::new();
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
    let mut graph = Lists::default();
    for column in 0..columns {
        seen_by[column] = column;
        graph.items.push(column);
        for &element in elements_of.get(column) {
            for &other in elements.get(element) {
                if std::mem::replace(&mut seen_by[other], column) != column {
                    graph.items.push(other);
                }
            }
            // In a full A, the first few rows already give every neighbour.
            if graph.items.len() - graph.starts[column] == columns {
                break;
            }
        }
        graph.starts.push(graph.items.len());
    }
    graph
}

/// The place of each item in `order`.
pub fn inverse_permutation(order: &[usize]) -> Vec<usize> {
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &item)| place[item] = index);
    place
}
