//! From a model to the rows of A and C: its checks, its elements, its constraints and its degrees of freedom.

pub(crate) mod assembly;
pub(crate) mod constraints;
pub(crate) mod damage;
pub(crate) mod dofs;
pub(crate) mod element;
mod geometry;
pub(crate) mod incidence;
pub(crate) mod joining;
pub(crate) mod joints;
pub(crate) mod load_check;
pub(crate) mod placement;
pub(crate) mod precision;
pub(crate) mod runs;
mod scenario_check;
pub(crate) mod sections;
pub(crate) mod stiffened;
mod structure;
pub(crate) mod support;
pub(crate) mod validate;

pub use dofs::Dof;
pub use element::ModeKind;
pub use structure::Structure;
