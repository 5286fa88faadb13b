//! What every pair of losses costs as a whole process, against an analysis and against the single losses.
//!
//! `--building FILE` takes another building with the load case c0.

mod models;
mod timing;

use models::{building, cube};
use std::io;
use timing::{ROUNDS, option, print, run, save};

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let folder = folder.path();
    save(&folder.join("14.json"), &cube(14))?;
    save(&folder.join("20.json"), &cube(20))?;
    match option("--building")? {
        Some(file) => std::fs::copy(file, folder.join("building.json")).map(drop)?,
        None => save(&folder.join("building.json"), &building())?,
    }
    for [pairs, other] in [
        ["pairs 14.json --engine dense", "analyze 14.json --engine dense"],
        ["pairs 20.json --engine sparse", "loss 20.json --load nodes --no-stability"],
        ["pairs building.json", "loss building.json --load c0 --no-stability"],
    ] {
        let round = |_| {
            let seconds = run(folder, pairs, 0)?;
            Ok([seconds, seconds / run(folder, other, 0)?])
        };
        let rounds = (0..ROUNDS).map(round).collect::<io::Result<Vec<_>>>()?;
        print([&format!("{pairs}, seconds"), &format!("  that / {other}")], &rounds);
    }
    Ok(())
}
