//! Loads, checks and losses, against closed forms and against analyses of the damaged model.

mod afresh;
mod bent_bars;
mod damaged;
mod diagrams;
mod end_zones;
mod holds;
mod joining;
mod load_options;
mod loads;
mod losses;
mod lowest_mode;
#[expect(dead_code, reason = "the edits serve the tests of the model")]
#[path = "../../../redundancy-model/tests/model/maker.rs"]
mod maker;
mod meshes;
mod one_way;
mod pairs;
mod scan;
mod scenarios;
mod second_order;
mod stability;
mod standards;
mod steel;
mod strength;
mod sudden;
mod unverified;
mod verdict;
mod worked;

use redundancy_assess::{LossOptions, Response};
use redundancy_core::Solver;
use redundancy_faer::Faer;
use redundancy_model::{Analysis, Model, Verdict, examples};
use redundancy_sparse::Sparse;

fn solvers() -> [Solver; 2] {
    [Faer::default().into(), Sparse::default().into()]
}

fn analyse(model: Model) -> Analysis {
    Analysis::new(model, Faer::default()).unwrap()
}

/// What a response alone comes to, beside the report of a sound structure.
fn verdict_of(response: &Response) -> Verdict {
    response.verdict(&analyse(examples::frame_b()).report().unwrap())
}

/// With these, a loss equals a fresh analysis of the model without what is lost.
fn slow() -> LossOptions {
    LossOptions::default().impact(1.0).keep_loads(false)
}
