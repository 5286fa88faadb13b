//! Vector instructions, chosen at run time.

/// Runs `task` compiled for the widest instructions that the processor has. That reaches only what
/// is inlined, so mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(task: impl FnOnce() -> R) -> R {
    // The `FnOnce` bound matters: any other closure is called through a shim that may not be inlined.
    pulp::Arch::new().dispatch(task)
}
