//! How much comes loose in a collapse.

use super::removal::Removal;
use super::study::Study;
use crate::math::sparse::{self, Sparse};
use crate::statics::equilibrium::Statics;
use crate::statics::solve::Solved;
use redundancy_model::Result;
use redundancy_model::math::vector::{self, Six};

/// A node that moves by less than this share of the largest motion is at rest.
const AT_REST: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Collapse {
    pub moving_nodes: usize,
    /// The largest over the load cases, if there are any.
    pub load_share: Option<f64>,
}

impl Collapse {
    pub(crate) fn of_nodes(nodes: &[usize], cases: &[Solved]) -> Self {
        let share = |case: &Solved| {
            let load = |node: usize| vector::length(case.loading.forces[node][0]);
            let total: f64 = (0..case.loading.forces.len()).map(load).sum();
            if total > 0.0 {
                nodes.iter().map(|&node| load(node)).sum::<f64>() / total + 0.0
            } else {
                0.0
            }
        };
        Self { moving_nodes: nodes.len(), load_share: cases.iter().map(share).reduce(f64::max) }
    }
}

/// A combination of motions in which none cancels another.
pub(super) fn mixed(motions: &[Sparse]) -> Sparse {
    let mut random = fastrand::Rng::with_seed(2022);
    let mut mix = Sparse::new();
    for motion in motions {
        let amount = 1.0 + random.f64();
        mix.extend(motion.iter().map(|&(mode, share)| (mode, amount * share)));
    }
    sparse::merged(mix)
}

/// The nodes that a motion moves. One that only turns counts only if no node moves, as when a beam spins.
/// `defined` takes from a node's motion what does not count.
pub(super) fn moving_nodes(
    statics: &Statics<'_>,
    displacements: &[f64],
    defined: impl Fn(usize, Six) -> Six,
) -> Vec<usize> {
    let assembly = statics.assembly;
    let motions = assembly.dofs.motions(&assembly.structure, displacements);
    let sizes = |(node, motion): (usize, Six)| {
        let [shift, turn] = defined(node, motion).map(vector::length);
        [shift, assembly.dofs.lever * turn]
    };
    let sizes: Vec<_> = motions.into_iter().enumerate().map(sizes).collect();
    let share = AT_REST.max(statics.solve_error.min(1e-3));
    let [shift, turn] = [0, 1].map(|part| sizes.iter().map(|size| size[part]).fold(0.0, f64::max));
    let (part, largest) = if shift > share * turn { (0, shift) } else { (1, turn) };
    (0..sizes.len()).filter(|&node| sizes[node][part] > share * largest).collect()
}

/// The same for the motion that these pre-deformations cause.
pub(super) fn nodes_moved_by(
    statics: &Statics<'_>,
    pre_deformations: &Sparse,
    defined: impl Fn(usize, Six) -> Six,
) -> Result<Vec<usize>> {
    let load = statics.forces_of(pre_deformations, Sparse::new());
    let displacements = statics.assembly.engine.solve_sparse(&[load])?;
    Ok(moving_nodes(statics, &displacements[0], defined))
}

/// The nodes that each of these critical losses sets free.
pub(super) fn loose_nodes(study: &Study<'_>, removals: &[&Removal]) -> Result<Vec<Vec<usize>>> {
    let load =
        |removal: &&Removal| study.statics.forces_of(&mixed(&removal.free_motions), Sparse::new());
    let motions = study
        .statics
        .assembly
        .engine
        .solve_sparse(&removals.iter().map(load).collect::<Vec<_>>())?;
    let nodes = |(removal, motion): (&&Removal, Vec<f64>)| {
        if removal.free_motions.is_empty() {
            // Nothing is left that could move.
            return removal.bare.clone();
        }
        moving_nodes(study.statics, &motion, |node, motion| removal.defined(node, motion))
    };
    Ok(removals.iter().zip(motions).map(nodes).collect())
}
