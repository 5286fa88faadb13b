//! Which stages a sweep visits, and when the run ends. It knows the clock and how wide the
//! intervals are, but never who is ahead.
//!
//! A sweep is a few passes over the sizes. Each pass is short, so the machine drifts little between
//! the sizes of one line of Figure 7. The updates are in every sweep, and the other stages take
//! part while they are within their share of the time.

use crate::Settings;
use redundancy_worker::op::Stage;
use std::collections::BTreeMap;

/// Without `--time`, a run ends after this many sweeps, however wide its intervals are.
pub(super) const USUAL_SWEEPS: usize = 50;
/// Without `--time`, a visit starts no round after this many seconds. A new sweep says more.
const USUAL_SLICE: f64 = 0.25;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    EverySweep,
    /// All sizes or none, for a slope or for a ratio with the updates.
    Together,
    /// Each size has its own part of the share, so the small ones come more often.
    EachSize,
    Once,
    /// Within its share of the time that has passed, however early the run ends.
    ByTheClock,
}

/// A stage's place in the sweeps.
#[derive(Clone, Copy)]
pub(super) struct Series {
    pub stage: Stage,
    /// Whether it is for those who run the paper's own algorithms, or for everyone else.
    pub follows_the_paper: bool,
    /// The series of one pass take each size together.
    pub pass: usize,
    /// How many of the largest sizes it leaves out, unless the user has chosen the sizes.
    pub spared_sizes: usize,
    first_sweep: usize,
    pace: Pace,
    /// Its part of the time, in per cent if all series take part.
    share: f64,
}

/// Of Table 1 and Figure 7. The first sweep has only these, so that its report comes soon.
const MAIN: Series = Series {
    stage: Stage::Edits,
    follows_the_paper: false,
    pass: 0,
    spared_sizes: 0,
    first_sweep: 0,
    pace: Pace::Together,
    share: 0.0,
};

const PAPERS_OWN: Series = Series { follows_the_paper: true, pass: 1, ..MAIN };

/// The further passes start one after the other, so that no sweep is much longer than the rest.
const DEFERRED: Series =
    Series { pass: 6, first_sweep: 1, spared_sizes: 1, pace: Pace::EachSize, ..MAIN };
const FRESH: Series = Series { pass: 7, first_sweep: 2, spared_sizes: 0, ..DEFERRED };
const MEMBERS: Series = Series { pass: 8, first_sweep: 3, spared_sizes: 2, ..DEFERRED };

pub(super) const SERIES: [Series; 18] = [
    Series { stage: Stage::Edits, share: 30.0, pace: Pace::EverySweep, ..MAIN },
    Series { stage: Stage::Recompute, share: 13.0, ..MAIN },
    Series { stage: Stage::Edits, share: 15.0, pace: Pace::EverySweep, ..PAPERS_OWN },
    Series { stage: Stage::Paper, share: 33.0, pass: 2, ..PAPERS_OWN },
    Series { stage: Stage::Paper, share: 7.0, pass: 3, ..MAIN },
    Series { stage: Stage::Limits, share: 2.5, pass: 4, ..MAIN },
    Series { stage: Stage::SparseAnalysis, share: 2.5, pass: 5, ..MAIN },
    Series { stage: Stage::SparseEdits, share: 1.5, pass: 5, ..MAIN },
    Series { stage: Stage::Deferred, share: 9.0, ..DEFERRED },
    Series { stage: Stage::Beam, share: 2.0, ..DEFERRED },
    Series {
        stage: Stage::Kernels,
        share: 7.0,
        pace: Pace::ByTheClock,
        spared_sizes: 0,
        ..DEFERRED
    },
    Series { stage: Stage::Fresh, share: 3.0, ..FRESH },
    Series { stage: Stage::Member, share: 1.0, ..MEMBERS },
    Series { stage: Stage::SparseMember, share: 0.5, ..MEMBERS },
    Series { stage: Stage::SparseLongRun, share: 1.0, pace: Pace::Once, ..MEMBERS },
    Series { stage: Stage::Cycles, share: 1.0, pace: Pace::Once, ..MEMBERS },
    Series { stage: Stage::Drift, share: 1.0, pace: Pace::Once, spared_sizes: 0, ..MEMBERS },
    Series { stage: Stage::Group, share: 20.0, ..MEMBERS },
];

/// One series at one size, both by their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Visit {
    pub series: usize,
    pub size: usize,
}

impl Visit {
    fn goes_with(self, other: Self) -> bool {
        let is_together = matches!(SERIES[self.series].pace, Pace::EverySweep | Pace::Together);
        self == other || (is_together && self.series == other.series)
    }
}

#[derive(Default)]
struct Account {
    seconds: f64,
    /// What the latest visit took, if there was one.
    latest: Option<f64>,
}

pub(super) struct Schedule {
    seconds: f64,
    most_sweeps: Option<usize>,
    slice: f64,
    /// The visits that may still come.
    accounts: BTreeMap<Visit, Account>,
    /// Each series' share of the time, or the part of it for one size where the sizes go alone.
    allowances: [f64; SERIES.len()],
}

impl Schedule {
    pub(crate) fn new(settings: &Settings, visits: Vec<Visit>) -> Self {
        let sizes = |series| visits.iter().filter(|visit| visit.series == series).count();
        let taking_part = SERIES.iter().enumerate().filter(|&(series, _)| sizes(series) > 0);
        let shares: f64 = taking_part.map(|(_, series)| series.share).sum();
        let seconds = settings.seconds();
        let last_size = visits.iter().map(|visit| visit.size).max().unwrap_or(0);
        let slice = seconds / (4 * USUAL_SWEEPS * (last_size + 1)) as f64;
        Self {
            seconds,
            slice: if settings.time.is_some() { slice } else { slice.min(USUAL_SLICE) },
            most_sweeps: settings.time.is_none().then_some(USUAL_SWEEPS),
            allowances: std::array::from_fn(|series| {
                let parts =
                    if SERIES[series].pace == Pace::EachSize { sizes(series).max(1) } else { 1 };
                seconds * SERIES[series].share / shares / parts as f64
            }),
            accounts: visits.into_iter().map(|visit| (visit, Account::default())).collect(),
        }
    }

    /// How long a visit goes on with more rounds. Fewer sizes leave more time for each.
    pub(crate) fn slice(&self, visit: Visit) -> f64 {
        match SERIES[visit.series].pace {
            Pace::Once => 0.0,
            // A run with many backends has few sweeps, and this one still needs its rounds.
            Pace::ByTheClock => (self.allowances[visit.series] / 12.0).min(self.seconds / 100.0),
            _ => self.slice,
        }
    }

    /// The visits of one pass, size after size.
    pub(crate) fn plan(&self, pass: usize, sweep: usize, elapsed: f64) -> Vec<Visit> {
        let mut visits = Vec::new();
        let mut start = elapsed;
        for series in (0..SERIES.len()).filter(|&series| SERIES[series].pass == pass) {
            let start_of_series = start;
            for (&visit, account) in
                self.accounts.iter().filter(|(visit, _)| visit.series == series)
            {
                let is_alone = SERIES[series].pace == Pace::EachSize;
                if self.is_due(visit, sweep, if is_alone { start } else { start_of_series }) {
                    start += account.latest.unwrap_or(0.0);
                    visits.push(visit);
                }
            }
        }
        visits.sort_by_key(|visit| (visit.size, visit.series));
        visits
    }

    /// The accounts that decide together with this visit's.
    fn accounts_of(&self, visit: Visit) -> impl Iterator<Item = &Account> {
        self.accounts
            .iter()
            .filter(move |(other, _)| visit.goes_with(**other))
            .map(|(_, account)| account)
    }

    /// Without `--time`, no more visits come where all that go together have narrow intervals.
    pub(crate) fn retire(&mut self, is_narrow: impl Fn(Visit) -> bool) {
        if self.most_sweeps.is_some() {
            let wide: Vec<_> =
                self.accounts.keys().copied().filter(|&visit| !is_narrow(visit)).collect();
            self.accounts.retain(|&visit, _| wide.iter().any(|&other| visit.goes_with(other)));
        }
    }

    /// A first visit is made however late it is.
    fn fits(&self, visit: Visit, elapsed: f64) -> bool {
        let seconds: Option<f64> = self.accounts_of(visit).map(|account| account.latest).sum();
        seconds.is_none_or(|seconds| elapsed + seconds <= self.seconds)
    }

    fn is_due(&self, visit: Visit, sweep: usize, elapsed: f64) -> bool {
        let series = SERIES[visit.series];
        let sweeps = if series.pace == Pace::ByTheClock { 0 } else { sweep };
        let progress = (elapsed / self.seconds).max(sweeps as f64 / USUAL_SWEEPS as f64);
        let allowed = progress * self.allowances[visit.series];
        let spent: f64 = self.accounts_of(visit).map(|account| account.seconds).sum();
        sweep >= series.first_sweep
            && self.fits(visit, elapsed)
            && (series.pace == Pace::EverySweep || spent <= allowed)
    }

    /// A slow moment must not carry a pass far beyond the time.
    pub(crate) fn is_too_late_for(&self, visit: Visit, elapsed: f64) -> bool {
        self.accounts[&visit].latest.is_some() && elapsed > self.seconds
    }

    /// `goes_on` says whether anyone is left to be measured there.
    pub(crate) fn charge(&mut self, visit: Visit, seconds: f64, goes_on: bool) {
        if !goes_on || SERIES[visit.series].pace == Pace::Once {
            self.accounts.remove(&visit);
        } else if let Some(account) = self.accounts.get_mut(&visit) {
            // A first visit checks more, which must not use up the share.
            let is_excused =
                account.latest.is_none() && SERIES[visit.series].pace != Pace::ByTheClock;
            let credit = if is_excused {
                (seconds / 2.0).min(self.allowances[visit.series] / 2.0)
            } else {
                0.0
            };
            account.seconds += seconds - credit;
            account.latest = Some(seconds);
        }
    }

    pub(crate) fn is_over(&self, sweeps: usize, elapsed: f64) -> bool {
        self.most_sweeps.is_some_and(|most| sweeps >= most)
            || !self.accounts.keys().any(|&visit| self.fits(visit, elapsed))
    }

    /// When the run is expected to end, in seconds from its start.
    pub(crate) fn expected_end(&self, sweeps: usize, elapsed: f64) -> f64 {
        match self.most_sweeps {
            Some(most) if sweeps > 1 => self.seconds.min(elapsed * most as f64 / sweeps as f64),
            _ => self.seconds,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::{Parser, ValueEnum};
    use redundancy_worker::op::Op;

    /// Runs a schedule in which a visit at size s takes `scale * 2^s` seconds. Returns the visits of
    /// each sweep, and the time at the end.
    fn simulate(arguments: &str, scale: f64) -> (Vec<Vec<Visit>>, f64) {
        let settings = Settings::parse_from(arguments.split(' '));
        let all =
            (0..SERIES.len()).flat_map(|series| (0..6).map(move |size| Visit { series, size }));
        let mut schedule = Schedule::new(&settings, all.collect());
        let mut sweeps = Vec::new();
        let mut elapsed = 0.0;
        while !schedule.is_over(sweeps.len(), elapsed) {
            let mut visited = Vec::new();
            for pass in 0..SERIES.len() {
                for visit in schedule.plan(pass, sweeps.len(), elapsed) {
                    // In a real run, the further series leave out the sizes that take most of the time.
                    let part = if SERIES[visit.series].first_sweep > 0 { 0.2 } else { 1.0 };
                    let seconds = part * scale * f64::from(1 << visit.size);
                    schedule.charge(visit, seconds, true);
                    elapsed += seconds;
                    visited.push(visit);
                }
            }
            sweeps.push(visited);
        }
        (sweeps, elapsed)
    }

    fn sizes_of(sweep: &[Visit], series: usize) -> usize {
        sweep.iter().filter(|visit| visit.series == series).count()
    }

    #[test]
    fn a_line_has_all_its_sizes_in_a_sweep_or_none_and_the_time_is_kept() {
        let (sweeps, elapsed) = simulate("bench", 0.08);
        assert!((195.0..=225.0).contains(&elapsed), "{elapsed}");
        assert!(
            sweeps
                .iter()
                .all(|sweep| (0..8).all(|series| matches!(sizes_of(sweep, series), 0 | 6)))
        );
        let count = |series| sweeps.iter().filter(|sweep| sizes_of(sweep, series) > 0).count();
        assert!(count(0) >= 8 && count(3) >= 4 && count(14) == 1, "{} and {}", count(0), count(3));
        assert!(sweeps[0].iter().all(|visit| visit.series < 8));
    }

    #[test]
    fn the_replay_keeps_to_its_share_of_a_long_run_and_of_a_short_one() {
        let settings = Settings::parse_from(["bench"]);
        for (sweep_seconds, visit_seconds) in [(20.0, 2.8), (5.0, 1.5), (0.2, 0.1)] {
            let is_usual = |&series: &usize| {
                Op::value_variants()
                    .iter()
                    .any(|op| op.stage() == SERIES[series].stage && op.is_usual())
            };
            let all = (0..SERIES.len()).filter(is_usual).map(|series| Visit { series, size: 0 });
            let visit = all.clone().find(|at| SERIES[at.series].stage == Stage::Kernels).unwrap();
            let mut schedule = Schedule::new(&settings, all.collect());
            let (mut elapsed, mut visits) = (0.0, 0.0);
            for sweep in 0..USUAL_SWEEPS {
                if elapsed + sweep_seconds > settings.seconds() {
                    break;
                }
                elapsed += sweep_seconds;
                if schedule.is_due(visit, sweep, elapsed) {
                    schedule.charge(visit, visit_seconds, true);
                    elapsed += visit_seconds;
                    visits += 1.0;
                }
            }
            assert!(
                visits >= 5.0 && visits * visit_seconds <= 0.08 * elapsed,
                "{visits} in {elapsed}"
            );
        }
    }

    #[test]
    fn a_small_run_ends_early_unless_it_is_given_a_time() {
        assert_eq!(simulate("bench", 1e-4).0.len(), USUAL_SWEEPS);
        assert!((9.9..10.01).contains(&simulate("bench --time 10", 1e-4).1));
    }

    #[test]
    fn a_line_ends_when_all_its_sizes_are_narrow_unless_the_run_is_given_a_time() {
        let visits = vec![Visit { series: 0, size: 0 }, Visit { series: 0, size: 1 }];
        let after = |arguments: &str, narrow_sizes: usize| {
            let mut schedule =
                Schedule::new(&Settings::parse_from(arguments.split(' ')), visits.clone());
            schedule.retire(|visit| visit.size < narrow_sizes);
            (schedule.plan(0, 7, 1.0).len(), schedule.is_over(7, 1.0))
        };
        assert_eq!(after("bench", 1), (2, false));
        assert_eq!(after("bench", 2), (0, true));
        assert_eq!(after("bench --time 9", 2), (2, false));
    }

    #[test]
    fn everything_is_measured_once_however_short_the_time() {
        let mut visits = simulate("bench --time 1", 1.0).0.concat();
        visits.sort();
        assert!(
            visits.len() == 6 * SERIES.len() && visits.windows(2).all(|pair| pair[0] != pair[1])
        );
    }
}
