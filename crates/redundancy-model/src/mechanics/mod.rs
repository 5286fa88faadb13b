//! From a model to the rows of A and C: its checks, its elements, its constraints and its degrees of freedom.

pub mod assembly;
pub mod constraints;
pub mod damage;
pub(crate) mod dofs;
pub(crate) mod element;
mod geometry;
pub mod incidence;
pub(crate) mod joining;
pub mod joints;
pub(crate) mod load_check;
pub(crate) mod placement;
pub mod precision;
pub mod runs;
mod scenario_check;
pub(crate) mod sections;
pub(crate) mod stiffened;
mod structure;
pub(crate) mod support;
pub mod validate;
pub mod wholes;

pub use dofs::Dof;
pub use element::ModeKind;
pub use structure::Structure;
