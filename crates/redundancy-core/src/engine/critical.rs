//! How many mechanisms the removal of a group of modes would create.
//!
//! That is the nullity of the group's block of P. The block itself cannot tell 0 from the 1e-12
//! of a nearly rigid link. Random states of self-stress can: they have the block's rank, hold
//! the square roots of its eigenvalues, and refinement makes them accurate to rounding.

use super::Engine;
use super::projection::Projector;
use crate::factor::Problem;
use crate::inverse::Inverse;
use crate::rows::{add_scaled, dot, largest, norm};
use crate::{Error, Result};
use std::ops::Range;

/// Where the rows of B differ by more in length, the stiffest modes' part in a state of self-stress
/// could pass for zero. The states are then taken from the geometry alone.
const WIDEST_SPREAD: f64 = 1e4;

/// With so many states more than modes, chance all but never makes them look dependent.
const SPARE_STATES: usize = 2;

/// Random states of self-stress.
pub struct SelfStresses {
    /// Mode after mode.
    values: Vec<f64>,
    count: usize,
    /// A smaller stress is none.
    zero: f64,
}

impl SelfStresses {
    /// A mode's stress in each state.
    pub fn of(&self, mode: usize) -> &[f64] {
        &self.values[mode * self.count..][..self.count]
    }

    /// How many new mechanisms the removal of these modes would leave.
    pub fn nullity(&self, modes: impl ExactSizeIterator<Item = usize>) -> usize {
        let used = self.count.min(modes.len() + SPARE_STATES);
        nullity(modes.map(|mode| self.of(mode)[..used].to_vec()).collect(), self.zero)
    }
}

impl Engine {
    /// For each group of neighbouring modes, how many new mechanisms its removal would leave.
    ///
    /// The answer rests on geometry: a nearly rigid link has a redundancy near 0 and gets a 0 here.
    #[doc(hidden)]
    pub fn mechanisms_without(&self, groups: &[Range<usize>]) -> Result<Vec<usize>> {
        self.mechanisms_without_sets(groups.iter().cloned())
    }

    /// The same for sets of modes that need not be neighbours.
    #[doc(hidden)]
    pub fn mechanisms_without_sets<Set: ExactSizeIterator<Item = usize> + Clone>(
        &self,
        sets: impl Iterator<Item = Set> + Clone,
    ) -> Result<Vec<usize>> {
        for mode in sets.clone().flatten() {
            Error::check_index("mode", mode, self.modes())?;
        }
        let state = &self.state;
        state.require_factor()?;
        let plain = 1e-6_f64.max(100.0 * state.initial_error);
        let is_clear = |set: &Set| {
            set.len() < 2 && set.clone().all(|mode| state.diagonal[state.slot_of[mode]] > plain)
        };
        let Some(widest) = sets.clone().filter(|set| !is_clear(set)).map(|set| set.len()).max()
        else {
            return Ok(vec![0; sets.count()]);
        };
        let states = self.self_stresses(widest)?;
        Ok(sets.map(|set| if is_clear(&set) { 0 } else { states.nullity(set) }).collect())
    }

    /// Enough of them for sets of up to `widest` modes.
    #[doc(hidden)]
    pub fn self_stresses(&self, widest: usize) -> Result<SelfStresses> {
        self.state.require_factor()?;
        let count = widest + SPARE_STATES;
        let (states, error) = self.states_of_self_stress(count)?;
        let of_slot = |&slot: &usize| states.iter().map(move |one| one[slot]);
        Ok(SelfStresses {
            values: self.state.slot_of.iter().flat_map(of_slot).collect(),
            count,
            zero: (20.0 * error).max(self.state.tolerance),
        })
    }

    /// Random ones, by slot, and their error.
    fn states_of_self_stress(&self, count: usize) -> Result<(Vec<Vec<f64>>, f64)> {
        let state = &self.state;
        if self.spread() <= WIDEST_SPREAD {
            return Ok(random_states(&state.projector(), count));
        }
        let rows = state.rows.normalised();
        let mut stabilisers = vec![1.0; state.flexibility.len()];
        state.column_of.iter().for_each(|&column| stabilisers[column] = 0.0);
        let positions = &state.positions;
        let options = &self.options;
        let problem = Problem { rows: &rows, stabilisers: &stabilisers, positions, options };
        let inverse = Inverse::new(problem, &self.solver)?;
        let projector = Projector { rows: &rows, factor: &*inverse.factor, ..state.projector() };
        Ok(random_states(&projector, count))
    }

    /// The longest row of B over the shortest.
    fn spread(&self) -> f64 {
        let rows = self.state.slot_of.iter().map(|&slot| self.state.rows.get(slot));
        let squares = rows.map(|row| row.stiffness * row.norm_squared()).filter(|&size| size > 0.0);
        let (least, most) = squares.fold((f64::INFINITY, 0.0_f64), |(least, most), size| {
            (least.min(size), most.max(size))
        });
        (most / least).sqrt()
    }
}

fn random_states(projector: &Projector<'_>, count: usize) -> (Vec<Vec<f64>>, f64) {
    let mut random = fastrand::Rng::with_seed(2022);
    let mut draw = |weight: f64| if weight > 0.0 { 2.0 * random.f64() - 1.0 } else { 0.0 };
    let mut states: Vec<Vec<_>> =
        (0..count).map(|_| projector.rows.weights().map(&mut draw).collect()).collect();
    let error = projector.apply(&mut states, 5e-12);
    (states, error)
}

/// How many of the vectors depend on the others, by Gram-Schmidt with pivoting.
fn nullity(mut vectors: Vec<Vec<f64>>, zero: f64) -> usize {
    while let Some((index, length)) = largest(vectors.iter().map(|vector| norm(vector))) {
        if length <= zero {
            break;
        }
        let pivot = vectors.swap_remove(index);
        for vector in &mut vectors {
            let overlap = dot(vector, &pivot) / (length * length);
            add_scaled(vector, -overlap, &pivot);
        }
    }
    vectors.len()
}
