//! The eigenpairs of a loss's block of P, however many pieces its members have.

use super::equilibrium::Statics;
use crate::math::sparse::Sparse;
use redundancy_core::algebra::{add_scaled, dot};
use redundancy_model::Result;
use redundancy_model::diagnostics::survival;
use redundancy_model::math::eigen::eigenpairs;
use redundancy_model::mechanics::damage::Damage;

/// Losses divide by an eigenvalue, so it must be this many times its error.
const OVER_ERROR: f64 = 1e7;

pub(crate) struct Lost<'a> {
    pub damage: &'a Damage,
    /// See `Runs::deciding_modes`.
    pub deciding: &'a [usize],
    /// The number of zeros in their block of P.
    pub zeros: usize,
}

/// All vectors are by mode.
pub(crate) struct Spectrum {
    /// Pre-deformations of the deciding modes that strain nothing.
    pub free_motions: Vec<Sparse>,
    /// The eigenvalues, ascending and without the zeros, each with its vector.
    pub pairs: Vec<(f64, Sparse)>,
}

impl Statics<'_> {
    /// The losses share their solves.
    pub(crate) fn spectra(&self, losses: &[Lost<'_>]) -> Result<Vec<Spectrum>> {
        let modes: Vec<_> =
            losses.iter().map(|lost| lost.damage.modes(&self.assembly.structure)).collect();
        let blocks = Block::plain(self, losses, &modes)?;
        let of_one = |((lost, modes), mut block): ((&Lost<'_>, &Vec<usize>), Block)| {
            let mut inner = block.inner_pairs();
            if inner.get(lost.zeros).is_some_and(|least| least.0 <= OVER_ERROR * self.solve_error) {
                block = Block::refined(self, lost, modes)?;
                inner = block.inner_pairs();
            }
            let pairs = block.eigenpairs(&inner.split_off(lost.zeros), lost.deciding, modes);
            let by_mode =
                |(_, vector)| lost.deciding.iter().copied().zip::<Vec<_>>(vector).collect();
            Ok(Spectrum { free_motions: inner.into_iter().map(by_mode).collect(), pairs })
        };
        losses.iter().zip(&modes).zip(blocks).map(of_one).collect()
    }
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
    fn plain(statics: &Statics<'_>, chunk: &[Lost<'_>], modes: &[Vec<usize>]) -> Result<Vec<Self>> {
        let is_stored =
            |one: &Lost<'_>, modes: &[usize]| one.damage.lost.len() == 1 && one.deciding == modes;
        let solved = chunk.iter().zip(modes).filter(|(one, modes)| !is_stored(one, modes));
        let rows: Vec<_> =
            solved.map(|(one, modes)| ([&modes[..], one.deciding].concat(), one)).collect();
        let wanted: Vec<_> = rows.iter().map(|(rows, one)| [&rows[..], one.deciding]).collect();
        let mut solved = statics.projector_blocks(&wanted, f64::INFINITY)?.into_iter();
        let block = |(one, modes): (&Lost<'_>, &Vec<usize>)| {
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
    fn refined(statics: &Statics<'_>, lost: &Lost<'_>, modes: &[usize]) -> Result<Self> {
        let units: Vec<_> = lost.deciding.iter().map(|&mode| [(mode, 1.0)]).collect();
        let units: Vec<_> = units.iter().map(|unit| &unit[..]).collect();
        let columns = statics.assembly.engine.project(&units, 1e-14)?;
        let outer = columns.iter().flat_map(|column| modes.iter().map(|&mode| column[mode]));
        Ok(Self { outer: outer.collect(), inner: products(&columns) })
    }

    fn inner_pairs(&self) -> Vec<(f64, Vec<f64>)> {
        eigenpairs(self.inner.clone(), self.inner.len().isqrt())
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
