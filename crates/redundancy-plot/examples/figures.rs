//! Redraws Figures 2 to 6 of Krake et al. 2022 and the tutorial's into a folder. `cargo xtask figures` runs it.

use redundancy_assess::Assess;
use redundancy_assess::LossOptions;
use redundancy_faer::Faer;
use redundancy_model::{Analysis, Member, Result, examples};
use redundancy_plot::{Drawing, Picture, Quantity, structure};
use std::path::PathBuf;

/// The structure, and its redundancy.
fn views(analysis: &Analysis, name: &str) -> Result<[Picture; 2]> {
    let model = analysis.model();
    let report = analysis.report()?;
    let title = format!("Redundancy of {name}: n_s = {}", report.indeterminacy);
    Ok([
        structure(&model, None, &format!("System {name}")),
        structure(&model, Some(&report), &title),
    ])
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(std::env::args().nth(1).ok_or("name the folder to draw into")?);
    let save = |number: u8, pictures: &[Picture], columns| {
        std::fs::write(
            folder.join(format!("figure-{number}.svg")),
            Picture::grid(pictures, columns).svg(),
        )
    };

    let mut truss = Analysis::new(examples::intro_a(), Faer::default())?;
    let [a, a_redundancy] = views(&truss, "A")?;
    truss.add(Member::bar(3, 2, 3, "bar"))?;
    let [b, b_redundancy] = views(&truss, "B")?;
    truss.remove(4)?;
    let [c, c_redundancy] = views(&truss, "C")?;
    save(2, &[a, b, c, a_redundancy, b_redundancy, c_redundancy], 3)?;

    let mut frame = Analysis::new(examples::frame_a(), Faer::default())?;
    save(3, &views(&frame, "A")?, 2)?;
    frame.apply(&examples::frame_a_to_b())?;
    save(4, &views(&frame, "B")?, 2)?;
    frame.undo()?;
    frame.apply(&examples::frame_a_to_c())?;
    save(5, &views(&frame, "C")?, 2)?;

    save(6, &[1, 2, 3].map(|k| structure(&examples::cube(k), None, &format!("k = {k}"))), 3)?;

    let frame = Analysis::new(examples::with_frame_loads(examples::frame_b()), Faer::default())?;
    let model = frame.model();
    let pairs = frame.pairs(&LossOptions::default())?;
    let picture = Drawing::new(&model, "Frame B: critical sets").pairs(&pairs).picture()?;
    std::fs::write(folder.join("pairs.svg"), picture.svg())?;

    let lost = "column-B5".into();
    let losses = frame.losses(&LossOptions::default().cases(["floors"]))?;
    let response = frame.without(&lost, &LossOptions::default())?.solve("floors")?;
    let pictures = [
        Drawing::new(&model, "Each member lost").losses(&losses).picture()?,
        Drawing::new(&model, "Without column-B5")
            .response(&response)
            .without(std::slice::from_ref(&lost))
            .picture()?,
    ];
    std::fs::write(folder.join("losses.svg"), Picture::grid(&pictures, 2).svg())?;

    let losses = frame.losses(&LossOptions::default().cases(["both"]))?;
    let shape = frame.intact()?.buckling_shape("both")?.ok_or("the frame does not buckle")?;
    let title = format!("Buckling factor {:.0}", shape.factor);
    let pictures = [
        Drawing::new(&model, &title).buckled(&shape).picture()?,
        Drawing::new(&model, "Envelope").losses(&losses).quantity(Quantity::Envelope).picture()?,
    ];
    std::fs::write(folder.join("checks.svg"), Picture::grid(&pictures, 2).svg())?;
    Ok(())
}
