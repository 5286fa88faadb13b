//! Why a computation is refused.

use crate::Bytes;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a computation was refused. The engine is as it was before the call.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An index or a length does not fit the system.
    #[error("{0}")]
    Shape(String),
    /// The engine or the backend that was asked for is not in this build, or the two do not go together.
    #[error("{0}")]
    Unavailable(String),

    /// A stiffness is zero, negative, infinite or not a number.
    #[error("mode {mode} has stiffness {value:?}, which is not positive and finite")]
    #[non_exhaustive]
    InvalidStiffness {
        /// The mode's position in the system, or among the new modes of a change.
        mode: usize,
        /// The stiffness given.
        value: f64,
    },

    /// A number is infinite or not a number, or would overflow.
    #[error("{0} is not finite, or too large or small to compute with")]
    NotFinite(String),

    /// K is singular: the structure moves without deforming.
    #[error("the stiffness matrix is singular: the number of mechanisms is {mechanisms}")]
    #[non_exhaustive]
    Singular {
        /// The number of independent mechanisms, n - rank A.
        mechanisms: usize,
        /// The degrees of freedom that move, with their amplitudes, largest first.
        motion: Vec<(usize, f64)>,
    },

    /// The change would leave a mechanism.
    #[error("the change would leave a mechanism")]
    #[non_exhaustive]
    Mechanism {
        /// The degrees of freedom that would move, numbered as in the change, largest first.
        motion: Vec<(usize, f64)>,
    },

    /// The structure is stable, but double precision cannot resolve it.
    #[error("the structure is stable, but too badly conditioned at degree of freedom {dof}")]
    #[non_exhaustive]
    IllConditioned {
        /// The degree of freedom at which most digits are lost.
        dof: usize,
    },

    /// The matrices do not fit. This is found before they are allocated.
    #[error("needs {needed} of memory, and {available} are available")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the allocations ahead.
        needed: Bytes,
        /// What the machine, its container and the caller's limit leave.
        available: Bytes,
    },

    /// The caller asked to stop, through [`Options::cancel_when`](crate::Options::cancel_when).
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn check_index(what: &str, index: usize, count: usize) -> Result<()> {
        if index < count {
            return Ok(());
        }
        Err(Self::Shape(format!("{what} {index} does not exist: there are {count}")))
    }

    pub(crate) fn check_vector(what: &str, vector: &[f64], length: usize) -> Result<()> {
        if vector.len() != length {
            return Err(Self::Shape(format!("{what}: {} entries, not {length}", vector.len())));
        }
        match vector.iter().position(|value| !value.is_finite()) {
            Some(index) => Err(Self::NotFinite(format!("entry {index} of the {what}"))),
            None => Ok(()),
        }
    }
}
