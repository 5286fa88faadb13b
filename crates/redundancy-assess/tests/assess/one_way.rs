//! Bars that act in tension or in compression alone.

use crate::afresh::{assert_near, compare};
use crate::maker::maker;
use crate::{analyse, slow, solvers};
use redundancy_assess::Assess;
use redundancy_assess::{Check, Consequence, Response};
use redundancy_model::Direction::*;
use redundancy_model::math::{difference, dot, padded, unit};
use redundancy_model::{
    Acts, Analysis, Edit, Id, Load, LoadCase, Member, Model, Section, WarningKind,
};

fn acting(acts: Acts, mut member: Member) -> Member {
    member.acts = Some(acts);
    member
}

/// A pin-jointed panel of 4 by 3, with crossed rods.
fn panel() -> Model {
    let model =
        Model::plane().section("s", Section::plane_beam(1e4, 1.0, 1.0).round().with_strength(10.0));
    let mut model = model
        .node("a", [0.0, 0.0])
        .node("b", [0.0, 3.0])
        .node("c", [4.0, 3.0])
        .node("d", [4.0, 0.0]);
    model.members = [("left", "a", "b"), ("top", "b", "c"), ("right", "d", "c")]
        .map(|(id, a, b)| Member::bar(id, a, b, "s"))
        .into();
    let rod = |id, start, end| acting(Acts::Tension, Member::bar(id, start, end, "s"));
    let model = model
        .member(rod("pull", "a", "c"))
        .member(rod("push", "d", "b"))
        .fix("a", [Ux, Uy])
        .fix("d", [Ux, Uy]);
    let weight = ["b", "c"].map(|node| Load::on_node(node).force([0.0, -1.0]));
    model
        .load_case("wind", LoadCase::new([Load::on_node("b").force([4.0, 0.0])]))
        .load_case("weight", LoadCase::new(weight))
}

fn tension(response: &Response, id: impl Into<Id>) -> f64 {
    response.member(id).unwrap().end_forces.as_ref().unwrap().tension()
}

#[test]
fn of_crossed_rods_one_carries_the_wind() {
    let mut analysis = analyse(panel());
    let response = analysis.solve("wind").unwrap();
    assert_near(tension(&response, "pull"), 5.0, 1e-12, "the taut rod");
    assert_eq!(
        ["pull", "push", "top"].map(|id| response.member(id).unwrap().slack),
        [Some(false), Some(true), None]
    );
    let losses = analysis.losses(&slow().cases(["wind"])).unwrap();
    let pull = losses.get("pull").unwrap();
    assert_eq!((pull.critical, pull.consequence), (false, Consequence::Collapse));
    assert_eq!((pull.moving_nodes, pull.load_share), (Some(2), Some(1.0)));
    assert_eq!(losses.get("push").unwrap().consequence, Consequence::Stands);

    let is_warned = |warnings: &[redundancy_model::Warning]| {
        warnings.iter().any(|one| one.kind == WarningKind::OneWayBars)
    };
    assert!(!is_warned(&losses.warnings) && is_warned(&analysis.report().unwrap().warnings));
    analysis.remove("pull").unwrap();
    assert!(
        analysis
            .solve("wind")
            .unwrap_err()
            .to_string()
            .ends_with("one-way bars are slack: \"push\"")
    );
    analysis.undo().unwrap();
    assert_near(tension(&analysis.solve("wind").unwrap(), "pull"), 5.0, 1e-9, "after undo");
}

#[test]
fn two_slack_rods_hold_a_sway_and_one_does_not() {
    let analysis = analyse(panel());
    let response = analysis.solve("weight").unwrap();
    assert!(["pull", "push"].iter().all(|&id| response.member(id).unwrap().slack == Some(true)));
    assert!(response.buckling_factor > Some(100.0));
    let losses = analysis.losses(&slow().cases(["weight"])).unwrap();
    for id in ["pull", "push"] {
        assert_eq!(losses.get(id).unwrap().cause, Some(Check::Instability), "{id}");
    }
}

#[test]
fn only_a_bar_acts_one_way() {
    let beam = acting(Acts::Compression, Member::beam("beam", "a", "c", "s"));
    assert!(
        analyse(panel()).add(beam).unwrap_err().to_string().contains("only a bar can have `acts`")
    );
}

/// A random frame, with up to a dozen one-way bars on top.
fn with_one_way_bars(seed: u64) -> Model {
    let mut maker = maker(seed);
    let mut model = maker
        .loaded_model()
        .section("tie", Section::plane_beam(30.0, 0.5, 0.4).round().with_strength(20.0));
    for index in 0..maker.rng.usize(1..13) {
        let ends = maker.rng.choose_multiple(&model.nodes, 2);
        let acts = if maker.rng.bool() { Acts::Tension } else { Acts::Compression };
        model.members.push(acting(
            acts,
            Member::bar(format!("tie {index}"), &ends[0].id, &ends[1].id, "tie"),
        ));
    }
    model
}

/// No bar has a force of the wrong sign, and one without force has a gap of the right one. With the
/// equilibrium that every solve checks, that is the one solution.
#[test]
fn one_way_bars_satisfy_their_conditions() {
    let mut counts = [0; 2];
    for seed in 0..300 {
        let model = with_one_way_bars(seed);
        let Ok(analysis) = Analysis::new(model.clone(), solvers()[seed as usize / 2 % 2].clone())
        else {
            continue;
        };
        let Ok(response) = analysis.solve("a") else { continue };
        for bar in model.members.iter().filter(|member| member.acts.is_some()) {
            let [start, end] = bar
                .nodes
                .each_ref()
                .map(|id| padded(&model.nodes.iter().find(|node| node.id == *id).unwrap().at));
            let [first, second] =
                bar.nodes.each_ref().map(|id| response.node(id).unwrap().translation());
            let chord = difference(end, start);
            let elastic = 15.0 * dot(unit(chord).unwrap(), difference(second, first))
                / dot(chord, chord).sqrt();
            let sign = if bar.acts == Some(Acts::Tension) { 1.0 } else { -1.0 };
            let expected = (sign * elastic).max(0.0);
            assert_near(
                sign * tension(&response, &bar.id) + 1.0,
                expected + 1.0,
                1e-6,
                &format!("seed {seed}"),
            );
            counts[usize::from(response.member(&bar.id).unwrap().slack.unwrap())] += 1;
        }
    }
    assert!(counts[0] > 200 && counts[1] > 200, "{counts:?}");
}

#[test]
fn each_loss_among_one_way_bars_equals_solving_afresh() {
    let mut standing = 0;
    let mut uncarried = 0;
    let mut loose = 0;
    for seed in 0..520 {
        let model = with_one_way_bars(seed);
        let Ok(mut analysis) =
            Analysis::new(model.clone(), solvers()[seed as usize / 2 % 2].clone())
        else {
            continue;
        };
        let _ = analysis.apply(&Edit::remove([&model.members[0].id]));
        if analysis.solve("a").and(analysis.solve("b")).is_ok() {
            let counts = compare(&analysis, &slow().cases(["a", "b"]), &format!("seed {seed}"));
            standing += counts.standing;
            uncarried += counts.uncarried;
            loose += counts.loose;
        }
    }
    assert!(
        standing > 1000 && uncarried > 30 && 50 * loose < standing,
        "{standing}, {uncarried}, {loose}"
    );
}
