//! OpenBLAS, MKL and BLIS in target/vendors, apart from the system's own BLAS.

use crate::setup::{create_environment, python_in};
use crate::shell::{cargo, command, empty_folder, output, run, target_dir};
use anyhow::{Context, Result, bail, ensure};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Holds the library's path within its folder, and is written once all is there.
const RECEIPT: &str = "library.txt";

struct Vendor {
    name: &'static str,
    /// The library's file name, up to the first dot and without `lib`.
    file: &'static str,
    /// The first that works is taken.
    sources: &'static [Source],
}

enum Source {
    /// The makers' own wheels.
    Pip(&'static str),
    CondaForge(&'static str),
    /// A release of Debian has one version of a package, so that cannot be pinned.
    Debian(&'static str),
}

const VENDORS: [Vendor; 3] = [
    Vendor {
        name: "openblas",
        file: "scipy_openblas",
        sources: &[Source::Pip("scipy-openblas32==0.3.34.237.0")],
    },
    Vendor {
        name: "mkl",
        file: "mkl_rt",
        sources: &[Source::Pip("mkl==2026.1.0 onemkl-license==2026.1.0")],
    },
    Vendor {
        name: "blis",
        file: "blis",
        sources: &[Source::CondaForge("blis=2.0"), Source::Debian("libblis4-pthread")],
    },
];

impl Source {
    /// Another version gets another folder.
    fn folder(&self) -> Result<PathBuf> {
        let (Self::Pip(packages) | Self::CondaForge(packages) | Self::Debian(packages)) = self;
        let first = packages.split(' ').next().unwrap_or_default();
        Ok(target_dir()?.join("vendors").join(first.replace("==", "-").replace('=', "-")))
    }

    fn library(&self) -> Option<PathBuf> {
        let folder = self.folder().ok()?;
        let library = folder.join(fs::read_to_string(folder.join(RECEIPT)).ok()?);
        library.is_file().then_some(library)
    }

    fn install(&self, file: &str) -> Result<PathBuf> {
        let exists = |program: &&str| output(&mut command([program, "--version"])).is_some();
        let folder = empty_folder(self.folder()?)?;
        match *self {
            Self::Pip(packages) => {
                create_environment(&folder, false)?;
                let pip = "-m pip install --quiet --disable-pip-version-check --no-deps --only-binary :all:";
                run(Command::new(python_in(&folder))
                    .args(pip.split(' '))
                    .args(packages.split(' ')))?;
            }
            Self::CondaForge(package) => {
                let conda = ["micromamba", "mamba", "conda"].into_iter().find(exists);
                let conda =
                    conda.context("conda-forge needs micromamba, mamba or conda on the path")?;
                fs::remove_dir(&folder)?;
                let create =
                    "create --quiet --yes --override-channels --channel conda-forge --prefix";
                run(Command::new(conda).args(create.split(' ')).arg(&folder).arg(package))?;
            }
            Self::Debian(package) => {
                ensure!(exists(&"apt-get"), "Debian's package needs apt-get");
                run(command(["apt-get", "download", package]).current_dir(&folder))?;
                let archive = folder.read_dir()?.next().context("apt-get fetched nothing")??;
                run(command(["dpkg-deb", "--extract"]).arg(archive.path()).arg(&folder))?;
            }
        }
        let library = find(&folder, file).with_context(|| format!("the package has no {file}"))?;
        fs::write(folder.join(RECEIPT), &*library.strip_prefix(&folder)?.to_string_lossy())?;
        Ok(library)
    }
}

/// The shared library of this name below a folder. Links are passed over.
fn find(folder: &Path, file: &str) -> Option<PathBuf> {
    folder.read_dir().ok()?.flatten().find_map(|entry| {
        let kind = entry.file_type().ok()?;
        if kind.is_dir() {
            return find(&entry.path(), file);
        }
        let name = entry.file_name().into_string().ok()?;
        let mut parts = name.trim_start_matches("lib").split('.');
        let is_wanted =
            parts.next() == Some(file) && parts.any(|part| part == env::consts::DLL_EXTENSION);
        (kind.is_file() && is_wanted).then(|| entry.path())
    })
}

impl Vendor {
    fn install(&self) -> Option<PathBuf> {
        self.sources.iter().find_map(|source| {
            let library = source.library().map_or_else(|| source.install(self.file), Ok);
            library.inspect_err(|error| eprintln!("note: {}: {error:#}", self.name)).ok()
        })
    }
}

/// Installs what is missing, and returns `NAME=PATH` for each vendor that can be had.
pub(crate) fn install() -> Result<Vec<String>> {
    let mut found = Vec::new();
    for vendor in &VENDORS {
        match vendor.install() {
            Some(library) => found.push(format!("{}={}", vendor.name, library.display())),
            None => eprintln!("note: {} could not be installed, and is left out", vendor.name),
        }
    }
    if found.len() < 2 && env::var_os("CI").is_some() {
        bail!("CI tests at least two vendors");
    }
    ensure!(!found.is_empty(), "no vendor's library could be installed");
    Ok(found)
}

/// Runs the conformance suite on the system's OpenBLAS and on the vendors that are installed.
pub(crate) fn test(features: &[&str]) -> Result<()> {
    let system = output(&mut command(["cc", "-print-file-name=libopenblas.so"]));
    let system = system.map(|found| PathBuf::from(found.trim())).filter(|path| path.is_absolute());
    let ours = VENDORS.iter().filter_map(|vendor| vendor.sources.iter().find_map(Source::library));
    let ours = Vec::from_iter(ours);
    if ours.is_empty() {
        eprintln!(
            "note: MKL and BLIS are not tested: `cargo xtask vendors --install-only` installs them"
        );
    }
    for library in system.into_iter().chain(ours) {
        eprintln!("The conformance suite on {}", library.display());
        let mut suite = cargo(["test", "--quiet", "--workspace", "--test", "vendor"]);
        run(suite.args(features).env("REDUNDANCY_TEST_BLAS", library))?;
    }
    Ok(())
}
