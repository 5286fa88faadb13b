//! What an engine does when memory runs out.

use redundancy_core::algebra::{Problem, Row, Rows};
use redundancy_core::internal::{Attempt, Factor, Factored, Factorize};
use redundancy_core::{Bytes, Engine, Error, Method, Options, Result, Solver, System, Threads};
use redundancy_model::examples;
use redundancy_sparse::Sparse;
use redundancy_testkit::reference::assert_close;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

fn cube() -> System {
    examples::cube(5).system().unwrap()
}

#[test]
fn terms_that_no_longer_fit_are_folded_into_a_new_factor() {
    let limit = Bytes(Sparse::default().estimate(&cube()).unwrap().memory.0 * 5 / 4);
    let mut engine =
        Engine::with_options(cube(), Sparse::default(), Options::default().memory_limit(limit))
            .unwrap();
    let methods: Vec<_> =
        (0..450).map(|mode| engine.add(&[engine.mode(mode).unwrap()]).unwrap().method).collect();
    assert!(methods.contains(&Method::Recompute));
    assert_close(
        &engine.diagonal(),
        &Engine::new(engine.system(), Sparse::default()).unwrap().diagonal(),
        1e-9,
    );
}

/// The sparse engine, on a machine whose memory can be taken away.
struct Starving(Solver, Threads, Arc<AtomicBool>);

impl Factorize for Starving {
    fn engine_name(&self) -> &'static str {
        "sparse"
    }

    fn backend_name(&self) -> String {
        "faer".into()
    }

    fn threads(&self) -> &Threads {
        &self.1
    }

    fn factorize(&self, problem: Problem<'_>) -> Result<Attempt> {
        let none = Options::default().memory_limit(Bytes(0));
        let options = if self.2.load(Relaxed) { &none } else { problem.options };
        let attempt = self.0.method().factorize(Problem { options, ..problem })?;
        Ok(attempt.map(|found| Factored { factor: Box::new(Forgetful(found.factor)), ..found }))
    }
}

/// A factor that leaves the next factorisation to the solver.
struct Forgetful(Box<dyn Factor>);

impl Factor for Forgetful {
    fn form_projector(&mut self, rows: &Rows) -> Result<Vec<f64>> {
        self.0.form_projector(rows)
    }

    fn solve(&self, loads: &mut [Vec<f64>]) {
        self.0.solve(loads);
    }

    fn solve_rows(&self, rows: &[Row<'_>]) -> Vec<Vec<f64>> {
        self.0.solve_rows(rows)
    }

    fn entry(&self, rows: &Rows, first: usize, second: usize) -> Option<f64> {
        self.0.entry(rows, first, second)
    }

    fn size(&self) -> Bytes {
        self.0.size()
    }
}

#[test]
fn an_engine_that_cannot_restore_its_factor_gives_errors_until_it_can() {
    let is_starved = Arc::new(AtomicBool::new(false));
    let solver =
        Solver::custom(Starving(Sparse::default().into(), Threads::new(1), is_starved.clone()));
    let mut engine = Engine::new(cube(), solver).unwrap();
    let diagonal = engine.diagonal();
    let column = engine.column(7).unwrap();
    let extra = engine.mode(7).unwrap();

    is_starved.store(true, Relaxed);
    let loads = vec![1.0; engine.dofs()];
    let none = vec![0.0; engine.modes()];
    let failures = [
        engine.recompute().err(),
        engine.column(7).err(),
        engine.entry(3, 3).err(),
        engine.matrix().err(),
        engine.flexibility().err(),
        engine.displacements(&loads, &none).err(),
        engine.elastic_deformations(&none).err(),
        engine.mechanisms_without(&[0..1, 1..2]).err(),
        engine.add(std::slice::from_ref(&extra)).err(),
    ];
    assert!(
        failures.iter().all(|found| matches!(found, Some(Error::OutOfMemory { .. }))),
        "{failures:?}"
    );
    engine.flush();
    assert_eq!(engine.diagonal(), diagonal);

    is_starved.store(false, Relaxed);
    engine.add(&[extra]).unwrap();
    engine.remove(&[engine.modes() - 1]).unwrap();
    assert_close(&engine.column(7).unwrap(), &column, 1e-10);
}
