//! The range, the marks and the labels of an axis.

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::Ranged;
use std::ops::Range;

/// An axis has no more marks than this.
const MOST_MARKS: usize = 9;

/// How values are spread along an axis, and how they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Scale {
    /// Evenly, from zero.
    Linear,
    /// By their logarithms.
    Log,
    /// The same, written with units of time.
    Seconds,
    /// By their logarithms, with marks at the powers of two.
    Doubling,
    /// By their logarithms, to both sides of 1.
    Ratio,
}

/// One axis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Axis {
    pub(super) title: String,
    pub(super) scale: Scale,
}

impl Axis {
    /// With a title that says the quantity and its unit.
    pub fn new(title: impl Into<String>, scale: Scale) -> Self {
        Self { title: title.into(), scale }
    }

    pub(super) fn holds(&self, value: f64) -> bool {
        (1e-100..1e100).contains(&value)
    }

    /// Where a value lies along the axis.
    pub(super) fn place(&self, value: f64) -> f64 {
        if self.scale == Scale::Linear { value } else { value.ln() }
    }

    /// The places that hold these values, with a margin.
    pub(super) fn ticks(&self, values: &[f64]) -> Ticks {
        let places = || values.iter().map(|&value| self.place(value));
        let low = places().fold(f64::INFINITY, f64::min);
        let high = places().fold(f64::NEG_INFINITY, f64::max);
        let range = match self.scale {
            Scale::Linear => 0.0..1.08 * high,
            Scale::Ratio => low.min(0.0) - 0.14..high.max(0.0) + 0.14,
            _ => {
                let margin = (0.06 * (high - low)).max(0.5 - (high - low) / 4.0);
                low - margin..high + margin
            }
        };
        let within = |marks: Vec<f64>| {
            let places = marks.into_iter().map(|mark| self.place(mark));
            Vec::from_iter(places.filter(|place| range.contains(place)))
        };
        let mut choices = self.choices_of_marks(range.end).into_iter().map(within);
        let marks = choices.find(|marks| marks.len() <= MOST_MARKS).unwrap_or_default();
        Ticks { range: range.into(), marks }
    }

    /// From the finest to the coarsest.
    fn choices_of_marks(&self, end: f64) -> Vec<Vec<f64>> {
        let decades = |digits: &[f64], step: usize| {
            let powers = (-120..120).step_by(step).map(|power| 10_f64.powi(power));
            Vec::from_iter(powers.flat_map(|power| digits.iter().map(move |digit| digit * power)))
        };
        let mut choices = match self.scale {
            Scale::Linear => {
                let steps =
                    decades(&[1.0, 2.0, 5.0], 1).into_iter().filter(|&step| step > end / 20.0);
                let multiples = |step: f64| Vec::from_iter((0..=20).map(|at| f64::from(at) * step));
                return steps.take(3).map(multiples).collect();
            }
            Scale::Doubling => {
                let powers = |step| Vec::from_iter((0..64).step_by(step).map(|at| 2_f64.powi(at)));
                vec![powers(1), powers(2)]
            }
            Scale::Ratio => [&[1.1, 1.25, 1.5, 2.0, 3.0][..], &[1.25, 1.5, 2.0, 3.0, 5.0]]
                .map(|steps| {
                    steps.iter().flat_map(|&step| [step, 1.0 / step]).chain([1.0]).collect()
                })
                .into(),
            Scale::Log | Scale::Seconds => vec![decades(&[1.0, 2.0, 5.0], 1)],
        };
        choices.push(decades(&[1.0, 3.0], 1));
        choices.extend([1, 2, 4, 12, 60].map(|step| decades(&[1.0], step)));
        choices
    }

    pub(super) fn label(&self, place: f64) -> String {
        let value = if self.scale == Scale::Linear { place } else { place.exp() };
        // Nine digits drop what the logarithm has added.
        let short = |value: f64| format!("{value:.8e}").parse().unwrap_or(value);
        match self.scale {
            Scale::Seconds => {
                let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
                let unit = units.into_iter().find(|unit| value >= 0.999 * unit.0);
                let (size, name) = unit.unwrap_or((1e-9, "ns"));
                format!("{} {name}", short(value / size))
            }
            Scale::Ratio => format!("{value:.2}"),
            _ if value == 0.0 || (0.009..2e6).contains(&value) => short(value).to_string(),
            _ => format!("{value:.0e}"),
        }
    }
}

/// An axis with its own marks. plotters' logarithmic one has too few over two or three decades.
pub(super) struct Ticks {
    range: RangedCoordf64,
    marks: Vec<f64>,
}

impl Ranged for Ticks {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        self.range.map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.marks.clone()
    }

    fn range(&self) -> Range<f64> {
        self.range.range()
    }
}
