//! The command line.

use clap::{Args, Parser, ValueEnum, value_parser};
use std::path::PathBuf;

/// Shows where the redundancy of a truss or frame lies, and how edits move it.
#[derive(Debug, Parser)]
#[command(
    name = "redundancy",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  redundancy example frame-a > frame.json
  redundancy analyze frame.json --plot frame.svg

Exit status: 0 done, 2 bad input or usage, 3 a mechanism, 4 too large for the memory, 1 anything else."
)]
pub enum Command {
    /// Compute the redundancy of every member, and with --load its forces
    #[command(after_help = "\
Examples:
  redundancy analyze frame.json --plot frame.svg
  redundancy analyze tower.bdf --as truss --format csv
  redundancy analyze building.xlsx --frame-only
  redundancy analyze frame.json --load floors --plot deformed.svg
  redundancy analyze mast.json --tolerance 0.001
  redundancy analyze A.mtx --stiffness c.mtx --matrix R.npy
  redundancy example cube --k 10 | redundancy analyze -")]
    Analyze {
        /// A JSON model, a SAF workbook, a file of SAP2000, Nastran, Frame3DD or Redundancy Explorer,
        /// or a matrix A; `-` reads standard input
        model: PathBuf,
        #[command(flatten)]
        results: ResultOptions,
        #[command(flatten)]
        input: InputOptions,
    },

    /// Apply edits by low-rank updates, and show what changed
    #[command(after_help = r#"Examples:
  redundancy edit frame.json braces.json --save braced.json
  echo '[{"op": "remove", "members": ["beam-BC5"]}]' | redundancy edit frame.json -"#)]
    Edit {
        /// The model, in any format that `analyze` reads
        model: PathBuf,
        /// A JSON array of edits: add, remove, remove_nodes, exchange, move, support, section, scale, link, load, join or split
        edits: PathBuf,
        /// Write the edited model here, if every edit succeeds
        #[arg(long, value_name = "NEW.json")]
        save: Option<PathBuf>,
        #[command(flatten)]
        results: ResultOptions,
        #[command(flatten)]
        input: InputOptions,
    },

    /// Take out each member in turn, and show what collapses or is overloaded
    ///
    /// This is a linear screening. It knows no buckling and no yielding, and of dynamics only --impact.
    #[command(after_help = "\
Linear theory only: no buckling, no yielding, and no dynamics beyond --impact.

Examples:
  redundancy loss frame.json --load floors --plot losses.svg
  redundancy loss frame.json --load floors --load wind --impact 2 --format csv
  redundancy loss frame.json --load floors --members column-C1 --plot without.svg")]
    Loss {
        /// The model, in any format that `analyze` reads
        model: PathBuf,
        #[command(flatten)]
        options: LossArguments,
        #[command(flatten)]
        input: InputOptions,
    },

    /// See and edit a structure in the browser
    #[command(
        after_help = "Examples:\n  redundancy open\n  redundancy open tower.bdf --as truss --no-browser"
    )]
    Open(crate::open::Arguments),

    /// Find braces, sizes or a shape for a target of redundancy. Ctrl-C keeps the best so far
    #[command(subcommand)]
    Design(crate::design::DesignCommand),

    /// Print one of the paper's structures as a model
    #[command(after_help = "\
Examples:
  redundancy example intro-a
  redundancy example cube --k 20 > cube.json")]
    Example {
        /// Section 4.1's trusses, section 4.2's frames, or the scalable cube
        #[arg(ignore_case = true)]
        name: Example,
        /// The size of the cube, which has 5k³ members [default: 3]
        #[arg(long, value_parser = value_parser!(u64).range(1..=crate::LARGEST_CUBE))]
        k: Option<u64>,
        /// Give a frame the load cases floors, wind and both
        #[arg(long)]
        loads: bool,
    },

    /// Write a model as JSON, or as the matrices A and C
    #[command(after_help = "\
Examples:
  redundancy convert tower.bdf -o tower.json
  redundancy convert frame.json -o A.mtx --stiffness c.mtx")]
    Convert {
        /// The model, in any format that `analyze` reads
        model: PathBuf,
        /// A .json model, or `-` for standard output; or A as .mtx or .npy, with C going to
        /// --stiffness, or else beside it as NAME.stiffness.mtx or .npy
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        input: InputOptions,
    },

    /// Print the JSON Schema of the model file or the edit file
    #[command(after_help = "Example:\n  redundancy schema model > model.schema.json")]
    Schema {
        #[arg(ignore_case = true)]
        file: Schema,
    },

    /// Time updates against recomputation on each backend: the paper's Table 1 and Figure 7
    #[command(after_help = "\
Examples:
  redundancy bench --k 4,6,8 --threads 1,2
  redundancy bench --model frame.json --out frame-results
  redundancy bench --k 4,6,8 --compare bench-results/results.json")]
    Bench {
        #[command(flatten)]
        settings: redundancy_harness::Settings,
        #[command(flatten)]
        input: InputOptions,
    },
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Reading the model")]
pub struct InputOptions {
    /// The model's format [default: found from the content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    pub from: Option<InputFormat>,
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
    /// The load case that the command asks for, since a deck's supports may depend on it.
    #[arg(skip)]
    pub load_case: Option<String>,
}

/// The ids in lists with commas. An id may hold a comma itself.
pub fn id_list(lists: &[String], is_id: impl Fn(&str) -> bool) -> Vec<&str> {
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
pub struct ResultOptions {
    /// Add displacements, reactions, forces and stresses under this load case of the model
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
pub struct LossArguments {
    /// A load case of the model. Several give the envelope, and none ranks by reserve
    #[arg(long, value_name = "CASE")]
    pub load: Vec<String>,
    /// Lose only these, one at a time. For a single one, show where its force goes
    #[arg(long, value_name = "A,B")]
    pub members: Vec<String>,
    /// Multiply each change by this. A sudden loss without damping has about 2
    #[arg(
        long,
        value_name = "F",
        default_value_t = 1.0,
        requires = "load",
        allow_negative_numbers = true
    )]
    pub impact: f64,
    #[command(flatten)]
    pub output: OutputOptions,
    #[command(flatten)]
    pub engine: EngineOptions,
}

#[derive(Debug, Args)]
pub struct OutputOptions {
    /// How to print the results
    #[arg(long, default_value = "table", ignore_case = true)]
    pub format: OutputFormat,
    /// How many members the table lists
    #[arg(long, value_name = "N", default_value_t = 20)]
    pub top: usize,
    /// Draw the structure with its results, as .svg or .png, or as an .html page that turns
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// What the plot's colours show [default: utilisation or stress under load, else redundancy]
    #[arg(long, requires = "plot", ignore_case = true)]
    pub quantity: Option<QuantityChoice>,
    /// Look along x, y or z, or from AZIMUTH,ELEVATION in degrees
    #[arg(long, requires = "plot", allow_hyphen_values = true)]
    pub view: Option<redundancy_plot::View>,
}

#[derive(Debug, Args)]
pub struct EngineOptions {
    /// Accept a structure that can move, and count its mechanisms
    #[arg(long)]
    pub allow_mechanisms: bool,
    /// Dense holds the whole R, and sparse its diagonal; auto picks by estimated time and memory
    #[arg(long, default_value = "auto", ignore_case = true)]
    pub engine: EngineChoice,
    /// The linear-algebra library. Naming one means the dense engine
    #[arg(long, default_value = "auto", ignore_case = true)]
    pub backend: BackendChoice,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

macro_rules! choices {
    ($($name:ident { $($variant:ident),+ })+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
        pub enum $name { $($variant),+ }
    )+};
}

choices! {
    Example { IntroA, IntroB, IntroC, FrameA, FrameB, FrameC, Cube }
    Schema { Model, Edits }
    InputFormat { Json, Saf, Sap2000, Nastran, Frame3dd, Explorer, Mtx, Npy, Npz }
    Reading { Truss, Plane }
    QuantityChoice { Redundancy, Reserve, Tension, Stress, Utilisation, Displacement }
    OutputFormat { Table, Json, Csv }
    EngineChoice { Auto, Dense, Sparse }
    BackendChoice { Auto, Faer, Ndarray, Nalgebra }
}
