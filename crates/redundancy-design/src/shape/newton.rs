//! Steps with the whole Jacobian, after Levenberg and Marquardt. Gradients alone close in on a shape
//! too slowly where some motions of the nodes matter far more than others.

use super::{ShapeSearch, by_variable};
use crate::descent::Trial;
use crate::flexibility::MemberRows;
use faer::linalg::matmul::matmul;
use faer::linalg::solvers::Solve;
use faer::{Accum, Mat, Par, Side};
use redundancy_model::Result;
use redundancy_model::math::{Vector, add, padded};

/// The operations of all steps together, and the fewest and the most steps that are worth taking.
const OPERATIONS: f64 = 1e12;
const STEPS: [f64; 2] = [40.0, 600.0];
/// The search ends when ten steps have lowered the sum of squares by less than this share.
const STALLED: f64 = 0.1;
const BATCH: usize = 128;

impl ShapeSearch<'_> {
    /// How many steps are affordable. In a large model there are none.
    pub(super) fn newton_steps(&self) -> usize {
        let size = (self.nodes.len() * self.dimension) as f64;
        let modes = self.start.report.modes as f64;
        let steps = OPERATIONS
            / (size * size * (2.0 * self.target.values.len() as f64 + size)
                + 500.0 * modes * modes);
        if steps < STEPS[0] { 0 } else { steps.min(STEPS[1]) as usize }
    }

    /// Returns how many steps it took.
    pub(super) fn newton(&mut self, mut x: Vec<f64>, most: usize) -> Result<usize> {
        redundancy_faer::probe_caches();
        let squares = |errors: &[f64]| errors.iter().map(|error| error * error).sum::<f64>();
        let Ok((mut assembly, _, mut errors)) = self.visit(&x)? else { return Ok(1) };
        let mut damping = 1e-2;
        let mut history = vec![squares(&errors)];
        for step in 0..most {
            if step > 10 && history[step] > (1.0 - STALLED) * history[step - 10] {
                return Ok(step);
            }
            let jacobian = self.jacobian(&assembly, &x)?;
            let mut normal = Mat::zeros(x.len(), x.len());
            let mut slope = Mat::zeros(x.len(), 1);
            matmul(&mut normal, Accum::Replace, &jacobian, jacobian.transpose(), 1.0, Par::Seq);
            matmul(
                &mut slope,
                Accum::Replace,
                &jacobian,
                Mat::from_fn(errors.len(), 1, |row, _| errors[row]),
                1.0,
                Par::Seq,
            );
            let unit = (0..x.len()).map(|at| normal[(at, at)]).sum::<f64>() / x.len() as f64;
            loop {
                let mut damped = normal.clone();
                for at in 0..x.len() {
                    damped[(at, at)] += damping * unit;
                }
                let Some(factor) = damped.llt(Side::Lower).ok().filter(|_| damping < 1e6) else {
                    return Ok(step + 1);
                };
                let trial: Vec<_> = x
                    .iter()
                    .zip(factor.solve(&slope).col_as_slice(0))
                    .map(|(x, change)| x - change)
                    .collect();
                match self.visit(&trial)? {
                    Ok((next, _, found)) if squares(&found) < history[step] => {
                        x = trial;
                        assembly = next;
                        errors = found;
                        damping = (damping / 4.0).max(1e-10);
                        break history.push(squares(&errors));
                    }
                    Err(Trial::Finished) => return Ok(step + 1),
                    _ => damping *= 5.0,
                }
            }
        }
        Ok(most)
    }

    /// A column for each member: the gradient of its redundancy, -2 Σ P_mk dB_k K⁻¹ b_mᵀ over its modes m.
    fn jacobian(&self, assembly: &MemberRows, x: &[f64]) -> Result<Mat<f64>> {
        let skeleton = &self.skeleton;
        let rows = &assembly.rows;
        let mut rates: Vec<Vec<Vector>> = Vec::new();
        for member in 0..skeleton.members() {
            for own in 0..assembly.modes[member].len() {
                let rate = |&column: &u32| {
                    skeleton.chord_gradient(member, |mode, dof| {
                        f64::from((mode, dof) == (own, column as usize))
                    })
                };
                rates.push(assembly.columns(member).iter().map(rate).collect());
            }
        }
        let listed =
            assembly.modes.iter().enumerate().filter(|entry| self.target.values[entry.0].is_some());
        let listed: Vec<_> = listed
            .flat_map(|(member, modes)| modes.clone().map(move |mode| (member, mode)))
            .collect();
        let inverse = assembly.inverse(&self.inverter, &vec![1.0; assembly.modes.len()])?;
        let ends: Vec<_> = (0..skeleton.members()).map(|member| skeleton.ends(member)).collect();
        let mut jacobian = Mat::zeros(x.len(), assembly.modes.len());
        for batch in listed.chunks(BATCH) {
            let mut motions = vec![vec![0.0; assembly.dofs()]; batch.len()];
            for (load, &(_, mode)) in motions.iter_mut().zip(batch) {
                rows.get(mode).add_to(load, rows.get(mode).weight);
            }
            inverse.solve(&mut motions);
            for (motion, &(owner, mode)) in motions.iter().zip(batch) {
                let mut by_node = vec![[0.0; 3]; self.points.len()];
                for (modes, &[start, end]) in assembly.modes.iter().zip(&ends) {
                    let mut by_chord = [0.0; 3];
                    for (other, row) in modes.clone().map(|other| (other, rows.get(other))) {
                        let entry = f64::from(other == mode) - row.weight * row.dot(motion);
                        for (&dof, &rate) in row.columns.iter().zip(&rates[other]) {
                            add(&mut by_chord, -2.0 * entry * motion[dof as usize], rate);
                        }
                    }
                    add(&mut by_node[start], -1.0, by_chord);
                    add(&mut by_node[end], 1.0, by_chord);
                }
                let column = jacobian.col_as_slice_mut(owner).chunks_mut(self.dimension);
                for ((sums, &node), v) in column.zip(&self.nodes).zip(x.chunks(self.dimension)) {
                    for (sum, part) in
                        sums.iter_mut().zip(by_variable(by_node[node], padded(v), self.reach))
                    {
                        *sum += part;
                    }
                }
            }
        }
        Ok(jacobian)
    }
}
