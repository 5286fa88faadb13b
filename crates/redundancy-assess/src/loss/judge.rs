//! Restates what a pass has found in members, nodes and load cases, and gives each loss its consequence.

use super::end_forces::EndForceEnvelope;
use super::envelope::{Envelope, EnvelopeEntry, Record, WorstLoss};
use super::fate::Fate;
use super::plan::{LeftOut, Loss};
use super::removal::Removal;
use super::results::{Consequence, LossKind, Losses, MemberLoss};
use super::study::Study;
use crate::checks::Lengths;
use crate::checks::{Check, Measure, Unchecked};
use crate::response::Extremes;
use crate::response::Found;
use crate::response::free_motions;
use redundancy_model::{Report, WarningKind};

pub(super) struct Judge<'a> {
    pub study: &'a Study<'a>,
}

impl Judge<'_> {
    /// A loss as far as the report knows it.
    pub(crate) fn unloaded(&self, planned: &Loss, report: &Report) -> MemberLoss {
        let Loss { id, kind, damage, piece_of, load, is_whole } = planned;
        let structure = self.study.structure;
        let mut loss = MemberLoss::new(id.clone(), *kind);
        loss.piece_of.clone_from(piece_of);
        loss.in_verdict = *is_whole;
        loss.load.clone_from(load);
        if *kind == LossKind::Member {
            let member = &report.members[damage.lost[0]];
            loss.set_survival(member.critical, member.nearly_critical, member.reserve);
        } else {
            loss.members = planned.members(structure);
            loss.supports =
                damage.freed.iter().map(|&node| structure.node_id(node).clone()).collect();
            loss.node = damage.joint.map(|node| structure.node_id(node).clone());
        }
        loss
    }

    pub(crate) fn add_fate(&self, loss: &mut MemberLoss, removal: &Removal, fate: Option<Fate>) {
        if loss.kind != LossKind::Member || removal.is_critical {
            loss.set_survival(removal.is_critical, removal.is_nearly_critical, removal.reserve);
        }
        match fate {
            None => {}
            Some(Fate::Collapse(collapse)) => {
                loss.consequence = Consequence::Collapse;
                loss.moving_nodes = Some(collapse.moving_nodes);
                loss.load_share = collapse.load_share;
            }
            Some(Fate::Carried(found)) => {
                loss.after = self.extremes(&found, &removal.lengths);
                // The scan follows a bound only above 1, so the verdict asks the intact structure.
                loss.after.is_least = false;
                loss.lost_load = Some(found.lost_load).filter(|&load| load > 0.0);
                let before = self.study.buckles_before(&removal.loss).then_some(Check::Instability);
                loss.cause = loss.after.first_failure().into_iter().chain(before).min();

                if loss.consequence != Consequence::Unverified {
                    return;
                }
                let structure = self.study.structure;
                let bound = found.largest[Measure::BOUND].filter(|peak| peak.value > 1.0);
                if loss.cause.is_some() {
                    loss.consequence = Consequence::Overload;
                } else if let Some(peak) = bound {
                    loss.unverified_in = Some(structure.id(structure.order[peak.place]).clone());
                } else if self.study.has_factors() && self.has_all_loads(&removal.loss) {
                    loss.consequence = Consequence::Stands;
                }
            }
        }
    }

    /// Whether a loss has been under some load, with the weight of every member that is left.
    fn has_all_loads(&self, loss: &Loss) -> bool {
        let loadings =
            || self.study.cases[self.study.cases_of(loss)].iter().map(|case| &case.loading);
        !loadings().all(|loading| loading.is_empty)
            && loadings().flat_map(|loading| &loading.weightless).all(|&at| loss.damage.loses(at))
    }

    pub(crate) fn unchecked(&self, envelope: &Envelope) -> Vec<Unchecked> {
        let unverified =
            (0..self.study.checks.members.len()).filter(|&at| envelope.is_unverified(at));
        let loadings = self.study.cases.iter().map(|case| &case.loading);
        let mut unchecked = self.study.checks.unchecked(unverified, loadings);
        if !self.study.cases.is_empty() && !self.study.has_factors() {
            unchecked.push(Unchecked::altogether(Check::Instability));
        }
        unchecked
    }

    /// `lengths` are those that a loss has changed.
    pub(crate) fn extremes(&self, found: &Found, lengths: &[(usize, Lengths)]) -> Extremes {
        let Study { checks, cases, options, .. } = self.study;
        found.extremes(checks, |case| &cases[case].loading.name, options.limits(), lengths)
    }

    pub(crate) fn results(
        &self,
        report: Report,
        left_out: LeftOut,
        mut all: Vec<MemberLoss>,
    ) -> Losses {
        let members = self.study.checks.members.iter().filter(|_| !self.study.cases.is_empty());
        let without_strength = members.filter(|check| !check.has_strength()).count();
        let largest_force =
            self.study.cases.iter().map(|case| case.solution.size).fold(0.0, f64::max);
        let scenarios = all.split_off(all.partition_point(|loss| loss.kind == LossKind::Member));
        Losses {
            verdict: None,
            indeterminacy: report.indeterminacy,
            mechanisms: report.mechanisms,
            near_mechanisms: report.near_mechanisms,
            engine: report.engine,
            backend: report.backend,
            units: self.study.structure.units,
            notation: self.study.structure.notation(largest_force, 0.0),
            options: self.study.options.clone(),
            intact: None,
            without_strength,
            not_lost: left_out.pieces,
            wholes_not_lost: left_out.wholes,
            members: all,
            scenarios,
            envelope: Vec::new(),
            unchecked: Vec::new(),
            warnings: report.warnings,
            dimension: self.study.structure.dimension,
        }
    }

    pub(crate) fn envelope(&self, envelope: Envelope, losses: &[&Loss]) -> Vec<EnvelopeEntry> {
        let worst = |record: Option<Record>| {
            let Record { value, loss, case } = record?;
            let loss = loss.map(|index| losses[index].id.clone());
            Some(WorstLoss { value, loss, case: self.study.cases[case].loading.name.clone() })
        };
        let members = self.study.structure.members();
        let mut unverified: Vec<_> =
            (0..members.len()).map(|at| envelope.is_unverified(at)).collect();
        for &at in self.study.cases.iter().flat_map(|case| &case.loading.weightless) {
            unverified[at] = true;
        }
        let end_forces = envelope.end_forces.as_ref().map(EndForceEnvelope::largest);
        let entries =
            envelope.into_records().into_iter().enumerate().map(|(at, records)| EnvelopeEntry {
                id: self.study.structure.id(members[at]).clone(),
                utilisations: std::array::from_fn(|index| worst(records[index])),
                unverified: unverified[at],
                end_forces: end_forces.as_ref().map(|all| all[at]),
            });
        entries
            .filter(|entry| {
                entry.worst().is_some() || entry.unverified || entry.end_forces.is_some()
            })
            .collect()
    }

    pub(crate) fn add_warnings(&self, losses: &mut Losses) {
        if self.study.cases.is_empty() {
            return;
        }
        let mut more: Vec<_> = self
            .study
            .cases
            .iter()
            .flat_map(|case| case.loading.warnings.iter().cloned())
            .collect();
        more.extend(self.study.structure.suspect_units());
        more.extend(free_motions(self.study.statics.assembly));
        if losses.intact.is_some() {
            losses.warnings.retain(|warning| warning.kind != WarningKind::OneWayBars);
        }
        for warning in more {
            if !losses.warnings.contains(&warning) {
                losses.warnings.push(warning);
            }
        }
    }
}
