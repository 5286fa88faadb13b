//! One vectorised read-modify-write pass over 4(n_q² + n²) bytes: the least an immediate update takes.

use super::clock::timed;
use redundancy_core::algebra::vectorised;
use redundancy_core::internal::{Buffer, LINE, MOVING_AN_ENTRY, prefetch};
use redundancy_core::{Result, System, Threads};

/// One stream does not keep the main memory busy, so the pass runs down several, as an update does.
const STREAMS: usize = 8;
/// The cache lines in a stream. An odd number keeps the streams out of each other's cache sets.
const LENGTH: usize = 1025;
/// Numbers handed to a thread at a time.
const CHUNK: usize = STREAMS * LENGTH * LINE;
/// How many lines ahead each stream is prefetched.
const AHEAD: usize = 16;
/// Up to this many numbers, the cache serves one stream faster than several.
const CACHED: usize = 2_000_000;

type Line = [f64; LINE];

/// The buffer is allocated as the engine's matrices are, huge pages included.
pub(super) struct Floor {
    buffer: Buffer,
    passes: f64,
}

pub(super) fn numbers(system: &System) -> usize {
    (system.dofs().pow(2) + system.modes().pow(2)).div_ceil(2)
}

impl Floor {
    pub fn new(numbers: usize, threads: &Threads) -> Result<Self> {
        let mut floor = Self { buffer: Buffer::zeroed(numbers)?, passes: 0.0 };
        floor.pass(threads);
        Ok(floor)
    }

    pub fn bytes(&self) -> f64 {
        8.0 * self.buffer.len() as f64
    }

    /// Adds 1 to every number. Returns its seconds.
    pub fn pass(&mut self, threads: &Threads) -> f64 {
        let work = MOVING_AN_ENTRY * self.buffer.len();
        let is_cached = self.buffer.len() <= CACHED;
        let count_up = |chunk: &mut [f64]| {
            vectorised(
                #[inline(always)]
                || {
                    if is_cached || chunk.len() < CHUNK {
                        chunk.iter_mut().for_each(|value| *value += 1.0);
                    } else {
                        in_streams(chunk, |_, line| *line = line.map(|value| value + 1.0));
                    }
                },
            );
        };
        self.passes += 1.0;
        timed(|| threads.for_each(self.buffer.chunks_mut(CHUNK), work, count_up)).1
    }

    /// Sums the numbers and writes none. Returns its seconds, and the error of the sum.
    pub fn read(&mut self, threads: &Threads) -> (f64, f64) {
        let work = MOVING_AN_ENTRY * self.buffer.len();
        let expected = self.passes * self.buffer.len() as f64;
        let mut totals = vec![0.0; self.buffer.len().div_ceil(CHUNK)];
        let sum_up = |(chunk, total): (&mut [f64], &mut f64)| {
            if chunk.len() < CHUNK {
                *total = chunk.iter().sum();
                return;
            }
            *total = vectorised(
                #[inline(always)]
                || {
                    let mut sums = [[0.0; LINE]; STREAMS];
                    in_streams(chunk, |stream, line| {
                        (0..LINE).for_each(|at| sums[stream][at] += line[at]);
                    });
                    sums.as_flattened().iter().sum()
                },
            );
        };
        let chunks = self.buffer.chunks_mut(CHUNK).zip(&mut totals);
        let ((), seconds) = timed(|| threads.for_each(chunks, work, sum_up));
        (seconds, (totals.iter().sum::<f64>() - expected).abs())
    }

    pub fn error(&self) -> f64 {
        let sampled = self.buffer.iter().step_by(CHUNK / 3);
        sampled.map(|value| (value - self.passes).abs()).fold(0.0, f64::max)
    }
}

/// Visits each line of a whole chunk, with the number of its stream.
#[inline(always)]
fn in_streams(chunk: &mut [f64], mut visit: impl FnMut(usize, &mut Line)) {
    let streams = &mut chunk.as_chunks_mut::<LINE>().0.as_chunks_mut::<LENGTH>().0[..STREAMS];
    for line in 0..LENGTH {
        for (number, stream) in streams.iter_mut().enumerate() {
            prefetch(std::ptr::from_ref(&stream[line]).wrapping_add(AHEAD));
            visit(number, &mut stream[line]);
        }
    }
}
