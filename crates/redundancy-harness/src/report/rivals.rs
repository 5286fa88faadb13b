//! The tables that set one candidate against another.

use super::table::{MISSING, Table, figure, marked, number, time};
use super::view::{Size, View};
use crate::results::Backend;
use redundancy_worker::candidate::Kind;
use redundancy_worker::op::Op::{self, *};

pub(super) fn comparisons(view: View<'_>) -> Table {
    let mut table = Table::new(
        "comparisons",
        "Each ratio with its interval",
        "k|operation|backend|against|pairs|ratio|95 % interval|faster",
        "The ratio is the time of the backend over that of the other, from turns taken side by side.",
    );
    let mut all = view.comparisons();
    all.sort_by_key(|&(size, found)| (size, found.op));
    for (size, found) in all {
        table.rows.push(vec![
            size.label(),
            found.op.to_string(),
            found.backend.clone(),
            if found.is_control() { "itself (control)".into() } else { found.against.clone() },
            found.pairs.to_string(),
            format!("{:.3}", found.ratio),
            format!("{:.3} to {:.3}", found.low, found.high),
            found.faster.clone().unwrap_or(MISSING.into()),
        ]);
    }
    table
}

pub(super) fn natives(view: View<'_>) -> Table {
    let mut table = Table::new(
        "natives",
        "Adding a bar: our own loop, and each library's own kernel",
        "k|our loop",
        "Our loop is the same code on every backend, and calls no library. The other columns are the NAME-native rows: \
         our storage and planning, with the update in that library's best call. In brackets is their time over our loop's.",
    );
    let natives = view.natives_with_backends();
    table.header.extend(natives.iter().map(|&(_, backend)| backend.to_owned()));
    for size in view.sizes() {
        let cell = |&(native, backend): &(&str, &str)| {
            let ratio = view.against(size, Add, native, backend);
            let ratio = ratio.map_or(String::new(), |ratio| format!(" ({ratio:.2})"));
            time(view.seconds(size, native, Add)) + &ratio
        };
        let cells: Vec<_> = natives.iter().map(cell).collect();
        if cells.iter().any(|cell| cell != MISSING) {
            let ours = view.lead().and_then(|lead| view.seconds(size, lead, Add));
            table.rows.push([vec![size.label(), time(ours)], cells].concat());
        }
    }
    table
}

pub(super) fn stock(view: View<'_>) -> Table {
    let mut table = Table::new(
        "stock",
        "From stock to tuned",
        "library|k|recompute_paper|add|remove|exchange",
        "Each figure is the time of the paper's algorithm in the library's own calls over that of our engine on the same \
         library, at the largest size that the stock row ran.",
    );
    for Backend { name: stock, stock_of, .. } in &view.results.backends {
        let Some(tuned) = stock_of.as_deref() else { continue };
        let ratio = |size, op| {
            view.against(size, op, stock, tuned).filter(|_| !view.is_estimated(size, tuned, op))
        };
        let ratios = |size| [RecomputePaper, Add, Remove, Exchange].map(|op| ratio(size, op));
        let completeness = |&size: &_| ratios(size).iter().flatten().count();
        if let Some(size) =
            view.sizes().into_iter().max_by_key(completeness).filter(|size| completeness(size) > 0)
        {
            table.rows.push(
                [tuned.into(), size.label()].into_iter().chain(ratios(size).map(figure)).collect(),
            );
        }
    }
    table
}

pub(super) fn peers(view: View<'_>) -> Table {
    let mut table = Table::new(
        "peers",
        "Against other methods",
        "operation|k|peer|its time|ours|our time|its time / ours|95 % interval|its error|our error|its tolerance",
        "Ours is the fastest dense backend or the sparse engine, or the fastest stock row for a peer that runs the paper's algorithms. The ratio is from turns taken side by side where \
         there are four or more, and otherwise from the medians, without an interval. A peer that states no \
         tolerance is held to ours. An outside program reports its own time and error.",
    );
    for op in
        Op::TABLE_1.into_iter().chain([SparseAnalysis, SparseFactor]).chain(Op::SPARSE_UPDATES)
    {
        for peer in view.results.backends.iter().filter(|found| found.role == Kind::Peer) {
            table
                .rows
                .extend(view.sizes().into_iter().filter_map(|size| peer_row(view, size, peer, op)));
        }
    }
    table.with_estimates_explained()
}

fn peer_row(view: View<'_>, size: Size, peer: &Backend, op: Op) -> Option<Vec<String>> {
    let name = peer.name.as_str();
    let seconds = view.seconds(size, name, op)?;
    let ours = view.rival_of(size, name, op).unwrap_or(MISSING);
    let is_estimated = view.is_estimated(size, ours, op);
    let paired = view.comparisons().into_iter().find(|(at, found)| {
        (*at, found.op, &*found.backend, &*found.against) == (size, op, name, ours)
    });
    let small = |value: Option<f64>| value.map_or(MISSING.into(), |value| format!("{value:.1e}"));
    let error = |name| {
        small(view.rows(size, name).find(|row| row.op == op).and_then(|row| row.notes.error))
    };
    Some(vec![
        op.to_string(),
        size.label(),
        name.into(),
        time(Some(seconds)),
        ours.into(),
        marked(time(view.seconds(size, ours, op)), is_estimated),
        marked(figure(view.against(size, op, name, ours)), is_estimated),
        paired.map_or(MISSING.into(), |(_, found)| {
            format!("{} to {}", number(found.low), number(found.high))
        }),
        error(name),
        error(ours),
        small(peer.declaration.tolerance),
    ])
}
