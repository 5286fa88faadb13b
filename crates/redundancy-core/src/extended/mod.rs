//! A sparse factor in twice the precision, for a K in which doubles lose too many digits.
//!
//! It is some hundred times slower for each operation than a backend. A slender structure has so
//! little fill that its time still grows only in proportion to its size.

mod double_double;
mod ldl;

use crate::factor::{Factor, Factored, Problem};
use crate::rows::{Row, Rows};
use crate::{Bytes, Result, Threads};
use double_double::DoubleDouble;
use ldl::{Pattern, Values};

/// The work for each column that is granted on top of any budget. Slender structures need less.
const WORK_PER_COLUMN: f64 = 3000.0;
/// The factor, the inverse and two lists of indices, in doubles for each entry.
const NUMBERS_PER_ENTRY: usize = 6;

/// The default is the factor of an empty system.
#[derive(Default)]
pub(crate) struct Extended {
    pattern: Pattern,
    factor: Values,
    inverse: Values,
    threads: Option<Threads>,
}

/// Nothing if it would take more than `budget`, where 1e9 is some seconds, or too much memory.
pub(crate) fn factorize(
    problem: Problem<'_>,
    threads: &Threads,
    budget: f64,
) -> Result<Option<Factored>> {
    let columns = problem.stabilisers.len();
    let options = problem.options;
    let Some(pattern) = Pattern::new(problem, threads, budget + WORK_PER_COLUMN * columns as f64)
    else {
        return Ok(None);
    };
    if options.require(Bytes(0), size_of(&pattern)).is_err() {
        return Ok(None);
    }
    let factor = pattern.factorize(pattern.assemble(problem), options)?;
    let inverse = pattern.invert(&factor, options)?;
    let diagonal_of = |values: &Values| {
        (0..columns)
            .filter_map(|at| pattern.get(values, at, at))
            .map(DoubleDouble::rounded)
            .collect()
    };
    let pivots = diagonal_of(&factor);
    let flexibility = diagonal_of(&inverse);
    let factor = Box::new(Extended { pattern, factor, inverse, threads: Some(threads.clone()) });
    Ok(Some(Factored { factor, pivots, flexibility }))
}

fn size_of(pattern: &Pattern) -> Bytes {
    Bytes::of_numbers((NUMBERS_PER_ENTRY * pattern.entries()) as f64)
}

impl Factor for Extended {
    fn form_projector(&mut self, rows: &Rows) -> Result<Vec<f64>> {
        let entry = |slot| self.entry(rows, slot, slot).expect("a row lies in the pattern of K");
        Ok((0..rows.count()).map(entry).collect())
    }

    fn solve(&self, loads: &mut [Vec<f64>]) {
        let Some(threads) = &self.threads else { return };
        let work = 300 * self.pattern.entries() * loads.len();
        threads.for_each(loads, work, |load| self.pattern.solve(&self.factor, load));
    }

    fn solve_rows(&self, rows: &[Row<'_>]) -> Vec<Vec<f64>> {
        let mut loads = vec![vec![0.0; self.pattern.columns()]; rows.len()];
        for (load, row) in loads.iter_mut().zip(rows) {
            row.add_to(load, row.weight);
        }
        self.solve(&mut loads);
        loads
    }

    fn entry(&self, rows: &Rows, first: usize, second: usize) -> Option<f64> {
        let mut entry = DoubleDouble::from(f64::from(first == second));
        for (i, left) in rows.get(first).weighted() {
            for (j, right) in rows.get(second).weighted() {
                entry -=
                    DoubleDouble::product(left, right) * self.pattern.get(&self.inverse, i, j)?;
            }
        }
        Some(entry.rounded())
    }

    fn size(&self) -> Bytes {
        size_of(&self.pattern)
    }
}
