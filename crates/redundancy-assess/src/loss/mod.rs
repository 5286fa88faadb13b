//! What losses do under load. docs/method.md has the mathematics.
//!
//! A request is planned as a list of `Loss`es (`plan`). Each gets its block of P, and is then a `Removal` (`removal`).
//! Its forces come from the intact factor and a term of low rank (`low_rank`), or else from a factor of its own (`afresh`).
//!
//! `damaged` does that for one loss, and `pass` for all. The pass lets most of them share their solves (`batched`),
//! which changes its time and not its results.

mod afresh;
mod after;
mod batched;
mod collapse;
mod damaged;
mod end_forces;
mod envelope;
mod fate;
mod judge;
mod load_changes;
mod low_rank;
mod options;
mod pass;
mod plan;
mod redistribution;
mod removal;
mod results;
mod study;
mod verdict;

pub(crate) use afresh::factorise;
pub use damaged::Damaged;
pub use end_forces::LargestEndForces;
pub use envelope::{EnvelopeEntry, WorstLoss};
pub use options::LossOptions;
pub(crate) use pass::losses;
pub use redistribution::{Redistribution, Takeover};
pub(crate) use removal::DOUBTFUL_RESERVE;
pub use results::{Consequence, LossKind, Losses, MemberLoss};
