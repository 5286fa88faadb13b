//! The findings in sentences that need no legend, each at the largest size that has it.

use super::table::{Table, time};
use super::view::{Size, View};
use crate::contender::{CHOLMOD, SCIPY_TRIANGLE, SELINV};
use crate::op::Op::*;
use crate::results::SPARSE;

/// Two significant digits, since the machine's drift takes the third.
fn times(ratio: f64) -> String {
    let unit = 10_f64.powf(ratio.log10().floor() - 1.0);
    if ratio < 9.95 {
        format!("{ratio:.1}")
    } else {
        grouped(((ratio / unit).round() * unit) as usize)
    }
}

fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

fn update(view: View<'_>, size: Size) -> Option<String> {
    let backend = view.fastest(size, RecomputePaper)?;
    let [paper, best] = [RecomputePaper, Recompute].map(|op| view.over(size, backend, op, Add));
    let reported =
        size.in_paper().map(|(_, speedups)| format!(" (the paper reports {:.0})", speedups[0]));
    Some(format!(
        "Adding a bar to a truss of {} takes {}. That is {} times as fast as recomputing the paper's way{}, and {} times \
         as fast as our fastest recomputation, which takes {}.",
        grouped(size.elements),
        time(view.seconds(size, backend, Add)),
        times(paper?),
        reported.unwrap_or_default(),
        times(best?),
        time(view.seconds(size, backend, Recompute)),
    ))
}

fn deferred(view: View<'_>, size: Size) -> Option<String> {
    let backend = view.fastest(size, AddDeferred)?;
    Some(format!(
        "With {} members, an update costs {:.2} times one pass over the matrices' memory. Many edits in a row can \
         share a pass, and then take {} each.",
        grouped(size.elements),
        view.over(size, backend, Add, MemoryPass)?,
        time(view.seconds(size, backend, AddDeferred)),
    ))
}

fn sparse(view: View<'_>, size: Size) -> Option<String> {
    Some(format!(
        "The sparse engine finds the redundancy of each of {} members in {}, and again after an edit in {}.",
        grouped(size.elements),
        time(Some(view.seconds(size, SPARSE, SparseAnalysis)?)),
        time(Some(view.seconds(size, SPARSE, SparseAdd)?)),
    ))
}

fn peers(view: View<'_>) -> Option<String> {
    let rivals = [
        (SCIPY_TRIANGLE, Add, "SciPy's fastest update"),
        (SELINV, SparseAnalysis, "SelInv's analysis"),
        (CHOLMOD, SparseAdd, "CHOLMOD's edit"),
    ];
    let lead = |(peer, op, what): (&str, crate::op::Op, &str)| {
        let ours =
            |size| if op.stage().is_sparse() { Some(SPARSE) } else { view.fastest(size, op) };
        let ratio = view
            .sizes()
            .into_iter()
            .rev()
            .find_map(|size| view.against(size, op, peer, ours(size)?))?;
        Some(format!("{what} takes {} times as long as ours", times(ratio)))
    };
    let leads: Vec<_> = rivals.into_iter().filter_map(lead).collect();
    (!leads.is_empty()).then(|| leads.join("; ") + ".")
}

pub(super) fn headline(view: View<'_>) -> Table {
    let at_largest = |sentence: fn(View<'_>, Size) -> Option<String>| {
        view.sizes().into_iter().rev().find_map(|size| sentence(view, size))
    };
    let items = [at_largest(update), at_largest(deferred), at_largest(sparse), peers(view)];
    Table::list(
        "headline",
        "What an update gains",
        items.into_iter().flatten().collect(),
        String::new(),
    )
}
