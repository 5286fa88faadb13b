//! Load cases, their loads and their combinations.

use super::catalogue;
use super::connections::{is_local, is_on_member};
use super::settings::Settings;
use super::units::{FORCE, LINE_FORCE, MOMENT, Quantity, SMALL_ANGLE, SMALL_LENGTH, Units};
use super::workbook::Workbook;
use crate::Result;
use crate::building::{Cases, Frame, Index, Row, Run, is_listed, plain};
use redundancy_model::math::{Axes, GLOBAL, Vector, combine, times};
use redundancy_model::{Load, LoadAxes, LoadCase, Named};

const GRAVITY: f64 = 9.81;
const MAX_REPEATS: f64 = 1000.0;

pub(super) fn cases(book: &Workbook, settings: &Settings, frame: &Frame<'_>) -> Named<LoadCase> {
    let mut cases = Cases::new("load case");
    let mut all = Named::default();
    let fault = read(book, settings, frame, &mut cases).err();
    cases.move_into(&mut all, fault.as_ref(), |name| Some(name.into()));
    all
}

fn read<'a>(
    book: &'a Workbook,
    settings: &Settings,
    frame: &Frame<'_>,
    cases: &mut Cases<'a>,
) -> Result<()> {
    for row in book.rows("StructuralLoadCase") {
        let weighs = row.is("Load type", "Self weight")?;
        let case = if weighs {
            LoadCase::default().with_gravity(times(-GRAVITY, settings.up))
        } else {
            LoadCase::default()
        };
        cases.define(row, "Name", Ok(case))?;
    }
    let combinations: Vec<_> =
        book.rows("StructuralLoadCombination").map(|row| (row, combination(row, cases))).collect();
    for (row, case) in combinations {
        cases.define(row, "Name", case)?;
    }
    let units = settings.units;
    let supports = Index::of_rows("support", book.rows("StructuralPointSupport"), "Name");
    for sheet in &book.sheets {
        let name = plain(&sheet.name);
        let is_movement = is_listed("StructuralPointSupportDef*", &name);
        for row in sheet.rows().filter(|_| is_movement || catalogue::is_of_loads(&name)) {
            cases.load(row, "Load case", || match name.as_str() {
                "structuralpointaction" => point_loads(row, 0, units, frame),
                "structuralpointmoment" => point_loads(row, 1, units, frame),
                "structuralcurveaction" => line_loads(row, units, frame),
                _ if is_movement => {
                    Ok(vec![movement(row, supports.as_ref().map_err(Clone::clone)?, units, frame)?])
                }
                _ => Err(row.error("loads of this kind are not read")),
            })?;
        }
    }
    Ok(())
}

fn combination(row: Row<'_>, cases: &Cases<'_>) -> Result<LoadCase> {
    if row.is("Category", "According national standard")?
        || row.is("Category", "According to national standard")?
    {
        return Err(row.error("this combination stands for all that a national standard asks for, and their factors are not in the file. Export them as linear combinations"));
    }
    if row.has("Type") && !row.is("Type", "Linear")? {
        return Err(row.fault("Type", "is no linear combination"));
    }
    let mut case = LoadCase::default();
    for title in row.titles() {
        let key = plain(title);
        let Some(number) = key.strip_prefix("loadcasename") else { continue };
        let factor = row.number(&format!("Load factor {number}"))?;
        let multiplier = row.number(&format!("Multiplier {number}|Load multiplier {number}"))?;
        if factor.or(multiplier).is_none() {
            return Err(row.missing(&format!("Load factor {number}")));
        }
        case = case.plus(
            factor.unwrap_or(1.0) * multiplier.unwrap_or(1.0),
            cases.0.name(cases.0.named_by(row, title)?),
        );
    }
    if case.factors.is_empty() { Err(row.missing("Load case name 1")) } else { Ok(case) }
}

/// The vector of a row's `Direction`, from the cell under one of the two keys.
fn directed(
    row: Row<'_>,
    [value, vector]: [&str; 2],
    quantity: Quantity,
    units: Units,
) -> Result<Vector> {
    let choices = [
        ("X", Some(0)),
        ("Y", Some(1)),
        ("Z", Some(2)),
        ("Mx", Some(0)),
        ("My", Some(1)),
        ("Mz", Some(2)),
        ("Vector", None),
    ];
    if row.text("Direction")?.starts_with('-') {
        return Err(row.fault("Direction", "has a sign, which belongs to the value"));
    }
    match row.choice("Direction", None, &choices)? {
        Some(axis) => Ok(times(units.required(row, value, quantity)?, GLOBAL[axis])),
        None => units.vector(row, vector, quantity),
    }
}

fn run_of<'f>(row: Row<'_>, key: &str, frame: &'f Frame<'_>) -> Result<&'f Run> {
    Ok(&frame.runs[frame.runs.named_by(row, key)?])
}

/// `part` is 0 for forces and 1 for moments.
fn point_loads(row: Row<'_>, part: usize, units: Units, frame: &Frame<'_>) -> Result<Vec<Load>> {
    let mut action = [[0.0; 3]; 2];
    action[part] = directed(row, ["Value", "Vector (X;Y;Z)|Vector"], [FORCE, MOMENT][part], units)?;
    let blank = row.has("Reference member") && !row.has("Reference node");
    if !row.choice("Force action", Some(blank), &[("In node", false), ("On beam", true)])? {
        // The specification gives a node the global axes as its local ones.
        return Ok(vec![
            frame.load_on(row, "Reference node")?.1.force(action[0]).moment(action[1]),
        ]);
    }
    let run = run_of(row, "Reference member", frame)?;
    let repeats = row.number_or("Repeat (n)|Repeat", 1.0)?;
    if !(0.0..=MAX_REPEATS).contains(&repeats) || repeats.fract() != 0.0 {
        return Err(row.fault("Repeat (n)|Repeat", "is no whole number up to 1000"));
    }
    let load = |step: u32| {
        let share = units.share(row, "Position x", run.length(), step.into())?;
        let axes = if is_local(row)? { run.axes_at(share) } else { GLOBAL };
        Ok(run.point_load(frame, share, action.map(|vector| combine(&axes, &vector))))
    };
    (0..(repeats as u32).max(1)).map(load).collect()
}

fn line_loads(row: Row<'_>, units: Units, frame: &Frame<'_>) -> Result<Vec<Load>> {
    if row.has("Force action") && !row.is("Force action", "On beam")? {
        return Err(row.fault("Force action", "is not read: only loads On beam are"));
    }
    for key in ["Eccentricity ey", "Eccentricity ez"] {
        if row.number_or(key, 0.0)? != 0.0 {
            return Err(row.fault(key, "makes a moment along the member, which is not read"));
        }
    }
    let run = run_of(row, "Member", frame)?;
    if run.is_divided() && row.is("Extent", "Span")? {
        return Err(row.fault("Extent", "does not say which span of the member is loaded"));
    }
    let first = directed(row, ["Value 1", "Vector 1(X;Y;Z)|Vector 1"], LINE_FORCE, units)?;
    let varies = row.choice(
        "Distribution",
        Some(false),
        &[("Uniform", false), ("Trapez", true), ("Trapezoidal", true)],
    )?;
    let mut values = [
        first,
        if varies {
            directed(row, ["Value 2", "Vector 2(X;Y;Z)|Vector 2"], LINE_FORCE, units)?
        } else {
            first
        },
    ];
    let mut shares = if row.has("Start point") || row.has("End point") {
        [
            units.share(row, "Start point", run.length(), 0.0)?,
            units.share(row, "End point", run.length(), 0.0)?,
        ]
    } else if row.is("Origin", "From end")? {
        [1.0, 0.0]
    } else {
        [0.0, 1.0]
    };
    if shares[0] == shares[1] {
        return Err(row.fault("End point", "is the Start point, so the load has no length"));
    }
    if shares[0] > shares[1] {
        shares.reverse();
        values.reverse();
    }
    let is_local = is_local(row)?;
    let is_projected =
        row.choice("Location", Some(false), &[("Length", false), ("Projection", true)])?;
    let global = |axes: &Axes, value: Vector| match (is_local, is_projected) {
        (true, _) => combine(axes, &value),
        (false, true) => {
            [0, 1, 2].map(|axis| value[axis] * (1.0 - axes[0][axis].powi(2)).max(0.0).sqrt())
        }
        (false, false) => value,
    };
    Ok(run.line_load(frame, shares, |axes| values.map(|value| global(axes, value))))
}

fn movement(
    row: Row<'_>,
    supports: &Index<'_, ()>,
    units: Units,
    frame: &Frame<'_>,
) -> Result<Load> {
    let support = supports.row(supports.named_by(row, "Point support")?);
    if is_on_member(support)? {
        return Err(row.error("the movement of a support on a beam is not read"));
    }
    let index = row.choice(
        "Direction",
        None,
        &[("X", 0), ("Y", 1), ("Z", 2), ("Rx", 3), ("Ry", 4), ("Rz", 5)],
    )?;
    let (key, quantity) =
        [("Translation value", SMALL_LENGTH), ("Rotation value", SMALL_ANGLE)][index / 3];
    let mut movement = [[0.0; 3]; 2];
    movement[index / 3][index % 3] = units.required(row, key, quantity)?;
    Ok(frame.load_on(support, "Node")?.1.moved(movement[0], movement[1]).in_axes(LoadAxes::Global))
}
