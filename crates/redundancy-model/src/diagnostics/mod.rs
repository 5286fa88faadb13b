//! From the numbers of an engine to a report: critical members, near mechanisms and slips in the model.

mod assess;
pub mod explain;
mod near;
mod report;
pub(crate) mod settle;
mod slips;
pub mod survival;
pub mod verdict;

pub use report::{MemberReport, ModeReport, Report, WholeReport};
pub use slips::Slip;
pub use survival::Spectrum;
pub use verdict::{Safety, Verdict};
