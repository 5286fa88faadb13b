//! The offsets along a frame, and their rigid parts.

use super::catalogue::require_known;
use crate::Result;
use crate::building::{Fixity, Restraint, RigidZone, Row};
use crate::geometry::Geometry;
use redundancy_model::Direction::{Ry, Rz, Uy, Uz};
use redundancy_model::math::{Axes, Vector, dot, times};
use redundancy_model::wording::some_of;
use redundancy_model::{Warning, WarningKind};
use std::cell::OnceCell;
use std::collections::HashMap;

const LENGTHS: [&str; 2] = ["LengthI", "LengthJ"];
/// Below this cosine, a direction has no part across a frame.
const ALIGNED: f64 = 1e-3;

/// The room that a frame takes up around its joints.
pub(super) struct Body<'a> {
    pub name: &'a str,
    /// From its start to its end, with those that it is meshed at.
    pub joints: Vec<usize>,
    pub axes: Axes,
    pub outline: Option<Geometry>,
    /// From its line to its centroid, along 2 and 3.
    pub centroid: [f64; 2],
}

impl Body<'_> {
    /// How far the box around its section reaches from its line in a direction, if that is known.
    fn reach(&self, direction: Vector) -> Option<f64> {
        let along = |axis: usize| {
            let cosine = dot(direction, self.axes[1 + axis]);
            if cosine.abs() < ALIGNED {
                return Some(0.0);
            }
            Some(cosine * (self.centroid[axis] + self.outline?.edge(axis, cosine.signum())))
        };
        Some(along(0)? + along(1)?)
    }
}

pub(super) struct EndOffsets<'r, 'a> {
    bodies: Vec<&'r Body<'a>>,
    at_joints: OnceCell<HashMap<usize, Vec<&'r Body<'a>>>>,
    /// The frames whose offsets were measured here.
    measured: Vec<&'a str>,
}

impl<'r, 'a> EndOffsets<'r, 'a> {
    pub(crate) fn new(bodies: Vec<&'r Body<'a>>) -> Self {
        Self { bodies, at_joints: OnceCell::new(), measured: Vec::new() }
    }

    /// A release of shear or bending sits at the face of the support, so in its plane all of that offset is rigid.
    pub(crate) fn rigid_zones(
        &mut self,
        row: Row<'_>,
        body: &Body<'a>,
        hinges: &[Fixity; 2],
    ) -> Result<[RigidZone; 2]> {
        require_known(row, "Frame, Type, LengthI, LengthJ, RigidFactor")?;
        let factor = row.size("RigidFactor")?.unwrap_or(0.0);
        if factor > 1.0 {
            return Err(row.fault("RigidFactor", "is above 1"));
        }
        let mut zones = [[0.0; 2]; 2];
        let mut is_measured = false;
        for (end, key) in LENGTHS.into_iter().enumerate() {
            let shares = [[Uy, Rz], [Uz, Ry]].map(|plane| {
                let is_released = plane
                    .iter()
                    .any(|&direction| hinges[end][direction as usize] != Restraint::Rigid);
                if is_released { 1.0 } else { factor }
            });
            let length = match row.size(key)? {
                Some(length) => length,
                None if shares != [0.0; 2] && row.is("Type", "Automatic")? => {
                    let length = self.automatic(row, body, end)?;
                    is_measured |= length > 0.0;
                    length
                }
                None if factor > 0.0 => return Err(row.missing(key)),
                None => 0.0,
            };
            zones[end] = shares.map(|share| share * length);
        }
        self.measured.extend(is_measured.then_some(body.name));
        Ok(zones)
    }

    /// From the joint at one end to the farthest face of the frames that meet there.
    fn automatic(&self, row: Row<'_>, body: &Body<'_>, end: usize) -> Result<f64> {
        let at_joints = self.at_joints.get_or_init(|| {
            let mut found = HashMap::<_, Vec<_>>::new();
            for &body in &self.bodies {
                for &joint in &body.joints {
                    found.entry(joint).or_default().push(body);
                }
            }
            found
        });
        let joint = body.joints[[0, body.joints.len() - 1][end]];
        let inwards = times([1.0, -1.0][end], body.axes[0]);
        at_joints[&joint].iter().try_fold(0.0, |longest: f64, other| {
            let reach = other.reach(inwards).ok_or_else(|| {
                let why = format!(
                    "needs the depth and the width of frame {:?}, which the file does not give. Add {} to the row",
                    other.name, LENGTHS[end]
                );
                row.fault("Type", why)
            })?;
            Ok(longest.max(reach))
        })
    }

    pub(crate) fn note(self, warnings: &mut Vec<Warning>) {
        if !self.measured.is_empty() {
            let message = format!(
                "the file gives no lengths for the automatic end offsets of frames {}. They are taken to reach \
                 the faces of the frames that they meet",
                some_of(self.measured.iter().map(|name| format!("{name:?}")))
            );
            warnings.push(Warning::new(WarningKind::Assumed, message));
        }
    }
}
