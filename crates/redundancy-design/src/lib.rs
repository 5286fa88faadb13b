//! Design with redundancy: the fewest braces, the steel that losses need, and sizes and shapes that meet a target.
//!
//! ```
//! use redundancy_design::{BraceOptions, brace};
//! use redundancy_faer::Faer;
//! use redundancy_model::{Analysis, examples};
//!
//! let analysis = Analysis::new(examples::frame_a(), Faer::default())?;
//! let design = brace(&analysis, &BraceOptions::default())?;
//! assert_eq!((design.summary.before.critical, design.summary.after.critical), (20, 0));
//! # Ok::<(), redundancy_model::Error>(())
//! ```
//!
//! Each search reports its progress through the [`Options`](redundancy_model::Options) of the
//! analysis. When those cancel it, it returns the best that it has found. The same input gives the
//! same result.

mod brace;
mod descent;
mod flexibility;
mod judge;
mod lists;
mod shape;
mod size;
mod stopping;
mod strengthen;
mod summary;
mod target;
mod wholes;

pub use brace::{BraceOptions, brace};
pub use lists::{Groups, Listed};
pub use shape::{ShapeOptions, shape};
pub use size::{SizeOptions, size};
pub use strengthen::{StrengthenOptions, strengthen};
pub use summary::{Design, Proposal, Resized, Standing, Summary};

/// Single steps of the searches, for those who write their own.
pub mod steps {
    pub use crate::brace::rank_candidates;
    pub use crate::shape::gradient;
}
