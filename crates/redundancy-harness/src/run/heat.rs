//! One stage at one size: the contenders take turns, in a new random order in each round.

use super::programs::Programs;
use super::record::{Record, paired};
use super::stopping::Progress;
use super::worker::Worker;
use crate::contender::{Contender, Kind};
use crate::op::{DEFERRED_EDITS, Op, Stage};
use crate::protocol::{Job, Request};
use redundancy_core::internal::wake_memory;
use std::io;
use std::time::{Duration, Instant};

/// A first turn that times less than this many seconds only warms up.
const WARM_UP: f64 = 1.0;
/// The threads of OpenBLAS spin for a while after their work, and would slow the next turn.
const SETTLING: Duration = Duration::from_millis(150);

pub(super) struct Heat<'a> {
    pub programs: &'a Programs,
    /// Each worker gets its own `backends`, and the `ops` that those offer.
    pub job: Job,
    pub dofs: usize,
    pub modes: usize,
    pub tolerance: f64,
    pub patience: Duration,
}

/// The contenders in one worker, by their position in the heat.
struct Team {
    members: Vec<usize>,
    worker: Option<Worker>,
    /// Those who have had a turn in the present worker.
    started: Vec<usize>,
    seconds: f64,
}

impl Heat<'_> {
    pub fn run(
        &self,
        contenders: &[Contender],
        on_round: impl Fn(usize),
    ) -> io::Result<Vec<Record>> {
        let mut records: Vec<_> = contenders.iter().cloned().map(Record::new).collect();
        let (shared, alone): (Vec<_>, Vec<_>) =
            (0..records.len()).partition(|&index| contenders[index].shares_matrices());
        let groups = [shared].into_iter().chain(alone.into_iter().map(|index| vec![index]));
        let mut teams: Vec<_> = groups
            .filter(|members| !members.is_empty())
            .map(|members| Team { members, worker: None, started: Vec::new(), seconds: 0.0 })
            .collect();

        let mut rng = fastrand::Rng::new();
        for round in 0.. {
            on_round(round);
            let mut order: Vec<_> = (teams.iter().enumerate())
                .flat_map(|(team, found)| (0..found.members.len()).map(move |entry| (team, entry)))
                .collect();
            rng.shuffle(&mut order);
            for (team, entry) in order {
                self.take_turn(&mut teams[team], entry, &mut records, round)?;
            }
            teams.retain(|team| !self.has_enough(team, &records));
            if teams.is_empty() {
                break;
            }
        }
        Ok(records)
    }

    fn take_turn(
        &self,
        team: &mut Team,
        entry: usize,
        records: &mut [Record],
        round: usize,
    ) -> io::Result<()> {
        let index = team.members[entry];
        if records[index].is_out() {
            return Ok(());
        }
        let worker = match &mut team.worker {
            Some(worker) => worker,
            absent => absent.insert(self.start_worker(&team.members, records)?),
        };
        wake_memory(records[index].contender.timed_allocation(
            self.job.stage,
            self.dofs,
            self.modes,
        ));
        let start = Instant::now();
        let first = !team.started.contains(&entry);
        let turn = worker.ask(Request { entry, first }, self.patience)?;
        if first {
            team.started.push(entry);
        }

        let timed: f64 = turn.samples.iter().map(|sample| sample.seconds).sum();
        let counts = !first
            || match self.job.stage {
                Stage::Cycles | Stage::SparseLongRun => true,
                Stage::Recompute | Stage::SparseAnalysis | Stage::Paper => timed > WARM_UP,
                Stage::Deferred => timed * DEFERRED_EDITS as f64 > WARM_UP,
                _ => false,
            };
        if counts {
            team.seconds += start.elapsed().as_secs_f64();
        }
        let record = &mut records[index];
        record.take(turn, counts.then_some(round), self.tolerance);
        if record.is_out() {
            // Its teammates go on with fresh matrices.
            (team.worker, team.started) = (None, Vec::new());
        } else if record.contender.kind == Kind::Peer {
            std::thread::sleep(SETTLING);
        }
        Ok(())
    }

    fn start_worker(&self, members: &[usize], records: &[Record]) -> io::Result<Worker> {
        let leader = &records[members[0]].contender;
        let job = Job {
            ops: self.job.ops.iter().copied().filter(|&op| leader.offers(op)).collect(),
            backends: members.iter().map(|&index| records[index].contender.name.clone()).collect(),
            ..self.job.clone()
        };
        Worker::start(self.programs.command(leader, job.threads), &job)
    }

    fn has_enough(&self, team: &Team, records: &[Record]) -> bool {
        let members = team.members.iter().map(|&index| &records[index]);
        let active: Vec<_> = members.filter(|record| !record.is_out()).collect();
        let Some(rounds) = active.iter().map(|record| record.rounds()).min() else { return true };
        let compared = self.job.ops.iter().filter(|op| op.is_compared());
        let pairs: Vec<_> =
            compared.flat_map(|&op| active[1..].iter().map(move |record| (record, op))).collect();
        let margin = |&(record, op): &(&&Record, Op)| Some(paired(record, active[0], op)?.1.margin);
        Progress {
            stage: self.job.stage,
            rounds,
            seconds: team.seconds,
            margins: (!pairs.is_empty()).then(|| pairs.iter().filter_map(margin).collect()),
            has_peers: records.iter().any(|record| record.contender.kind == Kind::Peer),
        }
        .is_enough()
    }
}
