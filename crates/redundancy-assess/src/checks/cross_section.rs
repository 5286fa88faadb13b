//! The resistance of a cross-section, by EN 1993-1-1, 6.2.

use super::forces::{Forces, Moments, UnitForces};
use super::setting::{Setting, positive};
use super::stress::{self, StressFactors};
use redundancy_model::Section;
use redundancy_model::loading::diagram::Piece;

/// The share of an I-section's resistance to bending that a shear force can take from it.
const SHARE_OF_WEB: f64 = 0.4;

pub(super) struct CrossSection {
    /// Infinite if the section gives none.
    pub strength: f64,
    /// Those of its constants.
    pub elastic: StressFactors,
    /// Those that its class allows.
    pub resisting: StressFactors,
    /// The effective area times the strength.
    pub squash_load: f64,
    /// What a unit of compression adds to the utilisation because slender walls buckle.
    pub for_slender_walls: f64,
    /// About y and z, the resisting modulus over the elastic one, if it is the plastic one. Otherwise 1.
    pub shape_factors: [f64; 2],
    /// One over the compression at which the web no longer allows plastic moduli.
    pub loses_compactness: f64,
    weakened_by_shear: f64,
}

impl CrossSection {
    pub(super) fn new(section: &Section, setting: Setting<'_>) -> Self {
        let Setting { class, is_bent, .. } = setting;
        let in_space = is_bent && setting.dimension == 3;
        let factor = |counts: bool, size| positive(size).filter(|_| counts).map_or(0.0, f64::recip);
        let by_direction = [
            factor(true, section.area),
            factor(is_bent, section.stressed_areas()[0]),
            factor(in_space, section.stressed_areas()[1]),
            factor(in_space, section.torsion_modulus),
            factor(in_space, section.modulus_y),
            factor(is_bent, section.modulus_z),
        ];
        let ([along_y, along_z], [about_y, about_z]) = (class.shear_areas, class.moduli);
        let shares = [1.0, along_y, along_z, along_y.min(along_z), about_y, about_z];
        let resisting =
            std::array::from_fn(|direction| by_direction[direction] / shares[direction]);
        let strength = positive(section.strength).unwrap_or(f64::INFINITY);
        let gross = strength / by_direction[0];
        Self {
            strength,
            elastic: StressFactors { by_direction, is_round: section.round },
            resisting: StressFactors { by_direction: resisting, is_round: section.round },
            squash_load: class.area * gross,
            for_slender_walls: (class.area.recip() - 1.0) / gross,
            shape_factors: class.moduli.map(|share| share.max(1.0)),
            loses_compactness: (class.compact_up_to * gross).recip(),
            weakened_by_shear: if class.flanges.is_some() { SHARE_OF_WEB } else { 1.0 },
        }
    }

    pub(super) fn shear_strength(&self) -> f64 {
        self.strength / 3_f64.sqrt()
    }

    /// The largest elastic stress along a member, and what the checks read.
    pub(super) fn forces(&self, pieces: impl Iterator<Item = Piece>) -> (f64, Forces) {
        let mut elastic = 0.0_f64;
        let mut forces = Forces {
            stress: 0.0,
            shear: self.resisting.has_shear().then_some(0.0),
            torsion: 0.0,
            compression: f64::NEG_INFINITY,
            moments: [Moments::default(); 2],
        };
        for piece in pieces {
            let mut stress = self.elastic.normal(&piece);
            elastic = elastic.max(stress);
            if self.resisting.by_direction[4..] != self.elastic.by_direction[4..] {
                stress = self.resisting.normal(&piece);
            }
            if let Some(largest) = &mut forces.shear {
                let [shear, torsion] = self.resisting.shear(&piece);
                *largest = largest.max(shear + torsion);
                forces.torsion = forces.torsion.max(torsion);
                if shear > self.shear_strength() / 2.0 {
                    let added = |shear: f64| self.taken_by_shear(shear);
                    stress = stress.max(self.resisting.normal_with_shear(&piece, added));
                }
            }
            forces.stress = forces.stress.max(stress);
            forces.compression = forces.compression.max(stress::compression(&piece));
            for (axis, moments) in forces.moments.iter_mut().enumerate() {
                moments.include(&piece, axis);
            }
        }
        (elastic, forces)
    }

    /// The strength that a shear stress takes from bending, by 6.2.8.
    pub(super) fn taken_by_shear(&self, shear: f64) -> f64 {
        let excess = (2.0 * shear / self.shear_strength() - 1.0).clamp(0.0, 1.0);
        self.weakened_by_shear * excess * excess * self.strength
    }

    /// One over the resistance to bending about an axis. It goes from the plastic to the elastic
    /// one as compression spreads over the web.
    pub(super) fn per_moment(&self, axis: usize, compression: f64) -> f64 {
        let progress = (compression * self.loses_compactness).clamp(0.0, 1.0);
        let factor = 1.0 + progress * (self.shape_factors[axis] - 1.0);
        factor * self.resisting.by_direction[4 + axis] / self.strength
    }

    /// The most that this can be.
    pub(super) fn most_per_moment(&self, axis: usize) -> f64 {
        self.per_moment(axis, f64::MAX)
    }

    /// How fast that grows with compression, as a share of itself.
    pub(super) fn softening(&self) -> f64 {
        (self.shape_factors[0].max(self.shape_factors[1]) - 1.0) * self.loses_compactness
    }

    /// The sum of 6.2.1 (7), and torsion beside it by von Mises's criterion.
    pub(super) fn utilisation(&self, forces: &Forces) -> f64 {
        let compression = forces.compression.max(0.0);
        let mut normal = forces.stress / self.strength + compression * self.for_slender_walls;
        for axis in (0..2).filter(|_| self.loses_compactness > 0.0) {
            let more = self.per_moment(axis, compression) - self.per_moment(axis, 0.0);
            normal += more * forces.moments[axis].largest;
        }
        let torsion = forces.torsion / self.shear_strength();
        if torsion == 0.0 { normal } else { (normal * normal + torsion * torsion).sqrt() }
    }

    /// The most that these forces add to that.
    pub(super) fn gain(&self, unit: &UnitForces) -> f64 {
        let more =
            |axis| (self.most_per_moment(axis) - self.per_moment(axis, 0.0)) * unit.moments[axis];
        let shear = 4.0 * self.weakened_by_shear * unit.shear + unit.torsion;
        unit.stress / self.strength + more(0) + more(1) + shear / self.shear_strength()
    }

    /// The same for a unit of compression, beyond its stress. See `Bound::per_compression`.
    pub(super) fn gain_per_compression(&self) -> [f64; 2] {
        [self.for_slender_walls, 2.0 * self.softening()]
    }
}
