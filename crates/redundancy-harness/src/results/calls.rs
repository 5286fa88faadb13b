//! The calls that the engine makes to a backend, in classes, and how fast each backend is in them.

use crate::case::Case;
use crate::op::Op;
use serde::{Deserialize, Serialize};

/// A product is small if no dimension is above this, and thin if one or two are.
const NARROW: usize = 32;
/// Up to this rank, the engine's own loop does an update.
const OWN_RANK: usize = 2;

/// A method of `DenseBackend`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Method {
    MultiplyAdd,
    Factorize,
    SolveTriangular,
    UpdatePanel,
}

/// The shape of one call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Call {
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
    pub(crate) fn packed(method: Method, rows: usize, cols: usize, depth: usize) -> Self {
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
pub(crate) enum Class {
    SmallBlocks,
    ThinProducts,
    LargeProducts,
    CholeskyBlocks,
    TriangularSolves,
    Updates { rank: usize },
}

impl Class {
    /// Whether the engine gives these calls to the library. The others are replayed on it all the same.
    pub(crate) fn reaches_the_library(self) -> bool {
        !matches!(self, Self::Updates { rank: ..=OWN_RANK })
    }

    pub(crate) fn in_words(self) -> String {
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
pub(crate) enum Work {
    Recompute,
    SingleEdits,
    Beam,
    DeferredEdits,
}

impl Work {
    pub(crate) const ALL: [Self; 4] =
        [Self::Recompute, Self::SingleEdits, Self::Beam, Self::DeferredEdits];

    pub(crate) fn of(op: Op) -> Option<Self> {
        match op {
            Op::Recompute => Some(Self::Recompute),
            Op::AddBeam => Some(Self::Beam),
            _ if Op::UPDATES.contains(&op) => Some(Self::SingleEdits),
            _ => Op::DEFERRED.contains(&op).then_some(Self::DeferredEdits),
        }
    }

    pub(crate) fn in_words(self) -> &'static str {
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
pub(crate) enum Curve {
    Square,
    Thin,
}

impl Curve {
    pub(crate) const ALL: [Self; 2] = [Self::Square, Self::Thin];
    /// As many as a beam has modes.
    pub(crate) const THIN_DEPTH: usize = 6;

    pub(crate) fn call(self, size: usize) -> Call {
        let depth = if self == Self::Square { size } else { Self::THIN_DEPTH };
        Call::packed(Method::MultiplyAdd, size, size, depth)
    }
}

/// What is timed on each backend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(untagged, expecting = "a kernel needs `work` and `class`, or `curve` and `size`")]
pub(crate) enum Kernel {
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
pub(crate) struct Calls {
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
    pub(crate) fn kernel(&self) -> Kernel {
        Kernel::Recorded { work: self.work, class: self.class }
    }
}

/// The classes of all kinds of work, on one structure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Recording {
    #[serde(flatten)]
    pub case: Case,
    /// The shares are those of this backend.
    pub backend: String,
    pub classes: Vec<Calls>,
}

/// A backend's floating-point operations in a second, on one thread.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KernelRate {
    #[serde(flatten)]
    pub kernel: Kernel,
    pub backend: String,
    pub samples: usize,
    pub rate: f64,
}

/// `backend`'s time over `against`'s, from turns taken side by side. If the two are the same, it
/// is a control.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KernelRatio {
    #[serde(flatten)]
    pub kernel: Kernel,
    pub backend: String,
    pub against: String,
    pub pairs: usize,
    pub ratio: f64,
    /// With `high`, the 95 % interval.
    pub low: f64,
    pub high: f64,
}

impl super::Results {
    pub(crate) fn kernel_rate(&self, kernel: Kernel, backend: &str) -> Option<f64> {
        let mut all = self.kernel_rates.iter();
        all.find(|found| found.kernel == kernel && found.backend == backend).map(|found| found.rate)
    }

    /// `backend`'s time over `against`'s, between the ends of its interval.
    pub(crate) fn kernel_ratio(
        &self,
        kernel: Kernel,
        backend: &str,
        against: &str,
    ) -> Option<[f64; 3]> {
        self.kernel_ratios.iter().filter(|found| found.kernel == kernel).find_map(|found| {
            match (found.backend.as_str(), found.against.as_str()) {
                pair if pair == (backend, against) => Some([found.low, found.ratio, found.high]),
                pair if pair == (against, backend) => {
                    Some([found.high, found.ratio, found.low].map(f64::recip))
                }
                _ => None,
            }
        })
    }

    pub(super) fn check_kernels(&self) -> Result<(), String> {
        let mut classes = self.calls.iter().flat_map(|recording| &recording.classes);
        if let Some(at) = classes.position(|calls| !(0.0..=1.0).contains(&calls.share)) {
            return Err(format!("class {} of `calls` does not have 0 <= share <= 1", at + 1));
        }
        let is_absurd = |found: &KernelRate| {
            !(1.0..1e18).contains(&found.rate)
                || matches!(found.kernel, Kernel::Product { size: 0, .. })
        };
        match self.kernel_rates.iter().position(is_absurd) {
            Some(at) => Err(format!("kernel rate {} has an impossible rate or size", at + 1)),
            None => Ok(()),
        }
    }
}
