//! What a model file says: nodes, members, sections and loads, with the errors and warnings about them.

pub(crate) mod connection;
mod direction;
mod error;
mod hint;
pub(crate) mod id;
mod load;
mod model;
pub(crate) mod named;
mod section;
pub(crate) mod warning;

pub use connection::{ByDirection, Equation, Link, Spring, Term};
pub use direction::Direction;
pub use error::{Error, Movement, Result};
pub use hint::Hint;
pub use id::Id;
pub use load::{Load, LoadAxes, LoadCase};
pub use model::{FORMAT_VERSION, Kind, Member, Model, Node, Offsets, Releases, Support};
pub use named::Named;
pub use section::{Section, Sections};
pub use warning::{Warning, WarningKind};
