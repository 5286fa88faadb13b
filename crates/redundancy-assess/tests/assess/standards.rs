//! The checks of members against published examples.

use crate::afresh::assert_near;
use crate::analyse;
use crate::verdict_of;
use fastrand::Rng;
use redundancy_assess::{Assess, Check, MemberResponse, Response};
use redundancy_model::Direction::{self, Rx, Ux, Uy, Uz};
use redundancy_model::Safety;
use redundancy_model::{ForceUnit, LengthUnit, Load, LoadCase, Member, Model, Section, Units};
use std::f64::consts::PI;

pub(crate) fn steel(profile: &str, grade: &str) -> Section {
    Section::of_steel(profile.parse().unwrap(), grade.parse().unwrap())
}

/// A member `m` from `a` to `b` on forks.
pub(crate) fn span(section: Section, length: f64, loads: impl Into<Vec<Load>>) -> Model {
    let model = Model::space().with_units(Units::KN_M).section("s", section);
    let model = model
        .node("a", [0.0; 3])
        .node("b", [length, 0.0, 0.0])
        .member(Member::beam("m", "a", "b", "s"));
    model
        .fix("a", [Ux, Uy, Uz, Rx])
        .fix("b", [Uy, Uz, Rx])
        .load_case("c", LoadCase::new(loads.into()))
}

fn in_kips(model: Model) -> Model {
    model.with_units(Units::new(LengthUnit::Inch, ForceUnit::Kip))
}

pub(crate) fn pushed(force: f64) -> Load {
    Load::on_node("b").force([-force, 0.0, 0.0])
}

pub(crate) fn down(member: &str, load: f64) -> Load {
    Load::on_member(member).uniform([0.0, 0.0, -load])
}

fn bent(moment: f64) -> [Load; 2] {
    [("a", -moment), ("b", moment)]
        .map(|(node, moment)| Load::on_node(node).moment([0.0, moment, 0.0]))
}

pub(crate) fn solve(model: Model) -> Response {
    analyse(model).solve("c").unwrap()
}

pub(crate) fn first(model: Model) -> MemberResponse {
    solve(model).members.remove(0)
}

pub(crate) fn utilisation(model: Model, check: Check) -> f64 {
    first(model).utilisation_in(check).unwrap()
}

/// Our resistance may be this share below the published one, and 1 % above, since the examples round their factors.
#[track_caller]
fn assert_safe(found: f64, published: f64, share: f64) {
    assert!(
        ((1.0 - share) * published..1.01 * published).contains(&found),
        "{found} for {published}"
    );
}

#[test]
fn an_unbraced_beam_has_the_moments_of_access_steel_sx001() {
    let resistance = |section| {
        let model = span(section, 5.7, [down("m", 10.0)]);
        10.0 * 5.7 * 5.7 / 8.0 / utilisation(model, Check::LateralTorsional)
    };
    assert_safe(resistance(steel("IPE 330", "S235")), 92.24, 0.02);
    // With next to no limit on its stress, it fails at the critical moment.
    assert_safe(resistance(steel("IPE 330", "S235").with_strength(1e7)), 113.9, 0.01);
}

#[test]
fn a_w18x50_has_the_moments_of_aisc_examples_f_1_2b_and_f_1_3b() {
    for (parts, published) in [(3, 4060.0), (2, 3840.0)] {
        let mut model = in_kips(span(steel("W18x50", "A992"), 420.0, []));
        let node = |at: usize| {
            ["a".into(), at.to_string(), "b".into()][usize::from(at > 0) + at / parts].clone()
        };
        model.members =
            (0..parts).map(|at| Member::beam(at, node(at), node(at + 1), "s")).collect();
        for at in 1..parts {
            model = model.node(at, [420.0 * at as f64 / parts as f64, 0.0, 0.0]).fix(at, [Uy, Rx]);
        }
        let loads: Vec<_> = (0..parts).map(|at| down(&at.to_string(), 0.1)).collect();
        let response = solve(model.load_case("c", LoadCase::new(loads)));
        let found = response.members[1].utilisation_in(Check::LateralTorsional).unwrap();
        assert_safe(0.1 * 420.0 * 420.0 / 8.0 / found, published, 0.015);
    }
}

#[test]
fn a_w16x31_has_the_strengths_of_aisc_example_e_1e() {
    for (length, published) in [(60.0, 349.0), (120.0, 210.0), (180.0, 96.8)] {
        let model = in_kips(span(steel("W16x31", "A992"), length, [pushed(50.0)]));
        // The effective area is that at the yield strength, where AISC takes it at the buckling stress.
        assert_safe(50.0 / utilisation(model, Check::Buckling), published, 0.035);
    }
}

#[test]
fn the_class_of_a_profile_chooses_its_modulus_and_its_area() {
    // Wpl and Wel from the makers' tables, in cm³.
    for (profile, modulus) in [
        ("IPE 400", 1307.0),
        ("HEB 200", 642.5),
        ("HEA 300", 1260.0),
        ("HFSHS 200x10", 531.0),
        ("CHS 219.1x8", 357.0),
    ] {
        let found = utilisation(span(steel(profile, "S355"), 1.0, bent(50.0)), Check::Stress);
        assert_safe(50.0 / found / 0.355, modulus, 0.005);
    }
    let squash_load = |profile| {
        100.0 / utilisation(span(steel(profile, "S355"), 1.0, [pushed(100.0)]), Check::Stress)
    };
    assert_safe(squash_load("HEB 200"), 78.08 * 35.5, 0.002);
    // Walls with c/t = 44.6 keep 80 % of their 281.1 mm.
    assert_safe(squash_load("SHS 300x6.3"), (73.6 - 4.0 * 0.2 * 28.11 * 0.63) * 35.5, 0.005);

    // From 0.21 of its squash load on, an IPE 400 is no longer of class 2, and has only Wel.
    let loads = [&bent(100.0)[..], &[pushed(700.0)]].concat();
    let found = utilisation(span(steel("IPE 400", "S355"), 1.0, loads), Check::Stress);
    assert!(found > 700.0 / (84.46 * 35.5) + 100.0 / (1156.0 * 0.355));

    let mut given = steel("IPE 400", "S355");
    given.modulus_y = Some(1307e-6);
    assert_near(
        utilisation(span(given, 1.0, bent(464.0)), Check::Stress),
        1.0,
        1e-3,
        "a modulus that is given",
    );
}

#[test]
fn compression_shear_and_torsion_act_together_with_bending() {
    let loads = [&bent(177.0)[..], &[pushed(1230.0)]].concat();
    let mut column = span(steel("HEA 300", "S355"), 11.0, loads);
    column.members[0].restrained = true;
    assert_near(utilisation(column, Check::Buckling), 1.13, 0.005, "equation 6.61");

    let tube = |load: Load| {
        let mut model = span(steel("CHS 219.1x8", "S355"), 0.2, [load]);
        model.supports.clear();
        first(model.fix("a", Direction::ALL)).utilisation.unwrap()
    };
    let [moment, torque, shear] =
        [356.7e-6 * 355e3, 540.3e-6 * 204.96e3, 53.06e-4 / 2.0 * 204.96e3];
    let twisted = Load::on_node("b").moment([0.6 * torque, 0.8 * moment, 0.0]);
    assert_near(tube(twisted), 1.0, 1e-3, "von Mises");
    for (share, taken) in [(0.5, 0.0), (0.75, 0.25)] {
        let found = tube(Load::on_node("b").force([0.0, 0.0, share * shear]));
        assert_near(found, 0.2 * share * shear / moment + taken, 2e-3, "6.2.8");
    }
}

#[test]
fn a_tee_buckles_in_torsion_or_is_unverified() {
    // Two plates of 200 x 8 mm, whose shear centre is where they meet.
    let (area, polar, offset, torsion) = (32e-4, 18.67e-6, 0.05_f64, 6.83e-8);
    let tee = Section::space_beam([2.1e8, 8.1e7], area, [13.33e-6, 5.34e-6], torsion)
        .with_moduli(88.9e-6, 53.4e-6);
    let squared_radius = polar / area + offset * offset;
    let [flexural, torsional] = [PI * PI * 2.1e8 * 5.34e-6 / 4.0, 8.1e7 * torsion / squared_radius];
    let h = 1.0 - offset * offset / squared_radius;
    let sum = flexural + torsional;
    let critical = (sum - (sum * sum - 4.0 * flexural * torsional * h).sqrt()) / (2.0 * h);
    let strut = |section, force| {
        let mut model = span(section, 2.0, [pushed(force)]);
        model.members[0] = Member::bar("m", "a", "b", "s");
        solve(model)
    };
    let found = strut(tee, 100.0).members[0].utilisation_in(Check::Buckling).unwrap();
    assert_safe(100.0 / found, critical, 0.35);

    let mut lacking = tee.with_strength(3.55e5);
    lacking.torsion_constant = None;
    assert_eq!(verdict_of(&strut(lacking, 100.0)).safety, Safety::Pass);
    assert_eq!(strut(lacking, 700.0).unchecked[0].property, Some("J"));
}

#[test]
fn a_profile_in_numbers_is_never_stronger_than_by_its_name() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let name = rng
            .choice([
                "IPE 200",
                "IPE 270",
                "HEB 300",
                "HEA 200",
                "HEM 160",
                "W14x132",
                "RHS 200x100x8",
            ])
            .unwrap();
        let named = steel(name, "S235");
        let mut numbers = named.filled(Units::KN_M, 3);
        (numbers.profile, numbers.grade) = (None, None);
        let length = 1.0 + 9.0 * rng.f64();
        let loads = [
            down("m", 10.0 * rng.f64()),
            pushed(100.0 * rng.f64()),
            bent(40.0 * rng.f64() - 20.0)[0].clone(),
        ];
        let [by_name, in_numbers] = [named, numbers].map(|section| {
            first(span(section, length, loads.clone())).worst_utilisation().unwrap()
        });
        assert!(
            in_numbers > 0.97 * by_name || by_name > 2.0,
            "{name} over {length}: {in_numbers} for {by_name}"
        );
    }
}
