//! The models of Redundancy Explorer. Each edge has its own stiffnesses, and so its own section.

use super::{parse, prepare, scan};
use crate::Result;
use crate::text::Text;
use redundancy_model::{
    Direction, Id, Member, Model, Node, Section, Structure, Support, Warning, WarningKind,
};
use serde::Deserialize;
use std::collections::HashSet;

#[derive(Deserialize)]
#[serde(expecting = "an object with nodes and edges")]
struct File {
    nodes: Vec<Point>,
    edges: Vec<Edge>,
    config: Option<Config>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Config {
    r#type: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected true, false or a number")]
enum Switch {
    Flag(bool),
    Number(f64),
}

impl Switch {
    fn is_on(&self) -> bool {
        match *self {
            Self::Flag(flag) => flag,
            Self::Number(number) => number != 0.0,
        }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a node: an object with x, y and z")]
struct Point {
    id: Option<Id>,
    x: f64,
    y: f64,
    z: f64,
    fixed: Option<Switch>,
    dirichlet_bc: Option<Vec<Switch>>,
}

#[derive(Deserialize)]
#[serde(expecting = "an edge: an object with source, target and stiffness")]
struct Edge {
    id: Option<Id>,
    source: usize,
    target: usize,
    stiffness: Option<f64>,
    ea: Option<f64>,
    eiy: Option<f64>,
    eiz: Option<f64>,
    gj: Option<f64>,
}

/// Our own models have members, and no edges.
pub(crate) fn is_one(text: &Text) -> bool {
    let has = |key: &str| {
        [key.to_owned(), key.to_uppercase()].iter().any(|key| text.content.contains(key))
    };
    let has_at_top = |key: &[u8]| {
        let bytes = text.content.as_bytes();
        let is_key = |path: &[scan::Step]| matches!(path, [scan::Step::Key(found)] if bytes[found.clone()].eq_ignore_ascii_case(key));
        matches!(scan::walk(bytes, is_key), Ok(Some(_)))
    };
    // Our own models have this among their first keys, which spares them the searches.
    !has_at_top(b"dimension")
        && (has("edges\"") || has("\"dirichlet_bc\"") || text.content.contains("Edges\""))
        && !has_at_top(b"members")
}

/// The file's ids if all are there and differ, and else the positions, by which it refers to nodes.
fn ids<'a>(given: impl ExactSizeIterator<Item = &'a Option<Id>> + Clone) -> Vec<Id> {
    let are_usable = given.clone().flatten().collect::<HashSet<_>>().len() == given.len();
    given
        .enumerate()
        .map(|(position, id)| id.clone().filter(|_| are_usable).unwrap_or(position.into()))
        .collect()
}

pub(crate) fn read(
    mut text: Text,
    tolerance: Option<f64>,
    warnings: &mut Vec<Warning>,
) -> Result<Structure> {
    prepare(&mut text)?;
    let File { nodes, edges, config } = parse(&text, &text.content)?;
    let at =
        |pointer: &str, message: &str| text.error_at(scan::locate(&text.content, pointer), message);
    let are_beams = match config
        .and_then(|config| config.r#type)
        .map(|kind| kind.trim().to_lowercase())
        .as_deref()
    {
        None | Some("truss") => false,
        Some("beam") => true,
        Some(other) => {
            return Err(at(
                "/config/type",
                &format!("the type {other:?} is neither truss nor beam"),
            ));
        }
    };
    let mut model = Model::space();
    let node_ids = ids(nodes.iter().map(|node| &node.id));
    for (index, (node, id)) in nodes.iter().zip(&node_ids).enumerate() {
        model.nodes.push(Node::new(id, [node.x, node.y, node.z]));
        let held = held(node, are_beams)
            .map_err(|why| at(&format!("/nodes/{index}/dirichlet_bc"), why))?;
        model.supports.extend((!held.is_empty()).then(|| Support::new(id, held)));
    }
    for (index, (edge, id)) in edges.iter().zip(ids(edges.iter().map(|edge| &edge.id))).enumerate()
    {
        let fault = |why: &str| at(&format!("/edges/{index}"), &format!("edge {id:?} {why}"));
        let node = |position: usize| {
            node_ids.get(position).ok_or_else(|| {
                fault(&format!("names position {position}, and there are {} nodes", nodes.len()))
            })
        };
        let start = node(edge.source)?;
        let end = node(edge.target)?;
        model.sections.insert(&id, section(edge, are_beams).map_err(|why| fault(&why))?);
        model.members.push(if are_beams {
            Member::beam(&id, start, end, &id)
        } else {
            Member::bar(&id, start, end, &id)
        });
    }
    if !are_beams && edges.iter().any(|edge| edge.eiy.or(edge.eiz).is_some()) {
        let message = "the edges are read as bars, without their EIy and EIz, since config.type is not \"beam\"";
        warnings.push(Warning::new(WarningKind::Ignored, message));
    }
    model.tolerance = tolerance;
    Structure::new(model).map_err(|error| {
        let item = |list| crate::item_at_fault(&error, list);
        let pointer = item("members")
            .map(|index| format!("/edges/{index}"))
            .or(item("nodes").map(|index| format!("/nodes/{index}")));
        at(&pointer.unwrap_or_default(), &error.to_string())
    })
}

/// As in the Explorer, a list of the right length wins over `fixed`.
fn held(node: &Point, are_beams: bool) -> std::result::Result<Vec<Direction>, &'static str> {
    let directions = &Direction::ALL[..if are_beams { 6 } else { 3 }];
    match &node.dirichlet_bc {
        Some(list) if !matches!(list.len(), 3 | 6) => {
            Err("dirichlet_bc needs 3 entries, or 6 for beams")
        }
        Some(list) if list.len() >= directions.len() => Ok(directions
            .iter()
            .zip(list)
            .filter(|pair| pair.1.is_on())
            .map(|pair| *pair.0)
            .collect()),
        _ if node.fixed.as_ref().is_some_and(Switch::is_on) => Ok(directions.into()),
        _ => Ok(Vec::new()),
    }
}

fn section(edge: &Edge, are_beams: bool) -> std::result::Result<Section, String> {
    let given = |name: &str, value: Option<f64>| {
        value.filter(|&value| value >= 0.0).ok_or_else(|| format!("needs {name}, from 0 up"))
    };
    if !are_beams {
        return Ok(Section::bar(1.0, given("a stiffness", edge.stiffness.or(edge.ea))?));
    }
    let inertias = [given("EIy", edge.eiy)?, given("EIz", edge.eiz)?];
    Ok(Section::space_beam(
        [1.0; 2],
        given("EA", edge.ea.or(edge.stiffness))?,
        inertias,
        given("GJ", edge.gj)?,
    ))
}
