//! What a design has come to. These types are also the JSON that the command line prints.

use crate::target::{Target, quoted};
use crate::wholes::{Whole, wholes};
use redundancy_assess::{Consequence, Losses, Unchecked};
use redundancy_core::Error::Cancelled;
use redundancy_model::wording::{counted, significant};
use redundancy_model::{
    Amount, Analysis, Edit, Error, Id, Member, Notation, Profile, Report, Result, Section,
    Skeleton, Warning, WarningKind,
};
use serde::{Serialize, Serializer};

/// A design that keeps less than this share of the least reserve gets a warning.
const KEPT_RESERVE: f64 = 0.5;

/// A changed structure, and how it came about.
#[derive(Debug)]
#[non_exhaustive]
pub struct Design {
    /// A fresh analysis of the new model.
    pub analysis: Analysis,
    /// They lead from the old model to the new one.
    pub edits: Vec<Edit>,
    /// How near it comes to its aim.
    pub summary: Summary,
    /// A fresh pass of losses on the new model, if the design is one under load and no stop has cut that pass short.
    pub losses: Option<Losses>,
}

/// How near a design comes to its aim.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// `brace`, `size`, `shape` or `strengthen`.
    pub kind: &'static str,
    /// Whether the aim is reached.
    pub met: bool,
    /// Whether the search was cancelled.
    pub stopped: bool,
    /// Why the aim is not reached.
    pub reasons: Vec<String>,
    /// The limits of the search, defaults included, in words.
    pub settings: String,
    /// The old model.
    pub before: Standing,
    /// The new model.
    pub after: Standing,
    /// The new bars.
    pub braces: Vec<Proposal>,
    /// The sections that strengthening has replaced.
    pub resized: Vec<Resized>,
    /// The members that are still critical or nearly critical after bracing. After strengthening, the losses that need a brace.
    #[serde(serialize_with = "as_texts")]
    pub uncured: Vec<Id>,
    /// The factorisations that the search for sizes or a shape took, or the passes of losses that strengthening took.
    pub analyses: usize,
    /// How to show its numbers.
    #[serde(skip)]
    pub notation: Notation,
    #[serde(skip)]
    is_determinate: bool,
    /// Whether strengthening leaves an overload that sizes might have cured.
    #[serde(skip)]
    pub(crate) is_overloaded: bool,
    /// Whether a stop has come before the new model's pass of losses had ended.
    #[serde(skip)]
    pub(crate) is_unchecked: bool,
}

/// How a model stands.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Standing {
    /// The number of critical and nearly critical members. One that is drawn in pieces counts as a whole.
    pub critical: usize,
    /// The least reserve of any member.
    pub least_reserve: f64,
    /// Σ A L.
    pub volume: f64,
    /// The root mean square of the redundancies' distances from their targets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<f64>,
    /// The largest of those distances.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_distance: Option<f64>,
    /// Under load, the number of losses that are an overload.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overloads: Option<usize>,
    /// Under load, the number of those that are a collapse, or nearly one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub collapses: Option<usize>,
    /// Under load, the number of those that are unverified.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unverified: Option<usize>,
}

/// Members that get one section in place of another.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Resized {
    /// The members.
    #[serde(serialize_with = "as_texts")]
    pub members: Vec<Id>,
    /// The name of their old section.
    pub from: String,
    /// Its profile, if it has one.
    pub from_profile: Option<Profile>,
    /// The name of their new section.
    pub to: String,
    /// The new area over the old.
    pub factor: f64,
}

impl Resized {
    pub(crate) fn new(from: &Id, old: Section, to: &Id, factor: f64) -> Self {
        let [from, to] = [from, to].map(|name| name.as_str().to_owned());
        Self { members: Vec::new(), from, from_profile: old.profile, to, factor }
    }
}

/// One new bar.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Proposal {
    /// The bar.
    pub member: Member,
    /// Its length.
    pub length: f64,
    /// The critical and nearly critical members whose loss it would resist.
    #[serde(serialize_with = "as_texts")]
    pub cures: Vec<Id>,
    /// The member whose redundancy it raises most.
    pub helps: Option<String>,
}

fn as_texts<S: Serializer>(ids: &[Id], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(ids.iter().map(Id::as_str))
}

impl Standing {
    pub(crate) fn of(
        analysis: &Analysis,
        report: &Report,
        wholes: &[Whole],
        target: Option<&Target>,
    ) -> Self {
        let model = analysis.model();
        let skeleton = Skeleton::of(analysis);
        let area = |member: &Member| {
            analysis.sections().get(&member.section).and_then(|section| section.area).unwrap_or(0.0)
        };
        let redundancies: Vec<_> = report.members.iter().map(|member| member.redundancy).collect();
        let distance = target.map(|target| target.distance(&redundancies));
        Self {
            critical: wholes.iter().filter(|member| member.is_weak).count(),
            least_reserve: wholes.iter().map(|member| member.reserve).fold(1.0, f64::min),
            volume: model
                .members
                .iter()
                .enumerate()
                .map(|(position, member)| area(member) * skeleton.length(position))
                .sum(),
            distance: distance.map(|distance| distance.mean),
            largest_distance: distance.map(|distance| distance.largest),
            overloads: None,
            collapses: None,
            unverified: None,
        }
    }
}

impl Design {
    /// Analyses what the edits leave, which no cancelling stops. The aim counts as missed so far.
    pub(crate) fn new(
        start: &Start<'_>,
        edits: Vec<Edit>,
        target: Option<&Target>,
    ) -> Result<(Self, Report)> {
        let engine = start.analysis.engine();
        let options = engine.options().clone().without_cancelling();
        let analysis = Analysis::with_options(
            start.analysis.model_after(&edits)?,
            engine.solver().clone(),
            options,
        )?;
        let report = analysis.report()?;
        let (reasons, settings, braces, uncured) = Default::default();
        let before = Standing::of(start.analysis, &start.report, &start.wholes, target);
        let after = Standing::of(&analysis, &report, &wholes(&analysis, &report)?, target);
        let summary = Summary {
            kind: start.kind,
            met: false,
            stopped: false,
            reasons,
            settings,
            before,
            after,
            braces,
            uncured,
            resized: Vec::new(),
            analyses: 0,
            notation: Notation::new(analysis.units()),
            is_overloaded: false,
            is_unchecked: false,
            is_determinate: start.report.indeterminacy == 0,
        };
        Ok((Self { analysis, edits, summary, losses: None }, report))
    }
}

/// The structure that a search sets out from.
pub(crate) struct Start<'a> {
    pub kind: &'static str,
    pub analysis: &'a Analysis,
    pub report: Report,
    /// Finding these takes solves, which the old analysis refuses after a stop.
    pub wholes: Vec<Whole>,
}

impl<'a> Start<'a> {
    pub(crate) fn new(kind: &'static str, analysis: &'a Analysis) -> Result<Self> {
        if analysis.engine().mechanisms() > 0 {
            return Err(Error::invalid(
                "",
                "the structure is a mechanism, and a design must start from one that stands",
            ));
        }
        let report = analysis.report()?;
        Ok(Self { kind, analysis, wholes: wholes(analysis, &report)?, report })
    }

    pub(crate) fn show(&self, phase: &str, share: f64) -> Result<()> {
        Ok(self.analysis.engine().options().report(phase, share)?)
    }

    /// The settings for the analyses within a search, whose own phases would hide its progress.
    pub(crate) fn quiet_options(&self) -> redundancy_model::Options {
        self.analysis.engine().options().clone().progress(|_, _| {})
    }
}

/// Whether a search ended because it was cancelled. Any other failure is passed on.
pub(crate) fn was_stopped(outcome: Result<()>) -> Result<bool> {
    match outcome {
        Err(Error::Engine(Cancelled)) => Ok(true),
        other => other.map(|()| false),
    }
}

impl Summary {
    pub(crate) fn count_failures(&mut self, before: &Losses, after: &Losses) {
        for (standing, losses) in [(&mut self.before, before), (&mut self.after, after)] {
            let count = |is_so: fn(Consequence) -> bool| {
                Some(losses.wholes().filter(|loss| is_so(loss.consequence)).count())
            };
            standing.collapses = count(|one| one < Consequence::Overload);
            standing.overloads = count(|one| one == Consequence::Overload);
            standing.unverified = count(|one| one == Consequence::Unverified);
        }
    }

    /// What the design has come to, in a few sentences.
    pub fn sentences(&self) -> Vec<String> {
        let Self { before, after, .. } = self;
        let change = |before: f64, after: f64| {
            format!("from {} to {}", significant(before), significant(after))
        };
        let mut lines = vec![self.outcome()];
        lines.extend(self.reasons.iter().map(|reason| format!("That is because {reason}.")));
        lines.extend(self.lowered_reserve().map(|warning| format!("Warning: {warning}.")));
        if let Some((first, last)) = before.distance.zip(after.distance) {
            lines.push(format!(
                "The root-mean-square distance from the target goes {}, and the largest {}.",
                change(first, last),
                change(
                    before.largest_distance.unwrap_or_default(),
                    after.largest_distance.unwrap_or_default()
                )
            ));
        }
        if let Some((first, last)) = before.overloads.zip(after.overloads) {
            lines.push(format!(
                "The number of losses that overload the structure {}.",
                change_of_count(first, last)
            ));
            if self.kind == "brace" && last > 0 {
                lines.push(
                    "Braces are meant to cure collapses, so go on with strengthening.".into(),
                );
            }
        }
        lines.push(format!(
            "The number of critical or nearly critical members {}, and the least reserve goes {}.",
            change_of_count(before.critical, after.critical),
            change(before.least_reserve, after.least_reserve)
        ));
        let growth = if before.volume > 0.0 { after.volume / before.volume - 1.0 } else { 0.0 };
        let percent = (1000.0 * growth).round() / 10.0 + 0.0;
        lines.push(format!(
            "The volume goes from {} to {} ({percent:+.1} %).",
            self.notation.number(Amount::Volume, before.volume),
            self.notation.text(Amount::Volume, after.volume)
        ));
        lines.push(format!("Settings: {}.", self.settings));
        lines
    }

    fn outcome(&self) -> String {
        let bars = counted(self.braces.len(), "new bar");
        let outcome = match (self.met, self.kind) {
            _ if self.is_unchecked => format!("{}, the structure may NOT be safe: its losses are not checked.", self.lead()),
            (_, "strengthen") => self.outcome_of_strengthening(),
            (true, "brace") if self.braces.is_empty() => "No member is critical, so no bar is needed.".into(),
            (true, "brace") => format!("With {bars}, no member is critical."),
            (false, "brace") => format!("With {bars}, the design falls short of its aim."),
            (true, _) if self.is_determinate => {
                "Nothing can be gained. The structure is statically determinate, so every redundancy \
                 is 0 whatever its sizes and shape. Only braces change that."
                    .into()
            }
            (true, _) => "The target is met.".into(),
            (false, _) => "The target is NOT met. This is the nearest result.".into(),
        };
        if self.stopped { outcome + " The search was stopped early." } else { outcome }
    }

    /// The first words of a sentence, on what has changed.
    fn lead(&self) -> String {
        match (self.braces.len(), self.resized.iter().map(|one| one.members.len()).sum()) {
            (0, 0) => "Without any change".into(),
            (0, count) => format!("With {}", counted(count, "larger member")),
            (count, _) => format!("With {}", counted(count, "new bar")),
        }
    }

    fn outcome_of_strengthening(&self) -> String {
        let lead = self.lead();
        if self.met {
            format!("{lead}, no loss overloads the structure.")
        } else if self.is_overloaded {
            format!("{lead}, the structure is NOT safe. This is the nearest result.")
        } else if self.uncured.is_empty() {
            format!("{lead}, no overload is found, but the structure is NOT verified.")
        } else {
            format!(
                "{lead}, no overload is found that sizes can cure, but the structure is NOT safe."
            )
        }
    }

    /// That the aim is not reached, and that the weakest member has become much weaker, where that is so.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<Warning> {
        self.warning().into_iter().chain(self.lowered_reserve()).collect()
    }

    fn lowered_reserve(&self) -> Option<Warning> {
        let before = self.before.least_reserve;
        let after = self.after.least_reserve;
        let message = format!(
            "the design lowers the least reserve from {} to {}, so its worst loss leaves a much softer \
             structure. Narrow its limits, and check the losses under load",
            significant(before),
            significant(after)
        );
        // Strengthening has checked the losses under load.
        (after < KEPT_RESERVE * before && (self.kind != "strengthen" || self.is_unchecked))
            .then(|| Warning::new(WarningKind::ReserveLowered, message))
    }

    /// The warning that the aim is not reached, if it is not.
    pub(crate) fn warning(&self) -> Option<Warning> {
        let message = format!("the design falls short: {}", self.reasons.join("; "));
        (!self.met)
            .then(|| Warning::new(WarningKind::TargetMissed, message).in_members(&self.uncured))
    }
}

/// The reason for a design that misses its aim because these checks were not made.
pub(crate) fn unverified<'a>(unchecked: impl Iterator<Item = &'a Unchecked>) -> Option<String> {
    let causes: Vec<_> = unchecked
        .map(|entry| match entry.property {
            Some(key) => format!("{key} is missing for {}", quoted(&entry.members)),
            None => format!("the check of {} is off", entry.check),
        })
        .collect();
    (!causes.is_empty()).then(|| format!("a check could not be made: {}", causes.join("; ")))
}

fn change_of_count(before: usize, after: usize) -> String {
    if before == after {
        format!("stays at {after}")
    } else {
        format!("goes from {before} to {after}")
    }
}

/// Fails unless a setting is a positive length.
pub(crate) fn require_length(name: &str, length: f64) -> Result<f64> {
    if length > 0.0 && length <= 1e30 {
        return Ok(length);
    }
    Err(Error::invalid("", format!("{name} is {length:?}, which is no length above 0")))
}
