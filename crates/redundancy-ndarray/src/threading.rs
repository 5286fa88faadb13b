//! Keeps OpenBLAS's threads out of ours, on each of its three kinds of build.
//!
//! The lock is never held while rayon runs: a thread that waits for rayon takes on other jobs, and
//! one of those would ask for the lock again.

use crate::openblas::{Build, Parallelism, integer};
use crate::openblas::{openblas_get_num_threads, openblas_set_num_threads};
use std::ffi::c_int;
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Calls {
    running: usize,
    /// The thread count from before the first of them.
    users_setting: c_int,
}

fn calls() -> MutexGuard<'static, Calls> {
    static CALLS: Mutex<Calls> = Mutex::new(Calls { running: 0, users_setting: 1 });
    CALLS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// OpenBLAS is single-threaded while one of these exists.
struct SingleThreaded;

impl SingleThreaded {
    fn begin(parallelism: Parallelism) -> Self {
        let mut calls = calls();
        if calls.running == 0 {
            calls.users_setting = openblas_get_num_threads();
        }
        if calls.running == 0 || parallelism == Parallelism::OpenMp {
            openblas_set_num_threads(1);
        }
        calls.running += 1;
        Self
    }
}

impl Drop for SingleThreaded {
    fn drop(&mut self) {
        let mut calls = calls();
        calls.running -= 1;
        if calls.running == 0 {
            openblas_set_num_threads(calls.users_setting);
        }
    }
}

/// Runs calls into OpenBLAS on the caller's thread alone. `task` must not use rayon.
pub(crate) fn on_this_thread<R>(task: impl FnOnce() -> R) -> R {
    match Build::detect().parallelism {
        Parallelism::Serial => {
            let _alone = calls();
            task()
        }
        parallelism => {
            let _single = SingleThreaded::begin(parallelism);
            task()
        }
    }
}

/// Sets OpenBLAS's thread count for the whole process. That is for your own calls of ndarray, since
/// this backend runs OpenBLAS on one thread inside each of its own.
pub fn set_openblas_threads(count: usize) {
    openblas_set_num_threads(integer(count));
}
