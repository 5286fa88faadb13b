//! Each member's largest end forces over all losses, for the design of its connections.

use crate::checks::Checks;
use crate::math::lanes::{self, larger};
use redundancy_core::algebra::vectorised;
use redundancy_model::loading::Loading;
use redundancy_model::math::vector::{self, Six};
use redundancy_model::mechanics::damage::Damage;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The largest forces on a member's ends, in its local axes, over the intact structure and all losses that the
/// loads survive. They include the impact and second order. None is negative, and they need not act together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LargestEndForces {
    /// At either end.
    pub tension: f64,
    /// At either end.
    pub compression: f64,
    /// Along y and z, at either end.
    pub shear: [f64; 2],
    /// At either end.
    pub torsion: f64,
    /// About y and z.
    pub start_moments: [f64; 2],
    /// About y and z.
    pub end_moments: [f64; 2],
}

impl LargestEndForces {
    /// The keys of the values in results. The first four are forces, and the others moments.
    #[doc(hidden)]
    pub const NAMES: [&str; 9] = [
        "tension",
        "compression",
        "shear_y",
        "shear_z",
        "torsion",
        "start_my",
        "start_mz",
        "end_my",
        "end_mz",
    ];

    #[doc(hidden)]
    pub fn named(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        let Self { tension, compression, shear, torsion, start_moments, end_moments } = *self;
        let values = [[tension, compression], shear].into_iter().flatten().chain([torsion]);
        Self::NAMES.into_iter().zip(values.chain(start_moments).chain(end_moments))
    }
}

/// The six forces on the start, and then those on the end.
type Ends = [f64; 12];

/// For each of those, the largest value and the largest opposite one.
type Reach = [Ends; 2];

/// All threads share it.
pub(super) struct EndForceEnvelope {
    /// By position.
    modes: Vec<Range<usize>>,
    /// By mode, for a unit force.
    units: Vec<Ends>,
    /// By position.
    largest: Mutex<Vec<Reach>>,
}

fn flat(ends: [Six; 2]) -> Ends {
    std::array::from_fn(|at| ends[at / 6][at / 3 % 2][at % 3])
}

impl EndForceEnvelope {
    pub(crate) fn new(Checks { structure, members, .. }: &Checks<'_>) -> Self {
        let mut units = Vec::new();
        for &key in structure.members() {
            let axes = structure.axes(key);
            let local = |six: Six| six.map(|part| vector::in_axes(&axes, part));
            units.extend(
                structure.local_modes(key).iter().map(|mode| flat(mode.actions().map(local))),
            );
        }
        Self {
            modes: members.iter().map(|member| member.modes.clone()).collect(),
            units,
            largest: Mutex::new(vec![Reach::default(); members.len()]),
        }
    }

    /// Takes the forces in the modes of several states. A lane without a damage does not count.
    pub(crate) fn raise<const WIDTH: usize>(
        &self,
        forces: &[[f64; WIDTH]],
        loading: &Loading,
        damages: &[Option<&Damage>],
    ) {
        // No NaN is ever the larger, so that masks a lane.
        let mask = std::array::from_fn(|lane| match damages.get(lane) {
            Some(Some(_)) => 0.0,
            _ => f64::NAN,
        });
        let lanes =
            damages.iter().enumerate().filter_map(|(lane, damage)| Some((lane, (*damage)?)));
        let mut lost: Vec<_> = lanes
            .flat_map(|(lane, damage)| damage.lost.iter().map(move |&at| (at, lane)))
            .collect();
        lost.sort_unstable();
        let mut lost = lost.into_iter().peekable();
        let mut found = Vec::with_capacity(self.modes.len());
        vectorised(
            #[inline(always)]
            || {
                for position in 0..self.modes.len() {
                    let mut mask: [f64; WIDTH] = mask;
                    while let Some((_, lane)) = lost.next_if(|entry| entry.0 == position) {
                        mask[lane] = f64::NAN;
                    }
                    found.push(self.of_member(position, forces, loading, &mask));
                }
            },
        );
        let mut largest = self.largest.lock().unwrap_or_else(PoisonError::into_inner);
        let pairs = largest.as_flattened_mut().as_flattened_mut().iter_mut();
        for (known, &value) in pairs.zip(found.as_flattened().as_flattened()) {
            *known = larger(value, *known);
        }
    }

    #[inline(always)]
    fn of_member<const WIDTH: usize>(
        &self,
        position: usize,
        forces: &[[f64; WIDTH]],
        loading: &Loading,
        mask: &[f64; WIDTH],
    ) -> Reach {
        let own =
            loading.diagrams[position].as_ref().map_or([0.0; 12], |diagram| flat(diagram.ends));
        let mut found = Reach::default();
        for at in 0..12 {
            let mut sums = *mask;
            for mode in self.modes[position].clone().filter(|&mode| self.units[mode][at] != 0.0) {
                lanes::add(&mut sums, self.units[mode][at], &forces[mode]);
            }
            let mut extremes = [[0.0; 8]; 2];
            for group in sums.chunks(8) {
                for (lane, sum) in group.iter().enumerate() {
                    extremes[0][lane] = larger(sum + own[at], extremes[0][lane]);
                    extremes[1][lane] = larger(-(sum + own[at]), extremes[1][lane]);
                }
            }
            [found[0][at], found[1][at]] =
                [lanes::largest(&extremes[0]), lanes::largest(&extremes[1])];
        }
        found
    }

    /// By position.
    pub(crate) fn largest(&self) -> Vec<LargestEndForces> {
        let named = |[positive, negative]: &Reach| {
            let size = |at: usize| positive[at].max(negative[at]);
            let at_either_end = |at: usize| size(at).max(size(6 + at));
            LargestEndForces {
                tension: negative[0].max(positive[6]),
                compression: positive[0].max(negative[6]),
                shear: [1, 2].map(at_either_end),
                torsion: at_either_end(3),
                start_moments: [4, 5].map(size),
                end_moments: [10, 11].map(size),
            }
        };
        self.largest.lock().unwrap_or_else(PoisonError::into_inner).iter().map(named).collect()
    }
}
