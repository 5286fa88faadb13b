//! The report's two pictures.

use super::view::{Size, View};
use crate::op::Op::{self, *};
use crate::results::{Comparison, SPARSE};
use crate::statistics::MATTERS;
use redundancy_plot::{Error, Interval, Intervals, Panel, Picture, RatioPanel, Series};

/// Figure 7: one panel for each backend, and one for the sparse engine.
pub(super) fn figure_7(view: View<'_>) -> Result<Picture, Error> {
    let panel = |backend: &str, title: &str, ops: &[(Op, usize)], published| {
        let series = |&(op, colour): &(Op, usize)| {
            let slope = view
                .slope(backend, op)
                .map_or(String::new(), |slope| format!(" (slope {slope:.2})"));
            Series { label: format!("{op}{slope}"), colour, points: view.points(backend, op) }
        };
        let series = ops.iter().map(series).filter(|series| !series.points.is_empty()).collect();
        Panel { title: title.into(), series, published }
    };
    let dense = [
        (RecomputePaper, 0),
        (Recompute, 1),
        (Add, 2),
        (Remove, 3),
        (Exchange, 4),
        (AddDeferred, 5),
    ];
    let sparse = [(SparseAnalysis, 1), (SparseAdd, 2), (SparseRemove, 3), (SparseExchange, 4)];
    let mut panels: Vec<_> =
        view.dense().into_iter().map(|name| panel(name, name, &dense, published(view))).collect();
    panels.push(panel(SPARSE, "sparse engine: diag R, not the whole R", &sparse, Vec::new()));
    panels.retain(|panel| !panel.series.is_empty());
    if panels.is_empty() {
        panels.push(panel("", "nothing to plot", &[], Vec::new()));
    }
    redundancy_plot::log_log(&panels, "number of elements n_e")
}

/// The paper's recomputation, add, remove and exchange, in the colours of ours. It prints some as 0 ms.
fn published(view: View<'_>) -> Vec<Series> {
    let series = |(column, colour): (usize, usize)| {
        let point = |size: Size| Some((size.elements as f64, size.in_paper()?.0[column] / 1e3));
        let sizes = view.sizes().into_iter().filter(|&size| {
            view.fastest(size, Add).or(view.fastest(size, RecomputePaper)).is_some()
        });
        let points = sizes.filter_map(point).filter(|point| point.1 > 0.0).collect();
        Series { label: "the paper's, on its own machine".into(), colour, points }
    };
    [0, 2, 3, 4]
        .into_iter()
        .enumerate()
        .map(series)
        .filter(|series| !series.points.is_empty())
        .collect()
}

/// Each backend's time over the first one's, beside the control. Nothing, if no turns were paired.
pub(super) fn ratios(view: View<'_>) -> Result<Option<Picture>, Error> {
    let (names, mut all) = (view.dense(), view.comparisons());
    let Some(&base) = names.first() else { return Ok(None) };
    all.retain(|(_, found)| found.against == base && names.contains(&found.backend.as_str()));
    let mut sizes = view.sizes();
    sizes.retain(|size| all.iter().any(|found| found.0 == *size));

    let interval = |&(size, found): &(Size, &Comparison)| Interval {
        position: sizes.partition_point(|other| *other < size),
        values: [found.low, found.ratio, found.high],
        decisive: found.faster.is_some(),
    };
    let panel = |op: Op| {
        let series = |&name: &&str| Intervals {
            label: if name == base { format!("{name} again (control)") } else { name.into() },
            points: all
                .iter()
                .filter(|(_, found)| found.op == op && found.backend == name)
                .map(interval)
                .collect(),
        };
        RatioPanel { title: op.to_string(), series: names.iter().map(series).collect() }
    };
    let mut panels =
        Vec::from([Add, Remove, Exchange, AddDeferred, Recompute, RecomputePaper].map(panel));
    panels.retain(|panel| panel.series.iter().any(|series| !series.points.is_empty()));
    if panels.is_empty() {
        return Ok(None);
    }
    let labels: Vec<_> = sizes.iter().map(|size| size.label()).collect();
    redundancy_plot::ratios(&panels, &labels, base, MATTERS).map(Some)
}
