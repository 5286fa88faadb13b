//! The motions of the whole structure that strain it least for how far they turn it.
//!
//! With B the weighted strains, K = BᵀB and S the weighted turning, rounding can only explain a
//! motion with |B u| ≤ |S u|. Those are the eigenvectors of K⁻¹SᵀS with eigenvalues from 1 up.

use super::kinematics::{Gradients, Kinematics, Weakness};
use crate::diagnostics::survival::Survival;
use crate::math::eigen::{eigenpairs, eigenvalues};
use fastrand::Rng;
use redundancy_core::algebra::{Inverse, add_scaled, dot};
use redundancy_core::{Engine, Result};
use std::ops::Range;

/// Random pulls that show whether there is anything to look for.
const PULLS: usize = 8;
/// The pulls measure the sum of the squared eigenvalues. They find less than this share of an
/// eigenvalue's square once in ten million times.
const QUIET: f64 = 0.01;
/// Motions that are iterated together.
const WIDTH: usize = 16;
const ITERATIONS: usize = 4;

/// K⁻¹.
#[derive(Clone, Copy)]
pub(super) enum Flexibility<'a> {
    /// With its rounding.
    Engine(&'a Engine, f64),
    Own(&'a Inverse),
}

impl Flexibility<'_> {
    pub(crate) fn rounding(&self) -> f64 {
        match self {
            Self::Engine(_, rounding) => *rounding,
            Self::Own(inverse) => inverse.rounding,
        }
    }
}

pub(super) struct MechanismSearch<'a> {
    pub kinematics: &'a Kinematics<'a>,
    pub flexibility: Flexibility<'a>,
    /// For its size and its options.
    pub engine: &'a Engine,
}

/// A motion with what it does.
#[derive(Clone)]
pub(super) struct Image {
    pub motion: Vec<f64>,
    pub strain: Vec<f64>,
    pub turning: Vec<f64>,
}

impl Image {
    fn overlap(&self, other: &Self) -> f64 {
        dot(&self.strain, &other.strain) + dot(&self.turning, &other.turning)
    }

    fn add(&mut self, factor: f64, other: &Self) {
        add_scaled(&mut self.motion, factor, &other.motion);
        add_scaled(&mut self.strain, factor, &other.strain);
        add_scaled(&mut self.turning, factor, &other.turning);
    }

    fn scale(&mut self, factor: f64) {
        for values in [&mut self.motion, &mut self.strain, &mut self.turning] {
            for value in values.iter_mut() {
                *value *= factor;
            }
        }
    }
}

impl MechanismSearch<'_> {
    pub(crate) fn solve(&self, loads: &mut [Vec<f64>]) -> Result<()> {
        self.engine.options().check_cancelled()?;
        match self.flexibility {
            Flexibility::Engine(engine, _) => engine.solve_held(loads)?,
            Flexibility::Own(inverse) => inverse.solve(loads),
        }
        Ok(())
    }

    /// The reserve of a member with these modes, under the weights of the search.
    pub(crate) fn reserve(&self, modes: Range<usize>, survival: Survival) -> f64 {
        let Flexibility::Own(inverse) = self.flexibility else { return survival.reserve };
        let block = inverse.block(&self.kinematics.strain, modes.clone());
        eigenvalues(block, modes.len())[survival.dropped]
    }

    pub(crate) fn image(&self, motion: Vec<f64>) -> Image {
        let Kinematics { strain, turning, .. } = self.kinematics;
        Image { strain: strain.deform(&motion), turning: turning.deform(&motion), motion }
    }

    /// K⁻¹Sᵀ times each vector.
    fn respond(&self, moments: impl Iterator<Item = Vec<f64>>) -> Result<Vec<Image>> {
        let load = |moments: Vec<f64>| {
            let mut load = vec![0.0; self.engine.dofs()];
            self.kinematics.turning.add_forces(&mut load, 1.0, &moments);
            load
        };
        let mut motions: Vec<_> = moments.map(load).collect();
        self.solve(&mut motions)?;
        Ok(motions.into_iter().map(|motion| self.image(motion)).collect())
    }

    fn random_pulls(&self, count: usize, seed: u64) -> Result<Vec<Image>> {
        let mut random = Rng::with_seed(seed);
        let rows = self.kinematics.turning.count();
        let mut draw = move || 12_f64.sqrt() * (random.f64() - 0.5);
        self.respond((0..count).map(|_| (0..rows).map(|_| draw()).collect()))
    }

    /// The responses to random moments of variance 1 on everything that turns.
    pub(crate) fn pulls(&self) -> Result<Vec<Image>> {
        self.random_pulls(PULLS, 2022)
    }

    /// The near mechanisms among the weakest motions, by inverse iteration from the pulls.
    pub(crate) fn weaknesses(&self, pulls: &[Image]) -> Result<Vec<Weakness>> {
        if is_quiet(pulls) {
            return Ok(Vec::new());
        }
        let mut images = [pulls, &self.random_pulls(WIDTH - PULLS, 2023)?].concat();
        let image_of = |motion| self.image(motion);
        for _ in 1..ITERATIONS {
            images = self
                .respond(orthonormal(images, &image_of).into_iter().map(|image| image.turning))?;
        }
        let mut found = Vec::new();
        let mut gradients = Gradients::new(self.kinematics.structure);
        for motion in weak_combinations(images, &image_of) {
            let distance = self.distance(&motion, None, &mut gradients);
            if distance <= self.kinematics.uncertainty {
                found.push(Weakness { motion: motion.into_iter().enumerate().collect(), distance });
            }
        }
        Ok(found)
    }

    /// As [`Kinematics::distance`], for the whole structure without the member at one position.
    pub(crate) fn distance(
        &self,
        motion: &[f64],
        without: Option<usize>,
        gradients: &mut Gradients,
    ) -> f64 {
        let Kinematics { structure, dofs, strain, parts, .. } = self.kinematics;
        let by_node = dofs.motions(structure, motion);
        let springs = self.kinematics.springs().map(|row| strain.get(row));
        let in_springs = springs.map(|row| row.stiffness * row.dot(motion).powi(2)).sum();
        let others = (0..parts.len()).filter(|&position| Some(position) != without);
        self.kinematics.distance(others, |node| by_node[node], in_springs, gradients)
    }
}

/// Whether the pulls rule out a near mechanism.
pub(super) fn is_quiet(pulls: &[Image]) -> bool {
    let squares: f64 = pulls.iter().map(|pull| dot(&pull.turning, &pull.turning)).sum();
    squares < QUIET * pulls.len() as f64
}

/// By Gram-Schmidt on strain and turning together. Dependent motions are dropped.
fn orthonormal(images: Vec<Image>, image_of: &dyn Fn(Vec<f64>) -> Image) -> Vec<Image> {
    /// Where less than this share of the square is left, the rest is largely rounding.
    const CANCELLED: f64 = 1e-4;
    let mut basis: Vec<Image> = Vec::new();
    for mut image in images {
        // What is left of a motion then no longer fits what is left of its strain, and gets a new one.
        for _ in 0..2 {
            let before = image.overlap(&image);
            for known in basis.iter().chain(&basis) {
                image.add(-image.overlap(known), known);
            }
            let after = image.overlap(&image);
            if after > CANCELLED * before {
                image.scale(after.sqrt().recip());
                basis.push(image);
                break;
            }
            image = image_of(image.motion);
        }
    }
    basis
}

/// The stationary combinations of the motions (Rayleigh-Ritz), as far as they turn enough for
/// rounding to explain their strain.
pub(super) fn weak_combinations(
    images: Vec<Image>,
    image_of: &dyn Fn(Vec<f64>) -> Image,
) -> Vec<Vec<f64>> {
    /// The strain's share of strain and turning. A half would do but for the factor 2 in a shear mode.
    const MOST_STRAIN: f64 = 0.8;
    let basis = orthonormal(images, image_of);
    let products = basis.iter().flat_map(|a| basis.iter().map(|b| dot(&a.strain, &b.strain)));
    let combination = |(_, weights): (f64, Vec<f64>)| {
        let mut motion = vec![0.0; basis[0].motion.len()];
        for (image, weight) in basis.iter().zip(weights) {
            add_scaled(&mut motion, weight, &image.motion);
        }
        motion
    };
    let pairs = eigenpairs(products.collect(), basis.len()).into_iter();
    pairs.filter(|pair| pair.0 <= MOST_STRAIN).map(combination).collect()
}
