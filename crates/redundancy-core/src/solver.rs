//! The choice between a dense backend and the sparse engine, as one value.

use crate::DenseBackend;
use crate::dense::Dense;
use crate::factor::Factorize;
use std::fmt;
use std::sync::Arc;

/// What an [`Engine`](crate::Engine) computes with. Any [`DenseBackend`] converts into one, and so
/// does `Sparse` from `redundancy-sparse`.
#[derive(Clone)]
pub struct Solver(pub(crate) Arc<dyn Factorize>);

impl Solver {
    /// The dense engine on a backend that was chosen at run time.
    #[doc(hidden)]
    pub fn dense(backend: Arc<dyn DenseBackend>) -> Self {
        Self(Arc::new(Dense(backend)))
    }

    #[doc(hidden)]
    pub fn custom(method: impl Factorize + 'static) -> Self {
        Self(Arc::new(method))
    }

    #[doc(hidden)]
    pub fn method(&self) -> &dyn Factorize {
        &*self.0
    }

    /// `dense` or `sparse`.
    #[doc(hidden)]
    pub fn engine_name(&self) -> &'static str {
        self.0.engine_name()
    }

    /// The library that does the arithmetic.
    #[doc(hidden)]
    pub fn backend_name(&self) -> String {
        self.0.backend_name()
    }
}

impl<B: DenseBackend + 'static> From<B> for Solver {
    fn from(backend: B) -> Self {
        Self::dense(Arc::new(backend))
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Solver({}, {})", self.engine_name(), self.backend_name())
    }
}
