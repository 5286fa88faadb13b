//! Bad edits name their cause and change nothing.

use crate::analyse;
use redundancy_model::Direction::{Ux, Uz};
use redundancy_model::{Edit, Member, Node, Section, Support, examples};

#[test]
fn a_refused_edit_names_its_cause_and_changes_nothing() {
    let bar = |id: &str, start: i32, end: i32| Member::bar(id, start, end, "bar");
    let cases = [
        (Edit::remove([5]), r#"without member "5", node "3" moves freely along x"#),
        (Edit::remove([2, 2]), r#"member "2" is given twice"#),
        (Edit::remove(["none"]), r#"removes member "none", which does not exist"#),
        (Edit::add([bar("1", 2, 3)]), "exists already"),
        (Edit::add([bar("x", 2, 3), bar("y", 2, 9)]), r#"member "y" names node "9""#),
        (Edit::add([bar("x", 2, 2)]), "zero length"),
        (Edit::add([bar("x", 2, 3)]).before("y"), "`before` names member"),
        (Edit::add([Member::bar("x", 2, 3, "baar")]), r#"(did you mean "bar"?)"#),
        (Edit::add([Member::beam("x", 2, 3, "bar")]), "needs Iz"),
        (
            Edit::add([bar("x", 3, 9)]).with_nodes([Node::new(9, [0.0, 2.0])]),
            r#"node "9" moves freely along x"#,
        ),
        (Edit::add([]).with_nodes([Node::new(1, [0.0, 2.0])]), "exists already"),
        (Edit::add([]).with_section("bar", Section::bar(1.0, 1.0)), "exists with other values"),
        (Edit::add([]).with_section("new", Section::bar(f64::INFINITY, 1.0)), "E = inf"),
        (
            Edit::exchange([bar("2", 1, 4), bar("1", 1, 3).with_y_axis([0.0, 2.0])]),
            "along the member",
        ),
        (Edit::move_nodes([Node::new(4, [0.0, 1.0])]), r#"member "5" has zero length"#),
        (Edit::move_nodes([Node::new(3, [0.5, 0.5])]), r#"node "3" moves freely along x and y"#),
        (Edit::move_nodes([Node::new(3, [f64::NAN, 0.5])]), "not a number"),
        (Edit::support([Support::new(1, [Ux])]), "would make a mechanism"),
        (Edit::support([Support::new(1, [Uz])]), "a plane model has only"),
    ];
    let mut analysis = analyse(examples::intro_a());
    analysis.remove(6).unwrap();
    let before = (analysis.model(), analysis.report().unwrap());
    for (edit, cause) in cases {
        let message = analysis.apply(&edit).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
        assert_eq!((analysis.model(), analysis.report().unwrap()), before, "{message}");
    }
    analysis.undo().unwrap();
    assert_eq!((analysis.model(), analysis.undo().unwrap()), (examples::intro_a(), None));
}

#[test]
fn undo_reaches_back_a_fixed_number_of_edits() {
    let mut analysis = analyse(examples::intro_a());
    for step in 0..=1000 {
        analysis
            .apply(&Edit::move_nodes([Node::new(3, [0.0, 2.0 + step as f64 / 1000.0])]))
            .unwrap();
    }
    assert_eq!(std::iter::from_fn(|| analysis.undo().unwrap()).count(), 1000);
    assert_eq!(analysis.model().nodes[2].at, [0.0, 2.0]);
}
