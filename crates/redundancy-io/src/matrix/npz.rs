//! SciPy's sparse matrices, and NumPy's archives of one array.

use super::Entries;
use super::npy::{self, Array};
use crate::text::MAX_FILE_BYTES;
use crate::{Error, Result};
use std::collections::HashMap;
use std::fmt::Display;
use std::io::{Cursor, Read};
use std::path::Path;

pub(crate) const MAGIC: &[u8] = b"PK\x03\x04";
/// A sparse matrix is at most six arrays.
const MOST_ARRAYS: usize = 16;

struct Archive<'a> {
    path: &'a Path,
    /// The .npy files, by their names without that ending.
    arrays: HashMap<String, Vec<u8>>,
}

pub(crate) fn read(path: &Path, bytes: &[u8]) -> Result<Entries> {
    let archive = Archive::unpack(path, bytes)?;
    let Some(format) = archive.arrays.get("format") else {
        return match archive.arrays.values().collect::<Vec<_>>()[..] {
            [only] => npy::read(path, only),
            _ => {
                Err(archive
                    .fault("this is neither a matrix from scipy.sparse.save_npz nor one array"))
            }
        };
    };
    // Three letters, as bytes or as UTF-32, after the header's line.
    let letters = format.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
    let format: String =
        letters.iter().filter(|&&byte| byte != 0).take(8).map(|&byte| char::from(byte)).collect();
    let (rows, cols) = match archive.indices("shape")?[..] {
        [rows] if format == "coo" => (rows, 1),
        [cols] => (1, cols),
        [rows, cols] => (rows, cols),
        _ => return Err(archive.fault("the matrix does not have 1 or 2 dimensions")),
    };
    let places = match format.as_str() {
        "csr" => archive.compressed(rows)?,
        "csc" => archive.compressed(cols)?.into_iter().map(|(col, row)| (row, col)).collect(),
        "coo" => archive.coordinates(archive.array("data")?.values.len())?,
        "dia" => return archive.diagonals(rows, cols, &archive.array("data")?),
        _ => {
            return Err(archive
                .fault(format_args!("the format {format:?} is not read: save `matrix.tocsr()`")));
        }
    };
    let data = archive.array("data")?;
    if places.len() != data.values.len() {
        return Err(archive.fault(format_args!(
            "there are {} indices for {} values",
            places.len(),
            data.values.len()
        )));
    }
    let entries =
        places.into_iter().zip(&data.values).map(|((row, col), &value)| (row, col, value));
    Entries::checked(path, (rows, cols), entries.collect(), data.precision)
}

impl<'a> Archive<'a> {
    fn unpack(path: &'a Path, bytes: &[u8]) -> Result<Self> {
        let mut archive = Self { path, arrays: HashMap::new() };
        let damaged = |error: &dyn Display| {
            Error::in_file(path, format_args!("the archive is damaged: {error}"))
        };
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
        let mut room = MAX_FILE_BYTES;
        for index in 0..zip.len() {
            let file = zip.by_index(index).map_err(|error| damaged(&error))?;
            let name = file.name().map_err(|error| damaged(&error))?.into_owned();
            let (Some(name), true) = (name.strip_suffix(".npy"), index < MOST_ARRAYS) else {
                return Err(archive.fault(format_args!(
                    "this archive holds {name:?}, so it is no .npz of one matrix"
                )));
            };
            let size = file.size();
            room = room
                .checked_sub(size)
                .ok_or_else(|| archive.fault("unpacked, it is larger than the limit of 2 GiB"))?;
            // One byte more reaches the end, where the checksum is tested.
            let mut content = Vec::new();
            file.take(size + 1).read_to_end(&mut content).map_err(|error| damaged(&error))?;
            if content.len() as u64 != size {
                return Err(damaged(&format_args!("{name} is not of the size announced")));
            }
            archive.arrays.insert(name.to_owned(), content);
        }
        Ok(archive)
    }

    fn fault(&self, message: impl Display) -> Error {
        Error::in_file(self.path, message)
    }

    fn array(&self, name: &str) -> Result<Array> {
        let bytes = self
            .arrays
            .get(name)
            .ok_or_else(|| self.fault(format_args!("the array `{name}` is missing")))?;
        npy::whole(self.path, bytes)
            .map_err(|error| self.fault(format_args!("`{name}`: {}", error.message)))
    }

    fn indices(&self, name: &str) -> Result<Vec<usize>> {
        let index = |value: f64| match value.fract() == 0.0
            && (0.0..=f64::from(u32::MAX)).contains(&value)
        {
            true => Ok(value as usize),
            false => {
                Err(self.fault(format_args!("`{name}` holds {value}, which is not from 0 to 2^32")))
            }
        };
        self.array(name)?.values.into_iter().map(index).collect()
    }

    /// Each entry's line and its index in that line.
    fn compressed(&self, lines: usize) -> Result<Vec<(usize, usize)>> {
        let starts = self.indices("indptr")?;
        let indices = self.indices("indices")?;
        if starts.len() != lines + 1
            || !starts.is_sorted()
            || (starts[0], starts[lines]) != (0, indices.len())
        {
            return Err(
                self.fault("`indptr` does not divide the entries among the rows or columns")
            );
        }
        let line_of =
            (0..lines).flat_map(|line| (starts[line]..starts[line + 1]).map(move |_| line));
        Ok(line_of.zip(indices).collect())
    }

    fn coordinates(&self, count: usize) -> Result<Vec<(usize, usize)>> {
        let (rows, cols) = if self.arrays.contains_key("coords") {
            let mut rows = self.indices("coords")?;
            let cols = if rows.len() > count { rows.split_off(count) } else { vec![0; rows.len()] };
            (rows, cols)
        } else {
            (self.indices("row")?, self.indices("col")?)
        };
        if rows.len() != cols.len() {
            return Err(self.fault("the numbers of row and column indices differ"));
        }
        Ok(rows.into_iter().zip(cols).collect())
    }

    /// Each row of `data` is a diagonal, indexed by column.
    fn diagonals(&self, rows: usize, cols: usize, data: &Array) -> Result<Entries> {
        let offsets = self.array("offsets")?.values;
        if offsets.len() != data.rows {
            return Err(self.fault("the numbers of diagonals and of their offsets differ"));
        }
        let mut entries = Vec::new();
        for (offset, diagonal) in offsets.iter().zip(data.values.chunks(data.cols.max(1))) {
            for (col, &value) in diagonal.iter().enumerate().take(cols) {
                let row = col as f64 - offset;
                if (0.0..rows as f64).contains(&row) {
                    entries.push((row as usize, col, value));
                }
            }
        }
        Entries::checked(self.path, (rows, cols), entries, data.precision)
    }
}
