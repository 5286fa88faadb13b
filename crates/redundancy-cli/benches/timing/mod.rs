//! What the benchmarks of the command share.

use redundancy_model::Model;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub(crate) const ROUNDS: usize = 5;

pub(crate) fn timed(task: impl FnOnce() -> io::Result<()>) -> io::Result<f64> {
    let start = Instant::now();
    task().map(|()| start.elapsed().as_secs_f64())
}

pub(crate) fn save(path: &Path, model: &Model) -> io::Result<()> {
    redundancy::files::write_atomically(path, |out| redundancy_io::write_model(out, model))
}

/// The seconds that `redundancy analyze` takes to end with `status`.
#[allow(dead_code, reason = "not every benchmark analyses")]
pub(crate) fn analyze(folder: &Path, arguments: &str, status: i32) -> io::Result<f64> {
    run(folder, &format!("analyze {arguments}"), status)
}

/// The same for any command.
pub(crate) fn run(folder: &Path, arguments: &str, status: i32) -> io::Result<f64> {
    run_program(env!("CARGO_BIN_EXE_redundancy").as_ref(), folder, arguments, status)
}

/// The same for any build of it.
pub(crate) fn run_program(
    program: &Path,
    folder: &Path,
    arguments: &str,
    status: i32,
) -> io::Result<f64> {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(folder);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    timed(|| match command.status()? {
        found if found.code() == Some(status) => Ok(()),
        found => Err(io::Error::other(format!("{arguments}: {found}"))),
    })
}

/// Prints the median and the range of each figure.
pub(crate) fn print<const N: usize>(names: [&str; N], rounds: &[[f64; N]]) {
    for (index, what) in names.into_iter().enumerate() {
        let mut figures: Vec<_> = rounds.iter().map(|round| round[index]).collect();
        figures.sort_by(f64::total_cmp);
        let [median, least, most] = [ROUNDS / 2, 0, ROUNDS - 1].map(|at| figures[at]);
        println!("{what}: {median:.2} ({least:.2} to {most:.2})");
    }
}

/// The file that follows this name among the benchmark's arguments.
#[allow(dead_code, reason = "not every benchmark has options")]
pub(crate) fn option(name: &str) -> io::Result<Option<PathBuf>> {
    let mut from_there = std::env::args().skip_while(|given| given != name);
    from_there.nth(1).map(std::path::absolute).transpose()
}
