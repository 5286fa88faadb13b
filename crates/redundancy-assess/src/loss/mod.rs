//! What losses do under load. docs/method.md has the mathematics.
//!
//! A loss takes one of three routes. Most share their solves with others (`batch`, `scan`). One that
//! needs refinement or its whole state is followed alone (`follow`), and the last resort is a
//! factorisation of its own (`afresh`).

mod afresh;
mod batch;
mod collapse;
mod envelope;
mod extremes;
mod factors;
mod follow;
mod found;
mod layers;
mod load_changes;
mod options;
mod pass;
mod plan;
mod removal;
mod report;
mod results;
mod scan;
mod single;
mod study;
mod verdict;

pub use envelope::{EnvelopeEntry, WorstLoss};
pub use extremes::{BucklingFactor, Extremes, Peak};
pub use options::LossOptions;
pub(crate) use plan::whole_members;
pub(crate) use report::losses;
pub use results::{Consequence, LossKind, Losses, MemberLoss};
pub(crate) use single::OneLoss;
pub use single::{Redistribution, Takeover};
