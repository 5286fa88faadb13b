//! The error of R against the number of updates.

use super::Part;
use super::table::Table;
use super::view::View;
use crate::results::Drift;
use redundancy_charts::{Axis, Panel, Point, Scale, Series};
use redundancy_worker::protocol::DriftCurve;

fn curves(view: View<'_>) -> impl Iterator<Item = &Drift> {
    view.results.drift.iter().filter(move |found| found.case.family == view.family)
}

fn checks(curve: &DriftCurve) -> &'static str {
    if curve.self_checks { "with self-checks" } else { "without self-checks" }
}

fn place(drift: &Drift) -> String {
    drift.case.k.map_or(String::new(), |k| format!(", at k = {k}"))
}

pub(super) fn table(view: View<'_>) -> Table {
    let mut table = Table::new(
        "drift",
        format!(
            "The error after many updates{}",
            curves(view).next().map(place).unwrap_or_default()
        ),
        "range of stiffness|engine|updates|error after the first|greatest error|recomputations",
        "Each update exchanges a random mode for the same with another stiffness. The error is the greatest \
         difference from the R of a new engine, on the diagonal and in some columns. Fewer than 10,000 updates mean that one was refused.",
    );
    for Drift { curve, .. } in curves(view) {
        let Some((first, last)) = curve.errors.first().zip(curve.errors.last()) else { continue };
        let greatest = curve.errors.iter().map(|found| found.1).fold(0.0, f64::max);
        table.rows.push(vec![
            format!("1 to {:.0e}", curve.spread),
            checks(curve).into(),
            last.0.to_string(),
            format!("{:.0e}", first.1),
            format!("{greatest:.0e}"),
            curve.recomputed.to_string(),
        ]);
    }
    table
}

pub(super) fn panel(part: &Part<'_>) -> Panel {
    let series = |(style, Drift { curve, .. }): (usize, &Drift)| {
        // No error at all has no place on a logarithmic axis.
        let point = |&(count, error): &(usize, f64)| {
            Point::at(count.max(1) as f64, error.clamp(f64::EPSILON / 2.0, 1e3))
        };
        Series {
            label: format!("stiffness from 1 to {:.0e}, {}", curve.spread, checks(curve)),
            style,
            points: curve.errors.iter().map(point).collect(),
            guide: None,
        }
    };
    Panel::new(
        part.title(&format!(
            "The error after many updates{}",
            curves(part.view).next().map(place).unwrap_or_default()
        )),
        Axis::new("number of updates", Scale::Log),
        Axis::new("greatest error of R", Scale::Log),
        curves(part.view).enumerate().map(series).collect(),
    )
}
