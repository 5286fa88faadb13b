//! An equation as a rigid body between its nodes.
//!
//! Its weights are the forces f that the body exerts on the nodes, for each unit of its own force. If the
//! body turns by θ, a node at r moves by θ × (θ × r) / 2 in the second order. So xᵀ G x is the sum of
//! (f · r) θ² - (f · θ)(r · θ). For two nodes that is a strut, as a link is.

use indexmap::IndexMap;
use redundancy_model::loading::NodeLoads;
use redundancy_model::math::eigen::eigenpairs;
use redundancy_model::math::vector::{self, GLOBAL, NEGLIGIBLE, Six, Vector, cross, dot};
use redundancy_model::mechanics::Structure;
use redundancy_model::{Direction, Equation};

/// The share by which weights may be out of balance. Those in a Nastran deck often have four digits.
const ROUNDED_WEIGHTS: f64 = 1e-3;

struct Point {
    node: usize,
    /// From the first node.
    arm: Vector,
    /// The force and the moment.
    weights: Six,
}

pub(super) struct Body {
    points: Vec<Point>,
    /// The mean of the arms.
    centre: Vector,
    /// The principal axes about which the nodes' translations show a rotation, each after the sum of
    /// the nodes' squared distances from it.
    axes: Vec<(f64, Vector)>,
}

impl Body {
    /// Nodes within `uncertainty` of a line or a point count as lying on it.
    pub(crate) fn of(structure: &Structure, equation: &Equation, uncertainty: f64) -> Self {
        let mut by_node = IndexMap::<usize, [f64; 6]>::new();
        for term in &equation.terms {
            let node = structure.nodes.get_index_of(&term.node).expect("the node exists");
            for (direction, weight) in Direction::ALL.into_iter().zip(term.times.values()) {
                if weight != 0.0 && direction.exists_in(structure.dimension) {
                    by_node.entry(node).or_default()[direction as usize] += weight;
                }
            }
        }
        let point = |(&node, &weights)| Point {
            node,
            arm: by_node.first().map_or([0.0; 3], |(&first, _)| structure.gap([first, node])),
            weights: vector::halves(weights),
        };
        let points: Vec<_> = by_node.iter().map(point).collect();
        let count = points.len() as f64;
        let mut centre = [0.0; 3];
        for point in &points {
            vector::add(&mut centre, count.recip(), point.arm);
        }
        let inertia = |a: Vector, b: Vector| -> f64 {
            let places = points.iter().map(|point| vector::difference(point.arm, centre));
            places.map(|place| dot(cross(a, place), cross(b, place))).sum()
        };
        let mut axes =
            principal(&GLOBAL[if structure.dimension == 2 { 2.. } else { 0.. }], inertia);
        axes.retain(|axis| axis.0 > count * uncertainty * uncertainty);
        Self { points, centre, axes }
    }

    /// Whether its forces are in equilibrium, so that every rigid motion meets it. Otherwise no body
    /// could stand for it without a hold on the ground, of which the equation says nothing.
    pub(crate) fn is_balanced(&self) -> bool {
        let mut sums = Six::default();
        let mut sizes = [0.0; 2];
        for &Point { arm, weights: [force, moment], .. } in &self.points {
            vector::add(&mut sums[0], 1.0, force);
            vector::add(&mut sums[1], 1.0, moment);
            vector::add(&mut sums[1], 1.0, cross(arm, force));
            sizes[0] += vector::length(force);
            sizes[1] += vector::length(moment) + vector::length(arm) * vector::length(force);
        }
        (0..2).all(|part| vector::length(sums[part]) <= ROUNDED_WEIGHTS * sizes[part])
    }

    /// Its G as a sum of squared rotations. Each has its factor, and the couple whose work it is.
    pub(crate) fn turnings(&self) -> Vec<(f64, NodeLoads)> {
        let forces = || self.points.iter().map(|point| (point.weights[0], point.arm));
        let softening = |a: Vector, b: Vector| -> f64 {
            let of_point = |(force, arm)| {
                dot(cross(a, force), cross(b, arm)) + dot(cross(b, force), cross(a, arm))
            };
            forces().map(of_point).sum::<f64>() / 2.0
        };
        let size: f64 =
            forces().map(|(force, arm)| vector::length(force) * vector::length(arm)).sum();
        let axes: Vec<_> = self.axes.iter().map(|axis| axis.1).collect();
        let turnings = principal(&axes, softening).into_iter();
        let turnings = turnings.filter(|turning| turning.0.abs() > NEGLIGIBLE * size);
        turnings.map(|(lever, axis)| (lever, self.couple(axis))).collect()
    }

    /// The forces whose work is the rotation about `axis` that fits the nodes' translations best.
    fn couple(&self, axis: Vector) -> NodeLoads {
        let mut spin = [0.0; 3];
        for &(inertia, principal) in &self.axes {
            vector::add(&mut spin, dot(axis, principal) / inertia, principal);
        }
        let force = |point: &Point| cross(spin, vector::difference(point.arm, self.centre));
        self.points.iter().map(|point| (point.node, [force(point), [0.0; 3]])).collect()
    }
}

/// The principal values and axes of a symmetric form, within the span of an orthonormal basis.
fn principal(basis: &[Vector], form: impl Fn(Vector, Vector) -> f64) -> Vec<(f64, Vector)> {
    let size = basis.len();
    let matrix = (0..size * size).map(|at| form(basis[at / size], basis[at % size])).collect();
    let pairs = eigenpairs(matrix, size).into_iter();
    pairs.map(|(value, shares)| (value, vector::combine(basis, &shares))).collect()
}
