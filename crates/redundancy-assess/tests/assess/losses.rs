//! Each loss against removing that member and solving afresh.

use crate::afresh::{assert_peaks, compare, largest, without};
use crate::maker::maker;
use crate::{analyse, slow, solvers};
use redundancy_assess::Assess;
use redundancy_assess::LossOptions;
use redundancy_model::Direction::*;
use redundancy_model::{Analysis, Edit, Load, LoadCase, Member, Model, Section, examples};
use redundancy_testkit::reference::assert_close;

#[test]
fn each_loss_equals_removing_the_member_and_solving_afresh() {
    let mut compared = 0;
    let mut unsupported = 0;
    for seed in 0..650 {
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
            let counts = compare(&analysis, &slow().cases(["a", "b"]), &format!("seed {seed}"));
            compared += counts.standing;
            unsupported += counts.uncarried;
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
            compare(
                &Analysis::new(model, solver).unwrap(),
                &slow().cases(["both"]),
                &format!("E = {modulus:e}")
            )
            .standing,
            55
        );
    }
    let strip = examples::strip(400)
        .load_case("tip", LoadCase::new([Load::on_node("t400").force([0.0, -1.0])]));
    let analysis = Analysis::new(strip.clone(), solvers()[1].clone()).unwrap();
    let options = slow().cases(["tip"]).members(["b0-b1", "t200-b201", "b400-t400"]);
    for loss in analysis.losses(&options).unwrap().members {
        let fresh = Analysis::new(without(&strip, &loss), solvers()[1].clone()).unwrap();
        assert_peaks(&loss.after, &largest(&[fresh.solve("tip").unwrap()]), loss.id.as_str());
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
    let options = slow().cases(["c"]);
    let [slow, sudden] =
        [1.0, 2.0].map(|impact| analysis.losses(&options.clone().impact(impact)).unwrap());
    assert_peaks(slow.intact.as_ref().unwrap(), &[0.04, 4.0, 4.0 / 7.0], "intact");
    assert_peaks(&slow.members[0].after, &[0.06, 6.0, 6.0 / 7.0], "slowly");
    assert_peaks(&sudden.members[0].after, &[0.08, 8.0, 8.0 / 7.0], "suddenly");
    assert!(slow.verdict().line.contains("because of the warning `duplicate_members`"));
    assert_eq!(
        sudden.verdict().line,
        "FAIL for all 3 losses (load case c, impact 2, loads dropped): without member 1, member 2 is loaded to 114.3 % of its strength."
    );
    assert_close(
        analysis.without(1, &LossOptions::default().impact(2.0)).unwrap().solve("c").unwrap().nodes
            [0]
        .reaction
        .as_ref()
        .unwrap(),
        &[0.0, 12.0, 0.0],
        1e-12,
    );
    assert!(analysis.losses(&options.impact(0.5)).is_err());

    analysis.apply(&Edit::remove([3])).unwrap();
    let found =
        analysis.without(1, &crate::slow()).unwrap().redistribution(Some(&"c".into())).unwrap();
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
    let plain = Section::bar(100.0, 1.0);
    let complete = Section::plane_beam(100.0, 1.0, 1.0).round();
    let loaded = || slow().cases(["c"]);
    // A hook hangs from one bar, and stands on another.
    for (section, options, start, reason) in [
        (plain, slow(), "NOT VERIFIED", "because no loss is checked under load"),
        (plain, loaded(), "NOT VERIFIED", "because sections lack strength"),
        (
            plain.with_strength(7.0),
            loaded(),
            "NOT VERIFIED",
            "buckling in 1 member (add Iy, Iz, J).",
        ),
        (
            complete.with_strength(7.0),
            loaded().stability(false),
            "NOT VERIFIED",
            "buckling factors are not computed",
        ),
        (complete.with_strength(7.0), loaded(), "PASS for all 2 losses", "% of its"),
        (
            complete.with_strength(1.0),
            loaded(),
            "FAIL for the intact structure and all 2",
            "400.0 %",
        ),
    ] {
        let model = (Model::plane().section("s", section))
            .node("top", [0.0, 1.0])
            .node("hook", [0.0, 0.0])
            .node("foot", [0.0, -1.0])
            .fix("top", [Ux, Uy])
            .fix("hook", [Ux])
            .fix("foot", [Ux, Uy])
            .member(Member::bar(1, "top", "hook", "s"))
            .member(Member::bar(2, "hook", "foot", "s"))
            .load_case("c", LoadCase::new([Load::on_node("hook").force([0.0, -4.0])]));
        let text = analyse(model).losses(&options).unwrap().verdict().join(" ");
        assert!(text.starts_with(start) && text.contains(reason), "{text}");
    }
}
