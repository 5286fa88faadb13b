//! The designs, from their keywords.

use crate::losing::Losing;
use pyo3::prelude::*;
use redundancy::{
    BraceRequest, DesignRequest, Groups, Id, ShapeRequest, SizeRequest, StrengthenRequest,
};

/// The members that keep one size.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Grouping {
    pairs: Vec<(String, String)>,
    by_section: bool,
}

impl From<Grouping> for Groups {
    fn from(grouping: Grouping) -> Self {
        if grouping.by_section {
            Self::BySection
        } else {
            Self::Listed(grouping.pairs.into_iter().collect())
        }
    }
}

/// Each kind is known by its keys.
#[derive(FromPyObject)]
pub enum Task {
    #[pyo3(from_item_all)]
    Brace {
        count: Option<usize>,
        max_length: Option<f64>,
        section: Option<String>,
        candidates: Option<Vec<(String, String)>>,
        carrying: Option<Losing>,
    },
    #[pyo3(from_item_all)]
    Strengthen { losing: Losing, groups: Grouping },
    #[pyo3(from_item_all)]
    Size { target: Option<Vec<(String, f64)>>, range: Option<(f64, f64)>, groups: Grouping },
    #[pyo3(from_item_all)]
    Shape { target: Option<Vec<(String, f64)>>, reach: Option<f64>, keep: Vec<String> },
}

impl From<Task> for DesignRequest {
    fn from(task: Task) -> Self {
        match task {
            Task::Brace { count, max_length, section, candidates, carrying } => {
                let request = BraceRequest {
                    count,
                    max_length,
                    section: section.map(Id::from),
                    candidates: candidates.map(FromIterator::from_iter),
                    losses: carrying.map(Losing::options),
                };
                request.into()
            }
            Task::Strengthen { losing, groups } => {
                let mut request = StrengthenRequest::new(losing.options());
                request.groups = groups.into();
                request.into()
            }
            Task::Size { target, range, groups } => {
                let request = SizeRequest {
                    target: target.map(FromIterator::from_iter),
                    range: range.map(Into::into),
                    groups: groups.into(),
                };
                request.into()
            }
            Task::Shape { target, reach, keep } => {
                let request = ShapeRequest {
                    target: target.map(FromIterator::from_iter),
                    reach,
                    keep: keep.into_iter().map(Id::from).collect(),
                };
                request.into()
            }
        }
    }
}
