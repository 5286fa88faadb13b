//! Follows many losses at once. They share their solves (`batch`), only the members that may govern are
//! checked (`scan`), and only the losses whose buckling factors may be low get them and their forces of second order (`factors`).

mod batch;
mod factors;
mod layers;
mod scan;

pub(super) use layers::LANES;

use super::envelope::Envelope;
use super::fate::Fate;
use super::low_rank::serves_buckling;
use super::removal::Removal;
use super::study::Study;
use crate::checks::Measure;
use crate::checks::Values;
use crate::response::Found;
use batch::{Batches, Lane};
use factors::{FactorSearch, Standing};
use redundancy_model::Result;
use redundancy_model::math::{NodeTree, vector};
use scan::{Candidate, Scan};

/// Fewer losses than this are followed one by one.
const FEW: usize = 8;

/// Settles those of the open `fates` for which plain solves are accurate enough. `intact` has the members' values
/// under the request's load cases, and `intact_factor` is the least buckling factor under those.
pub(super) fn follow(
    study: &Study<'_>,
    removals: &[Removal],
    fates: &mut [Option<Fate>],
    envelope: &Envelope,
    intact: &[Vec<Values>],
    intact_factor: Option<f64>,
) -> Result<()> {
    let follows_stability = study.has_factors() && !study.buckles_intact;
    let is_plain = |&at: &usize| {
        let removal = &removals[at];
        fates[at].is_none()
            && study.cases_of(&removal.loss) == (0..intact.len())
            && !removal.needs_own_factor
            && (!follows_stability || serves_buckling(study, removal))
    };
    let plain: Vec<_> = (0..removals.len()).filter(is_plain).collect();
    if plain.len() < FEW || intact.is_empty() {
        return Ok(());
    }
    let plain = neighbours_together(study, removals, &plain);
    let chosen = |indices: &[usize]| indices.iter().map(|&at| &removals[at]).collect::<Vec<_>>();
    // In random order, few batches break a record.
    let mut chunks: Vec<_> = plain.chunks(LANES).collect();
    fastrand::Rng::with_seed(2022).shuffle(&mut chunks);
    let batches = Batches::new(study, study.requested_cases());
    let scan = Scan::new(study, intact);
    let found = study.statics.map("losing each member", &chunks, 100 * LANES, |chunk| {
        let candidate = |&at: &usize| Candidate {
            removal: &removals[at],
            entrant: envelope.entrant(at, &removals[at].loss, follows_stability),
        };
        let batch = batches.solve(&chosen(chunk))?;
        let found = scan.run(&batch, &chunk.iter().map(candidate).collect::<Vec<_>>());
        let fate = |((lane, found), &at): ((&Lane, Found), &usize)| match lane {
            Lane::Solved(_) if study.may_run_away(found.value(Measure::DISPLACEMENT)) => None,
            Lane::Solved(_) => Some(Fate::Carried(Box::new(found))),
            Lane::Collapse(nodes) => Some(Fate::collapse(study, &removals[at], nodes)),
            Lane::Rough(_) => None,
        };
        let fates: Vec<_> = batch.lanes.iter().zip(found).zip(*chunk).map(fate).collect();
        if let Some(end_forces) = &envelope.end_forces {
            let removals = chosen(chunk);
            let counts = |lane: usize| {
                let loss = &removals[lane].loss;
                (loss.is_whole && matches!(fates[lane], Some(Fate::Carried(_))))
                    .then_some(&loss.damage)
            };
            let damages: Vec<_> = (0..chunk.len()).map(counts).collect();
            for (case, solved) in study.requested_cases().iter().enumerate() {
                let state = batches.first_order(&batch, &removals, case, study.options.impact);
                end_forces.raise(&state.forces, &solved.loading, &damages);
            }
        }
        batches.recycle(batch);
        Ok(fates)
    })?;
    for (&at, fate) in chunks.iter().copied().flatten().zip(found.into_iter().flatten()) {
        fates[at] = fate;
    }
    if follows_stability {
        let standing = |&at: &usize| match &fates[at] {
            Some(Fate::Carried(found)) => {
                Some(Standing { index: at, removal: &removals[at], found })
            }
            _ => None,
        };
        let search = FactorSearch {
            study,
            batches: &batches,
            scan: &scan,
            envelope,
            losses: plain.iter().filter_map(standing).collect(),
        };
        for (at, found) in search.run(intact_factor)? {
            fates[at] = found.map(|found| Fate::Carried(Box::new(found)));
        }
    }
    Ok(())
}

/// A batch of neighbours has short solves, and raises the compression in few members.
fn neighbours_together(study: &Study<'_>, removals: &[Removal], chosen: &[usize]) -> Vec<usize> {
    let structure = study.structure;
    let place = |&at: &usize| {
        let key = structure.order[removals[at].loss.damage.lost[0]];
        vector::combine(&structure.ends(key).map(|node| structure.nodes[node]), &[0.5; 2])
    };
    NodeTree::new(chosen.iter().map(place)).order().map(|index| chosen[index]).collect()
}
