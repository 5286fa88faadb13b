//! From the needs to a set of bars: the fewest first, and then the best of that size.

use super::candidates::Candidates;
use super::needs::{self, Need};
use super::ranking::{Merit, rank};
use super::{cover, enumerate};
use crate::summary::Start;
use crate::wholes::{Whole, wholes};
use fastrand::Rng;
use redundancy_model::{Analysis, Edit, Id, Result};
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

pub(super) struct BraceSearch<'a> {
    start: &'a Start<'a>,
    candidates: &'a Candidates,
    /// The structure with the bars `chosen`, and its members.
    analysis: Analysis,
    members: Vec<Whole>,
    chosen: Vec<usize>,
    /// What the ids of those bars start with.
    prefix: String,
    rng: Rng,
    swaps_left: f64,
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
            members,
        })
    }

    pub(crate) fn run(&mut self, count: Option<usize>) -> Result<()> {
        self.start.show("finding what each bar cures", 0.0)?;
        self.needs = needs::find(&self.analysis, &self.members, self.candidates)?;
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
            let weak = Merit::of(&self.members).weak;
            let needs = needs::find(&self.analysis, &self.members, self.candidates)?;
            let mut more = cover_of(&needs, self.candidates, 0, &mut self.rng).0;
            more.retain(|candidate| !former.contains(candidate));
            self.set(&[former.clone(), more].concat())?;
            if Merit::of(&self.members).weak >= weak {
                return self.set(&former);
            }
            self.keep_if_better();
        }
    }

    fn id(&self, candidate: usize) -> Id {
        format!("{}{candidate}", self.prefix).into()
    }

    /// Makes these the chosen bars, by update.
    fn set(&mut self, wanted: &[usize]) -> Result<()> {
        let (old, new): (HashSet<_>, HashSet<_>) =
            (self.chosen.iter().collect(), wanted.iter().collect());
        let added = wanted
            .iter()
            .filter(|one| !old.contains(one))
            .map(|&one| self.candidates.member(one, self.id(one)));
        let removed: Vec<_> =
            self.chosen.iter().filter(|one| !new.contains(one)).map(|&one| self.id(one)).collect();
        let added: Vec<_> = added.collect();
        if !added.is_empty() {
            self.analysis.apply(&Edit::add(added))?;
        }
        if !removed.is_empty() {
            self.analysis.apply(&Edit::remove(removed))?;
        }
        if old != new {
            self.members = wholes(&self.analysis, &self.analysis.report()?)?;
        }
        self.chosen = wanted.to_vec();
        Ok(())
    }

    fn keep(&mut self) {
        self.best = self.chosen.clone();
        self.best_merit = Merit::of(&self.members);
    }

    /// Fewer weak members count first, then fewer bars, then the least reserve.
    fn keep_if_better(&mut self) {
        let merit = Merit::of(&self.members);
        let by_counts =
            (self.best_merit.weak, self.best.len()).cmp(&(merit.weak, self.chosen.len()));
        if by_counts.then(merit.compare(&self.best_merit, true)).is_gt() {
            self.keep();
        }
    }

    /// The best of the candidates that are not chosen and pass `is_fit`, with the merit that it promises.
    fn best_candidate(
        &mut self,
        is_fit: impl Fn(usize) -> bool,
        by_least: bool,
    ) -> Result<Option<(usize, Merit)>> {
        let chosen: HashSet<_> = self.chosen.iter().copied().collect();
        let among: Vec<_> = (0..self.candidates.bars.len())
            .filter(|&one| !chosen.contains(&one) && is_fit(one))
            .collect();
        self.swaps_left -= 1.0 + SOLVE * among.len() as f64;
        let merits = rank(&self.analysis, &self.members, self.candidates, &among, self.start)?;
        Ok(among.into_iter().zip(merits).rev().max_by(|a, b| a.1.compare(&b.1, by_least)))
    }

    /// Adds the bar that helps most, unless its own reserve would be the least that there has been.
    fn add_best(&mut self) -> Result<bool> {
        let former = self.chosen.clone();
        let first = self.first_merit;
        for by_least in [false, true] {
            let Some((candidate, _)) = self.best_candidate(|_| true, by_least)? else { break };
            self.set(&[&former[..], &[candidate]].concat())?;
            if first.weak > 0 || Merit::of(&self.members).least >= first.least * (1.0 - 1e-9) {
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
        let former = self.chosen.clone();
        let merit = Merit::of(&self.members);
        self.set(&[&former[..place], &former[place + 1..]].concat())?;
        if may_drop && Merit::of(&self.members).weak <= merit.weak {
            return Ok(true);
        }
        let mut needs = if may_drop {
            needs::find(&self.analysis, &self.members, self.candidates)?
        } else {
            Vec::new()
        };
        needs.retain(|need| need.is_curable() && need.is_helped_by(former[place]));
        let found =
            self.best_candidate(|one| needs.iter().all(|need| need.is_helped_by(one)), by_least)?;
        let mut trial = former.clone();
        trial[place] = found.map_or(former[place], |found| found.0);
        self.set(&trial)?;
        let is_better =
            trial != former && Merit::of(&self.members).compare(&merit, by_least).is_gt();
        if !is_better {
            self.set(&former)?;
        }
        Ok(is_better)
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
