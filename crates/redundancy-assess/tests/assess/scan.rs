//! The scan of the losses under the checks of steel profiles, against each loss alone.

use crate::afresh::{assert_near, assert_peaks, largest};
use crate::solvers;
use crate::standards::{down, steel};
use fastrand::Rng;
use redundancy_assess::{Assess, Check, LossOptions, Response};
use redundancy_model::Direction::{self, Ry, Rz};
use redundancy_model::{Analysis, Id, Load, LoadCase, Member, Model, Units};
use std::collections::HashMap;

/// A frame of two by two bays and two storeys, with slender, compact and American profiles, and some hinges.
pub(crate) fn steel_frame(rng: &mut Rng) -> Model {
    let mut model = Model::space().with_units(Units::KN_M);
    let profiles = [
        ("HEB 200", "S355"),
        ("IPE 400", "S355"),
        ("SHS 300x6.3", "S355"),
        ("W16x31", "A992"),
        ("CHS 219.1x8", "S235"),
        ("HEA 300", "S355"),
    ];
    for (at, (profile, grade)) in profiles.into_iter().enumerate() {
        let mut section = steel(profile, grade);
        if rng.usize(..6) == 0 {
            section = section.filled(Units::KN_M, 3);
            (section.profile, section.grade, section.torsion_modulus) = (None, None, None);
        }
        model = model.section(at, section);
    }
    let (weight, span) = (5.0 + 250.0 * rng.f64(), 2.0 + 4.0 * rng.f64());
    let [mut floors, mut wind] = [Vec::new(), Vec::new()];
    for node in 0..27_usize {
        let at = [node % 3, node / 3 % 3, node / 9];
        model = model.node(node, [span * at[0] as f64, 5.0 * at[1] as f64, 3.5 * at[2] as f64]);
        if at[2] == 0 {
            model = model.fix(node, &Direction::ALL[..if rng.bool() { 6 } else { 3 }]);
            continue;
        }
        floors.push(Load::on_node(node).force([0.0, 0.0, -weight * rng.f64()]));
        wind.push(Load::on_node(node).force([8.0 * rng.f64(), 3.0, -0.3 * weight]));
        for (axis, step) in [1, 3, 9].into_iter().enumerate().filter(|entry| at[entry.0] > 0) {
            let id = format!("{}-{node}", node - step);
            let mut member = Member::beam(&id, node - step, node, rng.usize(..profiles.len()));
            member.restrained = rng.usize(..4) == 0;
            if axis < 2 {
                floors.push(down(&id, 20.0 * rng.f64()));
                member
                    .releases
                    .start
                    .extend((rng.usize(..4) == 0).then_some([Ry, Rz]).into_iter().flatten());
            }
            model = model.member(member);
        }
    }
    model.load_case("a", LoadCase::new(floors)).load_case("b", LoadCase::new(wind))
}

#[test]
fn the_scan_of_steel_frames_finds_what_each_loss_alone_does() {
    let mut counts = [0; 2];
    for seed in 0..16 {
        let analysis = Analysis::new(
            steel_frame(&mut Rng::with_seed(seed)),
            solvers()[seed as usize % 2].clone(),
        )
        .unwrap();
        let options =
            LossOptions::default().cases(["a", "b"]).impact([2.0, 1.0, 1.5][seed as usize % 3]);
        let losses = analysis.losses(&options).unwrap();
        let mut worst = HashMap::<(Id, Check), f64>::new();
        let mut raise = |responses: &[Response]| {
            for (member, check) in responses
                .iter()
                .flat_map(|it| &it.members)
                .flat_map(|it| Check::all().map(move |check| (it, check)))
            {
                let known = worst.entry((member.id.clone(), check)).or_default();
                *known = known.max(member.utilisation_in(check).unwrap_or(0.0));
            }
        };
        raise(&["a", "b"].map(|case| analysis.solve(case).unwrap()));
        for loss in losses.wholes().filter(|loss| !loss.critical) {
            let damaged = analysis.without(&loss.id, &options).unwrap();
            let responses = ["a", "b"].map(|case| damaged.solve(case).unwrap());
            let what = format!("seed {seed}, loss {}", loss.id);
            assert_peaks(&loss.after, &largest(&responses), &what);
            assert_eq!(
                loss.after.no_equilibrium.is_some(),
                responses.iter().any(|it| it.no_equilibrium),
                "{what}"
            );
            raise(&responses);
            counts[usize::from(loss.after.buckling_factor.is_some())] += 1;
        }
        for (entry, check) in
            losses.envelope.iter().flat_map(|entry| Check::all().map(move |check| (entry, check)))
        {
            let found = entry.worst_in(check).map_or(0.0, |worst| worst.value);
            assert_near(
                found + 0.1,
                worst[&(entry.id.clone(), check)] + 0.1,
                1e-3,
                &format!("seed {seed}, {check} in {}", entry.id),
            );
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}
