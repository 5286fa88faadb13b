//! Several vectors side by side, so that one pass over a matrix serves them all in vector registers.

use redundancy_core::algebra::Row;
use redundancy_core::algebra::vectorised;

/// A row of A times each of the vectors.
#[inline(always)]
pub(crate) fn times<const WIDTH: usize>(row: Row<'_>, vectors: &[[f64; WIDTH]]) -> [f64; WIDTH] {
    let mut sums = [0.0; WIDTH];
    for (column, value) in row.entries() {
        add(&mut sums, value, &vectors[column]);
    }
    sums
}

/// `sums += factor * values`.
#[inline(always)]
pub(crate) fn add<const WIDTH: usize>(sums: &mut [f64; WIDTH], factor: f64, values: &[f64; WIDTH]) {
    for lane in 0..WIDTH {
        sums[lane] += factor * values[lane];
    }
}

/// The dot product in each lane.
pub(crate) fn products<const WIDTH: usize>(
    left: &[[f64; WIDTH]],
    right: &[[f64; WIDTH]],
) -> [f64; WIDTH] {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; WIDTH];
            for (left, right) in left.iter().zip(right) {
                for lane in 0..WIDTH {
                    sums[lane] += left[lane] * right[lane];
                }
            }
            sums
        },
    )
}

/// The larger number. Unlike `max`, this is one vector instruction.
#[inline(always)]
pub(crate) fn larger(first: f64, second: f64) -> f64 {
    if first > second { first } else { second }
}

/// The smaller number, in the same way.
#[inline(always)]
pub(crate) fn smaller(first: f64, second: f64) -> f64 {
    if first < second { first } else { second }
}

/// The largest of a multiple of eight values, none of which is negative.
#[inline(always)]
pub(crate) fn largest<const WIDTH: usize>(values: &[f64; WIDTH]) -> f64 {
    let mut largest = [0.0; 8];
    for group in values.as_chunks::<8>().0 {
        for at in 0..8 {
            largest[at] = larger(largest[at], group[at]);
        }
    }
    for half in [4, 2, 1] {
        for at in 0..half {
            largest[at] = larger(largest[at], largest[at + half]);
        }
    }
    largest[0]
}
