//! Models as people draw them, and decks as programs write them. The answers come from textbook
//! element matrices, and for a deck from the same deck written plainly.

use crate::Desk;
use serde_json::{Map, Value};

#[test]
fn drawn_models_and_decks_are_right_on_both_engines() {
    check_all("answers.json");
}

#[test]
fn loads_and_losses_are_right_on_both_engines() {
    check_all("loaded-answers.json");
}

fn check_all(file: &str) {
    let desk = Desk::new();
    let answers: Map<String, Value> = serde_json::from_str(&desk.read(file)).unwrap();
    for (wanted, engine) in
        answers.values().flat_map(|wanted| [(wanted, "dense"), (wanted, "sparse")])
    {
        let mut line =
            format!("{} --engine {engine} --format json", wanted["run"].as_str().unwrap());
        if let Some(cause) = wanted["refuse"].as_str() {
            desk.run(&line).fails(wanted["exit"].as_i64().unwrap_or(2) as i32, cause);
            continue;
        }
        if wanted["mechanisms"].as_u64() > Some(0) {
            desk.run(&line).fails(3, "freely");
            line += " --allow-mechanisms";
        }
        compare(&desk.run(&line).json(), wanted, &line);
    }
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn compare(found: &Value, wanted: &Value, line: &str) {
    for key in ["indeterminacy", "mechanisms"] {
        assert!(
            wanted[key].is_null() || found[key] == wanted[key],
            "{line}: {key} is {}",
            found[key]
        );
    }
    let [members, warnings] = ["members", "warnings"].map(|key| found[key].as_array().unwrap());
    let member = |id: &str| members.iter().find(|member| member["id"] == id).unwrap();
    for (id, value) in entries(&wanted["redundancy"]) {
        let error = member(id)["redundancy"].as_f64().unwrap() - value.as_f64().unwrap();
        assert!(
            error.abs() <= wanted["tolerance"].as_f64().unwrap_or(1e-6),
            "{line}: {}",
            member(id)
        );
    }
    for key in ["reserve", "stress", "displacement", "end_forces", "translation", "reaction"] {
        compare_numbers(found, wanted, key, line);
    }
    for key in ["critical", "nearly_critical"] {
        for (id, value) in entries(&wanted[key]) {
            assert_eq!(&member(id)[key], value, "{line}: {id}");
        }
    }
    assert!(wanted["quiet"].is_null() || warnings.is_empty(), "{line}: {warnings:?}");
    for (kind, names) in entries(&wanted["warnings"]) {
        let warning = warnings.iter().find(|warning| warning["kind"] == **kind).expect(line);
        let named =
            ["nodes", "members"].map(|key| warning[key].as_array().unwrap().clone()).concat();
        assert!(
            names.as_array().unwrap().iter().all(|name| named.contains(name)),
            "{line}: {warning}"
        );
    }
}

fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::Object(ends) => [numbers(&ends["start"]), numbers(&ends["end"])].concat(),
        other => other.as_f64().into_iter().collect(),
    }
}

/// To a millionth of the largest value of the kind.
fn compare_numbers(found: &Value, wanted: &Value, key: &str, line: &str) {
    let (list, field) = match key {
        "translation" => ("nodes", "displacement"),
        "reaction" => ("nodes", key),
        _ => ("members", key),
    };
    let scale = entries(&wanted[key])
        .flat_map(|entry| numbers(entry.1))
        .fold(0.0, |a: f64, b| a.max(b.abs()));
    for (id, expected) in entries(&wanted[key]) {
        let item = found[list].as_array().unwrap().iter().find(|item| item["id"] == **id).unwrap();
        let values = numbers(&item[field]);
        let expected = numbers(expected);
        let is_close = expected
            .iter()
            .enumerate()
            .all(|(at, value)| (values[at] - value).abs() <= 1e-6 * scale);
        assert!(is_close, "{line}: {key} of {id} is {values:?}, not {expected:?}");
    }
}
