//! The command `pairs`.

use crate::arguments::loss::PairsArguments;
use crate::failure::{Result, checked};
use crate::files::{commit_all, refusal};
use crate::loss::analyse_model;
use crate::progress::Progress;
use crate::settings::settings;
use crate::{plot, print};
use redundancy::{Safety, Scene};
use std::io::Write;

pub(crate) fn run(arguments: &PairsArguments, out: &mut dyn Write) -> Result<()> {
    let PairsArguments { model, load, conditions, output, engine, input } = arguments;
    plot::check(output)?;
    if let Some(path) = output.plot.as_ref().filter(|path| plot::is_page(path)) {
        return Err(refusal(path, "pairs are drawn as .svg or .png"));
    }
    let progress = Progress::new();
    let mut settings = settings(engine, &progress)?;
    settings.choice.every_loss = true;
    let project = analyse_model(model, load.first(), input, &settings, &progress)?;
    let pairs = project.pairs(&conditions.options(load))?;
    progress.warn(&pairs.warnings);
    commit_all(plot::stage(&project, Scene::Pairs(&pairs), output, &progress)?)?;
    progress.clear();
    let printed = print::pairs(out, &pairs, &project.analysis()?.load_cases(), output);
    checked(printed, &output.check, pairs.verdict().safety == Safety::Pass)
}
