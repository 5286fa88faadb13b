//! The command `example`.

use crate::arguments::Example;
use crate::failure::{Failure, Result};
use redundancy::examples::{self, Family};
use std::io::Write;

pub(crate) fn run(
    name: Example,
    k: Option<u64>,
    with_loads: bool,
    out: &mut dyn Write,
) -> Result<()> {
    if with_loads && !matches!(name, Example::FrameA | Example::FrameB | Example::FrameC) {
        return Err(Failure::input("--loads goes with frame-a, frame-b and frame-c"));
    }
    let is_scalable =
        matches!(name, Example::Cube | Example::Roof | Example::Tower | Example::Frame);
    if k.is_some() && !is_scalable {
        return Err(Failure::input(
            "--k is the size of the cube, roof, tower or frame, and no other example has one",
        ));
    }
    let k = k.unwrap_or(3) as usize;
    let mut model = match name {
        Example::IntroA => examples::intro_a(),
        Example::IntroB => examples::intro_b(),
        Example::IntroC => examples::intro_c(),
        Example::FrameA => examples::frame_a(),
        Example::FrameB => examples::frame_b(),
        Example::FrameC => examples::frame_c(),
        Example::Cube => Family::Cube.model(k),
        Example::Roof => Family::Roof.model(k),
        Example::Tower => Family::Tower.model(k),
        Example::Frame => Family::Frame.model(k),
    };
    if with_loads {
        model = examples::with_frame_loads(model);
    }
    Ok(redundancy::files::write_model(out, &model)?)
}
