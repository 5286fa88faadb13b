//! The buckling factors of the losses that have shared their solves.

use super::batch::{Batch, Batches, Lane};
use super::layers::{LANES, Lanes};
use super::removal::Removal;
use super::study::Study;
use crate::description::Result;
use crate::math::lanes;
use crate::stability::{OwnForces, Stressed, factors_side_by_side};
use crate::statics::one_way::OneWayBar;

impl Study<'_> {
    /// The force in a one-way bar with the impact, from that `after` a slow loss.
    pub fn with_impact_in_bar(&self, bar: &OneWayBar, case: usize, after: f64) -> f64 {
        let before = self.cases[case].solution.state.forces[bar.mode];
        bar.carried(before + self.options.impact * (after - before))
    }

    /// By load case, the factor of each of up to [`LANES`] losses. `own` is by load case too.
    pub fn factors(
        &self,
        batches: &Batches<'_>,
        own: &[OwnForces],
        removals: &[&Removal<'_>],
    ) -> Result<Vec<[Option<f64>; LANES]>> {
        let mut batch = batches.solve(removals, true)?;
        let mut factors = Vec::new();
        for (case, own) in own.iter().enumerate() {
            let forces = self.forces(&batch, removals, case);
            let mut changes = Vec::new();
            let mut releases = Vec::new();
            for lane in &mut batch.lanes {
                let Lane::Solved(lane) = lane else {
                    unreachable!("the same solves gave each lane a result")
                };
                changes.push(lane[case].loads.times(self.options.impact));
                releases.push(std::mem::take(&mut lane[case].release));
            }
            let states: Vec<_> =
                removals.iter().map(|removal| removal.damage).zip(&changes).collect();
            let stressed = Stressed::new(self.geometric(), own, &forces, &states);
            drop(forces);
            factors.push(factors_side_by_side(&self.statics, &stressed, &releases)?);
        }
        Ok(factors)
    }

    /// The force in each mode after each loss, with the impact.
    fn forces(&self, batch: &Batch, removals: &[&Removal<'_>], case: usize) -> Vec<Lanes> {
        let impact = self.options.impact;
        let before = &self.cases[case].solution.state.forces;
        let mut forces: Vec<_> = before.iter().map(|&force| [force; LANES]).collect();
        for (layer, block) in batch.layers.blocks.iter().enumerate() {
            let mut shares = [0.0; LANES];
            for (lane, share) in shares.iter_mut().enumerate().take(removals.len()) {
                *share = impact * batch.layers.shares(lane, case).get(layer).unwrap_or(&0.0);
            }
            for (forces, row) in forces.iter_mut().zip(self.statics.rows.iter()) {
                let deformations = lanes::times(row, block);
                for lane in 0..LANES {
                    forces[lane] += shares[lane] * row.stiffness * deformations[lane];
                }
            }
        }
        for (index, (lane, removal)) in batch.lanes.iter().zip(removals).enumerate() {
            if let Lane::Solved(changes) = lane {
                for (bar, &after) in self.statics.one_way.bars.iter().zip(&changes[case].bar_forces)
                {
                    forces[bar.mode][index] = self.with_impact_in_bar(bar, case, after);
                }
            }
            for &mode in &removal.lost.modes {
                forces[mode][index] = (1.0 - impact) * before[mode];
            }
        }
        forces
    }
}
