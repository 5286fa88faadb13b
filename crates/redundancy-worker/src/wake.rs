//! Makes memory ready before an allocation is timed.

use redundancy_core::Bytes;
use redundancy_core::internal::Buffer;

/// A virtual machine hands idle memory back to its host, and touching it again is
/// ten times slower. After this call, whoever is timed while allocating finds that much just in use.
#[doc(hidden)]
pub fn wake_memory(bytes: Bytes) {
    const PAGE: usize = 512;
    if let Ok(mut buffer) = Buffer::zeroed(bytes.0 as usize / 8) {
        for number in buffer.iter_mut().step_by(PAGE) {
            *number = 1.0;
        }
        std::hint::black_box(buffer);
    }
}
