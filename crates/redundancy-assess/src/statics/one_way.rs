//! Which of the one-way bars go slack.
//!
//! A slack bar has just the pre-deformation, its gap, that leaves it without force. So has a lost mode,
//! but of either sign. The gaps minimise the energy, which is a small problem in their block of P.

use super::equilibrium::Statics;
use super::lean::Lean;
use super::one_way_bars::OneWayBar;
use super::release::Release;
use crate::math::complementarity::{ActiveSet, Curvature, Ending, Programme};
use crate::math::sparse::{self, Sparse};
use redundancy_core::algebra::{add_scaled, norm, vectorised};
use redundancy_model::Result;
use redundancy_model::diagnostics::explain::explain;

/// A force below this share of the largest is no force.
pub(crate) const NO_FORCE: f64 = 1e-8;
/// The error that the entries of P may have.
pub(super) const ACCURACY: f64 = 1e-11;
/// The share of its stiffness that is left to a free motion, so that a buckling factor can be found.
const TRACE_OF_STIFFNESS: f64 = 1e-9;

/// The modes that a loss removes. The default is none.
#[derive(Clone, Default)]
pub(crate) struct LostModes {
    pub modes: Vec<usize>,
    /// The eigenpairs of their block of P, without its zeros. The vectors are by mode.
    pub pairs: Vec<(f64, Sparse)>,
}

/// The search for the gaps after one loss, under any load. Its variables are the one-way bars, and
/// then the lost modes' eigenvectors.
pub(crate) struct GapSearch<'a> {
    statics: &'a Statics<'a>,
    lost: &'a LostModes,
    /// P between each eigenvector and the bars, times their signs.
    coupling: Vec<Vec<f64>>,
}

/// The gaps under one load.
#[derive(Clone, Default)]
pub(crate) struct Gaps {
    set: ActiveSet,
    /// By variable, its stress times its sign.
    stresses: Vec<f64>,
    /// The same while all modes act.
    linear: Vec<f64>,
}

pub(crate) enum Settled {
    Carried(Gaps),
    /// With the pre-deformations, by mode, of a motion that nothing resists.
    Collapses(Sparse),
}

impl Curvature for GapSearch<'_> {
    #[inline]
    fn entry(&self, first: usize, second: usize) -> f64 {
        let count = self.bars().len();
        match (first.checked_sub(count), second.checked_sub(count)) {
            (None, None) => self.statics.one_way.block[first * count + second],
            (Some(pair), None) => self.coupling[pair][second],
            (None, Some(pair)) => self.coupling[pair][first],
            (Some(pair), Some(_)) if first == second => self.lost.pairs[pair].0,
            (Some(_), Some(_)) => 0.0,
        }
    }

    fn add_column(&self, column: usize, factor: f64, sums: &mut [f64]) {
        let count = self.bars().len();
        let (of_bars, of_lost) = sums.split_at_mut(count);
        let entries = match column.checked_sub(count) {
            None => &self.statics.one_way.block[column * count..],
            Some(pair) => &self.coupling[pair],
        };
        vectorised(
            #[inline(always)]
            || add_scaled(of_bars, factor, entries),
        );
        for (variable, sum) in (count..).zip(of_lost) {
            *sum += factor * self.entry(variable, column);
        }
    }
}

impl<'a> GapSearch<'a> {
    pub(crate) fn new(statics: &'a Statics<'a>, lost: &'a LostModes) -> Result<Self> {
        let bars: Vec<_> = statics.one_way.bars.iter().map(|bar| bar.mode).collect();
        let mut coupling = Vec::new();
        if !bars.is_empty() {
            let block = statics.projector(&bars, &lost.modes, ACCURACY)?;
            for (_, vector) in &lost.pairs {
                let column = |index: usize| &block[index * bars.len()..];
                let of_bar = |bar: usize| -> f64 {
                    vector
                        .iter()
                        .enumerate()
                        .map(|(index, entry)| entry.1 * column(index)[bar])
                        .sum()
                };
                let signs = statics.one_way.bars.iter().map(|bar| bar.sign);
                coupling.push(signs.enumerate().map(|(bar, sign)| sign * of_bar(bar)).collect());
            }
        }
        Ok(Self { statics, lost, coupling })
    }

    fn bars(&self) -> &[OneWayBar] {
        &self.statics.one_way.bars
    }

    fn count(&self) -> usize {
        self.bars().len() + self.lost.pairs.len()
    }

    /// The modes that a variable stands for.
    fn direction(&self, variable: usize) -> Sparse {
        match self.bars().get(variable) {
            Some(bar) => vec![(bar.mode, bar.sign)],
            None => self.lost.pairs[variable - self.bars().len()].1.clone(),
        }
    }

    fn is_lost(&self, variable: usize) -> bool {
        self.bars()
            .get(variable)
            .is_some_and(|bar| self.lost.modes.binary_search(&bar.mode).is_ok())
    }

    /// For each variable, the stress of a force that is nothing beside `size`.
    fn tolerances(&self, size: f64) -> Vec<f64> {
        let of_mode = |mode: usize| {
            let row = self.statics.rows.get(mode);
            NO_FORCE * size / (row.weight * norm(row.values).max(1.0))
        };
        let of_lost = self.lost.modes.iter().map(|&mode| of_mode(mode)).fold(0.0, f64::max);
        let mut tolerances: Vec<_> = self.bars().iter().map(|bar| of_mode(bar.mode)).collect();
        tolerances.resize(self.count(), of_lost);
        tolerances
    }

    /// `stress_of` gives a mode's stress while all modes act. The search starts from the gaps `before`
    /// the loss, and `size` is the largest force.
    pub(crate) fn settle(
        &self,
        before: &Gaps,
        stress_of: impl Fn(usize) -> f64,
        size: f64,
    ) -> Result<Settled> {
        self.minimise(before, self.by_variable(stress_of), size)
    }

    /// The gaps if a further load, which alone causes these stresses, comes on top of the one that led to `gaps`.
    pub(crate) fn settle_under_more(
        &self,
        gaps: &Gaps,
        stress_of: impl Fn(usize) -> f64,
        size: f64,
    ) -> Result<Settled> {
        let mut linear = self.by_variable(stress_of);
        add_scaled(&mut linear, 1.0, &gaps.linear);
        self.minimise(gaps, linear, size)
    }

    fn by_variable(&self, stress_of: impl Fn(usize) -> f64) -> Vec<f64> {
        let of_bars = self.bars().iter().map(|bar| bar.sign * stress_of(bar.mode));
        let of_lost = self.lost.pairs.iter().map(|pair| sparse::times(&pair.1, &stress_of));
        of_bars.chain(of_lost).collect()
    }

    fn minimise(&self, before: &Gaps, mut linear: Vec<f64>, size: f64) -> Result<Settled> {
        if self.bars().is_empty() {
            return Ok(Settled::Carried(self.without_bars(&linear)));
        }

        // A lost bar acts through its eigenvector alone.
        let mut set = before.set.clone();
        for variable in (0..self.bars().len()).filter(|&variable| self.is_lost(variable)) {
            linear[variable] = f64::INFINITY;
            set.leave(variable);
        }
        let programme = Programme {
            curvature: self,
            linear: linear.clone(),
            tolerances: self.tolerances(size),
            bounded: self.bars().len(),
        };
        match programme.minimise(&mut set) {
            Ending::Minimum(stresses) => Ok(Settled::Carried(Gaps { set, stresses, linear })),
            Ending::Unbounded(ray) => Ok(Settled::Collapses(self.by_mode(ray))),
            Ending::Stalled => {
                let assembly = self.statics.assembly;
                let error = assembly.engine.ill_conditioned();
                Err(explain(error, &assembly.structure, &assembly.dofs, &[]))
            }
        }
    }

    /// The eigenvectors do not couple, so each has its own answer.
    fn without_bars(&self, linear: &[f64]) -> Gaps {
        let mut set = ActiveSet::default();
        for (variable, (value, _)) in self.lost.pairs.iter().enumerate() {
            set.variables.push(variable);
            set.values.push(-linear[variable] / value);
            set.factor.push_uncoupled(*value);
        }
        Gaps { set, ..Gaps::default() }
    }

    /// The pre-deformations that amounts of the variables stand for.
    fn by_mode(&self, amounts: impl IntoIterator<Item = (usize, f64)>) -> Sparse {
        let mut by_mode = Sparse::new();
        for (variable, amount) in amounts {
            by_mode.extend(
                self.direction(variable).iter().map(|&(mode, share)| (mode, -amount * share)),
            );
        }
        sparse::merged(by_mode)
    }

    /// By mode, how the pre-deformations have changed from those `before` the loss.
    pub(crate) fn change(&self, before: &Gaps, after: &Gaps) -> Sparse {
        let former = before.set.entries().map(|(variable, value)| (variable, -value));
        self.by_mode(after.set.entries().chain(former))
    }

    /// The force in each one-way bar.
    pub(crate) fn bar_forces(&self, gaps: &Gaps) -> Vec<f64> {
        let mut stresses = gaps.stresses.clone();
        for &variable in &gaps.set.variables {
            if let Some(stress) = stresses.get_mut(variable) {
                *stress = 0.0;
            }
        }
        let force = |(variable, bar): (usize, &OneWayBar)| {
            if self.is_lost(variable) {
                return 0.0;
            }
            bar.sign * stresses[variable].max(0.0) * self.statics.rows.get(bar.mode).weight
        };
        self.bars().iter().enumerate().map(force).collect()
    }

    /// The lost modes and the bars that have a gap.
    pub(crate) fn release(&self, gaps: &Gaps) -> Release {
        let variables = &gaps.set.variables;
        let slack = variables.iter().filter_map(|&variable| self.bars().get(variable));
        Release {
            modes: self.lost.modes.iter().copied().chain(slack.map(|bar| bar.mode)).collect(),
            directions: variables.iter().map(|&variable| self.direction(variable)).collect(),
            factor: gaps.set.factor.clone(),
            is_loose: false,
        }
    }

    /// The same for buckling. Of two crossed rods, one always tightens as the structure leans, and so counts.
    /// A single one that a lean or a touch would slacken leaves a motion free, and that motion is released too.
    pub(crate) fn release_for_buckling(
        &self,
        gaps: &Gaps,
        leans: &[Lean],
        size: f64,
    ) -> Result<Release> {
        if self.bars().is_empty() {
            return Ok(self.release(gaps));
        }
        let mut free = self.free_motion(gaps, size).map(|ray| self.by_mode(ray));
        // A little more, so that a rod which is left without force counts as slack.
        for (lean, sign) in leans.iter().flat_map(|lean| [(lean, 1.001), (lean, -1.001)]) {
            if free.is_none()
                && let Settled::Collapses(motion) =
                    self.settle_under_more(gaps, |mode| sign * lean.stresses[mode], size)?
            {
                free = Some(motion);
            }
        }
        let diagonally = |mode: usize| leans.iter().map(|lean| lean.stresses[mode]).sum();
        let mut release = match self.settle_under_more(gaps, diagonally, size)? {
            Settled::Carried(leaning) if free.is_none() => self.release(&leaning),
            _ => self.release(gaps),
        };
        if let Some(direction) = free {
            let squared_length: f64 = direction.iter().map(|entry| entry.1 * entry.1).sum();
            release.factor.push_uncoupled(TRACE_OF_STIFFNESS * squared_length);
            release.directions.push(direction);
            release.is_loose = true;
        }
        Ok(release)
    }

    /// A motion that strains nothing, and only widens the gaps of bars without force.
    fn free_motion(&self, gaps: &Gaps, size: f64) -> Option<Sparse> {
        let tolerances = self.tolerances(size);
        let mut linear = vec![0.0; self.count()];
        let mut without_force = self.lost.pairs.len();
        for variable in 0..self.bars().len() {
            let has_force = gaps.stresses[variable] > tolerances[variable];
            linear[variable] = if has_force { f64::INFINITY } else { -1.0 };
            without_force += usize::from(!has_force);
        }
        // The block of the active set is regular, so it has no such motion by itself.
        if without_force <= gaps.set.variables.len() {
            return None;
        }
        let programme = Programme {
            curvature: self,
            linear,
            tolerances: vec![1e-4; self.count()],
            bounded: self.bars().len(),
        };
        match programme.minimise(&mut gaps.set.clone()) {
            Ending::Unbounded(ray) => Some(ray),
            Ending::Minimum(_) | Ending::Stalled => None,
        }
    }
}
