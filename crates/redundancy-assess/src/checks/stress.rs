//! The largest stresses along a stretch of a member.

use redundancy_model::loading::diagram::{Cubic, Piece};
use redundancy_model::math::polynomial::{extreme_places, maximum, value};

/// What turns the resultant into stresses.
#[derive(Clone, Copy, Debug)]
pub(super) struct StressFactors {
    /// In the order of the directions: 1/A, 1/Avy, 1/Avz, 1/Wt, 1/Wy and 1/Wz, or 0 where one does not count.
    pub by_direction: [f64; 6],
    pub is_round: bool,
}

fn is_linear(cubic: &Cubic) -> bool {
    cubic[2] == 0.0 && cubic[3] == 0.0
}

/// The largest |plain| + √(first² + second²) from 0 to `end`.
fn largest_with_resultant([plain, first, second]: [Cubic; 3], end: f64) -> f64 {
    if first == [0.0; 4] || second == [0.0; 4] {
        return largest_sum([plain, first, second], end);
    }
    let sum = |at: f64| {
        value(&plain, at).abs() + (value(&first, at).powi(2) + value(&second, at).powi(2)).sqrt()
    };
    if [plain, first, second].iter().all(is_linear) {
        sum(0.0).max(sum(end))
    } else {
        maximum(sum, end)
    }
}

/// A sum of magnitudes is largest at an end, or where one of its signed sums is stationary.
fn largest_sum(terms: [Cubic; 3], end: f64) -> f64 {
    let sum = |at: f64| terms.iter().map(|cubic| value(cubic, at).abs()).sum::<f64>();
    let mut largest = sum(0.0).max(sum(end));
    if terms.iter().all(is_linear) {
        return largest;
    }
    for [second, third] in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
        let signed =
            [0, 1, 2, 3].map(|at| terms[0][at] + second * terms[1][at] + third * terms[2][at]);
        for at in extreme_places(signed, end).filter(|&at| at > 0.0 && at < end) {
            largest = largest.max(sum(at));
        }
    }
    largest
}

impl StressFactors {
    fn term(&self, piece: &Piece, direction: usize) -> Cubic {
        piece.resultant[direction].map(|coefficient| self.by_direction[direction] * coefficient)
    }

    fn with_bending(&self, piece: &Piece, axial: Cubic) -> f64 {
        let terms = [axial, self.term(piece, 4), self.term(piece, 5)];
        let end = piece.to - piece.from;
        if self.is_round { largest_with_resultant(terms, end) } else { largest_sum(terms, end) }
    }

    /// From the axial force and the bending moments.
    pub(crate) fn normal(&self, piece: &Piece) -> f64 {
        self.with_bending(piece, self.term(piece, 0))
    }

    /// From the bending moments alone.
    pub(crate) fn bending(&self, piece: &Piece) -> f64 {
        if self.by_direction[4..] == [0.0; 2] { 0.0 } else { self.with_bending(piece, [0.0; 4]) }
    }

    pub(crate) fn has_shear(&self) -> bool {
        self.by_direction[1..4] != [0.0; 3]
    }

    /// From the torque and the resultant of the two shear forces.
    pub(crate) fn shear(&self, piece: &Piece) -> f64 {
        largest_with_resultant(
            [3, 1, 2].map(|direction| self.term(piece, direction)),
            piece.to - piece.from,
        )
    }
}

/// The largest compression. A resultant is the opposite of the force in the section.
pub(super) fn compression(piece: &Piece) -> f64 {
    let axial = piece.resultant[0];
    extreme_places(axial, piece.to - piece.from)
        .map(|at| value(&axial, at))
        .fold(f64::NEG_INFINITY, f64::max)
}
