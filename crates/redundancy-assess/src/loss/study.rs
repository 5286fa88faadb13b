//! What all the losses of one request share.

use super::options::LossOptions;
use super::removal::Removal;
use crate::checks::{Checks, Swing};
use crate::stability::Geometric;
use crate::statics::equilibrium::Statics;
use crate::statics::solve::Solved;
use redundancy_model::loading::Loading;
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::joints::Joints;
use redundancy_model::{Error, Id, Result};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub(super) struct Study<'a> {
    pub options: &'a LossOptions,
    pub structure: &'a Structure,
    pub statics: Statics<'a>,
    pub checks: Checks<'a>,
    /// The request's load cases on the intact structure, and then those that only scenarios have.
    pub cases: Vec<Solved>,
    /// By load case, the members that do not pass in the intact structure.
    failing: Vec<Vec<usize>>,
    pub joints: Joints<'a>,
    geometric: OnceLock<Geometric>,
}

impl<'a> Study<'a> {
    /// It has no load case yet.
    pub fn new(assembly: &'a Assembly, options: &'a LossOptions) -> Result<Self> {
        options.check()?;
        Ok(Self {
            options,
            structure: &assembly.structure,
            statics: Statics::new(assembly)?,
            checks: Checks::new(&assembly.structure),
            cases: Vec::new(),
            failing: Vec::new(),
            joints: Joints::new(&assembly.structure, &assembly.dofs),
            geometric: OnceLock::new(),
        })
    }

    pub fn solve_cases(&mut self, names: &[&Id]) -> Result<()> {
        let solve = |name: &&Id| {
            let case = self.statics.solve(Loading::new(self.structure, name)?)?;
            Ok((self.checks.failing(&case.loading, &case.solution.state), case))
        };
        (self.failing, self.cases) =
            self.map("solving the load cases", names, 200, solve)?.into_iter().unzip();
        Ok(())
    }

    /// Whether the losses get buckling factors. A structure with mechanisms has none.
    pub fn has_factors(&self) -> bool {
        self.options.stability && self.statics.assembly.engine.mechanisms() == 0
    }

    pub fn requested_cases(&self) -> &[Solved] {
        &self.cases[..self.options.cases.len()]
    }

    /// Under the load case of this index.
    pub fn swing<'b>(&'b self, removal: &'b Removal<'_>, case: usize) -> Swing<'b> {
        Swing {
            before: &self.cases[case].solution.state.forces,
            impact: self.options.impact,
            runs: &removal.runs,
            failing: &self.failing[case],
        }
    }

    pub fn geometric(&self) -> &Geometric {
        self.geometric.get_or_init(|| Geometric::new(&self.statics, &self.checks, &self.cases))
    }

    /// Runs a task for each item on all threads, with progress. `work` is that of one task, in
    /// operations for each entry of A.
    pub fn map<T: Sync, R: Send>(
        &self,
        phase: &str,
        items: &[T],
        work: usize,
        task: impl Fn(&T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let engine = &self.statics.assembly.engine;
        let mut results: Vec<_> = items.iter().map(|_| None).collect();
        let started = AtomicUsize::new(0);
        let work = work.saturating_mul(items.len()).saturating_mul(self.statics.rows.entries());
        engine.threads().for_each(items.iter().zip(&mut results), work, |(item, result)| {
            let share = started.fetch_add(1, Relaxed) as f64 / items.len() as f64;
            let reported = engine.options().report(phase, share).map_err(Error::from);
            *result = Some(reported.and_then(|()| task(item)));
        });
        results.into_iter().flatten().collect()
    }
}
