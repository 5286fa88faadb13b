//! The scale that turns a member's value into a colour.

/// Among this many values, a few far out would leave all others one colour.
const MANY: usize = 200;
/// The share of so many values that may lie beyond each end of the scale.
const OUTLYING: f64 = 0.02;
/// The colours of the most negative value, of zero, and of the most positive value. Red is kept for what fails.
const DIVERGING: [[f64; 3]; 3] = [[40.0, 125.0, 225.0], [170.0, 175.0, 183.0], [176.0, 124.0, 0.0]];

/// A range of round numbers that fits some values, and the colours along it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(hidden)]
pub struct ColourScale {
    /// The values of the first colour and of the last.
    pub ends: [f64; 2],
    /// Whether there are values below the first end, and above the second.
    pub is_open: [bool; 2],
    /// Whether zero is in the middle, with one hue for each sign.
    pub is_signed: bool,
    /// Whether the colours run backwards, so that the dark end is always the one nearer to failure.
    pub is_reversed: bool,
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `value`.
pub(crate) fn round_down(value: f64) -> f64 {
    let decade = 10_f64.powf(value.log10().floor());
    decade * [5.0, 2.0].into_iter().find(|&step| step * decade <= value).unwrap_or(1.0)
}

impl ColourScale {
    /// A scale for these values. Among many, the outermost 2 % may lie beyond each end.
    pub fn fit(values: impl IntoIterator<Item = f64>) -> Self {
        let mut values: Vec<_> = values.into_iter().collect();
        if values.is_empty() {
            return Self {
                ends: [0.0, 1.0],
                is_open: [false; 2],
                is_signed: false,
                is_reversed: false,
            };
        }
        let last = values.len() - 1;
        let skipped =
            if values.len() > MANY { (OUTLYING * values.len() as f64) as usize } else { 0 };
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let most = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let inner = [skipped, last - skipped]
            .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);

        let is_wide = |[low, high]: &[f64; 2]| high - low > 1e-6 * high.abs().max(low.abs());
        let choices = [inner, [least, most], [least.min(0.0), most.max(0.0)]];
        let [low, high] = choices.into_iter().find(is_wide).unwrap_or([0.0, 1.0]);
        let step = round_down((high - low) / 5.0);
        let ends = [(low / step + 1e-6).floor() * step, (high / step - 1e-6).ceil() * step];
        let is_open = [least < ends[0] - 1e-6 * step, most > ends[1] + 1e-6 * step];
        Self { ends, is_open, is_signed: false, is_reversed: false }
    }

    /// A scale with zero in its middle, for values whose sign matters.
    pub fn fit_signed(values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<_> = values.into_iter().collect();
        let end = Self::fit(values.iter().map(|value| value.abs())).ends[1];
        let is_beyond = |sign: f64| values.iter().any(|value| sign * value > end * (1.0 + 1e-6));
        Self {
            ends: [-end, end],
            is_open: [is_beyond(-1.0), is_beyond(1.0)],
            is_signed: true,
            is_reversed: false,
        }
    }

    /// Where a value lies, from 0 to 1. There are 64 steps, so that many members can share a path.
    pub(crate) fn fraction(&self, value: f64) -> f64 {
        ((value - self.ends[0]) / (self.ends[1] - self.ends[0]) * 64.0).round() / 64.0
    }

    /// The colour as `#rrggbb`, at a fraction of the way from the first end to the second.
    pub fn colour(&self, fraction: f64) -> String {
        let fraction = fraction.clamp(0.0, 1.0);
        if !self.is_signed {
            let fraction = if self.is_reversed { 1.0 - fraction } else { fraction };
            // Viridis is safe for colour-blind readers. Its last part is too pale on white.
            return format!("#{:x}", colorous::VIRIDIS.eval_continuous(0.92 * fraction));
        }
        let [negative, zero, positive] = DIVERGING;
        let end = if fraction < 0.5 { negative } else { positive };
        let share = (2.0 * fraction - 1.0).abs();
        let [red, green, blue] =
            [0, 1, 2].map(|part| (zero[part] + share * (end[part] - zero[part])) as u8);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}
