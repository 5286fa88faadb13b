//! Lateral-torsional buckling, by EN 1993-1-1, 6.3.2 or AISC 360, F2.
//!
//! The resistance depends on the shape of the moment diagram. It is found for a few shapes and
//! interpolated, which keeps the check linear in the moments.

use super::forces::Moments;
use super::torsion::{Form, Torsion};
use redundancy_model::{BucklingCurve, Flanges};

/// Up to this slenderness a beam does not buckle sideways, by 6.3.2.2 (4).
const PLATEAU: f64 = 0.4;
/// C₂ / C₁ for a uniform load on a simple span.
const LOAD_HEIGHT: f64 = 0.4;
/// Half of the monosymmetry constant of a tee whose stem is compressed, over the distance to the stem's tip.
const MONOSYMMETRY: f64 = 0.65;

/// A beam, whatever its length.
#[derive(Clone, Copy)]
pub(super) struct Beam {
    pub torsion: Torsion,
    /// The resistance of its cross-section about the strong axis, and the moment at first yield.
    pub moments: [f64; 2],
    pub squash_load: f64,
    pub flanges: Option<Flanges>,
    pub is_american: bool,
}

/// A beam over one length.
#[derive(Clone, Copy)]
pub(super) struct Lateral {
    /// M / χ_LT is the largest of these sums of the largest moment and the equivalent uniform one.
    lines: [[f64; 2]; 3],
    /// What loads on the top flange add, for a unit moment that they cause in the span.
    load_height: f64,
    /// What the lack of symmetry adds, for a unit moment.
    asymmetry: f64,
    /// The length between its holds over its own.
    stretch: f64,
}

impl Beam {
    /// 1 / χ_LT for this squared slenderness.
    fn weakening(&self, square: f64) -> f64 {
        let slenderness = square.sqrt();
        if slenderness <= PLATEAU {
            return 1.0;
        }
        let Some(flanges) = self.flanges else {
            return BucklingCurve::D.reduction(slenderness).recip();
        };
        // 6.3.2.3, with the curves b and c.
        let imperfection = if flanges.are_narrow { 0.49 } else { 0.34 };
        let phi = (1.0 + imperfection * (slenderness - PLATEAU) + 0.75 * square) / 2.0;
        (phi + (phi * phi - 0.75 * square).sqrt()).max(square)
    }

    /// The same by AISC 360, F2.2, under a uniform moment.
    fn american_weakening(&self, length: f64, critical: f64) -> f64 {
        let [resistance, first_yield] = self.moments;
        let elastic = 0.7 * first_yield.min(resistance);
        let plastic_length =
            self.torsion.length_of_euler_load(self.squash_load) * 1.76 / std::f64::consts::PI;
        let share = (length - plastic_length) / (self.torsion.length_for(elastic) - plastic_length);
        resistance
            / if critical <= elastic {
                critical
            } else {
                resistance - share.max(0.0) * (resistance - elastic)
            }
    }

    /// Nothing for a hollow or solid section that is too short to buckle sideways.
    pub(super) fn over(&self, length: f64, own_length: f64) -> Option<Lateral> {
        let [critical, lever] = self.torsion.critical_moment(length);
        let height = self.torsion.height / lever;
        let stretch = length / own_length;
        if self.is_american && self.flanges.is_some() {
            let lines = [[1.0, 0.0], [0.0, self.american_weakening(length, critical)], [0.0; 2]];
            return Some(Lateral { lines, load_height: 0.0, asymmetry: 0.0, stretch });
        }
        let [half, whole, twice] =
            [0.5, 1.0, 2.0].map(|share| self.weakening(share * self.moments[0] / critical));
        let lines = [
            [half, 0.0],
            [2.0 * half - whole, 2.0 * (whole - half)],
            [2.0 * whole - twice, twice - whole],
        ];
        let asymmetry =
            if self.torsion.form == Form::Unsymmetric { MONOSYMMETRY * height } else { 0.0 };
        (self.torsion.form != Form::Closed || whole > 1.0).then_some(Lateral {
            lines: lines.map(|line| line.map(|share| share.max(0.0))),
            load_height: LOAD_HEIGHT * height,
            asymmetry,
            stretch,
        })
    }
}

impl Lateral {
    fn with_height(&self, largest: f64, uniform: f64, of_span: f64) -> f64 {
        let added = self.load_height * of_span + self.asymmetry * largest;
        added + (added * added + uniform * uniform).sqrt()
    }

    fn weakened(&self, largest: f64, uniform: f64) -> f64 {
        self.lines.iter().map(|line| line[0] * largest + line[1] * uniform).fold(0.0, f64::max)
    }

    /// The uniform moment that is as near to buckling, with the height of the loads. A member that is not held
    /// just at its ends knows only its part of the diagram, and so takes the worst.
    pub(super) fn uniform(&self, moments: &Moments) -> f64 {
        let largest = moments.largest;
        if (self.stretch - 1.0).abs() < 1e-3 {
            return self.with_height(largest, moments.uniform_sideways(), moments.of_span());
        }
        self.with_height(largest, largest, (moments.of_span() * self.stretch.powi(2)).min(largest))
    }

    /// M / χ_LT.
    pub(super) fn moment(&self, moments: &Moments) -> f64 {
        self.weakened(moments.largest, self.uniform(moments))
    }

    /// The most that a unit moment adds to that.
    pub(super) fn gain(&self) -> f64 {
        let of_span = if (self.stretch - 1.0).abs() < 1e-3 { 0.0 } else { 1.0 };
        self.weakened(1.0, self.with_height(1.0, 1.0, of_span))
    }
}
