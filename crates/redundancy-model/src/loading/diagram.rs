//! One way for a member to carry its own loads, as if it were simply supported. Its modes add the rest.
//!
//! Everything is in local axes, and places are shares of the length. The resultant at a place is the
//! force and the moment of all that acts before it, the start included.

use super::ROUNDING;
use super::end_zones::{self, ZoneLoad};
use crate::description::{Acts, Direction, Kind, Member, Section};
use crate::math::polynomial::{extreme_places, value};
use crate::math::vector::{self, Axes, Six, Vector};
use crate::mechanics::Structure;
use crate::mechanics::element::LocalMode;

/// Coefficients, from the constant up.
pub type Cubic = [f64; 4];

/// What changes at one place.
#[derive(Clone, Copy, Default)]
struct Event {
    at: f64,
    action: Six,
    intensity: Vector,
    slope: Vector,
}

/// The loads on one member.
#[derive(Clone, Default)]
pub(super) struct MemberLoads {
    events: Vec<Event>,
    pub elongation: f64,
    curvatures: Vec<Curvature>,
    /// The force for each unit of length on the two end zones.
    pub on_zones: [Vector; 2],
}

/// A curvature with which a stretch of the member is made.
#[derive(Clone, Copy, Debug)]
pub struct Curvature {
    pub from: f64,
    pub to: f64,
    pub about: Vector,
}

impl MemberLoads {
    pub(crate) fn has_forces(&self) -> bool {
        !self.events.is_empty()
    }

    pub(crate) fn add_point(&mut self, at: f64, action: Six) {
        self.events.push(Event { at, action, ..Event::default() });
    }

    pub(crate) fn add_curvature(&mut self, [from, to]: [f64; 2], about: Vector) {
        if about != [0.0; 3] {
            self.curvatures.push(Curvature { from, to, about });
        }
    }

    /// Where it has no start or no end, it goes on over that end zone.
    pub(crate) fn add_line(&mut self, extent: [Option<f64>; 2], intensities: [Vector; 2]) {
        for end in (0..2).filter(|&end| extent[end].is_none()) {
            vector::add(&mut self.on_zones[end], 1.0, intensities[end]);
        }
        let [from, to] = [extent[0].unwrap_or(0.0), extent[1].unwrap_or(1.0)];
        let [first, last] = intensities;
        let slope = vector::times((to - from).recip(), vector::difference(last, first));
        self.events.push(Event { at: from, intensity: first, slope, ..Event::default() });
        let [intensity, slope] = [last, slope].map(|vector| vector::times(-1.0, vector));
        self.events.push(Event { at: to, intensity, slope, ..Event::default() });
    }
}

/// A stretch without events.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub from: f64,
    pub to: f64,
    /// In the order of the directions, each over the way from `from`.
    pub resultant: [Cubic; 6],
}

impl Piece {
    /// All of a member without loads.
    const UNLOADED: Self = Self { from: 0.0, to: 1.0, resultant: [[0.0; 4]; 6] };

    /// With the resultant of a further force and moment on the member's start.
    fn with_start(mut self, start: Six, length: f64) -> Self {
        let here = carried(start, self.from * length);
        for (cubic, value) in self.resultant.iter_mut().zip(here.as_flattened()) {
            cubic[0] += value;
        }
        self.resultant[4][1] += length * start[0][2];
        self.resultant[5][1] -= length * start[0][1];
        self
    }
}

/// The whole resultant along a member, whose modes put `start` on its start.
#[inline]
pub fn resultants(
    diagram: Option<&Diagram>,
    start: Six,
    length: f64,
) -> impl Iterator<Item = Piece> {
    let pieces = diagram.map_or(&[Piece::UNLOADED][..], |diagram| &diagram.pieces);
    pieces.iter().map(move |piece| piece.with_start(start, length))
}

#[derive(Clone, Debug)]
pub struct Diagram {
    pub pieces: Vec<Piece>,
    /// By how much the member is made too long.
    pub elongation: f64,
    pub curvatures: Vec<Curvature>,
    /// What the rest of the structure exerts on the start and on the end.
    pub ends: [Six; 2],
    pub zones: [ZoneLoad; 2],
}

/// The resultant of what acts on the start alone, at a distance from there.
#[inline]
pub fn carried([force, [mx, my, mz]]: Six, distance: f64) -> Six {
    [force, [mx, my + distance * force[2], mz - distance * force[1]]]
}

/// What the start takes for a unit force in a mode.
#[inline]
pub fn at_start(mode: &LocalMode, axes: &Axes) -> Six {
    mode.actions()[0].map(|vector| vector::in_axes(axes, vector))
}

impl Diagram {
    /// Fails with the direction in which the releases leave the loads without any support.
    pub(super) fn new(
        mut loads: MemberLoads,
        structure: &Structure,
        key: usize,
    ) -> Result<Self, Direction> {
        let member = structure.member(key).expect("springs have no loads");
        let length = structure.length(key);
        let slack = structure.slack(key).max(ROUNDING);
        let (pieces, total) = integrate(&mut loads.events, length);
        let size = |event: &Event| {
            let [force, moment] = event.action.map(vector::length);
            force + moment / length + length * vector::length(event.intensity)
        };
        let zero = slack * loads.events.iter().map(size).sum::<f64>();
        let mut diagram = Self {
            pieces,
            elongation: loads.elongation,
            curvatures: loads.curvatures,
            ends: [Six::default(), total],
            zones: end_zones::loads(structure, key, loads.on_zones),
        };
        let start = Supports { diagram: &diagram, total, member, length, zero }.at_start()?;

        for piece in &mut diagram.pieces {
            *piece = piece.with_start(start, length);
        }
        let reached = carried(start, length);
        diagram.ends =
            [start, [0, 1].map(|part| vector::combine(&[reached[part], total[part]], &[-1.0; 2]))];
        Ok(diagram)
    }

    /// What the ends would exert if no release kept a load from one of them.
    pub(super) fn ends_by_lever_rule(&self, length: f64) -> [Six; 2] {
        let [[_, first], [_, last]] = self.ends;
        let [fx, mx] = [0, 3].map(|direction| -self.mean(|_, resultant| resultant[direction]));
        let force = [fx, -(first[2] + last[2]) / length, (first[1] + last[1]) / length];
        let start = [force, [mx, -first[1], -first[2]]];
        let mut ends = self.ends;
        for part in 0..2 {
            vector::add(&mut ends[0][part], 1.0, start[part]);
            vector::add(&mut ends[1][part], -1.0, carried(start, length)[part]);
        }
        ends
    }

    /// A cable carries its loads by sagging, without shear or bending.
    pub(super) fn let_sag(&mut self) {
        for piece in &mut self.pieces {
            piece.resultant[1..].fill([0.0; 4]);
        }
    }

    /// The mean of a function of the place and the resultant there. It is exact up to degree 5.
    fn mean(&self, function: impl Fn(f64, [f64; 6]) -> f64) -> f64 {
        const GAUSS: [(f64, f64); 3] = [
            (0.112_701_665_379_258_31, 5.0 / 18.0),
            (0.5, 8.0 / 18.0),
            (0.887_298_334_620_741_7, 5.0 / 18.0),
        ];
        let of_piece = |Piece { from, to, resultant }: &Piece| {
            let sample = |(share, weight): (f64, f64)| {
                let way = share * (to - from);
                weight * function(from + way, resultant.each_ref().map(|cubic| value(cubic, way)))
            };
            (to - from) * GAUSS.map(sample).iter().sum::<f64>()
        };
        self.pieces.iter().map(of_piece).sum()
    }

    /// By virtual work, the deformation that this state gives the mode with `unit` at its start.
    pub(super) fn deformation(&self, unit: Six, section: &Section, length: f64) -> f64 {
        let compliances = section.compliances();
        let elastic_work = |at: f64, resultant: [f64; 6]| {
            let virtual_resultant = carried(unit, at * length);
            let of_direction = |index: usize| {
                virtual_resultant[index / 3][index % 3] * compliances[index] * resultant[index]
            };
            (0..6).map(of_direction).sum()
        };
        // The virtual moment is linear along the member.
        let [force, first] = unit;
        let slope = vector::difference(carried(unit, length)[1], first);
        let work = |&Curvature { from, to, about }: &Curvature| {
            (to - from)
                * (vector::dot(first, about) + (from + to) / 2.0 * vector::dot(slope, about))
        };
        let bending: f64 = self.curvatures.iter().map(work).sum();
        // A resultant is the opposite of the force in the section.
        length * (self.mean(elastic_work) - bending) - force[0] * self.elongation
    }
}

/// The resultants of the loads alone, and their total at the end.
fn integrate(events: &mut [Event], length: f64) -> (Vec<Piece>, Six) {
    events.sort_by(|a, b| a.at.total_cmp(&b.at));
    let mut pieces = Vec::with_capacity(1);
    let mut now = Event::default();
    for event in events.iter().chain([&Event { at: 1.0, ..Event::default() }]) {
        if event.at > now.at {
            let piece = piece(&now, event.at, length);
            let way = event.at - now.at;
            now.action = vector::halves(piece.resultant.each_ref().map(|cubic| value(cubic, way)));
            vector::add(&mut now.intensity, way, now.slope);
            now.at = event.at;
            pieces.push(piece);
        }
        for part in 0..2 {
            vector::add(&mut now.action[part], 1.0, event.action[part]);
        }
        vector::add(&mut now.intensity, 1.0, event.intensity);
        vector::add(&mut now.slope, 1.0, event.slope);
    }
    (pieces, now.action)
}

fn piece(
    &Event { at, action: [force, moment], intensity, slope }: &Event,
    to: f64,
    length: f64,
) -> Piece {
    let [x, y, z] = [0, 1, 2]
        .map(|axis| [force[axis], length * intensity[axis], length * slope[axis] / 2.0, 0.0]);
    let integral = |first, [a, b, c, _]: Cubic, lever: f64| {
        [first, lever * a, lever * b / 2.0, lever * c / 3.0]
    };
    let about_y = integral(moment[1], z, length);
    let about_z = integral(moment[2], y, -length);
    Piece { from: at, to, resultant: [x, y, z, [moment[0], 0.0, 0.0, 0.0], about_y, about_z] }
}

/// Shares the loads between the ends, as far as the releases let them take any.
struct Supports<'a> {
    diagram: &'a Diagram,
    total: Six,
    member: &'a Member,
    length: f64,
    /// A force up to this is rounding.
    zero: f64,
}

impl Supports<'_> {
    #[inline]
    fn at_start(&self) -> Result<Six, Direction> {
        use Direction::*;
        let fx = self.along_axis(Ux)?;
        let mx = self.along_axis(Rx)?;
        let [fy, mz] = self.in_plane(Uy, Rz, -self.length)?;
        let [fz, my] = self.in_plane(Uz, Ry, self.length)?;
        Ok([[fx, fy, fz], [mx, my, mz]])
    }

    fn released(&self, direction: Direction) -> [bool; 2] {
        match (self.member.kind, direction) {
            (Kind::Bar, Direction::Rx | Direction::Ry | Direction::Rz) => [true; 2],
            _ => self.member.releases.at_ends(direction),
        }
    }

    fn total(&self, direction: Direction) -> f64 {
        self.total.as_flattened()[direction as usize]
    }

    /// What the start takes of `load`, where only one end can take any.
    fn one_sided(&self, direction: Direction, load: f64) -> Result<f64, Direction> {
        let lever = if (direction as usize) < 3 { 1.0 } else { self.length };
        match self.released(direction) {
            [true, true] if load.abs() > self.zero * lever => Err(direction),
            [false, true] => Ok(-load),
            _ => Ok(0.0),
        }
    }

    fn along_axis(&self, direction: Direction) -> Result<f64, Direction> {
        if self.released(direction) != [false; 2] {
            return self.one_sided(direction, self.total(direction));
        }
        let compressions = self.diagram.pieces.iter().flat_map(|Piece { from, to, resultant }| {
            extreme_places(resultant[0], to - from).map(|way| value(&resultant[0], way))
        });
        // No part of a one-way bar has the wrong sign then, so it is slack when its mode has no force.
        Ok(-match self.member.acts {
            Some(Acts::Tension) => compressions.fold(f64::NEG_INFINITY, f64::max),
            Some(Acts::Compression) => compressions.fold(f64::INFINITY, f64::min),
            None => self.diagram.mean(|_, resultant| resultant[direction as usize]),
        })
    }

    /// The shear and the moment. `lever` is the moment at the end for a unit shear at the start.
    fn in_plane(
        &self,
        slide: Direction,
        hinge: Direction,
        lever: f64,
    ) -> Result<[f64; 2], Direction> {
        if self.released(slide) == [false; 2] {
            return Ok([-self.total(hinge) / lever, 0.0]);
        }
        let shear = self.one_sided(slide, self.total(slide))?;
        Ok([shear, self.one_sided(hinge, self.total(hinge) + lever * shear)?])
    }
}
