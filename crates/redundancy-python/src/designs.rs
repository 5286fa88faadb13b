//! The three designs, from their keywords.

use pyo3::prelude::*;
use redundancy::{BraceRequest, DesignRequest, Groups, Id, ShapeRequest, SizeRequest};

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
        by_section: bool,
    },
    #[pyo3(from_item_all)]
    Shape { target: Option<Vec<(String, f64)>>, reach: Option<f64>, keep: Vec<String> },
}

impl From<Task> for DesignRequest {
    fn from(task: Task) -> Self {
        match task {
            Task::Brace { count, max_length, section, candidates } => {
                let mut request = BraceRequest::default();
                request.count = count;
                request.max_length = max_length;
                request.section = section.map(Id::from);
                request.candidates = candidates.map(FromIterator::from_iter);
                request.into()
            }
            Task::Size { target, range, groups, by_section } => {
                let mut request = SizeRequest::default();
                request.target = target.map(FromIterator::from_iter);
                request.range = range.map(Into::into);
                request.groups = if by_section {
                    Groups::BySection
                } else {
                    Groups::Listed(groups.into_iter().collect())
                };
                request.into()
            }
            Task::Shape { target, reach, keep } => {
                let mut request = ShapeRequest::default();
                request.target = target.map(FromIterator::from_iter);
                request.reach = reach;
                request.keep = keep.into_iter().map(Id::from).collect();
                request.into()
            }
        }
    }
}
