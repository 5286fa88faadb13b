//! New bars between existing nodes. docs/method.md says how they are chosen.

mod candidates;
mod cover;
mod enumerate;
mod needs;
mod ranking;
mod search;
mod survey;

use crate::lists::Listed;
use crate::strengthen::{Carrying, Changes};
use crate::summary::{Design, Proposal, Start, unverified, was_stopped};
use crate::target::quoted;
use crate::wholes::wholes;
use candidates::Candidates;
use redundancy_assess::{LossOptions, Losses};
use redundancy_core::algebra::largest;
use redundancy_model::{Analysis, Edit, Error, Id, Member, Result};
use search::BraceSearch;
use survey::Survey;

/// Asks for the fewest new bars that leave no member critical or nearly critical.
#[derive(Clone, Debug, Default)]
pub struct BraceOptions {
    /// The longest bar. By default it follows from the members' lengths.
    pub max_length: Option<f64>,
    /// The bars' section. By default it is the one that most bars have.
    pub section: Option<Id>,
    /// Asks instead for this many bars that help most.
    pub count: Option<usize>,
    /// The pairs of nodes to choose among. By default they are all that are near enough.
    pub candidates: Option<Listed<Id>>,
    /// Makes the bars large enough to carry their forces after each of these losses.
    pub losses: Option<LossOptions>,
}

/// Proposes the fewest bars that leave no member critical or nearly critical, and among those the
/// set with the best least reserve that it finds.
pub fn brace(analysis: &Analysis, options: &BraceOptions) -> Result<Design> {
    if options.count == Some(0) {
        return Err(Error::invalid("", "the count of bars must be 1 or more"));
    }
    let start = Start::new("brace", analysis)?;
    let candidates = Candidates::new(analysis, options)?;
    let mut search = BraceSearch::new(&start, &candidates)?;
    let before =
        options.losses.as_ref().map_or(Ok(None), |losses| start.losses(analysis, losses))?;
    let mut stopped = was_stopped(search.run(options.count))?;

    let mut members = candidates.members(analysis, &search.best);
    let mut changes = Changes::default();
    if let Some(losses) = options.losses.as_ref().filter(|_| !members.is_empty() && !stopped) {
        Carrying { changes, stopped } = Carrying::of_new_bars(&start, &members, losses)?;
    }
    for member in &mut members {
        if let Some(larger) = changes.members.iter().find(|larger| larger.id == member.id) {
            member.clone_from(larger);
        }
    }
    let edits = if members.is_empty() {
        Vec::new()
    } else {
        vec![changes.defined_in(Edit::add(members.clone()))]
    };
    let (mut design, report) = Design::new(&start, edits, None)?;
    let mut overloaded = Vec::new();
    let mut doubt = None;
    design.summary.resized = changes.resized;
    if let Some((before, losses)) = before.zip(options.losses.as_ref())
        && let Some(after) = start.losses(&design.analysis, losses)?
    {
        overloaded = overloaded_among(&members, &after);
        doubt = unverified(after.unchecked.iter());
        design.summary.count_failures(&before, &after);
        design.losses = Some(after);
    }
    let id = |position: usize| start.report.members[position].id.clone();
    for (member, &index) in members.into_iter().zip(&search.best) {
        let cured = search
            .needs
            .iter()
            .filter(|need| need.is_helped_by(index))
            .map(|need| need.member.clone());
        let helps = most_helped(&design.analysis, &member.id, &start)?
            .map(|position| id(position).to_string());
        design.summary.braces.push(Proposal {
            member,
            length: candidates.bars[index].length,
            cures: cured.collect(),
            helps,
        });
    }

    let summary = &mut design.summary;
    let members = wholes(&design.analysis, &report)?.into_iter();
    summary.uncured = members.filter(|member| member.is_weak).map(|member| member.id).collect();
    let is_hopeless =
        |id: &&Id| search.needs.iter().any(|need| need.member == **id && !need.is_curable());
    let (hopeless, others): (Vec<_>, Vec<_>) = summary.uncured.iter().partition(is_hopeless);
    let reasons = [
        stopped.then(|| "the search was stopped".into()),
        (!hopeless.is_empty())
            .then(|| format!("no candidate can cure {}. {}", quoted(hopeless), candidates.hint())),
        (!others.is_empty())
            .then(|| format!("these bars leave {} critical or nearly so", quoted(others))),
        (!overloaded.is_empty())
            .then(|| format!("a loss overloads the new bars {}", quoted(&overloaded))),
        doubt,
        (report.near_mechanisms > 0)
            .then(|| "the structure has a near mechanism even with all its members".into()),
        (options.count > Some(search.best.len()) && !stopped)
            .then(|| "no further candidate helps without lowering the least reserve".into()),
    ];
    summary.met = reasons[1..].iter().all(Option::is_none)
        && !(stopped && options.count > Some(search.best.len()));
    summary.reasons = reasons.into_iter().flatten().filter(|_| !summary.met).collect();
    summary.stopped = stopped;
    summary.settings = candidates.description();
    if let Some(losses) = &design.losses {
        summary.settings += &format!("; {}", losses.loads());
    }
    if options.count.is_none() && search.fewest < search.best.len() {
        summary.settings +=
            &format!("; fewer were not found, and at least {} are needed", search.fewest);
    }
    if options.losses.is_some() && design.losses.is_none() {
        return Ok(
            design.left_unchecked("before it had checked that the new bars carry their forces")
        );
    }
    Ok(design)
}

fn overloaded_among(members: &[Member], losses: &Losses) -> Vec<Id> {
    let failing =
        losses.envelope.iter().filter(|entry| entry.worst().is_some_and(|worst| worst.value > 1.0));
    failing
        .map(|entry| entry.id.clone())
        .filter(|id| members.iter().any(|member| member.id == *id))
        .collect()
}

/// The position of the old member whose redundancy owes most to a bar. Its column of R says that.
fn most_helped(braced: &Analysis, bar: &Id, start: &Start<'_>) -> Result<Option<usize>> {
    let engine = braced.engine();
    let mode = braced.modes_of(bar)?.start;
    let column = engine.column(mode)?;
    let row = engine.transposed_rows(&[mode])?;
    let gain =
        |id| Ok(braced.modes_of(id)?.map(|mode| column[mode] * row.column(0)[mode]).sum::<f64>());
    let gains =
        start.report.members.iter().map(|member| gain(&member.id)).collect::<Result<Vec<_>>>()?;
    Ok(largest(gains.into_iter().map(|gain| f64::from(gain as f32)))
        .filter(|found| found.1 > 1e-12)
        .map(|found| found.0))
}

/// The candidates' nodes, by how much each would help alone.
#[doc(hidden)]
pub fn rank_candidates(analysis: &Analysis, options: &BraceOptions) -> Result<Vec<(Id, Id)>> {
    let candidates = Candidates::new(analysis, options)?;
    let start = Start::new("brace", analysis)?;
    let all: Vec<_> = (0..candidates.bars.len()).collect();
    let mut ranked: Vec<_> = ranking::rank(
        analysis,
        &Survey::of_members(analysis, start.wholes.clone())?,
        &candidates,
        &all,
        &start,
    )?
    .into_iter()
    .zip(all)
    .collect();
    ranked.sort_by(|a, b| b.0.compare(&a.0, false));
    Ok(ranked.into_iter().map(|(_, index)| candidates.node_ids(index).into()).collect())
}
