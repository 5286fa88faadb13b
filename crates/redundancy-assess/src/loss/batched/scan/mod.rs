//! Finds the worst values after each loss of a batch, without checking every member after every loss.
//!
//! A value after a loss is at most the intact one plus what the change alone would cause. That bound is
//! formed first for the whole batch, and then for each lane. Only where it beats a record is the member checked.

mod bounds;
mod members;
mod nodes;

use super::batch::{Batch, Change, Lane};
use super::layers::{LANES, Lanes, Layers};
use crate::checks::{ByMeasure, Gains, Measure, Values};
use crate::loss::envelope::Entrant;
use crate::loss::removal::Removal;
use crate::loss::study::Study;
use crate::math::lanes;
use crate::response::Found;
use redundancy_core::algebra::{Row, Rows, largest, vectorised};
use redundancy_model::math::vector::{self, GLOBAL, Six};

/// What the scans of all batches share.
pub(super) struct Scan<'a> {
    study: &'a Study<'a>,
    /// By load case and position.
    intact: &'a [Vec<Values>],
    /// By position, the largest of those over the cases.
    worst_of_members: Vec<Values>,
    /// By node, the same for the translation and the rotation.
    worst_of_nodes: Vec<[f64; 2]>,
    /// By mode, for a unit deformation and with the impact.
    gains: Vec<Gains>,
    /// Six rows for each node: its motion in terms of the degrees of freedom, with the impact.
    motions: Rows,
    /// The members and the nodes that govern the intact structure. They set the first records.
    first_members: Vec<usize>,
    first_nodes: Vec<usize>,
    /// Rotations are followed only above this.
    max_rotation: f64,
}

/// One loss of a batch.
pub(super) struct Candidate<'a> {
    pub removal: &'a Removal,
    pub entrant: Entrant<'a>,
}

/// The scan of one batch.
struct Sweep<'a> {
    scan: &'a Scan<'a>,
    candidates: &'a [Candidate<'a>],
    /// By lane and load case. A lane that has not been solved has none.
    changes: Vec<&'a [Change]>,
    layers: &'a Layers,
    found: Vec<Found>,
    /// What a value must exceed to be a lane's record.
    records: ByMeasure<Lanes>,
    /// By measure, at most the least of those.
    least_records: Values,
    /// By degree of freedom, a bound on its change in any lane.
    reach: Vec<f64>,
    /// By node, the same for its translation and its rotation.
    moved: Vec<[f64; 2]>,
    scratch: Vec<f64>,
}

fn motion_rows(study: &Study<'_>) -> Rows {
    let mut rows = Rows::default();
    for node in 0..study.structure.nodes.len() {
        for direction in 0..6 {
            let mut action = Six::default();
            action[direction / 3] = vector::times(study.options.impact, GLOBAL[direction % 3]);
            rows.push(study.statics.sparse_on_dofs(&vec![(node, action)]), 1.0, false);
        }
    }
    rows
}

fn gains(study: &Study<'_>) -> Vec<Gains> {
    let mut gains = Vec::new();
    for (check, &key) in study.checks.members.iter().zip(study.structure.members()) {
        for mode in check.modes.clone() {
            let force = study.options.impact * study.statics.rows.get(mode).stiffness;
            let unit = study.checks.at_start[mode].map(|part| vector::times(force, part));
            gains.push(check.gains(study.structure.section(key), unit));
        }
    }
    gains
}

impl<'a> Scan<'a> {
    /// `intact` has the members' values under the request's load cases.
    pub(crate) fn new(study: &'a Study<'a>, intact: &'a [Vec<Values>]) -> Self {
        let of_member = |position: usize| {
            intact.iter().fold(Values::NONE, |worst, case| worst.max(&case[position]))
        };
        let worst_of_members: Vec<_> = (0..study.checks.members.len()).map(of_member).collect();
        let of_node = |node: usize| {
            let motions =
                study.cases[..intact.len()].iter().map(|case| case.solution.state.motions[node]);
            [0, 1].map(|part| {
                motions.clone().map(|motion| vector::length(motion[part])).fold(0.0, f64::max)
            })
        };
        let worst_of_nodes: Vec<_> = (0..study.structure.nodes.len()).map(of_node).collect();
        let governing =
            |measure| largest(worst_of_members.iter().map(|values: &Values| values[measure]));
        let measures = [Measure::STRESS]
            .into_iter()
            .chain(Measure::utilisations())
            .chain([Measure::DEFLECTION]);
        let mut first_members: Vec<_> =
            measures.filter_map(governing).map(|found| found.0).collect();
        first_members.dedup();
        let first_nodes = largest(worst_of_nodes.iter().map(|worst| worst[0]))
            .map(|found| found.0)
            .into_iter()
            .collect();
        Self {
            study,
            intact,
            worst_of_members,
            worst_of_nodes,
            gains: gains(study),
            motions: motion_rows(study),
            first_members,
            first_nodes,
            max_rotation: study.options.max_rotation,
        }
    }

    /// Upper bounds on a member's values if the modes have these forces, under the load case of this index.
    pub(crate) fn bounds_under(&self, forces: &[f64], position: usize, case: usize) -> Values {
        let study = self.study;
        let check = &study.checks.members[position];
        let mut change = Gains::all(0.0);
        for mode in check.modes.clone() {
            let gained = forces[mode] - study.cases[case].solution.state.forces[mode];
            let unit = study.options.impact * study.statics.rows.get(mode).stiffness;
            change.add(gained.abs() / unit, &self.gains[mode]);
        }
        bounds::of_forces(check, &self.intact[case][position], &change)
    }

    /// By lane. One that has not been solved finds nothing.
    pub(crate) fn run(&self, batch: &Batch, candidates: &[Candidate<'_>]) -> Vec<Found> {
        let changes = batch
            .lanes
            .iter()
            .map(|lane| if let Lane::Solved(changes) = lane { &changes[..] } else { &[] });
        let mut sweep = Sweep {
            scan: self,
            candidates,
            changes: changes.collect(),
            layers: &batch.layers,
            found: vec![Found::default(); candidates.len()],
            records: ByMeasure::all([f64::INFINITY; LANES]),
            reach: Vec::new(),
            least_records: Values::NONE,
            moved: Vec::new(),
            scratch: Vec::new(),
        };
        sweep.start_with_nodes();
        vectorised(
            #[inline(always)]
            || {
                sweep.find_reach();
                sweep.scan_nodes();
                sweep.start_with_members();
                sweep.scan_members();
            },
        );
        sweep.found
    }
}

impl Sweep<'_> {
    /// Sets the first records where they are likely to be: in the governing node, and next to the loss.
    fn start_with_nodes(&mut self) {
        let scan = self.scan;
        for lane in 0..self.candidates.len() {
            if self.changes[lane].is_empty() {
                continue;
            }
            for records in &mut self.records.0 {
                records[lane] = -1.0;
            }
            self.records[Measure::BOUND][lane] = 1.0;
            self.records[Measure::COMPRESSION][lane] = f64::INFINITY;
            self.records[Measure::CHORD_ROTATION][lane] = scan.max_rotation;
            self.records[Measure::NODE_ROTATION][lane] = scan.max_rotation;
            self.found[lane].lost_load =
                self.changes[lane].iter().map(|change| change.loads.lost_load).fold(0.0, f64::max);

            let nearby = self.candidates[lane].removal.loss.damage.nodes(scan.study.structure);
            for &node in scan.first_nodes.iter().chain(&nearby) {
                self.check_node(node, lane, [f64::INFINITY; 2]);
            }
        }
    }

    /// The same for the members. A lane whose nodes may run away is given up before it can enter the envelope.
    #[inline(never)]
    fn start_with_members(&mut self) {
        let scan = self.scan;
        let checks = scan.study.checks;
        for lane in 0..self.candidates.len() {
            if scan.study.may_run_away(self.found[lane].value(Measure::DISPLACEMENT)) {
                self.changes[lane] = &[];
                self.records.0.iter_mut().for_each(|records| records[lane] = f64::INFINITY);
            }
            if self.changes[lane].is_empty() {
                continue;
            }
            let nearby = self.candidates[lane].removal.loss.damage.nodes(scan.study.structure);
            let neighbours = nearby.iter().flat_map(|&node| checks.runs.incidence.at(node));
            for &position in
                scan.first_members.iter().chain(neighbours).filter(|&&at| at < checks.members.len())
            {
                self.check_member(position, lane, None);
            }
            self.check_special_members(lane);
        }
    }

    #[inline(always)]
    fn find_reach(&mut self) {
        self.reach = vec![0.0; self.scan.study.statics.assembly.engine.dofs()];
        for block in &self.layers.blocks {
            for (reach, changes) in self.reach.iter_mut().zip(block.iter()) {
                let mut sizes = *changes;
                sizes.iter_mut().for_each(|size| *size = size.abs());
                *reach += lanes::largest(&sizes);
            }
        }
    }

    /// A bound on a row times the change in any lane. It is close only where nothing cancels.
    #[inline(always)]
    fn reach_of(&self, row: Row<'_>) -> f64 {
        row.entries().map(|(dof, value)| value.abs() * self.reach[dof]).sum()
    }

    fn update_least_records(&mut self) {
        self.least_records = ByMeasure(
            self.records
                .0
                .each_ref()
                .map(|lanes| lanes.iter().copied().fold(f64::INFINITY, lanes::smaller)),
        );
    }

    fn note(&mut self, lane: usize, measure: Measure, value: f64, place: usize, case: usize) {
        if value >= self.records[measure][lane] {
            self.records[measure][lane] = value;
            self.found[lane].raise(measure, value, place, case);
        }
    }
}
