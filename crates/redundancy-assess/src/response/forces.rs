//! The forces along every member, for diagrams.

use super::Loaded;
use redundancy_model::loading::diagram::{Piece, resultants};
use redundancy_model::math::polynomial::{extreme_places, value};
use redundancy_model::math::vector::{self, Axes, Vector};
use redundancy_model::{Id, Notation};

/// The steps in which a curve along a whole member is drawn.
const STEPS: f64 = 12.0;

/// The normal forces, shear forces and moments along the members, under one load case.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct InternalForces {
    /// The bars and beams in the model's order, without those that are lost.
    pub members: Vec<MemberForces>,
    /// How to show the values.
    pub notation: Notation,
}

/// The forces along one bar or beam. A bar bends only under its own loads.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MemberForces {
    /// The member.
    pub id: Id,
    /// Its local axes.
    pub axes: Axes,
    /// From its start to its end. They include every extreme, and two share a place where a force jumps.
    pub stations: Vec<Station>,
}

/// The forces in one cross-section.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Station {
    /// Where it is in the structure at rest.
    pub point: Vector,
    /// N, Vy, Vz, T, My and Mz, on the face that looks along local x. Tension is positive.
    pub forces: [f64; 6],
}

/// The ways from the start of a piece at which it is sampled.
fn places(piece: &Piece) -> Vec<f64> {
    let length = piece.to - piece.from;
    if piece.resultant.iter().all(|cubic| cubic[2..] == [0.0; 2]) {
        return vec![0.0, length];
    }
    let steps = (STEPS * length).ceil() as u8;
    let mut places: Vec<_> =
        (1..steps).map(|step| length * f64::from(step) / f64::from(steps)).collect();
    places.extend(piece.resultant.iter().flat_map(|&cubic| extreme_places(cubic, length)));
    places.sort_by(f64::total_cmp);
    places.dedup_by(|a, b| (*a - *b).abs() < 1e-12);
    places
}

impl Loaded<'_> {
    pub(crate) fn internal_forces(&self) -> InternalForces {
        let positions = 0..self.checks.members.len();
        let left = positions.filter(|&position| !self.damage.loses(position));
        InternalForces {
            members: left.map(|position| self.forces_along(position)).collect(),
            notation: self.notation(0.0),
        }
    }

    fn forces_along(&self, position: usize) -> MemberForces {
        let structure = &self.statics.assembly.structure;
        let key = structure.order[position];
        let member = structure.member(key).expect("springs come last");
        let origin = [structure.nodes[structure.ends(key)[0]], member.offsets.arms()[0]];
        let chord = structure.chord(key);
        let start = self.checks.start(position, |mode| self.solution.state.forces[mode]);
        let diagram = self.loading.diagrams[position].as_ref();
        let mut stations = Vec::new();
        for piece in resultants(diagram, start, structure.length(key)) {
            for way in places(&piece) {
                // A resultant is the opposite of the force in the section.
                let forces = piece.resultant.map(|cubic| 0.0 - value(&cubic, way));
                let point =
                    vector::combine(&[origin[0], origin[1], chord], &[1.0, 1.0, piece.from + way]);
                stations.push(Station { point, forces });
            }
        }
        MemberForces { id: member.id.clone(), axes: structure.axes(key), stations }
    }
}
