//! `design`.

mod arguments;

pub use arguments::DesignCommand;

use crate::analyze::{self, check_outputs};
use crate::arguments::{InputOptions, OutputFormat, id_list};
use crate::failure::{Failure, Result};
use crate::files::{Staged, refusal, require_folder, require_name_for_json, stage};
use crate::print::{self, Edited, Step};
use crate::progress::Progress;
use crate::subject::Subject;
use crate::{input, plot, solvers};
use arguments::Common;
use redundancy_design::{BraceOptions, Design, ShapeOptions, SizeOptions, Summary};
use redundancy_io::{Checked, List};
use redundancy_model::wording::{significant, some_of};
use redundancy_model::{Analysis, Edit, Error, Id, Model, Report};
use redundancy_plot::{Drawing, Picture};
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

/// The files that the options name, by the key under which errors point into them.
type Lists = Vec<(&'static str, List)>;

pub fn run(command: &DesignCommand, out: &mut dyn Write) -> Result<()> {
    let Common { model: path, save, edits, results: options, input } = command.common();
    check_outputs(options, save.as_deref())?;
    if let Some(path) = edits {
        require_folder(path)?;
        require_name_for_json(path)?;
        if path == Path::new("-") || Some(path) == save.as_ref() {
            return Err(refusal(path, "--edits needs a file of its own"));
        }
    }
    let (progress, stop) = (Progress::new(), Arc::new(AtomicBool::new(false)));
    let source = input::read_to_analyse(
        path,
        &InputOptions { load_case: options.load.clone(), ..input.clone() },
        &progress,
    )?;
    let Checked::Structure(structure) = source.content else {
        return Err(Failure::Input(
            "`design` needs nodes and members, and a bare matrix has none".into(),
        ));
    };
    let blame = |error: Error| Failure::in_model(path, &error);
    let is_searching = Arc::new(AtomicBool::new(true));
    let flags = [stop.clone(), is_searching.clone()];
    let settings = solvers::settings(&options.engine, &progress)
        .cancel_when(move || flags.iter().all(|flag| flag.load(Relaxed)));
    let mut old =
        Analysis::of_structure(*structure, solvers::chooser(&options.engine, 0, false)?, settings)
            .map_err(blame)?;
    let old_report = old.report().map_err(blame)?;
    options.load.iter().try_for_each(|case| old.solve(case).map(drop)).map_err(blame)?;

    // The first Ctrl-C keeps the best so far, and the second ends the program.
    flag::register_conditional_shutdown(SIGINT, 130, stop.clone())?;
    flag::register(SIGINT, stop)?;
    let mut lists = Lists::new();
    let found = search(command, &old, &mut lists)?;
    let Design { analysis, edits: changes, summary, .. } =
        found.map_err(|error| locate(&error, &lists).unwrap_or_else(|| blame(error)))?;
    is_searching.store(false, Relaxed);
    let old_model = old.model();
    let before = old.redundancies();
    // Only the JSON has the steps.
    let listed = if options.output.format == OutputFormat::Json { &changes[..] } else { &[] };
    let steps = timed_steps(&mut old, listed).map_err(blame)?;

    let (new_model, subject) = (analysis.model(), Subject::Structure(Box::new(analysis)));
    let mut results = analyze::results(&subject, options, &progress).map_err(blame)?;
    results.edited = Some(Edited { before, indeterminacy: old_report.indeterminacy, steps });
    results.design = Some(serde_json::to_value(&summary).map_err(std::io::Error::other)?);
    results.report.warnings.splice(0..0, source.warnings.into_iter().chain(summary.warnings()));
    progress.warn(&results.report.warnings);

    let mut files = analyze::stage_files(&subject, options, save.as_deref(), &progress)?;
    files.extend(
        edits
            .as_deref()
            .map(|path| stage(path, |out| redundancy_io::write_edits(out, &changes)))
            .transpose()?,
    );
    let sides =
        || draw(command.common(), [(&old_model, &old_report), (&new_model, &results.report)]);
    if let Some(analysis) = subject.analysis() {
        let page = plot::Page {
            source: path,
            analysis,
            case: options.load.as_ref(),
            losses: None,
            warnings: &results.report.warnings,
        };
        files.extend(plot::stage(&options.output, page, &progress, sides)?);
    }
    files.into_iter().try_for_each(Staged::commit)?;
    progress.clear();
    if options.output.format == OutputFormat::Table {
        write_summary(out, &summary, options.output.top)?;
    }
    Ok(print::results(out, &results, &options.output)?)
}

/// Makes the edits as `edit` would, to report how each went.
fn timed_steps(analysis: &mut Analysis, edits: &[Edit]) -> redundancy_model::Result<Vec<Step>> {
    let mut steps = Vec::new();
    for edit in edits {
        let start = Instant::now();
        let method = analysis.apply(edit)?.method.to_string();
        let seconds = start.elapsed().as_secs_f64();
        let indeterminacy = analysis.engine().indeterminacy();
        steps.push(Step { op: edit.name(), method, seconds, indeterminacy });
    }
    Ok(steps)
}

/// The outer error is one of a file, and the inner one of the search.
fn search(
    command: &DesignCommand,
    analysis: &Analysis,
    lists: &mut Lists,
) -> Result<redundancy_model::Result<Design>> {
    let model = analysis.model();
    Ok(match command {
        DesignCommand::Brace { max_length, section, count, candidates, .. } => {
            let mut options =
                max_length.iter().copied().fold(BraceOptions::default(), BraceOptions::max_length);
            options = section.iter().fold(options, BraceOptions::section);
            options = count.iter().copied().fold(options, BraceOptions::count);
            if let Some(path) = candidates {
                options =
                    options.candidates(read(path, "candidates", ["start", "end"], lists)?.pairs());
            }
            redundancy_design::brace(analysis, &options)
        }
        DesignCommand::Size { target, range, groups, .. } => {
            let options = SizeOptions::default().range(range.0, range.1).groups(match groups {
                Some(path) if path == Path::new("section") => model
                    .members
                    .iter()
                    .map(|member| (member.id.clone(), member.section.clone()))
                    .collect(),
                Some(path) => read(path, "groups", ["id", "group"], lists)?.pairs(),
                None => Vec::new(),
            });
            redundancy_design::size(
                analysis,
                &read_target(target.as_deref(), lists)?
                    .into_iter()
                    .fold(options, SizeOptions::target),
            )
        }
        DesignCommand::Shape { target, reach, keep, .. } => {
            let kept = id_list(keep, |id| model.nodes.iter().any(|node| node.id.as_str() == id));
            let options =
                reach.iter().copied().fold(ShapeOptions::default().keep(kept), ShapeOptions::reach);
            redundancy_design::shape(
                analysis,
                &read_target(target.as_deref(), lists)?
                    .into_iter()
                    .fold(options, ShapeOptions::target),
            )
        }
    })
}

fn read<'a>(
    path: &Path,
    key: &'static str,
    columns: [&str; 2],
    lists: &'a mut Lists,
) -> Result<&'a mut List> {
    Ok(&mut lists.push_mut((key, List::read(path, columns)?)).1)
}

fn read_target(path: Option<&Path>, lists: &mut Lists) -> Result<Option<Vec<(Id, f64)>>> {
    path.map(|path| Ok(read(path, "target", ["id", "redundancy"], lists)?.numbers()?)).transpose()
}

/// An error about an entry of a list, with its file and line.
fn locate(error: &Error, lists: &Lists) -> Option<Failure> {
    let Error::Invalid { pointer, .. } = error else { return None };
    let (key, index) = pointer.strip_prefix('/')?.split_once('/')?;
    Some(lists.iter().find(|list| list.0 == key)?.1.error_in(index.parse().ok()?, error).into())
}

fn draw(common: &Common, sides: [(&Model, &Report); 2]) -> Result<Picture> {
    let picture = |(name, (model, report)): (&str, (&Model, &Report))| {
        let title =
            plot::title(&common.model, format_args!("{name}, n_s = {}", report.indeterminacy));
        plot::picture(
            Drawing::new(model, &title).report(report).scaled_with(sides[0].1, sides[1].1),
            &common.results.output,
        )
    };
    Ok(Picture::grid(
        &["before", "after"].into_iter().zip(sides).map(picture).collect::<Result<Vec<_>>>()?,
        2,
    ))
}

fn write_summary(out: &mut dyn Write, summary: &Summary, top: usize) -> std::io::Result<()> {
    summary.verdict().iter().try_for_each(|line| writeln!(out, "{line}"))?;
    let row = |brace: &redundancy_design::Proposal| {
        let [start, end] = brace.member.nodes.each_ref().map(Id::on_one_line);
        let helped = brace
            .helps
            .as_ref()
            .filter(|_| brace.cures.is_empty())
            .map(|id| Id::from(id).on_one_line());
        vec![
            brace.member.id.on_one_line(),
            start,
            end,
            significant(brace.length),
            some_of(brace.cures.iter().map(Id::on_one_line)),
            helped.unwrap_or_default(),
        ]
    };
    if !summary.braces.is_empty() {
        writeln!(out)?;
        let header = ["new bar", "from", "to", "length", "cures", "helps most"];
        print::table(
            out,
            header.map(String::from).into(),
            summary.braces.iter().take(top).map(row),
        )?;
    }
    match summary.braces.len().saturating_sub(top) {
        0 => writeln!(out),
        more => writeln!(out, "{more} more: --top N lists more\n"),
    }
}
