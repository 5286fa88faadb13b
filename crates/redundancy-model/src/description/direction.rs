//! The six directions in which a node can move.

use crate::wording::keyword;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

/// A translation along an axis or a rotation about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Direction {
    Ux,
    Uy,
    Uz,
    Rx,
    Ry,
    Rz,
}

impl Direction {
    /// The translations, then the rotations.
    #[doc(hidden)]
    pub const ALL: [Self; 6] = [Self::Ux, Self::Uy, Self::Uz, Self::Rx, Self::Ry, Self::Rz];
    pub(crate) const NAMES: [&str; 6] = ["ux", "uy", "uz", "rx", "ry", "rz"];

    #[doc(hidden)]
    pub fn exists_in(self, dimension: u8) -> bool {
        dimension == 3 || matches!(self, Self::Ux | Self::Uy | Self::Rz)
    }
}

impl<'de> Deserialize<'de> for Direction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::ALL[keyword(deserializer, "direction", &Self::NAMES)?])
    }
}
