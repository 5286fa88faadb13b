//! The forces of second order, against published values, closed forms and finely divided frames.

use crate::afresh::assert_near;
use crate::analyse;
use crate::verdict_of;
use fastrand::Rng;
use redundancy_assess::{Assess, Check, Consequence, LossOptions, Response};
use redundancy_model::Direction::{Rz, Ux, Uy};
use redundancy_model::Safety;
use redundancy_model::{Acts, Load, LoadCase, Member, Model, Section};

const E: f64 = 2.1e8;
const STRENGTH: f64 = 3.55e5;

/// None of the members leaves the plane.
fn solve(mut model: Model) -> Response {
    model.members.iter_mut().for_each(|member| member.restrained = true);
    analyse(model).solve("c").unwrap()
}

fn cantilever(section: Section, height: f64, loads: impl Into<Vec<Load>>) -> Model {
    let model =
        Model::plane().section("s", section).node("foot", [0.0, 0.0]).node("top", [0.0, height]);
    let model = model.member(Member::beam("column", "foot", "top", "s")).fix("foot", [Ux, Uy, Rz]);
    model.load_case("c", LoadCase::new(loads.into()))
}

/// A W14x48, in kips and inches. With unit moduli, its utilisation shows its moment.
fn w14x48() -> Section {
    let mut section =
        Section::plane_beam(29e3, 14.1, 484.0).with_moduli(1.0, 1.0).with_strength(1e4);
    section.shear_modulus = Some(11.2e3);
    section.with_shear_areas(13.8 * 0.34, 0.0)
}

fn moment(response: &Response, compression: f64) -> f64 {
    1e4 * response.members[0].utilisation.unwrap() - compression / 14.1
}

#[test]
fn a_cantilever_has_the_moments_of_case_2_in_the_commentary_to_aisc_360() {
    for (axial, published) in [(0.0, 336.0), (100.0, 470.0), (150.0, 601.0), (200.0, 856.0)] {
        let response =
            solve(cantilever(w14x48(), 336.0, [Load::on_node("top").force([1.0, -axial])]));
        // The lean adds a 200th of the axial load to the 1 kip across.
        assert_near(
            moment(&response, axial) / (1.0 + axial / 200.0),
            published,
            0.004,
            "the moment",
        );
        assert_near(
            response.members[0].stress.unwrap(),
            336.0 + axial / 14.1,
            1e-9,
            "the linear stress",
        );
    }
}

#[test]
fn a_moved_support_counts_by_the_tilt_that_it_causes() {
    let under = |foot: Load, across: f64| {
        let top = Load::on_node("top").force([across, -150.0]);
        moment(&solve(cantilever(w14x48(), 336.0, [top, foot])), 150.0)
    };
    let foot = || Load::on_node("foot");
    let still = under(foot().force([0.0, 0.0]), 0.0);
    assert_near(under(foot().moved([50.0, -3.0], [0.0; 3]), 0.0), still, 1e-6, "shifted");
    assert_near(
        under(foot().moved([0.0, 0.0], [0.0, 0.0, 0.01]), 0.0),
        3.0 * still,
        5e-3,
        "tilted",
    );
}

#[test]
fn two_shallow_bars_snap_through_at_their_exact_load() {
    let (rise, area) = (0.2, 5e-3);
    let limit = 2.0 * E * area * (rise / 5.0_f64).powi(3) / 27_f64.sqrt();
    for (share, snaps) in [(0.95, false), (1.0, true), (1.25, true)] {
        let model =
            Model::plane().section("s", Section::plane_beam(E, area, 1e-4).with_strength(STRENGTH));
        let model = model.node("a", [0.0, 0.0]).node("t", [5.0, rise]).node("b", [10.0, 0.0]);
        let model =
            model.member(Member::bar(1, "a", "t", "s")).member(Member::bar(2, "t", "b", "s"));
        let load = Load::on_node("t").force([0.0, -share * limit]);
        let response = solve(
            model.fix("a", [Ux, Uy]).fix("b", [Ux, Uy]).load_case("c", LoadCase::new([load])),
        );
        assert!(response.buckling_factor > Some(4.0));
        assert_eq!(response.no_equilibrium, snaps, "{share}");
        assert_eq!(verdict_of(&response).line.contains("no stable equilibrium"), snaps);
        assert_eq!(verdict_of(&response).safety == Safety::Fail, snaps);
    }
}

/// Two columns of 4 m that carry 1000 kN each, 3 m apart, with crossed rods of these areas.
fn rods(
    areas: [f64; 2],
    wind: f64,
    column: fn(&'static str, &'static str, &'static str, &'static str) -> Member,
) -> Model {
    let stocky = Section::plane_beam(E, 0.02, 1e-3).with_moduli(5e-3, 5e-3).with_strength(STRENGTH);
    let mut soft = stocky;
    soft.inertia_z = Some(1e-6);
    let mut model = Model::plane().section("s", stocky).section("soft", soft);
    model = model
        .node("a", [0.0, 0.0])
        .node("b", [3.0, 0.0])
        .node("c", [0.0, 4.0])
        .node("d", [3.0, 4.0]);
    model = model
        .member(column("l", "a", "c", "s"))
        .member(column("r", "b", "d", "s"))
        .member(column("top", "c", "d", "soft"));
    for ((id, start, end), area) in [("x1", "a", "d"), ("x2", "b", "c")].into_iter().zip(areas) {
        let mut rod = Member::bar(id, start, end, id);
        rod.acts = Some(Acts::Tension);
        model = model.section(id, Section::bar(E, area).with_strength(STRENGTH)).member(rod);
    }
    model.members.iter_mut().for_each(|member| member.restrained = true);
    let loads = [Load::on_node("c").force([wind, -1e3]), Load::on_node("d").force([0.0, -1e3])];
    model.fix("a", [Ux, Uy]).fix("b", [Ux, Uy]).load_case("c", LoadCase::new(loads))
}

#[test]
fn crossed_rods_that_are_both_slack_still_brace() {
    let area = 1e-4;
    let factor = E * area / 5.0 * 0.6 * 0.6 * 4.0 / 2e3;
    let in_a_rod = 2e3 / 200.0 / 0.6 / (1.0 - 1.0 / factor) / (area * STRENGTH);
    // The soft girder of the frame leaves a gap in both rods.
    for column in [Member::bar, Member::beam] {
        let response = solve(rods([area; 2], 0.0, column));
        assert_near(response.buckling_factor.unwrap(), factor, 0.08, "the factor");
        for rod in ["x1", "x2"].map(|id| response.member(id).unwrap()) {
            assert_eq!(rod.slack, Some(true));
            assert_near(rod.utilisation.unwrap(), in_a_rod, 0.15, "a rod");
        }
    }
}

#[test]
fn a_single_rod_braces_only_while_the_wind_outweighs_the_lean() {
    for (wind, expected) in [(9.0, Some(Check::Instability)), (11.0, None)] {
        let options = LossOptions::default().cases(["c"]).members(["x2"]).impact(1.0);
        let losses = analyse(rods([1e-3; 2], wind, Member::bar)).losses(&options).unwrap();
        assert_eq!(losses.members[0].cause, expected);
    }
}

#[test]
fn no_loss_stands_in_a_structure_that_buckles_intact() {
    let model = rods([1e-5; 2], 0.0, Member::bar);
    let losses = analyse(model).losses(&LossOptions::default().cases(["c"])).unwrap();
    assert!(losses.intact.as_ref().unwrap().buckling_factor.as_ref().unwrap().value < 1.0);
    let loss = losses.get("x1").unwrap();
    assert_eq!((loss.consequence, loss.cause), (Consequence::Overload, Some(Check::Instability)));
    assert!(losses.verdict().join(" ").contains("It buckles before any loss"));
}

/// A plane frame, as the reference takes it.
struct Frame {
    nodes: Vec<[f64; 2]>,
    /// By node at the foot, whether it is clamped.
    feet: Vec<bool>,
    forces: Vec<[f64; 2]>,
    beams: Vec<Beam>,
}

struct Beam {
    ends: [usize; 2],
    area: f64,
    inertia: f64,
    modulus: f64,
    strength: f64,
    /// Uniform, in global axes.
    load: [f64; 2],
}

impl Frame {
    fn random(rng: &mut Rng) -> Self {
        let (lines, storeys) = (rng.usize(2..4), rng.usize(1..4));
        let mut between = |low: f64, high: f64| low + (high - low) * rng.f64();
        let (span, height) = (between(4.0, 8.0), between(3.0, 5.0));
        let wind = between(-1.0, 2.0).max(0.0);
        let mut frame =
            Self { nodes: Vec::new(), feet: Vec::new(), forces: Vec::new(), beams: Vec::new() };
        for node in 0..lines * (storeys + 1) {
            let (line, storey) = (node % lines, node / lines);
            frame.nodes.push([span * line as f64, height * storey as f64]);
            frame.forces.push([wind * between(0.0, 3.0), -between(20.0, 200.0)]);
            if storey == 0 {
                frame.feet.push(between(0.0, 1.0) < 0.5);
                continue;
            }
            let column = (node - lines, [wind * between(0.0, 1.0), 0.0]);
            let girder = (line > 0).then(|| (node - 1, [0.0, -between(0.0, 15.0)]));
            for (start, load) in [column].into_iter().chain(girder) {
                let depth = between(0.16, 0.3);
                let area = between(0.1, 0.2) * depth * depth;
                let inertia = area * (0.42 * depth).powi(2);
                frame.beams.push(Beam {
                    ends: [start, node],
                    area,
                    inertia,
                    modulus: 2.0 * inertia / depth,
                    strength: STRENGTH,
                    load,
                });
            }
        }
        frame
    }

    fn scale_loads(&mut self, factor: f64) {
        let loads = self.forces.iter_mut().chain(self.beams.iter_mut().map(|beam| &mut beam.load));
        loads.flatten().for_each(|load| *load *= factor);
    }

    /// With a brace in its first panel.
    fn model(&self) -> Model {
        let mut model = Model::plane();
        let mut loads = Vec::new();
        for (node, (&at, &force)) in self.nodes.iter().zip(&self.forces).enumerate() {
            model = model.node(node, at);
            loads.push(Load::on_node(node).force(force));
        }
        for (node, &is_clamped) in self.feet.iter().enumerate() {
            model = model.fix(node, &[Ux, Uy, Rz][..2 + usize::from(is_clamped)]);
        }
        for (id, beam) in self.beams.iter().enumerate() {
            let section =
                Section::plane_beam(E, beam.area, beam.inertia).with_strength(beam.strength);
            model = model.section(id, section.with_moduli(beam.modulus, beam.modulus));
            model = model.member(Member::beam(id, beam.ends[0], beam.ends[1], id));
            loads.push(Load::on_member(id).uniform(beam.load));
        }
        model = model.member(Member::bar("brace", 0, self.feet.len() + 1, 0));
        model.members.iter_mut().for_each(|member| member.restrained = true);
        model.load_case("c", LoadCase::new(loads))
    }

    /// Each beam's largest stress, if the frame is built with this lean. The beams are
    /// divided into textbook elements with their geometric stiffness, and the axial forces are iterated.
    fn reference(&self, lean: f64) -> Option<Vec<f64>> {
        const PARTS: usize = 6;
        let mut places: Vec<_> = self.nodes.iter().map(|&[x, y]| [x + lean * y, y]).collect();
        let mut elements = Vec::new();
        for (id, beam) in self.beams.iter().enumerate() {
            let [start, end] = beam.ends.map(|node| places[node]);
            let mut last = beam.ends[0];
            for part in 1..=PARTS {
                let share = part as f64 / PARTS as f64;
                places.extend(
                    (part < PARTS)
                        .then(|| [0, 1].map(|at| start[at] + share * (end[at] - start[at]))),
                );
                let next = if part < PARTS { places.len() - 1 } else { beam.ends[1] };
                elements.push((id, [std::mem::replace(&mut last, next), next]));
            }
        }
        // The inner nodes come first, so that the elimination stays sparse.
        let size = 3 * places.len();
        let dof = |node: usize, part: usize| size - 3 * (node + 1) + part;
        let mut tensions = vec![0.0; elements.len()];
        let mut stresses = Vec::new();
        for _ in 0..12 {
            let mut rows = vec![vec![0.0; size + 1]; size];
            for (node, force) in self.forces.iter().enumerate() {
                (0..2).for_each(|part| rows[dof(node, part)][size] = force[part]);
            }
            for (node, &is_clamped) in self.feet.iter().enumerate() {
                (0..2 + usize::from(is_clamped))
                    .for_each(|part| rows[dof(node, part)][dof(node, part)] = 1e20);
            }
            let of = |index: usize| {
                let (id, ends): (usize, [usize; 2]) = elements[index];
                let dofs: [usize; 6] = std::array::from_fn(|at| dof(ends[at / 3], at % 3));
                (
                    Element::new(&self.beams[id], ends.map(|node| places[node]), tensions[index]),
                    dofs,
                )
            };
            let all: Vec<_> = (0..elements.len()).map(of).collect();
            for (element, dofs) in &all {
                for row in 0..6 {
                    let unit = element.local(std::array::from_fn(|at| f64::from(at == row)));
                    rows[dofs[row]][size] += dot(unit, element.loads);
                    for column in 0..6 {
                        let other =
                            element.local(std::array::from_fn(|at| f64::from(at == column)));
                        rows[dofs[row]][dofs[column]] +=
                            dot(unit, element.stiffness.map(|row| dot(row, other)));
                    }
                }
            }
            let motion = eliminate(rows)?;
            stresses = vec![0.0_f64; self.beams.len()];
            for (index, (element, dofs)) in all.iter().enumerate() {
                let own = element.local(dofs.map(|dof| motion[dof]));
                let forces: [f64; 6] =
                    std::array::from_fn(|at| dot(element.stiffness[at], own) - element.loads[at]);
                tensions[index] = (forces[3] - forces[0]) / 2.0;
                let (id, beam) = (elements[index].0, &self.beams[elements[index].0]);
                let stress = |end: usize| {
                    forces[end].abs() / beam.area + forces[end + 2].abs() / beam.modulus
                };
                stresses[id] = stresses[id].max(stress(0).max(stress(3)));
            }
        }
        Some(stresses)
    }
}

/// In its own axes.
struct Element {
    direction: [f64; 2],
    stiffness: [[f64; 6]; 6],
    loads: [f64; 6],
}

fn dot(left: [f64; 6], right: [f64; 6]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

impl Element {
    fn new(beam: &Beam, [start, end]: [[f64; 2]; 2], tension: f64) -> Self {
        let l = (end[0] - start[0]).hypot(end[1] - start[1]);
        let [cos, sin] = [0, 1].map(|at| (end[at] - start[at]) / l);
        let (axial, k, g) = (E * beam.area / l, E * beam.inertia / l.powi(3), tension / (30.0 * l));
        let [a, b] = [12.0 * k + 36.0 * g, l * (6.0 * k + 3.0 * g)];
        let [c, d] = [l * l * (4.0 * k + 4.0 * g), l * l * (2.0 * k - g)];
        let stiffness = [
            [axial, 0.0, 0.0, -axial, 0.0, 0.0],
            [0.0, a, b, 0.0, -a, b],
            [0.0, b, c, 0.0, -b, d],
            [-axial, 0.0, 0.0, axial, 0.0, 0.0],
            [0.0, -a, -b, 0.0, a, -b],
            [0.0, b, d, 0.0, -b, c],
        ];
        let [x, y] = beam.load.map(|load| load * l / 2.0);
        let [along, across] = [cos * x + sin * y, cos * y - sin * x];
        let loads = [along, across, across * l / 6.0, along, across, -across * l / 6.0];
        Self { direction: [cos, sin], stiffness, loads }
    }

    fn local(&self, [a, b, first, c, d, second]: [f64; 6]) -> [f64; 6] {
        let [cos, sin] = self.direction;
        [cos * a + sin * b, cos * b - sin * a, first, cos * c + sin * d, cos * d - sin * c, second]
    }
}

/// Gauss's elimination. Each row ends with its load. An unstable structure has no solution.
fn eliminate(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let size = rows.len();
    for at in 0..size {
        let (done, left) = rows.split_at_mut(at + 1);
        if done[at][at] <= 0.0 {
            return None;
        }
        for row in left.iter_mut().filter(|row| row[at] != 0.0) {
            let factor = row[at] / done[at][at];
            row[at..]
                .iter_mut()
                .zip(&done[at][at..])
                .for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    let mut solution = vec![0.0; size];
    for (at, row) in rows.iter().enumerate().rev() {
        let known: f64 = (at + 1..size).map(|other| row[other] * solution[other]).sum();
        solution[at] = (row[size] - known) / row[at];
    }
    Some(solution)
}

#[test]
fn sway_frames_are_never_3_percent_below_finely_divided_ones() {
    let slowly = LossOptions::default().impact(1.0);
    let without_brace = |frame: &Frame| {
        analyse(frame.model()).without("brace", &slowly).unwrap().solve("c").unwrap()
    };
    let mut compared = 0;
    let mut close = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let mut frame = Frame::random(&mut rng);
        let factor = 1.15 * (9.9_f64 / 1.15).powf(rng.f64());
        frame.scale_loads(without_brace(&frame).buckling_factor.unwrap() / factor);
        let [Some(left), Some(right)] = [-0.005, 0.005].map(|lean| frame.reference(lean)) else {
            assert!(without_brace(&frame).no_equilibrium, "seed {seed}");
            continue;
        };
        // Every member is sized to about its limit, where a shortfall would decide.
        let expected = 0.5 + rng.f64();
        for (beam, (left, right)) in frame.beams.iter_mut().zip(left.into_iter().zip(right)) {
            beam.strength = left.max(right) / expected;
        }
        let response = without_brace(&frame);
        if response.no_equilibrium {
            assert!(factor < 1.3, "seed {seed} has no equilibrium at a factor of {factor}");
            continue;
        }
        for member in &response.members {
            let found = member.worst_utilisation().unwrap();
            assert!(
                found > 0.97 * expected,
                "seed {seed}, member {}: {found} for {expected}",
                member.id
            );
            // The check of the cross-section alone is the reference's.
            close += usize::from((member.utilisation.unwrap() / expected - 1.0).abs() < 0.03);
            compared += 1;
        }
    }
    assert!(compared > 2000 && 10 * close > 9 * compared, "{close} of {compared}");
}
