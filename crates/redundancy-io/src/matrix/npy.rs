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

fn numbers<T: npyz::Deserialize>(
    file: NpyFile<&[u8]>,
    widen: fn(T) -> f64,
) -> io::Result<Vec<(usize, f64)>> {
    let values = file.data().map_err(io::Error::other)?.map(|value| value.map(widen)).enumerate();
    values
        .filter(|(_, value)| !matches!(value, Ok(0.0)))
        .map(|(at, value)| Ok((at, value?)))
        .collect()
}

pub(crate) fn read(path: &Path, bytes: &[u8]) -> Result<Entries> {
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
    let (order, kind) = (file.order(), file.dtype());
    let plain = if let DType::Plain(plain) = &kind {
        Some((plain.type_char(), plain.size_field()))
    } else {
        None
    };
    let values = match plain {
        Some((TypeChar::Float, 8)) => numbers(file, |value: f64| value),
        Some((TypeChar::Float, 4)) => numbers::<f32>(file, f64::from),
        Some((TypeChar::Int, 8)) => numbers(file, |value: i64| value as f64),
        Some((TypeChar::Int, 4)) => numbers::<i32>(file, f64::from),
        Some((TypeChar::Int, 2)) => numbers::<i16>(file, f64::from),
        Some((TypeChar::Int, 1)) => numbers::<i8>(file, f64::from),
        _ => {
            return Err(fault(format!("the array's type is {}: save it as float64", kind.descr())));
        }
    };
    let values = values.map_err(|_| {
        fault(format!("the file is cut off before the end of its {rows} x {cols} numbers"))
    })?;
    let place = |(at, value)| {
        if order == Order::C {
            (at / cols, at % cols, value)
        } else {
            (at % rows, at / rows, value)
        }
    };
    let entries: Vec<(usize, usize, f64)> = values.into_iter().map(place).collect();
    match entries.iter().find(|entry| !entry.2.is_finite()) {
        Some((row, col, value)) => {
            Err(fault(format!("row {} has {value} in column {}", row + 1, col + 1)))
        }
        None => Ok(Entries { rows, cols, entries }),
    }
}
