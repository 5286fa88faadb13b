//! One vectorised read-modify-write pass over 4(n_q² + n²) bytes: the least an immediate update takes.
//!
//! It runs over the engine's own matrices. A buffer of its own was up to a fifth slower at large sizes.

use super::streams;
use crate::op::Op;
use crate::protocol::Sample;
use redundancy_core::internal::stored_numbers;
use redundancy_core::{Engine, System, Threads};

/// One number in this many is checked, to see that a pass has reached it.
const PROBE_STEP: usize = 20_011;

pub(super) fn numbers(system: &System) -> usize {
    (system.dofs().pow(2) + system.modes().pow(2)).div_ceil(2)
}

fn probes(parts: &[&mut [f64]]) -> Vec<f64> {
    parts.iter().flat_map(|part| part.iter().step_by(PROBE_STEP)).copied().collect()
}

/// The mean of two passes. Each changes every sign, so they leave the matrices exactly as they were.
pub(super) fn sample(engine: &mut Engine, threads: &Threads) -> Sample {
    let mut parts = stored_numbers(engine);
    let mut seconds = 0.0;
    let mut error: f64 = 0.0;
    for _ in 0..2 {
        let before = probes(&parts);
        seconds += streams::negate(&mut parts, threads);
        for (old, new) in before.into_iter().zip(probes(&parts)) {
            error = error.max((old + new).abs());
        }
    }
    Sample::new(Op::MemoryPass, seconds / 2.0, error)
}

#[cfg(test)]
mod tests {
    use super::*;
    use redundancy_core::Mode;

    #[test]
    fn the_passes_cover_one_triangle_of_each_matrix_and_change_nothing() {
        let mode = |at: usize| Mode::new([(at % 70, 1.0), (at % 53, 0.5)], 1.0 + (at % 3) as f64);
        let modes: Vec<_> = (0..384).map(mode).collect();
        let system = System::from_modes(70, &modes).unwrap();
        let mut engine = Engine::new(system, redundancy_faer::Faer::default()).unwrap();
        // These need a second allocation.
        for at in 0..80 {
            engine.add(&modes[at..=at]).unwrap();
        }
        let before = stored_numbers(&mut engine).concat();
        assert_eq!(before.len(), (70 * 70 + 464 * 464) / 2);
        assert_eq!(sample(&mut engine, &Threads::new(2)).error, 0.0);
        assert_eq!(stored_numbers(&mut engine).concat(), before);
    }
}
