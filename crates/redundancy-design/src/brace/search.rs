//! From the needs to a set of bars: the fewest first, and then the best of that size.

use super::candidates::Candidates;
use super::needs::{self, Need};
use super::ranking::{Merit, rank};
use super::survey::Survey;
use super::{cover, enumerate};
use crate::summary::Start;
use crate::wholes::uncertain_reserve;
use fastrand::Rng;
use redundancy_model::{Analysis, Edit, Id, Result, Skeleton};
use std::collections::HashSet;

/// Different covers of the smallest size that are each improved by swaps.
const STARTS: usize = 40;
/// Up to this many are all tried instead.
const MOST_LISTED: usize = 3000;
/// The swaps that may be tried, times the modes. A candidate's solve counts as this share of a swap.
const SWAPS_TIMES_MODES: f64 = 2e6;
const SOLVE: f64 = 2e-3;
/// Covers that are searched for again after a member with several mechanisms has asked for more.
const MOST_ROUNDS: usize = 30;
/// A swap reads every member's block of P, and each entry through all pending terms. Beyond this many, a new factor is cheaper.
const MOST_PENDING: usize = 64;

pub(super) struct BraceSearch<'a> {
    start: &'a Start<'a>,
    candidates: &'a Candidates,
    /// The structure with the bars `chosen`, and its members.
    analysis: Analysis,
    survey: Survey,
    chosen: Vec<usize>,
    /// What the ids of those bars start with.
    prefix: String,
    rng: Rng,
    swaps_left: f64,
    /// The reserve that inexact coordinates can explain.
    uncertain: f64,
    /// Those of the structure without any new bar.
    pub needs: Vec<Need>,
    /// No cover has fewer bars.
    pub fewest: usize,
    pub best: Vec<usize>,
    best_merit: Merit,
    first_merit: Merit,
}

impl<'a> BraceSearch<'a> {
    pub(crate) fn new(start: &'a Start<'a>, candidates: &'a Candidates) -> Result<Self> {
        let solver = start.analysis.engine().solver().clone();
        let report = &start.report;
        let members = start.wholes.clone();
        let longest =
            report.members.iter().map(|member| member.id.as_str()).max_by_key(|id| id.len());
        Ok(Self {
            start,
            candidates,
            analysis: Analysis::with_options(
                start.analysis.model(),
                solver,
                start.quiet_options(),
            )?,
            chosen: Vec::new(),
            prefix: format!("{}+", longest.unwrap_or_default()),
            rng: Rng::with_seed(2022),
            swaps_left: (SWAPS_TIMES_MODES / report.modes.max(1) as f64).max(20.0),
            needs: Vec::new(),
            fewest: 0,
            best: Vec::new(),
            first_merit: Merit::of(&members),
            best_merit: Merit::of(&members),
            survey: Survey::of_members(start.analysis, members)?,
            uncertain: uncertain_reserve(&Skeleton::of(start.analysis)),
        })
    }

    pub(crate) fn run(&mut self, count: Option<usize>) -> Result<()> {
        self.start.show("finding what each bar cures", 0.0)?;
        self.needs = needs::find(&self.analysis, self.survey.weak(), self.candidates)?;
        let (first, fewest) = cover_of(&self.needs, self.candidates, 0, &mut self.rng);
        self.fewest = fewest;
        let Some(count) = count else { return self.fewest_bars(first) };
        if first.len() <= count {
            self.fewest_bars(first)?;
            self.set(&self.best.clone()[..count.min(self.best.len())])?;
            self.keep();
        }
        while self.chosen.len() < count && self.add_best()? {
            self.keep();
        }
        self.improve(false)
    }

    fn fewest_bars(&mut self, first: Vec<usize>) -> Result<()> {
        self.set(&first)?;
        self.keep_if_better();
        let count = self.candidates.bars.len();
        let most = MOST_LISTED.min(self.swaps_left as usize / 2);
        let Some(mut covers) = enumerate::smallest_covers(&self.needs, count, first.len(), most)
        else {
            return self.try_some(first);
        };
        self.fewest = covers.first().map_or(self.fewest, Vec::len);
        let total = covers.len() as f64;
        for (index, cover) in covers.iter_mut().enumerate() {
            self.start.show("trying each smallest set", index as f64 / total)?;
            cover.sort_unstable();
            self.set(cover)?;
            self.keep_if_better();
        }
        self.set(&self.best.clone())?;
        self.complete()?;
        self.improve(true)
    }

    /// Where there are too many smallest covers, improves random ones.
    fn try_some(&mut self, first: Vec<usize>) -> Result<()> {
        let size = first.len();
        let mut seen = HashSet::new();
        let mut cover = first;
        for _ in 0..STARTS {
            if cover.len() <= size && seen.insert(cover.clone()) {
                self.set(&cover)?;
                self.keep_if_better();
                self.complete()?;
                self.improve(true)?;
            }
            if self.swaps_left <= 0.0 || size == 0 {
                break;
            }
            cover = cover_of(&self.needs, self.candidates, size, &mut self.rng).0;
        }
        Ok(())
    }

    /// A bar may turn out to leave a member nearly critical, which only the whole analysis shows.
    fn complete(&mut self) -> Result<()> {
        loop {
            let former = self.chosen.clone();
            let weak = Merit::of(&self.survey.members).weak;
            let needs = needs::find(&self.analysis, self.survey.weak(), self.candidates)?;
            let mut more = cover_of(&needs, self.candidates, 0, &mut self.rng).0;
            more.retain(|candidate| !former.contains(candidate));
            self.set(&[former.clone(), more].concat())?;
            if Merit::of(&self.survey.members).weak >= weak {
                return self.set(&former).map(drop);
            }
            self.keep_if_better();
        }
    }

    fn id(&self, candidate: usize) -> Id {
        format!("{}{candidate}", self.prefix).into()
    }

    /// Makes these the chosen bars, by update. Returns the number of edits.
    fn set(&mut self, wanted: &[usize]) -> Result<usize> {
        let (old, new): (HashSet<_>, HashSet<_>) =
            (self.chosen.iter().collect(), wanted.iter().collect());
        let added = wanted
            .iter()
            .filter(|one| !old.contains(one))
            .map(|&one| self.candidates.member(one, self.id(one)));
        let removed: Vec<_> =
            self.chosen.iter().filter(|one| !new.contains(one)).map(|&one| self.id(one)).collect();
        let added: Vec<_> = added.collect();
        let edits = usize::from(!added.is_empty()) + usize::from(!removed.is_empty());
        if !added.is_empty() {
            self.analysis.apply(&Edit::add(added))?;
        }
        if !removed.is_empty() {
            self.analysis.apply(&Edit::remove(removed))?;
        }
        if edits > 0 {
            self.survey = Survey::of(&self.analysis)?;
        }
        self.chosen = wanted.to_vec();
        Ok(edits)
    }

    fn keep(&mut self) {
        self.best = self.chosen.clone();
        self.best_merit = Merit::of(&self.survey.members);
    }

    /// Fewer weak members count first, then fewer bars, then the least reserve.
    fn keep_if_better(&mut self) {
        let merit = Merit::of(&self.survey.members);
        let by_counts =
            (self.best_merit.weak, self.best.len()).cmp(&(merit.weak, self.chosen.len()));
        if by_counts.then(merit.compare(&self.best_merit, true)).is_gt() {
            self.keep();
        }
    }

    /// The best of the candidates that are not chosen and pass `is_fit`. While a bar is out, `without` has that
    /// bar and the survey, and the bar wins a tie.
    fn best_candidate(
        &mut self,
        without: Option<(usize, &Survey)>,
        is_fit: impl Fn(usize) -> bool,
        by_least: bool,
    ) -> Result<Option<usize>> {
        let (former, survey) = without.unzip();
        let chosen: HashSet<_> = self.chosen.iter().copied().collect();
        let among: Vec<_> = (0..self.candidates.bars.len())
            .filter(|&one| !chosen.contains(&one) && is_fit(one))
            .collect();
        self.swaps_left -= 1.0 + SOLVE * among.len() as f64;
        let merits = rank(
            &self.analysis,
            survey.unwrap_or(&self.survey),
            self.candidates,
            &among,
            self.start,
        )?;
        let is_former = |one: usize| Some(one) == former;
        let compare = |a: &(usize, Merit), b: &(usize, Merit)| {
            a.1.compare(&b.1, by_least).then(is_former(a.0).cmp(&is_former(b.0)))
        };
        Ok(among.into_iter().zip(merits).rev().max_by(compare).map(|best| best.0))
    }

    /// Adds the bar that helps most, unless its own reserve would be the least that there has been.
    fn add_best(&mut self) -> Result<bool> {
        let former = self.chosen.clone();
        let first = self.first_merit;
        for by_least in [false, true] {
            let Some(candidate) = self.best_candidate(None, |_| true, by_least)? else {
                break;
            };
            self.set(&[&former[..], &[candidate]].concat())?;
            if first.weak > 0 || Merit::of(&self.survey.members).least >= first.least * (1.0 - 1e-9)
            {
                return Ok(true);
            }
            self.set(&former)?;
        }
        Ok(false)
    }

    /// Swaps one bar at a time for a better one, first by the soft minimum and then by the least reserve.
    fn improve(&mut self, may_drop: bool) -> Result<()> {
        for by_least in [false, true] {
            let (mut place, mut unchanged) = (0, 0);
            while unchanged < self.chosen.len() && self.swaps_left > 0.0 {
                place %= self.chosen.len();
                unchanged = if self.swap(place, by_least, may_drop)? { 0 } else { unchanged + 1 };
                self.keep_if_better();
                place += 1;
            }
        }
        Ok(())
    }

    /// Returns whether the bar at `place` has gone.
    fn swap(&mut self, place: usize, by_least: bool, may_drop: bool) -> Result<bool> {
        if self.analysis.engine().pending() > MOST_PENDING {
            self.analysis.recompute()?;
        }
        let former = self.chosen.clone();
        let merit = Merit::of(&self.survey.members);
        let Some(trial) = self.promising_swap(place, by_least, may_drop)? else { return Ok(false) };
        let (survey, edits) = (self.survey.clone(), self.set(&trial)?);
        let found = Merit::of(&self.survey.members);
        let is_better = match trial.len() < former.len() {
            true => found.weak <= merit.weak,
            false => found.compare(&merit, by_least).is_gt(),
        };
        if !is_better {
            for _ in 0..edits {
                self.analysis.undo()?;
            }
            (self.chosen, self.survey) = (former, survey);
        }
        Ok(is_better)
    }

    /// The bars without the one at `place`, or with another there, if that promises a gain. It leaves all as it was.
    fn promising_swap(
        &mut self,
        place: usize,
        by_least: bool,
        may_drop: bool,
    ) -> Result<Option<Vec<usize>>> {
        let mut trial = self.chosen.clone();
        let old = self.chosen.remove(place);
        let merit = Merit::of(&self.survey.members);
        self.analysis.apply(&Edit::remove([self.id(old)]))?;
        let without = self.survey.without(&self.id(old), &self.analysis, self.uncertain)?;
        let mut is_promising = may_drop && Merit::of(&without.members).weak <= merit.weak;
        if is_promising {
            trial.remove(place);
        } else {
            let was_weak: HashSet<_> = self.survey.weak().map(|(member, _)| &member.id).collect();
            let newly_weak =
                without.weak().filter(|(member, _)| may_drop && !was_weak.contains(&member.id));
            let mut needs = needs::find(&self.analysis, newly_weak, self.candidates)?;
            needs.retain(|need| need.is_curable() && need.is_helped_by(old));
            let cures_all = |one| needs.iter().all(|need| need.is_helped_by(one));
            if let Some(best) = self.best_candidate(Some((old, &without)), cures_all, by_least)? {
                (trial[place], is_promising) = (best, best != old);
            }
        }
        self.analysis.undo()?;
        self.chosen.insert(place, old);
        Ok(is_promising.then_some(trial))
    }
}

/// A smallest set of candidates that cures all that can be cured, and a lower bound on its size.
fn cover_of(
    needs: &[Need],
    candidates: &Candidates,
    enough: usize,
    rng: &mut Rng,
) -> (Vec<usize>, usize) {
    let curable: Vec<_> = needs.iter().filter(|need| need.is_curable()).collect();
    let count = candidates.bars.len();
    let mut lists = Vec::new();
    let mut chosen = Vec::new();
    let mut bound = 0;
    for round in 0.. {
        let is_chosen = |candidate| chosen.binary_search(&candidate).is_ok();
        let mut wanted: Vec<_> =
            curable.iter().filter_map(|need| need.still_wanted(is_chosen)).collect();
        wanted.retain(|list| !list.is_empty());
        if wanted.is_empty() {
            break;
        }
        if round < MOST_ROUNDS {
            lists.extend(wanted);
            lists.sort_unstable();
            lists.dedup();
            bound = cover::lower_bound(&lists, count).max(bound);
            chosen = cover::smallest(&lists, count, bound.max(enough), rng);
        } else {
            chosen.extend(cover::smallest(&wanted, count, 0, rng));
            chosen.sort_unstable();
        }
    }
    (chosen, bound)
}
