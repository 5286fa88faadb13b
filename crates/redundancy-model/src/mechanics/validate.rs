//! Checks of single items of a model. Pointers are relative to the item.

use super::element::{self, Element};
use super::placement::{ElementKind, Placement};
use crate::description::named::in_pointer;
use crate::description::{
    Direction, Equation, Error, Id, Kind, Link, Member, Model, Node, Result, Section, Sections,
    Spring, Support,
};
use crate::math::vector::{self, Axes, GLOBAL, Vector, padded};
use crate::wording::did_you_mean;
use indexmap::IndexMap;

/// Coordinates and lengths stay far enough from overflow for their cubes to be formed.
pub(crate) const LARGEST: f64 = 1e30;

const STIFFNESSES: std::ops::Range<f64> = 1e-60..1e60;

/// What a member may refer to.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub dimension: u8,
    pub nodes: &'a IndexMap<Id, Vector>,
    pub sections: &'a Sections,
}

pub(crate) fn header(model: &Model, newest: u32) -> Result<()> {
    let &Model { version, dimension, tolerance, .. } = model;
    if !(1..=newest).contains(&version) {
        let message =
            format!("the file has version {version}, and this release reads version {newest}");
        return Err(Error::invalid("/version", message));
    }
    if !matches!(dimension, 2 | 3) {
        return Err(Error::invalid(
            "/dimension",
            format!("the dimension is {dimension}, not 2 or 3"),
        ));
    }
    match tolerance {
        Some(length) if !(0.0..=LARGEST).contains(&length) => Err(Error::invalid(
            "/tolerance",
            format!("the tolerance is {length:?}, which is no length"),
        )),
        _ => Ok(()),
    }
}

pub(crate) fn section(name: &Id, section: &Section) -> Result<()> {
    for (key, value) in section.properties() {
        if let Some(value) = value.filter(|value| !(*value >= 0.0 && value.is_finite())) {
            return Err(Error::invalid(
                format!("/sections/{}/{key}", in_pointer(name)),
                format!(
                    "section {name:?} has {key} = {value:?}, but a property must be finite and not negative"
                ),
            ));
        }
    }
    Ok(())
}

fn coordinates(
    owner: std::fmt::Arguments<'_>,
    key: &str,
    values: &[f64],
    dimension: u8,
) -> Result<()> {
    let fault = if values.len() != usize::from(dimension) {
        format!("{} coordinates in `{key}`, but the model has dimension {dimension}", values.len())
    } else if let Some(value) = values.iter().find(|value| value.is_nan() || value.abs() > LARGEST)
    {
        format!("the coordinate {value:?} in `{key}`, which is not a number within ±{LARGEST:e}")
    } else {
        return Ok(());
    };
    Err(Error::invalid(format!("/{key}"), format!("{owner} has {fault}")))
}

pub(crate) fn optional_vector(
    owner: std::fmt::Arguments<'_>,
    key: &str,
    given: &Option<Vec<f64>>,
    dimension: u8,
) -> Result<()> {
    given.as_ref().map_or(Ok(()), |values| coordinates(owner, key, values, dimension))
}

fn directions(
    owner: std::fmt::Arguments<'_>,
    key: &str,
    given: &[Direction],
    dimension: u8,
) -> Result<()> {
    match given.iter().position(|direction| !direction.exists_in(dimension)) {
        None => Ok(()),
        Some(index) => Err(Error::invalid(
            format!("/{key}/{index}"),
            format!(
                "{owner} names {}, but a plane model has only ux, uy and rz",
                Direction::NAMES[given[index] as usize]
            ),
        )),
    }
}

pub(crate) fn node(node: &Node, dimension: u8) -> Result<()> {
    coordinates(format_args!("node {:?}", node.id), "at", &node.at, dimension)
}

pub fn missing<'a>(
    pointer: &str,
    lead: &str,
    id: &Id,
    known: impl Iterator<Item = &'a Id>,
) -> Error {
    let hint = did_you_mean(id.as_str(), known.map(Id::as_str));
    Error::invalid(pointer, format!("{lead} {id:?}, which does not exist{hint}"))
}

/// The axes of a support's directions.
pub(crate) fn support(support: &Support, dimension: u8) -> Result<Axes> {
    let owner = format_args!("the support of node {:?}", support.node);
    directions(owner, "fix", &support.fix, dimension)?;
    axes(owner, &support.x_axis, &support.y_axis, dimension)
}

fn axes(
    owner: std::fmt::Arguments<'_>,
    x_axis: &Option<Vec<f64>>,
    y_axis: &Option<Vec<f64>>,
    dimension: u8,
) -> Result<Axes> {
    optional_vector(owner, "x_axis", x_axis, dimension)?;
    optional_vector(owner, "y_axis", y_axis, dimension)?;
    let x = x_axis.as_deref().map_or(GLOBAL[0], padded);
    if vector::unit(x).is_none() {
        return Err(Error::invalid("/x_axis", format!("{owner} has an x_axis of zero length")));
    }
    vector::axes(x, y_axis.as_deref().map(padded)).ok_or_else(|| {
        Error::invalid("/y_axis", format!("{owner} has a y_axis that is zero or along its x_axis"))
    })
}

/// `is_new` tells the nodes that come with the same edit.
pub(crate) fn link(scope: Scope<'_>, link: &Link, is_new: impl Fn(&Id) -> bool) -> Result<()> {
    let owner = format_args!("the link of node {:?}", link.node);
    for (pointer, node) in [("/node", &link.node), ("/follows", &link.follows)] {
        if !(scope.nodes.contains_key(node) || is_new(node)) {
            return Err(missing(pointer, "a link names node", node, scope.nodes.keys()));
        }
    }
    if link.node == link.follows {
        return Err(Error::invalid("/follows", format!("node {:?} follows itself", link.node)));
    }
    directions(owner, "directions", link.directions.as_deref().unwrap_or(&[]), scope.dimension)?;
    axes(owner, &link.x_axis, &link.y_axis, scope.dimension).map(drop)
}

/// Each value is 0, or lies in `range` and in the plane of a plane model.
fn by_direction(
    owner: std::fmt::Arguments<'_>,
    key: &str,
    values: [f64; 6],
    range: std::ops::Range<f64>,
    dimension: u8,
) -> Result<()> {
    for (direction, value) in Direction::ALL.into_iter().zip(values).filter(|entry| entry.1 != 0.0)
    {
        let name = Direction::NAMES[direction as usize];
        let fault = if !direction.exists_in(dimension) {
            "but a plane model has only ux, uy and rz".into()
        } else if !range.contains(&value) {
            format!("which is outside {:e} to {:e}", range.start, range.end)
        } else {
            continue;
        };
        let message = format!("{owner} has {name} = {value:?} in `{key}`, {fault}");
        return Err(Error::invalid(format!("/{key}/{name}"), message));
    }
    Ok(())
}

pub(crate) fn equation(scope: Scope<'_>, equation: &Equation) -> Result<()> {
    for (index, term) in equation.terms.iter().enumerate() {
        let owner = format_args!("an equation");
        let values = term.times.values();
        let checked = if scope.nodes.contains_key(&term.node) {
            by_direction(owner, "times", values, -LARGEST..LARGEST, scope.dimension)
        } else {
            Err(missing("/node", "an equation names node", &term.node, scope.nodes.keys()))
        };
        checked.map_err(|error| error.within(format_args!("/terms/{index}")))?;
    }
    if equation.terms.iter().all(|term| term.times.values() == [0.0; 6]) {
        return Err(Error::invalid("/terms", "an equation has no term other than zero"));
    }
    Ok(())
}

fn node_number(
    scope: Scope<'_>,
    owner: std::fmt::Arguments<'_>,
    ids: &[Id],
    end: usize,
) -> Result<usize> {
    scope.nodes.get_index_of(&ids[end]).ok_or_else(|| {
        let pointer = format!("/nodes/{end}");
        let lead = format!("{owner} names node");
        missing(&pointer, &lead, &ids[end], scope.nodes.keys())
    })
}

/// Where the element's nodes and section are, with its modes numbered from 0.
pub(crate) fn element(scope: Scope<'_>, element: &Element) -> Result<Placement> {
    match element {
        Element::Member(one) => member(scope, one),
        Element::Spring(one) => spring(scope, one),
    }
}

fn spring(scope: Scope<'_>, spring: &Spring) -> Result<Placement> {
    let owner = format_args!("spring {:?}", spring.id);
    let count = spring.nodes.len();
    if !matches!(count, 1 | 2) {
        return Err(Error::invalid("/nodes", format!("{owner} has {count} nodes, not 1 or 2")));
    }
    let node = |end| node_number(scope, owner, &spring.nodes, end);
    let ends = [node(0)?, node(count - 1)?];
    if count == 2 && ends[0] == ends[1] {
        let message = format!("{owner} names one node twice: name it once to tie it to the ground");
        return Err(Error::invalid("/nodes", message));
    }
    by_direction(owner, "stiffness", spring.stiffness.values(), STIFFNESSES, scope.dimension)?;
    optional_vector(owner, "offset", &spring.offset, scope.dimension)?;
    let axes = axes(owner, &spring.x_axis, &spring.y_axis, scope.dimension)?;
    let modes = element::spring_modes(spring, axes).len();
    if modes == 0 {
        return Err(Error::invalid("/stiffness", format!("{owner} has no stiffness above 0")));
    }
    Ok(Placement { ends, section: 0, shape: ElementKind::Spring, modes: Some(0..modes) })
}

fn needs(member: &Member, section: &Section, dimension: u8) -> Result<()> {
    let (kind, keys): (_, &[&str]) = match (member.kind, dimension) {
        (Kind::Bar, _) => ("bar", &["E", "A"]),
        (_, 2) => ("beam", &["E", "A", "Iz"]),
        _ => ("beam in space", &["E", "G", "A", "Iy", "Iz", "J"]),
    };
    let positive = |value: Option<f64>| value.is_some_and(|value| value > 0.0);
    let shears =
        positive(section.shear_area_y) || (dimension == 3 && positive(section.shear_area_z));
    for (key, value) in section.properties() {
        let lacks_a_grade =
            section.profile.is_some() && matches!(key, "E" | "G") && value.is_none();
        let need = match member.kind {
            _ if keys.contains(&key) && lacks_a_grade => "or a `grade`",
            Kind::Bar if keys.contains(&key) && !positive(value) => "above 0",
            Kind::Beam if keys.contains(&key) && value.is_none() => "(0 is allowed)",
            Kind::Beam if key == "G" && shears && !positive(value) => "above 0 for its shear area",
            _ => continue,
        };
        let id = &member.id;
        let name = &member.section;
        let message =
            format!("member {id:?} is a {kind}, so its section {name:?} needs {key} {need}");
        return Err(Error::invalid("/section", message));
    }
    Ok(())
}

fn for_the_checks(member: &Member) -> Result<()> {
    let id = &member.id;
    if member.acts.is_some() && member.kind != Kind::Bar {
        let message = format!("member {id:?} is a beam, and only a bar can have `acts`");
        return Err(Error::invalid("/acts", message));
    }
    for (key, length) in [
        ("buckling_length", member.buckling_length),
        ("buckling_length_y", member.buckling_length_y),
        ("buckling_length_z", member.buckling_length_z),
        ("buckling_length_lt", member.buckling_length_lt),
    ] {
        if let Some(length) = length.filter(|length| !(LARGEST.recip()..=LARGEST).contains(length))
        {
            let message = format!(
                "member {id:?} has the {key} {length:?}, which is not a length from {:e} to {LARGEST:e}",
                LARGEST.recip()
            );
            return Err(Error::invalid(format!("/{key}"), message));
        }
    }
    if member.piece_of.as_ref().is_some_and(|name| name.as_str().trim().is_empty()) {
        let message = format!("member {id:?} has an empty name in `piece_of`");
        return Err(Error::invalid("/piece_of", message));
    }
    Ok(())
}

fn member(scope: Scope<'_>, member: &Member) -> Result<Placement> {
    let owner = format_args!("member {:?}", member.id);
    let Scope { dimension, nodes, sections } = scope;
    let node = |end| node_number(scope, owner, &member.nodes, end);
    let ends = [node(0)?, node(1)?];
    let (number, _, section) = sections.0.get_full(&member.section).ok_or_else(|| {
        missing("/section", &format!("{owner} names section"), &member.section, sections.0.keys())
    })?;
    needs(member, section, dimension)?;
    for_the_checks(member)?;
    directions(owner, "releases/start", &member.releases.start, dimension)?;
    directions(owner, "releases/end", &member.releases.end, dimension)?;
    optional_vector(owner, "y_axis", &member.y_axis, dimension)?;
    optional_vector(owner, "offsets/start", &member.offsets.start, dimension)?;
    optional_vector(owner, "offsets/end", &member.offsets.end, dimension)?;

    let [start, end] = ends.map(|node| nodes[node]);
    let arms = member.offsets.arms();
    let mut chord = vector::difference(end, start);
    vector::add(&mut chord, 1.0, vector::difference(arms[1], arms[0]));
    let reach = [start, end, arms[0], arms[1]].map(vector::length).into_iter().fold(0.0, f64::max);
    let shape = match member.kind {
        _ if !member.offsets.is_empty() => ElementKind::Offset,
        Kind::Bar => ElementKind::Bar,
        Kind::Beam => ElementKind::Beam,
    };
    let length = vector::length(chord);
    if length <= (4.0 * f64::EPSILON * reach).max(LARGEST.recip()) {
        let [start, end] = &member.nodes;
        let what = if shape == ElementKind::Offset { "its offsets from nodes" } else { "nodes" };
        let message =
            format!("{owner} has zero length: {what} {start:?} and {end:?} are at the same place");
        return Err(Error::invalid("/nodes", message));
    }
    let axes = vector::axes(chord, member.y_axis.as_deref().map(padded)).ok_or_else(|| {
        Error::invalid("/y_axis", format!("{owner} has a y_axis that is zero or along the member"))
    })?;
    let modes = element::modes(member, section, dimension, axes, length);
    if let Some(mode) = modes.iter().find(|mode| !STIFFNESSES.contains(&mode.stiffness)) {
        let kind = mode.kind;
        let value = mode.stiffness;
        let message = format!(
            "{owner} has a stiffness of {value:e} in its {kind} mode, outside 1e-60 to 1e60"
        );
        return Err(Error::invalid("/section", message));
    }
    Ok(Placement { ends, section: number as u32, shape, modes: Some(0..modes.len()) })
}
