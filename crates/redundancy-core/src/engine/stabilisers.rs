//! Keeps one stabiliser on each mechanism through an update, where mechanisms are allowed.

use super::Engine;
use super::change::Resolved;
use super::geometry::{moving, stabiliser_beside};
use super::state::State;
use super::update::{self, Refusal, Update};
use crate::{Error, Result};

/// Each stabiliser that comes or goes plans the update again. Beyond this, recomputing is simpler.
const MOST_CHANGES: usize = 12;
/// A stabiliser with a smaller part in a new mode's state of self-stress has none.
const UNSTRESSED: f64 = 1e-12;

/// Plans the change, and adds to it the stabilisers that it makes necessary or needless.
pub(super) fn plan(state: &State, change: &mut Resolved) -> Option<Update> {
    let mut attempts = 0..MOST_CHANGES;
    let mut update = loop {
        attempts.next()?;
        match update::plan(state, change, true) {
            Ok(update) => break update,
            Err(Refusal::Mechanism(motion)) => hold(state, change, motion.first()?.0),
            Err(Refusal::Inaccurate) => return None,
        }
    };
    while let Some(slot) = most_redundant(state, change, &update) {
        attempts.next()?;
        change.removed.push(slot);
        match update::plan(state, change, true) {
            Ok(without) => update = without,
            Err(Refusal::Mechanism(_)) => {
                change.removed.pop();
                break;
            }
            Err(Refusal::Inaccurate) => return None,
        }
        change.stabilisers.retain(|&other| other != slot);
    }
    Some(update)
}

fn hold(state: &State, change: &mut Resolved, column: usize) {
    let columns = state.flexibility.len() + change.new_positions.len();
    let stiffness =
        [&state.rows, &change.added].map(|rows| rows.stiffness_diagonal(columns)[column]);
    change.stabilisers.push(state.rows.count() + change.added.count());
    change.added.push([(column, 1.0)], stabiliser_beside(stiffness.iter().sum()), false);
}

/// Of the old stabilisers that a new mode stresses, the one that gains most redundancy.
fn most_redundant(state: &State, change: &Resolved, update: &Update) -> Option<usize> {
    let is_stressed = |&slot: &usize| {
        update.terms.iter().any(|term| term.sign < 0.0 && term.stress[slot].abs() > UNSTRESSED)
    };
    let gain = |slot: usize| -> f64 {
        update.terms.iter().map(|term| -term.sign * term.stress[slot].powi(2)).sum()
    };
    let old = change.stabilisers.iter().copied().filter(|&slot| slot < state.rows.count());
    old.filter(is_stressed).max_by(|&a, &b| gain(a).total_cmp(&gain(b)))
}

impl Engine {
    /// The degrees of freedom that carry a mechanism's stabiliser.
    #[doc(hidden)]
    pub fn held(&self) -> Vec<usize> {
        let column = |&slot: &usize| self.state.rows.get(slot).columns[0] as usize;
        self.state.stabilisers.iter().map(|slot| self.dof_of(column(slot))).collect()
    }

    /// Recomputes with these degrees of freedom held too, as by [`System::hold`](crate::System::hold).
    /// The next change lets them go.
    #[doc(hidden)]
    pub fn hold(&mut self, holds: &[(usize, f64)]) -> Result<()> {
        let mut system = self.system_with_holds();
        system.hold(holds);
        self.replace(system)
    }

    /// Fails if there are mechanisms, with a random combination of them.
    #[doc(hidden)]
    pub fn require_stable(&self) -> Result<()> {
        let state = &self.state;
        state.require_factor()?;
        if state.stabilisers.is_empty() {
            return Ok(());
        }
        let mut random = fastrand::Rng::with_seed(2022);
        let mut probe = [vec![0.0; state.flexibility.len()]];
        for stabiliser in state.stabilisers.iter().map(|&slot| state.rows.get(slot)) {
            stabiliser.add_to(&mut probe[0], stabiliser.weight.powi(2) * (0.5 + random.f64()));
        }
        state.factor.solve(&mut probe);
        let motion: Vec<_> = self.by_dof(&probe[0]).collect();
        Err(Error::Singular { mechanisms: state.stabilisers.len(), motion: moving(&motion) })
    }
}
