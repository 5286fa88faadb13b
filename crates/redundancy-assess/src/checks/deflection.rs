//! The line into which a member bends between its nodes.

use redundancy_model::loading::diagram::{Curvature, Diagram, Piece, resultants};
use redundancy_model::math::polynomial::{maximum, value};
use redundancy_model::math::vector::{self, Six, Vector};
use redundancy_model::mechanics::Structure;
use redundancy_model::{Direction, Kind, Member};

/// Everything is in local axes, and places are shares of the length.
pub(super) struct Line<'a> {
    length: f64,
    /// The translation that the strains cause if the start is clamped. A bar without loads has none.
    stretches: Vec<Stretch>,
    curvatures: &'a [Curvature],
    /// The rigid motion that makes this fit the nodes: the start's translation, and what the end has more.
    rigid: [Vector; 2],
}

struct Stretch {
    from: f64,
    to: f64,
    /// For each axis, the coefficients over the way from `from`.
    translation: [[f64; 6]; 3],
}

/// From rotations about y and z to the slopes along y and z.
fn slopes([_, about_y, about_z]: Vector) -> Vector {
    [0.0, about_z, -about_y]
}

impl<'a> Line<'a> {
    /// `start` is what the modes put on the member's start, and `motions` are those of its nodes.
    pub(crate) fn new(
        structure: &Structure,
        key: usize,
        start: Six,
        diagram: Option<&'a Diagram>,
        motions: [Six; 2],
    ) -> Self {
        let member = structure.member(key).expect("springs have no line");
        let axes = structure.axes(key);
        let length = structure.length(key);
        let ends = (structure.attachment(key).at_ends(motions))
            .map(|motion| motion.map(|part| vector::in_axes(&axes, part)));
        let rigid = [ends[0][0], vector::difference(ends[1][0], ends[0][0])];
        let mut line = Self { length, stretches: Vec::new(), curvatures: &[], rigid };
        if member.kind == Kind::Beam || diagram.is_some() {
            let compliances = structure.section(key).compliances();
            let elongation = diagram.map_or(0.0, |diagram| diagram.elongation);
            let mut slope =
                line.integrate(resultants(diagram, start, length), compliances, elongation);
            line.curvatures = diagram.map_or(&[], |diagram| &diagram.curvatures);
            for &Curvature { from, to, about } in line.curvatures {
                vector::add(&mut slope, length * (to - from), slopes(about));
            }
            line.fit(member, ends, slope);
        }
        line
    }

    /// Integrates the strains, and returns the slopes that they give the end's section.
    fn integrate(
        &mut self,
        pieces: impl Iterator<Item = Piece>,
        compliances: [f64; 6],
        elongation: f64,
    ) -> Vector {
        let length = self.length;
        let mut reached = [0.0; 3];
        let mut slope = [0.0; 3];
        for Piece { from, to, resultant } in pieces {
            let mut translation = [[0.0; 6]; 3];
            let mut rotation = [[0.0; 5]; 3];
            for axis in 0..3 {
                rotation[axis][0] = slope[axis];
                translation[axis][0] = reached[axis];
            }
            // A resultant is the opposite of the force in the section.
            for power in 0..4 {
                let curvature = slopes([3, 4, 5].map(|at| -compliances[at] * resultant[at][power]));
                for axis in 0..3 {
                    rotation[axis][power + 1] = length * curvature[axis] / (power + 1) as f64;
                }
            }
            for (axis, power) in (0..3).flat_map(|axis| (0..5).map(move |power| (axis, power))) {
                let strain = -compliances[axis] * resultant[axis].get(power).unwrap_or(&0.0);
                translation[axis][power + 1] =
                    length * (rotation[axis][power] + strain) / (power + 1) as f64;
            }
            translation[0][1] += elongation;
            reached = translation.each_ref().map(|polynomial| value(polynomial, to - from));
            slope = rotation.each_ref().map(|polynomial| value(polynomial, to - from));
            self.stretches.push(Stretch { from, to, translation });
        }
        slope
    }

    /// Chooses the rigid motion. A released end does not follow its node, and a rotation takes its place.
    fn fit(&mut self, member: &Member, ends: [Six; 2], last_slope: Vector) {
        use Direction::*;
        let last = self.stretches.last().expect("a beam has a stretch");
        let tip = self.strained(last, 1.0);
        for (axis, slide, hinge) in [(0, Ux, None), (1, Uy, Some(Rz)), (2, Uz, Some(Ry))] {
            let first = ends[0][0][axis];
            let second = ends[1][0][axis] - tip[axis];
            let slides = member.releases.at_ends(slide);
            let tilt = match hinge.map(|hinge| member.releases.at_ends(hinge)) {
                _ if slides == [false; 2] => second - first,
                None => 0.0,
                Some([false, _]) => self.length * slopes(ends[0][1])[axis],
                Some([true, false]) => self.length * (slopes(ends[1][1])[axis] - last_slope[axis]),
                Some([true, true]) => second - first,
            };
            self.rigid[0][axis] = if slides == [true, false] { second - tilt } else { first };
            self.rigid[1][axis] = tilt;
        }
    }

    /// The translation from the strains alone.
    fn strained(&self, stretch: &Stretch, at: f64) -> Vector {
        let mut translation =
            stretch.translation.each_ref().map(|polynomial| value(polynomial, at - stretch.from));
        for &Curvature { from, to, about } in self.curvatures {
            let twice_integrated =
                ((at - from).max(0.0).powi(2) - (at - to).max(0.0).powi(2)) / 2.0;
            vector::add(&mut translation, self.length.powi(2) * twice_integrated, slopes(about));
        }
        translation
    }

    pub(crate) fn longest_translation(&self) -> f64 {
        let [first, tilt] = self.rigid;
        if self.stretches.is_empty() {
            return vector::length(first)
                .max(vector::length(vector::combine(&self.rigid, &[1.0; 2])));
        }
        let in_stretch = |stretch: &Stretch| {
            let square = |way: f64| {
                let mut translation = self.strained(stretch, stretch.from + way);
                vector::add(&mut translation, 1.0, first);
                vector::add(&mut translation, stretch.from + way, tilt);
                vector::dot(translation, translation)
            };
            maximum(square, stretch.to - stretch.from)
        };
        self.stretches.iter().map(in_stretch).fold(0.0, f64::max).sqrt()
    }

    pub(crate) fn chord_rotation(&self) -> f64 {
        let mut across = self.rigid[1];
        if let Some(last) = self.stretches.last() {
            vector::add(&mut across, 1.0, self.strained(last, 1.0));
        }
        across[1].hypot(across[2]) / self.length
    }
}
