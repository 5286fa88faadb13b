use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The edits in one sample of a deferred operation: as many as one flush takes.
pub(crate) const DEFERRED_EDITS: usize = 64;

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
    AddMember,
    Cycles,
    SparseAnalysis,
    SparseFactor,
    SparseInversion,
    SparseAdd,
    SparseRemove,
    SparseExchange,
    SparseAddMember,
    SparseLongRun,
}

/// Operations that are timed in the same turn, on the same matrices. A run takes them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Stage {
    Recompute,
    Edits,
    Deferred,
    Member,
    Cycles,
    SparseAnalysis,
    SparseEdits,
    SparseMember,
    SparseLongRun,
    Paper,
}

impl Op {
    pub const UPDATES: [Self; 3] = [Self::Add, Self::Remove, Self::Exchange];
    pub const DEFERRED: [Self; 3] =
        [Self::AddDeferred, Self::RemoveDeferred, Self::ExchangeDeferred];
    pub const SPARSE_UPDATES: [Self; 3] =
        [Self::SparseAdd, Self::SparseRemove, Self::SparseExchange];

    pub fn stage(self) -> Stage {
        use Op::*;
        match self {
            RecomputePaper => Stage::Paper,
            Recompute => Stage::Recompute,
            Add | Remove | Exchange | AddBeam | MemoryPass => Stage::Edits,
            AddDeferred | RemoveDeferred | ExchangeDeferred => Stage::Deferred,
            AddMember => Stage::Member,
            Cycles => Stage::Cycles,
            SparseAnalysis | SparseFactor | SparseInversion => Stage::SparseAnalysis,
            SparseAdd | SparseRemove | SparseExchange => Stage::SparseEdits,
            SparseAddMember => Stage::SparseMember,
            SparseLongRun => Stage::SparseLongRun,
        }
    }

    /// Whether contenders are set against each other in it. The rest run the same code for all.
    pub fn is_compared(self) -> bool {
        !matches!(self, Self::MemoryPass | Self::AddMember | Self::Cycles)
    }
}

impl Stage {
    pub fn is_sparse(self) -> bool {
        use Stage::*;
        match self {
            Recompute | Edits | Deferred | Member | Cycles | Paper => false,
            SparseAnalysis | SparseEdits | SparseMember | SparseLongRun => true,
        }
    }

    pub fn needs_model(self) -> bool {
        matches!(self, Self::Member | Self::SparseMember)
    }
}

/// The floating-point operations of the paper's recomputation. The inverse counts as that of a
/// narrow band, so a rate from this is never too high.
pub(crate) fn paper_work(dofs: usize, modes: usize) -> f64 {
    let (n, q) = (dofs as f64, modes as f64);
    n.powi(3) / 3.0 + 4.0 * n * n * q + 2.0 * n * q * q
}

impl fmt::Display for Op {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.to_possible_value().as_ref().map_or("", |value| value.get_name()))
    }
}
