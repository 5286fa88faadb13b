//! The buckling factors of the losses that have shared their solves, and the checks of second order where those are low.
//!
//! One screen tries to clear them all. Those that it leaves get a screen for each group of neighbours,
//! whose compressions are much closer to the true ones. The rest get an eigenproblem for each load case.

use super::FEW;
use super::batch::Batches;
use super::layers::LANES;
use super::scan::Scan;
use crate::checks::{Measure, Situation, Values};
use crate::loss::envelope::Envelope;
use crate::loss::removal::Removal;
use crate::loss::study::Study;
use crate::response::Found;
use crate::stability::Question;
use crate::stability::{AT_REST, Accuracy, LARGEST_FACTOR, Screen, Stressed, Variant, Wanted};
use crate::statics::one_way::GapSearch;
use redundancy_model::Result;

/// The losses that share a screen at first.
const NEIGHBOURS: usize = 4 * LANES;
/// A screen costs about as much as the eigenproblems of this many losses.
const WORTH_A_SCREEN: usize = 16;

pub(super) struct FactorSearch<'a> {
    pub study: &'a Study<'a>,
    pub batches: &'a Batches<'a>,
    pub scan: &'a Scan<'a>,
    pub envelope: &'a Envelope,
    pub losses: Vec<Standing<'a>>,
}

/// A loss after which the loads are carried.
pub(super) struct Standing<'a> {
    /// In the pass.
    pub index: usize,
    pub removal: &'a Removal,
    /// Under the linear forces.
    pub found: &'a Found,
}

impl<'a> FactorSearch<'a> {
    /// The index in the pass and all that is found, for each loss that no screen clears. A last few
    /// are not worth a batch, and have nothing.
    pub(crate) fn run(&self, intact_factor: Option<f64>) -> Result<Vec<(usize, Option<Found>)>> {
        let mut open: Vec<_> = (0..self.losses.len()).collect();
        // No screen can clear a loss of a structure that is below the factor itself.
        if intact_factor.is_none_or(|factor| factor > LARGEST_FACTOR) {
            open = self.screen_all(&open, 1.0)?;
            let chunks: Vec<_> = open.chunks(NEIGHBOURS).collect();
            open = self
                .study
                .statics
                .map("screening for buckling", &chunks, 1000 * LANES, |chunk| {
                    self.screen_neighbours(chunk)
                })?
                .concat();
        }
        let last = open.len() % LANES;
        let alone = open.split_off(open.len() - if last < FEW { last } else { 0 });
        // The compressions at rest lie between those before the loss and those with its impact.
        let is_worthwhile = self.study.options.impact > 1.0 && open.len() > LANES;
        let open_at_rest = if is_worthwhile {
            self.screen_all(&open, AT_REST / LARGEST_FACTOR)?
        } else {
            open.clone()
        };
        let chunks: Vec<_> = open.chunks(LANES).collect();
        let found =
            self.study.statics.map("finding buckling factors", &chunks, 2000 * LANES, |chunk| {
                self.follow(
                    chunk,
                    chunk.iter().all(|index| open_at_rest.binary_search(index).is_err()),
                )
            })?;
        let found = found.into_iter().flatten().map(|(at, found)| (at, Some(found)));
        Ok(found.chain(alone.into_iter().map(|index| (self.losses[index].index, None))).collect())
    }

    fn chosen(&self, indices: &[usize]) -> Vec<&'a Removal> {
        indices.iter().map(|&index| self.losses[index].removal).collect()
    }

    fn left_by(&self, screen: &Screen, indices: &[usize]) -> Vec<usize> {
        let is_cleared = |removal: &Removal| screen.clears(&removal.loss.damage, removal.dropped());
        indices.iter().copied().filter(|&index| !is_cleared(self.losses[index].removal)).collect()
    }

    /// Those that a screen leaves with this share of the largest compressions. The envelope has those of the members, but not those of rigid parts.
    fn screen_all(&self, open: &[usize], share: f64) -> Result<Vec<usize>> {
        let geometric = self.study.geometric();
        if geometric.has_rigid_parts() || open.is_empty() {
            return Ok(open.to_vec());
        }
        let compressions: Vec<_> = (0..geometric.struts())
            .map(|position| share * self.envelope.compression(position))
            .collect();
        let Some(screen) = Screen::new(self.study.statics, geometric, &compressions)? else {
            return Ok(open.to_vec());
        };
        let chunks: Vec<_> = open.chunks(LANES).collect();
        Ok(self
            .study
            .statics
            .map("screening for buckling", &chunks, 10, |chunk| Ok(self.left_by(&screen, chunk)))?
            .concat())
    }

    /// Each strut's largest compression after up to [`LANES`] losses.
    fn compressions(&self, indices: &[usize]) -> Result<Vec<f64>> {
        let removals = self.chosen(indices);
        let batch = self.batches.solve(&removals)?;
        let mut compressions = vec![0.0; self.study.geometric().struts()];
        let raise = |compressions: &mut Vec<f64>, impact: f64| -> Result<()> {
            for case in 0..self.study.requested_cases().len() {
                let state = self.batches.first_order(&batch, &removals, case, impact);
                let lanes: Vec<_> = removals
                    .iter()
                    .map(|removal| &removal.loss.damage)
                    .zip(&state.load_changes)
                    .collect();
                Stressed::new(
                    self.study.geometric(),
                    &self.study.terms(case)?.own,
                    |mode| state.forces[mode],
                    &lanes,
                )
                .raise(compressions);
            }
            Ok(())
        };
        let impact = self.study.options.impact;
        if impact > 1.0 {
            // At rest, only a lower factor has to be ruled out.
            raise(&mut compressions, 1.0)?;
            compressions.iter_mut().for_each(|force| *force *= AT_REST / LARGEST_FACTOR);
        }
        raise(&mut compressions, impact)?;
        self.batches.recycle(batch);
        Ok(compressions)
    }

    fn screen_neighbours(&self, indices: &[usize]) -> Result<Vec<usize>> {
        let batch = |chunk: &[usize]| Ok((chunk.to_vec(), self.compressions(chunk)?));
        self.screen_or_halve(indices.chunks(LANES).map(batch).collect::<Result<_>>()?)
    }

    /// Each batch comes with its compressions. What their common screen leaves is tried again in two halves.
    fn screen_or_halve(&self, mut batches: Vec<(Vec<usize>, Vec<f64>)>) -> Result<Vec<usize>> {
        let geometric = self.study.geometric();
        let largest = |strut: usize| batches.iter().map(|batch| batch.1[strut]).fold(0.0, f64::max);
        let compressions: Vec<_> = (0..geometric.struts()).map(largest).collect();
        if let Some(screen) = Screen::new(self.study.statics, geometric, &compressions)? {
            for (indices, _) in &mut batches {
                *indices = self.left_by(&screen, indices);
            }
        }
        let open = || batches.iter().flat_map(|batch| batch.0.iter().copied());
        if batches.len() == 1 || open().count() <= WORTH_A_SCREEN {
            return Ok(open().collect());
        }
        let second = batches.split_off(batches.len() / 2);
        Ok([self.screen_or_halve(batches)?, self.screen_or_halve(second)?].concat())
    }

    fn follow(&self, indices: &[usize], is_stable_at_rest: bool) -> Result<Vec<(usize, Found)>> {
        let study = self.study;
        let removals = self.chosen(indices);
        let batch = self.batches.solve(&removals)?;
        let searches = removals
            .iter()
            .map(|removal| GapSearch::new(study.statics, &removal.lost))
            .collect::<Result<Vec<_>>>()?;
        let losses = || indices.iter().map(|&index| &self.losses[index]);
        let mut all: Vec<_> = losses().map(|loss| (loss.index, loss.found.clone())).collect();
        for case in 0..study.requested_cases().len() {
            let variants = batch.changes(case).flatten().zip(&removals).zip(&searches).map(
                |((change, removal), search)| Variant {
                    damage: &removal.loss.damage,
                    load_changes: &change.loads.all,
                    search,
                    gaps: &change.gaps,
                },
            );
            let first_order = |impact| self.batches.first_order(&batch, &removals, case, impact);
            let question =
                Question { is_stable_at_rest, ..study.question(case, variants.collect())? };
            let answers = question.answer(
                Wanted::Checks(Accuracy::OfLosses),
                study.options.impact,
                first_order,
            )?;
            for ((loss, (_, found)), stability) in losses().zip(&mut all).zip(answers) {
                found.add_stability(&stability, case);
                self.check_members(loss, found, case, &stability.second_order);
            }
        }
        self.batches.recycle(batch);
        Ok(all)
    }

    fn check_members(
        &self,
        loss: &Standing<'_>,
        found: &mut Found,
        case: usize,
        second_order: &[Situation],
    ) {
        if second_order.is_empty() {
            return;
        }
        let Self { study, envelope, .. } = *self;
        let damage = &loss.removal.loss.damage;
        let entrant = envelope.entrant(loss.index, &loss.removal.loss, false);
        for situation in second_order {
            entrant.enter_forces(&situation.forces, &study.cases[case].loading, damage);
        }
        let swing = study.swing(loss.removal, case);
        for position in (0..study.checks.members.len()).filter(|&at| !damage.loses(at)) {
            let mut values = Values::NONE;
            let in_envelope = envelope.limits(position);
            let record = |measure: Measure| {
                let own = found.value(measure).unwrap_or(if measure == Measure::BOUND {
                    1.0
                } else {
                    0.0
                });
                if entrant.enters(measure) { own.min(in_envelope[measure]) } else { own }
            };
            // The bounds know neither of a sway nor of longer members.
            let may_count = |situation: &&Situation| {
                situation.sway_factor.is_some() || swing.lengths_of(position).is_some() || {
                    let bounds = self.scan.bounds_under(&situation.forces, position, case);
                    Measure::limited().any(|measure| bounds[measure] >= record(measure))
                }
            };
            for situation in second_order.iter().filter(may_count) {
                study.checks.add_second_order(
                    &mut values,
                    position,
                    &study.cases[case].loading,
                    &swing,
                    situation,
                );
            }
            entrant.enter(position, &values, case);
            for measure in Measure::limited() {
                found.raise(measure, values[measure], position, case);
            }
        }
    }
}
