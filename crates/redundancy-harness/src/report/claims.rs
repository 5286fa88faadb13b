//! Tests the paper's claims on those who run its algorithms. docs/benchmark-method.md gives the reasons
//! for each rule.

use super::view::View;
use super::{paper, slopes};
use crate::case::Case;
use crate::results::{Claim, ClaimId, Ratio, Results, Slope};
use redundancy_worker::op::Op::{self, *};

/// Fewer sweeps give no interval to judge by.
const FEWEST_SWEEPS: usize = 3;
/// A slope holds if the paper's is the nearest whole power.
pub(super) const SLOPE_LEEWAY: f64 = 0.5;
/// A speedup depends on the machine, so it holds from this share of the paper's.
const SPEEDUP_SHARE: f64 = 0.5;
/// The share holds if three is the nearest number of quarters.
pub(super) const SHARE_LEEWAY: f64 = 0.125;

pub(crate) fn claims(results: &Results) -> Vec<Claim> {
    let of_view = |view: View<'_>| {
        Vec::from_iter(view.followers().into_iter().flat_map(|name| of(view, name)))
    };
    View::all(results).into_iter().flat_map(of_view).collect()
}

/// One for each id, in their order.
pub(super) fn of(view: View<'_>, backend: &str) -> [Claim; 5] {
    let trial = Trial { view, backend };
    [
        weakest(Op::UPDATES.map(|op| trial.slope(ClaimId::UpdateSlope, op))),
        trial.slope(ClaimId::RecomputeSlope, RecomputePaper),
        weakest(Op::UPDATES.map(|op| trial.speedup(op))),
        trial.exchange_share(),
        trial.accuracy(),
    ]
}

/// The first of those with the worst verdict, among the operations that were measured.
fn weakest(claims: [Claim; 3]) -> Claim {
    let strength = |claim: &Claim| match claim.holds {
        _ if claim.measured.is_none() => 3,
        Some(false) => 0,
        None => 1,
        Some(true) => 2,
    };
    claims.into_iter().min_by_key(strength).expect("there are three")
}

/// Nothing if the interval lies partly inside and partly outside.
fn is_within([low, high]: [f64; 2], [least, most]: [f64; 2]) -> Option<bool> {
    let is_inside = least <= low && high <= most;
    (is_inside || high < least || most < low).then_some(is_inside)
}

#[derive(Clone, Copy)]
struct Trial<'a> {
    view: View<'a>,
    backend: &'a str,
}

impl<'a> Trial<'a> {
    fn untested(self, id: ClaimId, paper: Option<f64>) -> Claim {
        Claim {
            id,
            backend: self.backend.into(),
            case: Case { family: self.view.family, ..Case::default() },
            op: None,
            paper,
            measured: None,
            low: None,
            high: None,
            holds: None,
        }
    }

    fn whole_slope(self, op: Op) -> Option<Slope> {
        slopes::of(self.view, self.backend, op).filter(|found| !found.estimated)
    }

    /// In the cache, fixed costs bend a line, which then says nothing about the algorithm.
    fn telling_slope(self, op: Op) -> Option<Slope> {
        let is_bent = |found: &Slope| {
            let sizes = self.view.sizes();
            let mut fitted = sizes.iter().filter(|size| size.case.k >= found.from_k);
            let machine = &self.view.results.machine;
            let first = if found.from_k.is_some() { fitted.next() } else { fitted.nth_back(1) };
            first.is_none_or(|size| machine.bends(op, size.dofs, size.modes, true))
        };
        self.whole_slope(op).filter(|found| found.sweeps >= FEWEST_SWEEPS && !is_bent(found))
    }

    fn slope(self, id: ClaimId, op: Op) -> Claim {
        let untested = self.untested(id, op.expected_slope());
        let Some((found, expected)) = self.whole_slope(op).zip(untested.paper) else {
            return untested;
        };
        let bounds = [expected - SLOPE_LEEWAY, expected + SLOPE_LEEWAY];
        Claim {
            op: Some(op),
            measured: Some(found.slope),
            low: Some(found.low),
            high: Some(found.high),
            holds: self.telling_slope(op).and_then(|_| is_within([found.low, found.high], bounds)),
            ..untested
        }
    }

    /// From the largest size that enough sweeps measured.
    fn largest(self, op: Op, is_wanted: impl Fn(&Ratio) -> bool) -> Option<&'a Ratio> {
        let at = |size| self.view.ratios(size, self.backend, op).find(|found| is_wanted(found));
        self.view
            .sizes()
            .into_iter()
            .rev()
            .filter_map(at)
            .find(|found| found.sweeps >= FEWEST_SWEEPS)
    }

    fn of_ratio(self, id: ClaimId, paper: Option<f64>, found: &Ratio) -> Claim {
        Claim {
            case: found.case,
            measured: Some(found.ratio),
            low: Some(found.low),
            high: Some(found.high),
            ..self.untested(id, paper)
        }
    }

    /// The speedup grows with the size if recomputation has the steeper line.
    fn grows(self, op: Op) -> Option<bool> {
        let recomputation = self.telling_slope(RecomputePaper)?;
        let update = self.telling_slope(op)?;
        let difference = recomputation.slope - update.slope;
        let margin = (recomputation.high - recomputation.slope).hypot(update.high - update.slope);
        is_within([difference - margin, difference + margin], [0.0, f64::INFINITY])
    }

    fn speedup(self, op: Op) -> Claim {
        let Some(found) = self.largest(RecomputePaper, |found| found.over == op) else {
            return self.untested(ClaimId::Speedup, None);
        };
        let paper = paper::speedup(found.case.k, op);
        let is_as_large = paper.and_then(|paper| {
            is_within([found.low, found.high], [SPEEDUP_SHARE * paper, f64::INFINITY])
        });
        let holds = match (is_as_large, self.grows(op)) {
            (Some(false), _) | (_, Some(false)) => Some(false),
            (is_as_large, grows) => is_as_large.and(grows),
        };
        Claim { op: Some(op), holds, ..self.of_ratio(ClaimId::Speedup, paper, found) }
    }

    fn exchange_share(self) -> Claim {
        let share = paper::EXCHANGE_SHARE;
        let Some(found) = self.largest(Exchange, |found| found.plus == Some(Remove)) else {
            return self.untested(ClaimId::ExchangeShare, Some(share));
        };
        let holds =
            is_within([found.low, found.high], [share - SHARE_LEEWAY, share + SHARE_LEEWAY]);
        Claim { holds, ..self.of_ratio(ClaimId::ExchangeShare, Some(share), found) }
    }

    /// The run has already held each error against its tolerance.
    fn accuracy(self) -> Claim {
        let rows =
            self.view.sizes().into_iter().flat_map(|size| self.view.rows(size, self.backend));
        let updates: Vec<_> = rows.filter(|row| Op::UPDATES.contains(&row.op)).collect();
        let errors = || updates.iter().filter_map(|row| row.notes.error);
        let greatest = errors().reduce(f64::max);
        // A row with an error but no time was set aside for that error.
        let is_right = updates.iter().all(|row| row.notes.error.is_none() || row.valid().is_some());
        Claim {
            measured: greatest,
            low: errors().reduce(f64::min),
            high: greatest,
            holds: greatest.map(|_| is_right),
            ..self.untested(ClaimId::Accuracy, Some(0.0))
        }
    }
}
