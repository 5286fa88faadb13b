//! `DenseBackend` on [ndarray](https://docs.rs/ndarray), ndarray-linalg and the system's OpenBLAS.
//!
//! Everything here needs the feature `openblas`, and that needs the library
//! (Debian and Ubuntu: `libopenblas-dev`).
#![cfg(feature = "openblas")]

mod caveats;
mod kernels;
mod openblas;
mod thin;
mod threading;

use kernels::Serial;
use ndarray::{ArrayView2, ArrayViewMut2, ShapeBuilder};
use redundancy_core::internal::{Kernels, invert, multiply_add_in_panels};
use redundancy_core::{
    BackendInfo, DenseBackend, MatMut, MatRef, NotPositiveDefinite, PanelUpdate, Threads,
};
pub use threading::set_openblas_threads;

/// The ndarray + LAPACK backend. The default uses every core.
///
/// This backend shares the work out itself. OpenBLAS has one thread count for the whole process,
/// which is 1 while a call of ours runs and is then put back.
#[derive(Clone, Debug, Default)]
pub struct Ndarray {
    threads: Threads,
}

impl Ndarray {
    /// A backend on `count` threads, or on every core if `count` is 0.
    pub fn with_threads(count: usize) -> Self {
        Self { threads: Threads::new(count) }
    }
}

fn view(matrix: MatRef<'_>) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape(matrix.shape().strides(matrix.strides()), matrix.data())
        .expect("a view's memory covers its shape")
}

fn view_mut(matrix: MatMut<'_>) -> ArrayViewMut2<'_, f64> {
    ArrayViewMut2::from_shape(matrix.shape().strides((1, matrix.stride())), matrix.into_data())
        .expect("a view's memory covers its shape")
}

impl DenseBackend for Ndarray {
    fn info(&self) -> BackendInfo {
        let build = openblas::Build::detect();
        let library = format!("ndarray 0.17, ndarray-linalg 0.18, {}", build.version());
        let mut info = BackendInfo::new("ndarray", library, &build.kernel)
            .computes("products", "OpenBLAS's `dgemm`, through ndarray's `general_mat_mul`")
            .computes("Cholesky blocks", "LAPACK's `dpotrf` and `dtrtrs`, through ndarray-linalg")
            .computes("updates", "rank 1 and 2: the shared blocking, on ndarray's `Zip`; above that OpenBLAS's `dgemm`, through CBLAS");
        let setting = std::env::var("OPENBLAS_CORETYPE").ok();
        info.caveats = caveats::of(build, BackendInfo::detected_simd(), setting.as_deref());
        info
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
