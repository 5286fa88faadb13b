//! What a load case does to a structure. These types are also the JSON that the command line prints.

mod extremes;
mod forces;
mod found;
mod loaded;
mod totals;
mod undefined;
mod verdict;
mod words;

pub(crate) use extremes::Limits;
pub use extremes::{BucklingFactor, Extremes, Peak};
pub use forces::{InternalForces, MemberForces, Station};
pub(crate) use found::Found;
pub(crate) use loaded::{Loaded, free_motions};
pub use totals::Totals;
pub(crate) use words::Wording;

use crate::checks::{ByCheck, Check, Unchecked, by_key};
use redundancy_model::description::id::{as_text, as_text_if_any};
use redundancy_model::math::vector;
use redundancy_model::{Direction, Id, Notation, Warning};
use serde::Serialize;

/// Displacements and forces under one load case, by linear theory, and the checks of the members.
///
/// Lists of numbers follow the directions: `ux`, `uy` and `rz` in the plane, and all six in space.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Response {
    /// The load case.
    #[serde(serialize_with = "as_text")]
    pub case: Id,
    /// In the model's order.
    pub nodes: Vec<NodeResponse>,
    /// In the model's order, with the springs last.
    pub members: Vec<MemberResponse>,
    /// The largest force by which a node is out of balance, as a share of the largest force.
    pub imbalance: f64,
    /// The longest translation anywhere along the members.
    pub deflection: f64,
    /// The member that has it.
    #[serde(serialize_with = "as_text_if_any")]
    pub deflection_in: Option<Id>,
    /// The least factor on the axial forces at which the whole structure buckles elastically, if there is one.
    pub buckling_factor: Option<f64>,
    /// Whether the theory of second order finds no stable equilibrium, although that factor is above 1.
    pub no_equilibrium: bool,
    /// The checks that could govern, and that could not be made.
    pub unchecked: Vec<Unchecked>,
    /// What puts the loads or the results in doubt.
    pub warnings: Vec<Warning>,
    /// How to show its numbers.
    #[serde(skip)]
    pub notation: Notation,
    #[serde(skip)]
    extremes: Extremes,
    #[serde(skip)]
    has_bars: bool,
    #[serde(skip)]
    dimension: u8,
}

/// One node under load, in global axes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NodeResponse {
    /// The node.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// It has 0 for each part that is `undefined`.
    pub displacement: Vec<f64>,
    /// The directions that no member determines, such as the rotation of a node with only bars.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub undefined: Vec<Direction>,
    /// What its support exerts on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reaction: Option<Vec<f64>>,
}

/// One member or spring under load.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemberResponse {
    /// The member.
    #[serde(serialize_with = "as_text")]
    pub id: Id,
    /// Of a bar or a beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_forces: Option<EndForces>,
    /// Of a spring, in its own directions: each stiffness times its deformation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spring_forces: Option<Vec<f64>>,
    /// The largest |N|/A + |My|/Wy + |Mz|/Wz along a bar or a beam. In a round section
    /// the two moments combine as a resultant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stress: Option<f64>,
    /// The forces over the resistance of its cross-section, if that has a strength.
    #[serde(skip)]
    pub utilisation: Option<f64>,
    #[serde(flatten, serialize_with = "by_key")]
    utilisations: ByCheck<Option<f64>>,
    /// Whether its section lacks a property for a check that could govern. Its utilisations are then too low.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unverified: bool,
    /// The longest translation along a bar or a beam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deflection: Option<f64>,
    /// Whether a one-way bar carries no force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slack: Option<bool>,
}

/// What the rest of the structure exerts on a member's ends, in its local axes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EndForces {
    /// Tension makes the first number negative.
    pub start: Vec<f64>,
    /// Tension makes the first number positive.
    pub end: Vec<f64>,
}

impl NodeResponse {
    /// The translation, with 0 for z in the plane.
    pub fn translation(&self) -> [f64; 3] {
        vector::padded(&self.displacement[..if self.displacement.len() == 3 { 2 } else { 3 }])
    }
}

impl MemberResponse {
    /// Its utilisation in one check, if its section allows that.
    pub fn utilisation_in(&self, check: Check) -> Option<f64> {
        self.utilisations[check.index()?]
    }

    fn cause(&self) -> Option<Check> {
        Check::cause(|check| self.utilisation_in(check))
    }

    /// The largest of its utilisations.
    pub fn worst_utilisation(&self) -> Option<f64> {
        self.utilisations.into_iter().flatten().reduce(f64::max)
    }
}

impl EndForces {
    /// The axial force, as the mean of both ends. Tension is positive.
    pub fn tension(&self) -> f64 {
        (self.end[0] - self.start[0]) / 2.0
    }
}

impl Response {
    /// The results of the node with this id.
    pub fn node(&self, id: impl Into<Id>) -> Option<&NodeResponse> {
        let id = id.into();
        self.nodes.iter().find(|node| node.id == id)
    }

    /// The results of the member or spring with this id.
    pub fn member(&self, id: impl Into<Id>) -> Option<&MemberResponse> {
        let id = id.into();
        self.members.iter().find(|member| member.id == id)
    }
}
