//! The pattern of K, and an order of elimination that keeps its factor sparse.

mod amalgamation;
mod dissection;
mod graph;
mod planes;
mod stiffness;

pub use amalgamation::{Block, amalgamate};
pub use dissection::{Dissection, dissect};
pub use graph::{Lists, NONE, VISIT, inverse_permutation, stiffness_graph};
pub use stiffness::Stiffness;
