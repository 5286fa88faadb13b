//! Building for Windows and ARM on Debian, and running the results under Wine and QEMU.

use crate::setup::{install_debian_packages, system_python};
use crate::shell::{cargo, command, output, root, run, target_dir, without_cargo_variables};
use anyhow::{Result, ensure};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Debian's Rust brings the source of the standard library, from which it builds that for any target.
const DEBIAN_RUST: [&str; 3] = ["rustc-web", "cargo-web", "rust-web-src"];
const DEBIAN_SOURCE: &str = "/usr/lib/rustlib/src/rust/library";
/// The tasks and the benches run only where the project is developed, and Python's module needs that platform's Python.
const PRODUCT: [&str; 5] =
    ["--workspace", "--exclude", "redundancy-benches", "--exclude", "redundancy-python"];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Platform {
    /// Windows on x86-64, under Wine
    Windows,
    /// Linux on aarch64, under QEMU
    Arm,
}

impl Platform {
    pub(crate) const ALL: [Self; 2] = [Self::Windows, Self::Arm];

    pub(crate) fn target(self) -> &'static str {
        match self {
            Self::Windows => "x86_64-pc-windows-gnu",
            Self::Arm => "aarch64-unknown-linux-gnu",
        }
    }

    fn compiler(self) -> &'static str {
        match self {
            Self::Windows => "x86_64-w64-mingw32-gcc",
            Self::Arm => "aarch64-linux-gnu-gcc",
        }
    }

    pub(crate) fn emulator(self) -> &'static str {
        match self {
            Self::Windows => "wine",
            Self::Arm => "qemu-aarch64",
        }
    }

    fn require_compiler(self, may_install: bool) -> Result<()> {
        let packages: &[_] = match self {
            Self::Windows => &["gcc-mingw-w64-x86-64-posix"],
            Self::Arm => &["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"],
        };
        require(self.compiler(), packages, may_install)
    }

    fn require_emulator(self, may_install: bool) -> Result<()> {
        let packages: &[_] = match self {
            Self::Windows => &["wine", "wine64"],
            Self::Arm => &["qemu-user"],
        };
        require(self.emulator(), packages, may_install)
    }

    pub(crate) fn program(self) -> &'static str {
        match self {
            Self::Windows => "redundancy.exe",
            Self::Arm => "redundancy",
        }
    }

    fn has_standard_library(self) -> bool {
        let folder =
            output(&mut command(["rustc", "--print", "target-libdir", "--target", self.target()]));
        folder.is_some_and(|folder| Path::new(folder.trim()).is_dir())
    }

    /// Makes sure of the linker and the emulator, and returns the variables that the emulator needs.
    pub(crate) fn prepare(self, may_install: bool) -> Result<Vec<(&'static str, OsString)>> {
        self.require_compiler(may_install)?;
        self.require_emulator(may_install)?;
        let folder = folder()?.join("emulation");
        fs::create_dir_all(&folder)?;
        let compile = |source: &str, library: &Path, linked: &[&str]| {
            let source = root().join("xtask/emulation").join(source);
            run(command([self.compiler(), "-shared", "-fPIC", "-o"])
                .arg(library)
                .arg(source)
                .args(linked))
        };
        match self {
            Self::Windows => {
                compile("process_prng.c", &folder.join("bcryptprimitives.dll"), &["-ladvapi32"])?;
                let prefix = folder.join("wine");
                Ok(vec![
                    ("WINEPREFIX", prefix.into()),
                    ("WINEPATH", folder.into()),
                    ("WINEDEBUG", "-all".into()),
                ])
            }
            Self::Arm => {
                let library = folder.join("start_in_qemu.so");
                compile("start_in_qemu.c", &library, &[])?;
                let preload = format!("LD_PRELOAD={}", library.display());
                Ok(vec![
                    ("QEMU_LD_PREFIX", "/usr/aarch64-linux-gnu".into()),
                    ("QEMU_SET_ENV", preload.into()),
                ])
            }
        }
    }
}

/// Makes sure of a program that comes with these packages.
fn require(program: &str, packages: &[&str], may_install: bool) -> Result<()> {
    if output(&mut command([program, "--version"])).is_some() {
        return Ok(());
    }
    ensure!(may_install, "this needs {}, which --install-deps installs", packages.join(", "));
    install_debian_packages(packages)
}

/// The variable for one of cargo's settings of a target.
pub(crate) fn cargo_setting(target: &str, name: &str) -> String {
    format!("CARGO_TARGET_{}_{name}", target.to_uppercase().replace('-', "_"))
}

/// Another compiler must not build into the usual folder, or each would undo the other's work.
pub(crate) fn folder() -> Result<PathBuf> {
    Ok(target_dir()?.join("platforms"))
}

/// A task of cargo for other platforms. The pinned toolchain does it if rustup has their targets, and otherwise Debian's.
pub(crate) fn cargo_for(platforms: &[Platform], task: &str, may_install: bool) -> Result<Command> {
    let mut cargo = if platforms.iter().all(|platform| platform.has_standard_library()) {
        cargo([task])
    } else {
        debian_cargo(task, may_install)?
    };
    cargo.current_dir(root()).env("CARGO_TARGET_DIR", folder()?).arg("--locked");
    for platform in platforms {
        cargo.args(["--target", platform.target()]);
        cargo.env(cargo_setting(platform.target(), "LINKER"), platform.compiler());
        cargo.env(cargo_setting(platform.target(), "RUNNER"), platform.emulator());
    }
    Ok(cargo)
}

fn debian_cargo(task: &str, may_install: bool) -> Result<Command> {
    if !Path::new(DEBIAN_SOURCE).is_dir() {
        let targets = Platform::ALL.map(Platform::target).join(" ");
        let packages = DEBIAN_RUST.join(", ");
        ensure!(
            may_install,
            "this needs `rustup target add {targets}`, or {packages}, which --install-deps installs"
        );
        install_debian_packages(&DEBIAN_RUST)?;
    }
    let mut cargo =
        without_cargo_variables(command(["/usr/bin/cargo", task, "-Zbuild-std=std,panic_unwind"]));
    cargo
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTC", "/usr/bin/rustc")
        .env("RUSTDOC", "/usr/bin/rustdoc");
    // rustup points this at the pinned toolchain's libraries.
    cargo.env_remove("LD_LIBRARY_PATH");
    Ok(cargo)
}

/// Type-checks the code and its tests, which needs no emulator. Build scripts still need the C compilers.
pub(crate) fn check(platforms: &[Platform], may_install: bool) -> Result<()> {
    for platform in platforms {
        platform.require_compiler(may_install)?;
    }
    run(cargo_for(platforms, "check", may_install)?
        .args(PRODUCT)
        .args(["--lib", "--bins", "--tests"]))
}

pub(crate) fn test(platform: Platform, may_install: bool) -> Result<()> {
    ensure!(env::consts::OS == "linux", "the other platforms are emulated only on Linux");
    let variables = platform.prepare(may_install)?;
    let mut tests = cargo_for(&[platform], "test", may_install)?;
    tests.args(PRODUCT).args(["--exclude", "xtask", "--no-fail-fast"]).envs(variables.clone());
    if platform == Platform::Arm {
        // QEMU ignores the limit on the address space that this test sets.
        tests.args(["--", "--skip", "a_refused_small_allocation_exits_with_4"]);
    }
    run(&mut tests)?;
    let program = folder()?.join(platform.target()).join("debug").join(platform.program());
    run(try_out().arg(platform.emulator()).arg(program).envs(variables))
}

/// Uses a built command as a person would. Its words are to follow.
pub(crate) fn try_out() -> Command {
    let mut python = system_python();
    python.arg(root().join("xtask/scripts/try_out.py"));
    python
}
