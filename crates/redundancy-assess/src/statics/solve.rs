//! Solves a load case, with the one-way bars that go slack under it.

use super::equilibrium::{Solution, State, Statics, largest};
use super::one_way::{ACCURACY, GapSearch, Gaps, LostModes, Settled};
use super::one_way_bars::OneWayBars;
use crate::math::sparse::Sparse;
use redundancy_model::diagnostics::explain::explain;
use redundancy_model::loading::Loading;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::precision::Precision;
use redundancy_model::wording::some_of;
use redundancy_model::{Error, Result};

/// The share of the largest force by which a solution may be out of balance, if the coordinates are exact.
const IMBALANCE: f64 = 1e-6;

/// A load case on the whole structure.
pub(crate) struct Solved {
    pub loading: Loading,
    pub solution: Solution,
    /// Those of the slack bars.
    pub gaps: Gaps,
    /// Kept only if there are one-way bars.
    both_ways: Option<State>,
}

impl Solved {
    /// The state if every bar acted both ways.
    pub(crate) fn both_ways(&self) -> &State {
        self.both_ways.as_ref().unwrap_or(&self.solution.state)
    }
}

/// Whether the one-way bars let the structure carry a load case.
#[expect(clippy::large_enum_variant, reason = "it is taken apart at once")]
pub(crate) enum Carrying {
    Solved(Solved),
    Not(Uncarried),
}

/// A load that slack bars leave without support.
pub(crate) struct Uncarried {
    pub error: Error,
    /// The pre-deformations, by mode, of the motion that it drives.
    pub motion: Sparse,
}

impl<'a> Statics<'a> {
    pub(crate) fn new(assembly: &'a Assembly) -> Result<Self> {
        let precision = Precision::of(&assembly.structure);
        let slack = IMBALANCE.max(4.0 * precision.exact / precision.typical_length);
        let engine = &assembly.engine;
        let solve_error =
            engine.solve_error().unwrap_or(engine.stored_rounding()).max(f64::EPSILON);
        let mut statics = Self {
            assembly,
            rows: engine.rows(),
            slack,
            solve_error,
            one_way: OneWayBars::default(),
        };
        statics.one_way =
            OneWayBars::of(assembly, |modes| statics.projector(modes, modes, ACCURACY))?;
        Ok(statics)
    }

    pub(crate) fn solve(&self, loading: Loading) -> Result<Solved> {
        match self.try_to_solve(loading)? {
            Carrying::Solved(solved) => Ok(solved),
            Carrying::Not(uncarried) => Err(uncarried.error),
        }
    }

    /// As [`Self::solve`]. The inner error is that slack bars leave the load uncarried.
    pub(crate) fn try_to_solve(&self, loading: Loading) -> Result<Carrying> {
        let linear = self.solve_both_ways(&loading)?;
        if self.one_way.bars.is_empty() {
            let gaps = Gaps::default();
            return Ok(Carrying::Solved(Solved {
                loading,
                solution: linear,
                gaps,
                both_ways: None,
            }));
        }
        let nothing = LostModes::default();
        let search = GapSearch::new(self, &nothing)?;
        let stress_of = |mode| self.stress(&linear.state, mode);
        let gaps = match search.settle(&Gaps::default(), stress_of, linear.size)? {
            Settled::Carried(gaps) => gaps,
            Settled::Collapses(motion) => {
                return Ok(Carrying::Not(self.uncarried(&loading, motion)));
            }
        };
        let Assembly { structure, dofs, engine } = self.assembly;
        let mut state =
            (self.released(&loading, &linear.state, &search.release(&gaps), &Vec::new())?)
                .ok_or_else(|| explain(engine.ill_conditioned(), structure, dofs, &[]))?;
        self.one_way.limit(&mut state.forces);
        let mut solution = self.checked(&loading, state, &Vec::new(), linear.size)?;
        solution.size = solution.size.max(linear.size);
        Ok(Carrying::Solved(Solved { loading, solution, gaps, both_ways: Some(linear.state) }))
    }

    pub(crate) fn uncarried(&self, loading: &Loading, motion: Sparse) -> Uncarried {
        let structure = &self.assembly.structure;
        let rounding = 1e-6 * largest(motion.iter().map(|entry| entry.1));
        let opens = |mode| motion.iter().any(|entry| entry.0 == mode && entry.1.abs() > rounding);
        let bars: Vec<_> = self.one_way.bars.iter().filter(|bar| opens(bar.mode)).collect();
        let ids =
            bars.iter().map(|bar| format!("{:?}", structure.id(structure.order[bar.position])));
        let error = loading.error(format_args!(
            "nothing carries its load once these one-way bars are slack: {}",
            some_of(ids)
        ));
        Uncarried { error, motion }
    }
}
