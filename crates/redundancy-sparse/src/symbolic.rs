//! The ordering, the supernodes and their tree: all that follows from the pattern of K.

use crate::graph::{self, pattern};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::simplicial::{self, EliminationTreeRef};
use faer::sparse::linalg::cholesky::supernodal::{self, SymbolicSupernodalCholesky};
use redundancy_core::internal::Rows;
use redundancy_core::internal::ordering::{self, Lists};
use redundancy_core::{Error, Result, Threads};
use std::ops::Range;

pub(crate) struct Symbolic {
    /// The engine's column at each place of the factor.
    pub order: Vec<usize>,
    pub place_of: Vec<usize>,
    /// The pattern of the reordered K's lower triangle, each column ascending.
    pub lower: Lists,
    pub supernodes: SymbolicSupernodalCholesky<usize>,
    /// Each supernode's children, the heaviest first. The list after the last holds the roots.
    pub children: Lists,
    /// The operations of the selected inversion in each supernode's subtree, and then in all.
    pub subtree_work: Vec<f64>,
    /// The order is a postorder, so a subtree is the supernodes from this one to its root.
    pub first_in_subtree: Vec<usize>,
}

fn too_large(error: faer::sparse::FaerError) -> Error {
    Error::Shape(format!("the sparse factor is too large to describe: {error}"))
}

fn minimum_degree(graph: &Lists) -> Result<(Vec<usize>, f64)> {
    let n = graph.count();
    let (mut order, mut place_of) = (vec![0; n], vec![0; n]);
    let mut scratch =
        MemBuffer::new(amd::order_maybe_unsorted_scratch::<usize>(n, graph.items.len()));
    let stack = MemStack::new(&mut scratch);
    let counts = amd::order_maybe_unsorted(
        &mut order,
        &mut place_of,
        pattern(graph),
        Default::default(),
        stack,
    );
    Ok((order, counts.map_err(too_large)?.n_div + n as f64))
}

/// An order with the entries in each column of its factor.
struct Counted<'a> {
    order: Vec<usize>,
    upper: Lists,
    tree: EliminationTreeRef<'a, usize>,
    counts: Vec<usize>,
}

impl<'a> Counted<'a> {
    fn new(graph: &Lists, order: &[usize], tree: &'a mut [isize]) -> (Self, f64) {
        let order = graph::postordered(graph, order);
        let (n, upper) = (order.len(), graph::upper_triangle(graph, &order));
        let mut counts = vec![0; n];
        let mut scratch = MemBuffer::new(
            simplicial::prefactorize_symbolic_cholesky_scratch::<usize>(n, upper.items.len()),
        );
        let stack = MemStack::new(&mut scratch);
        let tree =
            simplicial::prefactorize_symbolic_cholesky(tree, &mut counts, pattern(&upper), stack);
        let fill = counts.iter().sum::<usize>() as f64;
        (Self { order, upper, tree, counts }, fill)
    }
}

impl Symbolic {
    /// Orders by nested dissection, or by approximate minimum degree where that fills less.
    pub fn new(rows: &Rows, n: usize, positions: &[[f64; 3]], threads: &Threads) -> Result<Self> {
        let graph = ordering::stiffness_graph(rows, n);
        let [tree, rival_tree] = &mut [vec![0; n], vec![0; n]];
        let (graph, tree) = (&graph, &mut tree[..]);
        let dissect = |tree| Counted::new(graph, &ordering::dissect(graph, positions).order, tree);
        let ((mut chosen, fill), rival) = if threads.pay_off(2000 * graph.items.len()) {
            threads.install(|| rayon::join(|| dissect(tree), || minimum_degree(graph)))
        } else {
            (dissect(tree), minimum_degree(graph))
        };
        let (rival, rival_fill) = rival?;
        if rival_fill < fill {
            chosen = Counted::new(graph, &rival, rival_tree).0;
        }
        let Counted { order, upper, tree, counts } = chosen;

        let mut scratch =
            MemBuffer::new(supernodal::factorize_supernodal_symbolic_cholesky_scratch::<usize>(n));
        let supernodes = supernodal::factorize_supernodal_symbolic_cholesky(
            pattern(&upper),
            tree,
            &counts,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .map_err(too_large)?;

        let (place_of, lower) = (ordering::inverse_permutation(&order), upper.transposed(n));
        let mut symbolic = Self {
            order,
            place_of,
            lower,
            supernodes,
            children: Lists::default(),
            subtree_work: Vec::new(),
            first_in_subtree: Vec::new(),
        };
        symbolic.link_tree();
        Ok(symbolic)
    }

    fn link_tree(&mut self) {
        let count = self.count();
        let mut parents = Lists::default();
        let mut work = vec![0.0; count + 1];
        let mut first: Vec<_> = (0..=count).collect();
        for node in 0..count {
            let owner = |&place: &usize| {
                self.supernodes.supernode_end().partition_point(|&end| end <= place)
            };
            let parent = self.below(node).first().map_or(count, owner);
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
        (self.subtree_work, self.first_in_subtree) = (work, first);
    }

    /// The number of supernodes.
    pub fn count(&self) -> usize {
        self.supernodes.n_supernodes()
    }

    pub fn columns(&self, node: usize) -> Range<usize> {
        self.supernodes.supernode_begin()[node]..self.supernodes.supernode_end()[node]
    }

    /// The rows below the supernode's diagonal block, ascending.
    pub fn below(&self, node: usize) -> &[usize] {
        self.supernodes.supernode(node).pattern()
    }

    /// Where the supernode's columns lie among the factor's numbers.
    pub fn values(&self, node: usize) -> Range<usize> {
        let starts = self.supernodes.col_ptr_for_val();
        starts[node]..starts[node + 1]
    }

    /// The supernode's diagonal block and the block below it.
    pub fn blocks<'a>(&self, factor: &'a [f64], node: usize) -> [faer::MatRef<'a, f64>; 2] {
        let (width, values) = (self.columns(node).len(), &factor[self.values(node)]);
        faer::MatRef::from_column_major_slice(values, values.len() / width, width)
            .split_at_row(width)
            .into()
    }

    /// The operations of one supernode's selected inversion, twice those of its factorisation.
    pub fn work(&self, node: usize) -> f64 {
        let (width, below) = (self.columns(node).len() as f64, self.below(node).len() as f64);
        2.0 * width * (below * below + below * width + width * width / 3.0)
    }

    /// The roots of the largest subtrees within `work`, and the supernodes above them, each ascending.
    pub fn split_tree(&self, work: f64) -> (Vec<usize>, Vec<usize>) {
        let top: Vec<_> =
            (0..self.count()).filter(|&node| self.subtree_work[node] > work).collect();
        let parents = top.iter().copied().chain([self.count()]);
        let children = parents.flat_map(|node| self.children.get(node)).copied();
        let mut roots: Vec<_> = children.filter(|&node| self.subtree_work[node] <= work).collect();
        roots.sort_unstable();
        (roots, top)
    }

    /// The operations of the factorisation and the selected inversion together.
    pub fn operations(&self) -> f64 {
        1.5 * self.subtree_work[self.count()]
    }

    /// Where an entry of K lies in `lower`, if it is in the pattern. Takes the engine's columns.
    pub fn position(&self, first: usize, second: usize) -> Option<usize> {
        let (first, second) = (self.place_of[first], self.place_of[second]);
        let (column, row) = (first.min(second), first.max(second));
        Some(self.lower.starts[column] + self.lower.get(column).binary_search(&row).ok()?)
    }
}
