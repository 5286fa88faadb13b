//! The pattern of K, and an order of elimination that keeps its factor sparse.

mod amalgamation;
mod dissection;
mod graph;
mod planes;

pub use amalgamation::{Block, amalgamate};
pub use dissection::{Dissection, dissect};
pub use graph::{Lists, NONE, inverse_permutation, stiffness_graph};
