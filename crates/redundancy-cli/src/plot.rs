//! `--plot`, with its quantity and its view.

use crate::arguments::{OutputOptions, QuantityChoice};
use crate::failure::{Failure, Result};
use crate::files::{self, Staged, has_ending, refusal, require_folder};
use crate::progress::Progress;
use redundancy_model::{Analysis, Losses, Warning};
use redundancy_plot::{Drawing, Picture, Quantity};
use std::path::Path;

pub fn check(options: &OutputOptions) -> Result<()> {
    let Some(path) = &options.plot else { return Ok(()) };
    if !(has_ending(path, "svg") || has_ending(path, "png") || has_ending(path, "html")) {
        return Err(refusal(path, "a plot's name ends in .svg or .png, or .html"));
    }
    require_folder(path)
}

pub fn title(source: &Path, rest: std::fmt::Arguments<'_>) -> String {
    match source.file_name().filter(|name| *name != "-") {
        Some(name) => format!("{}: {rest}", name.display()),
        None => rest.to_string(),
    }
}

pub fn picture(drawing: Drawing<'_>, options: &OutputOptions) -> Result<Picture> {
    let quantity = options.quantity.map(|choice| match choice {
        QuantityChoice::Redundancy => Quantity::Redundancy,
        QuantityChoice::Reserve => Quantity::Reserve,
        QuantityChoice::Tension => Quantity::Tension,
        QuantityChoice::Stress => Quantity::Stress,
        QuantityChoice::Utilisation => Quantity::Utilisation,
        QuantityChoice::Displacement => Quantity::Displacement,
    });
    let drawing = quantity
        .into_iter()
        .fold(drawing, Drawing::quantity)
        .view(options.view.unwrap_or_default());
    drawing.picture().map_err(|error| Failure::Input(error.to_string()))
}

/// What a page shows.
pub struct Page<'a> {
    pub source: &'a Path,
    pub analysis: &'a Analysis,
    pub case: Option<&'a String>,
    pub losses: Option<&'a Losses>,
    pub warnings: &'a [Warning],
}

fn html(page: &Page<'_>, options: &OutputOptions) -> Result<String> {
    let view = redundancy_editor::Standalone {
        name: page.source.file_name().unwrap_or_default().to_string_lossy().into(),
        case: page.case.map(Into::into),
        losses: page.losses,
        warnings: page.warnings,
        quantity: options.quantity.map(|quantity| format!("{quantity:?}").to_lowercase()),
        angles: options.view.and_then(redundancy_plot::View::angles),
    };
    view.html(page.analysis).map_err(|error| Failure::in_model(page.source, &error))
}

/// Draws the picture if one is asked for.
pub fn stage(
    options: &OutputOptions,
    page: Page<'_>,
    progress: &Progress,
    draw: impl FnOnce() -> Result<Picture>,
) -> Result<Option<Staged>> {
    let Some(path) = &options.plot else { return Ok(None) };
    progress.show("drawing", 0.0);
    let bytes = if has_ending(path, "html") {
        if options.quantity.is_some() {
            // The page refuses the quantities that a picture would.
            draw()?;
        }
        html(&page, options)?.into_bytes()
    } else if has_ending(path, "png") {
        draw()?.png().map_err(std::io::Error::other)?
    } else {
        draw()?.svg().into_bytes()
    };
    files::stage(path, |out| out.write_all(&bytes)).map(Some)
}
