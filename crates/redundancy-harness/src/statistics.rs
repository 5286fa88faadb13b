//! Ratios of times that were taken side by side, when they name a winner, and slopes across sizes.

use distrs::StudentsT;
use redundancy_worker::measure::median;

/// Neighbouring rounds are alike, so they are pooled into this many batches, which are not.
const BATCHES: usize = 20;
/// Fewer pairs say too little about their spread to name a winner.
pub(crate) const FEWEST_PAIRS: usize = 4;
/// A smaller lead does not matter. Two entries of one backend can differ by a part of this.
pub(crate) const MATTERS: f64 = 1.05;

/// Student's t for a two-sided interval of this confidence.
fn student(confidence: f64, freedom: usize) -> f64 {
    StudentsT::ppf((1.0 + confidence) / 2.0, freedom as f64)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The trimmed mean of the batches' medians, with what its interval needs.
struct Trimmed {
    centre: f64,
    /// The batches in the order of time. Those that were trimmed are moved to the nearest kept one.
    winsorised: Vec<f64>,
    kept: usize,
}

impl Trimmed {
    /// Nothing for fewer than two values.
    fn of(values: &[f64]) -> Option<Self> {
        if values.len() < 2 {
            return None;
        }
        let count = values.len().min(BATCHES);
        let batch = |index| {
            median(&values[index * values.len() / count..(index + 1) * values.len() / count])
        };
        let batches: Vec<_> = (0..count).map(batch).collect();
        let mut sorted = batches.clone();
        sorted.sort_by(f64::total_cmp);
        let trimmed = (count / 5).min(count.saturating_sub(FEWEST_PAIRS) / 2);
        let kept = &sorted[trimmed..count - trimmed];
        let winsorised = batches.iter().map(|value| value.max(kept[0]).min(kept[kept.len() - 1]));
        Some(Self { centre: mean(kept), winsorised: winsorised.collect(), kept: kept.len() })
    }

    /// Σ weight * part, for parts that were measured side by side.
    fn weighted_sum(weights: &[f64], parts: &[Self]) -> Self {
        let sum = |value: &dyn Fn(&Self) -> f64| {
            weights.iter().zip(parts).map(|(weight, part)| weight * value(part)).sum()
        };
        let batches = 0..parts[0].winsorised.len();
        let winsorised = batches.map(|batch| sum(&|part| part.winsorised[batch])).collect();
        Self { centre: sum(&|part| part.centre), winsorised, kept: parts[0].kept }
    }

    /// Tukey and McLaughlin's interval.
    fn with_interval(&self) -> LogRatio {
        let middle = mean(&self.winsorised);
        let squares: f64 = self.winsorised.iter().map(|value| (value - middle).powi(2)).sum();
        let error = (squares / (self.kept * (self.kept - 1)) as f64).sqrt();
        let [usual, strict] = [0.95, 0.999].map(|confidence| student(confidence, self.kept - 1));
        LogRatio { centre: self.centre, margin: usual * error, strict_margin: strict * error }
    }
}

/// The logarithm of a ratio of times.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LogRatio {
    pub centre: f64,
    /// Half the width of the 95 % interval.
    pub margin: f64,
    /// The same for 99.9 %. A run makes over a hundred comparisons, so a winner is named by this.
    pub strict_margin: f64,
}

impl LogRatio {
    /// From the pairs' log ratios in the order of time.
    pub(crate) fn of(logs: &[f64]) -> Option<Self> {
        if logs.len() < FEWEST_PAIRS { None } else { Self::of_few(logs) }
    }

    /// The same from two pairs on, where the interval is very wide.
    pub(crate) fn of_few(logs: &[f64]) -> Option<Self> {
        Trimmed::of(logs).map(|trimmed| trimmed.with_interval())
    }

    /// Whether the difference is established and large enough to matter.
    pub(crate) fn is_decisive(&self) -> bool {
        self.centre.abs() > self.strict_margin.max(MATTERS.ln())
    }
}

/// A straight line's slope, and half the width of its 95 % interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    pub slope: f64,
    pub margin: f64,
}

impl Fit {
    /// `sweeps` holds a time for each of the `sizes`, several times over. The line goes through each
    /// size's trimmed mean in log-log, and the scatter of the sweeps' own slopes gives the interval.
    pub(crate) fn of(sizes: &[f64], sweeps: &[Vec<f64>]) -> Option<Self> {
        let x = centred_logs(sizes);
        let spread: f64 = x.iter().map(|x| x * x).sum();
        let weights: Vec<_> = x.iter().map(|x| x / spread).collect();
        let fit = match sweeps {
            _ if sizes.len() < 2 => return None,
            // A single sweep has only its distance from the line to judge by.
            [times] if sizes.len() > 2 => {
                let y = centred_logs(times);
                let slope: f64 = weights.iter().zip(&y).map(|(weight, y)| weight * y).sum();
                let residual: f64 = x.iter().zip(y).map(|(x, y)| (y - slope * x).powi(2)).sum();
                let freedom = sizes.len() - 2;
                let error = (residual / freedom as f64 / spread).sqrt();
                Self { slope, margin: student(0.95, freedom) * error }
            }
            _ => {
                let logs_at =
                    |size: usize| Vec::from_iter(sweeps.iter().map(|times| times[size].ln()));
                let by_size: Option<Vec<_>> =
                    (0..sizes.len()).map(|size| Trimmed::of(&logs_at(size))).collect();
                let found = Trimmed::weighted_sum(&weights, &by_size?).with_interval();
                Self { slope: found.centre, margin: found.margin }
            }
        };
        (fit.slope + fit.margin).is_finite().then_some(fit)
    }
}

fn centred_logs(values: &[f64]) -> Vec<f64> {
    let logs: Vec<_> = values.iter().map(|value| value.ln()).collect();
    let middle = mean(&logs);
    logs.iter().map(|log| log - middle).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastrand::Rng;

    /// Two entries take turns in shuffled order among four, on a machine whose speed wanders by
    /// some 30 %, jumps now and then, and stalls in one turn of twenty.
    fn synthetic(seed: u64, rounds: usize, ratio: f64) -> LogRatio {
        let mut rng = Rng::with_seed(seed);
        let normal = |rng: &mut Rng| (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0;
        let mut drift = 0.0;
        let mut bias = 0.0;
        let mut logs = Vec::new();
        for _ in 0..rounds {
            let mut order = [0, 1, 2, 3];
            let mut times = [0.0; 4];
            rng.shuffle(&mut order);
            for entry in order {
                let jump = if rng.f64() < 0.02 { 0.25 } else { 0.02 };
                drift = 0.99 * drift + jump * normal(&mut rng);
                let stall = if rng.f64() < 0.05 { rng.f64() } else { 0.0 };
                times[entry] = drift + 0.02 * normal(&mut rng) + stall;
            }
            // One entry's luck lasts for some rounds.
            bias = 0.5 * bias + 0.01 * normal(&mut rng);
            logs.push(times[0] - times[1] + bias + ratio.ln());
        }
        LogRatio::of(&logs).unwrap()
    }

    fn share(rounds: usize, ratio: f64, holds: impl Fn(LogRatio) -> bool) -> f64 {
        (0..1000).filter(|&seed| holds(synthetic(seed, rounds, ratio))).count() as f64 / 1000.0
    }

    #[test]
    fn equals_are_not_told_apart_however_few_the_rounds() {
        for rounds in [4, 7, 12, 20, 60, 200] {
            let wins = share(rounds, 1.0, |found| found.is_decisive());
            assert!(wins <= 0.003, "{rounds} rounds: {wins}");
        }
    }

    #[test]
    fn the_interval_covers_the_true_ratio() {
        for rounds in [5, 20, 60, 200] {
            let covers = |found: LogRatio| (found.centre - 1.2_f64.ln()).abs() <= found.margin;
            let covered = share(rounds, 1.2, covers);
            assert!((0.92..0.995).contains(&covered), "{rounds} rounds: {covered}");
        }
    }

    #[test]
    fn sweeps_find_the_slope_on_a_machine_that_drifts() {
        let sizes = [5000.0, 8640.0, 13720.0, 20480.0_f64];
        for sweeps in [1, 2, 3, 12, 40] {
            let covers = |&seed: &u64| {
                let mut rng = Rng::with_seed(seed);
                let mut drift = 0.0;
                let mut time = |size: &f64| {
                    drift += 0.1 * (rng.f64() - 0.5);
                    size.powi(2) * (drift + 0.3 * (rng.f64() + rng.f64())).exp()
                };
                let times: Vec<Vec<_>> =
                    (0..sweeps).map(|_| sizes.iter().map(&mut time).collect()).collect();
                let fit = Fit::of(&sizes, &times).unwrap();
                (fit.slope - 2.0).abs() <= fit.margin
            };
            let covered = (0..1000).filter(covers).count();
            assert!((910..985).contains(&covered), "{sweeps} sweeps: {covered}");
        }
        let exact = Fit::of(&sizes, &[sizes.map(|size| size.powi(3)).into()]).unwrap();
        assert!((exact.slope - 3.0).abs() < 1e-12 && exact.margin < 1e-12);
        assert!(Fit::of(&sizes[..2], &[vec![1.0, 2.0]]).is_none());
    }

    #[test]
    fn a_tenth_is_caught_and_a_fiftieth_does_not_matter() {
        assert!(share(60, 1.1, |found| found.is_decisive() && found.centre > 0.0) > 0.95);
        assert!(share(200, 1.02, |found| found.is_decisive()) < 0.003);
        assert!(LogRatio::of(&[0.5; 3]).is_none());
    }
}
