//! Commit 6c0550d is released. Its binary wrote the files in tests/released, which never change.

use crate::Desk;
use serde_json::Value;

/// Every field of `old` is in `new`, with its value.
fn assert_kept(old: &Value, new: &Value, place: &str) {
    match old {
        Value::Object(fields) => {
            for (key, value) in fields {
                let varies =
                    ["seconds", "estimated_error"].contains(&key.as_str()) && new[key].is_f64();
                if !varies {
                    assert_kept(value, &new[key], &format!("{place}/{key}"));
                }
            }
        }
        Value::Array(items) => {
            assert_eq!(Some(items.len()), new.as_array().map(Vec::len), "{place}");
            for (at, item) in items.iter().enumerate() {
                assert_kept(item, &new[at], place);
            }
        }
        Value::Number(number) if number.is_f64() => {
            assert!((old.as_f64().unwrap() - new.as_f64().unwrap()).abs() < 1e-9, "{place}: {new}");
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
fn the_json_and_csv_of_the_release_are_still_given() {
    let desk = Desk::new();
    let edit =
        "edit v1-model.json v1-edits.json --backend faer --threads 1 --top 3 --allow-mechanisms";
    let found = desk.run(&format!("{edit} --format json --save saved.json")).json();
    assert_kept(&serde_json::from_str(&desk.read("v1-result.json")).unwrap(), &found, "");
    assert_eq!(desk.read("saved.json"), desk.read("v1-saved.json"));

    let old = desk.read("v1-result.csv");
    let new = desk.run(&format!("{edit} --format csv")).ok();
    assert_eq!(old.lines().count(), new.lines().count());
    for (old, new) in old.lines().zip(new.lines()) {
        assert!(new.split(',').count() >= old.split(',').count());
        for (old, new) in old.split(',').zip(new.split(',')) {
            let is_close = old
                .parse::<f64>()
                .is_ok_and(|old| (old - new.parse::<f64>().unwrap()).abs() < 1e-9);
            assert!(old == new || is_close, "{old} became {new}");
        }
    }
}

#[test]
fn a_model_that_the_release_wrote_opens_whole() {
    let desk = Desk::new();
    for name in ["v1-model.json", "v1-saved.json"] {
        assert_eq!(desk.run(&format!("convert {name} -o - --from json")).ok(), desk.read(name));
    }
}
