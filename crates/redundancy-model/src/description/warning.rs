//! What is legal in a model but seldom meant, and what a result cannot vouch for.

use super::hint::Hint;
use super::id::{Id, as_texts};
use serde::Serialize;
use std::fmt;

/// All the cases of one kind. The message names the first few, and says what to do.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// The cause.
    pub kind: WarningKind,
    /// For people.
    pub message: String,
    /// Every node concerned.
    #[serde(serialize_with = "as_texts")]
    pub nodes: Vec<Id>,
    /// Every member concerned.
    #[serde(serialize_with = "as_texts")]
    pub members: Vec<Id>,
    /// The setting that the message speaks of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<Hint>,
}

/// The cause of a [`Warning`]. docs/warnings.md says what to do about each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningKind {
    /// A motion that only the rounding of the coordinates may be resisting.
    NearMechanism,
    /// Members without which there is a near mechanism.
    NearlyCritical,
    /// Nodes that nearly coincide and that nothing joins.
    CloseNodes,
    /// A node in use lies on a member that does not end there.
    NodeOnMember,
    /// Members between the same two nodes.
    DuplicateMembers,
    /// A nearly vertical beam whose section is turned differently than if it were plumb.
    OffPlumb,
    /// A member of almost no length.
    ShortMember,
    /// Nodes without a member.
    UnusedNodes,
    /// Nodes that the tolerance has joined, and the members between them, which are gone.
    JoinedNodes,
    /// Directions that are held although no support names them.
    HeldDirections,
    /// Something in the file that may matter was left out.
    Ignored,
    /// The file allows several readings, and one was chosen.
    Assumed,
    /// Sections lack a density, so their members have no weight.
    MissingProperty,
    /// A design falls short of its aim.
    TargetMissed,
    /// A result is less exact than its digits suggest, or a check could not be completed.
    LostAccuracy,
    /// Slabs and walls were left out on request.
    FrameOnly,
    /// One of the model's own [`caveats`](crate::Model::caveats).
    Caveat,
    /// A design has lowered the least reserve by much.
    ReserveLowered,
    /// One-way bars act both ways in the redundancies, since no load says which of them are slack.
    OneWayBars,
    /// A load case has no load at all, so its results say nothing.
    EmptyCase,
    /// The numbers do not fit the profiles and grades in the units that the model names, a strength does not fit its E,
    /// or a gravity gives no usual weight.
    SuspectUnits,
    /// Edits have removed members or supports that a scenario loses.
    ShrunkScenario,
}

impl fmt::Display for WarningKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(out)
    }
}

fn once_each(ids: impl IntoIterator<Item: Into<Id>>) -> Vec<Id> {
    ids.into_iter().map(Into::into).collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

impl Warning {
    /// A warning about no node or member in particular.
    #[doc(hidden)]
    pub fn new(kind: WarningKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), nodes: Vec::new(), members: Vec::new(), hint: None }
    }

    /// With the setting that its message speaks of.
    #[doc(hidden)]
    pub fn with_hint(self, hint: Hint) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// With the nodes concerned.
    #[doc(hidden)]
    pub fn at_nodes(self, nodes: impl IntoIterator<Item: Into<Id>>) -> Self {
        Self { nodes: once_each(nodes), ..self }
    }

    /// With the members concerned.
    #[doc(hidden)]
    pub fn in_members(self, members: impl IntoIterator<Item: Into<Id>>) -> Self {
        Self { members: once_each(members), ..self }
    }
}

impl Warning {
    /// Why it keeps a result from passing, if it does: the structure that was meant may be weaker.
    pub(crate) fn doubt(&self) -> Option<String> {
        use WarningKind::*;
        Some(match self.kind {
            FrameOnly => "slabs and walls are left out, with their weight".into(),
            SuspectUnits => "the units may be wrong".into(),
            EmptyCase => "a load case has no loads".into(),
            MissingProperty => "sections lack a density".into(),
            OneWayBars => "one-way bars count as acting both ways".into(),
            CloseNodes | NodeOnMember | DuplicateMembers | ShortMember | LostAccuracy | Caveat => {
                format!("of the warning `{}`", self.kind)
            }
            // The first two fail a result.
            NearMechanism | NearlyCritical | OffPlumb | UnusedNodes | JoinedNodes
            | HeldDirections | Ignored | Assumed | TargetMissed | ReserveLowered
            | ShrunkScenario => return None,
        })
    }

    /// Whether stresses may be higher than those found.
    #[doc(hidden)]
    pub fn may_hide_an_overload(&self) -> bool {
        use WarningKind::*;
        matches!(self.kind, MissingProperty | EmptyCase | SuspectUnits)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}
