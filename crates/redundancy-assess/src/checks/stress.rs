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

    /// From the axial force and the bending moments.
    pub(crate) fn normal(&self, piece: &Piece) -> f64 {
        let terms = [0, 4, 5].map(|direction| self.term(piece, direction));
        let end = piece.to - piece.from;
        if self.is_round { largest_with_resultant(terms, end) } else { largest_sum(terms, end) }
    }

    /// The largest sum of that and of what `added` makes of the stress from the shear forces in the same place.
    pub(crate) fn normal_with_shear(&self, piece: &Piece, added: impl Fn(f64) -> f64) -> f64 {
        let sum = |way: f64| {
            let [axial, along_y, along_z, _, about_y, about_z] =
                std::array::from_fn(|direction| value(&self.term(piece, direction), way).abs());
            axial + self.together(about_y, about_z) + added(along_y.hypot(along_z))
        };
        maximum(sum, piece.to - piece.from)
    }

    /// Combines what the two bending moments cause.
    pub(crate) fn together(&self, first: f64, second: f64) -> f64 {
        if self.is_round { (first * first + second * second).sqrt() } else { first + second }
    }

    pub(crate) fn has_shear(&self) -> bool {
        self.by_direction[1..4] != [0.0; 3]
    }

    /// From the resultant of the two shear forces, and from the torque, which is the same all along a piece.
    pub(crate) fn shear(&self, piece: &Piece) -> [f64; 2] {
        let terms = [[0.0; 4], self.term(piece, 1), self.term(piece, 2)];
        [largest_with_resultant(terms, piece.to - piece.from), self.term(piece, 3)[0].abs()]
    }
}

/// The largest compression. A resultant is the opposite of the force in the section.
pub(super) fn compression(piece: &Piece) -> f64 {
    let axial = piece.resultant[0];
    extreme_places(axial, piece.to - piece.from)
        .map(|at| value(&axial, at))
        .fold(f64::NEG_INFINITY, f64::max)
}
