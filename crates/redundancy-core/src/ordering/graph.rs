//! The pattern of K as a graph.

use crate::Threads;
use crate::rows::Rows;

/// A beam has 12 degrees of freedom. Joining more rows into one clique would only add fill.
const LARGEST_ELEMENT: usize = 12;
/// The operations that a visit to one entry of a graph counts as, where threads are worth considering.
pub const VISIT: usize = 4000;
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
    /// Builds `count` lists on all threads. `fill` appends those of one range to lists of its own.
    pub fn build(
        count: usize,
        threads: &Threads,
        work: usize,
        fill: impl Fn(std::ops::Range<usize>, &mut Self) + Sync,
    ) -> Self {
        let mut parts = threads.map(threads.shares(count, work), work, |range| {
            let mut part = Self::default();
            fill(range, &mut part);
            part
        });
        if parts.len() <= 1 {
            return parts.pop().unwrap_or_default();
        }
        let mut starts = vec![0];
        for part in &parts {
            let offset = starts[starts.len() - 1];
            starts.extend(part.starts[1..].iter().map(|start| offset + start));
        }
        let mut items = vec![0; starts[count]];
        let mut rest = &mut items[..];
        let jobs = parts
            .into_iter()
            .map(|part| (rest.split_off_mut(..part.items.len()).unwrap_or_default(), part));
        threads.side_by_side(jobs, work, |(target, part)| target.copy_from_slice(&part.items));
        Self { starts, items }
    }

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
pub fn stiffness_graph(rows: &Rows, columns: usize, threads: &Threads) -> Lists {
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
    Lists::build(columns, threads, VISIT * rows.entries(), |range, graph| {
        let mut seen_by = vec![u32::MAX; columns];
        for column in range {
            let first = graph.items.len();
            seen_by[column] = column as u32;
            graph.items.push(column);
            for &element in elements_of.get(column) {
                for &other in elements.get(element) {
                    if std::mem::replace(&mut seen_by[other], column as u32) != column as u32 {
                        graph.items.push(other);
                    }
                }
                // In a full A, the first few rows already give every neighbour.
                if graph.items.len() - first == columns {
                    break;
                }
            }
            graph.starts.push(graph.items.len());
        }
    })
}

/// The place of each item in `order`.
pub fn inverse_permutation(order: &[usize]) -> Vec<usize> {
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &item)| place[item] = index);
    place
}
