//! Everything that can be read from an engine. R = C^-½ P C^½ is formed on the way out.

use super::change::Resolved;
use super::state::TRUSTED_ROUNDING;
use super::{Change, Engine};
use crate::rows::{Row, add_scaled, dot, norm};
use crate::{Error, Matrix, Mode, Options, Result, Solver, System};

/// Columns solved for at once.
const BATCH: usize = 32;
/// Stored columns read at once.
const STORED_BATCH: usize = 128;

/// R or its transpose. The two differ only in how P is scaled.
#[derive(Clone, Copy)]
enum Side {
    Plain,
    Transposed,
}

impl Engine {
    /// n, the number of degrees of freedom.
    pub fn dofs(&self) -> usize {
        self.state.column_of.len()
    }

    /// n_q, the number of load-carrying modes.
    pub fn modes(&self) -> usize {
        self.state.slot_of.len()
    }

    /// n - rank A. It is 0 unless the options allow mechanisms.
    pub fn mechanisms(&self) -> usize {
        self.state.stabilisers.len()
    }

    /// n_s = n_q - rank A, the degree of statical indeterminacy and the trace of R.
    pub fn indeterminacy(&self) -> usize {
        (self.modes() + self.mechanisms()).saturating_sub(self.dofs())
    }

    /// An estimate of the largest absolute error in diag R, from conditioning and past updates.
    pub fn estimated_error(&self) -> f64 {
        let diagonal_error = self.state.slot_of.iter().map(|&slot| self.state.diagonal_error[slot]);
        self.state.initial_error + diagonal_error.fold(0.0, f64::max)
    }

    /// The rank-one terms that are not folded into the stored matrices or factor.
    pub fn pending(&self) -> usize {
        self.state.factor.updatable().map_or(0, |factor| factor.pending())
    }

    /// What the engine computes with.
    #[doc(hidden)]
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// The settings that it was made with.
    #[doc(hidden)]
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// A copy of the current A and C.
    pub fn system(&self) -> System {
        let unchanged = Resolved::new(&self.state, &Change::new());
        unchanged.expect("an empty change is valid").system(&self.state)
    }

    /// One row of A with its stiffness.
    pub fn mode(&self, mode: usize) -> Result<Mode> {
        let row = self.state.rows.get(self.slot(mode)?);
        let entries = row.entries().map(|(column, value)| (self.dof_of(column), value));
        let found = Mode::new(entries, row.stiffness);
        Ok(if row.continues { found.in_same_element() } else { found })
    }

    pub(super) fn dof_of(&self, column: usize) -> usize {
        self.state.column_of.partition_point(|&other| other < column)
    }

    fn slot(&self, mode: usize) -> Result<usize> {
        Error::check_index("mode", mode, self.modes())?;
        Ok(self.state.slot_of[mode])
    }

    fn slots(&self, modes: &[usize]) -> Result<Vec<usize>> {
        modes.iter().map(|&mode| self.slot(mode)).collect()
    }

    fn weight(&self, slot: usize) -> f64 {
        self.state.rows.get(slot).weight
    }

    fn storage_is_trusted(&self) -> bool {
        self.state.rounding <= TRUSTED_ROUNDING && self.state.lost.is_none()
    }

    /// diag R, each entry between 0 and 1.
    pub fn diagonal(&self) -> Vec<f64> {
        let by_slot = &self.state.diagonal[..];
        self.state.slot_of.iter().map(|&slot| by_slot[slot].clamp(0.0, 1.0)).collect()
    }

    /// One entry of diag R.
    pub fn redundancy(&self, mode: usize) -> Result<f64> {
        Ok(self.state.diagonal[self.slot(mode)?].clamp(0.0, 1.0))
    }

    /// One entry of R.
    pub fn entry(&self, row: usize, column: usize) -> Result<f64> {
        Ok(self.block(&[row], &[column])?[(0, 0)])
    }

    /// One column of R.
    pub fn column(&self, column: usize) -> Result<Vec<f64>> {
        Ok(self.columns(&[column])?.column(0).to_vec())
    }

    /// Whole columns of R. Asking for some dozens at a time streams R in little memory.
    pub fn columns(&self, columns: &[usize]) -> Result<Matrix> {
        self.gather(&self.state.slot_of, &self.slots(columns)?, Side::Plain)
    }

    /// Whole rows of R, as the columns of the result.
    #[doc(hidden)]
    pub fn transposed_rows(&self, rows: &[usize]) -> Result<Matrix> {
        self.gather(&self.state.slot_of, &self.slots(rows)?, Side::Transposed)
    }

    /// The whole of R, n_q x n_q.
    pub fn matrix(&self) -> Result<Matrix> {
        self.gather(&self.state.slot_of, &self.state.slot_of, Side::Plain)
    }

    /// The entries of R in the given rows and columns.
    pub fn block(&self, rows: &[usize], columns: &[usize]) -> Result<Matrix> {
        let rows = self.slots(rows)?;
        let columns = self.slots(columns)?;
        if !self.storage_is_trusted() {
            return self.gather(&rows, &columns, Side::Plain);
        }
        let mut block = Matrix::zeros(rows.len(), columns.len())?;
        for (j, &column) in columns.iter().enumerate() {
            for (i, &row) in rows.iter().enumerate() {
                let Some(value) = self.state.factor.entry(&self.state.rows, row, column) else {
                    return self.gather(&rows, &columns, Side::Plain);
                };
                block[(i, j)] = value * self.weight(column) / self.weight(row);
            }
        }
        Ok(block)
    }

    /// As [`Engine::columns`], or [`Engine::transposed_rows`], into memory that the caller reuses.
    #[doc(hidden)]
    pub fn read_lines(
        &self,
        modes: &[usize],
        transposed: bool,
        lines: &mut Vec<f64>,
    ) -> Result<()> {
        let side = if transposed { Side::Transposed } else { Side::Plain };
        lines.resize(modes.len() * self.modes(), 0.0);
        self.gather_into(&self.state.slot_of, &self.slots(modes)?, side, lines)
    }

    fn gather(&self, rows: &[usize], columns: &[usize], side: Side) -> Result<Matrix> {
        let mut block = Matrix::zeros(rows.len(), columns.len())?;
        self.gather_into(rows, columns, side, block.data_mut())?;
        Ok(block)
    }

    fn gather_into(
        &self,
        rows: &[usize],
        columns: &[usize],
        side: Side,
        block: &mut [f64],
    ) -> Result<()> {
        self.state.require_factor()?;
        let scale = |slot| match side {
            Side::Plain => self.weight(slot).recip(),
            Side::Transposed => self.weight(slot),
        };
        let scales: Vec<_> = rows.iter().map(|&row| scale(row)).collect();
        let length = rows.len().max(1);
        let parts = columns.chunks(STORED_BATCH).zip(block.chunks_mut(STORED_BATCH * length));
        let work = 100 * columns.len() * length;
        self.options.for_each_until_cancelled(&self.state.threads, parts, work, |(slots, part)| {
            if !(self.storage_is_trusted() && self.state.factor.gather(rows, slots, part)) {
                self.solve_into(rows, slots, part);
            }
            for (&slot, column) in slots.iter().zip(part.chunks_mut(length)) {
                let own = scale(slot);
                column.iter_mut().zip(&scales).for_each(|(entry, scale)| *entry *= scale / own);
            }
        })
    }

    /// Entries of P by refined solves.
    fn solve_into(&self, rows: &[usize], columns: &[usize], block: &mut [f64]) {
        let solved =
            columns.chunks(BATCH).flat_map(|slots| self.state.solved_columns(slots, 1e-11));
        for (target, column) in block.chunks_mut(rows.len()).zip(solved) {
            target.iter_mut().zip(rows).for_each(|(entry, &row)| *entry = column[row]);
        }
    }

    /// The elastic deformations -R e₀ that pre-deformations e₀ cause (equation 3).
    pub fn elastic_deformations(&self, pre_deformations: &[f64]) -> Result<Vec<f64>> {
        self.state.require_factor()?;
        let mut stress = [self.weighted(pre_deformations)?];
        let stored =
            if self.storage_is_trusted() { self.state.factor.multiply(&stress[0]) } else { None };
        match stored {
            Some(product) => stress[0] = product,
            None => {
                let tolerance = 1e-11 * norm(&stress[0]);
                self.state.projector().apply(&mut stress, tolerance);
            }
        }
        Ok(self.state.slot_of.iter().map(|&slot| -stress[0][slot] / self.weight(slot)).collect())
    }

    /// The displacements d from K d = f + Aᵀ C e₀ (equation 1), iteratively refined.
    pub fn displacements(&self, loads: &[f64], pre_deformations: &[f64]) -> Result<Vec<f64>> {
        let loads = self.by_column(loads)?;
        let imposed = self.weighted(pre_deformations)?;
        let rows = &self.state.rows;
        let mut displacement = vec![0.0; loads.len()];
        for _ in 0..10 {
            let mut stress = rows.deform(&displacement);
            add_scaled(&mut stress, -1.0, &imposed);
            let mut step = [loads.clone()];
            rows.add_forces(&mut step[0], -1.0, &stress);
            self.state.factor.solve(&mut step);
            add_scaled(&mut displacement, 1.0, &step[0]);
            if dot(&step[0], &step[0]) <= 1e-20 * dot(&displacement, &displacement) {
                break;
            }
        }
        Ok(self.by_dof(&displacement).collect())
    }

    /// K⁻¹ times `loads`, with K⁻¹ as it is stored and no refinement.
    #[doc(hidden)]
    pub fn apply_flexibility(&self, loads: &[f64]) -> Result<Vec<f64>> {
        let mut vector = [self.by_column(loads)?];
        self.state.factor.solve(&mut vector);
        Ok(self.by_dof(&vector[0]).collect())
    }

    /// The whole of K⁻¹, n x n.
    pub fn flexibility(&self) -> Result<Matrix> {
        self.require_stable()?;
        let mut matrix = Matrix::zeros(self.dofs(), self.dofs())?;
        let columns: Vec<_> = self.state.column_of.iter().map(|&column| column as u32).collect();
        for (first, batch) in (0..).step_by(BATCH).zip(columns.chunks(BATCH)) {
            let unit = |columns| Row {
                columns,
                values: &[1.0],
                stiffness: 1.0,
                weight: 1.0,
                continues: false,
            };
            let loads: Vec<_> = batch.chunks(1).map(unit).collect();
            for (dof, solution) in (first..).zip(self.state.factor.solve_rows(&loads)) {
                let entries = matrix.column_mut(dof).iter_mut();
                entries.zip(self.by_dof(&solution)).for_each(|(entry, value)| *entry = value);
            }
        }
        Ok(matrix)
    }

    /// C^½ e₀, by slot.
    fn weighted(&self, pre_deformations: &[f64]) -> Result<Vec<f64>> {
        Error::check_vector("pre-deformations", pre_deformations, self.modes())?;
        let mut by_slot = vec![0.0; self.state.rows.count()];
        for (&slot, value) in self.state.slot_of.iter().zip(pre_deformations) {
            by_slot[slot] = self.weight(slot) * value;
        }
        Ok(by_slot)
    }

    /// Loads, by column. A mechanism has no displacements to go with them.
    fn by_column(&self, loads: &[f64]) -> Result<Vec<f64>> {
        self.require_stable()?;
        Error::check_vector("loads", loads, self.dofs())?;
        Ok(self.spread_over_columns(loads))
    }

    pub(super) fn spread_over_columns(&self, loads: &[f64]) -> Vec<f64> {
        let mut by_column = vec![0.0; self.state.flexibility.len()];
        self.state.column_of.iter().zip(loads).for_each(|(&at, &load)| by_column[at] = load);
        by_column
    }

    pub(super) fn by_dof(&self, by_column: &[f64]) -> impl Iterator<Item = f64> {
        self.state.column_of.iter().map(|&column| by_column[column])
    }
}
