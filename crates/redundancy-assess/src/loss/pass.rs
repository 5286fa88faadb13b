//! Sends each loss down its route, and gathers what comes of it.

use super::afresh::Afresh;
use super::batch::{Batches, Lane};
use super::collapse::Collapse;
use super::envelope::{Entrant, Envelope};
use super::factors::FactorSearch;
use super::follow::{After, RESERVE_OVER_ERROR};
use super::found::{Fate, Found};
use super::layers::LANES;
use super::plan::Planned;
use super::removal::Removal;
use super::results::LossKind;
use super::scan::{Candidate, Scan};
use super::study::Study;
use crate::checks::Values;
use crate::stability::{Accuracy, Wanted};
use crate::statics::equilibrium::State;
use crate::statics::solve::Solved;
use redundancy_model::Result;
use redundancy_model::math::{NodeTree, vector};
use std::ops::Range;

/// Fewer losses than this are followed one by one.
const FEW: usize = 8;

/// A loss that needs work.
pub(super) struct Job<'a> {
    /// Its index in the plan.
    pub index: usize,
    pub planned: &'a Planned,
    pub removal: Removal<'a>,
    /// The indices of its load cases in the study.
    pub cases: Range<usize>,
}

/// What has come of a job.
pub(super) struct Outcome {
    /// Nothing if it has no load and stands.
    pub fate: Option<Fate>,
    pub is_critical: bool,
    /// Whether a scenario leaves a new near mechanism.
    pub is_nearly_critical: bool,
    pub reserve: f64,
}

pub(super) struct Pass<'a> {
    pub study: &'a Study<'a>,
    pub jobs: &'a [Job<'a>],
    /// The members' values under the request's load cases.
    pub intact: &'a [Vec<Values>],
    pub envelope: &'a Envelope,
    pub max_rotation: f64,
    /// Those of the intact structure.
    pub near_mechanisms: usize,
    /// Its least buckling factor.
    pub intact_factor: Option<f64>,
}

impl<'a> Pass<'a> {
    /// In the order of the jobs.
    pub fn run(&self) -> Result<Vec<Outcome>> {
        let outcome = |Job { removal, .. }: &Job<'_>| Outcome {
            fate: None,
            is_critical: removal.is_critical,
            is_nearly_critical: false,
            reserve: removal.reserve,
        };
        let mut outcomes: Vec<_> = self.jobs.iter().map(outcome).collect();
        self.measure_critical_losses(&mut outcomes)?;
        self.share_solves(&mut outcomes)?;
        self.follow_one_by_one(&mut outcomes)?;
        let rest =
            self.open(&outcomes, |job| job.removal.needs_own_factor || !job.cases.is_empty());
        for (count, &at) in rest.iter().enumerate() {
            let options = self.study.statics.assembly.engine.options();
            options.report("analysing losses afresh", count as f64 / rest.len() as f64)?;
            self.analyse_afresh(&self.jobs[at], &mut outcomes[at])?;
        }
        Ok(outcomes)
    }

    /// The jobs of this sort that have no fate yet.
    fn open(&self, outcomes: &[Outcome], is_wanted: impl Fn(&Job<'_>) -> bool) -> Vec<usize> {
        (0..self.jobs.len())
            .filter(|&at| outcomes[at].fate.is_none() && is_wanted(&self.jobs[at]))
            .collect()
    }

    fn removals(&self, chosen: &[usize]) -> Vec<&'a Removal<'a>> {
        chosen.iter().map(|&at| &self.jobs[at].removal).collect()
    }

    fn cases(&self, job: &Job<'_>) -> &'a [Solved] {
        &self.study.cases[job.cases.clone()]
    }

    fn collapse(&self, job: &Job<'_>, nodes: &[usize]) -> Fate {
        Fate::Collapse(Collapse::of_nodes(nodes, self.cases(job)))
    }

    fn entrant(&self, job: &Job<'_>, awaits_factor: bool) -> Entrant<'a> {
        Entrant {
            envelope: self.envelope,
            loss: job.index,
            is_whole: job.planned.is_whole,
            awaits_factor,
        }
    }

    fn measure_critical_losses(&self, outcomes: &mut [Outcome]) -> Result<()> {
        let critical = self.open(outcomes, |job| job.removal.is_critical);
        let batches: Vec<_> = critical.chunks(LANES).collect();
        let fates = self.study.map("measuring the collapses", &batches, 50 * LANES, |batch| {
            let nodes = self.study.loose_nodes(&self.removals(batch))?;
            Ok(batch
                .iter()
                .zip(nodes)
                .map(|(&at, nodes)| self.collapse(&self.jobs[at], &nodes))
                .collect::<Vec<_>>())
        })?;
        for (&at, fate) in critical.iter().zip(fates.into_iter().flatten()) {
            outcomes[at].fate = Some(fate);
        }
        Ok(())
    }

    fn share_solves(&self, outcomes: &mut [Outcome]) -> Result<()> {
        let study = self.study;
        let cases = 0..self.intact.len();
        let least_reserve = if self.study.has_factors() {
            RESERVE_OVER_ERROR * study.statics.solve_error
        } else {
            0.0
        };
        let plain = self.open(outcomes, |job| {
            job.cases == cases
                && !job.removal.needs_own_factor
                && job.removal.reserve >= least_reserve
        });
        if plain.len() < FEW || cases.is_empty() {
            return Ok(());
        }
        let plain = self.neighbours_together(&plain);
        // In random order, few batches break a record.
        let mut chunks: Vec<_> = plain.chunks(LANES).collect();
        fastrand::Rng::with_seed(2022).shuffle(&mut chunks);
        let batches = Batches::new(study, &study.cases[cases]);
        let scan = Scan::new(study, self.intact, self.max_rotation);
        let fates = study.map("losing each member", &chunks, 100 * LANES, |chunk| {
            self.batch(&batches, &scan, chunk)
        })?;
        for (&at, fate) in chunks.iter().copied().flatten().zip(fates.into_iter().flatten()) {
            outcomes[at].fate = fate;
        }
        if self.study.has_factors() {
            let mut standing = plain.clone();
            standing.retain(|&at| matches!(outcomes[at].fate, Some(Fate::Carried(_))));
            let search = FactorSearch::new(study, &batches, self.removals(&standing));
            for (index, case, factor) in search.run(self.envelope, self.intact_factor)? {
                if let Some(Fate::Carried(found)) = &mut outcomes[standing[index]].fate {
                    found.lower_factor(Some(factor), case);
                }
            }
        }
        Ok(())
    }

    /// A batch of neighbours has short solves, and raises the compression in few members.
    fn neighbours_together(&self, chosen: &[usize]) -> Vec<usize> {
        let structure = self.study.structure;
        let place = |&at: &usize| {
            let key = structure.order[self.jobs[at].removal.damage.lost[0]];
            vector::combine(&structure.ends(key).map(|node| structure.nodes[node]), &[0.5; 2])
        };
        NodeTree::new(chosen.iter().map(place)).order().map(|index| chosen[index]).collect()
    }

    fn batch(
        &self,
        batches: &Batches<'_>,
        scan: &Scan<'_>,
        chosen: &[usize],
    ) -> Result<Vec<Option<Fate>>> {
        let batch = batches.solve(&self.removals(chosen), false)?;
        let jobs = || chosen.iter().map(|&at| &self.jobs[at]);
        let candidate = |job: &'a Job<'a>| Candidate {
            removal: &job.removal,
            entrant: self.entrant(job, self.study.has_factors()),
        };
        let found = scan.run(&batch, &jobs().map(candidate).collect::<Vec<_>>());
        let fate = |((lane, found), job): ((&Lane, Found), &Job<'_>)| match lane {
            Lane::Solved(_) => Some(Fate::Carried(Box::new(found))),
            Lane::Collapse(nodes) => Some(self.collapse(job, nodes)),
            Lane::Rough(_) => None,
        };
        let fates = batch.lanes.iter().zip(found).zip(jobs()).map(fate).collect();
        batches.recycle(batch);
        Ok(fates)
    }

    fn wanted(&self) -> Wanted {
        if self.study.has_factors() { Wanted::Factor(Accuracy::OfLosses) } else { Wanted::Nothing }
    }

    fn follow_one_by_one(&self, outcomes: &mut [Outcome]) -> Result<()> {
        let open =
            self.open(outcomes, |job| !job.cases.is_empty() && !job.removal.needs_own_factor);
        let fates = self.study.map("following losses", &open, 2000, |&at| {
            let job = &self.jobs[at];
            self.fate(job, |case| self.study.follow(&job.removal, case, self.wanted()))
        })?;
        for (at, fate) in open.into_iter().zip(fates) {
            outcomes[at].fate = fate;
        }
        Ok(())
    }

    /// Follows a job through its load cases. Nothing if one of them fails.
    fn fate(
        &self,
        job: &Job<'_>,
        follow: impl Fn(&Solved) -> Result<Option<After>>,
    ) -> Result<Option<Fate>> {
        let mut found = Found::default();
        let mut states: Vec<State> = Vec::new();
        for case in job.cases.clone() {
            match follow(&self.study.cases[case])? {
                Some(After::Carried { solution, buckling, lost_load }) => {
                    found.lower_factor(buckling.factor, case);
                    found.lost_load = found.lost_load.max(lost_load);
                    states.push(solution.state);
                }
                Some(After::Collapse { nodes, .. }) => return Ok(Some(self.collapse(job, &nodes))),
                None => return Ok(None),
            }
        }
        // Only now is it known that the loss may enter the envelope.
        for (case, state) in job.cases.clone().zip(&states) {
            self.study.check_state(&mut found, state, case, &job.removal, self.entrant(job, false));
        }
        Ok(Some(Fate::Carried(Box::new(found))))
    }

    /// This runs outside the threads, since it factorises.
    fn analyse_afresh(&self, job: &Job<'_>, outcome: &mut Outcome) -> Result<()> {
        let damaged =
            match super::afresh::without(self.study.statics.assembly, job.removal.damage, true) {
                Ok(damaged) => damaged,
                Err(error @ redundancy_model::Error::Engine(_)) => return Err(error),
                // What is left is too soft to compute with, and so to carry anything.
                Err(_) => {
                    outcome.fate =
                        Some(self.collapse(job, &job.removal.damage.nodes(self.study.structure)));
                    return Ok(());
                }
            };
        let afresh = Afresh::new(self.study, &job.removal, &damaged)?;
        if job.planned.kind != LossKind::Member {
            if afresh.has_new_mechanism() {
                outcome.is_critical = true;
                outcome.reserve = 0.0;
                outcome.fate = Some(self.collapse(job, &afresh.loose_nodes()?));
                return Ok(());
            }
            outcome.is_nearly_critical = afresh.near_mechanisms()? > self.near_mechanisms;
            outcome.reserve = afresh.reserve()?;
        }
        if !job.cases.is_empty() {
            outcome.fate = self.fate(job, |case| afresh.follow(case, self.wanted()).map(Some))?;
        }
        Ok(())
    }
}
