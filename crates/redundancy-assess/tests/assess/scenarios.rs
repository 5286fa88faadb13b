//! Whole members, joints, supports and the model's own scenarios.

use crate::afresh::{assert_near, compare};
use crate::maker::maker;
use crate::strength::divide_beams;
use crate::{analyse, slow, solvers};
use redundancy_assess::Assess;
use redundancy_assess::{Consequence, LossKind, LossOptions};
use redundancy_model::Direction::*;
use redundancy_model::{
    Analysis, Edit, Id, Load, LoadCase, Member, Model, Node, Scenario, Section, Spring, Support,
    WarningKind, examples,
};

fn under(case: &str, mut scenario: Scenario) -> Scenario {
    scenario.load = Some(case.into());
    scenario
}

#[test]
fn every_scenario_equals_removing_its_members_and_solving_afresh() {
    let mut standing = 0;
    for seed in 0..200 {
        let mut maker = maker(seed);
        let mut model = maker.loaded_model();
        for index in 0..8 {
            let ids = model.members.iter().map(|member| member.id.clone());
            let count = maker.rng.usize(1..4);
            let scenario = Scenario::of_members(maker.rng.choose_multiple(ids, count));
            let scenario = match index {
                0 => under("b", scenario),
                1 => scenario.with_supports([&model.supports[0].node]),
                _ => scenario,
            };
            model = model.scenario(format!("scenario {index}"), scenario);
        }
        for member in model.members.iter_mut().take(2) {
            member.piece_of = Some("pair".into());
        }
        let Ok(mut analysis) =
            Analysis::new(model.clone(), solvers()[seed as usize / 2 % 2].clone())
        else {
            continue;
        };
        if seed % 3 == 0 {
            divide_beams(&mut analysis, 0.5);
        }
        let _ = analysis.apply(&Edit::remove([&model.members[3].id]));
        // A moved support also moves the ground under springs, which a model without it cannot say.
        let moves_ground =
            model.load_cases.iter().any(|(_, case)| case.loads.iter().any(|load| load.ux != 0.0));
        if (model.springs.is_empty() || !moves_ground)
            && analysis.solve("a").and(analysis.solve("b")).is_ok()
        {
            let options = slow().cases(["a"]).each_node(true).each_support(true);
            standing += compare(&analysis, &options, &format!("seed {seed}")).standing;
        }
    }
    assert!(standing > 500, "{standing}");
}

/// Two spans on three posts. The middle post is drawn in two pieces, and pinned at its foot.
fn bridge() -> Model {
    let mut model = Model::plane()
        .section("s", Section::plane_beam(1e4, 1.0, 1.0).with_moduli(1.0, 1.0).with_density(0.01));
    for (id, at) in [
        ("A", [0.0, 0.0]),
        ("B", [4.0, 0.0]),
        ("C", [8.0, 0.0]),
        ("splice", [4.0, -1.0]),
        ("foot", [4.0, -3.0]),
    ] {
        model = model.node(id, at);
    }
    for (id, start, end) in
        [("AB", "A", "B"), ("BC", "B", "C"), ("low", "foot", "splice"), ("high", "splice", "B")]
    {
        model = model.member(Member::beam(id, start, end, "s"));
    }
    let deck = ["AB", "BC"].map(|id| Load::on_member(id).uniform([0.0, -1.0]));
    model
        .fix("A", [Ux, Uy, Rz])
        .fix("C", [Ux, Uy])
        .fix("foot", [Ux, Uy])
        .load_case("deck", LoadCase::new(deck))
}

fn names<'a>(losses: impl IntoIterator<Item = &'a redundancy_assess::MemberLoss>) -> Vec<&'a str> {
    losses.into_iter().map(|loss| loss.id.as_str()).collect()
}

#[test]
fn no_name_loses_less_than_it_may_mean_and_no_two_results_share_one() {
    let mut model = bridge()
        .scenario("post", Scenario::of_members(["low"]))
        .scenario("AB", Scenario::of_members(["BC"]))
        .scenario("support A", Scenario::of_members(["AB"]));
    for member in &mut model.members[2..] {
        member.piece_of = Some("low".into());
    }
    let analysis = analyse(model);
    let request = || LossOptions::default().cases(["deck"]).impact(1.0).keep_loads(false);
    let lost = |options: LossOptions| {
        let losses = analysis.losses(&options).unwrap();
        let line = |loss: &redundancy_assess::MemberLoss| {
            format!("{}: {:?}", loss.id, loss.lost_members())
        };
        losses.members.iter().chain(&losses.scenarios).map(line).collect::<Vec<_>>()
    };
    assert_eq!(
        lost(request().together(["low"]).together(["BC"]).each_support(true))[2..11],
        [
            r#"low: ["low"]"#,
            r#"high: ["high"]"#,
            r#"low (whole): ["low", "high"]"#,
            r#"post: ["low", "high"]"#,
            r#"AB (scenario): ["BC"]"#,
            r#"support A: ["AB"]"#,
            r#"low (together): ["low", "high"]"#,
            r#"BC: ["BC"]"#,
            "support A (support): []",
        ]
    );
    assert_eq!(
        lost(request().members(["low", "AB", "low (whole)"])),
        [
            r#"low: ["low"]"#,
            r#"AB: ["AB"]"#,
            r#"low (whole): ["low", "high"]"#,
            r#"AB (scenario): ["BC"]"#
        ]
    );
    assert_eq!(lost(request().members(["AB (scenario)"])), [r#"AB (scenario): ["BC"]"#]);
    assert_eq!(analysis.whole_members()[0].0, "low (whole)".into());

    // Each result is followed as it was found, the piece too.
    let losses = analysis.losses(&request()).unwrap();
    let left = |name: &str| {
        let response = analysis
            .without(&losses.get(name).unwrap().id, &losses.options)
            .and_then(|damaged| damaged.solve("deck"));
        response.unwrap().members.len()
    };
    assert_eq!([left("low"), left("low (whole)")], [3, 2]);
}

#[test]
fn the_verdict_goes_by_whole_members() {
    let mut model = bridge();
    let request = slow().cases(["deck"]);
    let losses = analyse(model.clone()).losses(&request).unwrap();
    assert_eq!(losses.get("high").unwrap().consequence, Consequence::Collapse);
    assert_eq!(losses.get("high").unwrap().piece_of, Some("low+high".into()));
    assert_eq!(names(losses.wholes()), ["AB", "BC", "low+high"]);
    assert!(!losses.verdict().join(" ").contains("collapse"));
    // A propped cantilever of 8 is left, with q L² / 8 at its clamp.
    assert_near(
        losses.get("low+high").unwrap().after.stress.as_ref().unwrap().value,
        8.0,
        1e-9,
        "stress",
    );

    for member in &mut model.members[2..] {
        member.piece_of = Some("post".into());
    }
    let analysis = analyse(model.clone());
    let losses = analysis.losses(&request.clone().members(["post"])).unwrap();
    assert_eq!((losses.single().unwrap().kind, losses.not_lost), (LossKind::PhysicalMember, 2));
    let losses = analysis.losses(&request.clone().members(["AB"])).unwrap();
    assert!(losses.verdict().join(" ").contains("leaves out the loss of 2 members."));
    let on_post = LoadCase::new([Load::on_member("post").uniform([1.0, 0.0])]);
    let refusal = model.clone().load_case("wind", on_post).validate().unwrap_err().to_string();
    assert!(refusal.contains(r#"Load its pieces "low", "high""#), "{refusal}");
    let losses = analysis.losses(&request.clone().members(["high"])).unwrap();
    assert!(
        losses
            .verdict()
            .line
            .contains("without member high, the structure collapses (1 node comes loose")
    );

    // A load on a node that goes with the member has nothing left to carry it.
    let model = model.load_case(
        "deck",
        LoadCase::new([
            Load::on_node("splice").force([3.0, 0.0]),
            Load::on_node("B").force([0.0, -9.0]),
        ]),
    );
    let post = analyse(model).losses(&request).unwrap().scenarios.remove(0);
    assert_eq!(
        (post.critical, post.consequence, post.moving_nodes, post.load_share),
        (false, Consequence::Collapse, Some(1), Some(0.25))
    );
}

#[test]
fn loads_go_with_a_member_or_stay_on_its_ends() {
    let weighted =
        bridge().load_case("all", LoadCase::default().plus(1.0, "deck").with_gravity([0.0, -10.0]));
    for is_divided in [false, true] {
        let mut analysis = analyse(weighted.clone());
        if is_divided {
            divide_beams(&mut analysis, 0.3);
        }
        let name = if is_divided { "AB+AB/2" } else { "AB" };
        // The rest weighs 0.7, BC has a load of 4, and so has AB.
        for (keep_loads, carried, gone) in [(false, 4.7, Some(4.0)), (true, 8.7, None)] {
            let losses = analysis.losses(&slow().cases(["all"]).keep_loads(keep_loads)).unwrap();
            let loss = losses.get(name).unwrap();
            assert_eq!(loss.lost_load.map(|load| load as f32), gone);
            assert_eq!(
                losses.verdict().notes.iter().any(|line| line.starts_with("The loads along")),
                !keep_loads
            );
            let response = analysis
                .without(&loss.id, &losses.options)
                .and_then(|damaged| damaged.solve("all"))
                .unwrap();
            let upwards = |id: &str| response.node(id).unwrap().reaction.as_ref().unwrap()[1];
            assert_near(
                upwards("A") + upwards("C") + upwards("foot"),
                carried,
                1e-9,
                "all reactions",
            );
            assert_near(
                upwards("A"),
                if keep_loads { 2.0 } else { 0.0 },
                1e-9,
                "half of what is kept",
            );
        }
    }
}

#[test]
fn a_load_along_a_member_does_not_turn_a_corner() {
    // Without the beam and the column that meet at the corner, half of the beam's load has nothing under it.
    let model =
        bridge().node("corner", [12.0, 0.0]).node("base", [12.0, -3.0]).fix("base", [Ux, Uy]);
    let model = model.member(Member::beam("bay", "C", "corner", "s"));
    let model = model.member(Member::beam("post", "base", "corner", "s"));
    let along = LoadCase::new([Load::on_member("bay").uniform([0.0, -1.0])]);
    let on_nodes = LoadCase::new(["C", "corner"].map(|id| Load::on_node(id).force([0.0, -2.0])));
    let analysis = analyse(model.load_case("along", along).load_case("on nodes", on_nodes));
    let consequence = |case: &str| {
        let losses =
            analysis.losses(&slow().keep_loads(true).cases([case]).together(["bay", "post"]));
        losses.unwrap().get("bay+post").unwrap().consequence
    };
    assert_eq!(["along", "on nodes"].map(consequence), [Consequence::Collapse; 2]);
    assert_ne!(consequence("deck"), Consequence::Collapse);
}

#[test]
fn a_collapse_is_ranked_by_what_comes_loose() {
    // A determinate cantilever truss of five bays.
    let mut strip = examples::strip(5);
    strip.members.retain(|member| {
        !(member.nodes[0].as_str().starts_with('t') && member.nodes[1].as_str().starts_with('b'))
    });
    let loads: Vec<_> =
        (1..=5).map(|bay| Load::on_node(format!("t{bay}")).force([0.0, -1.0])).collect();
    let losses =
        analyse(strip.load_case("p", LoadCase::new(loads))).losses(&slow().cases(["p"])).unwrap();
    let extents: Vec<_> = losses
        .ranked()
        .iter()
        .filter_map(|loss| Some((loss.load_share?, loss.moving_nodes?)))
        .collect();
    assert!(extents.is_sorted_by(|a, b| a >= b), "{extents:?}");
    assert_eq!((extents[0], extents[extents.len() - 1]), ((1.0, 10), (0.0, 1)));
}

#[test]
fn a_lost_support_has_a_reserve() {
    // Without the support, its spring of 3 stands in line with the bar of 1.
    let model =
        Model::plane().section("s", Section::bar(1.0, 1.0)).node(1, [0.0, 0.0]).node(2, [1.0, 0.0]);
    let model = model.member(Member::bar("bar", 1, 2, "s")).fix(1, [Ux, Uy]).fix(2, [Uy]);
    let model = model.spring(Spring::grounded("k", 1, [(Ux, 3.0), (Uy, 3.0)]));
    let losses = analyse(model).losses(&slow().each_support(true)).unwrap();
    assert_eq!(names(&losses.scenarios), ["support 1", "support 2"]);
    assert_near(losses.scenarios[0].reserve, 0.75, 1e-12, "reserve");
    assert_eq!((losses.scenarios[1].critical, losses.scenarios[1].moving_nodes), (true, Some(1)));
}

#[test]
fn a_scenario_too_large_for_an_update_gets_the_same_answer() {
    let mut analysis = analyse(bridge());
    let request = slow().cases(["deck"]).impact(2.0);
    let plain = analysis.losses(&request).unwrap().scenarios.remove(0);
    for step in 1..40 {
        let node = Node::new(step, [4.0, -1.0 - f64::from(step) / 20.0]);
        analysis.apply(&Edit::add([]).with_nodes([node])).unwrap();
        analysis.apply(&Edit::split("low", step)).unwrap();
    }
    let long = analysis.losses(&request).unwrap().scenarios.remove(0);
    assert_eq!(long.members.len(), 41);
    assert_near(long.reserve, plain.reserve, 1e-6, "reserve");
    assert_near(
        long.after.deflection.unwrap().value,
        plain.after.deflection.unwrap().value,
        1e-6,
        "deflection",
    );
}

#[test]
fn scenarios_follow_edits_and_undo() {
    let both = under("deck", Scenario::of_members(["AB", "low"]).with_supports(["C"]));
    let model = bridge().scenario("both", both).scenario("one", Scenario::of_members(["BC"]));
    let mut analysis = analyse(model.clone());
    let lost = |analysis: &Analysis| {
        analysis.model().scenarios.get(&"both".into()).unwrap().members.clone()
    };
    analysis.apply(&Edit::add([]).with_nodes([Node::new("middle", [2.0, 0.0])])).unwrap();
    analysis.apply(&Edit::split("AB", "middle")).unwrap();
    assert_eq!(lost(&analysis), ["AB", "low", "AB/2"].map(Id::from));
    analysis.apply(&Edit::remove(["BC", "low"])).unwrap();
    analysis.apply(&Edit::support([Support::new("C", [])])).unwrap();
    assert_eq!(lost(&analysis), ["AB", "AB/2"].map(Id::from));
    assert_eq!(analysis.model().scenarios.iter().len(), 1);
    analysis.model().validate().unwrap();
    let refusal = analysis.apply(&Edit::load([("deck".into(), None)])).unwrap_err();
    assert!(refusal.to_string().contains("which scenario \"both\" needs"));
    while analysis.undo().unwrap().is_some() {}
    assert_eq!(analysis.model(), model);
}

fn word_on_scenarios(analysis: &Analysis) -> Option<String> {
    let mut warnings = analysis.report().unwrap().warnings.into_iter();
    warnings.find(|one| one.kind == WarningKind::ShrunkScenario).map(|one| one.message)
}

#[test]
fn nothing_new_takes_the_place_of_what_a_scenario_has_lost() {
    let tie = |id: &str, whole: Option<&str>| {
        let mut tie = Member::bar(id, "A", "foot", "s");
        tie.piece_of = whole.map(Id::from);
        tie
    };
    let peg = || Edit::add([]).with_nodes([Node::new("peg", [9.0, 9.0])]);
    let pin = || Edit::support([Support::new("peg", [Ux])]);
    let cases = [
        (
            vec![Edit::add([tie("tie", None)])],
            Scenario::of_members(["AB", "tie"]),
            Edit::remove(["tie"]),
            "member \"tie\"",
        ),
        (
            vec![Edit::add([tie("piece", Some("stay"))])],
            Scenario::of_members(["AB", "stay"]),
            Edit::remove(["piece"]),
            "member \"stay\"",
        ),
        (
            vec![peg(), pin()],
            Scenario::of_members(["AB"]).with_supports(["peg"]),
            Edit::remove_nodes(["peg"]),
            "the support of node \"peg\"",
        ),
    ];
    for (additions, scenario, removal, words) in cases {
        let mut analysis = analyse(bridge());
        let define = |scenario: &Scenario| Edit::scenario([("s".into(), Some(scenario.clone()))]);
        let present = |analysis: &Analysis| analysis.model().scenarios.get(&"s".into()).cloned();
        for edit in additions.iter().chain([&define(&scenario)]) {
            analysis.apply(edit).unwrap();
        }
        for edit in [&removal].into_iter().chain(&additions) {
            analysis.apply(edit).unwrap();
            assert_eq!(present(&analysis), Some(Scenario::of_members(["AB"])));
            let word = word_on_scenarios(&analysis).unwrap();
            assert!(word.contains(&format!("{words} out of scenario \"s\"")), "{word}");
        }
        analysis.apply(&define(&scenario)).unwrap();
        assert_eq!(word_on_scenarios(&analysis), None);
        for _ in 0..additions.len() + 2 {
            analysis.undo().unwrap();
        }
        assert_eq!((present(&analysis), word_on_scenarios(&analysis)), (Some(scenario), None));
    }
}

#[test]
fn a_scenario_that_edits_have_emptied_can_still_be_removed() {
    let model = bridge().scenario("one", Scenario::of_members(["BC"]));
    let mut analysis = analyse(model);
    analysis.remove("BC").unwrap();
    assert!(word_on_scenarios(&analysis).unwrap().contains("nothing is left of it"));
    analysis.apply(&Edit::scenario([("one".into(), None)])).unwrap();
    assert_eq!(word_on_scenarios(&analysis), None);
}

#[test]
fn wrong_scenarios_are_refused_with_their_place() {
    let cases = [
        (Scenario::default(), "", "loses nothing"),
        (Scenario::of_members(["AB", "hihg"]), "/members/1", "did you mean \"high\"?"),
        (Scenario::default().with_supports(["B"]), "/supports/0", "which has no support"),
        (Scenario::default().with_supports(["Z"]), "/supports/0", "does not exist"),
        (under("snow", Scenario::of_members(["AB"])), "/load", "load case \"snow\""),
    ];
    for (scenario, place, words) in cases {
        let error = bridge().scenario("s", scenario).validate().unwrap_err();
        let redundancy_model::Error::Invalid { pointer, message, .. } = error else {
            panic!("{error}")
        };
        assert!(
            pointer == format!("/scenarios/s{place}") && message.contains(words),
            "{pointer}: {message}"
        );
    }
    let analysis = analyse(bridge());
    assert!(analysis.losses(&slow().together(["AB", "nothing"])).is_err());
    assert!(analysis.losses(&slow().together([] as [Id; 0])).is_err());
}

#[test]
fn a_utilisation_that_leaves_out_a_bounded_check_is_only_a_least_value() {
    let line = |section: Section| {
        let mut beam = Member::beam("b", 1, 2, "s");
        beam.restrained = true;
        let model = Model::plane().section("s", section.with_strength(2e5));
        let model = model.node(1, [0.0, 0.0]).node(2, [4.0, 0.0]).member(beam);
        let case = LoadCase::new([Load::on_member("b").uniform([0.0, -5.0])]);
        let analysis =
            analyse(model.fix(1, [Ux, Uy, Rz]).fix(2, [Ux, Uy, Rz]).load_case("p", case));
        analysis.solve("p").unwrap().verdict(&analysis.report().unwrap()).line
    };
    let mut section = Section::plane_beam(2e8, 5e-3, 5e-5);
    section.shear_modulus = Some(8e7);
    assert!(line(section).contains("loaded to at least 0 %"), "{}", line(section));
    assert!(
        !line(section.with_moduli(2.5e-4, 2.5e-4).with_shear_areas(2e-3, 2e-3))
            .contains("at least")
    );
}
