//! Vectors side by side in memory that suits vector instructions.

use crate::Result;
use crate::memory::Buffer;
use std::ops::{Deref, DerefMut};

/// `WIDTH` vectors, with their entries of each index next to each other.
///
/// It starts on a cache line, since a load that straddles two takes twice as long.
pub struct Block<const WIDTH: usize>(Buffer);

impl<const WIDTH: usize> Block<WIDTH> {
    /// For vectors of this length. This fails if the memory is refused.
    pub fn zeros(length: usize) -> Result<Self> {
        Buffer::zeroed(length * WIDTH).map(Self)
    }
}

impl<const WIDTH: usize> Deref for Block<WIDTH> {
    type Target = [[f64; WIDTH]];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        self.0.as_chunks().0
    }
}

impl<const WIDTH: usize> DerefMut for Block<WIDTH> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.0.as_chunks_mut().0
    }
}
