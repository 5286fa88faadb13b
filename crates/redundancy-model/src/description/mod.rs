//! What a model file says: nodes, members, sections and loads, with the errors and warnings about them.

mod buckling_curve;
pub(crate) mod connection;
mod direction;
mod error;
mod hint;
pub mod id;
mod load;
mod member;
mod model;
pub(crate) mod named;
mod notation;
mod scenario;
mod section;
mod steel;
mod units;
pub mod warning;

pub use buckling_curve::BucklingCurve;
pub use connection::{ByDirection, Equation, Link, Spring, Term};
pub use direction::Direction;
pub use error::{Error, Movement, Result};
pub use hint::Hint;
pub use id::Id;
pub use load::{Load, LoadAxes, LoadCase};
pub use member::{Acts, Kind, Member, Offsets, Releases};
pub use model::{FORMAT_VERSION, Model, Node, Support};
pub use named::Named;
pub(crate) use notation::Typical;
pub use notation::{Amount, Notation};
pub use scenario::Scenario;
pub use section::{Section, Sections};
pub use steel::{Classified, Flanges, Grade, Profile};
pub use units::{ForceUnit, LengthUnit, Units};
pub use warning::{Warning, WarningKind};
