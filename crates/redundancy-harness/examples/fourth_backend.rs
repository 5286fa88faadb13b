//! A backend of your own, with the conformance suite and the harness.
//!
//! ```text
//! cargo test -p redundancy-harness --example fourth_backend
//! cargo run --release -p redundancy-harness --example fourth_backend -- --k 3,4,5
//! ```

use redundancy_core::{BackendInfo, DenseBackend, MatMut, MatRef, NotPositiveDefinite, Threads};
use redundancy_faer::Faer;
use redundancy_harness::Harness;

/// Textbook loops, where your library's calls would be.
struct Loops(Threads);

impl DenseBackend for Loops {
    fn info(&self) -> BackendInfo {
        BackendInfo::new("loops", "no library", "scalar")
    }

    fn threads(&self) -> &Threads {
        &self.0
    }

    /// Gauss-Jordan elimination on the upper triangle.
    fn invert(&self, matrix: &mut [f64], pivots: &mut [f64]) -> Result<(), NotPositiveDefinite> {
        let n = pivots.len();
        for k in 0..n {
            pivots[k] = matrix[k * n + k];
            if pivots[k] <= 0.0 {
                return Err(NotPositiveDefinite { pivot: k });
            }
            let mut v: Vec<_> =
                (0..n).map(|i| std::mem::take(&mut matrix[i.max(k) * n + i.min(k)])).collect();
            v[k] = -1.0;
            for value in v.iter_mut() {
                *value /= pivots[k].sqrt();
            }
            for (j, column) in matrix.chunks_mut(n).enumerate() {
                let factor = v[j];
                if factor == 0.0 {
                    continue;
                }
                for (entry, value) in column[..=j].iter_mut().zip(&v) {
                    *entry -= value * factor;
                }
            }
        }
        for entry in matrix.iter_mut() {
            *entry = -*entry;
        }
        Ok(())
    }

    fn multiply_add(&self, target: MatMut<'_>, alpha: f64, left: MatRef<'_>, right: MatRef<'_>) {
        let (rows, depth) = left.shape();
        let stride = target.stride();
        for (j, column) in target.into_data().chunks_mut(stride).enumerate() {
            for k in 0..depth {
                let factor = alpha * right[(k, j)];
                for i in 0..rows {
                    column[i] += factor * left[(i, k)];
                }
            }
        }
    }
}

fn main() -> std::process::ExitCode {
    Harness::new()
        .backend("loops", |threads| Loops(Threads::new(threads)))
        .backend("faer", Faer::with_threads)
        .main()
}

#[cfg(test)]
redundancy_testkit::backend_tests!(Loops(Threads::new(1)));
