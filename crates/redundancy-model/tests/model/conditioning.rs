//! Units, slender members and rigid links, on both engines.

use crate::{analyse, solvers, values};
use redundancy_model::Direction::{Rz, Ux, Uy};
use redundancy_model::{Analysis, Direction, Member, Model, Section, WarningKind, examples};
use redundancy_sparse::Sparse;
use redundancy_testkit::reference::assert_close;

#[test]
fn newtons_and_millimetres_give_what_kilonewtons_and_metres_do() {
    let mut model = examples::frame_c().section("steel", Section::plane_beam(2.1e5, 5.4e3, 8.4e7));
    for value in model.nodes.iter_mut().flat_map(|node| &mut node.at) {
        *value *= 1000.0;
    }
    assert_close(&values(&analyse(model)), &values(&analyse(examples::frame_c())), 1e-11);
}

pub(crate) fn cantilever(parts: usize) -> Model {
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
fn a_cantilever_beyond_double_precision_is_computed_in_extended() {
    let analysis = Analysis::new(cantilever(20_000), Sparse::default()).unwrap();
    let error = analysis.engine().estimated_error();
    assert!(error < 1e-7 && analysis.engine().diagonal().iter().all(|&value| value <= error));
}

#[test]
fn a_link_along_an_axis_is_not_critical_however_stiff() {
    // Only such a link leaves K easy to factorise, with a redundancy of 1e-22.
    let mut model = Model::plane()
        .section("bar", Section::bar(1.0, 1.0))
        .section("rigid", Section::bar(1e22, 1.0));
    for (id, at) in [[-1.0, 0.0], [0.0, -1.0], [-1.0, -1.0], [1.0, 0.0]].into_iter().enumerate() {
        let section = if id == 0 { "rigid" } else { "bar" };
        model = model.node(id, at).fix(id, [Ux, Uy]).member(Member::bar(id, id, "hub", section));
    }
    for solver in solvers() {
        let report =
            Analysis::new(model.clone().node("hub", [0.0, 0.0]), solver).unwrap().report().unwrap();
        assert!(report.members.iter().all(|member| !member.critical && !member.nearly_critical));
    }
}

#[test]
fn a_floor_of_rigid_girders_shares_its_redundancy_as_it_would_alone() {
    let frame = |stiffening: f64| {
        let section = |factor: f64| {
            Section::space_beam([2.1e8 * factor, 8.1e7 * factor], 5e-3, [6e-6, 8e-5], 2e-7)
        };
        let mut model =
            Model::space().section("column", section(1.0)).section("girder", section(stiffening));
        for (at, [x, y]) in [[0.0, 0.0], [6.0, 0.5], [5.0, 5.0], [0.3, 4.0]].into_iter().enumerate()
        {
            model = model
                .node(at, [x, y, 3.5])
                .node(at + 4, [x, y, 0.0])
                .fix(at + 4, Direction::ALL)
                .member(Member::beam(at, at, (at + 1) % 4, "girder"))
                .member(Member::beam(at + 4, at + 4, at, "column"));
        }
        model
    };
    for solver in solvers() {
        let [stiff, rigid] =
            [1e9, 1e12].map(|factor| Analysis::new(frame(factor), solver.clone()).unwrap());
        assert_close(&values(&rigid), &values(&stiff), 1e-4);
        // A closed ring in space is six times indeterminate.
        assert_close(&[values(&rigid).iter().step_by(2).sum()], &[6.0], 1e-6);
        assert!(rigid.report().unwrap().members.iter().all(|member| !member.critical));
    }
}

#[test]
fn a_link_a_micrometre_long_is_named() {
    let mut model = examples::frame_a();
    let beam = model.members.iter_mut().find(|member| member.id.as_str() == "column-C2").unwrap();
    let end = std::mem::replace(&mut beam.nodes[1], "twin".into());
    let at = model.nodes.iter().find(|node| node.id == end).unwrap().at.clone();
    let model = model
        .node("twin", [at[0] + 0.6e-6, at[1] + 0.8e-6])
        .member(Member::beam("link", "twin", end, "steel"));
    let analysis = analyse(model);
    let report = analysis.report().unwrap();
    let exact = values(&analyse(examples::frame_a()));
    assert_close(&values(&analysis)[..exact.len()], &exact, 1e-4);
    for kind in [WarningKind::ShortMember, WarningKind::LostAccuracy] {
        let warning = report.warnings.iter().find(|warning| warning.kind == kind).unwrap();
        assert!(
            warning.members == ["link".into()] && warning.message.contains(r#""link""#),
            "{warning}"
        );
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
    let dofs = analysis.dofs();
    let engine = analysis.engine();
    let across = |dof: &redundancy_model::Dof| {
        if dof.node.as_str() == "4" { -0.8 * dof.axis[0] + 0.6 * dof.axis[1] } else { 0.0 }
    };
    let loads: Vec<_> = dofs.iter().map(across).collect();
    let found = engine.displacements(&loads, &vec![0.0; engine.modes()]).unwrap();
    let rigidity = 2.1e8 * 8.4e-5;
    let deflection = redundancy_testkit::reference::dot(&found, &loads);
    let slope = found[11] / dofs[11].scale;
    assert_close(
        &[deflection, slope],
        &[1000.0 / (3.0 * rigidity), 100.0 / (2.0 * rigidity)],
        1e-13,
    );
}
