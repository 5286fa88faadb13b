//! The bytes that this process holds in memory, now and at most.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

pub(super) fn resident() -> Option<u64> {
    let (mut system, this) = (System::new(), sysinfo::get_current_pid().ok()?);
    let memory = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[this]), false, memory);
    Some(system.process(this)?.memory())
}

/// Only Linux can do this. Elsewhere the peak covers the whole process, and so errs on the high side.
pub(super) fn reset_peak() {
    if cfg!(target_os = "linux") {
        let _ = std::fs::write("/proc/self/clear_refs", "5");
    }
}

#[cfg(not(any(windows, target_os = "macos")))]
pub(super) fn peak() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kilobytes: u64 = line.split_whitespace().next()?.parse().ok()?;
    Some(1024 * kilobytes)
}

#[cfg(windows)]
#[allow(unsafe_code)]
pub(super) fn peak() -> Option<u64> {
    use windows_sys::Win32::System::ProcessStatus::{
        GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS,
    };
    use windows_sys::Win32::System::Threading::GetCurrentProcess;

    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: the handle of this process is always valid, and `size` is that of `counters`.
    let is_filled = unsafe { GetProcessMemoryInfo(GetCurrentProcess(), &mut counters, size) } != 0;
    is_filled.then_some(counters.PeakWorkingSetSize as u64)
}

#[cfg(target_os = "macos")]
#[allow(unsafe_code)]
pub(super) fn peak() -> Option<u64> {
    // SAFETY: a `rusage` holds only integers, so zeros are valid, and the call writes only to it.
    let (status, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::getrusage(libc::RUSAGE_SELF, &mut usage), usage)
    };
    // macOS counts bytes here, where Linux counts kilobytes.
    (status == 0).then_some(usage.ru_maxrss as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_that_was_touched_is_resident_and_stays_in_the_peak() {
        const SIZE: u64 = 200 << 20;
        let touched = std::hint::black_box(vec![1_u8; SIZE as usize]);
        assert!((SIZE..20 * SIZE).contains(&resident().unwrap()));
        drop(touched);
        assert!((SIZE..20 * SIZE).contains(&peak().unwrap()));
    }
}
