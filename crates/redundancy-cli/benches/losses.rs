//! What losses cost as a whole process: many combinations against one, and with buckling factors against without.
//!
//! `--building FILE` takes another building with the load cases c0 to c31, and `--against PROGRAM` also
//! compares with another build of the command.

mod models;
mod timing;

use models::{COMBINATIONS, building, cube};
use std::error::Error;
use std::io;
use std::path::Path;
use timing::{ROUNDS, option, print, run, run_program, save};

fn measure_building(folder: &Path, other: Option<&Path>) -> io::Result<()> {
    let all: String = (0..COMBINATIONS).map(|index| format!(" --load c{index}")).collect();
    let mut rounds = Vec::new();
    let mut ratios = Vec::new();
    for _ in 0..ROUNDS {
        let time = |options: &str| run(folder, &format!("loss building.json{options}"), 0);
        let one = time(" --load c0 --no-stability")?;
        let many = time(&format!("{all} --no-stability"))?;
        let mut seconds = [0.0; 2];
        let mut against = [0.0; 2];
        for (at, case) in ["c0", "c31"].into_iter().enumerate() {
            seconds[at] = time(&format!(" --load {case}"))?;
            if let Some(program) = other {
                against[at] = seconds[at]
                    / run_program(
                        program,
                        folder,
                        &format!("loss building.json --load {case}"),
                        0,
                    )?;
            }
        }
        rounds.push([one, many / one, seconds[0] / one, seconds[1] / one]);
        ratios.push(against);
    }
    let names = [
        "the building, one combination without buckling factors, seconds",
        "  32 combinations / that",
        "  with buckling factors / that",
        "  the same under the heaviest combination",
    ];
    print(names, &rounds);
    if other.is_some() {
        print(["  one combination / the other build", "  the heaviest / the other build"], &ratios);
    }
    Ok(())
}

fn measure_cube(folder: &Path, k: usize, other: Option<&Path>) -> io::Result<()> {
    save(&folder.join("cube.json"), &cube(k))?;
    let mut rounds = Vec::new();
    let mut ratios = Vec::new();
    for _ in 0..ROUNDS {
        let command = "loss cube.json --load nodes";
        let without = run(folder, &format!("{command} --no-stability"), 0)?;
        if let Some(program) = other {
            ratios.push([without / run_program(program, folder, command, 0)?]);
        }
        rounds.push([without, run(folder, command, 0)? / without]);
    }
    print(
        [&format!("the k = {k} cube without buckling factors, seconds"), "  with them / that"],
        &rounds,
    );
    if other.is_some() {
        print(["  without them / the other build"], &ratios);
    }
    Ok(())
}

fn measure_buckled_cube(folder: &Path) -> io::Result<()> {
    save(&folder.join("cube.json"), &cube(14))?;
    let time = |options: &str| run(folder, &format!("loss cube.json --load heavy{options}"), 0);
    let rounds = (0..ROUNDS).map(|_| Ok([time("")? / time(" --no-stability")?]));
    print(
        ["the k = 14 cube that buckles intact / the same without factors"],
        &rounds.collect::<io::Result<Vec<_>>>()?,
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let path = folder.path().join("building.json");
    match option("--building")? {
        Some(file) => std::fs::copy(file, path).map(drop)?,
        None => save(&path, &building())?,
    }
    let other = option("--against")?;
    measure_building(folder.path(), other.as_deref())?;
    measure_buckled_cube(folder.path())?;
    for k in [14, 20] {
        measure_cube(folder.path(), k, other.as_deref())?;
    }
    Ok(())
}
