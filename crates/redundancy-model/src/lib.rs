//! Trusses and frames in the plane and in space: where their redundancy lies, and how edits move it.
//!
//! ```
//! use redundancy_faer::Faer;
//! use redundancy_model::{Analysis, Direction::*, Member, Model, Section};
//!
//! let model = Model::plane()
//!     .section("steel", Section::bar(2.1e8, 1e-3))
//!     .node(1, [0.0, 0.0])
//!     .node(2, [4.0, 0.0])
//!     .node(3, [0.0, 3.0])
//!     .node(4, [4.0, 3.0])
//!     .member(Member::bar("left", 1, 3, "steel"))
//!     .member(Member::bar("right", 2, 4, "steel"))
//!     .member(Member::bar("top", 3, 4, "steel"))
//!     .member(Member::bar("diagonal", 1, 4, "steel"))
//!     .fix(1, [Ux, Uy])
//!     .fix(2, [Ux, Uy]);
//!
//! let mut analysis = Analysis::new(model, Faer::default())?;
//! assert!(analysis.remove("diagonal").is_err()); // a mechanism: the analysis stays as it was
//!
//! let brace = analysis.add(Member::bar("brace", 2, 3, "steel"))?;
//! assert!((analysis.redundancy(brace)? - 125.0 / 368.0).abs() < 1e-12);
//! analysis.remove("diagonal")?;
//! analysis.undo()?;
//! assert_eq!(analysis.report()?.indeterminacy, 1);
//! # Ok::<(), redundancy_model::Error>(())
//! ```

// The modules depend one way. tests/model/layers.rs has their order, and docs/architecture.md their jobs.
mod analysis;
mod conversion;
pub mod examples;

// These are open to the other crates of the workspace, and change without notice.
#[doc(hidden)]
pub mod description;
#[doc(hidden)]
pub mod diagnostics;
#[doc(hidden)]
pub mod editing;
#[doc(hidden)]
pub mod loading;
#[doc(hidden)]
pub mod math;
#[doc(hidden)]
pub mod mechanics;
#[doc(hidden)]
pub mod wording;

pub use analysis::{Analysis, Skeleton};
pub use conversion::UNSTIFFENED_SHARE;
pub use description::{
    Acts, Amount, BucklingCurve, ByDirection, Direction, Equation, Error, FORMAT_VERSION,
    ForceUnit, Grade, Hint, Id, Kind, LengthUnit, Link, Load, LoadAxes, LoadCase, Member, Model,
    Movement, Named, Node, Notation, Offsets, Profile, Releases, Result, Scenario, Section,
    Sections, Spring, Support, Term, Units, Warning, WarningKind,
};
#[doc(hidden)]
pub use description::{Classified, Flanges};
pub use diagnostics::{
    MemberReport, ModeReport, Report, Safety, Slip, Spectrum, Verdict, WholeReport,
};
pub use editing::{Delta, Edit};
pub use mechanics::{Dof, ModeKind, Structure};
pub use redundancy_core::{Method, Options, Outcome, Policy};
