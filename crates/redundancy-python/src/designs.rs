//! The three designs, from their keywords.

use crate::failure::Result;
use pyo3::prelude::*;
use redundancy_design::{BraceOptions, Design, ShapeOptions, SizeOptions};
use redundancy_model::{Analysis, Id};
use serde_json::json;

/// Each kind is known by its keys.
#[derive(FromPyObject)]
pub enum Task {
    #[pyo3(from_item_all)]
    Brace {
        count: Option<usize>,
        max_length: Option<f64>,
        section: Option<String>,
        candidates: Option<Vec<(String, String)>>,
    },
    #[pyo3(from_item_all)]
    Size {
        target: Option<Vec<(String, f64)>>,
        range: Option<(f64, f64)>,
        groups: Vec<(String, String)>,
    },
    #[pyo3(from_item_all)]
    Shape { target: Option<Vec<(String, f64)>>, reach: Option<f64>, keep: Vec<String> },
}

fn pairs(texts: Vec<(String, String)>) -> impl Iterator<Item = (Id, Id)> {
    texts.into_iter().map(|(first, second)| (first.into(), second.into()))
}

fn by_id(target: Vec<(String, f64)>) -> impl Iterator<Item = (Id, f64)> {
    target.into_iter().map(|(id, value)| (id.into(), value))
}

impl Task {
    pub fn run(self, analysis: &Analysis) -> Result<String> {
        let Design { analysis, edits, summary, .. } = match self {
            Self::Brace { count, max_length, section, candidates } => {
                let mut options =
                    count.into_iter().fold(BraceOptions::default(), BraceOptions::count);
                options = max_length.into_iter().fold(options, BraceOptions::max_length);
                options = section.into_iter().fold(options, BraceOptions::section);
                options = candidates.into_iter().map(pairs).fold(options, BraceOptions::candidates);
                redundancy_design::brace(analysis, &options)?
            }
            Self::Size { target, range, groups } => {
                let mut options = SizeOptions::default().groups(pairs(groups));
                options = target.into_iter().map(by_id).fold(options, SizeOptions::target);
                options = range
                    .into_iter()
                    .fold(options, |options, (least, largest)| options.range(least, largest));
                redundancy_design::size(analysis, &options)?
            }
            Self::Shape { target, reach, keep } => {
                let mut options =
                    reach.into_iter().fold(ShapeOptions::default().keep(keep), ShapeOptions::reach);
                options = target.into_iter().map(by_id).fold(options, ShapeOptions::target);
                redundancy_design::shape(analysis, &options)?
            }
        };
        let model = analysis.model();
        let scope =
            model.frame_only.as_ref().map(|left_out| format!("Frame only: without {left_out}"));
        let verdict: Vec<_> = scope.into_iter().chain(summary.verdict()).collect();
        let rest = json!({"edits": edits, "summary": summary, "verdict": verdict, "warnings": summary.warnings()});
        Ok(format!("[{}, {rest}]", serde_json::to_string(&model)?))
    }
}
