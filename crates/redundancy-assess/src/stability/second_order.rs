//! The forces by the theory of second order, upright and leaning in each direction.
//!
//! With u the linear solution, the increment x solves K x = G (u + x) + f, where f is the load of the lean.
//! Conjugate gradients find it from solves with K, and each round of them starts with the new axial forces.

use super::solver::Solver;
use super::stressed::Stressed;
use super::{FirstOrder, Question};
use crate::checks::Situation;
use crate::math::lanes::{self, products};
use crate::math::sparse::Sparse;
use crate::statics::lean::Lean;
use crate::statics::one_way::Settled;
use redundancy_core::algebra::{Block, add_scaled, vectorised};
use redundancy_model::Result;

/// The error that the increment may have, as a share of α times itself. That is about the size of the whole solution.
const TOLERANCE: f64 = 1e-3;
/// An increment below this share of the linear solution is rounding.
const SLIGHT: f64 = 1e-6;
/// Close to a limit load the rounds converge slowly. Beyond these, there is no equilibrium to rely on.
const MOST_ROUNDS: usize = 40;
const MOST_STEPS: usize = 500;
/// In the upright structure, G takes the change of the axial forces this many times. That stands for the shortening of the chords as they
/// turn, and puts the snap-through of two shallow bars 1 % below its exact load. With 1 it would be 30 % above.
const FOR_THE_CHORDS: f64 = 5.0 / 3.0;

type Lanes<const WIDTH: usize> = [f64; WIDTH];

pub(super) struct SecondOrder<'a, 'b, const WIDTH: usize> {
    question: &'a Question<'a>,
    solver: &'a mut Solver<'b, WIDTH>,
    state: &'a FirstOrder<WIDTH>,
    /// By mode, the lanes in which it is lost or slack.
    released: Vec<Vec<usize>>,
    /// The lanes that are wanted, and have had an equilibrium so far.
    is_stable: [bool; WIDTH],
    is_wanted: [bool; WIDTH],
    /// The square of the residual at which a lane ends, as a share of the increment's.
    shares: Lanes<WIDTH>,
    /// The least that the increment's square counts as.
    floors: Lanes<WIDTH>,
    /// By mode.
    forces: Block<WIDTH>,
    residual: Block<WIDTH>,
    /// K⁻¹ times the residual.
    correction: Block<WIDTH>,
    direction: Increment<WIDTH>,
    scratch: Block<WIDTH>,
}

/// Motions of all variables, together with K times them.
struct Increment<const WIDTH: usize> {
    motion: Block<WIDTH>,
    loads: Block<WIDTH>,
}

impl<const WIDTH: usize> Increment<WIDTH> {
    fn zeros(variables: usize) -> Result<Self> {
        Ok(Self { motion: Block::zeros(variables)?, loads: Block::zeros(variables)? })
    }

    /// `self = own * self + factor * other`.
    fn combine(&mut self, own: Lanes<WIDTH>, factor: Lanes<WIDTH>, other: [&[Lanes<WIDTH>]; 2]) {
        combine(&mut self.motion, own, factor, other[0]);
        combine(&mut self.loads, own, factor, other[1]);
    }

    fn parts(&self) -> [&[Lanes<WIDTH>]; 2] {
        [&self.motion, &self.loads]
    }
}

/// `sums = own * sums + factor * other`.
fn combine<const WIDTH: usize>(
    sums: &mut [Lanes<WIDTH>],
    own: Lanes<WIDTH>,
    factor: Lanes<WIDTH>,
    other: &[Lanes<WIDTH>],
) {
    vectorised(
        #[inline(always)]
        || {
            for (sums, other) in sums.iter_mut().zip(other) {
                for lane in 0..WIDTH {
                    sums[lane] = own[lane] * sums[lane] + factor[lane] * other[lane];
                }
            }
        },
    );
}

impl<'a, 'b, const WIDTH: usize> SecondOrder<'a, 'b, WIDTH> {
    /// For the lanes that have a buckling factor.
    pub(super) fn new(
        question: &'a Question<'a>,
        solver: &'a mut Solver<'b, WIDTH>,
        state: &'a FirstOrder<WIDTH>,
        factors: [Option<f64>; WIDTH],
    ) -> Result<Self> {
        let variables = question.geometric.variables;
        let mut floors = [0.0; WIDTH];
        for (forces, row) in state.forces.iter().zip(question.statics.rows.iter()) {
            lanes::add(
                &mut floors,
                SLIGHT * SLIGHT / row.stiffness,
                &forces.map(|force| force * force),
            );
        }
        let mut released = vec![Vec::new(); state.forces.len()];
        for (lane, release) in solver.releases.iter().enumerate() {
            release.modes.iter().for_each(|&mode| released[mode].push(lane));
        }
        let is_wanted = factors.map(|factor| factor.is_some());
        // The error is the residual times the amplification.
        let share = |factor: f64| (TOLERANCE * (factor - 1.0)).powi(2).max(1e-12);
        Ok(Self {
            question,
            solver,
            released,
            forces: Block::zeros(state.forces.len())?,
            state,
            is_stable: is_wanted,
            is_wanted,
            shares: factors.map(|factor| factor.map_or(1.0, share)),
            floors,
            residual: Block::zeros(variables)?,
            correction: Block::zeros(variables)?,
            direction: Increment::zeros(variables)?,
            scratch: Block::zeros(variables)?,
        })
    }

    /// By lane, or nothing where there is no stable equilibrium.
    pub(super) fn situations(
        mut self,
        sway_factors: [Option<f64>; WIDTH],
    ) -> Result<Vec<Option<Vec<Situation>>>> {
        let variables = self.question.geometric.variables;
        let mut found: Vec<_> = (0..WIDTH).map(|_| Vec::new()).collect();
        let mut upright = Increment::zeros(variables)?;
        self.follow(&mut upright, &[], sway_factors, &mut found)?;
        let mut leaning = Increment::zeros(variables)?;
        for lean in &self.question.terms.leans {
            let mut loads = self.loads_of(lean);
            leaning.combine([0.0; WIDTH], [1.0; WIDTH], upright.parts());
            self.follow(&mut leaning, &loads, [None; WIDTH], &mut found)?;
            // The other way is nearly its mirror image.
            leaning.combine([-1.0; WIDTH], [2.0; WIDTH], upright.parts());
            loads.as_flattened_mut().iter_mut().for_each(|load| *load = -*load);
            self.follow(&mut leaning, &loads, [None; WIDTH], &mut found)?;
        }
        let of_lane = |(lane, own)| (self.is_stable[lane] == self.is_wanted[lane]).then_some(own);
        Ok(found.into_iter().enumerate().map(of_lane).collect())
    }

    fn loads_of(&self, lean: &Lean) -> Vec<Lanes<WIDTH>> {
        let mut loads = vec![[0.0; WIDTH]; self.state.displacements.len()];
        for &(dof, load) in &lean.loads {
            loads[dof] = [load; WIDTH];
        }
        for (lane, variant) in self.question.variants.iter().enumerate() {
            for (dof, load) in lean.of(self.question.statics, variant.load_changes.iter().copied())
            {
                loads[dof][lane] += load;
            }
        }
        loads
    }

    /// Brings an increment into equilibrium with further `loads`, and adds the forces to each lane's situations.
    fn follow(
        &mut self,
        increment: &mut Increment<WIDTH>,
        loads: &[Lanes<WIDTH>],
        sway_factors: [Option<f64>; WIDTH],
        found: &mut [Vec<Situation>],
    ) -> Result<()> {
        let Question { statics, geometric, case, terms, .. } = *self.question;
        let imposed =
            terms.imposed.get_or_init(|| geometric.imposed_slopes(statics, &case.loading));
        let multiple = if loads.is_empty() { FOR_THE_CHORDS } else { 1.0 };
        let mut is_open = self.is_stable;
        let mut rounds = 0;
        let stressed = loop {
            let forces = |mode| self.force_after(mode, &increment.motion, multiple);
            let stressed = self.question.stressed(geometric, &terms.own, forces, self.state);
            self.find_whole_motion(increment);
            combine(&mut self.residual, [0.0; WIDTH], [-1.0; WIDTH], &increment.loads);
            add_scaled(
                &mut self.residual.as_flattened_mut()[..WIDTH * loads.len()],
                1.0,
                loads.as_flattened(),
            );
            stressed.add_forces(&mut self.residual, &self.scratch, imposed);
            let squares = self.correct()?;
            let sizes = products(&increment.motion, &increment.loads);
            let goals: Lanes<WIDTH> = std::array::from_fn(|lane| {
                self.shares[lane] * sizes[lane].max(squares[lane]).max(self.floors[lane])
            });
            rounds += 1;
            for lane in 0..WIDTH {
                let has_ended = squares[lane] <= goals[lane];
                self.is_stable[lane] &= !is_open[lane]
                    || has_ended
                    || (rounds < MOST_ROUNDS && squares[lane].is_finite());
                is_open[lane] &= self.is_stable[lane] && !has_ended;
            }
            if !is_open.contains(&true) {
                break stressed;
            }
            self.descend(increment, &stressed, is_open, squares, goals)?;
        };
        self.find_forces(increment)?;
        stressed.take_bows_off(&mut self.forces, &self.scratch, imposed);
        let stable = Vec::from_iter((0..WIDTH).filter(|&lane| self.is_stable[lane]));
        let mut by_lane =
            Vec::from_iter(stable.iter().map(|_| Vec::with_capacity(self.forces.len())));
        // In pieces that stay in the cache.
        for piece in self.forces.chunks(32) {
            for (forces, &lane) in by_lane.iter_mut().zip(&stable) {
                forces.extend(piece.iter().map(|lanes| lanes[lane]));
            }
        }
        for (forces, lane) in by_lane.into_iter().zip(stable) {
            found[lane].push(Situation { forces, sway_factor: sway_factors[lane] });
        }
        Ok(())
    }

    /// Puts u + x into the scratch block.
    fn find_whole_motion(&mut self, increment: &Increment<WIDTH>) {
        self.scratch.copy_from_slice(&increment.motion);
        let linear = self.state.displacements.as_flattened();
        add_scaled(&mut self.scratch.as_flattened_mut()[..linear.len()], 1.0, linear);
    }

    /// Finds the correction, and returns its product with the residual.
    fn correct(&mut self) -> Result<Lanes<WIDTH>> {
        let engine = &self.question.statics.assembly.engine;
        engine.options().check_cancelled()?;
        self.correction.copy_from_slice(&self.residual);
        self.solver.solve(&mut self.correction[..engine.dofs()])?;
        Ok(products(&self.correction, &self.residual))
    }

    /// Conjugate gradients under fixed axial forces. A direction without stiffness shows that a lane is unstable.
    fn descend(
        &mut self,
        increment: &mut Increment<WIDTH>,
        stressed: &Stressed<'_, WIDTH>,
        mut is_open: [bool; WIDTH],
        mut squares: Lanes<WIDTH>,
        goals: Lanes<WIDTH>,
    ) -> Result<()> {
        let mut kept = [0.0; WIDTH];
        for _ in 0..MOST_STEPS {
            self.direction.combine(
                kept,
                is_open.map(f64::from),
                [&self.correction, &self.residual],
            );
            // (G - K) times the direction.
            combine(&mut self.scratch, [0.0; WIDTH], [-1.0; WIDTH], &self.direction.loads);
            stressed.add_product(&mut self.scratch, &self.direction.motion);
            let softenings = products(&self.direction.motion, &self.scratch);
            let mut steps = [0.0; WIDTH];
            for lane in 0..WIDTH {
                self.is_stable[lane] &= !is_open[lane] || softenings[lane] < 0.0;
                is_open[lane] &= self.is_stable[lane];
                steps[lane] = if is_open[lane] { -squares[lane] / softenings[lane] } else { 0.0 };
            }
            increment.combine([1.0; WIDTH], steps, self.direction.parts());
            combine(&mut self.residual, [1.0; WIDTH], steps, &self.scratch);
            let before = std::mem::replace(&mut squares, self.correct()?);
            for lane in 0..WIDTH {
                is_open[lane] &= squares[lane] > goals[lane] / 2.0;
                kept[lane] = if is_open[lane] { squares[lane] / before[lane] } else { 0.0 };
            }
            if !is_open.contains(&true) {
                break;
            }
        }
        Ok(())
    }

    /// A mode's linear force, with a multiple of what a motion adds to it where it acts.
    #[inline(always)]
    fn force_after(&self, mode: usize, motion: &[Lanes<WIDTH>], multiple: f64) -> Lanes<WIDTH> {
        let (row, linear) = (self.question.statics.rows.get(mode), &self.state.forces[mode]);
        let mut forces = *linear;
        lanes::add(&mut forces, multiple * row.stiffness, &lanes::times(row, motion));
        self.released[mode].iter().for_each(|&lane| forces[lane] = linear[lane]);
        forces
    }

    fn set_forces(&mut self, motion: &[Lanes<WIDTH>]) {
        vectorised(
            #[inline(always)]
            || {
                for mode in 0..self.forces.len() {
                    self.forces[mode] = self.force_after(mode, motion, 1.0);
                }
            },
        );
    }

    /// Finds the elastic forces. The iteration lets one of two crossed rods act both ways, so here the rods take its loads as they really do.
    fn find_forces(&mut self, increment: &Increment<WIDTH>) -> Result<()> {
        let Question { statics, variants, case, .. } = self.question;
        if statics.one_way.bars.is_empty() {
            self.set_forces(&increment.motion);
            return Ok(());
        }
        let engine = &statics.assembly.engine;
        let mut motion = increment.loads[..engine.dofs()].to_vec();
        engine.solve_side_by_side(&mut motion)?;
        let mut loads = vec![Sparse::new(); variants.len()];
        let mut in_bars = Vec::new();
        for (lane, variant) in variants.iter().enumerate() {
            let (search, before) = (variant.search, variant.gaps);
            let stress_of = |mode: usize| {
                statics
                    .rows
                    .get(mode)
                    .weighted()
                    .map(|(dof, entry)| entry * motion[dof][lane])
                    .sum()
            };
            if self.is_stable[lane]
                && let Settled::Carried(gaps) =
                    search.settle_under_more(before, stress_of, case.solution.size)?
            {
                loads[lane] = statics.forces_of(&search.change(before, &gaps), Sparse::new());
                in_bars.push((lane, search.bar_forces(before), search.bar_forces(&gaps)));
            } else {
                self.is_stable[lane] = false;
            }
        }
        let more = &mut self.correction[..engine.dofs()];
        engine.solve_sparse_side_by_side(&loads, more)?;
        add_scaled(motion.as_flattened_mut(), 1.0, more.as_flattened());
        self.set_forces(&motion);
        for (lane, before, after) in in_bars {
            for (at, bar) in statics.one_way.bars.iter().enumerate() {
                self.forces[bar.mode][lane] =
                    bar.carried(self.state.forces[bar.mode][lane] + after[at] - before[at]);
            }
        }
        Ok(())
    }
}
