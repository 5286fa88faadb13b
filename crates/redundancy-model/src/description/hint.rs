//! The setting that a message speaks of, so that a program can name it in its own terms.

use serde::Serialize;

/// A setting that would change what an error or a warning reports.
///
/// Messages name settings in plain words. A command can add its flag, and a dialog can offer a button.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "setting", content = "value", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Hint {
    /// The tolerance of the coordinates, with the length that would do if that is known.
    Tolerance(Option<f64>),
    /// Leaving out the slabs and walls of a building.
    FrameOnly,
    /// Naming the format of the file.
    Format,
    /// Naming the file that holds the stiffnesses of a bare matrix.
    StiffnessFile,
    /// Choosing the subcase of a Nastran deck.
    Subcase,
    /// Reading the structure as a truss.
    AsTruss,
    /// Reading the structure as a plane one.
    AsPlane,
    /// Accepting a structure that can move.
    AllowMechanisms,
}

// A suggested tolerance is never NaN.
impl Eq for Hint {}
