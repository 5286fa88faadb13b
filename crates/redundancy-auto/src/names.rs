//! The one list of engines and of backends, with their names.

use redundancy_core::DenseBackend;
use redundancy_faer::Faer;
use redundancy_nalgebra::Nalgebra;
use std::fmt;
use std::sync::Arc;

/// How much of R is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineKind {
    /// Chosen by estimated time and memory.
    #[default]
    Auto,
    /// The whole of R.
    Dense,
    /// Its diagonal.
    Sparse,
}

impl EngineKind {
    /// Every choice.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[Self::Auto, Self::Dense, Self::Sparse];

    /// Its name in lower case.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Dense => "dense",
            Self::Sparse => "sparse",
        }
    }
}

/// The linear-algebra library.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The fastest for the work ahead.
    #[default]
    Auto,
    /// faer.
    Faer,
    /// ndarray and LAPACK, with the feature `openblas`.
    Ndarray,
    /// nalgebra.
    Nalgebra,
}

impl Backend {
    /// Every choice, also one that this build lacks.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[Self::Auto, Self::Faer, Self::Ndarray, Self::Nalgebra];

    /// Its name in lower case.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Faer => "faer",
            Self::Ndarray => "ndarray",
            Self::Nalgebra => "nalgebra",
        }
    }

    /// The function that makes this backend for a number of threads. There is none for `Auto`, nor
    /// for a backend that this build lacks.
    #[doc(hidden)]
    pub fn constructor(self) -> Option<fn(usize) -> Arc<dyn DenseBackend>> {
        match self {
            Self::Faer => Some(|threads| Arc::new(Faer::with_threads(threads))),
            #[cfg(feature = "openblas")]
            Self::Ndarray => {
                Some(|threads| Arc::new(redundancy_ndarray::Ndarray::with_threads(threads)))
            }
            Self::Nalgebra => Some(|threads| Arc::new(Nalgebra::with_threads(threads))),
            _ => None,
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
