//! The order of elimination: nested dissection, or approximate minimum degree where that fills less.

use crate::supernodes::Supernodes;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use redundancy_core::internal::ordering::{Lists, NONE, VISIT, dissect, inverse_permutation};
use redundancy_core::{Error, Result, Threads};

/// Minimum degree takes longer than the dissection, so it is first tried on one part in this many.
const TRIAL_SHARE: usize = 8;
/// Below this many vertices a trial says too little.
const SMALLEST_TRIAL: usize = 1000;
/// The dissection's lead grows with the size. If it has this lead in the trial, it is taken.
const CLEAR_LEAD: f64 = 1.1;

/// An order with the pattern of its factor.
pub(crate) struct Ordered {
    /// The vertex at each place.
    pub order: Vec<usize>,
    /// The reordered lower triangle, each column ascending.
    pub lower: Lists,
    pub supernodes: Supernodes,
}

impl Ordered {
    pub(crate) fn new(graph: &Lists, order: &[usize], threads: &Threads) -> Self {
        let order = postordered(graph, order);
        let lower = reordered(graph, &order, threads, |row, column| row >= column);
        Self { supernodes: Supernodes::new(&lower), order, lower }
    }
}

pub(crate) fn choose(graph: &Lists, positions: &[[f64; 3]], threads: &Threads) -> Result<Ordered> {
    let work = VISIT * graph.items.len();
    let dissection = || dissect(graph, positions, threads).order;
    let (dissected, rival) = if graph.count() / TRIAL_SHARE < SMALLEST_TRIAL {
        let dissected = || Ordered::new(graph, &dissection(), threads);
        threads.join(work, dissected, || minimum_degree(graph).map(Some))
    } else {
        let order = dissection();
        let rival = || {
            if leads_in_trial(graph, &order)? { Ok(None) } else { minimum_degree(graph).map(Some) }
        };
        threads.join(work, || Ordered::new(graph, &order, threads), rival)
    };
    Ok(match rival? {
        Some(rival) if rival.fill < dissected.supernodes.fill() => {
            Ordered::new(graph, &rival.order, threads)
        }
        _ => dissected,
    })
}

/// Whether `order` clearly fills less than minimum degree, on the vertices that it takes first.
fn leads_in_trial(graph: &Lists, order: &[usize]) -> Result<bool> {
    let size = order.len() / TRIAL_SHARE;
    let alone = &Threads::new(1);
    let part = reordered(graph, &order[..size], alone, |_, _| true);
    let own_fill = Ordered::new(&part, &Vec::from_iter(0..size), alone).supernodes.fill();
    Ok(CLEAR_LEAD * own_fill < minimum_degree(&part)?.fill)
}

struct MinimumDegree {
    order: Vec<usize>,
    /// The entries of the factor.
    fill: f64,
}

fn minimum_degree(graph: &Lists) -> Result<MinimumDegree> {
    let n = graph.count();
    let mut order = vec![0; n];
    let mut place_of = vec![0; n];
    let pattern =
        SymbolicSparseColMatRef::new_unsorted_checked(n, n, &graph.starts, None, &graph.items);
    let mut scratch =
        MemBuffer::new(amd::order_maybe_unsorted_scratch::<usize>(n, graph.items.len()));
    let stack = MemStack::new(&mut scratch);
    let counts =
        amd::order_maybe_unsorted(&mut order, &mut place_of, pattern, Default::default(), stack)
            .map_err(|error| Error::Shape(format!("K is too large to order: {error}")))?;
    Ok(MinimumDegree { order, fill: counts.n_div + n as f64 })
}

/// The columns of the vertices in `order`, numbered by their places, with the rows that `keeps` accepts, ascending.
fn reordered(
    graph: &Lists,
    order: &[usize],
    threads: &Threads,
    keeps: impl Fn(usize, usize) -> bool + Sync,
) -> Lists {
    let mut place_of = vec![NONE; graph.count()];
    order.iter().enumerate().for_each(|(place, &vertex)| place_of[vertex] = place);
    Lists::build(order.len(), threads, VISIT * graph.items.len(), |places, columns| {
        for column in places {
            let first = columns.items.len();
            let rows = graph.get(order[column]).iter().map(|&near| place_of[near]);
            columns.push(rows.filter(|&row| row != NONE && keeps(row, column)));
            columns.items[first..].sort_unstable();
        }
    })
}

/// An order with the same fill in which every subtree of the elimination tree is contiguous.
/// Supernodes form only among neighbouring columns.
fn postordered(graph: &Lists, order: &[usize]) -> Vec<usize> {
    let n = order.len();
    let place_of = inverse_permutation(order);
    let mut parent = vec![n; n];
    let mut ancestor = vec![NONE; n];
    for (column, &vertex) in order.iter().enumerate() {
        for &near in graph.get(vertex) {
            let mut at = place_of[near];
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
    let mut free_end = vec![n; n + 1];
    let mut result = vec![0; n];
    for column in by_size {
        free_end[column] = free_end[parent[column]] - 1;
        free_end[parent[column]] -= size[column];
        result[free_end[column]] = order[column];
    }
    result
}
