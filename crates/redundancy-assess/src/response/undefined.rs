//! The directions in which a result says nothing, because they are no degrees of freedom.

use redundancy_model::math::vector::{self, NEGLIGIBLE, Six, Span};
use redundancy_model::mechanics::assembly::Assembly;
use redundancy_model::mechanics::joints::Reduced;

/// By node, a motion that has a part in each direction that nothing determines. A loss has `reduced` some nodes.
pub(super) fn undetermined_motions(assembly: &Assembly, reduced: &[Reduced]) -> Vec<Six> {
    let Assembly { structure, dofs, .. } = assembly;
    let mut determined: Vec<[Span; 2]> =
        dofs.blocks.iter().map(|blocks| blocks.map(|block| block.span)).collect();
    for &Reduced { node, part, left, .. } in reduced {
        determined[node][part] = left;
    }
    // With random amounts, no two parts cancel where links combine them.
    let mut random = fastrand::Rng::with_seed(2022);
    let mut motions = vec![Six::default(); determined.len()];
    for (node, motion) in motions.iter_mut().enumerate() {
        for (part, free) in structure.free(node).into_iter().enumerate() {
            if determined[node][part].rank() < free.rank() {
                let any = [0; 3].map(|_| 1.0 + random.f64());
                motion[part] = determined[node][part].outside(free.inside(any));
            }
        }
    }
    structure.constraints().spread(&mut motions);
    motions
}

/// Whether each of the six directions has a part in such a motion.
pub(super) fn is_undefined(motion: Six) -> impl Iterator<Item = bool> {
    motion.into_iter().flat_map(|part| {
        let rounding = (1e-6 * vector::length(part)).max(NEGLIGIBLE);
        part.map(|value| value.abs() > rounding)
    })
}
