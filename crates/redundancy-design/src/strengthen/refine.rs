//! Finds less steel than a fully stressed design has, by sequential convex programming.
//!
//! The logarithm of each demand is taken as linear in the growths, with slopes from one pass for each group.

use super::search::{AIM, StrengthSearch};
use super::trial::Trial;
use redundancy_model::Result;

const ROUNDS: usize = 12;
/// The step of a difference quotient.
const PROBE: f64 = 0.004;
/// A demand below this cannot reach 1 within one step.
const NEGLIGIBLE: f64 = 0.4;
/// The first and the least change of a growth that a step may make.
const REACH: [f64; 2] = [0.4, 0.004];
/// An overload of 1 % counts as this many per cent of volume.
const PENALTY: f64 = 3.0;
/// A round that gains less than this share is the last.
const WORTHWHILE: f64 = 3e-4;

/// `excess + slopes · step` must not be above 0.
struct Constraint {
    excess: f64,
    slopes: Vec<f64>,
}

/// Minimises Σ volumes exp(step) within bounds, under linear constraints.
struct Subproblem<'a> {
    /// As shares of their sum.
    volumes: Vec<f64>,
    bounds: Vec<[f64; 2]>,
    constraints: &'a [Constraint],
}

impl Subproblem<'_> {
    /// The best step of a group on which the constraints pull this much.
    fn step(&self, group: usize, pull: f64) -> f64 {
        let [low, high] = self.bounds[group];
        if pull > 0.0 { (pull / self.volumes[group]).ln().clamp(low, high) } else { low }
    }

    /// Maximises the dual, one multiplier at a time. Their limit relaxes a constraint that cannot be met.
    fn solve(&self) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.constraints.len()];
        let mut pulls = vec![0.0; self.volumes.len()];
        for _ in 0..300 {
            let mut largest_change = 0.0_f64;
            for (Constraint { excess, slopes }, multiplier) in
                self.constraints.iter().zip(&mut multipliers)
            {
                let is_violated = |tried: f64| {
                    let steps = (0..pulls.len())
                        .map(|at| self.step(at, pulls[at] - (tried - *multiplier) * slopes[at]));
                    excess + steps.zip(slopes).map(|(step, slope)| step * slope).sum::<f64>() > 0.0
                };
                let [mut low, mut high] =
                    [0.0, if is_violated(0.0) { 10.0 * PENALTY } else { 0.0 }];
                while high - low > 1e-8 {
                    let middle = (low + high) / 2.0;
                    if is_violated(middle) {
                        low = middle;
                    } else {
                        high = middle;
                    }
                }
                let change = high - std::mem::replace(multiplier, high);
                pulls.iter_mut().zip(slopes).for_each(|(pull, slope)| *pull -= change * slope);
                largest_change = largest_change.max(change.abs());
            }
            if largest_change < 1e-6 {
                break;
            }
        }
        pulls.iter().enumerate().map(|(group, &pull)| self.step(group, pull)).collect()
    }
}

impl StrengthSearch<'_> {
    pub(super) fn refine(&mut self, mut trial: Trial) -> Result<Trial> {
        let mut reach = REACH[0];
        for _ in 0..ROUNDS {
            let before = self.merit(&trial);
            let constraints = self.linearise(&trial)?;
            while reach >= REACH[1] {
                let next = self.try_sizes(self.best_within(&trial, &constraints, reach))?;
                if self.merit(&next) < before {
                    self.latest.clone_from(&next.growths);
                    trial = next;
                    break;
                }
                reach /= 2.5;
            }
            if before - self.merit(&trial) < WORTHWHILE {
                break;
            }
            reach = (1.5 * reach).min(REACH[0]);
        }
        Ok(trial)
    }

    fn merit(&self, trial: &Trial) -> f64 {
        self.groups.volume(&trial.growths).ln() + PENALTY * trial.demands.worst().max(1.0).ln()
    }

    fn linearise(&mut self, trial: &Trial) -> Result<Vec<Constraint>> {
        let near: Vec<_> = trial.demands.all.iter().filter(|entry| *entry.1 > NEGLIGIBLE).collect();
        let constraint =
            |&(_, value): &(_, &f64)| Constraint { excess: (value / AIM).ln(), slopes: Vec::new() };
        let mut constraints: Vec<_> = near.iter().map(constraint).collect();
        for (index, group) in self.groups.all.iter().enumerate() {
            let mut growths = trial.growths.clone();
            let step =
                if growths[index] + PROBE <= group.largest_growth() { PROBE } else { -PROBE };
            growths[index] += step;
            let probed = self.try_sizes(growths)?.demands;
            for (constraint, &(key, value)) in constraints.iter_mut().zip(&near) {
                // A rotation is reported only beyond its limit.
                let new = probed.all.get(key).copied().unwrap_or(value.min(1.0));
                constraint.slopes.push((new / value).ln() / step);
            }
        }
        Ok(constraints)
    }

    fn best_within(&self, trial: &Trial, constraints: &[Constraint], reach: f64) -> Vec<f64> {
        let groups = self.groups.all.iter().zip(&trial.growths);
        let total = self.groups.volume(&trial.growths);
        let subproblem = Subproblem {
            volumes: groups
                .clone()
                .map(|(group, growth)| (group.volume * growth.exp() / total).max(1e-9))
                .collect(),
            bounds: groups
                .clone()
                .map(|(group, growth)| {
                    [-growth.min(reach), reach.min(group.largest_growth() - growth)]
                })
                .collect(),
            constraints,
        };
        let stepped = groups.zip(subproblem.solve());
        stepped
            .map(|((group, growth), step)| (growth + step).clamp(0.0, group.largest_growth()))
            .collect()
    }
}
