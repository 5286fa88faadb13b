//! The options that several commands share.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, value_parser};
use redundancy::{Backend, EngineKind, Format, Quantity, View};
use std::path::PathBuf;

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Reading the model")]
pub(crate) struct InputOptions {
    /// The model's format [default: found from the content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = one_of(Format::ALL.iter().copied(), Format::name))]
    pub from: Option<Format>,
    /// Read every member as a bar, or the structure as a plane one, or both
    #[arg(long = "as", value_name = "KIND", value_delimiter = ',', ignore_case = true)]
    pub readings: Vec<Reading>,
    /// How far the coordinates can be trusted. Within it, close nodes are joined, a nearly plumb
    /// beam is plumb, a near mechanism is a mechanism and a nearly critical member is critical
    #[arg(long, value_name = "LENGTH", value_parser = length, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
    /// Leave out the slabs and walls of a SAF or SAP2000 model. Every result then says so
    #[arg(long)]
    pub frame_only: bool,
    /// The Nastran subcase whose supports apply [default: that of --load, or the first]
    #[arg(long, value_name = "N")]
    pub subcase: Option<u64>,
    /// The file of C that goes with a matrix A, as .mtx, .npy or .npz
    #[arg(long, value_name = "FILE")]
    pub stiffness: Option<PathBuf>,
}

/// The ids in lists with commas. An id may hold a comma itself.
pub(crate) fn id_list(lists: &[String], is_id: impl Fn(&str) -> bool) -> Vec<&str> {
    lists
        .iter()
        .flat_map(|list| if is_id(list) { vec![list.as_str()] } else { list.split(',').collect() })
        .collect()
}

fn length(text: &str) -> Result<f64, &'static str> {
    let length = text.parse().ok().filter(|length| (0.0..=1e30).contains(length));
    length.ok_or("a length from 0 up is needed, in the model's unit, such as 0.001")
}

#[derive(Debug, Args)]
pub(crate) struct ResultOptions {
    /// Add displacements, reactions, forces and checks under this load case of the model
    #[arg(long, value_name = "CASE")]
    pub load: Option<String>,
    /// Write the whole R as .npy, .mtx or .csv, in the order of the members and their modes
    #[arg(long, value_name = "FILE")]
    pub matrix: Option<PathBuf>,
    #[command(flatten)]
    pub output: OutputOptions,
    #[command(flatten)]
    pub engine: EngineOptions,
}

#[derive(Debug, Args)]
pub(crate) struct OutputOptions {
    /// How to print the results
    #[arg(long, default_value = "table", ignore_case = true)]
    pub format: OutputFormat,
    /// How many members the table lists
    #[arg(long, value_name = "N", default_value_t = 20)]
    pub top: usize,
    /// Draw the structure with its results, as .svg or .png, or as an interactive .html page
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// What the plot's colours show [default: the worst utilisation or stress under load, else redundancy]
    #[arg(long, requires = "plot", ignore_case = true, value_parser = one_of(Quantity::all(), Quantity::name))]
    pub quantity: Option<Quantity>,
    /// Look along x, y or z, or from AZIMUTH,ELEVATION in degrees
    #[arg(long, requires = "plot", allow_hyphen_values = true)]
    pub view: Option<View>,
    #[command(flatten)]
    pub check: CheckOption,
}

#[derive(Debug, Args)]
pub(crate) struct CheckOption {
    /// Exit with status 5 unless the verdict is PASS, or for a design unless its target is met
    #[arg(long)]
    pub check: bool,
}

#[derive(Debug, Args)]
pub(crate) struct EngineOptions {
    /// Accept a structure that can move, and count its mechanisms
    #[arg(long)]
    pub allow_mechanisms: bool,
    /// Dense holds the whole R, and sparse its diagonal; auto picks by estimated time and memory
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of(EngineKind::ALL.iter().copied(), EngineKind::name))]
    pub engine: EngineKind,
    /// The linear-algebra library. Naming one makes `--engine auto` dense
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = one_of(Backend::ALL.iter().copied(), Backend::name))]
    pub backend: Backend,
    /// Use this shared library with CBLAS as the backend, such as OpenBLAS, MKL or BLIS
    #[arg(long, value_name = "PATH")]
    pub blas: Option<PathBuf>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Reading {
    Truss,
    Plane,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum OutputFormat {
    Table,
    Json,
    Csv,
}

/// Accepts the names in one of the library's lists.
fn one_of<T: Copy + Send + Sync + 'static>(
    all: impl IntoIterator<Item = T>,
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let all = Vec::from_iter(all);
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |given| {
        all.iter()
            .copied()
            .find(|&choice| name(choice).eq_ignore_ascii_case(&given))
            .ok_or("no such choice")
    })
}
