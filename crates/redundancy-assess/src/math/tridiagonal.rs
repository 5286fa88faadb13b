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
    pub(crate) fn push(&mut self, coupling: f64, diagonal: f64) {
        let coupling = if self.diagonal.is_empty() { 0.0 } else { coupling };
        self.diagonal.push(diagonal);
        self.couplings.push(coupling);
        self.scale = self.scale.max(diagonal.abs()).max(coupling.abs());
    }

    /// The largest entry. No eigenvalue is more than three times as large.
    pub(crate) fn scale(&self) -> f64 {
        self.scale
    }

    /// The pivots of shift I - T. All are positive if the shift is above every eigenvalue.
    fn pivots(&self, shift: f64) -> impl Iterator<Item = f64> {
        self.diagonal.iter().zip(&self.couplings).scan(1.0, move |pivot, (diagonal, coupling)| {
            *pivot = shift - diagonal - coupling * (coupling / *pivot);
            Some(*pivot)
        })
    }

    /// From below, by bisection.
    pub(crate) fn largest_eigenvalue(&self) -> f64 {
        self.bracket()[0]
    }

    fn bracket(&self) -> [f64; 2] {
        let below = self.diagonal.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let above = 3.1 * self.scale + f64::MIN_POSITIVE.sqrt();
        bisect([below, above], |shift| self.pivots(shift).all(|pivot| pivot > 0.0))
    }

    /// Take this matrix as the first rows of a larger one, whose next row has this `coupling`. At most
    /// this share of the first unit vector's square lies in its eigenvectors from `limit` up.
    ///
    /// That is 1 / Σ pⱼ(limit)², with the orthonormal polynomials pⱼ of the rows. Beyond their
    /// zeros they all rise, so Σ pⱼ(limit) pⱼ(x) / Σ pⱼ(limit)² is at least 1 from `limit` up.
    pub(crate) fn share_above(&self, limit: f64, coupling: f64) -> f64 {
        let couplings = self.couplings[1..].iter().chain([&coupling]);
        let mut polynomial = 1.0;
        let mut squares = 1.0;
        for (pivot, coupling) in self.pivots(limit).zip(couplings) {
            if pivot <= 0.0 {
                return 1.0;
            }
            polynomial *= pivot / coupling;
            squares += polynomial * polynomial;
        }
        squares.recip()
    }

    /// The unit vector of the largest eigenvalue, by inverse iteration.
    pub(crate) fn largest_eigenvector(&self) -> Vec<f64> {
        let pivots: Vec<_> = self.pivots(self.bracket()[1] + 1e-15 * self.scale).collect();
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
        vector
    }
}

/// Narrows a range to the place from which a condition holds.
pub(crate) fn bisect([mut below, mut above]: [f64; 2], holds: impl Fn(f64) -> bool) -> [f64; 2] {
    for _ in 0..52 {
        let middle = (below + above) / 2.0;
        if holds(middle) {
            above = middle;
        } else {
            below = middle;
        }
    }
    [below, above]
}

#[cfg(test)]
mod tests {
    use super::Tridiagonal;
    use redundancy_model::math::eigenpairs;

    #[test]
    fn the_first_rows_bound_what_lies_above_a_limit() {
        const SIZE: usize = 12;
        let mut rng = fastrand::Rng::with_seed(1);
        let [diagonal, couplings] = [(); 2].map(|()| [(); SIZE].map(|()| 0.1 + rng.f64()));
        let entry = |at: usize| match (at / SIZE, at % SIZE) {
            (row, column) if row == column => diagonal[row],
            (row, column) if row.abs_diff(column) == 1 => couplings[row.max(column)],
            _ => 0.0,
        };
        let (largest, vector) =
            eigenpairs((0..SIZE * SIZE).map(entry).collect(), SIZE).pop().unwrap();
        let mut rows = Tridiagonal::default();
        let mut bound = 1.0;
        for row in 0..SIZE - 1 {
            rows.push(couplings[row], diagonal[row]);
            bound = rows.share_above(largest, couplings[row + 1]);
            assert!(bound >= (1.0 - 1e-6) * vector[0].powi(2));
        }
        // With all rows but the last, nothing is left to give away.
        assert!((bound / vector[0].powi(2) - 1.0).abs() < 1e-6);
    }
}
