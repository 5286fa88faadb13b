//! The stability of the whole structure: the least α at which K - α G is singular, and where that is low, the forces of second order.
//!
//! G is the geometric stiffness of the axial forces, with compression positive.

mod bending;
mod equations;
mod geometric;
mod lanczos;
mod rigid_parts;
mod screen;
mod second_order;
mod shape;
mod solver;
mod stressed;

pub(crate) use geometric::Geometric;
pub(crate) use lanczos::Accuracy;
pub(crate) use screen::Screen;
pub use shape::BucklingShape;
pub(crate) use stressed::Stressed;

use crate::checks::{Checks, Situation};
use crate::statics::equilibrium::{State, Statics};
use crate::statics::lean::Lean;
use crate::statics::one_way::{GapSearch, Gaps, LostModes, NO_FORCE};
use crate::statics::release::Release;
use crate::statics::solve::Solved;
use bending::Slope;
use geometric::OwnForces;
use lanczos::Lanczos;
use redundancy_model::Result;
use redundancy_model::loading::{Loading, NodeLoads};
use redundancy_model::mechanics::damage::Damage;
use second_order::SecondOrder;
use solver::Solver;
use std::sync::OnceLock;

/// Below this factor the checks use forces of second order, by EN 1993-1-1, 5.2.1. A loss's factor is given only then.
pub(crate) const LARGEST_FACTOR: f64 = 10.0;
/// The state at rest after a sudden loss is followed only below this factor, and below that with the impact.
/// To follow it always would double the time.
pub(crate) const AT_REST: f64 = 3.0;

/// What stability needs of a load case, whatever is lost.
pub(crate) struct CaseTerms {
    pub own: OwnForces,
    /// Only the forces of second order need these.
    imposed: OnceLock<Vec<Slope>>,
    leans: Vec<Lean>,
}

/// Structures whose stability under one load case is in question. They share their solves, each in a lane.
pub(crate) struct Question<'a> {
    pub statics: &'a Statics<'a>,
    pub checks: &'a Checks<'a>,
    pub geometric: &'a Geometric,
    pub case: &'a Solved,
    pub terms: &'a CaseTerms,
    pub variants: Vec<Variant<'a>>,
    /// Whether all their factors at rest are known to be at least [`AT_REST`].
    pub is_stable_at_rest: bool,
}

/// The structure in one lane.
pub(crate) struct Variant<'a> {
    pub damage: &'a Damage,
    /// Without the impact.
    pub load_changes: &'a NodeLoads,
    pub search: &'a GapSearch<'a>,
    pub gaps: &'a Gaps,
}

/// The linear solution in each lane.
pub(crate) struct FirstOrder<const WIDTH: usize> {
    /// By mode.
    pub forces: Vec<[f64; WIDTH]>,
    /// By degree of freedom.
    pub displacements: Vec<[f64; WIDTH]>,
    /// By lane, with the impact.
    pub load_changes: Vec<NodeLoads>,
}

/// How much to find out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Nothing,
    /// The factor, and the forces of second order if it is low.
    Checks(Accuracy),
    Shape,
}

#[derive(Default)]
pub(crate) struct Stability {
    pub factor: Option<f64>,
    pub shape: Option<BucklingShape>,
    pub second_order: Vec<Situation>,
    /// Whether the theory of second order finds no stable equilibrium, although the factor is above 1.
    pub has_no_equilibrium: bool,
}

impl CaseTerms {
    pub(crate) fn new(
        statics: &Statics<'_>,
        geometric: &Geometric,
        loading: &Loading,
    ) -> Result<Self> {
        Ok(Self {
            own: geometric.own_forces(&statics.assembly.structure, loading),
            imposed: OnceLock::new(),
            leans: Lean::all(statics, loading)?,
        })
    }
}

impl FirstOrder<1> {
    pub(crate) fn of(
        statics: &Statics<'_>,
        loading: &Loading,
        state: &State,
        load_changes: NodeLoads,
    ) -> Self {
        let in_a_lane = |values: &[f64]| values.as_chunks().0.to_vec();
        Self {
            forces: in_a_lane(&state.forces),
            displacements: in_a_lane(&statics.displacements(loading, state)),
            load_changes: vec![load_changes],
        }
    }
}

/// The stability of a structure that has a factor of its own. See [`Question::answer`].
pub(crate) fn of_whole(
    statics: &Statics<'_>,
    checks: &Checks<'_>,
    geometric: &Geometric,
    case: &Solved,
    wanted: Wanted,
    impact: f64,
    first_order: impl Fn(f64) -> FirstOrder<1>,
) -> Result<Stability> {
    let nothing = LostModes::default();
    let variant = Variant {
        damage: &Damage::default(),
        load_changes: &NodeLoads::new(),
        search: &GapSearch::new(statics, &nothing)?,
        gaps: &case.gaps,
    };
    let terms = &CaseTerms::new(statics, geometric, &case.loading)?;
    let question = Question {
        statics,
        checks,
        geometric,
        case,
        terms,
        variants: vec![variant],
        is_stable_at_rest: false,
    };
    Ok(question.answer(wanted, impact, first_order)?.remove(0))
}

impl Question<'_> {
    /// By variant. `first_order` gives the solution with a factor on the changes that a loss causes. That is
    /// the `impact`, and then 1, since the structure may be less stable at rest. A mechanism has no factor.
    pub(crate) fn answer<const WIDTH: usize>(
        &self,
        wanted: Wanted,
        impact: f64,
        first_order: impl Fn(f64) -> FirstOrder<WIDTH>,
    ) -> Result<Vec<Stability>> {
        let mut answers: Vec<_> = self.variants.iter().map(|_| Stability::default()).collect();
        if wanted == Wanted::Nothing || self.statics.assembly.engine.mechanisms() > 0 {
            return Ok(answers);
        }
        let release = |variant: &Variant<'_>| {
            variant.search.release_for_buckling(
                variant.gaps,
                &self.terms.leans,
                self.case.solution.size,
            )
        };
        let releases = self.variants.iter().map(release).collect::<Result<Vec<_>>>()?;
        let solver = &mut Solver::new(self.statics, &releases)?;
        self.add_state(&mut answers, wanted, solver, &first_order(impact), [None; WIDTH])?;
        if impact > 1.0 && !self.is_stable_at_rest {
            let limit =
                |lane: usize| Some(answers.get(lane)?.factor.unwrap_or(AT_REST).min(AT_REST));
            let known = std::array::from_fn(limit);
            self.add_state(&mut answers, wanted, solver, &first_order(1.0), known)?;
        }
        Ok(answers)
    }

    /// Adds what one state shows, in the lanes in which its factor is below the one that is `known`.
    fn add_state<const WIDTH: usize>(
        &self,
        answers: &mut [Stability],
        wanted: Wanted,
        solver: &mut Solver<'_, WIDTH>,
        state: &FirstOrder<WIDTH>,
        known: [Option<f64>; WIDTH],
    ) -> Result<()> {
        let stressed =
            self.stressed(self.geometric, &self.terms.own, |mode| state.forces[mode], state);
        if !stressed.has_compression_above(NO_FORCE * self.case.solution.size) {
            return Ok(());
        }
        let releases = solver.releases;
        let mut lanczos =
            Lanczos::new(self.statics, &stressed, |loads: &mut _| solver.solve(loads))?;
        let accuracy =
            if let Wanted::Checks(accuracy) = wanted { accuracy } else { Accuracy::Close };
        let mut factors = lanczos.factors(accuracy, known)?;
        for ((factor, answer), release) in factors.iter_mut().zip(&mut *answers).zip(releases) {
            *factor = factor.map(|factor| release.true_factor(factor));
            answer.factor = factor.or(answer.factor);
        }
        if let (Wanted::Shape, Some(factor)) = (wanted, factors[0]) {
            let (damage, mode) = (self.variants[0].damage, lanczos.mode()?);
            answers[0].shape =
                Some(BucklingShape::new(self.statics, self.geometric, damage, factor, &mode));
            return Ok(());
        }
        drop(lanczos);
        let low =
            factors.map(|factor| factor.filter(|&factor| factor > 1.0 && factor < LARGEST_FACTOR));
        if low == [None; WIDTH] {
            return Ok(());
        }
        let sway_factors = self.sway_factors(solver, state, &stressed, low)?;
        let follow = |solver: &mut Solver<'_, WIDTH>| {
            SecondOrder::new(self, solver, state, low)?.situations(sway_factors)
        };
        let found = if releases.iter().any(|release| release.is_loose) {
            // The factor has shown that no compression drives a free motion, and its trace of stiffness would only spoil the iteration.
            follow(&mut Solver::new(
                self.statics,
                &Vec::from_iter(releases.iter().map(Release::held)),
            )?)?
        } else {
            follow(solver)?
        };
        for (answer, situations) in answers.iter_mut().zip(found) {
            answer.has_no_equilibrium |= situations.is_none();
            answer.second_order.extend(situations.into_iter().flatten());
        }
        Ok(())
    }

    /// The factors at which nodes sway, if they are low. The bow of one member, which its own check covers,
    /// must not count against all others.
    fn sway_factors<const WIDTH: usize>(
        &self,
        solver: &mut Solver<'_, WIDTH>,
        state: &FirstOrder<WIDTH>,
        stressed: &Stressed<'_, WIDTH>,
        factors: [Option<f64>; WIDTH],
    ) -> Result<[Option<f64>; WIDTH]> {
        let may_bow: [bool; WIDTH] = std::array::from_fn(|lane| {
            factors[lane].is_some_and(|factor| stressed.may_bow_at(lane, factor))
        });
        if !may_bow.contains(&true) {
            return Ok(factors);
        }
        let straight = self.geometric.straight(self.statics, self.checks);
        let own = straight.own_forces(&self.statics.assembly.structure, &self.case.loading);
        let stressed = self.stressed(straight, &own, |mode| state.forces[mode], state);
        // With next to nothing as the known factor, a lane ends at once.
        let known = may_bow.map(|is_needed| (!is_needed).then_some(f64::EPSILON));
        let found = Lanczos::new(self.statics, &stressed, |loads: &mut _| solver.solve(loads))?
            .factors(Accuracy::OfLosses, known)?;
        Ok(std::array::from_fn(|lane| {
            if may_bow[lane] { Some(found[lane]?.max(factors[lane]?)) } else { factors[lane] }
        }))
    }

    fn stressed<'b, const WIDTH: usize>(
        &self,
        geometric: &'b Geometric,
        own: &'b OwnForces,
        forces: impl Fn(usize) -> [f64; WIDTH],
        state: &FirstOrder<WIDTH>,
    ) -> Stressed<'b, WIDTH> {
        let damages = self.variants.iter().map(|variant| variant.damage);
        Stressed::new(geometric, own, forces, &Vec::from_iter(damages.zip(&state.load_changes)))
    }
}
