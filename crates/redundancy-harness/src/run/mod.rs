//! A whole run: each size, each stage, and saving as results come.

mod budget;
mod heat;
mod programs;
mod record;
mod resume;
mod stopping;
mod worker;

use crate::case::{Files, Subject};
use crate::contender::{Contender, Kind, PEERS};
use crate::op::{Op, Stage};
use crate::protocol::Job;
use crate::results::{Backend, Machine, Notes, Results, Row, SPARSE};
use crate::{Error, Settings, report, tolerance};
use budget::Budget;
use clap::ValueEnum;
use heat::Heat;
use indicatif::{ProgressBar, ProgressStyle};
use programs::Programs;
use record::Record;
use std::io::Write;
use std::time::Duration;

/// Up to this many seconds a turn is worth spending on a control, or on pairing a late entrant.
const SHORT_TURN: f64 = 3.0;

/// `built_in` names the dense backends and the stock rows of this program.
pub(crate) fn run(
    built_in: &[&str],
    settings: &Settings,
    subject: Option<Subject>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let baseline = settings.compare.as_deref().map(Results::read).transpose()?;
    let stored = settings.report.as_deref().map(Results::read).transpose()?;
    let contenders = contenders(built_in, settings)?;
    std::fs::create_dir_all(&settings.out).map_err(|error| {
        Error::Input(format!("cannot create {}: {error}", settings.out.display()))
    })?;
    let results = stored.map_or_else(|| measure_all(contenders, settings, subject), Ok)?;
    let printed = report::write_all(&results, baseline.as_ref(), settings, out);
    match results.rows.iter().find_map(|row| Some((row, row.notes.failed.as_ref()?))) {
        Some((row, why)) => Err(Error::WrongResult(format!(
            "{} gave a wrong result, or none, for {}: {why}",
            row.backend, row.op
        ))),
        None => Ok(printed?),
    }
}

/// Ours first and the peers last, each once.
fn contenders(built_in: &[&str], settings: &Settings) -> Result<Vec<Contender>, Error> {
    let ours = [built_in, &[SPARSE]].concat();
    let known = [&ours[..], &PEERS].concat();
    let is_known = |name: &&String| known.iter().any(|known| known.eq_ignore_ascii_case(name));
    if let Some(name) = settings.backend.iter().find(|name| !is_known(name)) {
        let hint = if name.starts_with("ndarray") {
            "; ndarray needs OpenBLAS and a build with --features openblas"
        } else {
            ""
        };
        return Err(Error::Input(format!(
            "there is no backend {name:?} in this build, which has {}{hint}",
            ours.join(", ")
        )));
    }
    let is_chosen = |name: &&str| {
        let by_default =
            if PEERS.contains(name) { settings.peers } else { settings.backend.is_empty() };
        by_default || settings.backend.iter().any(|given| given.eq_ignore_ascii_case(name))
    };
    let chosen: Vec<_> = known.into_iter().filter(is_chosen).map(Contender::named).collect();
    if chosen.iter().any(|contender| contender.kind == Kind::Peer) {
        programs::check_python(&settings.python)?;
    }
    Ok(chosen)
}

fn measure_all(
    contenders: Vec<Contender>,
    settings: &Settings,
    mut subject: Option<Subject>,
) -> Result<Results, Error> {
    if subject.as_ref().is_some_and(|subject| subject.system.dofs() == 0) {
        return Err(Error::Input(
            "the model has no degree of freedom, so there is nothing to measure".into(),
        ));
    }
    let (threads, programs) = (settings.thread_counts(), Programs::new(&settings.python)?);
    let new = Results::new(
        Machine::detect(threads.iter().copied().max().unwrap_or(1)),
        resume::fingerprint(programs.this(), subject.as_ref())?,
        subject.as_ref().map(|subject| subject.name.clone()),
    );
    let results = resume::starting_point(settings, new)?;
    let sizes = match subject {
        Some(_) => vec![None],
        None => settings.sizes().into_iter().map(Some).collect(),
    };
    let progress = progress_bar(sizes.len() * threads.len() * Stage::value_variants().len());
    let mut run = Run { settings, contenders, programs, results, progress };

    for k in sizes {
        let subject = subject.take().unwrap_or_else(|| Subject::cube(k.unwrap_or(1)));
        let tolerance = if k.is_some() { tolerance::USUAL } else { tolerance::of(&subject.system) };
        let size = Size { files: Files::write(&subject)?, name: &subject.name, tolerance };
        for &threads in &threads {
            for &stage in Stage::value_variants() {
                run.measure(stage, &size, &subject.blank_row(k, threads))?;
                run.progress.inc(1);
            }
        }
    }
    run.progress.finish_and_clear();
    run.results.complete = true;
    run.results.save(&settings.out)?;
    Ok(run.results)
}

fn progress_bar(steps: usize) -> ProgressBar {
    let progress = ProgressBar::new(steps as u64);
    if let Ok(style) = ProgressStyle::with_template("{elapsed_precise} [{bar:24}] {msg}") {
        progress.set_style(style.progress_chars("=> "));
    }
    progress.enable_steady_tick(Duration::from_secs(1));
    progress
}

struct Size<'a> {
    name: &'a str,
    files: Files,
    tolerance: f64,
}

struct Run<'a> {
    settings: &'a Settings,
    contenders: Vec<Contender>,
    programs: Programs,
    results: Results,
    progress: ProgressBar,
}

/// The rows that a contender owes in these operations.
fn blank_rows(contender: &Contender, ops: &[Op], blank: &Row) -> Vec<Row> {
    let offered = ops.iter().filter(|&&op| contender.offers(op));
    offered.map(|&op| Row { op, backend: contender.name.clone(), ..blank.clone() }).collect()
}

impl Run<'_> {
    /// Measures what is still missing of one stage at one size.
    fn measure(&mut self, stage: Stage, size: &Size<'_>, blank: &Row) -> Result<(), Error> {
        let wanted = |op: &Op| op.stage() == stage && self.settings.wants(*op);
        let ops: Vec<_> = Op::value_variants().iter().copied().filter(wanted).collect();
        if ops.is_empty() || (stage.needs_model() && size.files.model().is_none()) {
            return Ok(());
        }
        let entrants = self.admit(stage, &ops, blank);
        let budget = Budget { settings: self.settings, results: &self.results, stage, blank };
        let (patience, heats) = (budget.patience(&entrants), budget.heats(entrants));
        let (case, model, threads) = (size.files.case(), size.files.model(), blank.threads);
        let job = Job { case, model, stage, ops, backends: Vec::new(), threads };

        for contenders in heats {
            let names: Vec<_> = (contenders.iter().filter(|found| found.kind != Kind::Control))
                .map(|contender| contender.name.as_str())
                .collect();
            let status = format!(
                "{}, {threads} thread(s): {} on {}",
                size.name,
                job.ops[0],
                names.join(", ")
            );
            if self.progress.is_hidden() {
                eprintln!("[{} s] {status}", self.progress.elapsed().as_secs());
            }
            let (programs, tolerance) = (&self.programs, size.tolerance);
            let heat = Heat {
                programs,
                job: job.clone(),
                dofs: blank.dofs,
                modes: blank.modes,
                tolerance,
                patience,
            };
            let show = |round| self.progress.set_message(format!("{status}, round {}", round + 1));
            let records = heat.run(&contenders, show)?;
            self.record(&records, &job.ops, blank)?;
            self.results.save(&self.settings.out)?;
        }
        Ok(())
    }

    /// Who takes part, the control included. Those who cannot get rows that say why.
    fn admit(&mut self, stage: Stage, ops: &[Op], blank: &Row) -> Vec<Contender> {
        let budget = Budget { settings: self.settings, results: &self.results, stage, blank };
        let rows_of = |contender: &Contender| blank_rows(contender, ops, blank);
        let is_done =
            |contender: &Contender| rows_of(contender).iter().all(|row| self.results.has(row));
        let is_short = |contender: &Contender| budget.estimate(contender).0 < SHORT_TURN;

        let mut rivals = self.contenders.clone();
        rivals.retain(|contender| !rows_of(contender).is_empty());
        let (mut entrants, mut skipped) = (Vec::new(), Vec::new());
        for contender in &rivals {
            match budget.reason_to_skip(contender, &rivals) {
                None => entrants.push(contender.clone()),
                reason => skipped.extend(rows_of(contender).into_iter().map(|row| Row {
                    notes: Notes { skipped: reason.clone(), ..Notes::default() },
                    ..row
                })),
            }
        }
        // Pairs need both sides in the same rounds, so a late entrant brings the others back.
        let is_late = entrants.iter().any(|found| found.kind != Kind::Stock && !is_done(found));
        entrants.retain(|found| {
            !is_done(found) || (is_late && found.kind != Kind::Stock && is_short(found))
        });

        let dense: Vec<_> = entrants.iter().filter(|found| found.kind == Kind::Dense).collect();
        if let [first, _, ..] = dense[..]
            && ops.iter().any(|op| op.is_compared())
            && (stage != Stage::Paper || is_short(first))
        {
            entrants.push(Contender { kind: Kind::Control, ..first.clone() });
        }
        skipped.retain(|row| !self.results.has(row));
        skipped.into_iter().for_each(|row| self.results.record(row));
        entrants
    }

    fn record(&mut self, records: &[Record], ops: &[Op], blank: &Row) -> Result<(), Error> {
        for record in records {
            self.describe(record)?;
            let rows = blank_rows(&record.contender, ops, blank).into_iter();
            rows.filter_map(|row| record.row(row)).for_each(|row| self.results.record(row));
        }
        for &op in ops.iter().filter(|op| op.is_compared()) {
            let found = record::comparisons(records, &Row { op, ..blank.clone() });
            self.results.comparisons.extend(found);
        }
        Ok(())
    }

    /// Lists the backend. A system library can change under the same executable.
    fn describe(&mut self, record: &Record) -> Result<(), Error> {
        let (Contender { name, kind }, Some(found)) = (&record.contender, &record.description)
        else {
            return Ok(());
        };
        match self.results.backends.iter().find(|known| known.name == *name) {
            Some(Backend { description: known, .. }) if known != found => Err(resume::refusal(
                &self.settings.out.join("results.json"),
                &format!("another installation of {name} ({}, {})", known.library, known.kernel),
            )),
            Some(_) => Ok(()),
            None => {
                let (peer, stock) = (*kind == Kind::Peer, *kind == Kind::Stock);
                let description = found.clone();
                self.results.backends.push(Backend {
                    name: name.clone(),
                    description,
                    peer,
                    stock,
                });
                Ok(())
            }
        }
    }
}
