//! What the losses say about safety, in words.

use super::extremes::{Extremes, Peak};
use super::results::{Consequence, LossKind, Losses, MemberLoss};
use crate::checks::{Check, missing_restraint, never_checked, unchecked_sentence};
use redundancy_model::description::warning::{frame_only_line, units_line};
use redundancy_model::wording::{counted, significant, some_of};
use redundancy_model::{Amount, Id, Notation, Warning};

/// More members than this are counted in a sentence, and not named.
const MOST_NAMED: usize = 4;
/// A buckling utilisation of which stress is more than this share is not called one.
const MOSTLY_STRESS: f64 = 0.95;

impl Losses {
    /// Whether every member was lost under load, every check could be made, all those losses stand,
    /// and no warning puts that in doubt. [`Losses::scope`] says what even this leaves out.
    pub fn every_loss_is_checked_and_stands(&self) -> bool {
        let is_doubtful = |warning: &Warning| {
            warning.may_hide_a_critical_member() || warning.may_hide_an_overload()
        };
        self.mechanisms + self.near_mechanisms + self.not_lost + self.unchecked.len() == 0
            && self.intact.is_some()
            && self.intact_failure().is_none()
            && self.wholes().all(|loss| loss.consequence == Consequence::Stands)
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
            let losses = if ranked.len() == 1 {
                "1 loss".into()
            } else {
                format!("{} losses", ranked.len())
            };
            lines.push(format!(
                "This covers only {losses}, and leaves out {}.",
                counted(self.wholes_not_lost, "member")
            ));
        }
        lines.push(self.collapses(&ranked));
        lines.extend(listed(
            &ranked,
            Consequence::NearCollapse,
            ["nearly causes", "nearly cause"],
            "a collapse",
        ));
        lines.push(self.overloads(&ranked));
        for consequence in [Consequence::Overload, Consequence::Unverified, Consequence::Stands] {
            let worst = ranked.iter().find(|loss| loss.consequence == consequence);
            // A utilisation that leaves out the governing check says nothing.
            let worst = worst.filter(|loss| {
                loss.unverified_in.is_none() || loss.after.peak_of(Check::Stress).is_none()
            });
            lines.extend(worst.map(|loss| self.worst_of_its_kind(loss, &ranked)));
        }
        if let Some(state) =
            self.intact.as_ref().and_then(|intact| self.describe(intact, self.intact_failure()))
        {
            lines.push(format!("With all members in place, {state}."));
        }
        lines.extend(self.doubts());
        lines.extend(lost_loads(&ranked, &self.notation));
        lines
    }

    /// What the verdict does not cover, and under which loads it holds.
    pub fn scope(&self) -> String {
        if self.options.cases.is_empty() && self.scenarios.iter().any(|loss| loss.load.is_some()) {
            return format!(
                "This is an elastic analysis of the scenarios that have their own load case (impact {}). {}",
                self.options.impact,
                never_checked(self.dimension)
            );
        }
        if self.options.cases.is_empty() {
            return "Without loads, no strength or stability is checked.".into();
        }
        format!("This is an elastic analysis ({}). {}", self.loads(), never_checked(self.dimension))
    }

    /// The load cases, the impact and the options that change the results, in words.
    #[doc(hidden)]
    pub fn loads(&self) -> String {
        let cases: Vec<_> = self.options.cases.iter().map(Id::on_one_line).collect();
        let mut text = match &cases[..] {
            [] => return "no loads".into(),
            [case] => format!("load case {case}, impact {}", self.options.impact),
            _ => {
                format!("worst of load cases {}; impact {}", cases.join(", "), self.options.impact)
            }
        };
        if !self.options.keep_loads {
            text += ", loads dropped";
        }
        if let Some(limit) = self.options.max_deflection {
            // It is typed in the model's unit and shown in another, so a slip of unit shows here.
            text +=
                &format!(", deflections up to {}", self.notation.text(Amount::Displacement, limit));
        }
        if !self.options.stability {
            text += ", without buckling factors";
        }
        text
    }

    /// The subject of a sentence, which must not sound as if every member had been lost.
    fn no_loss(&self) -> &'static str {
        if self.not_lost > 0 { "No loss that is covered" } else { "No loss" }
    }

    fn collapses(&self, ranked: &[&MemberLoss]) -> String {
        let Some(mut text) =
            listed(ranked, Consequence::Collapse, ["causes", "cause"], "a collapse")
        else {
            let loss = self.no_loss();
            if self.warnings.iter().any(Warning::may_hide_a_critical_member) {
                return format!(
                    "{loss} causes a collapse as the model is drawn, but see the warnings."
                );
            }
            return format!("{loss} causes a collapse.");
        };
        let worst = ranked[0];
        if let Some(nodes) = freed(worst) {
            let is_alone =
                ranked.get(1).is_none_or(|next| next.consequence != Consequence::Collapse);
            text += if is_alone { " It leaves " } else { " The first of those leaves " };
            text += &(nodes + ".");
        }
        text
    }

    /// The overloads with their causes, and the losses that may hide one.
    fn overloads(&self, ranked: &[&MemberLoss]) -> String {
        let found =
            listed(ranked, Consequence::Overload, ["overloads", "overload"], "the structure")
                .map(|text| text + &causes(ranked));
        let Some(intact) = &self.intact else {
            return match found {
                Some(text) => {
                    text + " Other losses are not checked, because no load case is given."
                }
                None => "Overloads are not checked, because no load case is given.".into(),
            };
        };
        let has = |consequence| ranked.iter().any(|loss| loss.consequence == consequence);
        let mut text = match found {
            Some(text) => text,
            None if intact.peak_of(Check::Stress).is_none() => {
                "Stresses are not checked, because no section has a strength.".into()
            }
            None if has(Consequence::Unverified) => "No overload was found.".into(),
            None if has(Consequence::Stands) && !self.unchecked.is_empty() => {
                "No overload was found, but the intact structure is NOT verified.".into()
            }
            None if has(Consequence::Stands) => {
                format!("{} overloads the structure.", self.no_loss())
            }
            None => "No loss is left to check for overloads.".into(),
        };
        if let Some(unverified) =
            listed(ranked, Consequence::Unverified, ["is", "are"], "NOT verified")
        {
            text = format!("{text} {unverified}");
        }
        if self.intact_failure().is_some() {
            text += " The structure is overloaded even with all its members.";
        }
        if intact.buckling_factor.as_ref().is_some_and(|factor| factor.value < 1.0) {
            text +=
                " It buckles before any loss, so no loss stands, and none gets a buckling factor.";
        }
        text
    }

    /// The checks that could not be made, or that turn on what the model does not say.
    fn doubts(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(unchecked_sentence(&self.unchecked));
        if self.unchecked.iter().any(|entry| entry.check == Check::Instability) {
            lines.push("Buckling of the whole structure is not checked after the losses.".into());
        }
        lines.extend(units_line(&self.warnings));
        let overloads = self.wholes().filter(|loss| loss.consequence == Consequence::Overload);
        let mut states = self.intact.iter().chain(overloads.map(|loss| &loss.after));
        lines.extend(states.find_map(|state| self.missing_restraint(state)));
        lines
    }

    fn missing_restraint(&self, state: &Extremes) -> Option<String> {
        let cause = state.first_failure(&self.options).filter(|_| state.lacks_restraint)?;
        Some(missing_restraint(&state.peak_of(cause)?.place))
    }

    /// The worst of the losses that have the same consequence.
    fn worst_of_its_kind(&self, loss: &MemberLoss, ranked: &[&MemberLoss]) -> String {
        let state = self.describe(&loss.after, loss.cause).unwrap_or_else(|| {
            let share = significant(100.0 * loss.reserve);
            format!("the structure keeps {share} % of its stiffness in its weakest motion")
        });
        let name = name(loss);
        if ranked.iter().filter(|other| other.consequence == loss.consequence).count() == 1 {
            format!("Without {name}, {state}.")
        } else if loss.consequence == Consequence::Overload {
            format!("The worst overload follows the loss of {name}: {state}.")
        } else if ranked[0].consequence == loss.consequence {
            format!("The worst loss is that of {name}: {state}.")
        } else if loss.consequence == Consequence::Unverified {
            format!("Of the unverified losses, the worst is that of {name}: {state}.")
        } else {
            format!("Of the losses that stand, the worst is that of {name}: {state}.")
        }
    }

    /// What one of the losses comes to, in a sentence.
    pub fn verdict_on(&self, loss: &MemberLoss) -> String {
        let name = name(loss);
        let lead = match (loss.consequence, loss.cause) {
            (Consequence::Collapse, _) => {
                let freed =
                    freed(loss).map_or(String::new(), |nodes| format!(" It leaves {nodes}."));
                return format!("The loss of {name} causes a collapse.{freed}");
            }
            (Consequence::NearCollapse, _) => {
                format!("The loss of {name} nearly causes a collapse")
            }
            (_, Some(check)) => format!("The loss of {name} overloads the structure by {check}"),
            (Consequence::Stands, _) => format!("The structure stands without {name}"),
            (_, None) => match &loss.unverified_in {
                Some(member) => format!(
                    "The loss of {name} is NOT verified, since the section of member {} lacks a property",
                    member.on_one_line()
                ),
                None => format!("The loss of {name} is NOT verified"),
            },
        };
        let hint =
            self.missing_restraint(&loss.after).map_or(String::new(), |hint| format!(" {hint}"));
        match self.describe(&loss.after, loss.cause) {
            Some(state) => format!("{lead}: {state}.{hint}"),
            None => lead + ".",
        }
    }

    /// The governing check, the largest deflection and the buckling factor, as clauses of a sentence.
    fn describe(&self, extremes: &Extremes, failed: Option<Check>) -> Option<String> {
        let under = |case: &Id| match &self.options.cases[..] {
            [only] if only == case => String::new(),
            _ => format!(" in load case {}", case.on_one_line()),
        };
        let clause = |subject: &str, peak: &Peak, predicate: String| {
            format!("{subject} {} {predicate}{}", peak.place.on_one_line(), under(&peak.case))
        };
        let length = |peak: &Peak| self.notation.text(Amount::Displacement, peak.value);
        let mut clauses = Vec::new();
        let failure = failed
            .filter(|check| check.utilisation().is_some())
            .and_then(|check| Some((check, extremes.peak_of(check)?)));
        let worst =
            extremes.worst_utilisation().filter(|_| extremes.peak_of(Check::Stress).is_some());
        match (failure.or(worst), &extremes.stress) {
            (Some((check, peak)), _) => {
                let resistance = match check {
                    Check::Buckling if is_mostly_stress(extremes, peak) => {
                        "resistance to bending and compression"
                    }
                    _ => check.utilisation().map_or("", |entry| entry.resistance),
                };
                let share = self.notation.number(Amount::Ratio, 100.0 * peak.value);
                clauses.push(clause(
                    "member",
                    peak,
                    format!("is loaded to {share} % of its {resistance}"),
                ));
            }
            (_, Some(peak)) => clauses.push(clause(
                "member",
                peak,
                format!("has a stress of {}", self.notation.text(Amount::Stress, peak.value)),
            )),
            (_, None) => {}
        }
        if let (Some(Check::Rotation), Some(peak)) = (failed, &extremes.rotation) {
            let subject = if extremes.is_rotation_of_chord { "member" } else { "node" };
            clauses.push(clause(
                subject,
                peak,
                format!("turns by {} rad", significant(peak.value)),
            ));
        }
        match (&extremes.deflection, &extremes.displacement) {
            (Some(along), Some(at_node)) if along.value > 1.001 * at_node.value => {
                clauses.push(clause("member", along, format!("deflects by {}", length(along))));
            }
            (_, Some(peak)) => {
                clauses.push(clause("node", peak, format!("moves by {}", length(peak))))
            }
            (_, None) => {}
        }
        if let Some(factor) = &extremes.buckling_factor {
            clauses.push(format!(
                "the buckling factor is {}{}",
                significant(factor.value),
                under(&factor.case)
            ));
        }
        if let Some(case) = &extremes.no_equilibrium {
            clauses.push(format!("the structure has no stable equilibrium{}", under(case)));
        }
        let last = clauses.pop()?;
        Some(if clauses.is_empty() { last } else { format!("{}, and {last}", clauses.join(", ")) })
    }
}

/// The check of buckling includes bending, so it also governs a girder that is far from buckling.
fn is_mostly_stress(extremes: &Extremes, buckling: &Peak) -> bool {
    let stress = extremes.peak_of(Check::Stress);
    stress.is_some_and(|stress| {
        stress.place == buckling.place && stress.value > MOSTLY_STRESS * buckling.value
    })
}

/// What comes loose in a collapse.
fn freed(loss: &MemberLoss) -> Option<String> {
    let nodes = counted(loss.moving_nodes?, "node") + " loose";
    Some(match loss.load_share {
        Some(share) => format!("{nodes}, with {} % of the load", percent(share)),
        None => nodes,
    })
}

fn percent(share: f64) -> String {
    if share > 0.0 && share < 0.095 {
        format!("{:.1}", 100.0 * share)
    } else {
        format!("{:.0}", 100.0 * share)
    }
}

fn name(loss: &MemberLoss) -> String {
    let id = loss.id.on_one_line();
    match loss.kind {
        LossKind::Member | LossKind::PhysicalMember | LossKind::Run => format!("member {id}"),
        LossKind::Named => format!("scenario {id}"),
        LossKind::Together if loss.lost_members().len() > MOST_NAMED => {
            format!("{} members together", loss.lost_members().len())
        }
        LossKind::Together => format!("members {id}"),
        LossKind::Node | LossKind::Support => id,
    }
}

/// How many overloads have each cause.
fn causes(ranked: &[&MemberLoss]) -> String {
    let overloads = ranked.iter().filter(|loss| loss.consequence == Consequence::Overload);
    let count =
        |check: Check| (check, overloads.clone().filter(|loss| loss.cause == Some(check)).count());
    let mut counts: Vec<_> = Check::all().map(count).filter(|entry| entry.1 > 0).collect();
    counts.sort();
    if let [(check, _)] = counts[..] {
        return format!(" The cause is {check}.");
    }
    let parts: Vec<_> = counts.iter().map(|(check, count)| format!("{check} in {count}")).collect();
    format!(" The cause is {}.", parts.join(", "))
}

/// Says that lost members take loads with them, since a real floor or deck would stay.
fn lost_loads(ranked: &[&MemberLoss], notation: &Notation) -> Option<String> {
    let loaded = ranked.iter().filter(|loss| loss.kind != LossKind::Node);
    let (load, loss) = loaded
        .filter_map(|loss| Some((loss.lost_load?, loss)))
        .rev()
        .max_by(|a, b| (a.0 as f32).total_cmp(&(b.0 as f32)))?;
    Some(format!(
        "The loads along a lost member go with it: up to {} with {}.",
        notation.text(Amount::Force, load),
        name(loss)
    ))
}

/// A sentence that names the losses with this consequence, if there are any.
fn listed(
    ranked: &[&MemberLoss],
    consequence: Consequence,
    [singular, plural]: [&str; 2],
    object: &str,
) -> Option<String> {
    let found: Vec<_> = ranked.iter().filter(|loss| loss.consequence == consequence).collect();
    let names = some_of(found.iter().map(|loss| loss.id.on_one_line()));
    match found[..] {
        [] => None,
        [loss] => Some(format!("The loss of {} {singular} {object}.", name(loss))),
        _ => Some(format!(
            "{} of the {} losses {plural} {object}: those of {names}.",
            found.len(),
            ranked.len()
        )),
    }
}
