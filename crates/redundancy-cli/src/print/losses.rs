//! The results of `loss` for people.

use super::table::{table, write_rest, write_table};
use super::{pointer_to_cases, pointer_to_warnings};
use crate::aftermath::Aftermath;
use redundancy::MemberLoss;
use redundancy::assess::UTILISATIONS;
use redundancy::assess::{Redistribution, Takeover};
use redundancy::columns::Table;
use redundancy::model::some_of;
use redundancy::model::{Amount, Notation};
use redundancy::{Id, Losses};
use std::io::{self, Write};

#[derive(Clone, Copy)]
pub(crate) struct LossResults<'a> {
    pub losses: &'a Losses,
    /// Of the one loss that was asked for.
    pub aftermath: Option<&'a (&'a MemberLoss, Aftermath)>,
    /// All load cases of the model.
    pub cases: &'a [Id],
}

/// Those that the verdict does not have.
pub(super) fn notes(LossResults { losses, cases, .. }: LossResults<'_>) -> Vec<String> {
    let hint = pointer_to_cases(cases).filter(|_| losses.options.cases.is_empty());
    hint.into_iter().chain(pointer_to_warnings(losses.warnings.len())).collect()
}

pub(super) fn write_tables(
    out: &mut dyn Write,
    found: LossResults<'_>,
    top: usize,
) -> io::Result<()> {
    let LossResults { losses, aftermath, .. } = found;
    write_ranking(out, losses, top)?;
    match aftermath {
        Some((loss, Aftermath::Redistribution(found))) => {
            write_redistribution(out, found, loss.worst_case(), &losses.notation, top)
        }
        Some((loss, Aftermath::Collapse(what))) => {
            writeln!(out, "\nLosing {} {what}", loss.id.on_one_line())
        }
        None => write_envelope(out, losses, top),
    }
}

fn write_ranking(out: &mut dyn Write, losses: &Losses, top: usize) -> io::Result<()> {
    let table = Table::of_losses(losses, top);
    let more = losses.wholes().count() - table.rows.len();
    if table.rows.is_empty() {
        return Ok(());
    }
    writeln!(out, "\nWorst losses")?;
    write_table(out, table)?;
    write_rest(out, more)
}

fn write_envelope(out: &mut dyn Write, losses: &Losses, top: usize) -> io::Result<()> {
    let table = Table::of_envelope(losses, top.div_ceil(2));
    if table.rows.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "\nMembers with the worst utilisations over all losses, and the loss that causes each"
    )?;
    write_table(out, table)
}

fn write_redistribution(
    out: &mut dyn Write,
    found: &Redistribution,
    case: Option<&Id>,
    notation: &Notation,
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
    let row = |member: &Takeover| {
        let pair = |amount, pair: Option<[f64; 2]>| {
            pair.map_or(String::new(), |pair| {
                pair.map(|value| notation.number(amount, value)).join(" → ")
            })
        };
        let reserve = member.reserve.map(|value| format!("{value:.6}")).join(" → ");
        let mut cells = vec![
            member.id.on_one_line(),
            pair(Amount::Force, member.tension),
            pair(Amount::Stress, member.stress),
        ];
        cells.extend(
            UTILISATIONS
                .iter()
                .map(|entry| pair(Amount::Ratio, member.utilisation_in(entry.check))),
        );
        cells.push(reserve);
        cells
    };
    let case = case.map_or(String::new(), |case| format!(", in load case {}", case.on_one_line()));
    writeln!(out, "\nWho takes over from {}{case}", found.id.on_one_line())?;
    let tension = notation.heading("tension", Amount::Force);
    let stress = notation.heading("stress", Amount::Stress);
    let mut header = vec!["member".into(), tension, stress];
    header.extend(UTILISATIONS.iter().map(|entry| format!("{} utilisation", entry.check)));
    header.push("reserve".into());
    table(out, header, found.members.iter().take(top).map(row))
}
