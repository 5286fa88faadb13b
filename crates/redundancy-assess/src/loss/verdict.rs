//! What the losses say about safety, in words.

use super::results::{Consequence, LossKind, Losses, MemberLoss};
use crate::checks::{Check, never_checked, unchecked_reason, unchecked_sentence};
use crate::response::{Extremes, Wording};
use redundancy_model::diagnostics::verdict::{Evidence, share_of_losses};
use redundancy_model::wording::sentence;
use redundancy_model::wording::{counted, significant, some_of};
use redundancy_model::{Amount, Id, Notation, Safety, Verdict, Warning};
use std::collections::BTreeMap;

/// More members than this are counted in a sentence, and not named.
const MOST_NAMED: usize = 4;

impl Consequence {
    /// What a verdict on this loss alone would be, warnings apart.
    pub fn safety(self) -> Safety {
        match self {
            Self::Collapse | Self::NearCollapse | Self::Overload => Safety::Fail,
            Self::Unverified => Safety::Unverified,
            Self::Stands => Safety::Pass,
        }
    }
}

impl Losses {
    /// Whether the structure stands with all its members, and after each of the [`Losses::wholes`].
    pub fn verdict(&self) -> &Verdict {
        self.verdict.as_ref().expect("a pass ends with its verdict")
    }

    /// With these before its own warnings, and the verdict that follows.
    #[doc(hidden)]
    pub fn with_warnings(mut self, warnings: &[Warning]) -> Self {
        self.warnings.splice(0..0, warnings.iter().cloned());
        let mut evidence =
            self.evidence(|count, all| share_of_losses(count, all, self.not_lost > 0));
        evidence.notes.splice(0..0, self.left_out());
        self.verdict = Some(Verdict::decide(evidence));
        self
    }

    /// The loss that has the verdict's number, or nothing where that is the intact structure's.
    pub fn governing(&self) -> Option<&MemberLoss> {
        self.governing_of(&self.ranked())
    }

    fn governing_of<'a>(&self, ranked: &[&'a MemberLoss]) -> Option<&'a MemberLoss> {
        let value = |extremes: &Extremes| extremes.governing().map(|peak| peak.value as f32);
        let is_intact_worse = |loss: &MemberLoss| match loss.consequence.safety() {
            Safety::Fail => false,
            _ if self.intact_failure().is_some() => true,
            Safety::Unverified => false,
            Safety::Pass => self.intact.as_ref().and_then(value) > value(&loss.after),
        };
        ranked.first().copied().filter(|loss| !is_intact_worse(loss))
    }

    /// `share` words that so many of all losses have the verdict's word.
    pub(crate) fn evidence(&self, share: impl Fn(usize, usize) -> String) -> Evidence<'_> {
        let ranked = self.ranked();
        let worst = ranked.first().map(|loss| loss.consequence.safety());
        let count = ranked.iter().filter(|loss| Some(loss.consequence.safety()) == worst).count();
        let governing = self.governing_of(&ranked);
        let intact_fails = self.intact_failure().is_some();
        let mut covers = share(count, ranked.len());
        if ranked.is_empty() || (intact_fails && governing.is_none()) {
            covers = "the intact structure".into();
        } else if intact_fails {
            covers = format!("the intact structure and {covers}");
        }
        if !self.options.cases.is_empty() {
            covers += &format!(" ({})", self.loads());
        }
        let at_worst =
            if worst != Some(Safety::Fail) && ranked.len() > 1 { "at worst, " } else { "" };
        let intact = |intact| self.wording().governing(intact, self.is_any_member_unverified());
        Evidence {
            covers,
            governing: match (governing, self.intact.as_ref().and_then(intact)) {
                (Some(loss), _) => format!("{at_worst}{}", self.outcome(loss, Wording::governing)),
                (None, Some(state)) => format!("with all members in place, {state}"),
                (None, None) => "nothing is checked".into(),
            },
            fails: intact_fails || worst == Some(Safety::Fail),
            incomplete: self.incomplete(worst),
            mechanisms: self.mechanisms,
            near_mechanisms: self.near_mechanisms,
            warnings: self.warnings.iter().collect(),
            notes: self.notes(&ranked, governing),
        }
    }

    fn is_any_member_unverified(&self) -> bool {
        self.unchecked.iter().any(|entry| entry.property.is_some())
    }

    /// `worst` is that of the losses, if there are any.
    fn incomplete(&self, worst: Option<Safety>) -> Option<String> {
        let is_open = worst.is_some_and(|worst| worst < Safety::Pass);
        if self.intact.is_none() && worst != Some(Safety::Pass) {
            let is_any_loaded = self.wholes().any(|loss| loss.load.is_some());
            let subject = if is_any_loaded { "not every loss" } else { "no loss" };
            return Some(format!("{subject} is checked under load"));
        }
        unchecked_reason(&self.unchecked).or(is_open.then(|| "a load case has no loads".into()))
    }

    fn left_out(&self) -> Option<String> {
        let passes = self.intact.is_some()
            && self.wholes().all(|loss| loss.consequence == Consequence::Stands);
        let lead = if passes {
            "No loss that is covered overloads the structure, but this"
        } else {
            "This"
        };
        let members = counted(self.wholes_not_lost, "member");
        (self.not_lost > 0).then(|| format!("{lead} leaves out the loss of {members}."))
    }

    fn notes(&self, ranked: &[&MemberLoss], governing: Option<&MemberLoss>) -> Vec<String> {
        let mut notes = self.by_consequence(ranked);
        if let Some(intact) = self.intact.as_ref().filter(|_| governing.is_some()) {
            let state = self.wording().in_full(intact, self.is_any_member_unverified());
            notes.extend(state.map(|state| format!("With all members in place, {state}.")));
            notes.extend((intact.buckling_factor.as_ref().filter(|factor| factor.value < 1.0)).map(
                |_| "It buckles before any loss, so no loss stands, and none gets a buckling factor.".into(),
            ));
        }
        let mut states = self.intact.iter().chain(ranked.iter().map(|loss| &loss.after));
        notes.extend(states.find_map(Extremes::missing_restraint));
        notes.extend(unchecked_sentence(&self.unchecked));
        notes.extend(lost_loads(ranked, &self.notation));
        if self.intact.is_some() || ranked.iter().any(|loss| loss.load.is_some()) {
            notes.push(never_checked(self.dimension));
        }
        notes
    }

    /// A sentence for each way of not standing, unless the line has said it all.
    fn by_consequence(&self, ranked: &[&MemberLoss]) -> Vec<String> {
        let leads = self.mechanisms + self.near_mechanisms == 0;
        let mut notes = Vec::new();
        for losses in ranked.chunk_by(|a, b| a.consequence == b.consequence) {
            let predicate = match losses[0].consequence {
                Consequence::Collapse => "cause a collapse".into(),
                Consequence::NearCollapse => "nearly cause a collapse".into(),
                Consequence::Overload => format!("overload the structure ({})", causes(losses)),
                Consequence::Unverified if self.intact.is_some() => "are unverified".into(),
                _ => continue,
            };
            let mut sentences = Vec::new();
            if losses.len() > 1 {
                let names = some_of(losses.iter().map(|loss| loss.id.abridged()));
                sentences.push(format!("{} losses {predicate}: {names}.", losses.len()));
            }
            if !(leads && std::ptr::eq(losses[0], ranked[0])) {
                sentences.push(sentence(&self.outcome(losses[0], Wording::governing)));
            }
            notes.extend((!sentences.is_empty()).then(|| sentences.join(" ")));
        }
        notes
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

    fn wording(&self) -> Wording<'_> {
        let only_case = if let [case] = &self.options.cases[..] { Some(case) } else { None };
        Wording { notation: &self.notation, only_case }
    }

    /// What one of the losses comes to, in a sentence that starts with its own PASS, FAIL or NOT VERIFIED.
    pub fn verdict_on(&self, loss: &MemberLoss) -> String {
        let mut text =
            format!("{}: {}.", loss.consequence.safety(), self.outcome(loss, Wording::in_full));
        if let Some(member) = &loss.unverified_in {
            text += &format!(" The section of member {} lacks a property.", member.on_one_line());
        }
        [text].into_iter().chain(loss.after.missing_restraint()).collect::<Vec<_>>().join(" ")
    }

    fn outcome<'a>(
        &'a self,
        loss: &MemberLoss,
        describe: fn(&Wording<'a>, &Extremes, bool) -> Option<String>,
    ) -> String {
        let state = match loss.consequence {
            Consequence::Collapse => Some(format!("the structure collapses{}", freed(loss))),
            Consequence::NearCollapse => Some("the structure nearly collapses".into()),
            _ => {
                let is_least = self.intact.as_ref().is_some_and(|intact| intact.is_least);
                describe(&self.wording(), &loss.after, is_least || loss.unverified_in.is_some())
            }
        };
        let mut state = state.unwrap_or_else(|| {
            let reserve = significant(loss.reserve);
            format!("the structure is no mechanism, and has a reserve of {reserve}")
        });
        if loss.cause == Some(Check::Instability) && loss.after.buckling_factor.is_none() {
            state += ", and the structure has buckled before";
        }
        let preposition = if loss.kind == LossKind::Named { "in" } else { "without" };
        format!("{preposition} {}, {state}", name(loss))
    }
}

/// What comes loose in a collapse.
fn freed(loss: &MemberLoss) -> String {
    let Some(count) = loss.moving_nodes else { return String::new() };
    let load = loss.load_share.map(|share| format!(", with {} % of the load", percent(share)));
    let verb = if count == 1 { "comes" } else { "come" };
    format!(" ({} {verb} loose{})", counted(count, "node"), load.unwrap_or_default())
}

fn percent(share: f64) -> String {
    if share > 0.0 && share < 0.095 {
        format!("{:.1}", 100.0 * share)
    } else {
        format!("{:.0}", 100.0 * share)
    }
}

fn name(loss: &MemberLoss) -> String {
    let id = loss.id.abridged();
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
fn causes(overloads: &[&MemberLoss]) -> String {
    let mut counts = BTreeMap::<Check, usize>::new();
    for cause in overloads.iter().filter_map(|loss| loss.cause) {
        *counts.entry(cause).or_default() += 1;
    }
    let parts: Vec<_> = counts.iter().map(|(check, count)| format!("{count} by {check}")).collect();
    parts.join(", ")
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
