//! The small numerical methods that only the statics, the stability and the losses need.

pub(crate) mod cholesky;
pub(crate) mod complementarity;
pub(crate) mod lanes;
pub(crate) mod sparse;
pub(crate) mod tridiagonal;
