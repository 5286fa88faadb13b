//! The option `--plot`, with its quantity and its view.

use crate::arguments::options::OutputOptions;
use crate::failure::{Failure, Result};
use crate::files::{self, Staged, has_ending, refusal, require_folder};
use crate::progress::Progress;
use redundancy::{Picture, Project, Scene, Style};
use std::path::Path;

/// Refuses now what would otherwise fail after the work is done.
pub(crate) fn check(options: &OutputOptions) -> Result<()> {
    let Some(path) = &options.plot else { return Ok(()) };
    if !(has_ending(path, "svg") || has_ending(path, "png") || is_page(path)) {
        return Err(refusal(path, "a plot's name ends in .svg or .png, or .html"));
    }
    require_folder(path)
}

/// Whether the plot is the editor's page, and not a picture.
pub(crate) fn is_page(path: &Path) -> bool {
    has_ending(path, "html")
}

fn image(path: &Path, picture: &Picture) -> Result<Vec<u8>> {
    if has_ending(path, "png") {
        picture.png().map_err(Failure::other)
    } else {
        Ok(picture.svg().into_bytes())
    }
}

/// Draws the plot if one is asked for.
pub(crate) fn stage(
    project: &Project,
    scene: Scene<'_>,
    options: &OutputOptions,
    progress: &Progress,
) -> Result<Option<Staged>> {
    let Some(path) = &options.plot else { return Ok(None) };
    progress.show("drawing", 0.0);
    let mut style = Style::default();
    style.quantity = options.quantity;
    style.view = options.view.unwrap_or_default();
    let bytes = if is_page(path) {
        redundancy_editor::standalone_page(project, scene, &style)?.into_bytes()
    } else {
        image(path, &project.draw(scene, &style)?)?
    };
    files::stage(path, |out| out.write_all(&bytes)).map(Some)
}
