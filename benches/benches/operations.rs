//! Each operation of `DenseBackend` on each backend, beside the libraries' own inverses.
#![allow(missing_docs)]

mod common;

use common::{backends, configuration};
use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use redundancy_core::{Matrix, PanelUpdate};

const SIZE: usize = 1536;

fn filled(rows: usize, cols: usize) -> Matrix {
    let mut matrix = Matrix::zeros(rows, cols).expect("it fits the memory");
    for (at, value) in matrix.data_mut().iter_mut().enumerate() {
        *value = 1e-3 * (at % 7) as f64;
    }
    matrix
}

fn invert(criterion: &mut Criterion) {
    let matrix =
        nalgebra::DMatrix::from_fn(SIZE, SIZE, |row, col| 1.0 / (1 + row.abs_diff(col)) as f64);
    let mut group = criterion.benchmark_group("invert");
    group.sampling_mode(SamplingMode::Flat);
    let mut measure = |name: &str, invert: &dyn Fn(nalgebra::DMatrix<f64>) -> bool| {
        group.bench_function(BenchmarkId::new(name, SIZE), |bencher| {
            bencher.iter_batched(
                || matrix.clone(),
                |matrix| assert!(invert(matrix)),
                BatchSize::LargeInput,
            );
        });
    };
    // First, while OpenBLAS still has its own default of one thread for each core.
    #[cfg(feature = "openblas")]
    {
        use ndarray_linalg::{Lapack, MatrixLayout, UPLO};
        let layout = MatrixLayout::F { col: SIZE as i32, lda: SIZE as i32 };
        measure("LAPACK's potri", &|mut matrix| {
            f64::cholesky(layout, UPLO::Lower, matrix.as_mut_slice()).is_ok()
                && f64::inv_cholesky(layout, UPLO::Lower, matrix.as_mut_slice()).is_ok()
        });
    }
    for backend in backends() {
        measure(&backend.info().name, &|mut matrix| {
            backend.invert(matrix.as_mut_slice(), &mut [0.0; SIZE]).is_ok()
        });
    }
    measure("nalgebra's own", &|matrix| matrix.cholesky().map(|factor| factor.inverse()).is_some());
}

fn multiply_add(criterion: &mut Criterion) {
    let factor = filled(SIZE, SIZE);
    let mut target = filled(SIZE, SIZE);
    let mut group = criterion.benchmark_group("multiply_add");
    group.sampling_mode(SamplingMode::Flat);
    for backend in backends() {
        group.bench_function(BenchmarkId::new(backend.info().name, SIZE), |bencher| {
            bencher.iter(|| {
                backend.multiply_add(target.view_mut(), 1.0, factor.view(), factor.view())
            });
        });
    }
}

fn low_rank_update(criterion: &mut Criterion) {
    let size = 5000;
    let mut group = criterion.benchmark_group("low_rank_update");
    group.sampling_mode(SamplingMode::Flat);
    let factor = filled(size, 64);
    let mut target = filled(size, size);
    for (backend, rank) in
        backends().iter().flat_map(|backend| [1, 2, 6, 64].map(|rank| (backend, rank)))
    {
        let rows = |range| factor.view().block(range, 0..rank);
        group.bench_function(
            BenchmarkId::new(backend.info().name, format!("rank {rank}")),
            |bencher| {
                bencher.iter(|| {
                    let panels = target.view_mut().into_panels(128).into_iter();
                    backend.low_rank_update(
                        panels
                            .map(|(columns, panel)| {
                                PanelUpdate::new(panel, rows(0..size), rows(columns))
                            })
                            .collect(),
                    );
                });
            },
        );
    }
}

criterion_group!(name = benches; config = configuration(); targets = invert, multiply_add, low_rank_update);
criterion_main!(benches);
