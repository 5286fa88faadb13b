//! Why one backend leads another, from the shares of the recorded calls and their replayed times.

use crate::results::Results;
use crate::statistics::MATTERS;
use redundancy_worker::calls::{Class, Curve, Kernel, Work};
use redundancy_worker::op::Op;

/// The replay explains a lead if it predicts between 1 / this and this much of it, in logarithms.
const AGREEMENT: f64 = 2.0;

/// Each class's share of the time of some work on a backend. The recorded shares are another
/// backend's, so each class is scaled by the two rates, and the time between the calls stays.
pub(super) fn shares(results: &Results, work: Work, backend: &str) -> Vec<(Class, f64)> {
    let Some(recording) = &results.calls else { return Vec::new() };
    let mut whole = 1.0;
    let mut times = Vec::new();
    for calls in recording.classes.iter().filter(|calls| calls.work == work) {
        let rate = |backend| results.kernel_rate(calls.kernel(), backend);
        let Some((recorded, own)) = rate(&recording.backend).zip(rate(backend)) else {
            return Vec::new();
        };
        let scale = if calls.class.reaches_the_library() { recorded / own } else { 1.0 };
        whole += calls.share * (scale - 1.0);
        times.push((calls.class, calls.share * scale));
    }
    times.into_iter().map(|(class, time)| (class, time / whole)).collect()
}

/// One kind of call in an operation of the slower backend.
struct Part {
    name: String,
    /// Of the slower backend's time. Nothing where it was not recorded, and counts as all of it.
    share: Option<f64>,
    /// The slower backend's time over the faster one's, and the low end of its interval.
    ratio: f64,
    low: f64,
}

impl Part {
    /// What the faster backend saves here, as a share of the slower one's whole time.
    fn saving(&self) -> f64 {
        self.share.unwrap_or(1.0) * (1.0 - self.ratio.recip())
    }

    fn in_words(&self, slower: &str) -> String {
        let share = self.share.map_or(String::new(), |share| {
            format!(", and they take {:.0} % of {slower}'s time", 100.0 * share)
        });
        let decimals = if self.ratio < 2.0 { 2 } else { 1 };
        format!("its {} are {:.decimals$} times as fast{share}", self.name, self.ratio)
    }
}

/// Nothing if the two did not replay this operation's calls side by side.
fn parts(
    results: &Results,
    op: Op,
    is_native: bool,
    [faster, slower]: [&str; 2],
) -> Option<Vec<Part>> {
    let part = |kernel, name, share| {
        let [low, ratio, _] = results.kernel_ratio(kernel, slower, faster)?;
        Some(Part { name, share, ratio, low })
    };
    let Some(work) = Work::of(op) else {
        // The paper's recomputation is large products and little else.
        let squares = results.kernel_rates.iter().filter_map(|found| match found.kernel {
            Kernel::Product { curve: Curve::Square, size } => Some(size),
            _ => None,
        });
        let size = squares.max().filter(|_| op == Op::RecomputePaper)?;
        let kernel = Kernel::Product { curve: Curve::Square, size };
        return Some(vec![part(kernel, format!("products of {size} × {size}"), None)?]);
    };
    if is_native {
        // The recorded shares are those of our own loop. An edit is its update and little else.
        let class = Class::Updates { rank: if op == Op::Exchange { 2 } else { 1 } };
        return Some(vec![part(Kernel::Recorded { work, class }, class.in_words(), None)?]);
    }
    let shares = Some(shares(results, work, slower)).filter(|shares| !shares.is_empty())?;
    let in_library = shares.into_iter().filter(|(class, _)| class.reaches_the_library());
    in_library
        .map(|(class, share)| part(Kernel::Recorded { work, class }, class.in_words(), Some(share)))
        .collect()
}

/// The end of a sentence which says that `faster` is `lead` times as fast as `slower`, in the
/// geometric mean of `ops`, on their native rows if `is_native`. Nothing if they were not replayed.
pub(super) fn cause(
    results: &Results,
    ops: &[Op],
    is_native: bool,
    [faster, slower]: [&str; 2],
    lead: f64,
) -> Option<String> {
    let by_op = ops.iter().map(|&op| parts(results, op, is_native, [faster, slower]));
    let by_op = by_op.collect::<Option<Vec<_>>>()?;
    let saving = |parts: &[Part]| parts.iter().map(Part::saving).sum::<f64>();
    let logs = by_op.iter().map(|parts| -(1.0 - saving(parts)).max(f64::EPSILON).ln());
    let predicted = logs.sum::<f64>() / ops.len() as f64;
    if !(1.0 / AGREEMENT..=AGREEMENT).contains(&(predicted / lead.ln())) {
        return Some(format!(
            "which the replayed calls do not explain: they predict {:.2}",
            predicted.exp()
        ));
    }
    let mut parts = by_op.into_iter().max_by(|a, b| saving(a).total_cmp(&saving(b)))?;
    let half = saving(&parts).max(1.0 - lead.recip()) / 2.0;
    parts.retain(|part| part.low > 1.0 && part.ratio > MATTERS);
    parts.sort_by(|a, b| b.saving().total_cmp(&a.saving()));
    let mut fewest = (1..=parts.len().min(2)).map(|count| &parts[..count]);
    Some(match fewest.find(|parts| saving(parts) >= half) {
        Some(causes) => {
            let causes: Vec<_> = causes.iter().map(|part| part.in_words(slower)).collect();
            format!("because {}", causes.join("; also "))
        }
        None => "for which the replay establishes no main cause".into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{KernelRate, KernelRatio, Machine, Recording};
    use redundancy_worker::calls::{Call, Calls, Method};

    /// On `a`, each class has this share of a recomputation, and `b` takes this many times as long.
    fn replayed(classes: &[(Class, f64, f64)], margin: f64) -> Results {
        let mut results = Results::new(Machine::detect(1), String::new(), None);
        let mut recording =
            Recording { case: Default::default(), backend: "a".into(), classes: Vec::new() };
        for &(class, share, ratio) in classes {
            let typical = Call::packed(Method::MultiplyAdd, 1, 1, 1);
            let calls =
                Calls { work: Work::Recompute, class, count: 1, operations: 2.0, share, typical };
            let kernel = calls.kernel();
            recording.classes.push(calls);
            for (backend, rate) in [("a".into(), 1e10), ("b".into(), 1e10 / ratio)] {
                results.kernel_rates.push(KernelRate { kernel, backend, samples: 9, rate });
            }
            let [backend, against] = ["b".into(), "a".into()];
            let [low, high] = [ratio / margin, ratio * margin];
            let found = KernelRatio { kernel, backend, against, pairs: 9, ratio, low, high };
            results.kernel_ratios.push(found);
        }
        Results { calls: Some(recording), ..results }
    }

    fn why(results: &Results, names: [&str; 2], lead: f64) -> String {
        cause(results, &[Op::Recompute], false, names, lead).unwrap()
    }

    #[test]
    fn the_cause_is_the_class_that_saves_most_time_and_not_the_largest_ratio() {
        // Of 100 s on a, b needs 96 for 40, 10 for 1, and the same for the other 59: 165 s.
        let classes = [(Class::ThinProducts, 0.4, 2.4), (Class::CholeskyBlocks, 0.01, 10.0)];
        let results = replayed(&classes, 1.02);
        assert_eq!(
            why(&results, ["a", "b"], 1.6),
            "because its thin products are 2.4 times as fast, and they take 58 % of b's time"
        );
        for lead in [1.1, 4.0] {
            assert!(why(&results, ["a", "b"], lead).ends_with("do not explain: they predict 1.65"));
        }
        assert!(why(&results, ["b", "a"], 1.6).ends_with("do not explain: they predict 0.61"));
    }

    #[test]
    fn the_recorded_backend_may_be_the_slower_one() {
        let results = replayed(&[(Class::LargeProducts, 0.6, 0.5)], 1.02);
        assert_eq!(
            why(&results, ["b", "a"], 1.4),
            "because its large products are 2.0 times as fast, and they take 60 % of a's time"
        );
    }

    #[test]
    fn a_lead_from_several_classes_names_two() {
        let classes = [
            (Class::SmallBlocks, 0.2, 1.5),
            (Class::ThinProducts, 0.25, 1.5),
            (Class::TriangularSolves, 0.15, 1.5),
        ];
        let said = why(&replayed(&classes, 1.02), ["a", "b"], 1.3);
        assert!(said.starts_with("because its thin") && said.contains("also its small"), "{said}");
    }

    #[test]
    fn nothing_is_made_of_doubt_of_our_own_loop_or_of_calls_that_were_not_replayed() {
        let doubtful = replayed(&[(Class::ThinProducts, 0.5, 1.4)], 1.5);
        assert!(why(&doubtful, ["a", "b"], 1.2).contains("no main cause"));
        let own_loop = replayed(&[(Class::Updates { rank: 1 }, 0.9, 2.0)], 1.02);
        assert!(why(&own_loop, ["a", "b"], 1.9).ends_with("they predict 1.00"));
        assert_eq!(cause(&doubtful, &[Op::AddBeam], false, ["a", "b"], 1.2), None);
        assert_eq!(cause(&doubtful, &[Op::Recompute], false, ["a", "c"], 1.2), None);
    }
}
