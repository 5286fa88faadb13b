//! From a load case to displacements and forces.

pub(crate) mod diagram;
mod ground;
pub(crate) mod loading;
mod omissions;
pub(crate) mod one_way;
pub(crate) mod release;
pub(crate) mod solve;
