//! Collects each operation's samples, and decides how many to take.

use super::verify::Check;
use crate::child::Message;
use crate::op::Op;
use crate::results::Notes;
use redundancy_core::{Error, Result};
use std::collections::BTreeMap;
use std::time::Instant;

pub(super) fn timed<R>(task: impl FnOnce() -> R) -> (R, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(task());
    (result, start.elapsed().as_secs_f64())
}

/// A size from Linux's process status, in bytes.
pub(super) fn memory_status(key: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: u64 = status
        .lines()
        .find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())?;
    Some(1024 * kilobytes)
}

/// The operations that are wanted and not yet sent.
pub(super) struct Samples(BTreeMap<Op, (Vec<f64>, Notes)>);

impl Samples {
    pub fn new(ops: &[Op]) -> Self {
        Self(ops.iter().map(|&op| (op, Default::default())).collect())
    }

    pub fn wants(&self, ops: &[Op]) -> bool {
        ops.iter().any(|op| self.0.contains_key(op))
    }

    fn with(&mut self, op: Op, change: impl FnOnce(&mut Vec<f64>, &mut Notes)) {
        if let Some((seconds, notes)) = self.0.get_mut(&op) {
            change(seconds, notes);
        }
    }

    pub fn add(&mut self, op: Op, sample: f64, check: Check) {
        self.with(op, |seconds, _| seconds.push(sample));
        self.note_check(op, check);
    }

    pub fn note_check(&mut self, op: Op, Check { error, tolerance }: Check) {
        self.with(op, |_, notes| {
            notes.error = Some(notes.error.unwrap_or(0.0).max(error.min(f64::MAX)));
            if error > tolerance {
                notes.failed = Some(format!("the error is {error:.1e}, above {tolerance:.1e}"));
            }
        });
    }

    pub fn note_recomputation(&mut self, op: Op) {
        self.with(op, |_, notes| *notes.recomputed.get_or_insert(0) += 1);
    }

    pub fn note_growth(&mut self, op: Op, bytes: Option<i64>) {
        self.with(op, |_, notes| notes.rss_growth_bytes = bytes);
    }

    /// Runs one round, and notes its peak memory for `ops`.
    fn first_round(
        &mut self,
        ops: &[Op],
        round: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<f64> {
        // Where the peak cannot be reset it covers the whole process, and so errs on the high side.
        let _ = std::fs::write("/proc/self/clear_refs", "5");
        let (outcome, seconds) = timed(|| round(self));
        ops.iter().for_each(|&op| {
            self.with(op, |_, notes| notes.peak_rss_bytes = memory_status("VmHWM:"))
        });
        outcome.map(|()| seconds)
    }

    fn discard_times(&mut self) {
        self.0
            .values_mut()
            .for_each(|(seconds, notes)| (*seconds, notes.recomputed) = Default::default());
    }

    pub fn warm_up(
        &mut self,
        ops: &[Op],
        round: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.first_round(ops, round)?;
        self.discard_times();
        Ok(())
    }

    /// For long operations. A first run under 3 s is a warm-up; three or more follow, as far as
    /// they fit in 10 s.
    pub fn repeat(
        &mut self,
        ops: &[Op],
        mut round: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut last = self.first_round(ops, &mut round)?;
        let (mut count, mut total) = (1, last);
        if last < 3.0 && self.wants(ops) {
            self.discard_times();
            (count, total) = (0, 0.0);
        }
        while self.wants(ops) && count < 100 && (total < 0.3 || (count < 3 && total + last < 10.0))
        {
            let outcome;
            (outcome, last) = timed(|| round(self));
            outcome?;
            (count, total) = (count + 1, total + last);
        }
        Ok(())
    }

    /// For short operations: 21 rounds or more, but only 5 once they have taken 8 s.
    pub fn rounds(&mut self, mut round: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let start = Instant::now();
        for count in 1..=200 {
            round(self)?;
            let spent = start.elapsed().as_secs_f64();
            if (count >= 21 && spent > 0.3) || (count >= 5 && spent > 8.0) {
                break;
            }
        }
        Ok(())
    }

    pub fn send(&mut self, ops: &[Op]) {
        for (op, (seconds, notes)) in ops.iter().filter_map(|op| self.0.remove_entry(op)) {
            Message::Measured { op, seconds, notes }.send();
        }
    }

    /// Sends the chosen operations that are left. After an error, that is all they report.
    pub fn send_rest(&mut self, outcome: Result<()>, chosen: impl Fn(Op) -> bool) {
        let ops: Vec<_> = self.0.keys().copied().filter(|&op| chosen(op)).collect();
        for (&op, error) in ops.iter().filter_map(|op| Some((op, outcome.as_ref().err()?))) {
            self.with(op, |seconds, notes| {
                seconds.clear();
                let place = if matches!(error, Error::OutOfMemory { .. }) {
                    &mut notes.skipped
                } else {
                    &mut notes.failed
                };
                *place = Some(error.to_string());
            });
        }
        self.send(&ops);
    }
}
