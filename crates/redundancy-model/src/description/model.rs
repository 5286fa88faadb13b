//! A structure as its author describes it. These types are also the model file's.

use super::connection::{Equation, Link, Spring};
use super::direction::Direction;
use super::id::Id;
use super::load::LoadCase;
use super::member::Member;
use super::named::Named;
use super::scenario::Scenario;
use super::section::{Section, Sections};
use super::units::Units;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The newest version of the model file that this release reads, and the one it writes.
#[doc(hidden)]
pub const FORMAT_VERSION: u32 = 1;

/// A truss or frame, in any consistent units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a model: an object with nodes and members")]
#[non_exhaustive]
pub struct Model {
    /// Where an editor finds the JSON Schema.
    #[serde(default, rename = "$schema", skip_serializing_if = "Option::is_none")]
    pub(crate) schema: Option<String>,
    /// The version of the file format.
    #[serde(default = "format_version")]
    #[schemars(range(min = 1, max = FORMAT_VERSION))]
    pub(crate) version: u32,
    /// 2 for a plane structure, 3 for one in space.
    #[schemars(range(min = 2, max = 3))]
    pub dimension: u8,
    /// The units of its numbers. They label the results, and profiles and grades need them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub units: Option<Units>,
    /// How far the coordinates can be trusted. What is within it counts as exact: close nodes are
    /// joined, a nearly plumb beam is plumb, and a near mechanism is a mechanism.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0))]
    pub tolerance: Option<f64>,
    /// What was left out to make this the frame of a building, such as `12 slabs`. Every result says so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frame_only: Option<String>,
    /// Other ways in which the real structure may be less safe than the model. Each becomes a warning.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub caveats: Vec<String>,
    /// Materials and cross-sections, by name.
    pub sections: Sections,
    /// The joints.
    pub nodes: Vec<Node>,
    /// The bars and beams, in the order of the results.
    pub members: Vec<Member>,
    /// At most one for each node.
    #[serde(default)]
    pub supports: Vec<Support>,
    /// They follow the members in the results.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub springs: Vec<Spring>,
    /// Rigid connections between nodes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<Link>,
    /// Other exact constraints.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub equations: Vec<Equation>,
    /// Loads and their combinations, by name. The redundancy does not depend on them.
    #[serde(default, skip_serializing_if = "Named::is_empty")]
    pub load_cases: Named<LoadCase>,
    /// Losses of several members or supports at once, by name.
    #[serde(default, skip_serializing_if = "Named::is_empty")]
    pub scenarios: Named<Scenario>,
}

fn format_version() -> u32 {
    FORMAT_VERSION
}

impl Model {
    /// An empty plane structure, with the directions `ux`, `uy` and `rz`.
    pub fn plane() -> Self {
        Self { dimension: 2, ..Self::space() }
    }

    /// An empty structure in space.
    pub fn space() -> Self {
        let (nodes, members, supports, sections, springs, links, equations, load_cases) =
            Default::default();
        Self {
            schema: None,
            version: FORMAT_VERSION,
            dimension: 3,
            units: None,
            tolerance: None,
            frame_only: None,
            caveats: Vec::new(),
            sections,
            nodes,
            members,
            supports,
            springs,
            links,
            equations,
            load_cases,
            scenarios: Named::default(),
        }
    }

    /// With coordinates that can be trusted to this length.
    pub fn with_tolerance(self, length: f64) -> Self {
        Self { tolerance: Some(length), ..self }
    }

    /// With its units named. That converts nothing.
    pub fn with_units(self, units: Units) -> Self {
        Self { units: Some(units), ..self }
    }

    /// With a section under this name.
    pub fn section(mut self, name: impl Into<Id>, section: Section) -> Self {
        self.sections.insert(name, section);
        self
    }

    /// With one more node.
    pub fn node(mut self, id: impl Into<Id>, at: impl Into<Vec<f64>>) -> Self {
        self.nodes.push(Node::new(id, at));
        self
    }

    /// With one more member.
    pub fn member(mut self, member: Member) -> Self {
        self.members.push(member);
        self
    }

    /// With one more support.
    pub(crate) fn support(mut self, support: Support) -> Self {
        self.supports.push(support);
        self
    }

    /// With one more spring.
    pub fn spring(mut self, spring: Spring) -> Self {
        self.springs.push(spring);
        self
    }

    /// With one more rigid link.
    pub fn link(mut self, link: Link) -> Self {
        self.links.push(link);
        self
    }

    /// With a load case under this name.
    pub fn load_case(mut self, name: impl Into<Id>, case: LoadCase) -> Self {
        self.load_cases.insert(name, case);
        self
    }

    /// With a scenario under this name.
    pub fn scenario(mut self, name: impl Into<Id>, scenario: Scenario) -> Self {
        self.scenarios.insert(name, scenario);
        self
    }

    /// With a node held in these global directions.
    pub fn fix(self, node: impl Into<Id>, directions: impl Into<Vec<Direction>>) -> Self {
        self.support(Support::new(node, directions))
    }
}

/// A joint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a node: an object with id and at")]
#[non_exhaustive]
pub struct Node {
    /// Unique among the nodes.
    pub id: Id,
    /// Two coordinates in the plane, three in space.
    #[schemars(length(min = 2, max = 3))]
    pub at: Vec<f64>,
}

impl Node {
    /// A node at these coordinates.
    pub fn new(id: impl Into<Id>, at: impl Into<Vec<f64>>) -> Self {
        Self { id: id.into(), at: at.into() }
    }
}

/// What holds a node.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a support: an object with node and fix")]
#[non_exhaustive]
pub struct Support {
    /// The node.
    pub node: Id,
    /// The directions held.
    pub fix: Vec<Direction>,
    /// Turns the directions, as a member's axis would. By default they are global.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x_axis: Option<Vec<f64>>,
    /// Turns the directions about x.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_axis: Option<Vec<f64>>,
}

impl Support {
    /// A support in global directions.
    pub fn new(node: impl Into<Id>, fix: impl Into<Vec<Direction>>) -> Self {
        Self { node: node.into(), fix: fix.into(), x_axis: None, y_axis: None }
    }

    /// With its directions turned.
    pub fn with_axes(self, x_axis: impl Into<Vec<f64>>, y_axis: impl Into<Vec<f64>>) -> Self {
        Self { x_axis: Some(x_axis.into()), y_axis: Some(y_axis.into()), ..self }
    }
}
