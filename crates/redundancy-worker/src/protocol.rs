//! What the harness and its workers say to each other. Outside programs speak it too, as
//! docs/entering.md describes.
//!
//! A worker finds its [`Job`] as JSON in an environment variable. It then answers each line of
//! input, a [`Request`], with one line of output, a [`Turn`], until its input ends.

use crate::calls::{Calls, Kernel};
use crate::op::{Op, Stage};
use redundancy_core::BackendInfo;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

pub const JOB_VARIABLE: &str = "REDUNDANCY_BENCH_JOB";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub case: PathBuf,
    pub model: Option<PathBuf>,
    pub ops: Vec<Op>,
    /// Those who may take turns in this worker. A name may stand twice.
    pub backends: Vec<String>,
    pub threads: usize,
    pub libraries: Vec<Accepted>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Request {
    /// Whose turn it is, in the job's `backends`.
    pub entry: usize,
    pub stage: Stage,
    /// A candidate's first turn at a size also describes it, notes the peak memory and checks more.
    pub first: bool,
    /// Whether the paper's recomputation is estimated from parts of it.
    pub estimates: bool,
    /// The number of bars in a group.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rank: Option<usize>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Turn {
    pub samples: Vec<Sample>,
    pub description: Option<Description>,
    pub peak_rss_bytes: Option<u64>,
    pub rss_growth_bytes: Option<i64>,
    pub in_blocks: Option<bool>,
    /// The estimate of the paper's recomputation over its whole time.
    pub estimate_ratio: Option<f64>,
    /// The floating-point operations of the sparse analysis, and the size of its factor.
    pub operations: Option<f64>,
    pub factor_bytes: Option<u64>,
    /// The classes of the engine's calls, if this turn recorded them.
    #[serde(default)]
    pub calls: Vec<Calls>,
    /// The seconds for one floating-point operation in each kernel that was replayed.
    #[serde(default)]
    pub kernels: Vec<(Kernel, f64)>,
    #[serde(default)]
    pub drift: Vec<DriftCurve>,
    /// There is too little memory, or a module is missing.
    pub skipped: Option<String>,
    pub failed: Option<String>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sample {
    pub op: Op,
    pub seconds: f64,
    /// What the check of the result found. The harness judges it, not the worker.
    pub error: f64,
    /// Edits that fell back to recomputation.
    #[serde(default)]
    pub recomputed: usize,
}

impl Turn {
    /// An outside program may leave out what the results need, or give numbers that cannot be.
    pub fn fail_unless_complete(&mut self, owed: impl IntoIterator<Item = Op>, first: bool) {
        if self.skipped.is_some() || self.failed.is_some() {
            return;
        }
        let is_impossible =
            |found: &&Sample| !(1e-12..1e9).contains(&found.seconds) || found.error < 0.0;
        let is_missing = |op: &Op| self.samples.iter().all(|sample| sample.op != *op);
        self.failed = if let Some(op) = owed.into_iter().find(is_missing) {
            Some(format!("its answer has no sample of {op}"))
        } else if let Some(Sample { op, seconds, error, .. }) =
            self.samples.iter().find(is_impossible)
        {
            Some(format!("its {op} cannot have taken {seconds:?} s with an error of {error:?}"))
        } else if first && self.description.is_none() {
            Some("its first answer has no description".into())
        } else {
            None
        };
    }
}

impl Sample {
    pub(crate) fn new(op: Op, seconds: f64, error: f64) -> Self {
        // JSON has neither infinity nor NaN, and `min` turns both into the largest number.
        Self { op, seconds, error: error.min(f64::MAX), recomputed: 0 }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Description {
    pub library: String,
    pub kernel: String,
    /// Each kind of operation, with whose code does its arithmetic.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arithmetic: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub caveats: Vec<String>,
}

impl From<BackendInfo> for Description {
    fn from(BackendInfo { library, kernel, arithmetic, caveats, .. }: BackendInfo) -> Self {
        Self { library, kernel, arithmetic, caveats }
    }
}

/// How the error of R grows in one series of updates.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DriftCurve {
    /// The greatest stiffness that a mode is given, over the least.
    pub spread: f64,
    pub self_checks: bool,
    /// The number of updates, and the error after them.
    pub errors: Vec<(usize, f64)>,
    /// How many of the updates the self-checks turned into a recomputation.
    pub recomputed: usize,
}

/// A library that has passed its checks, and its name as a backend.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Accepted {
    pub name: String,
    pub path: PathBuf,
}
