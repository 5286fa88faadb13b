//! The rates that bound every operation: a large matrix product, and reading the main memory.

use super::product::Product;
use super::streams;
use crate::op::Op;
use crate::protocol::Sample;
use redundancy_core::internal::Buffer;
use redundancy_core::{DenseBackend, Result, Threads, available_memory};

/// Far more than a cache holds.
const BYTES: u64 = 512 << 20;
const SIDE: usize = 1024;

/// What lasts from one turn to the next.
#[derive(Default)]
pub(super) struct Limits {
    memory: Option<Buffer>,
}

/// Ones, in memory that is allocated as the engine's matrices are, huge pages included.
fn beyond_the_cache() -> Result<Buffer> {
    let mut ones = Buffer::zeroed(BYTES.min(available_memory().0 / 4) as usize / 8)?;
    ones.fill(1.0);
    Ok(ones)
}

impl Limits {
    /// The seconds for one operation, and for one byte.
    pub(crate) fn turn(&mut self, backend: &dyn DenseBackend) -> Result<Vec<Sample>> {
        let threads = backend.threads();
        let product =
            Product::of_full_matrices(SIDE, SIDE * threads.count(), SIDE).time(backend)?;
        let memory = match &mut self.memory {
            Some(memory) => memory,
            absent => absent.insert(beyond_the_cache()?),
        };
        let (sum, seconds) = streams::sum(memory, threads);
        let count = memory.len() as f64;
        Ok(vec![
            Sample::new(Op::Dgemm, product.seconds_per_operation, product.error),
            Sample::new(Op::MemoryRead, seconds / (8.0 * count), (sum - count).abs()),
        ])
    }
}

/// What one pass over a byte of the main memory takes at best, for planning a run.
pub fn seconds_per_byte(threads: &Threads) -> Result<f64> {
    let mut memory = beyond_the_cache()?;
    let passes = (0..30).map(|_| streams::negate(&mut [&mut memory], threads));
    let best = passes.fold(f64::INFINITY, f64::min);
    Ok(best / (8.0 * memory.len() as f64))
}
