//! How far a structure's coordinates can be trusted.

use super::structure::Structure;
use crate::math::vector::{self, NEGLIGIBLE};

/// Without a tolerance, the uncertainty lies between these shares of a typical member's length.
const UNCERTAINTY: [f64; 2] = [1e-4, 1e-3];
/// Rounding three coordinates moves a node by up to this many units of the last decimal.
const HALF_A_DIAGONAL: f64 = 0.87;

#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// The members' mean length, weighted by length, so that fine divisions count little.
    pub typical_length: f64,
    /// What is within this distance counts as exact.
    pub exact: f64,
}

impl Precision {
    pub fn of(structure: &Structure) -> Self {
        let mut lengths = 0.0;
        let mut squares = 0.0;
        let mut exact = 0.0_f64;
        for &key in structure.members() {
            let length = structure.length(key);
            lengths += length;
            squares += length * length;
            exact = exact.max(structure.exact_within(key));
        }
        Self { typical_length: if lengths > 0.0 { squares / lengths } else { 1.0 }, exact }
    }

    /// Whether that is more than the engine's own test for mechanisms allows for.
    pub(crate) fn is_coarse(&self) -> bool {
        self.exact > 0.1 * NEGLIGIBLE * self.typical_length
    }

    /// The distance by which the nodes may be off: the tolerance, or else a guess from the decimals.
    pub fn uncertainty(&self, structure: &Structure) -> f64 {
        let exact = self.exact.max(NEGLIGIBLE * self.typical_length);
        if structure.tolerance.is_some() {
            return exact;
        }
        let [least, most] = UNCERTAINTY.map(|share| share * self.typical_length);
        let mut step = 10_f64.powf((most / HALF_A_DIAGONAL).log10().ceil());
        while HALF_A_DIAGONAL * step > least && !is_mostly_on_grid(structure, step) {
            step /= 10.0;
        }
        (HALF_A_DIAGONAL * step).clamp(least, most).max(exact)
    }
}

/// Whether half of the members span whole steps along every axis. That holds wherever the origin is.
fn is_mostly_on_grid(structure: &Structure, step: f64) -> bool {
    let is_on_grid = |&&key: &&usize| {
        let slack = 1e-4 * step + 2.0 * vector::rounding(structure.nodes[structure.ends(key)[0]]);
        structure.chord(key).iter().all(|part| (part - (part / step).round() * step).abs() <= slack)
    };
    2 * structure.members().iter().filter(is_on_grid).count() >= structure.members().len()
}
