//! Upper bounds on a member's values after a loss.

use crate::checks::{ARE_BOUNDED, Gains, Measure, MemberCheck, Values};
use crate::math::lanes::larger;

/// A bound could fall short of an equal value by rounding, and of equal values the first in the model must be named.
const WITH_ROUNDING: f64 = 1.0 + 1e-12;

/// Bounds on how far a loss moves a member's nodes.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub shifts: [f64; 2],
    /// The sum for both nodes.
    pub turns: f64,
}

/// `change` is the most that the change of the forces alone amounts to.
#[inline(always)]
pub(super) fn of_forces(check: &MemberCheck, intact: &Values, change: &Gains) -> Values {
    if !ARE_BOUNDED {
        return Values::all(f64::INFINITY);
    }
    // A member in tension must lose that before it can buckle.
    let tension = larger(-intact[Measure::COMPRESSION], 0.0);
    let more_compression = larger(change[Measure::COMPRESSION] - tension, 0.0);
    let mut bounds = Values::NONE;
    for measure in Measure::of_forces() {
        let [amount, share] = [0, 1].map(|part| check.per_compression[part][measure]);
        let per_compression = amount + share * larger(intact[measure], 0.0);
        let bound = intact[measure] + change[measure] + per_compression * more_compression;
        bounds[measure] = WITH_ROUNDING * bound;
    }
    bounds
}

/// The deflection, and the rotation of the chord.
#[inline(always)]
pub(super) fn of_motion(
    check: &MemberCheck,
    intact: &Values,
    change: &Gains,
    Moved { shifts, turns }: Moved,
) -> [f64; 2] {
    let bow = change[Measure::DEFLECTION];
    let apart = shifts[0] + shifts[1];
    // With offsets or a sliding end, each direction may follow another node or its tangent.
    let anyhow = 2.0 * (apart + check.lever * turns) + 8.0 * bow;
    let [deflection, across] = if check.lever > 0.0 {
        [anyhow, 2.0 * anyhow]
    } else {
        [larger(shifts[0], shifts[1]) + bow, apart]
    };
    [
        intact[Measure::DEFLECTION] + deflection,
        intact[Measure::CHORD_ROTATION] + check.length.recip() * across,
    ]
}
