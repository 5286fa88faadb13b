//! What results.json holds beside the rows: figures that need the times of each sweep.

use super::Row;
use crate::case::{Case, Family};
use redundancy_worker::op::Op;
use redundancy_worker::protocol::DriftCurve;
use serde::{Deserialize, Serialize};

/// The slope of one line of Figure 7.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Slope {
    pub backend: String,
    pub op: Op,
    #[serde(default)]
    pub family: Family,
    /// Both are absent for users' models.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_k: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to_k: Option<usize>,
    pub slope: f64,
    /// With `high`, the 95 % interval.
    pub low: f64,
    pub high: f64,
    /// Absent, it is the most that the run used.
    pub threads: Option<usize>,
    /// The sweeps that covered all of those sizes.
    #[serde(default)]
    pub sweeps: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<f64>,
    /// Whether some of its times are estimated.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub estimated: bool,
}

/// One backend's time in `op` over its time in `over`, from the sweeps that measured both.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ratio {
    #[serde(flatten)]
    pub case: Case,
    pub threads: usize,
    pub backend: String,
    pub op: Op,
    pub over: Op,
    /// An operation whose time is added to that of `over`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plus: Option<Op>,
    /// The threads that `over` ran on, where they are not `threads`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over_threads: Option<usize>,
    pub sweeps: usize,
    pub ratio: f64,
    /// With `high`, the 95 % interval.
    pub low: f64,
    pub high: f64,
}

impl Ratio {
    pub(super) fn rests_on(&self, row: &Row) -> bool {
        (self.case, &self.backend) == (row.case, &row.backend)
            && [Some(self.threads), self.over_threads].contains(&Some(row.threads))
            && [Some(self.op), Some(self.over), self.plus].contains(&Some(row.op))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ClaimId {
    UpdateSlope,
    RecomputeSlope,
    Speedup,
    ExchangeShare,
    Accuracy,
}

/// One of the paper's claims, tested on one library and family.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub id: ClaimId,
    pub backend: String,
    /// With the size, where the figure is from one.
    #[serde(flatten)]
    pub case: Case,
    /// Of add, remove and exchange, the one that the figure is of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub op: Option<Op>,
    pub paper: Option<f64>,
    pub measured: Option<f64>,
    /// With `high`, the 95 % interval. For the accuracy, they are the least and the greatest error.
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// Null where the run cannot tell.
    pub holds: Option<bool>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Drift {
    #[serde(flatten)]
    pub case: Case,
    pub backend: String,
    #[serde(flatten)]
    pub curve: DriftCurve,
}

/// A rate of the machine: operations in a second for `dgemm`, and bytes for `memory_read`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Limit {
    pub op: Op,
    pub backend: String,
    pub threads: usize,
    pub samples: usize,
    pub rate: f64,
    pub lower_quartile: f64,
    pub upper_quartile: f64,
}

impl Limit {
    /// From a row whose times are those of one operation or one byte.
    pub(crate) fn of(row: &Row) -> Option<Self> {
        let timing = row.valid()?;
        Some(Self {
            op: row.op,
            backend: row.backend.clone(),
            threads: row.threads,
            samples: timing.samples,
            rate: row.seconds()?.recip(),
            lower_quartile: timing.upper_quartile_s.recip(),
            upper_quartile: timing.lower_quartile_s.recip(),
        })
    }
}
