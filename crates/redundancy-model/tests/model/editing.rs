//! What edits leave behind, and what long work does when it is stopped.

use crate::shapes::{in_space, placed, strip};
use crate::{analyse, solvers, values};
use redundancy_model::Direction::{Ux, Uy};
use redundancy_model::{
    Analysis, Edit, Error, Member, Method, Node, Options, Policy, Section, Support, examples,
};
use redundancy_sparse::Sparse;
use redundancy_testkit::reference::assert_close;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[test]
fn edits_beside_a_dangling_bar_are_updates() {
    for solver in solvers() {
        let dangling = strip(8)
            .section("bar", Section::space_beam([2.1e8; 2], 1e-3, [0.0; 2], 0.0))
            .node("end", [9.0, 2.3])
            .member(Member::bar("loose", "t8", "end", "bar"));
        let mut analysis =
            Analysis::with_options(dangling, solver, Options::default().allow_mechanisms(true))
                .unwrap();
        let steps = [
            (Edit::remove(["b2-t3"]), 1),
            (Edit::remove(["t2-b3"]), 2),
            (Edit::move_nodes([Node::new("end", [9.5, 0.2])]), 2),
            (Edit::add([Member::bar("tie", "b8", "end", "bar")]), 1),
            (Edit::add([Member::bar("brace", "b1", "t4", "bar")]), 0),
        ];
        for (edit, mechanisms) in steps {
            assert_eq!(analysis.apply(&edit).unwrap().method, Method::Update, "{edit:?}");
            let expected = crate::textbook::answer(&analysis.model(), false);
            assert_eq!(
                (analysis.engine().mechanisms(), expected.mechanisms),
                (mechanisms, mechanisms)
            );
            assert_close(&values(&analysis), &expected.redundancy, 1e-9);
        }
    }
}

#[test]
fn a_slender_strip_keeps_its_accuracy() {
    // Far from both ends every bay has the same redundancies.
    let short = analyse(strip(40));
    let long = Analysis::new(strip(4000), Sparse::default()).unwrap();
    assert_close(&values(&long)[19_900..], &values(&short)[100..], 1e-10);
    assert!(long.engine().estimated_error() < 1e-9);
}

#[test]
fn every_node_of_a_plane_strip_in_space_is_a_mechanism_however_it_lies() {
    for (bays, angles) in [(3000, [0.0, 0.0]), (3000, [0.3, 0.8]), (5000, [0.3, 0.8])] {
        let model = placed(in_space(strip(bays)), angles, [0.0; 3]);
        let refusal = Analysis::new(model, Sparse::default()).unwrap_err();
        assert!(
            matches!(refusal, Error::Mechanism { count, .. } if count == Some(2 * bays)),
            "{refusal}"
        );
    }
}

#[test]
fn resizing_again_and_again_leaves_one_section_beside_the_users_own() {
    let mut analysis = analyse(examples::intro_b().section("spare", Section::bar(1.0, 1.0)));
    let names = |analysis: &Analysis| {
        analysis.model().sections.iter().map(|one| one.0.to_string()).collect::<Vec<_>>()
    };
    let first = analysis.model();
    let member = analysis.model().members[0].clone();
    let with_section = |name: &str| {
        let mut member = member.clone();
        member.section = name.into();
        Edit::exchange([member])
    };
    for step in 1..=50 {
        let name = format!("try {step}");
        analysis
            .apply(&with_section(&name).with_section(&name, Section::bar(200.0, step.into())))
            .unwrap();
    }
    assert_eq!(names(&analysis), ["bar", "spare", "try 50"]);
    analysis.apply(&with_section("try 7")).unwrap();
    assert_eq!(names(&analysis), ["bar", "spare", "try 7"]);
    while analysis.undo().unwrap().is_some() {}
    assert_eq!(analysis.model(), first);

    // A bar's r becomes r / (r + f (1 - r)) when it is made f times as stiff.
    let before = analysis.redundancy(&member.id).unwrap();
    for _ in 0..3 {
        analysis.apply(&Edit::scale([&member.id], 2.0)).unwrap();
    }
    assert_close(
        &[analysis.redundancy(&member.id).unwrap()],
        &[before / (before + 8.0 * (1.0 - before))],
        1e-12,
    );
    assert_eq!(names(&analysis), ["bar", "spare", "bar of 1"]);
    let others = first.sections.get(&"bar".into()).unwrap();
    let stiffer = Section::bar(8.0 * others.elastic_modulus.unwrap(), others.area.unwrap());
    analysis.apply(&Edit::change_sections([("bar".into(), stiffer)])).unwrap();
    assert_close(&values(&analysis), &values(&analyse(first.clone())), 1e-12);
    while analysis.undo().unwrap().is_some() {}
    assert_eq!(analysis.model(), first);
}

#[test]
fn supports_keep_their_order() {
    let model = examples::intro_c();
    let mut analysis = analyse(model.clone());
    let all: Vec<_> =
        model.supports.iter().map(|support| Support::new(&support.node, [])).collect();
    analysis.apply(&Edit::support(all)).unwrap_err();
    assert_eq!(analysis.model(), model);
    let model = strip(2).fix("t2", [Ux, Uy]);
    let mut analysis = analyse(model.clone());
    analysis.apply(&Edit::support([Support::new("b0", [])])).unwrap();
    analysis.undo().unwrap();
    assert_eq!(analysis.model(), model);
}

#[test]
fn a_preview_shows_the_edit_and_changes_nothing() {
    for solver in solvers() {
        let mut analysis = Analysis::new(examples::frame_a(), solver).unwrap();
        analysis.set_policy(Policy::Deferred);
        let before = analysis.report().unwrap();
        let edit = examples::frame_a_to_c();
        let (ids, previewed): (Vec<_>, Vec<_>) =
            analysis.preview(&edit).unwrap().into_iter().unzip();
        assert_eq!(analysis.report().unwrap(), before);
        analysis.apply(&edit).unwrap();
        assert!(ids.iter().all(|id| analysis.contains(id)) && !analysis.contains("none"));
        assert!(analysis.engine().pending() > 0);
        analysis.recompute().unwrap();
        assert_eq!(analysis.engine().pending(), 0);
        assert_close(&previewed, &values(&analysis), 1e-9);
    }
}

#[test]
fn work_can_be_cancelled_at_every_step_and_leaves_the_analysis_as_it_was() {
    for solver in solvers() {
        let left = Arc::new(AtomicUsize::new(usize::MAX));
        let counter = left.clone();
        let options = Options::default().cancel_when(move || {
            counter.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err()
        });
        let model = examples::cube(4).with_tolerance(1e-3);
        let mut analysis = Analysis::with_options(model.clone(), solver, options).unwrap();
        let before = values(&analysis);
        // So many members at once make the engine recompute.
        let edit = Edit::scale(model.members.iter().map(|member| &member.id), 2.0);
        let mut steps = 0;
        loop {
            left.store(steps, Relaxed);
            match analysis.apply(&edit) {
                Ok(_) => break,
                Err(error) => assert_eq!(error, Error::Engine(redundancy_core::Error::Cancelled)),
            }
            assert_eq!(analysis.model(), model);
            assert_close(&values(&analysis), &before, 1e-10);
            steps += 1 + steps / 4;
        }
        assert!(steps >= 3, "{steps}");
    }
}

#[test]
fn a_node_goes_with_its_support_once_nothing_names_it() {
    let mut analysis = analyse(examples::intro_b());
    let model = analysis.model();
    let before = analysis.redundancies();
    let spare = Edit::add([]).with_nodes([Node::new(9, [5.0, 5.0])]);
    analysis.apply(&spare.with_supports([Support::new(9, [Ux])])).unwrap();
    let with_spare = analysis.model();
    let refusal = analysis.apply(&Edit::remove_nodes([9, 3])).unwrap_err().to_string();
    assert!(refusal.contains(r#"node "3" still has a member"#), "{refusal}");
    analysis.apply(&Edit::remove_nodes([9])).unwrap();
    assert_eq!((analysis.model(), analysis.redundancies()), (model, before));
    analysis.undo().unwrap();
    assert_eq!(analysis.model(), with_spare);
}
