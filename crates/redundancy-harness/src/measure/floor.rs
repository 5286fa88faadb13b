//! One vectorised read-modify-write pass over 4(n_q² + n²) bytes: the least an immediate update takes.

use super::samples::{Samples, timed};
use super::verify::Check;
use crate::op::Op;
use redundancy_core::internal::Buffer;
use redundancy_core::{Result, System, Threads};

/// Numbers handed to a thread at a time.
const CHUNK: usize = 1 << 16;

/// The buffer is allocated as the engine's matrices are, huge pages included.
pub(super) struct Floor {
    buffer: Buffer,
    threads: Threads,
    passes: f64,
}

impl Floor {
    pub fn new(system: &System, threads: &Threads) -> Result<Self> {
        let buffer = Buffer::zeroed((system.dofs().pow(2) + system.modes().pow(2)).div_ceil(2))?;
        let mut floor = Self { buffer, threads: threads.clone(), passes: 0.0 };
        floor.pass(&mut Samples::new(&[]));
        Ok(floor)
    }

    pub fn pass(&mut self, samples: &mut Samples) {
        let work = 100 * self.buffer.len();
        let count_up = |chunk: &mut [f64]| {
            pulp::Arch::new().dispatch(
                #[inline(always)]
                || chunk.iter_mut().for_each(|value| *value += 1.0),
            );
        };
        let ((), seconds) =
            timed(|| self.threads.for_each(self.buffer.chunks_mut(CHUNK), work, count_up));
        self.passes += 1.0;
        let error = self
            .buffer
            .iter()
            .step_by(CHUNK / 3)
            .map(|value| (value - self.passes).abs())
            .fold(0.0, f64::max);
        samples.add(Op::MemoryPass, seconds, Check { error, tolerance: 0.0 });
    }
}
