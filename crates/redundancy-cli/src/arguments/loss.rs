//! The options of `loss`, `pairs` and `report`.

use super::options::CheckOption;
use super::options::{EngineOptions, InputOptions, OutputOptions, id_list};
use clap::{Args, ValueEnum};
use redundancy::assess::Assess;
use redundancy::{Analysis, LossOptions, ReportOptions, View};
use std::path::PathBuf;

#[derive(Debug, Args)]
pub(crate) struct LossArguments {
    #[command(flatten)]
    pub request: LossRequest,
    #[command(flatten)]
    pub output: OutputOptions,
    #[command(flatten)]
    pub engine: EngineOptions,
}

#[derive(Debug, Args)]
#[command(mut_arg("plot", |plot| plot.help("Draw the structure with its results, as .svg or .png")))]
#[command(mut_arg("quantity", |quantity| {
    quantity.help("What the plot's colours show: reserve, or by default second_reserve").hide_possible_values(true)
}))]
pub(crate) struct PairsArguments {
    /// The model, in any format that `analyze` reads
    pub model: PathBuf,
    /// Also check each member's loss together with its backup under this load case. Give several for the worst of them
    #[arg(long, value_name = "CASE")]
    pub load: Vec<String>,
    #[command(flatten)]
    pub conditions: Conditions,
    #[command(flatten)]
    pub output: OutputOptions,
    #[command(flatten)]
    pub engine: EngineOptions,
    #[command(flatten)]
    pub input: InputOptions,
}

#[derive(Debug, Args)]
pub(crate) struct ReportArguments {
    /// The model, in any format that `analyze` reads
    pub model: PathBuf,
    /// The .html file to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub request: LossRequest,
    /// The project, for the title block [default: the model's file]
    #[arg(long, value_name = "TEXT")]
    pub project: Option<String>,
    /// The author, for the title block [default: left for a pen]
    #[arg(long, value_name = "TEXT")]
    pub author: Option<String>,
    /// The date, for the title block [default: today]
    #[arg(long, value_name = "TEXT")]
    pub date: Option<String>,
    #[command(flatten)]
    pub check: CheckOption,
    /// How many rows the tables of losses and loads list
    #[arg(long, value_name = "N", default_value_t = ReportOptions::default().rows)]
    pub top: usize,
    /// How many of the worst losses get a picture
    #[arg(long, value_name = "N", default_value_t = ReportOptions::default().pictures)]
    pub pictures: usize,
    /// Look along x, y or z, or from AZIMUTH,ELEVATION in degrees
    #[arg(long, allow_hyphen_values = true)]
    pub view: Option<View>,
    #[command(flatten)]
    pub engine: EngineOptions,
    #[command(flatten)]
    pub input: InputOptions,
}

/// Which losses to follow, under which loads, and against which limits.
#[derive(Debug, Args)]
pub(crate) struct LossRequest {
    /// A load case of the model. Give several for the worst of them. Without one, losses are ranked by reserve
    #[arg(long, value_name = "CASE")]
    pub load: Vec<String>,
    /// Lose only these members or scenarios, one at a time. A name may have the wildcards * and ?. For a single one, show where its force goes
    #[arg(long, value_name = "A,B")]
    pub members: Vec<String>,
    /// Also lose these members at once, and show where their forces go
    #[arg(long, value_name = "A,B")]
    pub together: Vec<String>,
    /// Also lose each joint with its members and its loads, or each support
    #[arg(long, value_name = "KIND", value_delimiter = ',', ignore_case = true)]
    pub each: Vec<Each>,
    #[command(flatten)]
    pub conditions: Conditions,
}

/// How a loss happens, and against which limits it is checked.
#[derive(Debug, Args)]
pub(crate) struct Conditions {
    #[command(flatten)]
    pub impact_and_loads: ImpactAndLoads,
    /// The rotation of a node or a member's chord beyond which linear theory says nothing
    #[arg(long, value_name = "RAD", default_value_t = LossOptions::DEFAULT_MAX_ROTATION, requires = "load", allow_negative_numbers = true)]
    pub max_rotation: f64,
    /// The deflection beyond which a loss is an overload, in the model's unit of length [default: none]
    #[arg(long, value_name = "LENGTH", requires = "load", allow_negative_numbers = true)]
    pub max_deflection: Option<f64>,
    /// Leave out the buckling factor of the whole structure after each loss, which can take most of the time. No loss is then verified
    #[arg(long)]
    pub no_stability: bool,
}

/// What decides the forces after a loss, beside the load case.
#[derive(Debug, Args)]
pub(crate) struct ImpactAndLoads {
    /// Multiply each change by this: 2 for a sudden loss, and 1 for a member that is taken out slowly
    #[arg(
        long,
        value_name = "F",
        default_value_t = LossOptions::DEFAULT_IMPACT,
        requires = "load",
        allow_negative_numbers = true
    )]
    pub impact: f64,
    /// Leave the loads along a lost member on its end nodes, as a deck does. Its own weight goes [default]
    #[arg(long, requires = "load", overrides_with_all = ["keep_loads", "drop_loads"])]
    keep_loads: bool,
    /// Let the loads along a lost member go with it
    #[arg(long, requires = "load", overrides_with_all = ["keep_loads", "drop_loads"])]
    drop_loads: bool,
}

impl ImpactAndLoads {
    pub(crate) fn options(&self) -> LossOptions {
        LossOptions::default().impact(self.impact).keep_loads(!self.drop_loads)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Each {
    Node,
    Support,
}

impl Conditions {
    pub(crate) fn options(&self, cases: &[String]) -> LossOptions {
        let mut options = self.impact_and_loads.options().cases(cases);
        options.max_deflection = self.max_deflection;
        options.max_rotation(self.max_rotation).stability(!self.no_stability)
    }
}

impl LossRequest {
    pub(crate) fn options(&self, analysis: &Analysis) -> LossOptions {
        let is_id = |id: &str| analysis.can_lose(&id.into());
        let mut options = self
            .conditions
            .options(&self.load)
            .each_node(self.each.contains(&Each::Node))
            .each_support(self.each.contains(&Each::Support));
        if !self.members.is_empty() {
            options = options.members(id_list(&self.members, is_id));
        }
        for list in self.together.chunks(1) {
            options =
                options.together(id_list(list, is_id).into_iter().filter(|id| !id.is_empty()));
        }
        options
    }
}
