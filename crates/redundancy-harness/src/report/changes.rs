//! What has changed since an earlier run. Rows that ran the same code in both show how far the
//! machine has drifted, and only what stands out from them counts.

use super::table::{Table, marked, number, time};
use super::view::Size;
use crate::case::Family;
use crate::results::{Results, Row, Timing};
use redundancy_worker::candidate::Kind;
use redundancy_worker::measure::median;
use redundancy_worker::op::Op;
use redundancy_worker::protocol::Description;

/// The least factor that counts as a change.
const LEAST: f64 = 1.1;
/// The same where the samples are too few to show their spread, or no row shows the drift.
const LEAST_UNSURE: f64 = 1.25;
/// The same for a row that should not have changed. Less than this is what noise looks like.
const LEAST_UNEXPECTED: f64 = 2.0;
/// A change must be this many times the median scatter of the rows that should not have changed.
const SCATTERS: f64 = 4.0;

/// One measurement in both runs.
struct Pair<'a> {
    rows: [&'a Row; 2],
    timings: [&'a Timing; 2],
    /// Whether it ran the same code, on the same libraries and the same machine.
    is_reference: bool,
}

impl Pair<'_> {
    fn log_ratio(&self) -> f64 {
        (self.timings[1].median_s / self.timings[0].median_s).ln()
    }

    /// Whether the middle halves of the samples lie apart, once the drift is taken out.
    fn lies_apart(&self, drift: f64) -> bool {
        let [before, now] = self.timings;
        now.upper_quartile_s < drift * before.lower_quartile_s
            || now.lower_quartile_s > drift * before.upper_quartile_s
    }
}

fn is_same_build(old: &Results, new: &Results) -> bool {
    let sources = old.provenance.as_ref().zip(new.provenance.as_ref());
    (old.executable().is_some() && old.executable() == new.executable())
        || sources.is_some_and(|(old, new)| {
            old.is_exact() && (&old.commit, &old.rustc) == (&new.commit, &new.rustc)
        })
}

fn library(run: &Results, backend: &str) -> Option<String> {
    let Description { library, kernel, .. } = &run.backend(backend)?.description;
    Some(format!("{library} ({kernel})"))
}

fn is_reference(old: &Results, new: &Results, row: &Row) -> bool {
    // The stock rows of a run without a provenance were other algorithms.
    let have_provenance = old.provenance.is_some() && new.provenance.is_some();
    let role = new.backend(&row.backend).map(|found| found.role);
    let is_stock_or_peer = matches!(role, Some(Kind::Stock | Kind::Peer));
    let is_outside_our_engines = row.op == Op::MemoryPass || (have_provenance && is_stock_or_peer);
    old.machine.is_same_as(&new.machine)
        && library(old, &row.backend) == library(new, &row.backend)
        && (is_same_build(old, new) || is_outside_our_engines)
}

/// Each in words.
fn differences(old: &Results, new: &Results) -> Vec<String> {
    let mut found = Vec::new();
    let mut compare = |what: &str, of: &dyn Fn(&Results) -> Option<String>| {
        if let Some((old, new)) = of(old).zip(of(new)).filter(|(old, new)| old != new) {
            found.push(format!("{what}, which was {old} and is {new}"));
        }
    };
    compare("the machine", &|run| {
        Some(format!("{} with {} cores", run.machine.cpu, run.machine.cores))
    });
    compare("the compiler", &|run| Some(run.provenance.as_ref()?.rustc.clone()));
    compare("the commit", &|run| Some(run.provenance.as_ref()?.commit.clone()));
    for backend in &new.backends {
        compare(&format!("the library of {}", backend.name), &|run| library(run, &backend.name));
    }
    if !is_same_build(old, new) {
        found.push("the build of this program".into());
    }
    found
}

pub(super) fn changes(new: &Results, old: &Results) -> Table {
    let pair = |row| {
        let is_same =
            |other: &&Row| other.key() == Row::key(row) && Size::of(other) == Size::of(row);
        let earlier = old.rows.iter().find(is_same)?;
        Some(Pair {
            rows: [earlier, row],
            timings: [earlier.valid()?, row.valid()?],
            is_reference: is_reference(old, new, row),
        })
    };
    let pairs: Vec<_> = new.rows.iter().filter_map(pair).collect();
    let references: Vec<_> =
        pairs.iter().filter(|pair| pair.is_reference).map(Pair::log_ratio).collect();
    let (drift, least) = if references.is_empty() {
        (0.0, LEAST_UNSURE.ln())
    } else {
        let drift = median(&references);
        let scatter = median(&Vec::from_iter(references.iter().map(|log| (log - drift).abs())));
        (drift, LEAST.ln().max(SCATTERS * scatter))
    };

    let mut table = Table::new(
        "changes",
        "Changes beyond the noise",
        "k|backend|threads|operation|before|now|change",
        "",
    );
    for pair in &pairs {
        let own_least = match pair.timings.iter().map(|timing| timing.samples).min() {
            _ if pair.is_reference => LEAST_UNEXPECTED,
            Some(..3) => LEAST_UNSURE,
            _ => LEAST,
        };
        let change = pair.log_ratio() - drift;
        if change.abs() <= least.max(own_least.ln()) || !pair.lies_apart(drift.exp()) {
            continue;
        }
        let row = pair.rows[1];
        let size = Size::of(row);
        let family = size.case.family;
        let place = if matches!(family, Family::Cube | Family::Model) {
            size.label()
        } else {
            format!("{} ({family})", size.label())
        };
        let mut cells =
            vec![place, row.backend.clone(), row.threads.to_string(), size.task(row.op)];
        cells.extend([0, 1].map(|run| {
            marked(time(Some(pair.timings[run].median_s)), pair.rows[run].notes.estimated)
        }));
        cells.push(format!(
            "{} × {}",
            number(change.abs().exp()),
            if change < 0.0 { "faster" } else { "slower" }
        ));
        table.rows.push(cells);
    }

    let differences = match differences(old, new).join("; ") {
        none if none.is_empty() => "The runs have the same machine, build and libraries.".into(),
        all => format!("The runs differ in {all}."),
    };
    let drift = match references.len() {
        0 => "None ran the same code on the same machine, so a change may be the machine's doing."
            .into(),
        count => format!(
            "Of all, {count} ran the same code, and now take {} times as long. That is the machine's drift, and it is taken out of each change.",
            number(drift.exp())
        ),
    };
    table.note = format!(
        "{} of the {} measurements in both runs changed beyond the noise. {differences} {drift}",
        table.rows.len(),
        pairs.len()
    );
    table.with_estimates_explained()
}
