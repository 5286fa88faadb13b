//! Eigenvalues of the small symmetric matrices of one node, one member or a few motions.

const MOST_SWEEPS: usize = 30;

/// The eigenvalues, ascending, each with its unit vector, by Jacobi's rotations.
pub fn eigenpairs(mut matrix: Vec<f64>, size: usize) -> Vec<(f64, Vec<f64>)> {
    let mut vectors = vec![0.0; size * size];
    for at in 0..size {
        vectors[at * (size + 1)] = 1.0;
    }
    diagonalise(&mut matrix, size, Some(&mut vectors), f64::EPSILON);
    let pair = |at: usize| (matrix[at * (size + 1)], vectors[at * size..][..size].to_vec());
    let mut pairs: Vec<_> = (0..size).map(pair).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs
}

/// The same without the vectors, to at least ten digits.
pub fn eigenvalues(mut matrix: Vec<f64>, size: usize) -> Vec<f64> {
    diagonalise(&mut matrix, size, None, 1e-10);
    let mut values: Vec<_> = matrix.into_iter().step_by(size + 1).collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Turns until every coupling is below this share of its two diagonal entries.
fn diagonalise(matrix: &mut [f64], size: usize, mut vectors: Option<&mut [f64]>, share: f64) {
    for _ in 0..MOST_SWEEPS {
        let mut has_turned = false;
        for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
            let [pp, qq, pq] = [(p, p), (q, q), (p, q)].map(|(i, j)| matrix[i * size + j]);
            if pq.abs() <= share * (pp * qq).abs().sqrt() {
                continue;
            }
            let cotangent = (qq - pp) / (2.0 * pq);
            let tangent =
                cotangent.signum() / (cotangent.abs() + (1.0 + cotangent * cotangent).sqrt());
            let cos = (1.0 + tangent * tangent).sqrt().recip();
            let turn = |values: &mut [f64], first: usize, second: usize| {
                let a = values[first];
                let b = values[second];
                values[first] = cos * (a - tangent * b);
                values[second] = cos * (b + tangent * a);
            };
            for at in 0..size {
                turn(matrix, p * size + at, q * size + at);
                if let Some(vectors) = &mut vectors {
                    turn(vectors, p * size + at, q * size + at);
                }
            }
            for at in 0..size {
                turn(matrix, at * size + p, at * size + q);
            }
            matrix[p * size + q] = 0.0;
            matrix[q * size + p] = 0.0;
            has_turned = true;
        }
        if !has_turned {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    #[test]
    fn a_chain_of_springs_has_its_closed_form() {
        let entry = |at: usize| [2.0, -1.0, 0.0, 0.0, 0.0][(at / 5).abs_diff(at % 5)];
        for (index, (value, vector)) in
            super::eigenpairs((0..25).map(entry).collect(), 5).iter().enumerate()
        {
            let angle = (index + 1) as f64 * PI / 6.0;
            let shape = |at: usize| ((at + 1) as f64 * angle).sin() / 3_f64.sqrt();
            let overlap: f64 = (0..5).map(|at| shape(at) * vector[at]).sum();
            assert!((value - 2.0 + 2.0 * angle.cos()).abs() < 1e-14);
            assert!((overlap.abs() - 1.0).abs() < 1e-14);
        }
    }
}
