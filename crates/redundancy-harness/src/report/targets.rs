//! The project's speed and memory targets, each with the least favourable figure of the run.

use super::table::{Table, number, ratio};
use super::view::{Size, View};
use crate::op::Op::{self, *};
use crate::peers::{SCIPY, SCIPY_TRIANGLE};
use crate::results::SPARSE;
use std::ops::RangeInclusive;

#[derive(Clone, Copy)]
enum Bound {
    AtMost(f64),
    AtLeast(f64),
}
use Bound::{AtLeast, AtMost};

struct Targets<'a> {
    view: View<'a>,
    table: Table,
}

impl Targets<'_> {
    fn report(&mut self, what: &str, sizes: String, bound: Bound, figures: Vec<f64>) {
        let (Some(low), Some(high)) =
            (figures.iter().copied().reduce(f64::min), figures.into_iter().reduce(f64::max))
        else {
            return;
        };
        let (target, met) = match bound {
            AtMost(limit) => (format!("at most {limit}"), high <= limit),
            AtLeast(limit) => (format!("at least {limit}"), low >= limit),
        };
        let measured = if number(low) == number(high) {
            number(low)
        } else {
            format!("{} to {}", number(low), number(high))
        };
        self.table.rows.push(vec![
            what.into(),
            sizes,
            target,
            measured,
            if met { "met" } else { "missed" }.into(),
        ]);
    }

    /// Adds a row from the figures at each size in `ks`, if there are any.
    fn check(
        &mut self,
        what: &str,
        ks: RangeInclusive<usize>,
        bound: Bound,
        figures: impl Fn(Size) -> Vec<f64>,
    ) {
        let sizes =
            self.view.sizes().into_iter().filter(|size| size.k.is_some_and(|k| ks.contains(&k)));
        let (sizes, figures): (Vec<_>, Vec<_>) = sizes
            .map(|size| (size.label(), figures(size)))
            .filter(|found| !found.1.is_empty())
            .unzip();
        let range = match &sizes[..] {
            [first, .., last] => format!("{first} to {last}"),
            _ => sizes.concat(),
        };
        self.report(what, range, bound, figures.concat());
    }
}

pub(super) fn targets(view: View<'_>) -> Table {
    let note = "Each figure is a ratio within this run, and a target counts as met only if every figure meets it.";
    let mut targets = Targets {
        view,
        table: Table::new("targets", "Targets", "what|k|target|measured|verdict", note),
    };
    let names = view.names(false);
    let each = |figure: &dyn Fn(&str) -> Option<f64>| {
        names.iter().filter_map(|name| figure(name)).collect::<Vec<_>>()
    };
    let least =
        |figures: Vec<f64>| figures.into_iter().reduce(f64::min).into_iter().collect::<Vec<_>>();
    let fastest = |size, op| least(each(&|name| view.seconds(size, name, op))).pop();
    let over_floor = |size, ops: [Op; 2]| {
        each(&|name| {
            Some(
                view.over(size, name, ops[0], MemoryPass)?
                    .max(view.over(size, name, ops[1], MemoryPass)?),
            )
        })
    };
    let peer_over_best =
        |size, peer, op| Vec::from_iter(ratio(view.seconds(size, peer, op), fastest(size, op)));

    targets.check("add and remove / memory_pass, best backend", 12..=12, AtMost(1.5), |size| {
        least(over_floor(size, [Add, Remove]))
    });
    targets.check("add and remove / memory_pass, every backend", 12..=12, AtMost(2.0), |size| {
        over_floor(size, [Add, Remove])
    });
    targets.check("exchange / add, every backend", 12..=12, AtMost(1.35), |size| {
        each(&|name| view.over(size, name, Exchange, Add))
    });
    targets.check("speedups / the paper's, every backend", 8..=20, AtLeast(5.0), |size| {
        let paper = size
            .in_paper()
            .into_iter()
            .flat_map(|(_, speedups)| Op::UPDATES.into_iter().zip(speedups));
        paper
            .flat_map(|(op, speedup)| {
                each(&|name| Some(view.over(size, name, RecomputePaper, op)? / speedup))
            })
            .collect()
    });
    targets.check(
        "memory_pass / deferred add and remove, best backend",
        10..=14,
        AtLeast(5.0),
        |size| {
            least(over_floor(size, [AddDeferred, RemoveDeferred]))
                .iter()
                .map(|share| share.recip())
                .collect()
        },
    );
    targets.check("SciPy dger / add, best backend", 10..=14, AtLeast(1.8), |size| {
        peer_over_best(size, SCIPY, Add)
    });
    targets.check(
        "the faster tuned SciPy / recompute, best backend",
        10..=14,
        AtLeast(1.3),
        |size| {
            least(
                [SCIPY, SCIPY_TRIANGLE]
                    .iter()
                    .flat_map(|peer| peer_over_best(size, peer, Recompute))
                    .collect(),
            )
        },
    );
    targets.check("recompute, slowest backend / fastest", 10..=14, AtMost(2.5), |size| {
        let lags =
            each(&|name| ratio(view.seconds(size, name, Recompute), fastest(size, Recompute)));
        lags.into_iter().reduce(f64::max).filter(|_| names.len() > 1).into_iter().collect()
    });
    targets.check("adding a space beam / a bar, best backend", 10..=14, AtMost(2.0), |size| {
        least(each(&|name| view.over(size, name, AddBeam, Add)))
    });
    targets.check(
        "peak memory / two full matrices, every backend",
        10..=20,
        AtMost(0.75),
        |size| each(&|name| Some(view.peak_bytes(size, name)? as f64 / size.full_bytes())),
    );
    targets.check(
        "all threads / one, add and recompute; 0.1 is allowed for noise",
        4..=4,
        AtMost(1.1),
        |size| {
            let scaling = |op| {
                each(&|name| {
                    ratio(
                        view.seconds(size, name, op),
                        View { threads: 1, ..view }.seconds(size, name, op),
                    )
                })
            };
            [Add, Recompute].into_iter().filter(|_| view.threads > 1).flat_map(scaling).collect()
        },
    );
    if view.sizes().iter().filter(|size| size.k >= Some(10)).count() > 2 {
        for (what, ops, ideal) in
            [("updates", &Op::UPDATES[..], 2.0), ("recompute", &[Recompute], 3.0)]
        {
            let misfits = ops
                .iter()
                .flat_map(|&op| each(&|name| Some((view.slope(name, op)? - ideal).abs())))
                .collect();
            targets.report(
                &format!("distance of the fitted slopes of {what} from {ideal}"),
                "10 up".into(),
                AtMost(0.25),
                misfits,
            );
        }
    }

    let sparse = |size, op, other| view.over(size, SPARSE, op, other);
    targets.check("selected inversion / numeric factorisation", 20..=40, AtMost(3.0), |size| {
        Vec::from_iter(sparse(size, SparseInversion, SparseFactor))
    });
    targets.check(
        "sparse analysis / one add, remove or exchange",
        24..=usize::MAX,
        AtLeast(40.0),
        |size| {
            Op::SPARSE_UPDATES
                .into_iter()
                .filter_map(|op| sparse(size, SparseAnalysis, op))
                .collect()
        },
    );
    targets.check("SciPy splu and solves / sparse analysis", 20..=20, AtLeast(20.0), |size| {
        Vec::from_iter(ratio(
            view.seconds(size, SCIPY, SparseAnalysis),
            view.seconds(size, SPARSE, SparseAnalysis),
        ))
    });
    targets.table
}
