//! What the checks read of the forces along a member.

use super::stress::StressFactors;
use redundancy_model::loading::diagram::{Piece, carried};
use redundancy_model::math::polynomial::{extreme_places, value};
use redundancy_model::math::vector::Six;

/// The largest values along a member, which need not be in one place.
pub(super) struct Forces {
    /// The normal stress by the resisting moduli, with what a high shear force in the same place adds to it.
    pub stress: f64,
    /// The stress from shear and torsion, if the section has a property for that.
    pub shear: Option<f64>,
    /// The stress from torsion alone.
    pub torsion: f64,
    /// The axial force.
    pub compression: f64,
    /// About local y and z.
    pub moments: [Moments; 2],
}

/// The bending moments about one axis.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    pub largest: f64,
    /// At the ends and the quarter points.
    samples: [f64; 5],
}

impl Moments {
    pub(super) fn include(&mut self, piece: &Piece, axis: usize) {
        let cubic = piece.resultant[4 + axis];
        if cubic == [0.0; 4] {
            return;
        }
        let size = |way: f64| value(&cubic, way).abs();
        let end = piece.to - piece.from;
        let largest = if cubic[2..] == [0.0; 2] {
            size(0.0).max(size(end))
        } else {
            extreme_places(cubic, end).map(size).fold(0.0, f64::max)
        };
        self.largest = self.largest.max(largest);
        for (step, sample) in self.samples.iter_mut().enumerate() {
            let way = step as f64 / 4.0 - piece.from;
            if (0.0..=end).contains(&way) {
                *sample = value(&cubic, way);
            }
        }
    }

    /// The uniform moment that is as bad for flexural buckling. It is at least C_m M of EN 1993-1-1, Table B.3.
    pub(super) fn uniform(&self) -> f64 {
        (0.2 * self.largest + 0.8 * self.samples[2].abs()).max(0.4 * self.largest)
    }

    /// The same for lateral-torsional buckling: M / C_b by AISC 360, F1-1.
    pub(super) fn uniform_sideways(&self) -> f64 {
        let [_, first, middle, last, _] = self.samples.map(f64::abs);
        (2.5 * self.largest + 3.0 * first + 4.0 * middle + 3.0 * last) / 12.5
    }

    /// What the member's own loads cause in its middle. A point load there counts a quarter more than a
    /// uniform one, since it acts where the member twists most.
    pub(super) fn of_span(&self) -> f64 {
        let [start, first, middle, last, end] = self.samples;
        let [middle, quarters] =
            [middle, (first + last) / 2.0].map(|moment| moment - (start + end) / 2.0);
        middle.abs().max((1.75 * middle - quarters).abs())
    }
}

/// The most that a unit force in one mode adds to the values of [`Forces`].
pub(super) struct UnitForces {
    /// Without what the shear force adds.
    pub stress: f64,
    /// From the shear forces alone.
    pub shear: f64,
    pub torsion: f64,
    pub moments: [f64; 2],
}

impl UnitForces {
    /// What `start` alone causes over this length.
    pub(super) fn new(factors: &StressFactors, start: Six, length: f64) -> Self {
        let factors = &factors.by_direction;
        let [force, first] = start;
        let last = carried(start, length)[1];
        let moments = [1, 2].map(|axis| first[axis].abs().max(last[axis].abs()));
        Self {
            stress: factors[0] * force[0].abs() + factors[4] * moments[0] + factors[5] * moments[1],
            shear: factors[1] * force[1].abs() + factors[2] * force[2].abs(),
            torsion: factors[3] * first[0].abs(),
            moments,
        }
    }
}
