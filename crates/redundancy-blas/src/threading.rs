//! Keeps a library's threads out of ours, and puts its setting back afterwards.
//!
//! No lock is held while rayon runs: a thread that waits for rayon takes on other jobs, and one of
//! those would ask for the lock again.

use crate::symbols::Address;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A thread count. BLIS has five more, one for each of its loops.
pub(crate) type Setting = [isize; 6];

/// Whom a library's thread count applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// It has no threads, and two calls at once may share a buffer.
    Serial,
    /// All callers.
    Process,
    /// The caller, but setting it also changes what all callers share. That is OpenBLAS on OpenMP.
    Mixed,
    /// The caller alone.
    Thread,
}

/// The control of one library's threads.
pub(crate) struct Threading {
    pub scope: Scope,
    /// Makes a setting, and returns the one before.
    swap: Box<dyn Fn(Setting) -> Setting + Send + Sync>,
    calls: Mutex<Calls>,
    turn: Mutex<()>,
}

#[derive(Default)]
struct Calls {
    running: usize,
    /// The setting from before the first of them.
    users_setting: Setting,
}

/// The library is single-threaded while one of these exists.
pub(crate) enum SingleThreaded<'a> {
    Alone { _lock: MutexGuard<'a, ()> },
    Counted(&'a Threading),
    Own(&'a Threading, Setting),
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Threading {
    /// The one control of the library whose setter is at this address. Several files may lead to it.
    pub(crate) fn of(
        setter: Address,
        scope: Scope,
        swap: impl Fn(Setting) -> Setting + Send + Sync + 'static,
    ) -> &'static Self {
        static KNOWN: Mutex<Vec<(Address, &Threading)>> = Mutex::new(Vec::new());
        let mut known = lock(&KNOWN);
        if let Some(&(_, threading)) = known.iter().find(|entry| entry.0 == setter) {
            return threading;
        }
        let new = Self { scope, swap: Box::new(swap), calls: <_>::default(), turn: <_>::default() };
        let new = Box::leak(Box::new(new));
        known.push((setter, new));
        new
    }

    pub(crate) fn single(&self) -> SingleThreaded<'_> {
        const ONE: Setting = [1; 6];
        match self.scope {
            Scope::Serial => SingleThreaded::Alone { _lock: lock(&self.turn) },
            Scope::Thread => SingleThreaded::Own(self, (self.swap)(ONE)),
            Scope::Process | Scope::Mixed => {
                let mut calls = lock(&self.calls);
                if calls.running == 0 {
                    calls.users_setting = (self.swap)(ONE);
                } else if self.scope == Scope::Mixed {
                    (self.swap)(ONE);
                }
                calls.running += 1;
                SingleThreaded::Counted(self)
            }
        }
    }

    /// Sets the count for calls that are not ours.
    pub(crate) fn set(&self, count: usize) {
        // To BLIS, -1 leaves it open how the threads are spread over its loops.
        let setting = [count.min(i32::MAX as usize) as isize, -1, -1, -1, -1, -1];
        let mut calls = lock(&self.calls);
        calls.users_setting = setting;
        if calls.running == 0 {
            (self.swap)(setting);
        }
    }
}

impl Drop for SingleThreaded<'_> {
    fn drop(&mut self) {
        match *self {
            Self::Alone { .. } => {}
            Self::Own(threading, before) => _ = (threading.swap)(before),
            Self::Counted(threading) => {
                let mut calls = lock(&threading.calls);
                calls.running -= 1;
                if calls.running == 0 {
                    (threading.swap)(calls.users_setting);
                }
            }
        }
    }
}
