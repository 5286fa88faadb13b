//! The largest eigenvalue of a symmetric tridiagonal matrix that grows row by row.

use redundancy_core::algebra::norm;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tridiagonal {
    diagonal: Vec<f64>,
    /// The coupling of each row to the one before it, which is 0 for the first.
    couplings: Vec<f64>,
    scale: f64,
}

impl Tridiagonal {
    /// The first row's `coupling` is ignored.
    pub fn push(&mut self, coupling: f64, diagonal: f64) {
        let coupling = if self.diagonal.is_empty() { 0.0 } else { coupling };
        self.diagonal.push(diagonal);
        self.couplings.push(coupling);
        self.scale = self.scale.max(diagonal.abs()).max(coupling.abs());
    }

    /// The largest entry. No eigenvalue is more than three times as large.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The pivots of shift I - T. All are positive if the shift is above every eigenvalue.
    fn pivots(&self, shift: f64) -> impl Iterator<Item = f64> {
        self.diagonal.iter().zip(&self.couplings).scan(1.0, move |pivot, (diagonal, coupling)| {
            *pivot = shift - diagonal - coupling * (coupling / *pivot);
            Some(*pivot)
        })
    }

    /// By bisection, with the unit vector by inverse iteration.
    pub fn largest_eigenpair(&self) -> (f64, Vec<f64>) {
        let mut below = self.diagonal.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let mut above = 3.1 * self.scale + f64::MIN_POSITIVE.sqrt();
        for _ in 0..52 {
            let middle = (below + above) / 2.0;
            if self.pivots(middle).all(|pivot| pivot > 0.0) {
                above = middle;
            } else {
                below = middle;
            }
        }
        let pivots: Vec<_> = self.pivots(above + 1e-15 * self.scale).collect();
        let mut vector = vec![1.0; pivots.len()];
        for _ in 0..2 {
            for at in 1..vector.len() {
                vector[at] += self.couplings[at] / pivots[at - 1] * vector[at - 1];
            }
            let mut from_next = 0.0;
            for at in (0..vector.len()).rev() {
                vector[at] = (vector[at] + from_next) / pivots[at];
                from_next = self.couplings[at] * vector[at];
            }
            let length = norm(&vector);
            vector.iter_mut().for_each(|entry| *entry /= length);
        }
        (below, vector)
    }
}
