//! Edits, the reversible patches that they resolve to, and the changes of the engine that follow.

mod delta;
mod edit;
pub mod patch;
pub(crate) mod translate;

pub use delta::Delta;
pub use edit::Edit;
