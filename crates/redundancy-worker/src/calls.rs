//! The calls that the engine makes to a backend, in classes, and how fast each backend is in them.

use crate::op::Op;
use serde::{Deserialize, Serialize};

/// A product is small if no dimension is above this, and thin if one or two are.
const NARROW: usize = 32;
/// Up to this rank, the engine's own loop does an update.
const OWN_RANK: usize = 2;

/// A method of `DenseBackend`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    MultiplyAdd,
    Factorize,
    SolveTriangular,
    UpdatePanel,
}

/// The shape of one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Call {
    pub method: Method,
    /// With `cols`, the shape of what is written.
    pub rows: usize,
    pub cols: usize,
    /// The inner dimension of a product, the rank of an update, or the side of a triangle.
    pub depth: usize,
    /// The distance between the stored columns of the target, the left and the right factor.
    pub strides: [usize; 3],
    /// Whether the left and the right factor are transposed views.
    pub transposed: [bool; 2],
}

impl Call {
    /// A call on matrices without gaps between their columns.
    pub fn packed(method: Method, rows: usize, cols: usize, depth: usize) -> Self {
        Self { method, rows, cols, depth, strides: [rows, rows, depth], transposed: [false; 2] }
    }

    /// Floating-point operations, by the leading term of the usual count.
    pub(crate) fn operations(&self) -> f64 {
        let volume = self.rows as f64 * self.cols as f64 * self.depth as f64;
        match self.method {
            Method::MultiplyAdd | Method::UpdatePanel => 2.0 * volume,
            Method::Factorize => volume / 3.0,
            Method::SolveTriangular => volume,
        }
    }

    pub(crate) fn class(&self) -> Class {
        let sides = [self.rows, self.cols, self.depth];
        match (self.method, sides.iter().filter(|&&side| side <= NARROW).count()) {
            (Method::MultiplyAdd, 0) => Class::LargeProducts,
            (Method::MultiplyAdd, 3) => Class::SmallBlocks,
            (Method::MultiplyAdd, _) => Class::ThinProducts,
            (Method::Factorize, _) => Class::CholeskyBlocks,
            (Method::SolveTriangular, _) => Class::TriangularSolves,
            (Method::UpdatePanel, _) => Class::Updates { rank: self.depth },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "class", rename_all = "snake_case")]
pub enum Class {
    SmallBlocks,
    ThinProducts,
    LargeProducts,
    CholeskyBlocks,
    TriangularSolves,
    Updates { rank: usize },
}

impl Class {
    /// Whether the engine gives these calls to the library. The others are replayed on it all the same.
    pub fn reaches_the_library(self) -> bool {
        !matches!(self, Self::Updates { rank: ..=OWN_RANK })
    }

    pub fn in_words(self) -> String {
        match self {
            Self::SmallBlocks => "small blocks".into(),
            Self::ThinProducts => "thin products".into(),
            Self::LargeProducts => "large products".into(),
            Self::CholeskyBlocks => "Cholesky blocks".into(),
            Self::TriangularSolves => "triangular solves".into(),
            Self::Updates { rank } => format!("updates of rank {rank}"),
        }
    }
}

/// What the engine does while its calls are recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Work {
    Recompute,
    SingleEdits,
    Beam,
    DeferredEdits,
}

impl Work {
    pub(crate) const ALL: [Self; 4] =
        [Self::Recompute, Self::SingleEdits, Self::Beam, Self::DeferredEdits];

    pub fn of(op: Op) -> Option<Self> {
        match op {
            Op::Recompute => Some(Self::Recompute),
            Op::AddBeam => Some(Self::Beam),
            _ if Op::UPDATES.contains(&op) => Some(Self::SingleEdits),
            _ => Op::DEFERRED.contains(&op).then_some(Self::DeferredEdits),
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Recompute => "recomputing",
            Self::SingleEdits => "single edits",
            Self::Beam => "adding a beam",
            Self::DeferredEdits => "many edits",
        }
    }
}

/// A family of products, whose rate is measured against their size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Curve {
    Square,
    Thin,
}

impl Curve {
    pub const ALL: [Self; 2] = [Self::Square, Self::Thin];
    /// As many as a beam has modes.
    pub const THIN_DEPTH: usize = 6;

    pub(crate) fn call(self, size: usize) -> Call {
        let depth = if self == Self::Square { size } else { Self::THIN_DEPTH };
        Call::packed(Method::MultiplyAdd, size, size, depth)
    }
}

/// What is timed on each backend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(untagged, expecting = "a kernel needs `work` and `class`, or `curve` and `size`")]
pub enum Kernel {
    Recorded {
        work: Work,
        #[serde(flatten)]
        class: Class,
    },
    Product {
        curve: Curve,
        size: usize,
    },
}

/// The calls of one class in one kind of work.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calls {
    pub work: Work,
    #[serde(flatten)]
    pub class: Class,
    pub count: usize,
    pub operations: f64,
    /// Of the whole time of the work, on one thread.
    pub share: f64,
    /// Half of the operations are in larger calls than this one.
    pub typical: Call,
}

impl Calls {
    pub fn kernel(&self) -> Kernel {
        Kernel::Recorded { work: self.work, class: self.class }
    }
}
