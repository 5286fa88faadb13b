//! What the criterion benches share. Run them with `cargo bench -p redundancy-benches`, and add
//! `--features openblas` for the ndarray backend.

use criterion::Criterion;
use redundancy_blas::{Blas, Library};
use redundancy_core::DenseBackend;
use std::sync::Arc;
use std::time::Duration;

/// Every backend of this build and every BLAS that is installed, on all cores.
pub(crate) fn backends() -> Vec<Arc<dyn DenseBackend>> {
    let mut all: Vec<Arc<dyn DenseBackend>> = vec![
        Arc::new(redundancy_faer::Faer::default()),
        #[cfg(feature = "openblas")]
        Arc::new(redundancy_ndarray::Ndarray::default()),
        Arc::new(redundancy_nalgebra::Nalgebra::default()),
    ];
    for (name, path) in redundancy_blas::installed() {
        match Library::load(path) {
            Ok(library) => all.push(Arc::new(Blas::new(name, library, 0))),
            Err(error) => eprintln!("{name} is left out: {error}"),
        }
    }
    all
}

/// Few samples, because most of them are long.
pub(crate) fn configuration() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
}
