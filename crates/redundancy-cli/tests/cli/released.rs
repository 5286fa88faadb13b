//! What the releases stored and printed. Their binaries wrote the results in tests/released, which never change.
//!
//! The files named `v1` are from commit 6c0550d, and the others are named after their commit.

use crate::Desk;
use serde_json::Value;

/// To nine digits, or for a small number to nine decimals.
fn agree(old: f64, new: f64) -> bool {
    (old - new).abs() < 1e-9 * old.abs().max(1.0)
}

/// The checks have become those of the standards, so these keep only their place.
fn is_a_check(key: &str) -> bool {
    key.starts_with("utilisation")
}

/// Every field of `old` is in `new`, with its value.
fn assert_kept(old: &Value, new: &Value, place: &str) {
    match old {
        Value::Object(fields) => {
            for (key, value) in fields {
                let varies =
                    ["seconds", "estimated_error"].contains(&key.as_str()) && new[key].is_f64();
                if is_a_check(key) {
                    assert_eq!(value.is_null(), new[key].is_null(), "{place}/{key}");
                } else if key == "warnings" {
                    assert_warnings_kept(value, &new[key]);
                } else if !varies {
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
            assert!(agree(old.as_f64().unwrap(), new.as_f64().unwrap()), "{place}: {new}");
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

/// A later release may word a warning differently, and may add others.
fn assert_warnings_kept(old: &Value, new: &Value) {
    for warning in old.as_array().unwrap() {
        let is_same = |other: &Value| {
            ["kind", "nodes", "members"].iter().all(|&key| other[key] == warning[key])
        };
        assert!(new.as_array().unwrap().iter().any(is_same), "{warning}");
    }
}

/// Every column of `old` is in `new`, in its place.
fn assert_csv_kept(old: &str, new: &str) {
    assert_eq!(old.lines().count(), new.lines().count());
    let keys = old.lines().next().unwrap().split(',');
    assert!(new.starts_with(old.lines().next().unwrap()));
    for (old, new) in old.lines().zip(new.lines()) {
        assert!(new.split(',').count() >= old.split(',').count());
        let cells = old.split(',').zip(new.split(',')).zip(keys.clone());
        for ((old, new), _) in cells.filter(|cell| !is_a_check(cell.1)) {
            let is_close = old.parse::<f64>().is_ok_and(|old| agree(old, new.parse().unwrap()));
            assert!(old == new || is_close, "{old} became {new}");
        }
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

    assert_csv_kept(&desk.read("v1-result.csv"), &desk.run(&format!("{edit} --format csv")).ok());
}

#[test]
fn a_model_that_the_release_wrote_opens_whole() {
    let desk = Desk::new();
    for release in ["v1", "31d1e19", "6fafcad"] {
        for name in ["model", "saved"].map(|kind| format!("{release}-{kind}.json")) {
            assert_eq!(
                desk.run(&format!("convert {name} -o - --from json")).ok(),
                desk.read(&name)
            );
        }
    }
}

#[test]
fn the_loads_losses_and_designs_of_31d1e19_are_still_given() {
    let desk = Desk::new();
    let run = |line: &str| desk.run(&format!("{line} --backend faer --threads 1"));
    let stored =
        |name: &str| serde_json::from_str(&desk.read(&format!("31d1e19-{name}.json"))).unwrap();
    run("edit 31d1e19-model.json 31d1e19-edits.json --save saved.json").ok();
    assert_eq!(desk.read("saved.json"), desk.read("31d1e19-saved.json"));

    // That release left out the weight of end zones and the bending of bars, and dropped the loads of a lost member.
    let mut model: Value = stored("model");
    model["members"][2]["weightless_offsets"] = true.into();
    let mut axial = model["sections"]["s"].clone();
    axial.as_object_mut().unwrap().retain(|key, _| !key.starts_with('W'));
    model["sections"]["axial"] = axial;
    model["members"][4]["section"] = "axial".into();
    desk.write("model.json", &model.to_string());

    let edit = "edit model.json 31d1e19-edits.json --load twice --format json";
    assert_kept(&stored("edit"), &run(edit).json(), "");
    let analysed = run("analyze model.json --load twice --format csv").ok();
    assert_csv_kept(&desk.read("31d1e19-analyze.csv"), &analysed);

    let loss = "loss model.json --load own --load twice --drop-loads --format";
    assert_kept(&stored("loss"), &run(&format!("{loss} json")).json(), "");
    assert_csv_kept(&desk.read("31d1e19-loss.csv"), &run(&format!("{loss} csv")).ok());

    desk.write("truss.json", &desk.run("example intro-a").ok());
    assert_kept(
        &stored("design")["design"],
        &run("design brace truss.json --format json").json()["design"],
        "",
    );
}

#[test]
fn the_benchmark_results_of_31d1e19_open_whole() {
    let desk = Desk::new();
    desk.run("bench --report 31d1e19-bench.json --out report").ok();
    let stored: Value = serde_json::from_str(&desk.read("31d1e19-bench.json")).unwrap();
    let rows = stored["rows"].as_array().unwrap();
    assert_eq!(desk.read("report/results.csv").lines().count(), 1 + rows.len());
}

#[test]
fn the_edits_of_6fafcad_lead_to_the_model_that_it_saved() {
    let desk = Desk::new();
    desk.run("edit 6fafcad-model.json 6fafcad-edits.json --save saved.json").ok();
    assert_eq!(desk.read("saved.json"), desk.read("6fafcad-saved.json"));
}

#[test]
fn the_benchmark_results_of_6fafcad_open_whole() {
    let desk = Desk::new();
    desk.run("bench --report 6fafcad-bench.json --out report").ok();
    assert_csv_kept(&desk.read("6fafcad-bench.csv"), &desk.read("report/results.csv"));
    // What the file holds beside its rows shows in the tables.
    let stored: Value = serde_json::from_str(&desk.read("6fafcad-bench.json")).unwrap();
    let tables = desk.read("report/tables.md");
    for (list, key, decimals) in [("slopes", "slope", 2), ("comparisons", "ratio", 3)] {
        for entry in stored[list].as_array().unwrap() {
            let number = format!("{:.decimals$}", entry[key].as_f64().unwrap());
            assert!(tables.contains(&number), "{entry}");
        }
    }
}
