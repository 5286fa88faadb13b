//! The split of the work and a kept ordering change no result.

use redundancy_core::internal::Trace;
use redundancy_core::{Engine, Mode, Solver, Threads};
use redundancy_faer::Faer;
use redundancy_model::examples;
use redundancy_sparse::Sparse;
use redundancy_testkit::reference::assert_close;

fn diagonal(k: usize, solver: impl Into<Solver>) -> Vec<f64> {
    Engine::new(examples::cube(k).system().unwrap(), solver).unwrap().diagonal()
}

#[test]
fn both_engines_agree_on_any_number_of_threads() {
    let expected = diagonal(10, Faer::with_threads(1));
    let larger = diagonal(17, Sparse::with_threads(1));
    assert!((larger.iter().sum::<f64>() - 2.0 * 17_f64.powi(3)).abs() < 1e-7);
    for threads in [1, 3, 16] {
        assert_close(&diagonal(10, Faer::with_threads(threads)), &expected, 1e-11);
        assert_close(&diagonal(10, Sparse::with_threads(threads)), &expected, 1e-11);
        assert_close(&diagonal(17, Sparse::with_threads(threads)), &larger, 1e-11);
    }
}

#[test]
fn a_recomputation_after_edits_equals_a_new_analysis() {
    let mut random = fastrand::Rng::with_seed(40);
    let mut engine = Engine::new(examples::cube(6).system().unwrap(), Sparse::default()).unwrap();
    for step in 0..24 {
        // The pattern stays, grows a little, or grows so much that the order no longer serves.
        let mut dof = || random.usize(..engine.dofs());
        let couplings: Vec<_> = (0..[0, 1, 0, 60][step % 4])
            .map(|_| Mode::new([(dof(), 1.0), (dof(), 0.5)], 2.0))
            .collect();
        engine.add(&couplings).unwrap();
        let strong = (0..engine.modes()).find(|&mode| engine.redundancy(mode).unwrap() > 0.4);
        engine.remove(&[strong.unwrap()]).unwrap();
        engine.recompute().unwrap();
        let fresh = Engine::new(engine.system(), Faer::default()).unwrap();
        assert_close(&engine.diagonal(), &fresh.diagonal(), 1e-10);
    }
}

#[test]
fn a_trace_counts_the_longest_job_and_what_no_other_hides() {
    let threads = Threads::pretended(4);
    let wait =
        |milliseconds: u64| std::thread::sleep(std::time::Duration::from_millis(milliseconds));
    let [mut long, mut short] = [None; 2];
    let whole = Trace::of(|| {
        let (a, b) = threads.join(usize::MAX, || Trace::of(|| wait(30)), || Trace::of(|| wait(1)));
        (long, short) = (Some(a.work.max(b.work)), Some(a.work.min(b.work)));
    });
    // Only sums of the same clock's readings are compared, so a slow machine cannot fail this.
    let (long, short) = (long.unwrap(), short.unwrap());
    assert!(whole.chain >= long && whole.chain <= whole.work - short);
    assert!(whole.serial <= whole.chain - short + 1e-9);
}
