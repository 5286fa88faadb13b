//! SAF workbooks.

use crate::buildings::{results, solved};
use crate::workbook::{Rows, repacked, saved, workbook};
use crate::{changed, model, read, text};
use redundancy_model::{Acts, LoadCase, Model};
use redundancy_testkit::reference::assert_close;

pub(crate) fn hall(changes: &[(&str, &str)]) -> Model {
    model(workbook(&changed("hall.saf.csv", changes)))
}

fn refusal(bytes: Vec<u8>) -> String {
    read(bytes).map_or_else(|error| error.to_string(), |_| "accepted".into())
}

fn cells(rows: &mut Rows, change: fn(&str) -> String) {
    for cell in rows.iter_mut().flatten() {
        *cell = change(cell);
    }
}

#[test]
fn a_workbook_as_people_save_it_gives_the_clean_result() {
    let changes: [fn(&mut String, &mut Rows); 8] = [
        |_, rows| cells(rows, |cell| cell.replace('.', ",")),
        |_, rows| cells(rows, |cell| format!(" {cell}\u{a0}")),
        |_, rows| cells(rows, |cell| cell.split(" [").take(1).collect()),
        |name, rows| {
            *name = name.to_uppercase();
            for title in rows.iter_mut().take(1).flatten() {
                *title = title.to_uppercase();
            }
        },
        |_, rows| {
            rows.iter_mut()
                .for_each(|row| row.iter_mut().skip(1).for_each(|cell| *cell = cell.to_lowercase()))
        },
        |_, rows| {
            *rows = rows
                .iter()
                .flat_map(|row| [Vec::new(), [&[String::new()], &row[..], &[]].concat()])
                .collect()
        },
        |_, rows| {
            drop(
                rows.splice(0..0, [vec!["Hall 3".into()], vec!["Checked".into(), "in May".into()]]),
            )
        },
        |name, rows| {
            for row in rows.iter_mut().filter(|_| name != "Model") {
                row.resize(20, String::new());
                row.push("Remark".into());
                row.reverse();
            }
        },
    ];
    let expected = results(hall(&[]));
    for (index, change) in changes.into_iter().enumerate() {
        for as_text in [false, true] {
            let bytes = saved(&text("hall.saf.csv"), as_text, change);
            assert_eq!(refusal(bytes.clone()), "accepted", "change {index}");
            assert_eq!(results(model(bytes)), expected, "change {index}");
        }
    }
}

/// A cantilever from O to T, of E = 200,000 MPa and 1,000 kg/m³, under its weight.
pub(crate) fn cantilever(settings: &str, section: &str, tip: &str, member: [&str; 2]) -> Model {
    let [titles, values] = member;
    model(workbook(&format!(
        "# Model\n{settings}\n# StructuralMaterial\nName,E modulus,G modulus,Unit mass\nm,200000,80000,1000\n\
         # StructuralCrossSection\nName,Material,Shape,Parameters,A,Iy,Iz,It,Cross-section type,Profile,Form code\ns,m,{section}\n\
         # StructuralPointConnection\nName,Coordinate X,Coordinate Y,Coordinate Z\nO,0,0,0\nT,{tip}\n\
         # StructuralCurveMember\nName,Cross section,Nodes,{titles}\nB,s,O;T,{values}\n\
         # StructuralPointSupport\nName,Node,ux,uy,uz,fix,fiy,fiz\nS,O,Rigid,Rigid,Rigid,Rigid,Rigid,Rigid\n\
         # StructuralLoadCase\nName,Load type\nown,Self weight\n"
    )))
}

pub(crate) fn tip(model: Model) -> Vec<f64> {
    solved(model, "own").unwrap().nodes[1].displacement[..3]
        .iter()
        .map(|value| 1e6 * value)
        .collect()
}

/// q L⁴ / 8 E I of a rectangle is 1.5 ρ g L⁴ / E H².
#[test]
fn a_shape_stands_upright_in_every_system_of_units_and_axes() {
    let sag = |density: f64, length: f64, modulus: f64, height: f64| {
        1.5e6 * density * 9.81 * length.powi(4) / (modulus * height * height)
    };
    let metric = sag(1.0, 2.0, 2e8, 0.3);
    let plain = ["Layer", ""];
    let imperial = sag(16.018_463_374, 0.6096, 1.378_951_458_6e9, 0.0762);
    let cases = [
        ("System of units,Metric", "300;100", "2,0,0", plain, [0.0, 0.0, -metric]),
        ("System of units,Imperial", "3;1", "2,0,0", plain, [0.0, 0.0, -imperial]),
        ("Global coordinate system,Y vertical", "300;100", "0,0,2", plain, [0.0, -metric, 0.0]),
        (
            "Global coordinate system,minus Z vertical",
            "300;100",
            "0,2,0",
            plain,
            [0.0, 0.0, metric],
        ),
        (
            "LCS of cross-section,YMinusZX",
            "300;100",
            "2,0,0",
            ["LCS Rotation", "90"],
            [0.0, 0.0, -metric],
        ),
        (
            "Name,LCS of cross-section,System of units\nhall,YMinusZX,Metric",
            "100;300",
            "2,0,0",
            plain,
            [0.0, 0.0, -metric],
        ),
    ];
    for (settings, sizes, end, member, expected) in cases {
        assert_close(
            &tip(cantilever(settings, &format!("Rectangle,{sizes}"), end, member)),
            &expected,
            1e-6,
        );
    }
}

#[test]
fn a_system_line_and_the_old_eccentricities_are_offsets() {
    let arms = |section, member| {
        cantilever("", section, "2,0,0", member).members[0].offsets.arms().concat()
    };
    assert_close(
        &arms("Rectangle,300;100", ["System line", "Bottom right"]),
        &[0.0, 0.05, 0.15].repeat(2),
        1e-12,
    );
    // The centroid of this T is 30 below its top.
    let member = ["System line,Eccentricity ey,Structural Z Eccentricity of Beg Node", "Top,7,99"];
    assert_close(&arms("T Section,80;60;20;20", member), &[0.0, 0.007, -0.03].repeat(2), 1e-12);
}

#[test]
fn a_polyline_is_its_segments_and_a_support_on_a_beam_divides_it() {
    let portal = |changes: &[_]| {
        let found = model(workbook(&changed("frame.saf.csv", changes)));
        crate::diagonal(read(serde_json::to_vec(&found).unwrap()))
    };
    let members = "Begin node,End node,LCS Rotation\n1,s,1,2,0\n2,s,2,3,90\n3,s,3,4,0\n4,s,1,3,0";
    let axes = "Nodes,Segments,LCS,Coordinate X,Coordinate Y,Coordinate Z";
    let apart = format!(
        "{axes}\n1,s,1;2,Line,Y by vector,0,1,0\n2,s,2;3,Line,Y by vector,0,1,0\n3,s,3;1,Line,Y by vector,0,1,0"
    );
    let closed = format!("{axes}\nring,s,1;2;3,Line;Line;Line,Z by vector,-1,0,0");
    assert_close(&portal(&[(members, &closed)]), &portal(&[(members, &apart)]), 1e-10);

    let on_beam =
        hall(&[("Sf,F", "prop,,Free,Free,Rigid,Free,Free,Free,,,beam,Relative,0.5\nSf,F")]);
    let in_node = hall(&[
        ("Line,M,", "Line,N;M,"),
        ("H,6,3.5,0\n", "H,6,3.5,0\nN,3,0,4\n"),
        ("Sf,F", "prop,N,Free,Free,Rigid,Free,Free,Free\nSf,F"),
    ]);
    assert_close(&results(on_beam), &results(in_node), 1e-9);
}

#[test]
fn a_hinge_in_a_rigid_link_sits_at_the_end_that_it_names() {
    let link = "None,Rigid,Rigid,Rigid,Rigid,Rigid,Rigid";
    // Only the brace is at G, so a ball joint there changes no force.
    let at_slave = hall(&[(link, "End,Rigid,Rigid,Rigid,Free,Free,Free")]);
    assert_close(&results(at_slave)[..9], &results(hall(&[]))[..9], 1e-9);
    // At E, it lets the brace swing the arm round.
    let at_master = hall(&[(link, "Begin,Rigid,Rigid,Rigid,Rigid,Rigid,Free")]);
    assert_close(
        &[redundancy_model::Analysis::new(at_master, redundancy_faer::Faer::default())
            .unwrap()
            .redundancy("brace")
            .unwrap()],
        &[0.0],
        1e-9,
    );
}

#[test]
fn repeated_point_loads_and_one_way_members_are_read() {
    let repeated = hall(&[("Absolute,2.25,1", "Absolute,0.75,2,1.5")]);
    let listed = hall(&[(
        "F2,Vector",
        "F3,Y,On beam,,side,3,,live,Local,From start,Relative,0.75\nF2,Vector",
    )]);
    assert_close(&results(repeated), &results(listed), 1e-9);
    for (behaviour, acts) in
        [("Tension only", Acts::Tension), ("Compression only", Acts::Compression)]
    {
        let model = hall(&[("Axial force only", behaviour)]);
        assert_eq!(
            model.members.iter().find(|member| member.id == "brace".into()).unwrap().acts,
            Some(acts)
        );
        assert_eq!(model.warnings(), hall(&[]).warnings());
    }
}

#[test]
fn a_workbook_from_scia_says_that_shear_deformation_is_left_out() {
    let from = |program: &str| {
        let setting = format!("Source application,{program}\nSystem of units");
        let book = workbook(&changed("hall.saf.csv", &[("System of units", &setting)]));
        read(book)
            .unwrap()
            .warnings
            .iter()
            .map(ToString::to_string)
            .collect::<String>()
            .contains("no shear areas")
    };
    assert!(from("SCIA Engineer") && !from("Karamba3D"));
}

#[test]
fn a_beam_without_moduli_is_unverified_where_its_bending_could_govern() {
    let is_unverified = |model: Model| {
        let model = model.load_case("heavy", LoadCase::default().plus(5.0, "live"));
        solved(model, "heavy").unwrap().members.iter().any(|member| member.unverified)
    };
    assert!(is_unverified(hall(&[])));
    assert!(!is_unverified(hall(&[("Manufactured,,", "Parametric,I rolled,300;150;10;7")])));
}

#[test]
fn what_is_wrong_or_not_modelled_is_named_with_its_sheet_and_row() {
    let cases = [
        (
            "left,s,A;B,Line",
            "left,s,A;M;B,Circular Arc",
            "curved members: 1, the first \"left\" in sheet StructuralCurveMember, row 2",
        ),
        ("Axial force only", "Standard,haunch", "tapered members: 1"),
        (",0.000006,0.0000002", ",,", "section \"s\" without constants (add Iz, It to its row)"),
        (
            "Manufactured,,,0.005",
            "Parametric,Pipe,100;60,",
            "Parameters \"100;60\" make no Pipe, which has D; t",
        ),
        ("30,1,0,0,Centre", "30,1,0,0,Top", "members off the centre"),
        ("Sh,H,Rigid", "Sh,H,Compression only", "supports that act one way only"),
        (
            "# StructuralLoadCase",
            "# RelConnectsRigidCross\nName\nX1\n# StructuralLoadCase",
            "crossing members: 1",
        ),
        (
            "# StructuralLoadCase",
            "# StructuralNovelty\nName\nX1\nX2\n# StructuralLoadCase",
            "unknown sheet StructuralNovelty: 2",
        ),
        ("# StructuralLoadCase", "# My notes\nName\nX1\n# StructuralLoadCase", "accepted"),
        ("G,2,3.5,4", "G,2,3.5", "sheet StructuralPointConnection, row 9: Coordinate Z is missing"),
        ("G,2,3.5,4", "G,2,3.5 m,4", "Coordinate Y \"3.5 m\" is not a finite number"),
        (
            "G,2,3.5,4",
            "G,2,1e99,4",
            "sheet StructuralPointConnection, row 9: node \"G\" has the coordinate",
        ),
        (
            "G,2,3.5,4",
            "A,2,3.5,4",
            "node \"A\" is given twice, first in sheet StructuralPointConnection, row 2",
        ),
        ("M,2,0,4", "M,2,0.1,4", "the internal node \"M\" does not lie"),
        ("Coordinate Y [m]", "Coordinate Y [kN]", "is under the unit [kN]"),
        (
            "Name,Member,Position",
            "Nome,Member,Position",
            "no header row with the titles Name and Member",
        ),
        (
            "30,1,0,0",
            "30,0,0,1",
            "row 2: LCS \"Z by vector\" has a vector or a point that lies along",
        ),
        ("Rigid,50,3", "Rigid,,3", "Stiffness Z is missing"),
        ("H2,side", "H2,sid", "member \"sid\" does not exist (did you mean \"side\"?)"),
        ("210000,80000", ",80000", "material \"steel\" needs an E modulus"),
        ("None,Rigid", "None,Free", "contradicts"),
        ("# StructuralPointConnection", "# Nodes", "no SAF model"),
    ];
    for (old, new, cause) in cases {
        let message = refusal(workbook(&changed("hall.saf.csv", &[(old, new)])));
        assert!(message.contains(cause), "{new}: {message}");
    }
    let doubtful = saved(&text("hall.saf.csv"), true, |_, rows| {
        cells(rows, |cell| cell.replace("210000", "210,000"))
    });
    assert!(
        refusal(doubtful).contains("\"210,000\" may have a decimal mark or a mark of thousands")
    );
}

#[test]
fn a_load_that_is_not_read_refuses_only_its_cases() {
    let cases = [
        ("L2,On beam", "L2,On edge", "row 3: Force action \"On edge\" is not read"),
        ("From end,Full", "From end,Span", "which span"),
        ("Absolute,2.25", "Absolute,3.25", "not on the member"),
        ("(5;0;0)", "(5;0)", "not of the form (X;Y;Z)"),
        ("# StructuralPointMoment", "# StructuralCurveMoment", "loads of this kind are not read"),
        ("ULS (Ultimate Limit State)", "According national standard", "national standard"),
        ("Linear,1.35", "Envelope,1.35", "no linear combination"),
    ];
    for (old, new, cause) in cases {
        let found = hall(&[(old, new)]);
        assert!(solved(found.clone(), "dead").is_ok());
        let message = solved(found, "design").unwrap_err();
        assert!(message.contains(cause), "{new}: {message}");
    }
    let astray = hall(&[("1.5,live", "1.5,life")]);
    assert!(solved(astray, "live").unwrap_err().contains("load case \"life\" does not exist"));
}

#[test]
fn a_workbook_past_a_limit_is_refused() {
    let book = workbook(&text("hall.saf.csv"));
    let with = |old: &str, new: &str| {
        refusal(repacked(&book, |_, name, xml| {
            if name.ends_with("sheet4.xml") {
                *xml = String::from_utf8_lossy(xml).replacen(old, new, 1).into();
            }
        }))
    };
    assert!(with("</row>", &("<c/>".repeat(20_000_001) + "</row>")).contains("20 million cells"));
    assert!(with("<v>6</v>", &format!("<v>{}6</v>", " ".repeat(2 << 20))).contains("1 MiB"));
    let message = with("<v>3.5</v>", "<f>7/2</f>");
    assert!(message.contains("a formula without a saved value"), "{message}");

    // The unpacked size is 24 bytes into an entry of the directory.
    let entry = book.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for (size, cause) in [(2_u32 << 30, "more than 1 GiB"), (10, "cannot be read")] {
        let mut stated = book.clone();
        stated[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        assert!(refusal(stated).contains(cause), "{size}");
    }
    assert!(refusal(b"\xd0\xcf\x11\xe0 and so on".into()).contains("save it as .xlsx"));
}
