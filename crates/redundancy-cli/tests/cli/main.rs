//! The binary, as a user runs it.

mod bench;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod blas;
mod cases;
mod checks;
mod commands;
mod design;
mod loss;
mod pairs;
mod released;
mod report;
mod study;
#[cfg(target_os = "linux")]
mod system;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const BACKENDS: &[&str] = &[
    "faer",
    #[cfg(feature = "openblas")]
    "ndarray",
    "nalgebra",
];

/// A scratch folder that holds the files of tests/cases, tests/checks and tests/released.
struct Desk(tempfile::TempDir);

#[derive(Debug)]
struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
        let folders =
            ["cases", "checks", "released"].map(|name| tests.join(name).read_dir().unwrap());
        for file in folders.into_iter().flatten().flatten() {
            std::fs::copy(file.path(), desk.0.path().join(file.file_name())).unwrap();
        }
        desk
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_redundancy"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn pipe(&self, input: &str, line: &str) -> Ran {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let done = child.wait_with_output().unwrap();
        let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: done.status.code().unwrap(), out, err }
    }

    fn run(&self, line: &str) -> Ran {
        self.pipe("", line)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }
}

impl Ran {
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    #[track_caller]
    fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    #[track_caller]
    fn fails(self, status: i32, cause: &str) {
        assert!(self.status == status && self.err.contains(cause), "{self:?}");
    }
}
