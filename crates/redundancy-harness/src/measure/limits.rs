//! The rates that bound every operation: a large matrix product, and reading the main memory.

use super::floor::Floor;
use super::product::Product;
use crate::op::Op;
use crate::protocol::Sample;
use redundancy_core::{DenseBackend, Result, Threads, available_memory};

/// Far more than a cache holds.
const BYTES: u64 = 512 << 20;
const SIDE: usize = 1024;

/// What lasts from one turn to the next.
#[derive(Default)]
pub(super) struct Limits {
    memory: Option<Floor>,
}

fn beyond_the_cache(threads: &Threads) -> Result<Floor> {
    Floor::new(BYTES.min(available_memory().0 / 4) as usize / 8, threads)
}

impl Limits {
    /// The seconds for one operation, and for one byte.
    pub fn turn(&mut self, backend: &dyn DenseBackend) -> Result<Vec<Sample>> {
        let threads = backend.threads();
        let product =
            Product::of_full_matrices(SIDE, SIDE * threads.count(), SIDE).time(backend)?;
        let memory = match &mut self.memory {
            Some(memory) => memory,
            absent => absent.insert(beyond_the_cache(threads)?),
        };
        let (seconds, error) = memory.read(threads);
        Ok(vec![
            Sample::new(Op::Dgemm, product.seconds_per_operation, product.error),
            Sample::new(Op::MemoryRead, seconds / memory.bytes(), error),
        ])
    }
}

/// What one pass over a byte of the main memory takes at best, for planning a run.
pub(crate) fn seconds_per_byte(threads: &Threads) -> Result<f64> {
    let mut memory = beyond_the_cache(threads)?;
    let best = (0..30).map(|_| memory.pass(threads)).fold(f64::INFINITY, f64::min);
    Ok(best / memory.bytes())
}
