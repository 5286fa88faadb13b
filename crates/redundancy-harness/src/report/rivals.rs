//! The tables that set one candidate against another.

use super::table::{MISSING, Table, figure, time};
use super::view::View;
use crate::op::Op::*;
use crate::results::{SPARSE, STOCK_SUFFIX};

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

pub(super) fn stock(view: View<'_>) -> Table {
    let mut table = Table::new(
        "stock",
        "From stock to tuned",
        "library|k|recompute_paper|add|remove|exchange",
        "Each figure is the time of the library's own high-level calls over that of our engine on the same \
         library, at the largest size that the stock row ran.",
    );
    for stock in view.stocks() {
        let tuned = stock.strip_suffix(STOCK_SUFFIX).unwrap_or(stock);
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
        "Against other software",
        "operation|k|peer|its time|ours|our time|its time / ours",
        "Ours is the fastest dense backend, or the sparse engine. The ratio is from turns taken side by side where \
         there are four or more, and otherwise from the medians.",
    );
    for op in [Recompute, Add, SparseAnalysis, SparseAdd, SparseRemove, SparseExchange] {
        for (peer, size) in view
            .peers()
            .into_iter()
            .flat_map(|peer| view.sizes().into_iter().map(move |size| (peer, size)))
        {
            let Some(seconds) = view.seconds(size, peer, op) else { continue };
            let ours = if op.stage().is_sparse() {
                SPARSE
            } else {
                view.fastest(size, op).unwrap_or(MISSING)
            };
            table.rows.push(vec![
                op.to_string(),
                size.label(),
                peer.into(),
                time(Some(seconds)),
                ours.into(),
                time(view.seconds(size, ours, op)),
                figure(view.against(size, op, peer, ours)),
            ]);
        }
    }
    table
}
