//! From a request to its results: plans the losses, has them followed, and judges each.

use super::envelope::{Envelope, EnvelopeEntry, Record, WorstLoss};
use super::extremes::{BucklingFactor, Extremes, Limits, Peak};
use super::found::{Fate, Found, Maximum, check_nodes};
use super::options::LossOptions;
use super::pass::{Job, Outcome, Pass};
use super::plan::{LeftOut, Planned, Planner};
use super::removal::Request;
use super::results::{Consequence, LossKind, Losses, MemberLoss};
use super::study::Study;
use crate::checks::{Check, Measure, Swing, Unchecked, Values};
use crate::response::free_motions;
use crate::stability::{Accuracy, Question, SECOND_ORDER, Wanted, second_order_warning};
use indexmap::IndexSet;
use redundancy_model::diagnostics::Report;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::wording::some_of;
use redundancy_model::{Id, Result, Warning, WarningKind};

pub(crate) fn losses(assembly: &Assembly, options: &LossOptions) -> Result<Losses> {
    let mut study = Study::new(assembly, options)?;
    let planner = Planner::new(&assembly.structure, &study.checks.runs);
    let plan = planner.plan(options)?;
    let left_out = planner.left_out(&plan);
    let of_scenarios = plan.iter().filter_map(|planned| planned.load.as_ref());
    let cases: IndexSet<_> = options.cases.iter().chain(of_scenarios).collect();
    study.solve_cases(&Vec::from_iter(cases.iter().copied()))?;
    let report = assembly.report()?;

    let (values, intact) = study.intact()?;
    let limits = Limits { rotation: options.max_rotation, deflection: options.max_deflection };
    let envelope = Envelope::new(study.checks.members.len(), &values, options.stability);
    let jobs = study.jobs(&plan, &report, &cases)?;
    let pass = Pass {
        study: &study,
        jobs: &jobs,
        intact: &values,
        envelope: &envelope,
        max_rotation: limits.rotation,
        near_mechanisms: report.near_mechanisms,
        intact_factor: intact.as_ref().and_then(|found| found.factor).map(|factor| factor.0),
    };
    let mut all: Vec<_> = plan.iter().map(|planned| study.unloaded(planned, &report)).collect();
    for (job, outcome) in jobs.iter().zip(pass.run()?) {
        study.judge(&mut all[job.index], job, outcome, limits);
    }

    let mut losses = study.results(report, left_out, all, limits);
    losses.unchecked = study.unchecked(&envelope);
    losses.envelope = study.envelope(envelope, &plan);
    if let Some(found) = &intact {
        losses.intact = Some(study.extremes(found, limits));
    }
    study.add_warnings(&mut losses, intact.as_ref());
    Ok(losses)
}

impl Study<'_> {
    /// The members' values in each of the request's load cases, and the worst of all.
    fn intact(&self) -> Result<(Vec<Vec<Values>>, Option<Found>)> {
        let cases = self.requested_cases();
        if cases.is_empty() {
            return Ok((Vec::new(), None));
        }
        let geometric = self.geometric();
        let checked = self.map("checking the load cases", cases, 2000, |case| {
            let values = |position| {
                self.checks.values(position, &case.loading, &case.solution.state, &Swing::NONE)
            };
            let buckling = Question::intact(&self.statics, geometric, case)?
                .answer(Wanted::Factor(Accuracy::Plain))?;
            Ok(((0..self.checks.members.len()).map(values).collect::<Vec<_>>(), buckling.factor))
        })?;
        let mut found = Found::default();
        for (case, (values, factor)) in checked.iter().enumerate() {
            for (position, values) in values.iter().enumerate() {
                for measure in Measure::OF_MEMBERS {
                    found.raise(measure, values[measure], position, case);
                }
            }
            check_nodes(&mut found, &cases[case].solution.state, case);
            found.lower_factor(*factor, case);
        }
        Ok((checked.into_iter().map(|case| case.0).collect(), Some(found)))
    }

    /// Without a load, the report says all about a single member that is not critical.
    fn jobs<'a>(
        &self,
        plan: &'a [Planned],
        report: &Report,
        cases: &IndexSet<&Id>,
    ) -> Result<Vec<Job<'a>>> {
        let request = |planned: &'a Planned| Request {
            damage: &planned.damage,
            kind: planned.kind,
            is_critical: planned.kind == LossKind::Member
                && report.members[planned.damage.lost[0]].critical,
        };
        let is_loaded = !self.options.cases.is_empty();
        let (indices, requests): (Vec<_>, Vec<_>) = (plan.iter().map(request).enumerate())
            .filter(|(_, request)| {
                is_loaded || request.is_critical || request.kind != LossKind::Member
            })
            .unzip();
        let job = |(index, removal)| {
            let planned: &Planned = &plan[index];
            let own = planned.load.as_ref().and_then(|case| cases.get_index_of(case));
            Job {
                index,
                planned,
                removal,
                cases: own.map_or(0..self.options.cases.len(), |case| case..case + 1),
            }
        };
        Ok(indices.into_iter().zip(self.removals(&requests)?).map(job).collect())
    }

    /// A loss as far as the report knows it.
    fn unloaded(&self, planned: &Planned, report: &Report) -> MemberLoss {
        let Planned { id, kind, damage, piece_of, load, is_whole } = planned;
        let structure = self.structure;
        let mut loss = MemberLoss::new(id.clone(), *kind);
        loss.piece_of.clone_from(piece_of);
        loss.is_whole = *is_whole;
        loss.load.clone_from(load);
        if *kind == LossKind::Member {
            let member = &report.members[damage.lost[0]];
            loss.set_survival(member.critical, member.nearly_critical, member.reserve);
        } else {
            loss.members = damage.keys(structure).map(|key| structure.id(key).clone()).collect();
            loss.supports =
                damage.freed.iter().map(|&node| structure.node_id(node).clone()).collect();
            loss.node = damage.joint.map(|node| structure.node_id(node).clone());
        }
        loss
    }

    fn judge(&self, loss: &mut MemberLoss, job: &Job<'_>, outcome: Outcome, limits: Limits) {
        if loss.kind != LossKind::Member {
            loss.set_survival(outcome.is_critical, outcome.is_nearly_critical, outcome.reserve);
        }
        match outcome.fate {
            None => {}
            Some(Fate::Collapse(collapse)) => {
                loss.consequence = Consequence::Collapse;
                loss.moving_nodes = Some(collapse.moving_nodes);
                loss.load_share = collapse.load_share;
            }
            Some(Fate::Carried(found)) => {
                loss.after = self.extremes(&found, limits);
                loss.lost_load = Some(found.lost_load).filter(|&load| load > 0.0);
                loss.cause = loss.after.first_failure(limits);
                if loss.consequence != Consequence::Unverified {
                    return;
                }
                let bound = self.peak(&found, Measure::Bound).filter(|peak| peak.value > 1.0);
                if loss.cause.is_some() {
                    loss.consequence = Consequence::Overload;
                } else if let Some(peak) = bound {
                    loss.unverified_in = Some(peak.place);
                } else if self.has_factors() && self.has_all_loads(job) {
                    loss.consequence = Consequence::Stands;
                }
            }
        }
    }

    /// Whether a loss has been under some load, with the weight of every member that is left.
    fn has_all_loads(&self, job: &Job<'_>) -> bool {
        let loadings = || self.cases[job.cases.clone()].iter().map(|case| &case.loading);
        !loadings().all(|loading| loading.is_empty)
            && loadings()
                .flat_map(|loading| &loading.weightless)
                .all(|&at| job.removal.damage.loses(at))
    }

    fn unchecked(&self, envelope: &Envelope) -> Vec<Unchecked> {
        let unverified = (0..self.checks.members.len()).filter(|&at| envelope.is_unverified(at));
        let loadings = self.cases.iter().map(|case| &case.loading);
        let mut unchecked = self.checks.unchecked(unverified, loadings);
        if !self.cases.is_empty() && !self.has_factors() {
            unchecked.push(Unchecked::altogether(Check::Instability));
        }
        unchecked
    }

    fn peak(&self, found: &Found, measure: Measure) -> Option<Peak> {
        let Maximum { value, place, case } = found.largest[measure]?;
        let place = match measure {
            Measure::Displacement | Measure::NodeRotation => self.structure.node_id(place),
            _ => self.structure.id(self.structure.order[place]),
        };
        Some(Peak { value, place: place.clone(), case: self.cases[case].loading.name.clone() })
    }

    fn is_chord_steepest(found: &Found) -> bool {
        found.value(Measure::ChordRotation) > found.value(Measure::NodeRotation)
    }

    fn rotation(&self, found: &Found) -> Option<Peak> {
        self.peak(
            found,
            if Self::is_chord_steepest(found) {
                Measure::ChordRotation
            } else {
                Measure::NodeRotation
            },
        )
    }

    fn extremes(&self, found: &Found, limits: Limits) -> Extremes {
        let factor = |(value, case): (f64, usize)| BucklingFactor {
            value,
            case: self.cases[case].loading.name.clone(),
        };
        let rotation = self.rotation(found).filter(|peak| peak.value > limits.rotation);
        Extremes {
            displacement: self.peak(found, Measure::Displacement),
            stress: self.peak(found, Measure::Stress),
            utilisation: self.peak(found, Measure::Utilisation),
            buckling_utilisation: self.peak(found, Measure::Buckling),
            shear_utilisation: self.peak(found, Measure::Shear),
            deflection: self.peak(found, Measure::Deflection),
            is_rotation_of_chord: rotation.is_some() && Self::is_chord_steepest(found),
            rotation,
            buckling_factor: found.factor.map(factor),
        }
    }

    fn results(
        &self,
        report: Report,
        left_out: LeftOut,
        mut all: Vec<MemberLoss>,
        limits: Limits,
    ) -> Losses {
        let options = self.options;
        let members = self.checks.members.iter().filter(|_| !self.cases.is_empty());
        let without_strength =
            members.filter(|check| check.resistance.strength.is_infinite()).count();
        let largest_force = self.cases.iter().map(|case| case.solution.size).fold(0.0, f64::max);
        let scenarios = all.split_off(all.partition_point(|loss| loss.kind == LossKind::Member));
        Losses {
            indeterminacy: report.indeterminacy,
            mechanisms: report.mechanisms,
            near_mechanisms: report.near_mechanisms,
            engine: report.engine,
            backend: report.backend,
            units: self.structure.units,
            notation: self.structure.notation(largest_force, 0.0),
            cases: options.cases.clone(),
            impact: options.impact,
            keep_loads: options.keep_loads,
            stability: options.stability,
            max_rotation: limits.rotation,
            max_deflection: limits.deflection,
            intact: None,
            without_strength,
            not_lost: left_out.pieces,
            wholes_not_lost: left_out.wholes,
            members: all,
            scenarios,
            envelope: Vec::new(),
            unchecked: Vec::new(),
            warnings: report.warnings,
            dimension: self.structure.dimension,
        }
    }

    fn envelope(&self, envelope: Envelope, plan: &[Planned]) -> Vec<EnvelopeEntry> {
        let worst = |record: Option<Record>| {
            let Record { value, loss, case } = record?;
            let loss = loss.map(|index| plan[index].id.clone());
            Some(WorstLoss { value, loss, case: self.cases[case].loading.name.clone() })
        };
        let members = self.structure.members();
        let mut unverified: Vec<_> =
            (0..members.len()).map(|at| envelope.is_unverified(at)).collect();
        for &at in self.cases.iter().flat_map(|case| &case.loading.weightless) {
            unverified[at] = true;
        }
        let entry =
            |(at, [stress, buckling, shear, _]): (usize, [Option<Record>; 4])| EnvelopeEntry {
                id: self.structure.id(members[at]).clone(),
                utilisation: worst(stress),
                buckling_utilisation: worst(buckling),
                shear_utilisation: worst(shear),
                unverified: unverified[at],
            };
        let entries = envelope.into_records().into_iter().enumerate().map(entry);
        entries.filter(|entry| entry.worst().is_some() || entry.unverified).collect()
    }

    fn add_warnings(&self, losses: &mut Losses, intact: Option<&Found>) {
        if self.cases.is_empty() {
            return;
        }
        let mut more: Vec<_> =
            self.cases.iter().flat_map(|case| case.loading.warnings.iter().cloned()).collect();
        more.extend(self.structure.suspect_units());
        more.extend(free_motions(self.statics.assembly));
        if let Some(found) = intact {
            losses.warnings.retain(|warning| warning.kind != WarningKind::OneWayBars);
            more.extend(found.factor.and_then(|(value, case)| {
                second_order_warning(Some(value), &self.cases[case].loading.name)
            }));
        }
        more.extend(low_factors(losses));
        for warning in more {
            if !losses.warnings.contains(&warning) {
                losses.warnings.push(warning);
            }
        }
    }
}

/// The warning for losses that fail no check, but only by first-order forces.
fn low_factors(losses: &Losses) -> Option<Warning> {
    let is_low = |loss: &&MemberLoss| {
        loss.consequence > Consequence::Overload
            && loss.after.buckling_factor.as_ref().is_some_and(|factor| factor.value < SECOND_ORDER)
    };
    let low: Vec<_> = losses.wholes().filter(is_low).collect();
    let message = format!(
        "the buckling factor is below {SECOND_ORDER} after the loss of {}. First-order forces are then too low: \
         check those losses by a second-order analysis",
        some_of(low.iter().map(|loss| format!("{:?}", loss.id)))
    );
    let members = low.iter().flat_map(|loss| loss.lost_members());
    (!low.is_empty()).then(|| Warning::new(WarningKind::SecondOrder, message).in_members(members))
}
