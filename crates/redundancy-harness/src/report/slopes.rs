//! The slopes of Figure 7, in tables and in words.

use super::table::{MISSING, Table, marked};
use super::view::View;
use crate::results::Slope;
use crate::statistics::Fit;
use redundancy_worker::op::Op;

pub(super) fn of(view: View<'_>, backend: &str, op: Op) -> Option<Slope> {
    if view.results.slopes.is_empty() {
        return through_medians(view, backend, op);
    }
    let is_wanted = |found: &&Slope| {
        found.backend == backend
            && (found.op, found.family) == (op, view.family)
            && found.threads.is_none_or(|own| own == view.threads)
    };
    view.results.slopes.iter().find(is_wanted).cloned()
}

/// For results from before there were sweeps. Its interval knows nothing of the machine's drift.
fn through_medians(view: View<'_>, backend: &str, op: Op) -> Option<Slope> {
    let mut sizes = view.sizes();
    sizes.retain(|&size| view.seconds(size, backend, op).is_some());
    let cached = sizes.partition_point(|&size| view.is_cached(size));
    let sizes = &sizes[cached.min(sizes.len().saturating_sub(3))..];
    let elements: Vec<_> = sizes.iter().map(|size| size.elements as f64).collect();
    let times = sizes.iter().filter_map(|&size| view.seconds(size, backend, op)).collect();
    let Fit { slope, margin } = Fit::of(&elements, &[times])?;
    Some(Slope {
        backend: backend.to_owned(),
        op,
        family: view.family,
        from_k: sizes.first()?.case.k,
        to_k: sizes.last()?.case.k,
        slope,
        low: slope - margin,
        high: slope + margin,
        threads: Some(view.threads),
        sweeps: 1,
        expected: op.expected_slope(),
        estimated: sizes.iter().any(|&size| view.is_estimated(size, backend, op)),
    })
}

pub(super) fn with_interval(slope: &Slope) -> String {
    marked(format!("{:.2} ({:.2} to {:.2})", slope.slope, slope.low, slope.high), slope.estimated)
}

fn describe(slope: &Slope) -> String {
    let expected = slope.expected.map_or(String::new(), |value| format!(", expected {value}"));
    format!("slope {}{expected}", with_interval(slope))
}

pub(super) fn so_far(view: View<'_>) -> String {
    match view.lead().and_then(|backend| of(view, backend, Op::Add)) {
        Some(slope) => format!(" So far, adding a bar has the {}.", describe(&slope)),
        None => String::new(),
    }
}

pub(super) fn sizes(slope: &Slope) -> String {
    slope.from_k.zip(slope.to_k).map_or(MISSING.into(), |(from, to)| format!("{from} to {to}"))
}

fn expected(slope: &Slope) -> String {
    slope.expected.map_or(MISSING.into(), |value| value.to_string())
}

/// The lines of the paper's Figure 7, with a column for each backend.
pub(super) fn short(view: View<'_>) -> Table {
    let mut table = Table::new(
        "slopes-short",
        "The slopes of our engine, with 95 % intervals",
        "time of|k|expected",
        "",
    );
    table.header.extend(view.dense().into_iter().map(String::from));
    for op in Op::TABLE_1 {
        let slopes: Vec<_> =
            view.dense().into_iter().map(|backend| of(view, backend, op)).collect();
        if let Some(first) = slopes.iter().flatten().next() {
            let mut row = vec![op.in_words(), sizes(first), expected(first)];
            row.extend(
                slopes.iter().map(|slope| slope.as_ref().map_or(MISSING.into(), with_interval)),
            );
            table.rows.push(row);
        }
    }
    if view.sizes().into_iter().filter(|&size| !view.is_cached(size)).count() < 2 {
        table.note =
            "These sizes fit in the processor's cache, where fixed costs and the cache bend \
            the lines. The expected slopes show only at larger sizes."
                .into();
    }
    table
}

pub(super) fn all(view: View<'_>) -> Table {
    let mut table = Table::new(
        "slopes",
        "All slopes",
        "operation|backend|k|sweeps|slope and 95 % interval|expected",
        "The line is fitted to the times of Table 1, and the scatter from sweep to sweep gives the interval. \
         After a single sweep, the interval comes from the distance of its times from a line.",
    );
    for op in Op::TABLE_1.into_iter().chain([Op::SparseAnalysis]).chain(Op::SPARSE_UPDATES) {
        for backend in view.everyone() {
            if let Some(slope) = of(view, backend, op) {
                let sweeps = slope.sweeps.to_string();
                let value = with_interval(&slope);
                table.rows.push(vec![
                    op.to_string(),
                    backend.into(),
                    sizes(&slope),
                    sweeps,
                    value,
                    expected(&slope),
                ]);
            }
        }
    }
    table.with_estimates_explained()
}
