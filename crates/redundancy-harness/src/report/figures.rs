//! The pictures that set backends against each other.

use super::calls;
use super::view::{Size, View};
use crate::results::{Comparison, KernelRate, Limit};
use crate::statistics::MATTERS;
use redundancy_charts::{Axis, Panel, Point, Scale, Series, Shade};
use redundancy_worker::calls::{Curve, Kernel};
use redundancy_worker::op::Op::{self, *};

/// Each backend's time over the first one's, beside the control.
pub(super) fn ratios(view: View<'_>) -> Vec<Panel> {
    let names = view.dense();
    let Some(&base) = names.first() else { return Vec::new() };
    let all = view.comparisons();
    let panel = |op: Op| {
        let series = |(style, &name): (usize, &&str)| {
            // The error bars of one size stand side by side.
            let shift = 1.03_f64.powf(style as f64 - (names.len() - 1) as f64 / 2.0);
            let point = |&(size, found): &(Size, &Comparison)| {
                let point = Point::at(shift * size.elements.max(1) as f64, found.ratio);
                ((found.op, &*found.backend, &*found.against) == (op, name, base))
                    .then_some(Point { interval: Some([found.low, found.high]), ..point })
            };
            let mut points: Vec<_> = all.iter().filter_map(point).collect();
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            let label = if name == base { format!("{name} again (control)") } else { name.into() };
            Series { label, style, points, guide: None }
        };
        let mut panel = Panel::new(
            op.to_string(),
            Axis::new("number of elements", Scale::Log),
            Axis::new(format!("time over that of {base}"), Scale::Ratio),
            names.iter().enumerate().map(series).collect(),
        );
        panel.shade =
            Some(Shade::Between([MATTERS.recip(), MATTERS], "too small to count as a lead"));
        panel
    };
    [Add, Remove, Exchange, AddDeferred, Recompute, RecomputePaper].map(panel).into()
}

/// The rate of square and of thin products against their size.
pub(super) fn rates(view: View<'_>) -> Vec<Panel> {
    let names = calls::replayers(view);
    let panel = |shown: Curve| {
        let series = |(style, &name): (usize, &&str)| {
            let point = |found: &KernelRate| match found.kernel {
                Kernel::Product { curve, size } if curve == shown && found.backend == name => {
                    Some(Point::at(size as f64, found.rate / 1e9))
                }
                _ => None,
            };
            let points = view.results.kernel_rates.iter().filter_map(point).collect();
            Series { label: name.into(), style, points, guide: None }
        };
        let title = match shown {
            Curve::Square => "Square products: n × n times n × n".into(),
            Curve::Thin => format!("Thin products: n × {0} times {0} × n", Curve::THIN_DEPTH),
        };
        let up = Axis::new("GFLOP/s on one thread", Scale::Linear);
        Panel::new(
            title,
            Axis::new("n", Scale::Doubling),
            up,
            names.iter().enumerate().map(series).collect(),
        )
    };
    Curve::ALL.map(panel).into()
}

/// The machine's rates against the number of threads.
pub(super) fn limits(view: View<'_>) -> Vec<Panel> {
    let panel = |(op, unit): (Op, &str)| {
        let series = |(style, name): (usize, &str)| {
            let point = |found: &Limit| {
                ((found.op, &*found.backend) == (op, name))
                    .then(|| Point::at(found.threads as f64, found.rate / 1e9))
            };
            let points = view.results.limits.iter().filter_map(point).collect();
            Series { label: name.into(), style, points, guide: None }
        };
        let series = view.everyone().into_iter().enumerate().map(series).collect();
        Panel::new(
            op.to_string(),
            Axis::new("threads", Scale::Doubling),
            Axis::new(unit, Scale::Linear),
            series,
        )
    };
    [(Dgemm, "GFLOP/s"), (MemoryRead, "GB/s")].map(panel).into()
}
