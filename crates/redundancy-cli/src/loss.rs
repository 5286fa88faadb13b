//! `loss`.

use crate::arguments::{InputOptions, LossArguments, OutputFormat, QuantityChoice, id_list};
use crate::failure::{Failure, Result};
use crate::files::Staged;
use crate::progress::Progress;
use crate::{input, plot, print, solvers};
use redundancy_io::Checked;
use redundancy_model::{
    Analysis, Consequence, Error, LossOptions, Losses, MemberLoss, Redistribution,
};
use redundancy_plot::{Drawing, Picture};
use std::io::Write;
use std::path::Path;

pub fn run(
    path: &Path,
    options: &LossArguments,
    input: InputOptions,
    out: &mut dyn Write,
) -> Result<()> {
    plot::check(&options.output)?;
    let choose = solvers::chooser(&options.engine, 0, false)?;
    let (progress, input) =
        (Progress::new(), InputOptions { load_case: options.load.first().cloned(), ..input });
    let source = input::read_to_analyse(path, &input, &progress)?;
    let Checked::Structure(structure) = source.content else {
        return Err(Failure::Input(
            "`loss` needs nodes and members, and a bare matrix has none: use `analyze`".into(),
        ));
    };
    let blame = |error: Error| Failure::in_model(path, &error);

    progress.show("assembling", 0.0);
    let settings = solvers::settings(&options.engine, &progress);
    let mut analysis = Analysis::of_structure(*structure, choose, settings).map_err(blame)?;
    let mut losses = analysis.losses(&request(&analysis, options)).map_err(blame)?;
    losses.warnings.splice(0..0, source.warnings);
    progress.warn(&losses.warnings);

    let single = match &losses.members[..] {
        [loss] if !options.members.is_empty() => Some(loss),
        _ => None,
    };
    let followed = single.filter(|_| options.output.format != OutputFormat::Csv);
    let followed = followed
        .map(|loss| follow(&mut analysis, loss, options.impact))
        .transpose()
        .map_err(blame)?;
    let page = plot::Page {
        source: path,
        analysis: &analysis,
        case: options.load.first(),
        losses: Some(&losses),
        warnings: &losses.warnings,
    };
    let plotted = plot::stage(&options.output, page, &progress, || {
        draw(&analysis, &losses, single, path, options)
    })?;
    plotted.map_or(Ok(()), Staged::commit)?;
    progress.clear();
    Ok(print::losses(out, &losses, followed.as_ref(), &options.output)?)
}

fn request(analysis: &Analysis, options: &LossArguments) -> LossOptions {
    let request = LossOptions::default().cases(&options.load).impact(options.impact);
    let ids = id_list(&options.members, |id| analysis.contains(id));
    if options.members.is_empty() { request } else { request.members(ids) }
}

/// What comes of a single loss.
pub enum Followed {
    Redistribution(Redistribution),
    /// What moves, or which load is left without support.
    Collapse(String),
}

fn follow(
    analysis: &mut Analysis,
    loss: &MemberLoss,
    impact: f64,
) -> redundancy_model::Result<Followed> {
    match analysis.redistribution(&loss.id, loss.worst_case(), impact) {
        Ok(found) if loss.consequence != Consequence::Collapse => {
            Ok(Followed::Redistribution(found))
        }
        Ok(_) if loss.critical => Ok(Followed::Collapse("makes one more mechanism".into())),
        Ok(_) => Ok(Followed::Collapse("leaves a load that no other member can carry".into())),
        Err(error @ Error::Mechanism { .. }) => Ok(Followed::Collapse(error.to_string())),
        Err(error) => Err(error),
    }
}

fn draw(
    analysis: &Analysis,
    losses: &Losses,
    single: Option<&MemberLoss>,
    source: &Path,
    options: &LossArguments,
) -> Result<Picture> {
    let (model, blame) = (analysis.model(), |error: Error| Failure::in_model(source, &error));
    if let Some((loss, case)) = single.and_then(|loss| Some((loss, loss.worst_case()?))) {
        let response = analysis.solve_without(&loss.id, case, options.impact).map_err(blame)?;
        let title = plot::title(
            source,
            format_args!("without {}, load case {case}, impact {}", loss.id, losses.impact),
        );
        return plot::picture(
            Drawing::new(&model, &title).response(&response).without(&loss.id),
            &options.output,
        );
    }
    let title = plot::title(source, format_args!("each member lost, {}", losses.loads()));
    let report =
        (options.output.quantity == Some(QuantityChoice::Redundancy)).then(|| analysis.report());
    let report = report.transpose().map_err(blame)?;
    plot::picture(
        report.iter().fold(Drawing::new(&model, &title).losses(losses), Drawing::report),
        &options.output,
    )
}
