//! The redundancies that a design aims at, and what puts them out of reach.

use redundancy_model::wording::{did_you_mean, significant, some_of};
use redundancy_model::{Error, Id, MemberReport, Report, Result};
use std::collections::HashMap;

/// A redundancy this near to 0 or to the number of modes is one that no size changes.
const SETTLED: f64 = 1e-12;

pub(crate) struct Target {
    /// By position. A member without one is left out.
    pub values: Vec<Option<f64>>,
    /// What it takes to meet it.
    pub tolerance: f64,
    /// What rules it out from the start.
    pub obstacles: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Distance {
    /// The root mean square.
    pub mean: f64,
    pub largest: f64,
}

/// The position of each id in a list, which `pointer` names. None may come twice.
pub(crate) fn positions<'a>(
    report: &Report,
    pointer: &str,
    ids: impl Iterator<Item = &'a Id>,
) -> Result<Vec<usize>> {
    let known: HashMap<_, _> = report.members.iter().map(|member| &member.id).zip(0..).collect();
    let mut is_seen = vec![false; known.len()];
    let position = |(index, id): (usize, &Id)| {
        let refuse = |why: String| {
            Err(Error::invalid(format!("{pointer}/{index}"), format!("member {id:?} {why}")))
        };
        match known.get(id) {
            None => {
                let hint = did_you_mean(
                    id.as_str(),
                    report.members.iter().map(|member| member.id.as_str()),
                );
                refuse(format!("does not exist{hint}"))
            }
            Some(&position) if std::mem::replace(&mut is_seen[position], true) => {
                refuse("is given twice".into())
            }
            Some(&position) => Ok(position),
        }
    };
    ids.enumerate().map(position).collect()
}

/// Whether the geometry alone decides the member's redundancy.
pub(crate) fn is_settled(member: &MemberReport) -> bool {
    let modes = member.modes.len();
    (member.critical && (modes == 1 || member.redundancy <= SETTLED))
        || member.redundancy >= modes as f64 - SETTLED
}

impl Target {
    /// Without values, every mode is to have the same redundancy.
    pub(crate) fn new(
        report: &Report,
        given: Option<&[(Id, f64)]>,
        tolerance: f64,
    ) -> Result<Self> {
        let share = report.indeterminacy as f64 / report.modes.max(1) as f64;
        let even =
            |member: &MemberReport| given.is_none().then_some(share * member.modes.len() as f64);
        let mut values: Vec<_> = report.members.iter().map(even).collect();
        if let Some(given) = given {
            let positions = positions(report, "/target", given.iter().map(|entry| &entry.0))?;
            for (index, (position, (id, value))) in positions.into_iter().zip(given).enumerate() {
                if !(-1e30..=1e30).contains(value) {
                    return Err(Error::invalid(
                        format!("/target/{index}"),
                        format!("the target of {id:?} is {value:?}"),
                    ));
                }
                values[position] = Some(*value);
            }
            if given.is_empty() {
                return Err(Error::invalid("/target/0", "the target names no member"));
            }
        }
        let mut target = Self { values, tolerance, obstacles: Vec::new() };
        target.obstacles = target.find_obstacles(report);
        Ok(target)
    }

    fn find_obstacles(&self, report: &Report) -> Vec<String> {
        let listed = || {
            report
                .members
                .iter()
                .zip(&self.values)
                .filter_map(|(member, value)| Some((member, (*value)?)))
        };
        let slack = self.tolerance;
        let those = |words: &str, is_so: &dyn Fn(&MemberReport, f64, f64) -> bool| {
            let found =
                listed().filter(|&(member, value)| is_so(member, value, member.modes.len() as f64));
            let ids: Vec<_> = found.map(|entry| &entry.0.id).collect();
            (!ids.is_empty()).then(|| format!("{words}: {}", quoted(ids)))
        };
        let sum = listed().map(|entry| entry.1).sum::<f64>();
        let total = report.indeterminacy as f64;
        let others = report.modes - listed().map(|entry| entry.0.modes.len()).sum::<usize>();
        let margin = slack * (listed().count() as f64).sqrt();
        let is_wrong_sum = sum > total + margin || sum + (others as f64) < total - margin;
        [
            is_wrong_sum.then(|| format!("the targets add up to {}, and all redundancies always add up to n_s = {total}", significant(sum))),
            those("a redundancy lies between 0 and the number of the member's modes, unlike the target of", &|_, value, modes| {
                value < -slack || value > modes + slack
            }),
            those("members between held nodes keep their full redundancy", &|member, value, modes| {
                member.redundancy >= modes - SETTLED && value < modes - slack
            }),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// Redundancy minus target, and 0 for a member that is left out.
    pub(crate) fn errors(&self, redundancies: &[f64]) -> Vec<f64> {
        redundancies
            .iter()
            .zip(&self.values)
            .map(|(found, wanted)| wanted.map_or(0.0, |wanted| found - wanted))
            .collect()
    }

    pub(crate) fn distance(&self, redundancies: &[f64]) -> Distance {
        let errors = self.errors(redundancies);
        let count = self.values.iter().flatten().count().max(1);
        let mean = (errors.iter().map(|error| error * error).sum::<f64>() / count as f64).sqrt();
        Distance {
            mean,
            largest: errors.iter().fold(0.0, |largest, error| error.abs().max(largest)),
        }
    }

    pub(crate) fn is_ruled_out(&self) -> bool {
        !self.obstacles.is_empty()
    }
}

pub(crate) fn quoted<'a>(ids: impl IntoIterator<Item = &'a Id>) -> String {
    some_of(ids.into_iter().map(|id| format!("{id:?}")).collect::<Vec<_>>().into_iter())
}
