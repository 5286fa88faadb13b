//! A whole card, and its fields as numbers.

use super::source::Place;
use crate::text::{DECIMAL_COMMA, has_comma_in_number, real};
use crate::{Error, Result};
use redundancy_model::Direction;
use redundancy_model::math::Vector;
use std::fmt::Display;
use std::ops::RangeInclusive;

#[derive(Clone, Debug)]
pub(super) struct Card {
    pub name: String,
    /// The data fields, eight to a line. Index 0 is the manual's field 2.
    pub fields: Vec<String>,
    pub place: Place,
    /// As in its first [`Record`](super::record::Record).
    pub is_in_columns: bool,
    /// As in any of its records.
    pub is_garbled: bool,
}

impl Card {
    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.place.error(format_args!(
            "{}: {message}",
            format!("{} {}", self.name, self.text(0)).trim_end()
        ))
    }

    fn misfit(&self, index: usize, label: &str, wanted: &str) -> Error {
        let text = self.text(index);
        match text {
            "" => self.error(format_args!("{label} is blank, but {wanted} is needed")),
            _ if has_comma_in_number(text) => {
                self.error(format_args!("{label} is {text:?}, which {DECIMAL_COMMA}"))
            }
            _ => self.error(format_args!("{label} is {text:?}, which is not {wanted}")),
        }
    }

    pub(crate) fn text(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", String::as_str)
    }

    /// This card, or else `defaults` if the field is blank here.
    pub(crate) fn or<'a>(&'a self, defaults: Option<&'a Self>, index: usize) -> &'a Self {
        if self.is_blank(index) { defaults.unwrap_or(self) } else { self }
    }

    /// The ids from a field on, as ranges. A single id is told from a range of one by the flag.
    pub(crate) fn id_list(&self, first: usize) -> Result<Vec<(RangeInclusive<u64>, bool)>> {
        let given: Vec<_> =
            (first..self.fields.len()).filter(|&index| !self.is_blank(index)).collect();
        let mut rest = &given[..];
        let mut ranges = Vec::new();
        loop {
            rest = match *rest {
                [] => return Ok(ranges),
                [first, word, last, ref rest @ ..] if self.text(word) == "THRU" => {
                    let first = self.id(first, "G1")?;
                    let last = self.id(last, "G2")?;
                    if first > last {
                        return Err(self
                            .error(format_args!("the range {first} THRU {last} runs backwards")));
                    }
                    ranges.push((first..=last, false));
                    rest
                }
                [index, ref rest @ ..] => {
                    let id = self.id(index, "a grid")?;
                    ranges.push((id..=id, true));
                    rest
                }
            };
        }
    }

    pub(crate) fn is_blank(&self, index: usize) -> bool {
        self.text(index).is_empty()
    }

    fn optional<T>(
        &self,
        index: usize,
        label: &str,
        wanted: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let parsed = || parse(self.text(index)).ok_or_else(|| self.misfit(index, label, wanted));
        (!self.is_blank(index)).then(parsed).transpose()
    }

    pub(crate) fn integer(&self, index: usize, label: &str) -> Result<Option<u64>> {
        self.optional(index, label, "a whole number from 0 up", |text| text.parse().ok())
    }

    pub(crate) fn id(&self, index: usize, label: &str) -> Result<u64> {
        self.text(index)
            .parse()
            .ok()
            .filter(|&id| id > 0)
            .ok_or_else(|| self.misfit(index, label, "an id above 0"))
    }

    pub(crate) fn real(&self, index: usize, label: &str) -> Result<Option<f64>> {
        self.optional(index, label, "a finite number", |text| real(text, true))
    }

    /// A size or a modulus, for which blank is 0.
    pub(crate) fn size(&self, index: usize, label: &str) -> Result<f64> {
        let parse = |text: &str| real(text, true).filter(|&value| value >= 0.0);
        Ok(self.optional(index, label, "a finite number from 0 up", parse)?.unwrap_or(0.0))
    }

    /// Three reals, for which blank is 0.
    pub(crate) fn vector(&self, first: usize, label: &str) -> Result<Vector> {
        let part = |offset: usize| {
            Ok(self.real(first + offset, &format!("{label}{}", offset + 1))?.unwrap_or(0.0))
        };
        Ok([part(0)?, part(1)?, part(2)?])
    }

    /// Whether any of these fields holds a number other than 0.
    pub(crate) fn any_nonzero(
        &self,
        indices: impl IntoIterator<Item = usize>,
        label: &str,
    ) -> Result<bool> {
        indices.into_iter().try_fold(false, |found, index| {
            Ok(found | self.real(index, label)?.is_some_and(|value| value != 0.0))
        })
    }

    /// A string of the digits 1 to 6, perhaps with blanks. `0` names none.
    pub(crate) fn components(&self, index: usize, label: &str) -> Result<Option<Vec<Direction>>> {
        let direction =
            |digit: u8| Direction::ALL.get(usize::from(digit.checked_sub(b'1')?)).copied();
        let parse = |text: &str| match text {
            "0" => Some(Vec::new()),
            _ => text.bytes().filter(|&digit| digit != b' ').map(direction).collect(),
        };
        self.optional(index, label, "a set of the digits 1 to 6", parse)
    }

    /// Refuses data past the card's last field, which is how a shifted line shows.
    pub(crate) fn ends_before(&self, count: usize) -> Result<()> {
        match (count..self.fields.len()).find(|&index| !self.is_blank(index)) {
            None => Ok(()),
            Some(index) => Err(self.error(format_args!(
                "{:?} stands past the card's {count} fields; a decimal comma or a stray separator would cause that",
                self.text(index)
            ))),
        }
    }
}
