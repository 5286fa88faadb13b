//! Which members the literal model can lose, and what it keeps of its stiffness then.

use super::explain::PRINTED_ACCURACY;
use crate::description::{Result, Warning, WarningKind};
use crate::math::eigen::{eigenpairs, eigenvalues};
use crate::mechanics::Structure;
use crate::mechanics::assembly::Assembly;
use crate::mechanics::damage::Damage;
use crate::mechanics::dofs::Dofs;
use crate::mechanics::incidence::Incidence;
use crate::mechanics::joints::Joints;
use crate::mechanics::runs::Runs;
use crate::mechanics::wholes::Whole;
use redundancy_core::Engine;
use std::ops::Range;

/// The solves for better blocks than the stored ones, times the modes, that are always affordable.
const SOLVES_TIMES_MODES: usize = 10_000_000;

/// What is known of the loss of a member that is not critical.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Survival {
    /// The number of rotations that cease to be degrees of freedom.
    pub dropped: usize,
    /// The least eigenvalue of its block of P, past the zeros of those.
    pub reserve: f64,
}

/// Whether the stored blocks of P show their rounding in print.
fn is_rough(engine: &Engine) -> bool {
    engine.stored_rounding() > PRINTED_ACCURACY
}

fn can_refine(engine: &Engine) -> bool {
    engine.modes().saturating_mul(engine.modes()) <= SOLVES_TIMES_MODES
}

/// A member's block of P.
pub fn block(engine: &Engine, modes: Range<usize>) -> Result<Vec<f64>> {
    let must_refine = modes.len() > 1 && is_rough(engine) && can_refine(engine);
    match engine.stored_block(modes.clone()).filter(|_| !must_refine) {
        Some(block) => Ok(block),
        None => Ok(engine.solved_block(modes)?),
    }
}

/// For the member of each key, and nothing for a critical one.
pub(crate) fn survivals(
    structure: &Structure,
    dofs: &Dofs,
    engine: &Engine,
    keys: &[usize],
) -> Result<Vec<Option<Survival>>> {
    let groups: Vec<_> = keys.iter().map(|&key| structure.modes(key)).collect();
    let mechanisms = engine.mechanisms_without(&groups)?;
    let diagonal = engine.diagonal();
    let joints = mechanisms.iter().any(|&count| count > 0).then(|| Joints::new(structure, dofs));
    let survival = |((&key, modes), dropped): ((&usize, Range<usize>), usize)| {
        // Rotations that cease to be degrees of freedom are no mechanisms.
        if dropped > 0
            && joints.as_ref().is_some_and(|joints| dropped > joints.dropped_without(&[key], &[]))
        {
            return Ok(None);
        }
        let reserve = match modes.len() {
            count if count <= dropped => 1.0,
            1 => diagonal[modes.start],
            count => eigenvalues(block(engine, modes)?, count)[dropped].clamp(0.0, 1.0),
        };
        Ok(Some(Survival { dropped, reserve }))
    };
    keys.iter().zip(groups).zip(mechanisms).map(survival).collect()
}

/// Whether the structure has a new mechanism without each of these whole members. This takes no block of P.
pub(super) fn are_critical(
    Assembly { structure, dofs, engine }: &Assembly,
    runs: &Runs<'_>,
    wholes: &[Whole],
) -> Result<Vec<bool>> {
    let sets: Vec<_> = wholes.iter().map(|whole| runs.deciding_modes(&whole.damage)).collect();
    let nullities = engine.mechanisms_without_sets(sets.iter().map(|set| set.iter().copied()))?;
    let joints = Joints::new(structure, dofs);
    let is_critical = |((Whole { damage, .. }, set), nullity): ((&Whole, Vec<usize>), usize)| {
        let zeros = damage.modes(structure).len() - (set.len() - nullity);
        let keys: Vec<_> = damage.keys(structure).collect();
        zeros > joints.dropped_without(&keys, &damage.bare_nodes(structure, &runs.incidence))
            || damage.leaves_nothing(structure, &runs.incidence)
    };
    Ok(wholes.iter().zip(sets).zip(nullities).map(is_critical).collect())
}

/// The block of P of a member, or of the pieces of one, taken apart.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(hidden)]
pub struct Spectrum {
    /// Its rows.
    pub modes: Vec<usize>,
    /// The eigenvalues, ascending, each with its vector.
    pub pairs: Vec<(f64, Vec<f64>)>,
    /// The zeros that stand for degrees of freedom which go with the member.
    pub dropped: usize,
    /// The other zeros.
    pub mechanisms: usize,
}

impl Assembly {
    /// For members that each consist of the elements at these positions.
    pub(crate) fn spectra(&self, members: &[&[usize]]) -> Result<Vec<Spectrum>> {
        let Self { structure, dofs, engine } = self;
        let damages: Vec<_> =
            members.iter().map(|pieces| Damage::of_elements(pieces.iter().copied())).collect();
        let modes: Vec<_> = damages.iter().map(|damage| damage.modes(structure)).collect();
        let zeros = engine.mechanisms_without_sets(modes.iter().map(|set| set.iter().copied()))?;
        let joints = Joints::new(structure, dofs);
        let incidence =
            members.iter().any(|pieces| pieces.len() > 1).then(|| Incidence::new(structure));
        let spectrum = |((damage, modes), zeros): ((&Damage, Vec<usize>), usize)| {
            let keys: Vec<_> = damage.keys(structure).collect();
            let mut dropped = 0;
            if zeros > 0 {
                let incidence = incidence.as_ref().filter(|_| keys.len() > 1);
                let bare = incidence
                    .map_or(Vec::new(), |incidence| damage.bare_nodes(structure, incidence));
                dropped = zeros.min(joints.dropped_without(&keys, &bare));
            }
            let pairs = self.eigenpairs(&keys, &modes)?;
            Ok(Spectrum { pairs, modes, dropped, mechanisms: zeros - dropped })
        };
        damages.iter().zip(modes).zip(zeros).map(spectrum).collect()
    }

    /// One of those where the `dropped` zeros are known. It takes no solve, and counts every other
    /// eigenvalue up to `zero` as a mechanism.
    pub(crate) fn rough_spectrum(
        &self,
        pieces: &[usize],
        dropped: usize,
        zero: f64,
    ) -> Result<Spectrum> {
        let damage = Damage::of_elements(pieces.iter().copied());
        let modes = damage.modes(&self.structure);
        let pairs = self.eigenpairs(&Vec::from_iter(damage.keys(&self.structure)), &modes)?;
        let mechanisms = pairs.iter().skip(dropped).filter(|pair| pair.0 <= zero).count();
        Ok(Spectrum { pairs, modes, dropped, mechanisms })
    }

    fn eigenpairs(&self, keys: &[usize], modes: &[usize]) -> Result<Vec<(f64, Vec<f64>)>> {
        let block = match (keys, modes) {
            (_, &[mode]) => vec![self.engine.redundancy(mode)?],
            (&[key], _) => block(&self.engine, self.structure.modes(key))?,
            _ => symmetric_block(&self.engine, modes)?,
        };
        Ok(eigenpairs(block, modes.len()))
    }
}

/// Each entry of P is the geometric mean of two of R.
fn symmetric_block(engine: &Engine, modes: &[usize]) -> Result<Vec<f64>> {
    let block = engine.block(modes, modes)?;
    let entry = |i: usize, j: usize| {
        (block[(i, j)] * block[(j, i)]).abs().sqrt().copysign(block[(i.min(j), i.max(j))])
    };
    Ok((0..modes.len().pow(2)).map(|at| entry(at / modes.len(), at % modes.len())).collect())
}

/// The warning for reserves whose error shows in print.
pub(crate) fn rough_reserves(structure: &Structure, engine: &Engine) -> Option<Warning> {
    let has_blocks = || structure.order.iter().any(|&key| structure.modes(key).len() > 1);
    (is_rough(engine) && !can_refine(engine) && has_blocks()).then(|| {
        let error = engine.stored_rounding();
        let message = format!(
            "the model is badly conditioned, so a beam's reserve may be off by {error:.0e}"
        );
        Warning::new(WarningKind::LostAccuracy, message)
    })
}
