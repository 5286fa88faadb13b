//! The scan of the nodes.

use super::Sweep;
use crate::checks::Measure;
use crate::loss::batched::layers::{LANES, Lanes};
use crate::math::lanes::{self, smaller};
use redundancy_model::math::vector::{self, Six};

impl Sweep<'_> {
    /// The most that any load case changes a node's translation (part 0) or its rotation (part 1).
    #[inline(always)]
    pub(super) fn change_of(&self, node: usize, part: usize) -> Lanes {
        let mut lengths = [0.0; LANES];
        for block in &self.layers.blocks {
            let mut squares = [0.0; LANES];
            for axis in 0..3 {
                let change = lanes::times(self.scan.motions.get(6 * node + 3 * part + axis), block);
                for lane in 0..LANES {
                    squares[lane] += change[lane] * change[lane];
                }
            }
            for lane in 0..LANES {
                lengths[lane] += squares[lane].sqrt();
            }
        }
        lengths
    }

    #[inline(always)]
    pub(super) fn scan_nodes(&mut self) {
        let scan = self.scan;
        self.update_least_records();
        for (node, &[displacement, rotation]) in scan.worst_of_nodes.iter().enumerate() {
            let reach = |direction: usize| self.reach_of(scan.motions.get(6 * node + direction));
            let moved =
                [[0, 1, 2], [3, 4, 5]].map(|directions| vector::length(directions.map(reach)));
            self.moved.push(moved);
            let least = &self.least_records;
            if displacement + moved[0]
                <= least[Measure::DISPLACEMENT].min(least[Measure::DEFLECTION])
                && rotation + moved[1] <= least[Measure::NODE_ROTATION]
            {
                continue;
            }

            let shifts = self.change_of(node, 0);
            let turns = if moved[1] > 0.0 { self.change_of(node, 1) } else { [0.0; LANES] };
            let mut is_candidate = [false; LANES];
            for lane in 0..LANES {
                let record = smaller(
                    self.records[Measure::DISPLACEMENT][lane],
                    self.records[Measure::DEFLECTION][lane],
                );
                is_candidate[lane] = (displacement + shifts[lane] > record)
                    | (rotation + turns[lane] > self.records[Measure::NODE_ROTATION][lane]);
            }
            if is_candidate != [false; LANES] {
                for lane in (0..LANES).filter(|&lane| is_candidate[lane]) {
                    self.check_node(node, lane, [shifts[lane], turns[lane]]);
                }
            }
        }
    }

    /// A node's motion after the loss of a lane, under one load case.
    pub(super) fn motion(&self, node: usize, lane: usize, case: usize) -> Six {
        let mut motion = self.scan.study.cases[case].solution.state.motions[node];
        for (direction, value) in motion.as_flattened_mut().iter_mut().enumerate() {
            let row = self.scan.motions.get(6 * node + direction);
            if !row.values.is_empty() {
                *value += self.layers.times(row, lane, case);
            }
        }
        self.candidates[lane].removal.defined(node, motion)
    }

    /// `change` bounds how far the loss moves and turns the node.
    #[inline(never)]
    pub(super) fn check_node(&mut self, node: usize, lane: usize, change: [f64; 2]) {
        let study = self.scan.study;
        for case in 0..self.changes[lane].len() {
            let [shift, turn] = study.cases[case].solution.state.motions[node].map(vector::length);
            let record = self.records[Measure::DISPLACEMENT][lane]
                .min(self.records[Measure::DEFLECTION][lane]);
            if shift + change[0] <= record
                && turn + change[1] <= self.records[Measure::NODE_ROTATION][lane]
            {
                continue;
            }
            let [shift, turn] = self.motion(node, lane, case).map(vector::length);
            self.note(lane, Measure::DISPLACEMENT, shift, node, case);
            self.note(lane, Measure::NODE_ROTATION, turn, node, case);

            // A straight bar deflects most at a node, so the scan of the members leaves that out.
            if shift >= self.records[Measure::DEFLECTION][lane] {
                let damage = &self.candidates[lane].removal.loss.damage;
                let ends_here = |&&position: &&usize| {
                    study.checks.members.get(position).is_some_and(|check| check.lever == 0.0)
                        && !damage.loses(position)
                };
                if let Some(&position) = study.checks.runs.incidence.at(node).iter().find(ends_here)
                {
                    self.note(lane, Measure::DEFLECTION, shift, position, case);
                }
            }
        }
    }
}
