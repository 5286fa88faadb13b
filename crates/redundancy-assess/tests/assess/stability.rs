//! Buckling factors, against published loads and against stiff members.

use crate::afresh::{assert_near, compare};
use crate::{analyse, slow, solvers};
use fastrand::Rng;
use redundancy_assess::Assess;
use redundancy_assess::{LossOptions, MemberLoss};
use redundancy_model::Direction::{self, *};
use redundancy_model::math::{cross, difference, padded};
use redundancy_model::{
    Analysis, Equation, Id, Link, Load, LoadCase, Member, Model, Section, Spring,
};
use std::f64::consts::PI;

fn frame(points: &[[f64; 2]]) -> Model {
    let mut model = Model::plane().section("s", Section::plane_beam(1.0, 1e6, 1.0));
    for (node, &point) in points.iter().enumerate() {
        model = model.node(node, point);
        model.members.extend((node > 0).then(|| Member::beam(node, node - 1, node, "s")));
    }
    model
}

fn down(node: usize) -> Load {
    Load::on_node(node).force([0.0, -1.0])
}

fn factor(model: Model, loads: impl Into<Vec<Load>>) -> Option<f64> {
    let model = model.load_case("p", LoadCase::new(loads.into()));
    let [dense, sparse] = solvers().map(|solver| {
        Analysis::new(model.clone(), solver).unwrap().solve("p").unwrap().buckling_factor
    });
    assert_near(dense.unwrap_or(0.0), sparse.unwrap_or(0.0), 1e-5, "the engines");
    dense
}

fn column(foot: &[Direction], head: &[Direction]) -> Model {
    frame(&[[0.0, 0.0], [0.0, 1.0]]).fix(0, foot).fix(1, head)
}

const PINNED: &[Direction] = &[Ux, Uy];
const CLAMPED: &[Direction] = &[Ux, Uy, Rz];

#[test]
fn columns_have_the_loads_of_euler_and_greenhill() {
    let cases = [
        (PINNED, &[Ux][..], PI * PI),
        (CLAMPED, &[], PI * PI / 4.0),
        (CLAMPED, &[Ux], 20.1907),
        (CLAMPED, &[Ux, Rz], 4.0 * PI * PI),
        (CLAMPED, &[Rz], PI * PI),
    ];
    for (foot, head, expected) in cases {
        assert_near(factor(column(foot, head), [down(1)]).unwrap(), expected, 1e-3, "Euler");
    }
    // The classical values of q L³ / EI.
    let weight = || [Load::on_member(1).uniform([0.0, -1.0])];
    for (foot, head, expected) in
        [(CLAMPED, &[][..], 7.8373), (PINNED, &[Ux], 18.5687), (CLAMPED, &[Ux, Rz], 74.6286)]
    {
        assert_near(
            factor(column(foot, head), weight()).unwrap(),
            expected,
            1e-3,
            "its own weight",
        );
    }
    assert_eq!(factor(column(CLAMPED, &[]), [Load::on_node(1).force([1.0, 1.0])]), None);
}

#[test]
fn frames_have_their_published_loads() {
    let portal =
        frame(&[[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]]).fix(0, CLAMPED).fix(3, CLAMPED);
    assert_near(
        factor(portal, [down(1), down(2)]).unwrap(),
        7.379,
        1e-3,
        "Timoshenko and Gere's portal",
    );
    let roorda = frame(&[[0.0, 0.0], [0.0, 1.0], [1.0, 1.0]]).fix(0, PINNED).fix(2, PINNED);
    assert_near(factor(roorda, [down(1)]).unwrap(), 13.886, 1e-3, "Roorda's frame");
}

#[test]
fn releases_and_shear_count() {
    let released = |start: &[Direction], end: &[Direction]| {
        let mut model = column(CLAMPED, &[Ux, Rz]);
        model.members[0] = model.members[0].clone().with_releases(start, end);
        factor(model, [down(1)]).unwrap()
    };
    assert_near(released(&[Rz], &[Rz]), PI * PI, 1e-3, "two hinges");
    assert_near(released(&[], &[Rz]), 20.1907, 1e-3, "one hinge");
    assert_near(released(&[Uy], &[]), PI * PI, 1e-3, "a sliding end");
    assert_near(released(&[Uy, Rz], &[]), PI * PI / 4.0, 1e-3, "a free end");
    assert_near(released(&[], &[Uy, Rz]), PI * PI / 4.0, 1e-3, "the other");
    // Engesser: the flexibilities of bending and of shear add up.
    let mut deep = Section::plane_beam(1.0, 1e6, 1.0).with_shear_areas(20.0, 0.0);
    deep.shear_modulus = Some(1.0);
    for (foot, head, euler) in [(PINNED, &[Ux][..], PI * PI), (CLAMPED, &[], PI * PI / 4.0)] {
        let found = factor(column(foot, head).section("s", deep), [down(1)]).unwrap();
        assert_near(found.recip(), euler.recip() + 0.05, 1e-3, "shear");
    }
}

#[test]
fn a_bar_stays_straight_and_leans_on_its_spring() {
    let mut model = column(PINNED, &[]).spring(Spring::grounded("k", 1, [(Ux, 50.0)]));
    model.members[0] = Member::bar(1, 0, 1, "s");
    assert_near(factor(model, [down(1)]).unwrap(), 50.0, 1e-6, "k L");
}

/// The equations of a link in all directions, each with its terms in a random order and scale.
fn as_equations(mut model: Model, rng: &mut Rng) -> Model {
    let Link { node, follows, .. } = model.links.pop().unwrap();
    let at = |id: &Id| padded(&model.nodes.iter().find(|node| node.id == *id).unwrap().at);
    let arm = difference(at(&node), at(&follows));
    for direction in if model.dimension == 2 { &[Ux, Uy, Rz][..] } else { &Direction::ALL } {
        let scale = [-3.0, 0.01][rng.usize(..2)];
        let mut own = [0.0; 6];
        own[*direction as usize] = scale;
        let mut led = own.map(|weight| -weight);
        for (weight, lever) in led[3..].iter_mut().zip(cross(padded(&own), arm)) {
            *weight += lever;
        }
        let mut terms = [(node.clone(), own.into()), (follows.clone(), led.into())];
        rng.shuffle(&mut terms);
        model.equations.push(Equation::new(terms));
    }
    model
}

#[test]
fn offsets_links_and_equations_act_as_stiff_members_do() {
    for seed in 0..20 {
        let mut rng = Rng::with_seed(seed);
        let mut point = |near: [f64; 3]| near.map(|part| part + 0.6 * rng.f64() - 0.3);
        let [base, foot, head, top] =
            [[0.0; 3], [0.0, 0.0, 0.5], [0.0, 0.0, 2.0], [0.0, 0.0, 2.6]].map(&mut point);
        let plain = Section::space_beam([1.0, 0.4], 1e3, [1.0, 2.0], 1.5);
        let ends = Model::space()
            .section("s", plain)
            .section("stiff", plain.scaled(1e6))
            .node("base", base)
            .node("top", top);
        let ends = ends.fix("base", [Ux, Uy, Uz, Rx, Rz]).fix("top", [Ux, Uy]);
        let inner = ends
            .clone()
            .node("foot", foot)
            .node("head", head)
            .member(Member::beam(1, "foot", "head", "s"));
        let mut between_arms = Load::on_member(1).uniform([0.2, 0.0, -0.5]);
        (between_arms.from, between_arms.to) = (Some(0.0), Some(1.0));
        let loads = || [Load::on_node("top").force([0.0, 0.0, -1.0]), between_arms.clone()];

        let stiff = inner
            .clone()
            .member(Member::beam(2, "base", "foot", "stiff"))
            .member(Member::beam(3, "head", "top", "stiff"));
        let expected = factor(stiff, loads()).unwrap();
        let linked = inner.clone().link(Link::new("foot", "base")).link(Link::new("head", "top"));
        let models = [
            as_equations(as_equations(linked.clone(), &mut rng), &mut rng),
            ends.member(
                Member::beam(1, "base", "top", "s")
                    .with_offsets(difference(foot, base), difference(head, top)),
            ),
            linked,
            inner.link(Link::new("base", "foot")).link(Link::new("top", "head")),
        ];
        for (index, model) in models.into_iter().enumerate() {
            assert_near(
                factor(model, loads()).unwrap(),
                expected,
                1e-3,
                &format!("seed {seed}, model {index}"),
            );
        }
    }
}

/// A portal with a post of two parts on a corner, and a prop from the ground to the post's top.
#[test]
fn links_and_equations_act_as_stiff_members_do_after_a_loss() {
    let portal = frame(&[[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]])
        .section("s", Section::plane_beam(1.0, 1e3, 1.0))
        .section("stiff", Section::plane_beam(1e6, 1e3, 1.0))
        .node("middle", [0.05, 1.2])
        .node("top", [0.0, 1.5])
        .node("ground", [-0.3, 0.0])
        .member(Member::beam("prop", "ground", "top", "s"))
        .spring(Spring::grounded("pad", "top", [(Uy, 300.0)]))
        .spring(Spring::grounded("stay", "middle", [(Ux, 2.0)]))
        .fix(0, CLAMPED)
        .fix(3, CLAMPED)
        .fix("ground", CLAMPED)
        .fix("middle", [Uy]);
    let loads =
        [Load::on_node("top").force([0.0, -8.0]), Load::on_member("prop").uniform([0.0, -1.0])];
    let portal = portal.load_case("p", LoadCase::new(loads));
    let stiff = (portal.clone())
        .member(Member::beam("low", 1, "middle", "stiff"))
        .member(Member::beam("high", "middle", "top", "stiff"));
    let linked = portal.link(Link::new("middle", 1)).link(Link::new("top", "middle"));
    let mut rng = Rng::with_seed(1);
    let mixed = as_equations(linked.clone(), &mut rng);
    let models = [linked, mixed.clone(), as_equations(mixed, &mut rng)];
    for impact in [1.0, 2.0] {
        let factors = |model: &Model| {
            let options = LossOptions::default().cases(["p"]).impact(impact).keep_loads(true);
            let options = options.members(["1", "2", "3", "prop", "pad"]).each_support(true);
            let losses = analyse(model.clone()).losses(&options).unwrap();
            let factor =
                |loss: &MemberLoss| loss.after.buckling_factor.as_ref().map(|one| one.value);
            losses.wholes().map(|loss| (loss.id.clone(), factor(loss))).collect::<Vec<_>>()
        };
        let expected = factors(&stiff);
        assert!(expected.iter().filter(|loss| loss.1.is_some()).count() >= 6, "{expected:?}");
        for (index, model) in models.iter().enumerate() {
            for ((id, found), (_, expected)) in factors(model).into_iter().zip(&expected) {
                let what = format!("impact {impact}, model {index}, without {id}");
                assert_near(found.unwrap_or(10.0), expected.unwrap_or(10.0), 1e-3, &what);
            }
        }
    }
}

/// A load at the height h moves with the mean of four bars, as by an RBE3. It tips at Σ k y² / h.
#[test]
fn an_average_of_several_nodes_tips_as_a_rigid_body_does() {
    let ([long, short], height) = ([3.0, 2.0], 0.5);
    let mut model = Model::space()
        .section("s", Section::space_beam([1.0, 0.4], 7.0, [1.0; 2], 1.0))
        .node("load", [0.0, 0.0, height]);
    let mut equations =
        [Ux, Uy, Uz].map(|axis| vec![("load".into(), [(axis, -4.0)].into_iter().collect())]);
    for (index, [x, y]) in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].iter().enumerate() {
        let [foot, head] = [index, index + 4];
        model =
            (model.node(foot, [long * x, short * y, -1.0]).node(head, [long * x, short * y, 0.0]))
                .member(Member::bar(index, foot, head, "s"))
                .fix(foot, [Ux, Uy, Uz])
                .fix(head, [Ux, Uy]);
        let weights = [
            [(Ux, 1.0), (Uz, -height * x / long)],
            [(Uy, 1.0), (Uz, -height * y / short)],
            [(Uz, 0.5); 2],
        ];
        for (terms, weights) in equations.iter_mut().zip(weights) {
            terms.push((head.into(), weights.into_iter().collect()));
        }
    }
    model.equations.extend(equations.map(Equation::new));
    let found = factor(model, [Load::on_node("load").force([0.0, 0.0, -1.0])]).unwrap();
    assert_near(found, 4.0 * 7.0 * short * short / height, 1e-6, "tipping");
}

#[test]
fn an_equation_that_is_no_rigid_body_softens_and_never_stiffens() {
    let with_load_at = |height: f64, gear: f64, follows_sideways: bool| {
        let mut model = column(CLAMPED, &[]).node(2, [0.0, height]);
        let equation = |own: Direction, weights: &[(Direction, f64)]| {
            let own = [(own, -1.0)].into_iter().collect();
            Equation::new([(2.into(), own), (1.into(), weights.iter().copied().collect())])
        };
        model.equations.push(equation(Uy, &[(Uy, gear)]));
        model
            .equations
            .extend(follows_sideways.then(|| equation(Ux, &[(Ux, 1.0), (Rz, 1.0 - height)])));
        factor(model, [down(2)]).unwrap()
    };
    let euler = PI * PI / 4.0;
    // With a rigid arm a on a cantilever, u = L √(P / EI) has u tan u = L / a.
    assert_near(with_load_at(2.0, 1.0, true), 0.860334_f64.powi(2), 1e-3, "an arm");
    assert!(with_load_at(0.5, 1.0, true) > 1.5 * euler);
    assert!(with_load_at(2.0, 2.0, true) < 0.5 * euler / 2.0);
    assert_near(with_load_at(0.5, 2.0, true), euler / 2.0, 1e-3, "a gear in tension");
    assert_near(with_load_at(0.5, 1.0, false), euler, 1e-3, "a load that may swing");
}

#[test]
fn the_shape_of_a_pinned_column_is_a_sine() {
    let model = column(PINNED, &[Ux]).load_case("p", LoadCase::new([down(1)]));
    let shape = analyse(model).intact().unwrap().buckling_shape("p").unwrap().unwrap();
    let line = &shape.members[0].1;
    for (step, translation) in line.iter().enumerate() {
        let sine = (PI * step as f64 / (line.len() - 1) as f64).sin();
        assert!(
            (translation[0].abs() - sine).abs() < 1e-3 && translation[1].abs() < 1e-6,
            "{translation:?}"
        );
    }
}

/// A frame in space with uneven members and loads, some braces, and in places a rigid offset.
fn building(rng: &mut Rng, [bays, storeys]: [usize; 2], has_offsets: bool) -> Model {
    let mut model = Model::space();
    for index in 0..4 {
        let inertias = [(); 2].map(|()| 0.5 + rng.f64());
        model = model.section(index, Section::space_beam([1e3, 400.0], 30.0, inertias, 0.5));
    }
    let name = |[x, y, z]: [usize; 3]| format!("{x}.{y}.{z}");
    let mut loads = Vec::new();
    for at @ [x, y, z] in (0..2 * (bays + 1) * (storeys + 1))
        .map(|at| [at / 2 % (bays + 1), at % 2, at / 2 / (bays + 1)])
    {
        model = model.node(name(at), [4.0 * x as f64, 5.0 * y as f64, 3.0 * z as f64]);
        if z == 0 {
            model = model.fix(name(at), Direction::ALL);
            continue;
        }
        loads.push(Load::on_node(name(at)).force([0.02, 0.0, -rng.f64()]));
        let others =
            [Some([x, y, z - 1]), (x > 0).then(|| [x - 1, y, z]), (y > 0).then_some([x, 0, z])];
        for other in others.into_iter().flatten() {
            let mut beam = Member::beam(model.members.len(), name(other), name(at), rng.usize(..4));
            if has_offsets && rng.usize(..4) == 0 {
                beam = beam.with_offsets([0.0; 3], [0.0, 0.0, -0.2]);
            }
            loads.push(Load::on_member(&beam.id).uniform([0.0, 0.0, -0.05]));
            model.members.push(beam);
        }
        if x > 0 && rng.usize(..3) == 0 {
            model.members.push(Member::bar(
                model.members.len(),
                name([x - 1, y, z - 1]),
                name(at),
                0,
            ));
        }
    }
    model.load_case("unit", LoadCase::new(loads))
}

/// The load is scaled so that the losses' factors lie on both sides of 10.
#[test]
fn no_screen_hides_a_factor_below_ten() {
    let mut below = 0;
    let mut above = 0;
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let size = if seed < 2 { [5, 5] } else { [rng.usize(1..4), rng.usize(1..4)] };
        let model = building(&mut rng, size, seed % 3 == 1);
        let intact = analyse(model.clone()).solve("unit").unwrap().buckling_factor.unwrap();
        let scale = intact / [10.2, 12.0, 15.0, 20.0, 30.0, 8.0][seed as usize % 6];
        let model = model.load_case("p", LoadCase::default().plus(scale, "unit"));
        let analysis = Analysis::new(model, solvers()[usize::from(seed % 5 != 4)].clone()).unwrap();
        let counts = compare(
            &analysis,
            &slow().cases(["p"]).each_node(seed % 4 == 2),
            &format!("seed {seed}"),
        );
        below += counts.with_factor;
        above += counts.standing - counts.with_factor;
    }
    assert!(below > 200 && above > 200, "{below}, {above}");
}
