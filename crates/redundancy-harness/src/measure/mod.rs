//! What runs in a worker: the turns of one stage at one size.

mod clock;
mod edits;
mod floor;
mod members;
mod relay;
mod stock;
mod turns;
mod verify;

use crate::case::{read_model, read_system};
use crate::op::Stage;
use crate::protocol::{JOB_VARIABLE, Job, Request, Sample, Turn};
use crate::registry::Registry;
use crate::results::Description;
use members::Members;
use redundancy_core::{BackendInfo, DenseBackend, Solver, Threads};
use redundancy_model::{Error, Result};
use redundancy_sparse::Sparse;
use relay::Relay;
use std::process::ExitCode;
use std::sync::Arc;
use stock::StockTurns;
use turns::Turns;

type Fault = Box<dyn std::error::Error>;

/// In a worker, answers requests until there are no more.
pub(crate) fn serve(registry: &Registry) -> Option<ExitCode> {
    let job = std::env::var(JOB_VARIABLE).ok()?;
    let Err(error) = work(registry, &job) else { return Some(ExitCode::SUCCESS) };
    eprintln!("{error}");
    Some(ExitCode::FAILURE)
}

fn work(registry: &Registry, job: &str) -> Result<(), Fault> {
    let job: Job = serde_json::from_str(job)?;
    let system = read_system(&job.case)?;
    if let Some((info, stock)) = registry.stock(&job.backends[0], job.threads) {
        let mut turns = StockTurns::new(stock, &system);
        return answer(|request| Ok((info.clone(), stock_turn(&mut turns, job.stage, request)?)));
    }
    Threads::new(job.threads).share();
    let relay = Arc::new(Relay::new(job.backends.len()));
    let solver = match job.stage.is_sparse() {
        true => Sparse::with_threads(job.threads).into(),
        false => Solver::dense(relay.clone()),
    };
    let mut model = match &job.model {
        Some(path) if job.stage.needs_model() => Some(read_model(path)?),
        _ => None,
    };
    let (mut turns, mut members) = (Turns::new(&system, &job.ops, solver.clone()), None);
    answer(|Request { entry, first }| {
        let info = if job.stage.is_sparse() {
            BackendInfo::new("sparse", "faer 0.24", BackendInfo::detected_simd())
        } else {
            relay.pass_to(entry, || registry.backend(&job.backends[entry], job.threads));
            relay.info()
        };
        if let Some(model) = model.take() {
            members = Some(Members::new(model, solver.clone())?);
        }
        let samples = match job.stage {
            Stage::Recompute => turns.recompute()?,
            Stage::Edits => turns.edits(&*relay, first)?,
            Stage::Deferred => turns.deferred(&*relay, first)?,
            Stage::Cycles => return Ok((info, turns.cycles()?)),
            Stage::Paper => return Ok((info, turns.paper(&*relay)?)),
            Stage::SparseAnalysis => turns.sparse_analysis()?,
            Stage::SparseEdits => turns.sparse_edits(first)?,
            Stage::SparseLongRun => turns.long_run()?,
            Stage::Member | Stage::SparseMember => {
                vec![members.as_mut().expect("such a job has a model").turn(job.ops[0])?]
            }
        };
        Ok((info, turn_of(samples)))
    })
}

fn turn_of(samples: Vec<Sample>) -> Turn {
    Turn { samples, ..Turn::default() }
}

fn stock_turn(turns: &mut StockTurns, stage: Stage, request: Request) -> Result<Turn> {
    if stage == Stage::Paper {
        return Ok(turn_of(vec![turns.recompute()?]));
    }
    if request.first {
        turns.recompute()?;
    }
    Ok(turn_of(turns.cycle()))
}

fn answer(mut take_turn: impl FnMut(Request) -> Result<(BackendInfo, Turn)>) -> Result<(), Fault> {
    for line in std::io::stdin().lines() {
        let request: Request = serde_json::from_str(&line?)?;
        if request.first {
            clock::reset_peak_memory();
        }
        let turn = match take_turn(request) {
            Ok((info, turn)) if request.first => Turn {
                description: Some(Description::from(info)),
                peak_rss_bytes: clock::memory_status("VmHWM:"),
                ..turn
            },
            Ok((_, turn)) => turn,
            Err(error @ Error::Engine(redundancy_core::Error::OutOfMemory { .. })) => {
                Turn { skipped: Some(error.to_string()), ..Turn::default() }
            }
            Err(error) => Turn { failed: Some(error.to_string()), ..Turn::default() },
        };
        // A library may have left a line of its own unfinished.
        println!("\n{}", serde_json::to_string(&turn)?);
    }
    Ok(())
}
