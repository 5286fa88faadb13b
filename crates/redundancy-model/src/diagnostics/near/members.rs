//! The members without which there is a near mechanism.
//!
//! Such a mechanism is among the motions that the member's own pre-deformations cause. Those strain
//! the others by the member's block of P, and the pulls show how far they turn them, for all members
//! at once. Only where the two are alike does a member get solves of its own.

use super::kinematics::{Gradients, Part};
use super::search::{Image, MechanismSearch, weak_combinations};
use crate::diagnostics::survival::Survival;
use crate::mechanics::joints::{Joints, Reduced};
use redundancy_core::Result;

/// Covers the scatter of the pulls.
const SAFETY: f64 = 10.0;
/// Loads solved for at once.
const BATCH: usize = 32;
/// The solves that are always affordable, and the number of them times the modes.
const FEWEST_SOLVES: usize = 256;
const SOLVES_TIMES_MODES: usize = 10_000_000;

pub(super) struct Suspect {
    position: usize,
    /// The squared strain of the others over their squared turning, at the least.
    ratio: f64,
}

/// The suspects with a reserve up to `most_reserve`, the likeliest first.
pub(super) fn suspects(
    search: &MechanismSearch<'_>,
    pulls: &[Image],
    survivals: &[Option<Survival>],
    most_reserve: f64,
) -> Vec<Suspect> {
    let mut found = Vec::new();
    for (position, (part, survival)) in search.kinematics.parts.iter().zip(survivals).enumerate() {
        let Some(survival) = survival.filter(|survival| survival.dropped < part.modes.len()) else {
            continue;
        };
        let reserve = search.reserve(part.modes.clone(), survival);
        let reserve = (reserve - 10.0 * search.flexibility.rounding()).max(0.0);
        let strains = pulls.iter().flat_map(|pull| &pull.strain[part.modes.clone()]);
        let turning = strains.map(|strain| strain * strain).sum::<f64>() / pulls.len() as f64;
        if reserve <= most_reserve && reserve < SAFETY * turning {
            found.push(Suspect { position, ratio: reserve / turning });
        }
    }
    found.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
    found
}

/// The nearly critical members' positions, each with the distance to a mechanism without it.
#[derive(Default)]
pub(crate) struct NearlyCritical {
    pub members: Vec<(usize, f64)>,
    /// The suspects that were judged by the pulls alone, to keep the time linear.
    pub estimated: usize,
}

pub(super) fn examine(
    search: &MechanismSearch<'_>,
    suspects: &[Suspect],
) -> Result<NearlyCritical> {
    let kinematics = search.kinematics;
    let mut found = NearlyCritical::default();
    let Some(widest) = suspects.iter().map(|one| kinematics.parts[one.position].modes.len()).max()
    else {
        return Ok(found);
    };
    let affordable = FEWEST_SOLVES.max(SOLVES_TIMES_MODES / kinematics.strain.count()) / widest;
    let (solved, estimated) = suspects.split_at(affordable.min(suspects.len()));
    let joints = Joints::new(kinematics.structure, kinematics.dofs);
    let mut gradients = Gradients::new(kinematics.structure);

    for (index, batch) in solved.chunks(BATCH / widest).enumerate() {
        let done = (index * (BATCH / widest)) as f64 / solved.len() as f64;
        search.engine.options().report("finding the nearly critical members", done)?;
        let parts = || batch.iter().map(|suspect| &kinematics.parts[suspect.position]);
        let modes: Vec<_> = parts().flat_map(|part| part.modes.clone()).collect();
        let mut motions = pre_deformed(search, &modes)?.into_iter();
        for (suspect, part) in batch.iter().zip(parts()) {
            let own = motions.by_ref().take(part.modes.len());
            let image_of = |motion| image_without(search, &joints, part, motion);
            let images = own.map(image_of).collect();
            let distance =
                |motion: Vec<f64>| search.distance(&motion, Some(suspect.position), &mut gradients);
            let nearest = weak_combinations(images, &image_of)
                .into_iter()
                .map(distance)
                .fold(f64::INFINITY, f64::min);
            if nearest <= kinematics.uncertainty {
                found.members.push((suspect.position, nearest));
            }
        }
    }
    let likely = estimated.iter().filter(|suspect| suspect.ratio <= 1.0);
    found.members.extend(likely.map(|suspect| (suspect.position, kinematics.uncertainty)));
    found.estimated = estimated.len();
    Ok(found)
}

/// The motion under a unit pre-deformation of each mode, refined to about twelve digits.
fn pre_deformed(search: &MechanismSearch<'_>, modes: &[usize]) -> Result<Vec<Vec<f64>>> {
    let rows = &search.kinematics.strain;
    let dofs = search.engine.dofs();
    let mut motions = vec![vec![0.0; dofs]; modes.len()];
    let mut error = 1.0;
    while error > 1e-12 {
        let residual = |(motion, &mode): (&Vec<f64>, &usize)| {
            let mut load = vec![0.0; dofs];
            if error < 1.0 {
                let mut stress = rows.deform(motion);
                stress[mode] -= 1.0;
                rows.add_forces(&mut load, -1.0, &stress);
            } else {
                rows.get(mode).add_to(&mut load, rows.get(mode).weight);
            }
            load
        };
        let mut steps: Vec<_> = motions.iter().zip(modes).map(residual).collect();
        search.solve(&mut steps)?;
        for (motion, step) in motions.iter_mut().zip(&steps) {
            redundancy_core::algebra::add_scaled(motion, 1.0, step);
        }
        error *= search.flexibility.rounding();
    }
    Ok(motions)
}

/// What a motion does to the structure that is left without the member.
fn image_without(
    search: &MechanismSearch<'_>,
    joints: &Joints<'_>,
    part: &Part,
    mut motion: Vec<f64>,
) -> Image {
    for Reduced { node, part: index, left, .. } in joints.reduced_without(&[part.key], &[]) {
        let block = search.kinematics.dofs.blocks[node][index];
        let kept =
            left.inside(crate::math::vector::combine(block.span.basis(), &motion[block.dofs()]));
        for (dof, &axis) in block.dofs().zip(block.span.basis()) {
            motion[dof] = crate::math::vector::dot(axis, kept);
        }
    }
    let mut image = search.image(motion);
    image.strain[part.modes.clone()].fill(0.0);
    image.turning[part.turns.clone()].fill(0.0);
    image
}
