//! Partial curvatures, projected loads and moved ground, and the directions that a response leaves undefined.

use crate::loads::{CLAMPED, EI, L, on_beam, refusal, section, solve, span};
use crate::{analyse, solvers};
use redundancy_assess::Assess;
use redundancy_assess::LossOptions;
use redundancy_assess::Response;
use redundancy_model::Direction::*;
use redundancy_model::{Analysis, Link, Load, LoadAxes, LoadCase, Member, Model, Spring};
use redundancy_testkit::reference::assert_close;

fn projected(mut load: Load) -> Load {
    load.projected = true;
    load
}

fn curved(curvature: f64, from: f64, to: f64) -> Load {
    let mut load = on_beam();
    load.curvature_z = curvature;
    load.from = Some(from);
    load.to = Some(to);
    load
}

/// A curved stretch turns the tip by its length, and moves it by that times its distance from the tip.
#[test]
fn a_curvature_acts_between_from_and_to() {
    let turn = 0.01 * 0.25 * L;
    let tip = solve(span(CLAMPED, &[]), curved(0.01, 0.25, 0.5)).nodes.remove(1);
    assert_close(&tip.displacement, &[0.0, turn * 0.625 * L, turn], 1e-14);
    let propped = solve(span(CLAMPED, &[Uy]), curved(0.01, 0.25, 0.5));
    let prop = -3.0 * EI / L.powi(3) * turn * 0.625 * L;
    assert_close(&[propped.nodes[1].reaction.as_ref().unwrap()[1]], &[prop], 1e-12);
}

#[test]
fn a_key_without_effect_refuses_its_case_and_the_model_still_opens() {
    let mut partly_long = curved(0.0, 0.5, 1.0).too_long(0.1);
    let cases = [
        (partly_long.clone(), "`from` or `to`"),
        (curved(0.01, 0.0, 1.0).at(0.5), "`at`, but no force"),
        (projected(on_beam().force([1.0, 0.0]).at(0.5)), "`projected`"),
    ];
    for (load, cause) in cases {
        let model = span(CLAMPED, &[]).load_case("c", LoadCase::new([load]));
        let message = analyse(model).solve("c").unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains("on member \"b\""), "{message}");
    }
    partly_long.from = None;
    assert_close(
        &solve(span(CLAMPED, &[]), partly_long).nodes[1].displacement,
        &[0.1, 0.0, 0.0],
        1e-14,
    );
}

#[test]
fn a_projected_load_counts_the_plan_and_the_elevation() {
    let mut rafter = span(CLAMPED, &[]);
    rafter.nodes[1].at = vec![4.0, 3.0];
    let load = projected(on_beam().uniform([1.0, -2.0]));
    let foot = solve(rafter.clone(), load.clone()).nodes.remove(0);
    assert_close(&foot.reaction.unwrap(), &[-3.0, 8.0, 3.0 * 1.5 + 8.0 * 2.0], 1e-12);
    assert!(
        refusal(rafter, load.in_axes(LoadAxes::Local)).contains("needs a member and global axes")
    );
}

/// The cantilever's 3 EI / L³ and the spring share the settlement as springs in series do.
#[test]
fn the_ground_moves_under_a_spring_also_after_its_loss() {
    let beam = 3.0 * EI / L.powi(3);
    let soil = 2.0;
    let model = span(CLAMPED, &[]).spring(Spring::grounded("soil", 2, [(Uy, soil)]));
    let settled = |x: f64, y: f64| Load::on_node(2).moved([x, y], [0.0; 3]);
    for solver in solvers() {
        let model = model.clone().load_case("c", LoadCase::new([settled(0.0, -0.1)]));
        let analysis = Analysis::new(model, solver).unwrap();
        let response = analysis.solve("c").unwrap();
        let sag = -0.1 * soil / (soil + beam);
        assert_close(&response.nodes[1].displacement[1..2], &[sag], 1e-14);
        assert_close(
            &response.members[1].spring_forces.as_ref().unwrap()[1..2],
            &[-beam * sag],
            1e-13,
        );
        let without = analysis
            .without("soil", &LossOptions::default().impact(1.0))
            .unwrap()
            .solve("c")
            .unwrap();
        assert_close(&without.nodes[1].displacement, &[0.0; 3], 1e-14);
    }
    assert!(refusal(model, settled(0.1, 0.0)).contains("no spring to the ground"));
}

#[test]
fn a_rotation_that_is_no_degree_of_freedom_is_undefined() {
    let model = Model::plane()
        .section("s", section())
        .node("wall", [0.0, 0.0])
        .node("tip", [4.0, 0.0])
        .node("pin", [0.0, 3.0])
        .node("other", [4.0, 3.0])
        .node("follower", [5.0, 3.0])
        .member(Member::beam("beam", "wall", "tip", "s"))
        .member(Member::bar("stay", "pin", "tip", "s"))
        .member(Member::bar("hanger", "other", "tip", "s"))
        .fix("wall", CLAMPED)
        .fix("pin", [Ux, Uy])
        .fix("other", [Ux, Uy])
        .link(Link::new("follower", "other"))
        .load_case("c", LoadCase::new([Load::on_node("tip").force([0.0, -1.0])]));
    let analysis = analyse(model);
    let undefined = |response: Response| -> Vec<_> {
        response.nodes.into_iter().map(|node| node.undefined).collect()
    };
    assert_eq!(undefined(analysis.solve("c").unwrap()), [&[][..], &[], &[Rz], &[Rz], &[Uy, Rz]]);
    assert_eq!(
        undefined(
            analysis
                .without("beam", &LossOptions::default().impact(1.0))
                .unwrap()
                .solve("c")
                .unwrap()
        )[..2],
        [&[][..], &[Rz]]
    );
}
