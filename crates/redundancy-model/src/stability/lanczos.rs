//! Lanczos's iteration for the largest eigenvalue 1/α of K⁻¹ G, for several structures side by side.
//!
//! It keeps each vector together with K times it, and so needs K only through solves. A Ritz value errs
//! on the unsafe side, so the iteration ends on its residual, and never because it has stopped changing.

use super::LARGEST_FACTOR;
use super::geometric::Stressed;
use crate::description::Result;
use crate::math::tridiagonal::Tridiagonal;
use crate::statics::equilibrium::Statics;
use redundancy_core::algebra::{Block, add_scaled, vectorised};

const MOST_STEPS: usize = 3000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Accuracy {
    /// For any factor, and for its shape.
    Close,
    /// For any factor, well within 1 %.
    Plain,
    /// The same for factors below [`LARGEST_FACTOR`]. Others are left out.
    OfLosses,
}

impl Accuracy {
    /// The residual at which an eigenvalue is found. `scale` is that of the whole spectrum.
    fn residual(self, eigenvalue: f64, scale: f64) -> f64 {
        let least = (1e-3 * scale).min(0.01);
        match self {
            Self::Close => 1e-5 * eigenvalue.max(least),
            Self::Plain => 3e-3 * eigenvalue.max(least),
            Self::OfLosses => 1e-3 * eigenvalue.max(LARGEST_FACTOR.recip()),
        }
    }

    fn factor(self, eigenvalue: f64, scale: f64) -> Option<f64> {
        let least = if self == Self::OfLosses { LARGEST_FACTOR.recip() } else { 1e-10 * scale };
        (eigenvalue > least).then(|| eigenvalue.recip())
    }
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
    /// By lane, K⁻¹ G in the vectors so far.
    projections: Vec<Tridiagonal>,
}

fn products<const WIDTH: usize>(left: &[[f64; WIDTH]], right: &[[f64; WIDTH]]) -> [f64; WIDTH] {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; WIDTH];
            for (left, right) in left.iter().zip(right) {
                for lane in 0..WIDTH {
                    sums[lane] += left[lane] * right[lane];
                }
            }
            sums
        },
    )
}

impl<'a, const WIDTH: usize, Solve> Lanczos<'a, WIDTH, Solve>
where
    Solve: FnMut(&mut [[f64; WIDTH]]) -> redundancy_core::Result<()>,
{
    pub fn new(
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
            projections: Vec::new(),
        };
        lanczos.start()?;
        Ok(lanczos)
    }

    /// Random stresses give each shape the same energy, so a local one is not overlooked.
    fn start(&mut self) -> Result<()> {
        let engine = &self.statics.assembly.engine;
        let mut random = fastrand::Rng::with_seed(2022);
        let mut draw = |_| (0.5 + random.f64()) * if random.bool() { 1.0 } else { -1.0 };
        let stress: Vec<_> = (0..engine.modes()).map(&mut draw).collect();
        let mut loads = vec![0.0; engine.dofs()];
        self.statics.rows.add_forces(&mut loads, 1.0, &stress);
        loads.extend((engine.dofs()..self.vector.len()).map(draw));
        for (lanes, load) in self.forces.iter_mut().zip(loads) {
            *lanes = [load; WIDTH];
        }
        // One product with G takes the loads off the directions that a loss has dropped.
        self.find_vector()?;
        self.forces.fill([0.0; WIDTH]);
        self.last_forces.fill([0.0; WIDTH]);
        self.stressed.add_product(&mut self.forces, &self.vector);
        self.projections = vec![Tridiagonal::default(); WIDTH];
        self.find_vector()
    }

    fn find_vector(&mut self) -> Result<()> {
        let engine = &self.statics.assembly.engine;
        engine.options().check_cancelled()?;
        self.vector.copy_from_slice(&self.forces);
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
                for (forces, last) in forces.iter_mut().zip(&*last_forces) {
                    for lane in 0..WIDTH {
                        forces[lane] -= diagonal[lane] * last[lane];
                    }
                }
            },
        );
        for lane in (0..WIDTH).filter(|&lane| is_open[lane]) {
            self.projections[lane].push(lengths[lane], diagonal[lane]);
        }
        self.find_vector()
    }

    /// The buckling factor in each lane, if anything buckles there.
    pub fn factors(&mut self, accuracy: Accuracy) -> Result<[Option<f64>; WIDTH]> {
        let mut factors = [None; WIDTH];
        let mut is_open = self.lengths.map(|length| length.is_normal());
        for step in 1..=MOST_STEPS {
            if !is_open.contains(&true) {
                break;
            }
            self.step(is_open)?;
            for lane in 0..WIDTH {
                let scale = self.projections[lane].scale();
                let is_exhausted =
                    self.lengths[lane] <= 1e-12 * scale || !self.lengths[lane].is_normal();
                let is_due = is_exhausted
                    || step == MOST_STEPS
                    || (step >= 8 && step % (1 + step / 64) == 0);
                if !(is_open[lane] && is_due) {
                    continue;
                }
                let (eigenvalue, vector) = self.projections[lane].largest_eigenpair();
                let residual = self.lengths[lane] * vector[step - 1].abs();
                if is_exhausted || residual <= accuracy.residual(eigenvalue, scale) {
                    factors[lane] = accuracy.factor(eigenvalue, scale);
                    is_open[lane] = false;
                } else if step == MOST_STEPS {
                    // The safe end of what is known.
                    factors[lane] = accuracy.factor(eigenvalue + residual, scale);
                }
            }
        }
        Ok(factors)
    }
}

impl<Solve: FnMut(&mut [[f64; 1]]) -> redundancy_core::Result<()>> Lanczos<'_, 1, Solve> {
    /// The eigenvector, after [`Self::factors`]. The steps are taken again, since no vector was kept.
    pub fn mode(mut self) -> Result<Vec<f64>> {
        let (_, shares) = self.projections[0].largest_eigenpair();
        let mut mode = vec![0.0; self.vector.len()];
        self.start()?;
        for share in shares {
            add_scaled(&mut mode, share / self.lengths[0], self.vector.as_flattened());
            self.step([true])?;
        }
        Ok(mode)
    }
}
