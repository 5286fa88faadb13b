//! The Python package's tests, on its wheel in an environment under target/.

use crate::setup::{create_environment, python_in};
use crate::shell::{output, root, run, target_dir, without_cargo_variables};
use anyhow::{Result, bail};
use std::process::Command;

const TOOLS: [&str; 6] =
    ["maturin>=1.9.4,<2", "mypy==1.18.2", "numpy", "pandas", "pytest", "scipy"];

pub fn test(may_install: bool) -> Result<()> {
    let folder = target_dir()?.join("python");
    let package = root().join("crates/redundancy-python");
    let module = |words: &[&str]| {
        let mut python = without_cargo_variables(Command::new(python_in(&folder)));
        python.arg("-m").args(words).current_dir(&package);
        python
    };
    if may_install {
        create_environment(&folder, true)?;
        run(module(&["pip", "install", "--quiet"]).args(TOOLS))?;
    } else if output(&mut module(&["pytest", "--version"])).is_none() {
        let advice = "they need Python 3.11, maturin and pytest, which --install-deps installs";
        if std::env::var_os("CI").is_some() {
            bail!("CI never skips the Python package's tests: {advice}");
        }
        eprintln!("note: the Python package's tests are left out: {advice}");
        return Ok(());
    }
    let wheels = target_dir()?.join("wheels");
    run(module(&["maturin", "build", "--release", "--interpreter"])
        .arg(python_in(&folder))
        .arg("--out")
        .arg(&wheels))?;
    let install =
        ["pip", "install", "--quiet", "--force-reinstall", "--no-deps", "--no-index", "redundancy"];
    run(module(&install).arg("--find-links").arg(&wheels))?;
    run(&mut module(&["pytest", "--quiet", "-p", "no:cacheprovider", "tests"]))
}
