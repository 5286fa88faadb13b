//! Line loads and weight on the rigid offsets that continue a member's axis.

use crate::afresh::assert_near;
use crate::loads::{CLAMPED, L, on_beam, section, solve, span};
use crate::{analyse, slow};
use redundancy_assess::Assess;
use redundancy_assess::Response;
use redundancy_model::Direction::*;
use redundancy_model::{Direction, Load, LoadAxes, LoadCase, Member, Model};
use redundancy_testkit::reference::assert_close;

fn cantilever(start: [f64; 2], end: [f64; 2]) -> Model {
    let mut model = span(CLAMPED, &[]);
    model.members[0] = Member::beam("b", 1, 2, "s").with_offsets(start, end);
    model
}

#[track_caller]
fn assert_wall(response: &Response, expected: [f64; 3]) {
    assert_close(response.nodes[0].reaction.as_ref().unwrap(), &expected, 1e-10);
}

#[test]
fn a_line_load_covers_the_zones_at_the_ends_that_it_does_not_name() {
    let model = cantilever([0.5, 0.0], [-0.3, 0.0]);
    let cases = [
        (None, None, [0.0, L]),
        (Some(0.0), None, [0.5, L]),
        (None, Some(1.0), [0.0, 3.7]),
        (Some(0.0), Some(1.0), [0.5, 3.7]),
    ];
    for (from, to, [first, last]) in cases {
        for axes in [LoadAxes::Global, LoadAxes::Local] {
            let mut load = on_beam().uniform([0.0, -10.0]).in_axes(axes);
            (load.from, load.to) = (from, to);
            let force = 10.0 * (last - first);
            assert_wall(&solve(model.clone(), load), [0.0, force, force * (first + last) / 2.0]);
        }
    }
}

#[test]
fn a_zone_lies_on_the_axis_and_has_the_intensity_of_its_end() {
    let raised = cantilever([0.5, 0.2], [-0.3, 0.2]);
    assert_wall(&solve(raised, on_beam().uniform([1.0, 0.0])), [-L, 0.0, 0.2 * L]);
    let overhanging = cantilever([-0.5, 0.0], [0.5, 0.0]);
    assert_wall(&solve(overhanging, on_beam().uniform([0.0, -1.0])), [0.0, 5.0, 10.0]);
    // A triangle over 3 m, and 6 for each unit of the last metre.
    let rising = on_beam().varying([0.0, 1.0], [0.0, 0.0], [0.0, -6.0]);
    assert_wall(&solve(cantilever([0.0; 2], [-1.0, 0.0]), rising), [0.0, 15.0, 9.0 * 2.0 + 21.0]);
}

#[test]
fn zones_have_weight_unless_the_member_says_otherwise() {
    let weight = LoadCase::default().with_gravity([0.0, -1.0]);
    let mut model = cantilever([0.5, 0.0], [-0.5, 0.0]).load_case("g", weight);
    assert_wall(&analyse(model.clone()).solve("g").unwrap(), [0.0, 6.0 * L, 12.0 * L]);
    model.members[0].weightless_offsets = true;
    assert_wall(&analyse(model).solve("g").unwrap(), [0.0, 18.0, 36.0]);
}

#[test]
fn the_load_on_a_zone_stays_or_goes_with_the_rest_and_its_weight_goes() {
    let mut model = span(CLAMPED, CLAMPED);
    model.members[0] = Member::beam("b", 1, 2, "s").with_offsets([0.5, 0.0], [-0.5, 0.0]);
    let case = LoadCase::new([on_beam().uniform([0.0, -10.0])]).with_gravity([0.0, -1.0]);
    // A single span would collapse.
    model = model.node(3, [9.0, 0.0]).fix(3, CLAMPED).member(Member::beam("next", 2, 3, "s"));
    let analysis = analyse(model.load_case("c", case));
    for (keeps, force) in [(true, 20.0), (false, 0.0)] {
        let losses = analysis.losses(&slow().cases(["c"]).keep_loads(keeps)).unwrap();
        let after = analysis
            .without(&losses.members[0].id, &losses.options)
            .and_then(|damaged| damaged.solve("c"))
            .unwrap();
        assert_close(&after.nodes[0].reaction.as_ref().unwrap()[1..2], &[force], 1e-10);
        assert_close(&[losses.members[0].lost_load.unwrap_or(0.0)], &[40.0 - 2.0 * force], 1e-10);
    }
}

#[test]
fn a_plane_reading_keeps_a_load_off_the_zones() {
    let mut beam = section();
    (beam.shear_modulus, beam.inertia_y, beam.torsion_constant) =
        (Some(80.0), Some(1.0), Some(1.0));
    let mut load = Load::on_member("b").uniform([0.0, -10.0, 0.0]).in_axes(LoadAxes::Local);
    (load.from, load.to) = (Some(0.0), Some(1.0));
    let model = Model::space()
        .section("s", beam)
        .node(1, [0.0; 3])
        .node(2, [L, 0.0, 0.0])
        .node(3, [L, 1.0, 0.0])
        .member(Member::beam("b", 1, 2, "s").with_offsets([1.0, 0.0, 0.0], [0.0; 3]))
        .member(Member::beam("post", 2, 3, "s"))
        .fix(1, Direction::ALL)
        .fix(3, [Uz])
        .load_case("c", LoadCase::new([load]));
    assert_wall(&analyse(model.into_plane().unwrap()).solve("c").unwrap(), [0.0, 30.0, 75.0]);
}

/// A stiff beam in place of each zone carries the same load.
#[test]
fn the_load_on_a_zone_counts_in_the_buckling_factor() {
    let column = Model::plane()
        .section("s", section())
        .section("stiff", section().scaled(1e6))
        .node("foot", [0.0, 0.0])
        .node("top", [0.0, 4.0])
        .fix("foot", CLAMPED);
    let factor = |model: Model| {
        let loads =
            model.members.iter().map(|member| Load::on_member(&member.id).uniform([0.0, -1.0]));
        let case = LoadCase::new(loads.collect::<Vec<_>>());
        analyse(model.load_case("c", case)).solve("c").unwrap().buckling_factor.unwrap()
    };
    let with_zone = Member::beam(1, "foot", "top", "s").with_offsets([0.0; 2], [0.0, -2.0]);
    let divided = (column.clone().node("joint", [0.0, 2.0]))
        .member(Member::beam(1, "foot", "joint", "s"))
        .member(Member::beam(2, "joint", "top", "stiff"));
    assert_near(factor(column.member(with_zone)), factor(divided), 1e-3, "the factor");
}

#[test]
fn a_truss_keeps_the_loads_where_they_were() {
    let mut model = span(&[Ux, Uy], &[Uy]);
    model.members[0] = Member::beam("b", 1, 2, "s").with_offsets([1.0, 0.0], [-0.5, 0.0]);
    let mut line = on_beam().uniform([0.0, -2.0]);
    line.from = Some(0.4);
    let model = model.load_case("c", LoadCase::new([on_beam().force([0.0, -8.0]).at(0.2), line]));
    // 8 at x = 1.5, and 4 at x = 3.
    for model in [model.clone(), model.into_truss()] {
        assert_wall(&analyse(model).solve("c").unwrap(), [0.0, 6.0, 0.0]);
    }
}
