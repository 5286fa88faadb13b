//! A turn of `kernels`: a sample of each class of recorded calls, and products of growing size.

use super::calls::{Recorded, record};
use super::floor;
use super::operands::Operands;
use crate::calls::{Call, Curve, Kernel};
use crate::op::Op;
use crate::protocol::{Sample, Turn};
use redundancy_core::internal::MOVING_AN_ENTRY;
use redundancy_core::{DenseBackend, Result, System};
use std::sync::Arc;

/// The [`cost`] of the sample of one class, which takes some milliseconds.
const CLASS_COST: f64 = 1.5e8;
const CALLS_IN_A_SAMPLE: (usize, usize) = (5, 200);
/// A small product is repeated up to this cost, so that the clock's own time does not count.
const POINT_COST: f64 = 1e7;
/// The sides of the products. A small structure has no use for those far beyond its own.
const SIDES: [usize; 9] = [4, 8, 16, 32, 64, 128, 256, 512, 1024];
const SIDES_FOR_ANY_STRUCTURE: usize = 64;

/// Roughly the time of a call, in floating-point operations. It is the same for every backend.
fn cost(call: &Call) -> f64 {
    const CALLING: usize = 2000;
    call.operations() + (MOVING_AN_ENTRY * call.rows * call.cols + CALLING) as f64
}

/// The middle ones of equal parts of `calls`, which ascend in size.
fn sample(calls: &[Call]) -> Vec<Call> {
    let affordable = CLASS_COST / calls.iter().map(cost).sum::<f64>() * calls.len() as f64;
    let (fewest, most) = CALLS_IN_A_SAMPLE;
    let count = (affordable as usize).clamp(fewest, most).min(calls.len());
    (0..count).map(|part| calls[(2 * part + 1) * calls.len() / (2 * count)]).collect()
}

/// The calls that stand for a kernel.
struct Script {
    kernel: Kernel,
    calls: Vec<Call>,
    repeats: usize,
}

fn scripts(classes: &[Recorded], modes: usize) -> Vec<Script> {
    let mut scripts = Vec::new();
    for Recorded { summary, calls } in classes {
        scripts.push(Script { kernel: summary.kernel(), calls: sample(calls), repeats: 1 });
    }
    for curve in Curve::ALL {
        for size in SIDES.into_iter().filter(|&side| side <= modes.max(SIDES_FOR_ANY_STRUCTURE)) {
            let call = curve.call(size);
            let repeats = (POINT_COST / cost(&call)).ceil() as usize;
            scripts.push(Script {
                kernel: Kernel::Product { curve, size },
                calls: vec![call],
                repeats,
            });
        }
    }
    scripts
}

/// What lasts from one turn to the next. All backends make the same calls on the same memory.
#[derive(Default)]
pub(super) struct Replay(Option<(Vec<Script>, Operands)>);

impl Replay {
    /// The first turn records the calls, on the backend that has it.
    pub(crate) fn turn(&mut self, system: &System, backend: Arc<dyn DenseBackend>) -> Result<Turn> {
        let mut turn = Turn::default();
        let mut error = 0.0;
        let (scripts, operands) = match &mut self.0 {
            Some(prepared) => prepared,
            absent => {
                let classes;
                (classes, error) = record(system, backend.clone())?;
                let scripts = scripts(&classes, system.modes());
                let all: Vec<_> =
                    scripts.iter().flat_map(|script| &script.calls).copied().collect();
                turn.calls = classes.into_iter().map(|found| found.summary).collect();
                absent.insert((scripts, Operands::new(&all, floor::numbers(system))?))
            }
        };
        let mut total = 0.0;
        for Script { kernel, calls, repeats } in scripts.iter() {
            // Another library had the last turn, so this one's code and buffers are cold.
            let warm_up = if cost(&calls[0]) < CLASS_COST { &calls[..1] } else { &[] };
            for &call in warm_up {
                error = operands.time(&*backend, call, 1).error.max(error);
            }
            let mut seconds = 0.0;
            for &call in calls {
                let timed = operands.time(&*backend, call, *repeats);
                seconds += timed.seconds;
                error = timed.error.max(error);
            }
            total += seconds;
            turn.kernels.push((*kernel, seconds / calls.iter().map(Call::operations).sum::<f64>()));
        }
        turn.samples.push(Sample::new(Op::Kernels, total, error));
        Ok(turn)
    }
}
