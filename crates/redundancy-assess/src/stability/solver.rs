//! Solves with several damaged structures at once, each in a lane, through the factor of the intact one.

use crate::math::sparse::Sparse;
use crate::statics::equilibrium::Statics;
use crate::statics::release::Release;
use redundancy_core::Result;
use redundancy_core::algebra::{Block, add_scaled, vectorised};

/// Up to so many released directions, their motions are kept. That saves a solve in each step.
const MOST_KEPT: usize = 12;

pub(super) struct Solver<'a, const WIDTH: usize> {
    statics: &'a Statics<'a>,
    pub releases: &'a [Release],
    /// For the first direction of each release, then for the second and so on, the motion that a unit of it causes.
    kept: Option<Vec<Block<WIDTH>>>,
    scratch: Block<WIDTH>,
}

impl<'a, const WIDTH: usize> Solver<'a, WIDTH> {
    pub(super) fn new(statics: &'a Statics<'a>, releases: &'a [Release]) -> Result<Self> {
        let engine = &statics.assembly.engine;
        let motions = |index: usize| {
            let loads = |release: &Release| {
                let direction = release.directions.get(index);
                direction
                    .map_or(Sparse::new(), |direction| statics.forces_of(direction, Sparse::new()))
            };
            let mut block = Block::zeros(engine.dofs())?;
            engine.solve_sparse_side_by_side(
                &Vec::from_iter(releases.iter().map(loads)),
                &mut block,
            )?;
            Ok(block)
        };
        let most = releases.iter().map(|release| release.directions.len()).max().unwrap_or(0);
        let kept =
            (WIDTH > 1 && most <= MOST_KEPT).then(|| (0..most).map(motions).collect::<Result<_>>());
        Ok(Self {
            statics,
            releases,
            kept: kept.transpose()?,
            scratch: Block::zeros(engine.dofs())?,
        })
    }

    /// Replaces the loads by the displacements.
    pub(super) fn solve(&mut self, block: &mut [[f64; WIDTH]]) -> Result<()> {
        let Self { statics, releases, .. } = *self;
        let engine = &statics.assembly.engine;
        if WIDTH == 1 {
            let solution = releases[0].solve(statics, block.as_flattened().to_vec())?;
            block.as_flattened_mut().copy_from_slice(&solution);
            return Ok(());
        }
        engine.solve_side_by_side(block)?;
        let Some(kept) = &self.kept else {
            let correction = |(lane, release): (usize, &Release)| {
                release.correction(statics, |dof| block[dof][lane])
            };
            let corrections: Vec<_> = releases.iter().enumerate().map(correction).collect();
            engine.solve_sparse_side_by_side(&corrections, &mut self.scratch)?;
            add_scaled(block.as_flattened_mut(), 1.0, self.scratch.as_flattened());
            return Ok(());
        };
        let mut amounts = vec![[0.0; WIDTH]; kept.len()];
        for (lane, release) in releases.iter().enumerate() {
            for (lanes, amount) in
                amounts.iter_mut().zip(release.amounts(statics, |dof| block[dof][lane]))
            {
                lanes[lane] = amount;
            }
        }
        vectorised(
            #[inline(always)]
            || {
                for (dof, sums) in block.iter_mut().enumerate() {
                    for (motions, amounts) in kept.iter().zip(&amounts) {
                        let motions = &motions[dof];
                        for lane in 0..WIDTH {
                            sums[lane] += amounts[lane] * motions[lane];
                        }
                    }
                }
            },
        );
        Ok(())
    }
}
