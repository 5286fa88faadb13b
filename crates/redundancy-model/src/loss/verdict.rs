//! What the losses say about safety, in words.

use super::results::{Consequence, Extremes, Losses, MemberLoss, Peak};
use crate::description::warning::frame_only_line;
use crate::description::{Id, Warning};
use crate::wording::{counted, significant, some_of};

impl Losses {
    /// Whether every member was lost under load, every other has a strength, all those losses stand,
    /// and no warning puts that in doubt. [`Losses::scope`] says what even this leaves out.
    pub fn every_loss_is_checked_and_stands(&self) -> bool {
        let is_doubtful = |warning: &Warning| {
            warning.may_hide_a_critical_member() || warning.may_hide_an_overload()
        };
        let is_strong = |intact: &Extremes| intact.utilisation.is_some() && !intact.is_overloaded();
        self.mechanisms + self.near_mechanisms + self.not_lost + self.without_strength == 0
            && self.intact.as_ref().is_some_and(is_strong)
            && self.members.iter().all(|loss| loss.consequence == Consequence::Stands)
            && !self.warnings.iter().any(is_doubtful)
    }

    /// What the results say about safety, in a few sentences.
    pub fn verdict(&self) -> Vec<String> {
        let ranked = self.ranked();
        let mut lines = Vec::from_iter(frame_only_line(&self.warnings));
        if self.mechanisms + self.near_mechanisms > 0 {
            lines.push("The structure is not safe even with all its members: it is a mechanism, or nearly one.".into());
        }
        if self.not_lost > 0 {
            let all = self.members.len() + self.not_lost;
            lines.push(format!(
                "This covers the loss of only {} of the {all} members.",
                self.members.len()
            ));
        }
        lines.push(match listed(&ranked, Consequence::Collapse, "cause", "a collapse") {
            Some(sentence) => sentence,
            None if self.warnings.iter().any(Warning::may_hide_a_critical_member) => {
                "No loss causes a collapse as the model is drawn, but see the warnings.".into()
            }
            None => "No loss causes a collapse.".into(),
        });
        lines.extend(listed(&ranked, Consequence::NearCollapse, "nearly cause", "a collapse"));
        lines.push(self.overloads(&ranked));
        if let Some(loss) = ranked.iter().find(|loss| loss.consequence == Consequence::Stands) {
            lines.push(self.worst_that_stands(loss));
        }
        if let Some(state) = self.intact.as_ref().and_then(|intact| self.describe(intact)) {
            lines.push(format!("With all members in place, {state}."));
        }
        lines
    }

    /// What the verdict does not cover, and under which loads it holds, in one sentence.
    pub fn scope(&self) -> String {
        format!("This is a linear screening, without buckling or yielding ({}).", self.loads())
    }

    /// The load cases and the impact, in words.
    pub fn loads(&self) -> String {
        if self.cases.is_empty() {
            return "no loads".into();
        }
        let cases: Vec<_> = self.cases.iter().map(Id::on_one_line).collect();
        match &cases[..] {
            [case] => format!("load case {case}, impact {}", self.impact),
            _ => format!("worst of load cases {}; impact {}", cases.join(", "), self.impact),
        }
    }

    /// The overloads, and what the search for them could not see.
    fn overloads(&self, ranked: &[&MemberLoss]) -> String {
        let Some(intact) = &self.intact else {
            return "Overloads are not checked, because no load case is given.".into();
        };
        if intact.utilisation.is_none() {
            return "Overloads are not checked, because no section has a strength.".into();
        }
        let any_stands = ranked.iter().any(|loss| loss.consequence == Consequence::Stands);
        let mut text = match listed(ranked, Consequence::Overload, "overload", "another member") {
            Some(sentence) => sentence,
            None if any_stands => "No loss overloads another member.".into(),
            None => "No loss is left to check for overloads.".into(),
        };
        if intact.is_overloaded() {
            text += " The structure is overloaded even with all its members.";
        }
        if self.without_strength > 0 {
            text += &format!(
                " The check leaves out {} without a strength.",
                counted(self.without_strength, "member")
            );
        }
        if self.warnings.iter().any(Warning::may_hide_an_overload) {
            text += " The loads or the stresses are incomplete: see the warnings.";
        }
        text
    }

    fn worst_that_stands(&self, loss: &MemberLoss) -> String {
        let state = self.describe(&loss.after).unwrap_or_else(|| {
            format!(
                "the structure keeps {} % of its stiffness in its weakest motion",
                significant(100.0 * loss.reserve)
            )
        });
        let id = loss.id.on_one_line();
        if self.members.len() == 1 {
            format!("Without member {id}, {state}.")
        } else if self.members.iter().all(|loss| loss.consequence == Consequence::Stands) {
            format!("The worst loss is that of member {id}: {state}.")
        } else {
            format!("Of the other losses, the worst is that of member {id}: {state}.")
        }
    }

    /// The governing stress and the largest displacement, as clauses of a sentence.
    fn describe(&self, extremes: &Extremes) -> Option<String> {
        let under = |peak: &Peak| {
            if self.cases.len() > 1 {
                format!(" under {}", peak.case.on_one_line())
            } else {
                String::new()
            }
        };
        let mut clauses = Vec::new();
        if let Some(peak) = &extremes.utilisation {
            let share = significant(100.0 * peak.value);
            clauses.push(format!(
                "member {} is loaded to {share} % of its strength{}",
                peak.place.on_one_line(),
                under(peak)
            ));
        } else if let Some(peak) = &extremes.stress {
            let stress = significant(peak.value);
            clauses.push(format!(
                "member {} has a stress of {stress}{}",
                peak.place.on_one_line(),
                under(peak)
            ));
        }
        if let Some(peak) = &extremes.displacement {
            let distance = significant(peak.value);
            clauses.push(format!(
                "node {} moves by {distance}{}",
                peak.place.on_one_line(),
                under(peak)
            ));
        }
        (!clauses.is_empty()).then(|| clauses.join(", and "))
    }
}

/// A sentence that names the losses with this consequence, if there are any.
fn listed(
    ranked: &[&MemberLoss],
    consequence: Consequence,
    verb: &str,
    object: &str,
) -> Option<String> {
    let found: Vec<_> = ranked.iter().filter(|loss| loss.consequence == consequence).collect();
    let names = some_of(found.iter().map(|loss| loss.id.on_one_line()));
    match found.len() {
        0 => None,
        1 => Some(format!("The loss of member {names} {verb}s {object}.")),
        count => Some(format!(
            "{count} of the {} losses {verb} {object}: those of {names}.",
            ranked.len()
        )),
    }
}
