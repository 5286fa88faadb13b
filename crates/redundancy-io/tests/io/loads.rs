//! Springs, rigid parts and loads in other programs' files, against the same written as JSON.

use crate::{assert_refused, changed, model, read, text};
use redundancy_assess::Assess;
use redundancy_faer::Faer;
use redundancy_io::{Content, ReadOptions, parse, write_model};
use redundancy_model::{Analysis, Load, LoadAxes, LoadCase, Model};
use redundancy_testkit::reference::assert_close;

/// The displacements of the first five nodes, and the members' utilisations.
fn results(model: Model, case: &str) -> Result<Vec<f64>, String> {
    let response = Analysis::new(model, Faer::default())
        .unwrap()
        .solve(case)
        .map_err(|error| error.to_string())?;
    let stresses = response.members.iter().filter_map(|member| Some(1e-6 * member.stress?));
    Ok(response
        .nodes
        .iter()
        .take(5)
        .flat_map(|node| node.displacement.clone())
        .chain(stresses)
        .collect())
}

fn deck(changes: &[(&str, &str)]) -> String {
    changed("loaded.bdf", changes)
}

#[track_caller]
fn assert_same(first: &[(&str, &str)], second: &[(&str, &str)]) {
    for case in ["10", "20"] {
        let [first, second] =
            [first, second].map(|changes| results(model(deck(changes)), case).unwrap());
        assert_close(&first, &second, 1e-9);
    }
}

#[test]
fn a_deck_gives_the_results_of_its_json_twin_also_after_saving() {
    let mut saved = Vec::new();
    write_model(&mut saved, &model(deck(&[]))).unwrap();
    assert_eq!(model(saved.clone()), model(deck(&[])));
    for case in ["10", "20"] {
        assert_close(
            &results(model(saved.clone()), case).unwrap(),
            &results(model(text("loaded.json")), case).unwrap(),
            1e-10,
        );
    }
}

const ARM: &str = "RBE2,30,3,123456,5";
const SOIL: &str = "CELAS2,41,500.,5,3";

#[test]
fn other_cards_say_the_same() {
    let turned = ("GRID,5,,5.,0.,3.", "GRID,5,,5.,0.,3.,6\nCORD2R,6,,0.,0.,0.,1.,0.,0.\n,0.,0.,1.");
    let equations = "RBE2,30,3,1456,5\nMPCADD,1,2\nMPC,2,5,2,1.,3,2,-1.\n,,3,6,-1.\nMPC,2,5,3,2.,3,3,-2.\n,,3,5,2.";
    for changes in [
        &[(ARM, "RBAR,30,3,5,123456")][..],
        &[(ARM, "RBAR,30,5,3,123,456")],
        &[(ARM, "RBE2,30,3,23456,5,1.-5\nRROD,31,3,5")],
        &[(ARM, "RBE3,30,,5,123456,2.,123456,3")],
        &[(ARM, equations), ("SPC = 5", "SPC = 5\nMPC = 1")],
        &[(SOIL, "CELAS1,41,12,,,5,3\nPELAS,11,1.,,,12,500.")],
        &[(SOIL, "CELAS2,41,500.,5,3,1,1")],
        &[(SOIL, "CBUSH,41,12,5,,,,,0\nPBUSH,12,B,1.\n,,K,,,500.")],
        &[(SOIL, "CELAS2,41,500.,5,1"), turned],
        &[("0.,1.,0.\n,,,0.,0.,.2,0.,0.,.2", "0.,1.,0.,GOO\n,,,0.,0.,.2,0.,0.,.2")],
        &[("MOMENT,1,2,,3.,1.,0.,0.", "MOMENT1,1,2,3.,1,4")],
        &[("MOMENT,1,2,,3.,1.,0.,0.", "MOMENT,1,2,,1.,1.,0.,0.\n=,=,=,=,*1.,==")],
        &[("GRAV,2,,10.", "PARAM,WTMASS,.5\nGRAV,2,,20.")],
        &[("GRAV,2,,10.", "PARAM,WTMASS,3.\nGRAV,2,,20."), ("SPC = 5", "SPC = 5\nPARAM,WTMASS,.5")],
        &[("GRAV,2,,10.", "GRAV,2,,20."), ("LOAD = 100", "LOAD = 100\nPARAM WTMASS 5.-1")],
        &[("GRAV,2,", "PARAM,INREL,-2\nGRAV,2,"), ("SPC = 5", "SPC = 5\nPARAM,INREL,0")],
        &[("8.+7,,7.85", "8.+7,,5.85"), ("1.-6", "1.-6,.02")],
        &[("8.+7,,7.85", "8.+7,,9.85"), ("1.-6", "1.-6,-.02")],
    ] {
        assert_same(changes, &[]);
    }
    let mass = format!("{ARM}\nCONM2,50,3,,2.,1.");
    assert_same(&[(ARM, &mass)], &[(ARM, &format!("{ARM}\nFORCE,2,5,,20.,0.,0.,-1."))]);
    assert_same(
        &[("3,2,FZ,LE,1.,-2.,3.,-6.", "3,2,FX,LEPR,1.,-2.,3.,-6.")],
        &[("-2.,3.,-6.", "0.,3.,0.")],
    );
}

#[test]
fn an_rbe3_follows_the_mean_and_adds_no_stiffness() {
    let average = format!("{ARM}\nGRID,6,,2.,0.,3.\nRBE3,31,,6,123,1.,123,2,3");
    assert_same(
        &[(ARM, &average), ("MOMENT,1,2,,3.,1.", "FORCE,1,6,,4.,1.")],
        &[("MOMENT,1,2,,3.,1.,0.,0.", "FORCE,1,2,,2.,1.\nFORCE,1,3,,2.,1.")],
    );
    assert_refused(
        &deck(&[(ARM, &average)]),
        &[("6,123,1.", "6,1234,1.", "do not determine component 4")],
    );
}

#[test]
fn a_bush_whose_line_has_no_known_word_is_refused() {
    let cases = [("8,K,", "8,KK,", "starts with \"KK\""), ("8,K,", "8,,", "starts with \"\"")];
    assert_refused(&deck(&[]), &cases);
}

#[test]
fn a_celas_across_a_gap_is_reported() {
    let warnings = read(deck(&[(SOIL, "CELAS2,41,500.,5,3,2,3")])).unwrap().warnings;
    assert!(
        warnings.iter().any(|warning| warning.message.contains("pulls against the ground")),
        "{warnings:?}"
    );
}

#[test]
fn a_load_that_is_not_read_refuses_its_case_alone() {
    for (old, new, cause) in [
        ("GRAV,2,", "RFORCE,2,", "input.dat:32: RFORCE 2: this kind of load is not read"),
        ("FORCE,1,5,,10.", "FORCE,1,5,,ten", "F is \"TEN\""),
        ("FORCE,1,5,", "FORCE,1,8,", "GRID 8 does not exist"),
        ("3,2,FZ", "3,2,MZ", "a moment that is spread"),
        ("-2.,3.,-6.", "-2.,9.,-6.", "from 0 to 1"),
        ("LOAD = 100", "LOAD = 101", "the load set 101 does not exist"),
        ("LOAD = 100", "LOAD = 100\nTEMP(LOAD) = 3", "TEMP is not read"),
        ("LOAD = 100", "LOAD = 100\nPARAM,INREL,-1", "inertia relief"),
        ("LOAD = 100", "LOAD = 100\nPARAM,CP1,2.", "PARAM CP1: this factor is not read"),
        ("LOAD = 100", "LOAD = 100\nPARAM,WTMASS,LIGHT", "not a finite number"),
        ("LOAD = 100", "LOAD = 100\nSTATSUB(PRELOAD) = 20", "preloaded structure"),
        ("LOAD = 100", "LOAD = 100\nM2GG = MASSES", "M2GG is not read"),
        ("50.,60.", "50.,60.\n,,M,2.", "PBUSH 8: the weight of this mass"),
        ("1.-6", "1.-6,-1.", "negative mass"),
        ("1.-6", "1.-6,HEAVY", "NSM is \"HEAVY\""),
        (ARM, "RBE2,30,3,123456,5\nCMASS2,60,1.,2,1", "the weight of this mass"),
        (ARM, "RBE2,30,3,13456,5", "nothing carries it where node \"5\" moves along y"),
    ] {
        let model = model(deck(&[(old, new)]));
        let message = results(model.clone(), "10").unwrap_err();
        assert!(message.contains(cause) && message.contains("load case \"10\""), "{message}");
        assert!(results(model, "20").is_ok(), "{new}");
    }
}

#[test]
fn mass_off_the_axis_or_varying_along_it_refuses_the_weight() {
    let weight = |more: &str| {
        let deck = format!(
            "GRID,1,,0.,0.,0.,,123456\nGRID,2,,10.,0.,0.\nCBEAM,1,1,1,2,0.,1.,0.\nMAT1,1,1.+7,,.3,.1\n\
             GRAV,2,,1.,0.,0.,-1.\nPBEAM,1,1,2.,3.,3.,,4.,.3\n,0.\n{more}"
        );
        let response = crate::buildings::solved(model(deck), "1")?;
        Ok::<_, String>(response.nodes[0].reaction.as_ref().unwrap()[2])
    };
    assert_close(&[weight(",1.,1.\n,0.,0.").unwrap()], &[5.0], 1e-12);
    assert!(weight(",1.,1.\n,0.,.5").unwrap_err().contains("M1 and M2"));
    assert!(weight(",NO,1.,,,,,,.6").unwrap_err().contains("varies along"));
}

#[test]
fn a_preload_and_an_spcd_in_a_combination_are_reported() {
    let warnings = |changes: &[_]| {
        read(deck(changes)).unwrap().warnings.iter().map(ToString::to_string).collect::<String>()
    };
    assert!(!warnings(&[]).contains("SPCD") && !warnings(&[]).contains("STATSUB"));
    assert!(warnings(&[("LOAD = 100", "LOAD = 100\nSTATSUB(PRELOAD) = 20")]).contains("STATSUB"));
    let combined = [("LOAD = 4", "LOAD = 9"), ("ENDDATA", "LOAD,9,1.,1.,4\nENDDATA")];
    assert!(warnings(&combined).contains("in subcase 20, a LOAD card names an SPCD"));
}

#[test]
fn a_subcase_brings_its_own_supports() {
    let deck =
        deck(&[("LOAD = 4", "LOAD = 4\nSPC = 6"), ("ENDDATA", "SPC,6,1,123456,,4,123,\nENDDATA")]);
    assert!(results(model(deck.clone()), "20").unwrap_err().contains("choose subcase 20"));
    let mut options = ReadOptions::default();
    options.load_case = Some("20".into());
    let Content::Model(model) = parse("deck", deck.into(), &options).unwrap().content else {
        panic!()
    };
    assert_close(&results(model, "20").unwrap()[18..21], &[0.0, 0.0, -0.01], 1e-15);
}

#[test]
fn frame3dd_load_cases() {
    let file = "cantilever\n2\n1 0 0 0 0\n2 4 0 0 0\n1\n1 1 1 1 1 1 1\n1\n1 1 2 3 1 1 .1 .2 .5 200 80 0 .01\n0 0 1 1 -1\n3\n\
        0 0 -10\n1\n2 1 2 3 4 5 6\n1\n1 0 -1 0\n1\n1 0 0 0 0  1 3 2 4  0 0 0 0\n1\n1 0 0 5 2\n1\n1 .001 .5 .25 30 10 0 20\n1\n1 .1 0 0 0 0 .2\n\
        0 0 0\n1\n2 1,5 0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0 0 0 0 0\n";
    let read = model(file);
    let local = || Load::on_member(1).in_axes(LoadAxes::Local);
    let mut warmed = local().too_long(0.06);
    warmed.curvature_y = -0.08;
    warmed.curvature_z = -0.04;
    let loads = [
        Load::on_node(2).force([1.0, 2.0, 3.0]).moment([4.0, 5.0, 6.0]),
        local().uniform([0.0, -1.0, -0.3]),
        local().varying([0.25, 0.75], [0.0, 2.0], [0.0, 4.0]),
        local().force([0.0, 0.0, 5.0]).at(0.5),
        warmed,
        Load::on_node(1).moved([0.1], [0.0, 0.0, 0.2]),
    ];
    let twin = read.clone().load_case(1, LoadCase::new(loads));
    assert_close(&results(read.clone(), "1").unwrap(), &results(twin, "1").unwrap(), 1e-12);
    for case in ["2", "3"] {
        assert!(results(read.clone(), case).unwrap_err().contains("decimal comma"));
    }
}
