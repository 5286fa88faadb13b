//! What is particular to Nastran decks.

use crate::buildings::solved;
use crate::{assert_refused, diagonal, model, read, sample, text};
use redundancy_faer::Faer;
use redundancy_io::ReadOptions;
use redundancy_model::{Analysis, Direction, Model, WarningKind};
use redundancy_testkit::reference::assert_close;
use std::f64::consts::PI;

fn indeterminacy(model: Model) -> usize {
    Analysis::new(model, Faer::default()).unwrap().engine().indeterminacy()
}

#[test]
fn what_is_not_modelled_is_refused_by_name_line_and_count() {
    let before_end = |cards: &str| format!("{cards}\nENDDATA");
    let beam = |property: &str| before_end(&format!("CBEAM,5,8,2,4,1.,0.,0.\n{property}"));
    assert_refused(
        &text("frame-free.bdf"),
        &[
            (
                "ENDDATA",
                &before_end("CQUAD4,8\nRBE1,1\nCQUAD4,9"),
                "CQUAD4 (a shell): 2 cards, the first at input.dat:20",
            ),
            ("ENDDATA", &before_end("CELAS4,8"), "CELAS4 (a spring"),
            ("ENDDATA", &before_end("CWHAT,8"), "CWHAT (an unknown card)"),
            ("ENDDATA", &before_end("BEGIN SUPER=1"), "superelement"),
            ("ENDDATA", &before_end("CELAS2,8,1.,2,1,99"), "CELAS2 (on a scalar point)"),
            ("ENDDATA", &beam("PBEAM,8,9,1.,1.,1.,,1.\n,NO,1.,2."), "PBEAM (taper)"),
            ("ENDDATA", &beam("PBEAML,8,9,,ROD\n,1.,0.,YES,1.,2."), "PBEAML (taper)"),
            ("ENDDATA", &beam("PBEAML,8,9,,Z\n,1.,1.,1.,2."), "the shape Z"),
            ("+,.5,.25", "+,.5,.25,1.-5", "I12"),
            ("SPC = 5", "SPC = 5\nK2GG = K", "input.dat:5: case control selects K2GG"),
        ],
    );
}

#[test]
fn faults_name_their_card_and_line() {
    assert_refused(
        &text("frame-free.bdf"),
        &[
            ("SPC = 5", "SPC = 6", "input.dat:4: the SPC set 6 does not exist"),
            ("CBAR,2,7,2,3", "CBAR,2,7,2,8", "input.dat:11: CBAR 2: GRID 8 does not exist"),
            ("CBAR,2,7", "CBAR,2,6", "property 6 does not exist"),
            (
                "CBAR,2,7,2,3,0.,0.,1.",
                "CBAR,2,7,2,3,1.,0.,0.",
                "input.dat:11: CBAR 2: member \"2\" has a y_axis",
            ),
            ("CBAR,2", "CBAR,1", "given twice, first as CBAR at input.dat:10"),
            ("GRID,2,,0.,0.,3.", "GRID;2;;0;0;3,5", "decimal comma"),
            ("GRID,2,,0.,0.,3.", "GRID    2               0,0     0,0     3,5", "decimal comma"),
            ("GRID,2,,0.,0.,3.", "GRID\t2\t\t0.123456789\t0.\t3.", "wider than a field"),
            ("GRID,2,,", "CORD2R,1,2\nCORD2R,2,1\nGRID,2,1,", "cycle"),
            ("BEGIN BULK", "BEGIN BULK\n+LOST,1.", "no card leads to it"),
            ("BEGIN BULK", "", "no BEGIN BULK"),
        ],
    );
}

#[test]
fn subcases_select_their_supports() {
    assert!(
        read(text("frame-mixed.bdf")).unwrap().warnings[0]
            .message
            .contains("unless you choose another")
    );
    let mut options = ReadOptions::default();
    options.subcase = Some(2);
    assert_eq!(diagonal(redundancy_io::read(sample("frame-mixed.bdf"), &options)), [1.0; 24]);
    options.subcase = Some(3);
    assert!(
        redundancy_io::read(sample("frame-mixed.bdf"), &options)
            .unwrap_err()
            .message
            .contains("has 1, 2")
    );
}

#[test]
fn includes_nest_and_are_limited() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let open = || redundancy_io::read(folder.path().join("main.dat"), &ReadOptions::default());
    write(
        "main.dat",
        &text("frame-free.bdf")
            .replace("GRID,2,,0.,0.,3.", "include 'parts/\n  First.bdf' $ split"),
    );
    write("parts/First.bdf", "INCLUDE 'second.bdf'");
    assert!(
        open()
            .unwrap_err()
            .to_string()
            .contains("First.bdf:1: INCLUDE \"second.bdf\": there is no such file")
    );
    write("parts/second.bdf", "GRID,2,,0.,0.,3.");
    assert_eq!(diagonal(open()), diagonal(read(text("frame-free.bdf"))));
    write("parts/second.bdf", "INCLUDE '../main.dat'");
    assert!(open().unwrap_err().message.contains("cycle"));

    write("parts/second.bdf", "INCLUDE '0'");
    for level in 0..40 {
        write(&format!("parts/{level}"), &format!("INCLUDE '{0}'\nINCLUDE '{0}'", level + 1))
    }
    assert!(open().unwrap_err().message.contains("the limits are"));
    write("parts/25", "");
    assert!(open().unwrap_err().message.contains("the limits are"));
}

/// Three rods meet at grid 4, in a plane that is skew to every axis.
const FAN: &str =
    "GRID,1,,-1.,1.,0.,,123\nGRID,2,,0.,0.,0.,,123\nGRID,3,,1.,-1.,0.,,123\nGRID,4,,1.,1.,1.
CROD,1,1,1,4\nCONROD,2,2,4,1,2.\nCTUBE,3,3,3,4\nPROD,1,1,2.\nPTUBE,3,1,2.,.5\nMAT1,1,10.\n";

#[test]
fn directions_without_stiffness_are_held_about_any_axis() {
    let input = read(FAN).unwrap();
    assert!(input.warnings[0].message.contains("at grids 4"), "{:?}", input.warnings);
    // With one state of self-stress s, each bar's share is its s² L / EA.
    let side = 5_f64.sqrt();
    let middle = 3_f64.sqrt();
    let shares = [side.powi(3) / 2.0, 4.0 * middle.powi(3) / 2.0, side.powi(3) / (0.75 * PI)];
    assert_close(
        &diagonal(Ok(input)),
        &shares.map(|share| share / shares.iter().sum::<f64>()),
        1e-12,
    );
}

#[test]
fn pin_flags_are_releases() {
    let pinned = model(
        text("frame-free.bdf").replace("CBAR,4,7,1,3,0.,1.,0.", "CBAR,4,7,1,3,0.,1.,0.\n,456,46"),
    );
    assert_eq!(pinned.members[3].releases.end, [Direction::Rx, Direction::Rz]);
    assert_eq!(indeterminacy(pinned), 4);
}

#[test]
fn readings_as_truss_and_plane_are_suggested_and_drop_the_idle_modes() {
    let readings = |model: &Model| {
        model.likely_readings().unwrap().into_iter().map(|found| found.0).collect::<Vec<_>>()
    };
    let rods = model(format!(
        "GRDSET,,,,,,,456\n{}",
        FAN.replace(",,123", ",,123456").replace("MAT1,1,10.", "MAT1,1,10.,4.")
    ));
    assert_eq!(
        (readings(&rods), indeterminacy(rods.clone()), indeterminacy(rods.into_truss())),
        (vec!["truss"], 2, 1)
    );

    // A portal in the xz plane, with its three sections turned three ways.
    let portal = model(
        "GRDSET,,,,,,,246\nGRID,1,,0.,0.,0.,,123456\nGRID,2,,0.,0.,3.\nGRID,3,,4.,0.,3.\nGRID,4,,4.,0.,0.,,12346
CBAR,1,1,1,2,1.,0.,0.\nCBAR,2,1,2,3,0.,1.,0.\nCBAR,3,1,3,4,1.,2.,0.\nPBAR,1,1,1.,.3,.1,.2\nMAT1,1,10.,4.\n",
    );
    assert_eq!(readings(&portal), ["plane"]);
    let totals = |model, idle: f64| {
        Analysis::new(model, Faer::default())
            .unwrap()
            .redundancies()
            .iter()
            .map(|found| found.1 - idle)
            .collect::<Vec<_>>()
    };
    assert_close(&totals(portal.clone().into_plane().unwrap(), 0.0), &totals(portal, 3.0), 1e-12);
    assert!(model(text("frame.json")).into_plane().is_err());
}

#[test]
fn tilted_trusses_in_eight_columns_are_held_across_their_plane() {
    let ten_bar = |place: &dyn Fn(f64, f64) -> [f64; 3], torsion: &str| {
        let mut deck = format!("PROD,1,1,1.,{torsion}\nMAT1,1,2.+5,,.3\n");
        for grid in 0..6 {
            let [x, y, z] = place(f64::from(grid / 2), f64::from(grid % 2));
            deck += &format!(
                "GRID,{},,{x:.5},{y:.5},{z:.5},,{}\n",
                grid + 1,
                if grid < 2 { "123456" } else { "" }
            );
        }
        for (id, ends) in (1..).zip([13, 24, 35, 46, 34, 56, 14, 23, 36, 45]) {
            deck += &format!("CROD,{id},1,{},{}\n", ends / 10, ends % 10);
        }
        diagonal(read(deck))
    };
    for step in 1..=40 {
        let (sin, cos) = (0.7 * f64::from(step)).sin_cos();
        let (rise, run) = (1.1 * f64::from(step)).sin_cos();
        let tilted = |u: f64, v: f64| {
            [29.0 + cos * u - sin * run * v, 18.0 + sin * u + cos * run * v, 11.0 + rise * v]
        };
        for torsion in ["", "1."] {
            assert_close(&ten_bar(&tilted, torsion), &ten_bar(&|u, v| [u, v, 0.0], torsion), 1e-4);
        }
    }
}

/// Each case replaces a part of the sample by text that means the same.
#[track_caller]
fn assert_same(cases: &[(&str, &str)]) {
    let original = text("frame-free.bdf");
    for (old, new) in cases {
        assert!(original.contains(old), "{old} is not in the sample");
        let found = read(original.replacen(old, new, 1));
        assert!(found.is_ok(), "{new}: {found:?}");
        assert_close(&diagonal(found), &diagonal(read(original.clone())), 1e-12);
    }
}

#[test]
fn what_cannot_change_the_result_is_no_reason_to_refuse() {
    assert_same(&[
        ("ENDDATA", "CAERO1,1\nSPLINE2,2\nTIC,1,2\nRANDT1,1\nPARVEC,A\nDTI,UNITS,1\nENDDATA"),
        ("ENDDATA", "&\n--------\n========\n# a remark\nENDDATA"),
        ("ENDDATA", "DMIG,KX,0,6\nMPCADD,3,7\nFORCE,1,2,,1.,1.\n=,*1,==\n=5\nENDDATA"),
        ("ENDDATA", "SPOINT,90,THRU,99\nSPC,5,91,1,0.\nSPC1,5,1,92\nENDDATA"),
        ("ENDDATA", "SUPORT1,4,2,123456\nENDDATA"),
        ("ENDDATA", "DEQATN  7       F(A,B)=A+\n+       MAX(A,B);\n  G=2*F\nENDDATA"),
        ("SPC = 5", "SUBCASE 1\nSPC = 5\nSUBCOM 2\nSPC = 9"),
        ("SPC = 5", "STEP 4\nSPC = 5\nSTEP 5\nSPC = 9"),
        ("SPC = 5", "SUBCASE 1\nSPC = 5\nSTEP 1\nSTEP 2\nSPC = 9\nMPC = 3"),
    ]);
}

#[test]
fn systems_defined_by_grids_place_nodes() {
    let by_grids = |system: &str, at: &str| {
        // The origin is at z = 1, and the axes x, y, z lie along the basic y, z, x.
        let grids = "GRID,21,,0.,0.,1.\nGRID,22,9,5.,0.,1.\nGRID,23,,2.,3.,1.\nCORD2R,9,,0.,0.,0.,0.,0.,1.\n,1.";
        format!("{grids}\n{system},7,23,22,21,8,21,22,23\nGRID,2,8,{at}")
    };
    let old = "GRID,2,,0.,0.,3.";
    assert_same(&[
        (old, &by_grids("CORD1R", "0.,2.,0.")),
        (old, &by_grids("CORD1C", "2.,90.,0.")),
        (old, &by_grids("CORD1S", "2.,90.,90.")),
    ]);
    assert_refused(&text("frame-free.bdf"), &[(old, "CORD1R,8,1,2,3\nGRID,2,8,0.,0.,3.", "cycle")]);
}

#[test]
fn replication_writes_the_cards_out() {
    let chain =
        |grids: &str, rods: &str| model(format!("{grids}\n{rods}\nPROD,1,1,1.\nMAT1,1,1.\n"));
    let grids: Vec<_> = (0..5).map(|at| format!("GRID,{},,0.{at},1.,0.,,23456", at + 1)).collect();
    let rods: Vec<_> = (1..5).map(|at| format!("CROD,{},1,{at},{}", 10 * at, at + 1)).collect();
    let plain = chain(&grids.join("\n"), &rods.join("\n"));
    let first = "GRID,1,,0.,1.,0.,,23456";
    let rods = "CROD    10      1       1       2\n=       *(10)   =       *(1)    *(1)\n=(2)";
    assert_eq!(chain(&format!("{first}\n=,*1,=,*.1,==\n=3"), rods), plain);
    assert_eq!(chain(&format!("{first}\n=(4),*(1),,*(.1),=,=,,="), rods), plain);
    assert_refused(
        &text("frame-free.bdf"),
        &[
            ("GRID,2,,0.,0.,3.", "GRID,2,,0.,0.,3.\n=3", "the line before is none"),
            ("GRID,2,,0.,0.,3.", "GRID,2,,0.,0.,3.\n=999999999,*1", "the limit of 2000000"),
            ("+,.5,.25", "+,.5,.25\n=,*1,==", "has continuation lines"),
        ],
    );
}

#[test]
fn a_reading_that_is_open_to_doubt_is_said() {
    let original = text("frame-free.bdf");
    for (old, new, kind, cause) in [
        (
            "ENDDATA",
            "SPCADD,5,6\nSPC1,6,1,1\nENDDATA",
            WarningKind::Assumed,
            "use the SPCADD alone",
        ),
        ("CBAR,1,7,1,2,0.,1.,0.", "CBAR,1,7,1,2,3,0,0", WarningKind::Assumed, "read as a vector"),
        (
            "SPC = 5",
            "SPC = 5\nSUPORT1 = 4\nBEGIN BULK\nSUPORT1,4,2,1\n$",
            WarningKind::HeldDirections,
            "at grid 2",
        ),
    ] {
        let deck = original.replacen(old, new, 1).replacen("$\nBEGIN BULK", "$", 1);
        let warnings = read(deck).unwrap().warnings;
        assert!(
            warnings.iter().any(|found| found.kind == kind && found.message.contains(cause)),
            "{new}: {warnings:?}"
        );
    }
}

#[test]
fn a_built_in_twist_is_no_code_for_offsets() {
    let beam = |ninth: &str| {
        model(format!(
            "GRID,1,,0.,0.,0.,,123456\nGRID,2,,1.\nCBEAM,1,1,1,2,0.,1.,0.,{ninth}\nPBEAM,1,1,1.,1.,1.,,1.\nMAT1,1,2.,1."
        ))
    };
    assert_eq!(beam("0.0"), beam("GGG"));
}

/// A cantilever of length 2 along x, with the element's cards and the loads of set 2.
fn cantilever(cards: &str) -> String {
    format!(
        "SOL 101\nCEND\nSPC = 1\nLOAD = 2\nBEGIN BULK\nGRID,1,,0.,0.,0.\nGRID,2,,2.,0.,0.\nMAT1,1,200.,,.3,3.\n\
         SPC1,1,123456,1\n{cards}\nENDDATA"
    )
}

#[test]
fn zeros_may_follow_the_dimensions_of_a_shape() {
    let deck = |element: &str, property: &str| {
        cantilever(&format!("{element},1,1,1,2,0.,1.,0.\n{property}\nFORCE,2,2,,1.,1.,0.,0."))
    };
    for (element, property) in [
        ("CBAR", "PBARL   1       1               ROD\n        .5      0.      0.      0."),
        ("CBAR", "PBARL,1,1,,ROD\n,.5,0.,0.,0"),
        ("CBEAM", "PBEAML,1,1,,ROD\n,.5,0.,0.,0.,0.,0."),
    ] {
        let tip = &solved(model(deck(element, property)), "1").unwrap().nodes[1];
        assert_close(&tip.displacement[..1], &[2.0 / (200.0 * PI * 0.25)], 1e-12);
    }
    for property in ["PBARL,1,1,,ROD\n,.5,0.,.1", "PBARL,1,1,,BAR\n,2,5,3,0"] {
        let refusal = read(deck("CBAR", property)).unwrap_err().to_string();
        assert!(refusal.contains("stands past"), "{refusal}");
    }
}

#[test]
fn an_element_is_loaded_and_weighs_only_between_its_offsets() {
    let bar = "CBAR,1,1,1,2,0.,1.,0.\n,,,.5,0.,0.,-.25,0.,0.\nPBAR,1,1,2.,1.,1.,1.";
    for (load, intensity) in
        [("PLOAD1,2,1,FY,FR,0.,-4.,1.,-4.", 4.0), ("GRAV,2,,1.,0.,-1.,0.", 6.0)]
    {
        let found = model(cantilever(&format!("{bar}\n{load}")));
        let mut loads = found.load_cases.iter().flat_map(|(_, case)| &case.loads);
        assert!(loads.all(|load| [load.from, load.to] == [Some(0.0), Some(1.0)]));
        let support = &solved(found.clone(), "1").unwrap().nodes[0];
        assert_close(&support.reaction.as_ref().unwrap()[1..2], &[1.25 * intensity], 1e-12);
    }
}
