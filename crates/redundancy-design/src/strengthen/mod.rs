//! Larger sections, with which no loss causes an overload. docs/method.md says how they are found.

mod demands;
mod groups;
mod refine;
mod search;
mod stiffen;
mod trial;

pub(crate) use groups::Changes;

use crate::lists::Groups;
use crate::summary::{Design, Start, unverified, was_stopped};
use crate::target::quoted;
use demands::{Demands, needs_a_brace};
use groups::{Grouping, LARGEST_FACTOR};
use redundancy_assess::Assess;
use redundancy_assess::Check;
use redundancy_assess::{Consequence, LossOptions, Losses};
use redundancy_model::wording::counted;
use redundancy_model::{Analysis, Edit, Error, Member, Result};
use search::StrengthSearch;

/// Asks for little added steel with which no loss overloads the structure.
#[derive(Clone, Debug)]
pub struct StrengthenOptions {
    /// The losses that it is to stand. They need a load case.
    pub losses: LossOptions,
    /// The members that grow together. By default each whole member grows by itself.
    pub groups: Groups,
}

impl StrengthenOptions {
    /// For these losses.
    pub fn new(losses: LossOptions) -> Self {
        Self { losses, groups: Groups::None }
    }
}

/// Adds little steel, so that no loss overloads the structure. A profile steps up through its series,
/// and any other section is scaled. No member becomes smaller.
pub fn strengthen(analysis: &Analysis, options: &StrengthenOptions) -> Result<Design> {
    if options.losses.cases.is_empty() {
        return Err(Error::invalid("", "strengthening needs a load case"));
    }
    let start = Start::new("strengthen", analysis)?;
    let groups = Grouping::new(&start, &options.groups.entries(analysis), 0)?;
    let sizes = counted(groups.all.len(), "independent size");
    let Some(before) = start.losses(analysis, &options.losses)? else {
        let mut design = Design::new(&start, Vec::new(), None)?.0;
        design.summary.settings = sizes;
        return Ok(design.left_unchecked("in its first pass of losses"));
    };
    let settings = format!("{}; {sizes}", before.loads());
    if !has_strengths(&before) {
        let message =
            "no section has a `strength` or a `grade`, so nothing says when a member is overloaded";
        return Err(Error::invalid("", message));
    }
    let mut search = StrengthSearch::new(&start, &groups, &options.losses, &before);
    let stopped = was_stopped(search.run())?;
    let mut passes = search.passes + 1;

    // A search that is stopped early has checked no sizes that can be built, but is on its way to some.
    let mut candidates = vec![search.best.0];
    if stopped && search.best.1 > 0.0 {
        candidates.insert(0, groups.rounded_up(&search.latest));
    }
    let (mut design, after, growths) = loop {
        let growths = candidates.remove(0);
        let changes = groups.changes(&growths);
        let mut design = Design::new(&start, changes.edits(), None)?.0;
        design.summary.resized = changes.resized;
        design.summary.settings.clone_from(&settings);
        let Some(after) = start.losses(&design.analysis, &options.losses)? else {
            design.summary.analyses = passes;
            return Ok(design.left_unchecked(if search.best.1 == 0.0 {
                "before its final check. An earlier pass with these sizes found no overload that sizes can cure"
            } else {
                "before it had checked these sizes, which are its latest estimate"
            }));
        };
        passes += 1;
        if candidates.is_empty() || Demands::new(&after, &groups).shortfall() < search.best.1 {
            break (design, after, growths);
        }
    };

    let summary = &mut design.summary;
    summary.count_failures(&before, &after);
    summary.uncured = after
        .ranked()
        .into_iter()
        .filter(|loss| needs_a_brace(loss))
        .map(|loss| loss.id.clone())
        .collect();
    summary.is_overloaded = is_overloaded(&after);
    if summary.is_overloaded {
        summary.reasons.push(if stopped {
            "the search was stopped".into()
        } else {
            limit(&groups, &growths, &after)
        });
    }
    if !summary.uncured.is_empty() {
        summary.reasons.push(format!(
            "no size can cure the loss of {}, which needs a brace",
            quoted(&summary.uncured)
        ));
    }
    let is_unloaded = summary.after.unverified > Some(0) && after.unchecked.is_empty();
    summary.reasons.extend(unverified(after.unchecked.iter()));
    summary.reasons.extend(is_unloaded.then(|| "a load case has no loads".into()));
    summary.met = summary.reasons.is_empty();
    summary.stopped = stopped;
    summary.analyses = passes;
    design.losses = Some(after);
    Ok(design)
}

fn has_strengths(losses: &Losses) -> bool {
    losses.intact.as_ref().is_some_and(|intact| intact.peak_of(Check::Stress).is_some())
}

/// Whether an overload is left that sizes might have cured.
fn is_overloaded(losses: &Losses) -> bool {
    losses.intact_failure().is_some()
        || losses
            .wholes()
            .any(|loss| loss.consequence == Consequence::Overload && !needs_a_brace(loss))
}

/// What has held the search back.
fn limit(groups: &Grouping, growths: &[f64], after: &Losses) -> String {
    let demands = Demands::new(after, groups);
    let mut largest = Vec::new();
    for ((group, &growth), demand) in groups.all.iter().zip(growths).zip(&demands.of_groups) {
        if growth >= group.largest_growth()
            && demand.as_ref().is_some_and(|demand| demand.value > 1.0)
        {
            largest.extend(group.members.iter().map(|&position| &groups.members[position].id));
        }
    }
    if largest.is_empty() {
        return "the search has found no sizes that cure every overload".into();
    }
    format!(
        "{} would need more than the last profile of its series, or than {LARGEST_FACTOR} times its section",
        quoted(largest)
    )
}

/// What it takes for new bars to carry their forces after every loss.
pub(crate) struct Carrying {
    pub changes: Changes,
    pub stopped: bool,
}

impl Carrying {
    pub(crate) fn of_new_bars(
        old: &Start<'_>,
        bars: &[Member],
        losses: &LossOptions,
    ) -> Result<Self> {
        let mut changes = Changes::default();
        let mut run = || {
            let model = old.analysis.model_after(&[Edit::add(bars)])?;
            let first = model.members.len() - bars.len();
            let engine = old.analysis.engine();
            let analysis =
                &Analysis::with_options(model, engine.solver().clone(), engine.options().clone())?;
            let start = Start::new("brace", analysis)?;
            let groups = Grouping::new(&start, &[], first)?;
            let mut search =
                StrengthSearch::new(&start, &groups, losses, &analysis.losses(losses)?);
            let outcome = search.run();
            let is_unfinished = outcome.is_err() && search.best.1 > 0.0;
            let growths =
                if is_unfinished { groups.rounded_up(&search.latest) } else { search.best.0 };
            changes = groups.changes(&growths);
            outcome
        };
        let stopped = was_stopped(run())?;
        Ok(Self { changes, stopped })
    }
}
