//! What a report rests on, what it leaves out, and how to get it again.

use super::{Report, table};
use crate::columns::Table;
use maud::{Markup, html};
use redundancy_assess::LossKind;
use redundancy_model::wording::sentence;
use redundancy_model::wording::{counted, some_of};
use redundancy_model::{Amount, Id};

/// As a POSIX shell reads it.
fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.,/=+:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

impl Report<'_> {
    pub(super) fn assumptions(&self) -> Markup {
        let losses = self.losses;
        html! {
            h2 { "Assumptions" }
            ul {
                li { (self.what_is_lost()) }
                @if !losses.options.cases.is_empty() {
                    @for line in self.rules() { li { (line) } }
                }
                @if !self.model.springs.is_empty() { li { "Springs have no strength, and are not checked." } }
            }
            (self.unchecked())
        }
    }

    fn what_is_lost(&self) -> String {
        use LossKind::*;
        let kinds: [(&[_], _); 4] = [
            (&[Member, PhysicalMember, Run], "member"),
            (&[Named, Together], "scenario"),
            (&[Node], "joint"),
            (&[Support], "support"),
        ];
        let counts = kinds.into_iter().filter_map(|(kinds, noun)| {
            let count = self.losses.wholes().filter(|loss| kinds.contains(&loss.kind)).count();
            (count > 0).then(|| counted(count, noun))
        });
        format!(
            "These are lost, one at a time: {}. A member that is drawn in pieces is lost as a whole.",
            counts.collect::<Vec<_>>().join(", ")
        )
    }

    fn rules(&self) -> Vec<String> {
        let losses = self.losses;
        let impact = if losses.options.impact == 1.0 {
            "Each loss is slow: no factor allows for dynamics.".into()
        } else {
            format!(
                "Each change that a loss makes is multiplied by an impact factor of {}.",
                losses.options.impact
            )
        };
        let loads = if losses.options.keep_loads {
            "The loads along a lost member stay on its end nodes. Its own weight goes."
        } else {
            "The loads along a lost member go with it."
        };
        let mut limits = Vec::new();
        if losses.options.stability {
            limits.push("the buckling factor of the whole structure is below 1".to_owned());
        }
        limits.push(format!(
            "a node or a member turns by more than {} rad",
            losses.options.max_rotation
        ));
        limits.extend(losses.options.max_deflection.map(|limit| {
            format!(
                "a point moves by more than {}",
                losses.notation.text(Amount::Displacement, limit)
            )
        }));
        let others: String = limits.iter().map(|limit| format!(", or if {limit}")).collect();
        vec![
            impact,
            loads.into(),
            format!("A loss is an overload if any of a member's utilisations is above 1{others}."),
            "A loss is unverified if no check fails, but one that could govern was not made. Where a section \
             lacks a property, a safe bound takes its place, and a check that passes with it has passed.".into(),
            "Members are checked by EN 1993-1-1 for their cross-sections, for buckling and for lateral-torsional buckling, \
             or by AISC 360 where a section has that curve. Unless the model gives a buckling length, it is the length between the \
             holds that are left. Below a buckling factor of 10, the checks also use forces of second order, with imperfections.".into(),
            "Strengths f and loads are taken as the model gives them. No partial factor is added.".into(),
        ]
    }

    fn unchecked(&self) -> Markup {
        let row = |entry: &redundancy_assess::Unchecked| match entry.property {
            Some(key) => vec![
                entry.check.to_string(),
                format!("the sections lack {key}"),
                some_of(entry.members.iter().map(Id::on_one_line)),
            ],
            None => vec![entry.check.to_string(), "the check is off".into(), "all".into()],
        };
        let header = ["check that was not made", "reason", "members"].map(String::from).into();
        table(&Table::new(header, self.losses.unchecked.iter().map(row)), 0)
    }

    pub(super) fn warnings(&self) -> Markup {
        html! {
            h2 { "Warnings" }
            @if self.losses.warnings.is_empty() { p { "There are none." } }
            ul { @for warning in &self.losses.warnings { li { (sentence(&warning.message)) } } }
        }
    }

    pub(super) fn reproduction(&self) -> Markup {
        let losses = self.losses;
        let words: Vec<_> = self.options.command.iter().map(|word| quoted(word)).collect();
        html! {
            h2 { "How to reproduce this" }
            p {
                "This report is from redundancy " (env!("CARGO_PKG_VERSION")) ", with the " (losses.engine)
                " engine on " (losses.backend) " (" (losses.loads()) ")."
            }
            @if !words.is_empty() { pre { (words.join(" ")) } }
        }
    }
}
