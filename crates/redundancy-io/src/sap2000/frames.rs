//! Frames, with all that is assigned to them.

use super::axes::Systems;
use super::catalogue::require_known;
use super::end_offsets::{Body, EndOffsets};
use super::limits::{self, Limits, is_pinned};
use super::mesh::{Mesh, Span};
use super::sections::{self, Section, Sections};
use super::steel_design::Overwrites;
use super::tables::Tables;
use super::units::Units;
use crate::Result;
use crate::building::{Fixity, Frame, Index, Line, Piece, Refusals, Restraint, Row};
use redundancy_model::math::{Axes, Vector, add, combine, difference, length};
use redundancy_model::wording::some_of;
use redundancy_model::{Kind, Warning, WarningKind};

const RELEASES: [[&str; 6]; 2] =
    [["PI", "V2I", "V3I", "TI", "M2I", "M3I"], ["PJ", "V2J", "V3J", "TJ", "M2J", "M3J"]];
const JOINT_OFFSETS: [[&str; 3]; 2] =
    [["JtOffsetXI", "JtOffsetYI", "JtOffsetZI"], ["JtOffsetXJ", "JtOffsetYJ", "JtOffsetZJ"]];
const CENTROID: u8 = 10;
const SHEAR_CENTRE: u8 = 11;

/// One frame's row in each table.
#[derive(Clone, Copy)]
struct Assigned<'a> {
    row: Row<'a>,
    section: Option<Row<'a>>,
    modifiers: Option<Row<'a>>,
    releases: Option<Row<'a>>,
    springs: Option<Row<'a>>,
    end_offsets: Option<Row<'a>>,
    insertion: Option<Row<'a>>,
    axes: [Option<Row<'a>>; 2],
    mesh: Option<Row<'a>>,
    limits: Option<Row<'a>>,
}

fn assignments<'a>(tables: &'a Tables, frames: &Index<'a, ()>) -> Result<Vec<Assigned<'a>>> {
    let table = |name| frames.assigned(tables.rows(name), "Frame");
    let section = table("FRAME SECTION ASSIGNMENTS")?;
    let modifiers = table("FRAME PROPERTY MODIFIERS")?;
    let releases = table("FRAME RELEASE ASSIGNMENTS 1 - GENERAL")?;
    let springs = table("FRAME RELEASE ASSIGNMENTS 2 - PARTIAL FIXITY")?;
    let end_offsets = table("FRAME OFFSET ALONG LENGTH ASSIGNMENTS")?;
    let insertion = table("FRAME INSERTION POINT ASSIGNMENTS")?;
    let typical = table("FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL")?;
    let advanced = table("FRAME LOCAL AXES ASSIGNMENTS 2 - ADVANCED")?;
    let mesh = table("FRAME AUTO MESH ASSIGNMENTS|FRAME AUTO SUBDIVISION ASSIGNMENTS")?;
    let limits = table("FRAME TENSION AND COMPRESSION LIMITS")?;
    let of_frame = |at: usize| Assigned {
        row: frames.row(at),
        section: section[at],
        modifiers: modifiers[at],
        releases: releases[at],
        springs: springs[at],
        end_offsets: end_offsets[at],
        insertion: insertion[at],
        axes: [typical[at], advanced[at]],
        mesh: mesh[at],
        limits: limits[at],
    };
    Ok((0..frames.len()).map(of_frame).collect())
}

/// A frame that is read, as far as that does not depend on the frames around it.
struct Placed<'a> {
    position: usize,
    line: Line<'a>,
    body: Body<'a>,
    expansion: Option<f64>,
}

/// What the loads need to know about the frames.
pub(super) struct Added<'a> {
    /// The thermal expansion of each that became a run.
    pub expansions: Vec<Option<f64>>,
    pub limits: Limits<'a>,
}

/// The members of a truss run from joint to joint, so they have no rigid zones to carry loads.
pub(super) fn add_all<'a>(
    tables: &'a Tables,
    systems: &Systems<'a>,
    units: &'a Units,
    is_truss: bool,
    frame: &mut Frame<'a>,
    refusals: &mut Refusals<'a>,
    warnings: &mut Vec<Warning>,
) -> Result<Added<'a>> {
    let frames = Index::of_rows("frame", tables.rows("CONNECTIVITY - FRAME"), "Frame")?;
    let assigned = assignments(tables, &frames)?;
    let mut overwrites = Overwrites::new(tables, &frames)?;
    let mut placed =
        place_all(&assigned, Sections::new(tables, units)?, systems, units, frame, refusals)?;
    let (lines, bodies): (Vec<_>, Vec<_>) =
        placed.iter_mut().map(|one| ((one.position, &mut one.line), &one.body)).unzip();
    let mut end_offsets = EndOffsets::new(bodies.clone());
    let mut unsymmetric = Vec::new();
    let mut limits = Limits::default();
    for ((position, line), body) in lines.into_iter().zip(bodies) {
        let one = &assigned[position];
        if let Some(row) = one.end_offsets.filter(|_| !is_truss) {
            line.rigid_zones = end_offsets.rigid_zones(row, body, &line.hinges)?;
        }
        if let Some(row) = one.limits {
            limits.apply(row, line)?;
        }
        let [start, end] = [0, body.joints.len() - 1].map(|at| frame.position(body.joints[at]));
        overwrites.apply(position, line, length(difference(end, start)), units.named)?;
        frame.add_line(line)?;
        if line.cross_section.section().0 != 0.0 && !is_pinned(line) {
            unsymmetric.push(line.name);
        }
    }
    if !unsymmetric.is_empty() {
        let message = format!(
            "I23 is taken to be ∫ x2 x3 dA. Its sign matters for frames {}",
            some_of(unsymmetric.iter().map(|name| format!("{name:?}")))
        );
        warnings.push(Warning::new(WarningKind::Assumed, message));
    }
    end_offsets.note(warnings);
    overwrites.note(frame);
    limits.note(frame, warnings);
    Ok(Added { expansions: placed.iter().map(|one| one.expansion).collect(), limits })
}

fn place_all<'a>(
    assigned: &[Assigned<'a>],
    mut sections: Sections<'a>,
    systems: &Systems<'a>,
    units: &Units,
    frame: &mut Frame<'a>,
    refusals: &mut Refusals<'a>,
) -> Result<Vec<Placed<'a>>> {
    let spans = assigned.iter().map(|one| span(one, frame)).collect::<Result<Vec<_>>>()?;
    let mesh = Mesh::new(&spans, units.merge_tolerance, frame);
    let mut placed = Vec::new();
    for (position, (one, span)) in assigned.iter().zip(&spans).enumerate() {
        if one.row.flag("IsCurved", false)? {
            refusals.add(one.row, "curved frames");
            continue;
        }
        let assignment = one
            .section
            .ok_or_else(|| one.row.fault("Frame", "has no row in FRAME SECTION ASSIGNMENTS"))?;
        let Some(mut section) = sections.assigned(assignment, refusals)? else { continue };
        mirror(one, &mut section)?;
        let insertion = insertion(one)?;
        let Some(centroid) = centroid(insertion, &section)? else {
            refusals.add(
                one.insertion.unwrap_or(one.row),
                "cardinal points on a section whose outline or shear centre is not known",
            );
            continue;
        };
        let (axes, offsets) = placement(one, span, insertion, centroid, systems, frame)?;
        let stations = mesh.stations(position, span, frame);
        let joints = stations.iter().map(|station| station.1).collect();
        placed.push(Placed {
            position,
            line: line(one, span.name, &section, pieces(&stations, axes, offsets))?,
            body: Body { name: span.name, joints, axes, outline: section.outline, centroid },
            expansion: section.expansion,
        });
    }
    Ok(placed)
}

fn span<'a>(one: &Assigned<'a>, frame: &Frame<'a>) -> Result<Span<'a>> {
    let joints =
        [frame.nodes.named_by(one.row, "JointI")?, frame.nodes.named_by(one.row, "JointJ")?];
    // A frame without an assignment has SAP2000's default.
    let (at_joints, at_frames) = match one.mesh {
        Some(row) if row.flag("AutoMesh|AutoDivide", true)? => {
            (row.flag("AtJoints", true)?, row.flag("AtFrames", false)?)
        }
        Some(_) => (false, false),
        None => (true, false),
    };
    let is_one_way = one.limits.map_or(Ok(None), limits::acts)?.is_some();
    Ok(Span { name: one.row.name("Frame")?, joints, at_joints, at_frames, is_one_way })
}

fn mirror(one: &Assigned<'_>, section: &mut Section) -> Result<()> {
    for row in [one.insertion, one.axes[0]].into_iter().flatten() {
        // A mirror about 3 reverses 2.
        let is_reversed = row.flags(["Mirror3|MirrorAbt3", "Mirror2|MirrorAbt2"], false)?;
        for axis in (0..2).filter(|&axis| is_reversed[axis]) {
            section.cross_section.geometry = section.cross_section.geometry.mirrored(axis);
            section.outline = section.outline.map(|outline| outline.mirrored(axis));
        }
    }
    Ok(())
}

/// The insertion point, unless it is only drawn.
fn insertion<'a>(one: &Assigned<'a>) -> Result<Option<Row<'a>>> {
    let Some(row) = one.insertion else { return Ok(None) };
    require_known(
        row,
        "Frame, CardinalPt, CoordSys, JtOffset*, Mirror2, Mirror3, Transform, StiffTrans*",
    )?;
    Ok(row.flag("Transform|StiffTrans|StiffTransform", true)?.then_some(row))
}

/// From the cardinal point to the centroid along 2 and 3, if that is known.
fn centroid(insertion: Option<Row<'_>>, section: &Section) -> Result<Option<[f64; 2]>> {
    let Some(row) = insertion.filter(|row| row.has("CardinalPt")) else {
        return Ok(Some([0.0; 2]));
    };
    let number =
        row.text("CardinalPt")?.split([' ', '(']).next().and_then(|digits| digits.parse().ok());
    Ok(match number {
        Some(CENTROID) => Some([0.0; 2]),
        Some(SHEAR_CENTRE) => section.is_doubly_symmetric.then_some([0.0; 2]),
        // They run from the bottom left to the top right, and left is towards -3.
        Some(point @ 1..=9) => {
            let sides = [f64::from((point - 1) / 3) - 1.0, f64::from((point - 1) % 3) - 1.0];
            let tidy = |edge: f64, reach: f64| if edge.abs() < 1e-9 * reach { 0.0 } else { -edge };
            section.outline.map(|outline| {
                [0, 1].map(|axis| tidy(outline.edge(axis, sides[axis]), outline.fibres[axis]))
            })
        }
        _ => return Err(row.fault("CardinalPt", "is no point from 1 to 11")),
    })
}

/// Its axes, and the arms from its joints to its centroid. Joint offsets come first, and turn the axes.
fn placement(
    one: &Assigned<'_>,
    span: &Span<'_>,
    insertion: Option<Row<'_>>,
    centroid: [f64; 2],
    systems: &Systems<'_>,
    frame: &Frame<'_>,
) -> Result<(Axes, [Vector; 2])> {
    let axes_along = |chord| {
        systems
            .of_frame(chord, one.axes, frame)?
            .ok_or_else(|| one.row.fault("Frame", "has zero length"))
    };
    let mut chord = difference(frame.position(span.joints[1]), frame.position(span.joints[0]));
    let mut offsets = [[0.0; 3]; 2];
    if let Some(row) = insertion {
        let given = systems
            .axes(row)?
            .filter(|_| row.has("CoordSys"))
            .map_or_else(|| axes_along(chord), Ok)?;
        offsets = [
            combine(&given, &row.numbers(JOINT_OFFSETS[0])?),
            combine(&given, &row.numbers(JOINT_OFFSETS[1])?),
        ];
        add(&mut chord, 1.0, difference(offsets[1], offsets[0]));
    }
    let axes = axes_along(chord)?;
    for offset in offsets.iter_mut() {
        add(offset, 1.0, combine(&axes[1..], &centroid));
    }
    Ok((axes, offsets))
}

fn pieces(stations: &[(f64, usize)], axes: Axes, [first, last]: [Vector; 2]) -> Vec<Piece> {
    let offset = |share: f64| combine(&[first, difference(last, first)], &[1.0, share]);
    let piece = |pair: &[(f64, usize)]| Piece {
        nodes: [pair[0].1, pair[1].1],
        offsets: [offset(pair[0].0), offset(pair[1].0)],
        y_axis: axes[1],
    };
    stations.windows(2).map(piece).collect()
}

fn line<'a>(
    one: &Assigned<'a>,
    name: &'a str,
    section: &Section,
    pieces: Vec<Piece>,
) -> Result<Line<'a>> {
    let mut modifiers = section.modifiers;
    if let Some(row) = one.modifiers {
        require_known(
            row,
            "Frame, AMod, AS2Mod, A2Mod, AS3Mod, A3Mod, JMod, I22Mod, I2Mod, I33Mod, I3Mod, MassMod, MMod, WeightMod, WMod",
        )?;
        for (own, factor) in modifiers.iter_mut().zip(sections::modifiers(row)?) {
            *own *= factor;
        }
    }
    let [modifiers @ .., weight_modifier] = modifiers;
    let hinges = hinges(one)?;
    let row = one.row;
    let kind = Kind::Beam;
    let cross_section = section.cross_section;
    let section = section.name.clone();
    Ok(Line {
        row,
        name,
        kind,
        acts: None,
        buckling_lengths: [None; 3],
        section,
        cross_section,
        modifiers,
        weight_modifier,
        pieces,
        hinges,
        rigid_zones: Default::default(),
    })
}

fn hinges(one: &Assigned<'_>) -> Result<[Fixity; 2]> {
    let mut hinges = [[Restraint::Rigid; 6]; 2];
    let Some(row) = one.releases else { return Ok(hinges) };
    let known = "Frame, PI, V2I, V3I, TI, M2I, M3I, PJ, V2J, V3J, TJ, M2J, M3J, PartialFix";
    for row in [Some(row), one.springs].into_iter().flatten() {
        require_known(row, known)?;
    }
    let is_partial = row.flag("PartialFix", one.springs.is_some())?;
    if is_partial && one.springs.is_none() {
        return Err(
            row.fault("PartialFix", "has no row in FRAME RELEASE ASSIGNMENTS 2 - PARTIAL FIXITY")
        );
    }
    for (restraint, key) in hinges.as_flattened_mut().iter_mut().zip(RELEASES.as_flattened()) {
        if row.flag(key, false)? {
            let stiffness =
                one.springs.filter(|_| is_partial).map_or(Ok(None), |springs| springs.size(key))?;
            *restraint = Restraint::of_stiffness(stiffness.unwrap_or(0.0));
        }
    }
    Ok(hinges)
}
