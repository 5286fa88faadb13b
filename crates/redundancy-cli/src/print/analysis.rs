//! The results of `analyze` and `edit` for people.

use super::pointer_to_warnings;
use super::table::table;
use redundancy::assess::MemberResponse;
use redundancy::columns::{self, Output};
use redundancy::engine::Method;
use redundancy::model::counted;
use redundancy::model::{MemberReport, ModeKind, Notation};
use redundancy::{History, Id, Report, Response, Results};
use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Write};

pub(super) fn write_tables(out: &mut dyn Write, results: &Results, top: usize) -> io::Result<()> {
    if let Some(response) = &results.response {
        write_response(out, response, top)?;
    }
    write_members(out, &results.report, top)?;
    match &results.history {
        Some(history) => write_changes(out, &results.report, history, top),
        None => Ok(()),
    }
}

/// Those that the verdict does not have.
pub(super) fn notes(Results { report, history, design, .. }: &Results) -> Vec<String> {
    let Report { indeterminacy, dofs, modes, engine, backend, members, .. } = report;
    let before = history.as_ref().map_or(String::new(), |history| {
        format!(" Before the edits it was {}.", history.indeterminacy)
    });
    let mut notes = vec![
        format!("The degree of statical indeterminacy is n_s = {indeterminacy}.{before}"),
        format!(
            "The model has {}, {modes} modes and {dofs} degrees of freedom ({engine} engine on {backend}).",
            counted(members.len(), "member")
        ),
    ];
    notes.extend(history.as_ref().filter(|_| design.is_none()).map(steps));
    notes.extend(pointer_to_warnings(report.warnings.len()));
    notes
}

/// Values that print alike keep the model's order, whatever their rounding errors.
fn as_printed(value: f64) -> i64 {
    (value * 1e6).round() as i64
}

/// A critical whole member stands for its pieces. A piece that is critical only by itself says nothing, and is left out.
fn by_whole_members(report: &Report) -> Vec<Cow<'_, MemberReport>> {
    let mut rows: Vec<Cow<'_, MemberReport>> = Vec::new();
    let mut row_of = HashMap::new();
    for (member, whole) in report.with_wholes() {
        match whole {
            Some(whole) if whole.critical => {
                let at = *row_of.entry(&whole.id).or_insert_with(|| {
                    let mut row = member.clone();
                    (row.id, row.critical, row.modes) = (whole.id.clone(), true, Vec::new());
                    (row.reserve, row.redundancy) = (0.0, 0.0);
                    rows.push(Cow::Owned(row));
                    rows.len() - 1
                });
                rows[at].to_mut().redundancy += member.redundancy;
            }
            Some(_) if member.critical || member.nearly_critical => {}
            _ => rows.push(Cow::Borrowed(member)),
        }
    }
    rows
}

fn write_members(out: &mut dyn Write, report: &Report, top: usize) -> io::Result<()> {
    let listed = by_whole_members(report);
    let mut members: Vec<&MemberReport> = listed.iter().map(AsRef::as_ref).collect();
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
    // The column that the members are sorted by comes first.
    let mut columns: Vec<_> = columns::shown_in(Output::Screen, &columns::REDUNDANCY).collect();
    columns.sort_by_key(|column| column.name != "reserve");
    let row =
        |member: &&MemberReport| {
            let mut cells = vec![member.id.abridged()];
            cells.extend(columns.iter().map(|column| column.text_in(&Notation::default(), member)));
            cells.push(match (member.critical, member.nearly_critical) {
                (true, _) => "yes".into(),
                (_, true) => "nearly".into(),
                _ => String::new(),
            });
            cells.extend(kinds.iter().map(|&kind| {
                member.mode(kind).map_or(String::new(), |value| format!("{value:.6}"))
            }));
            cells
        };
    let mut header = vec!["member".to_owned()];
    header.extend(columns.iter().map(|column| column.heading.to_owned()));
    header.push("critical".into());
    header.extend(kinds.iter().map(ToString::to_string));
    writeln!(
        out,
        "\nMembers with the least reserve (the share of stiffness that is left after the member is lost)"
    )?;
    table(out, header, members.iter().map(row))?;
    match listed.len() - members.len() {
        0 => Ok(()),
        more => {
            let critical = all_critical - members.iter().filter(|member| member.critical).count();
            writeln!(
                out,
                "{more} more, {critical} of them critical: --top N lists more, and --format csv lists all"
            )
        }
    }
}

fn steps(history: &History) -> String {
    let recomputed = history.steps.iter().filter(|step| step.method == Method::Recompute).count();
    let milliseconds = 1e3 * history.steps.iter().map(|step| step.seconds).sum::<f64>() + 0.0;
    let count = history.steps.len();
    format!(
        "{} took {milliseconds:.1} ms: {} by update, and {recomputed} by recomputation.",
        counted(count, "edit"),
        count - recomputed
    )
}

/// A member's redundancy before the edits and after them, where it existed.
struct Shift<'a> {
    id: &'a Id,
    before: Option<f64>,
    after: Option<f64>,
}

impl Shift<'_> {
    fn change(&self) -> f64 {
        self.after.unwrap_or(0.0) - self.before.unwrap_or(0.0)
    }

    fn cells(&self) -> Vec<String> {
        let shown = |value: Option<f64>, absent: &str| {
            value.map_or(absent.into(), |value| format!("{value:.6}"))
        };
        vec![
            self.id.on_one_line(),
            shown(self.before, "new"),
            shown(self.after, "removed"),
            format!("{:+.6}", self.change()),
        ]
    }
}

fn write_changes(
    out: &mut dyn Write,
    report: &Report,
    history: &History,
    top: usize,
) -> io::Result<()> {
    let mut earlier: HashMap<_, _> =
        history.before.iter().map(|(id, value)| (id, *value)).collect();
    let mut shifts = Vec::new();
    for MemberReport { id, redundancy, .. } in &report.members {
        shifts.push(Shift { id, before: earlier.remove(id), after: Some(*redundancy) });
    }
    for (id, value) in history.before.iter().filter(|(id, _)| earlier.contains_key(id)) {
        shifts.push(Shift { id, before: Some(*value), after: None });
    }
    shifts.retain(|shift| {
        as_printed(shift.change()) != 0 || shift.before.is_none() || shift.after.is_none()
    });
    shifts.sort_by_key(|shift| -as_printed(shift.change()).abs());
    if shifts.is_empty() {
        return writeln!(out, "\nNo member's redundancy changed.");
    }
    writeln!(out, "\nLargest changes")?;
    table(
        out,
        ["member", "before", "after", "change"].map(String::from).into(),
        shifts.iter().take(top).map(Shift::cells),
    )
}

fn write_response(out: &mut dyn Write, response: &Response, top: usize) -> io::Result<()> {
    let notation = &response.notation;
    writeln!(
        out,
        "\nMembers with the highest utilisations in load case {}",
        response.case.on_one_line()
    )?;
    let mut members: Vec<_> =
        response.members.iter().filter(|member| member.stress.is_some()).collect();
    let severity = |member: &MemberResponse| {
        // The utilisation of an unverified member is too low, so it follows the overloaded ones.
        let least = member.unverified.then_some(1.0);
        let worst = member.worst_utilisation().into_iter().chain(least).reduce(f64::max);
        [worst, member.stress].map(|value| value.unwrap_or(-1.0) as f32)
    };
    members
        .sort_by(|a, b| severity(b).partial_cmp(&severity(a)).unwrap_or(std::cmp::Ordering::Equal));
    let columns = columns::shown_in(Output::Screen, &columns::UNDER_LOAD)
        .filter(|column| column.name != "worst_utilisation");
    let mut header = vec!["member".to_owned()];
    header.extend(columns.clone().map(|column| column.heading_in(notation)));
    let row = |member: &&MemberResponse| {
        let cells = columns.clone().map(|column| column.text_in(notation, member));
        [member.id.on_one_line()].into_iter().chain(cells).collect()
    };
    table(out, header, members.iter().take(top).map(row))?;
    writeln!(out, "--format json has all displacements, reactions and end forces")
}
