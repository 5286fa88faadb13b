//! A stop at any moment of a search keeps a design, and waits for no long pass of losses.

use crate::{analyse, assert_reproduced};
use redundancy_assess::Assess;
use redundancy_assess::{Consequence, LossOptions};
use redundancy_design::{
    BraceOptions, Design, ShapeOptions, SizeOptions, StrengthenOptions, brace, shape, size,
    strengthen,
};
use redundancy_faer::Faer;
use redundancy_model::Direction::*;
use redundancy_model::{Analysis, Load, LoadCase, Member, Model, Options, Result, Section};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// With these, a pass of losses on the truss counts as long.
const CASES: usize = 30;

/// Three panels, of which the last lacks a diagonal. Each post is drawn in pieces, which takes a solve to judge.
fn truss() -> Model {
    let section = Section::plane_beam(2e8, 4e-4, 1e-5).with_strength(2.35e5);
    let mut model = Model::plane().section("s", section).fix(0, [Ux, Uy]).fix(1, [Ux, Uy]);
    for node in 0..8 {
        model = model.node(node, [3.0 * f64::from(node % 2), 2.5 * f64::from(node / 2)]);
    }
    let panel = [[0, 2], [1, 3], [0, 3], [2, 3], [1, 2]];
    for (id, [start, end]) in panel.into_iter().cycle().take(14).enumerate() {
        let mut member = Member::bar(id, start + 2 * (id / 5), end + 2 * (id / 5), "s");
        member.piece_of = [0, 5].contains(&id).then(|| "post".into());
        model = model.member(member);
    }
    (0..CASES).fold(model, |model, case| {
        model.load_case(case, LoadCase::new([Load::on_node(7).force([20.0 + case as f64, -90.0])]))
    })
}

fn losses() -> LossOptions {
    LossOptions::default().cases(0..CASES).impact(2.0).keep_loads(true)
}

/// The designs that are stopped at moments from the first step of the search to its last.
fn stopped(first_phase: &'static str, search: impl Fn(&Analysis) -> Result<Design>) -> Vec<Design> {
    let until = |limit: usize| {
        // It counts the questions for a stop, from the first phase on.
        let asked = Arc::new(AtomicUsize::new(0));
        let (begun, counter) = (asked.clone(), asked.clone());
        let options = Options::default()
            .progress(move |phase, _| {
                begun.fetch_max(usize::from(phase.starts_with(first_phase)), Relaxed);
            })
            .cancel_when(move || {
                counter.load(Relaxed) > 0 && counter.fetch_add(1, Relaxed) > limit
            });
        let design =
            search(&Analysis::with_options(truss(), Faer::with_threads(1), options).unwrap());
        (design.unwrap_or_else(|error| panic!("{error} after {limit}")), asked.load(Relaxed) - 1)
    };
    let questions = until(usize::MAX).1;
    let designs = Vec::from_iter((0..=8).map(|step| until((questions - 1) * step / 8).0));
    for design in &designs {
        assert!(design.summary.stopped);
        assert_reproduced(&truss(), design);
    }
    designs
}

#[track_caller]
fn assert_unchecked(design: &Design) {
    let summary = &design.summary;
    assert!(design.losses.is_none() && !summary.met && summary.after.overloads.is_none());
    assert!(summary.sentences()[0].contains("its losses are not checked"), "{summary:?}");
}

#[test]
fn strengthening_keeps_its_latest_sizes_and_says_that_they_are_not_checked() {
    let overloads = |model: Model| {
        let found = analyse(model).losses(&losses()).unwrap();
        found.wholes().filter(|loss| loss.consequence == Consequence::Overload).count()
    };
    let search = |analysis: &Analysis| strengthen(analysis, &StrengthenOptions::new(losses()));
    let designs = stopped("strengthening", search);
    for design in &designs {
        assert_unchecked(design);
        assert!(design.summary.after.volume > design.summary.before.volume);
    }
    // The last stop came in the final check.
    assert!(overloads(truss()) > 0 && overloads(designs[8].analysis.model()) == 0);

    let first = &stopped("checking the load cases", search)[0];
    assert_unchecked(first);
    assert!(first.edits.is_empty());
}

#[test]
fn braces_under_load_are_kept_and_say_that_they_are_not_checked() {
    let options = BraceOptions { losses: Some(losses()), ..BraceOptions::default() };
    let designs = stopped("checking the load cases", |analysis| brace(analysis, &options));
    designs.iter().for_each(assert_unchecked);
    assert!(!designs[8].summary.braces.is_empty());
}

#[test]
fn the_designs_without_load_are_kept() {
    stopped("finding", |analysis| brace(analysis, &BraceOptions::default()));
    stopped("sizing", |analysis| size(analysis, &SizeOptions::default()));
    stopped("moving", |analysis| shape(analysis, &ShapeOptions::default()));
}
