//! Output, files and exit statuses.

use crate::Desk;

#[test]
fn the_table_leads_with_the_verdict_and_stays_short() {
    let desk = Desk::new();
    let table = desk.pipe(&desk.run("example cube --k 12").ok(), "analyze -").ok();
    assert!(
        table.starts_with("NOT VERIFIED for all 8640 losses") && table.contains("n_s = 3456.\n"),
        "{table}"
    );
    assert!(table.contains("sparse engine") && table.lines().count() < 32, "{table}");
}

#[test]
fn an_edit_shows_the_changes_and_saves_the_result() {
    let desk = Desk::new();
    let table = desk
        .pipe(r#"[{"op": "remove", "members": [2]}]"#, "edit intro.json - --save new.json")
        .ok();
    assert!(
        table.contains("n_s = 0. Before the edits it was 1.")
            && table.contains("0.585786   removed  -0.585786"),
        "{table}"
    );
    assert_eq!(desk.run("analyze new.json --format json").json()["modes"], 4);
}

#[test]
fn a_failed_edit_names_itself_and_writes_nothing() {
    let desk = Desk::new();
    let before = (desk.read("intro.json"), desk.0.path().read_dir().unwrap().count());
    let edits = r#"[{"op": "remove", "members": [2]}, {"op": "remove", "members": [5]}]"#;
    desk.pipe(edits, "edit intro.json - --save intro.json --plot p.svg --matrix r.npy")
        .fails(3, r#"<stdin>:1:36: edit 2 would make a mechanism: without member "5", node "3" moves freely along x"#);
    assert_eq!((desk.read("intro.json"), desk.0.path().read_dir().unwrap().count()), before);
}

#[test]
fn every_form_of_the_matrix_is_equation_26() {
    let desk = Desk::new();
    for engine in ["dense", "sparse"] {
        for ending in ["csv", "mtx", "npy"] {
            desk.run(&format!("analyze intro.json --engine {engine} --matrix r.{ending}")).ok();
        }
        let numbers = |text: &str| {
            text.split([',', '\n']).filter_map(|word| word.parse().ok()).collect::<Vec<f64>>()
        };
        let npy = std::fs::read(desk.0.path().join("r.npy")).unwrap();
        let by_rows = npy[npy.len() - 200..]
            .chunks(8)
            .map(|bytes| f64::from_le_bytes(bytes.try_into().unwrap()))
            .collect();
        for (found, at) in
            [(numbers(&desk.read("r.csv")), 7), (by_rows, 7), (numbers(&desk.read("r.mtx")), 11)]
        {
            assert!(
                found.len() == 25
                    && (found[at] + 0.414).abs() < 5e-4
                    && (found[18 - at] + 0.293).abs() < 5e-4,
                "{found:?}"
            );
        }
    }
}

#[test]
fn converted_matrices_can_be_analysed_and_edited() {
    let desk = Desk::new();
    desk.run("convert intro.json -o A.mtx --stiffness c.npy").ok();
    let remove = |row| {
        desk.pipe(
            &format!(r#"[{{"op": "remove", "members": [{row}]}}]"#),
            "edit A.mtx - --stiffness c.npy --format json",
        )
    };
    assert_eq!(remove(2).json()["members"][1]["id"], "3");
    remove(4).fails(3, "these columns of A move freely: 1");
    desk.run("analyze A.mtx").fails(2, "--stiffness");
}

#[test]
fn ids_stay_text() {
    let desk = Desk::new();
    let model = desk
        .read("intro.json")
        .replace(r#""id": 1, "kind""#, r#""id": "<b>\u001b", "kind""#)
        .replace(r#""id": 2, "kind""#, r#""id": "=1+1", "kind""#);
    let csv = desk.pipe(&model, "analyze - --format csv --plot p.svg").ok();
    assert!(
        csv.starts_with("id,redundancy,critical,axial,") && csv.contains("\n'=1+1,0.58"),
        "{csv}"
    );
    assert!(desk.read("p.svg").contains("&lt;b&gt;") && !desk.read("p.svg").contains("<b>"));
    assert!(!desk.pipe(&model, "analyze - --plot p.png").ok().contains('\u{1b}'));
    assert!(std::fs::read(desk.0.path().join("p.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn oddities_get_a_warning() {
    let desk = Desk::new();
    let ran = desk.pipe(
        &desk
            .read("intro.json")
            .replace(r#"{"id": 5, "at""#, r#"{"id": 9, "at": [1, 1]}, {"id": 5, "at""#),
        "analyze -",
    );
    assert!(
        ran.status == 0
            && ran.err.contains(r#"ignored: "9""#)
            && ran.err.contains(r#"not joined: "4" and "9""#),
        "{ran:?}"
    );
}

#[test]
fn the_verdict_the_table_and_the_plot_show_what_only_rounding_holds() {
    let desk = Desk::new();
    let mast = desk.run("analyze mast.json --plot mast.svg").ok();
    assert!(mast.contains("has 4 near mechanisms") && mast.starts_with("FAIL"), "{mast}");
    assert!(desk.read("mast.svg").contains(">near mechanism<"));
    let rafter = desk.run("analyze rafter.json --plot rafter.svg").ok();
    assert!(
        rafter.starts_with("FAIL for 1 of 5 losses: without member strut, the structure nearly"),
        "{rafter}"
    );
    assert!(
        rafter.lines().any(|line| line.contains("strut") && line.ends_with("nearly")),
        "{rafter}"
    );
    assert!(desk.read("rafter.svg").contains(">nearly critical<"));
    assert!(desk.run("analyze rafter.json --format csv").ok().contains(",,true,"));
}

#[test]
fn a_saved_model_keeps_its_tolerance_and_its_resized_members() {
    let desk = Desk::new();
    let edits = r#"[{"op": "scale", "members": ["girder"], "factor": 2},
        {"op": "section", "sections": {"s": {"E": 1e8, "A": 5e-3, "Iz": 9e-5}}}]"#;
    let edited =
        desk.pipe(edits, "edit gap.json - --tolerance 0.001 --save new.json --format json").json();
    let saved = desk.run("analyze new.json --format json").json();
    for (found, wanted) in
        saved["members"].as_array().unwrap().iter().zip(edited["members"].as_array().unwrap())
    {
        assert!(
            (found["redundancy"].as_f64().unwrap() - wanted["redundancy"].as_f64().unwrap()).abs()
                < 1e-9
        );
    }
    assert!(
        saved["indeterminacy"] == 3
            && desk.read("new.json").contains(r#""s of girder": {"E":210000000.0"#)
    );
    for (edit, cause) in [
        (r#"[{"op": "section"}]"#, "needs `sections`"),
        (r#"[{"op": "section", "sections": {"t": {}}}]"#, r#"section "t", which does not exist"#),
        (r#"[{"op": "section", "sections": {"s": {"E": 1}}}]"#, "needs A"),
        (
            r#"[{"op": "scale", "members": ["left"], "factor": 0}]"#,
            "1:49: edit 1: the factor is 0.0",
        ),
    ] {
        desk.pipe(edit, "edit gap.json -").fails(2, cause);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_refused_small_allocation_exits_with_4() {
    let desk = Desk::new();
    // Four bytes of the file become two entries, which take 48 in memory.
    desk.write(
        "A.mtx",
        &format!(
            "%%MatrixMarket matrix coordinate pattern symmetric\n9 9 6000000\n{}",
            "2 1\n".repeat(6_000_000)
        ),
    );
    let line = format!(
        "ulimit -v 400000; exec '{}' analyze A.mtx --stiffness c.npy",
        env!("CARGO_BIN_EXE_redundancy")
    );
    let mut shell = std::process::Command::new("sh");
    let done = shell
        .args(["-c", &line])
        .env("OPENBLAS_NUM_THREADS", "1")
        .current_dir(desk.0.path())
        .output()
        .unwrap();
    assert_eq!(done.status.code(), Some(4), "{done:?}");
}

#[test]
fn completions_know_the_commands_and_their_options() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = desk.run(&format!("completions {shell}")).ok();
        assert!(script.contains("strengthen") && script.contains("keep-loads"), "{shell}");
    }
    desk.run("completions cmd").fails(2, "powershell");
}

#[test]
fn a_file_that_is_being_read_is_replaced_and_its_reader_keeps_the_old_content() {
    let desk = Desk::new();
    let old = desk.run("example frame-b").ok();
    desk.write("frame.json", &old);
    let reader = std::fs::File::open(desk.0.path().join("frame.json")).unwrap();
    let edit = r#"[{"op": "remove", "members": ["beam-BC5"]}]"#;
    desk.pipe(edit, "edit frame.json - --save frame.json").ok();
    assert!(old.contains("beam-BC5") && !desk.read("frame.json").contains("beam-BC5"));
    assert_eq!(std::io::read_to_string(reader).unwrap(), old);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let desk = Desk::new();
    desk.write("cube.json", &desk.run("example cube --k 10").ok());
    for line in
        ["example cube --k 10", "analyze cube.json --format csv", "analyze cube.json --format json"]
    {
        let mut child = desk.command(line).spawn().unwrap();
        drop(child.stdout.take());
        let done = child.wait_with_output().unwrap();
        assert!(done.status.success() && done.stderr.is_empty(), "{line}: {done:?}");
    }
}

#[test]
fn bad_usage_exits_with_2() {
    let desk = Desk::new();
    for (line, cause) in [
        ("analyze missing.json", "missing.json: cannot be read"),
        ("analyze intro.edits.json", "is it an edit file?"),
        ("edit intro.json intro.json", "an edit file is a JSON array"),
        ("analyze intro.json --plot p.pdf", ".svg or .png"),
        ("analyze intro.json --matrix no/r.npy", "folder does not exist"),
        ("analyze intro.json --engine sparse --backend nalgebra", "faer alone"),
        ("analyze intro.json --from nastran", "intro.json:"),
        ("analyze mixed-space.json --as plane", "do not lie in one plane"),
        ("analyze intro.json --tolerance -1", "a length from 0 up"),
        ("analyze intro.json --tolerance 1mm", "in the model's unit"),
        ("analyze intro.json --tolerance 5", "as long as the members"),
        ("analyze A-float32.npy --stiffness c.npy --tolerance 1", "no tolerance (--tolerance)"),
        ("bench --backend eigen", "no backend \"eigen\""),
        ("example cube --k 0", "--k"),
    ] {
        desk.run(line).fails(2, cause);
    }
}

#[test]
fn a_model_too_large_for_the_memory_exits_with_4() {
    let desk = Desk::new();
    let n = 900_000;
    desk.write(
        "A.mtx",
        &format!("%%MatrixMarket matrix coordinate real general\n1 {n} 1\n1 1 1\n"),
    );
    desk.write("c.mtx", "%%MatrixMarket matrix array real general\n1 1\n1\n");
    desk.run("analyze A.mtx --stiffness c.mtx --engine dense --allow-mechanisms")
        .fails(4, "needs 9.7 TB");
}

#[test]
fn neither_a_read_only_file_nor_another_format_is_replaced_by_a_model() {
    let desk = Desk::new();
    let deck = desk.read("sym.bdf");
    desk.write("none.json", "[]");
    desk.run("edit sym.bdf none.json --save sym.bdf").fails(2, "stands for another format");
    assert_eq!(desk.read("sym.bdf"), deck);

    let path = desk.0.path().join("none.json");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    let refused = desk.run("convert sym.bdf -o none.json");
    assert!(refused.status != 0 && refused.err.contains("read-only"), "{refused:?}");
    assert_eq!(desk.read("none.json"), "[]");
}
