//! Bars and beams as their author describes them.

use super::direction::Direction;
use super::id::{Id, as_text};
use crate::wording::keyword;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

/// A bar or a beam.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a member: an object with id, kind, nodes and section")]
#[non_exhaustive]
pub struct Member {
    /// Unique among the members.
    pub id: Id,
    /// Bar or beam.
    pub kind: Kind,
    /// The start and the end. Local x runs from the one to the other.
    #[serde(deserialize_with = "two_nodes")]
    pub nodes: [Id; 2],
    /// The name of its section.
    #[serde(serialize_with = "as_text")]
    pub section: Id,
    /// Turns the section: z = x × y_axis. By default y is global Z × x, or Y for a vertical member.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_axis: Option<Vec<f64>>,
    /// Local directions in which an end passes no force.
    #[serde(default, skip_serializing_if = "Releases::is_empty")]
    pub releases: Releases,
    /// Rigid arms from the nodes to its ends. Length, axes and releases are those between the arms.
    #[serde(default, skip_serializing_if = "Offsets::is_empty")]
    pub offsets: Offsets,
    /// Whether its weight leaves out the end zones, which are the parts of its offsets that continue its axis.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub weightless_offsets: bool,
    /// For a bar that goes slack under a force of the other sign.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acts: Option<Acts>,
    /// The length over which it buckles. By default that is its own length, or that of its run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buckling_length: Option<f64>,
    /// The length for buckling about local y, in place of `buckling_length`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buckling_length_y: Option<f64>,
    /// The same about local z, which is the axis of a plane model.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buckling_length_z: Option<f64>,
    /// The length between the points that prevent lateral-torsional buckling.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buckling_length_lt: Option<f64>,
    /// Whether it is held along its whole length against moving sideways and twisting, as by a slab.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub restrained: bool,
    /// The physical member that it is a part of. All pieces of that are lost together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub piece_of: Option<Id>,
}

fn two_nodes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<[Id; 2], D::Error> {
    let count =
        |ids: Vec<Id>| de::Error::custom(format!("a member has 2 nodes, not {}", ids.len()));
    Vec::deserialize(deserializer)?.try_into().map_err(count)
}

impl Member {
    /// A pin-jointed bar.
    pub fn bar(
        id: impl Into<Id>,
        start: impl Into<Id>,
        end: impl Into<Id>,
        section: impl Into<Id>,
    ) -> Self {
        let id = id.into();
        let nodes = [start.into(), end.into()];
        let section = section.into();
        Self {
            id,
            kind: Kind::Bar,
            nodes,
            section,
            y_axis: None,
            releases: Releases::default(),
            offsets: Offsets::default(),
            weightless_offsets: false,
            acts: None,
            buckling_length: None,
            buckling_length_y: None,
            buckling_length_z: None,
            buckling_length_lt: None,
            restrained: false,
            piece_of: None,
        }
    }

    /// A beam, rigidly joined at both ends.
    pub fn beam(
        id: impl Into<Id>,
        start: impl Into<Id>,
        end: impl Into<Id>,
        section: impl Into<Id>,
    ) -> Self {
        Self { kind: Kind::Beam, ..Self::bar(id, start, end, section) }
    }

    /// With its section turned.
    pub fn with_y_axis(self, y_axis: impl Into<Vec<f64>>) -> Self {
        Self { y_axis: Some(y_axis.into()), ..self }
    }

    /// With these local directions released at the start and at the end.
    pub fn with_releases(
        self,
        start: impl Into<Vec<Direction>>,
        end: impl Into<Vec<Direction>>,
    ) -> Self {
        Self { releases: Releases { start: start.into(), end: end.into() }, ..self }
    }

    /// With rigid arms from its nodes to its ends, in global axes.
    pub fn with_offsets(self, start: impl Into<Vec<f64>>, end: impl Into<Vec<f64>>) -> Self {
        let arm = |arm: Vec<f64>| arm.iter().any(|&part| part != 0.0).then_some(arm);
        Self { offsets: Offsets { start: arm(start.into()), end: arm(end.into()) }, ..self }
    }

    /// About local y and z and for lateral-torsional buckling, where they are given.
    #[doc(hidden)]
    pub fn buckling_lengths(&self) -> [Option<f64>; 3] {
        let [about_y, about_z] = [self.buckling_length_y, self.buckling_length_z]
            .map(|own| own.or(self.buckling_length));
        [about_y, about_z, self.buckling_length_lt]
    }
}

/// The only force that a one-way bar carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Acts {
    /// As a rod or a cable does.
    Tension,
    /// As a loose prop does.
    Compression,
}

impl<'de> Deserialize<'de> for Acts {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let index = keyword(deserializer, "force", &["tension", "compression"])?;
        Ok([Self::Tension, Self::Compression][index])
    }
}

/// The rigid arms of a member, in global axes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "offsets: an object with start and end")]
#[non_exhaustive]
pub struct Offsets {
    /// From the first node.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Vec<f64>>,
    /// From the second node.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<Vec<f64>>,
}

impl Offsets {
    /// Whether the member ends at its nodes.
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.start.is_none() && self.end.is_none()
    }

    /// Both arms in space, with zeros for what is not given.
    #[doc(hidden)]
    pub fn arms(&self) -> [[f64; 3]; 2] {
        [&self.start, &self.end]
            .map(|arm| crate::math::vector::padded(arm.as_deref().unwrap_or(&[])))
    }
}

/// The released local directions of a member.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "releases: an object with start and end")]
#[non_exhaustive]
pub struct Releases {
    /// At the first node.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub start: Vec<Direction>,
    /// At the second node.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub end: Vec<Direction>,
}

impl Releases {
    /// Whether nothing is released.
    pub(crate) fn is_empty(&self) -> bool {
        self.start.is_empty() && self.end.is_empty()
    }

    #[doc(hidden)]
    pub fn at_ends(&self, direction: Direction) -> [bool; 2] {
        [self.start.contains(&direction), self.end.contains(&direction)]
    }
}

/// What a member carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// Axial force alone.
    Bar,
    /// Also bending, shear and torsion.
    Beam,
}

impl<'de> Deserialize<'de> for Kind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok([Self::Bar, Self::Beam][keyword(deserializer, "kind", &["bar", "beam"])?])
    }
}
