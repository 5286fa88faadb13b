//! Finds mechanisms from the rows of A alone, each scaled to length 1, so that neither stiffness
//! nor units have a say.
//!
//! Springs are put on degrees of freedom until the structure is well conditioned. Every mechanism
//! is then a combination of the motions from pulling on those springs, and is recognised by its
//! deformations: that resolves the singular values of A, where a pivot of K holds only their squares.

use crate::factor::{Factor, Factored, Problem};
use crate::rows::{Rows, add_scaled, dot, largest, norm};
use crate::{Error, Result, Solver};

/// A motion is a mechanism if it deforms the modes by less than this share of its size.
pub(super) const TOLERANCE: f64 = 1e-10;
/// Added to the diagonal so that a singular matrix factorises.
const SHIFT: f64 = 1e-13;
/// Springs placed one by one, each where it does most, between factorisations.
const SPRINGS_PER_ROUND: usize = 48;

#[derive(Clone, Debug, Default)]
pub(super) struct Mechanisms {
    /// As many degrees of freedom as there are mechanisms. Holding them stops all.
    pub held: Vec<usize>,
    /// A random combination of the mechanisms.
    motion: Vec<(usize, f64)>,
}

impl Mechanisms {
    pub fn refuse(&self) -> Result<()> {
        match self.held.len() {
            0 => Ok(()),
            mechanisms => Err(Error::Singular { mechanisms, motion: self.motion.clone() }),
        }
    }
}

/// The entries that move noticeably, largest first and scaled to it.
pub(super) fn moving(displacement: &[f64]) -> Vec<(usize, f64)> {
    let size = displacement.iter().fold(0.0_f64, |size, value| size.max(value.abs()));
    let scaled = displacement.iter().map(|value| value / size).enumerate();
    let mut motion: Vec<_> = scaled.filter(|entry| entry.1.abs() > 1e-6).collect();
    motion.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    motion
}

pub(super) fn find_mechanisms(
    solver: &Solver,
    dofs: usize,
    problem: Problem<'_>,
) -> Result<Mechanisms> {
    let rows = problem.rows.normalised();
    let sprung = Sprung::new(solver, dofs, Problem { rows: &rows, ..problem })?;
    let mut random = fastrand::Rng::with_seed(2022);
    let mut pull_all = || sprung.pull(sprung.held.iter().map(|&dof| (dof, 0.5 + random.f64())));

    // Usually every spring holds a mechanism, and two random pulls show it.
    let motions = [pull_all(), pull_all()];
    if motions.iter().all(|motion| norm(&rows.deform(motion)) <= TOLERANCE * norm(motion)) {
        return Ok(Mechanisms { motion: moving(&motions[0]), held: sprung.held });
    }

    let mut found = Vec::new();
    let mut combined = vec![0.0; dofs];
    let mut elastic: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
    // Backwards, so that the springs that were placed best are the ones that stay.
    for &dof in sprung.held.iter().rev() {
        let mut motion =
            if sprung.unused[dof] { unit(dofs, dof) } else { sprung.pull([(dof, 1.0)]) };
        let mut strain = rows.deform(&motion);
        for (known_motion, known_strain) in elastic.iter().chain(&elastic) {
            let overlap = dot(&strain, known_strain) / dot(known_strain, known_strain);
            add_scaled(&mut strain, -overlap, known_strain);
            add_scaled(&mut motion, -overlap, known_motion);
        }
        if norm(&strain) <= TOLERANCE * norm(&motion) {
            found.push(dof);
            add_scaled(&mut combined, (0.5 + random.f64()) / norm(&motion), &motion);
        } else {
            elastic.push((motion, strain));
        }
    }
    Ok(Mechanisms { held: found, motion: moving(&combined) })
}

fn unit(len: usize, index: usize) -> Vec<f64> {
    let mut vector = vec![0.0; len];
    vector[index] = 1.0;
    vector
}

/// The scaled structure with unit springs on `held`, factorised with a small shift.
struct Sprung<'a> {
    rows: &'a Rows,
    factor: Box<dyn Factor>,
    held: Vec<usize>,
    /// Whether no row has the degree of freedom.
    unused: Vec<bool>,
}

impl<'a> Sprung<'a> {
    fn new(solver: &Solver, dofs: usize, problem: Problem<'a>) -> Result<Self> {
        let stiffness = problem.rows.stiffness_diagonal(dofs);
        let unused: Vec<_> = stiffness.iter().map(|&value| value == 0.0).collect();
        let mut held: Vec<_> = (0..dofs).filter(|&dof| unused[dof]).collect();
        let shifts: Vec<_> = stiffness.iter().map(|value| SHIFT * value.max(1.0)).collect();
        // Each round places a spring, and with springs everywhere the loop must end.
        loop {
            let mut springs = shifts.clone();
            held.iter().for_each(|&dof| springs[dof] += 1.0);
            let found = match solver.0.factorize(Problem { springs: &springs, ..problem })? {
                Ok(found) => found,
                Err(failure) if held.contains(&failure.pivot) => {
                    return Err(Error::IllConditioned { dof: failure.pivot });
                }
                Err(failure) => {
                    held.push(failure.pivot);
                    continue;
                }
            };
            let more = place_springs(&found, &shifts);
            if more.is_empty() {
                return Ok(Self { rows: problem.rows, factor: found.factor, held, unused });
            }
            held.extend(more);
        }
    }

    /// The motion under these forces, refined until the shift has no part in it.
    fn pull(&self, forces: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut load = vec![0.0; self.unused.len()];
        forces.into_iter().for_each(|(dof, force)| load[dof] = force);
        let mut motion = vec![0.0; load.len()];
        for _ in 0..10 {
            let mut step = [load.clone()];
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
fn place_springs(found: &Factored, shifts: &[f64]) -> Vec<usize> {
    let mut flexibility = found.flexibility.clone();
    let mut held = Vec::new();
    let mut columns: Vec<Vec<f64>> = Vec::new();
    while dot(shifts, &flexibility) > 0.01 {
        if held.len() == SPRINGS_PER_ROUND {
            // So many mechanisms are found faster from the pivots, if less well placed.
            let loose = (0..shifts.len()).filter(|&dof| found.pivots[dof] < 1e-8);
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
