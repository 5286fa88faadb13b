//! The command `design`.

use crate::arguments::design::{Common, DesignCommand};
use crate::arguments::options::{OutputFormat, id_list};
use crate::failure::Result;
use crate::files::{commit_all, refusal, require_folder, require_name_for_json, stage};
use crate::progress::Progress;
use crate::settings::settings;
use crate::{input, outputs, plot, print};
use redundancy::files::write_edits;
use redundancy::{
    BraceRequest, DesignRequest, Designed, Groups, Id, Listed, Project, Scene, ShapeRequest,
    SizeRequest,
};
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub fn run(command: &DesignCommand, out: &mut dyn Write) -> Result<()> {
    let common @ Common { model: path, save, results: options, input, .. } = command.common();
    check_outputs(common)?;
    let progress = Progress::new();
    let should_stop = Arc::new(AtomicBool::new(false));
    let is_searching = Arc::new(AtomicBool::new(true));
    let flags = [should_stop.clone(), is_searching.clone()];
    let mut settings = settings(&options.engine, &progress)?;
    settings.options =
        settings.options.cancel_when(move || flags.iter().all(|flag| flag.load(Relaxed)));

    let source = input::read_to_analyse(path, input, options.load.as_ref(), &progress)?;
    source.require_model()?;
    let mut old = source.analyse(&settings)?;
    if let Some(case) = &options.load {
        // A wrong case is refused before the search, and not after it.
        old.solve(case)?;
    }

    // The first Ctrl-C keeps the best so far, and the second ends the program.
    flag::register_conditional_shutdown(SIGINT, 130, should_stop.clone())?;
    flag::register(SIGINT, should_stop)?;
    let Designed { project: new, edits, summary, .. } = old.design(request(command, &old)?)?;
    is_searching.store(false, Relaxed);

    let mut results = new.results_under(options.load.as_ref())?;
    progress.warn(&results.report.warnings);
    let mut files = outputs::stage_all(&new, options, save.as_deref(), &progress)?;
    if let Some(path) = &common.edits {
        files.push(stage(path, |out| write_edits(out, &edits))?);
    }
    if options.output.plot.as_deref().is_some_and(plot::is_page) {
        files.extend(plot::stage(&new, Scene::Results(&results), &options.output, &progress)?);
    } else {
        files.extend(plot::stage(&old, Scene::Change(&new), &options.output, &progress)?);
    }

    // Only the JSON says how each edit goes, so only for that are they made one by one.
    let timed = if options.output.format == OutputFormat::Json { &edits[..] } else { &[] };
    results.history = Some(old.apply_all(timed)?);
    results.design = Some(summary);
    commit_all(files)?;
    progress.clear();
    Ok(print::results(out, &results, &options.output)?)
}

fn check_outputs(Common { save, edits, results, .. }: &Common) -> Result<()> {
    outputs::check(results, save.as_deref())?;
    let Some(path) = edits else { return Ok(()) };
    require_folder(path)?;
    require_name_for_json(path)?;
    if path == Path::new("-") || Some(path) == save.as_ref() {
        return Err(refusal(path, "--edits needs a file of its own"));
    }
    Ok(())
}

fn request(command: &DesignCommand, project: &Project) -> redundancy::Result<DesignRequest> {
    let read_target =
        |path: &Option<PathBuf>| path.as_ref().map(|path| Listed::target(path, None)).transpose();
    Ok(match command {
        DesignCommand::Brace { max_length, section, count, candidates, .. } => {
            let mut request = BraceRequest::default();
            request.max_length = *max_length;
            request.section = section.as_ref().map(Id::from);
            request.count = *count;
            request.candidates =
                candidates.as_ref().map(|path| Listed::candidates(path, None)).transpose()?;
            request.into()
        }
        DesignCommand::Size { target, range, groups, .. } => {
            let mut request = SizeRequest::default();
            request.range = Some(*range);
            request.groups = match groups {
                Some(path) if path == Path::new("section") => Groups::BySection,
                Some(path) => Groups::Listed(Listed::groups(path, None)?),
                None => Groups::None,
            };
            request.target = read_target(target)?;
            request.into()
        }
        DesignCommand::Shape { target, reach, keep, .. } => {
            let nodes = project.model()?.nodes;
            let kept = id_list(keep, |id| nodes.iter().any(|node| node.id.as_str() == id));
            let mut request = ShapeRequest::default();
            request.keep = kept.into_iter().map(Id::from).collect();
            request.reach = *reach;
            request.target = read_target(target)?;
            request.into()
        }
    })
}
