//! Which two members leave a mechanism. That rests on the geometry alone, as it does for one member.

use super::candidate::Candidate;
use redundancy_core::algebra::{SelfStresses, norm};
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::joints::Joints;
use redundancy_model::mechanics::runs::Runs;

/// Bars whose keys differ by more are not in series.
const ALIKE: f64 = 1e-6;

pub(super) struct Mechanisms<'a> {
    pub structure: &'a Structure,
    pub runs: &'a Runs<'a>,
    pub joints: Joints<'a>,
    pub states: SelfStresses,
}

/// What two members leave free that neither does alone.
#[derive(PartialEq)]
pub(super) enum Freed {
    Mechanism,
    /// So many rotations, which cease to be degrees of freedom.
    Rotations(usize),
}

pub(super) fn both(first: &Candidate, second: &Candidate) -> Damage {
    Damage::of_elements(first.damage.lost.iter().chain(&second.damage.lost).copied())
}

impl Mechanisms<'_> {
    pub(super) fn freed_by(&self, first: &Candidate, second: &Candidate) -> Freed {
        let deciding = [&first.deciding[..], &second.deciding].concat();
        let rank = deciding.len() - self.states.nullity(deciding.into_iter());
        let freed = (first.eigenpairs.len() + second.eigenpairs.len()).saturating_sub(rank);
        if freed == 0 {
            return Freed::Rotations(0);
        }
        let damage = both(first, second);
        let keys: Vec<_> = damage.keys(self.structure).collect();
        let dropped = self.joints.dropped_without(&keys, &[&first.bare[..], &second.bare].concat());
        if damage.modes(self.structure).len() - rank > dropped
            || damage.leaves_nothing(self.structure, &self.runs.incidence)
        {
            Freed::Mechanism
        } else {
            Freed::Rotations(freed)
        }
    }

    /// Groups these candidates, each group in ascending order. Bars are in series if their forces keep one
    /// ratio in every state of self-stress. Any two of them are critical, and to all other members the loss
    /// of one is as good as that of another. Sorting finds them without a look at each pair.
    pub(super) fn series(&self, candidates: &[Candidate], among: &[usize]) -> Vec<Vec<usize>> {
        let key = |index: usize| {
            let Candidate { damage, deciding, .. } = &candidates[index];
            let (&[position], &[mode]) = (&damage.lost[..], &deciding[..]) else { return None };
            let stresses = self.states.of(mode);
            (!self.joints.may_drop(self.structure.order[position]))
                .then(|| stresses[0].abs() / norm(stresses))
        };
        let mut bars = Vec::new();
        let mut groups = Vec::new();
        for &index in among {
            match key(index) {
                Some(key) => bars.push((key, index)),
                None => groups.push(vec![index]),
            }
        }
        bars.sort_by(|a, b| a.0.total_cmp(&b.0));
        for alike in bars.chunk_by(|a, b| b.0 - a.0 <= ALIKE) {
            let first = groups.len();
            for &(_, bar) in alike {
                let is_in_series = |group: &&mut Vec<usize>| {
                    self.freed_by(&candidates[group[0]], &candidates[bar]) == Freed::Mechanism
                };
                match groups[first..].iter_mut().find(is_in_series) {
                    Some(group) => group.push(bar),
                    None => groups.push(vec![bar]),
                }
            }
        }
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.sort_unstable();
        groups
    }
}
