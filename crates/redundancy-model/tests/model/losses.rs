//! Each loss against removing that member and solving afresh.

use crate::random::{Maker, maker};
use crate::{analyse, solvers};
use redundancy_model::Direction::*;
use redundancy_model::math::length;
use redundancy_model::{
    Analysis, Consequence, Edit, Extremes, Load, LoadAxes, LoadCase, LossOptions, Member, Model,
    Response, Section, examples,
};
use redundancy_testkit::reference::assert_close;

impl Maker {
    fn load(&mut self, model: &Model) -> Load {
        let member = Load::on_member(&model.members[self.rng.usize(..model.members.len())].id);
        let support = &model.supports[self.rng.usize(..model.supports.len())];
        match self.rng.usize(..6) {
            0 => member.uniform(self.point()).in_axes(LoadAxes::Local),
            1 => member.varying([0.2, 0.7], self.point(), self.point()),
            2 => member.force(self.point()).at(self.rng.f64()),
            3 => member.too_long(0.1),
            4 if support.fix.contains(&Ux) => Load::on_node(&support.node).moved([0.05], [0.0; 3]),
            4 => Load::on_node(&support.node).moment([0.0, 0.0, 1.0]),
            _ => Load::on_node(&model.nodes[self.rng.usize(..model.nodes.len())].id)
                .force(self.point()),
        }
    }

    fn loaded_model(&mut self) -> Model {
        let mut model = self.model_with_parts();
        for (index, (name, section)) in model.sections.clone().iter().enumerate() {
            let section = section.with_moduli(0.1, 0.3).with_density(0.02);
            model.sections.insert(
                name,
                if index == 1 {
                    section
                } else {
                    section.with_strength(30.0 + 40.0 * index as f64)
                },
            );
        }
        let [first, second] = [(); 2].map(|()| LoadCase::new([(); 4].map(|()| self.load(&model))));
        let gravity = self.point();
        model.load_case("a", first).load_case("b", second.with_gravity(gravity))
    }
}

fn without(model: &Model, id: &redundancy_model::Id) -> Model {
    let mut model = model.clone();
    model.members.retain(|member| member.id != *id);
    model.springs.retain(|spring| spring.id != *id);
    for (name, mut case) in model.load_cases.clone().iter().map(|(name, case)| (name, case.clone()))
    {
        case.loads.retain(|load| load.member.as_ref() != Some(id));
        model.load_cases.insert(name, case);
    }
    model
}

fn largest(responses: &[Response]) -> [f64; 3] {
    let members = || responses.iter().flat_map(|response| &response.members);
    let nodes = responses.iter().flat_map(|response| &response.nodes);
    [
        nodes.map(|node| length(node.translation())).fold(0.0, f64::max),
        members().filter_map(|member| member.stress).fold(0.0, f64::max),
        members().filter_map(|member| member.utilisation).fold(0.0, f64::max),
    ]
}

#[track_caller]
fn assert_peaks(found: &Extremes, expected: [f64; 3], what: &str) {
    for (peak, expected) in
        [&found.displacement, &found.stress, &found.utilisation].into_iter().zip(expected)
    {
        let value = peak.as_ref().map_or(0.0, |peak| peak.value);
        assert!(
            (value - expected).abs() <= 1e-6 * expected + 1e-9,
            "{what}: {value} for {expected}"
        );
    }
}

/// Returns how many losses were compared, and how many of them leave a load without support.
fn compare(analysis: &Analysis, cases: &[&str], what: &str) -> [usize; 2] {
    let model = analysis.model();
    let mut counts = [0; 2];
    for loss in
        analysis.losses(&LossOptions::default().cases(cases.iter().copied())).unwrap().members
    {
        if loss.critical {
            assert_eq!(
                (loss.consequence, loss.after),
                (Consequence::Collapse, Extremes::default())
            );
            continue;
        }
        let fresh = analyse(without(&model, &loss.id));
        let what = format!("{what}, without {}", loss.id);
        match cases.iter().map(|&case| fresh.solve(case)).collect::<Result<Vec<_>, _>>() {
            Ok(responses) => {
                assert_peaks(&loss.after, largest(&responses), &what);
                assert_eq!(
                    loss.consequence == Consequence::Overload,
                    largest(&responses)[2] > 1.0 && !loss.nearly_critical
                );
                let single = analysis.solve_without(&loss.id, cases[0], 1.0).unwrap();
                let reactions = |response: &Response| {
                    response
                        .nodes
                        .iter()
                        .filter_map(|node| node.reaction.clone())
                        .collect::<Vec<_>>()
                        .concat()
                };
                assert_close(
                    &reactions(&single),
                    &reactions(&responses[0]),
                    1e-6 * (1.0 + largest(&responses)[1]),
                );
                counts[0] += 1;
            }
            Err(_) => {
                assert_eq!(loss.consequence, Consequence::Collapse, "{what}");
                counts[1] += 1;
            }
        }
    }
    counts
}

#[test]
fn each_loss_equals_removing_the_member_and_solving_afresh() {
    let mut compared = 0;
    let mut unsupported = 0;
    for seed in 0..500 {
        let mut maker = maker(seed);
        let model = maker.loaded_model();
        let Ok(mut analysis) =
            Analysis::new(model.clone(), solvers()[seed as usize / 2 % 2].clone())
        else {
            continue;
        };
        // The results must also be current after an update.
        let _ = analysis.apply(&maker.edit(&model));
        if analysis.solve("a").and(analysis.solve("b")).is_ok() {
            let counts = compare(&analysis, &["a", "b"], &format!("seed {seed}"));
            compared += counts[0];
            unsupported += counts[1];
        }
    }
    assert!(compared > 1000 && unsupported > 0, "{compared}, {unsupported}");
}

#[test]
fn nearly_rigid_members_and_slender_structures_are_no_exception() {
    for (modulus, solver) in
        [1e14, 1e20, 1e26].into_iter().flat_map(|modulus| solvers().map(|solver| (modulus, solver)))
    {
        let mut model = examples::with_frame_loads(examples::frame_b())
            .section("rigid", Section::bar(modulus, 1.0));
        for member in model.members.iter_mut().filter(|member| member.id.as_str() == "brace-A2") {
            member.section = "rigid".into();
        }
        assert_eq!(
            compare(&Analysis::new(model, solver).unwrap(), &["both"], &format!("E = {modulus:e}")),
            [55, 0]
        );
    }
    let strip = examples::strip(400)
        .load_case("tip", LoadCase::new([Load::on_node("t400").force([0.0, -1.0])]));
    let analysis = Analysis::new(strip.clone(), solvers()[1].clone()).unwrap();
    let options =
        LossOptions::default().cases(["tip"]).members(["b0-b1", "t200-b201", "b400-t400"]);
    for loss in analysis.losses(&options).unwrap().members {
        let fresh = Analysis::new(without(&strip, &loss.id), solvers()[1].clone()).unwrap();
        assert_peaks(&loss.after, largest(&[fresh.solve("tip").unwrap()]), loss.id.as_str());
    }
}

fn hangers() -> Model {
    let model = Model::plane().section("s", Section::bar(100.0, 1.0).with_strength(7.0));
    let model = model
        .node("top", [0.0, 1.0])
        .node("hook", [0.0, 0.0])
        .fix("top", [Ux, Uy])
        .fix("hook", [Ux]);
    let model = (1..=3).fold(model, |model, id| model.member(Member::bar(id, "top", "hook", "s")));
    model.load_case("c", LoadCase::new([Load::on_node("hook").force([0.0, -12.0])]))
}

#[test]
fn three_hangers_share_a_load_and_then_two() {
    let mut analysis = analyse(hangers());
    let options = LossOptions::default().cases(["c"]);
    let [slow, sudden] =
        [1.0, 2.0].map(|impact| analysis.losses(&options.clone().impact(impact)).unwrap());
    assert_peaks(slow.intact.as_ref().unwrap(), [0.04, 4.0, 4.0 / 7.0], "intact");
    assert_peaks(&slow.members[0].after, [0.06, 6.0, 6.0 / 7.0], "slowly");
    assert_peaks(&sudden.members[0].after, [0.08, 8.0, 8.0 / 7.0], "suddenly");
    assert_eq!(slow.verdict()[1], "No loss overloads another member.");
    assert_eq!(sudden.verdict()[1], "3 of the 3 losses overload another member: those of 1, 2, 3.");
    assert_close(
        analysis.solve_without(1, "c", 2.0).unwrap().nodes[0].reaction.as_ref().unwrap(),
        &[0.0, 12.0, 0.0],
        1e-12,
    );
    assert!(analysis.losses(&options.impact(0.5)).is_err());

    analysis.apply(&Edit::remove([3])).unwrap();
    let found = analysis.redistribution(1, Some(&"c".into()), 1.0).unwrap();
    assert_eq!(found.newly_critical, [2.into()]);
    assert_close(
        &[found.members[0].tension.unwrap(), found.members[0].reserve].concat(),
        &[6.0, 12.0, 0.5, 0.0],
        1e-12,
    );
    analysis.undo().unwrap();
    assert_eq!(analysis.model(), hangers());
}

#[test]
fn the_verdict_says_what_was_not_checked() {
    let overloads = |model: Model, cases: &[&str]| {
        analyse(model)
            .losses(&LossOptions::default().cases(cases.iter().copied()))
            .unwrap()
            .verdict()
            .remove(1)
    };
    let plain = Section::bar(100.0, 1.0);
    let mixed = hangers().section("plain", plain).member(Member::bar(4, "top", "hook", "plain"));
    assert!(overloads(hangers(), &[]).ends_with("no load case is given."));
    assert!(
        overloads(hangers().section("s", plain), &["c"]).ends_with("no section has a strength.")
    );
    assert!(overloads(mixed, &["c"]).ends_with("leaves out 1 member without a strength."));
    assert!(
        overloads(hangers().section("s", plain.with_strength(1.0)), &["c"])
            .ends_with("even with all its members.")
    );
}
