//! The trait that a linear-algebra library implements to become a backend.

use crate::kernels::Kernels;
use crate::{MatMut, MatRef, Threads};

/// The operations that reading and writing an entry counts as, where threads are worth considering.
pub const MOVING_AN_ENTRY: usize = 40;

/// The dense arithmetic that the engine needs from a linear-algebra library.
///
/// The engine owns all storage and lends views of it, with shapes that agree and no dimension
/// of zero. `redundancy-testkit` checks an implementation and `redundancy-harness` measures it.
pub trait DenseBackend: Send + Sync {
    /// Describes the library, for reports.
    fn info(&self) -> BackendInfo;

    /// The threads that this backend uses. The engine's own loops run on them too.
    fn threads(&self) -> &Threads;

    /// Replaces a symmetric positive definite matrix by its inverse.
    ///
    /// `matrix` is n x n and column-major, where n is `pivots.len()`. Only its upper triangle is
    /// given and returned; the rest is scratch. `pivots` receives the squares of the Cholesky
    /// factor's diagonal, from elimination in the given order.
    fn invert(&self, matrix: &mut [f64], pivots: &mut [f64]) -> Result<(), NotPositiveDefinite>;

    /// `target += alpha * left * right`. Either factor may be a transposed view.
    ///
    /// A recomputation spends most of its time here, on small blocks and from several threads.
    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>);

    /// Applies independent low-rank updates, which come largest first.
    ///
    /// An edit spends nearly all its time here, at a rank of 1 to 12 when immediate and near 64
    /// when deferred. Handing whole panels to threads is usually faster than this default.
    fn low_rank_update(&self, panels: Vec<PanelUpdate<'_>>) {
        for PanelUpdate { target, left, right } in panels {
            self.multiply_add(target, 1.0, left, right.transposed());
        }
    }

    /// Serial kernels for the blocks of a recomputation. Without them it runs on `multiply_add`.
    #[doc(hidden)]
    fn kernels(&self) -> Option<&dyn Kernels> {
        None
    }
}

/// `target += left * rightᵀ`, where both factors are thin and column-major.
#[derive(Debug)]
#[non_exhaustive]
pub struct PanelUpdate<'a> {
    /// Rows x columns.
    pub target: MatMut<'a>,
    /// Rows x rank.
    pub left: MatRef<'a>,
    /// Columns x rank.
    pub right: MatRef<'a>,
}

impl<'a> PanelUpdate<'a> {
    /// Bundles the operands.
    pub fn new(target: MatMut<'a>, left: MatRef<'a>, right: MatRef<'a>) -> Self {
        Self { target, left, right }
    }

    /// Cuts a thin update into strips of 4 or 8 columns, and leaves a thick or a short one whole.
    ///
    /// A multiplication kernel that is given a whole panel visits it in small tiles, which defeats
    /// the processor's prefetching. On a strip it runs down the columns at the speed of memory.
    pub fn into_strips(self) -> impl Iterator<Item = Self> {
        let Self { target, left, right } = self;
        let rank = left.shape().1;
        let width = match (target.shape().0, rank) {
            (513.., ..=2) => 4,
            (513.., ..=8) => 8,
            _ => target.shape().1,
        };
        let strip =
            move |(columns, target)| Self { target, left, right: right.block(columns, 0..rank) };
        target.panels(width).map(strip)
    }

    /// The work in `panels`, for [`Threads::pay_off`]. That counts moving the entries too.
    pub fn work(panels: &[Self]) -> usize {
        let work = |panel: &Self| {
            let (rows, cols) = panel.target.shape();
            rows * cols * (MOVING_AN_ENTRY + 2 * panel.left.shape().1)
        };
        panels.iter().map(work).sum()
    }
}

/// A backend's description of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BackendInfo {
    /// The short name by which it is chosen, such as `faer`.
    pub name: String,
    /// The libraries and their versions.
    pub library: String,
    /// The kernel or instruction set chosen at run time.
    pub kernel: String,
    /// For each kind of operation, whose code does the arithmetic.
    pub arithmetic: Vec<(String, String)>,
    /// What holds this installation below the library's usual speed, and why.
    pub caveats: Vec<String>,
}

impl BackendInfo {
    /// Bundles the description.
    pub fn new(
        name: impl Into<String>,
        library: impl Into<String>,
        kernel: impl Into<String>,
    ) -> Self {
        let name = name.into();
        let library = library.into();
        let kernel = kernel.into();
        Self { name, library, kernel, arithmetic: Vec::new(), caveats: Vec::new() }
    }

    /// Says whose code does the arithmetic of an operation.
    pub fn computes(mut self, operation: impl Into<String>, with: impl Into<String>) -> Self {
        self.arithmetic.push((operation.into(), with.into()));
        self
    }

    /// The widest vector instructions of this processor, for libraries that choose by that.
    pub fn detected_simd() -> &'static str {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512f") {
            return "AVX-512";
        } else if is_x86_feature_detected!("avx2") {
            return "AVX2";
        }
        if cfg!(target_arch = "aarch64") { "NEON" } else { "baseline" }
    }
}

/// The Cholesky factorisation met a pivot that is not positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("pivot {pivot} is not positive")]
pub struct NotPositiveDefinite {
    /// The pivot's row, counted from 0.
    pub pivot: usize,
}
