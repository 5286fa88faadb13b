//! The parts that messages are made of, so that those of every crate read alike.

use serde::{Deserialize, Deserializer, de};

/// The first few items, and how many more there are.
pub fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 6;
    let more = items.len().saturating_sub(SHOWN);
    let text = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{text} and {more} more") } else { text }
}

/// ` (did you mean "x"?)` if one of the `known` words is close, and otherwise nothing.
pub fn did_you_mean<'a>(word: &str, known: impl Iterator<Item = &'a str>) -> String {
    let lower = word.to_lowercase();
    let comparable =
        known.filter(|other| word.len() <= 64 && other.len().abs_diff(word.len()) <= 3);
    let distances =
        comparable.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    let allowed = if word.bytes().all(|byte| byte.is_ascii_digit()) {
        0
    } else {
        word.len().div_ceil(3).min(word.len().saturating_sub(1))
    };
    match distances.min_by_key(|found| found.0) {
        Some((distance, other)) if distance <= allowed => format!(" (did you mean {other:?}?)"),
        _ => String::new(),
    }
}

/// The position of the next string among `names`, in any letter case.
pub fn keyword<'de, D: Deserializer<'de>>(
    deserializer: D,
    what: &str,
    names: &[&str],
) -> Result<usize, D::Error> {
    let word = compact_str::CompactString::deserialize(deserializer)?;
    names.iter().position(|name| name.eq_ignore_ascii_case(&word)).ok_or_else(|| {
        let known = names.join(", ");
        let hint = did_you_mean(&word, names.iter().copied());
        de::Error::custom(format!("the {what} {word:?} is not one of {known}{hint}"))
    })
}

/// A number to four digits, with an exponent only if it is very large or small.
pub fn significant(value: f64) -> String {
    let exponent = value.abs().log10().floor();
    match exponent as i32 {
        _ if value == 0.0 => "0".into(),
        exponent @ -3..7 => format!("{value:.*}", (3 - exponent).max(0) as usize),
        _ => format!("{value:.3e}"),
    }
}

/// A length to two digits, rounded up.
pub(crate) fn rounded_up(length: f64) -> f64 {
    if !length.is_normal() {
        return 0.0;
    }
    let exponent = length.log10().floor() as i32;
    let digits = (length / 10_f64.powi(exponent - 1) - 1e-6).ceil();
    format!("{digits}e{}", exponent - 1).parse().unwrap_or(length)
}

/// The same as text.
pub(crate) fn roughly(length: f64) -> String {
    let value = rounded_up(length);
    if value == 0.0 || (1e-5..1e9).contains(&value) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// A count with its noun, such as "1 bar" or "3 bars".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A clause with a capital and a stop.
pub fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
