//! Matrix Market files of real numbers, as coordinates or as an array.

use super::Entries;
use crate::Result;
use crate::text::{DECIMAL_COMMA, Text, has_comma_in_number, real};
use redundancy_model::wording::counted;

fn words(line: &str) -> Vec<&str> {
    let cells = line
        .trim_end_matches([',', ';', ' ', '\t'])
        .split(|c: char| c.is_whitespace() || matches!(c, ';' | '"'));
    cells.filter(|word| !word.is_empty()).collect()
}

struct Layout {
    coordinate: bool,
    pattern: bool,
    /// The factor with which an entry below the diagonal also stands above it.
    mirror: Option<f64>,
}

fn layout(text: &Text, number: usize, banner: &str) -> Result<Layout> {
    let banner = banner.to_ascii_lowercase();
    let refuse = |message: &str| Err(text.error_in(number, message));
    let ["%%matrixmarket", "matrix", storage @ ("coordinate" | "array"), field, symmetry] =
        words(&banner)[..]
    else {
        return refuse(
            "the first line is not like `%%MatrixMarket matrix coordinate real general`",
        );
    };
    if !matches!(
        (storage, field),
        (_, "real" | "double" | "integer" | "unsigned-integer") | ("coordinate", "pattern")
    ) {
        return refuse(&format!("the entries are {field:?}, and only real ones are read"));
    }
    let mirror = match symmetry {
        "general" => None,
        "symmetric" | "hermitian" => Some(1.0),
        "skew-symmetric" => Some(-1.0),
        _ => return refuse(&format!("the symmetry {symmetry:?} is unknown")),
    };
    Ok(Layout { coordinate: storage == "coordinate", pattern: field == "pattern", mirror })
}

pub(crate) fn read(text: &Text) -> Result<Entries> {
    let mut lines = text.lines().filter(|(_, line)| !words(line).is_empty());
    let (mut last, banner) = lines.next().unwrap_or((1, ""));
    let Layout { coordinate, pattern, mirror } = layout(text, last, banner)?;
    let mut lines =
        lines.filter(|(_, line)| !line.trim_start_matches([' ', '\t', '"']).starts_with('%'));

    let (size_line, sizes) =
        lines.next().ok_or_else(|| text.error_in(last, "the file is cut off before the sizes"))?;
    let sizes: Option<Vec<usize>> = words(sizes)
        .iter()
        .map(|word| word.parse::<u32>().ok().map(|size| size as usize))
        .collect();
    let (rows, cols, count) = match (sizes.as_deref(), coordinate, mirror) {
        (Some(&[rows, cols, ..]), _, Some(_)) if rows != cols => {
            return Err(text.error_in(
                size_line,
                format_args!("a symmetric matrix cannot be {rows} x {cols}"),
            ));
        }
        (Some(&[rows, cols, count]), true, _) => (rows, cols, count),
        (Some(&[rows, cols]), false, None) => (rows, cols, rows.saturating_mul(cols)),
        (Some(&[n, _]), false, Some(sign)) => {
            (n, n, n.saturating_mul(n + 1) / 2 - if sign < 0.0 { n } else { 0 })
        }
        _ => {
            let wanted = if coordinate { "rows, columns and entries" } else { "rows and columns" };
            return Err(text.error_in(
                size_line,
                format_args!("expected the numbers of {wanted}, each below 2^32"),
            ));
        }
    };

    let first_row = move |col: usize| mirror.map_or(0, |sign| col + usize::from(sign < 0.0));
    let mut array_places =
        (0..cols).flat_map(|col| (first_row(col)..rows).map(move |row| (row, col)));
    let mut entries = Vec::new();
    let mut found = 0;
    last = size_line;
    for (number, line) in lines {
        (last, found) = (number, found + 1);
        let fault = |message: String| text.error_in(number, message);
        if found > count {
            return Err(fault(format!("there are more entries than the {count} announced")));
        }
        let words = words(line);
        let width = 2 * usize::from(coordinate) + usize::from(!pattern);
        if words.len() != width {
            return Err(fault(format!(
                "an entry has {}, and this line has {}",
                counted(width, "number"),
                words.len()
            )));
        }
        let index = |word: &str, what: &str, most: usize| {
            let index = word.parse().ok().filter(|index| (1..=most).contains(index));
            index
                .map(|index: usize| index - 1)
                .ok_or_else(|| fault(format!("the {what} {word:?} is not from 1 to {most}")))
        };
        let (row, col) = if coordinate {
            (index(words[0], "row", rows)?, index(words[1], "column", cols)?)
        } else {
            array_places.next().unwrap_or_default()
        };
        let word = if pattern { "1" } else { words[width - 1] };
        let value = real(word, false).ok_or_else(|| {
            fault(format!(
                "{word:?} {}",
                if has_comma_in_number(word) { DECIMAL_COMMA } else { "is not a finite number" }
            ))
        })?;
        if mirror.is_some() && row < col {
            return Err(fault(
                "a symmetric file holds only the lower triangle, and this entry is above it".into(),
            ));
        }
        if value != 0.0 {
            entries.push((row, col, value));
            if let Some(sign) = mirror
                && row != col
            {
                entries.push((col, row, sign * value));
            }
        }
    }
    if found < count {
        return Err(text.error_in(
            last,
            format_args!("the file is cut off after {found} of the {count} entries announced"),
        ));
    }
    Ok(Entries { rows, cols, entries, precision: f64::EPSILON })
}
