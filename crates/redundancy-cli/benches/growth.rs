//! What the checks of a drawing cost, and how the time of awkward models grows with their size.

mod timing;

use redundancy_io::{Checked, ReadOptions};
use redundancy_model::{Analysis, Direction, Model, Options, examples};
use redundancy_sparse::Sparse;
use std::error::Error;
use std::path::Path;
use std::time::Instant;
use timing::{ROUNDS, analyze, print, save};

/// The seconds for the checks, and for the rest of an analysis from the file to the report.
fn checks_and_rest(path: &Path) -> Result<[f64; 2], Box<dyn Error>> {
    let mut last = Instant::now();
    let mut lap = || std::mem::replace(&mut last, Instant::now()).elapsed().as_secs_f64();
    let (_, content) = redundancy_io::parse_checked(
        path,
        redundancy_io::load(path)?,
        &ReadOptions::default(),
        &mut Vec::new(),
    )?;
    let Checked::Structure(structure) = content else { return Err("no model".into()) };
    let reading = lap();
    structure.warnings();
    let drawing = lap();
    let analysis =
        Analysis::of_structure(*structure, |_| Ok(Sparse::default().into()), Options::default())?;
    let solving = lap();
    // A report repeats this. All else in it is put down to the checks.
    let bars: Vec<_> = (0..analysis.engine().modes()).map(|mode| mode..mode + 1).collect();
    analysis.engine().mechanisms_without(&bars)?;
    let criticality = lap();
    analysis.report()?;
    Ok([drawing + lap() - criticality, reading + solving + criticality])
}

/// The strip in space, in a plane whose normal has this y, with nothing to hold it across.
fn unsupported_strip(bays: usize, lean: f64) -> Model {
    let mut model = examples::strip(bays);
    model.dimension = 3;
    for node in &mut model.nodes {
        node.at = vec![node.at[0], node.at[1] * (1.0 - lean * lean).sqrt(), node.at[1] * lean];
    }
    for support in model.supports.iter_mut() {
        support.fix.push(Direction::Uz);
    }
    model
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let [small, large] = ["small.json", "large.json"].map(|name| folder.path().join(name));
    save(&small, &examples::cube(12))?;
    save(&large, &examples::cube(24))?;
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let [few, _] = checks_and_rest(&small)?;
        let [checks, rest] = checks_and_rest(&large)?;
        rounds.push([rest, checks / rest, checks / few]);
    }
    print(
        ["k = 24 without the checks, seconds", "the checks / that", "the checks / those of k = 12"],
        &rounds,
    );

    type Shape = fn(usize) -> Model;
    let shapes: [(_, Shape, _); 3] = [
        ("a cantilevered strip", examples::strip, 0),
        ("in space, without z supports", |bays| unsupported_strip(bays, 0.0), 3),
        ("the same, in a leaning plane", |bays| unsupported_strip(bays, 0.6), 3),
    ];
    for (name, shape, status) in shapes {
        for bars in [2000, 20_000, 200_000] {
            save(&folder.path().join(format!("{bars}.json")), &shape(bars / 5))?;
        }
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            let run = |bars: usize| analyze(folder.path(), &format!("{bars}.json"), status);
            let [small, middle, large] = [run(2000)?, run(20_000)?, run(200_000)?];
            rounds.push([middle, middle / small, large / middle]);
        }
        println!("\n{name}");
        print(["20,000 bars, seconds", "that / 2,000 bars", "200,000 bars / that"], &rounds);
    }
    Ok(())
}
