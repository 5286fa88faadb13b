//! Small models whose answers come from textbook element matrices and an orthogonal factorisation.

use crate::{BACKENDS, Desk};
use serde_json::{Map, Value};

#[test]
fn every_case_is_right_on_every_backend_and_engine() {
    let desk = Desk::new();
    let expected: Map<String, Value> = serde_json::from_str(&desk.read("expected.json")).unwrap();
    let solvers: Vec<_> = BACKENDS
        .iter()
        .map(|name| format!("--backend {name}"))
        .chain(["--engine sparse".into()])
        .collect();
    for ((name, wanted), solver) in
        expected.iter().flat_map(|case| solvers.iter().map(move |solver| (case, solver)))
    {
        let task = name
            .strip_suffix(".edits")
            .map_or("analyze".into(), |model| format!("edit {model}.json"));
        let mut line = format!("{task} {name}.json {solver} --format json");
        if wanted["mechanisms"] != 0 {
            desk.run(&line).fails(3, "freely");
            line += " --allow-mechanisms";
        }
        let found = desk.run(&line).json();
        for key in ["dofs", "modes", "indeterminacy", "mechanisms"] {
            assert_eq!(found[key], wanted[key], "{line}: {key}");
        }
        let members = found["members"].as_array().unwrap();
        assert_eq!(members.len(), wanted["redundancy"].as_object().unwrap().len(), "{line}");
        for member in members {
            let value = wanted["redundancy"][member["id"].as_str().unwrap()].as_f64().unwrap();
            assert!(
                (member["redundancy"].as_f64().unwrap() - value).abs() < 1e-8,
                "{line}: {member}, not {value}"
            );
        }
    }
}

#[test]
fn the_json_has_the_published_fields() {
    let found =
        Desk::new().run("analyze propped-cantilever.json --backend faer --format json").json();
    assert_eq!(
        (&found["engine"], &found["backend"], found.get("steps")),
        (&"dense".into(), &"faer".into(), None)
    );
    let member = &found["members"][0];
    assert_eq!((&member["id"], &member["critical"]), (&"1".into(), &true.into()));
    for (mode, (name, value)) in member["modes"].as_array().unwrap().iter().zip([
        ("axial", 0.0),
        ("shear_y", 0.25),
        ("bending_z", 0.75),
    ]) {
        assert!(
            mode["name"] == name && (mode["redundancy"].as_f64().unwrap() - value).abs() < 1e-12,
            "{mode}"
        );
    }
    let step =
        &Desk::new().run("edit intro.json intro.edits.json --format json").json()["steps"][0];
    assert!(
        step["op"] == "add"
            && step["method"] == "update"
            && step["indeterminacy"] == 2
            && step["seconds"].is_f64()
    );
}
