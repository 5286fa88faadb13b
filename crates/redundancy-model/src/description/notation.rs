//! How numbers are shown to people: in the customary unit, with its name, and without rounding noise.

use super::load::{Load, LoadAxes};
use super::units::{KSI, LengthUnit, Units};
use crate::wording::significant;
use serde::Serialize;

/// A result below this share of the largest of its kind is rounding.
const NOISE: f64 = 1e-10;

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[doc(hidden)]
pub enum Amount {
    /// A utilisation, or another number without a unit.
    Ratio,
    /// A force.
    Force,
    /// A force times a length.
    Moment,
    /// A force over a length.
    LineLoad,
    /// A stress, which is shown in MPa or ksi.
    Stress,
    /// A displacement or a deflection, which is shown in millimetres or inches.
    Displacement,
    /// A coordinate, or the length of a member.
    Length,
    /// A volume.
    Volume,
}

impl Amount {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Ratio,
        Self::Force,
        Self::Moment,
        Self::LineLoad,
        Self::Stress,
        Self::Displacement,
        Self::Length,
        Self::Volume,
    ];
}

/// Shows the numbers of a model and of its results. Without units it neither converts nor labels them.
///
/// ```
/// use redundancy_model::{Amount, Notation, Units};
///
/// assert_eq!(Notation::new(Some(Units::KN_M)).text(Amount::Stress, 2.35e5), "235.0 MPa");
/// assert_eq!(Notation::new(None).text(Amount::Stress, 2.35e5), "235000");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[doc(hidden)]
pub struct Notation {
    units: Option<Units>,
    typical: Typical,
}

/// The sizes against which a result is judged to be rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Typical {
    pub force: f64,
    pub moment: f64,
    pub stress: f64,
    pub displacement: f64,
}

impl Notation {
    /// For a model with these units.
    pub fn new(units: Option<Units>) -> Self {
        Self { units, typical: Typical::default() }
    }

    pub(crate) fn for_results(units: Option<Units>, typical: Typical) -> Self {
        Self { units, typical }
    }

    /// The model's units.
    pub fn units(&self) -> Option<Units> {
        self.units
    }

    /// The unit in which an amount is shown, and the factor that leads there from the model's.
    pub fn unit(&self, amount: Amount) -> Option<(String, f64)> {
        let units = self.units?;
        let force = units.force.name();
        let length = units.length.name();
        let is_imperial = matches!(units.length, LengthUnit::Foot | LengthUnit::Inch);
        let small = if is_imperial { LengthUnit::Inch } else { LengthUnit::Millimetre };
        Some(match amount {
            Amount::Ratio => return None,
            Amount::Force => (force.into(), 1.0),
            Amount::Moment => (format!("{force}·{length}"), 1.0),
            Amount::LineLoad => (format!("{force}/{length}"), 1.0),
            Amount::Stress if is_imperial => ("ksi".into(), units.pascals() / KSI),
            Amount::Stress => ("MPa".into(), units.pascals() / 1e6),
            Amount::Displacement => (small.name().into(), units.length.metres() / small.metres()),
            Amount::Length => (length.into(), 1.0),
            Amount::Volume => (format!("{length}³"), 1.0),
        })
    }

    /// What turns the model's values into that unit, and rounding noise into 0.
    pub fn converter(&self, amount: Amount) -> impl Fn(f64) -> f64 + Copy + use<> {
        let typical = match amount {
            Amount::Ratio => 1.0,
            Amount::Force => self.typical.force,
            Amount::Moment => self.typical.moment,
            Amount::Stress => self.typical.stress,
            Amount::Displacement => self.typical.displacement,
            Amount::LineLoad | Amount::Length | Amount::Volume => 0.0,
        };
        let factor = self.unit(amount).map_or(1.0, |unit| unit.1);
        move |value| if value.abs() <= NOISE * typical { 0.0 } else { factor * value }
    }

    /// A value to four digits, for a place that has a [`Notation::heading`].
    pub fn number(&self, amount: Amount, value: f64) -> String {
        significant(self.converter(amount)(value))
    }

    /// A value with its unit, such as `12.50 mm`.
    pub fn text(&self, amount: Amount, value: f64) -> String {
        let number = self.number(amount, value);
        match self.unit(amount) {
            Some((unit, _)) => format!("{number} {unit}"),
            None => number,
        }
    }

    /// A title with its unit, such as `stress [MPa]`.
    pub fn heading(&self, title: &str, amount: Amount) -> String {
        match self.unit(amount) {
            Some((unit, _)) => format!("{title} [{unit}]"),
            None => title.into(),
        }
    }
}

impl Load {
    /// Its values with their units, such as `qy = -8.000 kN/m, in local axes`. It does not name what it is on.
    #[doc(hidden)]
    pub fn in_words(&self, notation: &Notation) -> String {
        let part = |(key, value): (&str, f64)| {
            let text = match key {
                "fx" | "fy" | "fz" => notation.text(Amount::Force, value),
                "mx" | "my" | "mz" => notation.text(Amount::Moment, value),
                "ux" | "uy" | "uz" | "elongation" => notation.text(Amount::Displacement, value),
                "rx" | "ry" | "rz" => format!("{} rad", significant(value)),
                "at" | "from" | "to" => format!("{} of the length", significant(value)),
                _ if key.starts_with('q') => notation.text(Amount::LineLoad, value),
                _ => match notation.units {
                    Some(units) => format!("{} 1/{}", significant(value), units.length.name()),
                    None => significant(value),
                },
            };
            format!("{key} = {text}")
        };
        let mut parts: Vec<_> = self.numbers().map(part).collect();
        parts.extend((self.axes == Some(LoadAxes::Local)).then(|| "in local axes".into()));
        parts.extend(self.projected.then(|| "on the projected length".into()));
        parts.join(", ")
    }
}
