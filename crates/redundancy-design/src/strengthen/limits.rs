//! Where sizes cannot help, and what would.

use super::groups::{Grouping, LARGEST_FACTOR};
use super::trial::Trial;
use crate::target::quoted;
use indexmap::IndexSet;
use redundancy_assess::{Check, Consequence};
use redundancy_model::Id;
use std::collections::HashSet;

/// What has held the searches back.
#[derive(Default)]
pub(super) struct Limits {
    /// The losses that the best sizes have left overloaded.
    pub given_up: HashSet<Id>,
    /// The members that have failed at their largest size.
    at_their_largest: IndexSet<Id>,
    /// Whether one of those has buckled.
    is_by_buckling: bool,
    is_too_soft: bool,
}

impl Limits {
    /// Takes the best trial of a search that has fallen short. Returns whether another search is worth it, without the
    /// losses that still fail. It is not if the intact structure fails, since every loss then does.
    pub(crate) fn give_up(&mut self, groups: &Grouping, best: &Trial) -> bool {
        let sizes = groups.all.iter().zip(&best.growths).zip(&best.demands.of_groups);
        for ((group, &growth), demand) in sizes {
            if let Some(demand) = demand.as_ref().filter(|demand| demand.value > 1.0)
                && growth >= group.largest_growth()
            {
                self.at_their_largest
                    .extend(group.members.iter().map(|&at| groups.members[at].id.clone()));
                self.is_by_buckling |=
                    matches!(demand.check, Check::Buckling | Check::LateralTorsional);
            }
        }
        self.is_too_soft |= !best.demands.of_structure.is_empty();
        let is_at_a_limit = self.is_too_soft || !self.at_their_largest.is_empty();
        if !is_at_a_limit || !self.given_up.is_empty() || best.losses.intact_failure().is_some() {
            return false;
        }
        let failing = best.losses.wholes().filter(|loss| loss.consequence == Consequence::Overload);
        self.given_up = failing.map(|loss| loss.id.clone()).collect();
        !self.given_up.is_empty()
    }

    /// Completes "That is because …".
    pub(crate) fn reason(&self) -> String {
        if !self.at_their_largest.is_empty() {
            let cure =
                if self.is_by_buckling { "A hold against buckling" } else { "A stronger grade" };
            return format!(
                "{} would need more than the last profile of its series, or than {LARGEST_FACTOR} times its section. \
                 {cure}, a heavier series or another load path would help",
                quoted(&self.at_their_largest)
            );
        }
        if self.is_too_soft {
            return "no sizes were found that make the structure stiff enough. A brace or rigid joints would help".into();
        }
        "the search has found no sizes that cure every overload".into()
    }
}
