//! Work without the GIL, which Ctrl-C can stop.

use crate::failure::{Failure, Result};
use pyo3::prelude::*;
use redundancy::Options;
use std::cell::Cell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

/// Looking for a signal takes the GIL, for which a busy interpreter makes us wait.
const INTERVAL: Duration = Duration::from_millis(100);

thread_local! {
    /// When this thread last looked. Only threads that Python has called on ever do.
    static LOOKED: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// What a signal's handler has raised during the present call.
#[derive(Clone, Default)]
pub(crate) struct Interruption(Arc<Mutex<Option<PyErr>>>);

impl Interruption {
    fn raised(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_come(&self) -> bool {
        if LOOKED.get().is_some_and(|last| last.elapsed() > INTERVAL) {
            if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                *self.raised() = Some(error);
            }
            LOOKED.set(Some(Instant::now()));
        }
        self.raised().is_some()
    }

    /// These settings, with work that a signal to this object stops.
    pub(crate) fn stopping(self, options: Options) -> Options {
        options.cancel_when(move || self.has_come())
    }

    fn during<T>(&self, work: impl FnOnce() -> Result<T>) -> PyResult<T> {
        LOOKED.set(Some(Instant::now()));
        let outcome = work();
        let raised = self.raised().take();
        raised.map_or_else(|| Ok(outcome?), Err)
    }
}

/// A value that Python's threads use in turn.
pub(crate) struct Guarded<T> {
    value: Mutex<T>,
    interruption: Interruption,
    /// The calls that have it or wait for it. They come and go with the GIL, which a fork has too.
    callers: Mutex<Vec<Caller>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Caller {
    process: u32,
    thread: ThreadId,
}

/// Takes a call off the list when it ends, also by a panic.
struct Call<'a>(&'a Mutex<Vec<Caller>>, Caller);

impl<'a> Call<'a> {
    /// Fails where waiting for the others would never end.
    fn begin(callers: &'a Mutex<Vec<Caller>>) -> Result<Self> {
        let this = Caller { process: std::process::id(), thread: std::thread::current().id() };
        let mut others = callers.lock().unwrap_or_else(PoisonError::into_inner);
        if others.contains(&this) {
            return Err(Failure::other(
                "this object is busy with the call that the signal handler has interrupted",
            ));
        }
        if others.iter().any(|other| other.process != this.process) {
            return Err(Failure::other(
                "another thread was using this object when the process was forked: make a new one",
            ));
        }
        others.push(this);
        Ok(Self(callers, this))
    }
}

impl Drop for Call<'_> {
    fn drop(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|&other| other != self.1);
    }
}

impl<T: Send> Guarded<T> {
    pub(crate) fn new(
        py: Python<'_>,
        make: impl FnOnce(Interruption) -> Result<T> + Send,
    ) -> PyResult<Self> {
        py.detach(|| Self::made_by(make))
    }

    fn made_by(make: impl FnOnce(Interruption) -> Result<T>) -> PyResult<Self> {
        let interruption = Interruption::default();
        let value = interruption.during(|| make(interruption.clone()))?.into();
        Ok(Self { value, interruption, callers: Mutex::default() })
    }

    /// The lock is never awaited with the GIL, which its holder may need.
    pub(crate) fn with<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut T) -> Result<R> + Send,
    ) -> PyResult<R> {
        let _call = Call::begin(&self.callers)?;
        py.detach(|| {
            let mut value = self
                .value
                .lock()
                .map_err(|_| Failure::other("an earlier call has left this object unusable"))?;
            self.interruption.during(|| work(&mut value))
        })
    }

    /// Another value, which shares nothing with this one.
    pub(crate) fn copy(
        &self,
        py: Python<'_>,
        make: impl FnOnce(&T, Interruption) -> Result<T> + Send,
    ) -> PyResult<Self> {
        self.with(py, |value| Ok(Self::made_by(|interruption| make(value, interruption))))?
    }
}
