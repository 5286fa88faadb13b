//! A whole run: what fits, one child process after another, and saving as results come.

use crate::case::{Case, Subject};
use crate::child::{self, Job, Message};
use crate::op::Op;
use crate::results::{Backend, Machine, Notes, Results, Row, SPARSE, Timing};
use crate::{Error, Harness, Settings, peers, report};
use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use redundancy_core::{Threads, available_memory, dense_memory, paper_memory};
use std::io::{self, Write};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// The speed assumed for one thread until a backend has been measured.
const NOMINAL_FLOPS: f64 = 3e10;

pub(crate) fn run(
    harness: &Harness,
    settings: &Settings,
    subject: Option<Subject>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let baseline = settings.compare.as_deref().map(Results::read).transpose()?;
    let stored = settings.report.as_deref().map(Results::read).transpose()?;
    let names = contenders(harness, settings)?;
    std::fs::create_dir_all(&settings.out).map_err(|error| {
        Error::Input(format!("cannot create {}: {error}", settings.out.display()))
    })?;
    let results = stored.map_or_else(|| measure_all(&names, settings, subject), Ok)?;
    let printed = report::write_all(&results, baseline.as_ref(), &settings.out, out);
    match results.rows.iter().find_map(|row| Some((row, row.notes.failed.as_ref()?))) {
        Some((row, why)) => Err(Error::WrongResult(format!(
            "{} gave a wrong result for {}: {why}",
            row.backend, row.op
        ))),
        None => Ok(printed?),
    }
}

fn contenders(harness: &Harness, settings: &Settings) -> Result<Vec<String>, Error> {
    let ours: Vec<_> =
        harness.backends.iter().map(|backend| backend.0.as_str()).chain([SPARSE]).collect();
    let find = |name: &String| {
        ours.iter()
            .copied()
            .chain(peers::ALL)
            .find(|known| known.eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let hint = if name == "ndarray" {
                    "; ndarray needs OpenBLAS and a build with --features openblas"
                } else {
                    ""
                };
                Error::Input(format!(
                    "there is no backend {name:?} in this build, which has {}{hint}",
                    ours.join(", ")
                ))
            })
    };
    let mut names = if settings.backend.is_empty() {
        ours.clone()
    } else {
        settings.backend.iter().map(find).collect::<Result<_, _>>()?
    };
    names.extend(peers::ALL.iter().filter(|_| settings.peers));
    if names.iter().any(|name| peers::ALL.contains(name)) {
        peers::check(&settings.python)?;
    }
    Ok(names.into_iter().map(str::to_owned).collect())
}

/// The results to go on from. Those that are not continued are kept under another name.
fn starting_point(settings: &Settings, new: Results) -> Result<Results, Error> {
    let path = settings.out.join("results.json");
    if !path.exists() {
        return Ok(new);
    }
    let old = if settings.resume { Some(Results::read(&path)?) } else { Results::read(&path).ok() };
    let alike = |old: &Results| {
        (&old.machine.cpu, old.machine.cores, &old.model)
            == (&new.machine.cpu, new.machine.cores, &new.model)
    };
    let was_interrupted =
        |old: &Results| !old.complete && !settings.fresh && old.fingerprint == new.fingerprint;
    if let Some(mut old) = old.filter(|old| alike(old) && (settings.resume || was_interrupted(old)))
    {
        eprintln!("resuming from {}", path.display());
        (old.complete, old.machine.threads) = (false, old.machine.threads.max(new.machine.threads));
        return Ok(old);
    }
    if settings.resume {
        return Err(Error::Input(format!(
            "{} is from another machine or model, so it cannot be resumed",
            path.display()
        )));
    }
    let mut names = (1..).map(|number| settings.out.join(format!("results.{number}.json")));
    let kept = names.find(|name| !name.exists()).unwrap_or_default();
    std::fs::rename(&path, &kept)?;
    eprintln!("the earlier results are now in {}", kept.display());
    Ok(new)
}

fn measure_all(
    names: &[String],
    settings: &Settings,
    subject: Option<Subject>,
) -> Result<Results, Error> {
    if subject.as_ref().is_some_and(|subject| subject.system.dofs() == 0) {
        return Err(Error::Input(
            "the model has no degree of freedom, so there is nothing to measure".into(),
        ));
    }
    let threads = if settings.threads.is_empty() {
        vec![Threads::default().count()]
    } else {
        settings.threads.clone()
    };
    let program = std::env::current_exe()?.metadata()?;
    let built =
        program.modified()?.duration_since(std::time::UNIX_EPOCH).unwrap_or_default().as_secs();
    let fingerprint = format!(
        "{:x}",
        built ^ (program.len() << 32) ^ subject.as_ref().map_or(0, Subject::fingerprint)
    );
    let machine = Machine::detect(threads.iter().copied().max().unwrap_or(1));
    let model = subject.as_ref().map(|subject| subject.name.clone());
    let results = starting_point(settings, Results::new(machine, fingerprint, model))?;

    let sizes = if subject.is_some() {
        vec![None]
    } else {
        settings.sizes().into_iter().map(Some).collect()
    };
    let progress = ProgressBar::new((sizes.len() * threads.len() * names.len()) as u64);
    if let Ok(style) =
        ProgressStyle::with_template("{elapsed_precise} [{bar:24}] {pos}/{len} {msg}")
    {
        progress.set_style(style.progress_chars("=> "));
    }
    progress.enable_steady_tick(Duration::from_secs(1));
    let (mut run, mut subject) = (Run { settings, results, progress }, subject);
    for k in sizes {
        let subject = subject.take().unwrap_or_else(|| Subject::cube(k.unwrap_or(1)));
        let case = tempfile::NamedTempFile::new()?;
        serde_json::to_writer(io::BufWriter::new(&case), &Case::new(&subject.system))
            .map_err(io::Error::from)?;
        for (&threads, name) in
            threads.iter().flat_map(|threads| names.iter().map(move |name| (threads, name)))
        {
            let (elements, dofs, modes) =
                (subject.elements, subject.system.dofs(), subject.system.modes());
            let backend = name.clone();
            let cell = Row {
                k,
                elements,
                dofs,
                modes,
                backend,
                threads,
                op: Op::Add,
                timing: None,
                notes: Notes::default(),
            };
            run.measure(&cell, &subject.name, case.path())?;
            run.progress.inc(1);
        }
    }
    run.progress.finish_and_clear();
    run.results.complete = true;
    run.results.save(&settings.out)?;
    Ok(run.results)
}

struct Run<'a> {
    settings: &'a Settings,
    results: Results,
    progress: ProgressBar,
}

impl Run<'_> {
    /// Measures what is still missing of one backend at one size.
    fn measure(&mut self, cell: &Row, label: &str, case: &Path) -> io::Result<()> {
        let peer = peers::ALL.contains(&cell.backend.as_str());
        let offered = |op: Op| {
            if peer {
                peers::offers(&cell.backend, op)
            } else {
                op.is_sparse() == (cell.backend == SPARSE)
            }
        };
        let skip = |op, reason| Row {
            op,
            notes: Notes { skipped: Some(reason), ..Notes::default() },
            ..cell.clone()
        };
        let mut ops = Vec::new();
        for &op in Op::value_variants().iter().filter(|&&op| offered(op) && self.settings.wants(op))
        {
            let row = Row { op, ..cell.clone() };
            if !self
                .results
                .rows
                .iter()
                .any(|known| known.key() == row.key() && known.valid().is_some())
            {
                match self.reason_to_skip(&row, peer) {
                    Some(reason) => self.results.record(skip(op, reason)),
                    None => ops.push(op),
                }
            }
        }
        if ops.is_empty() {
            return self.results.save(&self.settings.out);
        }
        let status = format!("{label}, {}, {} thread(s)", cell.backend, cell.threads);
        if self.progress.is_hidden() {
            eprintln!(
                "[{}/{}] {status}",
                self.progress.position() + 1,
                self.progress.length().unwrap_or(0)
            );
        }
        self.progress.set_message(status);

        let mut command = Command::new(std::env::current_exe()?);
        command.args(std::env::args_os().skip(1));
        let command =
            if peer { peers::command(&self.settings.python, cell.threads) } else { command };
        let job = Job {
            case: case.to_owned(),
            backend: cell.backend.clone(),
            threads: cell.threads,
            ops: ops.clone(),
        };
        let ending = child::dispatch(command, &job, |message| {
            match message {
                Message::Backend { library, kernel } => {
                    if !self.results.backends.iter().any(|known| known.name == cell.backend) {
                        self.results.backends.push(Backend {
                            name: cell.backend.clone(),
                            library,
                            kernel,
                            peer,
                        });
                    }
                }
                Message::Measured { op, seconds, notes } => {
                    ops.retain(|&waiting| waiting != op);
                    self.results.record(Row {
                        op,
                        timing: Timing::of(seconds),
                        notes,
                        ..cell.clone()
                    });
                }
            }
            self.results.save(&self.settings.out)
        })?;
        ops.into_iter().for_each(|op| self.results.record(skip(op, ending.clone())));
        self.results.save(&self.settings.out)
    }

    fn reason_to_skip(&self, row: &Row, peer: bool) -> Option<String> {
        let Row { dofs, modes, op, .. } = *row;
        if row.backend == SPARSE {
            // Only its symbolic factorisation knows the size, and the child reports that.
            return None;
        }
        let needed = match op {
            Op::SparseAnalysis => redundancy_core::Bytes(0),
            _ if peer => peers::memory(&row.backend, dofs, modes),
            Op::RecomputePaper => paper_memory(dofs, modes),
            _ => dense_memory(dofs, modes),
        };
        if needed > available_memory() {
            return Some(format!("needs {needed}"));
        }
        if self.settings.full && !peer && op != Op::RecomputePaper {
            return None;
        }

        // An update needs one recomputation to start from.
        let timed =
            if matches!(op, Op::RecomputePaper | Op::SparseAnalysis) { op } else { Op::Recompute };
        let alike = self.results.rows.iter().filter(|known| {
            (&known.backend, known.threads, known.op) == (&row.backend, row.threads, timed)
        });
        let largest = alike
            .filter_map(|known| Some((known, known.valid()?)))
            .max_by_key(|(known, _)| known.dofs);
        let work = timed.recompute_work(dofs, modes);
        let (seconds, basis) = match largest.filter(|(_, timing)| timing.median_s > 0.2) {
            Some((known, timing)) => {
                let growth = work / timed.recompute_work(known.dofs, known.modes);
                // Sparse solves grow like n^2.3, where dense work grows like n³.
                let growth = if op == Op::SparseAnalysis { growth.powf(2.3 / 3.0) } else { growth };
                (timing.median_s * growth, format!("extrapolated from n = {}", known.dofs))
            }
            None => {
                (work / NOMINAL_FLOPS / row.threads as f64, "from its operation count".to_owned())
            }
        };
        let budget = self.settings.budget.unwrap_or(if self.settings.full { 1800 } else { 45 });
        (seconds > f64::from(budget)).then(|| {
            format!(
                "{timed} would take about {seconds:.0} s ({basis}), over the budget of {budget} s"
            )
        })
    }
}
