//! `analyze` and `edit`.

use crate::arguments::{InputOptions, ResultOptions};
use crate::failure::{Failure, Result};
use crate::files::{Staged, has_ending, stage};
use crate::input;
use crate::print::{self, Edited, Step};
use crate::progress::Progress;
use crate::solvers;
use crate::subject::Subject;
use redundancy_core::{Options, Policy};
use redundancy_io::{EditFile, MatrixFormat};
use redundancy_model::Report;
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

/// Refuses now what would otherwise fail after the work is done.
fn check_outputs(options: &ResultOptions, save: Option<&Path>) -> Result<()> {
    let refuse = |path: &Path, why: &str| {
        Err(Failure::Input(format!("cannot write {}: {why}", path.display())))
    };
    if let Some(path) =
        options.plot.as_deref().filter(|path| !has_ending(path, "svg") && !has_ending(path, "png"))
    {
        return refuse(path, "a plot's name ends in .svg or .png");
    }
    if let Some(path) = options.matrix.as_deref().filter(|path| MatrixFormat::of(path).is_none()) {
        return refuse(path, "a matrix's name ends in .npy, .mtx or .csv");
    }
    if let Some(path) = save.filter(|path| *path == Path::new("-")) {
        return refuse(path, "standard output takes the results, so --save needs a file");
    }
    let has_no_folder = |path: &&Path| {
        path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
    };
    match [options.plot.as_deref(), options.matrix.as_deref(), save]
        .into_iter()
        .flatten()
        .find(has_no_folder)
    {
        Some(path) => refuse(path, "its folder does not exist"),
        None => Ok(()),
    }
}

/// `editing` is the edit file, and where to save the edited model.
pub fn run(
    path: &Path,
    editing: Option<(&Path, Option<&Path>)>,
    input: &InputOptions,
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
    let choose = solvers::chooser(options, edits.as_ref().map_or(0, |file| file.edits().len()))?;
    let progress = Progress::new();
    let source = input::read_to_analyse(path, input, &progress)?;
    if !source.is_model() && (options.plot.is_some() || save.is_some()) {
        return Err(Failure::Input(
            "--plot and --save need nodes and members, and a bare matrix has none".into(),
        ));
    }

    progress.show("assembling", 0.0);
    let line = progress.clone();
    let settings =
        Options::default().policy(Policy::Deferred).allow_mechanisms(options.allow_mechanisms);
    let settings = settings.progress(move |phase, fraction| line.show(phase, fraction));
    let mut subject = Subject::new(source.content, choose, settings)
        .map_err(|error| Failure::in_model(path, &error))?;
    let edited = edits.map(|file| apply_all(&mut subject, &file, &progress)).transpose()?;

    progress.show("finding the critical members", 0.0);
    let mut report = subject.report().map_err(|error| Failure::in_model(path, &error))?;
    report.warnings.splice(0..0, source.warnings);
    progress.warn(&report.warnings);
    write_files(&subject, &report, path, options, save, &progress)?;
    progress.clear();
    Ok(print::results(out, &report, edited.as_ref(), options)?)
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

/// No file changes until all of them are ready.
fn write_files(
    subject: &Subject,
    report: &Report,
    source: &Path,
    options: &ResultOptions,
    save: Option<&Path>,
    progress: &Progress,
) -> Result<()> {
    let model = (save.is_some() || options.plot.is_some()).then(|| subject.model()).flatten();
    let saved = save
        .zip(model.as_ref())
        .map(|(path, model)| stage(path, |out| redundancy_io::write_model(out, model)))
        .transpose()?;
    let plot = |(path, model): (&Path, _)| {
        progress.show("drawing", 0.0);
        let name = source
            .file_name()
            .filter(|name| *name != "-")
            .map_or(String::new(), |name| format!("{}: ", name.display()));
        let picture = redundancy_plot::structure(
            model,
            Some(report),
            &format!("{name}n_s = {}", report.indeterminacy),
        );
        let bytes = if has_ending(path, "png") {
            picture.png().map_err(io::Error::other)?
        } else {
            picture.svg().into_bytes()
        };
        stage(path, move |out| out.write_all(&bytes))
    };
    let plotted = options.plot.as_deref().zip(model.as_ref()).map(plot).transpose()?;
    let matrix = |(path, format)| {
        stage(path, move |out| {
            redundancy_io::write_redundancy(out, format, subject.engine(), |done| {
                progress.show("writing R", done)
            })
        })
    };
    let written = options
        .matrix
        .as_deref()
        .and_then(|path| Some((path, MatrixFormat::of(path)?)))
        .map(matrix)
        .transpose()?;
    [saved, plotted, written].into_iter().flatten().try_for_each(Staged::commit)
}
