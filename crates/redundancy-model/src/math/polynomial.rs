//! Functions along a member: polynomials, their largest values and their integrals.

use std::f64::consts::PI;

/// `coefficients` go from the constant up.
#[inline]
pub fn value(coefficients: &[f64], at: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * at + coefficient)
}

/// The zeros of a cubic's derivative. One that does not exist is infinite or NaN.
pub(crate) fn stationary([_, linear, square, cube]: [f64; 4]) -> [f64; 2] {
    let half = -(square + (square * square - 3.0 * cube * linear).sqrt().copysign(square));
    [half / (3.0 * cube), linear / half]
}

/// The places from 0 to `end` at which a cubic may be largest or least.
#[inline]
pub fn extreme_places(cubic: [f64; 4], end: f64) -> impl Iterator<Item = f64> {
    stationary(cubic).into_iter().filter(move |at| (0.0..end).contains(at)).chain([0.0, end])
}

/// The largest value from 0 to `end` of a function that has only a few smooth humps.
pub fn maximum(function: impl Fn(f64) -> f64, end: f64) -> f64 {
    const STEPS: usize = 10;
    let step = end / STEPS as f64;
    let samples: [f64; STEPS + 1] = std::array::from_fn(|at| function(at as f64 * step));
    let mut largest = samples.into_iter().fold(f64::NEG_INFINITY, f64::max);
    for (at, &sample) in samples.iter().enumerate() {
        let is_hump =
            (at == 0 || sample > samples[at - 1]) && (at == STEPS || sample >= samples[at + 1]);
        if is_hump {
            largest = largest.max(top_of_hump(&function, at as f64 * step, step, end));
        }
    }
    largest
}

/// Fits ever narrower parabolas.
fn top_of_hump(function: impl Fn(f64) -> f64, mut at: f64, step: f64, end: f64) -> f64 {
    for step in [step / 2.0, step / 8.0, step / 128.0] {
        let middle = at.clamp(step, end - step);
        let [before, here, after] = [middle - step, middle, middle + step].map(&function);
        let curvature = 2.0 * here - before - after;
        let way = if curvature > 0.0 {
            (after - before) / (2.0 * curvature)
        } else {
            (after - before).signum()
        };
        at = (middle + step * way.clamp(-2.0, 2.0)).clamp(0.0, end);
    }
    function(at)
}

/// Fills `values` with Legendre's polynomials, shifted to the range from 0 to 1.
pub fn legendre(at: f64, values: &mut [f64]) {
    let x = 2.0 * at - 1.0;
    let mut previous = 0.0;
    let mut current = 1.0;
    for (degree, value) in values.iter_mut().enumerate() {
        *value = current;
        let degree = degree as f64;
        current = ((2.0 * degree + 1.0) * x * current - degree * previous) / (degree + 1.0);
        previous = *value;
    }
}

/// The places from 0 to 1 and the weights of Gauss's rule, which is exact up to degree 2 count - 1.
pub fn gauss_rule(count: usize) -> Vec<(f64, f64)> {
    let mut values = vec![0.0; count + 1];
    let degree = count as f64;
    let point = |index: usize| {
        let mut x = (PI * (index as f64 + 0.75) / (degree + 0.5)).cos();
        let mut slope = 1.0;
        for _ in 0..8 {
            legendre((x + 1.0) / 2.0, &mut values);
            slope = degree * (x * values[count] - values[count - 1]) / (x * x - 1.0);
            x -= values[count] / slope;
        }
        ((x + 1.0) / 2.0, ((1.0 - x * x) * slope * slope).recip())
    };
    (0..count).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_integrates_powers() {
        for power in 0..24 {
            let sum: f64 = gauss_rule(12).iter().map(|(at, weight)| weight * at.powi(power)).sum();
            assert!((sum * f64::from(power + 1) - 1.0).abs() < 1e-13);
        }
    }

    #[test]
    fn a_hump_is_found_wherever_it_lies() {
        for top in (0..=200).map(|at| f64::from(at) / 100.0) {
            assert!((maximum(|at| (2.5 * (at - top)).cos(), 2.0) - 1.0).abs() < 1e-10, "{top}");
        }
    }
}
