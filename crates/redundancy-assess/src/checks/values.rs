//! The values that the checks find.

use super::table::UTILISATIONS;
use std::ops::{Index, IndexMut, Range};

/// One kind of value. Those that follow from a member's forces come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Measure(usize);

/// The number of those.
pub(crate) const OF_FORCES: usize = UTILISATIONS.len() + 3;

impl Measure {
    /// An upper bound on the utilisations, if the section lacks a property.
    pub(crate) const BOUND: Self = Self(OF_FORCES - 3);
    pub(crate) const STRESS: Self = Self(OF_FORCES - 2);
    /// The largest along a member. It is negative where all of the member is in tension.
    pub(crate) const COMPRESSION: Self = Self(OF_FORCES - 1);
    pub(crate) const DEFLECTION: Self = Self(OF_FORCES);
    pub(crate) const CHORD_ROTATION: Self = Self(OF_FORCES + 1);
    /// Of a node.
    pub(crate) const DISPLACEMENT: Self = Self(OF_FORCES + 2);
    pub(crate) const NODE_ROTATION: Self = Self(OF_FORCES + 3);

    /// That of the entry with this index in the table of checks.
    pub(crate) const fn utilisation(index: usize) -> Self {
        Self(index)
    }

    pub(crate) fn utilisations() -> impl Iterator<Item = Self> {
        Self::among(0..UTILISATIONS.len())
    }

    /// A member passes if none of these is above 1.
    pub(crate) fn limited() -> impl Iterator<Item = Self> {
        Self::among(0..Self::BOUND.0 + 1)
    }

    #[inline(always)]
    pub(crate) fn of_forces() -> impl Iterator<Item = Self> {
        Self::among(0..OF_FORCES)
    }

    pub(crate) fn of_members() -> impl Iterator<Item = Self> {
        Self::among(0..Self::DISPLACEMENT.0)
    }

    #[inline(always)]
    fn among(range: Range<usize>) -> impl Iterator<Item = Self> {
        range.map(Self)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ByMeasure<T, const COUNT: usize = { OF_FORCES + 4 }>(pub [T; COUNT]);

impl<T: Copy, const COUNT: usize> ByMeasure<T, COUNT> {
    pub(crate) const fn all(value: T) -> Self {
        Self([value; COUNT])
    }
}

impl<T, const COUNT: usize> Index<Measure> for ByMeasure<T, COUNT> {
    type Output = T;

    #[inline(always)]
    fn index(&self, measure: Measure) -> &T {
        &self.0[measure.0]
    }
}

impl<T, const COUNT: usize> IndexMut<Measure> for ByMeasure<T, COUNT> {
    #[inline(always)]
    fn index_mut(&mut self, measure: Measure) -> &mut T {
        &mut self.0[measure.0]
    }
}

/// The most that a change of a member's forces adds to each of its values, apart from what its compression adds.
/// Its deflection here is the distance from its chord.
pub(crate) type Gains<T = f64> = ByMeasure<T, { OF_FORCES + 1 }>;

impl Gains {
    /// `self += factor * other`.
    #[inline(always)]
    pub(crate) fn add(&mut self, factor: f64, other: &Self) {
        for (sum, gain) in self.0.iter_mut().zip(other.0) {
            *sum += factor * gain;
        }
    }
}

/// The largest of the utilisations, or 0.
pub(super) fn worst<const COUNT: usize>(values: &ByMeasure<f64, COUNT>) -> f64 {
    Measure::utilisations().map(|measure| values[measure]).fold(0.0, f64::max)
}

/// A value that does not exist is -∞, so that it is never the largest.
pub(crate) type Values = ByMeasure<f64>;

impl Values {
    pub(crate) const NONE: Self = Self::all(f64::NEG_INFINITY);

    pub(crate) fn get(&self, measure: Measure) -> Option<f64> {
        Some(self[measure] + 0.0).filter(|value| value.is_finite())
    }

    /// Whether a check that the section does not allow could fail.
    pub(crate) fn is_unverified(&self) -> bool {
        self[Measure::BOUND] > 1.0
    }

    /// Takes over those utilisations that are higher.
    pub(crate) fn raise_utilisations(&mut self, other: &Self) {
        for measure in Measure::limited() {
            self[measure] = self[measure].max(other[measure]);
        }
    }

    /// Whether it is overloaded or unverified.
    pub(crate) fn fails(&self) -> bool {
        Measure::limited().any(|measure| self[measure] > 1.0)
    }

    /// The larger value of each kind.
    pub(crate) fn max(self, other: &Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at].max(other.0[at])))
    }
}
