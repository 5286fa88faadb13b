//! The whole members and springs that can be lost, each with the eigenpairs of its block of P.

use super::results::MemberPair;
use crate::math::sparse::Sparse;
use crate::statics::equilibrium::Statics;
use crate::statics::spectra::Lost;
use redundancy_core::algebra::SelfStresses;
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::runs::Runs;
use redundancy_model::mechanics::wholes::wholes;
use redundancy_model::{Report, Result};

pub(super) struct Candidate {
    pub damage: Damage,
    /// See [`Runs::deciding_modes`].
    pub deciding: Vec<usize>,
    /// The nodes that go with it, which only a member in pieces has.
    pub bare: Vec<usize>,
    /// The eigenvalues, ascending and without the zeros, each with its vector by mode.
    pub eigenpairs: Vec<(f64, Sparse)>,
}

impl Candidate {
    pub(super) fn reserve(&self) -> f64 {
        self.eigenpairs.first().map_or(1.0, |pair| pair.0)
    }
}

/// In the order of their first pieces. The eigenpairs and all results of pairs are yet to come.
pub(super) fn list(
    structure: &Structure,
    runs: &Runs<'_>,
    report: &Report,
) -> (Vec<Candidate>, Vec<MemberPair>) {
    let mut wholes = wholes(structure, runs);
    wholes.sort_by_key(|whole| whole.damage.lost[0]);
    let mut is_piece = vec![false; structure.order.len()];
    for &position in wholes.iter().flat_map(|whole| &whole.damage.lost) {
        is_piece[position] = true;
    }
    let mut wholes = wholes.into_iter().peekable();
    let entry = |(position, [critical, nearly_critical]): (usize, [bool; 2])| {
        let own = &report.members[position];
        let mut member = MemberPair {
            id: own.id.clone(),
            pieces: Vec::new(),
            critical,
            nearly_critical,
            reserve: if critical { 0.0 } else { own.reserve },
            second_reserve: None,
            backup: None,
            critical_pair: false,
            nearly_critical_pair: false,
            scenario: None,
        };
        let mut damage = Damage::of_elements([position]);
        let mut bare = Vec::new();
        if is_piece[position] {
            let whole = wholes.next_if(|whole| whole.damage.lost[0] == position)?;
            (member.id, damage) = (whole.id, whole.damage);
            member.pieces = damage.keys(structure).map(|key| structure.id(key).clone()).collect();
            bare = damage.bare_nodes(structure, &runs.incidence);
        }
        let deciding = if critical { Vec::new() } else { runs.deciding_modes(&damage) };
        Some((Candidate { damage, deciding, bare, eigenpairs: Vec::new() }, member))
    };
    report.weaknesses().enumerate().filter_map(entry).unzip()
}

/// Gives each candidate its eigenpairs.
pub(super) fn take_apart(
    statics: &Statics<'_>,
    states: &SelfStresses,
    candidates: &mut [Candidate],
) -> Result<()> {
    let chunks: Vec<_> = candidates.chunks(32).collect();
    let found = statics.map("preparing the pairs", &chunks, 10, |chunk| {
        let lost = chunk.iter().map(|one| Lost {
            damage: &one.damage,
            deciding: &one.deciding,
            zeros: states.nullity(one.deciding.iter().copied()),
        });
        statics.spectra(&lost.collect::<Vec<_>>())
    })?;
    for (candidate, spectrum) in candidates.iter_mut().zip(found.into_iter().flatten()) {
        candidate.eigenpairs = spectrum.pairs;
    }
    Ok(())
}
