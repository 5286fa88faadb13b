//! `analyze` and `edit`.

use crate::arguments::{InputOptions, ResultOptions};
use crate::failure::{Failure, Result};
use crate::files::{Staged, refusal, require_folder, require_name_for_json, stage};
use crate::print::{self, Edited, Results, Step};
use crate::progress::Progress;
use crate::subject::Subject;
use crate::{input, plot, solvers};
use redundancy_io::{EditFile, MatrixFormat};
use redundancy_model::Analysis;
use redundancy_plot::Drawing;
use std::io::Write;
use std::path::Path;
use std::time::Instant;

/// Refuses now what would otherwise fail after the work is done.
pub fn check_outputs(options: &ResultOptions, save: Option<&Path>) -> Result<()> {
    plot::check(&options.output)?;
    if let Some(path) = options.matrix.as_deref().filter(|path| MatrixFormat::of(path).is_none()) {
        return Err(refusal(path, "a matrix's name ends in .npy, .mtx or .csv"));
    }
    if let Some(path) = save.filter(|path| *path == Path::new("-")) {
        return Err(refusal(path, "standard output takes the results, so --save needs a file"));
    }
    save.map_or(Ok(()), require_name_for_json)?;
    [options.matrix.as_deref(), save].into_iter().flatten().try_for_each(require_folder)
}

/// `editing` is the edit file, and where to save the edited model.
pub fn run(
    path: &Path,
    editing: Option<(&Path, Option<&Path>)>,
    input: InputOptions,
    options: &ResultOptions,
    out: &mut dyn Write,
) -> Result<()> {
    let save = editing.and_then(|(_, save)| save);
    check_outputs(options, save)?;
    if path == Path::new("-") && editing.is_some_and(|(edits, _)| edits == path) {
        return Err(Failure::Input(
            "the model and the edits cannot both come from standard input".into(),
        ));
    }
    let edits = editing.map(|(edits, _)| EditFile::read(edits)).transpose()?;
    let count = edits.as_ref().map_or(0, |file| file.edits().len());
    let choose = solvers::chooser(&options.engine, count, options.matrix.is_some())?;
    let (progress, input) =
        (Progress::new(), InputOptions { load_case: options.load.clone(), ..input });
    let source = input::read_to_analyse(path, &input, &progress)?;
    if !source.is_model()
        && (options.output.plot.is_some() || save.is_some() || options.load.is_some())
    {
        return Err(Failure::Input(
            "--plot, --save and --load need nodes and members, and a bare matrix has none".into(),
        ));
    }

    progress.show("assembling", 0.0);
    let mut subject =
        Subject::new(source.content, choose, solvers::settings(&options.engine, &progress))
            .map_err(|error| Failure::in_model(path, &error))?;
    let edited = edits.map(|file| apply_all(&mut subject, &file, &progress)).transpose()?;
    let mut results =
        results(&subject, options, &progress).map_err(|error| Failure::in_model(path, &error))?;
    results.edited = edited;
    results.report.warnings.splice(0..0, source.warnings);
    progress.warn(&results.report.warnings);

    // No file changes until all of them are ready.
    let plotted =
        subject.analysis().map(|analysis| draw(analysis, &results, path, options, &progress));
    let mut files = stage_files(&subject, options, save, &progress)?;
    files.extend(plotted.transpose()?.flatten());
    files.into_iter().try_for_each(Staged::commit)?;
    progress.clear();
    Ok(print::results(out, &results, &options.output)?)
}

pub fn results(
    subject: &Subject,
    options: &ResultOptions,
    progress: &Progress,
) -> redundancy_model::Result<Results> {
    let loaded = subject.analysis().zip(options.load.as_ref());
    let response = loaded.map(|(analysis, case)| analysis.solve(case)).transpose()?;
    progress.show("finding the critical members", 0.0);
    let mut report = subject.report()?;
    report.warnings.extend(response.iter().flat_map(|response| response.warnings.clone()));
    Ok(Results { report, response, edited: None, design: None })
}

fn apply_all(subject: &mut Subject, file: &EditFile, progress: &Progress) -> Result<Edited> {
    let (before, indeterminacy) = (subject.redundancies(), subject.engine().indeterminacy());
    let mut steps = Vec::new();
    for (index, edit) in file.edits().iter().enumerate() {
        progress.show("editing", index as f64 / file.edits().len() as f64);
        let start = Instant::now();
        let method = subject.apply(file, index)?.method.to_string();
        let seconds = start.elapsed().as_secs_f64();
        steps.push(Step {
            op: edit.name(),
            method,
            seconds,
            indeterminacy: subject.engine().indeterminacy(),
        });
    }
    Ok(Edited { before, indeterminacy, steps })
}

fn draw(
    analysis: &Analysis,
    results: &Results,
    source: &Path,
    options: &ResultOptions,
    progress: &Progress,
) -> Result<Option<Staged>> {
    let page = plot::Page {
        source,
        analysis,
        case: options.load.as_ref(),
        losses: None,
        warnings: &results.report.warnings,
    };
    plot::stage(&options.output, page, progress, || {
        let (model, Results { report, response, .. }) = (analysis.model(), results);
        let case = response
            .as_ref()
            .map_or(String::new(), |response| format!(", load case {}", response.case));
        let title = plot::title(source, format_args!("n_s = {}{case}", report.indeterminacy));
        let drawing =
            response.iter().fold(Drawing::new(&model, &title).report(report), Drawing::response);
        plot::picture(drawing, &options.output)
    })
}

/// The model and the matrix.
pub fn stage_files(
    subject: &Subject,
    options: &ResultOptions,
    save: Option<&Path>,
    progress: &Progress,
) -> Result<Vec<Staged>> {
    let mut files = Vec::new();
    if let Some((path, analysis)) = save.zip(subject.analysis()) {
        files.push(stage(path, |out| redundancy_io::write_model(out, &analysis.model()))?);
    }
    if let Some((path, format)) =
        options.matrix.as_deref().and_then(|path| Some((path, MatrixFormat::of(path)?)))
    {
        let show = |done| progress.show("writing R", done);
        files.push(stage(path, |out| {
            redundancy_io::write_redundancy(out, format, subject.engine(), show)
        })?);
    }
    Ok(files)
}
