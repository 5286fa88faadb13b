//! The harness from end to end, at sizes too small for the times to mean anything.

use crate::{BACKENDS, Desk};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

fn results(desk: &Desk, name: &str) -> Value {
    serde_json::from_str(&desk.read(name)).unwrap()
}

#[test]
fn a_run_measures_and_verifies_everything_and_writes_every_report() {
    let desk = Desk::new();
    let printed = desk.run("bench --k 2 --out r").ok();
    let advice = printed.find("Which backend wins what\n- Small models");
    assert!(
        printed.starts_with("Table 1") && advice.is_some() && printed.lines().count() < 65,
        "{printed}"
    );
    let found = results(&desk, "r/results.json");
    let rows = found["rows"].as_array().unwrap();
    assert_eq!((&found["version"], rows.len()), (&1.into(), (9 + 3 + 4) * BACKENDS.len() + 2));
    for row in rows {
        let number = |key: &str| row[key].as_f64().unwrap_or_else(|| panic!("no {key} in {row}"));
        assert!(row["k"] == 2 && row["elements"] == 40 && row["dofs"] == 24, "{row}");
        assert!(
            number("error") < 1e-10
                && number("min_s") <= number("median_s")
                && number("median_s") <= number("max_s"),
            "{row}"
        );
    }
    assert_eq!(desk.read("r/results.csv").lines().count(), rows.len() + 1);
    assert_eq!(found["claims"].as_array().unwrap().len(), 5 * BACKENDS.len());
    let report = desk.read("r/report.html");
    let parts = [
        "Krake",
        "claims hold",
        "<svg",
        "Which backend",
        "Table 1",
        "<details>",
        "(control)",
        "stock to tuned",
        "arithmetic",
    ];
    assert!(parts.map(|part| report.find(part).unwrap()).is_sorted());
    assert!(
        ["r/scaling.png", "r/figure-7.png", "r/ratios.png", "r/rates.pdf"].iter().all(|name| desk
            .0
            .path()
            .join(name)
            .exists())
    );

    // Eight operations, each for every pair of backends and for the control. The native rows join in three,
    // and the stock rows meet each other in four.
    let comparisons = found["comparisons"].as_array().unwrap();
    let pairs = |entrants: usize| entrants * (entrants - 1) / 2 + 1;
    assert_eq!(
        comparisons.len(),
        5 * pairs(BACKENDS.len()) + 3 * pairs(2 * BACKENDS.len()) + 4 * (pairs(BACKENDS.len()) - 1)
    );
    let backends = found["backends"].as_array().unwrap();
    let native = backends.iter().find(|entry| entry["name"] == "faer-native").unwrap();
    assert!(native["native_of"] == "faer" && !printed.contains("-native takes"), "{native}");
    assert_eq!(comparisons.iter().filter(|entry| entry["backend"] == entry["against"]).count(), 8);
    for entry in comparisons {
        let [low, ratio, high] = ["low", "ratio", "high"].map(|key| entry[key].as_f64().unwrap());
        let leader = if high < 1.0 { &entry["backend"] } else { &entry["against"] };
        assert!(low <= ratio && ratio <= high && entry["pairs"].as_u64() >= Some(4), "{entry}");
        assert!(
            entry["faster"].is_null() || (entry["faster"] == *leader && (high < 1.0 || low > 1.0)),
            "{entry}"
        );
    }
}

#[test]
fn resuming_never_mixes_models_or_builds() {
    let desk = Desk::new();
    let line = "bench --model intro.json --backend faer --out r --resume --ops";
    desk.run(&format!("{line} add")).ok();
    desk.run(&format!("{line} recompute")).ok();
    let stored = desk.read("r/results.json");
    let model = desk.read("intro.json");
    assert_eq!(results(&desk, "r/results.json")["rows"].as_array().unwrap().len(), 2);

    desk.write("intro.json", &desk.read("mixed-plane.json"));
    desk.run(&format!("{line} remove")).fails(2, "another model");
    desk.run("bench --k 2 --out r --resume").fails(2, "another model");
    assert_eq!(desk.read("r/results.json"), stored);

    desk.write("intro.json", &model);
    desk.write("r/results.json", &stored.replace("\"fingerprint\": \"", "\"fingerprint\": \"0"));
    desk.run(&format!("{line} remove")).fails(2, "another build");
    desk.write("r/results.json", &stored.replace("faer 0.24", "faer 0.1"));
    desk.run(&format!("{line} remove")).fails(2, "another installation of faer");
}

#[cfg(all(feature = "openblas", target_arch = "x86_64"))]
#[test]
fn a_narrow_openblas_kernel_is_named_beside_the_advice() {
    let desk = Desk::new();
    let mut command = desk.command("bench --k 2 --backend ndarray --ops add --out r");
    let printed =
        String::from_utf8(command.env("OPENBLAS_CORETYPE", "Nehalem").output().unwrap().stdout)
            .unwrap();
    let advice = printed.split("Which backend wins what").nth(1).unwrap();
    let kernel = &results(&desk, "r/results.json")["backends"][0]["kernel"];
    // A library that was built for one kernel ignores the setting.
    let is_narrow = kernel == "Nehalem" && is_x86_feature_detected!("avx2");
    assert_eq!(advice.contains("OPENBLAS_CORETYPE is set to Nehalem"), is_narrow, "{printed}");
}

#[test]
fn an_interrupted_run_resumes_and_a_finished_one_is_kept() {
    let desk = Desk::new();
    let line = "bench --k 2,3 --backend faer --ops add --out r";
    desk.run(line).ok();
    let mut partial = results(&desk, "r/results.json");
    partial["rows"].as_array_mut().unwrap().pop();
    partial["complete"] = false.into();
    partial["rows"][0]["samples"] = 12345.into();
    desk.write("r/results.json", &partial.to_string());

    desk.run(line).ok();
    let resumed = results(&desk, "r/results.json");
    assert!(
        resumed["rows"][0]["samples"] == 12345
            && resumed["rows"][1]["k"] == 3
            && resumed["complete"] == true
    );
    desk.run(line).ok();
    assert_eq!(results(&desk, "r/results.1.json"), resumed);
    assert_ne!(results(&desk, "r/results.json")["rows"][0]["samples"], 12345);
}

#[test]
fn what_does_not_fit_is_skipped_with_its_reason() {
    let desk = Desk::new();
    desk.run("bench --k 10,40 --backend faer-stock --ops recompute_paper --budget 0 --out r").ok();
    let found = results(&desk, "r/results.json");
    let reasons = [0, 1].map(|row| found["rows"][row]["skipped"].as_str().unwrap());
    assert!(
        reasons[0].contains("over the budget of 0.0 s") && reasons[1].ends_with(" TB"),
        "{reasons:?}"
    );
}

#[test]
fn sweeps_give_slopes_and_an_estimate_is_marked_wherever_it_is_shown() {
    let desk = Desk::new();
    let line = "bench --k 2,3,4 --backend faer --ops recompute_paper,add --out r";
    let printed = desk.run(&format!("{line} --budget 0")).ok();
    let found = results(&desk, "r/results.json");
    for row in found["rows"].as_array().unwrap() {
        assert_eq!(row["estimated"] == true, row["op"] == "recompute_paper", "{row}");
        assert!(row["provisional"].is_null() && row["error"].as_f64() < Some(1e-10), "{row}");
    }
    let slopes = found["slopes"].as_array().unwrap();
    assert_eq!(slopes.len(), 2);
    for (slope, (op, expected)) in slopes.iter().zip([("recompute_paper", 3.0), ("add", 2.0)]) {
        assert!(
            slope["backend"] == "faer" && slope["op"] == op && slope["expected"] == expected,
            "{slope}"
        );
        assert!(
            slope["from_k"] == 2 && slope["to_k"] == 4 && slope["sweeps"].as_u64() > Some(1),
            "{slope}"
        );
        assert!(
            ["low", "slope", "high"].map(|key| slope[key].as_f64().unwrap()).is_sorted(),
            "{slope}"
        );
    }
    assert!(printed.contains("≈ marks") && desk.read("r/tables.md").contains("| ≈ "), "{printed}");
    let picture = desk.read("r/figure-7.svg");
    assert!(
        ["estimated", "adding a bar: slope", "slope 3"].iter().all(|label| picture.contains(label))
    );
    assert_eq!(
        desk.read("r/results.csv").lines().filter(|line| line.contains(",true,")).count(),
        3
    );

    // With room in the budget, resuming replaces the estimates.
    desk.run(&format!("{line} --resume")).ok();
    assert!(!desk.read("r/results.json").contains("estimated"));
}

#[test]
fn a_run_that_is_stopped_keeps_its_report_and_the_next_one_measures_afresh() {
    let desk = Desk::new();
    let line = "bench --k 2,3,4 --backend faer --ops add --out r";
    let mut command = desk.command(&format!("{line} --time 600"));
    let mut run = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
    let first = said.find(|line| line.contains("The first report is")).unwrap();
    run.kill().unwrap();
    run.wait().unwrap();
    assert!(first.contains(" left]"), "{first}");
    assert!(desk.read("r/report.html").contains("had more sweeps to go"));
    let stopped = results(&desk, "r/results.json");
    assert!(stopped["complete"] == false && stopped["slopes"][0]["op"] == "add", "{stopped}");

    desk.run(line).ok();
    assert_eq!(results(&desk, "r/results.1.json"), stopped);
    assert!(!desk.read("r/report.html").contains("had more sweeps to go"));
}

/// The stored file is part of a release's run, in which an add at k = 20 seemed to beat its floor.
#[test]
fn a_figure_that_cannot_be_true_marks_its_size_and_is_no_headline() {
    let desk = Desk::new();
    desk.write("old.json", include_str!("../released/v1-bench-with-comparisons.json"));
    let printed = desk.run("bench --report old.json --out r").ok();
    assert!(
        printed.contains("k = 20 is too noisy: add on faer took 0.88 of one pass"),
        "{printed}"
    );
    assert!(printed.contains("20 (noisy)") && !printed.contains("14 (noisy)"), "{printed}");

    let mut changed = results(&desk, "old.json");
    let ratio = |k, ratio: f64| {
        json!({"k": k, "threads": 2, "backend": "faer", "op": "recompute", "over": "add",
            "sweeps": 9, "ratio": ratio, "low": ratio - 1.0, "high": ratio + 1.0})
    };
    let mut from_two_sweeps = ratio(14, 7777.0);
    (from_two_sweeps["op"], from_two_sweeps["sweeps"]) = (json!("recompute_paper"), json!(2));
    changed["ratios"] = json!([ratio(14, 11.0), ratio(20, 18.0), from_two_sweeps]);
    let rows = changed["rows"].as_array_mut().unwrap();
    for mut row in rows.clone().into_iter().filter(|row| row["op"] == "sparse_add") {
        row["op"] = json!("sparse_analysis");
        row["median_s"] = json!(0.07);
        rows.push(row);
    }
    desk.write("changed.json", &changed.to_string());
    desk.run("bench --report changed.json --out r").ok();
    let tables = desk.read("r/tables.md");
    for brief in [
        "With 13,720 members, updating R for one more bar is 11.0 times as fast",
        "takes 46.2 ms in a loop of ours, which all backends share.",
        "computing it takes 70.0 ms, and each of the first updates takes 503 µs.",
    ] {
        assert!(tables.contains(brief), "{tables}");
    }
    assert!(!tables.contains("7777"), "{tables}");
    let headline = tables.split("generated: ").find(|table| table.starts_with("headline")).unwrap();
    assert!(
        headline.contains("13,720 members (k = 14)")
            && headline.contains("11.0 times (10.0 to 12.0)"),
        "{headline}"
    );
    assert!(!headline.contains("k = 20"), "{headline}");
}

#[test]
fn the_headline_speedup_is_over_the_backend_that_recomputes_fastest() {
    let desk = Desk::new();
    desk.write("old.json", include_str!("../released/v1-bench-with-comparisons.json"));
    let mut changed = results(&desk, "old.json");
    let ratio = |backend, ratio: f64| {
        json!({"k": 14, "threads": 2, "backend": backend, "op": "recompute", "over": "add",
            "sweeps": 9, "ratio": ratio, "low": ratio - 1.0, "high": ratio + 1.0})
    };
    changed["ratios"] =
        json!([ratio("faer", 11.0), ratio("ndarray", 12.0), ratio("nalgebra", 8.0)]);
    for row in changed["rows"].as_array_mut().unwrap() {
        if row["k"] == 14 && row["op"] == "recompute" && row["backend"] == "nalgebra" {
            row["median_s"] = json!(0.45);
        }
    }
    desk.write("changed.json", &changed.to_string());
    desk.run("bench --report changed.json --out r").ok();
    let tables = desk.read("r/tables.md");
    assert!(tables.contains("on nalgebra. That is 8.0 times (7.0 to 9.0) as fast"), "{tables}");
}

#[test]
fn a_users_model_is_measured_under_its_name_as_text() {
    let desk = Desk::new();
    desk.write("a&b.json", &desk.read("mixed-space.json"));
    desk.run("bench --model a&b.json --backend nalgebra,sparse --ops exchange,remove_deferred,sparse_add --out r").ok();
    assert!(
        results(&desk, "r/results.json")["rows"]
            .as_array()
            .unwrap()
            .iter()
            .all(|row| row["dofs"] == 46 && row["error"].is_f64())
    );
    assert!(desk.read("r/report.html").contains("a&amp;b.json"));
    desk.run("bench --model mechanism-mid-hinge.json").fails(3, "moves freely");
}

/// The stored file is one that a release wrote, and must open in every later one.
#[test]
fn stored_results_open_and_compare_and_a_wrong_one_fails_the_run() {
    let desk = Desk::new();
    desk.write("v1.json", include_str!("../results-v1.json"));
    let mut changed = results(&desk, "v1.json");
    for key in ["median_s", "min_s", "max_s", "lower_quartile_s", "upper_quartile_s"] {
        changed["rows"][0][key] = (changed["rows"][0][key].as_f64().unwrap() * 4.0).into();
    }
    desk.write("changed.json", &changed.to_string());
    let printed = desk.run("bench --report changed.json --compare v1.json --out r").ok();
    assert!(printed.contains("4.00 × slower") && printed.contains("\n1 of the "), "{printed}");

    assert!(printed.contains("No advice") && printed.contains("36.4 µs"), "{printed}");

    changed["rows"][0]["failed"] = "the error is 1.0e0".into();
    desk.write("changed.json", &changed.to_string());
    desk.run("bench --report changed.json --out r").fails(1, "wrong result");
    desk.write("changed.json", r#"{"version": 2}"#);
    desk.run("bench --report changed.json --out r").fails(2, "version 2");
}

#[test]
fn a_second_run_into_a_folder_is_refused() {
    let desk = Desk::new();
    let line = "bench --k 2,3,4 --backend faer --ops add --out r";
    let mut run = desk.command(&format!("{line} --time 600")).spawn().unwrap();
    let mut said = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
    said.find(|line| line.contains("The first report is")).unwrap();
    let others = [line, &format!("{line} --resume"), "bench --report r/results.json --out r"];
    let refused = others.map(|line| desk.run(line));
    run.kill().unwrap();
    run.wait().unwrap();
    refused.into_iter().for_each(|ran| ran.fails(2, "another run is writing to r: "));
    assert!(!desk.0.path().join("r/results.1.json").exists());
    desk.run("bench --report r/results.json --out r").ok();
}

#[test]
fn a_run_that_nobody_listens_to_still_writes_its_results() {
    let desk = Desk::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    // The second run also has to say where the first one's results went.
    for _ in 0..2 {
        let mut command = desk.command("bench --k 2 --backend faer --ops add --out r");
        command.stdout(writer.try_clone().unwrap()).stderr(writer.try_clone().unwrap());
        assert_eq!(command.status().unwrap().code(), Some(0));
        assert_eq!(results(&desk, "r/results.json")["complete"], true);
    }
}
