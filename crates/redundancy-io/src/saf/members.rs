//! Straight and polyline members: their nodes, axes and eccentricities.

use super::connections::{self, Seat};
use super::sections::Sections;
use super::settings::Settings;
use super::units::{ANGLE, SMALL_LENGTH};
use super::workbook::Workbook;
use crate::Result;
use crate::building::{
    CrossSection, Frame, Index, Line, Piece, Refusals, Row, is_listed, nodes_on,
};
use redundancy_model::math::{
    Axes, GLOBAL, NodeTree, Vector, axes, combine, cross, difference, length, times,
};
use redundancy_model::{Acts, Kind, Warning, WarningKind};

/// An internal node may be off its member by this share of the member's length.
const ON_MEMBER: f64 = 1e-3;
/// Two places on a member are one within this share of its length.
const SAME_PLACE: f64 = 1e-6;

/// The straight part between two corners.
struct Segment {
    ends: [Vector; 2],
    /// The length of the segments before it.
    start: f64,
    axes: Axes,
}

/// A member's line, and the nodes on it with their distances from its start, in order.
struct Path {
    segments: Vec<Segment>,
    stations: Vec<(f64, usize)>,
    length: f64,
}

impl Path {
    fn segment_at(&self, distance: f64) -> &Segment {
        &self.segments
            [self.segments.partition_point(|segment| segment.start <= distance).saturating_sub(1)]
    }
}

/// The rows of the members, and the names of the ribs, which go with their slabs.
struct Members<'a> {
    pub rows: Index<'a, ()>,
    ribs: Index<'a, ()>,
}

impl<'a> Members<'a> {
    fn new(book: &'a Workbook) -> Result<Self> {
        let rows = Index::of_rows("member", book.rows("StructuralCurveMember"), "Name")?;
        Ok(Self {
            rows,
            ribs: Index::of_rows("rib", book.rows("StructuralCurveMemberRib"), "Name")?,
        })
    }

    /// The position of the row's `Member`, unless that is a rib.
    pub(crate) fn named_by(&self, row: Row<'_>) -> Result<Option<usize>> {
        let name = row.name("Member")?;
        let is_rib = self.rows.position(name).is_none() && self.ribs.position(name).is_some();
        if is_rib { Ok(None) } else { self.rows.require(row, name).map(Some) }
    }
}

/// Adds all members. Returns the supports that sit on them.
pub(super) fn add_all<'a>(
    book: &'a Workbook,
    settings: &Settings,
    frame: &mut Frame<'a>,
    refusals: &mut Refusals<'a>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Seat<'a>>> {
    let members = Members::new(book)?;
    let hinges = connections::hinges(
        book,
        members.rows.len(),
        |row| members.named_by(row),
        settings.units,
        refusals,
    )?;
    let mut supports = vec![Vec::new(); members.rows.len()];
    for row in book.rows("StructuralPointSupport") {
        if connections::is_on_member(row)?
            && let Some(member) = members.named_by(row)?
        {
            supports[member].push(row);
        }
    }
    let has_axes = !has_placeholder_vectors(book, settings, frame);
    if !has_axes {
        let message = "every member has the LCS vector (0, 1, 0), which RFEM writes whatever a member's direction. \
            It is ignored, so local y is horizontal before the LCS Rotation";
        warnings.push(Warning::new(WarningKind::Assumed, message));
    }
    let mut sections = Sections::new(book)?;
    let mut seats = Vec::new();
    for (position, (hinges, supports)) in hinges.into_iter().zip(supports).enumerate() {
        let row = members.rows.row(position);
        let name = members.rows.name(position);
        if let Some(what) = unread_form(row)? {
            refusals.add(row, what);
            continue;
        }
        let (kind, acts) = behaviour(row)?;
        let section = sections.rows.named_by(row, "Cross section")?;
        let Some(cross_section) = sections.cross_section(section, kind, settings, refusals)? else {
            continue;
        };
        let Some(eccentricities) = eccentricities(row, &cross_section, settings)? else {
            refusals.add(row, "members off the centre of a section without a shape (give their Analysis eccentricities, and the System line Centre)");
            continue;
        };
        let mut path = path(row, kind, has_axes, settings, frame)?;
        add_internal_nodes(row, &mut path, frame)?;
        for row in supports {
            let share = settings.units.share(row, "Position x", path.length, 0.0)?;
            seats.push(Seat {
                row,
                node: node_at(row.name("Name")?, share, &mut path, frame),
                member: name,
                share,
            });
        }
        let section = sections.rows.name(section).into();
        let pieces = pieces(&path, eccentricities);
        let modifiers = [1.0; 6];
        let weight_modifier = 1.0;
        let rigid_zones = Default::default();
        frame.add_line(&Line {
            row,
            name,
            kind,
            acts,
            buckling_lengths: [None; 3],
            section,
            cross_section,
            modifiers,
            weight_modifier,
            pieces,
            hinges,
            rigid_zones,
        })?;
    }
    sections.doubts.add_to(frame);
    Ok(seats)
}

/// What a member is, in the plural, if it is neither straight nor of one section.
fn unread_form(row: Row<'_>) -> Result<Option<&'static str>> {
    let mut segments = row.list("Segments")?;
    segments.extend(row.list("Geometrical shape")?.into_iter().filter(|_| !row.has("Segments")));
    if segments.iter().any(|segment| !is_listed("Line, Polyline", segment)) {
        return Ok(Some("curved members"));
    }
    Ok(row.has("Arbitrary definition").then_some("tapered members"))
}

/// Its kind, and the force that it carries if it acts one way only.
fn behaviour(row: Row<'_>) -> Result<(Kind, Option<Acts>)> {
    let choices = [
        ("Standard", (Kind::Beam, None)),
        ("Axial force only", (Kind::Bar, None)),
        ("Tension only", (Kind::Bar, Some(Acts::Tension))),
        ("Compression only", (Kind::Bar, Some(Acts::Compression))),
    ];
    row.choice("Behaviour in analysis|Behavior in analysis", Some(choices[0].1), &choices)
}

fn corners(row: Row<'_>, frame: &Frame<'_>) -> Result<Vec<usize>> {
    let mut names = row.list("Nodes")?;
    if names.is_empty() && row.has("Begin node") {
        names = vec![row.name("Begin node")?, row.name("End node")?];
    }
    let mut corners =
        names.iter().map(|name| frame.nodes.require(row, name)).collect::<Result<Vec<_>>>()?;
    if corners.len() < 2 {
        return Err(row.fault("Nodes", "are not two or more, with semicolons between them"));
    }
    let last = corners[corners.len() - 1];
    if corners.len() > 2 && row.list("Segments")?.len() == corners.len() && last != corners[0] {
        corners.push(corners[0]);
    }
    for (key, fitting) in
        [("Begin node", [corners[0]; 2]), ("End node", [last, corners[corners.len() - 1]])]
    {
        if row.has(key) && !fitting.contains(&frame.nodes.named_by(row, key)?) {
            return Err(row.fault(key, "contradicts the member's Nodes"));
        }
    }
    Ok(corners)
}

/// Whether all members have the vector (0, 1, 0) only because RFEM writes that. Taken at its word, it would lay
/// a rafter along Y on its side. That shows in the workbook's source, or in a beam that lies along the vector.
fn has_placeholder_vectors(book: &Workbook, settings: &Settings, frame: &Frame<'_>) -> bool {
    let rows = || book.rows("StructuralCurveMember");
    let is_by = |row: Row<'_>, kinds| row.text("LCS").is_ok_and(|kind| is_listed(kinds, kind));
    let has_vector = |row: Row<'_>| {
        let vector = row.numbers(["Coordinate X", "Coordinate Y", "Coordinate Z"]);
        is_by(row, "y by vector, z by vector") && vector.is_ok_and(|vector| vector == GLOBAL[1])
    };
    let is_beam_along_y = |row: Row<'_>| {
        let (Ok((Kind::Beam, _)), Ok(nodes)) = (behaviour(row), corners(row, frame)) else {
            return false;
        };
        let chord = difference(frame.position(nodes[1]), frame.position(nodes[0]));
        axes(chord, Some(GLOBAL[1])).is_none()
    };
    rows().all(has_vector)
        && rows().any(|row| {
            (settings.is_from_dlubal && is_by(row, "y by vector")) || is_beam_along_y(row)
        })
}

/// Unless the member `has_axes`, its vector is ignored.
fn path(
    row: Row<'_>,
    kind: Kind,
    has_axes: bool,
    settings: &Settings,
    frame: &Frame<'_>,
) -> Result<Path> {
    let corners = corners(row, frame)?;
    let mut path = Path { segments: Vec::new(), stations: vec![(0.0, corners[0])], length: 0.0 };
    let (sin, cos) = settings.units.number(row, "LCS Rotation", ANGLE)?.unwrap_or(0.0).sin_cos();
    let mut before: Option<Axes> = None;
    // RFEM turns local z towards the positive vertical axis, also where that points down.
    let up = if has_axes { settings.up } else { settings.up.map(f64::abs) };
    for pair in corners.windows(2) {
        let ends = [pair[0], pair[1]].map(|node| frame.position(node));
        let chord = difference(ends[1], ends[0]);
        let level = (axes(chord, Some(cross(up, chord)))
            .filter(|_| length(cross(up, chord)) > 1e-6 * length(chord)))
        .or([1, 2].into_iter().find_map(|axis| axes(chord, Some(GLOBAL[axis]))))
        .ok_or_else(|| row.fault("Nodes", "have two in a row at the same place"))?;
        // A polyline may turn into the direction that gave its axes. They then turn with it.
        let carried = before
            .and_then(|[_, y, z]| axes(chord, Some(y)).or(axes(chord, Some(cross(z, chord)))));
        let stated = if has_axes { stated_axes(row, ends, level, settings)? } else { Some(level) };
        let [x, y, z] =
            (stated.or(carried).or((kind == Kind::Bar).then_some(level))).ok_or_else(|| {
                row.fault("LCS", "has a vector or a point that lies along the member")
            })?;
        before = Some([x, y, z]);
        let axes = [x, combine(&[y, z], &[cos, sin]), combine(&[y, z], &[-sin, cos])];
        path.segments.push(Segment { ends, start: path.length, axes });
        path.length += length(chord);
        path.stations.push((path.length, pair[1]));
    }
    Ok(path)
}

/// Before `LCS Rotation`. Without a vector or a point they are `level`, with y horizontal.
fn stated_axes(
    row: Row<'_>,
    [start, end]: [Vector; 2],
    level: Axes,
    settings: &Settings,
) -> Result<Option<Axes>> {
    let choices = [
        ("Standard", None),
        ("y by vector", Some((true, false))),
        ("z by vector", Some((false, false))),
        ("y by point", Some((true, true))),
        ("z by point", Some((false, true))),
    ];
    let Some((is_y, is_point)) = row.choice("LCS", Some(None), &choices)? else {
        return Ok(Some(level));
    };
    let given = settings.units.point(row)?;
    let chord = difference(end, start);
    let towards = if is_point { difference(given, start) } else { given };
    Ok(axes(chord, Some(towards))
        .map(|[x, y, z]| if is_y { [x, y, z] } else { [x, times(-1.0, z), y] }))
}

fn add_internal_nodes(row: Row<'_>, path: &mut Path, frame: &Frame<'_>) -> Result<()> {
    let names = row.list("Internal nodes")?;
    if names.is_empty() {
        return Ok(());
    }
    let mut nodes =
        names.iter().map(|name| frame.nodes.require(row, name)).collect::<Result<Vec<_>>>()?;
    let corners: std::collections::HashSet<_> =
        path.stations.iter().map(|station| station.1).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes.retain(|node| !corners.contains(node));
    let tree = NodeTree::new(nodes.iter().map(|&node| frame.position(node)));
    let mut distances = vec![None; nodes.len()];
    for segment in &path.segments {
        let reach = 0.0..length(difference(segment.ends[1], segment.ends[0]));
        for (along, index) in nodes_on(
            &tree,
            |index| frame.position(nodes[index]),
            segment.ends,
            ON_MEMBER * path.length,
        ) {
            if reach.contains(&along) {
                distances[index].get_or_insert(segment.start + along);
            }
        }
    }
    for (node, distance) in nodes.into_iter().zip(distances) {
        let off = || {
            row.error(format_args!(
                "the internal node {:?} does not lie between the member's ends",
                frame.node_id(node)
            ))
        };
        path.stations.push((distance.ok_or_else(off)?, node));
    }
    path.stations.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(())
}

/// The node at a share of the length. If there is none, it is made under this name.
fn node_at(name: &str, share: f64, path: &mut Path, frame: &mut Frame<'_>) -> usize {
    let distance = share * path.length;
    let slack = SAME_PLACE * path.length;
    let index = path.stations.partition_point(|station| station.0 < distance - slack);
    if let Some(&(_, node)) =
        path.stations.get(index).filter(|station| station.0 <= distance + slack)
    {
        return node;
    }
    let segment = path.segment_at(distance);
    let node = frame.add_node(
        name,
        combine(&[segment.ends[0], segment.axes[0]], &[1.0, distance - segment.start]),
    );
    path.stations.insert(index, (distance, node));
    node
}

/// From the line to the centroid along y and z, at the start and at the end. There are none if the
/// line runs along an edge of a section whose outline is not known.
fn eccentricities(
    row: Row<'_>,
    cross_section: &CrossSection,
    settings: &Settings,
) -> Result<Option<[[f64; 2]; 2]>> {
    let sides = [
        ("Centre", [0.0, 0.0]),
        ("Center", [0.0, 0.0]),
        ("Top", [1.0, 0.0]),
        ("Bottom", [-1.0, 0.0]),
        ("Left", [0.0, 1.0]),
        ("Right", [0.0, -1.0]),
        ("Top left", [1.0, 1.0]),
        ("Top right", [1.0, -1.0]),
        ("Bottom left", [-1.0, 1.0]),
        ("Bottom right", [-1.0, -1.0]),
    ];
    let sides = settings.upright.local(row.choice("System line", Some([0.0; 2]), &sides)?);
    if sides != [0.0; 2] && cross_section.geometry.fibres == [0.0; 2] {
        return Ok(None);
    }
    let keys = [
        [
            "Analysis Y Eccentricity of Beg Node|Eccentricity ey",
            "Analysis Z Eccentricity of Beg Node|Eccentricity ez",
        ],
        [
            "Analysis Y Eccentricity of End Node|Eccentricity ey",
            "Analysis Z Eccentricity of End Node|Eccentricity ez",
        ],
    ];
    let mut found = [[0.0; 2]; 2];
    for (end, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let edge =
            if sides[axis] == 0.0 { 0.0 } else { cross_section.geometry.edge(axis, sides[axis]) };
        found[end][axis] =
            settings.units.number(row, keys[end][axis], SMALL_LENGTH)?.unwrap_or(0.0) - edge;
    }
    Ok(Some(found))
}

fn pieces(path: &Path, [first, last]: [[f64; 2]; 2]) -> Vec<Piece> {
    let piece = |pair: &[(f64, usize)]| {
        let axes = path.segment_at((pair[0].0 + pair[1].0) / 2.0).axes;
        let offset = |distance: f64| {
            combine(
                &axes[1..],
                &[0, 1]
                    .map(|axis| first[axis] + distance / path.length * (last[axis] - first[axis])),
            )
        };
        Piece {
            nodes: [pair[0].1, pair[1].1],
            offsets: [offset(pair[0].0), offset(pair[1].0)],
            y_axis: axes[1],
        }
    };
    path.stations.windows(2).map(piece).collect()
}
