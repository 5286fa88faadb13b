//! Joining nodes and splitting members, against the same structures drawn that way from the start.

use redundancy_assess::Assess;
use redundancy_faer::Faer;
use redundancy_model::Direction::{Rz, Ux, Uy};
use redundancy_model::{Analysis, Edit, Error, Load, LoadCase, Member, Model, Section};

fn analyse(model: Model) -> Analysis {
    Analysis::new(model, Faer::default()).unwrap()
}

fn plane() -> Model {
    Model::plane().section("s", Section::plane_beam(200.0, 3.0, 0.5))
}

fn assert_same(found: &Analysis, expected: &Analysis) {
    assert_eq!(found.model(), expected.model());
    for ((_, found), (_, expected)) in found.redundancies().iter().zip(expected.redundancies()) {
        assert!((found - expected).abs() < 1e-10, "{found} is not {expected}");
    }
}

/// Two cantilevers, of which the right one ends at `tip`, where it is loaded and held.
fn cantilevers(tip: &str) -> Model {
    plane()
        .node("a", [0.0, 0.0])
        .node("b", [4.0, 0.0])
        .node("c", [4.0, 3.0])
        .member(Member::beam("left", "a", "b", "s"))
        .member(Member::beam("right", tip, "c", "s"))
        .fix("a", [Ux, Uy, Rz])
        .fix("c", [Ux, Uy, Rz])
        .fix(tip, [Ux])
        .load_case("load", LoadCase::new([Load::on_node(tip).force([0.0, -1.0])]))
}

#[test]
fn a_join_gives_the_structure_with_one_node_and_is_undone_in_one_step() {
    let mut drawn = cantilevers("near").node("near", [4.01, 0.0]);
    drawn.nodes.swap(0, 3);
    drawn.members.insert(0, Member::bar("gap", "b", "near", "s"));
    let mut analysis = analyse(drawn.clone());
    let edit = Edit::join("near", "b");
    let previewed = analysis.preview(&edit).unwrap();
    let promised = analysis.model_after(std::slice::from_ref(&edit)).unwrap();
    analysis.apply(&edit).unwrap();

    let mut expected = cantilevers("b");
    expected.nodes.rotate_left(1);
    assert_same(&analysis, &analyse(expected));
    assert_eq!(promised, analysis.model());
    assert!((previewed[0].1 - analysis.redundancy("left").unwrap()).abs() < 1e-10);
    analysis.undo().unwrap();
    assert_same(&analysis, &analyse(drawn));
}

#[test]
fn a_split_beam_carries_its_loads_as_before() {
    let loads = [
        Load::on_member("beam").varying([0.1, 0.9], [0.0, -1.0], [0.5, -3.0]),
        Load::on_member("beam").force([0.0, -2.0]).at(0.7),
        Load::on_member("beam").too_long(0.01),
    ];
    let mut beam = Member::beam("beam", "a", "b", "s");
    beam.releases.end.push(Rz);
    let drawn = plane()
        .node("a", [0.0, 0.0])
        .node("b", [4.0, 0.0])
        .node("middle", [1.0, 0.0])
        .member(beam)
        .fix("a", [Ux, Uy, Rz])
        .fix("b", [Ux, Uy])
        .load_case("load", LoadCase::new(loads));
    let mut analysis = analyse(drawn.clone());
    let reaction = |analysis: &Analysis| {
        analysis.solve("load").unwrap().node("a").unwrap().reaction.clone().unwrap()
    };
    let before = reaction(&analysis);
    analysis.apply(&Edit::split("beam", "middle")).unwrap();
    assert!(analysis.contains("beam/2"));
    assert_eq!(analysis.model().load_cases.get(&"load".into()).unwrap().loads.len(), 5);
    let refusal = analysis.apply(&Edit::join("middle", "b")).unwrap_err().to_string();
    assert!(refusal.contains(r#"member "beam/2", which has a load in case "load""#), "{refusal}");
    for (before, after) in before.iter().zip(reaction(&analysis)) {
        assert!((before - after).abs() < 1e-10, "{before} became {after}");
    }
    analysis.undo().unwrap();
    assert_same(&analysis, &analyse(drawn));
}

#[test]
fn a_wrong_join_or_split_names_its_key_and_changes_nothing() {
    let drawn = cantilevers("b").node("beside", [2.0, 1.0]);
    let mut analysis = analyse(drawn.clone());
    for (edit, key) in [
        (Edit::join("x", "b"), "/node"),
        (Edit::join("b", "b"), "/to"),
        (Edit::split("x", "b"), "/member"),
        (Edit::split("left", "b"), "/node"),
        (Edit::split("left", "beside"), "/node"),
        (Edit::join("a", "b").before("left"), ""),
    ] {
        let error = analysis.apply(&edit).unwrap_err();
        assert!(matches!(&error, Error::Invalid { pointer, .. } if pointer == key), "{error:?}");
    }
    assert_same(&analysis, &analyse(drawn));
}
