//! Each kind of load against its closed form.

use crate::{analyse, solvers};
use redundancy_assess::Assess;
use redundancy_assess::Response;
use redundancy_model::Direction::*;
use redundancy_model::{
    Analysis, Direction, Edit, Link, Load, LoadAxes, LoadCase, Member, Model, Options, Section,
    Spring, Support,
};
use redundancy_testkit::reference::assert_close;

pub(crate) const L: f64 = 4.0;
const EA: f64 = 600.0;
pub(crate) const EI: f64 = 100.0;
pub(crate) const CLAMPED: &[Direction] = &[Ux, Uy, Rz];

pub(crate) fn section() -> Section {
    Section::plane_beam(200.0, 3.0, 0.5)
        .with_moduli(1.0, 0.25)
        .with_density(2.0)
        .with_strength(10.0)
}

pub(crate) fn span(start: &[Direction], end: &[Direction]) -> Model {
    let model = Model::plane().section("s", section()).node(1, [0.0, 0.0]).node(2, [L, 0.0]);
    model.member(Member::beam("b", 1, 2, "s")).fix(1, start).fix(2, end)
}

pub(crate) fn on_beam() -> Load {
    Load::on_member("b")
}

pub(crate) fn solve(model: Model, load: Load) -> Response {
    analyse(model.load_case("c", LoadCase::new([load]))).solve("c").unwrap()
}

pub(crate) fn refusal(model: Model, load: Load) -> String {
    let model = model.load_case("c", LoadCase::new([load]));
    let options = Options::default().allow_mechanisms(true);
    let analysis = Analysis::with_options(model, solvers()[0].clone(), options);
    analysis.and_then(|analysis| analysis.solve("c")).unwrap_err().to_string()
}

#[track_caller]
fn assert_ends(response: &Response, expected: [f64; 6]) {
    let forces = response.members[0].end_forces.as_ref().unwrap();
    assert_close(&[&forces.start[..], &forces.end].concat(), &expected, 1e-11);
}

#[track_caller]
fn assert_stress(response: &Response, expected: f64) {
    let member = &response.members[0];
    assert_close(
        &[member.stress.unwrap(), member.utilisation.unwrap()],
        &[expected, expected / 10.0],
        1e-11,
    );
}

#[test]
fn a_uniform_load_on_each_kind_of_span() {
    let q = 3.0;
    let load = || on_beam().uniform([0.0, -3.0]);
    let clamped = solve(span(CLAMPED, CLAMPED), load());
    assert_ends(
        &clamped,
        [0.0, q * L / 2.0, q * L * L / 12.0, 0.0, q * L / 2.0, -q * L * L / 12.0],
    );

    let simple = solve(span(&[Ux, Uy], &[Uy]), load());
    assert_stress(&simple, q * L * L / 8.0 / 0.25);
    assert_close(&simple.nodes[1].displacement, &[0.0, 0.0, q * L.powi(3) / (24.0 * EI)], 1e-13);

    let cantilever = solve(span(CLAMPED, &[]), load());
    assert_close(
        &cantilever.nodes[1].displacement,
        &[0.0, -q * L.powi(4) / (8.0 * EI), -q * L.powi(3) / (6.0 * EI)],
        1e-13,
    );
    assert_close(
        cantilever.nodes[0].reaction.as_ref().unwrap(),
        &[0.0, q * L, q * L * L / 2.0],
        1e-12,
    );

    let released = |start: &[Direction], end: &[Direction]| {
        let mut model = span(CLAMPED, CLAMPED);
        model.members[0] = Member::beam("b", 1, 2, "s").with_releases(start, end);
        solve(model, load())
    };
    assert_ends(
        &released(&[], &[Rz]),
        [0.0, 5.0 * q * L / 8.0, q * L * L / 8.0, 0.0, 3.0 * q * L / 8.0, 0.0],
    );
    assert_ends(&released(&[], &[Uy]), [0.0, q * L, q * L * L / 3.0, 0.0, 0.0, q * L * L / 6.0]);
    assert_ends(&released(&[Uy], &[Rz]), [0.0, 0.0, -q * L * L / 2.0, 0.0, q * L, 0.0]);
}

#[test]
fn point_loads_and_moments_along_a_clamped_span() {
    let (a, b) = (1.0, 3.0);
    let force = solve(span(CLAMPED, CLAMPED), on_beam().force([2.0, -5.0]).at(0.25));
    let shears = [b * b * (3.0 * a + b), a * a * (a + 3.0 * b)].map(|part| 5.0 * part / L.powi(3));
    assert_ends(
        &force,
        [-1.5, shears[0], 5.0 * a * b * b / (L * L), -0.5, shears[1], -5.0 * a * a * b / (L * L)],
    );

    let moment = solve(span(CLAMPED, CLAMPED), on_beam().moment([0.0, 0.0, 7.0]).at(0.25));
    let shear = 6.0 * 7.0 * a * b / L.powi(3);
    assert_ends(
        &moment,
        [
            0.0,
            shear,
            7.0 * b * (2.0 * a - b) / (L * L),
            0.0,
            -shear,
            7.0 * a * (2.0 * b - a) / (L * L),
        ],
    );

    assert_stress(
        &solve(span(&[Ux, Uy], &[Uy]), on_beam().force([0.0, -5.0]).at(0.25)),
        5.0 * a * b / L / 0.25,
    );
}

#[test]
fn triangular_and_partial_loads() {
    let q = 3.0;
    let rising = || on_beam().varying([0.0, 1.0], [0.0, 0.0], [0.0, -3.0]);
    let clamped = solve(span(CLAMPED, CLAMPED), rising());
    assert_ends(
        &clamped,
        [0.0, 0.15 * q * L, q * L * L / 30.0, 0.0, 0.35 * q * L, -q * L * L / 20.0],
    );
    assert_stress(
        &solve(span(&[Ux, Uy], &[Uy]), rising()),
        q * L * L / (9.0 * 3_f64.sqrt()) / 0.25,
    );

    let half = || on_beam().varying([0.0, 0.5], [0.0, -3.0], [0.0, -3.0]);
    let moments = [11.0, -5.0].map(|part| part * q * L * L / 192.0);
    assert_ends(
        &solve(span(CLAMPED, CLAMPED), half()),
        [0.0, 13.0 * q * L / 32.0, moments[0], 0.0, 3.0 * q * L / 32.0, moments[1]],
    );
    assert_stress(&solve(span(&[Ux, Uy], &[Uy]), half()), 9.0 * q * L * L / 128.0 / 0.25);
}

#[test]
fn a_cantilever_in_space_with_shear_deformation_and_a_torque_on_the_way() {
    let section =
        Section::space_beam([200.0, 80.0], 3.0, [0.2, 0.5], 0.1).with_shear_areas(1.0, 2.0);
    let model = Model::space().section("s", section).node(1, [0.0; 3]).node(2, [L, 0.0, 0.0]);
    let model = model.member(Member::beam("b", 1, 2, "s")).fix(1, Direction::ALL);
    let response = solve(model, on_beam().force([0.0, 2.0, -5.0]).moment([3.0, 0.0, 0.0]).at(0.25));
    let sag = |force: f64, inertia: f64, area: f64| {
        force * ((3.0 * L - 1.0) / (6.0 * 200.0 * inertia) + 1.0 / (80.0 * area))
    };
    let expected =
        [0.0, sag(2.0, 0.5, 1.0), sag(-5.0, 0.2, 2.0), 3.0 / 8.0, 5.0 / 80.0, 2.0 / 200.0];
    assert_close(&response.nodes[1].displacement, &expected, 1e-13);
    assert!(response.members[0].unverified);
}

#[test]
fn weight_misfit_curvature_and_settlement() {
    let weight = LoadCase::default().with_gravity([0.0, -10.0]);
    let mut hanger = span(&[Ux, Uy], &[Ux]).load_case("c", weight);
    hanger.nodes[1].at = vec![0.0, -L];
    hanger.members[0] = Member::bar("b", 1, 2, "s");
    let hanging = analyse(hanger).solve("c").unwrap();
    assert_ends(&hanging, [-60.0 * L, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert_stress(&hanging, 20.0 * L);
    assert_close(&hanging.nodes[1].displacement, &[0.0, -30.0 * L * L / EA, 0.0], 1e-12);

    let push = EA * 0.01 / L;
    assert_ends(
        &solve(span(CLAMPED, CLAMPED), on_beam().too_long(0.01)),
        [push, 0.0, 0.0, -push, 0.0, 0.0],
    );
    let mut curved = on_beam().too_long(0.01);
    curved.curvature_z = 0.002;
    let free = solve(span(CLAMPED, &[]), curved);
    assert_close(&free.nodes[1].displacement, &[0.01, 0.001 * L * L, 0.002 * L], 1e-14);
    assert_ends(&free, [0.0; 6]);

    let shear = 12.0 * EI * 0.1 / L.powi(3);
    let moment = 6.0 * EI * 0.1 / (L * L);
    let settled = solve(span(CLAMPED, CLAMPED), Load::on_node(2).moved([0.0, -0.1], [0.0; 3]));
    assert_ends(&settled, [0.0, shear, moment, 0.0, -shear, moment]);

    let mut skew = span(CLAMPED, &[]);
    skew.supports[1] = Support::new(2, [Ux]).with_axes([0.0, 1.0], [-1.0, 0.0]);
    let lifted = solve(skew.clone(), Load::on_node(2).moved([0.1, 0.0], [0.0; 3]));
    assert_close(&lifted.nodes[1].displacement[..2], &[0.0, 0.1], 1e-14);
    assert_eq!(
        lifted,
        solve(skew, Load::on_node(2).moved([0.0, 0.1], [0.0; 3]).in_axes(LoadAxes::Global))
    );
}

#[test]
fn springs_offsets_and_links_pass_their_forces_on() {
    let k = 9.0;
    let beam = 3.0 * EI / L.powi(3);
    let propped = span(CLAMPED, &[]).spring(Spring::grounded("soil", 2, [(Uy, k)]));
    let response = solve(propped.clone(), Load::on_node(2).force([0.0, -1.0]));
    assert_close(
        response.members[1].spring_forces.as_ref().unwrap(),
        &[0.0, -k / (k + beam), 0.0],
        1e-13,
    );
    assert_close(
        &[analyse(propped).report().unwrap().members[1].reserve],
        &[beam / (k + beam)],
        1e-13,
    );

    let mut raised = span(CLAMPED, &[]);
    raised.members[0] = Member::beam("b", 1, 2, "s").with_offsets([0.0, 0.5], [0.0, 0.5]);
    assert_ends(
        &solve(raised, Load::on_node(2).force([2.0, 0.0])),
        [-2.0, 0.0, -1.0, 2.0, 0.0, 1.0],
    );

    let arm = span(CLAMPED, &[]).node("tip", [L + 2.0, 0.0]).link(Link::new("tip", 2));
    let response = solve(arm, Load::on_node("tip").force([0.0, -1.0]));
    assert_close(
        &response.nodes[2].displacement[1..2],
        &[-(6_f64.powi(3) - 8.0) / (3.0 * EI)],
        1e-13,
    );

    let tied = span(CLAMPED, &[])
        .node("post", [L + 2.0, 0.0])
        .link(Link::new("post", 2))
        .fix("post", [Uy]);
    let response = solve(tied, Load::on_node("post").moved([0.0, 1.0], [0.0; 3]));
    assert_close(
        response.nodes[2].reaction.as_ref().unwrap(),
        &[0.0, 3.0 * EI / (6_f64.powi(3) - 8.0), 0.0],
        1e-12,
    );
}

#[test]
fn a_nearly_rigid_bar_keeps_the_digits_of_its_force() {
    for stiffness in [1e9, 1e13, 1e22] {
        let model = span(&[Ux, Uy], &[Uy])
            .section("rigid", Section::bar(stiffness, 1.0))
            .node(3, [2.0 * L, 0.0]);
        let model = model.member(Member::bar("link", 2, 3, "rigid")).fix(3, [Uy]);
        let response = solve(model, Load::on_node(3).force([0.7, 0.0]));
        assert_close(&[response.members[1].end_forces.as_ref().unwrap().tension()], &[0.7], 1e-9);
    }
}

#[test]
fn loads_that_nothing_carries_are_named() {
    let bar = || Model::into_truss(span(&[Ux, Uy], &[Uy]));
    let mut sliding = span(CLAMPED, CLAMPED);
    sliding.members[0] = Member::beam("b", 1, 2, "s").with_releases([Ux], [Ux]);
    let twins = span(CLAMPED, &[]).node(3, [0.0, 1.0]).link(Link::new(3, 1)).fix(3, CLAMPED);
    for (model, load, cause) in [
        (
            bar(),
            Load::on_node(2).moment([0.0, 0.0, 1.0]),
            r#"node "2" turns about z under its load"#,
        ),
        (
            bar().node(3, [9.0, 9.0]),
            Load::on_node(3).force([1.0, 0.0]),
            r#"node "3" moves along x"#,
        ),
        (span(&[Uy], &[Uy]), Load::on_node(2).force([1.0, 0.0]), "sets a mechanism in motion"),
        (sliding, on_beam().uniform([1.0, 0.0]), "neither end holds its local ux"),
        (bar(), Load::on_node(2).moved([0.1, 0.0], [0.0; 3]), "no support holds that direction"),
        (
            twins.clone(),
            Load::on_node(3).moved([0.0, 0.1], [0.0; 3]),
            "moves rigidly linked supports apart",
        ),
        (bar(), on_beam().force([0.0, 1.0]), "needs `at`"),
        (bar(), on_beam().force([0.0, 1.0]).at(2.0), "from 0 to 1"),
        (bar(), on_beam().uniform([0.0, 0.0, 1.0]), "does not lie in the plane"),
        (bar(), Load::on_node(2).uniform([1.0, 0.0]), "needs a member"),
        (bar(), Load::on_node(2).force([f64::NAN, 0.0]), "not a number"),
        (bar(), Load::on_member("c"), "does not exist"),
    ] {
        let message = refusal(model, load);
        assert!(message.contains(cause) && message.contains(r#"load case "c""#), "{message}");
    }
    assert!(
        solve(twins, on_beam().uniform([0.0, 1.0])).warnings[0].message.contains("Only the sum")
    );
}

#[test]
fn combinations_add_up_and_may_not_form_a_cycle() {
    let mut model =
        span(CLAMPED, &[]).load_case(0, LoadCase::new([Load::on_node(2).force([1.0, 0.0])]));
    // Followed one path at a time, these would take 2^40 steps.
    for level in 1..=40 {
        let half = LoadCase::default().plus(1.0, level - 1);
        model = model
            .load_case(format!("{level}'"), half.clone())
            .load_case(level, half.plus(-2.0, format!("{level}'")));
    }
    assert_ends(&analyse(model.clone()).solve(39).unwrap(), [1.0, 0.0, 0.0, -1.0, 0.0, 0.0]);
    let message =
        model.load_case(0, LoadCase::default().plus(1.0, 2)).validate().unwrap_err().to_string();
    assert!(message.ends_with(r#"in a cycle: "0", "2", "1""#), "{message}");
}

#[test]
fn loads_leave_with_their_member_and_come_back_with_undo() {
    let model = span(CLAMPED, CLAMPED).member(Member::beam("twin", 1, 2, "s"));
    let model = model.load_case("c", LoadCase::new([on_beam().uniform([0.0, -3.0])]));
    let mut analysis = analyse(model.clone());
    analysis.remove("b").unwrap();
    analysis.add(Member::beam("b", 1, 2, "s")).unwrap();
    assert_eq!(analysis.solve("c").unwrap().member("b").unwrap().stress, Some(0.0));
    analysis.apply(&Edit::load([("c".into(), None)])).unwrap();
    assert!(analysis.solve("c").unwrap_err().to_string().contains("the model has none"));
    while analysis.undo().unwrap().is_some() {}
    assert_eq!(analysis.model(), model);
}

#[test]
fn a_frame_in_the_xz_plane_keeps_its_loads_as_a_plane_model() {
    let section = Section::space_beam([200.0, 80.0], 3.0, [0.2, 0.5], 0.1)
        .with_moduli(0.3, 0.7)
        .with_density(0.1);
    let mut bent = Load::on_member(2).uniform([0.5, 0.0, 1.0]).in_axes(LoadAxes::Local);
    bent.curvature_y = 0.01;
    let loads = [
        bent,
        Load::on_node(2).moment([0.0, 2.0, 0.0]),
        Load::on_node(1).moved([0.0; 3], [0.0, 0.01, 0.0]),
    ];
    let model = (Model::space().section("s", section).node(1, [0.0; 3]).node(2, [0.0, 0.0, 3.0]))
        .node(3, [4.0, 0.0, 4.0])
        .node(4, [5.0, 0.0, 4.0])
        .member(Member::beam(1, 1, 2, "s"))
        .member(Member::beam(2, 2, 3, "s").with_offsets([0.2, 0.0, 0.1], [0.0; 3]))
        .link(Link::new(4, 3))
        .spring(Spring::grounded("k", 4, [(Uz, 5.0), (Ry, 7.0), (Uy, 1.0)]))
        .fix(1, Direction::ALL)
        .load_case("c", LoadCase::new(loads).with_gravity([0.0, 0.0, -10.0]))
        .load_case("across", LoadCase::new([Load::on_node(2).force([0.0, 1.0, 0.0])]));
    let plane = analyse(model.clone().into_plane().unwrap());
    let space = analyse(model).solve("c").unwrap();
    let flat = plane.solve("c").unwrap();
    for (space, flat) in space.nodes.iter().zip(&flat.nodes) {
        assert_close(
            &flat.displacement,
            &[space.displacement[0], space.displacement[2], -space.displacement[4]],
            1e-11,
        );
    }
    assert_close(&[flat.members[1].stress.unwrap()], &[space.members[1].stress.unwrap()], 1e-10);
    assert!(plane.solve("across").unwrap_err().to_string().contains("across the plane"));
}
