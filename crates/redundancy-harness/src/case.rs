//! Which structure a measurement is of.

use clap::ValueEnum;
use redundancy_model::examples;
use serde::{Deserialize, Serialize};
use std::fmt;

/// Structures that differ only in their size, and so form one line of Figure 7.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum,
)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Family {
    #[default]
    Cube,
    Roof,
    Tower,
    Frame,
    /// The files of `--model`.
    #[value(skip)]
    Model,
}

impl Family {
    pub(crate) fn example(self) -> Option<examples::Family> {
        match self {
            Self::Cube => Some(examples::Family::Cube),
            Self::Roof => Some(examples::Family::Roof),
            Self::Tower => Some(examples::Family::Tower),
            Self::Frame => Some(examples::Family::Frame),
            Self::Model => None,
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.example().map_or("model", examples::Family::name))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Case {
    #[serde(default)]
    pub family: Family,
    /// Absent for a user's model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    /// Which of several models it is, counted from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<usize>,
    /// The number of bars in a group.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rank: Option<usize>,
}

impl Case {
    /// The same structure, whatever is added to it.
    pub(crate) fn structure(self) -> Self {
        Self { rank: None, ..self }
    }
}
