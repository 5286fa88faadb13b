//! Vector instructions, chosen at run time.

/// Runs `task` compiled for the widest instructions that the processor has. That reaches only what
/// is inlined, so mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
#[allow(unsafe_code)]
pub fn vectorised<R>(task: impl FnOnce() -> R) -> R {
    // pulp has AVX-512 as a feature, but that would compile all of faer's kernels once more.
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl") {
        // SAFETY: the processor has the instructions, as was just checked.
        return unsafe { with_avx512(task) };
    }
    // The `FnOnce` bound matters: any other closure is called through a shim that may not be inlined.
    pulp::Arch::new().dispatch(task)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512vl")]
fn with_avx512<R>(task: impl FnOnce() -> R) -> R {
    task()
}

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
#[allow(unsafe_code, unused_unsafe, unused_variables)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast());
    }
}
