//! The values that the checks find.

use std::ops::{Index, IndexMut};

/// One kind of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    Stress,
    Utilisation,
    Buckling,
    Shear,
    /// An upper bound on the utilisations for which the section lacks a property. Above 1, the member is unverified.
    Bound,
    /// The largest along a member. It is negative where all of the member is in tension.
    Compression,
    Deflection,
    ChordRotation,
    /// Of a node.
    Displacement,
    NodeRotation,
}

impl Measure {
    /// A member passes if none of these is above 1.
    pub const UTILISATIONS: [Self; 4] =
        [Self::Utilisation, Self::Buckling, Self::Shear, Self::Bound];
    pub const OF_MEMBERS: [Self; 8] = [
        Self::Stress,
        Self::Utilisation,
        Self::Buckling,
        Self::Shear,
        Self::Bound,
        Self::Compression,
        Self::Deflection,
        Self::ChordRotation,
    ];
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ByMeasure<T>(pub [T; 10]);

impl<T: Copy> ByMeasure<T> {
    pub const fn all(value: T) -> Self {
        Self([value; 10])
    }
}

impl<T> Index<Measure> for ByMeasure<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, measure: Measure) -> &T {
        &self.0[measure as usize]
    }
}

impl<T> IndexMut<Measure> for ByMeasure<T> {
    #[inline(always)]
    fn index_mut(&mut self, measure: Measure) -> &mut T {
        &mut self.0[measure as usize]
    }
}

/// A value that does not exist is -∞, so that it is never the largest.
pub(crate) type Values = ByMeasure<f64>;

impl Values {
    pub const NONE: Self = Self::all(f64::NEG_INFINITY);

    pub fn get(&self, measure: Measure) -> Option<f64> {
        Some(self[measure] + 0.0).filter(|value| value.is_finite())
    }

    /// Whether a check that the section does not allow could fail.
    pub fn is_unverified(&self) -> bool {
        self[Measure::Bound] > 1.0
    }

    /// The larger value of each kind.
    pub fn max(self, other: &Self) -> Self {
        Self(std::array::from_fn(|at| self.0[at].max(other.0[at])))
    }
}
