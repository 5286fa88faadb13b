//! Units, slender members and rigid links, on both engines.

use crate::{analyse, values};
use redundancy_core::Solver;
use redundancy_faer::Faer;
use redundancy_model::Direction::{Rz, Ux, Uy};
use redundancy_model::{Analysis, Error, Member, Model, Section, examples};
use redundancy_sparse::Sparse;
use redundancy_testkit::reference::assert_close;

fn solvers() -> [Solver; 2] {
    [Faer::default().into(), Sparse::default().into()]
}

#[test]
fn newtons_and_millimetres_give_what_kilonewtons_and_metres_do() {
    let mut model = examples::frame_c().section("steel", Section::plane_beam(2.1e5, 5.4e3, 8.4e7));
    model.nodes.iter_mut().flat_map(|node| &mut node.at).for_each(|value| *value *= 1000.0);
    assert_close(&values(&analyse(model)), &values(&analyse(examples::frame_c())), 1e-11);
}

fn cantilever(parts: usize) -> Model {
    let mut model = Model::plane()
        .section("s", Section::plane_beam(2.1e8, 5.4e-3, 8.4e-5))
        .node(0, [0.0, 0.0])
        .fix(0, [Ux, Uy, Rz]);
    for at in 1..=parts {
        let along = 10.0 * at as f64 / parts as f64;
        model =
            model.node(at, [0.6 * along, 0.8 * along]).member(Member::beam(at, at - 1, at, "s"));
    }
    model
}

#[test]
fn a_finely_divided_cantilever_is_stable_and_determinate() {
    for solver in solvers() {
        let report = Analysis::new(cantilever(700), solver).unwrap().report().unwrap();
        assert!(report.members.iter().all(|member| member.critical && member.redundancy < 1e-8));
    }
}

#[test]
fn a_cantilever_beyond_double_precision_is_never_called_a_mechanism() {
    match Analysis::new(cantilever(20_000), Sparse::default()) {
        Ok(analysis) => {
            let error = analysis.engine().estimated_error();
            assert!(analysis.engine().diagonal().iter().all(|&value| value <= error));
        }
        Err(error) => assert!(matches!(error, Error::IllConditioned { .. }), "{error}"),
    }
}

#[test]
fn a_rigid_link_is_not_critical_however_stiff() {
    let with_link = |modulus| {
        examples::intro_a()
            .section("rigid", Section::bar(modulus, 1.0))
            .member(Member::bar(3, 2, 3, "rigid"))
    };
    let limit = values(&analyse(with_link(2e11)));
    for (solver, power) in
        solvers().iter().flat_map(|solver| [12, 14, 16, 18, 20, 30].map(|power| (solver, power)))
    {
        let mut analysis =
            Analysis::new(with_link(2.0 * 10_f64.powi(power)), solver.clone()).unwrap();
        assert_close(&values(&analysis), &limit, 1e-7);
        assert!(
            analysis.report().unwrap().members.iter().all(|member| !member.critical),
            "1e{power}"
        );
        analysis.remove(3).unwrap();
        assert_close(&values(&analysis), &values(&analyse(examples::intro_a())), 1e-9);
        analysis.undo().unwrap();
        assert_close(&values(&analysis), &limit, 1e-7);
    }
}

#[test]
fn a_tip_load_deflects_a_cantilever_as_the_closed_form_says() {
    let analysis = analyse(cantilever(4));
    let (dofs, engine) = (analysis.dofs(), analysis.engine());
    let across = |dof: &redundancy_model::Dof| {
        if dof.node.as_str() == "4" { -0.8 * dof.axis[0] + 0.6 * dof.axis[1] } else { 0.0 }
    };
    let loads: Vec<_> = dofs.iter().map(across).collect();
    let found = engine.displacements(&loads, &vec![0.0; engine.modes()]).unwrap();
    let rigidity = 2.1e8 * 8.4e-5;
    let (deflection, slope) =
        (redundancy_testkit::reference::dot(&found, &loads), found[11] / dofs[11].scale);
    assert_close(
        &[deflection, slope],
        &[1000.0 / (3.0 * rigidity), 100.0 / (2.0 * rigidity)],
        1e-13,
    );
}
