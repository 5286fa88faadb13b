//! The backend inside a caller's threads.
#![cfg(feature = "openblas")]

use rayon::prelude::*;
use redundancy_core::{DenseBackend, recompute_as_paper};
use redundancy_model::{Analysis, examples};
use redundancy_ndarray::Ndarray;
use std::time::Duration;

#[test]
fn analyses_in_a_callers_rayon_jobs_end_and_agree() {
    let analyse = |job: usize| {
        let backend = Ndarray::with_threads(2);
        assert_eq!(backend.info().name, "ndarray");
        if job.is_multiple_of(8) {
            let (_, r) =
                recompute_as_paper(&examples::cube(7).system().unwrap(), &backend).unwrap();
            return (0..r.shape().0).map(|at| r[(at, at)]).collect();
        }
        let mut analysis = Analysis::new(examples::cube(7), backend).unwrap();
        analysis.remove(4).and_then(|_| analysis.undo()).unwrap();
        analysis.engine().diagonal()
    };
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        sender.send((0..32).into_par_iter().map(analyse).collect::<Vec<_>>())
    });
    // The limit only turns a deadlock into a failure.
    let diagonals = receiver.recv_timeout(Duration::from_secs(600)).expect("the jobs end");
    for diagonal in &diagonals {
        redundancy_testkit::reference::assert_close(diagonal, &diagonals[0], 1e-11);
    }
}
