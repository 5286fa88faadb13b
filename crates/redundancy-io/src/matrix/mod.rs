//! Bare matrices, in Matrix Market and NumPy files.

mod market;
mod npy;
mod npz;
mod write;

pub(crate) use market::read as read_market;
pub(crate) use npy::{MAGIC as NPY_MAGIC, read as read_npy};
pub(crate) use npz::{MAGIC as NPZ_MAGIC, read as read_npz};
pub use write::{MatrixFormat, write_compatibility, write_redundancy, write_stiffness};

use crate::text::{Text, load};
use crate::{Error, ReadOptions, Result};
use redundancy_core::{Mode, System};
use redundancy_model::Hint;
use std::path::Path;

/// Columns that no entry uses cost memory but no bytes in the file, so their number is limited.
const MOST_EMPTY_COLUMNS: usize = 1_000_000;

/// A matrix as its entries that are not zero: row, column and value.
pub(crate) struct Entries {
    rows: usize,
    cols: usize,
    entries: Vec<(usize, usize, f64)>,
    /// The relative precision of the numbers in the file.
    precision: f64,
}

impl Entries {
    fn checked(
        path: &Path,
        (rows, cols): (usize, usize),
        mut entries: Vec<(usize, usize, f64)>,
        precision: f64,
    ) -> Result<Self> {
        for &(row, col, value) in &entries {
            if !value.is_finite() || row >= rows || col >= cols {
                let (row, col) = (row + 1, col + 1);
                let message =
                    format!("row {row} has {value} in column {col}, of a {rows} x {cols} matrix");
                return Err(Error::in_file(path, message));
            }
        }
        entries.retain(|entry| entry.2 != 0.0);
        Ok(Self { rows, cols, entries, precision })
    }
}

fn stiffnesses(path: &Path, modes: usize) -> Result<Vec<f64>> {
    let bytes = load(path)?;
    let Entries { rows, cols, entries, .. } = if bytes.starts_with(NPY_MAGIC) {
        read_npy(path, &bytes)?
    } else if bytes.starts_with(NPZ_MAGIC) {
        read_npz(path, &bytes)?
    } else {
        read_market(&Text::decode(path, bytes)?)?
    };
    let refuse = |message: String| Err(Error::in_file(path, message));
    if ![(modes, 1), (1, modes), (modes, modes)].contains(&(rows, cols)) {
        return refuse(format!(
            "C is {rows} x {cols}, but A has {modes} rows: C is a vector or a diagonal matrix of that size"
        ));
    }
    if entries.len() < modes {
        return refuse(format!(
            "C has {} entries that are not 0, but each of the {modes} rows of A needs a positive stiffness",
            entries.len()
        ));
    }
    let mut values = vec![0.0; modes];
    for (row, col, value) in entries {
        if rows == cols && row != col {
            return refuse(format!(
                "C has an entry in row {} and column {}, but it must be diagonal",
                row + 1,
                col + 1
            ));
        }
        values[row.max(col)] += value;
    }
    match values.iter().position(|value| !(*value > 0.0 && value.is_finite())) {
        Some(at) => refuse(format!(
            "the stiffness of row {} is {:?}, which is not positive and finite",
            at + 1,
            values[at]
        )),
        None => Ok(values),
    }
}

pub(crate) fn system(compatibility: Entries, path: &Path, options: &ReadOptions) -> Result<System> {
    let Entries { rows, cols, mut entries, precision } = compatibility;
    let Some(stiffness) = &options.stiffness else {
        let message = "this is a bare matrix A: name the file of its stiffnesses";
        return Err(Error::in_file(path, message).with_hint(Hint::StiffnessFile));
    };
    if cols > entries.len() + MOST_EMPTY_COLUMNS {
        return Err(Error::in_file(
            path,
            format_args!("A claims {cols} columns, but has only {} entries", entries.len()),
        ));
    }
    let stiffnesses = stiffnesses(stiffness, rows)?;
    entries.sort_by_key(|entry| entry.0);
    let mut system = System::new(cols).map_err(|error| Error::in_file(path, error))?;
    system.set_precision(precision);
    let mut rest = &entries[..];
    for (row, stiffness) in stiffnesses.into_iter().enumerate() {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|entry| entry.0 == row));
        let mode = Mode::new(own.iter().map(|&(_, col, value)| (col, value)), stiffness);
        system.push(&mode.without_rounding(precision)).map_err(|_| {
            Error::in_file(
                path,
                format_args!(
                    "row {} or its stiffness is too large or too small to compute with",
                    row + 1
                ),
            )
        })?;
    }
    Ok(system)
}
