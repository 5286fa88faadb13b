//! The sway imperfection of EN 1993-1-1, 5.3.2. A structure that leans is an upright one whose loads are turned.

use super::equilibrium::Statics;
use crate::math::sparse::Sparse;
use redundancy_model::Result;
use redundancy_model::loading::{Loading, NodeLoads};
use redundancy_model::math::vector::{self, GLOBAL, Six, Vector};

/// φ₀, without the reductions for height and for many columns.
const ANGLE: f64 = 1.0 / 200.0;

/// The lean about one axis, under one load case.
pub(crate) struct Lean {
    axis: Vector,
    /// What it adds to the loads on the degrees of freedom.
    pub loads: Sparse,
    /// By mode, the stress that those cause while every mode acts. It is kept only if there are one-way bars.
    pub stresses: Vec<f64>,
}

impl Lean {
    /// One in the plane. In space there are two, across the global axis along which most of the load acts.
    pub(crate) fn all(statics: &Statics<'_>, loading: &Loading) -> Result<Vec<Self>> {
        let total =
            |axis: usize| loading.forces.iter().map(|load| load[0][axis].abs()).sum::<f64>();
        let upright = (0..3).max_by(|&a, &b| total(a).total_cmp(&total(b)));
        let is_plane = statics.assembly.structure.dimension == 2;
        let axes = (0..3).filter(|&axis| if is_plane { axis == 2 } else { Some(axis) != upright });
        let about = |axis: usize| {
            let mut lean = Self { axis: GLOBAL[axis], loads: Sparse::new(), stresses: Vec::new() };
            lean.loads = lean.of(statics, loading.forces.iter().copied().enumerate());
            if !statics.one_way.bars.is_empty() {
                let motion =
                    statics.assembly.engine.solve_sparse(std::slice::from_ref(&lean.loads))?;
                lean.stresses = statics.rows.deform(&motion[0]);
            }
            Ok(lean)
        };
        axes.map(about).collect()
    }

    /// What it adds to these loads on nodes.
    pub(crate) fn of(
        &self,
        statics: &Statics<'_>,
        loads: impl Iterator<Item = (usize, Six)>,
    ) -> Sparse {
        let turned = |(node, [force, _]): (usize, Six)| {
            (node, [vector::times(ANGLE, vector::cross(self.axis, force)), [0.0; 3]])
        };
        statics.sparse_on_dofs(&NodeLoads::from_iter(loads.map(turned)))
    }
}
