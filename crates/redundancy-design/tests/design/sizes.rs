//! The design of sizes, against closed forms and searches by other routes.

use crate::{analyse, assert_reproduced, cancelling};
use redundancy_design::Groups;
use redundancy_design::Listed;
use redundancy_design::{SizeOptions, size};
use redundancy_model::Direction::*;
use redundancy_model::{Analysis, Edit, Id, Member, Model, Section, Spring, examples};
use redundancy_sparse::Sparse;

/// The redundancies after each member is scaled by the factor for its position.
fn hidden(model: &Model, mut factor: impl FnMut(usize) -> f64) -> Vec<(Id, f64)> {
    let mut analysis = analyse(model.clone());
    for (position, (id, _)) in analysis.redundancies().into_iter().enumerate() {
        analysis.apply(&Edit::scale([id], factor(position))).unwrap();
    }
    analysis.redundancies()
}

fn side_by_side() -> Model {
    let model =
        Model::plane().section("s", Section::bar(1.0, 1.0)).node(1, [0.0, 0.0]).node(2, [1.0, 0.0]);
    model
        .member(Member::bar("a", 1, 2, "s"))
        .member(Member::bar("b", 1, 2, "s"))
        .fix(1, [Ux, Uy])
        .fix(2, [Uy])
}

#[test]
fn hidden_sizes_are_found_for_trusses_frames_and_springs() {
    let sprung = examples::frame_c().spring(Spring::grounded("k", "A5", [(Ux, 1e4), (Uy, 1e3)]));
    for (seed, model) in
        (0..).zip([examples::cube(3), examples::frame_a(), examples::frame_b(), sprung])
    {
        let mut rng = fastrand::Rng::with_seed(seed);
        let options = SizeOptions {
            target: Some(Listed::from_iter(hidden(&model, |_| 8_f64.powf(2.0 * rng.f64() - 1.0)))),
            ..SizeOptions::default()
        };
        let design =
            size(&Analysis::new(model.clone(), Sparse::default()).unwrap(), &options).unwrap();
        assert!(
            design.summary.met && design.summary.after.largest_distance < Some(1e-5),
            "{seed}: {:?}",
            design.summary
        );
        assert_reproduced(&model, &design);
    }
}

#[test]
fn two_bars_side_by_side_have_a_closed_form() {
    let target = [("a", 0.8), ("b", 0.2)];
    let design = size(
        &analyse(side_by_side()),
        &SizeOptions { target: Some(Listed::from_iter(target)), ..SizeOptions::default() },
    )
    .unwrap();
    let areas: Vec<_> = design
        .analysis
        .model()
        .sections
        .iter()
        .skip(1)
        .map(|entry| entry.1.area.unwrap())
        .collect();
    assert!((areas[0] - 0.4).abs() < 1e-4 && (areas[1] - 1.6).abs() < 1e-4, "{areas:?}");

    let bounded = size(
        &analyse(side_by_side()),
        &SizeOptions {
            target: Some(Listed::from_iter(target)),
            range: Some([1.0, 2.0]),
            ..SizeOptions::default()
        },
    )
    .unwrap();
    assert!((bounded.analysis.redundancy("a").unwrap() - 2.0 / 3.0).abs() < 1e-9);
    assert!(!bounded.summary.met && bounded.summary.reasons == ["the range holds back 2 sizes"]);
}

#[test]
fn groups_keep_one_size_and_the_rest_keep_theirs() {
    let model = examples::cube(2);
    let target = hidden(&model, |position| [3.0, 0.5, 1.0, 1.0, 1.0][position % 5]);
    let listed: Vec<_> = target.into_iter().enumerate().filter(|entry| entry.0 % 5 < 2).collect();
    let groups =
        listed.iter().map(|(position, (id, _))| (id.clone(), Id::from(["x", "y"][position % 5])));
    let options = SizeOptions {
        groups: Groups::Listed(Listed::from_iter(groups)),
        target: Some(Listed::from_iter(listed.iter().map(|entry| entry.1.clone()))),
        ..SizeOptions::default()
    };
    let sized = size(&analyse(model), &options).unwrap().analysis.model();
    for (name, area) in [("bar", 1.0), ("bar of x", 3.0), ("bar of y", 0.5)] {
        assert!(
            (sized.sections.get(&name.into()).unwrap().area.unwrap() - area).abs() < 1e-3,
            "{name}"
        );
    }
    assert_eq!(sized.sections.iter().len(), 3);
}

#[test]
fn a_target_out_of_reach_gets_its_reason_and_the_nearest_result() {
    let pair = |a, b| SizeOptions {
        target: Some(Listed::from_iter([("a", a), ("b", b)])),
        ..SizeOptions::default()
    };
    let wrong_sum = size(&analyse(side_by_side()), &pair(0.9, 0.5)).unwrap();
    assert!((wrong_sum.analysis.redundancy("a").unwrap() - 0.7).abs() < 1e-4);
    for (design, reason) in [
        (wrong_sum, "add up to 1.400"),
        (size(&analyse(side_by_side()), &pair(1.5, -0.5)).unwrap(), "between 0 and"),
        (
            size(&analyse(examples::intro_a()), &SizeOptions::default()).unwrap(),
            r#"need a brace to gain that much: "1", "5""#,
        ),
    ] {
        let summary = design.summary;
        assert!(
            !summary.met
                && summary.reasons[0].contains(reason)
                && summary.after.distance < summary.before.distance,
            "{summary:?}"
        );
    }
}

#[test]
fn the_nearest_sizes_are_a_least_squares_minimum() {
    let design = size(
        &analyse(examples::frame_b()),
        &SizeOptions { range: Some([0.5, 2.0]), ..SizeOptions::default() },
    )
    .unwrap();
    let model = design.analysis.model();
    let distance = design.summary.after.distance.unwrap();
    for (member, factor) in model.members.iter().flat_map(|member| [(member, 0.99), (member, 1.01)])
    {
        if (0.5..=2.0).contains(
            &(factor * model.sections.get(&member.section).unwrap().area.unwrap() / 5.4e-3),
        ) {
            let mut analysis = analyse(model.clone());
            analysis.apply(&Edit::scale([&member.id], factor)).unwrap();
            let squares = analysis
                .report()
                .unwrap()
                .members
                .into_iter()
                .map(|one| (one.redundancy - 40.0 / 105.0 * one.modes.len() as f64).powi(2));
            assert!((squares.sum::<f64>() / 55.0).sqrt() > distance - 1e-6, "{}", member.id);
        }
    }
}

#[test]
fn a_cancelled_search_keeps_its_best() {
    let summary =
        size(&cancelling(examples::cube(3), "sizing", 4), &SizeOptions::default()).unwrap().summary;
    assert!(
        summary.stopped
            && !summary.met
            && summary.analyses == 4
            && summary.after.distance < summary.before.distance
    );
}

#[test]
fn sizes_that_cut_the_least_reserve_say_so() {
    use redundancy_model::WarningKind::ReserveLowered;
    let analysis = analyse(examples::intro_b());
    let least = analysis.redundancies().into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    let warns = |share: f64| {
        let options = SizeOptions {
            target: Some(Listed::from_iter([(least.0.clone(), share * least.1)])),
            ..SizeOptions::default()
        };
        let summary = size(&analysis, &options).unwrap().summary;
        assert!(summary.met);
        let is_warned = summary.warnings().iter().any(|warning| warning.kind == ReserveLowered);
        assert_eq!(summary.sentences().concat().contains("lowers the least reserve"), is_warned);
        is_warned
    };
    assert!(warns(0.3) && !warns(0.9));
}

#[test]
fn sizes_of_a_determinate_structure_claim_no_success() {
    let mut analysis = analyse(examples::intro_a());
    analysis.remove(4).unwrap();
    assert_eq!(analysis.engine().indeterminacy(), 0);
    let summary = size(&analysis, &SizeOptions::default()).unwrap().summary;
    assert!(summary.sentences()[0].contains("statically determinate"));
}
