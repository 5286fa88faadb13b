//! One choice of sizes, with what its pass of losses found.

use super::demands::Demands;
use redundancy_assess::Losses;
use redundancy_model::Analysis;

pub(super) struct Trial {
    pub growths: Vec<f64>,
    pub analysis: Analysis,
    pub losses: Losses,
    pub demands: Demands,
}
