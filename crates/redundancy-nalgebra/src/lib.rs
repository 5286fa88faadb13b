//! [`DenseBackend`] on [nalgebra](https://docs.rs/nalgebra): pure Rust.
//!
//! nalgebra is serial, so this crate hands panels to threads, and its Cholesky inverse is
//! unblocked, so this crate has a blocked one on nalgebra's multiplication.

mod inverse;
mod product;
mod thin;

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
    }

    fn threads(&self) -> &Threads {
        &self.threads
    }

    fn invert(&self, matrix: &mut [f64], pivots: &mut [f64]) -> Result<(), NotPositiveDefinite> {
        redundancy_core::internal::invert(&inverse::Serial, &self.threads, matrix, pivots)
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        let ((rows, cols), depth) = (target.shape(), left.shape().1);
        let work = 2 * rows * cols * depth;
        let parts = if self.threads.pay_off(work) { self.threads.count() } else { 1 };
        let panels = target.into_panels(cols.div_ceil(parts).min(1024));
        self.threads.for_each(panels, work, |(columns, panel)| {
            product::multiply_add(panel, alpha, left, right.block(0..depth, columns));
        });
    }

    fn low_rank_update(&self, panels: Vec<PanelUpdate<'_>>) {
        let work = PanelUpdate::work(&panels);
        self.threads.for_each(panels, work, thin::update);
    }
}
