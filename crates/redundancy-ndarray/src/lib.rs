//! `DenseBackend` on [ndarray](https://docs.rs/ndarray), ndarray-linalg and the system's OpenBLAS.
//!
//! Everything here needs the feature `openblas`, and that needs the library
//! (Debian and Ubuntu: `libopenblas-dev`).
#![cfg(feature = "openblas")]

mod inverse;
mod openblas;

use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, ShapeBuilder};
use redundancy_core::{
    BackendInfo, DenseBackend, MatMut, MatRef, NotPositiveDefinite, PanelUpdate, Threads,
};

/// The ndarray + LAPACK backend. The default uses every core.
///
/// OpenBLAS has one thread count for the whole process. This backend sets it for each call, and
/// its calls take turns.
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
        let library = format!("ndarray 0.17, ndarray-linalg 0.18, {}", openblas::version());
        BackendInfo::new("ndarray", library, openblas::kernel())
    }

    fn threads(&self) -> &Threads {
        &self.threads
    }

    fn invert(&self, matrix: &mut [f64], pivots: &mut [f64]) -> Result<(), NotPositiveDefinite> {
        openblas::with_threads(1, || {
            redundancy_core::internal::invert(&inverse::Serial, &self.threads, matrix, pivots)
        })
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        let work = 2 * left.shape().0 * left.shape().1 * right.shape().1;
        let count = if self.threads.pay_off(work) { self.threads.count() } else { 1 };
        openblas::with_threads(count, || {
            general_mat_mul(alpha, &view(left), &view(right), 1.0, &mut view_mut(target))
        });
    }

    fn low_rank_update(&self, panels: Vec<PanelUpdate<'_>>) {
        let work = PanelUpdate::work(&panels);
        let update = |panel: PanelUpdate<'_>| panel.into_strips().for_each(openblas::update);
        // Our threads share out the panels, so OpenBLAS must not start its own.
        openblas::with_threads(1, || self.threads.for_each(panels, work, update));
    }
}
