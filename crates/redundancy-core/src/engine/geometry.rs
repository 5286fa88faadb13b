//! Finds mechanisms from the rows of A alone, each scaled to length 1, so that neither stiffness
//! nor units have a say.
//!
//! Stabilisers are put on degrees of freedom until the structure is well conditioned. Every mechanism
//! is then a combination of the motions from pulling on those stabilisers, and is recognised by its
//! deformations: that resolves the singular values of A, where a pivot of K holds only their squares.

use crate::factor::{Factor, Factored, Problem};
use crate::rows::{Rows, add_scaled, dot, largest, norm};
use crate::{Error, Options, Result, Solver, extended};
use fastrand::Rng;

/// Added to the diagonal so that a singular matrix factorises.
const SHIFT: f64 = 1e-13;
/// A pivot below this many shifts belongs to a mechanism, or to something very slender.
const LOOSE_PIVOT: f64 = 1e5;
/// From this size on, a slender structure would need hundreds of stabilisers in doubles. Extended
/// precision allows a smaller shift, and so needs next to none.
const WORTH_EXTENDING: usize = 20_000;
/// Stabilisers placed one by one, each where it does most, between factorisations.
const SPRINGS_PER_ROUND: usize = 48;

pub(super) struct Mechanisms {
    /// As many degrees of freedom as there are mechanisms. Holding them stops all.
    pub held: Vec<usize>,
    /// A random combination of the mechanisms.
    pub motion: Vec<(usize, f64)>,
}

/// A stabiliser as stiff as the modes that it stands beside costs no digits.
pub(super) fn stabiliser_beside(stiffness: f64) -> f64 {
    if stiffness > 0.0 { stiffness } else { 1.0 }
}

/// The entries that move noticeably, largest first and scaled to it.
pub(super) fn moving(displacement: &[f64]) -> Vec<(usize, f64)> {
    let size = displacement.iter().fold(0.0_f64, |size, value| size.max(value.abs()));
    let scaled = displacement.iter().map(|value| value / size).enumerate();
    let mut motion: Vec<_> = scaled.filter(|entry| entry.1.abs() > 1e-6).collect();
    motion.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    motion
}

/// A motion is a mechanism if it deforms the modes by less than `tolerance` times its size.
pub(super) fn find_mechanisms(
    solver: &Solver,
    problem: Problem<'_>,
    tolerance: f64,
) -> Result<Mechanisms> {
    let rows = problem.rows.normalised();
    let regularised = Regularised::new(solver, Problem { rows: &rows, ..problem }, tolerance)?;
    let mut random = Rng::with_seed(2022);
    let (strains, mut motion) =
        regularised.split_probes(tolerance, &mut random, problem.options)?;

    let mut is_needed = vec![true; regularised.held.len()];
    regularised
        .stabilisers_that_resist(&strains)
        .into_iter()
        .for_each(|stabiliser| is_needed[stabiliser] = false);
    let needed = regularised.held.iter().zip(is_needed).filter(|stabiliser| stabiliser.1);
    let held: Vec<_> =
        needed.map(|stabiliser| *stabiliser.0).chain(regularised.unused.iter().copied()).collect();
    let size = motion.iter().fold(0.0_f64, |size, value| size.max(value.abs()));
    let size =
        if held.len() > regularised.unused.len() && size > 0.0 { size } else { f64::INFINITY };
    motion.iter_mut().for_each(|value| *value /= size);
    regularised.unused.iter().for_each(|&dof| motion[dof] = 0.5 + random.f64());
    Ok(Mechanisms { held, motion: moving(&motion) })
}

/// For each of some independent vectors, a position such that the vectors stay independent on those
/// positions alone: the pivots of Gaussian elimination.
pub fn pivots_of(mut vectors: Vec<Vec<f64>>) -> Vec<usize> {
    let mut pivots = Vec::new();
    while let Some(vector) = vectors.pop() {
        let Some((pivot, _)) = largest(vector.iter().map(|value| value.abs())) else { break };
        for other in &mut vectors {
            let factor = other[pivot] / vector[pivot];
            add_scaled(other, -factor, &vector);
            other[pivot] = 0.0;
        }
        pivots.push(pivot);
    }
    pivots
}

fn unit(len: usize, index: usize) -> Vec<f64> {
    let mut vector = vec![0.0; len];
    vector[index] = 1.0;
    vector
}

/// The scaled structure with unit stabilisers on `held`, factorised with a small shift.
struct Regularised<'a> {
    rows: &'a Rows,
    factor: Box<dyn Factor>,
    held: Vec<usize>,
    /// The degrees of freedom that no row has. Each is a mechanism by itself.
    unused: Vec<usize>,
    dofs: usize,
}

impl<'a> Regularised<'a> {
    fn new(solver: &Solver, problem: Problem<'a>, tolerance: f64) -> Result<Self> {
        let in_extended =
            |problem: Problem<'_>| extended::factorize(problem, solver.0.threads(), 0.0);
        if problem.stabilisers.len() >= WORTH_EXTENDING
            && let Some(regularised) =
                Self::with_shift(problem, 10.0 * tolerance * tolerance, &in_extended)?
        {
            return Ok(regularised);
        }
        let in_doubles = |problem: Problem<'_>| {
            let attempt = solver.0.factorize(problem)?;
            attempt.map(Some).map_err(|failure| Error::IllConditioned { dof: failure.pivot })
        };
        Ok(Self::with_shift(problem, SHIFT, &in_doubles)?.expect("doubles have no budget"))
    }

    /// Nothing if `factorize` declines.
    fn with_shift(
        problem: Problem<'a>,
        shift: f64,
        factorize: &dyn Fn(Problem<'_>) -> Result<Option<Factored>>,
    ) -> Result<Option<Self>> {
        let dofs = problem.stabilisers.len();
        let stiffness = problem.stiffness_diagonal();
        let unused: Vec<_> = (0..dofs).filter(|&dof| stiffness[dof] == 0.0).collect();
        let shifts: Vec<_> = stiffness.iter().map(|value| shift * value.max(1.0)).collect();
        let mut held = Vec::new();
        // Each round places a stabiliser, and with stabilisers everywhere the loop must end.
        loop {
            let mut stabilisers = shifts.clone();
            held.iter().chain(&unused).for_each(|&dof| stabilisers[dof] += 1.0);
            let found = match factorize(Problem { stabilisers: &stabilisers, ..problem }) {
                Ok(Some(found)) => found,
                Ok(None) => return Ok(None),
                Err(Error::IllConditioned { dof }) if !held.contains(&dof) => {
                    held.push(dof);
                    continue;
                }
                Err(error) => return Err(error),
            };
            let more = place_stabilisers(&found, &shifts, LOOSE_PIVOT * shift);
            if more.is_empty() {
                return Ok(Some(Self {
                    rows: problem.rows,
                    factor: found.factor,
                    held,
                    unused,
                    dofs,
                }));
            }
            held.extend(more);
        }
    }

    /// Puts probe loads on all stabilisers at random, until that deforms the modes in no new way. Returns a basis
    /// of those deformations, and a motion that is free of them. Most stabilisers hold a mechanism, so
    /// this takes few probes however many stabilisers there are.
    fn split_probes(
        &self,
        tolerance: f64,
        random: &mut Rng,
        options: &Options,
    ) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
        let mut motions = Vec::<Vec<f64>>::new();
        let mut strains = Vec::<Vec<f64>>::new();
        let mut free = vec![0.0; self.dofs];
        let mut free_in_a_row = 0;
        while free_in_a_row < 2 && strains.len() < self.held.len() {
            options.check_cancelled()?;
            let mut load = vec![0.0; self.dofs];
            for &dof in &self.held {
                load[dof] = (0.5 + random.f64()).copysign(random.f64() - 0.5);
            }
            let mut motion = self.probe(&load);
            let mut strain = self.rows.deform(&motion);
            for known in (0..strains.len()).chain(0..strains.len()) {
                let overlap = dot(&strain, &strains[known]) / dot(&strains[known], &strains[known]);
                add_scaled(&mut strain, -overlap, &strains[known]);
                add_scaled(&mut motion, -overlap, &motions[known]);
            }
            if norm(&strain) <= tolerance * norm(&motion) {
                free = motion;
                free_in_a_row += 1;
            } else {
                motions.push(motion);
                strains.push(strain);
                free_in_a_row = 0;
            }
        }
        Ok((strains, free))
    }

    /// One stabiliser for each of the deformations, by its position in `held`, such that the others
    /// still hold every mechanism.
    fn stabilisers_that_resist(&self, strains: &[Vec<f64>]) -> Vec<usize> {
        // By reciprocity, this is how much a load on each stabiliser adds to the deformation.
        let shares = |strain: &Vec<f64>| {
            let mut load = vec![0.0; self.dofs];
            self.rows.add_forces(&mut load, norm(strain).recip(), strain);
            let motion = self.probe(&load);
            self.held.iter().map(|&dof| motion[dof]).collect()
        };
        pivots_of(strains.iter().map(shares).collect())
    }

    /// The motion under a load, refined until the shift has no part in it.
    fn probe(&self, load: &[f64]) -> Vec<f64> {
        let mut motion = vec![0.0; load.len()];
        for _ in 0..10 {
            let mut step = [load.to_vec()];
            self.rows.add_forces(&mut step[0], -1.0, &self.rows.deform(&motion));
            self.held.iter().for_each(|&dof| step[0][dof] -= motion[dof]);
            self.factor.solve(&mut step);
            add_scaled(&mut motion, 1.0, &step[0]);
            if norm(&step[0]) <= 1e-13 * norm(&motion) {
                break;
            }
        }
        motion
    }
}

/// Holds the most flexible degree of freedom, again and again, until the shifts carry almost
/// nothing. A mechanism rests on the shifts alone, so each adds 1 to their share.
fn place_stabilisers(found: &Factored, shifts: &[f64], loose_pivot: f64) -> Vec<usize> {
    let mut flexibility = found.flexibility.clone();
    let mut held = Vec::new();
    let mut columns: Vec<Vec<f64>> = Vec::new();
    while dot(shifts, &flexibility) > 0.01 {
        if held.len() == SPRINGS_PER_ROUND {
            // So many mechanisms are found faster from the pivots, if less well placed.
            let loose = (0..shifts.len()).filter(|&dof| found.pivots[dof] < loose_pivot);
            let loose: Vec<_> = loose.collect();
            return if loose.len() > held.len() { loose } else { held };
        }
        let Some((dof, size)) = largest(flexibility.iter().copied()) else { break };
        let mut column = [unit(shifts.len(), dof)];
        found.factor.solve(&mut column);
        let [mut column] = column;
        columns.iter().for_each(|earlier| add_scaled(&mut column, -earlier[dof], earlier));
        column.iter_mut().for_each(|value| *value /= size.sqrt());
        flexibility.iter_mut().zip(&column).for_each(|(left, value)| *left -= value * value);
        flexibility[dof] = 0.0;
        columns.push(column);
        held.push(dof);
    }
    held
}
