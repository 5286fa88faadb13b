//! The command `loss`.

use crate::arguments::LossArguments;
use crate::arguments::options::{InputOptions, OutputFormat, id_list};
use crate::failure::{Failure, Result};
use crate::files::commit_all;
use crate::progress::Progress;
use crate::settings::settings;
use crate::{input, plot, print};
use redundancy::{LossOptions, Scene};
use std::io::Write;
use std::path::Path;

pub fn run(
    path: &Path,
    options: &LossArguments,
    input: &InputOptions,
    out: &mut dyn Write,
) -> Result<()> {
    plot::check(&options.output)?;
    let progress = Progress::new();
    let settings = settings(&options.engine, &progress)?;
    let source = input::read_to_analyse(path, input, options.load.first(), &progress)?;
    if !source.is_model() {
        return Err(Failure::input(
            "`loss` needs nodes and members, and a bare matrix has none: use `analyze`",
        ));
    }
    progress.show("assembling", 0.0);
    let mut project = source.analyse(&settings)?;

    let analysis = project.analysis()?;
    let cases = analysis.load_cases();
    let mut request = LossOptions::default().cases(&options.load).impact(options.impact);
    if !options.members.is_empty() {
        request = request.members(id_list(&options.members, |id| analysis.contains(id)));
    }
    let losses = project.losses(&request)?;
    progress.warn(&losses.warnings);

    let is_followed = !options.members.is_empty() && options.output.format != OutputFormat::Csv;
    let aftermath = match &losses.members[..] {
        [loss] if is_followed => Some(project.aftermath(loss, options.impact)?),
        _ => None,
    };
    commit_all(plot::stage(&project, Scene::Losses(&losses), &options.output, &progress)?)?;
    progress.clear();
    let found =
        print::LossResults { losses: &losses, aftermath: aftermath.as_ref(), cases: &cases };
    Ok(print::losses(out, found, &options.output)?)
}
