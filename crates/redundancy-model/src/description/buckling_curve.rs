//! The curves that say how far imperfections lower the buckling load of a member.

use crate::wording::keyword;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

/// The reduction for flexural buckling, as a function of the slenderness. None has a partial factor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BucklingCurve {
    /// Curve a0 of EN 1993-1-1, 6.3.1.2.
    A0,
    /// Its curve a.
    A,
    /// Its curve b.
    B,
    /// Its curve c.
    #[default]
    C,
    /// Its curve d.
    D,
    /// AISC 360, section E3.
    Aisc,
    /// The Euler load of a perfect member, up to its strength.
    Euler,
}

impl BucklingCurve {
    /// χ, the buckling load over the squash load A f. The `slenderness` λ is the root of the squash
    /// load over the Euler load.
    ///
    /// ```
    /// use redundancy_model::BucklingCurve;
    ///
    /// assert!((BucklingCurve::B.reduction(1.0) - 0.597).abs() < 1e-3);
    /// ```
    #[doc(hidden)]
    pub fn reduction(self, slenderness: f64) -> f64 {
        let square = slenderness * slenderness;
        let imperfection = match self {
            Self::A0 => 0.13,
            Self::A => 0.21,
            Self::B => 0.34,
            Self::C => 0.49,
            Self::D => 0.76,
            Self::Aisc if slenderness <= 1.5 => return 0.658_f64.powf(square),
            Self::Aisc => return 0.877 / square,
            Self::Euler => return square.recip().min(1.0),
        };
        let phi = (1.0 + imperfection * (slenderness - 0.2) + square) / 2.0;
        (phi * (1.0 + (1.0 - (slenderness / phi).powi(2)).sqrt())).recip().min(1.0)
    }
}

impl<'de> Deserialize<'de> for BucklingCurve {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let names = ["a0", "a", "b", "c", "d", "aisc", "euler"];
        let curves = [Self::A0, Self::A, Self::B, Self::C, Self::D, Self::Aisc, Self::Euler];
        Ok(curves[keyword(deserializer, "buckling curve", &names)?])
    }
}
