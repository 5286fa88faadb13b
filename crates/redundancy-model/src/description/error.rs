//! Why a model, an edit or a request is refused.

use super::id::Id;
use crate::math::vector::Vector;
use crate::wording::some_of;
use std::fmt;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a model or an edit was refused. An analysis is as it was before the call.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model or the edit is wrong.
    #[error("{message}")]
    #[non_exhaustive]
    Invalid {
        /// The place in the model or edit, as a JSON Pointer such as `/members/3/nodes/1`.
        pointer: String,
        /// The cause, naming the node or member.
        message: String,
    },

    /// The structure is a mechanism, or the edit would make it one.
    #[error("{}", describe(*count, removed, moving, *tolerance))]
    #[non_exhaustive]
    Mechanism {
        /// The number of independent mechanisms, if they were counted.
        count: Option<usize>,
        /// The members that the edit removes.
        removed: Vec<Id>,
        /// What moves: translations before rotations, the largest first.
        moving: Vec<Movement>,
        /// The model's tolerance, if the mechanism is one only within that.
        tolerance: Option<f64>,
    },

    /// The structure is stable, but double precision cannot resolve it.
    #[error(
        "the structure is stable, but too badly conditioned to compute: {softest} with next to no \
         resistance, compared with the members there; {cause}"
    )]
    #[non_exhaustive]
    IllConditioned {
        /// Where most digits are lost.
        softest: Movement,
        /// The member that causes it.
        member: Option<Id>,
        /// How it does, and what to do.
        cause: String,
    },

    /// The engine refused, for instance for lack of memory.
    #[error(transparent)]
    Engine(#[from] redundancy_core::Error),
}

impl Error {
    /// An error in a model, an edit or a request, at a JSON Pointer.
    #[doc(hidden)]
    pub fn invalid(pointer: impl Into<String>, message: impl Into<String>) -> Self {
        Self::Invalid { pointer: pointer.into(), message: message.into() }
    }

    /// Puts the pointer below `parent`.
    pub(crate) fn within(self, parent: fmt::Arguments<'_>) -> Self {
        match self {
            Self::Invalid { pointer, message } => {
                Self::invalid(format!("{parent}{pointer}"), message)
            }
            other => other,
        }
    }
}

/// One node's part in a mechanism.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Movement {
    /// The node.
    pub node: Id,
    /// Whether it turns about the direction or moves along it.
    pub rotation: bool,
    /// A unit vector in global axes.
    pub direction: Vector,
}

impl Movement {
    fn sentence(&self, adverb: &str, exact: bool) -> String {
        let involved: Vec<_> = (0..3).filter(|&axis| self.direction[axis].abs() > 1e-4).collect();
        let names: Vec<_> = involved.iter().map(|&axis| ["x", "y", "z"][axis]).collect();
        let (verb, preposition) =
            if self.rotation { ("turns", "about") } else { ("moves", "along") };
        let mut text =
            format!("node {:?} {verb} {adverb}{preposition} {}", self.node, names.join(" and "));
        if exact && involved.len() > 1 {
            let parts: Vec<_> =
                involved.iter().map(|&at| format!("{:.2}", self.direction[at])).collect();
            text += &format!(" ({})", parts.join(", "));
        }
        text
    }
}

impl fmt::Display for Movement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.sentence("", true))
    }
}

fn describe(
    count: Option<usize>,
    removed: &[Id],
    moving: &[Movement],
    tolerance: Option<f64>,
) -> String {
    let lead = match (count, removed) {
        (Some(1), _) => "the structure is a mechanism: ".to_owned(),
        (Some(count), _) => format!("the structure has {count} mechanisms: "),
        (None, []) => "would make a mechanism: ".to_owned(),
        (None, [member]) => format!("would make a mechanism: without member {member:?}, "),
        (None, _) => format!(
            "would make a mechanism: without members {}, ",
            some_of(removed.iter().map(|id| format!("{id:?}")))
        ),
    };
    // With several mechanisms the direction is one random mix of them, so only its axes tell.
    let sentences =
        moving.iter().map(|movement| movement.sentence("freely ", count.unwrap_or(1) == 1));
    let within = tolerance.map(|length| format!(" (within the tolerance of {length})"));
    lead + &some_of(sentences) + &within.unwrap_or_default()
}
