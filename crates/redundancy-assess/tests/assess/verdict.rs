//! The verdicts of the report, of a load case and of the losses must tell one story.

use crate::standards::steel;
use crate::{analyse, solvers};
use fastrand::Rng;
use redundancy_assess::{Assess, Consequence, LossOptions};
use redundancy_model::Direction::{self, Rx, Ry, Rz, Ux, Uy, Uz};
use redundancy_model::{
    Analysis, Link, Load, LoadCase, Member, Model, Safety, Section, Units, examples,
};

/// Two portals side by side. Their girders are in pieces, and pinned joists and a diaphragm may join their inner nodes.
fn floor(rng: &mut Rng) -> Model {
    let mut model =
        Model::space().section("s", Section::space_beam([200.0, 80.0], 1.0, [0.05, 0.2], 0.1));
    let (has_diaphragm, is_named) = (rng.bool(), rng.bool());
    for side in 0..2 {
        let name = |step: usize| format!("{side}.{step}");
        for step in 0..4 {
            model = model.node(name(step), [2.0 * step as f64, 5.0 * f64::from(side), 3.0]);
            if has_diaphragm && (side, step) != (0, 0) {
                let mut link = Link::new(name(step), "0.0");
                link.directions = Some(vec![Ux, Uy, Rz]);
                model.links.push(link);
            }
        }
        for step in [0, 3] {
            let foot = format!("foot {}", name(step));
            model = model.node(&foot, [2.0 * step as f64, 5.0 * f64::from(side), 0.0]);
            model = model.fix(&foot, Direction::ALL).member(Member::beam(
                format!("column {}", name(step)),
                &foot,
                name(step),
                "s",
            ));
        }
        for step in 0..3 {
            let mut piece =
                Member::beam(format!("girder {}", name(step)), name(step), name(step + 1), "s");
            piece.piece_of = is_named.then(|| format!("girder {side}").into());
            piece.releases.start.extend((step == 0 && rng.bool()).then_some(Ry));
            model = model.member(piece);
        }
    }
    for step in 0..4 {
        let joist =
            Member::beam(format!("joist {step}"), format!("0.{step}"), format!("1.{step}"), "s");
        model = match rng.usize(..4) {
            0 => model.member(joist),
            1 => model.member(joist.with_releases([Ry, Rz], [Rx, Ry, Rz])),
            _ => model,
        };
    }
    model
}

#[test]
fn the_report_finds_just_the_whole_members_whose_loss_is_a_collapse() {
    let mut counts = [0; 2];
    for seed in 0..120 {
        let analysis =
            Analysis::new(floor(&mut Rng::with_seed(seed)), solvers()[seed as usize % 2].clone())
                .unwrap();
        let (report, losses) =
            (analysis.report().unwrap(), analysis.losses(&LossOptions::default()).unwrap());
        let collapses: Vec<_> =
            losses.wholes().filter(|loss| loss.critical).map(|loss| &loss.id).collect();
        assert_eq!(report.critical_members(), collapses, "seed {seed}");
        let covers = |line: &str| line.split(':').next().unwrap().to_owned();
        assert_eq!(covers(&report.verdict().line), covers(&losses.verdict().line), "seed {seed}");
        report.wholes.iter().for_each(|whole| counts[usize::from(whole.critical)] += 1);
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn the_loss_of_a_single_span_is_a_collapse() {
    for pieces in [1_usize, 3] {
        let mut model =
            Model::plane().with_units(Units::KN_M).section("s", steel("IPE 300", "S235"));
        for node in 0..=pieces {
            model = model.node(node, [node as f64, 0.0]);
        }
        for piece in 0..pieces {
            model = model.member(Member::beam(piece, piece, piece + 1, "s"));
        }
        let analysis = analyse(
            model
                .fix(0, [Ux, Uy])
                .fix(pieces, [Ux, Uy])
                .load_case("c", LoadCase::new([Load::on_member(0).uniform([0.0, -1.0])])),
        );
        let losses = analysis.losses(&LossOptions::default().cases(["c"])).unwrap();
        let loss = losses.ranked()[0];
        assert_eq!(
            (loss.consequence, loss.reserve, loss.load_share),
            (Consequence::Collapse, 0.0, Some(1.0))
        );
        assert_eq!(analysis.report().unwrap().verdict().safety, Safety::Fail);
        assert!(analysis.without(&loss.id, &losses.options).unwrap().solve("c").is_err());
    }
}

#[test]
fn a_movement_beyond_the_size_of_the_structure_is_a_collapse_and_stays_out_of_the_envelope() {
    // Each head stands on a post. Without that, only a thread of steel holds it up.
    for (area, expected) in [(1e-10, Consequence::Collapse), (1e-6, Consequence::Overload)] {
        let strong =
            Section::space_beam([2e8, 8e7], 1e-2, [1e-4; 2], 1e-4).round().with_strength(2e5);
        let mut model = Model::space()
            .section("post", strong)
            .section("thread", Section::bar(2e8, area).with_strength(2e5));
        let mut loads = Vec::new();
        for at in 0..6 {
            let [foot, head, hook] = ["foot", "head", "hook"].map(|name| format!("{name} {at}"));
            for (node, height) in [(&foot, 0.0), (&head, 2.0), (&hook, 4.0)] {
                model = model.node(node, [f64::from(at), 0.0, height]);
            }
            model = (model.fix(&foot, [Ux, Uy, Uz]).fix(&hook, [Ux, Uy, Uz]).fix(&head, [Ux, Uy]))
                .member(Member::bar(format!("post {at}"), &foot, &head, "post"))
                .member(Member::bar(format!("thread {at}"), &head, &hook, "thread"));
            loads.push(Load::on_node(&head).force([0.0, 0.0, -10.0]));
        }
        let analysis = analyse(model.load_case("c", LoadCase::new(loads)));
        // Twelve losses share their solves, and one is followed alone.
        for options in [LossOptions::default(), LossOptions::default().members(["post 0"])] {
            let losses = analysis.losses(&options.cases(["c"]).end_forces(true)).unwrap();
            assert_eq!(losses.get("post 0").unwrap().consequence, expected);
            let thread =
                losses.envelope.iter().find(|entry| entry.id.as_str() == "thread 0").unwrap();
            assert_eq!(thread.worst().unwrap().value > 1.0, expected == Consequence::Overload);
            assert_eq!(
                thread.end_forces.unwrap().tension > 19.0,
                expected == Consequence::Overload
            );
        }
    }
}

#[test]
fn members_that_a_pattern_chooses_can_pass() {
    let analysis = analyse(examples::with_frame_loads(examples::frame_b()));
    let lose = |pattern: &str| {
        analysis.losses(&LossOptions::default().cases(["floors"]).members([pattern]))
    };
    let ground = lose("col*-?1").unwrap();
    let ids: Vec<_> = ground.wholes().map(|loss| loss.id.as_str()).collect();
    assert_eq!(ids.len(), 5);
    assert!(ids.iter().all(|id| id.starts_with("column-") && id.ends_with('1')));
    assert!(
        ground.verdict().line.starts_with("PASS for all 5 chosen losses"),
        "{:?}",
        ground.verdict()
    );
    assert_eq!(lose("*-B5").unwrap().verdict().safety, Safety::Fail);
    assert!(lose("post-*").unwrap_err().to_string().contains("post-*"));
}

#[test]
fn a_load_case_fails_by_rotation_as_the_intact_structure_of_the_losses_does() {
    let section = Section::plane_beam(100.0, 1.0, 1.0).round().with_strength(1e9);
    let model = (Model::plane().section("s", section).node("a", [0.0, 0.0]).node("b", [1.0, 0.0]))
        .member(Member::beam("arm", "a", "b", "s"))
        .fix("a", [Ux, Uy, Rz])
        .load_case("c", LoadCase::new([Load::on_node("b").force([0.0, -40.0])]));
    let analysis = analyse(model);
    let line = analysis.solve("c").unwrap().verdict(&analysis.report().unwrap()).line;
    assert!(line.starts_with("FAIL") && line.contains("node b turns by 0.2000 rad"), "{line}");
}
