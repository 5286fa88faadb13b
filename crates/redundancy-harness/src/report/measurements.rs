//! The tables that show what was measured.

use super::table::{MISSING, Table, figure, interval, number, ratio, time};
use super::view::{Size, View};
use crate::results::Backend;
use redundancy_core::Bytes;
use redundancy_model::wording::counted;
use redundancy_worker::op::Op::{self, *};
use std::collections::BTreeSet;

fn bytes(count: Option<u64>) -> String {
    count.map_or(MISSING.into(), |count| Bytes(count).to_string())
}

fn largest_error(view: View<'_>, size: Size, backend: &str) -> String {
    let errors = view.rows(size, backend).filter_map(|row| row.notes.error);
    errors.reduce(f64::max).map_or(MISSING.into(), |error| format!("{error:.0e}"))
}

pub(super) fn machine(view: View<'_>) -> Table {
    let machine = &view.results.machine;
    let program = &view.results.program;
    let note = format!(
        "Measured on {} ({}), {} cores and {} of memory, with {} and redundancy {program}.",
        machine.cpu,
        machine.system,
        machine.cores,
        Bytes(machine.memory_bytes),
        counted(view.threads, "thread")
    );
    let mut table =
        Table::new("machine", "Libraries and machine", "backend|libraries|kernel", note);
    let row = |Backend { name, description, .. }: &Backend| {
        vec![name.clone(), description.library.clone(), description.kernel.clone()]
    };
    table.rows = view.results.backends.iter().map(row).collect();
    table
}

pub(super) fn arithmetic(view: View<'_>) -> Table {
    let mut table =
        Table::new("arithmetic", "Who does the arithmetic", "backend|operation|code", "");
    for Backend { name, description, .. } in &view.results.backends {
        let row = |(operation, code): &(String, String)| {
            vec![name.clone(), operation.clone(), code.clone()]
        };
        table.rows.extend(description.arithmetic.iter().map(row));
    }
    table
}

pub(super) fn quality(view: View<'_>) -> Table {
    let mut table = Table::new(
        "quality",
        "Beams, members, memory and accuracy",
        "k|backend|add spread|beam / bar|add_member / add|peak memory|error",
        "The spread is the interquartile range over the median. \
         The peak memory leaves out recompute_paper, and the error is the largest that any check found.",
    );
    for (size, backend) in view.cells() {
        if view.rows(size, backend).all(|row| row.valid().is_none()) {
            continue;
        }
        let spread = view
            .timing(size, backend, Add)
            .map(|timing| (timing.upper_quartile_s - timing.lower_quartile_s) / timing.median_s);
        table.rows.push(vec![
            size.label(),
            backend.into(),
            spread.map_or(MISSING.into(), |spread| format!("{:.0} %", 100.0 * spread)),
            figure(view.over(size, backend, AddBeam, Add)),
            figure(view.over(size, backend, AddMember, Add)),
            bytes(view.peak_bytes(size, backend)),
            largest_error(view, size, backend),
        ]);
    }
    table
}

pub(super) fn estimates(view: View<'_>) -> Table {
    let mut table = Table::new(
        "estimates",
        "The estimate of the paper's recomputation, where it was also measured whole",
        "k|backend|whole|turns|estimate / whole",
        "Each turn estimates before and after the whole recomputation. The time and the ratio are medians of the turns.",
    );
    for (size, backend) in view.cells() {
        for row in view.rows(size, backend) {
            if let Some((timing, ratio)) = row.valid().zip(row.notes.estimate_ratio) {
                let whole = time(Some(timing.median_s));
                let turns = timing.samples.to_string();
                table.rows.push(vec![size.label(), backend.into(), whole, turns, number(ratio)]);
            }
        }
    }
    table
}

pub(super) fn deferred(view: View<'_>) -> Table {
    let mut table = Table::new(
        "deferred",
        "Deferred updates, which have no like in the paper",
        "k|backend|memory_pass|add_deferred|remove_deferred|exchange_deferred|floor / add_deferred|break-even|deferred break-even",
        "Each is the mean over a batch of edits, with diag R read after each and the flush included. \
         Break-even is the number of adds that take as long as one recompute, if no result is needed in between.",
    );
    for (size, backend) in view.cells() {
        let [floor, add, remove, exchange] =
            [MemoryPass, AddDeferred, RemoveDeferred, ExchangeDeferred]
                .map(|op| view.seconds(size, backend, op));
        let edits = |op| {
            view.over(size, backend, Recompute, op)
                .map_or(MISSING.into(), |edits| format!("{edits:.0}"))
        };
        if add.or(remove).or(exchange).is_some() {
            let figures = [
                time(floor),
                time(add),
                time(remove),
                time(exchange),
                figure(ratio(floor, add)),
                edits(Add),
                edits(AddDeferred),
            ];
            table.rows.push([size.label(), backend.into()].into_iter().chain(figures).collect());
        }
    }
    table
}

pub(super) fn threads(view: View<'_>) -> Table {
    let counts = BTreeSet::from_iter(view.results.rows.iter().map(|row| row.threads));
    let base = View { threads: counts.first().copied().unwrap_or(1), ..view };
    let note = format!(
        "Each figure is the speedup over {}, with its 95 % interval.",
        counted(base.threads, "thread")
    );
    let mut table = Table::new("threads", "The gain from threads", "k|backend|threads", note);
    let mut ops = vec![RecomputePaper, Recompute, Add, AddDeferred, SparseAnalysis, MemoryPass];
    ops.retain(|&op| view.results.rows.iter().any(|row| row.op == op));
    table.header.extend(ops.iter().map(Op::to_string));
    for size in view.sizes() {
        for (backend, &threads) in view
            .everyone()
            .into_iter()
            .flat_map(|name| counts.iter().skip(1).map(move |count| (name, count)))
        {
            let gain = |&op: &Op| {
                let paired = base
                    .ratios(size, backend, op)
                    .find(|found| found.over_threads == Some(threads));
                let medians = ratio(
                    base.seconds(size, backend, op),
                    View { threads, ..view }.seconds(size, backend, op),
                );
                paired.map_or(figure(medians), |found| interval(found.ratio, found.low, found.high))
            };
            let gains: Vec<_> = ops.iter().map(gain).collect();
            if gains.iter().any(|gain| gain != MISSING) {
                table.rows.push(
                    [vec![size.label(), backend.into(), threads.to_string()], gains].concat(),
                );
            }
        }
    }
    table
}

pub(super) fn sparse(view: View<'_>) -> Table {
    let mut table = Table::new(
        "sparse",
        "The sparse engine, which gives diag R and not the whole R",
        "k|n_e|analysis|factorisation|selected inversion|add|remove|exchange|add_member|long run|peak memory|error",
        "The analysis includes the ordering, the factorisation and the selected inversion. \
         The long run is the mean edit from one factorisation up to and including the next.",
    );
    for size in view
        .sizes()
        .into_iter()
        .filter(|&size| view.rows(size, view.sparse()).any(|row| row.valid().is_some()))
    {
        let mut row = vec![size.label(), size.elements.to_string()];
        let ops = [SparseAnalysis, SparseFactor, SparseInversion]
            .into_iter()
            .chain(Op::SPARSE_UPDATES)
            .chain([SparseAddMember, SparseLongRun]);
        row.extend(ops.map(|op| time(view.seconds(size, view.sparse(), op))));
        row.extend([
            bytes(view.peak_bytes(size, view.sparse())),
            largest_error(view, size, view.sparse()),
        ]);
        table.rows.push(row);
    }
    table
}

pub(super) fn remarks(view: View<'_>) -> Table {
    let mut table =
        Table::new("remarks", "Skipped, failed and remarked", "k|backend|operations|why", "");
    for row in view.results.rows.iter().filter(|row| row.case.family == view.family) {
        let notes = &row.notes;
        let remarks = [
            notes.failed.as_ref().map(|why| format!("FAILED: {why}")),
            notes.skipped.as_ref().map(|why| format!("skipped: {why}")),
            notes.in_blocks.map(|_| {
                "R does not fit, so it was formed and checked in blocks of columns".into()
            }),
            notes.recomputed.filter(|_| row.case.rank.is_none()).map(|count| {
                format!("{} fell back to recomputation", counted(count, "timed edit"))
            }),
            notes.rss_growth_bytes.map(|growth| {
                format!("10,000 remove-add cycles changed the memory by {} kB", growth / 1000)
            }),
        ];
        for remark in remarks.into_iter().flatten() {
            let line = vec![
                Size::of(row).label(),
                row.backend.clone(),
                Size::of(row).task(row.op),
                remark,
            ];
            match table.rows.iter_mut().find(|known| known[..2] == line[..2] && known[3] == line[3])
            {
                Some(known) => known[2] += &format!(", {}", line[2]),
                None => table.rows.push(line),
            }
        }
    }
    table
}
