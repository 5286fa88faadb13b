//! The scan of the bars and beams.

use super::Sweep;
use super::bounds::{self, Moved};
use crate::checks::{Gains, Measure, MemberCheck, Values};
use crate::loss::after::with_impact_in_bar;
use crate::loss::batched::layers::{LANES, Lanes};
use crate::math::lanes::{self, smaller};
use redundancy_model::math::vector::Six;

/// A member has at most this many modes.
const MODES: usize = 6;

impl Sweep<'_> {
    #[inline(always)]
    pub(super) fn scan_members(&mut self) {
        let study = self.scan.study;
        self.update_least_records();
        let mut one_way = study.statics.one_way.bars.iter().peekable();
        for (position, check) in study.checks.members.iter().enumerate() {
            if one_way.next_if(|bar| bar.position == position).is_some() {
                continue;
            }
            let roughly = |mode: usize| self.reach_of(study.statics.rows.get(mode));
            if self.is_far_from_records(position, check, roughly) {
                continue;
            }
            let mut sizes = [[0.0; LANES]; MODES];
            for (sizes, mode) in sizes.iter_mut().zip(check.modes.clone()) {
                *sizes = self.deformations(mode);
            }
            if self.is_far_from_records(
                position,
                check,
                #[inline(always)]
                |mode| lanes::largest(&sizes[mode - check.modes.start]),
            ) {
                continue;
            }
            let mut shifts = check.ends.map(|node| [self.moved[node][0]; LANES]);
            if check.bends() || self.may_turn_too_far(position, check) {
                shifts = [self.change_of(check.ends[0], 0), self.change_of(check.ends[1], 0)];
            }
            let is_candidate = self.candidates_in(position, &sizes, &shifts);
            if is_candidate != [false; LANES] {
                self.check_candidates(position, &is_candidate, &shifts);
            }
        }
    }

    /// The most that any load case changes the deformation of a mode.
    #[inline(always)]
    fn deformations(&self, mode: usize) -> Lanes {
        let row = self.scan.study.statics.rows.get(mode);
        let mut sizes = [0.0; LANES];
        for block in &self.layers.blocks {
            let change = lanes::times(row, block);
            for lane in 0..LANES {
                sizes[lane] += change[lane].abs();
            }
        }
        sizes
    }

    /// The test for all lanes at once, by which most members are passed over. `deformation` bounds
    /// the change of a mode.
    #[inline(always)]
    fn is_far_from_records(
        &self,
        position: usize,
        check: &MemberCheck,
        deformation: impl Fn(usize) -> f64,
    ) -> bool {
        let mut change = Gains::all(0.0);
        for mode in check.modes.clone() {
            change.add(deformation(mode), &self.scan.gains[mode]);
        }
        let intact = &self.scan.worst_of_members[position];
        let bounds = bounds::of_forces(check, intact, &change);
        let envelope = self.envelope_limits(position);
        let [first, second] = check.ends.map(|node| self.moved[node]);
        let moved = Moved { shifts: [first[0], second[0]], turns: first[1] + second[1] };
        let [deflection, rotation] = bounds::of_motion(check, intact, &change, moved);
        let least = &self.least_records;
        let mut is_far = rotation <= least[Measure::CHORD_ROTATION];
        for measure in Measure::of_forces() {
            is_far &= bounds[measure] <= smaller(least[measure], envelope[measure]);
        }
        is_far && (!check.bends() || deflection <= least[Measure::DEFLECTION])
    }

    #[inline(always)]
    fn may_turn_too_far(&self, position: usize, check: &MemberCheck) -> bool {
        let apart = self.moved[check.ends[0]][0] + self.moved[check.ends[1]][0];
        self.scan.worst_of_members[position][Measure::CHORD_ROTATION] + apart / check.length
            > self.scan.max_rotation
    }

    /// The lanes in which a member may set a record.
    #[inline(always)]
    fn candidates_in(
        &self,
        position: usize,
        sizes: &[Lanes; MODES],
        [first, second]: &[Lanes; 2],
    ) -> [bool; LANES] {
        let scan = self.scan;
        let check = &scan.study.checks.members[position];
        let mut changes = Gains::all([0.0; LANES]);
        for (gains, sizes) in scan.gains[check.modes.clone()].iter().zip(sizes) {
            for (change, &gain) in changes.0.iter_mut().zip(&gains.0) {
                lanes::add(change, gain, sizes);
            }
        }
        let intact = scan.worst_of_members[position];
        let envelope = self.envelope_limits(position);
        let turns = self.moved[check.ends[0]][1] + self.moved[check.ends[1]][1];
        let bends = check.bends();
        let mut is_candidate = [false; LANES];
        for lane in 0..LANES {
            let mut change = Gains::all(0.0);
            for (change, lanes) in change.0.iter_mut().zip(&changes.0) {
                *change = lanes[lane];
            }
            let bounds = bounds::of_forces(check, &intact, &change);
            let moved = Moved { shifts: [first[lane], second[lane]], turns };
            let [deflection, rotation] = bounds::of_motion(check, &intact, &change, moved);
            let mut beats = false;
            for measure in Measure::of_forces() {
                beats |= bounds[measure] > smaller(self.records[measure][lane], envelope[measure]);
            }
            is_candidate[lane] = beats
                | (bends & (deflection > self.records[Measure::DEFLECTION][lane]))
                | (rotation > self.records[Measure::CHORD_ROTATION][lane]);
        }
        is_candidate
    }

    #[inline(always)]
    fn envelope_limits(&self, position: usize) -> Values {
        self.candidates[0].entrant.envelope.limits(position)
    }

    #[inline(never)]
    fn check_candidates(
        &mut self,
        position: usize,
        is_candidate: &[bool; LANES],
        shifts: &[Lanes; 2],
    ) {
        let ends = self.scan.study.checks.members[position].ends;
        // In scattered order, since a record that creeps up from lane to lane would be broken in each.
        for lane in (0..LANES).map(|step| step * 27 % LANES) {
            if is_candidate[lane]
                && self.changes.get(lane).is_some_and(|changes| !changes.is_empty())
            {
                let shifts = [shifts[0][lane], shifts[1][lane]];
                let turns = self.moved[ends[0]][1] + self.moved[ends[1]][1];
                self.check_member(position, lane, Some(Moved { shifts, turns }));
            }
        }
    }

    /// Checks a member after the loss of one lane, in each load case in which it may set a record.
    /// Without `moved`, only its forces are checked.
    pub(super) fn check_member(&mut self, position: usize, lane: usize, moved: Option<Moved>) {
        let scan = self.scan;
        let study = scan.study;
        let candidate = &self.candidates[lane];
        let removal = candidate.removal;
        if removal.loss.damage.loses(position)
            || removal.lengths_of(position).is_some()
            || study.statics.one_way.at(position).is_some()
        {
            return;
        }
        let check = &study.checks.members[position];
        let layers = self.layers.blocks.len();
        let mut by_layer = std::mem::take(&mut self.scratch);
        by_layer.clear();
        by_layer.extend(
            check
                .modes
                .clone()
                .flat_map(|mode| self.layers.in_each(study.statics.rows.get(mode), lane)),
        );

        // The last combinations are often the heaviest, and then spare the others their check.
        for case in (0..self.changes[lane].len()).rev() {
            let mut deformations = [0.0; MODES];
            let mut change = Gains::all(0.0);
            for (index, gains) in scan.gains[check.modes.clone()].iter().enumerate() {
                let of_layers =
                    by_layer[index * layers..].iter().zip(self.layers.shares(lane, case));
                deformations[index] = of_layers.map(|(value, share)| value * share).sum();
                change.add(deformations[index].abs(), gains);
            }
            let intact = &scan.intact[case][position];
            let bounds = bounds::of_forces(check, intact, &change);
            let envelope = self.envelope_limits(position);
            let checks_forces = Measure::of_forces().any(|measure| {
                bounds[measure] > self.records[measure][lane]
                    || (bounds[measure] > envelope[measure] && candidate.entrant.enters(measure))
            });
            let checks_motion = moved.is_some_and(|moved| {
                let [deflection, rotation] = bounds::of_motion(check, intact, &change, moved);
                (check.bends() && deflection > self.records[Measure::DEFLECTION][lane])
                    || rotation > self.records[Measure::CHORD_ROTATION][lane]
            });
            if checks_forces || checks_motion {
                let start = self.start_after(position, case, |index| deformations[index]);
                self.check_exactly(position, lane, case, start, [checks_forces, checks_motion]);
            }
        }
        self.scratch = by_layer;
    }

    /// What a member's modes put on its start, once their deformations have changed by these.
    fn start_after(&self, position: usize, case: usize, deformation: impl Fn(usize) -> f64) -> Six {
        let study = self.scan.study;
        let first = study.checks.members[position].modes.start;
        study.checks.start(position, |mode| {
            let change = study.options.impact
                * study.statics.rows.get(mode).stiffness
                * deformation(mode - first);
            study.cases[case].solution.state.forces[mode] + change
        })
    }

    /// The bounds do not hold for one-way bars, nor for beams whose buckling length changes.
    pub(super) fn check_special_members(&mut self, lane: usize) {
        let study = self.scan.study;
        let removal = self.candidates[lane].removal;
        for (case, change) in self.changes[lane].iter().enumerate() {
            for &(position, _) in &removal.lengths {
                let first = study.checks.members[position].modes.start;
                let deformation =
                    |index| self.layers.times(study.statics.rows.get(first + index), lane, case);
                let start = self.start_after(position, case, deformation);
                self.check_exactly(position, lane, case, start, [true; 2]);
            }
            for (bar, &after) in study.statics.one_way.bars.iter().zip(&change.bar_forces) {
                if !removal.loss.damage.loses(bar.position) {
                    let force = with_impact_in_bar(study, bar, case, after, study.options.impact);
                    self.check_exactly(
                        bar.position,
                        lane,
                        case,
                        study.checks.start(bar.position, |_| force),
                        [true; 2],
                    );
                }
            }
        }
    }

    fn check_exactly(
        &mut self,
        position: usize,
        lane: usize,
        case: usize,
        start: Six,
        [forces, motion]: [bool; 2],
    ) {
        let study = self.scan.study;
        let candidate = &self.candidates[lane];
        let check = &study.checks.members[position];
        let loading = &study.cases[case].loading;
        let mut values = Values::NONE;
        if forces {
            let swing = study.swing(candidate.removal, case);
            values = study.checks.of_forces(position, start, loading, &swing);
            candidate.entrant.enter(position, &values, case);
        }
        if motion {
            let motions = check.ends.map(|node| self.motion(node, lane, case));
            study.checks.add_motion(&mut values, position, start, loading, motions);
        }
        for measure in Measure::of_members() {
            self.note(lane, measure, values[measure], position, case);
        }
    }
}
