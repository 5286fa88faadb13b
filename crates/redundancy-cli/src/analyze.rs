//! The commands `analyze` and `edit`.

use crate::arguments::options::{InputOptions, ResultOptions};
use crate::failure::checked;
use crate::failure::{Failure, Result};
use crate::files::commit_all;
use crate::progress::Progress;
use crate::settings::settings;
use crate::{input, outputs, plot, print};
use redundancy::Safety;
use redundancy::{EditFile, Error, Scene};
use std::io::Write;
use std::path::Path;

/// What `edit` has beyond `analyze`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Editing<'a> {
    pub edits: Option<&'a Path>,
    pub save: Option<&'a Path>,
}

pub(crate) fn run(
    path: &Path,
    Editing { edits, save }: Editing<'_>,
    input: &InputOptions,
    options: &ResultOptions,
    out: &mut dyn Write,
) -> Result<()> {
    outputs::check(options, save)?;
    if path == Path::new("-") && edits == Some(path) {
        return Err(Failure::input("the model and the edits cannot both come from standard input"));
    }
    let edits = edits.map(EditFile::read).transpose().map_err(Error::from)?;
    let progress = Progress::new();
    let mut settings = settings(&options.engine, &progress)?;
    settings.choice.edits = edits.as_ref().map_or(0, |file| file.edits().len());
    settings.choice.whole_matrix = options.matrix.is_some();

    let source = input::read_to_analyse(path, input, options.load.as_ref(), &progress)?;
    let needs_members = options.output.plot.is_some() || save.is_some() || options.load.is_some();
    if needs_members && !source.is_model() {
        return Err(Failure::input(
            "--plot, --save and --load need nodes and members, and a bare matrix has none",
        ));
    }
    progress.show("assembling", 0.0);
    let mut project = source.analyse(&settings)?;
    let history = edits.map(|file| project.apply_file(&file)).transpose()?;
    let mut results = project.results_under(options.load.as_ref())?;
    results.history = history;
    progress.warn(&results.report.warnings);

    // No file changes until all of them are ready.
    let picture = plot::stage(&project, Scene::Results(&results), &options.output, &progress)?;
    let files = outputs::stage_all(&project, options, save, &progress)?;
    commit_all(files.into_iter().chain(picture))?;
    progress.clear();
    let passes = results.verdict.safety == Safety::Pass;
    checked(print::results(out, &results, &options.output), &options.output.check, passes)
}
