//! Timed passes over memory, as fast as the machine allows.

use super::clock::timed;
use redundancy_core::Threads;
use redundancy_core::algebra::vectorised;
use redundancy_core::internal::{LINE, MOVING_AN_ENTRY, prefetch};

/// One stream does not keep the main memory busy, so a pass runs down several, as an update does.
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

/// Changes the sign of every number. Returns its seconds.
pub(super) fn negate(parts: &mut [&mut [f64]], threads: &Threads) -> f64 {
    let count: usize = parts.iter().map(|part| part.len()).sum();
    let negate_chunk = |chunk: &mut [f64]| {
        vectorised(
            #[inline(always)]
            || {
                if count <= CACHED || chunk.len() < CHUNK {
                    chunk.iter_mut().for_each(|value| *value = -*value);
                } else {
                    in_streams(chunk, |_, line| *line = line.map(|value| -value));
                }
            },
        );
    };
    let chunks = parts.iter_mut().flat_map(|part| part.chunks_mut(CHUNK));
    timed(|| threads.for_each(chunks, MOVING_AN_ENTRY * count, negate_chunk)).1
}

/// Sums the numbers and writes none. Returns the sum, and its seconds.
pub(super) fn sum(numbers: &mut [f64], threads: &Threads) -> (f64, f64) {
    let work = MOVING_AN_ENTRY * numbers.len();
    let mut totals = vec![0.0; numbers.len().div_ceil(CHUNK)];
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
    let chunks = numbers.chunks_mut(CHUNK).zip(&mut totals);
    let ((), seconds) = timed(|| threads.for_each(chunks, work, sum_up));
    (totals.iter().sum(), seconds)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pass_in_streams_reaches_every_number_once() {
        let threads = Threads::new(2);
        let count = CACHED + 77;
        let mut numbers: Vec<_> = (1..=count).map(|value| value as f64).collect();
        let (first, second) = numbers.split_at_mut(CHUNK + 5);
        negate(&mut [first, second], &threads);
        assert_eq!(sum(&mut numbers, &threads).0, -((count * (count + 1) / 2) as f64));
    }
}
