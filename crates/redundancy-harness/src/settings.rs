//! The options of the benchmark.

use crate::blas::Wanted;
use crate::case::{Case, Family};
use clap::builder::RangedU64ValueParser;
use redundancy_worker::op::{Op, Stage};
use std::path::PathBuf;

/// On Windows, `python3` is often a stub that only opens the Store.
const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

pub(crate) const TABLE_1_SIZES: [usize; 9] = [4, 6, 8, 10, 12, 14, 16, 18, 20];
const USUAL_RANKS: [usize; 6] = [1, 4, 16, 64, 256, 1024];

/// What to measure, and where the results go.
#[derive(Clone, Debug, clap::Parser)]
pub struct Settings {
    /// Sizes of the structure [default: those of the paper's Table 1 that fit in the time and in
    /// half of the free memory]
    #[arg(long, value_delimiter = ',', value_parser = RangedU64ValueParser::<usize>::new().range(1..=73))]
    pub(crate) k: Vec<usize>,

    /// All of the paper's sizes, k = 4 to 20, with its recomputation timed whole at
    /// the end. Needs 14 to 29 GB, and on two cores two hours
    #[arg(long, conflicts_with = "k")]
    pub(crate) full: bool,

    /// The structures. At each k, all have about the same number of modes [default: cube]
    #[arg(long, value_delimiter = ',', value_name = "NAMES", ignore_case = true)]
    pub(crate) family: Vec<Family>,

    /// Measure on this model instead. Given several times, the models form one series
    #[arg(long, value_name = "MODEL", conflicts_with_all = ["k", "full", "family"])]
    model: Vec<PathBuf>,

    /// Backends by name, `sparse` for the sparse engine, NAME-native for updates in a library's own
    /// kernel, NAME-stock for the paper's algorithms in its own calls, or those of --peers by name [default: all but those of --peers]
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    pub(crate) backend: Vec<String>,

    /// Also time a shared library with CBLAS, as the backend NAME. It may be given several times, and
    /// `auto` takes those that are installed
    #[arg(long, value_name = "NAME=PATH", value_parser = wanted_blas, conflicts_with = "report")]
    pub(crate) blas: Vec<Wanted>,

    /// What to time. docs/benchmark-method.md describes each operation [default: what Table 1 and the advice need]
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    pub(crate) ops: Vec<Op>,

    /// How many bars add_group adds in one edit [default: 1,4,16,64,256,1024]
    #[arg(long, value_delimiter = ',', value_name = "N", conflicts_with = "report", value_parser = RangedU64ValueParser::<usize>::new().range(1..=100_000))]
    pub(crate) rank: Vec<usize>,

    /// Numbers of threads; several show the scaling [default: one for each core]
    #[arg(long, value_delimiter = ',', value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=1024))]
    pub(crate) threads: Vec<usize>,

    /// How long to measure; more time gives narrower intervals. Every operation is measured at
    /// least once, however long that takes [default: until the intervals are narrow, within 225 s, or
    /// within 1800 s with --full]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) time: Option<u32>,

    /// The longest that one recomputation may take.
    /// Beyond it, a backend's recompute_paper is estimated, and any other is skipped [default: a
    /// 25th of --time for the paper's recomputation, and 45 for the others]
    #[arg(long, value_name = "SECONDS")]
    pub(crate) budget: Option<u32>,

    /// Stop a backend that is silent for this long in one turn, and count it as failed
    /// [default: 120, plus 50 times its expected recomputation]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) timeout: Option<u32>,

    /// Also time NumPy, SciPy, SelInv, CHOLMOD, MUMPS and PARDISO
    #[arg(long)]
    pub(crate) peers: bool,

    /// Also time an outside program, under this name. docs/entering.md has its protocol. It may be
    /// given several times
    #[arg(long, value_name = "NAME=PROGRAM", value_parser = named_path, conflicts_with = "report")]
    pub(crate) peer: Vec<(String, PathBuf)>,

    /// The Python for a --peer that ends in .py, and for --peers, which need numpy, scipy and threadpoolctl; SelInv also needs
    /// selinv and pymetis, CHOLMOD scikit-sparse 0.4, MUMPS python-mumps, and PARDISO mkl
    #[arg(long, value_name = "PATH", default_value = PYTHON)]
    pub(crate) python: PathBuf,

    /// The folder for results.json, results.csv, the plot and the report
    #[arg(long, value_name = "DIR", default_value = "bench-results")]
    pub(crate) out: PathBuf,

    /// The run's name in a report of several [default: its machine and commit]
    #[arg(long, value_name = "TEXT", conflicts_with = "report")]
    pub(crate) label: Option<String>,

    /// Add to the results in the folder, which must be of this build and model. An
    /// interrupted run resumes without this
    #[arg(long)]
    pub(crate) resume: bool,

    /// Start again even if the last run was interrupted
    #[arg(long, conflicts_with = "resume")]
    pub(crate) fresh: bool,

    /// Show what has changed beyond the noise since these results
    #[arg(long, value_name = "OLD.json")]
    pub(crate) compare: Option<PathBuf>,

    /// Measure nothing, and write one report of these results. --backend, --ops, --k and --family
    /// choose among their rows
    #[arg(long, num_args = 1.., value_name = "RESULTS.json", conflicts_with_all = ["full", "model", "resume", "fresh", "time"])]
    pub(crate) report: Vec<PathBuf>,
}

fn named_path(text: &str) -> Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, path)) if !name.is_empty() && !name.contains(',') && !path.is_empty() => {
            Ok((name.into(), path.into()))
        }
        _ => Err("write a name without commas, then =, and then a path"),
    }
}

fn wanted_blas(text: &str) -> Result<Wanted, String> {
    if text == "auto" {
        return Ok(Wanted::Installed);
    }
    let named = named_path(text).map_err(|how| format!("{how}, or else `auto`"));
    named.map(|(name, path)| Wanted::File(name, path))
}

impl Settings {
    /// The files named by `--model`.
    #[doc(hidden)]
    pub fn models(&self) -> &[PathBuf] {
        &self.model
    }

    pub(crate) fn families(&self) -> Vec<Family> {
        sorted_or(&self.family, &[Family::Cube])
    }

    pub(crate) fn ranks(&self) -> Vec<usize> {
        sorted_or(&self.rank, &USUAL_RANKS)
    }

    /// The sizes, if the user has chosen them.
    pub(crate) fn chosen_sizes(&self) -> Option<Vec<usize>> {
        let sizes = sorted_or(&self.k, if self.full { &TABLE_1_SIZES } else { &[] });
        (!sizes.is_empty()).then_some(sizes)
    }

    /// Whether the user asked for this structure, as a model or by its size.
    pub(crate) fn has_chosen(&self, case: Case) -> bool {
        case.k.is_none() || self.chosen_sizes().is_some()
    }

    /// How long the sweeps may take. The default leaves a margin to five minutes, for one
    /// large recomputation, a stall and the report.
    pub(crate) fn seconds(&self) -> f64 {
        self.time.unwrap_or(if self.full { 1800 } else { 225 }).into()
    }

    pub(crate) fn thread_counts(&self) -> Vec<usize> {
        sorted_or(&self.threads, &[redundancy_core::Threads::default().count()])
    }

    pub(crate) fn wants(&self, op: Op) -> bool {
        match op.stage() {
            // The engine's choice says little without the two ways that it chose between.
            Stage::Group => !self.rank.is_empty() || self.names(op),
            _ if !self.ops.is_empty() => self.names(op),
            _ => op.is_usual(),
        }
    }

    /// Whether `--ops` asks for it.
    pub(crate) fn names(&self, op: Op) -> bool {
        self.ops.contains(&op) || (op.stage() == Stage::Group && self.ops.contains(&Op::AddGroup))
    }

    /// Whether our backends time the paper's recomputation too, which Table 1 does not need of them.
    pub(crate) fn wants_the_paper_on_backends(&self) -> bool {
        self.full || self.budget.is_some() || self.names(Op::RecomputePaper)
    }
}

fn sorted_or<T: Copy + Ord>(given: &[T], usual: &[T]) -> Vec<T> {
    let chosen = if given.is_empty() { usual } else { given };
    std::collections::BTreeSet::from_iter(chosen.iter().copied()).into_iter().collect()
}
