//! Numbers of about 32 digits, each the sum of two doubles (Dekker's arithmetic).
//!
//! The crates for this do not inline, and only inlined code gets the processor's fused multiply-add.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DoubleDouble {
    high: f64,
    low: f64,
}

impl DoubleDouble {
    /// The exact product.
    #[inline(always)]
    pub(crate) fn product(left: f64, right: f64) -> Self {
        let high = left * right;
        Self { high, low: left.mul_add(right, -high) }
    }

    #[inline(always)]
    fn normalised(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    #[inline(always)]
    pub(crate) fn rounded(self) -> f64 {
        self.high + self.low
    }

    /// By one step of Newton's method.
    #[inline(always)]
    pub(crate) fn recip(self) -> Self {
        let guess = Self::from(self.high.recip());
        guess + guess * (Self::from(1.0) - self * guess)
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let sum = self.high + other.high;
        let taken = sum - self.high;
        let lost = (self.high - (sum - taken)) + (other.high - taken);
        Self::normalised(sum, lost + self.low + other.low)
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + Self { high: -other.high, low: -other.low }
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let Self { high, low } = Self::product(self.high, other.high);
        Self::normalised(high, self.high.mul_add(other.low, self.low.mul_add(other.high, low)))
    }
}

impl AddAssign for DoubleDouble {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for DoubleDouble {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

#[cfg(test)]
mod tests {
    use super::DoubleDouble;

    #[test]
    fn digits_beyond_a_double_survive() {
        let tiny = 2_f64.powi(-40);
        let square =
            DoubleDouble::product(1.0 + tiny, 1.0 + tiny) - DoubleDouble::from(1.0 + 2.0 * tiny);
        assert_eq!(square.rounded(), tiny * tiny);
        let one = DoubleDouble::from(3.0).recip() * DoubleDouble::from(3.0);
        assert!((one - DoubleDouble::from(1.0)).rounded().abs() < 1e-31);
    }
}
