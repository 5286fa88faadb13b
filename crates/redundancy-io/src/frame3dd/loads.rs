//! The static load cases. What goes wrong here refuses cases, and never the structure.

use super::Numbers;
use crate::{Result, share_of};
use redundancy_model::math::{halves, padded};
use redundancy_model::{Load, LoadAxes, LoadCase, Named};

/// Frame3DD itself reads up to 128.
const MOST_CASES: usize = 10_000;

/// `lengths` are the elements'. `check` sees each case's lines once it is read.
pub(super) fn cases(
    numbers: &mut Numbers<'_>,
    nodes: usize,
    lengths: &[f64],
    check: impl Fn(&Numbers<'_>, usize) -> Result<()>,
) -> Named<LoadCase> {
    let mut found = Named::default();
    if numbers.words.len() == 0 {
        return found;
    }
    let mut first_line = numbers.line;
    let count =
        (numbers.reals(["the geometry switch", "the exaggeration", "the zoom", "the step"]))
            .and_then(|_| numbers.integer("the number of load cases", 0, MOST_CASES));
    // The numbers have no names, so after one fault nothing that follows can be trusted.
    let mut fault = count.as_ref().err().cloned();
    for number in 1..=count.unwrap_or(1) {
        let read = fault.clone().map_or_else(
            || {
                let case = case(numbers, nodes, lengths);
                check(numbers, std::mem::replace(&mut first_line, numbers.line)).and(case)
            },
            Err,
        );
        fault = read.as_ref().err().cloned();
        found.insert(number, read.unwrap_or_else(|error| LoadCase::refused(error.to_string())));
    }
    found
}

fn case(numbers: &mut Numbers<'_>, nodes: usize, lengths: &[f64]) -> Result<LoadCase> {
    let gravity = numbers.reals(["gravity"; 3])?;
    let mut loads = Vec::new();
    let element = |numbers: &mut Numbers<'_>| {
        let id = numbers.integer("a loaded element", 1, lengths.len())?;
        Ok((Load::on_member(id).in_axes(LoadAxes::Local), lengths[id - 1]))
    };
    let mut seen = vec![false; nodes];
    for _ in 0..numbers.count("node loads", 7)? {
        let load = Load::on_node(numbers.new_id("the loaded node", &mut seen)?);
        let [force, moment] = halves(numbers.reals(["a node load"; 6])?);
        loads.push(load.force(force).moment(moment));
    }
    for _ in 0..numbers.count("uniform loads", 4)? {
        loads.push(element(numbers)?.0.uniform(numbers.reals(["a uniform load"; 3])?));
    }
    for _ in 0..numbers.count("trapezoidal loads", 13)? {
        let (load, length) = element(numbers)?;
        for axis in 0..3 {
            let [from, to, first, last] = numbers.reals(["a trapezoidal load"; 4])?;
            let along = |value: f64| padded(&[0.0, 0.0, value][2 - axis..]);
            if from != to && [first, last] != [0.0; 2] {
                let extent = [from, to].map(|distance| share_of(distance, length));
                loads.push(load.clone().varying(extent, along(first), along(last)));
            }
        }
    }
    for _ in 0..numbers.count("point loads", 5)? {
        let ((load, length), [force @ .., distance]) =
            (element(numbers)?, numbers.reals(["a point load"; 4])?);
        loads.push(load.force(force).at(share_of(distance, length)));
    }
    for _ in 0..numbers.count("temperature loads", 8)? {
        let (load, length) = element(numbers)?;
        loads.push(warmed(load, length, numbers.reals(["a temperature load"; 7])?));
    }
    seen.fill(false);
    for _ in 0..numbers.count("prescribed displacements", 7)? {
        let load = Load::on_node(numbers.new_id("the displaced node", &mut seen)?);
        let [shift, turn] = halves(numbers.reals(["a prescribed displacement"; 6])?);
        loads.push(load.moved(shift, turn));
    }
    let case = LoadCase::new(loads);
    Ok(if gravity == [0.0; 3] { case } else { case.with_gravity(gravity) })
}

/// From the expansion, the section's sizes along y and z, and the warming of its four faces.
fn warmed(load: Load, length: f64, [expansion, height, width, faces @ ..]: [f64; 7]) -> Load {
    let curvature = |difference: f64, size: f64| {
        if difference == 0.0 { 0.0 } else { expansion * difference / size }
    };
    let mut load = load.too_long(expansion * length * faces.iter().sum::<f64>() / 4.0);
    load.curvature_z = curvature(faces[1] - faces[0], height);
    load.curvature_y = curvature(faces[2] - faces[3], width);
    load
}
