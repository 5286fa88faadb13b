//! [`DenseBackend`] on [nalgebra](https://docs.rs/nalgebra): pure Rust.
//!
//! nalgebra is serial, so this crate hands panels to threads, and its Cholesky inverse is
//! unblocked, so this crate has a blocked one on nalgebra's multiplication.

mod kernels;
mod product;
mod thin;

use kernels::Serial;
use redundancy_core::internal::{Kernels, invert, multiply_add_in_panels};
use redundancy_core::{
    BackendInfo, DenseBackend, MatMut, MatRef, NotPositiveDefinite, PanelUpdate, Threads,
};

/// The nalgebra backend. The default uses every core.
#[derive(Clone, Debug, Default)]
pub struct Nalgebra {
    threads: Threads,
}

impl Nalgebra {
    /// A backend on `count` threads, or on every core if `count` is 0.
    pub fn with_threads(count: usize) -> Self {
        Self { threads: Threads::new(count) }
    }
}

impl DenseBackend for Nalgebra {
    fn info(&self) -> BackendInfo {
        let library = "nalgebra 0.35, matrixmultiply 0.3";
        BackendInfo::new("nalgebra", library, BackendInfo::detected_simd())
            .computes("products", "matrixmultiply, through nalgebra's `gemm`")
            .computes("Cholesky blocks", "our loops on nalgebra's `gemv`, `axpy` and `gemm`")
            .computes(
                "updates",
                "rank 1 and 2: the shared blocking, on nalgebra's fixed-size vectors; above that its `gemm`",
            )
    }

    fn threads(&self) -> &Threads {
        &self.threads
    }

    fn invert(&self, matrix: &mut [f64], pivots: &mut [f64]) -> Result<(), NotPositiveDefinite> {
        invert(&Serial, &self.threads, matrix, pivots)
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        multiply_add_in_panels(&Serial, &self.threads, target, alpha, (left, right));
    }

    fn kernels(&self) -> Option<&dyn Kernels> {
        Some(&Serial)
    }

    fn low_rank_update(&self, panels: Vec<PanelUpdate<'_>>) {
        let work = PanelUpdate::work(&panels);
        self.threads.for_each(panels, work, thin::update);
    }
}
