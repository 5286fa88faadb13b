//! The model layer against the paper, closed forms and textbook element matrices.

mod conditioning;
mod connections;
mod editing;
mod layers;
mod maker;
mod paper;
mod random;
mod refusals;
mod rounding;
mod shapes;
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
