//! What SAP2000's materials and overwrites mean for the checks, against Euler's load and EN 1993-1-1.

use crate::buildings::solved;
use crate::sap2000::frames;
use crate::{model, read, read_as};
use redundancy_assess::Check;
use redundancy_model::{BucklingCurve, Model, Section};
use redundancy_testkit::reference::assert_close;
use std::f64::consts::PI;

/// Pinned at both ends, 10 high and under a load of 1. An unloaded arm puts it in the XZ plane, where I33 = 5 bends.
fn column(more: &str) -> String {
    let more = format!(
        "#JOINT RESTRAINT ASSIGNMENTS\nJoint=1 U1=Yes U2=Yes U3=Yes R3=Yes\nJoint=2 U1=Yes U2=Yes\n\
         #JOINT LOADS - FORCE\nJoint=2 LoadPat=P F3=-1\n{more}"
    );
    frames(&[[0.0; 3], [0.0, 0.0, 10.0], [1.0, 0.0, 10.0]], &[[1, 2], [2, 3]], "S33=1 S22=1", &more)
}

fn overwritten(design: &str, fields: &str) -> String {
    column(&format!("#OVERWRITES - {design}\nFrame=1 {fields}"))
}

fn buckling(model: Model) -> f64 {
    solved(model, "P").unwrap().members[0].utilisation_in(Check::Buckling).unwrap()
}

fn over_euler(length: f64, inertia: f64) -> f64 {
    length * length / (PI * PI * 100.0 * inertia)
}

fn section(model: &Model) -> Section {
    let section = *model.sections.get(&model.members[0].section).unwrap();
    model.units.map_or(section, |units| section.filled(units, 3))
}

#[test]
fn the_effective_length_is_read_under_the_name_that_each_code_gives_it() {
    for (design, fields) in [
        ("STEEL DESIGN - AISC 360-16", "K1Major=1 K2Major=2 KLTB=3"),
        ("STEEL DESIGN - Eurocode 3-2005", "K2Major=2 kyyMajor=3 CurveYY=\"Program Determined\""),
        ("STEEL DESIGN - AISC-ASD89", "XLMajor=0.5 XKMajor=4 XKMinor=0"),
        ("STEEL DESIGN - AS 4100-1998", "keMajor=0.7 keSwayMajor=2"),
        ("STEEL DESIGN - Indian IS 800:2007", "KMajor=2"),
        ("COLD FORMED DESIGN - AISI-LRFD96", "XKMajor=2"),
    ] {
        assert_close(
            &[buckling(model(overwritten(design, fields)))],
            &[over_euler(20.0, 5.0)],
            1e-10,
        );
    }
    let refusal = read(overwritten("STEEL DESIGN - NEW", "K3Major=2")).unwrap_err().to_string();
    assert!(refusal.contains("K3Major \"2\" is not read"), "{refusal}");
}

#[test]
fn of_several_codes_the_chosen_one_counts() {
    let tables = "#PROGRAM CONTROL\nSteelCode=\"Eurocode 3-2005\"\n#OVERWRITES - STEEL DESIGN - AISC 360-16\nFrame=1 K2Major=3\n\
        #OVERWRITES - STEEL DESIGN - EUROCODE 3-2005\nFrame=1 K2Major=2";
    assert_close(&[buckling(model(column(tables)))], &[over_euler(20.0, 5.0)], 1e-10);
}

#[test]
fn a_plane_model_keeps_the_length_of_each_axis() {
    let turned = "\n#FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL\nFrame=1 Angle=90";
    for (turn, expected) in [("", over_euler(2.0, 5.0)), (turned, over_euler(30.0, 7.0))] {
        let file =
            overwritten("STEEL DESIGN - AISC 360-16", &format!("XLMajor=0.2 K2Minor=3{turn}"));
        assert_close(&[buckling(model(file.clone()))], &[over_euler(30.0, 7.0)], 1e-10);
        let in_the_plane = |mut model: Model| {
            assert_close(&[buckling(model.clone())], &[over_euler(30.0, 7.0)], 1e-10);
            model.members[0].restrained = true;
            assert_close(&[buckling(model)], &[expected], 1e-10);
        };
        in_the_plane(read_as(file.clone(), false, true));
        // Without the arm, which would swing.
        let mut truss = read_as(file, true, true);
        truss.members.pop();
        in_the_plane(truss);
    }
}

#[test]
fn a_frame_has_the_strength_and_the_curve_of_its_overwrites() {
    let with = |fields: &str| {
        let steel = "#MATERIAL PROPERTIES 03A - STEEL DATA\nMaterial=m Fy=5";
        model(overwritten("STEEL DESIGN - Eurocode 3-2005", &format!("{fields}\n{steel}")))
    };
    for (fields, strength) in [("Fy=0", 5.0), ("Fy=2", 2.0)] {
        let found = solved(with(fields), "P").unwrap().members[0].utilisation.unwrap();
        assert_close(&[found], &[0.5 / strength], 1e-10);
    }
    let weakened = with("Fy=2");
    assert_eq!(weakened.sections.get(&weakened.members[1].section).unwrap().strength, Some(5.0));
    for (fields, curve) in [
        ("CurveYY=a CurveZZ=b", BucklingCurve::B),
        ("CurveYY=a", BucklingCurve::C),
        ("CurveZZ=d", BucklingCurve::D),
    ] {
        assert_eq!(section(&with(fields)).buckling_curve, Some(curve), "{fields}");
    }
    assert!(with("Nc=3 AreaRatio=0.8").caveats.concat().contains("Nc, AreaRatio"));
    assert_eq!(with("Nc=0 AreaRatio=1").caveats, [""; 0]);
}

/// A cold-formed SHS 100x5 has 18.4 cm² and 271 cm⁴, and a hot-finished one 18.7 and 279.
#[test]
fn only_a_tube_that_is_named_hot_finished_gets_the_better_curve() {
    for (name, table, profile, curve) in [
        ("SHS100X5", "03D - COLD FORMED DATA", "CFSHS 100x5", BucklingCurve::C),
        ("HFSHS100X5", "03D - COLD FORMED DATA", "HFSHS 100x5", BucklingCurve::C),
        ("SHS100X5", "03A - STEEL DATA", "SHS 100x5", BucklingCurve::C),
        ("HFSHS100X5", "03A - STEEL DATA", "HFSHS 100x5", BucklingCurve::A),
    ] {
        let file = column(&format!(
            "#PROGRAM CONTROL\nCurrUnits=\"KN, m, C\"\n#MATERIAL PROPERTIES {table}\nMaterial=m Fy=355000"
        ));
        let file = (file.replace("=s", &format!("={name}"))).replace(
            "Area=2 TorsConst=3 I33=5 I22=7",
            "Area=0.00184 TorsConst=4.4E-06 I33=2.71E-06 I22=2.71E-06",
        );
        let found = section(&model(file));
        assert_eq!((found.profile, found.buckling_curve), (profile.parse().ok(), Some(curve)));
    }
}
