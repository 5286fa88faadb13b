//! Rounded coordinates: near mechanisms, nearly critical members, and the tolerance.

use crate::shapes::{arch, mast, placed, rafter, rounded, strip, triangle_on_concurrent_bars};
use crate::{analyse, solvers, values};
use fastrand::Rng;
use redundancy_model::Direction::{Rz, Ux, Uy};
use redundancy_model::{
    Analysis, Direction, Edit, Error, Member, Model, Node, Options, Report, Section, WarningKind,
    examples,
};
use redundancy_testkit::reference::assert_close;

fn lenient(model: Model, seed: usize) -> Analysis {
    let solver = solvers()[seed % 2].clone();
    Analysis::with_options(model, solver, Options::default().allow_mechanisms(true)).unwrap()
}

fn critical(report: &Report) -> Vec<&str> {
    report
        .members
        .iter()
        .filter(|member| member.critical)
        .map(|member| member.id.as_str())
        .collect()
}

/// Each member with a section of its own, up to a million times stiffer than another's.
fn uneven(mut model: Model, rng: &mut Rng) -> Model {
    for member in &mut model.members {
        let mut section = *model.sections.get(&member.section).unwrap();
        section.elastic_modulus = Some(1e6_f64.powf(rng.f64()));
        model.sections.insert(&member.id, section);
        member.section = member.id.clone();
    }
    model
}

#[test]
fn a_model_moved_turned_and_rounded_keeps_its_verdict_or_gets_a_warning() {
    let propped = triangle_on_concurrent_bars()
        .node("S", [3.0, -4.0])
        .member(Member::bar("prop", "p", "S", "bar"))
        .fix("S", [Ux, Uy]);
    let shapes = [
        mast(1),
        mast(3),
        rafter(),
        triangle_on_concurrent_bars(),
        propped,
        arch(0.0),
        arch(0.02),
        strip(12),
        examples::cube(2),
        examples::frame_a(),
        examples::intro_b(),
    ];
    let mut warned = 0;
    for seed in 0..440 {
        let mut rng = Rng::with_seed(seed as u64);
        let mut exact = shapes[seed % shapes.len()].clone();
        if rng.bool() {
            exact = uneven(exact, &mut rng);
        }
        let meant = lenient(exact.clone(), 0).report().unwrap();
        let shift = [(); 3].map(|()| rng.f64() * [1.0, 1e3, 5e6][seed % 3]);
        let decimals = [3, 3, 4, 6, 8, 12][rng.usize(..6)];
        let drawn = rounded(placed(exact, [6.0 * rng.f64(), 6.0 * rng.f64()], shift), decimals);

        let literal = lenient(drawn.clone(), seed / 2).report().unwrap();
        assert_eq!(literal.mechanisms + literal.near_mechanisms, meant.mechanisms, "seed {seed}");
        for (found, wanted) in literal.members.iter().zip(&meant.members) {
            let is_flagged = found.critical || found.nearly_critical;
            assert!(
                is_flagged == wanted.critical || (is_flagged && meant.mechanisms > 0),
                "seed {seed}: {found:?}"
            );
        }
        let is_safe =
            |report: &Report| report.verdict().line.contains("because no loss is checked");
        assert!(is_safe(&meant) || !is_safe(&literal), "seed {seed}");
        warned += usize::from(!literal.warnings.is_empty());

        let trusted = lenient(drawn.with_tolerance(0.1_f64.powi(decimals as i32)), seed / 2)
            .report()
            .unwrap();
        assert_eq!(
            (
                trusted.indeterminacy,
                trusted.mechanisms,
                trusted.near_mechanisms,
                critical(&trusted)
            ),
            (meant.indeterminacy, meant.mechanisms, 0, critical(&meant)),
            "seed {seed}, {decimals} decimals"
        );
        let totals =
            |report: &Report| report.members.iter().map(|one| one.redundancy).collect::<Vec<_>>();
        assert_close(&totals(&trusted), &totals(&meant), 2e-2);
    }
    assert!((100..300).contains(&warned), "{warned} of 440 had a warning");
}

#[test]
fn results_do_not_depend_on_the_origin() {
    for (seed, shape) in [rafter(), mast(2), triangle_on_concurrent_bars()].into_iter().enumerate()
    {
        let near = placed(shape.clone(), [0.4, 0.0], [0.0; 3]);
        let far = placed(shape, [0.4, 0.0], [512_345.678, 5_412_345.321, 300.0]);
        let [near, far] = [near, far].map(|model| lenient(model, seed));
        assert_close(&values(&far), &values(&near), 1e-7);
        let [near, far] = [near, far].map(|analysis| analysis.report().unwrap());
        assert_eq!(
            (far.mechanisms, critical(&far), &far.warnings),
            (near.mechanisms, critical(&near), &near.warnings)
        );
    }
}

#[test]
fn slender_and_shallow_structures_stay_quiet() {
    for (seed, model) in
        [strip(150), strip(4000), arch(0.005), crate::conditioning::cantilever(1000)]
            .into_iter()
            .enumerate()
    {
        let report = lenient(model, 1 | seed).report().unwrap();
        assert_eq!((report.mechanisms, &report.warnings[..]), (0, &[][..]), "{seed}");
    }
}

#[test]
fn hundreds_of_near_mechanisms_are_all_found() {
    let report = lenient(rounded(placed(mast(60), [0.3, 0.0], [0.0; 3]), 3), 1).report().unwrap();
    let warning =
        report.warnings.iter().find(|warning| warning.kind == WarningKind::NearMechanism).unwrap();
    let crossings = warning.nodes.iter().filter(|node| node.as_str().starts_with('x')).count();
    assert_eq!(
        (report.mechanisms + report.near_mechanisms, crossings),
        (240, report.near_mechanisms)
    );
}

#[test]
fn a_tolerance_refuses_the_edit_that_leaves_a_near_mechanism() {
    let flattening = Edit::move_nodes([Node::new("m", [5.0, 0.0004])]);
    for (model, edit) in [(rounded(rafter(), 3), Edit::remove(["m-b"])), (arch(0.1), flattening)] {
        let mut literal = analyse(model.clone());
        literal.apply(&edit).unwrap();
        assert_eq!(literal.report().unwrap().near_mechanisms, 1);

        let mut analysis = analyse(model.with_tolerance(0.001));
        let before = (analysis.model(), values(&analysis));
        for refusal in [analysis.preview(&edit).unwrap_err(), analysis.apply(&edit).unwrap_err()] {
            let Error::Mechanism { moving, .. } = &refusal else { panic!("{refusal}") };
            assert_eq!(moving[0].node.as_str(), "m");
        }
        assert_eq!((analysis.model(), analysis.undo().unwrap()), (before.0, None));
        assert_close(&values(&analysis), &before.1, 1e-9);

        let mut allowing = lenient(analysis.model(), 1);
        allowing.apply(&edit).unwrap();
        allowing.recompute().unwrap();
        assert_eq!(allowing.engine().mechanisms(), 1);
        allowing.undo().unwrap();
        assert_eq!(allowing.engine().mechanisms(), 0);
    }
}

#[test]
fn within_a_tolerance_a_rotation_that_only_rounding_stiffens_is_no_degree_of_freedom() {
    let beam = Model::space()
        .section("open", Section::space_beam([2.1e8, 8.1e7], 5e-3, [6e-6, 8e-5], 0.0))
        .node(1, [0.0, 0.0, 0.0])
        .node(2, [2.333, 1.0, 0.667])
        .node(3, [7.0, 3.0, 2.0])
        .member(Member::beam(1, 1, 2, "open"))
        .member(Member::beam(2, 2, 3, "open"))
        .fix(1, Direction::ALL)
        .fix(3, Direction::ALL);
    assert_eq!(analyse(beam.clone()).report().unwrap().near_mechanisms, 1);
    let report = analyse(beam.with_tolerance(0.001)).report().unwrap();
    assert_eq!((report.dofs, report.indeterminacy, report.warnings.len()), (5, 5, 0));
}

fn portal() -> Model {
    Model::plane()
        .section("s", Section::plane_beam(2.1e8, 5e-3, 8e-5))
        .node("a", [0.0, 0.0])
        .node("b", [0.0, 4.0])
        .node("c", [6.0, 4.0])
        .node("d", [6.0, 0.0])
        .member(Member::beam("left", "a", "b", "s"))
        .member(Member::beam("girder", "b", "c", "s"))
        .member(Member::beam("right", "c", "d", "s"))
        .fix("a", [Ux, Uy, Rz])
        .fix("d", [Ux, Uy, Rz])
}

#[test]
fn a_tolerance_joins_nodes_with_their_supports_also_in_edits() {
    let mut drawn = portal().node("b2", [0.001, 4.001]).node("d2", [6.0, -0.0005]).fix("d2", [Rz]);
    drawn.members[1].nodes[0] = "b2".into();
    drawn.supports[1].fix = vec![Ux, Uy];
    let mut analysis =
        analyse(drawn.member(Member::beam("stub", "b", "b2", "s")).with_tolerance(0.001));
    assert_eq!(analysis.model(), portal().with_tolerance(0.001));
    let joined = &analysis.report().unwrap().warnings[0];
    assert_eq!(
        (joined.kind, joined.nodes.len(), &joined.members[..]),
        (WarningKind::JoinedNodes, 4, &["stub".into()][..])
    );

    let brace = Edit::add([Member::bar("brace", "b2", "d3", "s")])
        .with_nodes([Node::new("d3", [6.0003, 0.0])]);
    analysis.apply(&brace).unwrap();
    assert_eq!(
        analysis.model(),
        portal().with_tolerance(0.001).member(Member::bar("brace", "b", "d", "s"))
    );
    analysis.undo().unwrap();
    assert_eq!(&analysis.report().unwrap().warnings[0], joined);

    assert!(
        portal()
            .with_tolerance(10.0)
            .validate()
            .unwrap_err()
            .to_string()
            .contains("as long as the members")
    );
    assert!(portal().with_tolerance(f64::NAN).validate().is_err());
}

#[test]
fn many_slips_of_one_kind_make_one_warning_that_lists_them_all() {
    let mut model = strip(40);
    for bay in 1..=30 {
        let twin = format!("twin{bay}");
        let x = f64::from(bay);
        model = model
            .node(&twin, [x + 0.001, 1.0])
            .node(format!("mid{bay}"), [x + 0.5, 0.0002])
            .member(Member::bar(format!("hanger{bay}"), &twin, format!("mid{bay}"), "bar"))
            .member(Member::bar(
                format!("again{bay}"),
                format!("t{bay}"),
                format!("b{bay}"),
                "bar",
            ));
    }
    let warnings = lenient(model, 1).report().unwrap().warnings;
    let found: Vec<_> =
        warnings.iter().map(|one| (one.kind, one.nodes.len(), one.members.len())).collect();
    use WarningKind::*;
    assert_eq!(found, [(CloseNodes, 60, 0), (NodeOnMember, 30, 30), (DuplicateMembers, 60, 60)]);
    assert!(warnings.iter().all(|warning| warning.message.contains("and 24 more")));
}
