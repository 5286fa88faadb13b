//! The units that a model's numbers are in.

use crate::wording::keyword;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

const POUND_FORCE: f64 = 4.448_221_615_260_5;
const KILOGRAM_FORCE: f64 = 9.806_65;

/// The units of a model. They label results and let profiles be named, and they convert nothing in it.
///
/// All other units follow from these two and the second. With kN and m, a density is in t/m³.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "units: an object with length and force")]
#[non_exhaustive]
pub struct Units {
    /// Of coordinates.
    pub length: LengthUnit,
    /// Of loads.
    pub force: ForceUnit,
}

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum LengthUnit {
    /// The metre.
    #[serde(rename = "m")]
    Metre,
    /// The centimetre.
    #[serde(rename = "cm")]
    Centimetre,
    /// The millimetre.
    #[serde(rename = "mm")]
    Millimetre,
    /// The foot.
    #[serde(rename = "ft")]
    Foot,
    /// The inch.
    #[serde(rename = "in")]
    Inch,
}

/// A unit of force.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub enum ForceUnit {
    /// The newton.
    #[serde(rename = "N")]
    Newton,
    /// The kilonewton.
    #[serde(rename = "kN")]
    Kilonewton,
    /// The meganewton.
    #[serde(rename = "MN")]
    Meganewton,
    /// The pound-force.
    #[serde(rename = "lbf")]
    Pound,
    /// A thousand pounds-force.
    #[serde(rename = "kip")]
    Kip,
    /// The kilogram-force.
    #[serde(rename = "kgf")]
    Kilogram,
    /// The metric tonne-force.
    #[serde(rename = "tf")]
    Tonne,
}

impl Units {
    /// Kilonewtons and metres.
    pub const KN_M: Self = Self::new(LengthUnit::Metre, ForceUnit::Kilonewton);

    /// These two.
    pub const fn new(length: LengthUnit, force: ForceUnit) -> Self {
        Self { length, force }
    }

    /// The size of its unit of stress, in pascals.
    pub(crate) fn pascals(self) -> f64 {
        self.force.newtons() / self.length.metres().powi(2)
    }
}

impl LengthUnit {
    /// Every unit.
    #[doc(hidden)]
    pub const ALL: &[Self] =
        &[Self::Metre, Self::Centimetre, Self::Millimetre, Self::Foot, Self::Inch];
    const NAMES: [&str; 5] = ["m", "cm", "mm", "ft", "in"];

    /// Its symbol.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Its size.
    #[doc(hidden)]
    pub fn metres(self) -> f64 {
        [1.0, 0.01, 0.001, 0.3048, 0.0254][self as usize]
    }
}

impl ForceUnit {
    /// Every unit.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[
        Self::Newton,
        Self::Kilonewton,
        Self::Meganewton,
        Self::Pound,
        Self::Kip,
        Self::Kilogram,
        Self::Tonne,
    ];
    const NAMES: [&str; 7] = ["N", "kN", "MN", "lbf", "kip", "kgf", "tf"];

    /// Its symbol.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Its size.
    #[doc(hidden)]
    pub fn newtons(self) -> f64 {
        [1.0, 1e3, 1e6, POUND_FORCE, 1e3 * POUND_FORCE, KILOGRAM_FORCE, 1e3 * KILOGRAM_FORCE]
            [self as usize]
    }
}

impl<'de> Deserialize<'de> for LengthUnit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::ALL[keyword(deserializer, "unit of length", &Self::NAMES)?])
    }
}

impl<'de> Deserialize<'de> for ForceUnit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::ALL[keyword(deserializer, "unit of force", &Self::NAMES)?])
    }
}

/// A thousand pounds-force on a square inch, in pascals.
pub(super) const KSI: f64 = 1e3 * POUND_FORCE / (0.0254 * 0.0254);
