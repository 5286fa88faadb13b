//! The pictures of time against size, after the paper's Figure 7.

use super::view::{Size, View};
use super::{Part, paper, slopes};
use clap::ValueEnum;
use redundancy_charts::{Axis, Panel, Point, Scale, Series, Shade};
use redundancy_worker::op::Op::{self, *};

/// The operations with their styles. The paper's four have its colours.
const DENSE: [(Op, usize); 5] =
    [(RecomputePaper, 0), (Recompute, 1), (Add, 2), (Remove, 3), (Exchange, 4)];
const SPARSE: [(Op, usize); 4] =
    [(SparseAnalysis, 1), (SparseAdd, 2), (SparseRemove, 3), (SparseExchange, 4)];
/// More lines than this cannot be told apart in one panel.
const MOST_LINES: usize = 8;

fn times(title: String, series: Vec<Series>) -> Panel {
    let across = Axis::new("number of elements", Scale::Log);
    Panel::new(title, across, Axis::new("time", Scale::Seconds), series)
}

pub(super) fn point(view: View<'_>, size: Size, backend: &str, op: Op, x: usize) -> Option<Point> {
    let row = view.row(size, backend, op)?;
    Some(Point {
        x: x.max(1) as f64,
        y: row.seconds()?,
        interval: row.interval(),
        is_estimated: row.notes.estimated,
    })
}

fn points(view: View<'_>, backend: &str, op: Op) -> Vec<Point> {
    view.sizes()
        .into_iter()
        .filter_map(|size| point(view, size, backend, op, size.elements))
        .collect()
}

fn panel(view: View<'_>, backend: &str, title: String, ops: &[(Op, usize)]) -> Panel {
    let series = |&(op, style): &(Op, usize)| {
        let slope = slopes::of(view, backend, op);
        let slope = slope
            .map_or(String::new(), |slope| format!(": slope {}", slopes::with_interval(&slope)));
        Series {
            label: op.in_words() + &slope,
            style,
            points: points(view, backend, op),
            guide: op.expected_slope(),
        }
    };
    let mut panel = times(title, ops.iter().map(series).collect());
    let follows_the_paper = view.followers().contains(&backend);
    if follows_the_paper {
        panel.published = published(view, backend);
    }
    if backend != view.sparse() {
        panel.shade = cached(view, follows_the_paper);
    }
    panel
}

/// The sizes that fit in the cache, if the machine has said its cache.
fn cached(view: View<'_>, are_full: bool) -> Option<Shade> {
    let machine = &view.results.machine;
    machine.cache_bytes?;
    let last =
        view.sizes().into_iter().rfind(|size| machine.caches(size.dofs, size.modes, are_full))?;
    Some(Shade::LeftOf(1.15 * last.elements as f64, "the matrices fit in the cache"))
}

/// The paper's times of what this backend ran, in the styles of ours.
fn published(view: View<'_>, backend: &str) -> Vec<Series> {
    let series = |(op, style): (Op, usize)| {
        let point = |size: Size| {
            view.row(size, backend, op)?;
            let seconds = paper::seconds(size.in_paper(), op).filter(|&seconds| seconds > 0.0)?;
            Some(Point::at(size.elements as f64, seconds))
        };
        let points = view.sizes().into_iter().filter_map(point).collect();
        Series { label: "the paper's times, on its own machine".into(), style, points, guide: None }
    };
    DENSE.into_iter().map(series).filter(|series| !series.points.is_empty()).collect()
}

/// The paper's experiment, and our engine beside it. The paper's recomputation is shown once.
pub(super) fn scaling(view: View<'_>) -> Vec<Panel> {
    let papers = view
        .lead_follower()
        .map(|name| panel(view, name, format!("The paper's algorithms, on {name}"), &DENSE));
    let mut ops = DENSE.to_vec();
    if papers.is_some() {
        ops.retain(|&(op, _)| op != RecomputePaper);
    }
    let ours = view.lead().map(|name| panel(view, name, format!("Our engine, on {name}"), &ops));
    papers.into_iter().chain(ours).collect()
}

/// With one family, a panel for everyone. With several, only for those who lead in each.
pub(super) fn every_backend(parts: &[Part<'_>]) -> Vec<Panel> {
    let mut panels = Vec::new();
    for part in parts {
        let view = part.view;
        let mut names = view.everyone();
        names.sort_by_key(|name| !view.followers().contains(name));
        if parts.len() > 1 && view.lead().or(view.lead_follower()).is_some() {
            names = view.lead_follower().into_iter().chain(view.lead()).collect();
        } else if view.lead().is_some() {
            names.retain(|name| !view.natives().contains(name));
        }
        for name in names {
            let title = part.title(name);
            let candidates = [&DENSE[..], &SPARSE].map(|ops| panel(view, name, title.clone(), ops));
            let count = panels.len();
            panels.extend(candidates.into_iter().filter(|panel| !panel.series.is_empty()));
            if panels.len() == count {
                let others: Vec<_> = timed_ops(view, name).into_iter().zip(0..).collect();
                panels.push(panel(view, name, title, &others));
            }
        }
    }
    panels
}

/// Those that have a time for a size of structure.
fn timed_ops(view: View<'_>, backend: &str) -> Vec<Op> {
    let all = Op::value_variants().iter().copied().filter(|op| !matches!(op, Kernels | Drift));
    all.filter(|&op| !points(view, backend, op).is_empty()).collect()
}

/// Several runs laid over each other: a panel for each operation, with a line for each run and backend.
pub(super) fn overlay(parts: &[Part<'_>]) -> Vec<Panel> {
    let mut lines: Vec<_> = parts
        .iter()
        .flat_map(|part| part.view.everyone().into_iter().map(move |name| (part, name)))
        .collect();
    if lines.len() > MOST_LINES {
        lines.retain(|&(Part { view, .. }, name)| {
            [view.lead(), view.lead_follower(), Some(view.sparse())].contains(&Some(name))
        });
    }
    let mut ops = std::collections::BTreeSet::from_iter(
        lines.iter().flat_map(|(part, name)| timed_ops(part.view, name)),
    );
    let is_main = |op: &Op| matches!(op, RecomputePaper | Recompute | Add | SparseAnalysis);
    if ops.len() > 4 && ops.iter().any(is_main) {
        ops.retain(is_main);
    }
    let panel = |op: Op| {
        let series = |(style, &(part, name)): (usize, &(&Part<'_>, &str))| Series {
            label: part.title(name),
            style,
            points: points(part.view, name, op),
            guide: op.expected_slope(),
        };
        times(op.in_words(), lines.iter().enumerate().map(series).collect())
    };
    ops.into_iter().map(panel).collect()
}
