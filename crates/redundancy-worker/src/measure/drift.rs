//! The error of R against the number of updates, with the engine's self-checks and without them.

use super::clock::timed;
use super::verify::worst;
use crate::op::Op;
use crate::protocol::DriftCurve;
use crate::protocol::{Sample, Turn};
use fastrand::Rng;
use redundancy_core::internal::skip_self_checks;
use redundancy_core::{Engine, Method, Result, Solver, System};

/// After these many updates, R is compared with that of a new engine.
const STOPS: [usize; 9] = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000];
/// Those of a sizing study, and of a topology optimisation that all but removes members.
const SPREADS: [f64; 2] = [10.0, 1e6];
/// The diagonal is compared whole, and of the rest this many columns.
const COLUMNS: usize = 32;

/// The sample is the mean update of the first series, with that series' greatest error.
pub(super) fn turn(system: &System, solver: &Solver) -> Result<Turn> {
    let mut turn = Turn::default();
    for spread in SPREADS {
        for self_checks in [true, false] {
            let (curve, seconds) = follow(system, solver, spread, self_checks)?;
            if turn.samples.is_empty() {
                let error = worst(curve.errors.iter().map(|found| found.1));
                turn.samples.push(Sample::new(Op::Drift, seconds, error));
            }
            turn.drift.push(curve);
        }
    }
    Ok(turn)
}

/// Exchanges random modes, each for itself with another stiffness. Also gives their mean time.
fn follow(
    system: &System,
    solver: &Solver,
    spread: f64,
    self_checks: bool,
) -> Result<(DriftCurve, f64)> {
    let originals: Vec<_> = system.iter().collect();
    let mut modes = originals.clone();
    let mut engine = Engine::new(system.clone(), solver.clone())?;
    if !self_checks {
        skip_self_checks(&mut engine);
    }
    let mut curve = DriftCurve { spread, self_checks, errors: Vec::new(), recomputed: 0 };
    let mut rng = Rng::with_seed(7);
    let mut seconds = 0.0;
    let last = STOPS[STOPS.len() - 1];
    for count in 1..=last {
        let at = rng.usize(..modes.len());
        let stiffness = originals[at].stiffness() * spread.powf(rng.f64() - 0.5);
        let mode = originals[at].clone().with_stiffness(stiffness);
        let (outcome, more) = timed(|| engine.exchange(&[at], std::slice::from_ref(&mode)));
        seconds += more;
        match outcome {
            Ok(outcome) => curve.recomputed += usize::from(outcome.method == Method::Recompute),
            // A wide spread can take a structure beyond double precision, and the curve ends there.
            Err(_) if spread > SPREADS[0] => break,
            Err(error) => return Err(error),
        }
        modes[at] = mode;
        if STOPS.contains(&count) {
            let Ok(fresh) = Engine::new(System::from_modes(system.dofs(), &modes)?, solver.clone())
            else {
                break;
            };
            curve.errors.push((count, difference(&engine, &fresh)?.min(f64::MAX)));
        }
    }
    Ok((curve, seconds / last as f64))
}

/// The greatest in the symmetric form of R, whose entries lie between -1 and 1 in any units.
fn difference(engine: &Engine, fresh: &Engine) -> Result<f64> {
    let diagonals = engine.diagonal().into_iter().zip(fresh.diagonal());
    let mut greatest = worst(diagonals.map(|(found, expected)| found - expected));
    let scales: Vec<_> = fresh.system().iter().map(|mode| mode.stiffness().sqrt()).collect();
    for col in (0..scales.len()).step_by(scales.len().div_ceil(COLUMNS)) {
        let entries = engine.column(col)?.into_iter().zip(fresh.column(col)?).zip(&scales);
        let errors =
            entries.map(|((found, expected), scale)| (found - expected) * scale / scales[col]);
        greatest = greatest.max(worst(errors));
    }
    Ok(greatest)
}
