//! Time and memory, as a worker reads them.

use std::time::Instant;

pub(super) fn timed<R>(task: impl FnOnce() -> R) -> (R, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(task());
    (result, start.elapsed().as_secs_f64())
}

/// A size from Linux's process status, in bytes.
pub(super) fn memory_status(key: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: u64 = status
        .lines()
        .find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())?;
    Some(1024 * kilobytes)
}

/// Where the peak cannot be reset it covers the whole process, and so errs on the high side.
pub(super) fn reset_peak_memory() {
    let _ = std::fs::write("/proc/self/clear_refs", "5");
}
