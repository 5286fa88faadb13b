//! Vectors in space and small matrices, for readers, pictures and optimisers.

pub(crate) mod cholesky;
pub(crate) mod complementarity;
pub(crate) mod eigen;
pub(crate) mod lanes;
pub(crate) mod polynomial;
pub(crate) mod sparse;
pub(crate) mod spatial;
pub(crate) mod tridiagonal;
pub(crate) mod vector;

pub use eigen::eigenpairs;
pub use spatial::NodeTree;
pub use vector::{
    Axes, GLOBAL, Six, Vector, add, axes, combine, cross, difference, dot, halves, in_axes, length,
    padded, times, turned, unit,
};
