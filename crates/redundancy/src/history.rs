//! The record of a series of edits.

use redundancy_core::Method;
use redundancy_model::Id;
use serde::{Serialize, Serializer};

/// The state before some edits, and how each of them went.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// Each member's redundancy before the first edit.
    pub before: Vec<(Id, f64)>,
    /// n_s before the first edit.
    pub indeterminacy: usize,
    /// One for each edit.
    pub steps: Vec<Step>,
}

/// How one edit went.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The edit's name in an edit file.
    pub op: &'static str,
    /// Whether it took an update or a recomputation.
    #[serde(serialize_with = "as_word")]
    pub method: Method,
    /// How long it took.
    pub seconds: f64,
    /// n_s afterwards.
    pub indeterminacy: usize,
}

fn as_word<S: Serializer>(method: &Method, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(method)
}
