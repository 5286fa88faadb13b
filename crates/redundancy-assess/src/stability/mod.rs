//! Elastic buckling of the whole structure: the least α at which K - α G is singular.
//!
//! G is the geometric stiffness of the axial forces, with compression positive.

mod bending;
mod equations;
mod geometric;
mod lanczos;
mod rigid_parts;
mod screen;
mod shape;

pub(crate) use geometric::{Geometric, OwnForces, Stressed};
pub(crate) use lanczos::Accuracy;
pub(crate) use screen::Screen;
pub use shape::BucklingShape;

use crate::statics::equilibrium::Statics;
use crate::statics::one_way::{GapSearch, LostModes, NO_FORCE};
use crate::statics::release::Release;
use crate::statics::solve::Solved;
use lanczos::Lanczos;
use redundancy_core::algebra::{Block, add_scaled};
use redundancy_model::loading::{Loading, NodeLoads};
use redundancy_model::mechanics::damage::Damage;
use redundancy_model::wording::significant;
use redundancy_model::{Id, Result, Warning, WarningKind};

/// A loss's factor is given only below this. EN 1993-1-1, 5.2.1 allows a first-order analysis from here on.
pub(crate) const LARGEST_FACTOR: f64 = 10.0;
/// Below this factor, second-order effects raise the forces by more than half.
pub(crate) const SECOND_ORDER: f64 = 3.0;

/// One state whose stability is in question.
pub(crate) struct Question<'a> {
    pub statics: &'a Statics<'a>,
    pub geometric: &'a Geometric,
    pub loading: &'a Loading,
    /// By mode.
    pub forces: &'a [f64],
    /// The largest force.
    pub size: f64,
    pub damage: &'a Damage,
    pub load_changes: &'a NodeLoads,
    pub release: Release,
    /// A factor that is not below this one is left out.
    pub known: Option<f64>,
}

/// How much to find out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Nothing,
    Factor(Accuracy),
    Shape,
}

#[derive(Default)]
pub(crate) struct Buckling {
    pub factor: Option<f64>,
    pub shape: Option<BucklingShape>,
}

/// The factor below which that of the structure at rest counts, beside the one with the impact.
/// A higher one changes no verdict, and to find it would double the time.
pub(crate) fn counts_at_rest(with_impact: Option<f64>) -> Option<f64> {
    Some(with_impact.map_or(SECOND_ORDER, |factor| factor.min(SECOND_ORDER)))
}

impl<'a> Question<'a> {
    /// Of a load case on the whole structure.
    pub(crate) fn intact(
        statics: &'a Statics<'a>,
        geometric: &'a Geometric,
        case: &'a Solved,
    ) -> Result<Self> {
        static NO_DAMAGE: Damage = Damage { lost: Vec::new(), freed: Vec::new(), joint: None };
        static NO_CHANGES: NodeLoads = Vec::new();
        let size = case.solution.size;
        let release =
            GapSearch::new(statics, &LostModes::default())?.release_for_buckling(&case.gaps, size);
        Ok(Self {
            statics,
            geometric,
            loading: &case.loading,
            forces: &case.solution.state.forces,
            size,
            damage: &NO_DAMAGE,
            load_changes: &NO_CHANGES,
            release,
            known: None,
        })
    }

    /// A mechanism has no factor.
    pub(crate) fn answer(&self, wanted: Wanted) -> Result<Buckling> {
        let Self { statics, geometric, .. } = self;
        let accuracy = match wanted {
            _ if statics.assembly.engine.mechanisms() > 0 => return Ok(Buckling::default()),
            Wanted::Nothing => return Ok(Buckling::default()),
            Wanted::Factor(accuracy) => accuracy,
            Wanted::Shape => Accuracy::Close,
        };
        let own = geometric.own_forces(&statics.assembly.structure, self.loading);
        let stressed = Stressed::<1>::new(
            geometric,
            &own,
            self.forces.as_chunks().0,
            &[(self.damage, self.load_changes)],
        );
        if !stressed.has_compression_above(NO_FORCE * self.size) {
            return Ok(Buckling::default());
        }
        let solve = |loads: &mut [[f64; 1]]| {
            let solution = self.release.solve(statics, loads.as_flattened().to_vec())?;
            loads.as_flattened_mut().copy_from_slice(&solution);
            Ok(())
        };
        let mut lanczos = Lanczos::new(statics, &stressed, solve)?;
        let [factor] = lanczos.factors(accuracy, [self.known])?;
        let factor = factor.map(|factor| self.release.true_factor(factor));
        let mut shape = None;
        if let (Wanted::Shape, Some(factor)) = (wanted, factor) {
            shape =
                Some(BucklingShape::new(statics, geometric, self.damage, factor, &lanczos.mode()?));
        }
        Ok(Buckling { factor, shape })
    }

    /// For a sudden loss, whose forces are these with the `impact`. The structure comes to rest with
    /// other `forces` and `load_changes`, and may be less stable then.
    pub(crate) fn answer_for_loss(
        self,
        wanted: Wanted,
        impact: f64,
        forces: &'a [f64],
        load_changes: &'a NodeLoads,
    ) -> Result<Buckling> {
        let with_impact = self.answer(wanted)?;
        if impact == 1.0 {
            return Ok(with_impact);
        }
        let known = counts_at_rest(with_impact.factor);
        let at_rest = Self { forces, load_changes, known, ..self }.answer(wanted)?;
        Ok(if at_rest.factor.is_some() { at_rest } else { with_impact })
    }
}

/// The factors below [`LARGEST_FACTOR`] of many damaged structures, each with its release.
/// Those above the factor that is `known` from another load case are left out too.
pub(crate) fn factors_side_by_side<const WIDTH: usize>(
    statics: &Statics<'_>,
    stressed: &Stressed<'_, WIDTH>,
    releases: &[&Release],
    known: [Option<f64>; WIDTH],
) -> Result<[Option<f64>; WIDTH]> {
    let engine = &statics.assembly.engine;
    let mut more = Block::<WIDTH>::zeros(engine.dofs())?;
    let solve = |block: &mut [[f64; WIDTH]]| {
        engine.solve_side_by_side(block)?;
        let correction = |(lane, release): (usize, &&Release)| {
            release.correction(statics, |dof| block[dof][lane])
        };
        let corrections: Vec<_> = releases.iter().enumerate().map(correction).collect();
        engine.solve_sparse_side_by_side(&corrections, &mut more)?;
        add_scaled(block.as_flattened_mut(), 1.0, more.as_flattened());
        Ok(())
    };
    let factors = Lanczos::new(statics, stressed, solve)?.factors(Accuracy::OfLosses, known)?;
    Ok(std::array::from_fn(|lane| Some(releases.get(lane)?.true_factor(factors[lane]?))))
}

/// The warning for a low factor of the intact structure.
pub(crate) fn second_order_warning(factor: Option<f64>, case: &Id) -> Option<Warning> {
    let factor = factor.filter(|&factor| factor < SECOND_ORDER)?;
    let consequence = if factor < 1.0 {
        "The structure buckles before it carries this load"
    } else {
        "First-order forces are then too low: check it by a second-order analysis"
    };
    let message = format!(
        "in load case {case:?}, the buckling factor is {}, which is below {SECOND_ORDER}. {consequence}",
        significant(factor)
    );
    Some(Warning::new(WarningKind::SecondOrder, message))
}
