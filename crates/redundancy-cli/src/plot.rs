//! `--plot`, with its quantity and its view.

use crate::arguments::{OutputOptions, QuantityChoice};
use crate::failure::{Failure, Result};
use crate::files::{self, Staged, has_ending, refusal, require_folder};
use crate::progress::Progress;
use redundancy_plot::{Drawing, Picture, Quantity};
use std::path::Path;

pub fn check(options: &OutputOptions) -> Result<()> {
    let Some(path) = &options.plot else { return Ok(()) };
    if !has_ending(path, "svg") && !has_ending(path, "png") {
        return Err(refusal(path, "a plot's name ends in .svg or .png"));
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

/// Draws the picture if one is asked for.
pub fn stage(
    options: &OutputOptions,
    progress: &Progress,
    draw: impl FnOnce() -> Result<Picture>,
) -> Result<Option<Staged>> {
    let Some(path) = &options.plot else { return Ok(None) };
    progress.show("drawing", 0.0);
    let bytes = match has_ending(path, "png") {
        true => draw()?.png().map_err(std::io::Error::other)?,
        false => draw()?.svg().into_bytes(),
    };
    files::stage(path, |out| out.write_all(&bytes)).map(Some)
}
