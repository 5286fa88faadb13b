//! The checks of single members, against closed forms and published examples.

use crate::afresh::assert_near;
use crate::maker::maker;
use crate::verdict_of;
use crate::{analyse, slow};
use redundancy_assess::Assess;
use redundancy_assess::{Check, Consequence, LossOptions, MemberResponse, Response};
use redundancy_model::Direction::{self, *};
use redundancy_model::Safety;
use redundancy_model::math::{add, difference, padded};
use redundancy_model::{
    Analysis, BucklingCurve, Edit, Id, Kind, Load, LoadCase, Member, Model, Node, Section,
};
use std::f64::consts::PI;

fn strut(section: Section, length: f64, force: f64) -> MemberResponse {
    let model = Model::plane().section("s", section).node(1, [0.0, 0.0]).node(2, [0.0, length]);
    let model = model.member(Member::bar(1, 1, 2, "s")).fix(1, [Ux, Uy]).fix(2, [Ux]);
    let load = LoadCase::new([Load::on_node(2).force([0.0, -force])]);
    analyse(model.load_case("p", load)).solve("p").unwrap().members.remove(0)
}

#[test]
fn the_curves_have_their_tabulated_values() {
    use BucklingCurve::*;
    // EN 1993-1-1, at a slenderness of 1 and of 2.
    let table = [
        (A0, 0.7253, 0.2323),
        (A, 0.6656, 0.2229),
        (B, 0.5970, 0.2095),
        (C, 0.5399, 0.1962),
        (D, 0.4671, 0.1766),
    ];
    for (curve, at_one, at_two) in
        table.into_iter().chain([(Aisc, 0.658, 0.21925), (Euler, 1.0, 0.25)])
    {
        assert_near(curve.reduction(1.0), at_one, 2e-4, "χ(1)");
        assert_near(curve.reduction(2.0), at_two, 3e-4, "χ(2)");
        assert_eq!(curve.reduction(0.0), 1.0);
        assert_near(1e200 * curve.reduction(1e100), 1.0, 0.13, "a very slender member");
    }
}

#[test]
fn struts_match_published_examples() {
    // Gardner and Nethercot, example 6.7: 1836.5 kN.
    let mut tube = Section::plane_beam(2.1e8, 7.37e-3, 5.073e-5).with_strength(2.75e5);
    tube.buckling_curve = Some(BucklingCurve::A);
    assert_near(
        strut(tube, 4.0, 1836.5).utilisation_in(Check::Buckling).unwrap(),
        1.0,
        1e-3,
        "Eurocode",
    );
    // AISC design example E.1A: 893 kips with the factor 0.9.
    let mut flange = Section::plane_beam(29e3, 38.8, 548.0).with_strength(50.0);
    flange.buckling_curve = Some(BucklingCurve::Aisc);
    assert_near(
        strut(flange, 360.0, 893.0 / 0.9).utilisation_in(Check::Buckling).unwrap(),
        1.0,
        2e-3,
        "AISC",
    );
    let plain = Section::plane_beam(2.0, 1e3, 3.0);
    assert_near(
        strut(plain, 2.0, 1.5 * PI * PI).utilisation_in(Check::Buckling).unwrap(),
        1.0,
        1e-12,
        "Euler",
    );
    assert_eq!(strut(tube, 4.0, -100.0).utilisation_in(Check::Buckling), Some(0.0));
    assert_eq!(strut(Section::bar(1.0, 1.0), 1.0, 1.0).utilisation_in(Check::Buckling), None);
}

fn cantilever(section: Section, load: Load) -> Response {
    let model = Model::space().section("s", section).node(1, [0.0; 3]).node(2, [2.0, 0.0, 0.0]);
    let model = model.member(Member::beam(1, 1, 2, "s")).fix(1, Direction::ALL);
    analyse(model.load_case("p", LoadCase::new([load]))).solve("p").unwrap()
}

#[test]
fn a_round_section_takes_the_resultant_moment_and_shear_adds_to_torsion() {
    let square = Section::space_beam([1e4, 4e3], 1.0, [1.0; 2], 2.0)
        .with_moduli(0.5, 0.5)
        .with_strength(100.0);
    let tip = Load::on_node(2).force([0.0, 3.0, 4.0]).moment([6.0, 0.0, 0.0]);
    assert_near(cantilever(square, tip.clone()).members[0].stress.unwrap(), 28.0, 1e-12, "the sum");
    let response = cantilever(square.round(), tip.clone());
    assert_near(response.members[0].stress.unwrap(), 20.0, 1e-12, "the resultant");
    assert_eq!(response.members[0].utilisation_in(Check::Shear), None);
    assert_eq!(verdict_of(&response).safety, Safety::Pass, "the bounds of Av and Wt pass");
    let response = cantilever(square.with_strength(50.0), tip.clone());
    let lacking: Vec<_> =
        response.unchecked.iter().map(|entry| (entry.check, entry.property.unwrap())).collect();
    assert_eq!(lacking, [(Check::Shear, "Avy"), (Check::Shear, "Avz"), (Check::Shear, "Wt")]);

    let mut complete = square.with_shear_areas(0.5, 0.5);
    complete.torsion_modulus = Some(2.0);
    let response = cantilever(complete, tip);
    assert_near(
        response.members[0].utilisation_in(Check::Shear).unwrap(),
        13.0 * 3_f64.sqrt() / 100.0,
        1e-12,
        "shear",
    );
    assert!(response.unchecked.is_empty() && (verdict_of(&response).safety == Safety::Pass));
}

#[test]
fn the_deflection_is_found_between_the_nodes() {
    let span = |section: Section, clamps: bool, load: Load| {
        let model = Model::plane().section("s", section).node(1, [0.0, 0.0]).node(2, [4.0, 0.0]);
        let held = if clamps { vec![Ux, Uy, Rz] } else { vec![Ux, Uy] };
        let model = model.member(Member::beam(1, 1, 2, "s")).fix(1, held).fix(2, [Uy]);
        analyse(model.load_case("q", LoadCase::new([load]))).solve("q").unwrap().deflection
    };
    let section = Section::plane_beam(1.0, 1.0, 2.0);
    let uniform = Load::on_member(1).uniform([0.0, -3.0]);
    assert_near(span(section, false, uniform.clone()), 5.0, 1e-9, "5 q L⁴ / 384 EI");
    let propped = (39.0 + 55.0 * 33_f64.sqrt()) / 65536.0 * 384.0;
    assert_near(span(section, true, uniform.clone()), propped, 1e-9, "a propped cantilever");
    let mut deep = section.with_shear_areas(2.0, 0.0);
    deep.shear_modulus = Some(1.0);
    assert_near(span(deep, false, uniform), 5.0 + 3.0, 1e-9, "with q L² / 8 G As");
    // P b (L² - b²)^1.5 / (9 √3 L EI), with the load at b = 1 from an end.
    let point = Load::on_member(1).force([0.0, -1.0]).at(0.75);
    assert_near(
        span(section, false, point),
        15_f64.powf(1.5) / (72.0 * 3_f64.sqrt()),
        1e-9,
        "a point load",
    );
    let mut warmed = Load::on_member(1);
    warmed.curvature_z = 0.01;
    assert_near(span(section, false, warmed), 0.02, 1e-9, "κ L² / 8");
}

/// Divides each beam that can be, and returns the ids of those.
pub(crate) fn divide_beams(analysis: &mut Analysis, share: f64) -> Vec<Id> {
    let model = analysis.model();
    let at = |id: &Id| padded(&model.nodes.iter().find(|node| node.id == *id).unwrap().at);
    let mut divided = Vec::new();
    for member in
        model.members.iter().filter(|member| member.kind == Kind::Beam && member.offsets.is_empty())
    {
        // A piece could spin about its axis, where the whole beam has no such degree of freedom.
        if member.releases.start.contains(&Rx) || member.releases.end.contains(&Rx) {
            continue;
        }
        let mut point = at(&member.nodes[0]);
        add(&mut point, share, difference(at(&member.nodes[1]), at(&member.nodes[0])));
        let node = Node::new(format!("in {}", member.id), &point[..usize::from(model.dimension)]);
        analysis.apply(&Edit::add([]).with_nodes([node.clone()])).unwrap();
        // A beam that slides or does not bend would leave the new node loose.
        if analysis.apply(&Edit::split(&member.id, &node.id)).is_ok() {
            divided.push(member.id.clone());
        }
    }
    divided
}

#[test]
fn dividing_a_beam_changes_no_result() {
    let mut compared = 0;
    for seed in 0..200 {
        // No real section is so soft in shear that it buckles by that, in a short kink under a point load.
        let model = maker(seed).loaded_model();
        let deep = model.sections.get(&"deep".into()).unwrap().with_shear_areas(3.0, 1.0);
        let model = model.section("deep", deep);
        let Ok(mut analysis) =
            Analysis::new(model, crate::solvers()[seed as usize / 2 % 2].clone())
        else {
            continue;
        };
        let options = slow().cases(["a", "b"]).keep_loads(seed % 3 == 0).max_rotation(1e9);
        let Ok(whole) = analysis.losses(&options) else { continue };
        let divided = divide_beams(&mut analysis, 0.4);
        let Ok(pieces) = analysis.losses(&options) else { continue };
        let of_pieces = |id: &Id| {
            if divided.contains(id) { pieces.get(format!("{id}+{id}/2")) } else { pieces.get(id) }
        };
        let pairs = whole
            .members
            .iter()
            .filter(|loss| !loss.critical)
            .map(|loss| (loss, of_pieces(&loss.id).unwrap()));
        let intact = (whole.intact.as_ref().unwrap(), pieces.intact.as_ref().unwrap());
        for (before, after) in
            pairs.map(|(before, after)| (&before.after, &after.after)).chain([intact])
        {
            let what = format!("seed {seed}");
            let peaks = |of: &redundancy_assess::Extremes| {
                [of.stress.as_ref(), of.peak_of(Check::Shear), of.deflection.as_ref()]
                    .map(|peak| peak.as_ref().map_or(0.0, |peak| peak.value))
            };
            // In second order, the shear is that across the chord of a piece.
            let is_linear =
                before.buckling_factor.as_ref().is_none_or(|factor| factor.value > 10.0);
            for (at, (before, after)) in peaks(before).into_iter().zip(peaks(after)).enumerate() {
                let slack = if is_linear || at != 1 { 0.0 } else { 0.01 + 0.05 * before };
                assert!(
                    (after - before).abs() <= 1e-6 * before + 1e-9 + slack,
                    "{what}: {after} for {before}"
                );
            }
            let factor = |of: &redundancy_assess::Extremes| {
                of.buckling_factor.as_ref().map_or(10.0, |factor| factor.value.min(10.0))
            };
            assert_near(factor(after), factor(before), 0.01, &what);
            compared += 1;
        }
    }
    assert!(compared > 300, "{compared}");
}

/// A column of two storeys, which a strut holds between them.
fn propped_column(column: impl Fn(Member) -> Member) -> Analysis {
    let model =
        Model::plane().section("s", Section::plane_beam(1.0, 1e4, 1.0)).node("wall", [1.0, 1.0]);
    let model = (0..3).fold(model, |model, node| model.node(node, [0.0, f64::from(node)]));
    let model = model
        .member(column(Member::beam("low", 0, 1, "s")))
        .member(column(Member::beam("high", 1, 2, "s")));
    let model = model
        .member(Member::bar("strut", 1, "wall", "s"))
        .fix(0, [Ux, Uy])
        .fix(2, [Ux])
        .fix("wall", [Ux, Uy]);
    analyse(model.load_case("p", LoadCase::new([Load::on_node(2).force([0.0, -PI * PI / 2.0])])))
}

#[test]
fn a_column_that_loses_its_restraint_becomes_longer() {
    for (given, intact) in [(None, 0.5), (Some(0.5), 0.125)] {
        let analysis = propped_column(|mut member| {
            member.buckling_length = given;
            member
        });
        let losses = analysis.losses(&slow().cases(["p"])).unwrap();
        let loss = losses.get("strut").unwrap();
        assert_near(
            losses.intact.clone().unwrap().peak_of(Check::Buckling).unwrap().value,
            intact,
            1e-9,
            "held",
        );
        assert_near(loss.after.peak_of(Check::Buckling).unwrap().value, 4.0 * intact, 1e-9, "free");
        assert_near(loss.after.buckling_factor.as_ref().unwrap().value, 0.5, 1e-3, "as a whole");
        let cause = if given.is_some() { Check::Instability } else { Check::Buckling };
        assert_eq!((loss.consequence, loss.cause), (Consequence::Overload, Some(cause)));
    }
}

#[test]
fn rotations_and_deflections_have_limits() {
    let model = Model::plane()
        .section("beam", Section::plane_beam(1.0, 1e3, 1.0))
        .section("post", Section::bar(1e6, 1.0));
    let model = model.node("wall", [0.0, 0.0]).node("tip", [1.0, 0.0]).node("foot", [1.0, -1.0]);
    let model = model
        .member(Member::beam("beam", "wall", "tip", "beam"))
        .member(Member::bar("post", "foot", "tip", "post"));
    let load = LoadCase::new([Load::on_node("tip").force([0.0, -0.3])]);
    let analysis =
        analyse(model.fix("wall", [Ux, Uy, Rz]).fix("foot", [Ux, Uy]).load_case("p", load));
    let request = slow().cases(["p"]);
    let cause =
        |options: LossOptions| analysis.losses(&options).unwrap().get("post").unwrap().cause;
    // The tip turns by P L² / 2 EI = 0.15, and sinks by P L³ / 3 EI = 0.1.
    assert_eq!(cause(request.clone()), Some(Check::Rotation));
    assert_eq!(cause(request.clone().max_rotation(0.151)), None);
    assert_eq!(
        cause(request.clone().max_rotation(0.151).max_deflection(0.099)),
        Some(Check::Deflection)
    );
    let losses = analysis.losses(&request.clone().max_rotation(1e-9)).unwrap();
    assert_eq!(losses.intact_failure(), Some(Check::Rotation));
    assert_eq!(losses.get("post").unwrap().cause, Some(Check::Rotation));
    for wrong in [0.0, -1.0, f64::NAN] {
        assert!(analysis.losses(&request.clone().max_rotation(wrong)).is_err());
        assert!(analysis.losses(&request.clone().max_deflection(wrong)).is_err());
    }
}
