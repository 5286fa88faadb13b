//! From a load case to displacements, forces and stresses.

mod diagram;
mod ground;
pub(crate) mod loading;
mod omissions;
mod response;
pub(crate) mod solve;
pub(crate) mod stress;
mod undefined;

pub use response::{EndForces, MemberResponse, NodeResponse, Response};
