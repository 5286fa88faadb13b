//! Diagrams of the normal force, the shear force and the moment, as figures in space.

use crate::quantity::Quantity;
use redundancy_assess::{InternalForces, MemberForces, Station};
use redundancy_model::math::{Vector, combine, difference, length};
use redundancy_model::{Amount, Id};

/// The largest value is drawn at this share of the median member's length.
const OF_A_MEMBER: f64 = 0.35;
/// A structure of few or long members gets no more than this share of its size.
const OF_THE_STRUCTURE: f64 = 0.12;

/// A diagram that stays above this share of its peak is labelled in the middle, away from the joints.
const EVEN: f64 = 0.8;

/// The diagram of one member in one of its planes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Ribbon<'a> {
    /// The member.
    pub member: &'a Id,
    /// From the member's start along the diagram's curve to its end.
    pub outline: Vec<Vector>,
    /// The value of the largest size, in the unit that is shown. Only a normal force has a sign.
    pub peak: f64,
    /// The point of the outline that has it, or the middle of a diagram that hardly varies.
    pub peak_at: Vector,
    /// The size and the point of the largest value of the other sign, such as a span moment beside that at a support.
    pub opposite: Option<(f64, Vector)>,
}

impl Ribbon<'_> {
    /// The values that get a label, each with its point.
    pub fn labels(&self) -> impl Iterator<Item = (f64, Vector)> + use<> {
        [(self.peak, self.peak_at)].into_iter().chain(self.opposite)
    }
}

/// Which of a station's forces is drawn, along which local axis, and with which sign.
struct Component {
    force: usize,
    axis: usize,
    sign: f64,
}

/// A moment is drawn on the side that it stretches.
fn components(quantity: Quantity, dimension: u8) -> Vec<Component> {
    let all: &[_] = match quantity {
        Quantity::NormalForce if dimension == 2 => &[(0, 1, 1.0)],
        Quantity::NormalForce => &[(0, 2, 1.0)],
        Quantity::ShearForce => &[(1, 1, -1.0), (2, 2, -1.0)],
        Quantity::Moment => &[(5, 1, -1.0), (4, 2, 1.0)],
        _ => &[],
    };
    all.iter().map(|&(force, axis, sign)| Component { force, axis, sign }).collect()
}

/// The diagrams of a quantity, all to one scale. A member has none in a plane where the quantity is 0.
#[doc(hidden)]
pub fn ribbons(forces: &InternalForces, quantity: Quantity, dimension: u8) -> Vec<Ribbon<'_>> {
    let shown = forces.notation.converter(quantity.amount().unwrap_or(Amount::Ratio));
    let components = components(quantity, dimension);
    let stations = forces.members.iter().flat_map(|member| &member.stations);
    let sizes = stations
        .flat_map(|station| components.iter().map(|one| shown(station.forces[one.force]).abs()));
    let scale = longest_ordinate(&forces.members) / sizes.fold(0.0, f64::max);

    let mut ribbons = Vec::new();
    for member in &forces.members {
        for component in &components {
            let value = |station: &Station| shown(station.forces[component.force]);
            let drawn = |station: &Station| {
                let ordinate = component.sign * scale * value(station);
                combine(&[station.point, member.axes[component.axis]], &[1.0, ordinate])
            };
            let largest = member
                .stations
                .iter()
                .rev()
                .max_by(|a, b| (value(a).abs() as f32).total_cmp(&(value(b).abs() as f32)));
            let Some(largest) = largest.filter(|&station| value(station) != 0.0) else { continue };
            let [start, end] = ends(member);
            let curve = member.stations.iter().map(drawn);
            let is_even =
                member.stations.iter().all(|station| value(station) / value(largest) > EVEN);
            let middle = || {
                let [first, last] =
                    [0, member.stations.len() - 1].map(|end| drawn(&member.stations[end]));
                combine(&[first, last], &[0.5, 0.5])
            };
            let against = |station: &&Station| -value(station) * value(largest).signum();
            let opposite = member.stations.iter().max_by(|a, b| against(a).total_cmp(&against(b)));
            let size =
                |value: f64| if quantity == Quantity::NormalForce { value } else { value.abs() };
            ribbons.push(Ribbon {
                opposite: opposite
                    .filter(|station| against(station) > 0.0)
                    .map(|station| (size(value(station)), drawn(station))),
                member: &member.id,
                outline: [start].into_iter().chain(curve).chain([end]).collect(),
                peak: size(value(largest)),
                peak_at: if is_even { middle() } else { drawn(largest) },
            });
        }
    }
    ribbons
}

fn ends(member: &MemberForces) -> [Vector; 2] {
    [member.stations.first(), member.stations.last()]
        .map(|end| end.map_or([0.0; 3], |end| end.point))
}

fn longest_ordinate(members: &[MemberForces]) -> f64 {
    let mut lengths: Vec<_> =
        members.iter().map(ends).map(|[start, end]| length(difference(end, start))).collect();
    lengths.sort_by(f64::total_cmp);
    let spread = |axis: usize| {
        let values = members.iter().flat_map(ends).map(|point| point[axis]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let median = lengths.get(lengths.len() / 2).copied().unwrap_or(0.0);
    (OF_A_MEMBER * median).min(OF_THE_STRUCTURE * length([0, 1, 2].map(spread)))
}
