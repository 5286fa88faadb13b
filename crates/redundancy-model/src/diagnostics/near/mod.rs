//! Near mechanisms and nearly critical members: what only the rounding of coordinates holds up.
//! docs/method.md explains the measure.

mod kinematics;
mod local;
mod members;
mod search;

pub(crate) use members::NearlyCritical;

use crate::diagnostics::survival::Survival;
use crate::math::vector::NEGLIGIBLE;
use crate::mechanics::Structure;
use crate::mechanics::dofs::Dofs;
use crate::mechanics::precision::Precision;
use kinematics::{Kinematics, Weakness, Weights};
use redundancy_core::algebra::{Inverse, Problem, pivots_of};
use redundancy_core::{Engine, Error, Result};
use search::{Flexibility, MechanismSearch};

/// Stiffnesses within this ratio of each other are as good as equal ones for the search.
const EVEN: f64 = 100.0;
/// With more rounding than this, the engine's factor does not serve.
const POOR_ROUNDING: f64 = 1e-4;
/// A node moves noticeably from this share of the largest movement on.
pub(crate) const NOTICEABLE: f64 = 0.02;
/// Losing a member turns the others around it by at most about this many times its own strain.
const LARGEST_LEVER: f64 = 50.0;

#[derive(Default)]
pub(crate) struct Findings {
    /// One degree of freedom for each near mechanism. Holding them stops all.
    pub held: Vec<usize>,
    /// What moves in them, by degree of freedom.
    pub motion: Vec<(usize, f64)>,
    /// How far the nodes would have to move for all of them to be mechanisms.
    pub distance: f64,
    pub nearly_critical: NearlyCritical,
    /// Whether the geometry is too badly conditioned to search to the end.
    pub is_incomplete: bool,
}

impl Findings {
    fn add(&mut self, weaknesses: &[Weakness], held: &[usize]) {
        self.held.extend(held);
        for Weakness { motion, distance } in weaknesses {
            let size = motion.iter().fold(0.0_f64, |size, entry| size.max(entry.1.abs()));
            let scaled = motion.iter().map(|&(dof, value)| (dof, value / size));
            let mut moving: Vec<_> = scaled.filter(|entry| entry.1.abs() > NOTICEABLE).collect();
            moving.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
            self.motion.extend(moving);
            self.distance = self.distance.max(*distance);
        }
    }
}

/// What to search, and for what.
#[derive(Clone, Copy)]
pub(crate) struct Inspection<'a> {
    pub structure: &'a Structure,
    pub dofs: &'a Dofs,
    pub engine: &'a Engine,
    pub precision: Precision,
    /// How far each node may be off.
    pub uncertainty: f64,
    /// For each member in order, or empty to leave nearly critical members aside.
    pub survivals: &'a [Option<Survival>],
}

/// The degrees of freedom that hold the near mechanisms of single nodes. This needs no factor, so
/// it can spare the engine a nearly singular K. Exact mechanisms are left to the engine.
pub(crate) fn loose_dofs(structure: &Structure, dofs: &Dofs, precision: Precision) -> Vec<usize> {
    let kinematics = Kinematics::new(structure, dofs, precision.exact, Weights::Geometry);
    let exact = 0.01 * NEGLIGIBLE * precision.typical_length;
    let mut nodes = local::weak_nodes(&kinematics);
    nodes.retain(|node| node.weaknesses.iter().any(|weakness| weakness.distance > exact));
    nodes.into_iter().flat_map(|node| node.held).collect()
}

impl Inspection<'_> {
    pub(crate) fn run(self) -> Result<Findings> {
        if self.engine.dofs() == 0 {
            return Ok(Findings::default());
        }
        self.engine.options().report("looking for near mechanisms", 0.0)?;
        self.with_engine()?.map_or_else(|| self.with_geometry(), Ok)
    }

    /// The findings, if the engine's factor is enough for them. Soft members would crowd out a near
    /// mechanism, so with uneven stiffnesses it can only show that there is nothing to find.
    fn with_engine(self) -> Result<Option<Findings>> {
        let engine = self.engine;
        let rounding = engine.solve_error().unwrap_or(f64::INFINITY);
        if engine.mechanisms() > 0 || rounding > POOR_ROUNDING {
            return Ok(None);
        }
        let kinematics =
            Kinematics::new(self.structure, self.dofs, self.uncertainty, Weights::Stiffnesses);
        let flexibility = Flexibility::Engine(engine, rounding);
        let search = MechanismSearch { kinematics: &kinematics, flexibility, engine };
        let pulls = search.pulls()?;
        if kinematics.spread > EVEN {
            let is_clear = search::is_quiet(&pulls)
                && members::suspects(&search, &pulls, self.survivals, 1.0).is_empty();
            return Ok(is_clear.then(Findings::default));
        }
        if !search.weaknesses(&pulls)?.is_empty() {
            return Ok(None);
        }
        let suspects = members::suspects(&search, &pulls, self.survivals, self.most_reserve());
        let nearly_critical = members::examine(&search, &suspects)?;
        Ok(Some(Findings { nearly_critical, ..Findings::default() }))
    }

    /// Holds the near mechanisms as they are found, until there are no more.
    fn with_geometry(self) -> Result<Findings> {
        let engine = self.engine;
        let mut findings = Findings::default();
        let mut kinematics =
            Kinematics::new(self.structure, self.dofs, self.uncertainty, Weights::Geometry);
        kinematics.hold(&engine.held());
        for node in local::weak_nodes(&kinematics) {
            findings.add(&node.weaknesses, &node.held);
        }
        kinematics.hold(&findings.held);

        let positions = self.dofs.positions(self.structure);
        let springs = vec![0.0; engine.dofs()];
        loop {
            let rows = &kinematics.strain;
            let options = engine.options();
            let problem = Problem { rows, stabilisers: &springs, positions: &positions, options };
            let inverse = match Inverse::new(problem, engine.solver()) {
                Err(Error::IllConditioned { .. }) => {
                    return Ok(Findings { is_incomplete: true, ..findings });
                }
                other => other?,
            };
            let search = MechanismSearch {
                kinematics: &kinematics,
                flexibility: Flexibility::Own(&inverse),
                engine,
            };
            let pulls = search.pulls()?;
            let weaknesses = search.weaknesses(&pulls)?;
            if weaknesses.is_empty() {
                let suspects =
                    members::suspects(&search, &pulls, self.survivals, self.most_reserve());
                findings.nearly_critical = members::examine(&search, &suspects)?;
                return Ok(findings);
            }
            let values =
                |weakness: &Weakness| weakness.motion.iter().map(|entry| entry.1).collect();
            let mut held = pivots_of(weaknesses.iter().map(values).collect());
            // Beside members of absurd lengths, holding a degree of freedom may not stop its motion.
            held.retain(|dof| !findings.held.contains(dof));
            if held.is_empty() {
                return Ok(Findings { is_incomplete: true, ..findings });
            }
            findings.add(&weaknesses, &held);
            kinematics.hold(&held);
        }
    }

    /// A member with a larger reserve is not nearly critical, however far the structure turns.
    fn most_reserve(self) -> f64 {
        (LARGEST_LEVER * 2.0 * self.uncertainty / self.precision.typical_length).powi(2).max(1e-3)
    }
}
