//! The results of `analyze` and `edit` for people.

use super::{Edited, table};
use redundancy_model::math::length;
use redundancy_model::wording::significant;
use redundancy_model::{Id, MemberReport, MemberResponse, ModeKind, Report, Response};
use std::collections::HashMap;
use std::io::{self, Write};

pub(super) fn write_verdict(
    out: &mut dyn Write,
    report: &Report,
    edited: Option<&Edited>,
) -> io::Result<()> {
    let Report { indeterminacy, dofs, modes, engine, backend, members, .. } = report;
    let before = edited
        .map_or(String::new(), |edited| format!(" (before the edits: {})", edited.indeterminacy));
    writeln!(out, "Statical indeterminacy: n_s = {indeterminacy}{before}")?;
    report.verdict().iter().try_for_each(|line| writeln!(out, "{line}"))?;
    if !report.warnings.is_empty() {
        writeln!(out, "Warnings: {}, on standard error", report.warnings.len())?;
    }
    writeln!(
        out,
        "{} members, {modes} modes, {dofs} degrees of freedom; {engine} engine on {backend}",
        members.len()
    )
}

/// Values that print alike keep the model's order, whatever their rounding errors.
fn as_printed(value: f64) -> i64 {
    (value * 1e6).round() as i64
}

pub(super) fn write_members(out: &mut dyn Write, report: &Report, top: usize) -> io::Result<()> {
    let mut members: Vec<_> = report.members.iter().collect();
    members.sort_by_key(|member| {
        (!member.critical, !member.nearly_critical, as_printed(member.reserve))
    });
    // Many critical members would fill the list with zeros, and hide the weakest of the others.
    let all_critical = members.iter().filter(|member| member.critical).count();
    let critical_room = (top / 2).max(top.saturating_sub(members.len() - all_critical));
    members.drain(critical_room.min(all_critical)..all_critical);
    members.truncate(top);
    if members.is_empty() {
        return Ok(());
    }

    let mut kinds: Vec<_> = ModeKind::ALL
        .iter()
        .copied()
        .filter(|&kind| members.iter().any(|member| member.mode(kind).is_some()))
        .collect();
    if kinds == [ModeKind::Axial] {
        kinds.clear();
    }
    let row = |member: &&MemberReport| {
        let lead = [
            member.id.on_one_line(),
            format!("{:.6}", member.reserve),
            format!("{:.6}", member.redundancy),
            match (member.critical, member.nearly_critical) {
                (true, _) => "yes",
                (_, true) => "nearly",
                _ => "",
            }
            .into(),
        ];
        let modes = kinds
            .iter()
            .map(|&kind| member.mode(kind).map_or(String::new(), |value| format!("{value:.6}")));
        lead.into_iter().chain(modes).collect()
    };
    writeln!(out, "\nMembers with the least reserve")?;
    let header = ["member", "reserve", "redundancy", "critical"]
        .map(String::from)
        .into_iter()
        .chain(kinds.iter().map(ToString::to_string));
    table(out, header.collect(), members.iter().map(row))?;
    match report.members.len() - members.len() {
        0 => Ok(()),
        more => {
            let critical = all_critical - members.iter().filter(|member| member.critical).count();
            writeln!(
                out,
                "{more} more, {critical} of them critical: --top N lists more, and --format csv all"
            )
        }
    }
}

pub(super) fn write_steps(out: &mut dyn Write, edited: &Edited) -> io::Result<()> {
    let recomputed = edited.steps.iter().filter(|step| step.method == "recompute").count();
    let milliseconds = 1e3 * edited.steps.iter().map(|step| step.seconds).sum::<f64>() + 0.0;
    let count = edited.steps.len();
    writeln!(
        out,
        "{count} edit(s) in {milliseconds:.1} ms: {} by update, {recomputed} by recomputation",
        count - recomputed
    )
}

pub(super) fn write_changes(
    out: &mut dyn Write,
    report: &Report,
    edited: &Edited,
    top: usize,
) -> io::Result<()> {
    let mut earlier: HashMap<_, _> = edited.before.iter().map(|(id, value)| (id, *value)).collect();
    let mut changes: Vec<_> = report
        .members
        .iter()
        .map(|member| (&member.id, earlier.remove(&member.id), Some(member.redundancy)))
        .collect();
    changes.extend(
        edited
            .before
            .iter()
            .filter(|(id, _)| earlier.contains_key(id))
            .map(|(id, value)| (id, Some(*value), None)),
    );
    let change = |(_, before, after): &(&Id, Option<f64>, Option<f64>)| {
        after.unwrap_or(0.0) - before.unwrap_or(0.0)
    };
    changes
        .retain(|entry| as_printed(change(entry)) != 0 || entry.1.is_none() || entry.2.is_none());
    changes.sort_by_key(|entry| -as_printed(change(entry)).abs());
    if changes.is_empty() {
        return writeln!(out, "\nNo member's redundancy changed.");
    }
    let row = |entry: &(&Id, Option<f64>, Option<f64>)| {
        let value = |value: Option<f64>, absent: &str| {
            value.map_or(absent.into(), |value| format!("{value:.6}"))
        };
        vec![
            entry.0.on_one_line(),
            value(entry.1, "new"),
            value(entry.2, "removed"),
            format!("{:+.6}", change(entry)),
        ]
    };
    writeln!(out, "\nLargest changes")?;
    table(
        out,
        ["member", "before", "after", "change"].map(String::from).into(),
        changes.iter().take(top).map(row),
    )
}

pub(super) fn write_response(
    out: &mut dyn Write,
    response: &Response,
    top: usize,
) -> io::Result<()> {
    writeln!(out, "\nLoad case {}, by linear theory", response.case.on_one_line())?;
    let moved = response.nodes.iter().map(|node| (length(node.translation()), &node.id));
    if let Some((distance, node)) = moved.rev().max_by(|a, b| a.0.total_cmp(&b.0)) {
        writeln!(
            out,
            "Largest displacement: {} at node {}",
            significant(distance),
            node.on_one_line()
        )?;
    }
    let mut members: Vec<_> =
        response.members.iter().filter(|member| member.stress.is_some()).collect();
    let rated = members.iter().filter(|member| member.utilisation.is_some()).count();
    if rated > 0 {
        let overloaded = members.iter().filter(|member| member.utilisation > Some(1.0)).count();
        writeln!(out, "Overloaded members: {overloaded} of the {rated} that have a strength")?;
    }
    let severity = |member: &MemberResponse| {
        [member.utilisation, member.stress].map(|value| value.unwrap_or(-1.0) as f32)
    };
    members
        .sort_by(|a, b| severity(b).partial_cmp(&severity(a)).unwrap_or(std::cmp::Ordering::Equal));
    let zero = 1e-12
        * members
            .iter()
            .filter_map(|member| Some(member.end_forces.as_ref()?.tension().abs()))
            .fold(0.0, f64::max);
    let row = |member: &&MemberResponse| {
        let tension = member
            .end_forces
            .as_ref()
            .map(|forces| Some(forces.tension()).filter(|value| value.abs() > zero).unwrap_or(0.0));
        let numbers = [tension, member.stress, member.utilisation]
            .map(|value| value.map_or(String::new(), significant));
        [member.id.on_one_line()].into_iter().chain(numbers).collect()
    };
    table(
        out,
        ["member", "tension", "stress", "utilisation"].map(String::from).into(),
        members.iter().take(top).map(row),
    )?;
    writeln!(out, "--format json has all displacements, reactions and end forces")
}
