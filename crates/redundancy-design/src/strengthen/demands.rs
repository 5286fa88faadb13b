//! What one pass of losses asks of the sizes. A demand above 1 is an overload.

use super::groups::Grouping;
use indexmap::IndexMap;
use redundancy_assess::{Check, Consequence, Extremes, Losses, MemberLoss};
use redundancy_model::Id;
use std::collections::HashSet;

/// Below this buckling factor only slack bars hold a part, and no size changes that.
const NO_STIFFNESS: f64 = 1e-4;

/// Whether a loss needs a brace, and not more steel.
pub(super) fn needs_a_brace(loss: &MemberLoss) -> bool {
    loss.consequence < Consequence::Overload
        || loss.after.buckling_factor.as_ref().is_some_and(|factor| factor.value < NO_STIFFNESS)
}

/// Where a check is made.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// In one member, over all losses.
    Member(Id),
    /// In the whole structure, after one loss or with all members.
    Structure(Option<Id>),
}

/// A demand, and the state that it comes from.
#[derive(Clone)]
pub(super) struct Demand {
    pub value: f64,
    pub check: Check,
    pub loss: Option<Id>,
    pub case: Id,
}

pub(super) struct Demands {
    pub all: IndexMap<(Place, Check), f64>,
    /// The worst utilisation of each group.
    pub of_groups: Vec<Option<Demand>>,
    /// The failed checks of the whole structure, the worst first.
    pub of_structure: Vec<Demand>,
}

impl Demands {
    /// Where some members keep their size, only the utilisations of the others count.
    /// The losses that are `given_up` ask for nothing.
    pub(crate) fn new(losses: &Losses, groups: &Grouping, given_up: &HashSet<Id>) -> Self {
        let is_hopeless = |loss: &&MemberLoss| needs_a_brace(loss) || given_up.contains(&loss.id);
        let mut demands = Self {
            all: IndexMap::new(),
            of_groups: vec![None; groups.all.len()],
            of_structure: Vec::new(),
        };
        let hopeless: HashSet<_> =
            losses.wholes().filter(is_hopeless).map(|loss| &loss.id).collect();
        for entry in &losses.envelope {
            let Some(group) = groups.of(&entry.id) else { continue };
            for check in Check::all() {
                let Some(worst) = entry.worst_in(check) else { continue };
                if worst.loss.as_ref().is_none_or(|loss| !hopeless.contains(loss)) {
                    demands.all.insert((Place::Member(entry.id.clone()), check), worst.value);
                    let (loss, case) = (worst.loss.clone(), worst.case.clone());
                    demands.raise(group, Demand { value: worst.value, check, loss, case });
                }
            }
        }
        let sizes_all = groups.members.iter().all(|member| groups.of(&member.id).is_some());
        let curable = losses.wholes().filter(|loss| !is_hopeless(loss));
        let states = curable.map(|loss| (Some(&loss.id), &loss.after));
        for (loss, state) in losses.intact.iter().map(|intact| (None, intact)).chain(states) {
            if sizes_all {
                demands.add_state(loss, state, groups);
            }
        }
        demands.of_structure.sort_by(|a, b| b.value.total_cmp(&a.value));
        demands
    }

    fn raise(&mut self, group: usize, demand: Demand) {
        if self.of_groups[group].as_ref().is_none_or(|known| demand.value > known.value) {
            self.of_groups[group] = Some(demand);
        }
    }

    fn add_state(&mut self, loss: Option<&Id>, state: &Extremes, groups: &Grouping) {
        for check in Check::all() {
            let Some(value) = state
                .demand(check)
                .filter(|&value| value < NO_STIFFNESS.recip() || check != Check::Instability)
            else {
                continue;
            };
            self.all.insert((Place::Structure(loss.cloned()), check), value);
            let peak = state.peak_of(check);
            let case = peak
                .map(|peak| &peak.case)
                .or(state.buckling_factor.as_ref().map(|factor| &factor.case));
            let Some(case) = case.filter(|_| value > 1.0) else { continue };
            let demand = Demand { value, check, loss: loss.cloned(), case: case.clone() };
            // A member that sags far more than any node moves needs a larger section itself.
            let is_sag = check == Check::Deflection
                && peak.map(|peak| peak.value)
                    > state.displacement.as_ref().map(|peak| 2.0 * peak.value);
            match peak.and_then(|peak| groups.of(&peak.place)) {
                Some(group) if check.utilisation().is_some() || is_sag => self.raise(group, demand),
                _ => self.of_structure.push(demand),
            }
        }
    }

    pub(crate) fn worst(&self) -> f64 {
        self.all.values().copied().fold(0.0, f64::max)
    }

    /// 0 if every check passes, and otherwise more for more and larger overloads.
    pub(crate) fn shortfall(&self) -> f64 {
        self.all.values().map(|value| value.max(1.0).ln()).sum()
    }
}
