//! The requests for a design, and what comes of them.

use crate::error::{Error, Result};
use crate::lists::Listed;
use crate::project::Project;
use redundancy_assess::{LossOptions, Losses};
use redundancy_design::{
    BraceOptions, Design, ShapeOptions, SizeOptions, StrengthenOptions, Summary,
};
use redundancy_io::List;
use redundancy_model::{Analysis, Edit, Id};

/// Asks for the fewest new bars that leave no member critical or nearly critical.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct BraceRequest {
    /// The longest bar. By default it follows from the members' lengths.
    pub max_length: Option<f64>,
    /// The bars' section. By default it is the one that most bars have.
    pub section: Option<Id>,
    /// Asks instead for this many bars that help most.
    pub count: Option<usize>,
    /// The pairs of nodes to choose among. By default they are all that are near enough.
    pub candidates: Option<Listed<Id>>,
    /// Makes the bars large enough to carry their forces after each of these losses.
    pub losses: Option<LossOptions>,
}

/// Asks for little added steel with which no loss overloads the structure.
#[derive(Debug)]
#[non_exhaustive]
pub struct StrengthenRequest {
    /// The losses that it is to stand. They need a load case.
    pub losses: LossOptions,
    /// The members that grow together. By default each whole member grows by itself.
    pub groups: Groups,
}

/// Asks for factors on the members' stiffness that meet a target of redundancy.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct SizeRequest {
    /// The redundancy that members are to have. By default every mode is to have the same.
    pub target: Option<Listed<f64>>,
    /// The least and the largest factor. By default they are 0.1 and 10.
    pub range: Option<[f64; 2]>,
    /// The members that keep one size.
    pub groups: Groups,
}

/// The members that keep one size.
#[derive(Debug, Default)]
#[non_exhaustive]
pub enum Groups {
    /// Each member is sized by itself.
    #[default]
    None,
    /// Those that share a section.
    BySection,
    /// Members, each with the name of its group.
    Listed(Listed<Id>),
}

/// Asks for moves of the free nodes that meet a target of redundancy.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ShapeRequest {
    /// The redundancy that members are to have. By default every mode is to have the same.
    pub target: Option<Listed<f64>>,
    /// How far a node may move. By default that is a fifth of the median member's length.
    pub reach: Option<f64>,
    /// Nodes that stay, as do those with a support, a spring or a link.
    pub keep: Vec<Id>,
}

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
    frame_only: Option<String>,
}

impl Designed {
    /// What the design has come to, in a few lines.
    pub fn verdict(&self) -> Vec<String> {
        let scope = self
            .frame_only
            .iter()
            .map(|left_out| format!("This is the frame only, without {left_out}."));
        scope.chain(self.summary.verdict()).collect()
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
            DesignRequest::Brace(request) => redundancy_design::brace(analysis, &request.options()),
            DesignRequest::Size(request) => {
                redundancy_design::size(analysis, &request.options(analysis))
            }
            DesignRequest::Shape(request) => redundancy_design::shape(analysis, &request.options()),
            DesignRequest::Strengthen(request) => {
                let options = StrengthenOptions::new(request.losses.clone());
                redundancy_design::strengthen(
                    analysis,
                    &options.groups(request.groups.entries(analysis)),
                )
            }
        };
        let Design { analysis, edits, summary, losses, .. } =
            found.map_err(|error| request.locate(&error).unwrap_or_else(|| self.blame(error)))?;
        let frame_only = analysis.model().frame_only;
        let project = self.successor(analysis, summary.warnings());
        Ok(Designed {
            losses: losses.map(|losses| project.with_known_warnings(losses)),
            project,
            edits,
            summary,
            frame_only,
        })
    }
}

impl BraceRequest {
    fn options(&self) -> BraceOptions {
        let mut options = BraceOptions::default();
        if let Some(length) = self.max_length {
            options = options.max_length(length);
        }
        if let Some(section) = &self.section {
            options = options.section(section);
        }
        if let Some(count) = self.count {
            options = options.count(count);
        }
        if let Some(candidates) = &self.candidates {
            options = options.candidates(candidates.entries.clone());
        }
        if let Some(losses) = &self.losses {
            options = options.carrying(losses.clone());
        }
        options
    }
}

impl StrengthenRequest {
    /// For these losses.
    pub fn new(losses: LossOptions) -> Self {
        Self { losses, groups: Groups::None }
    }
}

impl Groups {
    fn entries(&self, analysis: &Analysis) -> Vec<(Id, Id)> {
        match self {
            Groups::None => Vec::new(),
            Groups::BySection => analysis
                .model()
                .members
                .into_iter()
                .map(|member| (member.id, member.section))
                .collect(),
            Groups::Listed(groups) => groups.entries.clone(),
        }
    }
}

impl SizeRequest {
    fn options(&self, analysis: &Analysis) -> SizeOptions {
        let mut options = SizeOptions::default().groups(self.groups.entries(analysis));
        if let Some(target) = &self.target {
            options = options.target(target.entries.clone());
        }
        if let Some([least, largest]) = self.range {
            options = options.range(least, largest);
        }
        options
    }
}

impl ShapeRequest {
    fn options(&self) -> ShapeOptions {
        let mut options = ShapeOptions::default().keep(&self.keep);
        if let Some(target) = &self.target {
            options = options.target(target.entries.clone());
        }
        if let Some(reach) = self.reach {
            options = options.reach(reach);
        }
        options
    }
}

impl DesignRequest {
    /// The file of the list that errors point into under this key.
    fn file(&self, key: &str) -> Option<&List> {
        match (self, key) {
            (Self::Brace(request), "candidates") => request.candidates.as_ref()?.file.as_ref(),
            (
                Self::Size(SizeRequest { groups, .. })
                | Self::Strengthen(StrengthenRequest { groups, .. }),
                "groups",
            ) => {
                if let Groups::Listed(groups) = groups {
                    groups.file.as_ref()
                } else {
                    None
                }
            }
            (Self::Size(request), "target") => request.target.as_ref()?.file.as_ref(),
            (Self::Shape(request), "target") => request.target.as_ref()?.file.as_ref(),
            _ => None,
        }
    }

    /// Gives an error about an entry of a list its file and its line.
    fn locate(&self, error: &redundancy_model::Error) -> Option<Error> {
        let redundancy_model::Error::Invalid { pointer, .. } = error else { return None };
        let (key, index) = pointer.strip_prefix('/')?.split_once('/')?;
        Some(self.file(key)?.error_in(index.parse().ok()?, error).into())
    }
}
