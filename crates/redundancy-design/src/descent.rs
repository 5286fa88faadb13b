//! Minimises within bounds, by L-BFGS on the variables that no bound holds.
//!
//! The optimisation crates want the function's value, and have no bounds or are bindings to Fortran.
//! Sizes have a gradient without a value, and a trial shape may be refused.

use redundancy_core::algebra::{add_scaled, dot};
use redundancy_model::Result;
use std::collections::VecDeque;

/// The steps that the estimate of the curvature remembers.
const MEMORY: usize = 30;
const MOST_HALVINGS: usize = 12;
/// The share of the promised descent that a step must deliver.
const SUFFICIENT: f64 = 1e-4;
/// The search ends when the value falls by less than this share over as many steps as it remembers.
const STALLED: f64 = 1e-4;

pub(crate) struct Point {
    /// Without it, the function must be convex.
    pub value: Option<f64>,
    pub gradient: Vec<f64>,
    /// A guess at the diagonal of the Hessian, above 0.
    pub curvature: Vec<f64>,
}

pub(crate) enum Trial {
    Found(Point),
    /// The search must stay away from here.
    Refused,
    /// The search has arrived, or has used up its budget.
    Finished,
}

pub(crate) struct Limits {
    /// Of every variable.
    pub bounds: [f64; 2],
    /// The most that one step changes a variable by.
    pub longest_step: f64,
    /// A gradient below this counts as zero.
    pub flat: f64,
}

/// The change of the variables and of the gradient in one step.
type Pair = [Vec<f64>; 2];

/// Returns nothing, since `evaluate` sees every point and knows best which to keep.
pub(crate) fn minimise(
    mut x: Vec<f64>,
    limits: &Limits,
    mut evaluate: impl FnMut(&[f64]) -> Result<Trial>,
) -> Result<()> {
    let Trial::Found(mut here) = evaluate(&x)? else { return Ok(()) };
    let mut pairs = VecDeque::new();
    let mut values = Vec::new();
    let [low, high] = limits.bounds;
    loop {
        let is_free =
            |(&x, &slope): (&f64, &f64)| !((x <= low && slope > 0.0) || (x >= high && slope < 0.0));
        let free: Vec<_> = x.iter().zip(&here.gradient).map(is_free).collect();
        values.extend(here.value);
        let has_stalled = values.len() > MEMORY
            && values[values.len() - 1] > (1.0 - STALLED) * values[values.len() - 1 - MEMORY];
        if has_stalled
            || masked(&here.gradient, &free).iter().all(|slope| slope.abs() <= limits.flat)
        {
            return Ok(());
        }
        let direction = direction(&here, &free, &pairs);
        match line_search(&x, &here, &direction, limits, &mut evaluate)? {
            (step, Trial::Found(next)) => {
                for (x, step) in x.iter_mut().zip(&step) {
                    *x = (*x + step).clamp(low, high);
                }
                let change = next.gradient.iter().zip(&here.gradient).map(|(new, old)| new - old);
                pairs.truncate(MEMORY - 1);
                pairs.push_front([step, change.collect()]);
                here = next;
            }
            (_, Trial::Refused) if !pairs.is_empty() => pairs.clear(),
            _ => return Ok(()),
        }
    }
}

fn masked(values: &[f64], free: &[bool]) -> Vec<f64> {
    values.iter().zip(free).map(|(&value, &is_free)| if is_free { value } else { 0.0 }).collect()
}

/// The two-loop recursion. `pairs` has the newest first.
fn direction(here: &Point, free: &[bool], pairs: &VecDeque<Pair>) -> Vec<f64> {
    let usable = pairs.iter().map(|pair| pair.each_ref().map(|values| masked(values, free)));
    let usable: Vec<_> = usable
        .filter(|[step, change]| {
            dot(step, change) > 1e-10 * (dot(step, step) * dot(change, change)).sqrt()
        })
        .collect();
    let mut direction = masked(&here.gradient, free);
    let mut shares = Vec::new();
    for [step, change] in &usable {
        shares.push(dot(step, &direction) / dot(step, change));
        add_scaled(&mut direction, -shares[shares.len() - 1], change);
    }
    let scale = usable.first().map_or(1.0, |[step, change]| {
        dot(step, change)
            / change
                .iter()
                .zip(&here.curvature)
                .map(|(change, curvature)| change * change / curvature)
                .sum::<f64>()
    });
    for (part, curvature) in direction.iter_mut().zip(&here.curvature) {
        *part *= scale / curvature;
    }
    for ([step, change], share) in usable.iter().zip(shares).rev() {
        let back = dot(change, &direction) / dot(step, change);
        add_scaled(&mut direction, share - back, step);
    }
    direction.iter().map(|part| -part).collect()
}

/// Shortens the step until it descends enough. Returns it with where it has led.
fn line_search(
    x: &[f64],
    here: &Point,
    direction: &[f64],
    limits: &Limits,
    evaluate: &mut impl FnMut(&[f64]) -> Result<Trial>,
) -> Result<(Vec<f64>, Trial)> {
    let longest = direction.iter().fold(0.0, |longest, part| part.abs().max(longest));
    let mut length = (limits.longest_step / longest).min(1.0);
    for _ in 0..MOST_HALVINGS {
        let trial: Vec<_> = x
            .iter()
            .zip(direction)
            .map(|(x, part)| (x + length * part).clamp(limits.bounds[0], limits.bounds[1]))
            .collect();
        let step: Vec<_> = trial.iter().zip(x).map(|(new, old)| new - old).collect();
        let promised = dot(&here.gradient, &step);
        length /= 3.0;
        if promised >= 0.0 || promised.is_nan() {
            continue;
        }
        match evaluate(&trial)? {
            Trial::Found(next) => {
                let by_trapezoid = || (promised + dot(&next.gradient, &step)) / 2.0;
                if next.value.zip(here.value).map_or_else(by_trapezoid, |(new, old)| new - old)
                    <= SUFFICIENT * promised
                {
                    return Ok((step, Trial::Found(next)));
                }
            }
            Trial::Refused => {}
            Trial::Finished => return Ok((step, Trial::Finished)),
        }
    }
    Ok((Vec::new(), Trial::Refused))
}
