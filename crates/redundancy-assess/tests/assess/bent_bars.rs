//! A bar with a load across it is checked as a beam with hinges.

use crate::afresh::assert_near;
use crate::analyse;
use crate::loads::{EI, L, on_beam, refusal, section, solve, span};
use crate::maker::maker;
use redundancy_assess::Assess;
use redundancy_assess::Check;
use redundancy_assess::Response;
use redundancy_model::Direction::*;
use redundancy_model::{Acts, Kind, LoadCase, Member, Model, Section};
use redundancy_testkit::reference::assert_close;

fn bar() -> Model {
    let mut model = span(&[Ux, Uy], &[Ux, Uy]).section("s", section().with_shear_areas(0.0, 0.0));
    model.members[0] = Member::bar("b", 1, 2, "s");
    model
}

fn values(response: &Response) -> [f64; 5] {
    let member = &response.members[0];
    [
        member.stress,
        member.utilisation,
        member.utilisation_in(Check::Buckling),
        member.utilisation_in(Check::Shear),
        member.deflection,
    ]
    .map(Option::unwrap)
}

#[test]
fn a_bar_bends_as_a_simply_supported_span() {
    let member = solve(bar(), on_beam().uniform([0.0, -3.0])).members.remove(0);
    assert_near(member.stress.unwrap(), 3.0 * L * L / 8.0 / 0.25, 1e-12, "q L² / 8 W");
    assert_near(member.deflection.unwrap(), 5.0 * 3.0 * L.powi(4) / 384.0 / EI, 1e-9, "the sag");
    let mut sliding = bar();
    sliding.members[0] = Member::bar("b", 1, 2, "s").with_releases([Uy], []);
    assert!(refusal(sliding, on_beam().uniform([0.0, -3.0])).contains("cannot pass its load on"));
}

#[test]
fn a_cable_sags_under_its_own_weight_and_bends_under_other_loads() {
    let mut model = bar().load_case("g", LoadCase::default().with_gravity([0.0, -1.0]));
    let stress = |model: &Model| analyse(model.clone()).solve("g").unwrap().members[0].stress;
    assert_near(stress(&model).unwrap(), 6.0 * L * L / 8.0 / 0.25, 1e-12, "a stiff bar");
    model.members[0].acts = Some(Acts::Tension);
    assert_eq!(stress(&model), Some(0.0));
    let loaded = solve(model, on_beam().uniform([0.0, -3.0]));
    assert_near(loaded.members[0].stress.unwrap(), 24.0, 1e-12, "a loaded cable");
}

#[test]
fn a_bar_in_space_has_the_values_of_a_beam_with_hinges() {
    for seed in (1..80).step_by(2) {
        let mut maker = maker(seed);
        let mut section = Section::space_beam([200.0, 80.0], 3.0, [0.2, 0.5], 0.1)
            .with_moduli(0.1, 0.25)
            .with_shear_areas(1.0, 2.0)
            .with_strength(10.0)
            .with_density(0.3);
        section.round = maker.rng.bool();
        let loads = [
            on_beam().varying([0.1, 0.8], maker.point(), maker.point()),
            on_beam().force(maker.point()).at(maker.rng.f64()),
        ];
        let mut member = Member::bar("b", 1, 2, "s");
        member.y_axis = maker.rng.bool().then(|| maker.point());
        let mut model = Model::space()
            .section("s", section)
            .node(1, [0.0; 3])
            .node(2, [3.0, 1.0, 4.0 * maker.rng.f64()])
            .member(member)
            .fix(1, [Ux, Uy, Uz, Rx, Ry, Rz])
            .fix(2, [Ux, Uy, Uz, Rx, Ry, Rz])
            .load_case("c", LoadCase::new(loads).with_gravity([0.0, 0.0, -1.0]));
        let as_bar = values(&analyse(model.clone()).solve("c").unwrap());
        model.members[0] = model.members[0].clone().with_releases([Ry, Rz], [Rx, Ry, Rz]);
        model.members[0].kind = Kind::Beam;
        assert_close(&as_bar, &values(&analyse(model).solve("c").unwrap()), 1e-9);
    }
}

#[test]
fn a_load_along_a_one_way_bar_goes_to_the_end_that_it_may_pull_or_push() {
    for (acts, ends) in [(Acts::Tension, [-12.0, 0.0]), (Acts::Compression, [0.0, -12.0])] {
        let mut model = bar();
        model.members[0].acts = Some(acts);
        let member = solve(model, on_beam().force([12.0, 0.0]).at(0.25)).members.remove(0);
        let forces = member.end_forces.unwrap();
        assert_close(
            &[forces.start[0], forces.end[0], member.stress.unwrap()],
            &[ends[0], ends[1], 4.0],
            1e-12,
        );
    }
}
