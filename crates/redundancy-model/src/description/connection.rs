//! What joins nodes besides bars and beams: springs, rigid links and equations.

use super::direction::Direction;
use super::id::Id;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

/// A number for each direction. One that is left out is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields, expecting = "an object with a number for ux, uy and so on")]
pub struct ByDirection {
    #[serde(skip_serializing_if = "is_zero")]
    ux: f64,
    #[serde(skip_serializing_if = "is_zero")]
    uy: f64,
    #[serde(skip_serializing_if = "is_zero")]
    uz: f64,
    #[serde(skip_serializing_if = "is_zero")]
    rx: f64,
    #[serde(skip_serializing_if = "is_zero")]
    ry: f64,
    #[serde(skip_serializing_if = "is_zero")]
    rz: f64,
}

impl ByDirection {
    /// In the order of [`Direction::ALL`].
    #[doc(hidden)]
    pub fn values(&self) -> [f64; 6] {
        [self.ux, self.uy, self.uz, self.rx, self.ry, self.rz]
    }
}

impl From<[f64; 6]> for ByDirection {
    fn from([ux, uy, uz, rx, ry, rz]: [f64; 6]) -> Self {
        Self { ux, uy, uz, rx, ry, rz }
    }
}

impl FromIterator<(Direction, f64)> for ByDirection {
    fn from_iter<I: IntoIterator<Item = (Direction, f64)>>(entries: I) -> Self {
        let mut values = [0.0; 6];
        for (direction, value) in entries {
            values[direction as usize] += value;
        }
        values.into()
    }
}

/// Ties one node to the ground, or two nodes to each other. It has one mode for each stiffness.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a spring: an object with id, nodes and stiffness")]
#[non_exhaustive]
pub struct Spring {
    /// Unique among the members and the springs.
    pub id: Id,
    /// One or two. Between two it sits at their midpoint, on rigid arms.
    #[schemars(length(min = 1, max = 2))]
    pub nodes: Vec<Id>,
    /// Force over length, and moment over angle.
    pub stiffness: ByDirection,
    /// Turns the directions, as a support's. By default they are global.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x_axis: Option<Vec<f64>>,
    /// Turns the directions about x.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_axis: Option<Vec<f64>>,
    /// Moves it away from its node or the midpoint, in global axes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<Vec<f64>>,
}

impl Spring {
    /// A spring from a node to the ground.
    pub fn grounded(
        id: impl Into<Id>,
        node: impl Into<Id>,
        stiffness: impl IntoIterator<Item = (Direction, f64)>,
    ) -> Self {
        let id = id.into();
        let nodes = vec![node.into()];
        let stiffness = stiffness.into_iter().collect();
        Self { id, nodes, stiffness, x_axis: None, y_axis: None, offset: None }
    }

    /// A spring between two nodes.
    pub fn between(
        id: impl Into<Id>,
        start: impl Into<Id>,
        end: impl Into<Id>,
        stiffness: impl IntoIterator<Item = (Direction, f64)>,
    ) -> Self {
        let mut spring = Self::grounded(id, start, stiffness);
        spring.nodes.push(end.into());
        spring
    }

    /// With its directions turned.
    pub fn with_axes(self, x_axis: impl Into<Vec<f64>>, y_axis: impl Into<Vec<f64>>) -> Self {
        Self { x_axis: Some(x_axis.into()), y_axis: Some(y_axis.into()), ..self }
    }
}

/// Makes a node move as if it were rigidly fixed to another. That is exact, and has no redundancy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a link: an object with node and follows")]
#[non_exhaustive]
pub struct Link {
    /// The follower.
    pub node: Id,
    /// Its leader.
    pub follows: Id,
    /// The directions in which it follows. By default it does in all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub directions: Option<Vec<Direction>>,
    /// Turns the directions, as a support's. By default they are global.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x_axis: Option<Vec<f64>>,
    /// Turns the directions about x.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y_axis: Option<Vec<f64>>,
}

impl Link {
    /// A link in all directions.
    pub fn new(node: impl Into<Id>, follows: impl Into<Id>) -> Self {
        let node = node.into();
        let follows = follows.into();
        Self { node, follows, directions: None, x_axis: None, y_axis: None }
    }

    /// In these directions alone. A floor diaphragm has `ux`, `uy` and `rz`.
    pub fn only(self, directions: impl Into<Vec<Direction>>) -> Self {
        Self { directions: Some(directions.into()), ..self }
    }

    /// With its directions turned.
    pub fn with_axes(self, x_axis: impl Into<Vec<f64>>, y_axis: impl Into<Vec<f64>>) -> Self {
        Self { x_axis: Some(x_axis.into()), y_axis: Some(y_axis.into()), ..self }
    }

    pub(crate) fn has(&self, direction: Direction) -> bool {
        self.directions.as_ref().is_none_or(|given| given.contains(&direction))
    }
}

/// Any other exact constraint: a weighted sum of displacements and rotations is zero.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an equation: an object with terms")]
#[non_exhaustive]
pub struct Equation {
    /// The first one's node follows the others.
    pub terms: Vec<Term>,
}

/// One node's part in an [`Equation`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a term: an object with node and times")]
#[non_exhaustive]
pub struct Term {
    /// The node.
    pub node: Id,
    /// The weight of each of its global directions.
    pub times: ByDirection,
}

impl Equation {
    /// From each node's weights.
    pub fn new(terms: impl IntoIterator<Item = (Id, ByDirection)>) -> Self {
        Self { terms: terms.into_iter().map(|(node, times)| Term { node, times }).collect() }
    }
}

/// The pairs of nodes that a spring, a link or an equation joins.
pub(crate) fn bonds<'a>(
    springs: impl Iterator<Item = &'a Spring>,
    links: &'a [Link],
    equations: &'a [Equation],
) -> impl Iterator<Item = [&'a Id; 2]> {
    let of_springs =
        springs.filter_map(|spring| Some([spring.nodes.first()?, spring.nodes.get(1)?]));
    let of_links = links.iter().map(|link| [&link.node, &link.follows]);
    let of_equations = equations.iter().flat_map(|Equation { terms }| {
        terms.iter().skip(1).map(|term| [&terms[0].node, &term.node])
    });
    of_springs.chain(of_links).chain(of_equations)
}

/// For each of `count` nodes, a number that it shares with all those that the pairs connect it to.
pub(crate) fn groups(count: usize, pairs: impl Iterator<Item = [usize; 2]>) -> Vec<usize> {
    fn root(parents: &mut [usize], mut node: usize) -> usize {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    }
    let mut parents: Vec<_> = (0..count).collect();
    for pair in pairs {
        let [first, second] = pair.map(|node| root(&mut parents, node));
        parents[first] = second;
    }
    (0..count).map(|node| root(&mut parents, node)).collect()
}
