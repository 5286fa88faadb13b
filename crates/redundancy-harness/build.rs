//! Tells the benchmark which commit and which compiler it is built from.

use std::path::Path;
use std::process::Command;

/// The crates whose speed is measured.
const MEASURED: [&str; 7] = ["core", "sparse", "faer", "nalgebra", "ndarray", "blas", "worker"];

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn commit() -> Option<String> {
    // A copy inside somebody else's repository must not give out their commit.
    output("git", &["rev-parse", "--show-cdup"]).filter(|way_up| way_up == "../../")?;
    let commit = output("git", &["rev-parse", "--short", "HEAD"])?;
    let changes =
        output("git", &["--no-optional-locks", "status", "--porcelain", "..", "../../Cargo.lock"])?;
    Some(if changes.is_empty() { commit } else { commit + "-modified" })
}

fn main() {
    let mut watched = Vec::from(MEASURED.map(|name| format!("../redundancy-{name}/src")));
    // A build for the tests is not worth repeating after every commit.
    if std::env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        watched.extend(output("git", &["rev-parse", "--git-path", "logs/HEAD"]));
    }
    for path in watched.iter().filter(|path| Path::new(path).exists()) {
        println!("cargo::rerun-if-changed={path}");
    }
    let rustc = std::env::var("RUSTC").ok().and_then(|rustc| output(&rustc, &["--version"]));
    for (name, value) in [("COMMIT", commit()), ("RUSTC", rustc)] {
        println!("cargo::rustc-env=REDUNDANCY_{name}={}", value.as_deref().unwrap_or("unknown"));
    }
}
