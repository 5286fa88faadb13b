//! What a load case says about the safety of the intact structure.

use super::{Response, Wording};
use crate::checks::{Check, never_checked, unchecked_reason, unchecked_sentence};
use crate::stability::LARGEST_FACTOR;
use redundancy_model::diagnostics::verdict::Evidence;
use redundancy_model::wording::{counted, significant};
use redundancy_model::{Amount, Report, Verdict, WarningKind};
use std::collections::BTreeMap;

impl Response {
    /// Whether the structure of this report carries the load case. It covers no loss.
    pub fn verdict(&self, report: &Report) -> Verdict {
        let wording = Wording { notation: &self.notation, only_case: Some(&self.case) };
        let is_unverified = self.members.iter().any(|member| member.unverified);
        let mut notes = Vec::from_iter(self.overloads());
        notes.extend(self.extremes.missing_restraint());
        notes.extend(unchecked_sentence(&self.unchecked));
        notes.extend(self.stability());
        notes.extend(self.deflection_in.as_ref().map(|member| {
            let way = self.notation.text(Amount::Displacement, self.deflection);
            format!("The largest deflection is {way}, in member {}.", member.on_one_line())
        }));
        let losses = ["No loss of a member is checked under this load.".into()];
        notes.push([&losses[..], &report.weak_members()].concat().join(" "));
        notes.push(never_checked(self.dimension));
        // Under a load, one-way bars act as they should.
        let warnings = report.warnings.iter().chain(&self.warnings);
        Verdict::decide(Evidence {
            covers: format!("the intact structure (load case {})", self.case.on_one_line()),
            governing: (wording.governing(&self.extremes, is_unverified))
                .unwrap_or_else(|| "it has no bar or beam to check".into()),
            fails: self.extremes.first_failure().is_some(),
            incomplete: unchecked_reason(&self.unchecked),
            mechanisms: report.mechanisms,
            near_mechanisms: report.near_mechanisms,
            warnings: warnings.filter(|warning| warning.kind != WarningKind::OneWayBars).collect(),
            notes,
        })
    }

    fn overloads(&self) -> Option<String> {
        // A member's bending stress counts in buckling too, so each is listed under its first cause.
        let mut counts = BTreeMap::<Check, usize>::new();
        for cause in self.members.iter().filter_map(|member| member.cause()) {
            *counts.entry(cause).or_default() += 1;
        }
        let overloaded = counts.values().sum();
        let causes: Vec<_> =
            counts.iter().map(|(check, count)| format!("{count} by {check}")).collect();
        (overloaded > 1).then(|| {
            format!("{} are overloaded: {}.", counted(overloaded, "member"), causes.join(", "))
        })
    }

    /// Nothing where the line says it.
    fn stability(&self) -> Option<String> {
        let is_unchecked = self.unchecked.iter().any(|entry| entry.check == Check::Instability);
        if is_unchecked || self.extremes.demand(Check::Instability) > Some(1.0) {
            return None;
        }
        let bars = if self.has_bars { " This leaves out the buckling of single bars." } else { "" };
        let Some(factor) = self.buckling_factor else {
            return Some(format!(
                "The structure as a whole does not buckle under any multiple of this load.{bars}"
            ));
        };
        let remark = match factor {
            ..LARGEST_FACTOR => {
                ", so the utilisations are those of second order, with imperfections"
            }
            _ => "",
        };
        Some(format!(
            "The structure as a whole buckles at {} times this load{remark}.{bars}",
            significant(factor)
        ))
    }
}
