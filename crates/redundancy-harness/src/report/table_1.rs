//! The paper's Table 1: its own experiment, the same for our engine, and both on every backend.

use super::table::{MISSING, Table, figure, marked, time};
use super::view::{Size, View};
use super::{noise, paper};
use redundancy_worker::op::Op::{self, *};

const COLUMNS: &str = "recompute|add|speedup|remove|speedup|exchange|speedup";
const NOTE: &str = "The structure has n_e members and n degrees of freedom. A run visits all sizes in several sweeps, and a time is their trimmed mean. \
    A speedup is the mean of the sweeps that timed both of its sides, so it can differ from the quotient of the times.";

fn leading_cells(view: View<'_>, size: Size) -> Vec<String> {
    let warning = if noise::is_too_noisy(view, size) { " (noisy)" } else { "" };
    vec![size.label() + warning, size.elements.to_string(), size.dofs.to_string()]
}

/// Each speedup is over the backend's own recomputation. Nothing if it has none of these times.
fn cells(view: View<'_>, size: Size, backend: &str) -> Option<Vec<String>> {
    let recomputation = view.recomputation(backend);
    let seconds = |op| view.seconds(size, backend, op);
    Op::UPDATES.into_iter().chain([recomputation]).find_map(seconds)?;
    let mut cells = vec![time(seconds(recomputation))];
    for op in Op::UPDATES {
        cells.extend([time(seconds(op)), figure(view.over(size, backend, recomputation, op))]);
    }
    Some(cells)
}

fn published_cells(size: Size) -> Option<Vec<String>> {
    let printed = |op| {
        Some(match paper::seconds(size.in_paper(), op)? {
            ..1e-3 => "< 1 ms".into(),
            seconds @ ..1.0 => format!("{:.0} ms", 1e3 * seconds),
            seconds => time(Some(seconds)),
        })
    };
    let mut cells = vec![printed(RecomputePaper)?];
    for op in Op::UPDATES {
        cells.extend([printed(op)?, figure(paper::speedup(size.in_paper(), op))]);
    }
    Some(cells)
}

/// The lines of one size, of which only the first says the size.
fn push(table: &mut Table, view: View<'_>, size: Size, lines: Vec<(&str, Vec<String>)>) {
    let mut leading = leading_cells(view, size);
    for (name, cells) in lines {
        let leading = std::mem::replace(&mut leading, vec![String::new(); 3]);
        table.rows.push([leading, vec![name.to_owned()], cells].concat());
    }
}

pub(super) fn experiment(view: View<'_>) -> Table {
    let backend = view.lead_follower().unwrap_or_default();
    let mut table = Table::new(
        "table1-short",
        format!(
            "Table 1: the paper's algorithms on full matrices, on {} and {backend}",
            view.subject()
        ),
        &format!("k|n_e|n|source|{COLUMNS}"),
        NOTE,
    );
    for size in view.sizes() {
        let Some(cells) = cells(view, size, backend) else { continue };
        let published = published_cells(size).map(|cells| ("paper", cells));
        push(&mut table, view, size, [("here", cells)].into_iter().chain(published).collect());
    }
    let is_single = |size: &Size| {
        view.timing(*size, backend, RecomputePaper).is_some_and(|timing| timing.samples == 1)
    };
    let singles: Vec<_> = view
        .sizes()
        .into_iter()
        .filter(is_single)
        .filter_map(|size| Some(size.case.k?.to_string()))
        .collect();
    if !singles.is_empty() {
        table.note +=
            &format!(" The recomputation was timed only once at k = {}.", singles.join(", "));
    }
    if table.rows.iter().any(|row| row[3] == "paper") {
        table.note += &format!(" The paper's times are from {}.", paper::ITS_MACHINE);
    }
    table
}

pub(super) fn engine(view: View<'_>) -> Table {
    let backend = view.lead().unwrap_or_default();
    let mut table = Table::new(
        "engine",
        format!(
            "Our engine: update against our fastest recomputation, on {} and {backend}",
            view.subject()
        ),
        &format!("k|n_e|n|{COLUMNS}"),
        "This is not the paper's experiment. The engine stores one triangle of each matrix, and recomputes with the sparsity of A and K.",
    );
    for size in view.sizes() {
        table.rows.extend(
            cells(view, size, backend).map(|cells| [leading_cells(view, size), cells].concat()),
        );
    }
    table
}

pub(super) fn whole(view: View<'_>) -> Table {
    let mut table = Table::new(
        "table1",
        format!("Table 1 for every backend, on {}", view.subject()),
        &format!("k|n_e|n|backend|recompute_paper|{COLUMNS}"),
        "Each speedup is over `recompute`, or over `recompute_paper` for those who run the paper's algorithms.",
    );
    for size in view.sizes() {
        let line = |name| {
            let as_paper = view.seconds(size, name, RecomputePaper);
            let mut cells =
                cells(view, size, name).or_else(|| as_paper.map(|_| vec![MISSING.into(); 7]))?;
            cells[0] = time(view.seconds(size, name, Recompute));
            cells.insert(0, marked(time(as_paper), view.is_estimated(size, name, RecomputePaper)));
            Some((name, cells))
        };
        push(&mut table, view, size, view.everyone().into_iter().filter_map(line).collect());
    }
    table.with_estimates_explained()
}
