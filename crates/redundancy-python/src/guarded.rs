//! Work without the GIL, which Ctrl-C can stop.

use crate::failure::{Failure, Result};
use pyo3::prelude::*;
use std::cell::Cell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Looking for a signal takes the GIL, for which a busy interpreter makes us wait.
const INTERVAL: Duration = Duration::from_millis(100);

thread_local! {
    /// When this thread last looked. Only threads that Python has called on ever do.
    static LOOKED: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// What a signal's handler has raised during the present call.
#[derive(Clone, Default)]
pub struct Interruption(Arc<Mutex<Option<PyErr>>>);

impl Interruption {
    fn raised(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_come(&self) -> bool {
        if LOOKED.get().is_some_and(|last| last.elapsed() > INTERVAL) {
            if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                *self.raised() = Some(error);
            }
            LOOKED.set(Some(Instant::now()));
        }
        self.raised().is_some()
    }

    fn during<T>(&self, work: impl FnOnce() -> Result<T>) -> PyResult<T> {
        LOOKED.set(Some(Instant::now()));
        let outcome = work();
        let raised = self.raised().take();
        raised.map_or_else(|| Ok(outcome?), Err)
    }
}

/// A value that Python's threads use in turn.
pub struct Guarded<T> {
    value: Mutex<T>,
    interruption: Interruption,
}

impl<T: Send> Guarded<T> {
    pub fn new(
        py: Python<'_>,
        make: impl FnOnce(Interruption) -> Result<T> + Send,
    ) -> PyResult<Self> {
        let interruption = Interruption::default();
        let value = py.detach(|| interruption.during(|| make(interruption.clone())))?.into();
        Ok(Self { value, interruption })
    }

    /// The lock is never awaited with the GIL, which its holder may need.
    pub fn with<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut T) -> Result<R> + Send,
    ) -> PyResult<R> {
        py.detach(|| {
            let mut value = self
                .value
                .lock()
                .map_err(|_| Failure::other("an earlier call has left this object unusable"))?;
            self.interruption.during(|| work(&mut value))
        })
    }
}
