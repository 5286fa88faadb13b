//! The steps of the search, from a structure to its pairs without loads.

use super::candidate::{self, Candidate};
use super::doubts::{Doubts, Left};
use super::mechanisms::{Mechanisms, both};
use super::results::{MemberPair, Pairs};
use super::scan::{Found, Scan};
use super::sets::Partners;
use crate::loss::DOUBTFUL_RESERVE;
use crate::statics::equilibrium::Statics;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::joints::Joints;
use redundancy_model::mechanics::runs::Runs;
use redundancy_model::{Id, Result};
use std::collections::BTreeMap;

/// Only the members that are wanted get their pairs. The verdict is yet to come.
pub(super) fn search(
    assembly: &Assembly,
    is_wanted: impl Fn(&MemberPair) -> bool,
) -> Result<Pairs> {
    let Assembly { structure, dofs, engine } = assembly;
    let report = assembly.report()?;
    let statics = Statics::new(assembly)?;
    let runs = Runs::new(structure);
    let (mut candidates, mut members) = candidate::list(structure, &runs, &report);
    let widest = candidates.iter().map(|one| one.deciding.len()).max().unwrap_or(0);
    let states = engine.self_stresses(2 * widest)?;
    candidate::take_apart(&statics, &states, &mut candidates)?;
    let mut doubts = Doubts::new(assembly, &report);
    judge_wholes(&candidates, &mut members, &mut doubts)?;

    let mechanisms =
        Mechanisms { structure, runs: &runs, joints: Joints::new(structure, dofs), states };
    let taking_part: Vec<_> = (0..members.len()).filter(|&at| members[at].takes_part()).collect();
    let series = mechanisms.series(&candidates, &taking_part);
    let leaders: Vec<_> = series.iter().map(|group| &candidates[group[0]]).collect();
    let found = Scan::new(&statics, &mechanisms, &leaders)
        .run(|group| series[group].iter().any(|&at| is_wanted(&members[at])))?;
    let findings = Findings::new(series, found, &leaders, &mut doubts)?;
    findings.enter(&mut members);

    let Findings { series, critical, nearly, .. } = &findings;
    let in_series: u64 = series.iter().map(|group| pairs_among(group.len())).sum();
    let alone = (0..series.len()).filter(|&at| series[at].len() > 1 && critical.of(at).is_empty());
    Ok(Pairs {
        verdict: None,
        indeterminacy: report.indeterminacy,
        mechanisms: report.mechanisms,
        near_mechanisms: report.near_mechanisms,
        engine: report.engine,
        backend: report.backend,
        pairs: pairs_among(taking_part.len()),
        critical_pairs: in_series + findings.count(critical),
        nearly_critical_pairs: findings.count(nearly),
        critical_sets: findings.named(alone.map(|at| vec![at]).chain(critical.sets()), &members),
        nearly_critical_sets: findings.named(nearly.sets().into_iter(), &members),
        members,
        losses: None,
        singles: None,
        warnings: report.warnings.into_iter().chain(doubts.warning()).collect(),
    })
}

fn pairs_among(count: usize) -> u64 {
    count as u64 * count.saturating_sub(1) as u64 / 2
}

/// The report has the reserves of single pieces, and says of a member in pieces only whether it is critical.
fn judge_wholes(
    candidates: &[Candidate],
    members: &mut [MemberPair],
    doubts: &mut Doubts<'_>,
) -> Result<()> {
    let mut suspects = Vec::new();
    for (index, member) in members.iter_mut().enumerate() {
        if !member.pieces.is_empty() && !member.critical {
            member.reserve = candidates[index].reserve();
            suspects.extend((member.reserve < DOUBTFUL_RESERVE).then_some((member.reserve, index)));
        }
    }
    for (index, left) in doubts.settle(suspects, |index| candidates[index].damage.clone())? {
        members[index].critical = left == Left::Mechanism;
        members[index].nearly_critical = left == Left::NearMechanism;
    }
    Ok(())
}

/// All by group of members in series.
struct Findings {
    series: Vec<Vec<usize>>,
    found: Vec<Found>,
    critical: Partners,
    nearly: Partners,
}

impl Findings {
    fn new(
        series: Vec<Vec<usize>>,
        found: Vec<Found>,
        leaders: &[&Candidate],
        doubts: &mut Doubts<'_>,
    ) -> Result<Self> {
        let mut suspects = BTreeMap::new();
        for (first, found) in found.iter().enumerate() {
            for &(reserve, second) in &found.doubtful {
                let least =
                    suspects.entry([first.min(second), first.max(second)]).or_insert(reserve);
                *least = reserve.min(*least);
            }
        }
        let suspects = suspects.into_iter().map(|(pair, reserve)| (reserve, pair)).collect();
        let settled = doubts.settle(suspects, |[a, b]: [usize; 2]| both(leaders[a], leaders[b]))?;
        let leaving = |left: Left| settled.iter().filter(move |one| one.1 == left).map(|one| one.0);
        let exact = (0..found.len())
            .flat_map(|first| found[first].critical.iter().map(move |&second| [first, second]));
        Ok(Self {
            critical: Partners::new(series.len(), exact.chain(leaving(Left::Mechanism))),
            nearly: Partners::new(series.len(), leaving(Left::NearMechanism)),
            series,
            found,
        })
    }

    /// Gives each member that takes part its second reserve and its backup.
    fn enter(&self, members: &mut [MemberPair]) {
        for (at, (group, found)) in self.series.iter().zip(&self.found).enumerate() {
            let leader = |group: usize| self.series[group][0];
            for &index in group {
                let in_series = group.iter().copied().find(|&other| other != index);
                let other = self.critical.of(at).first().copied().map(leader);
                let critical = in_series.into_iter().chain(other).min();
                let backup = critical.or(found.backup.map(leader)).map(|at| members[at].id.clone());
                let member = &mut members[index];
                member.backup = backup;
                member.critical_pair = critical.is_some();
                member.nearly_critical_pair = critical.is_none()
                    && found.backup.is_some_and(|other| self.nearly.of(at).contains(&other));
                member.second_reserve = Some(if critical.is_some() {
                    0.0
                } else {
                    found.second_reserve.min(member.reserve)
                });
            }
        }
    }

    /// The pairs of members that pairs of groups stand for.
    fn count(&self, partners: &Partners) -> u64 {
        let size = |group: usize| self.series[group].len() as u64;
        partners.pairs().map(|[first, second]| size(first) * size(second)).sum()
    }

    /// Sets of groups as sets of members, all in the model's order.
    fn named(
        &self,
        sets: impl Iterator<Item = Vec<usize>>,
        members: &[MemberPair],
    ) -> Vec<Vec<Id>> {
        let expanded = |set: Vec<usize>| {
            let mut set: Vec<_> =
                set.iter().flat_map(|&group| &self.series[group]).copied().collect();
            set.sort_unstable();
            set
        };
        let mut sets: Vec<_> = sets.map(expanded).collect();
        sets.sort_unstable();
        sets.iter().map(|set| set.iter().map(|&at| members[at].id.clone()).collect()).collect()
    }
}
