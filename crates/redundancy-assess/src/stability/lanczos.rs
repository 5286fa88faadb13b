//! Lanczos's iteration for the largest eigenvalue 1/α of K⁻¹ G, for several structures side by side.
//!
//! It keeps each vector together with K times it, and so needs K only through solves.
//!
//! A Ritz value errs on the unsafe side, and a small residual shows only that some eigenvalue is near.
//! So the iteration ends when a larger one could hide only in a mode that the random start all but lacks.
//! The idea is from van Dorsselaer, Hochstenbach and van der Vorst, "Computing probabilistic bounds for
//! extreme eigenvalues of symmetric matrices with the Lanczos method", 1999.

use super::LARGEST_FACTOR;
use super::stressed::Stressed;
use crate::math::lanes::products;
use crate::math::tridiagonal::{Tridiagonal, bisect};
use crate::statics::equilibrium::Statics;
use redundancy_core::algebra::{Block, vectorised};
use redundancy_model::Result;

const MOST_STEPS: usize = 3000;
/// The share by which a factor may be too high. The beams' polynomials get the rest of 1 %.
const TOLERANCE: f64 = 5e-3;
/// A mode can be missed only if the start has less than this of it. That amount is a normal
/// variable with a variance of at least 1, so this also bounds the chance.
const RISK: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Accuracy {
    /// For any factor, and for its shape.
    Close,
    /// For any factor, within 1 %.
    Plain,
    /// The same for factors below [`LARGEST_FACTOR`]. Others are left out.
    OfLosses,
}

impl Accuracy {
    /// What no eigenvalue may reach, if `found` is to stand for the largest. `scale` is that of the
    /// whole spectrum, beside which the steps cannot tell very small eigenvalues apart.
    fn limit(self, found: f64, scale: f64) -> f64 {
        match self {
            Self::OfLosses if found <= LARGEST_FACTOR.recip() => LARGEST_FACTOR.recip(),
            _ => ((1.0 + TOLERANCE) * found).max(1e-5 * scale.min(10.0)),
        }
    }

    /// An eigenvalue up to this gives no factor.
    fn least(self, scale: f64) -> f64 {
        if self == Self::OfLosses { LARGEST_FACTOR.recip() } else { 1e-10 * scale }
    }
}

/// Random stresses give each shape the same energy, so a local one is not overlooked. These are their loads.
pub(super) fn random_loads(statics: &Statics<'_>, variables: usize) -> Vec<f64> {
    let engine = &statics.assembly.engine;
    let mut random = fastrand::Rng::with_seed(2022);
    // Box and Muller's normal variables.
    let mut draw = |_| {
        (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos()
    };
    let stress: Vec<_> = (0..engine.modes()).map(&mut draw).collect();
    let mut loads = vec![0.0; engine.dofs()];
    statics.rows.add_forces(&mut loads, 1.0, &stress);
    loads.extend((engine.dofs()..variables).map(draw));
    loads
}

/// `Solve` replaces loads on the degrees of freedom by their displacements.
pub(super) struct Lanczos<'a, const WIDTH: usize, Solve> {
    statics: &'a Statics<'a>,
    stressed: &'a Stressed<'a, WIDTH>,
    solve: Solve,
    /// The next vector, before it is scaled.
    vector: Block<WIDTH>,
    /// K times it.
    forces: Block<WIDTH>,
    /// K times the last vector.
    last_forces: Block<WIDTH>,
    /// The length of the next vector, in the norm of K.
    lengths: [f64; WIDTH],
    /// That of the first vector.
    first_lengths: [f64; WIDTH],
    /// By lane, K⁻¹ G in the vectors so far.
    projections: Vec<Tridiagonal>,
}

impl<'a, const WIDTH: usize, Solve> Lanczos<'a, WIDTH, Solve>
where
    Solve: FnMut(&mut [[f64; WIDTH]]) -> redundancy_core::Result<()>,
{
    pub(crate) fn new(
        statics: &'a Statics<'a>,
        stressed: &'a Stressed<'a, WIDTH>,
        solve: Solve,
    ) -> Result<Self> {
        let zeros = || Block::zeros(stressed.geometric.variables);
        let mut lanczos = Self {
            statics,
            stressed,
            solve,
            vector: zeros()?,
            forces: zeros()?,
            last_forces: zeros()?,
            lengths: [0.0; WIDTH],
            first_lengths: [0.0; WIDTH],
            projections: Vec::new(),
        };
        lanczos.start()?;
        Ok(lanczos)
    }

    fn start(&mut self) -> Result<()> {
        for (lanes, &load) in self.forces.iter_mut().zip(&self.stressed.geometric.random_loads) {
            *lanes = [load; WIDTH];
        }
        // One product with G takes the loads off the directions that a loss has dropped.
        self.find_vector()?;
        self.forces.fill([0.0; WIDTH]);
        self.last_forces.fill([0.0; WIDTH]);
        self.stressed.add_product(&mut self.forces, &self.vector);
        self.projections = vec![Tridiagonal::default(); WIDTH];
        self.find_vector()?;
        self.first_lengths = self.lengths;
        Ok(())
    }

    fn find_vector(&mut self) -> Result<()> {
        self.vector.copy_from_slice(&self.forces);
        self.solve_for_vector()
    }

    /// The vector must hold a copy of its forces.
    fn solve_for_vector(&mut self) -> Result<()> {
        let engine = &self.statics.assembly.engine;
        engine.options().check_cancelled()?;
        (self.solve)(&mut self.vector[..engine.dofs()])?;
        self.lengths = products(&self.vector, &self.forces).map(|square| square.max(0.0).sqrt());
        Ok(())
    }

    /// A lane that is not `open` becomes zero.
    fn step(&mut self, is_open: [bool; WIDTH]) -> Result<()> {
        let lengths = self.lengths;
        let scales: [f64; WIDTH] =
            std::array::from_fn(|lane| if is_open[lane] { lengths[lane].recip() } else { 0.0 });
        let [vector, forces, last_forces] =
            [&mut *self.vector, &mut *self.forces, &mut *self.last_forces];
        vectorised(
            #[inline(always)]
            || {
                for ((vector, forces), last) in
                    vector.iter_mut().zip(&mut *forces).zip(&mut *last_forces)
                {
                    for lane in 0..WIDTH {
                        let scaled = scales[lane] * forces[lane];
                        vector[lane] *= scales[lane];
                        forces[lane] = -lengths[lane] * last[lane];
                        last[lane] = scaled;
                    }
                }
            },
        );
        self.stressed.add_product(forces, vector);
        let diagonal = products(vector, forces);
        vectorised(
            #[inline(always)]
            || {
                for ((vector, forces), last) in
                    vector.iter_mut().zip(&mut *forces).zip(&*last_forces)
                {
                    for lane in 0..WIDTH {
                        forces[lane] -= diagonal[lane] * last[lane];
                    }
                    *vector = *forces;
                }
            },
        );
        for lane in (0..WIDTH).filter(|&lane| is_open[lane]) {
            self.projections[lane].push(lengths[lane], diagonal[lane]);
        }
        self.solve_for_vector()
    }

    /// Whether the steps so far rule out an eigenvalue from `limit` up, which must be positive.
    fn rules_out(&self, lane: usize, limit: f64) -> bool {
        let share = self.projections[lane].share_above(limit, self.lengths[lane]);
        // The start's product with G has multiplied each mode by its eigenvalue.
        self.first_lengths[lane] * share.sqrt() <= RISK * limit
    }

    /// The largest eigenvalue, once it is settled. Below `known`, it need not be accurate.
    fn eigenvalue(
        &self,
        lane: usize,
        accuracy: Accuracy,
        known: f64,
        is_last: bool,
    ) -> Option<f64> {
        let projection = &self.projections[lane];
        let scale = projection.scale();
        let ritz = projection.largest_eigenvalue();
        let length = self.lengths[lane];
        if self.is_exhausted(lane) {
            return Some(ritz);
        }
        let limit = accuracy.limit(ritz.max(known), scale);
        let has_shape = || {
            let last = projection.largest_eigenvector().pop().unwrap_or(1.0);
            length * last.abs() <= 1e-5 * ritz.max(1e-3 * scale.min(10.0))
        };
        let is_bounded = self.rules_out(lane, limit);
        if !(is_last || (is_bounded && (accuracy != Accuracy::Close || has_shape()))) {
            return None;
        }
        let is_of_no_interest = ritz <= known.max(accuracy.least(scale));
        if is_bounded && (is_of_no_interest || limit <= (1.0 + TOLERANCE) * ritz) {
            return Some(ritz);
        }
        // The safe end of what is known.
        let range = [ritz.max(0.0), 4.0 * (scale + length)];
        Some(ritz.max(bisect(range, |limit| self.rules_out(lane, limit))[1] / (1.0 + TOLERANCE)))
    }

    /// The buckling factor in each lane, if anything buckles there before the factor that is `known`.
    pub(crate) fn factors(
        &mut self,
        accuracy: Accuracy,
        known: [Option<f64>; WIDTH],
    ) -> Result<[Option<f64>; WIDTH]> {
        let known = known.map(|factor| factor.map_or(0.0, f64::recip));
        let mut factors = [None; WIDTH];
        let mut is_open = self.lengths.map(|length| length.is_normal());
        for step in 1..=MOST_STEPS {
            if !is_open.contains(&true) {
                break;
            }
            self.step(is_open)?;
            for lane in 0..WIDTH {
                let is_last = step == MOST_STEPS;
                let is_due = is_last || step % (1 + step / 64) == 0 || self.is_exhausted(lane);
                if is_open[lane]
                    && is_due
                    && let Some(eigenvalue) = self.eigenvalue(lane, accuracy, known[lane], is_last)
                {
                    let least = accuracy.least(self.projections[lane].scale()).max(known[lane]);
                    factors[lane] = (eigenvalue > least).then(|| eigenvalue.recip());
                    is_open[lane] = false;
                }
            }
        }
        Ok(factors)
    }

    /// Whether the vectors so far span all that the start reaches.
    fn is_exhausted(&self, lane: usize) -> bool {
        let length = self.lengths[lane];
        length <= 1e-12 * self.projections[lane].scale() || !length.is_normal()
    }

    /// The eigenvector of the first lane, after [`Self::factors`]. The steps are taken again, since no vector was kept.
    pub(crate) fn mode(mut self) -> Result<Vec<f64>> {
        let shares = self.projections[0].largest_eigenvector();
        let mut mode = vec![0.0; self.vector.len()];
        self.start()?;
        for share in shares {
            for (sum, lanes) in mode.iter_mut().zip(self.vector.iter()) {
                *sum += share / self.lengths[0] * lanes[0];
            }
            self.step([true; WIDTH])?;
        }
        Ok(mode)
    }
}
