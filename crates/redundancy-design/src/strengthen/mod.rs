//! Larger sections, with which no loss causes an overload. docs/method.md says how they are found.

mod demands;
mod groups;
mod limits;
mod refine;
mod search;
mod stiffen;
mod trial;

pub(crate) use groups::Changes;

use crate::lists::Groups;
use crate::summary::{Design, Start, unverified, was_stopped};
use crate::target::quoted;
use demands::{Demands, needs_a_brace};
use groups::Grouping;
use limits::Limits;
use redundancy_assess::Assess;
use redundancy_assess::Check;
use redundancy_assess::{Consequence, LossOptions, Losses};
use redundancy_model::Amount;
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
    let named = options.groups.entries(analysis);
    let groups = Grouping::new(&start, &named, 0)?;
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
    if let Some(peak) = before.intact.as_ref().and_then(|intact| intact.displacement.as_ref())
        && peak.value > analysis.assembly().structure.size()
    {
        let message = format!(
            "with all members in place, node {:?} moves by {}, which is beyond the size of the structure. \
             No size cures that: brace it, or check the units",
            peak.place,
            before.notation.text(Amount::Length, peak.value)
        );
        return Err(Error::invalid("", message));
    }
    let by_section = Grouping::new(&start, &Groups::BySection.entries(analysis), 0)?;
    let coarser =
        (named.is_empty() && by_section.all.len() < groups.all.len()).then_some(&by_section);
    let mut limits = Limits::default();
    let mut search =
        StrengthSearch::new(&start, &groups, &options.losses, &before, &limits.given_up);
    let mut passes = 1;
    let mut run = || loop {
        search.run()?;
        // Sizes for whole sections are sizes for single members too, and sometimes better ones.
        if let Some(coarser) = coarser {
            let mut grouped =
                StrengthSearch::new(&start, coarser, &options.losses, &before, &limits.given_up);
            let outcome = grouped.run();
            passes += grouped.passes;
            outcome?;
            search.improve_on((groups.as_in(coarser, &grouped.best.0), grouped.best.1))?;
        }
        if search.best.1 == 0.0
            || !limits.give_up(&groups, &search.try_sizes(search.best.0.clone())?)
        {
            return Ok(());
        }
        // Steel for a loss that fails all the same is wasted.
        passes += search.passes;
        search = StrengthSearch::new(&start, &groups, &options.losses, &before, &limits.given_up);
    };
    let stopped = was_stopped(run())?;
    passes += search.passes;
    // A search that is stopped early has checked no sizes that can be built, but is on its way to some.
    let mut candidates = vec![search.best.0];
    if stopped && search.best.1 > 0.0 {
        candidates.insert(0, groups.rounded_up(&search.latest));
    }
    let (mut design, after) = loop {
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
        if candidates.is_empty()
            || Demands::new(&after, &groups, &limits.given_up).shortfall() < search.best.1
        {
            break (design, after);
        }
    };

    let summary = &mut design.summary;
    summary.count_failures(&before, &after);
    let failing =
        after.ranked().into_iter().filter(|loss| loss.consequence <= Consequence::Overload);
    let (for_braces, others): (Vec<_>, Vec<_>) = failing.partition(|loss| needs_a_brace(loss));
    let (given_up, overloads): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|loss| limits.given_up.contains(&loss.id));
    let [for_braces, given_up] = [for_braces, given_up]
        .map(|losses| Vec::from_iter(losses.iter().map(|loss| loss.id.clone())));
    summary.is_overloaded = after.intact_failure().is_some() || !overloads.is_empty();
    if summary.is_overloaded {
        summary.reasons.push(if stopped {
            "the search was stopped".into()
        } else {
            limits.reason()
        });
    }
    if !for_braces.is_empty() {
        summary.reasons.push(format!(
            "no size can cure the loss of {}, which needs a brace",
            quoted(&for_braces)
        ));
    }
    if !given_up.is_empty() {
        summary.reasons.push(format!(
            "no steel is spent on the loss of {}: {}",
            quoted(&given_up),
            limits.reason()
        ));
    }
    summary.uncured = [for_braces, given_up].concat();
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
            let mut search = StrengthSearch::new(
                &start,
                &groups,
                losses,
                &analysis.losses(losses)?,
                &Default::default(),
            );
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
