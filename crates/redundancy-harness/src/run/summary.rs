//! Slopes and ratios from the times of each sweep. A ratio within one sweep escapes most of the
//! machine's drift, and the scatter from sweep to sweep gives its interval.

use super::group::Group;
use super::record::Record;
use crate::results::{Machine, Ratio, Results, Row, Slope};
use crate::statistics::{Fit, LogRatio};
use redundancy_worker::candidate::Kind;
use redundancy_worker::op::Op::{self, *};
use std::collections::BTreeMap;

/// The lines of Figure 7.
const LINES: [Op; 9] = [
    RecomputePaper,
    Recompute,
    Add,
    Remove,
    Exchange,
    SparseAnalysis,
    SparseAdd,
    SparseRemove,
    SparseExchange,
];
/// Each operation with those that it is divided by.
const RATIOS: [(Op, &[Op]); 9] = [
    (RecomputePaper, &Op::UPDATES),
    (Recompute, &[Add, Remove, Exchange, MemoryPass]),
    (RecomputeFresh, &[MemoryPass]),
    (Add, &[MemoryPass, AddDeferred]),
    (Remove, &[MemoryPass]),
    (Exchange, &[MemoryPass]),
    (SparseAnalysis, &[SparseAdd]),
    (UpdateGroup, &[RecomputeGroup]),
    (AddGroup, &[UpdateGroup, RecomputeGroup]),
];

/// One candidate in one operation at one size.
struct Point<'a> {
    op: Op,
    /// The size and the threads.
    blank: &'a Row,
    record: &'a Record,
    by_sweep: BTreeMap<usize, f64>,
}

impl Point<'_> {
    fn is_of_same_engine(&self, other: &Self) -> bool {
        self.record.candidate == other.record.candidate && self.blank.threads == other.blank.threads
    }

    fn follows_the_paper(&self) -> bool {
        self.record.candidate.declaration.follows_the_paper()
    }

    /// Its time over that of `divisor`, or over that of `divisor` and `plus` together.
    fn over(&self, divisor: &Self, plus: Option<&Self>) -> Option<Ratio> {
        let log_ratio = |(sweep, seconds): (&usize, &f64)| {
            let more = plus.map_or(Some(&0.0), |plus| plus.by_sweep.get(sweep))?;
            Some((seconds / (divisor.by_sweep.get(sweep)? + more)).ln())
        };
        let logs: Vec<_> =
            self.by_sweep.iter().filter_map(log_ratio).filter(|log| log.is_finite()).collect();
        let LogRatio { centre, margin, .. } = LogRatio::of_few(&logs)?;
        Some(Ratio {
            case: self.blank.case,
            threads: self.blank.threads,
            backend: self.record.candidate.name.clone(),
            op: self.op,
            over: divisor.op,
            plus: plus.map(|plus| plus.op),
            over_threads: Some(divisor.blank.threads)
                .filter(|&threads| threads != self.blank.threads),
            sweeps: logs.len(),
            ratio: centre.exp(),
            low: (centre - margin).exp(),
            high: (centre + margin).exp(),
        })
    }
}

/// Adds the slopes and ratios of these groups to the results.
pub(super) fn summarise<'a>(groups: impl Iterator<Item = &'a Group>, results: &mut Results) {
    let mut points = Vec::new();
    for group in groups {
        for record in group.records.iter().filter(|record| record.candidate.kind != Kind::Control) {
            let point =
                |&op: &Op| Point { op, blank: &group.blank, record, by_sweep: record.by_sweep(op) };
            points.extend(group.ops.iter().map(point).filter(|point| !point.by_sweep.is_empty()));
        }
    }
    points.sort_by_key(|point| point.blank.elements);

    for (index, point) in points.iter().enumerate() {
        for ratio in ratios(point, &points) {
            let key = |ratio: &Ratio| {
                (
                    ratio.case,
                    ratio.threads,
                    ratio.backend.clone(),
                    ratio.op,
                    ratio.over,
                    ratio.over_threads,
                )
            };
            results.ratios.retain(|known| key(known) != key(&ratio));
            results.ratios.push(ratio);
        }
        let is_on_line = |other: &&Point<'_>| {
            other.op == point.op
                && other.is_of_same_engine(point)
                && other.blank.case.family == point.blank.case.family
        };
        let starts_a_line =
            LINES.contains(&point.op) && !points[..index].iter().any(|other| is_on_line(&other));
        if starts_a_line {
            let line: Vec<_> = points.iter().filter(is_on_line).collect();
            if let Some(slope) = slope(fitted_part(&line, &results.machine)) {
                keep_the_longer(slope, &mut results.slopes);
            }
        }
    }
    // A backend that has failed since must not keep its slope.
    let has_failed = |slope: &Slope| {
        let mut rows = results.rows.iter();
        rows.any(|row| {
            row.backend == slope.backend && row.op == slope.op && row.notes.failed.is_some()
        })
    };
    results.slopes.retain(|slope| !has_failed(slope));
    results.slopes.sort_by_key(|slope| slope.op);
}

fn ratios(point: &Point<'_>, all: &[Point<'_>]) -> Vec<Ratio> {
    let is_kin = |other: &&Point<'_>| {
        other.blank.case == point.blank.case && other.record.candidate == point.record.candidate
    };
    let kin: Vec<_> = all.iter().filter(is_kin).collect();
    let beside =
        |op| kin.iter().copied().find(|other| other.op == op && other.is_of_same_engine(point));
    let divisors = match RATIOS.iter().find(|(op, _)| *op == point.op) {
        // The paper's recomputation over our tuned update would be nobody's experiment.
        Some((RecomputePaper, _)) if !point.follows_the_paper() => &[],
        found => found.map_or(&[][..], |found| found.1),
    };
    let mut ratios: Vec<_> =
        divisors.iter().filter_map(|&op| point.over(beside(op)?, None)).collect();
    if point.op == Exchange
        && let Some((add, remove)) = beside(Add).zip(beside(Remove))
    {
        ratios.extend(point.over(add, Some(remove)));
    }
    let same_op = || kin.iter().filter(|other| other.op == point.op);
    if same_op().all(|other| other.blank.threads >= point.blank.threads) {
        let on_more = same_op().filter(|other| other.blank.threads > point.blank.threads);
        ratios.extend(on_more.filter_map(|other| point.over(other, None)));
    }
    ratios
}

/// The sizes that are large enough for the slope to show, or else the last three.
fn fitted_part<'p, 'a>(line: &'p [&'p Point<'a>], machine: &Machine) -> &'p [&'p Point<'a>] {
    let first = line.partition_point(|point| {
        machine.bends(point.op, point.blank.dofs, point.blank.modes, point.follows_the_paper())
    });
    if line.len() - first >= 2 { &line[first..] } else { &line[line.len().saturating_sub(3)..] }
}

fn slope(line: &[&Point<'_>]) -> Option<Slope> {
    let first = line.first()?;
    let last = line.last()?;
    let times_in = |sweep| line.iter().map(|point| point.by_sweep.get(sweep).copied()).collect();
    let sweeps: Vec<Vec<f64>> = first.by_sweep.keys().filter_map(times_in).collect();
    let sizes: Vec<_> = line.iter().map(|point| point.blank.elements as f64).collect();
    let Fit { slope, margin } = Fit::of(&sizes, &sweeps)?;
    Some(Slope {
        backend: first.record.candidate.name.clone(),
        op: first.op,
        family: first.blank.case.family,
        from_k: first.blank.case.k,
        to_k: last.blank.case.k,
        slope,
        low: slope - margin,
        high: slope + margin,
        threads: Some(first.blank.threads),
        sweeps: sweeps.len(),
        expected: first.op.expected_slope(),
        estimated: line.iter().any(|point| point.record.is_estimated()),
    })
}

/// Where whole measurements have replaced all estimates of a line, its slope is fitted to those.
pub(super) fn refit_estimated_slopes(results: &mut Results) {
    for slope in results.slopes.iter_mut().filter(|slope| slope.estimated) {
        let is_on_line = |row: &&Row| {
            (&row.backend, row.op, Some(row.threads)) == (&slope.backend, slope.op, slope.threads)
                && row.case.family == slope.family
                && (slope.from_k..=slope.to_k).contains(&row.case.k)
        };
        let whole = |row: &Row| {
            Some((row.elements as f64, row.seconds().filter(|_| !row.notes.estimated)?))
        };
        let line: Option<(Vec<_>, Vec<_>)> =
            results.rows.iter().filter(is_on_line).map(whole).collect();
        if let Some((sizes, times)) = line
            && let Some(fit) = Fit::of(&sizes, &[times])
        {
            slope.slope = fit.slope;
            slope.low = fit.slope - fit.margin;
            slope.high = fit.slope + fit.margin;
            slope.sweeps = 1;
            slope.estimated = false;
        }
    }
}

/// A resumed run of a few small sizes leaves the earlier slope in place.
fn keep_the_longer(new: Slope, slopes: &mut Vec<Slope>) {
    let is_same_line = |known: &&mut Slope| {
        (&known.backend, known.op, known.family, known.threads)
            == (&new.backend, new.op, new.family, new.threads)
    };
    match slopes.iter_mut().find(is_same_line) {
        Some(known) if known.to_k > new.to_k => {}
        Some(known) => *known = new,
        None => slopes.push(new),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn a_slope_follows_the_whole_times_once_no_estimate_is_left() {
        let mut results = Results::new(Machine::detect(1), String::new(), None);
        for backend in ["whole", "partly"] {
            let slope = json!({"backend": backend, "op": "recompute_paper", "threads": 1, "from_k": 6, "to_k": 10,
                "slope": 2.5, "low": 2.4, "high": 2.6, "sweeps": 9, "estimated": true});
            results.slopes.push(serde_json::from_value(slope).unwrap());
            for k in [4_usize, 6, 8, 10] {
                // The size before the line is far off it.
                let seconds = if k == 4 { 1.0 } else { 1e-9 * (k as f64).powi(9) };
                let row = json!({"k": k, "elements": 5 * k.pow(3), "dofs": 3 * k.pow(3), "modes": 5 * k.pow(3),
                    "backend": backend, "op": "recompute_paper", "threads": 1, "samples": 1, "median_s": seconds,
                    "min_s": seconds, "max_s": seconds, "lower_quartile_s": seconds, "upper_quartile_s": seconds,
                    "estimated": backend == "partly" && k == 10});
                results.rows.push(serde_json::from_value(row).unwrap());
            }
        }
        refit_estimated_slopes(&mut results);
        let [whole, partly] = &results.slopes[..] else { panic!("two slopes") };
        assert!((whole.slope - 3.0).abs() < 1e-9 && !whole.estimated, "{whole:?}");
        assert!(partly.slope == 2.5 && partly.estimated, "{partly:?}");
    }
}
