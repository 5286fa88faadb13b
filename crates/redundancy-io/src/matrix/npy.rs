//! NumPy arrays of one or two dimensions.

use super::Entries;
use crate::{Error, Result};
use npyz::{DType, NpyFile, Order, TypeChar};
use std::io;
use std::path::Path;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// The header parser allocates what the file announces and backtracks on nested brackets, so only
/// headers of plain arrays reach it.
fn header_is_plain(bytes: &[u8]) -> bool {
    let (length, start) = match *bytes.get(MAGIC.len()..).unwrap_or_default() {
        [1, _, low, high, ..] => (usize::from(u16::from_le_bytes([low, high])), 10),
        [_, _, low, high, 0, 0, ..] => (usize::from(u16::from_le_bytes([low, high])), 12),
        _ => return false,
    };
    bytes.get(start..start + length).is_some_and(|header| {
        let numbers = header
            .split(|byte| !byte.is_ascii_alphanumeric())
            .filter(|word| word.first().is_some_and(u8::is_ascii_digit));
        let size = numbers
            .map(|word| std::str::from_utf8(word).ok()?.parse::<u32>().ok())
            .try_fold(1_u64, |size, factor| size.checked_mul(u64::from(factor?).max(1)));
        size.is_some()
            && header.iter().filter(|byte| b"([{".contains(byte)).count() == 2
            && !header.contains(&b'\\')
    })
}

/// All the numbers of an array, row after row.
pub(super) struct Array {
    pub rows: usize,
    pub cols: usize,
    pub values: Vec<f64>,
    pub precision: f64,
}

fn visit_all<T: npyz::Deserialize>(
    file: NpyFile<&[u8]>,
    widen: fn(T) -> f64,
    visit: &mut dyn FnMut(f64),
) -> io::Result<()> {
    file.data().map_err(io::Error::other)?.try_for_each(|value| value.map(widen).map(&mut *visit))
}

/// The array's entries that are not zero, which may be no finite numbers.
fn entries(path: &Path, bytes: &[u8]) -> Result<Entries> {
    let fault = |message: String| Error::in_file(path, message);
    if !bytes.starts_with(MAGIC) || !header_is_plain(bytes) {
        return Err(fault(
            "this is not the header of a plain NumPy array, or it is cut off".into(),
        ));
    }
    let file = NpyFile::new(bytes)
        .map_err(|error| fault(format!("the NumPy header is damaged: {error}")))?;
    let (rows, cols) = match *file.shape() {
        [rows] => (rows as usize, 1),
        [rows, cols] => (rows as usize, cols as usize),
        ref shape => {
            return Err(fault(format!("the array has {} dimensions, not 1 or 2", shape.len())));
        }
    };
    let order = file.order();
    let kind = file.dtype();
    let plain = if let DType::Plain(plain) = &kind {
        Some((plain.type_char(), plain.size_field()))
    } else {
        None
    };
    let mut entries = Vec::new();
    let mut at = 0;
    let visit = &mut |value: f64| {
        if value != 0.0 {
            let (row, col) =
                if order == Order::C { (at / cols, at % cols) } else { (at % rows, at / rows) };
            entries.push((row, col, value));
        }
        at += 1;
    };
    let outcome = match plain {
        Some((TypeChar::Float, 8)) => visit_all(file, |value: f64| value, visit),
        Some((TypeChar::Float, 4)) => visit_all::<f32>(file, f64::from, visit),
        Some((TypeChar::Int, 8)) => visit_all(file, |value: i64| value as f64, visit),
        Some((TypeChar::Int, 4)) => visit_all::<i32>(file, f64::from, visit),
        Some((TypeChar::Int, 2)) => visit_all::<i16>(file, f64::from, visit),
        Some((TypeChar::Int, 1)) => visit_all::<i8>(file, f64::from, visit),
        _ => {
            return Err(fault(format!("the array's type is {}: save it as float64", kind.descr())));
        }
    };
    outcome.map_err(|_| {
        fault(format!("the file is cut off before the end of its {rows} x {cols} numbers"))
    })?;
    let precision =
        if plain == Some((TypeChar::Float, 4)) { f32::EPSILON.into() } else { f64::EPSILON };
    Ok(Entries { rows, cols, entries, precision })
}

pub(crate) fn read(path: &Path, bytes: &[u8]) -> Result<Entries> {
    let Entries { rows, cols, entries, precision } = entries(path, bytes)?;
    Entries::checked(path, (rows, cols), entries, precision)
}

pub(super) fn whole(path: &Path, bytes: &[u8]) -> Result<Array> {
    let Entries { rows, cols, entries, precision } = entries(path, bytes)?;
    let mut values = vec![0.0; rows * cols];
    for (row, col, value) in entries {
        values[row * cols + col] = value;
    }
    Ok(Array { rows, cols, values, precision })
}
