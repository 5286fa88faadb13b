//! From mode forces to the largest stress along each member.

use super::diagram::{Diagram, Piece, at_start, carried, stationary, value};
use crate::description::{Kind, Warning, WarningKind};
use crate::mechanics::Structure;
use crate::wording::some_of;
use std::ops::Range;

/// N/A, then My/Wy and Mz/Wz at the start, then those at the end. Between them they are linear.
pub(crate) type StressTerms = [f64; 5];

pub(crate) struct StressRecovery {
    pub modes: Range<usize>,
    /// 1/A, 1/Wy and 1/Wz, or 0 where the term does not count.
    factors: [f64; 3],
    /// Infinite if the section gives none.
    pub strength: f64,
}

pub(crate) struct StressRecoveries {
    /// By position, for the bars and beams.
    pub members: Vec<StressRecovery>,
    /// For a unit force in each of their modes.
    pub by_mode: Vec<StressTerms>,
    pub warning: Option<Warning>,
}

impl StressRecoveries {
    pub fn new(structure: &Structure) -> Self {
        let positive = |value: Option<f64>| value.filter(|&value| value > 0.0);
        let mut members = Vec::new();
        let mut by_mode = Vec::new();
        let mut incomplete = Vec::new();
        for &key in structure.members() {
            let section = structure.section(key);
            let axes = structure.axes(key);
            let length = structure.length(key);
            let is_beam = structure.member(key).is_some_and(|member| member.kind == Kind::Beam);
            let bends = |inertia| is_beam && positive(inertia).is_some();
            let terms = [
                (positive(section.area).is_some(), section.area),
                (structure.dimension == 3 && bends(section.inertia_y), section.modulus_y),
                (bends(section.inertia_z), section.modulus_z),
            ];
            if terms.iter().any(|&(counts, size)| counts && positive(size).is_none()) {
                incomplete.push(structure.id(key));
            }
            let factors @ [axial, y, z] = terms
                .map(|(counts, size)| positive(size).filter(|_| counts).map_or(0.0, f64::recip));
            for mode in structure.local_modes(key) {
                let start @ [force, first] = at_start(&mode, &axes);
                let last = carried(start, length)[1];
                by_mode.push([
                    axial * force[0],
                    y * first[1],
                    z * first[2],
                    y * last[1],
                    z * last[2],
                ]);
            }
            let strength = positive(section.strength).unwrap_or(f64::INFINITY);
            members.push(StressRecovery { modes: structure.modes(key), factors, strength });
        }
        let warning = (!incomplete.is_empty()).then(|| {
            let list = some_of(incomplete.iter().map(|id| format!("{id:?}")));
            let message = format!("the stresses of beams leave out bending, since their sections lack Wy or Wz: {list}");
            Warning::new(WarningKind::MissingProperty, message).in_members(incomplete)
        });
        Self { members, by_mode, warning }
    }

    /// `forces` are those of all modes.
    pub fn stress(&self, position: usize, forces: &[f64], diagram: Option<&Diagram>) -> f64 {
        let recovery = &self.members[position];
        let mut stress_terms = StressTerms::default();
        for mode in recovery.modes.clone() {
            for (sum, unit) in stress_terms.iter_mut().zip(self.by_mode[mode]) {
                *sum += forces[mode] * unit;
            }
        }
        recovery.stress(stress_terms, diagram)
    }
}

/// The largest stress of a member without loads of its own.
#[inline(always)]
pub(crate) fn at_ends([axial, y, z, last_y, last_z]: StressTerms) -> f64 {
    let first = y.abs() + z.abs();
    let last = last_y.abs() + last_z.abs();
    // Unlike `max`, this is one vector instruction.
    axial.abs() + if first > last { first } else { last }
}

impl StressRecovery {
    pub fn stress(&self, stress_terms: StressTerms, diagram: Option<&Diagram>) -> f64 {
        let Some(diagram) = diagram else { return at_ends(stress_terms) };
        diagram.pieces.iter().map(|piece| self.in_piece(stress_terms, piece)).fold(0.0, f64::max)
    }

    pub fn utilisation(&self, stress: f64) -> Option<f64> {
        self.strength.is_finite().then(|| stress / self.strength)
    }

    /// A sum of magnitudes is largest at an end, or where one of its signed sums is stationary.
    fn in_piece(&self, stress_terms: StressTerms, Piece { from, to, resultant }: &Piece) -> f64 {
        let terms = [(0, 0, 0), (4, 1, 3), (5, 2, 4)].map(|(direction, first, last)| {
            let mut cubic =
                resultant[direction].map(|coefficient| self.factors[first] * coefficient);
            let slope = stress_terms[last] - stress_terms[first];
            cubic[0] += stress_terms[first] + slope * from;
            cubic[1] += slope;
            cubic
        });
        let stress = |way: f64| terms.iter().map(|cubic| value(cubic, way).abs()).sum::<f64>();
        let signed = |[y, z]: [f64; 2]| {
            [0, 1, 2, 3].map(|at| terms[0][at] + y * terms[1][at] + z * terms[2][at])
        };
        let sums = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].map(signed);
        let inside =
            sums.into_iter().flat_map(stationary).filter(|way| (0.0..to - from).contains(way));
        inside.chain([0.0, to - from]).map(stress).fold(0.0, f64::max)
    }
}
