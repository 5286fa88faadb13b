//! A backend that passes each call to whichever real one has the turn.
//!
//! The engine owns all storage, so this lets the backends work on the very same matrices: none is
//! luckier with its pages, and three copies need not fit.

use redundancy_core::{
    BackendInfo, DenseBackend, MatMut, MatRef, NotPositiveDefinite, PanelUpdate, Threads,
};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

pub(super) struct Relay {
    /// Each is made in its own first turn, so that a crash there is its own.
    backends: Vec<OnceLock<Arc<dyn DenseBackend>>>,
    turn: AtomicUsize,
}

impl Relay {
    pub(crate) fn new(entries: usize) -> Self {
        Self { backends: vec![OnceLock::new(); entries], turn: AtomicUsize::new(0) }
    }

    pub(crate) fn pass_to(&self, entry: usize, make: impl FnOnce() -> Arc<dyn DenseBackend>) {
        self.backends[entry].get_or_init(make);
        self.turn.store(entry, Relaxed);
    }

    fn current(&self) -> &dyn DenseBackend {
        &**self.backends[self.turn.load(Relaxed)].get().expect("a turn starts with `pass_to`")
    }
}

impl DenseBackend for Relay {
    fn info(&self) -> BackendInfo {
        self.current().info()
    }

    fn threads(&self) -> &Threads {
        self.current().threads()
    }

    fn invert(&self, matrix: &mut [f64], pivots: &mut [f64]) -> Result<(), NotPositiveDefinite> {
        self.current().invert(matrix, pivots)
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        self.current().multiply_add(target, alpha, left, right);
    }

    fn low_rank_update(&self, panels: Vec<PanelUpdate<'_>>) {
        self.current().low_rank_update(panels);
    }

    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), NotPositiveDefinite> {
        self.current().factorize(block, size)
    }

    fn solve_triangular(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        self.current().solve_triangular(factor, size, columns);
    }

    fn update_panel(&self, panel: PanelUpdate<'_>) {
        self.current().update_panel(panel);
    }

    fn multiply_add_in_parallel(
        &self,
        target: MatMut<'_>,
        alpha: f64,
        left: MatRef<'_>,
        right: MatRef<'_>,
    ) {
        self.current().multiply_add_in_parallel(target, alpha, left, right);
    }
}
