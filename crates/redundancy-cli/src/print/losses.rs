//! The results of `loss` for people.

use super::table::{shown, table};
use redundancy::columns::{self, Output, Unit};
use redundancy::model::wording::{counted, significant, some_of};
use redundancy::model::{EnvelopeEntry, MemberLoss, Redistribution, Takeover};
use redundancy::{Aftermath, Consequence, Id, Losses};
use std::io::{self, Write};

#[derive(Clone, Copy)]
pub struct LossResults<'a> {
    pub losses: &'a Losses,
    /// Of the one loss that was asked for.
    pub aftermath: Option<&'a (&'a MemberLoss, Aftermath)>,
    /// All load cases of the model.
    pub cases: &'a [Id],
}

pub(super) fn write(out: &mut dyn Write, found: LossResults<'_>, top: usize) -> io::Result<()> {
    let LossResults { losses, aftermath, cases } = found;
    for line in losses.verdict() {
        writeln!(out, "{line}")?;
    }
    if losses.cases.is_empty() && !cases.is_empty() {
        let names = some_of(cases.iter().map(Id::on_one_line));
        writeln!(
            out,
            "To check for overloads, add --load with one of the model's load cases: {names}."
        )?;
    }
    if losses.wholes().any(|loss| loss.lost_load.is_some() && loss.node.is_none()) {
        writeln!(out, "To keep those loads on the member's end nodes, add --keep-loads.")?;
    }
    if !losses.warnings.is_empty() {
        writeln!(out, "See {} on standard error.", counted(losses.warnings.len(), "warning"))?;
    }
    writeln!(out, "{}", losses.scope())?;
    write_ranking(out, losses, top)?;
    match aftermath {
        Some((loss, Aftermath::Redistribution(found))) => {
            write_redistribution(out, found, loss.worst_case(), top)
        }
        Some((loss, Aftermath::Collapse(what))) => {
            writeln!(out, "\nLosing {} {what}", loss.id.on_one_line())
        }
        Some(_) => Ok(()),
        None => write_envelope(out, losses, top),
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
    // Under load the utilisation says more than the reserve, and more than the stress.
    let is_rated = losses.intact.as_ref().is_some_and(|intact| intact.utilisation.is_some());
    let columns = columns::shown_in(Output::Screen, columns::LOSSES)
        .filter(|column| column.unit != Unit::Case || losses.cases.len() > 1)
        .filter(|column| {
            !(is_rated && (column.name == "reserve" || column.name.starts_with("stress")))
        });
    let row = |loss: &&MemberLoss| columns.clone().map(|column| shown(column, loss)).collect();
    writeln!(out, "\nWorst losses")?;
    table(
        out,
        columns.clone().map(|column| column.heading.into()).collect(),
        ranked.iter().map(row),
    )?;
    match losses.wholes().count() - ranked.len() {
        0 => Ok(()),
        more => writeln!(out, "{more} more: --top N lists more, and --format csv all"),
    }
}

fn write_envelope(out: &mut dyn Write, losses: &Losses, top: usize) -> io::Result<()> {
    let severity = |entry: &EnvelopeEntry| entry.worst().map_or(0.0, |worst| worst.value as f32);
    let mut entries: Vec<_> = losses.envelope.iter().collect();
    entries.sort_by(|a, b| severity(b).total_cmp(&severity(a)));
    entries.truncate(top.div_ceil(2));
    if entries.is_empty() {
        return Ok(());
    }
    let columns = columns::shown_in(Output::Screen, columns::ENVELOPE)
        .filter(|column| column.unit != Unit::Case);
    let row = |entry: &&EnvelopeEntry| columns.clone().map(|column| shown(column, entry)).collect();
    writeln!(
        out,
        "\nMembers with the worst utilisations over all losses, and the loss that causes each"
    )?;
    table(
        out,
        columns.clone().map(|column| column.heading.into()).collect(),
        entries.iter().map(row),
    )
}

fn write_redistribution(
    out: &mut dyn Write,
    found: &Redistribution,
    case: Option<&Id>,
    top: usize,
) -> io::Result<()> {
    let list = |ids: &[Id]| {
        if ids.is_empty() { "none".into() } else { some_of(ids.iter().map(Id::on_one_line)) }
    };
    writeln!(
        out,
        "\nMembers that become critical after this loss: {}",
        list(&found.newly_critical)
    )?;
    if !found.newly_nearly_critical.is_empty() {
        writeln!(
            out,
            "Members that become nearly critical: {}",
            list(&found.newly_nearly_critical)
        )?;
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
            pair(member.buckling_utilisation),
            reserve,
        ]
    };
    let case = case.map_or(String::new(), |case| format!(", in load case {}", case.on_one_line()));
    writeln!(out, "\nWho takes over from {}{case}", found.id.on_one_line())?;
    let header = ["member", "tension", "stress", "utilisation", "buckling", "reserve"];
    table(out, header.map(String::from).into(), found.members.iter().take(top).map(row))
}
