//! One stage at one size: the candidates take turns, in a new random order in each round.

use super::programs::Programs;
use super::record::{self, Record, Round};
use super::residents::{Key, Residents};
use super::sizes::Size;
use super::worker::Worker;
use crate::results::Row;
use redundancy_worker::candidate::{Candidate, Kind};
use redundancy_worker::op::{DEFERRED_EDITS, Op, Stage};
use redundancy_worker::protocol::Accepted;
use redundancy_worker::protocol::{Job, Request};
use redundancy_worker::wake_memory;
use std::io;
use std::time::{Duration, Instant};

/// A first turn that times less than this many seconds only warms up. Edits, which warm up by
/// themselves, need a twentieth of it.
const WARM_UP: f64 = 1.0;
/// The threads of OpenBLAS spin for a while after their work, and would slow the next turn.
const SETTLING: Duration = Duration::from_millis(150);
/// Rounds in one sweep are alike, so more than these add little.
const MOST_ROUNDS: usize = 5;
/// After these sweeps the native rows sit out every second one. They are slow, and the slopes of
/// our own updates need many sweeps.
const FULL_SWEEPS: usize = 4;
/// Up to this many modes, a new process slows the paper's recomputation.
const COLD_START: usize = 3000;
/// Fewer sweeps may agree by chance, so their intervals end no run.
const FEWEST_SWEEPS: usize = 6;
/// Half the width of a narrow interval: for a time, which drifts with the machine, and for the
/// ratio of two backends, of which 5 % matter.
const NARROW_TIME: f64 = 0.1;
const NARROW_RATIO: f64 = 0.04;

/// It lasts through the run, and each sweep that visits it adds some rounds.
pub(super) struct Group {
    pub stage: Stage,
    pub ops: Vec<Op>,
    /// The size and the threads.
    pub blank: Row,
    pub records: Vec<Record>,
    pub patience: Duration,
}

/// Where and when a group is visited.
pub(super) struct Venue<'a> {
    pub programs: &'a Programs,
    pub libraries: &'a [Accepted],
    /// All who may take turns on one set of matrices. Their worker serves every stage, whoever takes part.
    pub sharers: &'a [String],
    pub size: &'a Size,
    /// The operations of all stages that may use the same worker.
    pub ops: &'a [Op],
    pub sweep: usize,
    /// After this many seconds, no more rounds start.
    pub slice: f64,
}

impl Venue<'_> {
    /// Those in the candidate's worker. The second half is for the control, which is an instance of its own.
    fn roster(&self, candidate: &Candidate) -> Vec<String> {
        if candidate.shares_matrices() {
            [self.sharers; 2].concat()
        } else {
            vec![candidate.name.clone()]
        }
    }

    fn entry(&self, candidate: &Candidate) -> usize {
        let own = self.sharers.iter().position(|name| *name == candidate.name).unwrap_or(0);
        if candidate.kind == Kind::Control { self.sharers.len() + own } else { own }
    }
}

/// The candidates in one worker, by their position in the group.
struct Team {
    members: Vec<usize>,
    worker: Option<Worker>,
}

impl Group {
    pub(crate) fn goes_on(&self) -> bool {
        self.records.iter().any(|record| !record.is_out())
    }

    /// Whether more sweeps would add little.
    pub(crate) fn is_narrow(&self) -> bool {
        let is_dense = |name: &String| {
            self.records
                .iter()
                .any(|found| found.candidate.kind == Kind::Dense && found.candidate.name == *name)
        };
        self.ops.iter().all(|&op| {
            let mut timed =
                self.records.iter().filter(|found| !found.is_out() && found.candidate.offers(op));
            let mut compared =
                record::comparisons(&self.records, &Row { op, ..self.blank.clone() });
            compared.retain(|found| op.is_compared() && is_dense(&found.backend));
            compared.iter().all(|found| found.margin() <= NARROW_RATIO)
                && timed.all(|found| {
                    found.by_sweep(op).len() >= FEWEST_SWEEPS
                        && found.typical(op).is_some_and(|time| time.margin <= NARROW_TIME)
                })
        })
    }

    /// Takes rounds until each candidate has a time from this sweep, and the slice is used.
    pub(crate) fn visit(&mut self, venue: &Venue<'_>, residents: &mut Residents) -> io::Result<()> {
        let mut teams = self.teams(residents);
        let needed = teams.iter().map(|team| self.memory_of(team)).sum();
        residents.make_room(needed);

        let mut rng = fastrand::Rng::new();
        let start = Instant::now();
        for number in 0..MOST_ROUNDS {
            let mut order: Vec<_> = (teams.iter().enumerate())
                .flat_map(|(team, found)| (0..found.members.len()).map(move |entry| (team, entry)))
                .collect();
            order.retain(|&(team, entry)| {
                !self.sits_out(&self.records[teams[team].members[entry]], venue.sweep)
            });
            rng.shuffle(&mut order);
            for (team, entry) in order {
                self.take_turn(
                    venue,
                    &mut teams[team],
                    entry,
                    Round { sweep: venue.sweep, number },
                )?;
            }
            let is_served = |record: &Record| {
                record.is_out()
                    || record.has_times_of(venue.sweep)
                    || self.sits_out(record, venue.sweep)
            };
            if self.records.iter().all(is_served) && start.elapsed().as_secs_f64() > venue.slice {
                break;
            }
        }
        for team in teams {
            let bytes = self.memory_of(&team);
            if let Some((key, worker)) = self.key_of(&team.members).zip(team.worker) {
                residents.keep(key, worker, bytes);
            }
        }
        Ok(())
    }

    fn sits_out(&self, record: &Record, sweep: usize) -> bool {
        record.candidate.kind == Kind::Native
            && self.records.iter().any(|other| other.candidate.kind == Kind::Dense)
            && sweep >= FULL_SWEEPS
            && sweep % 2 == 1
    }

    /// The dense backends form one team, and everyone else is alone.
    fn teams(&self, residents: &mut Residents) -> Vec<Team> {
        let (shared, alone): (Vec<_>, Vec<_>) = (0..self.records.len())
            .partition(|&index| self.records[index].candidate.shares_matrices());
        let memberships = [shared].into_iter().chain(alone.into_iter().map(|index| vec![index]));
        let team = |members: Vec<usize>| Team {
            worker: self.key_of(&members).and_then(|key| residents.take(&key)),
            members,
        };
        memberships.filter(|members| !members.is_empty()).map(team).collect()
    }

    /// Nothing if the team's worker is not worth keeping.
    fn key_of(&self, members: &[usize]) -> Option<Key> {
        let leader = &self.records[members[0]].candidate;
        let stage = match leader.kind {
            Kind::Dense | Kind::Control | Kind::Native | Kind::Sparse => self.stage.matrices()?,
            _ if matches!(self.stage, Stage::Edits | Stage::SparseEdits) => self.stage,
            // In a new process, a small recomputation would mostly time its start.
            _ if self.stage == Stage::Paper && self.blank.modes < COLD_START => self.stage,
            Kind::Peer | Kind::Stock => return None,
        };
        Some(Key {
            case: self.blank.case.structure(),
            threads: self.blank.threads,
            stage,
            owner: (!leader.shares_matrices()).then(|| leader.name.clone()),
        })
    }

    fn memory_of(&self, team: &Team) -> u64 {
        let leader = &self.records[team.members[0]];
        if leader.is_estimated() || team.members.iter().all(|&index| self.records[index].is_out()) {
            return 0;
        }
        leader.candidate.memory(self.stage, self.blank.dofs, self.blank.modes)[1].0
    }

    fn take_turn(
        &mut self,
        venue: &Venue<'_>,
        team: &mut Team,
        entry: usize,
        round: Round,
    ) -> io::Result<()> {
        let stage = self.stage;
        let index = team.members[entry];
        let record = &self.records[index];
        if record.is_out() {
            return Ok(());
        }
        let worker = match &mut team.worker {
            Some(worker) => worker,
            absent => absent.insert(self.start_worker(venue, &record.candidate)?),
        };
        if !record.is_estimated() {
            wake_memory(record.candidate.timed_allocation(
                stage,
                self.blank.dofs,
                self.blank.modes,
            ));
        }
        let first = !record.has_had_a_turn();
        let request = Request {
            entry: venue.entry(&record.candidate),
            stage,
            first,
            estimates: record.is_estimated(),
            rank: self.blank.case.rank,
        };
        let mut turn = worker.ask(request, self.patience)?;
        if record.candidate.program.is_some() {
            let owed = self.ops.iter().copied().filter(|&op| record.candidate.offers(op));
            turn.fail_unless_complete(owed, first);
        }

        let timed: f64 = turn.samples.iter().map(|sample| sample.seconds).sum();
        let counts = !first
            || match stage {
                Stage::Cycles | Stage::Drift | Stage::SparseLongRun | Stage::Limits => true,
                Stage::Edits | Stage::Beam | Stage::Member => timed > WARM_UP / 20.0,
                Stage::Paper if request.estimates => true,
                Stage::Recompute
                | Stage::Fresh
                | Stage::SparseAnalysis
                | Stage::Paper
                | Stage::Group => timed > WARM_UP,
                Stage::Deferred => timed * DEFERRED_EDITS as f64 > WARM_UP,
                _ => false,
            };
        let record = &mut self.records[index];
        record.take(turn, counts.then_some(round), venue.size.tolerance);
        if record.is_out() {
            // Its teammates go on with fresh matrices.
            team.worker = None;
        } else if record.candidate.spins {
            std::thread::sleep(SETTLING);
        }
        Ok(())
    }

    fn start_worker(&self, venue: &Venue<'_>, leader: &Candidate) -> io::Result<Worker> {
        let mut ops = venue.ops.to_vec();
        ops.retain(|&op| leader.shares_matrices() || leader.offers(op));
        let job = Job {
            case: venue.size.files.case(),
            model: venue.size.files.model(),
            ops,
            backends: venue.roster(leader),
            libraries: venue.libraries.to_vec(),
            threads: self.blank.threads,
        };
        Worker::start(venue.programs.command(leader, job.threads), &job)
    }
}
