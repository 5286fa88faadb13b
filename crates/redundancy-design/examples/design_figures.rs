//! Redraws the pictures of docs/method.md into a folder. `cargo xtask figures` runs it.

use redundancy_design::{BraceOptions, ShapeOptions, SizeOptions, brace, shape, size};
use redundancy_faer::Faer;
use redundancy_model::{Analysis, examples};
use redundancy_plot::{Drawing, Picture};
use std::error::Error;
use std::path::PathBuf;

/// Side by side, in the same colours.
fn row(stages: &[(&str, &Analysis)]) -> Result<String, Box<dyn Error>> {
    let first = stages[0].1.report()?;
    let last = stages[stages.len() - 1].1.report()?;
    let mut pictures = Vec::new();
    for (title, analysis) in stages {
        let model = analysis.model();
        let report = analysis.report()?;
        pictures.push(
            Drawing::new(&model, title).report(&report).scaled_with(&first, &last).picture()?,
        );
    }
    Ok(Picture::grid(&pictures, stages.len()).svg())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).ok_or("name the folder to draw into")?);
    let frame = Analysis::new(examples::frame_a(), Faer::default())?;
    let braced = brace(&frame, &BraceOptions::default())?.analysis;
    std::fs::write(
        folder.join("design-brace.svg"),
        row(&[("Frame A", &frame), ("Braced", &braced)])?,
    )?;

    let truss = Analysis::new(examples::intro_b(), Faer::default())?;
    let sized = size(&truss, &SizeOptions::default())?.analysis;
    let shaped =
        shape(&truss, &ShapeOptions { reach: Some(0.3), ..ShapeOptions::default() })?.analysis;
    let stages = [("Truss B", &truss), ("Sized", &sized), ("Shaped", &shaped)];
    Ok(std::fs::write(folder.join("design-even.svg"), row(&stages)?)?)
}
