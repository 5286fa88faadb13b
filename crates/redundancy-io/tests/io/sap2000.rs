//! SAP2000's text files.

use crate::buildings::{results, solved};
use crate::{assert_refused, changed, diagonal, model, read, read_as, text};
use redundancy_model::{Acts, BucklingCurve, Kind, Model};
use redundancy_testkit::reference::assert_close;

pub(crate) const CLAMP: &str = "U1=Yes U2=Yes U3=Yes R1=Yes R2=Yes R3=Yes";

/// With E = 100, G = 40 and a unit weight of 1; A = 2, J = 3, I33 = 5 and I22 = 7. The frames are numbered
/// from 1, and have the pattern P. In `more`, a `#` starts a table.
pub(crate) fn frames(
    joints: &[[f64; 3]],
    frames: &[[usize; 2]],
    section: &str,
    more: &str,
) -> String {
    let rows = |rows: Vec<String>| rows.join("\n");
    let joints = rows(
        (1..)
            .zip(joints)
            .map(|(id, [x, y, z])| format!("Joint={id} XorR={x} Y={y} Z={z}"))
            .collect(),
    );
    let sections = rows((1..=frames.len()).map(|id| format!("Frame={id} AnalSect=s")).collect());
    let frames = rows(
        (1..).zip(frames).map(|(id, [i, j])| format!("Frame={id} JointI={i} JointJ={j}")).collect(),
    );
    let text = format!(
        "#MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES\nMaterial=m E1=100 G12=40 UnitWeight=1 A1=0.01\n\
         #FRAME SECTION PROPERTIES 01 - GENERAL\nSectionName=s Material=m Area=2 TorsConst=3 I33=5 I22=7 {section}\n\
         #JOINT COORDINATES\n{joints}\n#CONNECTIVITY - FRAME\n{frames}\n#FRAME SECTION ASSIGNMENTS\n{sections}\n\
         #LOAD PATTERN DEFINITIONS\nLoadPat=P\nLoadPat=own SelfWtMult=1\n{more}\nEND TABLE DATA"
    );
    text.lines()
        .map(|line| {
            line.strip_prefix('#')
                .map_or(format!("{line}\n"), |name| format!("TABLE: \"{name}\"\n"))
        })
        .collect()
}

/// Of length 10 along X, with a load of 1 along each axis at its tip and a torque of 1.
pub(crate) fn cantilever(section: &str, more: &str) -> Model {
    let more = format!(
        "#JOINT RESTRAINT ASSIGNMENTS\nJoint=1 {CLAMP}\n#JOINT LOADS - FORCE\nJoint=2 LoadPat=P F1=1 F2=1 F3=1 M1=1\n{more}"
    );
    model(frames(&[[0.0; 3], [10.0, 0.0, 0.0]], &[[1, 2]], section, &more))
}

pub(crate) fn tip(model: Model, case: &str) -> Vec<f64> {
    solved(model, case).unwrap().nodes[1].displacement[..4].into()
}

#[test]
fn a_limit_of_zero_makes_a_one_way_bar() {
    let limited = |limits: &str| {
        cantilever("", &format!("#FRAME TENSION AND COMPRESSION LIMITS\nFrame=1 {limits}"))
    };
    for (limits, acts) in [
        ("TensLimit=No CompLimit=Yes Compression=0", Some(Acts::Tension)),
        ("TensLimit=Yes CompLimit=No Tension=0", Some(Acts::Compression)),
        ("TensLimit=No CompLimit=Yes Compression=-5", None),
        ("TensLimit=Yes CompLimit=Yes Tension=9 Compression=0", Some(Acts::Tension)),
    ] {
        let model = limited(limits);
        assert_eq!(
            (model.members[0].acts, model.members[0].kind == Kind::Bar),
            (acts, acts.is_some())
        );
        assert_eq!(model.caveats.is_empty(), !limits.contains(['5', '9']), "{limits}");
    }
}

#[test]
fn the_checks_get_what_the_file_has() {
    let steel = "#MATERIAL PROPERTIES 03A - STEEL DATA\nMaterial=m Fy=50\n#PROGRAM CONTROL\nSteelCode=\"AISC 360-16\"";
    let overwrites = |factors: &str| {
        format!("{steel}\n#OVERWRITES - STEEL DESIGN - AISC 360-16\nFrame=1 {factors}")
    };
    let model = cantilever(
        "Shape=Pipe t3=4 tw=1 S33=1 S22=1",
        &overwrites("XLMajor=0.5 K2Major=1.5 XLMinor=0.25 XLLTB=0.5 KLTB=1.2"),
    );
    let section = model.sections.get(&"s".into()).unwrap();
    assert_eq!(
        (section.round, section.torsion_modulus, section.buckling_curve),
        (true, Some(1.5), Some(BucklingCurve::Aisc))
    );
    let member = &model.members[0];
    assert_eq!([member.buckling_length_y, member.buckling_length_z], [Some(2.5), Some(7.5)]);
    assert_eq!(member.buckling_length_lt, Some(6.0));
    assert_eq!(cantilever("", &overwrites("XLMajor=0 K1Minor=0")).members[0].buckling_length, None);

    let divided = model_of_three_joints();
    assert!(
        divided.members.iter().all(|member| member.piece_of == Some("1".into()))
            && divided.caveats.is_empty()
    );
    assert_eq!(divided.members.len(), 2);
}

fn model_of_three_joints() -> Model {
    model(frames(&[[0.0; 3], [10.0, 0.0, 0.0], [4.0, 0.0, 0.0]], &[[1, 2]], "", ""))
}

#[test]
fn modifiers_multiply_stiffness_and_leave_stress_and_weight() {
    let found = cantilever(
        "AS2=4 S33=1 S22=1 AMod=2 I3Mod=3 A2Mod=2",
        "#FRAME PROPERTY MODIFIERS\nFrame=1 AMod=5 JMod=2 I22Mod=0.5 WeightMod=3",
    );
    let expected = [10.0 / 2000.0, 1000.0 / 1050.0, 1000.0 / 4500.0 + 10.0 / 320.0, 10.0 / 240.0];
    assert_close(&tip(found.clone(), "P"), &expected, 1e-12);
    assert_close(&[solved(found.clone(), "P").unwrap().members[0].stress.unwrap()], &[20.5], 1e-10);
    assert_close(
        &[solved(found, "own").unwrap().nodes[0].reaction.as_ref().unwrap()[2]],
        &[60.0],
        1e-10,
    );
}

#[test]
fn rigid_zones_neither_bend_nor_shear_but_stretch_twist_and_carry_loads() {
    let zones = "#FRAME OFFSET ALONG LENGTH ASSIGNMENTS\nFrame=1 Type=User LengthI=4 LengthJ=2 RigidFactor=0.5";
    // The flexible part lies from 8 to 1 before the tip.
    let bending = (512.0 - 1.0) / 3.0;
    assert_close(
        &tip(cantilever("", zones), "P"),
        &[0.05, bending / 700.0, bending / 500.0, 10.0 / 120.0],
        1e-12,
    );
    let weight = (4096.0 - 1.0) / 8.0 * 2.0 / 500.0;
    assert_close(&tip(cantilever("", zones), "own"), &[0.0, 0.0, -weight, 0.0], 1e-12);

    let loads = "#LOAD PATTERN DEFINITIONS\nLoadPat=Q\n#FRAME LOADS - DISTRIBUTED\n\
        Frame=1 LoadPat=Q Dir=Y RelDistA=0 RelDistB=1 FOverLA=0 FOverLB=3\n#FRAME LOADS - POINT\nFrame=1 LoadPat=Q Dir=Y AbsDist=9.5 Force=2\n\
        #FRAME LOADS - TEMPERATURE\nFrame=1 LoadPat=Q Type=Temperature Temp=3";
    let response = solved(cantilever("", &format!("{zones}\n{loads}")), "Q").unwrap();
    assert_close(
        response.nodes[0].reaction.as_ref().unwrap(),
        &[0.0, -17.0, 0.0, 0.0, 0.0, -119.0],
        1e-10,
    );
    assert_close(&response.nodes[1].displacement[..1], &[0.3], 1e-12);
    assert!(!response.warnings.iter().any(|warning| warning.message.contains("rigid offsets")));
}

#[test]
fn a_release_sits_at_the_face_of_its_support() {
    let found = cantilever(
        "",
        "#FRAME OFFSET ALONG LENGTH ASSIGNMENTS\nFrame=1 LengthI=4 LengthJ=2 RigidFactor=0\n\
         #FRAME RELEASE ASSIGNMENTS 1 - GENERAL\nFrame=1 M2J=Yes M3J=Yes",
    );
    assert_eq!(found.members[0].offsets.arms(), [[0.0; 3], [-2.0, 0.0, 0.0]]);
}

/// The tip is propped in the plane of the release. Across it, the whole length of 10 still bends and shears.
#[test]
fn a_release_makes_its_offset_rigid_in_its_own_plane_alone() {
    let released = |release: &str, prop: &str| {
        let more = format!(
            "#FRAME OFFSET ALONG LENGTH ASSIGNMENTS\nFrame=1 LengthI=4 LengthJ=0 RigidFactor=0\n\
             #FRAME RELEASE ASSIGNMENTS 1 - GENERAL\nFrame=1 {release}=Yes\n\
             #JOINT RESTRAINT ASSIGNMENTS\nJoint=2 {prop}=Yes"
        );
        cantilever("AS2=4 AS3=2", &more)
    };
    let across_3 = 1000.0 / 2100.0 + 10.0 / 80.0;
    assert_close(&tip(released("M3I", "U3"), "P"), &[0.05, across_3, 0.0, 10.0 / 120.0], 1e-12);
    let across_2 = 1000.0 / 1500.0 + 10.0 / 160.0;
    assert_close(&tip(released("M2I", "U2"), "P"), &[0.05, 0.0, across_2, 10.0 / 120.0], 1e-12);
    // The hinge is at the face, so the prop takes half of the weight of the last 6.
    let own = solved(released("M3I", "U3"), "own").unwrap();
    assert_close(&own.nodes[1].reaction.as_ref().unwrap()[2..3], &[6.0], 1e-10);
}

#[test]
fn a_rigid_zone_past_a_meshed_joint_is_reported() {
    let caveats = |length: f64| {
        let joints = [[0.0; 3], [10.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
        let more = format!(
            "#FRAME OFFSET ALONG LENGTH ASSIGNMENTS\nFrame=1 LengthI={length} LengthJ=0 RigidFactor=1"
        );
        model(frames(&joints, &[[1, 2]], "", &more)).caveats.concat()
    };
    assert!(caveats(2.0).contains("cut short") && !caveats(0.5).contains("cut short"));
}

#[test]
fn gravity_on_a_frame_and_ground_that_moves_under_a_spring_are_read() {
    let loads = "#LOAD PATTERN DEFINITIONS\nLoadPat=Q\nLoadPat=S\n\
        #FRAME LOADS - GRAVITY\nFrame=1 LoadPat=Q CoordSys=GLOBAL MultiplierX=0 MultiplierY=0.5 MultiplierZ=0\n\
        #JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED\nJoint=2 U3=0.5\n\
        #JOINT LOADS - GROUND DISPLACEMENT\nJoint=2 LoadPat=S U3=-2";
    assert_close(&tip(cantilever("", loads), "Q"), &[0.0, 10_000.0 / 5600.0, 0.0, 0.0], 1e-12);
    assert_close(
        &tip(cantilever("", loads), "S"),
        &[0.0, 0.0, -2.0 * 0.5 / (0.5 + 1.5), 0.0],
        1e-12,
    );
}

#[test]
fn insertion_points_move_the_centroid() {
    let arms = |section, row: &str| {
        cantilever(section, &format!("#FRAME INSERTION POINT ASSIGNMENTS\nFrame=1 {row}")).members
            [0]
        .offsets
        .arms()
        .concat()
    };
    let tee = "Shape=Tee t3=8 t2=6 tf=2 tw=2";
    // Local 2 is Z, and 3 is -Y, so left is +Y. The centroid of this T is 3 below its top.
    assert_close(&arms(tee, "CardinalPt=\"7 (top left)\""), &[0.0, -3.0, -3.0].repeat(2), 1e-12);
    assert_close(&arms(tee, "CardinalPt=8 Mirror3=Yes"), &[0.0, 0.0, -5.0].repeat(2), 1e-12);
    assert_close(&arms(tee, "CardinalPt=8 Transform=No"), &[0.0; 6], 0.0);
    assert_close(
        &arms("", "CardinalPt=10 CoordSys=Local JtOffsetYI=1 JtOffsetZJ=2"),
        &[0.0, 0.0, 1.0, 0.0, -2.0, 0.0],
        1e-12,
    );
    assert_close(&arms("", "CoordSys=GLOBAL JtOffsetYI=1"), &[0.0, 1.0, 0.0, 0.0, 0.0, 0.0], 1e-12);
}

/// The flexibility across it is L³ / 3 E times the inverse of [I33 I23; I23 I22], where 2 is Z and 3 is -Y.
#[test]
fn a_product_of_inertia_couples_the_planes() {
    let [along_2, along_3] = [7.0 + 2.0, -2.0 - 5.0].map(|value| value / 31.0 * 1000.0 / 300.0);
    assert_close(&tip(cantilever("I23=2", ""), "P")[1..3], &[-along_3, along_2], 1e-12);
}

#[test]
fn inactive_directions_are_held_also_beside_a_leaning_roller() {
    let roller = |angles: &str| {
        let more = format!(
            "#ACTIVE DEGREES OF FREEDOM\nUX=Yes UY=No UZ=Yes RX=No RY=Yes RZ=No\n\
             #JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL\nJoint=2 {angles}\n#JOINT RESTRAINT ASSIGNMENTS\nJoint=2 U3=Yes"
        );
        tip(cantilever("", &more), "P")
    };
    // It rolls along (1, 0, -t), against the stiffnesses 20 and 1.5.
    let rolled = |slope: f64| {
        [1.0, 0.0, -slope, 0.0].map(|part| part * (1.0 - slope) / (20.0 + 1.5 * slope * slope))
    };
    assert_close(&roller("AngleB=30"), &rolled(3.0_f64.sqrt().recip()), 1e-12);
    assert_close(&roller("AngleA=60 AngleB=30"), &rolled(3.0_f64.sqrt().recip() / 2.0), 1e-12);
    let advanced = "AdvanceAxes=Yes\n#JOINT LOCAL AXES ASSIGNMENTS 2 - ADVANCED\nJoint=2 LocalPlane=31 \
        AxOption1=\"User Vector\" AxVecX=1 AxVecZ=4 PlOption1=\"Two Joints\" PlVecJt1=1 PlVecJt2=2";
    assert_close(&roller(advanced), &rolled(0.25), 1e-12);
}

/// Two columns share a push by their stiffnesses 3 E I / h³, whatever their heights.
#[test]
fn a_diaphragm_ties_its_joints_in_its_plane_alone() {
    let sways = |height: f64, kind: &str| {
        let joints =
            [[0.0; 3], [0.0, 0.0, 5.0], [4.0, 0.0, 0.0], [4.0, 0.0, height], [2.0, 0.0, 5.0]];
        let more = format!(
            "#JOINT RESTRAINT ASSIGNMENTS\nJoint=1 {CLAMP}\nJoint=3 {CLAMP}\n#CONSTRAINT DEFINITIONS - {kind}\n\
             #JOINT CONSTRAINT ASSIGNMENTS\nJoint=5 Constraint=c\nJoint=2 Constraint=c\nJoint=4 Constraint=c\n\
             #JOINT LOADS - FORCE\nJoint=5 LoadPat=P F1=1"
        );
        let response = solved(model(frames(&joints, &[[1, 2], [3, 4]], "", &more)), "P").unwrap();
        [1, 3].map(|joint| response.nodes[joint].displacement[0])
    };
    assert_close(&sways(5.0, "DIAPHRAGM\nName=c Axis=Auto"), &[1.0 / 24.0; 2], 1e-12);
    assert_close(&sways(10.0, "DIAPHRAGM\nName=c Axis=Z"), &[1.0 / 13.5; 2], 1e-12);
    assert_close(
        &sways(10.0, "DIAPHRAGM\nName=c Axis=Z MultiLevel=Yes"),
        &[1.0 / 12.0, 0.0],
        1e-12,
    );
    assert_close(
        &sways(10.0, "EQUAL\nName=c UX=Yes UY=No UZ=No RX=No RY=No RZ=No"),
        &[1.0 / 13.5; 2],
        1e-12,
    );
}

#[test]
fn frames_are_joined_where_they_are_meshed() {
    let joints = [[0.0; 3], [4.0, 0.0, 4.0], [4.0, 0.0, 0.0], [0.0, 0.0, 4.0], [2.0, 0.0, 2.0]];
    let cross = |count: usize, ends: &[[usize; 2]], mesh: &str| {
        let held: String = (1..=4).map(|joint| format!("Joint={joint} {CLAMP}\n")).collect();
        let more = format!(
            "#JOINT RESTRAINT ASSIGNMENTS\n{held}#FRAME AUTO MESH ASSIGNMENTS\nFrame=1 {mesh}\nFrame=2 {mesh}"
        );
        diagonal(read(frames(&joints[..count], ends, "", &more)))
    };
    let joined = cross(5, &[[1, 5], [5, 2], [3, 5], [5, 4]], "");
    let whole = [[1, 2], [3, 4]];
    assert_close(&cross(5, &whole, "AutoMesh=Yes AtJoints=Yes AtFrames=No"), &joined, 1e-12);
    assert_close(&cross(4, &whole, "AutoMesh=Yes AtJoints=No AtFrames=Yes"), &joined, 1e-12);
    assert_eq!(cross(4, &whole, "AutoMesh=Yes AtJoints=Yes AtFrames=No"), [1.0; 12]);
    assert_eq!(cross(5, &whole, "AutoMesh=No AtJoints=Yes"), [1.0; 12]);
}

#[test]
fn old_exports_and_decimal_commas_give_the_same_result() {
    let clean = text("hall.s2k");
    let expected = results(model(text("hall.s2k")));
    let old = (clean
        .replace("\"LOAD CASE DEF", "\"ANALYSIS CASE DEF")
        .replace("LOAD PATTERN DEF", "LOAD CASE DEF"))
    .replace("LoadPat=", "LoadCase=")
    .replace("Load pattern", "Load case")
    .replace("AUTO MESH", "AUTO SUBDIVISION")
    .replace("AutoMesh", "AutoDivide");
    for form in [
        old,
        clean.replace('.', ","),
        clean.replace("   ", "\t"),
        clean.replace('=', " = ").replace("\" deep", " deep"),
    ] {
        assert_eq!(results(model(form)), expected);
    }
}

#[test]
fn what_is_wrong_or_not_modelled_is_named_with_its_table_and_line() {
    let area = "AREA\"\n";
    assert_refused(
        &text("hall.s2k"),
        &[
            (
                area,
                "CABLE\"\nCable=c1\nCable=c2\n",
                "cables: 2, the first \"c1\" in table \"CONNECTIVITY - CABLE\", line 43",
            ),
            (area, "TENDON\"\nTendon=t\n", "tendons: 1"),
            (area, "LINK\"\nLink=1\n", "links: 1"),
            (
                area,
                "AREA\"\nTABLE: \"FRAME NOVELTIES\"\nFrame=left\n",
                "assignments of an unknown kind: 1",
            ),
            (
                area,
                "AREA\"\nTABLE: \"LINK PROPERTY DEFINITIONS 01 - GENERAL\"\nLink=unused\n",
                "accepted",
            ),
            ("A1=1.2E-05", "\nMaterial=steel Temp=500", "has several rows"),
            ("A1=1.2E-05", "\nMaterial=unused\nMaterial=unused Temp=500", "accepted"),
            ("IsCurved=No", "IsCurved=Yes", "curved frames: 1"),
            ("AnalSect=\"I 12\" deep\"", "AnalSect=unused", "tapered frames: 1"),
            ("I33=8E-05", "", "without constants (add I33 to its row)"),
            ("I/Wide Flange", "SD Section", "cardinal points on a section whose outline"),
            ("- BODY", "- LINE", "constraints of another kind"),
            (
                "1 - UNCOUPLED\"\n   Joint=D",
                "2 - COUPLED\"\n   U1U2=4 Joint=D",
                "springs that couple",
            ),
            (
                "M3J=Yes",
                "M33J=Yes",
                "input.dat:64: table \"FRAME RELEASE ASSIGNMENTS 1 - GENERAL\": M33J \"Yes\" is not read",
            ),
            ("   Frame=beam   M3I=2000", "", "has no row in FRAME RELEASE ASSIGNMENTS 2"),
            (
                "JointJ=B",
                "JointJ=Q",
                "input.dat:35: table \"CONNECTIVITY - FRAME\": joint \"Q\" does not exist",
            ),
            ("JointJ=B", "JointJ=A", "has zero length"),
            ("JointJ=B", "JointJ=B JointJ=C", "is also given as \"C\""),
            ("JointJ=B", "JointJ B", "not of the form Key=value"),
            ("GlobalX=6", "GlobalX=7", "contradict"),
            ("Y=3.5", "Y=3,500", "mark of thousands"),
            ("Area=0.005", "Area=-0.005", "is negative"),
            ("END TABLE DATA", "", "cut off"),
        ],
    );
}

#[test]
fn a_load_that_is_not_read_refuses_only_its_cases() {
    let cases = [
        ("FRAME LOADS - POINT", "FRAME LOADS - STRAIN", "loads of this kind are not read"),
        ("SelfWtMult=0", "AutoLoad=\"ASCE 7-16\"", "has SAP2000 make the loads"),
        ("live   Type=LinStatic", "live   Type=LinRespSpec", "only static"),
        ("Linear Add", "Envelope", "only Linear Add"),
        ("Type=Force   Dir=Gravity", "Type=Moment   Dir=X", "a moment along a frame"),
        ("AbsDistB=5", "AbsDistB=7", "not on the frame"),
        ("Dir=3", "Dir=Z", "no direction of its CoordSys"),
        ("CaseName=live", "CaseName=design", "cycle"),
    ];
    for (old, new, cause) in cases {
        let found = model(changed("hall.s2k", &[(old, new)]));
        assert!(solved(found.clone(), "dead").is_ok());
        let message = solved(found, "design").unwrap_err();
        assert!(message.contains(cause), "{new}: {message}");
    }
}

#[test]
fn the_units_are_named_and_a_section_is_a_profile_only_if_its_constants_agree() {
    let named = |name: &str, constants: &str| {
        let file = text("hall.s2k").replace(r#""I 12" deep""#, name);
        model(file.replace("Area=0.005   TorsConst=2E-07   I33=8E-05", constants))
    };
    let profile = |model: &Model| {
        model.sections.get(&model.members[0].section).unwrap().profile.map(|one| one.to_string())
    };
    let agreeing = named("IPE300", "Area=0.00538 TorsConst=2E-07 I33=8.36E-05");
    assert_eq!(agreeing.units, Some(redundancy_model::Units::KN_M));
    assert_eq!(profile(&agreeing).as_deref(), Some("IPE 300"));
    assert_eq!(profile(&named("IPE400", "Area=0.00538 TorsConst=2E-07 I33=8.36E-05")), None);
}

/// A cantilever of 10 on a column that is 4 deep along X and 2 wide, and is held at both ends.
#[test]
fn an_automatic_offset_reaches_the_face_of_the_frame_that_it_meets() {
    let file = |section: &str, offsets: &str, more: &str| {
        let more = format!(
            "#JOINT RESTRAINT ASSIGNMENTS\nJoint=1 {CLAMP}\nJoint=3 {CLAMP}\n#JOINT LOADS - FORCE\nJoint=2 LoadPat=P F3=1\n\
             #FRAME OFFSET ALONG LENGTH ASSIGNMENTS\nFrame=1 Type=Automatic {offsets}\n{more}"
        );
        frames(&[[0.0; 3], [10.0, 0.0, 0.0], [0.0, 0.0, -6.0]], &[[1, 2], [3, 1]], section, &more)
    };
    let deep = "Shape=Rectangular t3=4 t2=2";
    let turned = "#FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL\nFrame=2 Angle=90";
    for (section, offsets, more, flexible) in [
        (deep, "RigidFactor=1", "", 8.0_f64),
        (deep, "RigidFactor=0.5", "", 9.0),
        (deep, "RigidFactor=1", turned, 9.0),
        (deep, "RigidFactor=1 LengthI=3 LengthJ=0", "", 7.0),
        ("", "RigidFactor=0", "", 10.0),
    ] {
        let found = tip(model(file(section, offsets, more)), "P");
        assert_close(&found[2..3], &[flexible.powi(3) / 1500.0], 1e-12);
    }
    let warnings = read(file(deep, "RigidFactor=1", "")).unwrap().warnings;
    assert!(warnings.iter().any(|warning| warning.message.contains("automatic end offsets")));
    let refusal = read(file("", "RigidFactor=1", "")).unwrap_err().to_string();
    assert!(
        refusal.contains("Type \"Automatic\" needs the depth and the width of frame \"2\""),
        "{refusal}"
    );
}

/// The frame weighs 2 for each unit of its length, and carries a load of 1.
#[test]
fn a_load_counts_once_on_rigid_zones_and_not_at_all_on_joint_offsets() {
    let file = |offsets: &str| {
        let more = format!(
            "#JOINT RESTRAINT ASSIGNMENTS\nJoint=1 {CLAMP}\nJoint=2 {CLAMP}\n{offsets}\n\
             #FRAME LOADS - DISTRIBUTED\nFrame=1 LoadPat=P Dir=Gravity RelDistA=0 RelDistB=1 FOverLA=1 FOverLB=1"
        );
        frames(&[[0.0; 3], [10.0, 0.0, 0.0]], &[[1, 2]], "", &more)
    };
    let zones = "#FRAME OFFSET ALONG LENGTH ASSIGNMENTS\nFrame=1 LengthI=1 LengthJ=2 RigidFactor=1";
    let offsets =
        "#FRAME INSERTION POINT ASSIGNMENTS\nFrame=1 CoordSys=GLOBAL JtOffsetXI=1 JtOffsetXJ=-2";
    for (offsets, as_truss, as_plane, length) in [
        (zones, false, false, 10.0),
        (zones, true, false, 10.0),
        (zones, false, true, 10.0),
        (offsets, false, false, 7.0),
    ] {
        // A joint off the line lets the plane be that of the load.
        let file = file(offsets).replace("Joint=2 XorR=10 Y=0 Z=0", "Joint=2 XorR=10 Y=0 Z=0.0001");
        let found = read_as(file, as_truss, as_plane);
        let mut on_member = found
            .load_cases
            .get(&"P".into())
            .unwrap()
            .loads
            .iter()
            .filter(|load| load.member.is_some());
        assert!(as_truss || on_member.all(|load| [load.from, load.to] == [Some(0.0), Some(1.0)]));
        for (case, intensity) in [("P", 1.0), ("own", 2.0)] {
            let nodes = solved(found.clone(), case).unwrap().nodes;
            let up = usize::from(found.dimension) - 1;
            let total: f64 = nodes.iter().map(|node| node.reaction.as_ref().unwrap()[up]).sum();
            assert_close(&[total], &[intensity * length], 1e-8);
        }
    }
}

/// A solid rectangle of 2 by 1 has W = 2/3 and 1/3, and its peak shear stress is 1.5 V / A.
#[test]
fn stresses_come_from_the_shape_where_the_file_has_no_moduli_and_ignore_modifiers() {
    let section = |fields: &str| {
        let file = frames(&[[0.0; 3], [10.0, 0.0, 0.0]], &[[1, 2]], fields, "");
        let found = model(file.replace("I33=5 I22=7", "I33=0.6666666667 I22=0.1666666667"));
        *found.sections.get(&found.members[0].section).unwrap()
    };
    let solid = section("Shape=Rectangular t3=2 t2=1");
    let found = [solid.modulus_z, solid.modulus_y, solid.stressed_area_y].map(Option::unwrap);
    assert_close(&found, &[2.0 / 3.0, 1.0 / 3.0, 4.0 / 3.0], 1e-9);
    assert_eq!(solid.shear_area_y, None);
    assert_eq!(section("Shape=Rectangular t3=0.2 t2=0.1").modulus_z, None);
    let stiff = section("AS2=1.5 A2Mod=1000");
    assert_eq!([stiff.shear_area_y, stiff.stressed_area_y], [Some(1500.0), Some(1.5)]);
}
