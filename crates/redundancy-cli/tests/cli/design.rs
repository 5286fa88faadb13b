//! `design`, with its files. The library's tests judge the searches.

use crate::Desk;
use serde_json::Value;

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("frame.json", &desk.run("example frame-a").ok());
    desk.write("cube.json", &desk.run("example cube --k 2").ok());
    desk
}

fn redundancies(results: &Value) -> Vec<f64> {
    results["members"]
        .as_array()
        .unwrap()
        .iter()
        .map(|member| member["redundancy"].as_f64().unwrap())
        .collect()
}

#[test]
fn the_results_are_the_saved_models_and_the_edits_lead_to_it() {
    let desk = desk();
    for (kind, model) in [("brace", "frame.json"), ("size", "cube.json"), ("shape", "cube.json")] {
        let line = format!(
            "design {kind} {model} --save new.json --edits edits.json --plot p.svg --format json"
        );
        let printed = desk.run(&line).json();
        let saved = desk.read("new.json");
        assert_eq!(
            redundancies(&printed),
            redundancies(&desk.run("analyze new.json --format json").json())
        );
        desk.run(&format!("edit {model} edits.json --save replayed.json")).ok();
        assert_eq!(desk.read("replayed.json"), saved);
        assert!(
            desk.read("p.svg").contains(": before,") && desk.read("p.svg").contains(": after,")
        );
        assert_eq!(
            printed["design"]["met"],
            !printed["warnings"].to_string().contains("target_missed")
        );
        desk.run(&line).ok();
        assert_eq!(desk.read("new.json"), saved);
    }
}

#[test]
fn the_csv_of_analyze_is_a_target_also_from_a_spreadsheet() {
    let desk = desk();
    let csv = desk
        .pipe(
            r#"[{"op": "scale", "members": [1, 7], "factor": 3}]"#,
            "edit cube.json - --format csv",
        )
        .ok();
    for text in [
        csv.clone(),
        format!(
            "Wanted;\r\n\r\n{}",
            csv.to_uppercase().replace(',', ";").replace('.', ",").replace('\n', "\r\n")
        ),
    ] {
        desk.write("target.csv", &text);
        assert!(
            desk.run("design size cube.json --target target.csv")
                .ok()
                .contains("\nThe target is met.\n")
        );
    }
    assert!(
        desk.run("design size cube.json --target target.csv --groups section")
            .ok()
            .contains("NOT met")
    );
}

#[test]
fn faults_in_lists_name_their_line() {
    let desk = desk();
    for (text, option, cause) in [
        (
            "id,redundancy\n1,0.5\n99,0.5",
            "size cube.json --target",
            "list.csv:3: member \"99\" does not exist",
        ),
        ("id,redundancy\n1,0,5", "size cube.json --target", "list.csv:2: this line has more cells"),
        (
            "id,redundancy\n1,nan",
            "shape cube.json --target",
            "list.csv:2: \"nan\" is not a finite number",
        ),
        (
            "id,group\n1,a\n1,b",
            "size cube.json --groups",
            "list.csv:3: member \"1\" is given twice",
        ),
        ("B0,A1\nB0,Z9", "brace frame.json --candidates", "list.csv:2: node \"Z9\" does not exist"),
        ("a,b,c", "brace frame.json --candidates", "`start` and `end`"),
    ] {
        desk.write("list.csv", text);
        desk.run(&format!("design {option} list.csv")).fails(2, cause);
    }
    desk.run("design size cube.json --range 2,3").fails(2, "must hold 1");
    desk.run("design shape cube.json --reach -1").fails(2, "no length");
    desk.run("design brace frame.json --section stele").fails(2, "did you mean");
}

#[test]
fn braces_are_sized_for_the_impact_that_is_given() {
    let desk = Desk::new();
    desk.write("frame.json", &desk.run("example frame-a --loads").ok());
    let volume = |options: &str| {
        let line = format!("design brace frame.json --load floors --format json {options}");
        let design = &desk.run(&line).json()["design"];
        (design["after"]["volume"].as_f64().unwrap(), design["settings"].to_string())
    };
    let (slow, sudden) = (volume("--impact 1"), volume("--impact 30 --drop-loads"));
    assert!(sudden.0 > slow.0, "{sudden:?} {slow:?}");
    assert!(sudden.1.contains("load case floors, impact 30, loads dropped"), "{sudden:?}");
    desk.run("design brace frame.json --impact 2").fails(2, "--load");
}

#[test]
fn bracing_says_that_it_leaves_overloads_to_strengthening() {
    let desk = Desk::new();
    desk.write("frame.json", &desk.run("example frame-b --loads").ok());
    let printed = desk.run("design brace frame.json --load floors").ok();
    assert!(
        printed.starts_with("FAIL for 3 of 55") && printed.contains("so no bar is needed."),
        "{printed}"
    );
    assert!(printed.contains("stays at 3.\nBraces are meant to cure collapses"), "{printed}");
}

#[test]
fn the_steps_of_a_design_are_those_that_its_edits_take() {
    let desk = Desk::new();
    desk.write("frame.json", &desk.run("example frame-a").ok());
    let designed = desk.run("design brace frame.json --edits edits.json --format json").json();
    let edited = desk.run("edit frame.json edits.json --format json").json();
    for key in ["op", "method", "indeterminacy"] {
        assert_eq!(designed["steps"][0][key], edited["steps"][0][key]);
    }
    assert_eq!(designed["steps"][0]["method"], "update");
}

#[test]
fn a_list_is_never_misread_in_silence() {
    let desk = desk();
    let [groups, target] = ["size cube.json --groups", "size cube.json --target"];
    for (text, option, cause) in [
        ("id,group\n1,top\n2,Top", groups, "list.csv:3: \"Top\" differs from \"top\" in line 2"),
        ("id,group\n1,top chord\n2,top\u{a0}chord.", groups, "list.csv:3: "),
        ("id,group\n1,Stütze\n2,Stu\u{308}tze", groups, "list.csv:3: "),
        ("id,group\n", groups, "list.csv: the list is empty"),
        ("id,group\n1,\n2,", groups, "no line has a value for `group`"),
        ("id,redundancy\n", target, "list.csv: the list is empty"),
        ("start,end\n", "brace frame.json --candidates", "list.csv: the list is empty"),
        ("id,group,Group\n1,a,b", groups, "list.csv:1: two columns are named `group`"),
        ("id,group\n1,\"a\n2,a\n3,b", groups, "list.csv:2: a quotation mark opens here"),
        ("id,redundancy\n1,0.5\n2;0.5", target, "list.csv:3: this line has no cell for"),
    ] {
        desk.write("list.csv", text);
        desk.run(&format!("design {option} list.csv")).fails(2, cause);
    }
    let sizes = |text: &str| {
        desk.write("list.csv", text);
        let found = desk.run(&format!("design {groups} list.csv --format json")).json();
        let settings = found["design"]["settings"].as_str().unwrap();
        settings.split(' ').next().unwrap().parse::<usize>().unwrap()
    };
    assert_eq!(sizes("ID,Group\n1,6\" pipe\n2,6\" pipe\n3,") + 1, sizes("id,group\n1,A\n2,A'"));
}
