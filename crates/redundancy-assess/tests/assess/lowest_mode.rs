//! Braced frames, whose columns buckle at nearly the same load, against a dense eigensolver.

use crate::solvers;
use fastrand::Rng;
use nalgebra::{DMatrix, DVector, Vector3};
use redundancy_assess::Assess;
use redundancy_assess::{Consequence, LossOptions};
use redundancy_model::Direction::*;
use redundancy_model::{Analysis, Load, LoadCase, Member, Model, Section};

const MODULUS: f64 = 2.1e8;
const SHEAR_MODULUS: f64 = 8e7;
const AREA: f64 = 5e-3;
const TORSION: f64 = 1e-5;

/// A beam's deflections, by the powers of x/L: Hermite's four, and three that leave its ends at rest.
const SHAPES: [[f64; 7]; 7] = [
    [1.0, 0.0, -3.0, 2.0, 0.0, 0.0, 0.0],
    [0.0, 1.0, -2.0, 1.0, 0.0, 0.0, 0.0],
    [0.0, 0.0, 3.0, -2.0, 0.0, 0.0, 0.0],
    [0.0, 0.0, -1.0, 1.0, 0.0, 0.0, 0.0],
    [0.0, 0.0, 1.0, -2.0, 1.0, 0.0, 0.0],
    [0.0, 0.0, 0.0, 1.0, -2.0, 1.0, 0.0],
    [0.0, 0.0, 0.0, 0.0, 1.0, -2.0, 1.0],
];

/// The integral from 0 to 1 of the product of two shapes' derivatives of this order.
fn integral(first: usize, second: usize, order: usize) -> f64 {
    let derived = |shape: usize, power: usize| {
        SHAPES[shape][power] * (power + 1 - order..=power).product::<usize>() as f64
    };
    let powers = (order..7).flat_map(|i| (order..7).map(move |j| (i, j)));
    powers
        .map(|(i, j)| derived(first, i) * derived(second, j) / (i + j + 1 - 2 * order) as f64)
        .sum()
}

struct Strut {
    ends: [usize; 2],
    /// About both axes. A bar has none.
    inertia: Option<f64>,
}

/// Y is up. The first `feet` nodes are on the ground.
struct Frame {
    is_plane: bool,
    nodes: Vec<Vector3<f64>>,
    feet: usize,
    struts: Vec<Strut>,
    /// By load case, the weight on each node.
    weights: [Vec<f64>; 2],
}

type Row = Vec<(usize, f64)>;

fn add(matrix: &mut DMatrix<f64>, factor: f64, left: &Row, right: &Row) {
    for &(i, a) in left {
        for &(j, b) in right {
            matrix[(i, j)] += factor * a * b;
        }
    }
}

/// One of a frame's states, by textbook matrices.
struct Dense {
    /// By load case and strut.
    compressions: [Vec<f64>; 2],
    /// The strut, and one term of its G under a unit force.
    geometric: Vec<(usize, f64, Row, Row)>,
    /// The variables that are free and stiffened.
    kept: Vec<usize>,
    factor: DMatrix<f64>,
    size: usize,
}

impl Frame {
    fn random(rng: &mut Rng, is_plane: bool) -> Self {
        let [wide, deep] = if is_plane { [rng.usize(2..4), 1] } else { [2, 2] };
        let storeys = if is_plane { rng.usize(2..5) } else { 2 };
        let feet = wide * deep;
        let place = |node: usize| [node % wide, node / feet, node / wide % deep];
        let nodes: Vec<_> = (0..feet * (storeys + 1))
            .map(|node| Vector3::from(place(node).map(|at| at as f64)))
            .map(|at| at.component_mul(&Vector3::new(6.0, 4.0, 6.0)))
            .collect();
        // No spread makes the frame symmetric, with equal modes.
        let spread = [0.0, 0.02, 0.2][rng.usize(..3)];
        let girder = rng.bool().then_some(2e-6);
        let mut struts = Vec::new();
        for node in feet..nodes.len() {
            let inertia = Some(1e-5 * (1.0 + spread * rng.f64()));
            struts.push(Strut { ends: [node - feet, node], inertia });
            for (axis, step) in [(0, 1), (2, wide)] {
                if place(node)[axis] > 0 {
                    struts.push(Strut { ends: [node - step, node], inertia: girder });
                    struts.push(Strut { ends: [node - step - feet, node], inertia: None });
                    struts.push(Strut { ends: [node - feet, node - step], inertia: None });
                }
            }
        }
        // With these weights the factors lie on both sides of 10.
        let weight = 90.0 + 200.0 * rng.f64();
        let weights = [1.0, 1.0 + 0.05 * rng.f64()].map(|share| {
            let on = |node| f64::from(place(node)[1] == storeys) * (1.0 + spread * rng.f64());
            (0..nodes.len()).map(on).map(|part| share * weight * part).collect()
        });
        Self { is_plane, nodes, feet, struts, weights }
    }

    /// With its members in a random order.
    fn model(&self, rng: &mut Rng) -> Model {
        let dimension = if self.is_plane { 2 } else { 3 };
        let mut model = if self.is_plane { Model::plane() } else { Model::space() };
        for (node, at) in self.nodes.iter().enumerate() {
            model = model.node(node, &at.as_slice()[..dimension]);
            if node < self.feet {
                model =
                    model.fix(node, if self.is_plane { &[Ux, Uy][..] } else { &[Ux, Uy, Uz, Ry] });
            }
        }
        for (id, &Strut { ends: [start, end], inertia }) in self.struts.iter().enumerate() {
            let bending = inertia.unwrap_or(1.0);
            let section = match self.is_plane {
                true => Section::plane_beam(MODULUS, AREA, bending),
                false => Section::space_beam([MODULUS, SHEAR_MODULUS], AREA, [bending; 2], TORSION),
            };
            model = model.section(id, section).member(match inertia {
                Some(_) => Member::beam(id, start, end, id),
                None => Member::bar(id, start, end, id),
            });
        }
        rng.shuffle(&mut model.members);
        for (case, weights) in self.weights.iter().enumerate() {
            let load = |(node, weight): (usize, &f64)| {
                Load::on_node(node).force(&[0.0, -weight, 0.0][..dimension])
            };
            let loads: Vec<_> = weights.iter().enumerate().map(load).collect();
            model = model.load_case(case, LoadCase::new(loads));
        }
        model
    }

    fn dense(&self, lost: Option<usize>) -> Dense {
        let size = 6 * (self.nodes.len() + self.struts.len());
        let mut stiffness = DMatrix::zeros(size, size);
        let mut geometric = Vec::new();
        let mut shortenings = vec![Row::new(); self.struts.len()];
        for (index, &Strut { ends, inertia }) in self.struts.iter().enumerate() {
            if lost == Some(index) {
                continue;
            }
            let chord = self.nodes[ends[1]] - self.nodes[ends[0]];
            let (length, axis) = (chord.norm(), chord.normalize());
            let motion = |end: usize, part: usize, along: Vector3<f64>| -> Row {
                let entries = (0..3).map(|at| (6 * ends[end] + 3 * part + at, along[at]));
                entries.filter(|entry| entry.1 != 0.0).collect()
            };
            let change = |part, along: Vector3<f64>| {
                [motion(0, part, -along), motion(1, part, along)].concat()
            };
            add(&mut stiffness, MODULUS * AREA / length, &change(0, axis), &change(0, axis));
            shortenings[index] = change(0, -MODULUS * AREA / length * axis);
            let normal = if axis.x == 0.0 && axis.z != 0.0 { Vector3::x() } else { Vector3::z() };
            let sides = [axis.cross(&normal), normal];
            for (plane, &side) in sides[..if self.is_plane { 1 } else { 2 }].iter().enumerate() {
                let Some(inertia) = inertia else {
                    geometric.push((index, length.recip(), change(0, side), change(0, side)));
                    continue;
                };
                let amount = |shape: usize| match shape {
                    0 | 2 => motion(shape / 2, 0, side),
                    1 | 3 => motion(shape / 2, 1, length * axis.cross(&side)),
                    _ => vec![(6 * (self.nodes.len() + index) + 3 * plane + shape - 4, 1.0)],
                };
                for (i, j) in (0..49).map(|at| (at / 7, at % 7)) {
                    let bending = MODULUS * inertia / length.powi(3) * integral(i, j, 2);
                    add(&mut stiffness, bending, &amount(i), &amount(j));
                    geometric.push((index, integral(i, j, 1) / length, amount(i), amount(j)));
                }
            }
            if inertia.is_some() && !self.is_plane {
                let twist = change(1, axis);
                add(&mut stiffness, SHEAR_MODULUS * TORSION / length, &twist, &twist);
            }
        }
        let is_held = |at: usize| at / 6 < self.feet && [0, 1, 2, 4].contains(&(at % 6));
        let kept: Vec<_> =
            (0..size).filter(|&at| !is_held(at) && stiffness[(at, at)] > 0.0).collect();
        let cholesky = stiffness.select_rows(&kept).select_columns(&kept).cholesky().unwrap();
        let compressions = self.weights.each_ref().map(|weights| {
            let load = |&at: &usize| match weights.get(at / 6) {
                Some(weight) if at % 6 == 1 => -weight,
                _ => 0.0,
            };
            let moved = cholesky.solve(&DVector::from_iterator(kept.len(), kept.iter().map(load)));
            let term = |(at, entry): &(usize, f64)| {
                kept.binary_search(at).map_or(0.0, |at| entry * moved[at])
            };
            shortenings.iter().map(|row| row.iter().map(term).sum()).collect()
        });
        Dense { compressions, geometric, kept, factor: cholesky.l(), size }
    }
}

impl Dense {
    /// The least over both load cases, from all eigenvalues of L⁻¹ G L⁻ᵀ.
    fn buckling_factor(&self, intact: &Self, impact: f64) -> f64 {
        let largest = |case: usize| {
            let mut matrix = DMatrix::zeros(self.size, self.size);
            for (strut, share, left, right) in &self.geometric {
                let [before, after] = [intact, self].map(|state| state.compressions[case][*strut]);
                add(&mut matrix, share * (before + impact * (after - before)), left, right);
            }
            let matrix = matrix.select_rows(&self.kept).select_columns(&self.kept);
            let half = self.factor.solve_lower_triangular(&matrix).unwrap().transpose();
            self.factor.solve_lower_triangular(&half).unwrap().symmetric_eigenvalues().max()
        };
        largest(0).max(largest(1)).recip()
    }
}

#[test]
fn no_factor_is_that_of_a_higher_mode() {
    let mut excesses = Vec::new();
    let mut above_ten = 0;
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let frame = Frame::random(&mut rng, seed % 8 != 7);
        let impact = [1.0, 2.0][rng.usize(..2)];
        let intact = frame.dense(None);
        let of_intact = intact.buckling_factor(&intact, 1.0);
        let mut of_losses = vec![None; frame.struts.len()];
        for order in 0..8 {
            let analysis =
                Analysis::new(frame.model(&mut rng), solvers()[order % 2].clone()).unwrap();
            let mut check = |found: f64, expected: f64, what: &str| {
                excesses
                    .push((found / expected - 1.0, format!("seed {seed}, order {order}, {what}")));
            };
            let [first, second] =
                [0, 1].map(|case| analysis.solve(case).unwrap().buckling_factor.unwrap());
            check(first.min(second), of_intact, "one case at a time");
            let options = LossOptions::default().cases([0, 1]).impact(impact).keep_loads(false);
            let losses = analysis.losses(&options).unwrap();
            check(losses.intact.unwrap().buckling_factor.unwrap().value, of_intact, "intact");
            for loss in
                losses.members.iter().filter(|loss| loss.consequence != Consequence::Collapse)
            {
                let lost: usize = loss.id.as_str().parse().unwrap();
                let expected = *of_losses[lost].get_or_insert_with(|| {
                    frame.dense(Some(lost)).buckling_factor(&intact, impact)
                });
                match &loss.after.buckling_factor {
                    Some(found) => check(found.value, expected, &format!("without {lost}")),
                    None if expected < 10.0 => {
                        check(f64::INFINITY, expected, &format!("without {lost}"))
                    }
                    None => above_ten += 1,
                }
            }
        }
    }
    excesses.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [least, worst] = [&excesses[0], &excesses[excesses.len() - 1]];
    assert!(least.0 > -1e-6 && worst.0 < 0.005, "{least:?}, {worst:?}");
    assert!(excesses.len() > 2000 && above_ten > 200, "{}, {above_ten}", excesses.len());
}
