//! What the tasks need beside Rust: OpenBLAS, a browser, and Python.

use crate::shell::{command, output, run, target_dir};
use anyhow::{Context, Result, bail};
use std::env;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Clone, Copy)]
pub(crate) enum Need {
    OpenBlas,
    Python,
    /// To compile SelInv and scikit-sparse.
    SparsePeers,
    Chromium,
    /// Node and npm. Where Node comes from its makers, it conflicts with the system's npm.
    Node,
}

impl Need {
    fn on_windows(self) -> &'static str {
        match self {
            Self::OpenBlas => "build in WSL, or with the Rust, OpenBLAS and pkgconf of MSYS2",
            Self::Python => "run `winget install Python.Python.3.12`",
            Self::SparsePeers => "SelInv, CHOLMOD and MUMPS need WSL",
            Self::Chromium => "Edge or Chrome will do, and CHROMIUM may name its path",
            Self::Node => "run `winget install OpenJS.NodeJS.LTS`",
        }
    }
}

/// Each package manager's command, and its packages for each need.
const MANAGERS: [(&str, [&str; 5]); 6] = [
    (
        "apt-get install --yes",
        [
            "libopenblas-dev pkg-config",
            "python3-venv",
            "g++ gfortran libmumps-seq-dev libsuitesparse-dev python3-dev",
            "chromium",
            "nodejs npm",
        ],
    ),
    (
        "dnf install --assumeyes",
        [
            "openblas-devel pkgconf",
            "python3",
            "gcc-c++ gcc-gfortran suitesparse-devel python3-devel",
            "chromium",
            "nodejs npm",
        ],
    ),
    (
        "pacman --sync --needed --noconfirm",
        ["openblas pkgconf", "python", "gcc-fortran suitesparse", "chromium", "nodejs npm"],
    ),
    (
        "zypper --non-interactive install",
        [
            "openblas-devel pkg-config",
            "python3",
            "gcc-c++ gcc-fortran suitesparse-devel python3-devel",
            "chromium",
            "nodejs npm",
        ],
    ),
    (
        "apk add",
        [
            "openblas-dev pkgconf",
            "python3",
            "g++ gfortran suitesparse-dev python3-dev",
            "chromium",
            "nodejs npm",
        ],
    ),
    ("brew install", ["openblas pkgconf", "python", "gcc suite-sparse", "chromium", "node"]),
];

pub(crate) fn install(need: Need) -> Result<()> {
    if cfg!(windows) {
        bail!("on Windows, install it yourself: {}", need.on_windows());
    }
    let exists = |line: &str| output(command(line.split(' ').take(1)).arg("--version")).is_some();
    let (manager, packages) = MANAGERS
        .into_iter()
        .find(|entry| exists(entry.0))
        .context("no known package manager is here")?;
    install_with(manager, packages[need as usize])
}

/// For the tools that only Debian and its descendants have under these names.
pub(crate) fn install_debian_packages(packages: &[&str]) -> Result<()> {
    install_with("apt-get install --yes --no-install-recommends", &packages.join(" "))
}

fn install_with(manager: &str, packages: &str) -> Result<()> {
    let is_root = output(&mut command(["id", "-u"])).is_some_and(|id| id.trim() == "0");
    let prefix = match (is_root || manager.starts_with("brew"), std::io::stdin().is_terminal()) {
        (true, _) => "",
        (false, true) => "sudo",
        (false, false) => "sudo --non-interactive",
    };
    let run_line = |line: &str| run(&mut command(prefix.split_whitespace().chain(line.split(' '))));
    if manager.starts_with("apt-get") {
        // One broken source fails the update, and the packages may be there all the same.
        run_line("apt-get update").unwrap_or_else(|error| eprintln!("warning: {error}"));
    }
    run_line(&format!("{manager} {packages}"))
}

fn has_openblas() -> bool {
    let is_path = |found: String| Path::new(found.trim()).is_absolute();
    output(&mut command(["pkg-config", "--exists", "openblas"])).is_some()
        || output(&mut command(["cc", "-print-file-name=libopenblas.so"])).is_some_and(is_path)
        || output(&mut command(["brew", "list", "openblas"])).is_some()
}

/// cargo's flags for every backend that can be built here.
pub(crate) fn backend_features(may_install: bool) -> Result<&'static [&'static str]> {
    if may_install && !has_openblas() {
        install(Need::OpenBlas)
            .unwrap_or_else(|error| eprintln!("warning: OpenBLAS was not installed: {error:#}"));
    }
    if has_openblas() {
        return Ok(&["--all-features"]);
    }
    let advice = if cfg!(windows) {
        Need::OpenBlas.on_windows()
    } else {
        "install OpenBLAS (Debian: libopenblas-dev), or pass --install-deps with the rights to do that"
    };
    if env::var_os("CI").is_some() {
        bail!("OpenBLAS is missing, and CI never skips a backend: {advice}");
    }
    eprintln!(
        "note: OpenBLAS is missing, so this goes on with faer and nalgebra. For ndarray + LAPACK, {advice}"
    );
    Ok(&[])
}

/// On Windows, `python3` is often a stub that only opens the Store.
pub(crate) fn system_python() -> Command {
    let names: &[&str] = if cfg!(windows) { &["py", "python"] } else { &["python3", "python"] };
    let found = names.iter().find(|name| output(&mut command([**name, "--version"])).is_some());
    Command::new(found.unwrap_or(&names[0]))
}

pub(crate) fn python_in(environment: &Path) -> PathBuf {
    environment.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" })
}

pub(crate) fn create_environment(folder: &Path, may_install: bool) -> Result<()> {
    let create = || run(system_python().args(["-m", "venv"]).arg(folder));
    create()
        .or_else(|error| {
            if may_install { install(Need::Python).and_then(|()| create()) } else { Err(error) }
        })
        .context(
            "this needs Python 3 with venv (Debian: python3-venv), which --install-deps installs",
        )
}

/// A Python with the peers, in an environment of its own under target/.
pub(crate) fn python_for_peers(may_install: bool) -> Result<PathBuf> {
    let folder = target_dir()?.join("peers");
    let python = python_in(&folder);
    let has = |modules| {
        output(Command::new(&python).args(["-c", &format!("import {modules}")])).is_some()
    };
    let pip = |packages: &[&str]| {
        run(Command::new(&python).args(["-m", "pip", "install", "--quiet"]).args(packages))
    };
    if !has("numpy, scipy, threadpoolctl") {
        create_environment(&folder, may_install)?;
        pip(&["numpy>=2", "scipy>=1.15", "threadpoolctl"])?;
    }

    // All but MKL are compiled from source. Without one, the others still run and the report says so.
    let sparse_peers: [(_, &[_]); 4] = [
        ("selinv, pymetis", &["selinv", "pymetis>=2025.2"]),
        ("sksparse.cholmod", &["scikit-sparse>=0.4.16,<0.5"]),
        ("mumps", &["python-mumps==0.0.4"]),
        ("importlib.metadata as known; known.version('mkl')", &["mkl==2026.1.0"]),
    ];
    let missing: Vec<_> = sparse_peers.into_iter().filter(|peer| !has(peer.0)).collect();
    if may_install && !missing.is_empty() {
        install(Need::SparsePeers).unwrap_or_else(|error| eprintln!("warning: {error:#}"));
    }
    for (_, packages) in missing {
        if let Err(error) = pip(packages) {
            eprintln!(
                "warning: {error}: the peers need gfortran, OpenBLAS, SuiteSparse and MUMPS, which --install-deps installs on Debian, and MKL needs x86-64"
            );
        }
    }
    Ok(python)
}
