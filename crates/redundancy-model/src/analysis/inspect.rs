//! What an editor or an optimiser asks of an analysis, beyond its report.

use super::Analysis;
use crate::description::{Error, Id, Result, Sections, Units, connection};
use crate::diagnostics::{Slip, Spectrum, survival};
use crate::math::vector::Vector;
use crate::mechanics::assembly::Assembly;

impl Analysis {
    /// Each case of close nodes, a node on a member or a duplicate member.
    #[doc(hidden)]
    pub fn slips(&self) -> Vec<Slip> {
        self.assembly.structure.slips()
    }

    /// The eigenpairs of the blocks of P of some members, each by the positions of its pieces in the model.
    ///
    /// # Panics
    /// If the model has no member at one of the positions.
    #[doc(hidden)]
    pub fn spectra(&self, members: &[&[usize]]) -> Result<Vec<Spectrum>> {
        self.assembly.spectra(members)
    }

    /// One of those where the `dropped` zeros are known. It takes no solve, and counts every other
    /// eigenvalue up to `zero` as a mechanism.
    #[doc(hidden)]
    pub fn rough_spectrum(&self, pieces: &[usize], dropped: usize, zero: f64) -> Result<Spectrum> {
        self.assembly.rough_spectrum(pieces, dropped, zero)
    }

    /// Whether the loss of a member makes a mechanism of the model as it is drawn. This is quick, since it
    /// leaves out the search for near mechanisms.
    pub fn is_critical(&self, member: &Id) -> Result<bool> {
        let key = self.assembly.structure.require_key("", "the request names member", member)?;
        Ok(survival::survivals(
            &self.assembly.structure,
            &self.assembly.dofs,
            &self.assembly.engine,
            &[key],
        )?[0]
            .is_none())
    }

    /// 2 for a plane structure, and 3 for one in space.
    #[doc(hidden)]
    pub fn dimension(&self) -> u8 {
        self.assembly.structure.dimension
    }

    /// The pairs of nodes that equations join.
    #[doc(hidden)]
    pub fn equated(&self) -> Vec<[&Id; 2]> {
        connection::bonds([].iter(), &[], &self.assembly.structure.equations).collect()
    }

    /// If there are mechanisms: a refusal of the edit that has `removed` these members, and each
    /// node's translation in one mix of them.
    #[doc(hidden)]
    pub fn mechanism(&self, removed: &[Id]) -> Option<(Error, Vec<Vector>)> {
        let Assembly { structure, dofs, engine } = &self.assembly;
        let Err(redundancy_core::Error::Singular { motion, .. }) = engine.require_stable() else {
            return None;
        };
        let mut values = vec![0.0; engine.dofs()];
        for &(dof, value) in motion.iter() {
            values[dof] = value;
        }
        let removed = removed.to_vec();
        let moving = dofs.movements(structure, &motion);
        let shifts = dofs.motions(structure, &values).into_iter().map(|[shift, _]| shift);
        Some((Error::Mechanism { count: None, removed, moving, tolerance: None }, shifts.collect()))
    }

    /// The model's units, if it names them.
    #[doc(hidden)]
    pub fn units(&self) -> Option<Units> {
        self.assembly.structure.units
    }

    /// The sections, with the keys that their profiles and grades stand for. [`Analysis::model`] has
    /// them as they were given.
    #[doc(hidden)]
    pub fn sections(&self) -> &Sections {
        &self.assembly.structure.sections
    }
}
