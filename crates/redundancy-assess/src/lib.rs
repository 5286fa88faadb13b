//! What loads do to a truss or a frame, with all its members and without some.
//!
//! ```
//! use redundancy_assess::{Assess, Consequence, LossOptions};
//! use redundancy_faer::Faer;
//! use redundancy_model::{Analysis, examples};
//!
//! let frame = Analysis::new(examples::with_frame_loads(examples::frame_a()), Faer::default())?;
//! let losses = frame.losses(&LossOptions::default().cases(["floors"]))?;
//! assert_eq!(losses.get("column-A1").unwrap().consequence, Consequence::Collapse);
//!
//! let intact = frame.solve("floors")?;
//! let damaged = frame.without("beam-BC1", &losses.options)?.solve("floors")?;
//! assert!(damaged.deflection > intact.deflection);
//! # Ok::<(), redundancy_model::Error>(())
//! ```

// The modules depend one way. A test of redundancy-model has their order, and docs/architecture.md their jobs.
mod assess;
mod checks;
mod loss;
mod math;
mod pairs;
mod response;
mod stability;
mod statics;

pub use assess::Assess;
pub use checks::{Check, UTILISATIONS, Unchecked, Utilisation};
pub use checks::{WorkedCheck, WorkedStep};
pub use loss::LargestEndForces;
pub use loss::{
    Consequence, Damaged, EnvelopeEntry, LossKind, LossOptions, Losses, MemberLoss, Redistribution,
    Takeover, WorstLoss,
};
pub use pairs::{MemberPair, Pairs};
pub use response::Totals;
pub use response::{BucklingFactor, Extremes, Peak};
pub use response::{
    EndForces, InternalForces, MemberForces, MemberResponse, NodeResponse, Response, Station,
};
pub use stability::BucklingShape;
