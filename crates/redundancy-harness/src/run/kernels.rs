//! What the turns of `kernels` add up to.

use super::group::Group;
use super::record::{Record, Round};
use super::sizes::Size;
use crate::results::{KernelRate, KernelRatio, Recording, Results};
use crate::statistics::LogRatio;
use redundancy_worker::calls::{Calls, Kernel};
use std::collections::BTreeMap;

/// The calls are recorded on the structure that is nearest to this many modes, which is k = 10.
/// Its matrices are beyond the cache, and it is still quick.
const MIDDLE: f64 = 5000.0;

/// The position of the size whose calls are recorded.
pub(super) fn recorded_size(sizes: &[Size]) -> usize {
    let distance = |at: usize| (sizes[at].blank.modes as f64 / MIDDLE).ln().abs();
    (0..sizes.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

/// One candidate's replays.
#[derive(Default)]
pub(super) struct Replays {
    /// Empty unless they were recorded in one of its turns.
    classes: Vec<Calls>,
    /// The logarithm of the seconds for one floating-point operation.
    logs: BTreeMap<Kernel, BTreeMap<Round, f64>>,
}

impl Replays {
    pub(crate) fn take(
        &mut self,
        classes: Vec<Calls>,
        times: &[(Kernel, f64)],
        round: Option<Round>,
    ) {
        if !classes.is_empty() {
            self.classes = classes;
        }
        let Some(round) = round else { return };
        // A coarse clock may not have seen a small call.
        for &(kernel, seconds) in times.iter().filter(|time| time.1 > 0.0) {
            self.logs.entry(kernel).or_default().insert(round, seconds.ln());
        }
    }

    fn rates(&self, backend: &str) -> Vec<KernelRate> {
        let rate = |(&kernel, logs): (&Kernel, &BTreeMap<Round, f64>)| {
            let logs: Vec<_> = logs.values().copied().collect();
            let centre = LogRatio::of_few(&logs).map_or(logs[0], |found| found.centre);
            KernelRate {
                kernel,
                backend: backend.into(),
                samples: logs.len(),
                rate: (-centre).exp(),
            }
        };
        self.logs.iter().map(rate).collect()
    }

    fn ratios(&self, other: &Self, [backend, against]: [&str; 2]) -> Vec<KernelRatio> {
        let ratio = |(&kernel, ours): (&Kernel, &BTreeMap<Round, f64>)| {
            let theirs = other.logs.get(&kernel)?;
            let pairs = ours.iter().filter_map(|(round, log)| Some(log - theirs.get(round)?));
            let logs: Vec<_> = pairs.collect();
            let LogRatio { centre, margin, .. } = LogRatio::of(&logs)?;
            let [low, ratio, high] = [centre - margin, centre, centre + margin].map(f64::exp);
            let [backend, against] = [backend, against].map(str::to_owned);
            Some(KernelRatio { kernel, backend, against, pairs: logs.len(), ratio, low, high })
        };
        self.logs.iter().filter_map(ratio).collect()
    }
}

fn name(record: &Record) -> &str {
    &record.candidate.name
}

/// Replaces what the results hold on the group's backends. Those of a resumed run that it lacks stay.
pub(super) fn enter(group: &Group, results: &mut Results) {
    let case = group.blank.case;
    let sound: Vec<_> = group.records.iter().filter(|record| !record.is_out()).collect();
    let recorded = sound.iter().find(|record| !record.replays.classes.is_empty());
    let is_other_size =
        recorded.is_some() && results.calls.as_ref().is_none_or(|old| old.case != case);
    let stays =
        |backend: &str| !is_other_size && group.records.iter().all(|found| name(found) != backend);
    results.kernel_rates.retain(|old| stays(&old.backend));
    results.kernel_ratios.retain(|old| stays(&old.backend) && stays(&old.against));
    let Some(recorded) = recorded else { return };
    let classes = recorded.replays.classes.clone();
    results.calls = Some(Recording { case, backend: name(recorded).into(), classes });

    // The control is the second entry of a backend, and is set against the first alone.
    let is_control = |at: usize| sound[..at].iter().any(|other| name(other) == name(sound[at]));
    for (at, record) in sound.iter().enumerate() {
        if !is_control(at) {
            results.kernel_rates.extend(record.replays.rates(name(record)));
        }
        for earlier in
            sound[..at].iter().filter(|&other| !is_control(at) || name(other) == name(record))
        {
            let names = [name(record), name(earlier)];
            results.kernel_ratios.extend(record.replays.ratios(&earlier.replays, names));
        }
    }
}
