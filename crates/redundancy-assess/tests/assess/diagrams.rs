//! The forces along members, against closed forms.

use crate::afresh::assert_near;
use crate::{analyse, slow};
use redundancy_assess::Assess;
use redundancy_assess::Station;
use redundancy_model::Direction::*;
use redundancy_model::{Load, LoadCase, Member, Model, Section};

/// A beam of length 8, clamped at its start and propped at its end by a rigid bar.
fn propped(load: Load) -> Model {
    let model =
        Model::plane().section("s", Section::plane_beam(1e6, 1e9, 1.0).with_moduli(1.0, 1.0));
    let model = model.node(1, [0.0, 0.0]).node(2, [8.0, 0.0]).node(3, [8.0, -1.0]);
    let model =
        model.member(Member::beam("beam", 1, 2, "s")).member(Member::bar("prop", 3, 2, "s"));
    model.fix(1, [Ux, Uy, Rz]).fix(3, [Ux, Uy]).load_case("q", LoadCase::new([load]))
}

#[test]
fn a_propped_cantilever_has_its_textbook_diagrams_with_and_without_the_prop() {
    let analysis = analyse(propped(Load::on_member("beam").uniform([0.0, -2.0])));
    let assert_moments = |stations: &[Station], reaction: f64| {
        assert!(stations.len() > 8);
        for Station { point, forces, .. } in stations {
            let arm = 8.0 - point[0];
            assert!(
                (forces[5] - (reaction * arm - arm * arm)).abs() < 1e-6,
                "{point:?}: {forces:?}"
            );
            assert!((forces[1] - (reaction - 2.0 * arm)).abs() < 1e-6, "{point:?}: {forces:?}");
        }
    };
    let intact = analysis.intact().unwrap().internal_forces("q").unwrap().members;
    assert_moments(&intact[0].stations, 6.0);
    let sagging = intact[0].stations.iter().map(|station| station.forces[5]).fold(0.0, f64::max);
    assert_near(sagging, 9.0, 1e-6, "9 q L² / 128");
    assert_near(intact[1].stations[0].forces[0], -6.0, 1e-6, "3 q L / 8");

    // An impact of 2 doubles the change, as if the prop pulled down.
    for (impact, reaction) in [(1.0, 0.0), (2.0, -6.0)] {
        let options = slow().cases(["q"]).members(["prop"]).impact(impact);
        let losses = analysis.losses(&options).unwrap();
        let after = analysis
            .without(&losses.members[0].id, &losses.options)
            .and_then(|damaged| damaged.internal_forces("q"))
            .unwrap()
            .members;
        assert_eq!(after.len(), 1);
        assert_moments(&after[0].stations, reaction);
    }
}

#[test]
fn the_shear_jumps_under_a_point_load() {
    let analysis = analyse(propped(Load::on_member("beam").force([0.0, -16.0]).at(0.5)));
    let stations =
        analysis.intact().unwrap().internal_forces("q").unwrap().members.remove(0).stations;
    let below: Vec<_> = stations.iter().filter(|station| station.point[0] == 4.0).collect();
    assert_eq!(below.len(), 2);
    assert_near(below[0].forces[1], -11.0, 1e-6, "11 P / 16");
    assert_near(below[1].forces[1], 5.0, 1e-6, "5 P / 16");
    assert_near(below[1].forces[5], 20.0, 1e-6, "5 P L / 32");
}
