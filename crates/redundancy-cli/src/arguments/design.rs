//! The command line of `design`.

use super::loss::{ImpactAndLoads, LossArguments};
use super::options::{InputOptions, ResultOptions};
use clap::{Args, Subcommand};
use std::path::PathBuf;

#[derive(Debug, Subcommand)]
pub(crate) enum DesignCommand {
    #[command(flatten)]
    Redundancy(RedundancyDesign),

    /// Enlarge sections, by as little as the search can find, until no loss overloads the structure
    ///
    /// A profile steps up through its series, and any other section is scaled. No member becomes smaller.
    /// The result is checked by a fresh `loss`. A collapse needs a brace, and is only named.
    #[command(mut_arg("load", |load| load.required(true).help("A load case of the model. Give several for the worst of them")), after_help = "\
Examples:
  redundancy design strengthen frame.json --load floors --save stronger.json
  redundancy design strengthen hall.xlsx --load snow --load wind --groups section")]
    Strengthen(StrengthenArguments),
}

/// The designs that aim at a distribution of redundancy.
#[derive(Debug, Subcommand)]
pub(crate) enum RedundancyDesign {
    /// Propose the fewest new bars that leave no member critical or nearly critical
    #[command(mut_arg("load", |load| load.help("Make each new bar large enough for this load case after every loss")), after_help = "\
Examples:
  redundancy design brace frame.json --save braced.json --plot braces.svg
  redundancy design brace frame.json --count 3 --max-length 6.2")]
    Brace {
        /// The longest bar [default: 1.5 times the length that 9 members in 10 stay within]
        #[arg(long, value_name = "L", allow_negative_numbers = true)]
        max_length: Option<f64>,
        /// The bars' section [default: the one that most bars have]
        #[arg(long, value_name = "NAME")]
        section: Option<String>,
        /// Propose the N bars that help most
        #[arg(long, value_name = "N")]
        count: Option<usize>,
        /// Choose only among these: a CSV with node ids in the columns `start` and `end`
        #[arg(long, value_name = "FILE")]
        candidates: Option<PathBuf>,
        #[command(flatten)]
        impact_and_loads: ImpactAndLoads,
        #[command(flatten)]
        common: Common,
    },

    /// Scale the members' stiffness to meet a target of redundancy
    #[command(after_help = "\
Examples:
  redundancy design size truss.json --range 0.25,4 --save even.json
  redundancy design size truss.json --target wanted.csv --groups section")]
    Size {
        /// A CSV with the columns `id` and `redundancy` [default: the same for every mode]
        #[arg(long, value_name = "FILE")]
        target: Option<PathBuf>,
        /// The least and the largest factor on a member's stiffness
        #[arg(long, value_name = "MIN,MAX", default_value = "0.1,10", value_parser = range, allow_hyphen_values = true)]
        range: [f64; 2],
        /// Members that share one factor: a CSV with the columns `id` and `group`, or the word `section`
        #[arg(long, value_name = "FILE")]
        groups: Option<PathBuf>,
        #[command(flatten)]
        common: Common,
    },

    /// Move the free nodes to meet a target of redundancy
    #[command(after_help = "\
Examples:
  redundancy design shape truss.json --reach 0.3 --keep 7,8 --plot shapes.svg")]
    Shape {
        /// A CSV with the columns `id` and `redundancy` [default: the same for every mode]
        #[arg(long, value_name = "FILE")]
        target: Option<PathBuf>,
        /// How far a node may move [default: a fifth of the median member's length]
        #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
        reach: Option<f64>,
        /// Nodes that stay, as do those with a support, a spring or a link
        #[arg(long, value_name = "A,B")]
        keep: Vec<String>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Debug, Args)]
pub(crate) struct StrengthenArguments {
    /// Members that grow together: a CSV with the columns `id` and `group`, or the word `section`
    #[arg(long, value_name = "FILE")]
    pub groups: Option<PathBuf>,
    #[command(flatten)]
    pub files: DesignFiles,
    #[command(flatten)]
    pub options: LossArguments,
    #[command(flatten)]
    pub input: InputOptions,
}

#[derive(Debug, Args)]
pub(crate) struct DesignFiles {
    /// The model, in any format that `analyze` reads
    pub model: PathBuf,
    /// Write the new model here
    #[arg(long, value_name = "NEW.json")]
    pub save: Option<PathBuf>,
    /// Write the edits that lead to it here
    #[arg(long, value_name = "FILE")]
    pub edits: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub(crate) struct Common {
    #[command(flatten)]
    pub files: DesignFiles,
    #[command(flatten)]
    pub results: ResultOptions,
    #[command(flatten)]
    pub input: InputOptions,
}

impl RedundancyDesign {
    pub(crate) fn common(&self) -> &Common {
        let (Self::Brace { common, .. } | Self::Size { common, .. } | Self::Shape { common, .. }) =
            self;
        common
    }
}

fn range(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |text: &str| text.trim().parse().ok();
    text.split_once(',')
        .and_then(|(least, most)| Some([number(least)?, number(most)?]))
        .ok_or("two factors are needed, such as 0.1,10")
}
