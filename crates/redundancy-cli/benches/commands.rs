//! Whole runs of the command on the k = 14 cube, each against its yardstick in alternating rounds.

use redundancy_model::examples;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const ROUNDS: usize = 5;

/// A virtual machine hands idle memory back to its host, and touching it again is ten times slower.
/// So every contender starts with enough that was just in use.
fn wake_memory() -> io::Result<()> {
    let mut memory = redundancy_core::Matrix::zeros(20_000, 20_000).map_err(io::Error::other)?;
    memory.data_mut().iter_mut().step_by(512).for_each(|number| *number = 1.0);
    std::hint::black_box(memory);
    Ok(())
}

fn timed(task: impl FnOnce() -> io::Result<()>) -> io::Result<f64> {
    let start = Instant::now();
    task().map(|()| start.elapsed().as_secs_f64())
}

fn analyze(folder: &Path, arguments: &str) -> io::Result<f64> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_redundancy"));
    command.args(["analyze", "--engine", "dense"]).args(arguments.split(' '));
    command.current_dir(folder).stdout(Stdio::null());
    wake_memory()?;
    timed(|| if command.status()?.success() { Ok(()) } else { Err(io::Error::other("it failed")) })
}

/// The seconds until the system has the bytes, and until the disk has them. Our files wait for that.
fn write_plainly(path: &Path, bytes: usize) -> io::Result<[f64; 2]> {
    let (mut file, block) = (File::create(path)?, vec![1_u8; 1 << 22]);
    let mut blocks =
        (0..bytes).step_by(block.len()).map(|done| &block[..block.len().min(bytes - done)]);
    wake_memory()?;
    let written = timed(|| blocks.try_for_each(|block| file.write_all(block)))?;
    let synced = written + timed(|| file.sync_all())?;
    std::fs::remove_file(path).map(|()| [written, synced])
}

fn print(what: &str, mut figures: Vec<f64>) {
    figures.sort_by(f64::total_cmp);
    println!(
        "{what}: {:.2} ({:.2} to {:.2})",
        figures[ROUNDS / 2],
        figures[0],
        figures[ROUNDS - 1]
    );
}

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let (folder, mut model) = (folder.path(), examples::cube(14));
    for name in ["ordered.json", "shuffled.json"] {
        redundancy_io::write_atomically(&folder.join(name), |out| {
            redundancy_io::write_model(out, &model)
        })?;
        let mut rng = fastrand::Rng::with_seed(1);
        rng.shuffle(&mut model.nodes);
        rng.shuffle(&mut model.members);
    }
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let (shuffled, ordered) =
            (analyze(folder, "shuffled.json")?, analyze(folder, "ordered.json")?);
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
    for (index, what) in names.into_iter().enumerate() {
        print(what, rounds.iter().map(|round| round[index]).collect());
    }
    Ok(())
}
