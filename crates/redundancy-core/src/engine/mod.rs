//! The engine: edits, their self-checks and the fall-back to recomputation, for any storage.

mod change;
mod critical;
mod geometry;
mod inner;
mod projection;
mod read;
mod stabilisers;
mod state;
mod update;

pub use change::Change;
pub use critical::SelfStresses;
pub use geometry::pivots_of;

use crate::extended::Extended;
use crate::factor::{Commit, Factor, Former};
use crate::{Bytes, Error, Mode, Options, Policy, Result, Solver, System};
use change::Resolved;
use state::State;
use std::fmt;
use update::{Refusal, Update};

/// Larger matrices are overwritten by a recomputation, so that it needs no more memory than the first.
const KEPT_WHILE_RECOMPUTING: Bytes = Bytes(64 << 20);

/// How an edit was carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// By one low-rank update.
    Update,
    /// From scratch, because an update was not accurate enough, not cheaper, or not defined.
    Recompute,
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Update => "update",
            Self::Recompute => "recompute",
        })
    }
}

/// What an edit took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Update or recomputation.
    pub method: Method,
    /// The modes and degrees of freedom that came or went.
    pub rank: usize,
    /// Whether the self-check called for iterative refinement.
    pub refined: bool,
}

impl Outcome {
    /// Of an edit that the engine has no part in.
    pub(crate) const NOTHING: Self = Self { method: Method::Update, rank: 0, refined: false };
}

/// A system with its R and K⁻¹, kept current through edits.
///
/// Modes are named by their position, as rows of A are: removing one moves those after it up.
/// An edit that fails leaves the engine as it was. One exception: a recomputation overwrites large
/// matrices. If it fails, and memory is too short to compute them again, diag R stays at
/// hand, and other reads return that error until an edit or [`Engine::recompute`] succeeds.
pub struct Engine {
    state: State,
    solver: Solver,
    options: Options,
}

impl Engine {
    /// Computes K⁻¹ and R. On a dense backend that is a Cholesky inverse and sparse products.
    pub fn new(system: System, solver: impl Into<Solver>) -> Result<Self> {
        Self::with_options(system, solver, Options::default())
    }

    /// As [`Engine::new`], with settings.
    pub fn with_options(
        system: System,
        solver: impl Into<Solver>,
        options: Options,
    ) -> Result<Self> {
        let solver = solver.into();
        Ok(Self { state: State::compute(system, &solver, &options)?, solver, options })
    }

    /// Appends modes (Algorithm 1).
    pub fn add(&mut self, modes: &[Mode]) -> Result<Outcome> {
        self.insert(self.modes(), modes)
    }

    /// Adds modes before the one at `position` (Algorithm 1).
    pub fn insert(&mut self, position: usize, modes: &[Mode]) -> Result<Outcome> {
        self.apply(&Change::new().insert(position, modes.iter().cloned()))
    }

    /// Removes modes (Algorithm 2).
    pub fn remove(&mut self, modes: &[usize]) -> Result<Outcome> {
        self.apply(&Change::new().remove(modes.iter().copied()))
    }

    /// Replaces the modes `old` by any number of `new` ones (Algorithm 3). The old ones may be
    /// statically determinate.
    ///
    /// With equal counts, `new[i]` takes the place of `old[i]`, and no other mode moves. Otherwise the
    /// new ones all go where the lowest of `old` was.
    pub fn exchange(&mut self, old: &[usize], new: &[Mode]) -> Result<Outcome> {
        self.apply(&Change::new().exchange(old, new, self.modes()))
    }

    /// Gives one mode another entry of C, by an update of rank 1. An exchange has rank 2.
    pub fn set_stiffness(&mut self, mode: usize, stiffness: f64) -> Result<Outcome> {
        Error::check_index("mode", mode, self.modes())?;
        if !(stiffness > 0.0 && stiffness.is_finite()) {
            return Err(Error::InvalidStiffness { mode, value: stiffness });
        }
        let old = self.state.rows.get(self.state.slot_of[mode]);
        if old.stiffness == stiffness {
            return Ok(Outcome::NOTHING);
        }
        let new = [Mode::from(old).with_stiffness(stiffness)];
        let change = Change::new().exchange(&[mode], &new, mode);
        let resolved = Resolved::new(&self.state, &change)?;
        if self.should_update(1)
            && let Ok(update) = update::plan_stiffness(&self.state, &resolved)
        {
            let refined = update.refined;
            self.commit(resolved, update)?;
            return Ok(Outcome { method: Method::Update, rank: 1, refined });
        }
        self.apply(&change)
    }

    /// Applies any change as one update, or by recomputation where the update fails its checks.
    pub fn apply(&mut self, change: &Change) -> Result<Outcome> {
        let rank = change.rank();
        let mut resolved = Resolved::new(&self.state, change)?;
        if self.should_update(rank)
            && let Some(update) = self.plan(&mut resolved)?
        {
            let refined = update.refined;
            self.commit(resolved, update)?;
            return Ok(Outcome { method: Method::Update, rank, refined });
        }
        self.replace(resolved.system(&self.state)).map_err(|error| blame(&resolved, error))?;
        Ok(Outcome { method: Method::Recompute, rank, refined: false })
    }

    /// diag R as it would be after `change`, which is not applied (equations 28 and 31).
    ///
    /// On a dense backend this takes O(n_q) for each mode changed, unless the self-check fails.
    pub fn preview(&self, change: &Change) -> Result<Vec<f64>> {
        if let Some((diagonal, _)) = self.preview_by_update(change)? {
            return Ok(diagonal);
        }
        let change = Resolved::new(&self.state, change)?;
        let system = change.system(&self.state);
        let trial = Self::with_options(system, self.solver.clone(), self.options.clone());
        Ok(trial.map_err(|error| blame(&change, error))?.diagonal())
    }

    /// As [`Engine::preview`], but nothing where that would recompute.
    #[doc(hidden)]
    pub fn preview_by_update(&self, change: &Change) -> Result<Option<(Vec<f64>, Outcome)>> {
        let mut resolved = Resolved::new(&self.state, change)?;
        let update = if self.can_update() { self.plan(&mut resolved)? } else { None };
        Ok(update.map(|Update { diagonal, refined, .. }| {
            let diagonal = resolved.order.iter().map(|&slot| diagonal[slot].clamp(0.0, 1.0));
            (diagonal.collect(), Outcome { method: Method::Update, rank: change.rank(), refined })
        }))
    }

    /// Folds deferred updates into the stored matrices. No result depends on it.
    pub fn flush(&mut self) {
        if let Some(factor) = self.state.factor.updatable_mut() {
            factor.flush();
        }
    }

    /// Chooses when later updates are folded in.
    pub fn set_policy(&mut self, policy: Policy) {
        self.options.policy = policy;
        if let Some(factor) = self.state.factor.updatable_mut() {
            factor.set_policy(policy);
        }
    }

    /// Computes everything again from A and C.
    pub fn recompute(&mut self) -> Result<()> {
        self.replace(self.system_with_holds())
    }

    /// Turns cancelling off, for taking back what was begun, or on. Returns the former setting.
    #[doc(hidden)]
    pub fn ignore_cancelling(&mut self, ignore: bool) -> bool {
        std::mem::replace(&mut self.options.ignores_cancel, ignore)
    }

    fn system_with_holds(&self) -> System {
        System { holds: self.state.holds.clone(), ..self.system() }
    }

    fn can_update(&self) -> bool {
        self.state.takes_updates && self.state.lost.is_none()
    }

    /// A recomputation also gives back the storage of removed modes and degrees of freedom.
    fn should_update(&self, rank: usize) -> bool {
        let is_wasteful = |idle: usize, used: usize| idle > (used / 2).max(256);
        self.can_update()
            && !is_wasteful(self.state.flexibility.len() - self.dofs(), self.dofs())
            && !is_wasteful(self.state.free_slots.len(), self.modes())
            && self.state.factor.updatable().is_some_and(|factor| match self.options.forced {
                Some(method) => method == Method::Update,
                None => !factor.prefers_recompute(rank),
            })
    }

    /// The update, or nothing if the change needs a recomputation.
    fn plan(&self, change: &mut Resolved) -> Result<Option<Update>> {
        if self.options.allow_mechanisms {
            return Ok(stabilisers::plan(&self.state, change));
        }
        match update::plan(&self.state, change, !self.options.skips_self_checks) {
            Ok(update) => Ok(Some(update)),
            Err(Refusal::Mechanism(motion)) => {
                let by_dof = |(column, value)| Some((change.dof_of(column)?, value));
                Err(Error::Mechanism { motion: motion.into_iter().filter_map(by_dof).collect() })
            }
            Err(Refusal::Inaccurate) => Ok(None),
        }
    }

    fn commit(&mut self, change: Resolved, mut update: Update) -> Result<()> {
        let state = &mut self.state;
        let old_slots = state.rows.count();
        let mut free_slots = [&state.free_slots[..], &change.removed].concat();
        let reused = free_slots.split_off(free_slots.len().saturating_sub(change.added.count()));
        let slots = old_slots + change.added.count() - reused.len();
        let homes: Vec<_> = reused.iter().copied().chain(old_slots..slots).collect();

        let settle = |by_slot: &mut Vec<f64>| {
            change.removed.iter().for_each(|&slot| by_slot[slot] = 0.0);
            for (index, &home) in homes.iter().enumerate() {
                by_slot[home] = by_slot[old_slots + index];
            }
            by_slot.truncate(slots);
        };
        update.terms.iter_mut().for_each(|term| settle(&mut term.stress));
        settle(&mut update.diagonal);
        settle(&mut update.diagonal_error);
        update.column.iter_mut().for_each(settle);
        let Update { terms, new_flexibility, column, .. } = update;
        let factor = state
            .factor
            .updatable_mut()
            .expect("an update is planned only for a factor that takes it");
        factor.commit(Commit { slots, reused, column, new_flexibility, terms })?;

        change.removed.iter().for_each(|&slot| state.rows.free(slot));
        homes.iter().zip(change.added.iter()).for_each(|(&home, row)| state.rows.set(home, row));
        if state.positions.len() == state.flexibility.len() {
            state.positions.extend(&change.new_positions);
        }
        if !(change.dropped.is_empty() && change.new_positions.is_empty()) {
            state.column_of = change.columns_after();
        }
        state.slot_of = change.order;
        state.stabilisers = change.stabilisers;
        // From the back, where most modes are added.
        let all = state.slot_of.iter_mut().chain(&mut state.stabilisers).rev();
        for slot in all.filter(|slot| **slot >= old_slots).take(homes.len()) {
            *slot = homes[*slot - old_slots];
        }
        state.free_slots = free_slots;
        state.diagonal = update.diagonal;
        state.diagonal_error = update.diagonal_error;
        state.flexibility = update.flexibility;
        state.flexibility_error = update.flexibility_error;
        state.rounding = update.rounding;
        Ok(())
    }

    fn replace(&mut self, system: System) -> Result<()> {
        let size = self.state.factor.size();
        // Cancelling is quick only if the old matrices are still there.
        let may_cancel =
            self.options.cancel.is_some() && self.options.require(size, Bytes(2 * size.0)).is_ok();
        if size <= KEPT_WHILE_RECOMPUTING || may_cancel {
            let former = Former::Kept(&*self.state.factor);
            match State::after(former, system.clone(), &self.solver, &self.options) {
                Err(Error::OutOfMemory { .. }) => {}
                outcome => return outcome.map(|state| self.state = state),
            }
        }
        let stand_in: Box<dyn Factor> = Box::<Extended>::default();
        let old = std::mem::replace(&mut self.state.factor, stand_in);
        match State::after(Former::Spent(old), system, &self.solver, &self.options) {
            Ok(state) => self.state = state,
            Err(error) => {
                self.restore();
                return Err(error);
            }
        }
        Ok(())
    }

    /// Computes the overwritten matrices again.
    fn restore(&mut self) {
        let former = self.ignore_cancelling(true);
        match State::compute(self.system_with_holds(), &self.solver, &self.options) {
            Ok(state) => self.state = state,
            Err(error) => self.state.lost = Some(error),
        }
        self.ignore_cancelling(former);
    }
}

/// The memory of a dense engine's matrices, for timing a pass over it. The caller must put every
/// number back as it was.
pub fn stored_numbers(engine: &mut Engine) -> Vec<&mut [f64]> {
    engine.state.factor.updatable_mut().map_or_else(Vec::new, |factor| factor.stored_numbers())
}

/// Makes later edits take this method whatever it costs, or lets the engine choose again. For finding
/// the size of a group from which recomputing wins.
pub fn force(engine: &mut Engine, method: Option<Method>) {
    engine.options.forced = method;
}

/// Makes later updates those of the paper, with no refinement and no recomputation. For showing what
/// the self-checks prevent.
pub fn skip_self_checks(engine: &mut Engine) {
    engine.options.skips_self_checks = true;
}

/// Restates an error of the changed system as one of the change.
fn blame(change: &Resolved, error: Error) -> Error {
    let columns = change.columns_after();
    let renumber = |dof: usize| change.dof_of(columns[dof]).unwrap_or(dof);
    match error {
        Error::Singular { motion, .. } => Error::Mechanism {
            motion: motion.into_iter().map(|(dof, value)| (renumber(dof), value)).collect(),
        },
        Error::IllConditioned { dof } => Error::IllConditioned { dof: renumber(dof) },
        other => other,
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Engine")
            .field("dofs", &self.dofs())
            .field("modes", &self.modes())
            .field("solver", &self.solver)
            .finish_non_exhaustive()
    }
}
