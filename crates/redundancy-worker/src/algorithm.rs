//! The trait through which a method is timed and verified.

use redundancy_core::{Engine, Method, Mode, System};

/// Why a method cannot go on. It fails the run, unless it is [`redundancy_core::Error::OutOfMemory`],
/// which only skips that size.
pub type Fault = Box<dyn std::error::Error>;

/// A way to compute R, and perhaps to update it, in storage of its own.
///
/// The harness calls [`start`](Self::start) first, and then only the edits that the
/// [`Declaration`](crate::Declaration) offers. It times each call whole, so leave no work for later.
/// An edit returns whether it was an update, or fell back to recomputation. None leaves a mechanism.
pub trait Algorithm {
    /// Starts afresh from A and C.
    fn recompute(&mut self, system: &System) -> Result<(), Fault>;

    /// The same before timed edits. It is not timed itself, so it may take a faster route.
    fn start(&mut self, system: &System) -> Result<(), Fault> {
        self.recompute(system)
    }

    /// Appends a mode, which is a row of A with its stiffness.
    fn add(&mut self, _mode: &Mode) -> Result<Method, Fault> {
        Err("it offers add, but does not implement `Algorithm::add`".into())
    }

    /// Removes the mode at this position. Those after it move up.
    fn remove(&mut self, _at: usize) -> Result<Method, Fault> {
        Err("it offers remove, but does not implement `Algorithm::remove`".into())
    }

    /// Replaces the last mode, whose position is `at`. The default is an add and a remove.
    fn exchange(&mut self, at: usize, mode: &Mode) -> Result<Method, Fault> {
        let first = self.add(mode)?;
        let second = self.remove(at)?;
        Ok(if first == Method::Recompute { first } else { second })
    }

    /// R times a vector with an entry for each mode, where R = I - A K⁻¹ Aᵀ C. It is not timed.
    fn times_redundancy(&self, pre_deformations: &[f64]) -> Result<Vec<f64>, Fault>;

    /// K⁻¹ times the loads, if the method keeps K⁻¹. It is not timed.
    fn times_flexibility(&self, _loads: &[f64]) -> Result<Option<Vec<f64>>, Fault> {
        Ok(None)
    }
}

/// Each edit includes reading diag R, as a user's would.
impl Algorithm for Engine {
    fn recompute(&mut self, system: &System) -> Result<(), Fault> {
        *self = Self::with_options(system.clone(), self.solver().clone(), self.options().clone())?;
        Ok(())
    }

    fn add(&mut self, mode: &Mode) -> Result<Method, Fault> {
        let outcome = Engine::add(self, std::slice::from_ref(mode))?;
        std::hint::black_box(self.diagonal());
        Ok(outcome.method)
    }

    fn remove(&mut self, at: usize) -> Result<Method, Fault> {
        let outcome = Engine::remove(self, &[at])?;
        std::hint::black_box(self.diagonal());
        Ok(outcome.method)
    }

    fn exchange(&mut self, at: usize, mode: &Mode) -> Result<Method, Fault> {
        let outcome = Engine::exchange(self, &[at], std::slice::from_ref(mode))?;
        std::hint::black_box(self.diagonal());
        Ok(outcome.method)
    }

    fn times_redundancy(&self, pre_deformations: &[f64]) -> Result<Vec<f64>, Fault> {
        Ok(self.elastic_deformations(pre_deformations)?.iter().map(|value| -value).collect())
    }

    fn times_flexibility(&self, loads: &[f64]) -> Result<Option<Vec<f64>>, Fault> {
        Ok(Some(self.apply_flexibility(loads)?))
    }
}

/// Keeps an error of the engine as it is, so that a lack of memory is still known as one.
pub(crate) fn engine_error(fault: Fault) -> redundancy_core::Error {
    match fault.downcast() {
        Ok(error) => *error,
        Err(other) => redundancy_core::Error::Shape(other.to_string()),
    }
}
