//! When contenders have had enough rounds. It looks at the width of intervals, never at who leads.

use crate::op::Stage;
use crate::statistics::{FEWEST_PAIRS, median};

/// Half-widths of intervals: all within the first need no more rounds, and a median beyond the
/// second earns extra time.
const NARROW: f64 = 0.015;
const WIDE: f64 = 0.03;
const ROUNDS_ALONE: usize = 20;
const FEWEST_ROUNDS_IF_NARROW: usize = 40;
const USUAL_ROUNDS: f64 = 60.0;
const MOST_ROUNDS: usize = 200;
/// Extra time would not help rounds that take longer than this many seconds.
const SHORT_ROUND: f64 = 3.0;

/// Of the contenders in one worker.
pub(super) struct Progress {
    pub stage: Stage,
    pub rounds: usize,
    pub seconds: f64,
    /// The half-widths of their intervals so far, if they are compared with each other.
    pub margins: Option<Vec<f64>>,
    pub has_peers: bool,
}

impl Progress {
    pub fn is_enough(&self) -> bool {
        let each_round = self.seconds / self.rounds.max(1) as f64;
        if self.rounds < FEWEST_PAIRS {
            return self.rounds > 0 && each_round * FEWEST_PAIRS as f64 > self.limit();
        }
        let Some(margins) = self.margins.as_ref().filter(|margins| !margins.is_empty()) else {
            return self.rounds >= ROUNDS_ALONE || self.seconds > 4.0;
        };
        let allowance = match self.stage {
            Stage::Paper => 20.0,
            _ if median(margins) > WIDE && each_round < SHORT_ROUND => 90.0,
            _ => (USUAL_ROUNDS * each_round).clamp(8.0, 45.0),
        };
        let is_narrow = margins.iter().all(|&margin| margin <= NARROW);
        self.seconds > allowance
            || self.rounds >= if is_narrow { FEWEST_ROUNDS_IF_NARROW } else { MOST_ROUNDS }
    }

    /// The most seconds to spend on the fewest rounds that give an interval at all.
    fn limit(&self) -> f64 {
        match self.stage {
            Stage::Cycles | Stage::SparseLongRun => 0.0,
            Stage::Paper => 40.0,
            _ if self.margins.is_some() => 400.0,
            _ if self.has_peers => 60.0,
            _ => 10.0,
        }
    }
}
