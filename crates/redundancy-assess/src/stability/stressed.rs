//! The geometric stiffness under given axial forces, and its products.

use super::bending::Slope;
use super::geometric::{Coupling, Geometric, HIGH_DEGREE, OwnForces, StrutPlane};
use crate::math::lanes;
use redundancy_core::algebra::vectorised;
use redundancy_model::loading::NodeLoads;
use redundancy_model::mechanics::damage::Damage;

/// Shear deformation takes less than this share off the load at which a member bows.
const FOR_SHEAR: f64 = 0.2;

/// G in several states of one load case, side by side.
pub(crate) struct Stressed<'a, const WIDTH: usize> {
    pub(super) geometric: &'a Geometric,
    own: &'a OwnForces,
    /// By strut.
    compressions: Vec<[f64; WIDTH]>,
    /// By strut: 1, or 0 where it is lost or the lane is not in use.
    presence: Vec<[f64; WIDTH]>,
}

impl<'a, const WIDTH: usize> Stressed<'a, WIDTH> {
    /// `forces` are by mode. Each lane in use has its damage, and how that changes the loads.
    pub(crate) fn new(
        geometric: &'a Geometric,
        own: &'a OwnForces,
        forces: impl Fn(usize) -> [f64; WIDTH],
        states: &[(&Damage, &NodeLoads)],
    ) -> Self {
        let members = geometric.euler_loads.len();
        let mut compressions = vec![[0.0; WIDTH]; geometric.struts()];
        for (sums, row) in compressions.iter_mut().zip(geometric.compressions.iter()) {
            row.entries().for_each(|(mode, share)| lanes::add(sums, share, &forces(mode)));
        }
        let in_use = std::array::from_fn(|lane| f64::from(lane < states.len()));
        let mut presence = vec![in_use; compressions.len()];
        for (lane, (damage, changes)) in states.iter().enumerate() {
            for &position in damage.lost.iter().filter(|&&position| position < members) {
                presence[position][lane] = 0.0;
            }
            for (index, part) in geometric.rigid_parts.iter().enumerate() {
                let compression = &mut compressions[members + index][lane];
                *compression += own.rigid_parts[index] + part.compression_by_changes(changes);
                if part.never_stiffens {
                    *compression = compression.max(0.0);
                }
                if part.owner().is_some_and(|position| damage.loses(position)) {
                    presence[members + index][lane] = 0.0;
                }
            }
        }
        for (compression, share) in
            compressions.as_flattened_mut().iter_mut().zip(presence.as_flattened())
        {
            *compression *= share;
        }
        Self { geometric, own, compressions, presence }
    }

    /// A strut's largest compression in any lane, anywhere along it.
    fn largest(&self, strut: usize) -> f64 {
        let own = self.own.largest.get(strut).unwrap_or(&0.0);
        let lanes = self.compressions[strut].iter().zip(&self.presence[strut]);
        lanes.map(|(compression, presence)| compression + presence * own).fold(0.0, f64::max)
    }

    /// Raises each strut's entry to that.
    pub(crate) fn raise(&self, compressions: &mut [f64]) {
        for (strut, compression) in compressions.iter_mut().enumerate() {
            *compression = compression.max(self.largest(strut));
        }
    }

    pub(crate) fn has_compression_above(&self, force: f64) -> bool {
        (0..self.compressions.len()).any(|strut| self.largest(strut) > force)
    }

    /// Whether a mode with this factor may be no more than the bow of one member.
    pub(super) fn may_bow_at(&self, lane: usize, factor: f64) -> bool {
        let bows = |(strut, euler_load): (usize, &f64)| {
            let largest = self.compressions[strut][lane]
                + self.presence[strut][lane] * self.own.largest[strut];
            factor * largest >= (1.0 - FOR_SHEAR) * euler_load
        };
        self.geometric.euler_loads.iter().enumerate().any(bows)
    }

    /// `sums += G x`.
    pub(super) fn add_product(&self, sums: &mut [[f64; WIDTH]], x: &[[f64; WIDTH]]) {
        self.add_forces(sums, x, &[]);
    }

    /// The same with the slopes `imposed` on top of those of x.
    pub(super) fn add_forces(
        &self,
        sums: &mut [[f64; WIDTH]],
        x: &[[f64; WIDTH]],
        imposed: &[Slope],
    ) {
        self.for_each_plane(
            x,
            imposed,
            #[inline(always)]
            |plane, moments| {
                for (row, moment) in plane.rows.clone().zip(moments) {
                    let moment = *moment;
                    for (variable, entry) in self.geometric.slopes.get(row).entries() {
                        lanes::add(&mut sums[variable], entry, &moment);
                    }
                }
            },
        );
    }

    /// Makes the elastic forces of the modes those at the members' ends. They differ by what each
    /// compression does on its member's bow.
    pub(super) fn take_bows_off(
        &self,
        forces: &mut [[f64; WIDTH]],
        x: &[[f64; WIDTH]],
        imposed: &[Slope],
    ) {
        self.for_each_plane(
            x,
            imposed,
            #[inline(always)]
            |plane, moments| {
                for bend in &plane.bends {
                    for (slope, moment) in bend.slopes.iter().zip(moments) {
                        lanes::add(&mut forces[bend.mode], -slope, moment);
                    }
                }
            },
        );
    }

    /// Gives `take` the moments that do work on the terms of each slope.
    #[inline(always)]
    fn for_each_plane(
        &self,
        x: &[[f64; WIDTH]],
        imposed: &[Slope],
        mut take: impl FnMut(&StrutPlane, &[[f64; WIDTH]]),
    ) {
        let mut slopes = [[0.0; WIDTH]; HIGH_DEGREE + 1];
        let mut moments = slopes;
        vectorised(
            #[inline(always)]
            || {
                for (index, plane) in self.geometric.planes.iter().enumerate() {
                    self.find_moments(plane, x, imposed.get(index), &mut slopes, &mut moments);
                    take(plane, &moments[..plane.rows.len()]);
                }
            },
        );
    }

    #[inline(always)]
    fn find_moments(
        &self,
        StrutPlane { strut, rows, .. }: &StrutPlane,
        x: &[[f64; WIDTH]],
        imposed: Option<&Slope>,
        slopes: &mut [[f64; WIDTH]],
        moments: &mut [[f64; WIDTH]],
    ) {
        let compression = &self.compressions[*strut];
        let presence = &self.presence[*strut];
        for (term, row) in rows.clone().map(|row| self.geometric.slopes.get(row)).enumerate() {
            let mut slope = lanes::times(row, x);
            if let Some(imposed) = imposed.and_then(|terms| terms.get(term)) {
                slope.iter_mut().for_each(|slope| *slope += imposed);
            }
            for lane in 0..WIDTH {
                moments[term][lane] = row.stiffness * compression[lane] * slope[lane];
                slopes[term][lane] = presence[lane] * slope[lane];
            }
        }
        for &Coupling { terms: [first, second], value } in self.own.of(*strut) {
            if first.max(second) < rows.len() {
                lanes::add(&mut moments[first], value, &slopes[second]);
            }
        }
    }
}
