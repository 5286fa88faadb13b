//! Figures that cannot be true. They show that the machine was too noisy at their size.

use super::table::Table;
use super::view::{Size, View};
use redundancy_worker::op::Op::{self, *};

/// A time that must be the longer one of two is clearly wrong below this ratio.
const CLEARLY_LESS: f64 = 0.9;
/// The same for the upper end of the ratio's interval.
const SURELY_LESS: f64 = 0.98;

fn under_the_floor(view: View<'_>, size: Size, backend: &str, op: Op) -> Option<String> {
    let ratio = view.over(size, backend, op, MemoryPass)?;
    let is_sure =
        view.ratio(size, backend, op, MemoryPass).is_some_and(|found| found.high < SURELY_LESS);
    (ratio < CLEARLY_LESS || is_sure).then(|| {
        format!("{op} on {backend} took {ratio:.2} of one pass over its matrices, which is the least that it can take")
    })
}

fn faster_than_a_smaller_size(view: View<'_>, size: Size, backend: &str, op: Op) -> Option<String> {
    let smaller =
        view.sizes().into_iter().rfind(|other| 1.5 * other.full_bytes() < size.full_bytes())?;
    let ratio = view.seconds(size, backend, op)? / view.seconds(smaller, backend, op)?;
    (ratio < CLEARLY_LESS).then(|| {
        format!("{op} on {backend} took {ratio:.2} of its time at k = {}", smaller.label())
    })
}

fn control_wins(view: View<'_>, size: Size) -> Option<String> {
    let mut all = view.comparisons().into_iter();
    let (_, found) =
        all.find(|(at, found)| *at == size && found.is_control() && found.faster.is_some())?;
    Some(format!("{} won against itself in {}", found.backend, found.op))
}

/// The first impossible figure at this size.
fn reason(view: View<'_>, size: Size) -> Option<String> {
    let of_backend = |backend| {
        let below = Op::UPDATES.into_iter().find_map(|op| under_the_floor(view, size, backend, op));
        below.or_else(|| {
            Op::TABLE_1
                .into_iter()
                .find_map(|op| faster_than_a_smaller_size(view, size, backend, op))
        })
    };
    view.dense().into_iter().find_map(of_backend).or_else(|| control_wins(view, size))
}

pub(super) fn is_too_noisy(view: View<'_>, size: Size) -> bool {
    reason(view, size).is_some()
}

pub(super) fn table(view: View<'_>) -> Table {
    let sentence = |size: Size| {
        let name = size.case.k.map_or("The run".into(), |k| format!("k = {k}"));
        Some(format!("{name} is too noisy: {}.", reason(view, size)?))
    };
    let items: Vec<_> = view.sizes().into_iter().filter_map(sentence).collect();
    let note = if items.is_empty() {
        ""
    } else {
        "No headline rests on such a size. A quieter machine or a longer --time helps."
    };
    Table::list("noise", "Sizes that were too noisy", items, note.into())
}
