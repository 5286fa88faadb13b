//! A backend with every update in its library's own kernel, where our engine would run a loop of ours.

use redundancy_core::{
    BackendInfo, DenseBackend, MatMut, MatRef, NotPositiveDefinite, PanelUpdate, Threads,
};
use std::sync::Arc;

pub(crate) struct Native(pub Arc<dyn DenseBackend>);

impl DenseBackend for Native {
    fn info(&self) -> BackendInfo {
        let mut info = self.0.info();
        info.arithmetic.clear();
        let kernel = format!("the kernel of {}", info.name);
        info.computes("updates of every rank", kernel)
    }

    fn threads(&self) -> &Threads {
        self.0.threads()
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        self.0.multiply_add(target, alpha, left, right);
    }

    fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), NotPositiveDefinite> {
        self.0.factorize(block, size)
    }

    fn solve_triangular(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
        self.0.solve_triangular(factor, size, columns);
    }

    fn update_panel(&self, panel: PanelUpdate<'_>) {
        self.0.update_panel(panel);
    }

    fn low_rank_update(&self, panels: Vec<PanelUpdate<'_>>) {
        let work = PanelUpdate::work(&panels);
        self.threads().for_each(panels, work, |panel| self.0.update_panel(panel));
    }

    fn multiply_add_in_parallel(
        &self,
        target: MatMut<'_>,
        alpha: f64,
        left: MatRef<'_>,
        right: MatRef<'_>,
    ) {
        self.0.multiply_add_in_parallel(target, alpha, left, right);
    }

    fn invert(&self, matrix: &mut [f64], pivots: &mut [f64]) -> Result<(), NotPositiveDefinite> {
        self.0.invert(matrix, pivots)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use redundancy_core::Engine;
    use redundancy_faer::Faer;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    /// Counts the calls of its kernel.
    #[derive(Default)]
    struct Counted(Faer, AtomicUsize);

    impl DenseBackend for Counted {
        fn info(&self) -> BackendInfo {
            self.0.info()
        }

        fn threads(&self) -> &Threads {
            self.0.threads()
        }

        fn multiply_add(&self, target: MatMut<'_>, a: f64, left: MatRef<'_>, right: MatRef<'_>) {
            self.0.multiply_add(target, a, left, right);
        }

        fn update_panel(&self, panel: PanelUpdate<'_>) {
            self.1.fetch_add(1, Relaxed);
            self.0.update_panel(panel);
        }
    }

    #[test]
    fn a_single_bar_reaches_the_librarys_kernel() {
        let system = redundancy_model::examples::cube(2).system().unwrap();
        let bar = Vec::from_iter(system.iter().take(1));
        let counted = Arc::new(Counted::default());
        let mut engine = Engine::new(system, Native(counted.clone())).unwrap();
        counted.1.store(0, Relaxed);
        engine.add(&bar).unwrap();
        engine.flush();
        assert!(counted.1.load(Relaxed) > 0);
    }
}
