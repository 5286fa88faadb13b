//! The checks of members against published examples, and the lengths over which they are made.

use crate::afresh::{assert_near, assert_peaks, largest};
use crate::{analyse, solvers};
use fastrand::Rng;
use redundancy_assess::{Assess, Check, Consequence, LossOptions, MemberResponse, Response};
use redundancy_model::Direction::{self, Rx, Ry, Rz, Ux, Uy, Uz};
use redundancy_model::{
    Analysis, ForceUnit, Id, LengthUnit, Link, Load, LoadCase, Member, Model, Section, Units,
};
use std::collections::HashMap;
use std::f64::consts::PI;

fn steel(profile: &str, grade: &str) -> Section {
    Section::of_steel(profile.parse().unwrap(), grade.parse().unwrap())
}

/// A member `m` from `a` to `b` on forks.
fn span(section: Section, length: f64, loads: impl Into<Vec<Load>>) -> Model {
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

fn pushed(force: f64) -> Load {
    Load::on_node("b").force([-force, 0.0, 0.0])
}

fn down(member: &str, load: f64) -> Load {
    Load::on_member(member).uniform([0.0, 0.0, -load])
}

fn bent(moment: f64) -> [Load; 2] {
    [("a", -moment), ("b", moment)]
        .map(|(node, moment)| Load::on_node(node).moment([0.0, moment, 0.0]))
}

fn solve(model: Model) -> Response {
    analyse(model).solve("c").unwrap()
}

fn first(model: Model) -> MemberResponse {
    solve(model).members.remove(0)
}

fn utilisation(model: Model, check: Check) -> f64 {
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
    assert!(strut(lacking, 100.0).is_checked_and_stands());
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

/// An HEB 200 of 8 m under 100 kN, with whatever `add` attaches to the node `n` in its middle.
fn strut_with(add: impl Fn(Model) -> Model) -> Model {
    let mut model = span(steel("HEB 200", "S355"), 8.0, [pushed(100.0)]).node("n", [4.0, 0.0, 0.0]);
    model.members = vec![Member::beam("m", "a", "n", "s"), Member::beam("m2", "n", "b", "s")];
    add(model)
}

#[test]
fn a_node_holds_only_what_it_can() {
    let over = |lengths: [f64; 3]| {
        let mut model = span(steel("HEB 200", "S355"), 1.0, [pushed(100.0)]);
        let member = &mut model.members[0];
        [member.buckling_length_y, member.buckling_length_z, member.buckling_length_lt] =
            lengths.map(Some);
        utilisation(model, Check::Buckling)
    };
    let tie = |at: [f64; 3]| {
        move |model: Model| {
            model.node("t", at).member(Member::bar("tie", "n", "t", "s")).fix("t", [Ux, Uy, Uz])
        }
    };
    let corbel = |model: Model| {
        model.node("t", [4.0, 0.3, 0.0]).member(Member::beam("corbel", "n", "t", "s"))
    };
    for (model, lengths) in [
        (strut_with(|model| model), [8.0; 3]),
        (strut_with(corbel), [8.0; 3]),
        (strut_with(tie([4.0, 0.0, 3.0])), [4.0, 8.0, 8.0]),
        (strut_with(tie([4.0, 3.0, 0.0])), [8.0, 4.0, 8.0]),
        (strut_with(|model| model.fix("n", [Uy, Uz])), [4.0, 4.0, 8.0]),
        (strut_with(|model| model.fix("n", [Uy, Uz, Rx])), [4.0; 3]),
    ] {
        assert_near(
            utilisation(model, Check::Buckling),
            over(lengths),
            1e-9,
            &format!("{lengths:?}"),
        );
    }
    // A beam holds only as long as its own other end is held.
    let propped = strut_with(|model| {
        let model =
            model.node("t", [4.0, 2.0, 0.0]).node("u", [4.0, 4.0, 0.0]).fix("u", Direction::ALL);
        model.member(Member::beam("near", "n", "t", "s")).member(Member::beam("far", "t", "u", "s"))
    });
    let analysis = analyse(propped);
    let after = analysis.without("far", &LossOptions::default()).unwrap().solve("c").unwrap();
    assert_near(
        after.members[1].utilisation_in(Check::Buckling).unwrap(),
        over([8.0; 3]),
        0.02,
        "after the loss",
    );
    assert!(
        analysis.solve("c").unwrap().members[1].worst_utilisation().unwrap() < 0.5 * over([8.0; 3])
    );
}

#[test]
fn only_a_stiff_or_an_anchored_beam_prevents_twisting() {
    // Two girders of 12 m side by side, with the nodes `n` and `o` in their middles.
    let girders = || {
        let mut model =
            span(steel("IPE 400", "S355"), 12.0, ["m", "m2", "t", "t2"].map(|id| down(id, 9.0)));
        model = model
            .section("x", steel("IPE 160", "S355"))
            .section("rod", steel("CHS 21.3x2", "S355"));
        model.members.clear();
        for (id, start, end) in
            [("m", "a", "n"), ("m2", "n", "b"), ("t", "c", "o"), ("t2", "o", "d")]
        {
            model = model.member(Member::beam(id, start, end, "s"));
        }
        let model = model
            .node("n", [6.0, 0.0, 0.0])
            .node("o", [6.0, 3.0, 0.0])
            .node("c", [0.0, 3.0, 0.0])
            .node("d", [12.0, 3.0, 0.0]);
        model.fix("c", [Ux, Uy, Uz, Rx]).fix("d", [Uy, Uz, Rx])
    };
    let pinned = |member: Member| member.with_releases([Ry, Rz], [Ry, Rz]);
    let diaphragm = || Link::new("o", "n").only([Ux, Uy, Rz]);
    let across = || Member::beam("across", "n", "o", "x");
    let to_a_wall = |model: Model| {
        model
            .node("w", [6.0, 6.0, 0.0])
            .fix("w", [Ux, Uy, Uz])
            .member(Member::bar("tie", "o", "w", "x"))
    };
    let above = |member: Member| {
        girders().node("top", [6.0, 0.0, 3.0]).fix("top", [Ux, Uy, Rx, Ry, Rz]).member(member)
    };
    let anchored = to_a_wall(girders().member(pinned(across())));
    for (what, model, holds) in [
        ("nothing", girders(), false),
        ("a rigid joint", girders().member(across()), true),
        ("a hinged beam to its twin", girders().member(pinned(across())), false),
        ("the same with a tie", anchored.clone(), true),
        ("a link to its twin", girders().link(diaphragm()), false),
        ("that link with a tie", to_a_wall(girders().link(diaphragm())), true),
        ("a whole link", girders().link(Link::new("o", "n")), true),
        ("a post", above(Member::beam("post", "n", "top", "x").with_y_axis([1.0, 0.0, 0.0])), true),
        (
            "a hinged post",
            above(Member::beam("post", "n", "top", "x").with_releases([Ry, Rz], [])),
            false,
        ),
        ("a thin rod", above(Member::beam("rod", "n", "top", "rod")), false),
    ] {
        let found = utilisation(model, Check::LateralTorsional);
        assert!(if holds { found < 0.9 } else { found > 1.79 }, "{what}: {found}");
    }
    let after =
        analyse(anchored).without("tie", &LossOptions::default()).unwrap().solve("c").unwrap();
    assert!(after.members[0].worst_utilisation() > Some(1.79));
}

#[test]
fn a_restrained_member_stays_straight_however_it_is_divided() {
    let [whole, divided] =
        [span(steel("HEB 200", "S355"), 8.0, [pushed(100.0)]), strut_with(|model| model)].map(
            |mut model| {
                model.members.iter_mut().for_each(|member| member.restrained = true);
                solve(model).buckling_factor.unwrap()
            },
        );
    assert_near(whole, PI * PI * 2.1e8 * 5696e-8 / 64.0 / 100.0, 0.02, "about the strong axis");
    assert_near(divided, whole, 1e-3, "divided");
}

#[test]
fn a_soft_hold_counts_by_the_buckling_factor_and_a_slender_brace_does_not() {
    let under =
        |force: f64, model: Model| solve(model.load_case("c", LoadCase::new([pushed(force)])));
    let mut thread = steel("HEB 200", "S355");
    thread.area = Some(1e-9);
    let held_by_a_thread = strut_with(|model| {
        let model =
            model.section("thread", thread).node("t", [4.0, 3.0, 0.0]).fix("t", [Ux, Uy, Uz]);
        model.member(Member::bar("tie", "n", "t", "thread"))
    });
    let [soft, free] = [held_by_a_thread, strut_with(|model| model)]
        .map(|model| under(600.0, model).members[0].worst_utilisation().unwrap());
    assert!(free > 1.15);
    assert_near(soft, free, 0.01, "on a thread");

    // The slender one brings the factor close to 1, which is nothing to the stocky one beside it.
    let stocky = span(steel("HEB 200", "S355"), 3.0, [pushed(1500.0)]);
    let slender = Member::beam("slender", "a", "b", "tube").with_releases([Ry, Rz], [Ry, Rz]);
    let both = solve(stocky.clone().section("tube", steel("CHS 76.1x3", "S355")).member(slender));
    assert!(both.buckling_factor < Some(1.5));
    assert!(both.members[0].worst_utilisation() < first(stocky).worst_utilisation());
}

#[test]
fn a_plane_model_buckles_out_of_its_plane_unless_it_is_restrained() {
    let strut = |section: Section, restrained: bool| {
        let mut model = Model::plane()
            .with_units(Units::KN_M)
            .section("s", section)
            .node("a", [0.0, 0.0])
            .node("b", [5.0, 0.0]);
        model.members = ["m", "twin"].map(|id| Member::bar(id, "a", "b", "s")).into();
        model.members.iter_mut().for_each(|member| member.restrained = restrained);
        let model = model
            .fix("a", [Ux, Uy])
            .fix("b", [Uy])
            .load_case("c", LoadCase::new([Load::on_node("b").force([-1500.0, 0.0])]));
        analyse(model).losses(&LossOptions::default().cases(["c"]).impact(1.0)).unwrap()
    };
    let profile = steel("IPE 300", "S355");
    let free = strut(profile, false);
    assert_near(
        free.members[0].after.worst_utilisation().unwrap().1.value,
        3.6,
        0.005,
        "the weak axis",
    );
    assert!(free.verdict().concat().contains("mark it as `restrained`"));
    assert_eq!(strut(profile, true).members[0].consequence, Consequence::Stands);

    let numbers = Section::plane_beam(2.1e8, 53.8e-4, 8356e-8).with_strength(3.55e5);
    assert_eq!(
        [false, true].map(|it| strut(numbers, it).members[0].consequence),
        [Consequence::Unverified, Consequence::Stands]
    );
}

#[test]
fn a_wrong_length_is_refused() {
    let mut model = span(steel("IPE 300", "S355"), 5.0, []);
    model.members[0].buckling_length_lt = Some(-1.0);
    let error = Analysis::new(model, solvers()[0].clone()).err().unwrap().to_string();
    assert!(error.contains("member \"m\" has the buckling_length_lt -1.0"), "{error}");
}

/// A frame of two by two bays and two storeys, with slender, compact and American profiles, and some hinges.
fn steel_frame(rng: &mut Rng) -> Model {
    let mut model = Model::space().with_units(Units::KN_M);
    let profiles = [
        ("HEB 200", "S355"),
        ("IPE 400", "S355"),
        ("SHS 300x6.3", "S355"),
        ("W16x31", "A992"),
        ("CHS 219.1x8", "S235"),
        ("HEA 300", "S355"),
    ];
    for (at, (profile, grade)) in profiles.into_iter().enumerate() {
        let mut section = steel(profile, grade);
        if rng.usize(..6) == 0 {
            section = section.filled(Units::KN_M, 3);
            (section.profile, section.grade, section.torsion_modulus) = (None, None, None);
        }
        model = model.section(at, section);
    }
    let (weight, span) = (5.0 + 250.0 * rng.f64(), 2.0 + 4.0 * rng.f64());
    let [mut floors, mut wind] = [Vec::new(), Vec::new()];
    for node in 0..27_usize {
        let at = [node % 3, node / 3 % 3, node / 9];
        model = model.node(node, [span * at[0] as f64, 5.0 * at[1] as f64, 3.5 * at[2] as f64]);
        if at[2] == 0 {
            model = model.fix(node, &Direction::ALL[..if rng.bool() { 6 } else { 3 }]);
            continue;
        }
        floors.push(Load::on_node(node).force([0.0, 0.0, -weight * rng.f64()]));
        wind.push(Load::on_node(node).force([8.0 * rng.f64(), 3.0, -0.3 * weight]));
        for (axis, step) in [1, 3, 9].into_iter().enumerate().filter(|entry| at[entry.0] > 0) {
            let id = format!("{}-{node}", node - step);
            let mut member = Member::beam(&id, node - step, node, rng.usize(..profiles.len()));
            member.restrained = rng.usize(..4) == 0;
            if axis < 2 {
                floors.push(down(&id, 20.0 * rng.f64()));
                member
                    .releases
                    .start
                    .extend((rng.usize(..4) == 0).then_some([Ry, Rz]).into_iter().flatten());
            }
            model = model.member(member);
        }
    }
    model.load_case("a", LoadCase::new(floors)).load_case("b", LoadCase::new(wind))
}

#[test]
fn the_scan_of_steel_frames_finds_what_each_loss_alone_does() {
    let mut counts = [0; 2];
    for seed in 0..16 {
        let analysis = Analysis::new(
            steel_frame(&mut Rng::with_seed(seed)),
            solvers()[seed as usize % 2].clone(),
        )
        .unwrap();
        let options =
            LossOptions::default().cases(["a", "b"]).impact([2.0, 1.0, 1.5][seed as usize % 3]);
        let losses = analysis.losses(&options).unwrap();
        let mut worst = HashMap::<(Id, Check), f64>::new();
        let mut raise = |responses: &[Response]| {
            for (member, check) in responses
                .iter()
                .flat_map(|it| &it.members)
                .flat_map(|it| Check::all().map(move |check| (it, check)))
            {
                let known = worst.entry((member.id.clone(), check)).or_default();
                *known = known.max(member.utilisation_in(check).unwrap_or(0.0));
            }
        };
        raise(&["a", "b"].map(|case| analysis.solve(case).unwrap()));
        for loss in losses.wholes().filter(|loss| !loss.critical) {
            let damaged = analysis.without(&loss.id, &options).unwrap();
            let responses = ["a", "b"].map(|case| damaged.solve(case).unwrap());
            let what = format!("seed {seed}, loss {}", loss.id);
            assert_peaks(&loss.after, &largest(&responses), &what);
            assert_eq!(
                loss.after.no_equilibrium.is_some(),
                responses.iter().any(|it| it.no_equilibrium),
                "{what}"
            );
            raise(&responses);
            counts[usize::from(loss.after.buckling_factor.is_some())] += 1;
        }
        for (entry, check) in
            losses.envelope.iter().flat_map(|entry| Check::all().map(move |check| (entry, check)))
        {
            let found = entry.worst_in(check).map_or(0.0, |worst| worst.value);
            assert_near(
                found + 0.1,
                worst[&(entry.id.clone(), check)] + 0.1,
                1e-3,
                &format!("seed {seed}, {check} in {}", entry.id),
            );
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}
