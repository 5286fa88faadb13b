//! Checks of single sections, nodes, supports and members. Pointers are relative to the item.

use crate::element;
use crate::error::did_you_mean;
use crate::vector::{self, Axes, GLOBAL, Vector, padded};
use crate::{Direction, Error, Id, Kind, Member, Model, Node, Result, Section, Sections, Support};
use indexmap::IndexMap;

/// Coordinates and lengths stay far enough from overflow for their cubes to be formed.
const LARGEST: f64 = 1e30;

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
            let name_in_pointer = name.as_str().replace('~', "~0").replace('/', "~1");
            return Err(Error::invalid(
                format!("/sections/{name_in_pointer}/{key}"),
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

pub(crate) fn missing<'a>(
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
    for (key, axis) in [("x_axis", &support.x_axis), ("y_axis", &support.y_axis)] {
        axis.as_ref().map_or(Ok(()), |axis| coordinates(owner, key, axis, dimension))?;
    }
    let x = support.x_axis.as_deref().map_or(GLOBAL[0], padded);
    if vector::unit(x).is_none() {
        return Err(Error::invalid("/x_axis", format!("{owner} has an x_axis of zero length")));
    }
    vector::axes(x, support.y_axis.as_deref().map(padded)).ok_or_else(|| {
        Error::invalid("/y_axis", format!("{owner} has a y_axis that is zero or along its x_axis"))
    })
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
        let need = match member.kind {
            Kind::Bar if keys.contains(&key) && !positive(value) => "above 0",
            Kind::Beam if keys.contains(&key) && value.is_none() => "(0 is allowed)",
            Kind::Beam if key == "G" && shears && !positive(value) => "above 0 for its shear area",
            _ => continue,
        };
        let (id, name) = (&member.id, &member.section);
        let message =
            format!("member {id:?} is a {kind}, so its section {name:?} needs {key} {need}");
        return Err(Error::invalid("/section", message));
    }
    Ok(())
}

/// The member's nodes and its section by number, and how many modes it has.
pub(crate) fn member(scope: Scope<'_>, member: &Member) -> Result<([usize; 2], usize, usize)> {
    let (owner, Scope { dimension, nodes, sections }) =
        (format_args!("member {:?}", member.id), scope);
    let node = |end: usize| {
        let id = &member.nodes[end];
        nodes.get_index_of(id).ok_or_else(|| {
            missing(&format!("/nodes/{end}"), &format!("{owner} names node"), id, nodes.keys())
        })
    };
    let ends = [node(0)?, node(1)?];
    let (number, _, section) = sections.0.get_full(&member.section).ok_or_else(|| {
        missing("/section", &format!("{owner} names section"), &member.section, sections.0.keys())
    })?;
    needs(member, section, dimension)?;
    directions(owner, "releases/start", &member.releases.start, dimension)?;
    directions(owner, "releases/end", &member.releases.end, dimension)?;
    member.y_axis.as_ref().map_or(Ok(()), |axis| coordinates(owner, "y_axis", axis, dimension))?;

    let [start, end] = ends.map(|node| nodes[node]);
    let (chord, reach) =
        (vector::difference(end, start), vector::length(start).max(vector::length(end)));
    let length = vector::length(chord);
    if length <= (4.0 * f64::EPSILON * reach).max(LARGEST.recip()) {
        let [start, end] = &member.nodes;
        let message =
            format!("{owner} has zero length: nodes {start:?} and {end:?} are at the same place");
        return Err(Error::invalid("/nodes", message));
    }
    let axes = vector::axes(chord, member.y_axis.as_deref().map(padded)).ok_or_else(|| {
        Error::invalid("/y_axis", format!("{owner} has a y_axis that is zero or along the member"))
    })?;
    let modes = element::modes(member, section, dimension, axes, length);
    if let Some(mode) = modes.iter().find(|mode| !(1e-60..1e60).contains(&mode.stiffness)) {
        let (kind, value) = (mode.kind, mode.stiffness);
        let message = format!(
            "{owner} has a stiffness of {value:e} in its {kind} mode, outside 1e-60 to 1e60"
        );
        return Err(Error::invalid("/section", message));
    }
    Ok((ends, number, modes.len()))
}
