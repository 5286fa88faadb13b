//! What has changed since an earlier run.

use super::table::{Table, marked, number, time};
use super::view::Size;
use crate::op::Op::MemoryPass;
use crate::results::Results;

pub(super) fn changes(new: &Results, old: &Results) -> Table {
    let mut table = Table::new(
        "changes",
        "Changes beyond the noise",
        "k|backend|threads|operation|before|now|change",
        "",
    );
    let mut compared = 0;
    for row in &new.rows {
        let earlier = old
            .rows
            .iter()
            .find(|other| other.key() == row.key() && Size::of(other) == Size::of(row));
        let Some(earlier) = earlier else { continue };
        let Some((before, now)) = earlier.valid().zip(row.valid()) else { continue };
        compared += 1;
        let change = match (now.beats(before), before.beats(now)) {
            (true, _) => format!("{} × faster", number(before.median_s / now.median_s)),
            (_, true) => format!("{} × slower", number(now.median_s / before.median_s)),
            _ => continue,
        };
        let what = [row.threads.to_string(), row.op.to_string()];
        let times = [(before, earlier), (now, row)]
            .map(|(timing, row)| marked(time(Some(timing.median_s)), row.notes.estimated));
        table.rows.push(
            [Size::of(row).label(), row.backend.clone()]
                .into_iter()
                .chain(what)
                .chain(times)
                .chain([change])
                .collect(),
        );
    }
    table.note = format!(
        "{} of the {compared} measurements in both runs changed beyond the noise.",
        table.rows.len()
    );
    if table.rows.iter().any(|row| row[3] == MemoryPass.to_string()) {
        table.note += " memory_pass changed too, so part of that is the machine's doing.";
    }
    if (&old.machine.cpu, old.machine.cores) != (&new.machine.cpu, new.machine.cores) {
        table.note += " The earlier run is from another machine.";
    }
    table.with_estimates_explained()
}
