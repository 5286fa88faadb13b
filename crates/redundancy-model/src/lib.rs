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

mod analysis;
mod assembly;
mod assess;
mod connection;
mod delta;
mod diagnosis;
mod dofs;
mod drawing;
mod edit;
mod eigen;
mod element;
mod error;
pub mod examples;
mod flatten;
mod geometry;
mod hint;
mod id;
mod joining;
mod joints;
mod load;
mod loss;
mod model;
mod named;
mod near;
mod patch;
mod precision;
mod reinterpret;
mod report;
mod response;
mod section;
mod settle;
mod skeleton;
mod spatial;
mod structure;
mod support;
mod survival;
mod ties;
mod translate;
mod unstiffened;
mod validate;
mod vector;
mod warning;

pub use analysis::Analysis;
pub use connection::{ByDirection, Equation, Link, Spring, Term};
pub use dofs::Dof;
pub use edit::Edit;
pub use element::ModeKind;
pub use error::{Error, Movement, Result};
pub use hint::Hint;
pub use id::Id;
pub use load::{Load, LoadAxes, LoadCase};
pub use loss::{
    Consequence, Extremes, LossOptions, Losses, MemberLoss, Peak, Redistribution, Takeover,
};
pub use model::{Direction, Kind, Member, Model, Node, Offsets, Releases, Support};
pub use named::Named;
pub use redundancy_core::{Method, Options, Outcome, Policy};
pub use report::{MemberReport, ModeReport, Report};
pub use response::{EndForces, MemberResponse, NodeResponse, Response};
pub use section::{Section, Sections};
pub use warning::{Warning, WarningKind};

pub use delta::Delta;
pub use drawing::Slip;
pub use model::FORMAT_VERSION;
pub use skeleton::Skeleton;
pub use structure::Structure;
pub use survival::Spectrum;
pub use unstiffened::UNSTIFFENED_SHARE;

/// Vectors in space and small matrices, for readers, pictures and optimisers.
pub mod math {
    pub use crate::eigen::eigenpairs;
    pub use crate::spatial::NodeTree;
    pub use crate::vector::{
        Axes, GLOBAL, Six, Vector, add, axes, combine, cross, difference, dot, halves, in_axes,
        length, padded, times, turned, unit,
    };
}

/// The parts that messages are made of, so that those of other crates read alike.
pub mod wording {
    pub use crate::error::{did_you_mean, some_of};
    pub use crate::model::keyword;
    pub use crate::warning::significant;
}
