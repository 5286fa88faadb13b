//! Rectangular, cylindrical and spherical systems, each defined in another.

use super::bulk::{Table, look_up};
use super::card::Card;
use crate::Result;
use redundancy_model::internal::{Axes, Vector, axes, combine, difference, dot};
use std::collections::HashMap;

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

impl System {
    /// A point of this system in the basic one. Angles are in degrees.
    pub fn position(&self, point @ [radius, first, second]: Vector) -> Vector {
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
    pub fn directions_at(&self, position: Vector) -> Axes {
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
    cards: &'a Table,
    known: HashMap<u64, System>,
}

impl<'a> Systems<'a> {
    pub fn new(cards: &'a Table) -> Self {
        Self { cards, known: HashMap::from([(0, BASIC)]) }
    }

    pub fn get(&mut self, id: u64, user: &Card) -> Result<System> {
        let (mut chain, mut next): (Vec<(u64, &Card)>, _) = (Vec::new(), id);
        while !self.known.contains_key(&next) {
            let card = look_up(
                self.cards,
                next,
                "coordinate system",
                chain.last().map_or(user, |last| last.1),
            )?;
            if chain.len() == self.cards.len() {
                return Err(card.error("the coordinate systems refer to each other in a cycle"));
            }
            chain.push((next, card));
            next = card.integer(1, "RID")?.unwrap_or(0);
        }
        let mut system = self.known[&next];
        for (id, card) in chain.into_iter().rev() {
            system = define(card, &system)?;
            self.known.insert(id, system);
        }
        Ok(system)
    }
}

/// A is the origin, B lies on z, and C in the xz plane.
fn define(card: &Card, parent: &System) -> Result<System> {
    card.ends_before(11)?;
    let point = |first, label| Ok(parent.position(card.vector(first, label)?));
    let (origin, on_z, in_xz) = (point(2, "A")?, point(5, "B")?, point(8, "C")?);
    let [z, x, y] = axes(difference(on_z, origin), Some(difference(in_xz, origin)))
        .ok_or_else(|| card.error("the points A, B and C lie on one line"))?;
    let shape = match card.name.as_str() {
        "CORD2C" => Shape::Cylindrical,
        "CORD2S" => Shape::Spherical,
        _ => Shape::Rectangular,
    };
    Ok(System { shape, origin, axes: [x, y, z] })
}
