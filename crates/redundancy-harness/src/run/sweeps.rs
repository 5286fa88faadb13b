//! The measuring: sweep after sweep over all sizes, with the results saved and reported after each.

use super::admission::{Admission, admit};
use super::budget::Budget;
use super::group::{Group, Venue};
use super::programs::Programs;
use super::progress::Progress;
use super::record::Record;
use super::residents::Residents;
use super::schedule::{SERIES, Schedule, Series, Visit};
use super::sizes::{self, Size};
use super::{SHORT_TURN, ledger, resume, summary};
use crate::case::Case;
use crate::report::{self, Reporter};
use crate::results::{Machine, Results, Row};
use crate::{Error, Settings, Subject};
use clap::ValueEnum;
use redundancy_core::{Bytes, available_memory};
use redundancy_worker::candidate::{Candidate, Kind};
use redundancy_worker::op::{Op, Stage};
use redundancy_worker::protocol::Accepted;
use std::collections::BTreeMap;

/// Unless the user chooses the sizes, the paper's algorithms stop here, for their memory and time.
const LARGEST_ON_FULL_MATRICES: usize = 12;
/// The drift is followed at the size that is nearest to this many modes, where updates are quick.
const MODES_FOR_DRIFT: usize = 1000;

struct Run<'a> {
    settings: &'a Settings,
    reporter: Reporter<'a>,
    candidates: Vec<Candidate>,
    /// Those whose products give the machine's rate.
    multipliers: Vec<Candidate>,
    /// All who may take turns on one set of matrices.
    sharers: Vec<String>,
    libraries: Vec<Accepted>,
    programs: Programs,
    sizes: Vec<Size>,
    /// For each number of threads one group, or several where they do not fit the memory together.
    groups: BTreeMap<Visit, Vec<Group>>,
    residents: Residents,
    /// The memory that was free at the start.
    free: Bytes,
    results: Results,
    progress: Progress,
}

/// `built_in` are the candidates whose turns this program takes.
pub(super) fn measure(
    built_in: &[Candidate],
    candidates: Vec<Candidate>,
    libraries: Vec<Accepted>,
    subjects: Vec<Subject>,
    reporter: Reporter<'_>,
) -> Result<Results, Error> {
    if let Some(Subject { name, .. }) = subjects.iter().find(|subject| subject.system.dofs() == 0) {
        return Err(Error::Input(format!(
            "{name}: the model has no degree of freedom, so there is nothing to measure"
        )));
    }
    let settings = reporter.settings;
    let programs = Programs::new(&settings.python)?;
    let names: Vec<_> = subjects.iter().map(|subject| subject.name.as_str()).collect();
    let new = Results::new(
        Machine::detect(settings.thread_counts().into_iter().max().unwrap_or(1)),
        resume::fingerprint(programs.this(), &subjects)?,
        (!names.is_empty()).then(|| names.join(", ")),
    );
    let results =
        resume::starting_point(settings, Results { label: settings.label.clone(), ..new })?;
    let is_dense = |candidate: &Candidate| candidate.kind == Kind::Dense;
    let mut multipliers = candidates.clone();
    multipliers.retain(is_dense);
    if multipliers.is_empty() {
        multipliers.extend(built_in.iter().filter(|found| is_dense(found)).cloned());
    }
    let sharers = built_in.iter().filter(|found| found.shares_matrices());
    let sharers = sharers.map(|found| found.name.clone()).collect();
    let sizes = sizes::prepare(settings, subjects)?;
    let free = available_memory();
    let residents = Residents::new(free.0 / 2);
    let groups = BTreeMap::new();
    let progress = Progress::new(settings.seconds());
    let mut run = Run {
        settings,
        reporter,
        candidates,
        multipliers,
        sharers,
        libraries,
        programs,
        sizes,
        groups,
        residents,
        free,
        results,
        progress,
    };

    run.sweep_until_over()?;
    for row in run.results.rows.iter_mut() {
        row.notes.provisional = false;
    }
    if settings.wants(Op::RecomputePaper) {
        run.results.save(&settings.out)?;
        run.measure_the_paper_whole()?;
        summary::refit_estimated_slopes(&mut run.results);
    }
    run.results.complete = true;
    run.results.claims = report::claims(&run.results);
    run.results.save(&settings.out)?;
    Ok(run.results)
}

impl Run<'_> {
    fn sweep_until_over(&mut self) -> Result<(), Error> {
        let mut schedule = Schedule::new(self.settings, self.possible_visits());
        let mut sweep = 0;
        let mut has_reported = false;
        while !schedule.is_over(sweep, self.progress.elapsed()) {
            self.progress.expect_end_at(schedule.expected_end(sweep, self.progress.elapsed()));
            let mut has_measured = false;
            for pass in 0..=SERIES[SERIES.len() - 1].pass {
                let visits = schedule.plan(pass, sweep, self.progress.elapsed());
                has_measured |= !visits.is_empty();
                self.take_pass(&visits, sweep, &mut schedule)?;
            }
            sweep += 1;
            if has_measured {
                summary::summarise(self.groups.values().flatten(), &mut self.results);
                schedule.retire(|visit| {
                    self.groups
                        .get(&visit)
                        .is_some_and(|groups| groups.iter().all(Group::is_narrow))
                });
                self.report()?;
                if !has_reported {
                    self.announce_the_first_report();
                }
                has_reported = true;
            }
        }
        Ok(())
    }

    fn report(&mut self) -> Result<(), Error> {
        self.results.claims = report::claims(&self.results);
        self.results.save(&self.settings.out)?;
        Ok(self.reporter.write_interim(&self.results)?)
    }

    fn announce_the_first_report(&self) {
        let report = self.reporter.path();
        let findings = self.reporter.so_far(&self.results);
        self.progress.say(&format!("The first report is {}.{findings}", report.display()));
        self.progress.say("Each sweep refines it, and Ctrl-C keeps it.");
    }

    fn wanted_ops(&self, stage: Stage) -> Vec<Op> {
        let is_wanted = |op: &Op| op.stage() == stage && self.settings.wants(*op);
        Op::value_variants().iter().copied().filter(is_wanted).collect()
    }

    /// Those who offer something that is wanted of a series.
    fn candidates(&self, series: usize) -> Vec<Candidate> {
        let series = SERIES[series];
        let ops = self.wanted_ops(series.stage);
        let mut found = if series.stage == Stage::Limits {
            self.multipliers.clone()
        } else {
            self.candidates.clone()
        };
        found.retain(|candidate| {
            let follows_the_paper = matches!(series.stage, Stage::Paper | Stage::Edits)
                && candidate.declaration.follows_the_paper();
            follows_the_paper == series.follows_the_paper
                && ops.iter().any(|&op| candidate.offers(op))
        });
        if series.stage == Stage::Paper && !self.settings.wants_the_paper_on_backends() {
            found.retain(|candidate| !candidate.shares_matrices());
        }
        if series.stage == Stage::Drift {
            // All backends update in the same loop, so one shows the drift of all.
            found.truncate(1);
        }
        found
    }

    fn possible_visits(&self) -> Vec<Visit> {
        let taken = (0..SERIES.len()).filter(|&series| !self.candidates(series).is_empty());
        let all =
            taken.flat_map(|series| (0..self.sizes.len()).map(move |size| Visit { series, size }));
        all.filter(|&visit| self.is_possible(visit)).collect()
    }

    fn is_possible(&self, Visit { series, size }: Visit) -> bool {
        let Series { stage, spared_sizes, follows_the_paper, .. } = SERIES[series];
        let Size { files, blank, .. } = &self.sizes[size];
        let kin = || {
            self.sizes
                .iter()
                .map(|size| &size.blank)
                .filter(|other| other.case.family == blank.case.family)
        };
        let smaller = kin().filter(|other| other.case.k < blank.case.k).count();
        match stage {
            _ if stage.needs_model() && files.model().is_none() => false,
            Stage::Limits => size == 0,
            Stage::Kernels => {
                let first = self.sizes[0].blank.case.family;
                let count = self.sizes.partition_point(|size| size.blank.case.family == first);
                size == super::kernels::recorded_size(&self.sizes[..count])
            }
            Stage::Drift => {
                let nearest = kin().min_by_key(|other| other.modes.abs_diff(MODES_FOR_DRIFT));
                nearest.is_some_and(|nearest| nearest.case == blank.case)
            }
            _ if self.settings.has_chosen(blank.case) => true,
            _ if follows_the_paper => blank.case.k <= Some(LARGEST_ON_FULL_MATRICES),
            _ => smaller == 0 || smaller + spared_sizes < kin().count(),
        }
    }

    fn take_pass(
        &mut self,
        visits: &[Visit],
        sweep: usize,
        schedule: &mut Schedule,
    ) -> Result<(), Error> {
        for &visit in visits {
            let start = self.progress.elapsed();
            if schedule.is_too_late_for(visit, start) {
                continue;
            }
            let mut groups = self.groups.remove(&visit).unwrap_or_else(|| self.form_groups(visit));
            for group in groups.iter_mut().filter(|group| group.goes_on()) {
                self.visit(group, visit.size, sweep, schedule.slice(visit))?;
            }
            let seconds = self.progress.elapsed() - start;
            schedule.charge(visit, seconds, groups.iter().any(Group::goes_on));
            self.groups.insert(visit, groups);
            if seconds > 10.0 * SHORT_TURN {
                self.results.save(&self.settings.out)?;
            }
        }
        Ok(())
    }

    fn budget<'b>(&'b self, stage: Stage, blank: &'b Row) -> Budget<'b> {
        Budget { settings: self.settings, results: &self.results, stage, blank, free: self.free }
    }

    /// Those who cannot take part get rows that say why.
    fn form_groups(&mut self, visit: Visit) -> Vec<Group> {
        let stage = SERIES[visit.series].stage;
        let ops = self.wanted_ops(stage);
        let candidates = self.candidates(visit.series);
        let mut groups = Vec::new();
        let mut counts = self.settings.thread_counts();
        if matches!(stage, Stage::Kernels | Stage::Drift) {
            // What these find does not depend on the threads, so once is enough.
            counts = Vec::from_iter(counts.into_iter().max());
        }
        let ranks = match stage {
            Stage::Group => self.settings.ranks().into_iter().map(Some).collect(),
            _ => vec![None],
        };
        for (threads, &rank) in
            counts.into_iter().flat_map(|threads| ranks.iter().map(move |rank| (threads, rank)))
        {
            let blank = &self.sizes[visit.size].blank;
            let blank = Row { threads, case: Case { rank, ..blank.case }, ..blank.clone() };
            let budget = self.budget(stage, &blank);
            let Admission { entrants, estimates, skipped } = admit(&budget, &candidates, &ops);
            let patience = budget.patience(&entrants);
            for members in budget.groups(entrants) {
                let record = |candidate: Candidate| {
                    let is_estimated = estimates && candidate.shares_matrices();
                    Record::new(candidate, is_estimated)
                };
                let records = members.into_iter().map(record).collect();
                groups.push(Group {
                    stage,
                    ops: ops.clone(),
                    blank: blank.clone(),
                    records,
                    patience,
                });
            }
            for row in skipped {
                self.results.record(row);
            }
        }
        groups
    }

    /// Takes a group's rounds of one sweep, and brings its rows up to date.
    fn visit(
        &mut self,
        group: &mut Group,
        size: usize,
        sweep: usize,
        slice: f64,
    ) -> Result<(), Error> {
        let size = &self.sizes[size];
        let place = if group.stage == Stage::Limits { "the machine" } else { &size.name };
        self.progress.show(format!("sweep {}, {place}: {}", sweep + 1, group.ops[0]));
        let mut ops = group.ops.clone();
        if group.stage.matrices() == Some(Stage::Edits) {
            // The worker may stay for the edits, which ask what is wanted of them.
            ops.extend(self.wanted_ops(Stage::Edits));
        }
        let venue = Venue {
            programs: &self.programs,
            libraries: &self.libraries,
            sharers: &self.sharers,
            size,
            ops: &ops,
            sweep,
            slice,
        };
        group.visit(&venue, &mut self.residents)?;
        ledger::enter(group, &mut self.results, &self.settings.out)
    }

    /// Fills the gaps of Table 1 with single measurements. With `--full`, one can take half an hour.
    fn measure_the_paper_whole(&mut self) -> Result<(), Error> {
        let stage = Stage::Paper;
        let ops = [Op::RecomputePaper];
        for size in 0..self.sizes.len() {
            for threads in self.settings.thread_counts() {
                let blank = Row { threads, ..self.sizes[size].blank.clone() };
                let budget = self.budget(stage, &blank);
                let Some(entrant) = budget.whole_after_the_sweeps(&self.candidates) else {
                    continue;
                };
                let (seconds, _) = budget.estimate(&entrant);
                self.progress.expect_end_at(self.progress.elapsed() + seconds);
                self.progress.say(&format!(
                    "{}: the paper's recomputation, whole, in about {seconds:.0} s",
                    self.sizes[size].name
                ));
                let patience = budget.patience(std::slice::from_ref(&entrant));
                let records = vec![Record::new(entrant, false)];
                let mut group = Group { stage, ops: ops.into(), blank, records, patience };
                self.visit(&mut group, size, 0, 0.0)?;
                for row in self.results.rows.iter_mut() {
                    row.notes.provisional = false;
                }
                self.report()?;
            }
        }
        Ok(())
    }
}
