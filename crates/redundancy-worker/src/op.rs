//! The operations that are timed, with their names.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use std::fmt;

/// The edits in one sample of a deferred operation: as many as one flush takes.
pub const DEFERRED_EDITS: usize = 64;

/// What is timed. docs/benchmark-method.md defines each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
pub enum Op {
    RecomputePaper,
    Recompute,
    RecomputeFresh,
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
    AddGroup,
    UpdateGroup,
    RecomputeGroup,
    Drift,
    SparseAnalysis,
    SparseFactor,
    SparseInversion,
    SparseAdd,
    SparseRemove,
    SparseExchange,
    SparseAddMember,
    SparseLongRun,
    Dgemm,
    MemoryRead,
    Kernels,
}

/// Operations that are timed in the same turn, on the same matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stage {
    Recompute,
    Fresh,
    Edits,
    Beam,
    Deferred,
    Member,
    Cycles,
    Group,
    Drift,
    SparseAnalysis,
    SparseEdits,
    SparseMember,
    SparseLongRun,
    Paper,
    /// The rates of the machine, which belong to no size.
    Limits,
    /// The calls that the engine makes at one size, replayed.
    Kernels,
}

impl Op {
    pub const UPDATES: [Self; 3] = [Self::Add, Self::Remove, Self::Exchange];
    pub const TABLE_1: [Self; 5] =
        [Self::RecomputePaper, Self::Recompute, Self::Add, Self::Remove, Self::Exchange];
    pub const DEFERRED: [Self; 3] =
        [Self::AddDeferred, Self::RemoveDeferred, Self::ExchangeDeferred];
    pub const SPARSE_UPDATES: [Self; 3] =
        [Self::SparseAdd, Self::SparseRemove, Self::SparseExchange];

    pub fn stage(self) -> Stage {
        use Op::*;
        match self {
            RecomputePaper => Stage::Paper,
            Recompute => Stage::Recompute,
            RecomputeFresh => Stage::Fresh,
            Dgemm | MemoryRead => Stage::Limits,
            Add | Remove | Exchange | MemoryPass => Stage::Edits,
            Kernels => Stage::Kernels,
            AddBeam => Stage::Beam,
            AddDeferred | RemoveDeferred | ExchangeDeferred => Stage::Deferred,
            AddMember => Stage::Member,
            Cycles => Stage::Cycles,
            AddGroup | UpdateGroup | RecomputeGroup => Stage::Group,
            Drift => Stage::Drift,
            SparseAnalysis | SparseFactor | SparseInversion => Stage::SparseAnalysis,
            SparseAdd | SparseRemove | SparseExchange => Stage::SparseEdits,
            SparseAddMember => Stage::SparseMember,
            SparseLongRun => Stage::SparseLongRun,
        }
    }

    /// Whether Table 1 or the advice needs it.
    pub fn is_usual(self) -> bool {
        Self::TABLE_1.contains(&self)
            || Self::DEFERRED.contains(&self)
            || matches!(
                self,
                Self::AddBeam | Self::SparseAnalysis | Self::SparseAdd | Self::Kernels
            )
    }

    /// Whether candidates are set against each other in it. The rest run the same code for all.
    pub fn is_compared(self) -> bool {
        !matches!(self.stage(), Stage::Limits | Stage::Kernels | Stage::Group | Stage::Drift)
            && !matches!(
                self,
                Self::MemoryPass | Self::AddMember | Self::Cycles | Self::RecomputeFresh
            )
    }

    /// The slope in Figure 7 that its count of operations implies.
    pub fn expected_slope(self) -> Option<f64> {
        match self {
            Self::RecomputePaper => Some(3.0),
            Self::Add | Self::Remove | Self::Exchange => Some(2.0),
            _ => None,
        }
    }

    /// What a reader who does not know our names would call it.
    pub fn in_words(self) -> String {
        match self {
            Self::RecomputePaper => "recomputing as in the paper".into(),
            Self::Recompute => "our fastest recomputation".into(),
            Self::Add => "adding a bar".into(),
            Self::Remove => "removing a bar".into(),
            Self::Exchange => "exchanging a bar".into(),
            _ => self.to_string(),
        }
    }
}

impl Stage {
    pub fn is_sparse(self) -> bool {
        use Stage::*;
        match self {
            Recompute | Fresh | Edits | Beam | Deferred | Member | Cycles | Paper | Limits => false,
            Kernels | Group | Drift => false,
            SparseAnalysis | SparseEdits | SparseMember | SparseLongRun => true,
        }
    }

    /// The first of the stages that work on the same matrices, if this one keeps any between turns.
    pub fn matrices(self) -> Option<Self> {
        match self {
            Self::Edits | Self::Beam | Self::Deferred | Self::Recompute => Some(Self::Edits),
            Self::SparseEdits | Self::Kernels | Self::Group => Some(self),
            _ => None,
        }
    }

    pub fn needs_model(self) -> bool {
        matches!(self, Self::Member | Self::SparseMember)
    }
}

/// The floating-point operations of the paper's recomputation. The inverse counts as that of a
/// narrow band, so a rate from this is never too high.
pub fn paper_work(dofs: usize, modes: usize) -> f64 {
    let n = dofs as f64;
    let q = modes as f64;
    n.powi(3) / 3.0 + 4.0 * n * n * q + 2.0 * n * q * q
}

impl fmt::Display for Op {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.to_possible_value().as_ref().map_or("", |value| value.get_name()))
    }
}
