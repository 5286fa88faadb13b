//! Questions that the tables ask of the results.

use super::table::MISSING;
use crate::case::{Case, Family};
use crate::results::{Backend, Comparison, Ratio, Results, Row, Timing};
use crate::statistics::FEWEST_PAIRS;
use redundancy_worker::candidate::Kind;
use redundancy_worker::measure::median;
use redundancy_worker::op::Op;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Size {
    pub elements: usize,
    pub dofs: usize,
    pub modes: usize,
    pub case: Case,
}

impl Size {
    pub(crate) fn of(row: &Row) -> Self {
        Self { elements: row.elements, dofs: row.dofs, modes: row.modes, case: row.case }
    }

    pub(crate) fn label(self) -> String {
        let model = self.case.model.map(|number| format!("model {number}"));
        self.case.k.map(|k| k.to_string()).or(model).unwrap_or(MISSING.into())
    }

    /// The operation, with the size of its group.
    pub(crate) fn task(self, op: Op) -> String {
        self.case.rank.map_or(op.to_string(), |rank| format!("{op} of {rank}"))
    }

    /// The k at which the paper has times to show beside ours. It has them only for the cube.
    pub(crate) fn in_paper(self) -> Option<usize> {
        self.case.k.filter(|_| self.case.family == Family::Cube)
    }

    /// The bytes of the paper's two full matrices. An update reads half of them, and writes those.
    pub(crate) fn full_bytes(self) -> f64 {
        8.0 * ((self.dofs as f64).powi(2) + (self.modes as f64).powi(2))
    }
}

/// The results of one family at one number of threads.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub results: &'a Results,
    pub family: Family,
    pub threads: usize,
}

impl<'a> View<'a> {
    /// One for each family, at the most threads. Results without rows have one too.
    pub(crate) fn all(results: &'a Results) -> Vec<Self> {
        let threads = results.rows.iter().map(|row| row.threads).max();
        let threads = threads.unwrap_or(results.machine.threads.max(1));
        let mut families = BTreeSet::from_iter(results.rows.iter().map(|row| row.case.family));
        if families.is_empty() {
            families.insert(Family::default());
        }
        families.into_iter().map(|family| Self { results, family, threads }).collect()
    }

    /// That of the first family.
    pub(crate) fn new(results: &'a Results) -> Self {
        Self::all(results)[0]
    }

    /// What is measured, for a title.
    pub(crate) fn subject(self) -> String {
        self.results.model.clone().unwrap_or_else(|| format!("the {}", self.family))
    }

    /// With a size of its own for each rank of a group.
    pub(crate) fn sizes_and_groups(self) -> Vec<Size> {
        let own = self.results.rows.iter().filter(|row| row.case.family == self.family);
        BTreeSet::from_iter(own.map(Size::of)).into_iter().collect()
    }

    pub(crate) fn sizes(self) -> Vec<Size> {
        self.sizes_and_groups().into_iter().filter(|size| size.case.rank.is_none()).collect()
    }

    pub(crate) fn everyone(self) -> Vec<&'a str> {
        self.names(|_| true)
    }

    /// Those who run the paper's own algorithms.
    pub(crate) fn followers(self) -> Vec<&'a str> {
        self.names(|backend| backend.declaration.follows_the_paper())
    }

    /// The recomputation that a candidate's updates are set against.
    pub(crate) fn recomputation(self, backend: &str) -> Op {
        if self.followers().contains(&backend) { Op::RecomputePaper } else { Op::Recompute }
    }

    pub(crate) fn names(self, chosen: impl Fn(&Backend) -> bool) -> Vec<&'a str> {
        let backends = self.results.backends.iter().filter(|backend| chosen(backend));
        backends.map(|backend| backend.name.as_str()).collect()
    }

    /// Our engine on each library.
    pub(crate) fn dense(self) -> Vec<&'a str> {
        self.names(|backend| backend.role == Kind::Dense)
    }

    /// Our sparse engine, or a name that no row has if it did not run.
    pub(crate) fn sparse(self) -> &'a str {
        self.names(|backend| backend.role == Kind::Sparse).pop().unwrap_or(MISSING)
    }

    /// Our storage and algorithm, with every update in a library's own kernel.
    pub(crate) fn natives(self) -> Vec<&'a str> {
        self.names(|backend| backend.role == Kind::Native)
    }

    /// Each native row, with the name of the backend on the same library.
    pub(crate) fn natives_with_backends(self) -> Vec<(&'a str, &'a str)> {
        let all = self.results.backends.iter();
        all.filter_map(|found| Some((found.name.as_str(), found.native_of.as_deref()?))).collect()
    }

    /// Each comparison, with its size.
    pub(crate) fn comparisons(self) -> Vec<(Size, &'a Comparison)> {
        let sizes = self.sizes();
        let all = self.results.comparisons.iter();
        all.filter(|found| found.threads.is_none_or(|threads| threads == self.threads))
            .filter_map(|found| Some((*sizes.iter().find(|size| size.case == found.case)?, found)))
            .collect()
    }

    /// The time of `backend` over that of `against`: from their pairs, or else their medians.
    pub(crate) fn against(self, size: Size, op: Op, backend: &str, against: &str) -> Option<f64> {
        let paired = self.comparisons().into_iter().find(|(at, found)| {
            (*at, found.op, &*found.backend, &*found.against) == (size, op, backend, against)
        });
        let medians = || Some(self.seconds(size, backend, op)? / self.seconds(size, against, op)?);
        paired.map(|(_, found)| found.ratio).or_else(medians)
    }

    /// The dense backend with the least median.
    pub(crate) fn fastest(self, size: Size, op: Op) -> Option<&'a str> {
        self.fastest_of(self.dense(), size, op)
    }

    fn fastest_of(self, names: Vec<&'a str>, size: Size, op: Op) -> Option<&'a str> {
        let timed =
            names.into_iter().filter_map(|name| Some((name, self.seconds(size, name, op)?)));
        timed.min_by(|a, b| a.1.total_cmp(&b.1)).map(|found| found.0)
    }

    /// Whom a peer is set against: the fastest of those who did the same in the same rounds.
    pub(crate) fn rival_of(self, size: Size, peer: &str, op: Op) -> Option<&'a str> {
        if op.stage().is_sparse() {
            return Some(self.sparse());
        }
        let stocks =
            self.names(|found| found.role == Kind::Stock && self.followers().contains(&peer));
        self.fastest_of(stocks, size, op).or_else(|| self.fastest(size, op))
    }

    /// Each size with each of our dense backends.
    pub(crate) fn cells(self) -> Vec<(Size, &'a str)> {
        self.sizes()
            .into_iter()
            .flat_map(|size| self.dense().into_iter().map(move |name| (size, name)))
            .collect()
    }

    pub(crate) fn rows(self, size: Size, backend: &str) -> impl Iterator<Item = &'a Row> {
        self.results.rows.iter().filter(move |row| {
            Size::of(row) == size && row.backend == backend && row.threads == self.threads
        })
    }

    pub(crate) fn row(self, size: Size, backend: &str, op: Op) -> Option<&'a Row> {
        self.rows(size, backend).find(|row| row.op == op)
    }

    pub(crate) fn timing(self, size: Size, backend: &str, op: Op) -> Option<&'a Timing> {
        self.row(size, backend, op)?.valid()
    }

    pub(crate) fn seconds(self, size: Size, backend: &str, op: Op) -> Option<f64> {
        let of = |backend| self.row(size, backend, op)?.seconds();
        let own = of(backend)?;
        // Backends that took turns timed one floor, on the same matrices, so their samples say more together.
        if op == Op::MemoryPass
            && self.results.comparisons.iter().any(|found| found.case == size.case)
        {
            let all: Vec<_> = self.dense().into_iter().filter_map(of).collect();
            return Some(if all.is_empty() { own } else { median(&all) });
        }
        Some(own)
    }

    pub(crate) fn is_estimated(self, size: Size, backend: &str, op: Op) -> bool {
        self.rows(size, backend).any(|row| row.op == op && row.notes.estimated)
    }

    /// The time of one operation over that of another, where several sweeps measured both.
    pub(crate) fn ratio(self, size: Size, backend: &str, op: Op, other: Op) -> Option<&'a Ratio> {
        self.ratios(size, backend, op).find(|found| {
            found.over == other && found.plus.is_none() && found.over_threads.is_none()
        })
    }

    /// All that have this operation's time above the line.
    pub(crate) fn ratios(
        self,
        size: Size,
        backend: &str,
        op: Op,
    ) -> impl Iterator<Item = &'a Ratio> {
        self.results.ratios.iter().filter(move |found| {
            (found.case, found.threads, &*found.backend, found.op)
                == (size.case, self.threads, backend, op)
        })
    }

    /// The time of one operation over that of another: from the sweeps, or else from their medians.
    /// Among fewer than four sweeps, one disturbed sweep cannot be trimmed away.
    pub(crate) fn over(self, size: Size, backend: &str, op: Op, other: Op) -> Option<f64> {
        let medians =
            || Some(self.seconds(size, backend, op)? / self.seconds(size, backend, other)?);
        let paired =
            self.ratio(size, backend, op, other).filter(|found| found.sweeps >= FEWEST_PAIRS);
        paired.map(|found| found.ratio).or_else(medians)
    }

    /// The backend that the short answer shows. Over a slower one's recomputation, an update would
    /// seem to gain more than it does, so it is the fastest at the largest size.
    pub(crate) fn lead(self) -> Option<&'a str> {
        self.leader_of(self.dense(), Op::Recompute)
    }

    /// The same for the paper's experiment.
    pub(crate) fn lead_follower(self) -> Option<&'a str> {
        self.leader_of(self.followers(), Op::RecomputePaper)
    }

    fn leader_of(self, names: Vec<&'a str>, recomputation: Op) -> Option<&'a str> {
        let sizes = self.sizes();
        let count = |name, ops: &[Op]| {
            let cells = sizes.iter().flat_map(|&size| ops.iter().map(move |&op| (size, op)));
            cells.filter(|&(size, op)| self.timing(size, name, op).is_some()).count()
        };
        let merit = |&name: &&'a str| {
            let last = sizes.iter().rev().find_map(|&size| self.timing(size, name, recomputation));
            let time = last.map(|timing| std::cmp::Reverse(timing.median_s.to_bits()));
            (count(name, &Op::UPDATES) + count(name, &[recomputation]), time)
        };
        names.into_iter().rev().filter(|name| count(name, &Op::TABLE_1) > 0).max_by_key(merit)
    }

    /// The machine's rate in `dgemm`, on its best backend, or in `memory_read`.
    pub(crate) fn limit(self, op: Op) -> Option<f64> {
        let all = self
            .results
            .limits
            .iter()
            .filter(|limit| limit.op == op && limit.threads == self.threads);
        let rates: Vec<_> = all.map(|limit| limit.rate).collect();
        match op {
            Op::Dgemm => rates.into_iter().reduce(f64::max),
            // No backend has a part in it, so their turns are samples of one thing.
            _ => (!rates.is_empty()).then(|| median(&rates)),
        }
    }

    pub(crate) fn is_cached(self, size: Size) -> bool {
        self.results.machine.caches(size.dofs, size.modes, false)
    }

    /// The peak memory of everything but the paper's recomputation.
    pub(crate) fn peak_bytes(self, size: Size, backend: &str) -> Option<u64> {
        self.rows(size, backend)
            .filter(|row| row.op != Op::RecomputePaper)
            .filter_map(|row| row.notes.peak_rss_bytes)
            .max()
    }
}
