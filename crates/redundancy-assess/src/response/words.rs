//! The worst values of a structure, as clauses of a sentence.

use super::{Extremes, Peak};
use crate::checks::Check;
use redundancy_model::wording::significant;
use redundancy_model::{Amount, Id, Notation};

#[derive(Clone, Copy)]
pub(crate) struct Wording<'a> {
    pub notation: &'a Notation,
    /// The load case that goes without saying.
    pub only_case: Option<&'a Id>,
}

fn listed(mut clauses: Vec<String>) -> Option<String> {
    let last = clauses.pop()?;
    Some(if clauses.is_empty() { last } else { format!("{}, and {last}", clauses.join(", ")) })
}

impl Wording<'_> {
    /// The worst utilisation, and each check of the whole structure that fails. An unverified utilisation is only a least value.
    pub(crate) fn governing(&self, extremes: &Extremes, is_unverified: bool) -> Option<String> {
        let fails = |check: &Check| extremes.demand(*check) > Some(1.0);
        let of_structure = Check::all().filter(|check| check.utilisation().is_none()).filter(fails);
        let failures = of_structure.filter_map(|check| self.of_structure(extremes, check));
        listed(self.of_members(extremes, is_unverified).into_iter().chain(failures).collect())
    }

    /// The same with the deflection and the buckling factor, though they pass.
    pub(crate) fn in_full(&self, extremes: &Extremes, is_unverified: bool) -> Option<String> {
        let checks = [Check::Rotation, Check::Deflection, Check::Instability];
        let others = checks.into_iter().filter_map(|check| self.of_structure(extremes, check));
        listed(self.of_members(extremes, is_unverified).into_iter().chain(others).collect())
    }

    fn under(&self, case: &Id) -> String {
        if self.only_case == Some(case) {
            return String::new();
        }
        format!(" in load case {}", case.on_one_line())
    }

    fn clause(&self, subject: &str, peak: &Peak, predicate: String) -> String {
        format!("{subject} {} {predicate}{}", peak.place.on_one_line(), self.under(&peak.case))
    }

    fn of_members(&self, extremes: &Extremes, is_unverified: bool) -> Option<String> {
        let peak = extremes.governing()?;
        let predicate = match extremes
            .worst_utilisation()
            .filter(|worst| std::ptr::eq(worst.1, peak))
        {
            Some((check, _)) => format!(
                "is loaded to {}{} % of its {}",
                if is_unverified || extremes.is_least { "at least " } else { "" },
                self.notation.number(Amount::Ratio, 100.0 * peak.value),
                check.utilisation()?.resistance
            ),
            None => format!("has a stress of {}", self.notation.text(Amount::Stress, peak.value)),
        };
        Some(self.clause("member", peak, predicate))
    }

    fn of_structure(&self, extremes: &Extremes, check: Check) -> Option<String> {
        let length = |peak: &Peak| self.notation.text(Amount::Displacement, peak.value);
        Some(match check {
            Check::Rotation => {
                let peak = extremes.rotation.as_ref()?;
                let subject = if extremes.is_rotation_of_chord { "member" } else { "node" };
                self.clause(subject, peak, format!("turns by {} rad", significant(peak.value)))
            }
            Check::Deflection => match (&extremes.deflection, extremes.displacement.as_ref()?) {
                (Some(along), at_node) if along.value > 1.001 * at_node.value => {
                    self.clause("member", along, format!("deflects by {}", length(along)))
                }
                (_, at_node) => {
                    self.clause("node", at_node, format!("moves by {}", length(at_node)))
                }
            },
            _ => {
                let factor = extremes.buckling_factor.as_ref()?;
                let value = significant(factor.value);
                match &extremes.no_equilibrium {
                    Some(case) if factor.value >= 1.0 => format!(
                        "the structure has no stable equilibrium{}, at a buckling factor of {value}",
                        self.under(case)
                    ),
                    _ => format!("the buckling factor is {value}{}", self.under(&factor.case)),
                }
            }
        })
    }
}

impl Extremes {
    /// Says that a failure turns on a restraint which the model does not have, if it does.
    pub(crate) fn missing_restraint(&self) -> Option<String> {
        let (_, peak) = self.worst_utilisation().filter(|_| self.lacks_restraint)?;
        Some(format!(
            "Member {} fails because it is free to buckle sideways. If a slab or bracing holds it, mark it as `restrained`, or give its buckling lengths.",
            peak.place.on_one_line()
        ))
    }
}
