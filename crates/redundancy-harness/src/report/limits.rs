//! How near each operation comes to the rates of this machine.

use super::table::{MISSING, Table, figure, marked, ratio};
use super::view::View;
use redundancy_worker::op::Op::{self, *};
use redundancy_worker::op::paper_work;

fn billions(rate: Option<f64>) -> String {
    figure(rate.map(|rate| rate / 1e9))
}

fn share_of(limit: Op, view: View<'_>, rate: Option<f64>) -> String {
    ratio(rate, view.limit(limit)).map_or(MISSING.into(), |share| format!("{:.0} %", 100.0 * share))
}

pub(super) fn machine(view: View<'_>) -> Table {
    let mut table = Table::new(
        "limits",
        "The limits of this machine",
        "what|rate|middle half of the turns",
        "dgemm is a product of 1,024 x 1,024 matrices on each thread. The reading sums 512 MB on all threads.",
    );
    let own = || view.results.limits.iter().filter(|limit| limit.threads == view.threads);
    let mut push = |what: String, unit: &str, [rate, low, high]: [Option<f64>; 3]| {
        let range = format!("{} to {}", billions(low), billions(high));
        table.rows.push(vec![what, format!("{} {unit}", billions(rate)), range]);
    };
    for limit in own().filter(|limit| limit.op == Dgemm) {
        let rates = [limit.rate, limit.lower_quartile, limit.upper_quartile].map(Some);
        push(format!("dgemm on {}", limit.backend), "GFLOP/s", rates);
    }
    if let Some(rate) = view.limit(MemoryRead) {
        let reads = || own().filter(|limit| limit.op == MemoryRead);
        let low = reads().map(|limit| limit.lower_quartile).reduce(f64::min);
        let high = reads().map(|limit| limit.upper_quartile).reduce(f64::max);
        push("reading the main memory".into(), "GB/s", [Some(rate), low, high]);
    }
    table
}

pub(super) fn dense(view: View<'_>) -> Table {
    let mut table = Table::new(
        "rates",
        "The dense engine against those limits",
        "k|backend|floor GB/s|add / floor|remove / floor|exchange / floor|recompute / floor|recompute_fresh / floor|\
         recompute_paper GFLOP/s|of dgemm|add_deferred GFLOP/s|of dgemm",
        "The floor is memory_pass, timed between the edits. Its GB/s count the bytes read and those written.",
    );
    for (size, backend) in view.cells() {
        let rate = |work: f64, op| ratio(Some(work), view.seconds(size, backend, op));
        let mut cells = vec![billions(rate(size.full_bytes(), MemoryPass))];
        let bound_by_memory = [Add, Remove, Exchange, Recompute, RecomputeFresh];
        cells.extend(bound_by_memory.map(|op| figure(view.over(size, backend, op, MemoryPass))));
        for (op, work) in [
            (RecomputePaper, paper_work(size.dofs, size.modes)),
            (AddDeferred, size.full_bytes() / 8.0),
        ] {
            let figures = [billions(rate(work, op)), share_of(Dgemm, view, rate(work, op))];
            cells.extend(figures.map(|cell| marked(cell, view.is_estimated(size, backend, op))));
        }
        if cells.iter().any(|cell| cell != MISSING) {
            table.rows.push([vec![size.label(), backend.into()], cells].concat());
        }
    }
    table.with_estimates_explained()
}

pub(super) fn sparse(view: View<'_>) -> Table {
    let mut table = Table::new(
        "sparse-rates",
        "The sparse engine against those limits",
        "k|analysis GFLOP/s|of dgemm|add GB/s|of reading",
        "The analysis counts the operations of the factorisation and the selected inversion, over its whole time. \
         An add counts the factor once. It can outrun the main memory where the cache holds the factor.",
    );
    for size in view.sizes() {
        let Some(row) = view.rows(size, view.sparse()).find(|row| row.notes.operations.is_some())
        else {
            continue;
        };
        let rate = |work: Option<f64>, op| ratio(work, view.seconds(size, view.sparse(), op));
        let analysis = rate(row.notes.operations, SparseAnalysis);
        let add = rate(row.notes.factor_bytes.map(|bytes| bytes as f64), SparseAdd);
        table.rows.push(vec![
            size.label(),
            billions(analysis),
            share_of(Dgemm, view, analysis),
            billions(add),
            share_of(MemoryRead, view, add),
        ]);
    }
    table
}
