//! What runs in a worker: the turns at one size.

mod calls;
mod clock;
mod drift;
mod edits;
mod estimate;
mod floor;
mod limits;
mod members;
mod memory;
mod method;
mod operands;
mod product;
mod relay;
mod replay;
mod streams;
mod turns;
mod verify;

pub use clock::median;
pub use limits::seconds_per_byte;

use crate::algorithm::Fault;
use crate::op::{Op, Stage};
use crate::protocol::Description;
use crate::protocol::{JOB_VARIABLE, Job, Request, Sample, Turn};
use crate::registry::{Code, Registry};
use crate::subject::{read_model, read_system};
use limits::Limits;
use members::Members;
use method::MethodTurns;
use redundancy_core::{BackendInfo, DenseBackend, Solver, Threads};
use redundancy_model::{Error, Result};
use redundancy_sparse::Sparse;
use relay::Relay;
use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use turns::Turns;

/// In a worker, answers requests until there are no more.
pub fn serve(registry: &Registry) -> Option<ExitCode> {
    let job = std::env::var(JOB_VARIABLE).ok()?;
    let Err(error) = work(registry, &job) else { return Some(ExitCode::SUCCESS) };
    crate::say(error);
    Some(ExitCode::FAILURE)
}

fn work(registry: &Registry, job: &str) -> Result<(), Fault> {
    let job: Job = serde_json::from_str(job)?;
    let registry = registry.with(&job.libraries);
    let system = read_system(&job.case)?;
    Threads::new(job.threads).share();
    let (candidate, code) = registry.entry(&job.backends[0]);
    if let Code::Method(make) = code {
        let (info, method) = make(job.threads);
        let mut turns = MethodTurns::new(candidate, method, &system);
        return answer(|Request { stage, first, .. }| {
            Ok((info.clone(), turn_of(turns.take(stage, first)?)))
        });
    }
    let relay = Arc::new(Relay::new(job.backends.len()));
    let is_sparse = matches!(code, Code::Sparse);
    let solver = if is_sparse {
        Sparse::with_threads(job.threads).into()
    } else {
        Solver::dense(relay.clone())
    };
    let mut model = match &job.model {
        Some(path) if crate::TIMES_MEMBERS && job.ops.iter().any(|op| op.stage().needs_model()) => {
            Some(read_model(path)?)
        }
        _ => None,
    };
    let mut turns = Turns::new(&system, &job.ops, solver.clone());
    let mut members = None;
    let mut limits = Limits::default();
    let mut replay = replay::Replay::default();
    answer(|Request { entry, stage, first, estimates, rank }| {
        let info = if is_sparse {
            BackendInfo::new("sparse", "faer 0.24", BackendInfo::detected_simd())
        } else {
            relay.pass_to(entry, || registry.backend(&job.backends[entry], job.threads));
            relay.info()
        };
        if let Some(model) = model.take() {
            members = Some(Members::new(model, solver.clone())?);
        }
        let mut member = |op| members.as_mut().expect("such a job has a model").turn(op);
        let turn = match stage {
            Stage::Recompute => turn_of(turns.recompute()?),
            Stage::Fresh => turn_of(turns.recompute_fresh()?),
            Stage::Edits => {
                let with_floor = registry.entry(&job.backends[entry]).0.offers(Op::MemoryPass);
                turn_of(turns.edits(&*relay, first, with_floor)?)
            }
            Stage::Beam => turn_of(turns.beam(&*relay, first)?),
            Stage::Deferred => turn_of(turns.deferred(&*relay, first)?),
            Stage::Group => turn_of(turns.group(rank.unwrap_or(1))?),
            Stage::Drift => drift::turn(&system, &solver)?,
            Stage::Cycles => turns.cycles()?,
            Stage::Paper if estimates => turn_of(vec![estimate::paper(&system, &*relay)?]),
            Stage::Paper => turns.paper(&*relay)?,
            Stage::SparseAnalysis => turns.sparse_analysis(first)?,
            Stage::SparseEdits => turn_of(turns.sparse_edits(first)?),
            Stage::SparseLongRun => turn_of(turns.long_run()?),
            Stage::Member => turn_of(vec![member(Op::AddMember)?]),
            Stage::SparseMember => turn_of(vec![member(Op::SparseAddMember)?]),
            Stage::Limits => turn_of(limits.turn(&*relay)?),
            Stage::Kernels => replay.turn(&system, relay.clone())?,
        };
        Ok((info, turn))
    })
}

fn turn_of(samples: Vec<Sample>) -> Turn {
    Turn { samples, ..Turn::default() }
}

fn answer(mut take_turn: impl FnMut(Request) -> Result<(BackendInfo, Turn)>) -> Result<(), Fault> {
    for line in std::io::stdin().lines() {
        let request: Request = serde_json::from_str(&line?)?;
        if request.first {
            memory::reset_peak();
        }
        let turn = match take_turn(request) {
            Ok((info, turn)) if request.first => Turn {
                description: Some(Description::from(info)),
                peak_rss_bytes: memory::peak(),
                ..turn
            },
            Ok((_, turn)) => turn,
            Err(error @ Error::Engine(redundancy_core::Error::OutOfMemory { .. })) => {
                Turn { skipped: Some(error.to_string()), ..Turn::default() }
            }
            Err(error) => Turn { failed: Some(error.to_string()), ..Turn::default() },
        };
        // A library may have left a line of its own unfinished.
        writeln!(std::io::stdout(), "\n{}", serde_json::to_string(&turn)?)?;
    }
    Ok(())
}
