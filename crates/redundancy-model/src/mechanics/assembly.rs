//! A structure with its degrees of freedom and the engine that holds its redundancy.

use super::dofs::Dofs;
use super::structure::Structure;
use redundancy_core::Engine;

/// All that the diagnostics, the statics and the losses read. An edit changes the three together.
pub struct Assembly {
    pub structure: Structure,
    pub dofs: Dofs,
    pub engine: Engine,
}
