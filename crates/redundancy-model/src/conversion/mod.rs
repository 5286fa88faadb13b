//! Changes of a whole model that the readers of other formats need.

mod flatten;
mod reinterpret;
mod unstiffened;

pub use unstiffened::UNSTIFFENED_SHARE;
