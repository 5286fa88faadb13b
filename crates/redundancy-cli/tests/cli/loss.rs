//! `loss` and `--load` as tables, CSV and pictures. Their numbers are in `checks`.

use crate::Desk;

fn desk() -> Desk {
    let desk = Desk::new();
    for name in ["a", "b"] {
        desk.write(
            &format!("{name}.json"),
            &desk.run(&format!("example frame-{name} --loads")).ok(),
        );
    }
    desk
}

#[test]
fn the_table_leads_with_the_verdict() {
    let desk = desk();
    let unloaded = desk.run("loss a.json").ok();
    assert!(unloaded.starts_with(
        "FAIL for 20 of 45 losses: without member column-A1, the structure collapses"
    ));
    assert!(unloaded.contains("load cases: floors, wind, both."), "{unloaded}");
    let table = desk.run("loss b.json --load floors").ok();
    assert!(
        table.starts_with(
            "FAIL for 3 of 55 losses (load case floors, impact 2): without member column-B5"
        ) && table.contains("It does not check connections"),
        "{table}"
    );
    assert!(
        desk.run("loss b.json --members brace-A5")
            .ok()
            .contains("critical after this loss: column-A5, slab-A5")
    );
    assert!(
        desk.run("loss a.json --members slab-A5 --load wind")
            .ok()
            .contains(r#"makes a mechanism, in which node "A5" moves"#)
    );
}

#[test]
fn a_check_exits_with_5_unless_the_verdict_passes_or_the_target_is_met() {
    let desk = desk();
    for (line, passes) in [
        ("analyze b.json --load floors", true),
        ("analyze b.json", false),
        ("loss b.json --load floors --format csv", false),
        ("loss b.json --load floors --members column-?1,brace-*", true),
        ("loss b.json --load floors --members column-?1 --no-stability", false),
        ("report b.json --load floors -o report.html", false),
        ("design strengthen b.json --load floors", true),
        ("design brace a.json", true),
        ("design brace a.json --count 1", false),
    ] {
        let (plain, checked) = (desk.run(line).ok(), desk.run(&format!("{line} --check")));
        assert_eq!(checked.status, if passes { 0 } else { 5 }, "{line}");
        assert_eq!(plain.lines().next(), checked.out.lines().next());
    }
}

#[test]
fn several_cases_give_their_envelope() {
    let desk = desk();
    let [floors, wind, both] = ["floors", "wind", "floors --load wind"]
        .map(|cases| desk.run(&format!("loss b.json --format json --load {cases}")).json());
    for (index, key) in (0..55).flat_map(|index| [(index, "stress"), (index, "displacement")]) {
        let [a, b, envelope] =
            [&floors, &wind, &both].map(|found| found["members"][index][key].as_f64().unwrap());
        assert!((envelope / a.max(b) - 1.0).abs() < 1e-12);
        assert_eq!(
            both["members"][index][format!("{key}_case")],
            if a >= b { "floors" } else { "wind" }
        );
    }
}

#[test]
fn each_peak_of_an_envelope_names_its_own_case() {
    let desk = desk();
    let command = "loss b.json --load floors --load wind --top 55";
    let table = desk.run(command).ok();
    let found = desk.run(&format!("{command} --format json")).json();
    let mut differing = 0;
    for loss in found["members"].as_array().unwrap() {
        let id = loss["id"].as_str().unwrap();
        let line = table.lines().find(|line| line.split_whitespace().next() == Some(id)).unwrap();
        let [.., check, _, case, _] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let key = if check == "stress" { "utilisation_case" } else { "buckling_utilisation_case" };
        assert_eq!(case, loss[key]);
        differing += usize::from(case != loss["displacement_case"]);
    }
    assert!(differing > 0);
}

#[test]
fn an_edit_leaves_the_forces_of_the_saved_model() {
    let desk = desk();
    let edits = r#"[{"op": "remove", "members": ["slab-A3"]},
        {"op": "add", "springs": [{"id": "=k", "nodes": ["A3"], "stiffness": {"UX": 1e4}}]},
        {"op": "link", "links": [{"node": "B5", "follows": "C5"}]},
        {"op": "load", "load_cases": {"both": null, "Storm": {"Factors": {"wind": 2, "floors": 1}}}}]"#;
    let edited = desk.pipe(edits, "edit b.json - --load Storm --save c.json --format csv").ok();
    let fresh = desk.run("analyze c.json --load Storm --format csv").ok();
    assert!(
        fresh.lines().next().unwrap().contains("end_mz,buckling_utilisation,")
            && fresh.lines().last().unwrap().starts_with("'=k,")
    );
    for (a, b) in edited.split([',', '\n']).zip(fresh.split([',', '\n'])) {
        assert!(
            a == b || (a.parse::<f64>().unwrap() - b.parse::<f64>().unwrap()).abs() < 1e-6,
            "{a}, {b}"
        );
    }
}

#[test]
fn plots_show_what_was_asked_for() {
    let desk = desk();
    for (line, text) in [
        ("loss a.json --load floors", "its loss is a collapse"),
        (
            "loss b.json --load floors --quantity displacement",
            "largest displacement after its loss",
        ),
        ("loss b.json --load floors --members column-C1", "without column-C1"),
        ("loss b.json --load floors --quantity envelope", "without column-B5"),
        ("loss b.json --load floors --together column-C1,column-D1", "without column-C1+column-D1"),
        ("loss b.json --load floors --no-stability", "without buckling factors"),
        ("analyze b.json --load floors --quantity buckling_shape", "buckling factor"),
        (
            "loss b.json --load floors --members column-C1 --quantity buckling_shape",
            "buckling factor",
        ),
        ("analyze loaded-space.json --load all --view -30,40 --quantity tension", ">spring<"),
    ] {
        desk.run(&format!("{line} --plot p.svg")).ok();
        assert!(desk.read("p.svg").contains(text), "{line}");
    }
    desk.run("analyze b.json --plot p.svg --quantity stress").fails(2, "needs a load case");
    desk.run("analyze b.json --plot p.svg --view up").fails(2, "azimuth");
}

#[test]
fn scenarios_follow_the_members_and_every_output_says_what_is_unchecked() {
    let desk = desk();
    let command = "loss b.json --load floors --each node,support --together brace-A1,column-A1 --no-stability";
    let found = desk.run(&format!("{command} --format json")).json();
    let kinds: Vec<_> = found["scenarios"]
        .as_array()
        .unwrap()
        .iter()
        .map(|loss| loss["kind"].as_str().unwrap())
        .collect();
    assert_eq!(kinds, [vec!["together"], vec!["node"; 30], vec!["support"; 5]].concat());
    assert_eq!(
        (&found["stability"], &found["unchecked"][0]["check"]),
        (&false.into(), &"instability".into())
    );
    assert_eq!(found["envelope"].as_array().unwrap().len(), 55);
    let csv = desk.run(&format!("{command} --format csv")).ok();
    assert_eq!(csv.lines().skip(1).filter(|line| line.contains(",instability,")).count(), 55 + 36);
    assert!(csv.contains(",unverified,") && !csv.contains(",stands,"));
    assert!(csv.lines().next().unwrap().contains(",envelope_buckling_utilisation_after,"));
    assert!(desk.run(command).ok().contains("Who takes over from brace-A1+column-A1"));
}

#[test]
fn a_loss_is_sudden_and_keeps_its_loads_unless_the_last_flag_says_otherwise() {
    let desk = desk();
    for (flags, keeps) in [
        ("", true),
        ("--drop-loads", false),
        ("--drop-loads --keep-loads", true),
        ("--keep-loads --drop-loads --drop-loads", false),
    ] {
        let line = format!("loss b.json --load floors --members beam-BC1 --format json {flags}");
        let found = desk.run(&line).json();
        assert_eq!((&found["impact"], &found["keep_loads"]), (&2.0.into(), &keeps.into()));
        assert_eq!(found["members"][0]["lost_load"].is_null(), keeps, "{flags}");
    }
}

#[test]
fn a_missing_modulus_is_unverified_in_every_table_picture_and_design() {
    let desk = desk();
    let mut model: serde_json::Value = serde_json::from_str(&desk.read("b.json")).unwrap();
    model["sections"]["steel"].as_object_mut().unwrap().remove("Wz");
    desk.write("b.json", &model.to_string());

    let table = desk.run("loss b.json --load floors --plot losses.svg").ok();
    assert!(
        table.starts_with("NOT VERIFIED for 19 of 55") && table.contains("(add Wz)"),
        "{table}"
    );
    assert!(table.contains(" unverified in ") && table.contains(" unverified\n"), "{table}");
    assert!(desk.read("losses.svg").contains("its loss is unverified"));
    desk.run("loss b.json --load floors --plot envelope.svg --quantity envelope").ok();
    assert!(desk.read("envelope.svg").contains(">unverified<"));
    let csv = desk.run("loss b.json --load floors --format csv").ok();
    assert!(csv.lines().next().unwrap().contains(",unchecked,unverified_in,envelope_unverified,"));
    desk.run("report b.json --load floors -o report.html").ok();
    assert!(desk.read("report.html").contains(">NOT VERIFIED for 19 of 55"));

    for design in ["strengthen", "brace"] {
        let found = desk.run(&format!("design {design} b.json --load floors --format json")).json();
        assert_eq!(found["design"]["met"], false, "{design}");
        assert!(found["design"]["reasons"].to_string().contains("Wz is missing"), "{design}");
    }

    model["load_cases"]["heavy"] = serde_json::json!({"factors": {"floors": 3}});
    desk.write("b.json", &model.to_string());
    let intact = desk.run("analyze b.json --load heavy --plot intact.svg").ok();
    assert!(intact.starts_with("NOT VERIFIED for the intact structure"), "{intact}");
    assert!(desk.read("intact.svg").contains(">unverified<"));
}

#[test]
fn wrong_requests_are_refused() {
    let desk = desk();
    desk.run("loss b.json --load snow").fails(2, r#"the model has "floors", "wind", "both""#);
    desk.run("loss b.json --members column-a1").fails(2, r#"did you mean "column-A1""#);
    desk.run("loss b.json --load wind --impact nan").fails(2, "impact factor");
    desk.run("loss b.json --together column-C1,beam").fails(2, r#""beam", which does not exist"#);
    desk.run("loss b.json --together ,").fails(2, "is empty");
    desk.run("loss b.json --load wind --max-rotation -1").fails(2, "no number above 0");
    desk.run("loss b.json --each beam").fails(2, "support");
    desk.run("loss A-float32.npy --stiffness c.npy").fails(2, "bare matrix");
}

#[test]
fn a_limit_on_deflections_is_repeated_in_the_unit_of_the_results() {
    let table = desk().run("loss b.json --load floors --max-deflection 3").ok();
    assert!(table.contains("impact 2, deflections up to 3000 mm"), "{table}");
}

#[test]
fn a_list_of_cases_is_told_from_an_unknown_case() {
    desk().run("loss b.json --load floors,wind").fails(2, "Name each case by itself");
}

#[test]
fn the_worst_utilisation_of_a_loss_is_the_largest_of_its_three() {
    let losses = desk().run("loss b.json --load both --format json").json();
    let mut has_buckling = false;
    for loss in losses["members"].as_array().unwrap() {
        let value = |key: &str| loss[key].as_f64().unwrap() as f32;
        let largest = value("utilisation").max(value("buckling_utilisation"));
        assert_eq!(value("worst_utilisation"), largest.max(value("shear_utilisation")), "{loss}");
        has_buckling |= loss["worst_utilisation_check"] == "buckling";
    }
    assert!(has_buckling);
}
