//! The parts of a member's rigid offsets that continue its axis towards its nodes.

use crate::math::vector::{self, Six, Vector};
use crate::mechanics::Structure;

/// The load on one end zone, in global axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct ZoneLoad {
    /// What the node exerts to hold it.
    pub held: Vector,
    /// From the node to the middle of the zone.
    pub arm: Vector,
}

impl ZoneLoad {
    pub(crate) fn held_by_node(&self) -> Six {
        [self.held, vector::cross(self.arm, self.held)]
    }
}

/// `intensities` are in local axes.
pub(super) fn loads(structure: &Structure, key: usize, intensities: [Vector; 2]) -> [ZoneLoad; 2] {
    let Some(arms) = structure.attachment(key).arms else { return Default::default() };
    let axes = structure.axes(key);
    [(0, -1.0), (1, 1.0)].map(|(end, sign)| {
        let outwards = vector::times(sign, axes[0]);
        let length = (-vector::dot(arms[end], outwards)).max(0.0);
        ZoneLoad {
            held: vector::times(-length, vector::combine(&axes, &intensities[end])),
            arm: vector::combine(&[arms[end], outwards], &[1.0, length / 2.0]),
        }
    })
}
