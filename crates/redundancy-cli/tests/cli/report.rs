//! From a model with profiles to a safe design and its report.

use crate::Desk;
use serde_json::json;

/// A girder that a prop holds in its middle. The prop's id is hostile text.
fn desk() -> Desk {
    let model = json!({
        "dimension": 2,
        "units": {"length": "m", "force": "kN"},
        "sections": {"<i>steel": {"profile": "IPE 200", "grade": "S235"}},
        "nodes": [
            {"id": "a", "at": [0, 0]}, {"id": "b", "at": [4, 0]},
            {"id": "c", "at": [8, 0]}, {"id": "foot", "at": [4, -3]},
        ],
        "members": [
            {"id": "<script>", "kind": "bar", "nodes": ["foot", "b"], "section": "<i>steel"},
            {"id": "girder-1", "kind": "beam", "nodes": ["a", "b"], "section": "<i>steel"},
            {"id": "girder-2", "kind": "beam", "nodes": ["b", "c"], "section": "<i>steel"},
        ],
        "supports": [
            {"node": "a", "fix": ["ux", "uy", "rz"]}, {"node": "c", "fix": ["ux", "uy", "rz"]},
            {"node": "foot", "fix": ["ux", "uy"]},
        ],
        "load_cases": {"<b>": {"loads": [{"node": "b", "fy": -100}]}, "empty": {}},
    });
    let desk = Desk::new();
    desk.write("girder.json", &model.to_string());
    desk
}

#[test]
fn the_report_fails_before_the_strengthening_and_stands_after_it() {
    let desk = desk();
    desk.run("report girder.json --load <b> --impact 1 -o before.html").ok();
    let page = desk.read("before.html");
    // PL/8 is 100 kN m, and an IPE 200 has a plastic modulus of 220.6 cm³.
    for text in
        ["does not stand every loss", "192.9 % of its strength", "100.0 kN", "IPE 200, S235"]
    {
        assert!(page.contains(text), "{text}");
    }
    assert!(page.contains("&lt;script&gt;") && page.contains(env!("CARGO_PKG_VERSION")));
    for markup in ["<script", "<i>", "<b>", "href=", "src="] {
        assert!(!page.contains(markup), "{markup}");
    }

    let design = desk.run("design strengthen girder.json --load <b> --save new.json --format json");
    assert_eq!(design.json()["design"]["met"], true);
    desk.run("report new.json --load <b> -o after.html").ok();
    assert!(desk.read("after.html").contains("The structure stands every loss"));
}

#[test]
fn a_report_never_says_that_a_structure_stands_unchecked() {
    let desk = desk();
    for options in ["", "--load empty", "--load <b> --members girder-1"] {
        desk.run(&format!("report girder.json {options} -o open.html")).ok();
        assert!(desk.read("open.html").contains("the checks are incomplete"), "{options}");
    }
    desk.run("report girder.json -o report.pdf").fails(2, ".html");
}

#[test]
fn tables_and_diagrams_name_their_units_and_json_keeps_the_models() {
    let desk = desk();
    let table = desk.run("analyze girder.json --load <b>").ok();
    assert!(table.contains("[MPa]") && table.contains("[mm]") && !table.contains("e-1"), "{table}");
    let loss = "loss girder.json --load <b> --members <script> --impact 1";
    let found = desk.run(&format!("{loss} --format json --plot m.svg --quantity moment")).json();
    assert!((found["members"][0]["stress"].as_f64().unwrap() * 194.3e-6 - 100.0).abs() < 0.1);
    let picture = desk.read("m.svg");
    assert!(picture.contains("kN·m") && picture.contains(">100<"), "{picture}");
}
