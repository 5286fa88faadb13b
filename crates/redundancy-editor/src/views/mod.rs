//! The results that the page shows. Arrays follow the order of the members, or of the nodes.

mod damage;
mod figure;

pub(crate) use damage::{Damage, Lost, add_after, add_without, backup};
pub(crate) use figure::{FIGURES, figure};

use crate::assessment::Assessment;
use crate::remedies;
use crate::reply::{Columns, Reply};
use crate::scales::{self, Scales};
use redundancy::Check;
use redundancy::MemberLoss;
use redundancy::assess::Assess;
use redundancy::assess::LossKind;
use redundancy::assess::NodeResponse;
use redundancy::columns::{self, Cell, Column, Output};
use redundancy::model::{Amount, MemberReport, ModeKind, Notation};
use redundancy::plot::{ColourScale, Drawing};
use redundancy::{
    Analysis, Consequence, ErrorKind, Grade, Id, LossOptions, Losses, Profile, Project, Quantity,
    Report, Response, Result, Results,
};
use serde::Deserialize;
use serde::Serialize;
use std::collections::HashMap;

/// Until the critical members are known, the page marks those with less redundancy than this.
const NO_REDUNDANCY: f64 = 1e-9;

/// What the page is looking at.
#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct View {
    #[serde(flatten)]
    pub assessment: Assessment,
    /// Whether it wants each member's loss.
    #[serde(default)]
    pub losses: bool,
}

/// A row of the list that is no member.
#[derive(Serialize)]
pub(crate) struct ScenarioRow {
    id: String,
    /// Among all losses, the worst first.
    rank: usize,
    value: Option<f64>,
    alarm: f64,
}

/// The whole model, and all else that the page needs only once.
pub(crate) fn add_model(reply: &mut Reply, analysis: &Analysis) {
    reply.dimension = Some(analysis.dimension());
    reply.equated = Some(analysis.equated().into_iter().map(|pair| pair.map(Id::clone)).collect());
    reply.deltas = Some(vec![analysis.whole()]);
    let unloaded: Vec<_> = columns::shown_in(Output::Screen, &columns::REDUNDANCY).collect();
    let loaded: Vec<_> = columns::shown_in(Output::Screen, &columns::UNDER_LOAD).collect();
    reply.columns = Some(Columns { unloaded, loaded });
    reply.profiles = Some(Profile::all_rolled().collect::<Vec<_>>());
    reply.grades = Some(Grade::all().collect::<Vec<_>>());
    scales::add_palettes(reply);
    add_numbers(reply, analysis);
}

/// What an update leaves at hand.
pub(crate) fn add_numbers(reply: &mut Reply, analysis: &Analysis) {
    let redundancies: Vec<_> =
        analysis.redundancies().into_iter().map(|(_, value)| value).collect();
    let mut scales = Scales::default();
    scales.insert(
        "redundancy",
        ColourScale::fit(redundancies.iter().copied().filter(|&value| value >= NO_REDUNDANCY)),
    );
    reply.scales = Some(scales);
    let notation = Notation::new(analysis.units());
    let units = Amount::ALL.iter().filter_map(|&amount| Some((amount, notation.unit(amount)?)));
    reply.shown_units = Some(units.collect::<Vec<_>>());
    reply.indeterminacy = Some(analysis.engine().indeterminacy());
    reply.mechanisms = Some(analysis.engine().mechanisms());
    reply.add("redundancy", redundancies);
}

/// What takes solves.
pub(crate) fn add_details(
    reply: &mut Reply,
    project: &Project,
    assessment: &Assessment,
    with_losses: bool,
) -> Result<()> {
    let analysis = project.analysis()?;
    let mut results = project.results()?;
    if let Some(case) = &assessment.case
        && let Some(response) = unless_refused(reply, analysis.solve(case))?
    {
        results = results.with_response(response);
    }
    let mut losses = None;
    if with_losses {
        if results.response.is_some() {
            losses = unless_refused(reply, project.losses(&assessment.options().most_pieces(0)))?;
        }
        if losses.is_none() {
            losses = Some(project.losses(&LossOptions::default())?);
        }
    }
    add_results(reply, analysis, &results, losses.as_ref(), None);
    if let Some((case, reason)) = assessment.case.as_ref().zip(reply.unsolved.as_ref()) {
        reply.verdict = Some(results.report.verdict_on_unsolved(case, reason));
    }
    Ok(())
}

/// `wanted` is what the losses are to be coloured by.
pub(crate) fn add_results(
    reply: &mut Reply,
    analysis: &Analysis,
    results: &Results,
    losses: Option<&Losses>,
    wanted: Option<Quantity>,
) {
    let model = analysis.model();
    let mut drawing = Drawing::new(&model, "").report(&results.report);
    reply.verdict = Some(results.verdict.clone());
    add_report(reply, analysis, &results.report);
    if let Some(response) = &results.response {
        drawing = drawing.response(response);
        add_response(reply, response, &drawing);
    }
    let mut scales = Scales::of(&drawing);
    if let Some(losses) = losses {
        let measure = measure(losses, wanted);
        add_losses(reply, &results.report, losses, measure);
        for (name, quantity) in [("loss", measure), ("envelope", Quantity::Envelope)] {
            if let Some(scale) = Drawing::new(&model, "").losses(losses).colour_scale(quantity) {
                scales.insert(name, scale);
            }
        }
    }
    reply.scales = Some(scales);
}

fn add_columns<Row>(reply: &mut Reply, table: &[Column<Row>], rows: &[Row], notation: &Notation) {
    for column in columns::shown_in(Output::Screen, table) {
        let shown = column.unit.amount().map(|amount| notation.converter(amount));
        let value = |row| match column.cell(row) {
            Cell::Flag(flag) => Some(f64::from(flag)),
            cell => cell.number().map(|number| shown.map_or(number, |shown| shown(number))),
        };
        reply.add_optional(&column.name, rows.iter().map(value));
    }
}

fn add_report(reply: &mut Reply, analysis: &Analysis, report: &Report) {
    reply.warnings = Some(report.warnings.clone());
    reply.remedies = Some(remedies::offered(analysis, report));
    add_columns(reply, &columns::REDUNDANCY, &report.members, &Notation::default());
    reply.add("weakness", report.weaknesses().map(weakness));
    reply.mode_names = Some(ModeKind::ALL);
    reply.add("modeSets", report.members.iter().map(mode_set));
    reply.add(
        "modes",
        report.members.iter().flat_map(|member| &member.modes).map(|mode| mode.redundancy),
    );
    if let Some((_, shifts)) = analysis.mechanism(&[]) {
        reply.add("mechanism", shifts.into_iter().flatten());
    }
}

/// An index into the page's `ALARMS`.
fn weakness([critical, nearly_critical]: [bool; 2]) -> f64 {
    match (critical, nearly_critical) {
        (true, _) => 2.0,
        (_, true) => 1.0,
        _ => 0.0,
    }
}

/// A bit for each kind of mode that the member has.
fn mode_set(member: &MemberReport) -> f64 {
    let kinds = ModeKind::ALL.iter().enumerate().filter(|(_, kind)| member.mode(**kind).is_some());
    f64::from(kinds.map(|(bit, _)| 1_u32 << bit).sum::<u32>())
}

/// A case that cannot be solved is told to the page, and hinders nothing else.
pub(crate) fn unless_refused<T>(
    reply: &mut Reply,
    outcome: Result<T, impl Into<redundancy::Error>>,
) -> Result<Option<T>> {
    match outcome.map_err(Into::into) {
        Ok(value) => Ok(Some(value)),
        Err(error) if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::OutOfMemory) => {
            Err(error)
        }
        Err(error) => {
            reply.unsolved = Some(error.message().into());
            Ok(None)
        }
    }
}

/// The six directions of space, from those or from the three of a plane.
fn six(values: &[f64]) -> [f64; 6] {
    match *values {
        [x, y, turn] => [x, y, 0.0, 0.0, 0.0, turn],
        _ => values.try_into().unwrap_or([f64::NAN; 6]),
    }
}

/// Each converter judges three of the values. They stay in the model's units, as the coordinates do.
fn without_noise(mut values: [f64; 6], converters: &[impl Fn(f64) -> f64]) -> [f64; 6] {
    for (part, shown) in values.chunks_mut(3).zip(converters) {
        part.iter_mut().filter(|value| shown(**value) == 0.0).for_each(|value| *value = 0.0);
    }
    values
}

fn add_response(reply: &mut Reply, response: &Response, drawing: &Drawing<'_>) {
    reply.case = Some(response.case.as_str().into());
    reply.magnification = Some(drawing.magnification());
    add_columns(reply, &columns::UNDER_LOAD, &response.members, &response.notation);
    let [length, force, moment] = [Amount::Displacement, Amount::Force, Amount::Moment]
        .map(|amount| response.notation.converter(amount));
    let motion = |node: &NodeResponse| without_noise(six(&node.displacement), &[length]);
    let reaction = |node: &NodeResponse| {
        without_noise(six(node.reaction.as_deref().unwrap_or(&[])), &[force, moment])
    };
    reply.add("motion", response.nodes.iter().flat_map(motion));
    reply.add("reaction", response.nodes.iter().flat_map(reaction));
}

/// What losses are coloured by. By default it is what they are ranked by.
fn measure(losses: &Losses, wanted: Option<Quantity>) -> Quantity {
    let Some(intact) = &losses.intact else { return Quantity::Reserve };
    match wanted {
        Some(wanted) if wanted == Quantity::Reserve || wanted.peak(intact).is_some() => wanted,
        _ if intact.peak_of(Check::Stress).is_some() => Quantity::WorstUtilisation,
        _ if intact.stress.is_some() => Quantity::Stress,
        _ => Quantity::Reserve,
    }
}

/// Whether it is the loss of anything but a whole member.
pub(crate) fn is_scenario(loss: &MemberLoss) -> bool {
    !matches!(loss.kind, LossKind::Member | LossKind::PhysicalMember | LossKind::Run)
}

/// A member that `losses` leave out gets no value.
fn add_losses(reply: &mut Reply, report: &Report, losses: &Losses, measure: Quantity) {
    reply.verdict = Some(losses.verdict().clone());
    reply.has_losses = Some(true);
    // These cover every case.
    reply.warnings = Some(losses.warnings.clone());
    reply.loss_loads = Some(losses.loads());
    reply.loss_measure = Some((measure != Quantity::Reserve).then(|| measure.name()));

    let by_id: HashMap<_, _> = losses.by_member().collect();
    let in_order: Vec<_> =
        report.members.iter().map(|member| by_id.get(&member.id).copied()).collect();
    let shown = losses.notation.converter(measure.amount().unwrap_or(Amount::Ratio));
    let value = |loss: &MemberLoss| match measure {
        Quantity::Reserve => Some(loss.reserve),
        _ => measure.peak(&loss.after).map(|peak| shown(peak.value)),
    };
    // An index into the page's `ALARMS`.
    let alarm = |loss: &MemberLoss| match loss.consequence {
        Consequence::NearCollapse => 1.0,
        Consequence::Collapse => 2.0,
        Consequence::Overload => 3.0,
        // Without a strength all losses are unverified, and the marks would hide every value.
        Consequence::Unverified if measure.amount() == Some(Amount::Ratio) => 4.0,
        _ => 0.0,
    };
    reply.add_optional("loss", in_order.iter().map(|loss| loss.and_then(value)));
    reply.add("consequence", in_order.iter().map(|loss| loss.map_or(0.0, alarm)));
    let ranked = losses.ranked();
    let ranks: HashMap<_, _> = ranked.iter().map(|loss| &loss.id).zip(0_u32..).collect();
    reply.add_optional("rank", in_order.iter().map(|&loss| Some(ranks[&loss?.id].into())));
    let scenarios = ranked.iter().enumerate().filter(|entry| is_scenario(entry.1));
    let row = |(rank, loss): (usize, &&MemberLoss)| ScenarioRow {
        id: loss.id.as_str().into(),
        rank,
        value: value(loss),
        alarm: alarm(loss),
    };
    reply.scenarios = Some(scenarios.map(row).collect());
    let envelope: HashMap<_, _> = losses.envelope.iter().map(|entry| (&entry.id, entry)).collect();
    let entries = || report.members.iter().map(|member| envelope.get(&member.id));
    let shown = losses.notation.converter(Amount::Ratio);
    reply.add_optional("envelope", entries().map(|entry| Some(shown(entry?.worst()?.value))));
    reply.add_optional(
        "envelopeUnverified",
        entries().map(|entry| entry?.unverified.then_some(1.0)),
    );
}

/// One column of R. `mode` counts within the member.
pub(crate) fn column_of(analysis: &Analysis, id: &Id, mode: usize) -> Result<Reply> {
    let mut reply = Reply::default();
    if let Some(mode) = analysis.modes_of(id)?.nth(mode) {
        reply.add("column", analysis.engine().column(mode)?);
    }
    Ok(reply)
}
