//! The ordering, the supernodes and their tree: all that follows from the pattern of K.

use crate::ordering::{Ordered, choose};
use crate::supernodes::{Supernodes, inversion_work};
use redundancy_core::algebra::Rows;
use redundancy_core::internal::ordering::{self, Lists, VISIT};
use redundancy_core::{Result, Threads};
use std::ops::Range;
use std::sync::Arc;

/// An order is kept through changes until they have made the work this many times as much.
const MORE_WORK: f64 = 1.1;

pub(crate) struct Symbolic {
    /// The engine's column at each place of the factor.
    pub order: Vec<usize>,
    pub place_of: Vec<usize>,
    /// The pattern of the reordered K's lower triangle, each column ascending.
    pub lower: Lists,
    supernodes: Supernodes,
    /// Where each supernode starts among the factor's numbers, and then where the last one ends.
    value_starts: Vec<usize>,
    /// Each supernode's children, the heaviest first. The list after the last holds the roots.
    pub children: Lists,
    /// The operations of the selected inversion in each supernode's subtree, and then in all.
    pub subtree_work: Vec<f64>,
    /// The order is a postorder, so a subtree is the supernodes from this one to its root.
    pub first_in_subtree: Vec<usize>,
    /// Those of the K that the order was chosen for.
    operations_when_ordered: f64,
}

impl Symbolic {
    pub(crate) fn new(
        rows: &Rows,
        n: usize,
        positions: &[[f64; 3]],
        threads: &Threads,
    ) -> Result<Self> {
        Self::of_graph(&ordering::stiffness_graph(rows, n, threads), positions, threads)
    }

    /// That of a changed K. It keeps the pattern if K still lies in that, and else the order if that fills little more.
    pub(crate) fn after_change(
        self: Arc<Self>,
        rows: &Rows,
        positions: &[[f64; 3]],
        threads: &Threads,
    ) -> Result<Arc<Self>> {
        let graph = ordering::stiffness_graph(rows, self.order.len(), threads);
        if self.covers(&graph, threads) {
            return Ok(self);
        }
        let kept = Self::of_order(Ordered::new(&graph, &self.order, threads));
        if kept.operations() <= MORE_WORK * self.operations_when_ordered {
            return Ok(Arc::new(Self {
                operations_when_ordered: self.operations_when_ordered,
                ..kept
            }));
        }
        Self::of_graph(&graph, positions, threads).map(Arc::new)
    }

    fn covers(&self, graph: &Lists, threads: &Threads) -> bool {
        let work = VISIT * graph.items.len();
        let is_covered = |column: usize| {
            let place = self.place_of[column];
            let mut rows = graph.get(column).iter().map(|&near| self.place_of[near]);
            rows.all(|row| row < place || self.lower.get(place).binary_search(&row).is_ok())
        };
        // A pattern that has lost a tenth of its entries is worth finding again.
        10 * (graph.items.len() + graph.count()) >= 18 * self.lower.items.len()
            && !threads
                .map(threads.shares(graph.count(), work), work, |mut columns| {
                    columns.all(is_covered)
                })
                .contains(&false)
    }

    fn of_graph(graph: &Lists, positions: &[[f64; 3]], threads: &Threads) -> Result<Self> {
        choose(graph, positions, threads).map(Self::of_order)
    }

    fn of_order(Ordered { order, lower, supernodes }: Ordered) -> Self {
        let supernodes = supernodes.amalgamated();
        let mut value_starts = vec![0];
        for node in 0..supernodes.count() {
            let width = supernodes.columns(node).len();
            value_starts.push(value_starts[node] + width * (width + supernodes.below(node).len()));
        }
        let mut symbolic = Self {
            place_of: ordering::inverse_permutation(&order),
            order,
            lower,
            supernodes,
            value_starts,
            children: Lists::default(),
            subtree_work: Vec::new(),
            first_in_subtree: Vec::new(),
            operations_when_ordered: 0.0,
        };
        symbolic.link_tree();
        Self { operations_when_ordered: symbolic.operations(), ..symbolic }
    }

    fn link_tree(&mut self) {
        let count = self.count();
        let mut parents = Lists::default();
        let mut work = vec![0.0; count + 1];
        let mut first: Vec<_> = (0..=count).collect();
        for node in 0..count {
            let parent = self.below(node).first().map_or(count, |&row| self.supernodes.owner(row));
            parents.push([parent]);
            work[node] += self.work(node);
            work[parent] += work[node];
            first[parent] = first[parent].min(first[node]);
        }
        self.children = parents.transposed(count + 1);
        for node in 0..=count {
            let range = self.children.range(node);
            self.children.items[range].sort_by(|&a, &b| work[b].total_cmp(&work[a]));
        }
        self.subtree_work = work;
        self.first_in_subtree = first;
    }

    /// The number of supernodes.
    pub(crate) fn count(&self) -> usize {
        self.supernodes.count()
    }

    pub(crate) fn columns(&self, node: usize) -> Range<usize> {
        self.supernodes.columns(node)
    }

    /// The rows below the supernode's diagonal block, ascending.
    pub(crate) fn below(&self, node: usize) -> &[usize] {
        self.supernodes.below(node)
    }

    /// The rows of the diagonal block, and then those below it.
    pub(crate) fn rows(&self, node: usize) -> Vec<usize> {
        self.columns(node).chain(self.below(node).iter().copied()).collect()
    }

    /// Where the supernode's columns lie among the factor's numbers.
    pub(crate) fn values(&self, node: usize) -> Range<usize> {
        self.value_starts[node]..self.value_starts[node + 1]
    }

    /// The numbers in the factor.
    pub(crate) fn numbers(&self) -> usize {
        self.value_starts[self.count()]
    }

    /// The supernode's diagonal block and the block below it.
    pub(crate) fn blocks<'a>(&self, factor: &'a [f64], node: usize) -> [faer::MatRef<'a, f64>; 2] {
        let width = self.columns(node).len();
        let values = &factor[self.values(node)];
        faer::MatRef::from_column_major_slice(values, values.len() / width, width)
            .split_at_row(width)
            .into()
    }

    /// The operations of one supernode's selected inversion, twice those of its factorisation.
    pub(crate) fn work(&self, node: usize) -> f64 {
        inversion_work(self.columns(node).len(), self.below(node).len())
    }

    /// The roots of the largest subtrees within `work`, and the supernodes above them, each ascending.
    pub(crate) fn split_tree(&self, work: f64) -> (Vec<usize>, Vec<usize>) {
        let top: Vec<_> =
            (0..self.count()).filter(|&node| self.subtree_work[node] > work).collect();
        let parents = top.iter().copied().chain([self.count()]);
        let children = parents.flat_map(|node| self.children.get(node)).copied();
        let mut roots: Vec<_> = children.filter(|&node| self.subtree_work[node] <= work).collect();
        roots.sort_unstable();
        (roots, top)
    }

    /// The operations of the factorisation and the selected inversion together.
    pub(crate) fn operations(&self) -> f64 {
        1.5 * self.subtree_work[self.count()]
    }

    /// Where an entry of K lies in `lower`, if it is in the pattern. Takes the engine's columns.
    pub(crate) fn position(&self, first: usize, second: usize) -> Option<usize> {
        let first = self.place_of[first];
        let second = self.place_of[second];
        let column = first.min(second);
        let row = first.max(second);
        Some(self.lower.starts[column] + self.lower.get(column).binary_search(&row).ok()?)
    }
}
