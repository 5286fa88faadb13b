//! Each update on each backend, on the k = 10 cube.
#![allow(missing_docs)]

mod common;

use common::{backends, configuration};
use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use redundancy_core::{Change, Engine, Solver};
use redundancy_model::examples;
use std::time::Instant;

fn updates(criterion: &mut Criterion) {
    let system = examples::cube(10).system().expect("the cube is valid");
    let [bar, other] = [2503, 1204].map(|at| system.mode(at).expect("the cube has 5000 modes"));
    let end = system.modes();
    // The three leave the cube as it was, and one of them is timed.
    let cycle = [
        ("add", Change::new().insert(end, [bar])),
        ("exchange", Change::new().remove([end]).insert(end, [other])),
        ("remove", Change::new().remove([end])),
    ];
    let mut group = criterion.benchmark_group("cube");
    group.sampling_mode(SamplingMode::Flat);
    for backend in backends() {
        let name = backend.info().name;
        let analyse = || {
            Engine::new(system.clone(), Solver::dense(backend.clone())).expect("the cube is stable")
        };
        group.bench_function(BenchmarkId::new("recompute", &name), |bencher| bencher.iter(analyse));

        let mut engine = analyse();
        group.bench_function(BenchmarkId::new("preview", &name), |bencher| {
            bencher.iter(|| engine.preview(&cycle[0].1))
        });
        for (timed, _) in &cycle {
            let mut step = |(op, change): &(&str, Change)| {
                let start = Instant::now();
                engine.apply(change).expect("the cube stays stable");
                (op == timed).then(|| start.elapsed())
            };
            group.bench_function(BenchmarkId::new(*timed, &name), |bencher| {
                bencher.iter_custom(|count| {
                    (0..count).flat_map(|_| &cycle).filter_map(&mut step).sum()
                });
            });
        }
    }
}

criterion_group!(name = benches; config = configuration(); targets = updates);
criterion_main!(benches);
