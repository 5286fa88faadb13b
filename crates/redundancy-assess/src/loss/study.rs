//! What all the losses of one request share.

use super::options::LossOptions;
use super::plan::{Loss, Planner};
use super::removal::Removal;
use crate::checks::{Checks, Swing};
use crate::stability::{
    self, CaseTerms, FirstOrder, Geometric, Question, Stability, Variant, Wanted,
};
use crate::statics::equilibrium::Statics;
use crate::statics::solve::Solved;
use redundancy_model::loading::Loading;
use redundancy_model::math::vector;
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::{Id, Result};
use std::ops::Range;
use std::sync::OnceLock;

/// A movement that runs away is beyond the size of the structure, and at least this many times the largest one before the loss.
const RUNAWAY: f64 = 100.0;

/// The structure before any loss, ready for any load.
pub(super) struct Intact<'a> {
    pub statics: Statics<'a>,
    pub checks: Checks<'a>,
}

impl<'a> Intact<'a> {
    pub(crate) fn new(assembly: &'a Assembly) -> Result<Self> {
        let checks = Checks::new(&assembly.structure);
        Ok(Self { statics: Statics::new(assembly)?, checks })
    }

    pub(crate) fn planner(&self) -> Planner<'_> {
        Planner::new(&self.statics.assembly.structure, &self.checks.runs)
    }

    /// Solves the load cases. Those of the request must come first.
    pub(crate) fn study<'b>(
        &'b self,
        options: &'b LossOptions,
        cases: &[&Id],
    ) -> Result<Study<'b>> {
        let Self { statics, checks } = self;
        let structure = &statics.assembly.structure;
        let mut study = Study {
            options,
            structure,
            statics,
            checks,
            cases: Vec::new(),
            failing: cases.iter().map(|_| OnceLock::new()).collect(),
            terms: cases.iter().map(|_| OnceLock::new()).collect(),
            geometric: OnceLock::new(),
            buckles_intact: false,
            farthest: Vec::new(),
        };
        let solve = |name: &&Id| statics.solve(Loading::new(structure, name)?);
        study.cases = statics.map("solving the load cases", cases, 200, solve)?;
        let size = structure.size();
        let farthest = |case: &Solved| {
            let movements =
                case.solution.state.motions.iter().map(|motion| vector::length(motion[0]));
            let before = movements.fold(0.0, f64::max);
            // Made-up units can make every movement huge. Such a model fails anyway, and keeps its numbers.
            if before > size { f64::INFINITY } else { size.max(RUNAWAY * before) }
        };
        study.farthest = study.cases.iter().map(farthest).collect();
        Ok(study)
    }
}

/// The intact structure under the load cases of a request.
pub(super) struct Study<'a> {
    pub options: &'a LossOptions,
    pub structure: &'a Structure,
    pub statics: &'a Statics<'a>,
    pub checks: &'a Checks<'a>,
    /// The request's load cases, and then those that only scenarios have.
    pub cases: Vec<Solved>,
    /// By load case, the members that do not pass.
    failing: Vec<OnceLock<Vec<usize>>>,
    terms: Vec<OnceLock<CaseTerms>>,
    geometric: OnceLock<Geometric>,
    /// Whether the intact structure has a buckling factor below 1 under the request's load cases.
    pub buckles_intact: bool,
    /// By load case. A node that moves beyond this has run away, whatever trace of stiffness holds it.
    pub farthest: Vec<f64>,
}

impl Study<'_> {
    /// The indices of the load cases of a loss.
    pub(crate) fn cases_of(&self, loss: &Loss) -> Range<usize> {
        let own = self.cases.iter().position(|case| Some(&case.loading.name) == loss.load.as_ref());
        own.map_or(0..self.options.cases.len(), |case| case..case + 1)
    }

    /// Whether the losses get buckling factors. A structure with mechanisms has none.
    pub(crate) fn has_factors(&self) -> bool {
        self.options.stability && self.statics.assembly.engine.mechanisms() == 0
    }

    /// Whether the structure buckles before a loss can happen. A factor after it would then decide nothing.
    pub(crate) fn buckles_before(&self, loss: &Loss) -> bool {
        self.buckles_intact && self.cases_of(loss) == (0..self.options.cases.len())
    }

    /// Whether a loss gets a buckling factor.
    pub(crate) fn follows_stability(&self, loss: &Loss) -> bool {
        self.has_factors() && !self.buckles_before(loss)
    }

    /// Whether a node that moves so far under one of the request's load cases may have run away.
    pub(crate) fn may_run_away(&self, movement: Option<f64>) -> bool {
        self.farthest[..self.options.cases.len()].iter().any(|&limit| movement > Some(limit))
    }

    pub(crate) fn requested_cases(&self) -> &[Solved] {
        &self.cases[..self.options.cases.len()]
    }

    /// Under the load case of this index.
    pub(crate) fn swing<'b>(&'b self, removal: &'b Removal, case: usize) -> Swing<'b> {
        let Solved { loading, solution, .. } = &self.cases[case];
        Swing {
            before: &solution.state.forces,
            impact: self.options.impact,
            lengths: &removal.lengths,
            failing: self.failing[case]
                .get_or_init(|| self.checks.failing(loading, &solution.state)),
        }
    }

    pub(crate) fn geometric(&self) -> &Geometric {
        self.geometric.get_or_init(|| Geometric::new(self.statics, self.checks, &self.cases))
    }

    pub(crate) fn terms(&self, case: usize) -> Result<&CaseTerms> {
        if let Some(terms) = self.terms[case].get() {
            return Ok(terms);
        }
        let terms = CaseTerms::new(self.statics, self.geometric(), &self.cases[case].loading)?;
        Ok(self.terms[case].get_or_init(|| terms))
    }

    /// Of damaged structures under the load case of this index.
    pub(crate) fn question<'b>(
        &'b self,
        case: usize,
        variants: Vec<Variant<'b>>,
    ) -> Result<Question<'b>> {
        let Self { statics, checks, .. } = *self;
        Ok(Question {
            statics,
            checks,
            geometric: self.geometric(),
            case: &self.cases[case],
            terms: self.terms(case)?,
            variants,
            is_stable_at_rest: false,
        })
    }

    pub(crate) fn stability_intact(&self, case: &Solved, wanted: Wanted) -> Result<Stability> {
        let first_order =
            |_| FirstOrder::of(self.statics, &case.loading, &case.solution.state, Vec::new());
        stability::of_whole(
            self.statics,
            self.checks,
            self.geometric(),
            case,
            wanted,
            1.0,
            first_order,
        )
    }
}
