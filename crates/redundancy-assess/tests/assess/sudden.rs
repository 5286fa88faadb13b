//! By default a loss is sudden, and the loads along the lost member stay.

use crate::afresh::assert_near;
use crate::maker::maker;
use crate::{analyse, slow, solvers};
use redundancy_assess::Assess;
use redundancy_assess::Check;
use redundancy_assess::{Consequence, LossOptions, MemberLoss};
use redundancy_model::Direction::*;
use redundancy_model::{Analysis, Load, LoadCase, Member, Model, Section};

/// A deck from a wall to a hook, which hangs from three ties.
#[test]
fn the_load_of_a_lost_deck_stays_and_a_change_counts_twice() {
    let section = Section::plane_beam(1e4, 1.0, 1.0).with_moduli(9.0, 9.0).with_strength(7.0);
    let model = Model::plane()
        .section("s", section)
        .node("wall", [-2.0, 0.0])
        .node("top", [0.0, 1.0])
        .node("hook", [0.0, 0.0])
        .member(Member::bar("deck", "wall", "hook", "s"))
        .fix("wall", [Ux, Uy])
        .fix("top", [Ux, Uy])
        .fix("hook", [Ux])
        .load_case("c", LoadCase::new([Load::on_member("deck").uniform([0.0, -12.0])]));
    let model = (1..=3).fold(model, |model, id| model.member(Member::bar(id, "top", "hook", "s")));
    let losses = analyse(model).losses(&LossOptions::default().cases(["c"])).unwrap();
    for (id, stress) in [("deck", 4.0), ("1", 4.0 + 2.0 * (6.0 - 4.0))] {
        assert_near(
            losses.get(id).unwrap().after.stress.as_ref().unwrap().value,
            stress,
            1e-12,
            id,
        );
    }
    assert_eq!(losses.get(1).unwrap().consequence, Consequence::Overload);
}

/// The girder holds the column at half its height, and brings a load that goes with it.
#[test]
fn a_column_that_becomes_longer_must_also_carry_its_load_at_rest() {
    let euler_load = std::f64::consts::PI.powi(2) / 4.0;
    let loads = [
        Load::on_node(2).force([0.0, -1.1 * euler_load]),
        Load::on_member("girder").uniform([0.0, -0.6 * euler_load]),
    ];
    let model = Model::plane()
        .section("s", Section::plane_beam(1.0, 1e6, 1.0))
        .node(0, [0.0, 0.0])
        .node(1, [0.0, 1.0])
        .node(2, [0.0, 2.0])
        .node("wall", [1.0, 1.0])
        .member(Member::beam("lower", 0, 1, "s"))
        .member(Member::beam("upper", 1, 2, "s"))
        .member(Member::bar("girder", 1, "wall", "s"))
        .fix(0, [Ux, Uy])
        .fix(2, [Ux])
        .fix("wall", [Ux, Uy])
        .load_case("p", LoadCase::new(loads));
    let analysis = analyse(model);
    let losses = analysis.losses(&LossOptions::default().cases(["p"]).keep_loads(false)).unwrap();
    let loss = losses.get("girder").unwrap();
    let after =
        analysis.without(&loss.id, &losses.options).and_then(|damaged| damaged.solve("p")).unwrap();
    assert_near(
        after.members[0].end_forces.as_ref().unwrap().start[0],
        0.8 * euler_load,
        1e-9,
        "N",
    );
    assert_near(after.members[0].utilisation_in(Check::Buckling).unwrap(), 1.1, 1e-9, "at rest");
    assert_near(loss.after.buckling_factor.as_ref().unwrap().value, 1.0 / 1.1, 5e-3, "as a whole");
}

#[test]
fn no_loss_is_safer_for_being_sudden() {
    let [mut overloads, mut low_factors] = [0; 2];
    for seed in 0..300 {
        let model = maker(seed).loaded_model();
        let Ok(analysis) = Analysis::new(model, solvers()[seed as usize / 2 % 2].clone()) else {
            continue;
        };
        let options = slow().cases(["a", "b"]).keep_loads(seed % 3 > 0);
        let Ok(at_rest) = analysis.losses(&options) else { continue };
        let sudden = analysis.losses(&options.impact(2.0)).unwrap();
        for (at_rest, sudden) in at_rest.wholes().zip(sudden.wholes()) {
            let what = format!("seed {seed}, without {}", sudden.id);
            if sudden.consequence == Consequence::Collapse {
                continue;
            }
            let worst = |loss: &MemberLoss| {
                loss.after.worst_utilisation().map_or(0.0, |worst| worst.1.value)
            };
            let factor = |loss: &MemberLoss| {
                loss.after.buckling_factor.as_ref().map_or(3.0, |factor| factor.value.min(3.0))
            };
            assert!(factor(sudden) <= 1.01 * factor(at_rest) + 1e-4, "{what}");
            low_factors += usize::from(factor(at_rest) < 3.0);
            if worst(at_rest) > 1.0 {
                assert!(worst(sudden) > 1.0, "{what}");
                overloads += 1;
            }
        }
    }
    assert!(overloads > 100 && low_factors > 100, "{overloads}, {low_factors}");
}
