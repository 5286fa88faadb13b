//! What a run leaves out for lack of time or memory, and how long it waits for the rest.

use crate::Settings;
use crate::results::{Results, Row};
use redundancy_core::Bytes;
use redundancy_worker::candidate::{Candidate, Kind};
use redundancy_worker::declaration::Work;
use redundancy_worker::op::{Op, Stage, paper_work};
use std::time::Duration;

/// The speed assumed for one thread until a backend has been measured.
const NOMINAL_FLOPS: f64 = 3e10;
/// The seconds that a recomputation may take, unless the user says otherwise.
const USUAL_BUDGET: f64 = 45.0;
/// The share of the whole time that one turn of the paper's recomputation may take.
const TURN_SHARE: f64 = 0.04;
/// The same where Table 1 does not need it: on our backends, and for a peer's own recomputation.
const MINOR_SHARE: f64 = 0.01;
/// The same for a single measurement after the sweeps.
const FINAL_SHARE: f64 = 0.17;

pub(super) struct Budget<'a> {
    pub settings: &'a Settings,
    pub results: &'a Results,
    pub stage: Stage,
    /// The size and the threads.
    pub blank: &'a Row,
    /// The memory that was free when the run began.
    pub free: Bytes,
}

impl Budget<'_> {
    /// The recomputation that a candidate needs in this stage, if only to start from.
    fn longest_step(&self) -> Op {
        match self.stage {
            stage if stage.is_sparse() => Op::SparseAnalysis,
            Stage::Paper => Op::RecomputePaper,
            _ => Op::Recompute,
        }
    }

    /// The seconds that this step is expected to take, and on what basis.
    pub(crate) fn estimate(&self, candidate: &Candidate) -> (f64, String) {
        let op = self.longest_step();
        let usual = |row: &Row| match (op, row.dofs as f64, row.modes as f64) {
            (Op::RecomputePaper, ..) => paper_work(row.dofs, row.modes),
            (Op::Recompute, n, _) if candidate.kind == Kind::Peer => n.powi(3),
            (Op::Recompute, n, q) => 200.0 * (n * n + q * q),
            (_, n, _) => 50.0 * n * n,
        };
        let work = |row: &Row| match candidate.declaration.work {
            Some(Work { factor, power }) => factor * (row.dofs as f64).powf(power),
            None => usual(row),
        };
        let alike = self.results.rows.iter().filter(|known| {
            (&known.backend, known.threads, known.op) == (&candidate.name, self.blank.threads, op)
                && known.case.family == self.blank.case.family
        });
        let measured = alike.filter_map(|known| Some((known, known.valid()?.median_s)));
        match measured.filter(|found| found.1 > 0.1).max_by_key(|found| found.0.dofs) {
            Some((known, seconds)) if known.dofs == self.blank.dofs => {
                (seconds, "as measured".into())
            }
            Some((known, seconds)) => (
                seconds * work(self.blank) / work(known),
                format!("extrapolated from n = {}", known.dofs),
            ),
            None => (
                work(self.blank) / NOMINAL_FLOPS / self.blank.threads as f64,
                "from its operation count".into(),
            ),
        }
    }

    /// The longest that the paper's recomputation may take in a sweep.
    fn for_the_paper(&self, share: f64) -> f64 {
        self.settings.budget.map_or(self.settings.seconds() * share, f64::from)
    }

    /// The longest that the candidate's recomputation may take. Nothing if it is always measured.
    fn limit(&self, candidate: &Candidate) -> Option<f64> {
        let Settings { full, budget, .. } = *self.settings;
        let usual = budget.map_or(USUAL_BUDGET, f64::from);
        // The default sizes are chosen for our engines, so the others must not hold up the sweeps.
        let is_size_chosen = self.settings.has_chosen(self.blank.case);
        match (candidate.kind, self.stage) {
            (Kind::Sparse, _) | (_, Stage::Limits) => None,
            (Kind::Stock | Kind::Peer, Stage::Paper) => Some(self.for_the_paper(TURN_SHARE)),
            (Kind::Peer, _) if !is_size_chosen => Some(self.for_the_paper(MINOR_SHARE)),
            (Kind::Peer, _) => Some(usual),
            (_, Stage::Paper) => None,
            // A small budget is meant for the paper's recomputation, and must not take the edits with it.
            _ => (!full).then_some(usual.max(1.0)),
        }
    }

    pub(crate) fn reason_to_skip(&self, candidate: &Candidate) -> Option<String> {
        let [needed, _] = self.memory(candidate);
        if needed > self.free {
            return Some(format!("needs {needed}"));
        }
        let op = self.longest_step();
        let (seconds, basis) = self.estimate(candidate);
        let limit = self.limit(candidate).filter(|&limit| seconds > limit)?;
        Some(format!(
            "{op} would take about {seconds:.1} s ({basis}), over the budget of {limit:.1} s"
        ))
    }

    /// The one that is expected to be the fastest, and its seconds.
    fn fastest<'c>(
        &self,
        among: impl Iterator<Item = &'c Candidate>,
    ) -> Option<(&'c Candidate, f64)> {
        among.map(|found| (found, self.estimate(found).0)).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Whether the dense backends among these are over the budget for the paper's recomputation.
    pub(crate) fn estimates(&self, candidates: &[Candidate]) -> bool {
        let fastest = self.fastest(candidates.iter().filter(|found| found.kind == Kind::Dense));
        self.stage == Stage::Paper
            && fastest.is_some_and(|(_, seconds)| seconds > self.for_the_paper(MINOR_SHARE))
    }

    /// Who measures the paper's recomputation once after the sweeps, where Table 1 still lacks it.
    /// With `--full`, a dense backend steps in where full matrices do not fit, since it works in blocks.
    pub(crate) fn whole_after_the_sweeps(&self, candidates: &[Candidate]) -> Option<Candidate> {
        let row = |candidate: &Candidate, op| {
            self.results.find(&Row { op, backend: candidate.name.clone(), ..self.blank.clone() })
        };
        let is_whole = |candidate: &Candidate| {
            row(candidate, Op::RecomputePaper).is_some_and(|row| !row.notes.estimated)
        };
        let is_sound = |candidate: &&Candidate| {
            let mut rows = self.results.rows.iter();
            self.memory(candidate)[0] <= self.free
                && !rows.any(|row| row.backend == candidate.name && row.notes.failed.is_some())
        };
        let followers = || candidates.iter().filter(|found| found.declaration.follows_the_paper());
        if self.settings.budget.is_some() || followers().any(is_whole) {
            return None;
        }
        if let Some((fastest, seconds)) = self.fastest(followers().filter(is_sound)) {
            let has_updates = Op::UPDATES
                .iter()
                .all(|&op| !self.settings.wants(op) || row(fastest, op).is_some());
            let fits = has_updates && seconds <= self.for_the_paper(FINAL_SHARE);
            return (self.settings.full || fits).then(|| fastest.clone());
        }
        let dense = || candidates.iter().filter(|found| found.kind == Kind::Dense);
        let (fastest, _) = self.fastest(dense().filter(is_sound))?;
        (self.settings.full && !dense().any(is_whole)).then(|| fastest.clone())
    }

    fn memory(&self, candidate: &Candidate) -> [Bytes; 2] {
        candidate.memory(self.stage, self.blank.dofs, self.blank.modes)
    }

    /// Groups that fit the memory together.
    pub(crate) fn groups(&self, candidates: Vec<Candidate>) -> Vec<Vec<Candidate>> {
        let (shared, others): (Vec<_>, Vec<_>) =
            candidates.into_iter().partition(Candidate::shares_matrices);
        let mut used = shared.first().map_or(0, |first| self.memory(first)[1].0);
        let mut groups = vec![shared];
        for candidate in others {
            let together = used.saturating_add(self.memory(&candidate)[1].0);
            if together <= self.free.0 {
                used = together;
                groups[0].push(candidate);
            } else {
                groups.push(vec![candidate]);
            }
        }
        groups.retain(|group| !group.is_empty());
        groups
    }

    /// How long a turn may take before it counts as hung.
    pub(crate) fn patience(&self, candidates: &[Candidate]) -> Duration {
        let longest =
            candidates.iter().map(|candidate| self.estimate(candidate).0).fold(0.0, f64::max);
        let steps = match self.stage {
            Stage::Cycles | Stage::Drift => 10_000.0,
            _ => 50.0 + self.blank.case.rank.unwrap_or(0) as f64,
        };
        let usual = (120.0 + steps * longest).min(f64::from(u32::MAX));
        Duration::from_secs(self.settings.timeout.unwrap_or(usual as u32).into())
    }
}
