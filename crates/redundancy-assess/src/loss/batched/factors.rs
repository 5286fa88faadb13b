//! The buckling factors of the losses that have shared their solves.
//!
//! One screen tries to clear them all. Those that it leaves get a screen for each group of neighbours,
//! whose compressions are much closer to the true ones. The rest get an eigenproblem for each load case.

use super::batch::{Batch, Batches, Change, Lane};
use super::layers::{LANES, Lanes};
use crate::loss::after::with_impact_in_bar;
use crate::loss::envelope::Envelope;
use crate::loss::removal::Removal;
use crate::loss::study::Study;
use crate::math::lanes;
use crate::stability::{
    LARGEST_FACTOR, OwnForces, SECOND_ORDER, Screen, Stressed, counts_at_rest, factors_side_by_side,
};
use crate::statics::solve::Solved;
use redundancy_model::Result;

/// The losses that share a screen at first.
const NEIGHBOURS: usize = 4 * LANES;
/// A screen costs about as much as the eigenproblems of this many losses.
const WORTH_A_SCREEN: usize = 16;

pub(super) struct FactorSearch<'a> {
    study: &'a Study<'a>,
    batches: &'a Batches<'a>,
    /// The losses after which the loads are carried.
    removals: Vec<&'a Removal>,
    /// By load case.
    own: Vec<OwnForces>,
}

fn changes(batch: &Batch, case: usize) -> impl Iterator<Item = &Change> {
    batch.lanes.iter().map(move |lane| match lane {
        Lane::Solved(changes) | Lane::Rough(changes) => &changes[case],
        Lane::Collapse(_) => unreachable!("these losses have been found to stand"),
    })
}

impl<'a> FactorSearch<'a> {
    pub(crate) fn new(
        study: &'a Study<'a>,
        batches: &'a Batches<'a>,
        removals: Vec<&'a Removal>,
    ) -> Self {
        let own = |case: &Solved| study.geometric().own_forces(study.structure, &case.loading);
        Self { study, batches, removals, own: study.requested_cases().iter().map(own).collect() }
    }

    /// Each loss's least factor below [`LARGEST_FACTOR`], after the indices of the loss and the load case.
    pub(crate) fn run(
        &self,
        envelope: &Envelope,
        intact_factor: Option<f64>,
    ) -> Result<Vec<(usize, usize, f64)>> {
        let mut open: Vec<_> = (0..self.removals.len()).collect();
        // No screen can clear a loss of a structure that is below the factor itself.
        if intact_factor.is_none_or(|factor| factor > LARGEST_FACTOR) {
            open = self.screen_all(open, envelope)?;
            let chunks: Vec<_> = open.chunks(NEIGHBOURS).collect();
            open = self
                .study
                .map("screening for buckling", &chunks, 1000 * LANES, |chunk| {
                    self.screen_neighbours(chunk)
                })?
                .concat();
        }
        let chunks: Vec<_> = open.chunks(LANES).collect();
        Ok(self
            .study
            .map("finding buckling factors", &chunks, 2000 * LANES, |chunk| self.factors(chunk))?
            .concat())
    }

    fn chosen(&self, indices: &[usize]) -> Vec<&'a Removal> {
        indices.iter().map(|&index| self.removals[index]).collect()
    }

    fn left_by(&self, screen: &Screen, indices: &[usize]) -> Vec<usize> {
        let is_cleared = |removal: &Removal| screen.clears(&removal.loss.damage, removal.dropped());
        indices.iter().copied().filter(|&index| !is_cleared(self.removals[index])).collect()
    }

    /// The envelope has the compressions of the members, but not those of rigid parts.
    fn screen_all(&self, open: Vec<usize>, envelope: &Envelope) -> Result<Vec<usize>> {
        let geometric = self.study.geometric();
        if geometric.has_rigid_parts() || open.is_empty() {
            return Ok(open);
        }
        let compressions: Vec<_> =
            (0..geometric.struts()).map(|position| envelope.compression(position)).collect();
        let Some(screen) = Screen::new(self.study.statics, geometric, &compressions)? else {
            return Ok(open);
        };
        let chunks: Vec<_> = open.chunks(LANES).collect();
        Ok(self
            .study
            .map("screening for buckling", &chunks, 10, |chunk| Ok(self.left_by(&screen, chunk)))?
            .concat())
    }

    /// Each strut's largest compression after up to [`LANES`] losses.
    fn compressions(&self, indices: &[usize]) -> Result<Vec<f64>> {
        let removals = self.chosen(indices);
        let batch = self.batches.solve(&removals, false)?;
        let mut compressions = vec![0.0; self.study.geometric().struts()];
        let raise = |compressions: &mut Vec<f64>, impact: f64| {
            for case in 0..self.own.len() {
                self.stressed(&batch, &removals, case, impact).raise(compressions);
            }
        };
        let impact = self.study.options.impact;
        if impact > 1.0 {
            // At rest, only a lower factor has to be ruled out.
            raise(&mut compressions, 1.0);
            compressions.iter_mut().for_each(|force| *force *= SECOND_ORDER / LARGEST_FACTOR);
        }
        raise(&mut compressions, impact);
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

    fn factors(&self, indices: &[usize]) -> Result<Vec<(usize, usize, f64)>> {
        let removals = self.chosen(indices);
        let batch = self.batches.solve(&removals, true)?;
        // The heaviest case comes first, since the others need only be shown to be no worse.
        let size = |case: usize| self.study.cases[case].solution.size;
        let mut cases: Vec<_> = (0..self.own.len()).collect();
        cases.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
        let mut least: [Option<(usize, f64)>; LANES] = [None; LANES];
        let impact = self.study.options.impact;
        let at_rest = cases.iter().map(|&case| (case, 1.0)).filter(|_| impact > 1.0);
        for (case, factor_on_changes) in cases.iter().map(|&case| (case, impact)).chain(at_rest) {
            let mut known = least.map(|least| Some(least?.1));
            if factor_on_changes < impact {
                known = known.map(counts_at_rest);
            }
            let releases: Vec<_> = changes(&batch, case).map(|change| &change.release).collect();
            let factors = factors_side_by_side(
                self.study.statics,
                &self.stressed(&batch, &removals, case, factor_on_changes),
                &releases,
                known,
            )?;
            for (least, factor) in least.iter_mut().zip(factors) {
                *least = factor.map(|factor| (case, factor)).or(*least);
            }
        }
        self.batches.recycle(batch);
        let found =
            |(&index, least): (_, Option<_>)| least.map(|(case, factor)| (index, case, factor));
        Ok(indices.iter().zip(least).filter_map(found).collect())
    }

    fn stressed(
        &self,
        batch: &Batch,
        removals: &[&Removal],
        case: usize,
        impact: f64,
    ) -> Stressed<'_, LANES> {
        let loads: Vec<_> = changes(batch, case).map(|change| change.loads.times(impact)).collect();
        let states: Vec<_> =
            removals.iter().map(|removal| &removal.loss.damage).zip(&loads).collect();
        Stressed::new(
            self.study.geometric(),
            &self.own[case],
            &self.forces(batch, removals, case, impact),
            &states,
        )
    }

    /// The force in each mode after each loss, with this impact.
    fn forces(&self, batch: &Batch, removals: &[&Removal], case: usize, impact: f64) -> Vec<Lanes> {
        let before = &self.study.cases[case].solution.state.forces;
        let mut forces: Vec<_> = before.iter().map(|&force| [force; LANES]).collect();
        for (layer, block) in batch.layers.blocks.iter().enumerate() {
            let mut shares = [0.0; LANES];
            for (lane, share) in shares.iter_mut().enumerate().take(removals.len()) {
                *share = impact * batch.layers.shares(lane, case).get(layer).unwrap_or(&0.0);
            }
            for (forces, row) in forces.iter_mut().zip(self.study.statics.rows.iter()) {
                let deformations = lanes::times(row, block);
                for lane in 0..LANES {
                    forces[lane] += shares[lane] * row.stiffness * deformations[lane];
                }
            }
        }
        for (index, (change, removal)) in changes(batch, case).zip(removals).enumerate() {
            for (bar, &after) in self.study.statics.one_way.bars.iter().zip(&change.bar_forces) {
                forces[bar.mode][index] = with_impact_in_bar(self.study, bar, case, after, impact);
            }
            for &mode in &removal.lost.modes {
                forces[mode][index] = (1.0 - impact) * before[mode];
            }
        }
        forces
    }
}
