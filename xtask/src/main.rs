//! `cargo xtask`: set-up, the Table 1 study, the tests, and the generated parts of the docs.

mod browser;
mod dist;
mod docs;
mod platforms;
mod python;
mod setup;
mod shell;
mod test;
mod vendors;

use anyhow::Result;
use clap::Parser;
use platforms::Platform;
use shell::{cargo, run, target_dir};
use std::process::ExitCode;

const PEERS: [&str; 6] = ["numpy", "scipy", "selinv", "cholmod", "mumps", "pardiso"];

#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask", about = "The project's tasks")]
enum Task {
    /// Measure the paper's Table 1 and Figure 7 on every backend
    #[command(disable_help_flag = true)]
    Table1 {
        /// --install-deps, and any option of `redundancy bench`
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Install OpenBLAS, MKL and BLIS under target/vendors, and run `table1` with them too
    Vendors {
        /// Only install them, and print NAME=PATH for each
        #[arg(long, conflicts_with = "arguments")]
        install_only: bool,
        /// Any option of `table1`
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Run all tests, on every backend that can be built. With CI set, on all of them or not at all
    Test {
        /// Install what is missing of OpenBLAS, Chromium, Node and Python with the system's package manager, and the test tools with npm and pip
        #[arg(long)]
        install_deps: bool,
    },
    /// The part of `test` that runs beside `cargo test`
    #[command(hide = true)]
    TestFronts(test::Fronts),
    /// Build for Windows and ARM, and run the tests under Wine and QEMU. This needs Debian
    Platforms {
        /// By default both
        platforms: Vec<Platform>,
        /// Only type-check the code and its tests
        #[arg(long)]
        check: bool,
        /// Install the compilers and the emulators with apt
        #[arg(long)]
        install_deps: bool,
    },
    /// Make the archives, the wheel and the source distribution in target/dist, and try each. This needs Debian
    Dist {
        /// Install the compilers and the emulators with apt, and maturin and Zig with pip
        #[arg(long)]
        install_deps: bool,
    },
    /// Set up the Python environment of the peers, as `table1 --peers` does
    Peers {
        /// Install Python's venv, gfortran, SuiteSparse and MUMPS with the system's package manager if needed
        #[arg(long)]
        install_deps: bool,
    },
    /// Redraw the paper's Figures 2 to 6 and the manual's pictures into docs/figures
    Figures,
    /// Regenerate the tables, the plot and the schemas in README.md and docs/
    Docs {
        /// Change nothing, and fail if anything is out of date
        #[arg(long)]
        check: bool,
    },
}

/// The results go to this folder of target/, unless the arguments name another.
fn table1(mut arguments: Vec<String>, folder: &str) -> Result<()> {
    let has = |name: &str| arguments.iter().any(|given| given.split('=').next() == Some(name));
    let install = has("--install-deps");
    let mut defaults = Vec::new();
    if has("--help") || has("-h") {
        println!(
            "`cargo xtask table1` builds and runs `redundancy bench`, with the results in target/table1."
        );
        println!(
            "It has one more option, --install-deps, which installs OpenBLAS and what --peers needs.\n"
        );
    }
    if !has("--out") {
        defaults.extend(["--out".into(), target_dir()?.join(folder)]);
    }
    // A path may hold a peer's name too, as that of SciPy's OpenBLAS does.
    let mut names = arguments.iter().filter(|given| !given.contains(std::path::is_separator));
    let wants_peers =
        has("--peers") || names.any(|given| PEERS.iter().any(|peer| given.contains(peer)));
    // First, because SelInv links OpenBLAS.
    let has_openblas = !setup::backend_features(install)?.is_empty();
    let features: &[_] = if has_openblas { &["--features", "openblas"] } else { &[] };
    if wants_peers && !has("--python") {
        defaults.extend(["--python".into(), setup::python_for_peers(install)?]);
    }
    // A user's model may be large and in any format, so it takes the command itself.
    // So do edits by member, which need the model's code optimised.
    let by_member = arguments.iter().any(|given| given.contains("add_member"));
    let (build, command): (&[_], &[_]) = if has("--model") || by_member {
        (&["--release", "--package", "redundancy-cli"], &["--", "bench"])
    } else {
        (&["--profile", "study", "--package", "redundancy-study"], &["--"])
    };
    arguments.retain(|given| given != "--install-deps");
    run(cargo(["run"]).args(build).args(features).args(command).args(defaults).args(arguments))
}

fn compare_vendors(install_only: bool, mut arguments: Vec<String>) -> Result<()> {
    let libraries = vendors::install()?;
    if install_only {
        println!("{}", libraries.join("\n"));
        return Ok(());
    }
    arguments.extend(libraries.into_iter().flat_map(|library| ["--blas".into(), library]));
    table1(arguments, "table1-vendors")
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Table1 { arguments } => table1(arguments, "table1"),
        Task::Vendors { install_only, arguments } => compare_vendors(install_only, arguments),
        Task::Test { install_deps } => test::all(install_deps),
        Task::TestFronts(fronts) => fronts.test(),
        Task::Platforms { platforms, check, install_deps } => {
            let platforms = if platforms.is_empty() { Platform::ALL.to_vec() } else { platforms };
            if check {
                platforms::check(&platforms, install_deps)
            } else {
                platforms
                    .into_iter()
                    .try_for_each(|platform| platforms::test(platform, install_deps))
            }
        }
        Task::Dist { install_deps } => dist::make(install_deps),
        Task::Peers { install_deps } => setup::python_for_peers(install_deps).map(drop),
        Task::Figures => docs::figures(),
        Task::Docs { check } => docs::regenerate(check),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    ExitCode::from(error.downcast_ref::<shell::Failed>().map_or(1, |failed| failed.status))
}
