//! One structure in each building program's format, and what those readers share.

use crate::workbook::workbook;
use crate::{assert_refused, changed, diagonal, model, read, text};
use redundancy_assess::Assess;
use redundancy_assess::{LossOptions, Response};
use redundancy_faer::Faer;
use redundancy_io::{Content, Format, ReadOptions, parse, write_model};
use redundancy_model::{Analysis, Model};
use redundancy_testkit::reference::assert_close;

pub(crate) fn solved(model: Model, case: &str) -> Result<Response, String> {
    Analysis::new(model, Faer::default()).unwrap().solve(case).map_err(|error| error.to_string())
}

fn redundancies(model: Model) -> Vec<f64> {
    Analysis::new(model, Faer::default())
        .unwrap()
        .redundancies()
        .into_iter()
        .map(|entry| entry.1)
        .collect()
}

/// The redundancies, and in thousandths how the hall's own nine nodes move in each case.
pub(crate) fn results(model: Model) -> Vec<f64> {
    let moved = |case| {
        solved(model.clone(), case)
            .unwrap()
            .nodes
            .into_iter()
            .take(9)
            .flat_map(|node| node.displacement)
    };
    let moved = ["dead", "live", "design"].into_iter().flat_map(moved).map(|value| 1e3 * value);
    redundancies(model.clone()).into_iter().chain(moved).collect()
}

#[test]
fn the_hall_gives_one_result_in_each_format_also_after_saving() {
    let expected = results(model(text("hall.json")));
    for found in [model(workbook(&text("hall.saf.csv"))), model(text("hall.s2k"))] {
        let ids: Vec<_> = found.members.iter().map(|member| member.id.as_str()).collect();
        assert_eq!(ids, ["left", "beam/1", "beam/2", "right", "side", "back", "brace"]);
        assert_close(
            &[found.sections.get(&found.members[6].section).unwrap().strength.unwrap()],
            &[235e3],
            1e-9,
        );
        let mut saved = Vec::new();
        write_model(&mut saved, &found).unwrap();
        assert_eq!(model(saved), found);
        assert_close(&results(found), &expected, 1e-8);
    }
}

/// These two formats have no shear areas.
#[test]
fn the_frame_is_the_same_in_saf_and_in_the_explorer() {
    let expected =
        redundancies(model(changed("frame.json", &[(r#", "Asy": 0.01, "Asz": 0.005"#, "")])));
    for (bytes, format) in [
        (workbook(&text("frame.saf.csv")), Format::Saf),
        (text("frame-explorer.json").into(), Format::Explorer),
    ] {
        assert_eq!(read(bytes.clone()).unwrap().format, format);
        assert_close(&redundancies(model(bytes)), &expected, 1e-10);
    }
}

/// Bars of lengths 1 and 3 in a row share their one redundancy as their flexibilities L / EA do.
#[test]
fn the_explorers_stiffness_is_ea() {
    let row = r#"{"edges": [{"source": 0, "target": 1, "stiffness": 2}, {"source": 1, "target": 2, "stiffness": 3}],
        "nodes": [{"x": 0, "y": 0, "z": 0, "fixed": true}, {"x": 1, "y": 0, "z": 0, "dirichlet_bc": [0, 1, 1]},
                  {"x": 4, "y": 0, "z": 0, "fixed": false, "dirichlet_bc": [true, true, true]}]}"#;
    assert_close(&diagonal(read(row)), &[1.0 / 3.0, 2.0 / 3.0], 1e-12);
    let untyped = read(changed("frame-explorer.json", &[("beam", "truss")])).unwrap();
    assert!(untyped.warnings[0].message.contains("read as bars"));
    assert_refused(
        &text("frame-explorer.json"),
        &[
            (r#""target": 3"#, r#""target": 14"#, "input.dat:11:3: edge \"3\" names position 14"),
            (r#""target": 1"#, r#""target": 0"#, "input.dat:9:3: member \"1\" has zero length"),
            (r#", "GJ": 2000"#, "", "needs GJ"),
            ("[0, 1, 1, 0, 0, 0]", "[0, 1]", "input.dat:6:54: dirichlet_bc needs"),
            ("beam", "shell", "neither truss nor beam"),
        ],
    );
}

#[test]
fn surfaces_are_refused_or_left_out_and_every_result_says_so() {
    let saf = changed(
        "hall.saf.csv",
        &[
            (
                "Name,Nodes\n",
                "Name,Nodes\nroof,B;C;K\nwall,A;B;K\n# StructuralSurfaceAction\nName,Load case\nsnow,live\n",
            ),
            ("H,6,3.5,0\n", "H,6,3.5,0\nK,9,9,9\n"),
            ("Sf,F", "Sk,K,Free,Free,Flexible,Free,Free,Rigid,5\nSf,F"),
        ],
    );
    let sap = changed(
        "hall.s2k",
        &[
            (
                "- AREA\"\n",
                "- AREA\"\nArea=roof\nArea=wall\nArea=cladding\nTABLE: \"AREA SECTION ASSIGNMENTS\"\nArea=cladding Section=None\n\
              TABLE: \"AREA LOADS - UNIFORM\"\nArea=roof LoadPat=live UnifLoad=2\n",
            ),
            ("   Joint=H   CoordSys", "   Joint=K XorR=9 Y=9 Z=9\n   Joint=H   CoordSys"),
        ],
    );
    let mut options = ReadOptions::default();
    options.frame_only = true;
    for (bytes, place) in [
        (workbook(&saf), "sheet StructuralSurfaceMember, row 2"),
        (sap.into(), "table \"CONNECTIVITY - AREA\", line 44"),
    ] {
        let error = read(bytes.clone()).unwrap_err();
        assert_eq!(error.hint, Some(redundancy_model::Hint::FrameOnly));
        let refusal = error.message;
        assert!(
            refusal
                .contains(&format!(": 2, the first \"roof\" in {place}\nReading the frame only")),
            "{refusal}"
        );

        let Content::Model(frame) = parse("hall", bytes, &options).unwrap().content else {
            unreachable!()
        };
        assert_close(&redundancies(frame.clone()), &redundancies(model(text("hall.json"))), 1e-9);
        assert!(
            solved(frame.clone(), "design")
                .unwrap_err()
                .contains("loads of this kind are not read")
        );
        let mut saved = Vec::new();
        write_model(&mut saved, &frame).unwrap();
        let analysis = Analysis::new(model(saved), Faer::default()).unwrap();
        let report = analysis.report().unwrap();
        let losses = analysis.losses(&LossOptions::default().cases(["dead"])).unwrap();
        assert!(
            report.verdict().line.contains("of the frame only")
                && losses.verdict().line.contains("of the frame only")
        );
        assert!(
            report.warnings[0].message.contains("(2)")
                && report.warnings.iter().all(|warning| warning.nodes.is_empty())
        );
    }
    let Content::Model(whole) = parse("hall", text("hall.s2k").into(), &options).unwrap().content
    else {
        unreachable!()
    };
    assert_eq!(whole.frame_only, None);
}
