//! Whole runs of the command on the k = 14 cube, each against its yardstick in alternating rounds.

mod timing;

use redundancy_core::Bytes;
use redundancy_harness::wake_memory;
use redundancy_model::examples;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use timing::{ROUNDS, print, save, timed};

/// More than any contender allocates.
const MEMORY: Bytes = Bytes(3_200_000_000);

fn analyze(folder: &Path, arguments: &str) -> io::Result<f64> {
    wake_memory(MEMORY);
    timing::analyze(folder, &format!("--engine dense {arguments}"), 0)
}

/// The seconds until the system has the bytes, and until the disk has them. Our files wait for that.
fn write_plainly(path: &Path, bytes: usize) -> io::Result<[f64; 2]> {
    let mut file = File::create(path)?;
    let block = vec![1_u8; 1 << 22];
    let mut blocks =
        (0..bytes).step_by(block.len()).map(|done| &block[..block.len().min(bytes - done)]);
    wake_memory(MEMORY);
    let written = timed(|| blocks.try_for_each(|block| file.write_all(block)))?;
    let synced = written + timed(|| file.sync_all())?;
    std::fs::remove_file(path).map(|()| [written, synced])
}

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let folder = folder.path();
    let mut model = examples::cube(14);
    for name in ["ordered.json", "shuffled.json"] {
        save(&folder.join(name), &model)?;
        let mut rng = fastrand::Rng::with_seed(1);
        rng.shuffle(&mut model.nodes);
        rng.shuffle(&mut model.members);
    }
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let shuffled = analyze(folder, "shuffled.json")?;
        let ordered = analyze(folder, "ordered.json")?;
        let export = analyze(folder, "ordered.json --matrix R.npy")? - ordered;
        let bytes = folder.join("R.npy").metadata()?.len() as usize;
        std::fs::remove_file(folder.join("R.npy"))?;
        let [written, synced] = write_plainly(&folder.join("plain"), bytes)?;
        rounds.push([ordered, shuffled / ordered, export, export / synced, export / written]);
    }
    let names = [
        "dense analyze, seconds",
        "nodes and members shuffled / in order",
        "--matrix R.npy beyond the analysis, seconds",
        "that / as many plain bytes written to the disk",
        "that / as many plain bytes handed to the system",
    ];
    print(names, &rounds);
    Ok(())
}
