//! What results.json holds beside the rows: figures that need the times of each sweep.

use super::Row;
use crate::op::Op;
use serde::{Deserialize, Serialize};

/// The slope of one line of Figure 7.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Slope {
    pub backend: String,
    pub op: Op,
    pub from_k: usize,
    pub to_k: usize,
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    pub threads: usize,
    pub backend: String,
    pub op: Op,
    pub over: Op,
    pub sweeps: usize,
    pub ratio: f64,
    /// With `high`, the 95 % interval.
    pub low: f64,
    pub high: f64,
}

impl Ratio {
    pub(super) fn rests_on(&self, row: &Row) -> bool {
        (self.k, self.threads, &self.backend) == (row.k, row.threads, &row.backend)
            && [self.op, self.over].contains(&row.op)
    }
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
    pub fn of(row: &Row) -> Option<Self> {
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
