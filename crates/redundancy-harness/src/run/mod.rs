//! A whole run: who takes part, the sweeps over the sizes, and the report at the end.

mod admission;
mod budget;
mod entrants;
mod group;
mod kernels;
mod ledger;
mod programs;
mod progress;
mod record;
mod residents;
mod resume;
mod schedule;
mod sizes;
mod summary;
mod sweeps;
mod worker;

pub(crate) use programs::bundled;

use crate::results::Results;
use crate::{Error, Settings, Subject, blas, files, report};
use redundancy_worker::TIMES_MEMBERS;
use redundancy_worker::registry::Registry;
use std::io::Write;

/// Up to this many seconds a turn is worth spending on a control, or on pairing a late entrant.
const SHORT_TURN: f64 = 3.0;

pub(crate) fn run(
    registry: &Registry,
    settings: &Settings,
    subjects: Vec<Subject>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let baseline = settings.compare.as_deref().map(Results::read).transpose()?;
    let reporter = report::Reporter { settings, baseline: baseline.as_ref() };
    let _lock;
    let runs = if settings.report.is_empty() {
        if !TIMES_MEMBERS && settings.ops.iter().any(|op| op.stage().needs_model()) {
            return Err(Error::Input("this build cannot time edits by member".into()));
        }
        let libraries = blas::accept(&settings.blas)?;
        let built_in = registry.with(&libraries).candidates();
        let candidates = entrants::choose(&built_in, &libraries, settings)?;
        _lock = files::claim(&settings.out)?;
        vec![sweeps::measure(&built_in, candidates, libraries, subjects, reporter)?]
    } else {
        let stored = Results::read_selected(settings)?;
        _lock = files::claim(&settings.out)?;
        stored
    };
    let printed = reporter.finish(&runs, out);
    let mut rows = runs.iter().flat_map(|run| &run.rows);
    match rows.find_map(|row| Some((row, row.notes.failed.as_ref()?))) {
        Some((row, why)) => Err(Error::WrongResult(format!(
            "{} gave a wrong result, or none, for {}: {why}",
            row.backend, row.op
        ))),
        None => Ok(printed?),
    }
}
