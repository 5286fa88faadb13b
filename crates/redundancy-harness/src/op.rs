use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What is timed. docs/benchmarks.md defines each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
pub(crate) enum Op {
    RecomputePaper,
    Recompute,
    Add,
    Remove,
    Exchange,
    AddBeam,
    MemoryPass,
    AddDeferred,
    RemoveDeferred,
    ExchangeDeferred,
    Cycles,
    SparseAnalysis,
    SparseFactor,
    SparseInversion,
    SparseAdd,
    SparseRemove,
    SparseExchange,
}

impl Op {
    pub const UPDATES: [Self; 3] = [Self::Add, Self::Remove, Self::Exchange];
    pub const DEFERRED: [Self; 3] =
        [Self::AddDeferred, Self::RemoveDeferred, Self::ExchangeDeferred];
    pub const SPARSE_UPDATES: [Self; 3] =
        [Self::SparseAdd, Self::SparseRemove, Self::SparseExchange];

    pub fn is_sparse(self) -> bool {
        self >= Self::SparseAnalysis
    }

    /// The floating-point operations of the paper's recomputation, or else of the best one.
    /// The inverse counts as that of a narrow band, so a rate from this is never too high.
    pub fn recompute_work(self, dofs: usize, modes: usize) -> f64 {
        let (n, q) = (dofs as f64, modes as f64);
        n.powi(3) / 3.0
            + if self == Self::RecomputePaper { 4.0 * n * n * q + 2.0 * n * q * q } else { 0.0 }
    }
}

impl fmt::Display for Op {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.to_possible_value().as_ref().map_or("", |value| value.get_name()))
    }
}
