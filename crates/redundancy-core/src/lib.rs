//! The redundancy matrix R = I - A K⁻¹ Aᵀ C and its low-rank updates (Krake et al. 2022).
//!
//! This crate knows rows of A, not beams, and holds no matrix library. A [`System`] is A and C.
//! An [`Engine`] keeps R and K⁻¹ current while [`Change`]s are applied, on any [`DenseBackend`].
//!
//! ```
//! use redundancy_core::{Engine, Mode, System};
//! use redundancy_faer::Faer;
//!
//! // Two springs side by side share one redundancy, and the softer one has most of it.
//! let springs = [Mode::new([(0, 1.0)], 1.0), Mode::new([(0, 1.0)], 3.0)];
//! let mut engine = Engine::new(System::from_modes(1, &springs)?, Faer::default())?;
//! assert!((engine.redundancy(0)? - 0.75).abs() < 1e-12);
//!
//! engine.remove(&[0])?;
//! assert!(engine.remove(&[0]).is_err()); // the last spring holds the node
//! # Ok::<(), redundancy_core::Error>(())
//! ```

mod backend;
mod block;
mod dense;
mod engine;
mod error;
mod extended;
mod factor;
mod inverse;
mod matrix;
mod memory;
mod options;
#[doc(hidden)]
pub mod ordering;
mod paper;
mod rows;
mod simd;
mod solver;
mod sweep;
mod system;
mod thin;
mod threads;
mod triangular;

pub use backend::{BackendInfo, DenseBackend, NotPositiveDefinite, PanelUpdate};
pub use dense::dense_memory;
pub use engine::{Change, Engine, Method, Outcome};
pub use error::{Error, Result};
pub use matrix::{MatMut, MatRef, Matrix};
pub use memory::{Bytes, available_memory};
pub use options::{Options, Policy};
#[doc(hidden)]
pub use paper::{PaperBlocks, paper_memory, paper_memory_in_blocks, recompute_as_paper};
pub use solver::Solver;
pub use system::{Mode, System};
pub use threads::Threads;

/// The rows of A and the solves with K, for analyses that go beyond R, such as loads and gradients.
///
/// B is A with each row times the root of its stiffness, so that K = BᵀB. P = I - B K⁻¹ Bᵀ is the
/// symmetric form of R, and has the same diagonal.
#[doc(hidden)]
pub mod algebra {
    pub use crate::block::Block;
    pub use crate::engine::{SelfStresses, pivots_of};
    pub use crate::factor::Problem;
    pub use crate::inverse::Inverse;
    pub use crate::rows::{Row, Rows, add_scaled, dot, largest, norm};
    pub use crate::simd::vectorised;
}

/// The seam between this crate and the sparse engine and the harness. It is not public API,
/// and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::backend::{MOVING_AN_ENTRY, panel_width};
    pub use crate::engine::{force, skip_self_checks, stored_numbers};
    pub use crate::factor::{
        Attempt, Commit, Factor, Factored, Factorize, RankOneTerm, Updatable, add_terms,
        entry_of_terms,
    };
    pub use crate::memory::Buffer;
    pub use crate::ordering;
    pub use crate::simd::{LINE, prefetch};
    pub use crate::threads::Trace;
}
