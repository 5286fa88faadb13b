//! The model layer against the paper, closed forms and textbook element matrices.

mod afresh;
mod conditioning;
mod connections;
mod diagrams;
mod editing;
mod joining;
mod layers;
mod load_options;
mod loads;
mod losses;
mod one_way;
mod paper;
mod random;
mod refusals;
mod rounding;
mod scenarios;
mod shapes;
mod stability;
mod steel;
mod strength;
mod textbook;

use redundancy_core::Solver;
use redundancy_faer::Faer;
use redundancy_model::{Analysis, Model};
use redundancy_sparse::Sparse;

fn solvers() -> [Solver; 2] {
    [Faer::default().into(), Sparse::default().into()]
}

fn analyse(model: Model) -> Analysis {
    Analysis::new(model, Faer::default()).unwrap()
}

fn values(analysis: &Analysis) -> Vec<f64> {
    analysis.redundancies().into_iter().map(|(_, value)| value).collect()
}
