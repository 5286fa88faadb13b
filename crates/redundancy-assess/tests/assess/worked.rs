//! What a report adds to the losses: a check that is worked out, and the largest end forces.

use crate::afresh::assert_near;
use crate::scan::steel_frame;
use crate::standards::steel;
use crate::{analyse, solvers};
use fastrand::Rng;
use redundancy_assess::{Assess, Check, Consequence, LossOptions, Response, UTILISATIONS};
use redundancy_model::Direction::{Ux, Uy};
use redundancy_model::{Analysis, Id, Load, LoadCase, Member, Model, Units};
use std::collections::{HashMap, HashSet};

#[test]
fn the_steps_of_every_check_add_up_to_its_utilisation() {
    let (mut clauses, mut states) = (HashSet::new(), HashSet::new());
    for seed in 0..12 {
        let analysis = analyse(steel_frame(&mut Rng::with_seed(seed)));
        let options = LossOptions::default().cases(["a", "b"]);
        let losses = analysis.losses(&options).unwrap();
        for loss in losses.wholes().step_by(5) {
            let damaged = analysis.without(&loss.id, &options).unwrap();
            for check in UTILISATIONS.iter().map(|entry| entry.check) {
                let Some(peak) = loss.after.peak_of(check) else { continue };
                let worked = damaged.work_out(check, &peak.place, &peak.case).unwrap().unwrap();
                assert_near(
                    worked.utilisation,
                    peak.value,
                    1e-3,
                    &format!("seed {seed}, {check} without {}", loss.id),
                );
                clauses.extend(worked.steps.iter().map(|step| step.clause));
                states.insert(worked.forces);
            }
        }
    }
    for clause in ["6.2.8", "6.2.1 (5)", "6.3.2.3", "AISC 360, F2.2", "AISC 360, E3", "5.3.2 (11)"]
    {
        assert!(clauses.contains(clause), "{clause}");
    }
    assert!(states.len() >= 3, "{states:?}");
}

/// Access Steel's example SX001 has M_cr = 113.9 kNm and λ_LT = 1.288.
#[test]
fn a_published_beam_is_worked_out_with_its_published_values() {
    let model = (Model::plane().with_units(Units::KN_M).section("s", steel("IPE 330", "S235")))
        .node("a", [0.0, 0.0])
        .node("b", [5.7, 0.0])
        .member(Member::beam("beam", "a", "b", "s"))
        .fix("a", [Ux, Uy])
        .fix("b", [Uy])
        .load_case("c", LoadCase::new([Load::on_member("beam").uniform([0.0, -22.28])]));
    let analysis = analyse(model);
    let intact = analysis.intact().unwrap();
    let worked =
        intact.work_out(Check::LateralTorsional, &"beam".into(), &"c".into()).unwrap().unwrap();
    let value = |symbol: &str| {
        let step = worked
            .steps
            .iter()
            .find(|step| step.formula.split(' ').next() == Some(symbol))
            .unwrap();
        step.value.split(' ').next().unwrap().parse::<f64>().unwrap()
    };
    assert_near(value("Mz"), 90.48, 1e-3, "the moment");
    assert_near(value("Mz,Rd"), 189.0, 2e-3, "its resistance");
    assert_near(value("M,cr,0") * value("C"), 113.9, 0.015, "the critical moment");
    assert_near(value("λLT"), 1.288, 0.01, "the slenderness");

    let totals = intact.totals(&"c".into()).unwrap();
    assert_near(totals.loads[1], -22.28 * 5.7, 1e-12, "the loads");
    assert_near(totals.reactions[1], 22.28 * 5.7, 1e-12, "the reactions");
}

fn raise(largest: &mut HashMap<Id, [f64; 9]>, response: &Response) {
    for member in &response.members {
        let forces = member.end_forces.as_ref().unwrap();
        let (start, end) = (&forces.start, &forces.end);
        let either = |at: usize| start[at].abs().max(end[at].abs());
        let axial = [end[0].max(-start[0]), start[0].max(-end[0])];
        let moments = [start[4], start[5], end[4], end[5]].map(f64::abs);
        let own = axial.into_iter().chain([1, 2, 3].map(either)).chain(moments);
        let known = largest.entry(member.id.clone()).or_default();
        known.iter_mut().zip(own).for_each(|(known, own)| *known = known.max(own));
    }
}

#[test]
fn the_largest_end_forces_are_those_of_each_loss_alone_and_second_order_only_raises_them() {
    let mut raised = 0;
    for seed in 0..6 {
        let solver = solvers()[seed as usize % 2].clone();
        let analysis = Analysis::new(steel_frame(&mut Rng::with_seed(seed)), solver).unwrap();
        let options =
            LossOptions::default().cases(["a", "b"]).each_support(seed == 0).end_forces(true);
        let [linear, second] =
            [false, true].map(|is_on| analysis.losses(&options.clone().stability(is_on)).unwrap());
        let intact = ["a", "b"].map(|case| analysis.solve(case).unwrap());
        let mut largest = HashMap::new();
        intact.iter().for_each(|response| raise(&mut largest, response));
        for loss in linear.wholes().filter(|loss| loss.consequence != Consequence::Collapse) {
            let damaged = analysis.without(&loss.id, &options).unwrap();
            for case in ["a", "b"] {
                raise(&mut largest, &damaged.solve(case).unwrap());
            }
        }
        // The intact structure gets its second order in any case.
        let sways = intact
            .iter()
            .any(|response| response.buckling_factor.is_some_and(|factor| factor < 10.0));
        for (linear, second) in linear.envelope.iter().zip(&second.envelope) {
            let [found, more] = [linear, second].map(|entry| entry.end_forces.unwrap().named());
            for (((name, found), (_, more)), expected) in found.zip(more).zip(largest[&linear.id]) {
                let what = format!("seed {seed}, {name} of {}: {found} for {expected}", linear.id);
                assert!(found > expected - 1e-4 && (sways || found < expected + 1e-4), "{what}");
                assert!(more > found - 1e-4, "{what}");
                raised += usize::from(!sways && more > 1.02 * found + 0.01);
            }
        }
    }
    assert!(raised > 20, "{raised}");
}
