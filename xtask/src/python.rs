//! The Python package's tests, on a wheel in an environment under target/.

use crate::setup::{create_environment, python_in};
use crate::shell::{
    copy_folder, empty_folder, output, root, run, target_dir, without_cargo_variables,
};
use anyhow::{Result, bail};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const TOOLS: [&str; 7] =
    ["maturin>=1.9.4,<2", "mypy==1.18.2", "numpy", "pandas", "pytest", "scipy", "wheel"];

pub(crate) fn package() -> PathBuf {
    root().join("crates/redundancy-python")
}

/// Runs a module of the environment, in the package's folder.
pub(crate) fn module(environment: &Path, words: &[&str]) -> Command {
    let mut python = without_cargo_variables(Command::new(python_in(environment)));
    python.arg("-m").args(words).current_dir(package());
    python
}

/// Puts the tools of the tests into an environment, and more.
pub(crate) fn install_tools(folder: &Path, more: &[&str]) -> Result<()> {
    run(module(folder, &["pip", "install", "--quiet", "--no-compile"]).args(TOOLS).args(more))
}

/// The environment for the tests, or nothing if it cannot be had.
pub(crate) fn environment(may_install: bool) -> Result<Option<PathBuf>> {
    let folder = target_dir()?.join("python");
    if may_install {
        create_environment(&folder, true)?;
    } else if output(&mut module(&folder, &["wheel", "version"])).is_none() {
        let advice = "they need Python 3.11, maturin and pytest, which --install-deps installs";
        if std::env::var_os("CI").is_some() {
            bail!("CI never skips the Python package's tests: {advice}");
        }
        eprintln!("note: the Python package's tests are left out: {advice}");
        return Ok(None);
    }
    Ok(Some(folder))
}

/// Packs the native module that was built with the other tests. `maturin build` would compile the workspace again.
fn pack_wheel(environment: &Path) -> Result<PathBuf> {
    let contents = empty_folder(target_dir()?.join("test-wheel/contents"))?;
    let wheels = empty_folder(target_dir()?.join("test-wheel/packed"))?;
    copy_folder(&package().join("python"), &contents)?;
    let built = target_dir()?.join(format!("debug/{DLL_PREFIX}redundancy_python{DLL_SUFFIX}"));
    let name = if cfg!(windows) { "_native.pyd" } else { "_native.abi3.so" };
    fs::copy(built, contents.join("redundancy").join(name))?;
    let mut metadata =
        module(environment, &["maturin", "pep517", "write-dist-info", "--interpreter"]);
    run(metadata.arg(python_in(environment)).arg("--metadata-directory").arg(&contents))?;
    run(module(environment, &["wheel", "pack"]).arg(contents).arg("--dest-dir").arg(&wheels))?;
    Ok(wheels)
}

pub(crate) fn test(environment: &Path) -> Result<()> {
    test_wheel_in(environment, &pack_wheel(environment)?)
}

/// Installs the wheel in a folder, and runs the tests on it.
pub(crate) fn test_wheel_in(environment: &Path, wheels: &Path) -> Result<()> {
    let install =
        ["pip", "install", "--quiet", "--force-reinstall", "--no-deps", "--no-index", "redundancy"];
    run(module(environment, &install).arg("--find-links").arg(wheels))?;
    run(&mut module(environment, &["pytest", "--quiet", "-p", "no:cacheprovider", "tests"]))
}
