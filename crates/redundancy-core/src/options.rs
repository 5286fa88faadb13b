//! An engine's settings, with its progress reports and its cancelling.

use crate::rows::Row;
use crate::{Bytes, Error, Method, Result, Threads};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// When the dense engine folds an update into its stored matrices. Reads are current either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// At once, as in the paper: each edit costs one pass over memory.
    #[default]
    Immediate,
    /// After 64 modes have changed, in one matrix multiplication. Best for many edits in a row.
    Deferred,
}

type Progress = Arc<dyn Fn(&str, f64) + Send + Sync>;
type Cancel = Arc<dyn Fn() -> bool + Send + Sync>;

/// Settings of an [`Engine`](crate::Engine).
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) policy: Policy,
    pub(crate) allow_mechanisms: bool,
    memory_limit: Option<Bytes>,
    progress: Option<Progress>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) ignores_cancel: bool,
    pub(crate) forced: Option<Method>,
    pub(crate) skips_self_checks: bool,
}

impl Options {
    /// Chooses when updates are folded in.
    pub fn policy(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }

    /// Accepts a singular K, and takes R from its pseudo-inverse.
    pub fn allow_mechanisms(self, allow_mechanisms: bool) -> Self {
        Self { allow_mechanisms, ..self }
    }

    /// Refuses matrices above this size, even where the machine has room for them.
    pub fn memory_limit(self, limit: Bytes) -> Self {
        Self { memory_limit: Some(limit), ..self }
    }

    /// Calls `report` with the name of each long phase and the fraction of it that is done.
    pub fn progress(self, report: impl Fn(&str, f64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Asks `is_cancelled` now and then during long work, from any thread. When it says yes, the
    /// work ends with [`Error::Cancelled`], and the engine is as it was.
    pub fn cancel_when(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { cancel: Some(Arc::new(is_cancelled)), ..self }
    }

    /// Whether a singular K is accepted.
    #[doc(hidden)]
    pub fn allows_mechanisms(&self) -> bool {
        self.allow_mechanisms
    }

    /// For work that must end, whatever the caller asks meanwhile.
    #[doc(hidden)]
    pub fn without_cancelling(self) -> Self {
        Self { cancel: None, ..self }
    }

    /// Reports progress, and fails if the work is cancelled.
    #[doc(hidden)]
    pub fn report(&self, phase: &str, fraction: f64) -> Result<()> {
        if let Some(report) = &self.progress {
            report(phase, fraction);
        }
        self.check_cancelled()
    }

    /// Fails if the work is cancelled.
    #[doc(hidden)]
    pub fn check_cancelled(&self) -> Result<()> {
        match &self.cancel {
            Some(is_cancelled) if !self.ignores_cancel && is_cancelled() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// For work on all pairs of a row's entries. Only for a long row is that worth a question.
    #[doc(hidden)]
    pub fn check_cancelled_before(&self, row: Row<'_>) -> Result<()> {
        if row.columns.len() > 100 { self.check_cancelled() } else { Ok(()) }
    }

    /// As [`Threads::for_each`], but the items that are left are dropped if the work is cancelled.
    #[doc(hidden)]
    pub fn for_each_until_cancelled<I>(
        &self,
        threads: &Threads,
        items: I,
        work: usize,
        task: impl Fn(I::Item) + Sync,
    ) -> Result<()>
    where
        I: IntoIterator<IntoIter: Send>,
    {
        let is_cancelled = AtomicBool::new(false);
        threads.for_each(items, work, |item| {
            if is_cancelled.load(Relaxed) || self.check_cancelled().is_err() {
                is_cancelled.store(true, Relaxed);
            } else {
                task(item);
            }
        });
        if is_cancelled.into_inner() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// Whether the caller's limit allows this much in all.
    #[doc(hidden)]
    pub fn is_within_limit(&self, total: Bytes) -> bool {
        self.memory_limit.is_none_or(|limit| total <= limit)
    }

    /// Fails if `more` bytes are not free, or pass the limit together with those `held`.
    #[doc(hidden)]
    pub fn require(&self, held: Bytes, more: Bytes) -> Result<()> {
        more.require(self.memory_limit.map(|limit| Bytes(limit.0.saturating_sub(held.0))))?;
        more.require_in_sum()
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Options")
            .field("policy", &self.policy)
            .field("allow_mechanisms", &self.allow_mechanisms)
            .field("memory_limit", &self.memory_limit)
            .finish_non_exhaustive()
    }
}
