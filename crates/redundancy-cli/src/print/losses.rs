//! The results of `loss` for people.

use super::table;
use crate::loss::Followed;
use redundancy_model::internal::{significant, some_of};
use redundancy_model::{Consequence, Id, Losses, MemberLoss, Peak, Redistribution, Takeover};
use std::io::{self, Write};

pub(super) fn write(
    out: &mut dyn Write,
    losses: &Losses,
    followed: Option<&Followed>,
    top: usize,
) -> io::Result<()> {
    losses.verdict().iter().try_for_each(|line| writeln!(out, "{line}"))?;
    if !losses.warnings.is_empty() {
        writeln!(out, "Warnings: {}, on standard error", losses.warnings.len())?;
    }
    writeln!(out, "{}", losses.scope())?;
    write_ranking(out, losses, top)?;
    match (followed, losses.members.first()) {
        (Some(Followed::Redistribution(found)), _) => write_redistribution(out, found, top),
        (Some(Followed::Collapse(what)), Some(loss)) => {
            writeln!(out, "\nLosing {} {what}", loss.id.on_one_line())
        }
        _ => Ok(()),
    }
}

fn write_ranking(out: &mut dyn Write, losses: &Losses, top: usize) -> io::Result<()> {
    let mut ranked = losses.ranked();
    // Many collapses would fill the list with empty lines, and hide the worst of the others.
    let collapses = ranked.partition_point(|loss| loss.consequence == Consequence::Collapse);
    let room = (top / 2).max(top.saturating_sub(ranked.len() - collapses));
    ranked.drain(room.min(collapses)..collapses);
    ranked.truncate(top);
    if ranked.is_empty() {
        return Ok(());
    }
    let row = |loss: &&MemberLoss| {
        let after = &loss.after;
        let peak = |peak: &Option<Peak>| {
            peak.as_ref().map_or_else(Default::default, |peak| {
                [significant(peak.value), peak.place.on_one_line()]
            })
        };
        let case = after
            .governing()
            .filter(|_| losses.cases.len() > 1)
            .map(|peak| peak.case.on_one_line());
        let lead = [
            loss.id.on_one_line(),
            loss.consequence.to_string().replace('_', " "),
            format!("{:.6}", loss.reserve),
        ];
        let peaks =
            [&after.utilisation, &after.stress, &after.displacement].into_iter().flat_map(peak);
        lead.into_iter().chain(peaks).chain([case.unwrap_or_default()]).collect()
    };
    writeln!(out, "\nWorst losses")?;
    let header = [
        "lost",
        "consequence",
        "reserve",
        "utilisation",
        "in",
        "stress",
        "in",
        "displacement",
        "at",
        "case",
    ];
    table(out, header.map(String::from).into(), ranked.iter().map(row))?;
    match losses.members.len() - ranked.len() {
        0 => Ok(()),
        more => writeln!(out, "{more} more: --top N lists more, and --format csv all"),
    }
}

fn write_redistribution(out: &mut dyn Write, found: &Redistribution, top: usize) -> io::Result<()> {
    let list = |ids: &[Id]| {
        if ids.is_empty() { "none".into() } else { some_of(ids.iter().map(Id::on_one_line)) }
    };
    writeln!(out, "\nCritical in turn: {}", list(&found.newly_critical))?;
    if !found.newly_nearly_critical.is_empty() {
        writeln!(out, "Nearly critical in turn: {}", list(&found.newly_nearly_critical))?;
    }
    let tensions = found.members.iter().filter_map(|member| member.tension).flatten();
    let zero = 1e-12 * tensions.fold(0.0, |largest: f64, value| largest.max(value.abs()));
    let row = |member: &Takeover| {
        let pair = |pair: Option<[f64; 2]>| {
            pair.map_or(String::new(), |pair| pair.map(significant).join(" → "))
        };
        let tension = member
            .tension
            .map(|pair| pair.map(|value| if value.abs() > zero { value } else { 0.0 }));
        let reserve = member.reserve.map(|value| format!("{value:.6}")).join(" → ");
        vec![
            member.id.on_one_line(),
            pair(tension),
            pair(member.stress),
            pair(member.utilisation),
            reserve,
        ]
    };
    writeln!(out, "\nWho takes over from {}", found.id.on_one_line())?;
    let header = ["member", "tension", "stress", "utilisation", "reserve"];
    table(out, header.map(String::from).into(), found.members.iter().take(top).map(row))
}
