//! Upper bounds on a member's values after a loss.

use crate::checks::{Gains, Measure, MemberCheck, Values};
use crate::math::lanes::larger;

/// Bounds on how far a loss moves a member's nodes.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub shifts: [f64; 2],
    /// The sum for both nodes.
    pub turns: f64,
}

/// What turns the change of a member's forces into the change of its values.
#[derive(Clone, Copy)]
pub(super) struct Sensitivity {
    stress_per_force: f64,
    per_stress: f64,
    per_compression: f64,
    bound_per_compression: f64,
    per_length: f64,
    lever: f64,
}

impl Sensitivity {
    #[inline(always)]
    pub fn of(check: &MemberCheck) -> Self {
        Self {
            stress_per_force: check.resistance.stress_per_force(),
            per_stress: check.resistance.strength.recip(),
            per_compression: check.resistance.per_compression,
            bound_per_compression: check.bound_per_compression,
            per_length: check.length.recip(),
            lever: check.lever,
        }
    }

    /// `change` is the most that the change of the forces alone amounts to.
    #[inline(always)]
    pub fn of_forces(&self, intact: &Values, change: Gains) -> Values {
        let stress = self.stress_per_force * change.axial + change.bending;
        let compression = intact[Measure::Compression];
        // A member in tension must lose that before it can buckle.
        let more_compression = larger(change.axial - larger(-compression, 0.0), 0.0);
        let mut bounds = Values::NONE;
        bounds[Measure::Stress] = intact[Measure::Stress] + stress;
        bounds[Measure::Utilisation] = intact[Measure::Utilisation] + self.per_stress * stress;
        bounds[Measure::Buckling] = intact[Measure::Buckling]
            + self.per_compression * more_compression
            + self.per_stress * change.bending;
        bounds[Measure::Shear] = intact[Measure::Shear] + change.shear;
        bounds[Measure::Bound] =
            intact[Measure::Bound] + self.bound_per_compression * more_compression + change.bound;
        bounds[Measure::Compression] = compression + change.axial;
        bounds
    }

    /// The deflection, and the rotation of the chord.
    #[inline(always)]
    pub fn of_motion(&self, intact: &Values, bow: f64, Moved { shifts, turns }: Moved) -> [f64; 2] {
        let apart = shifts[0] + shifts[1];
        // With offsets or a sliding end, each direction may follow another node or its tangent.
        let anyhow = 2.0 * (apart + self.lever * turns) + 8.0 * bow;
        let [deflection, across] = if self.lever > 0.0 {
            [anyhow, 2.0 * anyhow]
        } else {
            [larger(shifts[0], shifts[1]) + bow, apart]
        };
        [
            intact[Measure::Deflection] + deflection,
            intact[Measure::ChordRotation] + self.per_length * across,
        ]
    }
}
