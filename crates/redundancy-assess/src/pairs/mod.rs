//! The loss of any two members. docs/method.md has the mathematics.
//!
//! Each whole member gets the eigenpairs of its block of P (`candidate`), and then its columns of P (`columns`).
//! Those show which other member it depends on most (`scan`). Geometry decides which pairs are critical
//! (`mechanisms`), and an analysis of their own which of them only rounding holds (`doubts`).

mod candidate;
mod columns;
mod doubts;
mod mechanisms;
mod results;
mod scan;
mod search;
mod sets;
mod verdict;

pub use results::{MemberPair, Pairs};

use crate::loss::{self, LossOptions};
use indexmap::IndexSet;
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::validate::missing;
use redundancy_model::{Error, Id, Result, Safety, WarningKind};
use search::search;

pub(crate) fn of_all(assembly: &Assembly, options: &LossOptions) -> Result<Pairs> {
    if options.chooses_losses() {
        let why =
            "the search for pairs chooses its own losses: name no members, joints or supports";
        return Err(Error::invalid("", why));
    }
    let singly = options;
    let options = options.clone().members([] as [Id; 0]);
    if !options.cases.is_empty() {
        // A load case that is wrong should fail before the long search.
        loss::losses(assembly, &options.clone().stability(false))?;
    }
    let mut pairs = search(assembly, |_| true)?;
    if !options.cases.is_empty() {
        check_under_load(assembly, &mut pairs, options.clone())?;
    }
    pairs = pairs.with_warnings(&[]);
    if pairs.verdict().safety == Safety::Pass {
        // A member may do more harm alone than with its backup, or have none.
        pairs.singles = Some(loss::losses(assembly, singly)?);
        pairs = pairs.with_warnings(&[]);
    }
    Ok(pairs)
}

pub(crate) fn of_one(assembly: &Assembly, id: &Id) -> Result<MemberPair> {
    let is_named = |member: &MemberPair| member.id == *id || member.pieces.contains(id);
    let Pairs { members, .. } = search(assembly, is_named)?;
    let known = members.iter().map(|member| &member.id);
    let found = members.iter().find(|member| is_named(member)).cloned();
    found.ok_or_else(|| missing("", "the request names member", id, known))
}

/// Loses each member together with its backup. Two that back each other up are lost once.
fn check_under_load(
    assembly: &Assembly,
    pairs: &mut Pairs,
    mut options: LossOptions,
) -> Result<()> {
    let ids: IndexSet<_> = pairs.members.iter().map(|member| member.id.clone()).collect();
    let mut together = IndexSet::new();
    let mut scenario_of = Vec::new();
    for (index, member) in pairs.members.iter().enumerate() {
        let backup = member.backup.as_ref().and_then(|id| ids.get_index_of(id));
        let pair = backup.map(|other| [index.min(other), index.max(other)]);
        scenario_of.push(pair.map(|pair| together.insert_full(pair).0));
    }
    for pair in together {
        options = options.together(pair.map(|index| &ids[index]));
    }
    let losses = loss::losses(assembly, &options)?;
    for (member, scenario) in pairs.members.iter_mut().zip(scenario_of) {
        member.scenario = scenario.map(|index| losses.scenarios[index].id.clone());
    }
    pairs.warnings.retain(|warning| {
        warning.kind == WarningKind::LostAccuracy && !losses.warnings.contains(warning)
    });
    pairs.warnings.splice(0..0, losses.warnings.iter().cloned());
    pairs.losses = Some(losses);
    Ok(())
}
