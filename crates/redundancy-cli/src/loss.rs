//! The command `loss`.

use crate::aftermath::Aftermath;
use crate::arguments::loss::{LossArguments, LossRequest};
use crate::arguments::options::{InputOptions, OutputFormat};
use crate::failure::checked;
use crate::failure::{Failure, Result};
use crate::files::commit_all;
use crate::progress::Progress;
use crate::settings::settings;
use crate::{input, plot, print};
use redundancy::Safety;
use redundancy::assess::LossKind;
use redundancy::{Consequence, Project, Scene, Settings};
use std::io::Write;
use std::path::Path;

/// Reads the model, and analyses it on the engine that suits these losses.
pub(crate) fn analyse(
    path: &Path,
    request: &LossRequest,
    input: &InputOptions,
    mut settings: Settings,
    progress: &Progress,
) -> Result<Project> {
    settings.choice.every_loss = request.members.is_empty() && !request.load.is_empty();
    analyse_model(path, request.load.first(), input, &settings, progress)
}

/// Refuses bare matrices. `case` is the first load case that will be asked for.
pub(crate) fn analyse_model(
    path: &Path,
    case: Option<&String>,
    input: &InputOptions,
    settings: &Settings,
    progress: &Progress,
) -> Result<Project> {
    let source = input::read_to_analyse(path, input, case, progress)?;
    if !source.is_model() {
        return Err(Failure::input(
            "losses need nodes and members, and a bare matrix has none: use `analyze`",
        ));
    }
    progress.show("assembling", 0.0);
    Ok(source.analyse(settings)?)
}

pub(crate) fn run(
    path: &Path,
    options: &LossArguments,
    input: &InputOptions,
    out: &mut dyn Write,
) -> Result<()> {
    plot::check(&options.output)?;
    let progress = Progress::new();
    let request = &options.request;
    let project = analyse(path, request, input, settings(&options.engine, &progress)?, &progress)?;
    let analysis = project.analysis()?;
    let cases = analysis.load_cases();
    let asked = request.options(analysis);
    let losses = project.losses(&match options.output.format {
        OutputFormat::Table => asked.most_pieces(0),
        OutputFormat::Json => asked,
        OutputFormat::Csv => asked.end_forces(true),
    })?;
    progress.warn(&losses.warnings);

    // A scenario from the command line, or the one loss that was named, is shown in detail.
    let together: Vec<_> =
        losses.scenarios.iter().filter(|loss| loss.kind == LossKind::Together).collect();
    let wholes: Vec<_> = losses.wholes().take(2).collect();
    let followed = match (&together[..], &wholes[..]) {
        ([loss], _) => Some(*loss),
        (_, [loss]) if !request.members.is_empty() => Some(*loss),
        _ => None,
    };
    let mut aftermath = None;
    if let Some(loss) = followed.filter(|_| options.output.format != OutputFormat::Csv) {
        aftermath = Some((loss, Aftermath::of(&project, &losses, loss)?));
    }
    let is_drawn_alone = |loss: &&redundancy::MemberLoss| {
        loss.kind == LossKind::Together
            && loss.consequence != Consequence::Collapse
            && !request.load.is_empty()
    };
    let scene = match followed.filter(is_drawn_alone) {
        Some(loss) => Scene::After { losses: &losses, loss },
        None => Scene::Losses(&losses),
    };
    commit_all(plot::stage(&project, scene, &options.output, &progress)?)?;
    progress.clear();
    let found =
        print::LossResults { losses: &losses, aftermath: aftermath.as_ref(), cases: &cases };
    let passes = losses.verdict().safety == Safety::Pass;
    checked(print::losses(out, found, &options.output), &options.output.check, passes)
}
