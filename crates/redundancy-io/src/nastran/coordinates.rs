//! Rectangular, cylindrical and spherical systems, each defined in another or by grids.

use super::bulk::{Bulk, look_up};
use super::card::Card;
use crate::Result;
use redundancy_model::math::{Axes, Vector, axes, combine, difference, dot};
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Rectangular,
    Cylindrical,
    Spherical,
}

#[derive(Clone, Copy)]
pub(super) struct System {
    shape: Shape,
    origin: Vector,
    axes: Axes,
}

pub(super) const BASIC: System = System {
    shape: Shape::Rectangular,
    origin: [0.0; 3],
    axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
};

pub(super) fn is_basic(axes: &Axes) -> bool {
    *axes == BASIC.axes
}

impl System {
    /// A point of this system in the basic one. Angles are in degrees.
    pub(crate) fn position(&self, point @ [radius, first, second]: Vector) -> Vector {
        let (sin, cos) = first.to_radians().sin_cos();
        let local = match self.shape {
            Shape::Rectangular => point,
            Shape::Cylindrical => [radius * cos, radius * sin, second],
            Shape::Spherical => {
                let (sin_phi, cos_phi) = second.to_radians().sin_cos();
                [radius * sin * cos_phi, radius * sin * sin_phi, radius * cos]
            }
        };
        combine(&[self.origin, combine(&self.axes, &local)], &[1.0, 1.0])
    }

    /// The directions of this system's three components at a point of the basic one.
    pub(crate) fn directions_at(&self, position: Vector) -> Axes {
        let [x, y, z] = self.axes.map(|axis| dot(axis, difference(position, self.origin)));
        // On the axis the angle is undefined, and taken as 0.
        let on_axis = x.hypot(y) <= 1e-12 * z.abs();
        let (sin, cos) = if on_axis { (0.0, 1.0) } else { y.atan2(x).sin_cos() };
        let (sin_polar, cos_polar) = x.hypot(y).atan2(z).sin_cos();
        let local = match self.shape {
            Shape::Rectangular => return self.axes,
            Shape::Cylindrical => [[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]],
            Shape::Spherical => [
                [sin_polar * cos, sin_polar * sin, cos_polar],
                [cos_polar * cos, cos_polar * sin, -sin_polar],
                [-sin, cos, 0.0],
            ],
        };
        local.map(|direction| combine(&self.axes, &direction))
    }
}

/// The systems that have been needed so far. Unused ones may be anything.
pub(super) struct Systems<'a> {
    bulk: &'a Bulk,
    known: HashMap<u64, System>,
}

/// A point as the deck gives it: the system, the coordinates in that, and the card that says so.
type Point<'a> = (u64, Vector, &'a Card);

impl<'a> Systems<'a> {
    pub(crate) fn new(bulk: &'a Bulk) -> Self {
        Self { bulk, known: HashMap::from([(0, BASIC)]) }
    }

    /// Defines what the system rests on first. A stack of its own allows any depth.
    pub(crate) fn get(&mut self, id: u64, user: &'a Card) -> Result<System> {
        if let Some(system) = self.known.get(&id) {
            return Ok(*system);
        }
        let mut chain = vec![(id, user)];
        let mut open = HashSet::from([id]);
        while let Some(&(next, user)) = chain.last() {
            let card = look_up(&self.bulk.systems, next, "coordinate system", user)?;
            let points = self.points(card)?;
            match points.iter().find(|point| !self.known.contains_key(&point.0)) {
                Some(&(parent, _, source)) if open.insert(parent) => chain.push((parent, source)),
                Some(_) => {
                    return Err(card.error("the coordinate systems refer to each other in a cycle"));
                }
                None => {
                    let system = define(
                        card,
                        points.map(|(parent, at, _)| self.known[&parent].position(at)),
                    )?;
                    self.known.insert(next, system);
                    chain.pop();
                }
            }
        }
        Ok(self.known[&id])
    }

    /// The origin, a point on z and one in the xz plane: CORD1's grids, or CORD2's A, B and C.
    fn points(&self, card: &'a Card) -> Result<[Point<'a>; 3]> {
        let by_grids = card.name.starts_with("CORD1");
        card.ends_before(if by_grids { 4 } else { 11 })?;
        let point = |index: usize| {
            if !by_grids {
                let at = card.vector(2 + 3 * index, ["A", "B", "C"][index])?;
                return Ok((card.integer(1, "RID")?.unwrap_or(0), at, card));
            }
            let grid = look_up(&self.bulk.grids, card.id(1 + index, "a grid")?, "GRID", card)?;
            let source = grid.or(self.bulk.defaults.get("GRDSET"), 1);
            Ok((source.integer(1, "CP")?.unwrap_or(0), grid.vector(2, "X")?, source))
        };
        Ok([point(0)?, point(1)?, point(2)?])
    }
}

fn define(card: &Card, [origin, on_z, in_xz]: [Vector; 3]) -> Result<System> {
    let [z, x, y] = axes(difference(on_z, origin), Some(difference(in_xz, origin)))
        .ok_or_else(|| card.error("its three points lie on one line"))?;
    let shape = match card.name.as_str() {
        "CORD1C" | "CORD2C" => Shape::Cylindrical,
        "CORD1S" | "CORD2S" => Shape::Spherical,
        _ => Shape::Rectangular,
    };
    Ok(System { shape, origin, axes: [x, y, z] })
}
