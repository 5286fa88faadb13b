//! The design of braces, against closed forms and searches by other routes.

use crate::{analyse, assert_reproduced, cancelling};
use fastrand::Rng;
use redundancy_assess::Assess;
use redundancy_design::Listed;
use redundancy_design::steps::rank_candidates;
use redundancy_design::{BraceOptions, brace};
use redundancy_model::Direction::*;
use redundancy_model::{Analysis, Id, Member, Model, Section, examples};
use redundancy_sparse::Sparse;

/// Without its upper piece the lower one swings, though the portal stands without the whole post.
#[test]
fn no_steel_goes_to_a_stub() {
    let mut model = Model::plane().section("s", Section::plane_beam(1.0, 1.0, 0.02));
    for (bay, name) in ["A", "B", "C"].into_iter().enumerate() {
        for (level, height) in [0.0, 1.0, 3.0].into_iter().enumerate() {
            model = model.node(format!("{name}{level}"), [4.0 * bay as f64, height]);
        }
        for level in 0..2 {
            let [start, end] = [level, level + 1].map(|level| format!("{name}{level}"));
            model = model.member(Member::beam(&start, &start, end, "s"));
        }
        model = model
            .fix(format!("{name}0"), if name == "B" { vec![Ux, Uy] } else { vec![Ux, Uy, Rz] });
    }
    let model = model
        .member(Member::beam("AB", "A2", "B2", "s"))
        .member(Member::beam("BC", "B2", "C2", "s"));
    let analysis = analyse(model.clone());
    assert!(analysis.is_critical(&"B1".into()).unwrap());
    let summary = brace(&analysis, &BraceOptions::default()).unwrap().summary;
    assert!(summary.met && summary.braces.is_empty() && summary.before.critical == 0);

    // On pins all round, a whole post is critical, and the braces go to joints.
    let mut pinned = model;
    pinned.supports.iter_mut().for_each(|support| support.fix = vec![Ux, Uy]);
    let design = brace(&analyse(pinned), &BraceOptions::default()).unwrap();
    assert!(design.summary.met && !design.summary.braces.is_empty());
    assert!(
        design
            .summary
            .braces
            .iter()
            .flat_map(|brace| &brace.member.nodes)
            .all(|node| !node.as_str().ends_with('1'))
    );
    let losses = design.analysis.losses(&Default::default()).unwrap();
    assert!(losses.wholes().all(|loss| !loss.critical));
}

/// Statically determinate: each new node hangs on two bars, or on one beam.
fn grown(seed: u64, with_beams: bool) -> Model {
    let mut rng = Rng::with_seed(seed);
    let mut model = Model::plane().section("s", Section::plane_beam(1.0, 1.0, 0.02));
    model = model.node(0, [0.0, 0.0]).node(1, [0.0, 2.0]).node(2, [1.0, -1.5]);
    model = (0..3).fold(model, |model, node| model.fix(node, [Ux, Uy, Rz]));
    let mut clamped = 1;
    for node in 3..8_usize {
        model = model
            .node(node, [0.8 * node as f64 - 1.0 + rng.f64(), (2 * (node % 2)) as f64 + rng.f64()]);
        if with_beams && node % 2 == 1 {
            model.members.push(Member::beam(
                format!("b{node}"),
                std::mem::replace(&mut clamped, node),
                node,
                "s",
            ));
        } else {
            model.members.extend(
                [1, 2].map(|back| Member::bar(format!("{node}-{back}"), node - back, node, "s")),
            );
        }
    }
    model
}

/// The least reserve with these bars, if no member is critical or nearly so.
fn least_reserve(model: &Model, bars: &[&(Id, Id)]) -> Option<f64> {
    let mut model = model.clone();
    model.members.extend(
        bars.iter().map(|(start, end)| Member::bar(format!("{start}+{end}"), start, end, "s")),
    );
    let members = analyse(model).report().unwrap().members;
    members.iter().try_fold(1.0, |least, member| {
        (!member.critical && !member.nearly_critical).then(|| member.reserve.min(least))
    })
}

/// The best least reserve over all sets of this many more bars.
fn best_set<'a>(
    model: &Model,
    among: &'a [(Id, Id)],
    more: usize,
    chosen: &[&'a (Id, Id)],
) -> Option<f64> {
    if more == 0 {
        return least_reserve(model, chosen);
    }
    let with = |first: usize| {
        best_set(model, &among[first + 1..], more - 1, &[chosen, &[&among[first]]].concat())
    };
    (0..among.len()).filter_map(with).reduce(f64::max)
}

#[test]
fn the_fewest_bars_and_their_least_reserve_match_trying_every_set() {
    for (seed, with_beams) in (0..8).flat_map(|seed| [(seed, false), (seed, true)]) {
        let model = grown(seed, with_beams);
        let options = BraceOptions { max_length: Some(4.5), ..BraceOptions::default() };
        let all = rank_candidates(&analyse(model.clone()), &options).unwrap();
        let design = brace(&analyse(model.clone()), &options).unwrap();
        let summary = &design.summary;
        let count = design.summary.braces.len();
        assert!(summary.met && summary.after.critical == 0, "{seed}: {summary:?}");
        assert_eq!(best_set(&model, &all, count - 1, &[]), None, "{seed}: fewer than {count} do");
        let best = best_set(&model, &all, count, &[]).unwrap();
        assert!(
            summary.after.least_reserve > 0.999 * best,
            "{seed}, {with_beams}: {} for {best}",
            summary.after.least_reserve
        );
        assert_reproduced(&model, &design);
    }
}

#[test]
fn frame_a_is_braced_alike_on_both_engines_and_each_bar_says_what_it_cures() {
    let design = brace(&analyse(examples::frame_a()), &BraceOptions::default()).unwrap();
    let sparse = brace(
        &Analysis::new(examples::frame_a(), Sparse::default()).unwrap(),
        &BraceOptions::default(),
    )
    .unwrap();
    assert_eq!(design.edits, sparse.edits);
    assert!(design.summary.met && design.analysis.report().unwrap().warnings.is_empty());
    let before = analyse(examples::frame_a()).report().unwrap();
    for proposal in design.summary.braces {
        let after = analyse(examples::frame_a().member(proposal.member)).report().unwrap();
        let cured = before
            .members
            .iter()
            .zip(&after.members)
            .filter(|(before, after)| before.critical && !after.critical);
        assert_eq!(proposal.cures, cured.map(|pair| pair.0.id.clone()).collect::<Vec<_>>());
    }
}

#[test]
fn no_candidate_doubles_a_member_or_passes_a_node() {
    let model = examples::strip(3)
        .node("on", [0.5, 1.0])
        .member(Member::bar("post", "on", "b0", "bar"))
        .fix("on", [Ux]);
    let all = rank_candidates(
        &analyse(model),
        &BraceOptions { max_length: Some(9.0), ..BraceOptions::default() },
    )
    .unwrap();
    let mut names: Vec<_> = all.iter().map(|(start, end)| format!("{start}-{end}")).collect();
    names.sort();
    assert_eq!(
        names,
        ["b0-t2", "b0-t3", "b1-on", "b1-t3", "b2-on", "b3-on", "t0-b2", "t0-b3", "t1-b3"]
    );
}

#[test]
fn a_count_takes_the_bars_that_help_most() {
    let one = brace(
        &analyse(examples::frame_a()),
        &BraceOptions { max_length: Some(6.2), count: Some(1), ..BraceOptions::default() },
    )
    .unwrap()
    .summary;
    assert!(
        !one.met && one.braces.len() == 1 && one.after.critical == 20 - one.braces[0].cures.len()
    );
    assert!(one.braces[0].cures.len() >= 6, "{one:?}");

    let model = examples::cube(2);
    let options = BraceOptions {
        section: Some("bar".into()),
        max_length: Some(1.8),
        ..BraceOptions::default()
    };
    let summaries = [1, 2, 6].map(|count| {
        brace(&analyse(model.clone()), &BraceOptions { count: Some(count), ..options.clone() })
            .unwrap()
            .summary
    });
    assert_eq!(summaries.each_ref().map(|summary| summary.braces.len()), [1, 2, 6]);
    assert!(
        summaries[2].after.least_reserve
            > summaries[1].after.least_reserve.max(summaries[0].before.least_reserve)
    );
}

#[test]
fn what_no_candidate_cures_is_named() {
    let options = BraceOptions {
        candidates: Some(Listed::from_iter([("B0", "A1"), ("A1", "A2")])),
        ..BraceOptions::default()
    };
    let summary = brace(&analyse(examples::frame_a()), &options).unwrap().summary;
    assert!(
        !summary.met && summary.braces.len() == 1 && summary.uncured.len() == 18,
        "{summary:?}"
    );
    assert!(
        summary.reasons[0].starts_with(r#"no candidate can cure "column-A2""#)
            && summary.settings.contains("1 of the list")
    );
}

#[test]
fn a_cancelled_search_keeps_its_best() {
    let summary = brace(&cancelling(examples::frame_a(), "trying", 2), &BraceOptions::default())
        .unwrap()
        .summary;
    assert!(summary.stopped && summary.after.critical == 0);
}

#[test]
fn a_warren_truss_gets_longer_bars_by_default_and_a_hint_under_a_limit() {
    use redundancy_model::Direction::{Ux, Uy};
    let mut model = Model::plane().section("s", Section::bar(1.0, 1.0));
    for node in 0..9_usize {
        model = model.node(node, [node as f64, (node % 2) as f64 * 3.0_f64.sqrt()]);
        for other in node.saturating_sub(2)..node {
            model.members.push(Member::bar(model.members.len(), other, node, "s"));
        }
    }
    let analysis = analyse(model.fix(0, [Ux, Uy]).fix(8, [Ux, Uy]));
    let summary = brace(&analysis, &BraceOptions::default()).unwrap().summary;
    assert!(!summary.braces.is_empty() && summary.after.critical < summary.before.critical);
    let limited =
        brace(&analysis, &BraceOptions { max_length: Some(3.0), ..BraceOptions::default() })
            .unwrap()
            .summary;
    assert!(limited.reasons.concat().contains("length of 3.000: allow longer ones"), "{limited:?}");
}
