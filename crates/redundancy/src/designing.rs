//! The requests for a design, and what comes of them.

use crate::error::{Error, Result};
use crate::project::Project;
use redundancy_assess::Losses;
pub use redundancy_design::{
    BraceOptions as BraceRequest, ShapeOptions as ShapeRequest, SizeOptions as SizeRequest,
    StrengthenOptions as StrengthenRequest,
};
use redundancy_design::{Design, Groups, Summary};
use redundancy_model::Edit;
use redundancy_model::Verdict;

/// Any of the requests. Each converts into this.
#[derive(Debug)]
#[non_exhaustive]
pub enum DesignRequest {
    /// New bars.
    Brace(BraceRequest),
    /// New sizes.
    Size(SizeRequest),
    /// A new shape.
    Shape(ShapeRequest),
    /// Larger sections.
    Strengthen(StrengthenRequest),
}

impl From<StrengthenRequest> for DesignRequest {
    fn from(request: StrengthenRequest) -> Self {
        Self::Strengthen(request)
    }
}

impl From<BraceRequest> for DesignRequest {
    fn from(request: BraceRequest) -> Self {
        Self::Brace(request)
    }
}

impl From<SizeRequest> for DesignRequest {
    fn from(request: SizeRequest) -> Self {
        Self::Size(request)
    }
}

impl From<ShapeRequest> for DesignRequest {
    fn from(request: ShapeRequest) -> Self {
        Self::Shape(request)
    }
}

/// A changed structure, and how it came about.
#[derive(Debug)]
#[non_exhaustive]
pub struct Designed {
    /// The new structure. Its warnings include those of the design.
    pub project: Project,
    /// The edits that lead from the old structure to the new one.
    pub edits: Vec<Edit>,
    /// How near the design comes to its aim.
    pub summary: Summary,
    /// A fresh pass of losses on the new structure, if the design is one under load and no stop has cut that pass short.
    pub losses: Option<Losses>,
}

impl Designed {
    /// That on the new structure: on its `losses`, or else on its report. Its notes start with what the design has come to.
    pub fn verdict(&self) -> Result<Verdict> {
        let mut verdict = match &self.losses {
            Some(losses) => losses.verdict().clone(),
            None => self.project.results()?.verdict,
        };
        verdict.notes.splice(0..0, self.summary.sentences());
        Ok(verdict)
    }
}

impl Project {
    /// Searches for a changed structure, and leaves this one as it is.
    ///
    /// If the project's options cancel the search, the result is the best that it has found.
    pub fn design(&self, request: impl Into<DesignRequest>) -> Result<Designed> {
        let request = request.into();
        let analysis = self.analysis()?;
        let found = match &request {
            DesignRequest::Brace(request) => redundancy_design::brace(analysis, request),
            DesignRequest::Size(request) => redundancy_design::size(analysis, request),
            DesignRequest::Shape(request) => redundancy_design::shape(analysis, request),
            DesignRequest::Strengthen(request) => redundancy_design::strengthen(analysis, request),
        };
        let Design { analysis, edits, summary, losses, .. } =
            found.map_err(|error| request.locate(&error).unwrap_or_else(|| self.blame(error)))?;
        let project = self.successor(analysis, summary.warnings());
        Ok(Designed {
            losses: losses.map(|losses| project.with_known_warnings(losses)),
            project,
            edits,
            summary,
        })
    }
}

impl DesignRequest {
    /// The file of the list that errors point into under this key.
    fn file(&self, key: &str) -> Option<&(String, Vec<usize>)> {
        match (self, key) {
            (Self::Brace(request), "candidates") => request.candidates.as_ref()?.source.as_ref(),
            (
                Self::Size(SizeRequest { groups, .. })
                | Self::Strengthen(StrengthenRequest { groups, .. }),
                "groups",
            ) => {
                if let Groups::Listed(groups) = groups {
                    groups.source.as_ref()
                } else {
                    None
                }
            }
            (Self::Size(request), "target") => request.target.as_ref()?.source.as_ref(),
            (Self::Shape(request), "target") => request.target.as_ref()?.source.as_ref(),
            _ => None,
        }
    }

    /// Gives an error about an entry of a list its file and its line.
    fn locate(&self, error: &redundancy_model::Error) -> Option<Error> {
        let redundancy_model::Error::Invalid { pointer, .. } = error else { return None };
        let (key, index) = pointer.strip_prefix('/')?.split_once('/')?;
        let (file, lines) = self.file(key)?;
        let line = *lines.get(index.parse::<usize>().ok()?)?;
        Some(redundancy_io::Error::in_line(file.as_ref(), line, error).into())
    }
}
