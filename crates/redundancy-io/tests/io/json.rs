//! Errors in our own files name the place and the cause.

use crate::{assert_refused, model, read, text};
use redundancy_faer::Faer;
use redundancy_io::EditFile;
use redundancy_model::Analysis;

#[test]
fn a_bad_model_is_refused_with_its_line_and_column() {
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    assert_refused(
        &text("frame.json"),
        &[
            (
                "\"supports\"",
                "\"suports\"",
                "input.dat:17:10: unknown key \"suports\" (did you mean \"supports\"?)",
            ),
            (
                "[2, 3]",
                "[2, 33]",
                "input.dat:13:42: member \"2\" names node \"33\", which does not exist",
            ),
            (
                "[1, 3], \"section\": \"s\"",
                "[1, 3], \"section\": \"S\"",
                ":15:57: member \"4\" names section \"S\", which does not exist (did you mean \"s\"?)",
            ),
            (
                "{\"id\": 3, \"at\"",
                "{\"id\": \"2\", \"at\"",
                ":8:10: the node id \"2\" is given twice",
            ),
            (
                "{\"id\": 3, \"kind\"",
                "{\"id\": 1, \"kind\"",
                ":14:10: the member id \"1\" is given twice",
            ),
            ("{\"s\": {", "{\"s\": {}, \"s\": {", "the name \"s\" is defined twice"),
            ("{\"node\": 4", "{\"node\": 1", "a support of node \"1\" is given twice"),
            ("[0, 0, 3]", "[0, 0, 0]", ":12:38: member \"1\" has zero length"),
            ("[0, 0, 3]", "[0, 3]", "2 coordinates"),
            ("[0, 0, 3]", "3", "expected a list in square brackets"),
            ("\"y_axis\": [0, 0, 1]", "\"y_axis\": [-2, 0, 0]", "along the member"),
            ("0.02", "-0.02", ":4:48: section \"s\" has A = -0.02"),
            ("0.02", "1e999", "too large to be finite"),
            ("0.02", "NaN", "JSON has no NaN"),
            ("\"J\": 2e-4, ", "", "needs J"),
            ("\"beam\"", "\"baem\"", "(did you mean \"beam\"?)"),
            ("[2, 3]", "[2, 3, 4]", "2 nodes, not 3"),
            ("\"version\": 1", "\"loads\": [], \"version\": 2", "version 2, newer than"),
            (" ]\n}\n", "", "cut off"),
            ("[0, 0, 3]", &deep, "nested deeper than the limit of 32"),
        ],
    );
    assert!(
        read(b"{\"sections\": {\"Tr\xe4ger\": {}}}".to_vec())
            .unwrap_err()
            .to_string()
            .contains(":1:18: this character is not valid")
    );
}

#[test]
fn edits_apply_in_any_letter_case_and_fail_with_their_place() {
    let outcome = |edits: String| -> Result<usize, String> {
        let file = EditFile::parse("edits", edits.into()).map_err(|error| error.to_string())?;
        let mut analysis = Analysis::new(model(text("frame.json")), Faer::default()).unwrap();
        for (index, edit) in file.edits().iter().enumerate() {
            analysis.apply(edit).map_err(|error| file.locate(index, &error).to_string())?;
        }
        Ok(analysis.engine().indeterminacy())
    };
    let edits = text("edits.json");
    assert_eq!(outcome(edits.clone()), Ok(6));
    assert_eq!(outcome(edits.replace("\"op\": \"move\"", "\"OP\": \"Move\"")), Ok(6));
    for (old, new, cause) in [
        ("\"move\"", "\"mvoe\"", "edits:6:14: the op \"mvoe\""),
        ("\"move\", \"nodes\"", "\"move\", \"members\"", "edits:6:25: unknown key \"members\""),
        ("[\"stay\"]", "[\"stay\", 9]", "edits:8:39: edit 5: the edit removes member \"9\""),
        ("[\"stay\"]", "[1, 4]", "edits:8:2: edit 5 would make a mechanism"),
    ] {
        let message = outcome(edits.replace(old, new)).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}
