//! Seeded random frames and edits, on both engines.

use crate::maker::maker;
use crate::{textbook, values};
use redundancy_core::Solver;
use redundancy_faer::Faer;
use redundancy_model::{Analysis, Error, Method, Model, Options, Policy};
use redundancy_sparse::Sparse;
use redundancy_testkit::reference::assert_close;

#[track_caller]
fn assert_right(analysis: &Analysis, with_critical: bool, seed: u64) {
    let report = analysis.report().unwrap();
    let expected = textbook::answer(&analysis.model(), with_critical);
    assert_eq!(
        (report.dofs, report.mechanisms),
        (expected.dofs, expected.mechanisms),
        "seed {seed}"
    );
    assert_close(&values(analysis), &expected.redundancy, 1e-7);
    if with_critical {
        assert_eq!(
            report.members.iter().map(|member| member.critical).collect::<Vec<_>>(),
            expected.critical,
            "seed {seed}"
        );
    }
}

fn engines(model: &Model, allow_mechanisms: bool) -> Vec<Result<Analysis, Error>> {
    let options = Options::default().policy(Policy::Deferred).allow_mechanisms(allow_mechanisms);
    let solvers: [Solver; 2] = [Faer::default().into(), Sparse::default().into()];
    solvers
        .into_iter()
        .map(|solver| Analysis::with_options(model.clone(), solver, options.clone()))
        .collect()
}

#[test]
fn frames_with_or_without_mechanisms_match_the_textbook() {
    let mut stable = 0;
    for seed in 0..300 {
        let model = maker(seed).model();
        let mechanisms = textbook::answer(&model, false).mechanisms;
        stable += usize::from(mechanisms == 0);
        for analysis in engines(&model, true).iter() {
            assert_right(analysis.as_ref().unwrap(), true, seed);
        }
        for strict in engines(&model, false) {
            let count = strict.map_or_else(
                |error| if let Error::Mechanism { count, .. } = error { count } else { None },
                |_| Some(0),
            );
            assert_eq!(count, Some(mechanisms), "seed {seed}");
        }
    }
    assert!((50..250).contains(&stable), "{stable} of 300 are stable");
}

#[test]
fn edits_match_the_textbook_on_both_engines_and_can_be_undone() {
    let mut updates = 0;
    let mut recomputations = 0;
    let mut refusals = 0;
    for seed in 0..100 {
        let mut maker = maker(seed);
        let model = maker.model();
        let allow_mechanisms = seed % 3 == 0;
        let Ok(mut analyses) =
            engines(&model, allow_mechanisms).into_iter().collect::<Result<Vec<_>, _>>()
        else {
            continue;
        };
        for step in 0..25 {
            let before = analyses[0].model();
            let edit = maker.edit(&analyses[0].model());
            for analysis in &mut analyses {
                match analysis.apply(&edit) {
                    Ok(outcome) => {
                        *(if outcome.method == Method::Update {
                            &mut updates
                        } else {
                            &mut recomputations
                        }) += 1
                    }
                    Err(Error::Mechanism { moving, .. }) => {
                        let mut lenient = engines(&before, true).remove(0).unwrap();
                        lenient.apply(&edit).unwrap();
                        assert!(
                            !moving.is_empty()
                                && textbook::answer(&lenient.model(), false).mechanisms > 0
                        );
                        assert_eq!(analysis.model(), before);
                        refusals += 1;
                    }
                    Err(other) => panic!("seed {seed}, step {step}: {other}"),
                }
                assert_right(analysis, step == 24, seed);
            }
            let [dense, sparse] = [0, 1].map(|at| analyses[at].engine().matrix().unwrap());
            assert_close(dense.data(), sparse.data(), 1e-6);
        }
        for analysis in &mut analyses {
            while analysis.undo().unwrap().is_some() {}
            assert_eq!(analysis.model(), model);
            assert_close(&values(analysis), &textbook::answer(&model, false).redundancy, 1e-7);
        }
    }
    assert!(
        refusals > 50 && updates > 1000 && recomputations < updates / 10,
        "{updates}, {recomputations}, {refusals}"
    );
}

#[test]
fn springs_offsets_and_links_match_the_textbook_through_edits() {
    let (mut updates, mut edits) = (0, 0);
    for seed in 0..200 {
        let mut maker = maker(seed);
        let model = maker.model_with_parts();
        let mut analysis = engines(&model, true).remove(seed as usize / 2 % 2).unwrap();
        for step in 0..8 {
            let model = analysis.model();
            let report = analysis.report().unwrap();
            let expected = textbook::constrained(&model);
            let fresh = engines(&model, true).remove(0).unwrap().report().unwrap();
            assert_close(&values(&analysis), &expected, 1e-7);
            assert_eq!(
                (report.dofs, report.mechanisms),
                (fresh.dofs, fresh.mechanisms),
                "seed {seed}, step {step}"
            );
            for (found, fresh) in report.members.iter().zip(&fresh.members) {
                assert!(
                    found.critical == fresh.critical
                        && (found.reserve - fresh.reserve).abs() < 1e-7,
                    "seed {seed}"
                );
            }
            let outcome = analysis.apply(&maker.edit_with_parts(&model)).unwrap();
            updates += usize::from(outcome.method == Method::Update);
            edits += 1;
        }
        while analysis.undo().unwrap().is_some() {}
        assert_eq!(analysis.model(), model);
    }
    assert!(updates > edits * 8 / 10, "{updates} of {edits}");
}

#[test]
fn with_those_parts_a_member_is_critical_just_if_it_cannot_be_removed() {
    let mut counts = [0; 2];
    for seed in 0..300 {
        let model = maker(seed).model_with_parts();
        let Ok(mut analysis) = engines(&model, false).remove(seed as usize / 2 % 2) else {
            continue;
        };
        let ends = model.members.iter().flat_map(|member| &member.nodes);
        let ends: Vec<_> =
            ends.chain(model.springs.iter().flat_map(|spring| &spring.nodes)).collect();
        // The last member of a node is critical, and may be removed all the same.
        if ends.iter().any(|node| ends.iter().filter(|other| *other == node).count() == 1) {
            continue;
        }
        for member in analysis.report().unwrap().members {
            assert_eq!(
                analysis.remove(&member.id).is_err(),
                member.critical,
                "seed {seed}: {}",
                member.id
            );
            analysis.undo().unwrap();
            counts[usize::from(member.critical)] += 1;
        }
    }
    assert!(counts[0] > 500 && counts[1] > 100, "{counts:?}");
}
