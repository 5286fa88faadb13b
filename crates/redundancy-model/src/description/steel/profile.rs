//! A rolled or hollow profile, and the series that it belongs to.

use super::constants::Constants;
use super::dimensions::{ROLLED, Standard};
use super::hollow::{Hollow, Make};
use crate::description::BucklingCurve;

/// A steel profile, made from its name. It is an IPE, HEA, HEB, HEM or W shape, or a hollow section.
///
/// ```
/// use redundancy_model::Profile;
///
/// let profile: Profile = "HE300B".parse()?;
/// assert_eq!(profile.to_string(), "HEB 300");
/// assert_eq!(profile.heavier()[0].to_string(), "HEB 320");
/// # Ok::<(), redundancy_model::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Profile(pub(super) Shape);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    /// Positions in [`ROLLED`].
    Rolled {
        series: u8,
        size: u8,
    },
    Hollow(Hollow),
}

impl Profile {
    /// Every rolled profile.
    #[doc(hidden)]
    pub fn all_rolled() -> impl Iterator<Item = Self> {
        (0..ROLLED.len() as u8).flat_map(Self::of_series)
    }

    pub(super) fn of_series(series: u8) -> impl Iterator<Item = Self> {
        let count = ROLLED[usize::from(series)].sizes.len() as u8;
        (0..count).map(move |size| Self(Shape::Rolled { series, size }))
    }

    /// The heavier profiles of its series, the lightest first. One that would bend more easily than
    /// the one before it is left out. The series of a W shape is that of its nominal depth.
    #[doc(hidden)]
    pub fn heavier(self) -> Vec<Self> {
        let series: Vec<_> = match self.0 {
            Shape::Rolled { series, .. } => Self::of_series(series).collect(),
            Shape::Hollow(hollow) => {
                hollow.standard_sizes().into_iter().map(|size| Self(Shape::Hollow(size))).collect()
            }
        };
        let mut series: Vec<_> = series.into_iter().map(|one| (one, one.constants())).collect();
        series.sort_by(|a, b| a.1.area.total_cmp(&b.1.area));
        let mut last = self.constants();
        let mut heavier = Vec::new();
        for (profile, next) in series {
            // The flanges of the deepest HEM profiles become a little narrower.
            let is_stiffer =
                next.inertias[0] > last.inertias[0] && next.inertias[1] > 0.98 * last.inertias[1];
            if next.area > last.area && is_stiffer {
                heavier.push(profile);
                last = next;
            }
        }
        heavier
    }

    pub(super) fn constants(self) -> Constants {
        match self.0 {
            Shape::Rolled { series, size } => {
                Constants::of_rolled(ROLLED[usize::from(series)].metres(usize::from(size)))
            }
            Shape::Hollow(hollow) => Constants::of_hollow(&hollow),
        }
    }

    pub(super) fn is_american(self) -> bool {
        matches!(self.0, Shape::Rolled { series, .. } if ROLLED[usize::from(series)].standard == Standard::Aisc)
    }

    /// By EN 1993-1-1, Table 6.2. The better curves of S460 are not claimed.
    pub(super) fn buckling_curve(self, is_about_strong_axis: bool) -> BucklingCurve {
        use BucklingCurve::*;
        let [strong, weak] = match self.0 {
            Shape::Hollow(Hollow { make: Make::HotFinished, .. }) => [A, A],
            Shape::Hollow(_) => [C, C],
            Shape::Rolled { series, size } => {
                let [height, width, _, flange, _] =
                    ROLLED[usize::from(series)].metres(usize::from(size));
                match flange {
                    0.100_001.. => [D, D],
                    ..0.040_001 if height > 1.200_001 * width => [A, B],
                    _ => [B, C],
                }
            }
        };
        if is_about_strong_axis { strong } else { weak }
    }
}
