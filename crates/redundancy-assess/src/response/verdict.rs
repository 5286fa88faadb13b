//! What a load case says about safety, in words.

use super::Response;
use crate::checks::{Check, missing_restraint, never_checked, unchecked_sentence};
use crate::stability::LARGEST_FACTOR;
use redundancy_model::Warning;
use redundancy_model::description::warning::units_line;
use redundancy_model::wording::{counted, significant};
use std::collections::BTreeMap;

impl Response {
    /// Whether a member is overloaded, or the whole structure buckles.
    pub fn is_overloaded(&self) -> bool {
        self.members.iter().any(|member| member.worst_utilisation() > Some(1.0))
            || self.buckling_factor.is_some_and(|factor| factor < 1.0)
            || self.no_equilibrium
    }

    /// Whether every check could be made and has passed, and no warning puts that in doubt.
    pub fn is_checked_and_stands(&self) -> bool {
        !self.is_overloaded()
            && self.unchecked.is_empty()
            && !self.warnings.iter().any(Warning::may_hide_an_overload)
    }

    /// What the checks have found, in a few sentences.
    pub fn verdict(&self) -> Vec<String> {
        let mut lines = vec![self.overloads(), self.stability()];
        lines.extend(self.lacks_restraint.iter().map(missing_restraint));
        lines.extend(unchecked_sentence(&self.unchecked));
        lines.extend(units_line(&self.warnings));
        lines
    }

    /// What the verdict does not cover.
    pub fn scope(&self) -> String {
        let case = self.case.on_one_line();
        format!("This is an elastic analysis (load case {case}). {}", never_checked(self.dimension))
    }

    fn overloads(&self) -> String {
        // A member's bending stress counts in buckling too, so each is listed under its first cause.
        let mut counts = BTreeMap::<Check, usize>::new();
        for member in &self.members {
            if let Some(cause) = member.cause() {
                *counts.entry(cause).or_default() += 1;
            }
        }
        let overloaded = counts.values().sum();
        if overloaded > 0 {
            let causes: Vec<_> =
                counts.iter().map(|(check, count)| format!("{count} by {check}")).collect();
            let verb = if overloaded == 1 { "is" } else { "are" };
            return format!(
                "{} {verb} overloaded: {}.",
                counted(overloaded, "member"),
                causes.join(", ")
            );
        }
        if self.members.iter().all(|member| member.utilisation.is_none()) {
            return "Stresses are not checked, because no section has a strength.".into();
        }
        if self.unchecked.is_empty() {
            return "No member is overloaded.".into();
        }
        "The structure is NOT verified: no check fails, but one that could govern was not made."
            .into()
    }

    fn stability(&self) -> String {
        let bars = if self.has_bars { " This leaves out the buckling of single bars." } else { "" };
        let Some(factor) = self.buckling_factor else {
            if self.unchecked.iter().any(|entry| entry.check == Check::Instability) {
                return "A structure with a mechanism has no buckling factor.".into();
            }
            return format!(
                "The structure as a whole does not buckle under any multiple of this load.{bars}"
            );
        };
        let remark = match factor {
            ..1.0 => ", so it cannot carry it",
            _ if self.no_equilibrium => {
                ", and as it deforms it has no stable equilibrium even under this one"
            }
            ..LARGEST_FACTOR => {
                ", so the utilisations are those of second order, with imperfections"
            }
            _ => "",
        };
        format!(
            "The structure as a whole buckles at {} times this load{remark}.{bars}",
            significant(factor)
        )
    }
}
