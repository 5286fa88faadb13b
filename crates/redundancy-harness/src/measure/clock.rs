//! Time, as a worker reads it.

use std::time::Instant;

pub(super) fn timed<R>(task: impl FnOnce() -> R) -> (R, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(task());
    (result, start.elapsed().as_secs_f64())
}
