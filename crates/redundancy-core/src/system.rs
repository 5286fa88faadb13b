//! The compatibility matrix A and the stiffnesses C, as the caller gives them.

use crate::rows::{Row, Rows};
use crate::{Error, Result};

/// The tolerance of a [`System`] for coefficients in double precision.
const TOLERANCE: f64 = 1e-10;

/// A load-carrying mode: one row of the compatibility matrix A and its entry of C.
#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    entries: Vec<(usize, f64)>,
    stiffness: f64,
    continues: bool,
}

impl Mode {
    /// A mode from `(degree of freedom, coefficient)` pairs in any order. Repeated ones add up.
    pub fn new(entries: impl IntoIterator<Item = (usize, f64)>, stiffness: f64) -> Self {
        let mut entries: Vec<_> = entries.into_iter().collect();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, first| {
            later.0 == first.0 && {
                first.1 += later.1;
                true
            }
        });
        entries.retain(|entry| entry.1 != 0.0);
        Self { entries, stiffness, continues: false }
    }

    /// A mode from a whole row of A.
    pub fn dense(row: &[f64], stiffness: f64) -> Self {
        Self::new(row.iter().copied().enumerate(), stiffness)
    }

    /// Marks the mode as part of the same element as the mode before it. The sparse engine then
    /// has that element's block of R without a solve. No result depends on it.
    #[doc(hidden)]
    pub fn in_same_element(self) -> Self {
        Self { continues: true, ..self }
    }

    /// The same row with another entry of C.
    #[doc(hidden)]
    pub fn with_stiffness(self, stiffness: f64) -> Self {
        Self { stiffness, ..self }
    }

    /// Drops what is rounding beside the largest coefficient, at this relative precision. cos(π/2) is
    /// 6e-17, or 4e-8 as a float32, and alone in its column it would pass for a support.
    #[doc(hidden)]
    pub fn without_rounding(mut self, precision: f64) -> Self {
        let largest = self.entries.iter().fold(0.0_f64, |size, entry| size.max(entry.1.abs()));
        self.entries
            .retain(|entry| !entry.1.is_finite() || entry.1.abs() > 4.0 * precision * largest);
        self
    }

    /// The coefficients that are not zero, by ascending degree of freedom.
    pub fn entries(&self) -> &[(usize, f64)] {
        &self.entries
    }

    /// The entry of C.
    pub fn stiffness(&self) -> f64 {
        self.stiffness
    }

    /// Checks the mode and appends it to `rows`, with its degrees of freedom renumbered.
    pub(crate) fn append_to(
        &self,
        rows: &mut Rows,
        dofs: usize,
        column_of: impl Fn(usize) -> usize,
    ) -> Result<()> {
        let mode = rows.count();
        let stiffness = self.stiffness;
        if !(stiffness > 0.0 && stiffness.is_finite()) {
            return Err(Error::InvalidStiffness { mode, value: stiffness });
        }
        // The margins leave room for the sums in K and the products with its inverse.
        let usable = |value: f64| (1e-150..1e150).contains(&value);
        let mut norm_squared = 0.0;
        for &(dof, value) in &self.entries {
            Error::check_index("degree of freedom", dof, dofs)?;
            norm_squared += value * value;
        }
        let in_range = usable(norm_squared) && usable(stiffness * norm_squared);
        if !(in_range || self.entries.is_empty()) {
            return Err(Error::NotFinite(format!("a coefficient or the stiffness of mode {mode}")));
        }
        let entries = self.entries.iter().map(|&(dof, value)| (column_of(dof), value));
        rows.push(entries, stiffness, self.continues);
        Ok(())
    }
}

impl From<Row<'_>> for Mode {
    fn from(row: Row<'_>) -> Self {
        let Row { stiffness, continues, .. } = row;
        Self { entries: row.entries().collect(), stiffness, continues }
    }
}

/// The compatibility matrix A (n_q x n, sparse) and the diagonal material matrix C.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) dofs: usize,
    pub(crate) rows: Rows,
    /// One for each degree of freedom, or none.
    pub(crate) positions: Vec<[f64; 3]>,
    pub(crate) holds: Vec<(usize, f64)>,
    /// A motion is a mechanism if it deforms the modes by less than this share of its size.
    pub(crate) tolerance: f64,
}

impl System {
    /// A system with `dofs` degrees of freedom and no modes yet.
    pub fn new(dofs: usize) -> Result<Self> {
        if i32::try_from(dofs).is_err() {
            return Err(Error::Shape(format!("{dofs} degrees of freedom are more than 2^31 - 1")));
        }
        let (rows, positions, holds) = Default::default();
        Ok(Self { dofs, rows, positions, holds, tolerance: TOLERANCE })
    }

    /// A system with these modes.
    pub fn from_modes(dofs: usize, modes: &[Mode]) -> Result<Self> {
        let mut system = Self::new(dofs)?;
        modes.iter().try_for_each(|mode| system.push(mode))?;
        Ok(system)
    }

    /// A system from A in compressed rows, as SciPy's `indptr`, `indices` and `data` hold it, and from
    /// the diagonal of C. Row i has the entries from `starts[i]` up to `starts[i + 1]`, in any order.
    ///
    /// ```
    /// // Two springs to the ground, and one between their ends.
    /// let (columns, values) = ([0, 1, 0, 1], [1.0, 1.0, 1.0, -1.0]);
    /// let system = redundancy_core::System::from_compressed_rows(2, &[0, 1, 2, 4], &columns, &values, &[5.0; 3])?;
    /// assert_eq!(system.mode(2)?.entries(), [(0, 1.0), (1, -1.0)]);
    /// # Ok::<(), redundancy_core::Error>(())
    /// ```
    pub fn from_compressed_rows(
        dofs: usize,
        starts: &[usize],
        columns: &[usize],
        values: &[f64],
        stiffnesses: &[f64],
    ) -> Result<Self> {
        let (modes, entries) = (stiffnesses.len(), values.len());
        let fault = if starts.len() != modes + 1 {
            format!("{modes} stiffnesses need {} row starts, not {}", modes + 1, starts.len())
        } else if columns.len() != entries {
            format!("there are {} columns for {entries} values", columns.len())
        } else if let Some(mode) = starts.windows(2).position(|ends| ends[0] > ends[1]) {
            format!("row {mode} ends before it starts")
        } else if [starts[0], starts[modes]] != [0, entries] {
            format!(
                "the row starts run from {} to {}, not 0 to {entries}",
                starts[0], starts[modes]
            )
        } else {
            let mut system = Self::new(dofs)?;
            for (ends, &stiffness) in starts.windows(2).zip(stiffnesses) {
                let row = (ends[0]..ends[1]).map(|at| (columns[at], values[at]));
                system.push(&Mode::new(row, stiffness))?;
            }
            return Ok(system);
        };
        Err(Error::Shape(fault))
    }

    /// Appends a mode.
    pub fn push(&mut self, mode: &Mode) -> Result<()> {
        mode.append_to(&mut self.rows, self.dofs, |dof| dof)
    }

    /// Says where in space each degree of freedom lies. The sparse engine orders by that.
    pub fn set_positions(&mut self, positions: Vec<[f64; 3]>) -> Result<()> {
        Error::check_vector("coordinates", positions.as_flattened(), 3 * self.dofs)?;
        self.positions = positions;
        Ok(())
    }

    /// Says that the coefficients were rounded to this relative precision.
    #[doc(hidden)]
    pub fn set_precision(&mut self, precision: f64) {
        self.tolerance = TOLERANCE.max(4.0 * precision);
    }

    /// Puts stabilisers of these stiffnesses on these degrees of freedom, and counts each as holding a
    /// mechanism. For motions that the caller knows to be free, though A says otherwise.
    #[doc(hidden)]
    pub fn hold(&mut self, holds: &[(usize, f64)]) {
        self.holds.extend(holds);
    }

    /// The rows of A with their stiffnesses, and where each degree of freedom lies if that is known.
    #[doc(hidden)]
    pub fn parts(&self) -> (&Rows, &[[f64; 3]]) {
        (&self.rows, &self.positions)
    }

    /// n, the number of columns of A.
    pub fn dofs(&self) -> usize {
        self.dofs
    }

    /// n_q, the number of rows of A.
    pub fn modes(&self) -> usize {
        self.rows.count()
    }

    /// The mode at `index`.
    pub fn mode(&self, index: usize) -> Result<Mode> {
        Error::check_index("mode", index, self.modes())?;
        Ok(self.rows.get(index).into())
    }

    /// All modes in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Mode> {
        self.rows.iter().map(Mode::from)
    }
}

#[cfg(test)]
mod tests {
    use super::System;

    #[test]
    fn compressed_rows_that_do_not_fit_together_are_refused_with_the_cause() {
        let cases: [(&[usize], &[usize], &str); 5] = [
            (&[0, 2], &[0, 1], "need 3 row starts"),
            (&[0, 1, 2], &[0], "1 columns for 2 values"),
            (&[0, 3, 2], &[0, 1], "row 1 ends before"),
            (&[1, 2, 3], &[0, 1], "from 1 to 3, not 0 to 2"),
            (&[0, 1, 2], &[0, 2], "degree of freedom 2"),
        ];
        for (starts, columns, cause) in cases {
            let refusal = System::from_compressed_rows(2, starts, columns, &[1.0; 2], &[1.0; 2]);
            let message = refusal.unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
