//! Which backend to take for each use, from the comparisons at all sizes.

use super::causes::cause;
use super::table::{Table, time};
use super::view::{Size, View};
use crate::results::{Backend, Comparison};
use crate::statistics::{LogRatio, MATTERS};
use redundancy_worker::candidate::Kind;
use redundancy_worker::op::Op::{self, *};
use std::collections::BTreeMap;

/// Below this many modes the matrices fit a processor's cache, and overheads decide.
const SMALL: usize = 2000;
/// From a pooled 95 % interval to one of 99.9 %.
const STRICTER: f64 = 1.7;
/// Backends are called level only if the intervals rule out a larger ratio than this.
const LEVEL: f64 = 1.12;
/// Ratios differ from size to size by about this much, so a narrower interval earns no more weight.
const BETWEEN_SIZES: f64 = 0.05;

struct Use {
    name: &'static str,
    ops: &'static [Op],
    suits: fn(Size) -> bool,
    /// Whom it compares.
    role: Kind,
}

impl Use {
    const fn new(name: &'static str, ops: &'static [Op], suits: fn(Size) -> bool) -> Self {
        Self { name, ops, suits, role: Kind::Dense }
    }
}

/// A user's own model is all there is to judge by, whatever its size.
fn is_large(size: Size) -> bool {
    size.modes >= SMALL || size.case.k.is_none()
}

const USES: [Use; 8] = [
    Use::new("Single edits", &Op::UPDATES, is_large),
    Use {
        role: Kind::Native,
        ..Use::new("Single edits in each library's own kernel", &Op::UPDATES, is_large)
    },
    Use::new("Adding a beam", &[AddBeam], is_large),
    Use::new("Many edits in a row", &Op::DEFERRED, is_large),
    Use::new("Recomputing", &[Recompute], is_large),
    Use::new(
        "Small models, edits and recomputing together",
        &[Recompute, Add, Remove, Exchange],
        |size| !is_large(size),
    ),
    Use::new("Large products, as in the paper's recomputation", &[RecomputePaper], |size| {
        size.modes >= 1000
    }),
    Use {
        role: Kind::Stock,
        ..Use::new("Large products on each library's own threads", &[RecomputePaper], is_large)
    },
];

/// One backend's time over another's, across the sizes and operations of a use.
struct Pooled {
    ratio: LogRatio,
    /// Whether each of the two is the faster at some size.
    is_mixed: bool,
}

impl Pooled {
    /// Well-measured sizes count alike, and one with a wide interval counts less. The operations of
    /// a size share their turns, so only sizes narrow the interval.
    fn of(comparisons: &[(Size, &Comparison)], backend: &str, against: &str) -> Option<Self> {
        let mut by_size = BTreeMap::<Size, Vec<_>>::new();
        for &(size, found) in comparisons {
            let sign = match (found.backend.as_str(), found.against.as_str()) {
                pair if pair == (backend, against) => 1.0,
                pair if pair == (against, backend) => -1.0,
                _ => continue,
            };
            by_size.entry(size).or_default().push([sign * found.ratio.ln(), found.margin()]);
        }
        let mean = |all: &Vec<[f64; 2]>| {
            [0, 1].map(|part| all.iter().map(|one| one[part]).sum::<f64>() / all.len() as f64)
        };
        let sizes: Vec<_> = by_size.values().map(mean).collect();
        if sizes.is_empty() {
            return None;
        }
        let estimate =
            |centre, margin| LogRatio { centre, margin, strict_margin: STRICTER * margin };
        let leads = |sign: f64| {
            sizes.iter().any(|&[centre, margin]| {
                sign * centre > 0.0 && estimate(centre, margin).is_decisive()
            })
        };
        let weight = |margin: f64| (margin * margin + BETWEEN_SIZES * BETWEEN_SIZES).recip();
        let total: f64 = sizes.iter().map(|size| weight(size[1])).sum();
        let weighted =
            |part: usize| sizes.iter().map(move |size| weight(size[1]) / total * size[part]);
        let margin = weighted(1).map(|share| share * share).sum::<f64>().sqrt();
        Some(Self {
            ratio: estimate(weighted(0).sum(), margin),
            is_mixed: leads(1.0) && leads(-1.0),
        })
    }

    fn is_slower(&self) -> bool {
        self.ratio.centre > 0.0 && self.ratio.is_decisive() && !self.is_mixed
    }
}

/// `faster` takes less time than `slower`.
#[derive(Clone, Copy)]
struct Lead<'a> {
    faster: &'a str,
    slower: &'a str,
    ratio: LogRatio,
}

enum Verdict<'a> {
    /// Those whom nobody beats, the fastest first, and the lead over each other one, the least first.
    Won(Vec<&'a str>, Vec<Lead<'a>>),
    /// Each of these two leads at some size.
    Mixed(&'a str, &'a str),
    /// All are within this many per cent.
    Level(f64),
    /// The intervals allow a lead of this many per cent.
    Open(f64),
}

fn verdict<'a>(comparisons: &[(Size, &Comparison)], names: &[&'a str]) -> Option<Verdict<'a>> {
    let ordered = names.iter().flat_map(|&first| names.iter().map(move |&second| (first, second)));
    let pairs: Vec<_> = ordered
        .filter(|(first, second)| first != second)
        .filter_map(|(first, second)| {
            Some((first, second, Pooled::of(comparisons, first, second)?))
        })
        .collect();
    let gap = |pair: &&(&str, &str, Pooled)| pair.2.ratio.centre;
    let widest = pairs.iter().max_by(|a, b| gap(a).total_cmp(&gap(b)))?;

    let mut leaders = Vec::new();
    let mut leads = Vec::new();
    for &name in names.iter().filter(|&&name| pairs.iter().any(|pair| pair.0 == name)) {
        let losses = pairs.iter().filter(|pair| pair.0 == name && pair.2.is_slower());
        match losses.max_by(|a, b| gap(a).total_cmp(&gap(b))) {
            Some(&(slower, faster, Pooled { ratio, .. })) => {
                leads.push(Lead { faster, slower, ratio });
            }
            None => leaders.push(name),
        }
    }
    let lag = |name| pairs.iter().filter(|pair| pair.0 == name).map(|pair| gap(&pair)).sum::<f64>();
    leaders.sort_by(|&a, &b| lag(a).total_cmp(&lag(b)));
    leads.sort_by(|a, b| a.ratio.centre.total_cmp(&b.ratio.centre));
    let percent = |log: f64| (100.0 * log.exp_m1()).ceil();
    let at_most =
        pairs.iter().map(|pair| pair.2.ratio.centre + pair.2.ratio.margin).fold(0.0, f64::max);
    Some(if !leads.is_empty() {
        Verdict::Won(leaders, leads)
    } else if let Some((first, second, _)) = pairs.iter().find(|pair| pair.2.is_mixed) {
        Verdict::Mixed(first, second)
    } else if at_most <= LEVEL.ln() {
        Verdict::Level(percent(gap(&widest)))
    } else {
        Verdict::Open(percent(at_most))
    })
}

impl Verdict<'_> {
    /// `cause` ends the sentence on a lead, if it can.
    fn in_words(&self, cause: impl Fn(Lead<'_>) -> Option<String>) -> String {
        let sentence = |&lead: &Lead<'_>| {
            let Lead { faster, slower, ratio: LogRatio { centre, margin, .. } } = lead;
            let [low, ratio, high] = [centre - margin, centre, centre + margin].map(f64::exp);
            let cause = cause(lead).map_or(String::new(), |cause| format!(", {cause}"));
            format!(
                "{faster} is {ratio:.2} times as fast as {slower} ({low:.2} to {high:.2}){cause}"
            )
        };
        match self {
            Self::Won(leaders, leads) => {
                // However many backends there are, two leads say what is at stake.
                let leads = match &leads[..] {
                    [next, _, .., last] => {
                        format!(
                            "The least lead: {}. The greatest: {}",
                            sentence(next),
                            sentence(last)
                        )
                    }
                    few => Vec::from_iter(few.iter().map(sentence)).join(". "),
                };
                format!("{}. {leads}", leaders.join(" or "))
            }
            Self::Mixed(first, second) => {
                format!("it depends on the size; {first} and {second} each lead somewhere")
            }
            Self::Level(percent) => format!("it does not matter; all are within {percent} %"),
            Self::Open(percent) => {
                format!(
                    "no lead is established; the times scatter so much that one of up to {percent} % could go unseen"
                )
            }
        }
    }

    /// Single edits do not reach the library, so equal times are no tie between libraries.
    fn of_our_own_loop(&self) -> String {
        const SAME: &str =
            "every backend runs the same loop of ours, so this compares no libraries";
        match self {
            Self::Level(percent) => format!("{SAME}; the times are within {percent} %"),
            Self::Open(_) => SAME.into(),
            _ => format!(
                "{}. These edits run one loop of ours, so the cause is noise or a backend that replaces that loop",
                self.in_words(|_| None)
            ),
        }
    }
}

/// A sentence or a few for each use that was measured.
fn verdicts(view: View<'_>) -> Vec<String> {
    let all = view.comparisons();
    let natives = view.natives_with_backends();
    let library_of = |name: String| {
        natives.iter().find(|found| found.0 == name).map_or(name, |found| found.1.into())
    };
    let recording = view.results.calls.as_ref();
    let recorded =
        view.sizes().into_iter().find(|size| recording.is_some_and(|at| at.case == size.case));
    let judge = |purpose: &Use| {
        let names = view.names(|found| found.role == purpose.role);
        let mut found = all.clone();
        found.retain(|(size, found)| {
            (purpose.suits)(*size)
                && purpose.ops.contains(&found.op)
                && [&found.backend, &found.against]
                    .iter()
                    .all(|name| names.contains(&name.as_str()))
        });
        let ks = || found.iter().filter_map(|(size, _)| size.case.k);
        let sizes = match ks().min().zip(ks().max()) {
            None => String::new(),
            Some((low, high)) if low == high => format!(" (k = {low})"),
            Some((low, high)) => format!(" (k = {low} to {high})"),
        };
        let mut ops = purpose.ops.to_vec();
        ops.retain(|&op| found.iter().any(|(_, found)| found.op == op));
        let explain = |Lead { faster, slower, ratio }: Lead<'_>| {
            if purpose.role == Kind::Stock {
                return None;
            }
            if !(purpose.suits)(recorded?) {
                return Some("which the calls replayed for another size cannot explain".into());
            }
            let libraries = [faster, slower].map(|name| library_of(name.to_owned()));
            let [faster, slower] = libraries.each_ref().map(String::as_str);
            let cause = cause(
                view.results,
                &ops,
                purpose.role == Kind::Native,
                [faster, slower],
                ratio.centre.exp(),
            );
            cause.or_else(|| Some("and too few rounds were replayed to say why".into()))
        };
        let verdict = verdict(&found, &names)?;
        let words = match purpose.ops == Op::UPDATES && purpose.role == Kind::Dense {
            true => verdict.of_our_own_loop(),
            false => verdict.in_words(explain),
        };
        Some(format!("{}{sizes}: {words}.", purpose.name))
    };
    USES.iter().filter_map(judge).collect()
}

fn sparse_or_dense(view: View<'_>, size: Size) -> Option<String> {
    let [sparse, dense] =
        [(view.sparse(), [SparseAnalysis, SparseAdd]), (view.lead()?, [Recompute, Add])]
            .map(|(name, ops)| ops.map(|op| view.seconds(size, name, op)));
    Some(format!(
        "Only the diagonal of R{}: the sparse engine computes it in {} and updates it in {}, where all of R takes {} and {}.",
        size.case.k.map_or(String::new(), |k| format!(" (k = {k})")),
        time(Some(sparse[0]?)),
        time(Some(sparse[1]?)),
        time(Some(dense[0]?)),
        time(Some(dense[1]?)),
    ))
}

fn control_note(view: View<'_>) -> String {
    let mut controls = view.comparisons();
    controls.retain(|(_, found)| found.is_control());
    let Some((_, first)) = controls.first() else { return String::new() };
    let wins = controls.iter().filter(|(_, found)| found.faster.is_some()).count();
    let outcome = match wins {
        0 => format!("neither entry won any of {} comparisons", controls.len()),
        _ => format!(
            "one entry won {wins} of {} comparisons, so this machine is too noisy to trust small leads",
            controls.len()
        ),
    };
    format!(
        "A lead counts from {:.0} %, and the ranges are 95 % intervals. As a control, {} was entered twice: {outcome}.",
        100.0 * (MATTERS - 1.0),
        first.backend
    )
}

pub(super) fn advice(view: View<'_>) -> Table {
    let mut items = verdicts(view);
    if items.is_empty() {
        items.push(
            "No advice: that needs two backends that took turns in four rounds or more.".into(),
        );
    }
    items.extend(view.sizes().into_iter().rev().find_map(|size| sparse_or_dense(view, size)));
    let dense = view.dense();
    // A native row has the caveats of its backend.
    let is_repeat =
        |backend: &Backend| backend.native_of.as_deref().is_some_and(|of| dense.contains(&of));
    for backend in view.results.backends.iter().filter(|backend| !is_repeat(backend)) {
        let caveats = backend.description.caveats.iter();
        items.extend(caveats.map(|caveat| format!("{} is held back here. {caveat}", backend.name)));
    }
    let mut failed: Vec<_> =
        view.results.rows.iter().filter(|row| row.notes.failed.is_some()).collect();
    failed.sort_by_key(|row| &row.backend);
    failed.dedup_by_key(|row| &row.backend);
    items.extend(
        failed
            .iter()
            .map(|row| format!("Do not rely on {}: it FAILED in {}.", row.backend, row.op)),
    );
    Table::list("advice", "Which backend wins what", items, control_note(view))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Case;

    /// The verdict on b's time over a's, given as a ratio and a margin for each size.
    fn short(sizes: &[(f64, f64)]) -> String {
        let comparison = |(k, &(ratio, margin)): (usize, &(f64, f64))| Comparison {
            case: Case { k: Some(k), ..Case::default() },
            threads: None,
            op: Add,
            backend: "b".into(),
            against: "a".into(),
            pairs: 40,
            ratio,
            low: ratio / (1.0 + margin),
            high: ratio * (1.0 + margin),
            faster: None,
        };
        let all: Vec<_> = sizes.iter().enumerate().map(comparison).collect();
        let all: Vec<_> = all
            .iter()
            .map(|found| (Size { elements: 0, dofs: 0, modes: 0, case: found.case }, found))
            .collect();
        let words = verdict(&all, &["a", "b"]).unwrap().in_words(|_| None);
        words.split([';', '.']).next().unwrap().into()
    }

    /// The verdict on backends a, b, c and so on, which take these times.
    fn among(times: &[f64]) -> Verdict<'static> {
        let names = &["a", "b", "c", "d", "e", "f"][..times.len()];
        let pairs = (0..times.len()).flat_map(|later| (0..later).map(move |first| (later, first)));
        let comparison = |(later, first): (usize, usize)| {
            let ratio = times[later] / times[first];
            let [backend, against] = [names[later].into(), names[first].into()];
            let [low, high] = [ratio / 1.01, ratio * 1.01];
            Comparison {
                case: Case { k: None, ..Case::default() },
                threads: None,
                op: Add,
                backend,
                against,
                pairs: 40,
                ratio,
                low,
                high,
                faster: None,
            }
        };
        let all: Vec<_> = pairs.map(comparison).collect();
        let size =
            Size { elements: 0, dofs: 0, modes: 0, case: Case { k: None, ..Case::default() } };
        verdict(&Vec::from_iter(all.iter().map(|found| (size, found))), names).unwrap()
    }

    #[test]
    fn six_backends_get_the_winner_its_ties_and_two_leads() {
        let verdict = among(&[1.5, 1.02, 2.0, 1.0, 1.2, 1.3]);
        assert_eq!(
            verdict.in_words(|lead| Some(format!("because of {}", lead.slower))),
            "d or b. The least lead: d is 1.20 times as fast as e (1.19 to 1.21), because of e. \
             The greatest: d is 2.00 times as fast as c (1.98 to 2.02), because of c"
        );
    }

    #[test]
    fn single_edits_are_no_tie_between_libraries_and_a_difference_is_not_hidden() {
        assert!(
            among(&[1.0, 1.005])
                .of_our_own_loop()
                .ends_with("no libraries; the times are within 1 %")
        );
        assert!(
            among(&[1.0, 1.1]).of_our_own_loop().starts_with("a. a is 1.10 times as fast as b")
        );
    }

    #[test]
    fn all_sizes_decide_and_doubt_is_not_called_equality() {
        assert_eq!(short(&[(1.15, 0.02), (1.12, 0.02), (0.98, 0.03)]), "a");
        assert_eq!(short(&[(0.9, 0.02)]), "b");
        assert_eq!(short(&[(0.9, 0.02), (0.88, 0.03), (1.05, 0.4)]), "b");
        assert_eq!(short(&[(1.0, 0.02), (0.99, 0.02), (1.08, 0.03)]), "it does not matter");
        assert_eq!(short(&[(1.4, 0.02), (0.9, 0.02)]), "it depends on the size");
        assert_eq!(short(&[(1.1, 0.2)]), "no lead is established");
    }
}
