//! SAP2000's limits on tension and compression, and the nonlinear cases in which they act.

use crate::buildings::solved;
use crate::sap2000::{CLAMP, frames};
use crate::{model, read};
use redundancy_model::Acts;
use redundancy_testkit::reference::assert_close;

const ROD: &str = "TensLimit=No CompLimit=Yes Compression=0";

/// Joint 2 lies between two frames with EA / L = 20, and P pushes it by 1 towards the second.
/// The case N is twice P.
fn pair(limits: &str, more: &str) -> String {
    let more = format!(
        "#JOINT RESTRAINT ASSIGNMENTS\nJoint=1 {CLAMP}\nJoint=3 {CLAMP}\n#JOINT LOADS - FORCE\nJoint=2 LoadPat=P F1=1\n\
         #FRAME TENSION AND COMPRESSION LIMITS\nFrame=2 {limits}\n\
         #LOAD CASE DEFINITIONS\nCase=N Type=NonStatic InitialCond=Zero\n\
         #CASE - STATIC 1 - LOAD ASSIGNMENTS\nCase=N LoadName=P LoadSF=2\n{more}"
    );
    frames(&[[0.0; 3], [10.0, 0.0, 0.0], [20.0, 0.0, 0.0]], &[[1, 2], [2, 3]], "", &more)
}

fn shift(file: String, case: &str) -> Result<f64, String> {
    Ok(solved(model(file), case)?.nodes[1].displacement[0])
}

#[test]
fn a_nonlinear_case_lets_a_rod_go_slack_and_may_continue_another() {
    let more = "#CASE - STATIC 2 - NONLINEAR LOAD APPLICATION\nCase=N LoadApp=\"Full Load\" MonitorDOF=U1\n\
        #CASE - STATIC 4 - NONLINEAR PARAMETERS\nCase=N GeoNonLin=None\n\
        #LOAD CASE DEFINITIONS\nCase=back Type=NonStatic InitialCond=N\nCase=P Type=NonStatic InitialCond=N\n\
        #CASE - STATIC 1 - LOAD ASSIGNMENTS\nCase=back LoadName=P LoadSF=-3\nCase=P LoadName=P LoadSF=1";
    for (case, expected) in [("N", 2.0 / 20.0), ("back", -1.0 / 40.0), ("P", 3.0 / 20.0)] {
        assert_close(&[shift(pair(ROD, more), case).unwrap()], &[expected], 1e-12);
    }
}

#[test]
fn a_rod_goes_slack_in_a_linear_case_too_and_a_warning_says_so() {
    assert_close(&[shift(pair(ROD, ""), "P").unwrap()], &[1.0 / 20.0], 1e-12);
    let warns = |limits| {
        let warnings = read(pair(limits, "")).unwrap().warnings;
        warnings.iter().any(|warning| warning.message.contains("only within a nonlinear case"))
    };
    assert!(warns(ROD) && !warns("TensLimit=No CompLimit=No"));
}

#[test]
fn a_case_with_any_other_nonlinearity_is_refused() {
    for (limits, more, cause) in [
        ("TensLimit=No CompLimit=Yes Compression=-5", "", "the limits of frames \"2\""),
        (ROD, "#CASE - STATIC 4 - NONLINEAR PARAMETERS\nCase=N GeoNonLin=P-Delta", "first order"),
        (ROD, "#CASE - STATIC 4 - NONLINEAR PARAMETERS\nCase=N FrameTC=No", "turns the limits off"),
        (
            ROD,
            "#CASE - STATIC 2 - NONLINEAR LOAD APPLICATION\nCase=N LoadApp=\"Displ Ctrl\"",
            "only Full Load",
        ),
        (ROD, "#CASE - STATIC 5 - NONLINEAR STAGE DEFINITIONS\nCase=N Stage=1", "stages"),
        (
            ROD,
            "#FRAME HINGE ASSIGNS 02 - USER DEFINED PROPERTIES\nFrame=1 AssignProp=h",
            "plastic hinges",
        ),
    ] {
        assert!(shift(pair(limits, more), "P").is_ok());
        let refusal = shift(pair(limits, more), "N").unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn rods_that_are_meshed_where_they_cross_stay_one_way() {
    let joints = [[0.0; 3], [4.0, 0.0, 4.0], [4.0, 0.0, 0.0], [0.0, 0.0, 4.0]];
    let more = format!(
        "#FRAME AUTO MESH ASSIGNMENTS\nFrame=1 AtFrames=Yes\nFrame=2 AtFrames=Yes\n\
         #FRAME TENSION AND COMPRESSION LIMITS\nFrame=1 {ROD}\nFrame=2 {ROD}"
    );
    let cross = model(frames(&joints, &[[1, 2], [3, 4]], "", &more));
    let acts: Vec<_> = cross.members.iter().map(|member| member.acts).collect();
    assert_eq!((acts, cross.nodes.len()), (vec![Some(Acts::Tension); 2], 4));
}
