//! The tables that draw conclusions: which backend wins what, and what has changed.

use super::table::{Table, number, time};
use super::view::{Size, View};
use crate::op::Op::{self, *};
use crate::results::Results;

/// The backends from the fastest on, and how many of them the fastest does not clearly beat.
fn ranking<'a>(view: View<'a>, size: Size, op: Op) -> (Vec<(&'a str, f64)>, usize) {
    let mut ranked: Vec<_> = view
        .names(false)
        .into_iter()
        .filter_map(|name| Some((name, view.timing(size, name, op)?)))
        .collect();
    ranked.sort_by(|a, b| a.1.median_s.total_cmp(&b.1.median_s));
    // Backends run one after another, so a lead in a memory-bound operation may be the machine's.
    let against_floor =
        |name: &str| view.over(size, name, op, MemoryPass).filter(|_| Op::UPDATES.contains(&op));
    let is_beaten = |&(name, timing): &(&str, &_)| {
        let leads_anyway = against_floor(ranked[0].0)
            .zip(against_floor(name))
            .is_none_or(|(best, other)| 1.1 * best < other);
        ranked[0].1.beats(timing) && leads_anyway
    };
    let (beaten, level): (Vec<_>, Vec<_>) = ranked.iter().copied().partition(is_beaten);
    let count = level.len();
    (level.into_iter().chain(beaten).map(|(name, timing)| (name, timing.median_s)).collect(), count)
}

pub(super) fn winners(view: View<'_>) -> Table {
    let mut table = Table::new(
        "winners",
        "Which backend wins what",
        "operation|k|verdict|fastest|the others",
        "",
    );
    let mut wins: Vec<_> = view.names(false).into_iter().map(|name| (name, 0, 0.0)).collect();
    for op in [RecomputePaper, Recompute, Add, Remove, Exchange, AddDeferred] {
        let rankings = view.sizes().into_iter().rev().map(|size| (size, ranking(view, size, op)));
        let Some((size, (ranked, level))) =
            rankings.into_iter().find(|(_, (ranked, _))| ranked.len() == wins.len().max(2))
        else {
            continue;
        };
        let leaders: Vec<_> = ranked[..level].iter().map(|entry| entry.0).collect();
        let verdict = match leaders[..] {
            [winner] => format!("{winner} wins"),
            _ => format!("{} within the noise", leaders.join(", ")),
        };
        let (fastest, best) = ranked[0];
        let others: Vec<_> = ranked[1..]
            .iter()
            .map(|(name, seconds)| format!("{name} {} ×", number(seconds / best)))
            .collect();
        table.rows.push(vec![
            op.to_string(),
            size.label(),
            verdict,
            format!("{fastest} {}", time(Some(best))),
            others.join(", "),
        ]);
        for (name, count, lag) in wins.iter_mut().filter(|_| op != RecomputePaper) {
            *count += usize::from(leaders.contains(name));
            *lag += ranked
                .iter()
                .find(|entry| entry.0 == *name)
                .map_or(0.0, |entry| (entry.1 / best).ln());
        }
    }
    wins.sort_by(|a, b| b.1.cmp(&a.1).then(a.2.total_cmp(&b.2)));
    let advice = match wins[..] {
        [(best, most, _), (_, next, _), ..] if most > next => {
            format!("Pick {best} on this machine: it leads most often.")
        }
        [(best, ..), (other, ..), ..] => format!(
            "On this machine {best} and {other} lead equally often, so pick by dependencies."
        ),
        _ => String::new(),
    };
    table.note = format!("{advice} Each row is the largest size that all backends ran.");
    table
}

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
        let Some((before, now)) = earlier.and_then(|other| other.valid().zip(row.valid())) else {
            continue;
        };
        compared += 1;
        let change = match (now.beats(before), before.beats(now)) {
            (true, _) => format!("{} × faster", number(before.median_s / now.median_s)),
            (_, true) => format!("{} × slower", number(now.median_s / before.median_s)),
            _ => continue,
        };
        let (what, times) = (
            [row.threads.to_string(), row.op.to_string()],
            [before, now].map(|timing| time(Some(timing.median_s))),
        );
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
    table
}
