//! Makes one call again, on random numbers with its shape, strides and transposes, and checks it.

use super::clock::timed;
use super::verify::worst;
use crate::calls::{Call, Method};
use fastrand::Rng;
use redundancy_core::algebra::{add_scaled, dot};
use redundancy_core::internal::{Buffer, LINE};
use redundancy_core::{DenseBackend, MatMut, MatRef, PanelUpdate, Result};

/// What every entry of a target holds before a call.
const START: f64 = 1.0;

pub(super) struct Timed {
    pub seconds: f64,
    pub error: f64,
}

/// The memory for any of a set of calls.
pub(super) struct Operands {
    factors: [Buffer; 2],
    /// Each result is multiplied by this vector, which tests all its entries at little cost.
    probe: Vec<f64>,
    /// The engine has just written the target of a product, so it is in the cache.
    target: Buffer,
    /// The panels of updates go round in this. It is as large as the engine's matrices, so each
    /// comes from as far away as a real one.
    matrices: Buffer,
    next_panel: usize,
}

/// The rows and columns in which the left and the right factor are stored.
fn stored_shapes(call: &Call) -> [(usize, usize); 2] {
    let Call { method, rows, cols, depth, transposed, .. } = *call;
    let right = if method == Method::UpdatePanel { (cols, depth) } else { (depth, cols) };
    let shapes = [(rows, depth), right];
    [0, 1]
        .map(|side| if transposed[side] { (shapes[side].1, shapes[side].0) } else { shapes[side] })
}

fn target_length(call: &Call) -> usize {
    (call.cols * call.strides[0]).next_multiple_of(LINE)
}

fn filled(length: usize, value: impl FnMut() -> f64) -> Result<Buffer> {
    let mut buffer = Buffer::zeroed(length)?;
    buffer.fill_with(value);
    Ok(buffer)
}

fn times(matrix: MatRef<'_>, vector: &[f64]) -> Vec<f64> {
    let (rows, cols) = matrix.shape();
    let (down, across) = matrix.strides();
    if down != 1 {
        return (0..rows).map(|row| dot(&matrix.data()[row * down..][..cols], vector)).collect();
    }
    let mut product = vec![0.0; rows];
    for (col, &factor) in vector[..cols].iter().enumerate() {
        add_scaled(&mut product, factor, &matrix.data()[col * across..][..rows]);
    }
    product
}

/// Relative to the largest entry that is expected.
fn difference(found: &[f64], expected: &[f64]) -> f64 {
    let errors = found.iter().zip(expected).map(|(found, expected)| found - expected);
    worst(errors) / worst(expected.iter().copied()).max(1.0)
}

fn clear_above_diagonal(square: &mut [f64], size: usize) {
    square.chunks_mut(size).enumerate().for_each(|(col, column)| column[..col].fill(0.0));
}

impl Operands {
    /// `stored` is how many numbers the engine's matrices hold.
    pub(crate) fn new(calls: &[Call], stored: usize) -> Result<Self> {
        let most = |length: &dyn Fn(&Call) -> usize| calls.iter().map(length).max().unwrap_or(0);
        let factor_length =
            |side: usize| most(&|call| stored_shapes(call)[side].1 * call.strides[side + 1]);
        let mut rng = Rng::with_seed(6);
        let mut random = || rng.f64() - 0.5;
        Ok(Self {
            factors: [
                filled(factor_length(0), &mut random)?,
                filled(factor_length(1), &mut random)?,
            ],
            probe: (0..most(&|call| call.cols)).map(|_| 1.0 + random()).collect(),
            target: filled(most(&target_length), || START)?,
            matrices: filled(stored.max(most(&target_length)), || START)?,
            next_panel: 0,
        })
    }

    /// The mean time of the call. A product is made `repeats` times, and any other call once.
    pub(crate) fn time(&mut self, backend: &dyn DenseBackend, call: Call, repeats: usize) -> Timed {
        match call.method {
            Method::MultiplyAdd | Method::UpdatePanel => self.product(backend, call, repeats),
            Method::Factorize => self.factorize(backend, call.rows),
            Method::SolveTriangular => self.solve(backend, call.rows, call.cols),
        }
    }

    fn product(&mut self, backend: &dyn DenseBackend, call: Call, repeats: usize) -> Timed {
        let Call { rows, cols, strides: [stride, ..], .. } = call;
        let [left, right] = [0, 1].map(|side| {
            let (rows, cols) = stored_shapes(&call)[side];
            let stored = MatRef::new(&self.factors[side], rows, cols, call.strides[side + 1]);
            if call.transposed[side] { stored.transposed() } else { stored }
        });
        let is_update = call.method == Method::UpdatePanel;
        let probe = &self.probe[..cols];
        // This also brings the factors into the cache, where the engine has them.
        let inner = times(if is_update { right.transposed() } else { right }, probe);
        let mut expected = vec![START * probe.iter().sum::<f64>(); rows];
        add_scaled(&mut expected, repeats as f64, &times(left, &inner));

        let length = target_length(&call);
        let reset = |target: &mut [f64]| {
            target.chunks_mut(stride).take(cols).for_each(|column| column[..rows].fill(START));
        };
        let target = if is_update {
            let fits = self.next_panel + length <= self.matrices.len();
            let start = if fits { self.next_panel } else { 0 };
            self.next_panel = start + length;
            &mut self.matrices[start..][..length]
        } else {
            reset(&mut self.target);
            &mut self.target[..length]
        };
        let ((), seconds) = timed(|| {
            for _ in 0..repeats {
                let target = MatMut::new(target, rows, cols, stride);
                if is_update {
                    backend.update_panel(PanelUpdate::new(target, left, right));
                } else {
                    backend.multiply_add(target, 1.0, left, right);
                }
            }
        });
        let error = difference(&times(MatRef::new(target, rows, cols, stride), probe), &expected);
        if is_update {
            reset(target);
        }
        Timed { seconds: seconds / repeats as f64, error }
    }

    /// A symmetric square whose diagonal outweighs the rest, so that it is positive definite.
    fn dominant(&self, size: usize) -> Vec<f64> {
        let entry = |row: usize, col: usize| match row == col {
            true => size as f64,
            false => self.factors[0][row.min(col) * size + row.max(col)],
        };
        (0..size).flat_map(|col| (0..size).map(move |row| entry(row, col))).collect()
    }

    fn factorize(&self, backend: &dyn DenseBackend, size: usize) -> Timed {
        let mut block = self.dominant(size);
        let probe = &self.probe[..size];
        let expected = times(MatRef::new(&block, size, size, size), probe);
        let (outcome, seconds) = timed(|| backend.factorize(&mut block, size));
        clear_above_diagonal(&mut block, size);
        let lower = MatRef::new(&block, size, size, size);
        let error = difference(&times(lower, &times(lower.transposed(), probe)), &expected);
        Timed { seconds, error: if outcome.is_ok() { error } else { f64::INFINITY } }
    }

    fn solve(&mut self, backend: &dyn DenseBackend, size: usize, cols: usize) -> Timed {
        let mut factor = self.dominant(size);
        clear_above_diagonal(&mut factor, size);
        let probe = &self.probe[..cols];
        let columns = &mut self.target[..size * cols];
        columns.copy_from_slice(&self.factors[1][..size * cols]);
        let expected = times(MatRef::new(columns, size, cols, size), probe);
        let ((), seconds) = timed(|| backend.solve_triangular(&factor, size, columns));
        let solved = times(MatRef::new(columns, size, cols, size), probe);
        let error = difference(&times(MatRef::new(&factor, size, size, size), &solved), &expected);
        Timed { seconds, error }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use redundancy_core::{BackendInfo, NotPositiveDefinite, Threads};
    use redundancy_faer::Faer;

    /// faer, with one entry of one method's result a little off.
    struct Wrong(Faer, Method);

    impl Wrong {
        fn spoil(&self, method: Method, result: &mut [f64]) {
            if method == self.1 {
                result[result.len() - 1] += 1e-6;
            }
        }
    }

    impl DenseBackend for Wrong {
        fn info(&self) -> BackendInfo {
            self.0.info()
        }

        fn threads(&self) -> &Threads {
            self.0.threads()
        }

        fn multiply_add(&self, target: MatMut<'_>, alpha: f64, a: MatRef<'_>, b: MatRef<'_>) {
            let ((rows, cols), stride) = (target.shape(), target.stride());
            let data = target.into_data();
            self.0.multiply_add(MatMut::new(data, rows, cols, stride), alpha, a, b);
            self.spoil(Method::MultiplyAdd, data);
        }

        fn update_panel(&self, PanelUpdate { target, left, right, .. }: PanelUpdate<'_>) {
            let ((rows, cols), stride) = (target.shape(), target.stride());
            let data = target.into_data();
            self.0.update_panel(PanelUpdate::new(
                MatMut::new(data, rows, cols, stride),
                left,
                right,
            ));
            self.spoil(Method::UpdatePanel, data);
        }

        fn factorize(&self, block: &mut [f64], size: usize) -> Result<(), NotPositiveDefinite> {
            self.0.factorize(block, size).map(|()| self.spoil(Method::Factorize, block))
        }

        fn solve_triangular(&self, factor: &[f64], size: usize, columns: &mut [f64]) {
            self.0.solve_triangular(factor, size, columns);
            self.spoil(Method::SolveTriangular, columns);
        }
    }

    #[test]
    fn one_wrong_entry_is_found_in_each_method_and_only_there() {
        let calls = [
            Call::packed(Method::MultiplyAdd, 40, 9, 17),
            Call { strides: [48, 56, 56], ..Call::packed(Method::UpdatePanel, 40, 32, 6) },
            Call::packed(Method::Factorize, 21, 21, 21),
            Call::packed(Method::SolveTriangular, 21, 50, 21),
        ];
        let mut operands = Operands::new(&calls, 4000).unwrap();
        for wrong in calls.map(|call| call.method) {
            for call in calls {
                let error = operands.time(&Wrong(Faer::with_threads(1), wrong), call, 3).error;
                let bounds = if call.method == wrong { 1e-9..1e-3 } else { 0.0..1e-13 };
                assert!(bounds.contains(&error), "{error} in {call:?}, with {wrong:?} wrong");
            }
        }
    }
}
