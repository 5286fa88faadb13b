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
    // PL/8 is 100 kN m, and an IPE 200 has a plastic modulus of 220.6 cm³, which gives 51.85 kN m.
    for text in [
        ">FAIL for 1 of 3 losses",
        "597.4 % of its resistance to lateral-torsional",
        "100.0 kN·m",
        "51.85 kN·m",
        "IPE 200, S235",
    ] {
        assert!(page.contains(text), "{text}");
    }
    assert!(page.contains("&lt;script&gt;") && page.contains(env!("CARGO_PKG_VERSION")));
    for markup in ["<script", "<i>", "<b>", "href=", "src="] {
        assert!(!page.contains(markup), "{markup}");
    }

    let design = desk.run("design strengthen girder.json --load <b> --save new.json --format json");
    assert_eq!(design.json()["design"]["met"], true);
    desk.run("report new.json --load <b> -o after.html").ok();
    assert!(desk.read("after.html").contains(">PASS for all 3 losses"));
}

#[test]
fn a_report_never_says_that_a_structure_stands_unchecked() {
    let desk = desk();
    for options in ["", "--load empty", "--load <b> --members girder-1 --no-stability"] {
        desk.run(&format!("report girder.json {options} -o open.html")).ok();
        assert!(desk.read("open.html").contains(">NOT VERIFIED for "), "{options}");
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

#[test]
fn a_report_has_a_title_block_totals_and_a_row_for_every_member() {
    let desk = desk();
    let report = |model: &str| {
        desk.run(&format!("report {model} --load <b> --top 1 --project <u>Hall --author Ö --date 2001-02-03 -o r.html")).ok();
        desk.read("r.html")
    };
    let hash = |page: &str| page.split("<code>").nth(1).unwrap()[..64].to_owned();
    let page = report("girder.json");
    // With the impact, the clamps take twice PL/8, less the little that they had before.
    for text in [
        "&lt;u&gt;Hall",
        ">Ö<",
        ">2001-02-03<",
        "<td>0</td><td>-100.0</td><td>0</td><td>100.0</td>",
        "<td>199.3</td>",
    ] {
        assert!(page.contains(text), "{text}");
    }
    let schedule = page.split("Schedule of members").nth(1).unwrap();
    assert_eq!(schedule.matches("<tr><td>girder-2</td>").count(), 2);

    desk.run("convert girder.json -o same.json").ok();
    desk.write("other.json", &desk.read("girder.json").replace("-100", "-101"));
    assert_eq!(hash(&report("same.json")), hash(&page));
    assert_ne!(hash(&report("other.json")), hash(&page));
}

#[test]
fn losses_that_mirror_each_other_share_a_picture_that_names_the_lost_member_and_the_worst() {
    let desk = Desk::new();
    desk.write("frame.json", &desk.run("example frame-b --loads").ok());
    desk.run("report frame.json --load floors --pictures 2 -o r.html").ok();
    let page = desk.read("r.html");
    for text in [
        ">lost: column-B5<",
        ">worst: beam-BC5, 3.079<",
        "repeat it: column-D5.",
        ">lost: column-C3<",
    ] {
        assert!(page.contains(text), "{text}");
    }
    assert!(!page.contains(">lost: column-D5<"));
}
