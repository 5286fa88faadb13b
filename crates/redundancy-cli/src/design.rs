//! The command `design`.

use crate::arguments::design::{
    Common, DesignCommand, DesignFiles, RedundancyDesign, StrengthenArguments,
};
use crate::arguments::loss::LossArguments;
use crate::arguments::options::{OutputFormat, id_list};
use crate::failure::Result;
use crate::failure::checked;
use crate::files::{Staged, commit_all, refusal, require_folder, require_name_for_json, stage};
use crate::interruption::Interruption;
use crate::progress::Progress;
use crate::{input, loss, outputs, plot, print};
use redundancy::files::write_edits;
use redundancy::{
    BraceRequest, DesignRequest, Designed, Groups, Id, Project, Results, Scene, ShapeRequest,
    SizeRequest, StrengthenRequest,
};
use std::io::Write;
use std::path::{Path, PathBuf};

pub(crate) fn run(command: &DesignCommand, out: &mut dyn Write) -> Result<()> {
    match command {
        DesignCommand::Redundancy(command) => for_redundancy(command, out),
        DesignCommand::Strengthen(arguments) => strengthen(arguments, out),
    }
}

fn for_redundancy(command: &RedundancyDesign, out: &mut dyn Write) -> Result<()> {
    let Common { files: names, results: options, input } = command.common();
    outputs::check(options, None)?;
    check_outputs(names)?;
    let progress = Progress::new();
    let interruption = Interruption::default();
    let source = input::read_to_analyse(&names.model, input, options.load.as_ref(), &progress)?;
    source.require_model()?;
    let mut old = source.analyse(&interruption.settings(&options.engine, &progress)?)?;
    if let Some(case) = &options.load {
        // A wrong case is refused before the search, and not after it.
        old.solve(case)?;
    }
    let designed = interruption.design(&old, request(command, &old)?)?;

    let new = &designed.project;
    let mut results = new.results_under(options.load.as_ref())?;
    progress.warn(&results.report.warnings);
    let mut files = stage_design(&designed, names)?;
    files.extend(outputs::stage_all(new, options, None, &progress)?);
    if options.output.plot.as_deref().is_some_and(plot::is_page) {
        files.extend(plot::stage(new, Scene::Results(&results), &options.output, &progress)?);
    } else {
        files.extend(plot::stage(&old, Scene::Change(new), &options.output, &progress)?);
    }
    add_design(&mut results, &mut old, &designed, options.output.format)?;
    commit_all(files)?;
    progress.clear();
    checked(
        print::results(out, &results, &options.output),
        &options.output.check,
        designed.summary.met,
    )
}

fn strengthen(arguments: &StrengthenArguments, out: &mut dyn Write) -> Result<()> {
    let StrengthenArguments { files: names, options, input, .. } = arguments;
    let LossArguments { request: wanted, output, engine } = options;
    plot::check(output)?;
    check_outputs(names)?;
    let progress = Progress::new();
    let interruption = Interruption::default();
    let settings = interruption.settings(engine, &progress)?;
    let mut old = loss::analyse(&names.model, wanted, input, settings, &progress)?;
    let mut request = StrengthenRequest::new(wanted.options(old.analysis()?));
    request.groups = groups(arguments.groups.as_deref())?;
    let designed = interruption.design(&old, request.into())?;

    let new = &designed.project;
    // A CSV file has the largest end forces, which the search has no use for.
    let for_csv = designed.losses.as_ref().filter(|_| output.format == OutputFormat::Csv);
    let for_csv =
        for_csv.map(|losses| new.losses(&losses.options.clone().end_forces(true))).transpose()?;
    let losses = for_csv.as_ref().or(designed.losses.as_ref());
    let mut results = new.results()?;
    progress.warn(losses.map_or(&results.report.warnings, |losses| &losses.warnings));
    let mut files = stage_design(&designed, names)?;
    match losses {
        Some(losses) => files.extend(plot::stage(new, Scene::Losses(losses), output, &progress)?),
        None => progress.say("note", "the losses are not checked: run `loss` on the saved model"),
    }
    add_design(&mut results, &mut old, &designed, output.format)?;
    commit_all(files)?;
    progress.clear();
    checked(print::strengthened(out, &results, losses, output), &output.check, designed.summary.met)
}

fn add_design(
    results: &mut Results,
    old: &mut Project,
    designed: &Designed,
    format: OutputFormat,
) -> Result<()> {
    // Only the JSON says how each edit goes, so only for that are they made one by one.
    let timed = if format == OutputFormat::Json { &designed.edits[..] } else { &[] };
    results.history = Some(old.apply_all(timed)?);
    results.design = Some(designed.summary.clone());
    if let Some(losses) = &designed.losses {
        results.verdict = losses.verdict().clone();
    }
    Ok(())
}

fn stage_design(designed: &Designed, names: &DesignFiles) -> Result<Vec<Staged>> {
    let mut files = Vec::new();
    if let Some(path) = &names.save {
        files.push(outputs::stage_model(&designed.project, path)?);
    }
    if let Some(path) = &names.edits {
        files.push(stage(path, |out| write_edits(out, &designed.edits))?);
    }
    Ok(files)
}

fn check_outputs(DesignFiles { save, edits, .. }: &DesignFiles) -> Result<()> {
    outputs::check_save(save.as_deref())?;
    let Some(path) = edits else { return Ok(()) };
    require_folder(path)?;
    require_name_for_json(path)?;
    if path == Path::new("-") || Some(path) == save.as_ref() {
        return Err(refusal(path, "--edits needs a file of its own"));
    }
    Ok(())
}

fn groups(given: Option<&Path>) -> redundancy::Result<Groups> {
    Ok(match given {
        Some(path) if path == Path::new("section") => Groups::BySection,
        Some(path) => Groups::Listed(redundancy::files::read_groups(path, None)?),
        None => Groups::None,
    })
}

fn request(command: &RedundancyDesign, project: &Project) -> redundancy::Result<DesignRequest> {
    let read_target = |path: &Option<PathBuf>| {
        path.as_ref().map(|path| redundancy::files::read_target(path, None)).transpose()
    };
    Ok(match command {
        RedundancyDesign::Brace {
            max_length,
            section,
            count,
            candidates,
            impact_and_loads,
            common,
        } => {
            let request = BraceRequest {
                max_length: *max_length,
                section: section.as_ref().map(Id::from),
                count: *count,
                losses: common
                    .results
                    .load
                    .as_ref()
                    .map(|case| impact_and_loads.options().cases([case])),
                candidates: candidates
                    .as_ref()
                    .map(|path| redundancy::files::read_candidates(path, None))
                    .transpose()?,
            };
            request.into()
        }
        RedundancyDesign::Size { target, range, groups: given, .. } => {
            let request = SizeRequest {
                range: Some(*range),
                groups: groups(given.as_deref())?,
                target: read_target(target)?,
            };
            request.into()
        }
        RedundancyDesign::Shape { target, reach, keep, .. } => {
            let nodes = project.model()?.nodes;
            let kept = id_list(keep, |id| nodes.iter().any(|node| node.id.as_str() == id));
            let request = ShapeRequest {
                keep: kept.into_iter().map(Id::from).collect(),
                reach: *reach,
                target: read_target(target)?,
            };
            request.into()
        }
    })
}
