//! The structures of a run, and which cubes it takes by default.

use crate::case::{Case, Family};
use crate::results::Row;
use crate::settings::TABLE_1_SIZES;
use crate::subject::{Files, Subject};
use crate::{Error, Settings};
use redundancy_core::{Threads, available_memory, dense_memory};
use redundancy_worker::measure::seconds_per_byte;
use redundancy_worker::say;
use redundancy_worker::tolerance;

/// A size is taken if the time would hold this many passes over its matrices. That leaves room for
/// the thirty sweeps or more with which a slope repeats.
const PASSES: f64 = 6500.0;
/// A slope also needs three sizes beyond the cache, so up to the third, fewer sweeps will do.
const THIRD_BEYOND_THE_CACHE: usize = 14;
const PASSES_FOR_A_SLOPE: f64 = 1000.0;

pub(super) struct Size {
    pub name: String,
    pub files: Files,
    pub tolerance: f64,
    /// With its threads, backend and operation yet to be set.
    pub blank: Row,
}

impl Size {
    fn new(subject: Subject, case: Case) -> Result<Self, Error> {
        let is_cube = case.family == Family::Cube;
        Ok(Self {
            files: Files::write(&subject)?,
            tolerance: if is_cube { tolerance::USUAL } else { tolerance::of(&subject.system) },
            blank: subject.blank_row(case, 1),
            name: subject.name,
        })
    }
}

/// The user's models, or else the families one after the other, each from small to large.
pub(super) fn prepare(settings: &Settings, subjects: Vec<Subject>) -> Result<Vec<Size>, Error> {
    let mut sizes = Vec::new();
    let are_several = subjects.len() > 1;
    for (number, subject) in (1..).zip(subjects) {
        let case =
            Case { family: Family::Model, model: are_several.then_some(number), ..Case::default() };
        sizes.push(Size::new(subject, case)?);
    }
    if !sizes.is_empty() {
        sizes.sort_by_key(|size| size.blank.elements);
        return Ok(sizes);
    }
    let ks = settings.chosen_sizes().unwrap_or_else(|| usual(settings));
    for family in settings.families() {
        let example = family.example().expect("--family takes no other");
        for &k in &ks {
            let subject = Subject::of_model(format!("{family}, k = {k}"), example.model(k))?;
            sizes.push(Size::new(subject, Case { family, k: Some(k), ..Case::default() })?);
        }
    }
    Ok(sizes)
}

fn usual(settings: &Settings) -> Vec<usize> {
    let pace = |threads| seconds_per_byte(&Threads::new(threads)).unwrap_or(f64::INFINITY);
    let pace: f64 = settings.thread_counts().into_iter().map(pace).sum();
    let families = settings.families().len();
    let bytes_in_time = settings.seconds() / pace / families as f64;
    let sizes = fitting(bytes_in_time, available_memory().0 / 2 / families as u64);
    say(format_args!(
        "k = 4 to {} fit in {} s and in half of the free memory; --time and --k choose others",
        sizes[sizes.len() - 1],
        settings.seconds()
    ));
    sizes
}

/// The sizes of Table 1 whose passes are within `bytes_in_time`, and which fit in `memory`
/// together. The three smallest are always taken.
fn fitting(bytes_in_time: f64, memory: u64) -> Vec<usize> {
    let bytes = |k: usize| dense_memory(3 * k.pow(3), 5 * k.pow(3)).0;
    let fits = |k: usize| {
        // Each size keeps its matrices, and one is built afresh beside them.
        let kept: u64 = (4..=k).step_by(2).map(bytes).sum();
        let passes = if k <= THIRD_BEYOND_THE_CACHE { PASSES_FOR_A_SLOPE } else { PASSES };
        passes * bytes(k) as f64 <= bytes_in_time && kept + bytes(k) <= memory
    };
    TABLE_1_SIZES.into_iter().filter(|&k| k <= TABLE_1_SIZES[2] || fits(k)).collect()
}

#[cfg(test)]
mod tests {
    use super::fitting;

    #[test]
    fn time_and_memory_each_limit_the_sizes() {
        // The triangles of k = 14 take 1.0 GB, and those of k = 16 take 2.3 GB.
        assert_eq!(fitting(1e13, u64::MAX), [4, 6, 8, 10, 12, 14]);
        assert_eq!(fitting(1e15, 6_000_000_000), [4, 6, 8, 10, 12, 14]);
        assert_eq!(fitting(0.0, 0), [4, 6, 8]);
        assert_eq!(fitting(1e15, u64::MAX).last(), Some(&20));
    }
}
