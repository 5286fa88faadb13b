//! `pairs` as a table, JSON, CSV and a picture.

use crate::Desk;
use serde_json::json;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("b.json", &desk.run("example frame-b --loads").ok());
    desk
}

#[test]
fn every_output_has_the_critical_sets() {
    let desk = desk();
    let table = desk.run("pairs b.json --plot b.svg").ok();
    assert!(table.starts_with("FAIL for 16 of 1485 pairs of losses: without members "), "{table}");
    assert!(table.find("Critical sets") < table.find("least second reserve"), "{table}");
    assert!(
        desk.read("b.svg").contains("16 critical pairs") && desk.read("b.svg").contains(">S1<")
    );

    let found = desk.run("pairs b.json --load floors --format json").json();
    let first = found["critical_sets"][0][0].as_str().unwrap();
    let csv = desk.run("pairs b.json --load floors --format csv").ok();
    let row = csv.lines().find(|line| line.starts_with(&format!("{first},"))).unwrap();
    assert!(row.contains(",S1") && row.contains(",collapse,"), "{row}");
    let members = found["members"].as_array().unwrap();
    let scenarios = found["scenarios"].as_array().unwrap();
    assert!(members.iter().all(|one| scenarios.iter().any(|loss| loss["id"] == one["scenario"])));
    assert_eq!(desk.run("pairs b.json --check").status, 5);
    assert!(desk.run("pairs b.json --load flors").err.contains("floors"));
}

#[test]
fn a_pass_says_that_not_all_pairs_were_under_load() {
    let desk = desk();
    let spokes = 0..6_u8;
    let node = |spoke: u8| {
        let angle = 0.4 * f64::from(spoke + 1);
        json!({"id": spoke, "at": [angle.cos(), angle.sin()]})
    };
    let model = json!({
        "version": 1,
        "dimension": 2,
        "sections": {"s": {"E": 2.1e8, "A": 1e-3, "Iz": 1e-6, "round": true, "strength": 2.35e5}},
        "nodes": Vec::from_iter(spokes.clone().map(node).chain([json!({"id": "hub", "at": [0, 0]})])),
        "members": Vec::from_iter(spokes.clone().map(|id| json!({"id": id, "kind": "bar", "nodes": [id, "hub"], "section": "s"}))),
        "supports": Vec::from_iter(spokes.map(|id| json!({"node": id, "fix": ["ux", "uy"]}))),
        "load_cases": {"lamp": {"loads": [{"node": "hub", "fy": -0.5}]}},
    });
    desk.write("fan.json", &model.to_string());
    let line = desk.run("pairs fan.json").ok();
    assert!(
        line.starts_with("NOT VERIFIED for all 15 pairs of losses, because no pair is checked"),
        "{line}"
    );
    let line = desk.run("pairs fan.json --load lamp --check").ok();
    assert!(
        line.starts_with("PASS for the ")
            && line.contains("of a member and its backup, out of 15 (load case lamp"),
        "{line}"
    );
}

#[test]
fn a_determinate_structure_and_a_mechanism_get_a_plain_answer() {
    let desk = desk();
    desk.write("a.json", &desk.run("example intro-a").ok());
    desk.write("less.json", r#"[{"op": "remove", "members": [4]}]"#);
    desk.run("edit a.json less.json --save a.json").ok();
    let table = desk.run("pairs a.json").ok();
    assert!(
        table.contains("the structure is statically determinate, so no member has a backup"),
        "{table}"
    );
    assert_eq!(desk.run("pairs mechanism-mid-hinge.json").status, 3);
    let table = desk.run("pairs mechanism-mid-hinge.json --allow-mechanisms").ok();
    assert!(table.starts_with("FAIL for the intact structure: it has 1 mechanism"), "{table}");
}
