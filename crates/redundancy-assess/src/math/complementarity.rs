//! Minimises ½ xᵀHx + qᵀx for a positive semidefinite H, where some variables must not be negative.
//!
//! This is a primal active-set method whose block of H stays regular. Each variable that enters lowers
//! the objective, and between entries x is the minimum for its set. So no set comes back, and it ends.

use super::cholesky::Cholesky;
use redundancy_core::algebra::dot;

/// A direction has no curvature below this share of its squared length. The entries of H are at most 1.
const FLAT: f64 = 1e-10;
/// A part of a direction below this share of its largest is rounding.
const ROUNDING: f64 = 1e-7;

/// A gradient below this share of its tolerance needs no Newton step.
const AT_MINIMUM: f64 = 1e-3;

/// H.
pub(crate) trait Curvature {
    fn entry(&self, first: usize, second: usize) -> f64;
    /// `sums += factor * column`.
    fn add_column(&self, column: usize, factor: f64, sums: &mut [f64]);
}

pub(crate) struct Programme<'a, H> {
    pub curvature: &'a H,
    /// q.
    pub linear: Vec<f64>,
    /// For each variable, the gradient that counts as zero.
    pub tolerances: Vec<f64>,
    /// So many variables, from the first on, must not be negative. The others are free.
    pub bounded: usize,
}

/// The variables that may differ from zero, with the factor of their block of H.
#[derive(Clone, Debug, Default)]
pub(crate) struct ActiveSet {
    pub variables: Vec<usize>,
    pub values: Vec<f64>,
    pub factor: Cholesky,
}

pub(crate) enum Ending {
    /// With the gradient of each variable.
    Minimum(Vec<f64>),
    /// With the variables and the amounts of a direction in which the objective falls without end.
    Unbounded(Vec<(usize, f64)>),
    /// Rounding has kept the iteration from ending.
    Stalled,
}

/// What came of letting a variable enter.
enum Entry {
    Entered {
        has_displaced_others: bool,
    },
    /// It is free, and neither the objective nor its gradient change along it.
    Idle,
    Unbounded(Vec<(usize, f64)>),
}

impl ActiveSet {
    /// The variables with their values.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.variables.iter().copied().zip(self.values.iter().copied())
    }

    /// Sets a variable to zero, and takes it out if it is in the set.
    pub(crate) fn leave(&mut self, variable: usize) {
        if let Some(index) = self.variables.iter().position(|&other| other == variable) {
            self.remove(index);
        }
    }

    fn remove(&mut self, index: usize) {
        self.variables.remove(index);
        self.values.remove(index);
        self.factor.remove(index);
    }

    fn advance(&mut self, length: f64, direction: &[f64]) {
        for (value, part) in self.values.iter_mut().zip(direction) {
            *value += length * part;
        }
    }
}

impl<H: Curvature> Programme<'_, H> {
    /// Starts from `set`, whose bounded values must not be negative, and leaves the last set there.
    pub(crate) fn minimise(&self, set: &mut ActiveSet) -> Ending {
        let count = self.linear.len();
        let mut is_idle = vec![false; count];
        for round in 0..100 + 20 * count {
            let mut gradient = self.whole_gradient(set);
            // A variable that enters leaves the set at its minimum, but for rounding.
            if round == 0
                || set
                    .variables
                    .iter()
                    .any(|&one| gradient[one].abs() > AT_MINIMUM * self.tolerances[one])
            {
                if self.minimise_within(set, gradient) {
                    is_idle.fill(false);
                }
                gradient = self.whole_gradient(set);
            }
            let Some(variable) = self.next_to_enter(set, &gradient, &is_idle) else {
                return Ending::Minimum(gradient);
            };
            match self.enter(set, variable) {
                Entry::Entered { has_displaced_others: true } => is_idle.fill(false),
                Entry::Entered { has_displaced_others: false } => {}
                Entry::Idle => is_idle[variable] = true,
                Entry::Unbounded(ray) => return Ending::Unbounded(ray),
            }
        }
        Ending::Stalled
    }

    fn whole_gradient(&self, set: &ActiveSet) -> Vec<f64> {
        let mut gradient = self.linear.clone();
        set.entries().for_each(|(variable, value)| {
            self.curvature.add_column(variable, value, &mut gradient)
        });
        gradient
    }

    fn gradient(&self, set: &ActiveSet, variable: usize) -> f64 {
        let terms = set.variables.iter().zip(&set.values);
        self.linear[variable]
            + terms
                .map(|(&other, value)| self.curvature.entry(variable, other) * value)
                .sum::<f64>()
    }

    /// A free variable if one is still outside, and otherwise the steepest of the bounded ones.
    fn next_to_enter(&self, set: &ActiveSet, gradient: &[f64], is_idle: &[bool]) -> Option<usize> {
        let mut is_outside = vec![true; gradient.len()];
        for &variable in &set.variables {
            is_outside[variable] = false;
        }
        let is_steep = |variable: usize| gradient[variable].abs() > self.tolerances[variable];
        let free = (self.bounded..gradient.len())
            .find(|&variable| is_outside[variable] && (!is_idle[variable] || is_steep(variable)));
        free.or_else(|| {
            (0..self.bounded)
                .filter(|&variable| {
                    is_outside[variable] && gradient[variable] < 0.0 && is_steep(variable)
                })
                .min_by(|&a, &b| gradient[a].total_cmp(&gradient[b]))
        })
    }

    /// How far the set can move in a direction, and which of its variables reaches its bound there.
    fn first_bound(
        &self,
        set: &ActiveSet,
        direction: &[f64],
        rounding: f64,
    ) -> Option<(f64, usize)> {
        (0..direction.len())
            .filter(|&index| set.variables[index] < self.bounded && direction[index] < -rounding)
            .map(|index| (set.values[index].max(0.0) / -direction[index], index))
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Newton steps, up to the bounds. Returns whether any variable has left.
    fn minimise_within(&self, set: &mut ActiveSet, mut gradient: Vec<f64>) -> bool {
        let size = set.variables.len();
        loop {
            let mut step: Vec<_> = set.variables.iter().map(|&one| -gradient[one]).collect();
            set.factor.solve(&mut step);
            let Some((length, index)) =
                self.first_bound(set, &step, 0.0).filter(|bound| bound.0 < 1.0)
            else {
                set.advance(1.0, &step);
                return set.variables.len() < size;
            };
            set.advance(length, &step);
            set.remove(index);
            gradient = self.whole_gradient(set);
        }
    }

    /// Moves one variable downhill, while the set follows so that its own gradient stays zero.
    fn enter(&self, set: &mut ActiveSet, variable: usize) -> Entry {
        let size = set.variables.len();
        let sign = -self.gradient(set, variable).signum();
        let diagonal = self.curvature.entry(variable, variable);
        let mut value = 0.0;
        loop {
            let mut row: Vec<_> =
                set.variables.iter().map(|&other| self.curvature.entry(variable, other)).collect();
            set.factor.forward(&mut row);
            let curvature = diagonal - dot(&row, &row);
            let mut direction: Vec<_> = row.iter().map(|entry| -sign * entry).collect();
            set.factor.backward(&mut direction);
            let squared_length = 1.0 + dot(&direction, &direction);
            let descent = -sign * (self.gradient(set, variable) + diagonal * value);

            let is_flat = curvature <= FLAT * squared_length;
            if is_flat && descent <= self.tolerances[variable] {
                return Entry::Idle;
            }
            let to_minimum = if is_flat { f64::INFINITY } else { descent / curvature };
            let rounding = if is_flat { ROUNDING * squared_length.sqrt() } else { 0.0 };
            match self.first_bound(set, &direction, rounding) {
                Some((length, index)) if length < to_minimum => {
                    set.advance(length, &direction);
                    set.remove(index);
                    value += sign * length;
                }
                _ if is_flat => {
                    let followers = set.variables.iter().copied().zip(direction);
                    return Entry::Unbounded(followers.chain([(variable, sign)]).collect());
                }
                _ => {
                    set.advance(to_minimum, &direction);
                    set.variables.push(variable);
                    set.values.push(value + sign * to_minimum);
                    set.factor.push(row, curvature);
                    return Entry::Entered { has_displaced_others: set.variables.len() <= size };
                }
            }
        }
    }
}
