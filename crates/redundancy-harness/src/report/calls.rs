//! The table of the recorded calls, with each backend's rate in them.

use super::causes::shares;
use super::table::{MISSING, Table, number};
use super::view::View;
use crate::results::Results;
use redundancy_worker::calls::{Call, Calls, Kernel, Method};

/// A class that takes less of the time on every backend is not shown.
const LEAST_SHARE: f64 = 0.01;
const TITLE: &str = "Why a backend wins: the engine's calls, replayed";

/// The backends that replayed the calls, in the order of the report.
pub(super) fn replayers<'a>(view: View<'a>) -> Vec<&'a str> {
    let mut names = view.dense();
    names.retain(|&name| view.results.kernel_rates.iter().any(|found| found.backend == name));
    names
}

fn shape(&Call { method, rows, cols, depth, .. }: &Call) -> String {
    match method {
        Method::MultiplyAdd | Method::UpdatePanel => format!("{rows} × {cols} × {depth}"),
        Method::Factorize | Method::SolveTriangular => format!("{rows} × {cols}"),
    }
}

fn ratio(results: &Results, kernel: Kernel, backend: &str, base: &str) -> Option<String> {
    let [_, ratio, high] = results.kernel_ratio(kernel, backend, base)?;
    Some(format!("{ratio:.2} ±{:.0} %", (100.0 * (high / ratio - 1.0)).ceil()))
}

/// The least and the greatest share of a class among the backends.
fn range_of_shares(results: &Results, calls: &Calls, names: &[&str]) -> [f64; 2] {
    let all = names.iter().flat_map(|name| shares(results, calls.work, name));
    let own = all.filter(|found| found.0 == calls.class).map(|found| found.1);
    [own.clone().reduce(f64::min), own.reduce(f64::max)].map(|end| end.unwrap_or(calls.share))
}

pub(super) fn table(view: View<'_>) -> Table {
    let results = view.results;
    let names = replayers(view);
    let (Some(recording), Some(&base)) = (&results.calls, names.first()) else {
        return Table::list("calls", TITLE, Vec::new(), "This run did not time `kernels`.".into());
    };
    let has_control = results.kernel_ratios.iter().any(|found| found.backend == found.against);
    let structure = recording.case.k.map_or("the model".into(), |k| format!("k = {k}"));
    let mut note = format!(
        "The calls are those of {structure}, and the rates are GFLOP/s on one thread. A shape is rows × columns × depth. "
    );
    if names.len() > 1 {
        note += &format!(
            "In brackets is the time over that of {base}, with its 95 % interval. The share of the time ranges over the backends. "
        );
    }
    note += "* The engine does these in a loop of its own, and the rates are those of each library's `update_panel`.";
    let mut table = Table::new("calls", TITLE, "work|calls|typical shape|share", note);
    table.header.extend(names.iter().map(|&name| name.to_owned()));
    table.header.extend(has_control.then(|| "control".to_owned()));

    for calls in &recording.classes {
        let kernel = calls.kernel();
        let [least, most] = range_of_shares(results, calls, &names);
        if most < LEAST_SHARE {
            continue;
        }
        let share = match [least, most].map(|share| (100.0 * share).round()) {
            [least, most] if least == most => format!("{most} %"),
            [least, most] => format!("{least} to {most} %"),
        };
        let mark = if calls.class.reaches_the_library() { "" } else { " *" };
        let class = calls.class.in_words() + mark;
        let mut row = vec![calls.work.in_words().into(), class, shape(&calls.typical), share];
        for &name in &names {
            let rate = results.kernel_rate(kernel, name).map(|rate| number(rate / 1e9));
            let ratio = ratio(results, kernel, name, base).filter(|_| name != base);
            let ratio = ratio.map_or(String::new(), |ratio| format!(" ({ratio})"));
            row.push(rate.map_or(MISSING.into(), |rate| rate + &ratio));
        }
        if has_control {
            let control = names.iter().find_map(|name| ratio(results, kernel, name, name));
            row.push(control.unwrap_or(MISSING.into()));
        }
        table.rows.push(row);
    }
    table
}
