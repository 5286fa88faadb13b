//! What a candidate's turns in one group add up to, over all sweeps.

use super::kernels::Replays;
use crate::results::{Comparison, Notes, Row, Timing};
use crate::statistics::LogRatio;
use redundancy_worker::candidate::{Candidate, Kind};
use redundancy_worker::measure::median;
use redundancy_worker::op::Op;
use redundancy_worker::protocol::Turn;
use redundancy_worker::protocol::{Description, DriftCurve};
use redundancy_worker::tolerance;
use std::collections::BTreeMap;

/// When a turn was taken. Candidates' turns in the same round are paired.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Round {
    pub sweep: usize,
    pub number: usize,
}

pub(super) struct Record {
    pub candidate: Candidate,
    pub description: Option<Description>,
    pub replays: Replays,
    pub drift: Vec<DriftCurve>,
    /// The notes that hold for every operation.
    notes: Notes,
    by_op: BTreeMap<Op, Samples>,
    estimate_ratios: Vec<f64>,
}

#[derive(Default)]
struct Samples {
    seconds_by_round: BTreeMap<Round, f64>,
    error: f64,
    recomputed: usize,
}

impl Record {
    pub(crate) fn new(candidate: Candidate, estimated: bool) -> Self {
        let notes = Notes { estimated, ..Notes::default() };
        Self {
            candidate,
            description: None,
            replays: Replays::default(),
            drift: Vec::new(),
            notes,
            by_op: BTreeMap::new(),
            estimate_ratios: Vec::new(),
        }
    }

    pub(crate) fn is_estimated(&self) -> bool {
        self.notes.estimated
    }

    pub(crate) fn has_had_a_turn(&self) -> bool {
        !self.by_op.is_empty()
    }

    /// A turn without a `round` is checked, but its times do not count.
    pub(crate) fn take(&mut self, turn: Turn, round: Option<Round>, tolerance: f64) {
        let tolerance = self.candidate.declaration.tolerance.unwrap_or(tolerance);
        let notes = &mut self.notes;
        self.description = turn.description.or(self.description.take());
        notes.peak_rss_bytes = notes.peak_rss_bytes.or(turn.peak_rss_bytes);
        notes.rss_growth_bytes = turn.rss_growth_bytes;
        notes.in_blocks = turn.in_blocks;
        notes.skipped = turn.skipped;
        notes.failed = turn.failed;
        notes.operations = notes.operations.or(turn.operations);
        notes.factor_bytes = notes.factor_bytes.or(turn.factor_bytes);
        self.estimate_ratios.extend(turn.estimate_ratio);
        self.drift = turn.drift;
        self.replays.take(turn.calls, &turn.kernels, round);
        for sample in turn.samples.into_iter().filter(|sample| self.candidate.offers(sample.op)) {
            let samples = self.by_op.entry(sample.op).or_default();
            samples.error = samples.error.max(sample.error);
            if let Some(round) = round {
                samples.seconds_by_round.insert(round, sample.seconds);
                samples.recomputed += sample.recomputed;
            }
            if sample.error > tolerance && notes.failed.is_none() {
                let op = sample.op;
                let error = sample.error;
                notes.failed =
                    Some(format!("after {op} the error is {error:.1e}, above {tolerance:.1e}"));
            }
        }
        self.excuse_stock(tolerance);
    }

    /// A stock row has no self-checks, so a badly conditioned model may simply be beyond it.
    fn excuse_stock(&mut self, tolerance: f64) {
        if self.candidate.kind == Kind::Stock
            && tolerance > 10.0 * tolerance::USUAL
            && let Some(why) = self.notes.failed.take()
        {
            self.notes.skipped = Some(format!("the model is too badly conditioned for it: {why}"));
        }
    }

    pub(crate) fn is_out(&self) -> bool {
        self.notes.failed.is_some() || self.notes.skipped.is_some()
    }

    pub(crate) fn has_times_of(&self, sweep: usize) -> bool {
        let last_rounds =
            self.by_op.values().filter_map(|found| found.seconds_by_round.keys().last());
        last_rounds.max().is_some_and(|round| round.sweep == sweep)
    }

    /// The median time in each sweep that has one.
    pub(crate) fn by_sweep(&self, op: Op) -> BTreeMap<usize, f64> {
        let mut times = BTreeMap::<usize, Vec<f64>>::new();
        if let Some(samples) = self.by_op.get(&op)
            && !self.is_out()
        {
            for (round, &seconds) in &samples.seconds_by_round {
                times.entry(round.sweep).or_default().push(seconds);
            }
        }
        times.into_iter().map(|(sweep, seconds)| (sweep, median(&seconds))).collect()
    }

    /// The logarithm of its time, from the sweeps.
    pub(crate) fn typical(&self, op: Op) -> Option<LogRatio> {
        let logs: Vec<_> = self.by_sweep(op).values().map(|seconds| seconds.ln()).collect();
        LogRatio::of_few(&logs).filter(|found| found.centre.exp().is_normal())
    }

    /// `blank` with what was measured of its operation. A control has a row only if it failed.
    pub(crate) fn row(&self, blank: Row) -> Option<Row> {
        if self.candidate.kind == Kind::Control && self.notes.failed.is_none() {
            return None;
        }
        let samples = self.by_op.get(&blank.op);
        let mut notes = self.notes.clone();
        notes.error = samples.map(|samples| samples.error);
        notes.recomputed = samples.map(|samples| samples.recomputed).filter(|&count| count > 0);
        if !self.estimate_ratios.is_empty() {
            notes.estimate_ratio = Some(median(&self.estimate_ratios));
        }
        if self.is_out() {
            return Some(Row { notes, ..blank });
        }
        let seconds = samples.iter().flat_map(|samples| samples.seconds_by_round.values());
        let timing = Timing::of(seconds.copied().collect());
        if let Some(LogRatio { centre, margin, .. }) = self.typical(blank.op) {
            notes.typical_s = Some(centre.exp());
            // From two sweeps, an interval is too wide to draw.
            if self.by_sweep(blank.op).len() > 2 {
                notes.low_s = Some((centre - margin).exp());
                notes.high_s = Some((centre + margin).exp());
            }
        }
        if timing.is_none() {
            notes.skipped = Some(
                "it does not fit beside the matrices: --resume --ops memory_pass times it alone"
                    .into(),
            );
        }
        Some(Row { timing, notes, ..blank })
    }
}

/// The number of rounds in which both had a turn, and the ratio of their times in those.
fn paired(record: &Record, against: &Record, op: Op) -> Option<(usize, LogRatio)> {
    if [record, against].iter().any(|side| side.is_out() || side.is_estimated()) {
        return None;
    }
    let [ours, theirs] = [record.by_op.get(&op)?, against.by_op.get(&op)?];
    let log_ratio = |(round, seconds): (&Round, &f64)| {
        Some((seconds / theirs.seconds_by_round.get(round)?).ln()).filter(|log| log.is_finite())
    };
    let logs: Vec<_> = ours.seconds_by_round.iter().filter_map(log_ratio).collect();
    Some((logs.len(), LogRatio::of(&logs)?))
}

/// Everyone against each of our engines and each stock row, the native rows among themselves, and the control against its twin.
pub(super) fn comparisons(records: &[Record], blank: &Row) -> Vec<Comparison> {
    let mut found = Vec::new();
    for (index, first) in records.iter().enumerate() {
        for second in &records[index + 1..] {
            let backend = &second.candidate;
            let against = &first.candidate;
            let belongs = match (backend.kind, against.kind) {
                (Kind::Control, _) => backend.name == against.name,
                (_, Kind::Dense | Kind::Sparse | Kind::Stock) | (Kind::Native, Kind::Native) => {
                    true
                }
                _ => false,
            };
            if belongs && let Some((pairs, ratio)) = paired(second, first, blank.op) {
                found.push(Comparison::new(blank, [&backend.name, &against.name], pairs, ratio));
            }
        }
    }
    found
}
