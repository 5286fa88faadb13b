//! Vectors in space and small matrices, for readers, pictures and optimisers.

pub mod eigen;
pub mod polynomial;
pub(crate) mod spatial;
pub mod vector;

pub use eigen::eigenpairs;
pub use spatial::NodeTree;
pub use vector::{
    Axes, GLOBAL, Six, Vector, add, axes, combine, cross, difference, dot, halves, in_axes, length,
    padded, times, turned, unit,
};
