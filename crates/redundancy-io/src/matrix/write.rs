//! Streams R, A and C to files that NumPy, SciPy and MATLAB load.

use npyz::{Order, WriterBuilder};
use redundancy_core::{Engine, System};
use std::io::{self, Write};
use std::path::Path;

/// Columns of R in memory at a time.
const BATCH: usize = 64;

/// A format for matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixFormat {
    /// For `numpy.load`.
    Npy,
    /// For `scipy.io.mmread`.
    MatrixMarket,
    /// Numbers alone, for `numpy.loadtxt(path, delimiter=",")`.
    Csv,
}

impl MatrixFormat {
    /// From the ending `.npy`, `.mtx` or `.csv`.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "npy" => Some(Self::Npy),
            "mtx" => Some(Self::MatrixMarket),
            "csv" => Some(Self::Csv),
            _ => None,
        }
    }
}

/// Writes a dense matrix from its rows, or from its columns for Matrix Market.
fn write_dense(
    out: &mut dyn Write,
    format: MatrixFormat,
    shape: &[usize],
    lines: impl Iterator<Item = io::Result<Vec<f64>>>,
) -> io::Result<()> {
    if format == MatrixFormat::Npy {
        let shape: Vec<_> = shape.iter().map(|&size| size as u64).collect();
        let mut writer = npyz::WriteOptions::<f64>::new()
            .default_dtype()
            .order(Order::C)
            .shape(&shape)
            .writer(out)
            .begin_nd()?;
        for line in lines {
            writer.extend(line?)?;
        }
        return writer.finish();
    }
    if format == MatrixFormat::MatrixMarket {
        writeln!(
            out,
            "%%MatrixMarket matrix array real general\n{} {}",
            shape[0],
            shape.get(1).unwrap_or(&1)
        )?;
    }
    let separator = if format == MatrixFormat::Csv { "," } else { "\n" };
    for line in lines {
        for (index, value) in line?.into_iter().enumerate() {
            write!(out, "{}{value:?}", if index == 0 { "" } else { separator })?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Writes the whole of R, a few columns at a time. `progress` hears the fraction done.
pub fn write_redundancy(
    out: &mut dyn Write,
    format: MatrixFormat,
    engine: &Engine,
    mut progress: impl FnMut(f64),
) -> io::Result<()> {
    let modes: Vec<_> = (0..engine.modes()).collect();
    let read = if format == MatrixFormat::MatrixMarket {
        Engine::columns
    } else {
        Engine::transposed_rows
    };
    let mut batch = None;
    let line = |&mode: &usize| {
        if mode % BATCH == 0 {
            progress(mode as f64 / modes.len() as f64);
            batch = Some(
                read(engine, &modes[mode..modes.len().min(mode + BATCH)])
                    .map_err(io::Error::other)?,
            );
        }
        Ok(batch.iter().flat_map(|batch| batch.column(mode % BATCH)).copied().collect())
    };
    write_dense(out, format, &[modes.len(); 2], modes.iter().map(line))
}

/// Writes A: as coordinates in Matrix Market, and otherwise as a dense matrix.
pub fn write_compatibility(
    out: &mut dyn Write,
    format: MatrixFormat,
    system: &System,
) -> io::Result<()> {
    let (rows, cols) = (system.modes(), system.dofs());
    if format != MatrixFormat::MatrixMarket {
        let dense = |mode: redundancy_core::Mode| {
            let mut row = vec![0.0; cols];
            mode.entries().iter().for_each(|&(col, value)| row[col] = value);
            Ok(row)
        };
        return write_dense(out, format, &[rows, cols], system.iter().map(dense));
    }
    let count: usize = system.iter().map(|mode| mode.entries().len()).sum();
    writeln!(out, "%%MatrixMarket matrix coordinate real general\n{rows} {cols} {count}")?;
    for (row, mode) in (1..).zip(system.iter()) {
        mode.entries()
            .iter()
            .try_for_each(|(col, value)| writeln!(out, "{row} {} {value:?}", col + 1))?;
    }
    Ok(())
}

/// Writes the diagonal of C as a vector.
pub fn write_stiffness(
    out: &mut dyn Write,
    format: MatrixFormat,
    system: &System,
) -> io::Result<()> {
    write_dense(
        out,
        format,
        &[system.modes()],
        system.iter().map(|mode| Ok(vec![mode.stiffness()])),
    )
}
