//! Streams R, A and C to files that NumPy, SciPy and MATLAB load.

use redundancy_core::{Engine, System};
use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::channel;

/// Columns of R in one buffer.
const BATCH: usize = 256;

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

fn write_header(out: &mut dyn Write, format: MatrixFormat, shape: &[usize]) -> io::Result<()> {
    match format {
        MatrixFormat::Npy => {
            // Written here because npyz takes one number at a time, which is slower than the disk.
            let order = if cfg!(target_endian = "little") { '<' } else { '>' };
            let sizes: String = shape.iter().map(|size| format!("{size}, ")).collect();
            let fields =
                format!("{{'descr': '{order}f8', 'fortran_order': False, 'shape': ({sizes}), }}");
            // Version 1.0, and a header that ends at byte 128.
            out.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
            writeln!(out, "{fields:117}")
        }
        MatrixFormat::MatrixMarket => {
            let rows = shape[0];
            let cols = shape.get(1).unwrap_or(&1);
            writeln!(out, "%%MatrixMarket matrix array real general\n{rows} {cols}")
        }
        MatrixFormat::Csv => Ok(()),
    }
}

/// Writes rows of `length` numbers, or columns for Matrix Market.
fn write_lines(
    out: &mut dyn Write,
    format: MatrixFormat,
    numbers: &[f64],
    length: usize,
) -> io::Result<()> {
    let separator = match format {
        MatrixFormat::Npy => return out.write_all(bytemuck::cast_slice(numbers)),
        MatrixFormat::MatrixMarket => "\n",
        MatrixFormat::Csv => ",",
    };
    for line in numbers.chunks(length.max(1)) {
        for (index, value) in line.iter().enumerate() {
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
    let by_rows = format != MatrixFormat::MatrixMarket;
    write_header(out, format, &[modes.len(); 2])?;
    // Two buffers go round, so that the next lines are read while these are written.
    std::thread::scope(|scope| {
        let (to_writer, filled) = channel();
        let (to_reader, emptied) = channel();
        let buffers = [Vec::new(), Vec::new()].into_iter().chain(emptied);
        let mut waiting = modes.chunks(BATCH).zip(buffers);
        std::thread::Builder::new().spawn_scoped(scope, move || {
            waiting.all(|(batch, mut lines)| {
                to_writer
                    .send(engine.read_lines(batch, by_rows, &mut lines).map(|()| lines))
                    .is_ok()
            })
        })?;
        for (first, lines) in (0..).step_by(BATCH).zip(filled) {
            progress(first as f64 / modes.len() as f64);
            let lines = lines.map_err(io::Error::other)?;
            write_lines(out, format, &lines, modes.len())?;
            // The reader leaves after its last batch.
            let _ = to_reader.send(lines);
        }
        Ok(())
    })
}

/// Writes A: as coordinates in Matrix Market, and otherwise as a dense matrix.
pub fn write_compatibility(
    out: &mut dyn Write,
    format: MatrixFormat,
    system: &System,
) -> io::Result<()> {
    let rows = system.modes();
    let cols = system.dofs();
    if format != MatrixFormat::MatrixMarket {
        write_header(out, format, &[rows, cols])?;
        return system.iter().try_for_each(|mode| {
            let mut row = vec![0.0; cols];
            for &(col, value) in mode.entries().iter() {
                row[col] = value;
            }
            write_lines(out, format, &row, cols)
        });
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
    write_header(out, format, &[system.modes()])?;
    let stiffnesses: Vec<_> = system.iter().map(|mode| mode.stiffness()).collect();
    write_lines(out, format, &stiffnesses, 1)
}
