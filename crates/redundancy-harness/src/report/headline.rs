//! The findings in sentences that need no legend. Each is from the largest size that has it with a
//! usable interval, and that was not too noisy.

use super::noise::is_too_noisy;
use super::table::{Table, time};
use super::view::{Size, View};
use crate::results::Ratio;
use crate::statistics::FEWEST_PAIRS;
use redundancy_worker::declaration::Headline;
use redundancy_worker::op::Op::{self, *};

/// An interval whose ends are further apart than this factor says too little for a headline.
const WIDEST: f64 = 2.0;

/// Two significant digits, since the machine's drift takes the third. A leading 1 hardly counts as one.
fn times(ratio: f64) -> String {
    let unit = 10_f64.powf(ratio.log10().floor() - 1.0);
    if ratio < 1.995 {
        format!("{ratio:.2}")
    } else if ratio < 19.95 {
        format!("{ratio:.1}")
    } else {
        grouped(((ratio / unit).round() * unit) as usize)
    }
}

fn grouped(count: usize) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

fn with_interval(ratio: f64, low: f64, high: f64) -> String {
    format!("{} times ({} to {})", times(ratio), times(low), times(high))
}

fn factor(found: &Ratio) -> String {
    with_interval(found.ratio, found.low, found.high)
}

fn at(size: Size) -> String {
    let k = size.case.k.map_or(String::new(), |k| format!(" (k = {k})"));
    format!("With {} members{k}", grouped(size.elements))
}

/// The ratio on the preferred backend, or else on the first that has it.
fn usable<'a>(view: View<'a>, size: Size, op: Op, over: Op) -> Option<&'a Ratio> {
    // Over a slower backend's recomputation, an update would seem to gain more than it does.
    let preferred = if op == Recompute { view.fastest(size, op) } else { view.lead() };
    let backends = preferred.into_iter().chain(view.dense()).chain([view.sparse()]);
    let found = backends.filter_map(|backend| view.ratio(size, backend, op, over)).next()?;
    (found.sweeps >= FEWEST_PAIRS && found.high <= WIDEST * found.low).then_some(found)
}

fn over_our_recomputation(view: View<'_>, size: Size) -> Option<String> {
    let found = usable(view, size, Recompute, Add)?;
    Some(format!(
        "{}, adding a bar takes {} on {}. That is {} as fast as our fastest recomputation.",
        at(size),
        time(view.seconds(size, &found.backend, Add)),
        found.backend,
        factor(found),
    ))
}

fn over_the_floor(view: View<'_>, size: Size) -> Option<String> {
    let found = usable(view, size, Add, MemoryPass).filter(|found| found.ratio >= 1.0)?;
    Some(format!(
        "{}, an update takes {} as long as one pass over the matrices' memory.",
        at(size),
        factor(found)
    ))
}

fn deferred(view: View<'_>, size: Size) -> Option<String> {
    let found = usable(view, size, Add, AddDeferred).filter(|found| found.low > 1.0)?;
    Some(format!(
        "{}, many edits in a row, which can share a pass, are {} as fast as single ones on {}.",
        at(size),
        factor(found),
        found.backend,
    ))
}

fn sparse(view: View<'_>, size: Size) -> Option<String> {
    let found = usable(view, size, SparseAnalysis, SparseAdd)?;
    Some(format!(
        "{}, the sparse engine finds every member's redundancy in {}. Each of the first updates after that is {} as fast.",
        at(size),
        time(view.seconds(size, view.sparse(), SparseAnalysis)),
        factor(found),
    ))
}

fn peer(view: View<'_>, size: Size, name: &str, op: Op, what: &str) -> Option<String> {
    let ours = view.rival_of(size, name, op)?;
    let (_, found) = view.comparisons().into_iter().find(|(at, found)| {
        (*at, found.op, &*found.backend, &*found.against) == (size, op, name, ours)
    })?;
    let factor = with_interval(found.ratio, found.low, found.high);
    (found.high <= WIDEST * found.low)
        .then(|| format!("{}, {what} takes {factor} as long as on {ours}.", at(size)))
}

fn quiet_sizes(view: View<'_>) -> Vec<Size> {
    view.sizes().into_iter().filter(|&size| !is_too_noisy(view, size)).collect()
}

fn three_figures(view: View<'_>, size: Size) -> Option<Vec<String>> {
    let found = usable(view, size, Recompute, Add)?;
    let speedup = times(found.ratio);
    let taken = |backend, op| view.seconds(size, backend, op).map(|seconds| time(Some(seconds)));
    let on = |(native, backend)| Some(format!("{} on {backend}", taken(native, Add)?));
    let by_library =
        match &view.natives_with_backends().into_iter().filter_map(on).collect::<Vec<_>>()[..] {
            [] => String::new(),
            all => format!(" In each library's own kernel it takes {}.", all.join(", ")),
        };
    Some(vec![
        format!(
            "With {} members, updating R for one more bar is {speedup} times as fast as our fastest way to compute R again.",
            grouped(size.elements),
        ),
        format!(
            "That update takes {} in a loop of ours, which all backends share.{by_library}",
            taken(&found.backend, Add)?
        ),
        format!(
            "If you need only each member's redundancy, which is the diagonal of R, computing it takes {}, and each of the first updates takes {}.",
            taken(view.sparse(), SparseAnalysis)?,
            taken(view.sparse(), SparseAdd)?,
        ),
    ])
}

/// The main findings at one size, for readers who know neither the report's words nor its intervals.
pub(super) fn in_brief(view: View<'_>) -> Table {
    let items = quiet_sizes(view).into_iter().rev().find_map(|size| three_figures(view, size));
    Table::list("brief", "In brief", items.unwrap_or_default(), String::new())
}

pub(super) fn headline(view: View<'_>) -> Table {
    let sizes = quiet_sizes(view);
    let mut items = Vec::new();
    for sentence in [over_our_recomputation, sparse, over_the_floor, deferred] {
        items.extend(sizes.iter().rev().find_map(|&size| sentence(view, size)));
    }
    let declared = view.results.backends.iter();
    let mut claims: Vec<_> = declared
        .filter_map(|found| Some((&found.name, found.declaration.headline.as_ref()?)))
        .collect();
    claims.sort_by_key(|(_, headline)| headline.op);
    for (name, Headline { op, words }) in claims {
        items.extend(sizes.iter().rev().find_map(|&size| peer(view, size, name, *op, words)));
    }
    if items.is_empty() {
        items.push("No headline: that needs a narrow interval, from several sweeps.".into());
        return Table::list("headline", "What an update gains", items, String::new());
    }
    Table::list("headline", "What an update gains", items, "The ranges are 95 % intervals.".into())
}
