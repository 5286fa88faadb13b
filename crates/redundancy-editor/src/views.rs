//! The results that the page shows. Arrays follow the order of the members, or of the nodes.

use crate::frame::Frame;
use crate::remedies;
use redundancy_model::{
    Analysis, Consequence, Error, Extremes, Id, LossOptions, Losses, MemberLoss, ModeKind, Peak,
    Response, Result, Warning,
};
use redundancy_plot::Quantity;
use serde::Deserialize;
use std::collections::HashMap;

/// What the page is looking at.
#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct View {
    pub case: Option<Id>,
    /// Whether it wants each member's loss.
    #[serde(default)]
    pub losses: bool,
}

/// What an update leaves at hand.
pub(crate) fn add_numbers(frame: &mut Frame, analysis: &Analysis) {
    frame.set("indeterminacy", analysis.engine().indeterminacy());
    frame.set("mechanisms", analysis.engine().mechanisms());
    frame.add("redundancy", analysis.redundancies().into_iter().map(|member| member.1));
}

/// What takes solves. `known` are the warnings of the reader.
pub(crate) fn add_details(
    frame: &mut Frame,
    analysis: &Analysis,
    view: &View,
    known: &[Warning],
) -> Result<()> {
    let report = analysis.report()?;
    let members = || report.members.iter();
    frame.set("verdict", report.verdict());
    frame.set("isSound", report.no_loss_makes_a_mechanism());
    frame.set("remedies", remedies::offered(analysis, &report));
    frame.add("reserve", members().map(|member| member.reserve));
    frame.add(
        "weakness",
        members().map(|member| {
            f64::from(2 * u8::from(member.critical) + u8::from(member.nearly_critical))
        }),
    );
    let has = |member: &redundancy_model::MemberReport, bit: usize| {
        u32::from(member.mode(ModeKind::ALL[bit]).is_some()) << bit
    };
    frame.set("modeNames", ModeKind::ALL);
    frame.add(
        "modeSets",
        members().map(|member| {
            f64::from((0..ModeKind::ALL.len()).map(|bit| has(member, bit)).sum::<u32>())
        }),
    );
    frame.add("modes", members().flat_map(|member| &member.modes).map(|mode| mode.redundancy));
    if let Some((_, shifts)) = analysis.mechanism(&[]) {
        frame.add("mechanism", shifts.into_iter().flatten());
    }

    let mut warnings: Vec<_> =
        known.iter().filter(|warning| !report.warnings.contains(warning)).cloned().collect();
    warnings.extend(report.warnings);
    let response = view
        .case
        .as_ref()
        .map(|case| unless_refused(frame, analysis.solve(case)))
        .transpose()?
        .flatten();
    if let Some(response) = &response {
        add_response(frame, response);
        warnings
            .extend(response.warnings.iter().filter(|warning| !known.contains(warning)).cloned());
    }
    frame.set("warnings", warnings);
    if view.losses {
        let options = LossOptions::default().cases(response.iter().map(|response| &response.case));
        add_losses(frame, analysis, &analysis.losses(&options)?, None);
    }
    Ok(())
}

/// A case that cannot be solved is told to the page, and hinders nothing else.
fn unless_refused<T>(frame: &mut Frame, outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error @ Error::Engine(_)) => Err(error),
        other => Ok(other.map_err(|error| frame.set("unsolved", error.to_string())).ok()),
    }
}

fn six(values: &[f64]) -> [f64; 6] {
    match *values {
        [x, y, turn] => [x, y, 0.0, 0.0, 0.0, turn],
        _ => values.try_into().unwrap_or([f64::NAN; 6]),
    }
}

fn add_response(frame: &mut Frame, response: &Response) {
    let members = || response.members.iter();
    frame.set("case", response.case.as_str());
    frame.add_optional(
        "tension",
        members().map(|member| member.end_forces.as_ref().map(|forces| forces.tension())),
    );
    frame.add_optional("stress", members().map(|member| member.stress));
    frame.add_optional("utilisation", members().map(|member| member.utilisation));
    frame.add("motion", response.nodes.iter().flat_map(|node| six(&node.displacement)));
    frame.add(
        "reaction",
        response.nodes.iter().flat_map(|node| six(node.reaction.as_deref().unwrap_or(&[]))),
    );
}

/// The name of a peak, and where to find it.
type Measure = (&'static str, fn(&Extremes) -> Option<&Peak>);

/// What losses are coloured by, unless that is their reserve. By default it is what they are ranked by.
fn measure(losses: &Losses, wanted: Option<Quantity>) -> Option<Measure> {
    let utilisation: Measure = ("utilisation", |after| after.utilisation.as_ref());
    let stress: Measure = ("stress", |after| after.stress.as_ref());
    let intact = losses.intact.as_ref()?;
    match wanted {
        Some(Quantity::Reserve) => None,
        Some(Quantity::Stress) => Some(stress),
        Some(Quantity::Displacement) => Some(("displacement", |after| after.displacement.as_ref())),
        _ => [utilisation, stress].into_iter().find(|(_, peak)| peak(intact).is_some()),
    }
}

/// A member that `losses` leave out gets no value.
pub(crate) fn add_losses(
    frame: &mut Frame,
    analysis: &Analysis,
    losses: &Losses,
    wanted: Option<Quantity>,
) {
    const GRADES: [Consequence; 4] = [
        Consequence::Stands,
        Consequence::NearCollapse,
        Consequence::Collapse,
        Consequence::Overload,
    ];
    let measure = measure(losses, wanted);
    frame.set("lossVerdict", losses.verdict());
    frame.set("lossScope", losses.scope());
    frame.set("lossLoads", losses.loads());
    frame.set("lossMeasure", measure.map(|(name, _)| name));

    let by_id: HashMap<_, _> = losses.members.iter().map(|loss| (&loss.id, loss)).collect();
    let in_order: Vec<_> =
        analysis.redundancies().iter().map(|(id, _)| by_id.get(id).copied()).collect();
    let value = |loss: &MemberLoss| match measure {
        Some((_, peak)) => peak(&loss.after).map(|peak| peak.value),
        None => Some(loss.reserve),
    };
    let grade = |loss: &MemberLoss| GRADES.iter().position(|&grade| grade == loss.consequence);
    frame.add_optional("loss", in_order.iter().map(|loss| loss.and_then(value)));
    frame.add("consequence", in_order.iter().map(|loss| loss.and_then(grade).unwrap_or(0) as f64));
}

/// One column of R by mode, and under a load case the structure without the member.
pub(crate) fn member(
    analysis: &Analysis,
    id: &Id,
    mode: usize,
    case: Option<&Id>,
    impact: f64,
) -> Result<Frame> {
    let mut frame = Frame::default();
    if let Some(mode) = analysis.modes_of(id)?.nth(mode) {
        frame.add("column", analysis.engine().column(mode)?);
    }
    let Some(case) = case else { return Ok(frame) };
    if analysis.is_critical(id)? {
        frame.set("unsolved", "Without this member the structure is a mechanism.");
    } else if let Some(response) =
        unless_refused(&mut frame, analysis.solve_without(id, case, impact))?
    {
        frame.set("impact", impact);
        add_response(&mut frame, &response);
    }
    Ok(frame)
}
