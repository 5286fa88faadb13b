//! The trait that a linear-algebra library implements to become a backend.

use crate::{MatMut, MatRef, Options, Threads, sweep, thin, triangular};

/// The operations that reading and writing an entry counts as, where threads are worth considering.
pub const MOVING_AN_ENTRY: usize = 40;

/// The dense arithmetic that the engine needs from a linear-algebra library.
///
/// The engine owns all storage and lends views of it, with shapes that agree and no dimension
/// of zero. `redundancy-testkit` checks an implementation and `redundancy-harness` measures it.
///
/// Only [`multiply_add`](Self::multiply_add) must come from the library. It and the next three methods
/// are kernels: each call runs on the caller's thread, and several threads call at once. The last three
/// methods share large jobs out among the [`threads`](Self::threads), and their defaults use those kernels.
pub trait DenseBackend: Send + Sync {
    /// Describes the library, for reports.
    fn info(&self) -> BackendInfo;

    /// The threads that this backend uses. The engine's own loops run on them too.
    fn threads(&self) -> &Threads;

    /// `target += alpha * left * right`. Either factor may be a transposed view.
    ///
    /// A recomputation spends most of its time here, on small blocks.
    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>);

    /// Replaces the lower triangle of a column-major square of this `size` by its Cholesky factor L.
    /// The rest is scratch. The default is plain loops.
    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), NotPositiveDefinite> {
        triangular::factorize(block, size)
    }

    /// Replaces columns of `size` entries by L⁻¹ times them, where `factor` is a result of
    /// [`factorize`](Self::factorize). The default does most of that by products.
    fn solve_triangular(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        triangular::solve(self, factor, size, columns);
    }

    /// Applies one update of any rank, by the library's best call for it. The default is a product
    /// for each of its [strips](PanelUpdate::into_strips).
    fn update_panel(&self, panel: PanelUpdate<'_>) {
        for PanelUpdate { target, left, right } in panel.into_strips() {
            self.multiply_add(target, 1.0, left, right.transposed());
        }
    }

    /// Applies independent low-rank updates, which come largest first.
    ///
    /// An edit spends nearly all its time here, at a rank of 1 to 12 when immediate and near 64 when deferred.
    /// Up to rank 2 the memory sets the speed, and the default runs a loop of ours that needs no library.
    /// It gives any other panel to [`update_panel`](Self::update_panel).
    fn low_rank_update(&self, panels: Vec<PanelUpdate<'_>>) {
        let work = PanelUpdate::work(&panels);
        self.threads().for_each(panels, work, |panel| {
            if let Some(thick) = thin::update_by_lines(panel) {
                self.update_panel(thick);
            }
        });
    }

    /// As [`multiply_add`](Self::multiply_add), for the large products of the paper's recomputation.
    /// The default gives each thread some of the target's columns.
    fn multiply_add_in_parallel(
        &self,
        target: MatMut<'_>,
        alpha: f64,
        left: MatRef<'_>,
        right: MatRef<'_>,
    ) {
        let threads = self.threads();
        let (rows, cols) = target.shape();
        let depth = left.shape().1;
        let work = 2 * rows * cols * depth;
        let width = if threads.pay_off(work) { panel_width(cols, threads) } else { cols };
        threads.for_each(target.panels(width), work, |(columns, panel)| {
            self.multiply_add(panel, alpha, left, right.block(0..depth, columns));
        });
    }

    /// Replaces a symmetric positive definite matrix by its inverse, for the paper's recomputation.
    ///
    /// `matrix` is n x n and column-major, where n is `pivots.len()`. Only its upper triangle is
    /// given and returned; the rest is scratch. `pivots` receives the squares of the Cholesky
    /// factor's diagonal, from elimination in the given order. The default is a blocked inverse
    /// in place, which gains from a band.
    fn invert(&self, matrix: &mut [f64], pivots: &mut [f64]) -> Result<(), NotPositiveDefinite> {
        sweep::invert(self, matrix, pivots, &Options::default()).expect("nothing cancels it")
    }
}

/// The columns that a thread takes at a time, of a product with `cols` in all.
pub fn panel_width(cols: usize, threads: &Threads) -> usize {
    /// Each panel packs `left` again, so it must be wide. Several for each thread even out the end.
    const WIDEST: usize = 1024;
    cols.div_ceil(cols.div_ceil(WIDEST).next_multiple_of(threads.count()))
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
    #[doc(hidden)]
    pub fn new(target: MatMut<'a>, left: MatRef<'a>, right: MatRef<'a>) -> Self {
        Self { target, left, right }
    }

    /// Cuts a thin update into strips of 4 or 8 columns, and leaves a thick or a short one whole.
    ///
    /// A multiplication kernel that is given a whole panel visits it in small tiles, which defeats
    /// the processor's prefetching. On a strip it runs down the columns at the speed of memory.
    pub fn into_strips(self) -> impl Iterator<Item = Self> {
        let width = match self.left.shape() {
            (513.., 2) => 4,
            (513.., ..=8) => 8,
            _ => self.target.shape().1,
        };
        self.into_strips_of(width)
    }

    /// Cuts an update into strips of at most `width` columns.
    #[doc(hidden)]
    pub fn into_strips_of(self, width: usize) -> impl Iterator<Item = Self> {
        let Self { target, left, right } = self;
        let rank = left.shape().1;
        let strip =
            move |(columns, target)| Self { target, left, right: right.block(columns, 0..rank) };
        target.panels(width).map(strip)
    }

    /// The work in `panels`, for [`Threads::pay_off`]. That counts moving the entries too.
    #[doc(hidden)]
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
    #[doc(hidden)]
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
