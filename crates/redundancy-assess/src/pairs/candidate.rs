//! The whole members and springs that can be lost, each with the eigenpairs of its block of P.

use super::results::MemberPair;
use crate::math::sparse::Sparse;
use crate::statics::equilibrium::Statics;
use redundancy_core::algebra::{SelfStresses, add_scaled, dot};
use redundancy_model::diagnostics::survival;
use redundancy_model::math::eigen::eigenpairs;
use redundancy_model::mechanics::Structure;
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::mechanics::runs::Runs;
use redundancy_model::mechanics::wholes::wholes;
use redundancy_model::{Report, Result};

/// The pairs divide by an eigenvalue, so it must be this many times its error.
const OVER_ERROR: f64 = 1e7;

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
        let modes: Vec<_> =
            chunk.iter().map(|one| one.damage.modes(&statics.assembly.structure)).collect();
        let blocks = Block::plain(statics, chunk, &modes)?;
        let of_one = |((one, modes), block): ((&Candidate, &Vec<usize>), Block)| {
            let zeros = states.nullity(one.deciding.iter().copied());
            let mut inner = block.inner_pairs(zeros);
            if inner.first().is_none_or(|least| least.0 > OVER_ERROR * statics.solve_error) {
                return Ok(block.eigenpairs(&inner, &one.deciding, modes));
            }
            let block = Block::refined(statics, one, modes)?;
            inner = block.inner_pairs(zeros);
            Ok(block.eigenpairs(&inner, &one.deciding, modes))
        };
        chunk.iter().zip(&modes).zip(blocks).map(of_one).collect::<Result<Vec<_>>>()
    })?;
    for (candidate, eigenpairs) in candidates.iter_mut().zip(found.into_iter().flatten()) {
        candidate.eigenpairs = eigenpairs;
    }
    Ok(())
}

/// A member's block of P is X D⁺ Xᵀ, from its columns in the deciding modes alone. So a run of
/// hundreds of pieces costs little more than one of them.
struct Block {
    /// X, column after column.
    outer: Vec<f64>,
    /// D, the block in the deciding modes.
    inner: Vec<f64>,
}

impl Block {
    fn plain(
        statics: &Statics<'_>,
        chunk: &[Candidate],
        modes: &[Vec<usize>],
    ) -> Result<Vec<Self>> {
        let is_stored =
            |one: &Candidate, modes: &[usize]| one.damage.lost.len() == 1 && one.deciding == modes;
        let solved = chunk.iter().zip(modes).filter(|(one, modes)| !is_stored(one, modes));
        let rows: Vec<_> =
            solved.map(|(one, modes)| ([&modes[..], &one.deciding].concat(), one)).collect();
        let wanted: Vec<_> = rows.iter().map(|(rows, one)| [&rows[..], &one.deciding]).collect();
        let mut solved = statics.projector_blocks(&wanted, f64::INFINITY)?.into_iter();
        let block = |(one, modes): (&Candidate, &Vec<usize>)| {
            if is_stored(one, modes) {
                let structure = &statics.assembly.structure;
                let modes = structure.modes(structure.order[one.damage.lost[0]]);
                let inner = survival::block(&statics.assembly.engine, modes)?;
                return Ok(Self { outer: inner.clone(), inner });
            }
            let mut block = Self { outer: Vec::new(), inner: Vec::new() };
            let entries = solved.next().expect("each was solved");
            for column in entries.chunks((modes.len() + one.deciding.len()).max(1)) {
                block.outer.extend(&column[..modes.len()]);
                block.inner.extend(&column[modes.len()..]);
            }
            Ok(block)
        };
        chunk.iter().zip(modes).map(block).collect()
    }

    /// As P is a projector, D is the product of its own columns, which keeps the digits of a small eigenvalue.
    fn refined(statics: &Statics<'_>, candidate: &Candidate, modes: &[usize]) -> Result<Self> {
        let units: Vec<_> = candidate.deciding.iter().map(|&mode| [(mode, 1.0)]).collect();
        let units: Vec<_> = units.iter().map(|unit| &unit[..]).collect();
        let columns = statics.assembly.engine.project(&units, 1e-14)?;
        let outer = columns.iter().flat_map(|column| modes.iter().map(|&mode| column[mode]));
        Ok(Self { outer: outer.collect(), inner: products(&columns) })
    }

    fn inner_pairs(&self, zeros: usize) -> Vec<(f64, Vec<f64>)> {
        eigenpairs(self.inner.clone(), self.inner.len().isqrt()).split_off(zeros)
    }

    fn eigenpairs(
        &self,
        inner: &[(f64, Vec<f64>)],
        deciding: &[usize],
        modes: &[usize],
    ) -> Vec<(f64, Sparse)> {
        let by_mode = |vector: &[f64]| modes.iter().copied().zip(vector.iter().copied()).collect();
        // What rounding has left of a nearly rigid member's redundancy would only overflow.
        let usable = |value: f64| value.clamp(1e-30, 1.0);
        if deciding == modes {
            return inner.iter().map(|(value, vector)| (usable(*value), by_mode(vector))).collect();
        }
        // The block is F Fᵀ, which has the eigenvalues of Fᵀ F.
        let of_pair = |(value, shares): &(f64, Vec<f64>)| {
            combined(self.outer.chunks(modes.len()), shares, usable(*value))
        };
        let factor: Vec<_> = inner.iter().map(of_pair).collect();
        let pair = |(value, shares): (f64, Vec<f64>)| {
            let vector = combined(factor.iter().map(Vec::as_slice), &shares, usable(value));
            (usable(value), by_mode(&vector))
        };
        eigenpairs(products(&factor), factor.len()).into_iter().map(pair).collect()
    }
}

/// The scalar product of every two vectors.
fn products(vectors: &[Vec<f64>]) -> Vec<f64> {
    vectors.iter().flat_map(|left| vectors.iter().map(|right| dot(left, right))).collect()
}

/// Σ share vector / √square.
fn combined<'a>(vectors: impl Iterator<Item = &'a [f64]>, shares: &[f64], square: f64) -> Vec<f64> {
    let mut sum = Vec::new();
    for (vector, share) in vectors.zip(shares) {
        sum.resize(vector.len(), 0.0);
        add_scaled(&mut sum, share / square.sqrt(), vector);
    }
    sum
}
