//! How large an error a timed result may have. It follows from A and C alone, in plain loops, so
//! nothing that is measured has a say in it.

use fastrand::Rng;
use redundancy_core::{Mode, System};

/// For the cubes, and for any well-conditioned model.
pub const USUAL: f64 = 1e-9;
/// However badly conditioned a model is, more than this is wrong.
const LOOSEST: f64 = 1e-4;
const MOST_ITERATIONS: usize = 5000;

/// Rounding in K⁻¹ grows with Σ K_jj K⁻¹_jj, which a few random loads estimate.
pub fn of(system: &System) -> f64 {
    let modes: Vec<_> = system.iter().collect();
    let mut scales = vec![0.0; system.dofs()];
    for mode in &modes {
        for &(dof, a) in mode.entries().iter() {
            scales[dof] += mode.stiffness() * a * a;
        }
    }
    scales.iter_mut().for_each(|scale: &mut f64| *scale = scale.sqrt().recip());
    let mut rng = Rng::with_seed(3);
    let mut probe = || {
        let load = scales.iter().map(|_| 3.5 * (rng.f64() - 0.5)).collect();
        work_of(load, |motion| scaled_forces(&modes, &scales, motion))
    };
    let loss = (0..3).map(|_| probe()).fold(0.0, f64::max);
    (USUAL + 1000.0 * f64::EPSILON * loss).min(LOOSEST)
}

/// K times a motion, with K scaled to a diagonal of ones.
fn scaled_forces(modes: &[Mode], scales: &[f64], motion: &[f64]) -> Vec<f64> {
    let mut forces = vec![0.0; motion.len()];
    for mode in modes {
        let entries = || mode.entries().iter().map(|&(dof, a)| (dof, a * scales[dof]));
        let force = mode.stiffness() * entries().map(|(dof, a)| a * motion[dof]).sum::<f64>();
        for (dof, a) in entries() {
            forces[dof] += a * force;
        }
    }
    forces
}

/// fᵀ K⁻¹ f by conjugate gradients. It is infinite where they do not converge.
fn work_of(load: Vec<f64>, times_stiffness: impl Fn(&[f64]) -> Vec<f64>) -> f64 {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut direction = load.clone();
    let mut residual = load;
    let mut size = dot(&residual, &residual);
    let mut work = 0.0;
    for _ in 0..MOST_ITERATIONS {
        let forces = times_stiffness(&direction);
        let step = size / dot(&direction, &forces);
        work += step * size;
        for (left, force) in residual.iter_mut().zip(&forces) {
            *left -= step * force;
        }
        let previous = std::mem::replace(&mut size, dot(&residual, &residual));
        if size < 1e-6 {
            return work;
        }
        for (d, left) in direction.iter_mut().zip(&residual) {
            *d = left + size / previous * *d;
        }
    }
    f64::INFINITY
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_bad_conditioning_loosens_it() {
        // Two grounded nodes, joined by a link: Σ K_jj K⁻¹_jj is about the link's stiffness.
        let linked = |link: f64| {
            let rows = [([1.0, 0.0], 1.0), ([0.0, 1.0], 1.0), ([1.0, -1.0], link)];
            of(&System::from_modes(2, &rows.map(|(row, c)| Mode::dense(&row, c))).unwrap())
        };
        assert!(linked(1.0) < 1.01 * USUAL);
        assert!((2e-7..2e-5).contains(&linked(1e7)), "{}", linked(1e7));
        assert_eq!(linked(1e13), LOOSEST);
    }
}
