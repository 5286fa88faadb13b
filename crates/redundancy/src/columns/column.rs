//! What a column of results is.

use redundancy_assess::EndForces;
use redundancy_model::{Amount, Id, ModeReport, Notation};
use serde::Serialize;
use std::borrow::Cow;

/// A place where results are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Output {
    /// The command's JSON, and Python's rows.
    Json,
    /// A spreadsheet.
    Csv,
    /// The command's tables and the editor, which have little room.
    Screen,
}

/// What kind of value a column holds. Forces and lengths are in the model's own units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[doc(hidden)]
pub enum Unit {
    /// The id of a member or a node.
    Id,
    /// The name of a load case.
    Case,
    /// One of a few words.
    Word,
    /// True or false.
    Flag,
    /// A redundancy or a reserve, which are shown to six decimals.
    Share,
    /// Any other number without a unit.
    Ratio,
    /// A whole number.
    Count,
    /// A force.
    Force,
    /// A force times a length.
    Moment,
    /// A force over an area.
    Stress,
    /// A length.
    Length,
    /// Several values, which only JSON can hold.
    List,
}

impl Unit {
    /// What a [`Notation`] shows a number of this kind as.
    pub fn amount(self) -> Option<Amount> {
        match self {
            Self::Ratio => Some(Amount::Ratio),
            Self::Force => Some(Amount::Force),
            Self::Moment => Some(Amount::Moment),
            Self::Stress => Some(Amount::Stress),
            Self::Length => Some(Amount::Displacement),
            _ => None,
        }
    }
}

/// One value of a column.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
#[doc(hidden)]
pub enum Cell<'a> {
    /// The row has no such value.
    Empty,
    /// A number.
    Number(f64),
    /// A whole number.
    Count(usize),
    /// True or false.
    Flag(bool),
    /// An id or a word.
    Text(Cow<'a, str>),
    /// A number for each direction.
    Numbers(&'a [f64]),
    /// The redundancy of each mode.
    Modes(&'a [ModeReport]),
    /// The forces at both ends.
    EndForces(&'a EndForces),
}

impl Cell<'_> {
    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Cell<'_> {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl<'a> From<&'a Id> for Cell<'a> {
    fn from(id: &'a Id) -> Self {
        Self::Text(id.as_str().into())
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// One result that every `Row` has. It serialises as its description.
#[derive(Serialize)]
#[serde(bound = "")]
#[doc(hidden)]
pub struct Column<Row> {
    /// Its key in JSON and its title in CSV.
    pub name: String,
    /// Its title on a screen.
    pub heading: String,
    /// What it is, in a sentence.
    pub meaning: String,
    /// What kind of value it holds.
    pub unit: Unit,
    #[serde(skip)]
    outputs: &'static [Output],
    #[serde(skip)]
    value: Box<dyn Fn(&Row) -> Cell<'_> + Send + Sync>,
}

impl<Row> Column<Row> {
    /// A column that is shown everywhere.
    pub(super) fn new(
        name: &str,
        unit: Unit,
        meaning: &str,
        value: impl Fn(&Row) -> Cell<'_> + Send + Sync + 'static,
    ) -> Self {
        let outputs = &[Output::Json, Output::Csv, Output::Screen];
        Self {
            name: name.into(),
            heading: name.into(),
            meaning: meaning.into(),
            unit,
            outputs,
            value: Box::new(value),
        }
    }

    pub(super) fn only_in(self, outputs: &'static [Output]) -> Self {
        Self { outputs, ..self }
    }

    pub(super) fn headed(self, heading: &str) -> Self {
        Self { heading: heading.into(), ..self }
    }

    /// Its value in a row.
    pub fn cell<'a>(&self, row: &'a Row) -> Cell<'a> {
        (self.value)(row)
    }

    /// Its heading with its unit, for people.
    pub fn heading_in(&self, notation: &Notation) -> String {
        notation.heading(&self.heading, self.unit.amount().unwrap_or(Amount::Ratio))
    }

    /// Its value in a row as people are shown it, in the unit of that heading.
    pub fn text_in(&self, notation: &Notation, row: &Row) -> String {
        match (self.cell(row), self.unit.amount()) {
            (Cell::Number(value), Some(amount)) => notation.number(amount, value),
            (Cell::Number(value), None) => format!("{value:.6}"),
            (Cell::Count(count), _) => count.to_string(),
            (Cell::Text(word), _) if self.unit == Unit::Word => word.replace('_', " "),
            (Cell::Text(id), _) => Id::from(&*id).abridged(),
            (Cell::Flag(true), _) => "yes".into(),
            _ => String::new(),
        }
    }
}

/// The columns of a table that an output has.
#[doc(hidden)]
pub fn shown_in<Row>(
    output: Output,
    table: &[Column<Row>],
) -> impl Iterator<Item = &Column<Row>> + Clone {
    table.iter().filter(move |column| column.outputs.contains(&output))
}
