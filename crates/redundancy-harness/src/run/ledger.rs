//! Enters what a group has found so far into the results.

use super::admission::blank_rows;
use super::group::Group;
use super::record::{self, Record};
use super::resume;
use crate::Error;
use crate::results::{Backend, Drift, Limit, Results, Row};
use redundancy_worker::op::Stage;
use std::path::Path;

/// Replaces the group's rows and comparisons. `folder` is where the results are kept.
pub(super) fn enter(group: &Group, results: &mut Results, folder: &Path) -> Result<(), Error> {
    for record in &group.records {
        describe(record, results, folder)?;
        if !record.drift.is_empty() {
            let case = group.blank.case;
            let backend = &record.candidate.name;
            results.drift.retain(|known| known.case != case);
            let curves = record.drift.iter().cloned();
            results.drift.extend(curves.map(|curve| Drift {
                case,
                backend: backend.clone(),
                curve,
            }));
        }
        for blank in blank_rows(&record.candidate, &group.ops, &group.blank) {
            if let Some(row) = record.row(blank) {
                enter_row(row, results);
            }
        }
    }
    if group.stage == Stage::Kernels {
        super::kernels::enter(group, results);
    }
    for &op in group.ops.iter().filter(|op| op.is_compared()) {
        let found = record::comparisons(&group.records, &Row { op, ..group.blank.clone() });
        results.comparisons.extend(found);
    }
    Ok(())
}

fn enter_row(mut row: Row, results: &mut Results) {
    if row.op.stage() == Stage::Limits && row.notes.failed.is_none() {
        let is_same = |known: &Limit| {
            (known.op, &known.backend, known.threads) == (row.op, &row.backend, row.threads)
        };
        results.limits.retain(|known| !is_same(known));
        results.limits.extend(Limit::of(&row));
    } else {
        row.notes.provisional = true;
        results.record(row);
    }
}

/// Lists the backend. A system library can change under the same executable.
fn describe(record: &Record, results: &mut Results, folder: &Path) -> Result<(), Error> {
    let Some(description) = record.description.clone() else { return Ok(()) };
    let found = Backend::new(&record.candidate, description);
    match results.backends.iter().find(|known| known.name == found.name) {
        Some(Backend { name, description: known, declaration, .. })
            if *known != found.description
                || declaration.tolerance != found.declaration.tolerance =>
        {
            Err(resume::refusal(
                &folder.join("results.json"),
                &format!("another installation of {name} ({}, {})", known.library, known.kernel),
            ))
        }
        Some(_) => Ok(()),
        None => {
            results.backends.push(found);
            Ok(())
        }
    }
}
