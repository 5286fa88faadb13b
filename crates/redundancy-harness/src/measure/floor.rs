//! One vectorised read-modify-write pass over 4(n_q² + n²) bytes: the least an immediate update takes.

use super::clock::timed;
use redundancy_core::internal::{Buffer, MOVING_AN_ENTRY, vectorised};
use redundancy_core::{Result, System, Threads};

/// Numbers handed to a thread at a time.
const CHUNK: usize = 1 << 16;

/// The buffer is allocated as the engine's matrices are, huge pages included.
pub(super) struct Floor {
    buffer: Buffer,
    passes: f64,
}

pub(super) fn numbers(system: &System) -> usize {
    (system.dofs().pow(2) + system.modes().pow(2)).div_ceil(2)
}

impl Floor {
    pub fn new(system: &System, threads: &Threads) -> Result<Self> {
        let mut floor = Self { buffer: Buffer::zeroed(numbers(system))?, passes: 0.0 };
        floor.pass(threads);
        Ok(floor)
    }

    /// Returns its seconds.
    pub fn pass(&mut self, threads: &Threads) -> f64 {
        let work = MOVING_AN_ENTRY * self.buffer.len();
        let count_up = |chunk: &mut [f64]| {
            vectorised(
                #[inline(always)]
                || chunk.iter_mut().for_each(|value| *value += 1.0),
            );
        };
        self.passes += 1.0;
        timed(|| threads.for_each(self.buffer.chunks_mut(CHUNK), work, count_up)).1
    }

    pub fn error(&self) -> f64 {
        let sampled = self.buffer.iter().step_by(CHUNK / 3);
        sampled.map(|value| (value - self.passes).abs()).fold(0.0, f64::max)
    }
}
