//! The search for sizes. Each of its trials is one pass of losses.

use super::demands::{Demand, Demands, needs_a_brace};
use super::groups::Group;
use super::groups::Grouping;
use super::stiffen::Stiffener;
use super::trial::Trial;
use crate::summary::Start;
use redundancy_assess::Assess;
use redundancy_assess::{LossKind, LossOptions, Losses};
use redundancy_model::Id;
use redundancy_model::{Analysis, Result};
use std::collections::HashSet;

/// The demand that sizes aim at, a little below 1 so that they end on the safe side.
pub(super) const AIM: f64 = 0.999;
const RESIZING_PASSES: usize = 9;
const CLIMBING_PASSES: usize = 30;
/// The shares of its spare size that a group gives back, in one attempt after another.
const SHEDDING: [f64; 3] = [1.0, 0.7, 0.4];
/// Resizing ends when no growth changes by more than this.
const SETTLED: f64 = 0.005;
/// Up to these numbers of groups and of losses, it pays to spend a pass on each group.
const SMALL: [usize; 2] = [60, 250];

/// How a group's demand answers to its own growth.
#[derive(Clone, Copy)]
struct Response {
    /// The demand falls with the area to this power.
    power: f64,
    /// The growth that has not lowered the demand. Much of it shows a member that only follows the others' motion.
    in_vain: f64,
}

impl Response {
    fn of(group: &Group) -> Self {
        Self { power: if group.has_profiles() { 1.7 } else { 1.0 }, in_vain: 0.0 }
    }
}

pub(super) struct StrengthSearch<'a> {
    start: &'a Start<'a>,
    pub groups: &'a Grouping,
    options: LossOptions,
    /// The losses that an earlier search could not cure.
    given_up: HashSet<Id>,
    responses: Vec<Response>,
    /// The growths that the whole structure needs for its stiffness.
    least: Vec<f64>,
    pub passes: usize,
    /// The best sizes that can be built, with their shortfall.
    pub best: (Vec<f64>, f64),
    /// The sizes that the search had come to last.
    pub latest: Vec<f64>,
}

impl<'a> StrengthSearch<'a> {
    /// `before` are the losses of the old structure.
    pub(crate) fn new(
        start: &'a Start<'a>,
        groups: &'a Grouping,
        options: &LossOptions,
        before: &Losses,
        given_up: &HashSet<Id>,
    ) -> Self {
        // Pieces do not count, and a loss that needs a brace would hide the others in the envelope.
        let is_named =
            |kind| !matches!(kind, LossKind::Together | LossKind::Node | LossKind::Support);
        let curable = before.wholes().filter(|loss| {
            is_named(loss.kind) && !needs_a_brace(loss) && !given_up.contains(&loss.id)
        });
        let none = vec![0.0; groups.all.len()];
        let demands = Demands::new(before, groups, given_up);
        let mut search = Self {
            start,
            groups,
            options: options.clone().members(curable.map(|loss| &loss.id)),
            responses: groups.all.iter().map(Response::of).collect(),
            given_up: given_up.clone(),
            least: none.clone(),
            passes: 0,
            best: (none.clone(), demands.shortfall()),
            latest: none,
        };
        // If a stop comes before the first trial ends, this step is all that there is.
        search.latest = search.stepped(&search.best.0, &demands, AIM);
        search
    }

    pub(crate) fn run(&mut self) -> Result<()> {
        if self.best.1 == 0.0 {
            return Ok(());
        }
        let mut trial = self.resize()?;
        let is_small = self.is_small(&trial);
        if is_small {
            trial = self.refine(trial)?;
            self.least.fill(0.0);
        }
        self.climb(self.groups.rounded_up(&trial.growths))?;
        if is_small {
            self.trim()?;
        }
        Ok(())
    }

    /// Takes over these sizes if they are better than its own, and then gives back what they have to spare.
    pub(crate) fn improve_on(&mut self, (growths, shortfall): (Vec<f64>, f64)) -> Result<()> {
        if (shortfall, self.groups.volume(&growths))
            >= (self.best.1, self.groups.volume(&self.best.0))
        {
            return Ok(());
        }
        self.best = (growths, shortfall);
        let mut trial = self.try_sizes(self.best.0.clone())?;
        for share in SHEDDING {
            self.forget();
            let wanted = self.stepped(&trial.growths, &trial.demands, AIM);
            let steps = trial.growths.iter().zip(wanted);
            let lighter: Vec<_> =
                steps.map(|(old, new)| old + share * (new - old).min(0.0)).collect();
            self.climb(self.groups.rounded_up(&lighter))?;
            if trial.growths != self.best.0 {
                trial = self.try_sizes(self.best.0.clone())?;
            }
        }
        if self.is_small(&trial) { self.trim() } else { Ok(()) }
    }

    /// Drops what it has learnt about other sizes.
    fn forget(&mut self) {
        self.least.fill(0.0);
        self.responses = self.groups.all.iter().map(Response::of).collect();
    }

    fn is_small(&self, trial: &Trial) -> bool {
        self.groups.all.len() <= SMALL[0] && trial.losses.wholes().count() <= SMALL[1]
    }

    pub(crate) fn try_sizes(&mut self, growths: Vec<f64>) -> Result<Trial> {
        self.passes += 1;
        self.start.show(&format!("strengthening, pass {}", self.passes), 0.0)?;
        let old = self.start.analysis;
        let model = old.model_after(&self.groups.changes(&growths).edits())?;
        let analysis = Analysis::with_options(
            model,
            old.engine().solver().clone(),
            self.start.quiet_options(),
        )?;
        let losses = analysis.losses(&self.options.clone().most_pieces(0))?;
        let demands = Demands::new(&losses, self.groups, &self.given_up);
        Ok(Trial { growths, analysis, losses, demands })
    }

    /// Tries sizes that can be built, and keeps them if they are the best so far.
    fn try_to_build(&mut self, growths: Vec<f64>) -> Result<Trial> {
        let trial = self.try_sizes(growths)?;
        let rank = |growths: &[f64], shortfall| (shortfall, self.groups.volume(growths));
        let shortfall = trial.demands.shortfall();
        if rank(&trial.growths, shortfall) < rank(&self.best.0, self.best.1) {
            self.best = (trial.growths.clone(), shortfall);
        }
        Ok(trial)
    }

    /// Brings every group to a demand of 1, or back to its old size. Profiles count as continuous here.
    fn resize(&mut self) -> Result<Trial> {
        let mut trial = self.try_sizes(self.best.0.clone())?;
        for _ in 0..RESIZING_PASSES {
            let growths = self.wanted_growths(&trial, AIM)?;
            if growths.iter().zip(&trial.growths).all(|(new, old)| (new - old).abs() < SETTLED) {
                break;
            }
            self.latest.clone_from(&growths);
            let next = self.try_sizes(growths)?;
            self.learn(&trial, &next);
            trial = next;
        }
        Ok(trial)
    }

    /// Enlarges what still fails, with a margin that grows so that the climb ends.
    fn climb(&mut self, mut growths: Vec<f64>) -> Result<()> {
        for pass in 0..CLIMBING_PASSES {
            self.latest.clone_from(&growths);
            let trial = self.try_to_build(growths.clone())?;
            if trial.demands.shortfall() == 0.0 {
                break;
            }
            let margin = AIM - 0.004 * pass as f64;
            let wanted = self.wanted_growths(&trial, margin)?;
            for (index, group) in self.groups.all.iter().enumerate() {
                let demand =
                    trial.demands.of_groups[index].as_ref().map_or(0.0, |demand| demand.value);
                // A scaled neighbour that is about to fail would cost one more pass.
                let limit = if group.has_profiles() { 1.0 } else { margin };
                let is_needed = demand > limit || self.least[index] > growths[index];
                if is_needed && wanted[index] > growths[index] {
                    growths[index] =
                        group.rounded_up(wanted[index]).max(group.heavier(growths[index]));
                }
            }
            if growths == trial.growths {
                break;
            }
        }
        Ok(())
    }

    /// Gives back the profiles that rounding has added without need, the largest saving first.
    fn trim(&mut self) -> Result<()> {
        loop {
            let before = self.best.0.clone();
            let lighter = self.groups.all.iter().zip(&before).enumerate().filter_map(
                |(index, (group, &growth))| {
                    let lighter = group.lighter(growth)?;
                    Some((index, lighter, group.volume * (growth.exp() - lighter.exp())))
                },
            );
            let mut lighter: Vec<_> = lighter.collect();
            lighter.sort_by(|a, b| b.2.total_cmp(&a.2));
            for (index, growth, _) in lighter {
                let mut growths = self.best.0.clone();
                growths[index] = growth;
                self.try_to_build(growths)?;
            }
            if self.best.0 == before {
                return Ok(());
            }
        }
    }

    fn only_follows(&self, group: usize) -> bool {
        self.responses[group].in_vain > 2_f64.ln()
    }

    /// The growths at which every demand would be `aim`.
    fn wanted_growths(&mut self, trial: &Trial, aim: f64) -> Result<Vec<f64>> {
        let of_groups = &trial.demands.of_groups;
        let following = (0..of_groups.len()).filter(|&group| self.only_follows(group));
        let following = following
            .filter_map(|group| of_groups[group].as_ref())
            .filter(|demand| demand.value > 1.0);
        let too_soft: Vec<_> = trial.demands.of_structure.iter().chain(following).collect();
        self.stiffen(trial, &too_soft, aim)?;
        Ok(self.stepped(&trial.growths, &trial.demands, aim))
    }

    fn stepped(&self, growths: &[f64], demands: &Demands, aim: f64) -> Vec<f64> {
        let of_groups = &demands.of_groups;
        let wanted = self.groups.all.iter().enumerate().map(|(index, group)| {
            let demand = of_groups[index].as_ref().map_or(0.0, |demand| demand.value);
            let mut step = ((demand / aim).ln() / self.responses[index].power).clamp(-1.0, 3.0);
            if self.only_follows(index) {
                step = step.min(0.05);
            }
            (growths[index] + step).max(self.least[index]).clamp(0.0, group.largest_growth())
        });
        wanted.collect()
    }

    fn stiffen(&mut self, trial: &Trial, demands: &[&Demand], aim: f64) -> Result<()> {
        if demands.is_empty() {
            return Ok(());
        }
        let stiffener = Stiffener::new(trial, self.groups);
        // Each takes some dozens of solves, and together they should not cost much more than a pass.
        for demand in demands.iter().take(8 + trial.losses.members.len() / 20) {
            self.start.analysis.engine().options().check_cancelled()?;
            let growths = stiffener.growths(demand, (demand.value / aim).min(4.0))?;
            for ((least, new), &old) in self.least.iter_mut().zip(growths).zip(&trial.growths) {
                if new > old {
                    *least = least.max(new);
                }
            }
        }
        Ok(())
    }

    /// A member that grows attracts force, so its demand falls more slowly than its area rises.
    fn learn(&mut self, before: &Trial, after: &Trial) {
        for (index, response) in self.responses.iter_mut().enumerate() {
            let step = after.growths[index] - before.growths[index];
            let demands = [before, after].map(|trial| trial.demands.of_groups[index].as_ref());
            let [Some(old), Some(new)] = demands else { continue };
            let power = (old.value / new.value).ln() / step;
            if step.abs() > SETTLED && power.is_finite() {
                response.power = (response.power + power.clamp(0.2, 2.5)) / 2.0;
                let is_in_vain = step > 0.0 && power < 0.15 && new.value > 1.0;
                response.in_vain =
                    if is_in_vain { response.in_vain + step } else { response.in_vain.min(0.0) };
            }
        }
    }
}
