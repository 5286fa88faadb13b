//! The design of shapes, against closed forms and searches by other routes.

use crate::{analyse, assert_reproduced, cancelling};
use fastrand::Rng;
use redundancy_design::Listed;
use redundancy_design::steps::gradient;
use redundancy_design::{ShapeOptions, shape};
use redundancy_model::Direction::{self, *};
use redundancy_model::{Analysis, Link, Member, Model, Section, Spring, examples};
use redundancy_sparse::Sparse;

/// Every pair of six nodes is joined, by bars and by beams with hinges, offsets and turned sections.
fn tangle(seed: u64) -> Model {
    let mut rng = Rng::with_seed(seed);
    let dimension = 2 + seed as usize % 2;
    let mut point =
        |size: f64| (0..dimension).map(|_| size * (rng.f64() - 0.5)).collect::<Vec<_>>();
    let section = Section::space_beam([200.0, 80.0], 1.0, [0.05, 0.2], 0.1);
    let mut model = if dimension == 2 { Model::plane() } else { Model::space() };
    model = (0..6).fold(
        model.section(0, section).section(1, section.with_shear_areas(0.1, 0.05)),
        |model, id| model.node(id, point(8.0)),
    );
    for (id, (start, end)) in
        (0..6).flat_map(|end| (0..end).map(move |start| (start, end))).enumerate()
    {
        let beam = Member::beam(id, start, end, id % 2);
        model.members.push(match id % 5 {
            0 => Member::bar(id, start, end, 0),
            1 => beam.with_releases([Rz], []),
            2 => beam.with_y_axis(point(1.0)),
            3 => beam.with_offsets(point(0.5), point(0.5)),
            _ => beam,
        });
    }
    let held = if dimension == 2 { &[Ux, Uy, Rz][..] } else { &Direction::ALL };
    model.fix(0, held).link(Link::new(1, 2).only([Ux, Rz])).spring(Spring::grounded(
        "k",
        1,
        [(Uy, 9.0)],
    ))
}

#[test]
fn gradients_match_finite_differences() {
    for (seed, model) in
        (0..6).map(tangle).chain([examples::cube(2), examples::frame_b()]).enumerate()
    {
        let mut rng = Rng::with_seed(1);
        let count = model.members.len() + model.springs.len();
        let weights: Vec<_> = (0..count).map(|_| rng.f64() - 0.5).collect();
        let value = |node: usize, axis: usize, step: f64| {
            let mut model = model.clone();
            model.nodes[node].at[axis] += step;
            analyse(model)
                .redundancies()
                .iter()
                .zip(&weights)
                .map(|(member, weight)| member.1 * weight)
                .sum::<f64>()
        };
        for analysis in
            [analyse(model.clone()), Analysis::new(model.clone(), Sparse::default()).unwrap()]
        {
            let found = gradient(&analysis, &weights).unwrap();
            for (node, axis) in (3..model.nodes.len())
                .flat_map(|node| (0..model.dimension.into()).map(move |axis| (node, axis)))
            {
                let expected = (value(node, axis, 1e-5) - value(node, axis, -1e-5)) / 2e-5;
                assert!(
                    (found[node][axis] - expected).abs() < 1e-7 * (1.0 + expected.abs()),
                    "{seed}: {} for {expected}",
                    found[node][axis]
                );
            }
        }
    }
}

fn moves(before: &Model, after: &Model) -> Vec<f64> {
    let distance =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    before
        .nodes
        .iter()
        .zip(&after.nodes)
        .map(|(before, after)| distance(&before.at, &after.at))
        .collect()
}

#[test]
fn hidden_shapes_are_found_within_reach_and_supports_stay() {
    for (seed, model) in (0..).zip([examples::cube(2), examples::frame_b(), tangle(0), tangle(1)]) {
        let mut hidden = model.clone();
        let mut rng = Rng::with_seed(seed);
        let is_free = |node: usize| {
            node > 2 && !model.supports.iter().any(|support| support.node == model.nodes[node].id)
        };
        for node in (0..model.nodes.len()).filter(|&node| is_free(node)) {
            for value in hidden.nodes[node].at.iter_mut() {
                *value += 0.3 * (rng.f64() - 0.5);
            }
        }
        let options = ShapeOptions {
            reach: Some(0.3),
            keep: [&model.nodes[1].id, &model.nodes[2].id].into_iter().map(Into::into).collect(),
            ..ShapeOptions::default()
        };
        let design = shape(
            &analyse(model.clone()),
            &ShapeOptions {
                target: Some(Listed::from_iter(analyse(hidden).redundancies())),
                ..options
            },
        )
        .unwrap();
        assert!(design.summary.met, "{seed}: {:?}", design.summary);
        let moves = moves(&model, &design.analysis.model());
        assert!(
            moves
                .iter()
                .enumerate()
                .all(|(node, &moved)| moved <= if is_free(node) { 0.3 + 1e-12 } else { 0.0 })
        );
        assert_reproduced(&model, &design);
    }
}

/// Beams and bars that cross each other, from each of eight free nodes to four earlier ones.
fn crossing_frame(rng: &mut Rng) -> Model {
    let mut model = Model::plane().section("s", Section::plane_beam(200.0, 1.0, 0.02));
    for node in 0..12_usize {
        model = model.node(node, [9.0 * rng.f64(), 9.0 * rng.f64()]);
        if node < 4 {
            model = model.fix(node, [Ux, Uy, Rz]);
            continue;
        }
        for other in rng.choose_multiple(0..node, 4) {
            let beam = Member::beam(model.members.len(), other, node, "s");
            model.members.push(if rng.bool() { beam } else { beam.with_releases([Rz], []) });
        }
    }
    model
}

#[test]
fn a_target_is_met_also_where_a_node_then_touches_a_member() {
    let mut touching = 0;
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let model = crossing_frame(&mut rng);
        let mut hidden = model.clone();
        for value in hidden.nodes[4..].iter_mut().flat_map(|node| &mut node.at) {
            *value += 0.3 * (rng.f64() - 0.5);
        }
        touching += usize::from(hidden.warnings().len() > model.warnings().len());
        let options = ShapeOptions {
            reach: Some(0.3),
            target: Some(Listed::from_iter(analyse(hidden).redundancies())),
            ..ShapeOptions::default()
        };
        let summary = shape(&analyse(model), &options).unwrap().summary;
        assert!(summary.met, "{seed}: {summary:?}");
    }
    assert!(touching >= 3, "{touching}");
}

#[test]
fn a_target_that_only_a_mechanism_meets_is_not_met() {
    // The post has no redundancy just when the two rafters lie on one line.
    let mut model = Model::plane().section("s", Section::bar(1.0, 1.0)).node("top", [0.0, 0.5]);
    for (id, at) in [("left", [-1.0, 0.0]), ("right", [1.0, 0.0]), ("post", [0.0, -1.0])] {
        model = model.node(id, at).member(Member::bar(id, id, "top", "s")).fix(id, [Ux, Uy]);
    }
    let design = shape(
        &analyse(model),
        &ShapeOptions {
            reach: Some(2.0),
            target: Some(Listed::from_iter([("post", -0.1)])),
            ..ShapeOptions::default()
        },
    )
    .unwrap();
    let summary = design.summary;
    let report = design.analysis.report().unwrap();
    assert!(!summary.met && summary.after.distance < summary.before.distance, "{summary:?}");
    assert!(report.warnings.is_empty() && summary.after.critical == 0, "{report:?}");
}

#[test]
fn plumb_columns_keep_their_sections() {
    let mut model =
        Model::space().section("s", Section::space_beam([200.0, 80.0], 1.0, [0.05, 0.2], 0.1));
    for (index, [x, y]) in [[0.0, 0.0], [5.0, 0.0], [0.0, 4.0]].into_iter().enumerate() {
        model =
            model.node(index, [x, y, 0.0]).node(10 + index, [x, y, 3.0]).fix(index, Direction::ALL);
        model = model.member(Member::beam(index, index, 10 + index, "s")).member(Member::beam(
            10 + index,
            10 + index,
            10 + (index + 1) % 3,
            "s",
        ));
    }
    let design = shape(&analyse(model.clone()), &ShapeOptions::default()).unwrap();
    assert!(design.summary.after.distance < design.summary.before.distance);
    assert_eq!(design.analysis.model().members[0].y_axis, Some(vec![0.0, 1.0, 0.0]));
    assert_reproduced(&model, &design);
}

#[test]
fn a_cancelled_search_keeps_its_best() {
    let summary = shape(&cancelling(examples::cube(2), "moving", 5), &ShapeOptions::default())
        .unwrap()
        .summary;
    assert!(summary.stopped && summary.after.distance < summary.before.distance);
}
