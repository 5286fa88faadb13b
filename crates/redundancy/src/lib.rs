//! Finds which members a truss or a frame can lose.
//!
//! A structure that has more members than it needs in order to stand is statically indeterminate,
//! to a degree called n_s. A member's **redundancy** is its share of n_s. A member without which
//! the structure becomes a mechanism is **critical**.
//!
//! Add the crate to your `Cargo.toml` by its path or by the address of this repository:
//!
//! ```toml
//! redundancy = { path = "../redundancy/crates/redundancy" }
//! ```
//!
//! # Analyse
//!
//! A [`Project`] is a structure under analysis. [`Project::open`] reads any of the supported
//! formats, and [`Project::new`] takes a [`Model`] that you have built.
//!
//! ```
//! use redundancy::{Project, examples};
//!
//! let frame = Project::new(examples::frame_a())?;
//! let results = frame.results()?;
//! let critical = results.report.members.iter().filter(|member| member.critical).count();
//! assert_eq!(critical, 20);
//! results.write_csv(&mut std::io::stdout())?;
//! # Ok::<(), redundancy::Error>(())
//! ```
//!
//! A model of your own takes a call for each part. Its units are any consistent set.
//!
//! ```
//! use redundancy::{Direction::*, Load, LoadCase, Member, Model, Project, Section};
//!
//! let model = Model::plane()
//!     .section("steel", Section::plane_beam(2.1e8, 5.4e-3, 8.4e-5))
//!     .node("wall", [0.0, 0.0])
//!     .node("prop", [4.0, 0.0])
//!     .member(Member::beam("girder", "wall", "prop", "steel"))
//!     .fix("wall", [Ux, Uy, Rz])
//!     .fix("prop", [Uy])
//!     .load_case("snow", LoadCase::new([Load::on_member("girder").uniform([0.0, -2.0])]));
//! assert_eq!(Project::new(model)?.solve("snow")?.report.indeterminacy, 1);
//! # Ok::<(), redundancy::Error>(())
//! ```
//!
//! To give options, read a [`Source`] and analyse it with [`Settings`].
//!
//! ```
//! use redundancy::{ReadOptions, Settings, Source};
//!
//! let deck = "GRID,1,,0.,0.,0.,,123\nGRID,2,,4.,0.,0.\nCONROD,7,1,2,1,0.01\nMAT1,1,2.1+8\n";
//! let mut options = ReadOptions::default();
//! options.as_truss = true;
//! let rod = Source::parse("rod.bdf", deck.into(), &options)?.analyse(&Settings::default())?;
//! assert!(rod.results()?.report.members[0].critical);
//! # Ok::<(), redundancy::Error>(())
//! ```
//!
//! # Edit
//!
//! An edit updates the results, which is much quicker than a new analysis. An edit that fails leaves
//! the project as it was, and the [`Error`] has a [kind](ErrorKind) to match on.
//!
//! ```
//! use redundancy::{Edit, ErrorKind, Member, Project, examples};
//!
//! let mut truss = Project::new(examples::intro_a())?;
//! truss.apply(&Edit::add([Member::bar("brace", 2, 3, "bar")]))?;
//! truss.apply(&Edit::remove([4]))?;
//! let refusal = truss.apply(&Edit::remove([2])).unwrap_err();
//! assert_eq!(refusal.kind(), ErrorKind::Mechanism);
//! # Ok::<(), redundancy::Error>(())
//! ```
//!
//! # Solve a load case, and lose each member
//!
//! Each result is checked for stress, shear and buckling. Its [`Verdict`] is one line that starts with PASS,
//! FAIL or NOT VERIFIED, and a few notes.
//!
//! ```
//! use redundancy::{LossOptions, Project, Safety, examples};
//!
//! let frame = Project::new(examples::with_frame_loads(examples::frame_b()))?;
//! let response = frame.solve("floors")?.response.unwrap();
//! assert!(response.member("column-C1").unwrap().utilisation < Some(1.0));
//!
//! let losses = frame.losses(&LossOptions::default().cases(["floors", "wind"]))?;
//! assert_eq!(losses.verdict().safety, Safety::Fail);
//! println!("{}", losses.verdict().join("\n"));
//! # Ok::<(), redundancy::Error>(())
//! ```
//!
//! [`Project::without`] gives the structure after one of those losses, which can lose more.
//!
//! ```
//! use redundancy::{LossOptions, Project, examples};
//!
//! let frame = Project::new(examples::with_frame_loads(examples::frame_b()))?;
//! let damaged = frame.without("column-B5", &LossOptions::default())?;
//! let sag = damaged.solve("floors")?.deflection;
//! let reserves = damaged.without("beam-BC1")?.report()?;
//! assert!(sag > 0.0 && reserves.members.len() + 2 == frame.redundancies().len());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Project::pairs`] looks at the loss of every two members, and gives each its backup.
//!
//! ```
//! use redundancy::{LossOptions, Project, examples};
//!
//! let pairs = Project::new(examples::frame_b())?.pairs(&LossOptions::default())?;
//! assert_eq!(pairs.critical_pairs, 16);
//! for member in pairs.ranked() {
//!     println!("{}: {:?} without {:?}", member.id, member.second_reserve, member.backup);
//! }
//! # Ok::<(), redundancy::Error>(())
//! ```
//!
//! # Design and draw
//!
//! ```
//! use redundancy::{BraceRequest, Project, Scene, Style, examples};
//!
//! let frame = Project::new(examples::frame_a())?;
//! let braced = frame.design(BraceRequest::default())?;
//! assert_eq!(braced.summary.after.critical, 0);
//!
//! let picture = frame.draw(Scene::Change(&braced.project), &Style::default())?;
//! assert!(picture.svg().starts_with("<svg"));
//! # Ok::<(), redundancy::Error>(())
//! ```
//!
//! [`StrengthenRequest`] cures overloads, and [`Project::report`] writes the evidence as a page to print.
//!
//! ```
//! use redundancy::{LossOptions, Project, ReportOptions, StrengthenRequest, examples};
//!
//! let frame = Project::new(examples::with_frame_loads(examples::frame_b()))?;
//! let floors = LossOptions::default().cases(["floors"]).members(["column-B5"]);
//! let stronger = frame.design(StrengthenRequest::new(floors.clone()))?.project;
//! let page = stronger.report(&stronger.losses(&floors)?, &ReportOptions::default())?;
//! assert!(page.contains("PASS") && page.contains("No loss that is covered overloads the structure"));
//! # Ok::<(), redundancy::Error>(())
//! ```
//!
//! # Further names
//!
//! The modules [`model`], [`assess`], [`engine`], [`files`] and [`design`] name the parts of models and results.
//! [`Project::analysis`] gives undo and previews, and [`Project::engine`] the entries of the redundancy matrix R.
//! The feature `openblas` adds the ndarray backend.

#[doc(hidden)]
pub mod columns;
mod csv_output;
mod designing;
mod draw;
mod error;
mod history;
mod lists;
mod project;
mod report;
mod results;
mod settings;
mod source;

pub use csv_output::{write_losses_csv, write_pairs_csv};
pub use designing::{
    BraceRequest, DesignRequest, Designed, ShapeRequest, SizeRequest, StrengthenRequest,
};
pub use draw::{Scene, Style};
pub use error::{Error, ErrorKind, Place, Result};
pub use history::{History, Step};
pub use project::Project;
pub use redundancy_design::{Groups, Listed};
pub use report::ReportOptions;
pub use results::Results;
pub use settings::Settings;
pub use source::{Source, Suggestion, edits_from_json};

pub use redundancy_assess::{
    Check, Consequence, Damaged, LossOptions, Losses, MemberLoss, MemberPair, Pairs, Response,
};
pub use redundancy_auto::{Backend, BlasError, BlasLibrary, Choice, EngineKind};
pub use redundancy_io::{EditFile, Format, ReadOptions};
pub use redundancy_model::{
    Acts, Analysis, BucklingCurve, Direction, Edit, Grade, Hint, Id, Link, Load, LoadCase, Member,
    Model, Node, Options, Policy, Profile, Report, Safety, Scenario, Section, Spring, Support,
    Units, Verdict, Warning, WarningKind, examples,
};
pub use redundancy_plot::{Picture, Quantity, View};

/// The parts of the results under load.
pub mod assess {
    #[doc(hidden)]
    pub use redundancy_assess::UTILISATIONS;
    pub use redundancy_assess::{
        Assess, BucklingFactor, BucklingShape, EndForces, EnvelopeEntry, Extremes, InternalForces,
        LargestEndForces, LossKind, MemberForces, MemberResponse, NodeResponse, Peak,
        Redistribution, Station, Takeover, Unchecked, WorstLoss,
    };
}

/// The further parts of a model, and of its report.
pub mod model {
    #[doc(hidden)]
    pub use redundancy_model::math::{Vector, length};
    #[doc(hidden)]
    pub use redundancy_model::wording::{counted, significant, some_of};
    pub use redundancy_model::{
        Amount, ByDirection, Delta, Dof, Equation, Error, ForceUnit, Kind, LengthUnit, LoadAxes,
        MemberReport, ModeKind, ModeReport, Movement, Named, Notation, Offsets, Releases, Result,
        Sections, Slip, Structure, Term, WholeReport,
    };
}

/// The rows of A and C, and the entries of R.
pub mod engine {
    pub use redundancy_core::{
        Bytes, Change, Engine, Error, Matrix, Method, Mode, Outcome, Solver, System,
    };
}

/// The writing of models, edits and matrices, and the reading of lists.
pub mod files {
    pub use crate::lists::{read_candidates, read_groups, read_target};
    pub use redundancy_io::{
        MatrixFormat, edit_schema, misleading_name, model_schema, write_compatibility, write_edits,
        write_model, write_redundancy, write_stiffness,
    };
    #[doc(hidden)]
    pub use redundancy_output::{StagedFile, catch_ctrl_c, clean_up_on_signals, write_atomically};
}

/// The parts of the summary of a design.
pub mod design {
    pub use redundancy_design::{Proposal, Resized, Standing, Summary};
}

/// What the editor draws with.
pub mod plot {
    pub use redundancy_plot::{ColourScale, Drawing, buckled_lines, ribbons};
}

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
