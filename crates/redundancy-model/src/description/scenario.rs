//! Losses that a model's author wants to have followed.

use super::id::Id;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The loss of several members, springs and supports at once.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a scenario: an object with members or supports")]
#[non_exhaustive]
pub struct Scenario {
    /// Members, springs, and physical members by the name that their pieces give in `piece_of`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<Id>,
    /// The nodes whose supports are lost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub supports: Vec<Id>,
    /// The load case under which it is followed, in place of those of the request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load: Option<Id>,
}

impl Scenario {
    /// The loss of these members together.
    pub fn of_members(members: impl IntoIterator<Item: Into<Id>>) -> Self {
        Self { members: members.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// With the loss of the supports at these nodes.
    pub fn with_supports(self, nodes: impl IntoIterator<Item: Into<Id>>) -> Self {
        Self { supports: nodes.into_iter().map(Into::into).collect(), ..self }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.members.is_empty() && self.supports.is_empty()
    }
}
