//! The paper's claims, each with what was measured and a verdict in words.

use super::claims::{self, SHARE_LEEWAY, SLOPE_LEEWAY};
use super::noise::is_too_noisy;
use super::table::{MISSING, Table, figure, interval, number};
use super::view::{Size, View};
use super::{Part, paper, slopes};
use crate::results::{Claim, ClaimId};
use crate::statistics::FEWEST_PAIRS;
use redundancy_worker::op::Op;

const TITLE: &str = "Which of the paper's claims hold";

fn statement(claim: &Claim) -> &'static str {
    match claim.id {
        ClaimId::UpdateSlope => "An update's time grows with the members squared",
        ClaimId::RecomputeSlope => "A recomputation's time grows with the members cubed",
        ClaimId::Speedup => "An update is far faster, and more so with size",
        ClaimId::ExchangeShare => "An exchange takes 3/4 of an add and a remove",
        ClaimId::Accuracy => "An update agrees with recomputation",
    }
}

fn in_paper(claim: &Claim) -> String {
    match (claim.id, claim.paper) {
        (_, None) => MISSING.into(),
        (ClaimId::UpdateSlope | ClaimId::RecomputeSlope, Some(slope)) => format!("slope {slope}"),
        (ClaimId::Speedup, Some(speedup)) => format!("{} times", number(speedup)),
        (ClaimId::ExchangeShare, Some(share)) => share.to_string(),
        (ClaimId::Accuracy, _) => "exact".into(),
    }
}

fn measured(claim: &Claim) -> String {
    match (claim.measured, claim.low, claim.high) {
        (Some(error), ..) if claim.id == ClaimId::Accuracy => format!("within {error:.0e}"),
        (Some(value), Some(low), Some(high)) => interval(value, low, high),
        _ => MISSING.into(),
    }
}

/// The operation and the sizes that the figure is from.
fn source(view: View<'_>, claim: &Claim) -> String {
    let is_slope = matches!(claim.id, ClaimId::UpdateSlope | ClaimId::RecomputeSlope);
    let line = claim.op.filter(|_| is_slope).and_then(|op| slopes::of(view, &claim.backend, op));
    let sizes = match line {
        Some(line) => line.from_k.map(|_| format!("k = {}", slopes::sizes(&line))),
        None => claim.case.k.map(|k| format!("k = {k}")),
    };
    let op = claim.op.filter(|op| Op::UPDATES.contains(op)).map(|op| op.to_string());
    Vec::from_iter(op.into_iter().chain(sizes)).join(", ")
}

fn verdict(claim: &Claim) -> &'static str {
    let is_less = claim.measured < claim.paper;
    match (claim.holds, claim.id) {
        (None, _) if claim.measured.is_none() => "not measured",
        (None, _) => "cannot tell",
        (Some(true), _) => "holds",
        (_, ClaimId::ExchangeShare) if is_less => "no, it takes less",
        (_, ClaimId::ExchangeShare) => "no, it takes more",
        (_, ClaimId::UpdateSlope | ClaimId::RecomputeSlope) if is_less => "no, flatter",
        (_, ClaimId::UpdateSlope | ClaimId::RecomputeSlope) => "no, steeper",
        _ => "no",
    }
}

pub(super) fn verdicts(view: View<'_>) -> Table {
    let Some(lead) = view.lead_follower() else {
        let hint = "This run cannot tell, since it has not timed the paper's own algorithms. \
            They are the backends whose names end in -stock.";
        return Table::list("verdicts", TITLE, vec![hint.into()], String::new());
    };
    let all: Vec<_> = view.followers().into_iter().map(|name| claims::of(view, name)).collect();
    let mut table = Table::new(
        "verdicts",
        format!("{TITLE}, on {}", view.subject()),
        "claim|paper|measured|where|verdict",
        format!(
            "The figures are from {lead}, with 95 % intervals, and the verdicts from {}. \
             A name that ends in -stock is the paper's Algorithms 1 to 3 in that library's own calls. \
             A slope holds within {SLOPE_LEEWAY} of the paper's, the share within {SHARE_LEEWAY}, and a speedup that grows and is at least half of the paper's. \
             Small sizes, or an interval across such a bound, give no verdict.",
            view.followers().join(", ")
        ),
    );
    for (index, claim) in claims::of(view, lead).iter().enumerate() {
        let on_each: Vec<_> = all
            .iter()
            .map(|claims| &claims[index])
            .filter(|other| other.measured.is_some())
            .collect();
        let verdict = if on_each.iter().all(|other| verdict(other) == verdict(claim)) {
            verdict(claim).into()
        } else {
            let own = |other: &&Claim| {
                format!("{} {} ({})", other.backend, figure(other.measured), verdict(other))
            };
            format!(
                "it depends on the library: {}",
                Vec::from_iter(on_each.iter().map(own)).join("; ")
            )
        };
        table.rows.push(vec![
            statement(claim).into(),
            in_paper(claim),
            measured(claim),
            source(view, claim),
            verdict,
        ]);
    }
    table
}

/// What a reader needs beside the verdict on the speedup.
pub(super) fn caveats(view: View<'_>) -> Table {
    let sizes = view.sizes();
    let against_the_paper = |lead| {
        let claim =
            claims::of(view, lead).into_iter().find(|claim| claim.id == ClaimId::Speedup)?;
        let size = *sizes.iter().find(|size| size.case == claim.case)?;
        let factor = |op| {
            Some(number(
                view.seconds(size, lead, op)?
                    / paper::seconds(size.in_paper(), op).filter(|&time| time > 0.0)?,
            ))
        };
        Some(format!(
            "A speedup depends on the machine. At k = {}, recomputing takes {} times as long here as in the paper, and the update {} times.",
            size.label(),
            factor(Op::RecomputePaper)?,
            factor(claim.op?)?
        ))
    };
    let against_our_engine = |&size: &Size| {
        let found = view
            .ratio(size, view.lead()?, Op::Recompute, Op::Add)
            .filter(|found| found.sweeps >= FEWEST_PAIRS)?;
        Some(format!(
            "The paper's recomputation does not use the sparsity of K. Against our engine's, which does, adding a bar to {} members has a speedup of {}.",
            size.elements,
            interval(found.ratio, found.low, found.high)
        ))
    };
    let mut items = Vec::from_iter(view.lead_follower().and_then(against_the_paper));
    items.extend(
        sizes.iter().rev().filter(|&&size| !is_too_noisy(view, size)).find_map(against_our_engine),
    );
    Table::list("caveats", "How to read the speedup", items, String::new())
}

/// A line for each family and run, where there are several.
pub(super) fn side_by_side(parts: &[Part<'_>]) -> Table {
    let mut table = Table::new(
        "side-by-side",
        "Whether the findings carry over",
        "on|slope of an update|slope of recomputing|speedup|exchange's share|error|our engine's speedup",
        format!(
            "All but the last column are the paper's algorithms. Each speedup is from the largest size that several sweeps measured, \
             and the paper's for the cube stands in for those of other families. An exchange's share is {} in the paper.",
            paper::EXCHANGE_SHARE
        ),
    );
    for Part { view, name } in parts.iter().filter(|_| parts.len() > 1) {
        let cell = |claim: Claim| match claim.case.k {
            _ if claim.measured.is_none() => MISSING.into(),
            Some(k) if claim.id == ClaimId::Speedup => {
                format!("{} at k = {k}: {}", measured(&claim), verdict(&claim))
            }
            _ => format!("{}: {}", measured(&claim), verdict(&claim)),
        };
        let cells = view.lead_follower().map(|lead| claims::of(*view, lead).map(cell));
        let ours = |size: Size| {
            let found = view.ratio(size, view.lead()?, Op::Recompute, Op::Add)?;
            let at = size.case.k.map_or(String::new(), |k| format!(" at k = {k}"));
            Some(interval(found.ratio, found.low, found.high) + &at)
        };
        let mut row = vec![name.clone()];
        row.extend(cells.unwrap_or_else(|| [MISSING; 5].map(String::from)));
        row.push(view.sizes().into_iter().rev().find_map(ours).unwrap_or(MISSING.into()));
        table.rows.push(row);
    }
    table
}
