//! Reading a model as its author probably meant it, where a file format could not say so.

use crate::description::Direction::Ux;
use crate::description::{Id, Kind, Member, Model, Offsets, Result};
use crate::math::vector::{self, GLOBAL, Vector, padded};
use crate::mechanics::dofs::Dofs;
use crate::mechanics::{ModeKind, Structure};
use std::collections::HashMap;

/// A cosine within this of 0 or 1 counts as that. Fixed-field formats hold about seven digits.
pub(crate) const ALIGNED: f64 = 1e-6;

/// The shares of a member's whole length at which its end zones leave off, if it has offsets.
fn between_end_zones(member: &Member, places: &HashMap<&Id, Vector>) -> Option<[f64; 2]> {
    let [start, end] = member.nodes.each_ref().map(|id| places.get(id).copied());
    let [first, second] = Some(&member.offsets).filter(|offsets| !offsets.is_empty())?.arms();
    let chord = vector::combine(&[end?, start?, second, first], &[1.0, -1.0, 1.0, -1.0]);
    let axis = vector::unit(chord)?;
    let zones = [vector::dot(first, axis), -vector::dot(second, axis)].map(|zone| zone.max(0.0));
    let whole = zones[0] + vector::length(chord) + zones[1];
    Some([zones[0] / whole, 1.0 - zones[1] / whole])
}

impl Model {
    /// Every member as a pin-jointed bar from node to node. Its loads stay where they were along it.
    pub fn into_truss(mut self) -> Self {
        let places: HashMap<_, _> =
            self.nodes.iter().map(|node| (&node.id, padded(&node.at))).collect();
        let extents: HashMap<_, _> = (self.members.iter())
            .filter_map(|member| Some((&member.id, between_end_zones(member, &places)?)))
            .collect();
        for load in self.load_cases.0.values_mut().flat_map(|case| &mut case.loads) {
            if let Some([first, last]) = load.member.as_ref().and_then(|id| extents.get(id)) {
                for share in [&mut load.at, &mut load.from, &mut load.to].into_iter().flatten() {
                    *share = first + *share * (last - first);
                }
            }
        }
        for member in &mut self.members {
            member.kind = Kind::Bar;
            member.offsets = Offsets::default();
            member.weightless_offsets = false;
            member.releases.start.retain(|&direction| direction == Ux);
            member.releases.end.retain(|&direction| direction == Ux);
        }
        self
    }

    /// Which of `truss` and `plane` probably applies, each with the reason.
    #[doc(hidden)]
    pub fn likely_readings(&self) -> Result<Vec<(&'static str, &'static str)>> {
        Ok(Structure::new(self.clone())?.likely_readings())
    }
}

impl Structure {
    /// As [`Model::likely_readings`].
    pub fn likely_readings(&self) -> Vec<(&'static str, &'static str)> {
        let mut members = self.members().iter().filter_map(|&key| self.member(key));
        if self.dimension == 2 || members.all(|member| member.kind == Kind::Bar) {
            return Vec::new();
        }
        let blocks = Dofs::new(self).blocks;
        let mut readings = Vec::new();
        let only_rods = self
            .members()
            .iter()
            .flat_map(|&key| self.local_modes(key))
            .all(|mode| matches!(mode.kind, ModeKind::Axial | ModeKind::Torsion));
        if only_rods && blocks.iter().all(|[_, rotations]| rotations.span.rank() == 0) {
            readings.push(("truss", "the rods carry torsion and every rotation is held"));
        }
        if let Some(normal) = plane_normal(self) {
            let in_plane = |[moves, turns]: &[crate::mechanics::dofs::Block; 2]| {
                moves.span.basis().iter().all(|axis| axis[normal].abs() < ALIGNED)
                    && turns.span.basis().iter().all(|axis| axis[normal].abs() > 1.0 - ALIGNED)
            };
            if blocks.iter().all(in_plane)
                && blocks.iter().flatten().any(|block| block.span.rank() > 0)
            {
                readings.push((
                    "plane",
                    "the structure is flat and every direction out of its plane is held",
                ));
            }
        }
        readings
    }
}

/// The global axis along which the members' nodes do not spread. Of several, the one along which
/// fewest nodes can move.
pub(crate) fn plane_normal(structure: &Structure) -> Option<usize> {
    let ends = || structure.order.iter().flat_map(|&key| structure.ends(key));
    let nodes = || ends().chain(structure.constraints().nodes.keys().copied());
    let spread = [0, 1, 2].map(|axis| {
        let values = || nodes().map(|node| structure.nodes[node][axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    });
    let size = spread.into_iter().fold(0.0, f64::max);
    let movable = |&axis: &usize| {
        nodes().filter(|&node| structure.unsupported(node)[0].contains(GLOBAL[axis])).count()
    };
    let flat = (ALIGNED * size).max(2.0 * structure.tolerance.unwrap_or(0.0));
    [2, 1, 0].into_iter().filter(|&axis| spread[axis] <= flat).min_by_key(movable)
}
