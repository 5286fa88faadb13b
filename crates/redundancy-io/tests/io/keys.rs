//! Every key of a model or an edit either has an effect or is refused. The schemas say which keys exist.

use crate::{read, text};
use redundancy_assess::Assess;
use redundancy_faer::Faer;
use redundancy_io::{Content, EditFile, edit_schema, model_schema};
use redundancy_model::Analysis;
use serde_json::{Value, json};
use std::collections::BTreeSet;

fn sample(name: &str) -> Value {
    serde_json::from_str(&text(name)).unwrap()
}

fn analyse(model: &Value) -> Option<Analysis> {
    let Content::Model(model) = read(model.to_string()).ok()?.content else { panic!("no model") };
    Analysis::new(model, Faer::default()).ok()
}

/// Numbers that differ by rounding alone are the same.
fn is_alike(first: &Value, second: &Value) -> bool {
    match (first, second) {
        (Value::Number(a), Value::Number(b)) => {
            (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-9
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_alike(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| is_alike(a, b)))
        }
        _ => first == second,
    }
}

/// All that a user gets to see, which does not include the model itself.
fn results(analysis: &Analysis) -> Value {
    let solve = |case| analysis.solve(case).map_err(|error| error.to_string());
    let responses: Vec<_> = analysis.load_cases().iter().map(solve).collect();
    json!([analysis.report().unwrap(), responses, analysis.losses(&Default::default()).ok()])
}

/// The pointer of each object, with each of its keys.
fn keys_in(value: &Value, pointer: &str, found: &mut Vec<(String, String)>) {
    for (key, inner) in value.as_object().into_iter().flatten() {
        found.push((pointer.into(), key.clone()));
        keys_in(inner, &format!("{pointer}/{key}"), found);
    }
    for (index, inner) in value.as_array().into_iter().flatten().enumerate() {
        keys_in(inner, &format!("{pointer}/{index}"), found);
    }
}

fn all_keys(value: &Value) -> Vec<(String, String)> {
    let mut found = Vec::new();
    keys_in(value, "", &mut found);
    found
}

/// The keys that a schema allows, apart from those of a load.
fn allowed_keys(schema: &str) -> BTreeSet<String> {
    let keys = all_keys(&serde_json::from_str(schema).unwrap()).into_iter();
    let is_wanted = |pointer: &str| pointer.ends_with("/properties") && !pointer.contains("/Load/");
    keys.filter(|(pointer, _)| is_wanted(pointer)).map(|(_, key)| key).collect()
}

/// Leaves out each key in turn, and changes each number. `outcome` is nothing for a refusal.
fn idle_keys(whole: &Value, outcome: impl Fn(&Value) -> Option<Value>) -> Vec<String> {
    let expected = outcome(whole).unwrap();
    let mut idle = Vec::new();
    for (pointer, key) in all_keys(whole) {
        let mut without = whole.clone();
        let value = without.pointer_mut(&pointer).unwrap().as_object_mut().unwrap().remove(&key);
        let mut variants = vec![without];
        if let Some(number) = value.unwrap().as_f64() {
            variants.push(whole.clone());
            variants[1].pointer_mut(&pointer).unwrap()[&key] = json!(0.25 * number);
        }
        if variants.iter().filter_map(&outcome).any(|found| is_alike(&found, &expected)) {
            idle.push(format!("{pointer}/{key}"));
        }
    }
    idle
}

#[test]
fn the_samples_have_every_key_of_the_schemas() {
    let keys = ["every-key.json", "every-edit-key.json"].map(|name| all_keys(&sample(name)));
    let keys: BTreeSet<_> = keys.concat().into_iter().map(|(_, key)| key).collect();
    for schema in [model_schema(), edit_schema()] {
        let allowed = allowed_keys(&schema);
        assert!(allowed.len() > 40);
        assert_eq!(allowed.difference(&keys).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn every_key_of_a_model_changes_the_results() {
    let idle = idle_keys(&sample("every-key.json"), |model| Some(results(&analyse(model)?)));
    // These say which format the file has.
    assert_eq!(idle, ["/$schema", "/version"]);
}

#[test]
fn every_key_of_an_edit_changes_the_results() {
    let model = sample("every-key.json");
    let outcome = |edits: &Value| {
        let file = EditFile::parse("edits", edits.to_string().into()).ok()?;
        let mut analysis = analyse(&model)?;
        let after =
            file.edits().iter().map(|edit| analysis.apply(edit).ok().map(|_| results(&analysis)));
        after.collect::<Option<Value>>()
    };
    assert_eq!(idle_keys(&sample("every-edit-key.json"), outcome), [""; 0]);
    let spring = json!([{"id": "k", "nodes": ["b"], "stiffness": {"ux": 1}}]);
    assert_eq!(outcome(&json!([{"op": "add", "before": "bar", "springs": spring}])), None);
    assert_eq!(outcome(&json!([{"op": "add", "before": "bar", "members": []}])), None);
}

/// Beside any one key that acts by itself, each other key changes the response or is refused.
#[test]
fn every_key_of_a_load_has_an_effect_beside_every_other() {
    let schema: Value = serde_json::from_str(&model_schema()).unwrap();
    let keys = schema["$defs"]["Load"]["properties"].as_object().unwrap().keys();
    let keys: Vec<_> = keys.filter(|key| !["node", "member"].contains(&key.as_str())).collect();
    assert!(keys.len() >= 26);
    let values = |key: &str| match key {
        "axes" => vec![json!("local"), json!("global")],
        "projected" => vec![json!(true)],
        _ => vec![json!(0.4)],
    };
    let mut analysis = analyse(&sample("every-key.json")).unwrap();
    let mut response = |load: &Value| {
        let edits = json!([{"op": "load", "load_cases": {"tried": {"loads": [load]}}}]);
        analysis
            .apply(&EditFile::parse("edits", edits.to_string().into()).ok()?.edits()[0])
            .ok()?;
        let response = analysis.solve("tried").ok()?;
        Some(json!([response.nodes, response.members]))
    };
    let mut idle = BTreeSet::new();
    let mut compared = 0;
    let places = [("node", "a"), ("node", "b"), ("node", "d"), ("member", "beam")];
    for (kind, id) in places {
        let at_rest = response(&json!({kind: id})).unwrap();
        for &first in &keys {
            let mut load = json!({kind: id, first: values(first)[0]});
            if kind == "member" && response(&load).is_none() {
                load["at"] = json!(0.7);
            }
            let Some(alone) = response(&load).filter(|alone| !is_alike(alone, &at_rest)) else {
                continue;
            };
            for &second in keys.iter().filter(|&&key| load.get(key).is_none()) {
                let is_idle = |value: Value| {
                    let mut both = load.clone();
                    both[second] = if second.ends_with("_end") { json!(0.9) } else { value };
                    response(&both).is_some_and(|both| is_alike(&both, &alone))
                };
                compared += 1;
                if values(second).into_iter().all(is_idle) {
                    idle.insert(format!("{second} beside {first}"));
                }
            }
        }
    }
    // An elongation is the same in all axes.
    assert_eq!(Vec::from_iter(idle), ["axes beside elongation"]);
    assert!(compared > 1000, "{compared}");
}
