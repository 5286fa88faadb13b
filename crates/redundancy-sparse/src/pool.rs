//! Scratch memory that is used again, since a fresh page costs more than the arithmetic on it.

use redundancy_core::Result;
use redundancy_core::internal::Buffer;
use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Lending searches them all, and a long, thin structure frees thousands of tiny fronts at once.
const MOST_IDLE: usize = 64;

#[derive(Clone)]
pub(crate) struct Pool(Option<Arc<Mutex<Vec<Buffer>>>>);

/// Numbers of any value, which go back to their pool when dropped.
pub(crate) struct Lent {
    buffer: Option<Buffer>,
    len: usize,
    pool: Pool,
}

impl Pool {
    /// Unless it `keeps` them, buffers are freed at once.
    pub(crate) fn new(keeps: bool) -> Self {
        Self(keeps.then(Arc::default))
    }

    fn idle(&self) -> Option<MutexGuard<'_, Vec<Buffer>>> {
        Some(self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn take_smallest(&self, len: usize) -> Option<Buffer> {
        let mut idle = self.idle()?;
        let fitting = (0..idle.len()).filter(|&at| idle[at].len() >= len);
        let at = fitting.min_by_key(|&at| idle[at].len())?;
        Some(idle.swap_remove(at))
    }

    pub(crate) fn lend(&self, len: usize) -> Result<Lent> {
        let buffer = self.take_smallest(len).map_or_else(|| Buffer::zeroed(len), Ok)?;
        Ok(Lent { buffer: Some(buffer), len, pool: self.clone() })
    }
}

impl Drop for Lent {
    fn drop(&mut self) {
        if let Some(mut idle) = self.pool.idle().filter(|idle| idle.len() < MOST_IDLE) {
            idle.extend(self.buffer.take());
        }
    }
}

impl Deref for Lent {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        self.buffer.as_ref().map_or(&[], |buffer| &buffer[..self.len])
    }
}

impl DerefMut for Lent {
    fn deref_mut(&mut self) -> &mut [f64] {
        self.buffer.as_mut().map_or(&mut [], |buffer| &mut buffer[..self.len])
    }
}
