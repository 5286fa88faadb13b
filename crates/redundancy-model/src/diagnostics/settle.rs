//! Makes a mechanism of each near mechanism that lies within the precision of the coordinates.

use super::explain::explain;
use super::near::{self, Inspection, NOTICEABLE};
use crate::description::{Error, Id, Result};
use crate::mechanics::Structure;
use crate::mechanics::assembly::Assembly;
use crate::mechanics::dofs::Dofs;
use crate::mechanics::precision::Precision;
use redundancy_core::{Engine, Options, Solver, System};

/// The spring that holds such a mechanism is this many times stiffer than any mode.
const RIGID: f64 = 1e8;

fn springs_on(held: &[usize], structure: &Structure, dofs: &Dofs) -> Vec<(usize, f64)> {
    let modes = structure.order.iter().flat_map(|&key| structure.local_modes(key));
    let stiffnesses =
        modes.map(|mode| mode.stiffness * (mode.stretch.powi(2) + dofs.lever.powi(-2)));
    let stiffness = RIGID * stiffnesses.fold(0.0, f64::max);
    held.iter().map(|&dof| (dof, stiffness)).collect()
}

impl Assembly {
    /// `choose` picks the solver once A and C are known.
    pub fn new(
        structure: Structure,
        choose: impl FnOnce(&System) -> redundancy_core::Result<Solver>,
        options: Options,
    ) -> Result<Self> {
        let dofs = Dofs::new(&structure).without_units(&structure);
        let system = dofs.system(&structure)?;
        let solver = choose(&system)?;
        let engine = start(&structure, &dofs, system, solver, options, None)?;
        Ok(Self { structure, dofs, engine })
    }
}

/// The engine for a structure. `system` is its A and C.
pub(crate) fn start(
    structure: &Structure,
    dofs: &Dofs,
    mut system: System,
    solver: Solver,
    options: Options,
    removed: Option<&[Id]>,
) -> Result<Engine> {
    let precision = Precision::of(structure);
    let allows_mechanisms = options.allows_mechanisms();
    let loose = if precision.is_coarse() {
        near::loose_dofs(structure, dofs, precision)
    } else {
        Vec::new()
    };
    if !loose.is_empty() {
        system.hold(&springs_on(&loose, structure, dofs));
    }
    // With loose nodes the engine only serves to count the other mechanisms, unless they are allowed.
    let options = options.allow_mechanisms(allows_mechanisms || !loose.is_empty());
    let mut engine = Engine::with_options(system, solver, options)
        .map_err(|error| explain(error, structure, dofs, removed.unwrap_or_default()))?;
    settle(structure, dofs, &mut engine, allows_mechanisms, removed)?;
    Ok(engine)
}

/// Holds the near mechanisms, or refuses them as the result of an edit that has `removed` these
/// members. Returns whether that took a recomputation.
pub(crate) fn settle(
    structure: &Structure,
    dofs: &Dofs,
    engine: &mut Engine,
    allows_mechanisms: bool,
    removed: Option<&[Id]>,
) -> Result<bool> {
    let precision = Precision::of(structure);
    if !precision.is_coarse() {
        return Ok(false);
    }
    let found = Inspection {
        structure,
        dofs,
        engine,
        precision,
        uncertainty: precision.exact,
        survivals: &[],
    }
    .run()?;
    let count = found.held.len() + engine.mechanisms();
    if count > 0 && !allows_mechanisms {
        let mut motion = found.motion;
        if let Err(redundancy_core::Error::Singular { motion: held, .. }) = engine.require_stable()
        {
            motion.extend(held.into_iter().filter(|entry| entry.1.abs() > NOTICEABLE));
        }
        return Err(Error::Mechanism {
            count: removed.is_none().then_some(count),
            removed: removed.unwrap_or_default().to_vec(),
            moving: dofs.movements(structure, &motion),
            tolerance: structure.tolerance,
        });
    }
    if found.held.is_empty() {
        return Ok(false);
    }
    let springs = springs_on(&found.held, structure, dofs);
    engine.hold(&springs).map_err(|error| explain(error, structure, dofs, &[]))?;
    Ok(true)
}
