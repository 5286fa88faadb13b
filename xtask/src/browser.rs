//! The editor's tests in headless Chromium.

use crate::setup::{Need, install};
use crate::shell::{command, output, root, run, target_dir};
use anyhow::{Result, bail};
use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Debian's and Fedora's names, and where the applications lie on macOS.
const BROWSERS: [&str; 5] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];
/// Below the folders of programs. Every Windows has Edge, which is a Chromium.
const ON_WINDOWS: [&str; 2] =
    ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"];
/// Windows finds a script only by its whole name.
const NPM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

fn has_node() -> bool {
    output(&mut command([NPM, "--version"])).is_some()
}

fn find_browser() -> Option<PathBuf> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH")?).collect();
    let usual =
        BROWSERS.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    let programs = ["ProgramFiles", "ProgramFiles(x86)", "LOCALAPPDATA"].map(env::var_os);
    let programs = programs.into_iter().flatten().map(PathBuf::from);
    let on_windows = programs.flat_map(|folder| ON_WINDOWS.map(|name| folder.join(name)));
    let named = env::var_os("CHROMIUM").map(PathBuf::from);
    named.into_iter().chain(usual).chain(on_windows).find(|path| path.is_file())
}

fn folder() -> PathBuf {
    root().join("crates/redundancy-editor")
}

fn npm(task: &str) -> Command {
    let mut npm = command([NPM, task]);
    npm.current_dir(folder());
    npm
}

/// Makes sure of Node, and returns the browser. That is nothing if the tests cannot run.
pub(crate) fn prepare(may_install: bool) -> Result<Option<PathBuf>> {
    if may_install && find_browser().is_none() {
        install(Need::Chromium)
            .unwrap_or_else(|error| eprintln!("warning: Chromium was not installed: {error:#}"));
    }
    if may_install && !has_node() {
        install(Need::Node)
            .unwrap_or_else(|error| eprintln!("warning: Node was not installed: {error:#}"));
    }
    let has_driver = has_node() && (may_install || folder().join("node_modules").is_dir());
    let (Some(browser), true) = (find_browser(), has_driver) else {
        let advice = "they need Chromium (or CHROMIUM=its path), Node and a driver, which --install-deps installs";
        if env::var_os("CI").is_some() {
            bail!("CI never skips the editor's tests: {advice}");
        }
        eprintln!("note: the editor's tests in the browser are left out: {advice}");
        return Ok(None);
    };
    Ok(Some(browser))
}

pub(crate) fn install_driver() -> Result<()> {
    run(npm("ci").args(["--no-audit", "--no-fund", "--ignore-scripts"]))
}

/// Tests the command that was built with the other tests.
pub(crate) fn test(browser: &Path) -> Result<()> {
    let program =
        target_dir()?.join("debug").join(format!("redundancy{}", env::consts::EXE_SUFFIX));
    run(npm("test").env("REDUNDANCY", program).env("CHROMIUM", browser))
}
