//! The quantities that a picture can show.

use redundancy_assess::{Check, UTILISATIONS};
use redundancy_assess::{Extremes, Peak};
use redundancy_model::Amount;

/// What the colour of a member stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The sum over its modes.
    Redundancy,
    /// The share of its stiffness that the structure keeps without it.
    Reserve,
    /// Its least reserve after the loss of any one other member.
    SecondReserve,
    /// Its axial force under load.
    Tension,
    /// Its stress, or the largest that its loss leaves.
    Stress,
    /// The utilisation in one of the checks of single members.
    Utilisation(Check),
    /// The larger translation of its nodes, or the largest that its loss leaves.
    Displacement,
    /// The largest of its utilisations in stress, buckling and shear, or the largest that its loss leaves.
    WorstUtilisation,
    /// Its longest translation, or the longest that its loss leaves.
    Deflection,
    /// Its own worst utilisation over all losses.
    Envelope,
    /// How far it moves as the whole structure buckles.
    BucklingShape,
    /// A diagram of the normal force N along it.
    NormalForce,
    /// A diagram of the shear force V.
    ShearForce,
    /// A diagram of the bending moment M, on the side that it stretches.
    Moment,
}

impl Quantity {
    /// Every quantity.
    #[doc(hidden)]
    pub fn all() -> impl Iterator<Item = Self> {
        let first = [
            Self::Redundancy,
            Self::Reserve,
            Self::SecondReserve,
            Self::Tension,
            Self::Stress,
            Self::Displacement,
            Self::WorstUtilisation,
        ];
        let utilisations = UTILISATIONS.iter().map(|entry| Self::Utilisation(entry.check));
        let last = [
            Self::Deflection,
            Self::Envelope,
            Self::BucklingShape,
            Self::NormalForce,
            Self::ShearForce,
            Self::Moment,
        ];
        first.into_iter().chain(utilisations).chain(last)
    }

    /// The one of this name.
    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|quantity| quantity.name() == name)
    }

    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Redundancy => "redundancy",
            Self::Reserve => "reserve",
            Self::SecondReserve => "second_reserve",
            Self::Tension => "tension",
            Self::Stress => "stress",
            Self::Utilisation(check) => {
                check.utilisation().map_or("utilisation", |entry| entry.key)
            }
            Self::Displacement => "displacement",
            Self::WorstUtilisation => "worst_utilisation",
            Self::Deflection => "deflection",
            Self::Envelope => "envelope",
            Self::BucklingShape => "buckling_shape",
            Self::NormalForce => "normal_force",
            Self::ShearForce => "shear_force",
            Self::Moment => "moment",
        }
    }

    /// Whether it is drawn as a diagram along the members.
    #[doc(hidden)]
    pub fn is_diagram(self) -> bool {
        matches!(self, Self::NormalForce | Self::ShearForce | Self::Moment)
    }

    /// What it measures, if it is a result under load.
    #[doc(hidden)]
    pub fn amount(self) -> Option<Amount> {
        Some(match self {
            Self::Redundancy | Self::Reserve | Self::SecondReserve => return None,
            Self::Tension | Self::NormalForce | Self::ShearForce => Amount::Force,
            Self::Moment => Amount::Moment,
            Self::Stress => Amount::Stress,
            Self::Displacement | Self::Deflection => Amount::Displacement,
            _ => Amount::Ratio,
        })
    }

    /// Its peak among these, if they have one.
    #[doc(hidden)]
    pub fn peak(self, extremes: &Extremes) -> Option<&Peak> {
        match self {
            Self::Stress => extremes.stress.as_ref(),
            Self::Utilisation(check) => extremes.peak_of(check),
            Self::Displacement => extremes.displacement.as_ref(),
            Self::WorstUtilisation => extremes.worst_utilisation().map(|worst| worst.1),
            Self::Deflection => extremes.deflection.as_ref(),
            _ => None,
        }
    }
}
