//! Springs, offsets and links where they are awkward.

use crate::{analyse, solvers, values};
use redundancy_model::Direction::*;
use redundancy_model::{
    Analysis, Direction, Edit, Link, Member, Method, Model, Node, Section, Spring, WarningKind,
    examples,
};
use redundancy_testkit::reference::assert_close;

/// Four columns under a floor, whose leading node has no member. `sag` lowers one corner.
fn storey(sag: f64) -> Model {
    let mut model =
        Model::space().section("s", Section::space_beam([200.0, 80.0], 1.0, [0.1, 0.1], 0.2));
    for (index, [x, y]) in [[0.0, 0.0], [6.0, 0.0], [6.0, 4.0], [0.0, 4.0]].into_iter().enumerate()
    {
        let foot = format!("foot{index}");
        let head = format!("head{index}");
        model = (model
            .node(&foot, [x, y, 0.0])
            .node(&head, [x, y, if index == 0 { 3.0 - sag } else { 3.0 }]))
        .member(Member::beam(index, &foot, &head, "s"))
        .fix(&foot, Direction::ALL)
        .link(Link::new(&head, "floor").only([Ux, Uy, Rz]));
    }
    model.node("floor", [3.0, 2.0, 3.0])
}

fn kinds(model: Model) -> Vec<WarningKind> {
    analyse(model).report().unwrap().warnings.iter().map(|warning| warning.kind).collect()
}

#[test]
fn a_diaphragm_has_three_degrees_of_freedom() {
    let report = analyse(storey(0.0)).report().unwrap();
    assert_eq!((report.dofs, report.indeterminacy, report.warnings.len()), (3 + 4 * 3, 9, 0));
    assert!(
        report
            .members
            .iter()
            .all(|member| member.critical && (member.redundancy - 2.25).abs() < 1e-12)
    );
}

#[test]
fn a_diaphragm_that_rounding_has_warped_is_reported_and_a_tolerance_mends_it() {
    assert_eq!(kinds(storey(0.0004)), [WarningKind::NearMechanism]);
    assert_close(&values(&analyse(storey(0.0004).with_tolerance(0.001))), &[2.25; 4], 1e-3);
}

#[test]
fn a_loop_of_links_says_nothing_new() {
    let chain = |links: &[[&str; 2]]| {
        let model = links.iter().fold(examples::frame_b(), |model, [node, leader]| {
            model.link(Link::new(*node, *leader))
        });
        values(&analyse(model))
    };
    let star = chain(&[["B2", "C2"], ["D3", "C2"]]);
    assert_close(&chain(&[["B2", "C2"], ["C2", "D3"], ["D3", "B2"]]), &star, 1e-10);
    assert_close(&chain(&[["C2", "B2"], ["B2", "C2"], ["D3", "B2"], ["D3", "B2"]]), &star, 1e-10);
    assert_close(
        &chain(&[["B0", "C1"]]),
        &values(&analyse(examples::frame_b().fix("C1", [Ux, Uy, Rz]))),
        1e-10,
    );
}

#[test]
fn links_come_and_go_by_update() {
    for solver in solvers() {
        let mut analysis = Analysis::new(storey(0.0), solver).unwrap();
        for edit in [
            Edit::link([Link::new("head0", "floor").only([])]),
            Edit::move_nodes([Node::new("floor", [1.0, 1.0, 3.0])]),
            Edit::add([]).with_springs([Spring::grounded(
                "wall",
                "floor",
                [(Ux, 3.0), (Uy, 1.0), (Uz, 1.0)],
            )]),
            Edit::scale(["wall"], 2.0),
        ] {
            assert_eq!(analysis.apply(&edit).unwrap().method, Method::Update);
            assert_close(&values(&analysis), &values(&analyse(analysis.model())), 1e-10);
        }
        while analysis.undo().unwrap().is_some() {}
        assert_eq!(analysis.model(), storey(0.0));
    }
}

#[test]
fn nodes_with_a_spring_or_a_link_between_them_are_meant_to_be_two() {
    let mut model = examples::frame_b().node("C2'", [10.0, 7.0]);
    for member in model.members.iter_mut().filter(|member| member.id.as_str() == "beam-CD2") {
        member.nodes[0] = "C2'".into();
    }
    assert!(kinds(model.clone()).contains(&WarningKind::CloseNodes));
    let hinged = model.link(Link::new("C2'", "C2").only([Ux, Uy])).spring(Spring::between(
        "joint",
        "C2",
        "C2'",
        [(Rz, 1e4)],
    ));
    assert_eq!(kinds(hinged.clone()), []);
    assert_eq!(values(&analyse(hinged.clone().with_tolerance(0.001))), values(&analyse(hinged)));
}

#[test]
fn springs_that_nearly_meet_in_one_point_are_a_near_mechanism() {
    let body = |miss: f64| {
        let mut model = Model::plane().node("hub", [0.0, 0.0]);
        for (id, at, along) in [
            (1, [2.0, 0.0], [1.0, 0.0]),
            (2, [0.0, 2.0], [0.0, 1.0]),
            (3, [2.0, 2.0 + miss], [1.0, 1.0]),
        ] {
            let spring =
                Spring::grounded(id, id, [(Ux, 1.0)]).with_axes(along, [-along[1], along[0]]);
            model = model.node(id, at).link(Link::new(id, "hub")).spring(spring);
        }
        kinds(model)
    };
    assert_eq!((body(1e-4), body(0.5)), (vec![WarningKind::NearMechanism], vec![]));
}

#[test]
fn faulty_parts_are_refused_with_their_place() {
    let frame = examples::frame_a;
    let mut lopsided = frame();
    lopsided.members[0] = lopsided.members[0].clone().with_offsets([0.0, 3.5], [0.0; 2]);
    for (model, place, cause) in [
        (frame().link(Link::new("A1", "A1")), "/links/0/follows", "follows itself"),
        (frame().link(Link::new("A1", "A9")), "/links/0/follows", "does not exist"),
        (frame().link(Link::new("A1", "A2").only([Rx])), "/links/0/directions/0", "plane model"),
        (
            frame().spring(Spring::grounded("k", "A1", [(Ux, -1.0)])),
            "/springs/0/stiffness/ux",
            "outside",
        ),
        (frame().spring(Spring::grounded("k", "A1", [])), "/springs/0/stiffness", "no stiffness"),
        (
            frame().spring(Spring::between("k", "A1", "A1", [(Ux, 1.0)])),
            "/springs/0/nodes",
            "twice",
        ),
        (
            frame().spring(Spring::grounded("slab-A1", "A1", [(Ux, 1.0)])),
            "/springs/0/id",
            "given twice",
        ),
        (lopsided, "/members/0/nodes", "zero length"),
    ] {
        let Err(redundancy_model::Error::Invalid { pointer, message, .. }) = model.validate()
        else {
            panic!("{place}")
        };
        assert!(pointer == place && message.contains(cause), "{pointer}: {message}");
    }
}
