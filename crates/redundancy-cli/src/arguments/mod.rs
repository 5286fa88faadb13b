//! The command line: the commands, their options and their help.

pub(crate) mod design;
pub(crate) mod loss;
pub(crate) mod options;

use clap::{Args, Parser, ValueEnum, value_parser};
use design::DesignCommand;
use loss::{LossArguments, PairsArguments, ReportArguments};
use options::{EngineOptions, InputOptions, ResultOptions};
use redundancy::examples::LARGEST_CUBE;
use std::path::PathBuf;

/// Shows where the redundancy of a truss or frame lies, and how edits move it.
#[derive(Debug, Parser)]
#[command(
    name = "redundancy",
    version,
    max_term_width = 100,
    after_help = "\
Words:
  mode        A way in which a member carries load. A bar has one, and a beam up to six.
  n_s         The degree of statical indeterminacy: how many more modes there are than statics needs.
  redundancy  A member's share of n_s. Each mode has between 0 (nothing can replace it) and 1.
  reserve     The least share of its stiffness that the structure keeps without the member.
  critical    Without this member the structure is a mechanism: it can move without deforming.

Examples:
  redundancy example frame-a > frame.json
  redundancy analyze frame.json --plot frame.svg

Exit status: 0 done, 2 bad input or usage, 3 a mechanism, 4 too large for the memory,
5 no pass with --check, 1 anything else."
)]
pub(crate) enum Command {
    /// Compute the redundancy of every member, and with --load its forces
    ///
    /// A member's redundancy is its share of n_s, the degree of statical indeterminacy. It is the sum over
    /// its modes, which are the ways in which it carries load. Its reserve is the least share of its
    /// stiffness that the structure keeps without it. Without a critical member, the structure is a mechanism.
    ///
    /// With --load, members are checked by EN 1993-1-1 or AISC 360, and the whole structure gets a
    /// buckling factor. Below 10, the checks use second-order forces. Connections are not checked.
    #[command(after_help = "\
Examples:
  redundancy analyze frame.json --plot frame.svg
  redundancy analyze tower.bdf --as truss --format csv
  redundancy analyze building.xlsx --frame-only
  redundancy analyze frame.json --load floors --plot deformed.svg
  redundancy analyze frame.json --load floors --plot buckled.svg --quantity buckling_shape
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
    #[command(after_help = r#"Example:
  redundancy edit frame.json edits.json --save edited.json
where edits.json holds
  [{"op": "remove", "members": ["beam-BC5"]}]"#)]
    Edit {
        /// The model, in any format that `analyze` reads
        model: PathBuf,
        /// A JSON array of edits: add, remove, remove_nodes, exchange, move, support, section, scale, link, load, scenario, units, join or split; `-` reads standard input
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
    /// A member that is drawn in pieces is lost as a whole, and the model's scenarios are lost too. What
    /// is left is checked for stress, shear, the buckling of each member and of the whole structure,
    /// rotation and deflection. A loss "stands" if it passes every check, and is "unverified" if one
    /// that could govern cannot be made. By default it is sudden, and the loads along the member stay.
    #[command(after_help = "\
This is an elastic analysis, of second order where a buckling factor is below 10. It does not check
connections, yielding, or dynamics beyond --impact.

Examples:
  redundancy loss frame.json --load floors --plot losses.svg
  redundancy loss frame.json --load floors --load wind --format csv
  redundancy loss frame.json --load floors --members column-C1 --plot without.svg
  redundancy loss frame.json --load floors --together column-C1,column-D1 --impact 1
  redundancy loss frame.json --load floors --each support --plot envelope.svg --quantity envelope")]
    Loss {
        /// The model, in any format that `analyze` reads
        model: PathBuf,
        #[command(flatten)]
        options: LossArguments,
        #[command(flatten)]
        input: InputOptions,
    },

    /// Take out every two members, and show which member backs up which
    ///
    /// A member's second reserve is its least reserve after the loss of any one other member, and that
    /// other member is its backup. Without any two members of a critical set, the structure is a mechanism.
    /// Members that are critical by themselves take no part.
    #[command(after_help = "\
Examples:
  redundancy pairs frame.json --plot pairs.svg
  redundancy pairs frame.json --load floors --format csv")]
    Pairs(PairsArguments),

    /// Write what the losses come to as one HTML file, to print and to hand to a checking engineer
    #[command(after_help = "\
Examples:
  redundancy report frame.json --load floors -o frame.html
  redundancy report hall.xlsx --load snow --load wind --pictures 10 -o hall.html")]
    Report(ReportArguments),

    /// See and edit a structure in the browser
    #[command(
        after_help = "Examples:\n  redundancy open\n  redundancy open tower.bdf --as truss --no-browser"
    )]
    Open(OpenArguments),

    /// Find braces, larger sections, or sizes or a shape for a target of redundancy. Ctrl-C keeps the best so far
    #[command(subcommand)]
    Design(DesignCommand),

    /// Print one of the paper's structures as a model
    #[command(after_help = "\
Examples:
  redundancy example intro-a
  redundancy example cube --k 20 > cube.json")]
    Example {
        /// Section 4.1's trusses, section 4.2's frames, the scalable cube, or a roof, tower or frame of its size
        #[arg(ignore_case = true)]
        name: Example,
        /// The size of the cube, which has 5k³ members. A roof, tower or frame has about as many modes [default: 3]
        #[arg(long, value_parser = value_parser!(u64).range(1..=LARGEST_CUBE as u64))]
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

    /// Print a script with which a shell completes the commands and options
    #[command(after_help = "\
Examples:
  source <(redundancy completions bash)
  redundancy completions powershell | Out-String | Invoke-Expression")]
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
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

#[derive(Debug, Args)]
pub(crate) struct OpenArguments {
    /// The model, in any format that `analyze` reads [default: examples, or a file dropped on the page]
    pub model: Option<PathBuf>,
    /// The port on this machine's loopback address [default: a free one]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// Only print the page's address
    #[arg(long)]
    pub no_browser: bool,
    #[command(flatten)]
    pub engine: EngineOptions,
    #[command(flatten)]
    pub input: InputOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Example {
    IntroA,
    IntroB,
    IntroC,
    FrameA,
    FrameB,
    FrameC,
    Cube,
    Roof,
    Tower,
    Frame,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Schema {
    Model,
    Edits,
}
