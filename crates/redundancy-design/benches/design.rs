//! The steps of a design on the k = 14 cube, each over one analysis in the same round.

use redundancy_design::Listed;
use redundancy_design::steps::{gradient, rank_candidates};
use redundancy_design::{BraceOptions, SizeOptions, size};
use redundancy_model::{Analysis, Model, Result, examples};
use redundancy_sparse::Sparse;
use std::time::Instant;

const ROUNDS: usize = 5;
const CANDIDATES: usize = 10_000;

fn timed<T>(task: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    task().map(|found| (found, start.elapsed().as_secs_f64()))
}

/// The cube with each stiffness times a hidden factor from 1/4 to 4.
fn resized(mut model: Model) -> Model {
    let mut rng = fastrand::Rng::with_seed(1);
    let section = *model.sections.get(&"bar".into()).expect("the cube's section");
    for member in &mut model.members {
        member.section = member.id.clone();
        model.sections.insert(&member.id, section.scaled(4_f64.powf(2.0 * rng.f64() - 1.0)));
    }
    model
}

fn main() -> Result<()> {
    let model = examples::cube(14);
    let analysis = Analysis::new(model.clone(), Sparse::default())?;
    let target = Analysis::new(resized(model.clone()), Sparse::default())?.redundancies();
    let mut pairs = rank_candidates(
        &analysis,
        &BraceOptions { max_length: Some(1.5), ..BraceOptions::default() },
    )?;
    fastrand::Rng::with_seed(1).shuffle(&mut pairs);
    let candidates = BraceOptions {
        candidates: Some(Listed::from_iter(pairs.drain(..CANDIDATES))),
        ..BraceOptions::default()
    };
    let weights: Vec<_> = target.iter().map(|entry| entry.1 - 0.4).collect();

    // A and C, the factor and diag R, without the report.
    let one_analysis =
        || timed(|| Analysis::new(model.clone(), Sparse::default())).map(|found| found.1);
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let first = one_analysis()?;
        let (_, ranking) = timed(|| rank_candidates(&analysis, &candidates))?;
        let second = one_analysis()?;
        let (_, slope) = timed(|| gradient(&analysis, &weights))?;
        let third = one_analysis()?;
        let (design, sizing) = timed(|| {
            size(
                &analysis,
                &SizeOptions {
                    target: Some(Listed::from_iter(target.clone())),
                    ..SizeOptions::default()
                },
            )
        })?;
        assert!(design.summary.met, "{:?}", design.summary);
        let last = one_analysis()?;
        rounds.push([
            first,
            2.0 * ranking / (first + second),
            2.0 * slope / (second + third),
            2.0 * sizing / (third + last),
            design.summary.analyses as f64,
        ]);
    }
    let names = [
        "one analysis, seconds",
        "ranking 10,000 candidates / that",
        "one shape gradient / that",
        "sizes for a hidden target / that",
        "their factorisations",
    ];
    for (index, name) in names.into_iter().enumerate() {
        rounds.sort_by(|a, b| a[index].total_cmp(&b[index]));
        let [median, least, most] = [ROUNDS / 2, 0, ROUNDS - 1].map(|at| rounds[at][index]);
        println!("{name}: {median:.2} ({least:.2} to {most:.2})");
    }
    Ok(())
}
