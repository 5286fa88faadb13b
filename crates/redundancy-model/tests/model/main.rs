//! The model layer against the paper, closed forms and textbook element matrices.

mod conditioning;
mod paper;
mod random;
mod refusals;
mod textbook;

use redundancy_faer::Faer;
use redundancy_model::{Analysis, Model};

fn analyse(model: Model) -> Analysis {
    Analysis::new(model, Faer::default()).unwrap()
}

fn values(analysis: &Analysis) -> Vec<f64> {
    analysis.redundancies().into_iter().map(|(_, value)| value).collect()
}
