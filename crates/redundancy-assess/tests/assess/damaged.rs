//! The damaged structure as a value, and the batched pass against it.

use crate::afresh::buckles_intact;
use crate::afresh::{assert_near, assert_peaks, largest};
use crate::maker::maker;
use crate::{analyse, solvers};
use redundancy_assess::{Assess, Consequence, LossOptions};
use redundancy_model::{Analysis, examples};

#[test]
fn the_pass_finds_what_each_loss_alone_does() {
    let mut compared = 0;
    for seed in 0..90 {
        let model = maker(seed).loaded_model();
        let solver = solvers()[seed as usize % 2].clone();
        let Ok(analysis) = Analysis::new(model, solver) else { continue };
        let options = LossOptions::default().cases(["a", "b"]).each_node(true).each_support(true);
        let options = options.keep_loads(seed % 3 > 0);
        let Ok(losses) = analysis.losses(&options) else { continue };
        if buckles_intact(&losses) {
            continue;
        }
        for loss in losses.members.iter().chain(&losses.scenarios) {
            let what = format!("seed {seed}, loss {}", loss.id);
            let damaged = analysis.without(&loss.id, &losses.options).unwrap();
            let responses: Result<Vec<_>, _> =
                options.cases.iter().map(|case| damaged.solve(case)).collect();
            if loss.consequence == Consequence::Collapse {
                assert!(responses.is_err() || loss.critical, "{what}");
            } else if loss.reserve > 1e-4 {
                let responses = responses.expect(&what);
                assert_peaks(&loss.after, &largest(&responses), &what);
                let factors = responses.iter().filter_map(|response| response.buckling_factor);
                let found = loss.after.buckling_factor.as_ref().map_or(10.0, |found| found.value);
                assert_near(found + 1e-4, factors.fold(10.0, f64::min) + 1e-4, 0.01, &what);
                compared += 1;
            }
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn a_damaged_structure_can_lose_more() {
    let frame = analyse(examples::with_frame_loads(examples::frame_b()));
    let options = LossOptions::default().cases(["floors"]).each_node(true);
    let losses = frame.losses(&options.clone().together(["beam-BC1", "column-B5"])).unwrap();
    let once = frame.without("beam-BC1", &options).unwrap();
    let left = once.report().unwrap().members.len();
    let twice = once.without("column-B5").unwrap();
    assert_eq!(twice.report().unwrap().members.len(), left - 1);
    let together = losses.get("beam-BC1+column-B5").unwrap();
    assert_peaks(&together.after, &largest(&[twice.solve("floors").unwrap()]), "both");

    let refusal = |names: [&str; 2]| {
        let second = frame.without(names[0], &options).unwrap().without(names[1]);
        second.err().unwrap().to_string()
    };
    assert!(refusal(["node B5", "node C5"]).contains("two joints"));
    assert!(refusal(["beam-BC1", "beam-XY1"]).contains("beam-XY1"));
}
