//! Supports, hinges and rigid links.

use super::units::{STIFFNESS, TURNING_STIFFNESS, Units};
use super::workbook::Workbook;
use crate::Result;
use crate::building::{Fixity, Frame, Refusals, Restraint, Row};
use redundancy_model::math::GLOBAL;

const RIGID: Fixity = [Restraint::Rigid; 6];

const KEYS: [[&str; 2]; 6] = [
    ["ux", "Stiffness X"],
    ["uy", "Stiffness Y"],
    ["uz", "Stiffness Z"],
    ["fix", "Stiffness Fix"],
    ["fiy", "Stiffness Fiy"],
    ["fiz", "Stiffness Fiz"],
];

#[derive(Clone, Copy)]
enum Behaviour {
    Free,
    Rigid,
    Flexible,
    NonLinear,
}

const BEHAVIOURS: [(&str, Behaviour); 8] = [
    ("Free", Behaviour::Free),
    ("Rigid", Behaviour::Rigid),
    ("Flexible", Behaviour::Flexible),
    ("Compression only", Behaviour::NonLinear),
    ("Tension only", Behaviour::NonLinear),
    ("Flexible compression only", Behaviour::NonLinear),
    ("Flexible tension only", Behaviour::NonLinear),
    ("Non linear", Behaviour::NonLinear),
];

/// `what` is the kind of object, in the plural.
fn fixity<'a>(
    row: Row<'a>,
    what: &str,
    units: Units,
    refusals: &mut Refusals<'a>,
) -> Result<Fixity> {
    let mut fixity = RIGID;
    let mut is_linear = true;
    for (index, [key, stiffness]) in KEYS.into_iter().enumerate() {
        match row.choice(key, None, &BEHAVIOURS)? {
            Behaviour::Free => fixity[index] = Restraint::Free,
            Behaviour::Rigid => {}
            Behaviour::Flexible => {
                let value =
                    units.size(row, stiffness, [STIFFNESS, TURNING_STIFFNESS][index / 3])?;
                fixity[index] =
                    Restraint::of_stiffness(value.ok_or_else(|| row.missing(stiffness))?);
            }
            Behaviour::NonLinear => is_linear = false,
        }
    }
    if !is_linear {
        refusals.add(row, format!("{what} that act one way only or are not linear"));
    }
    Ok(fixity)
}

/// Whether something is at the start and at the end.
fn ends(row: Row<'_>, key: &str, blank: Option<[bool; 2]>) -> Result<[bool; 2]> {
    let choices = [
        ("Begin", [true, false]),
        ("End", [false, true]),
        ("Both", [true; 2]),
        ("None", [false; 2]),
    ];
    row.choice(key, blank, &choices)
}

/// For each member, the hinges at its start and its end. `member_of` finds the one that a row names.
pub(super) fn hinges<'a>(
    book: &'a Workbook,
    members: usize,
    member_of: impl Fn(Row<'a>) -> Result<Option<usize>>,
    units: Units,
    refusals: &mut Refusals<'a>,
) -> Result<Vec<[Fixity; 2]>> {
    let mut hinges = vec![[None; 2]; members];
    for row in book.rows("RelConnectsStructuralMember") {
        let Some(member) = member_of(row)? else { continue };
        let fixity = fixity(row, "hinges", units, refusals)?;
        let ends = ends(row, "Position", None)?;
        for end in (0..2).filter(|&end| ends[end]) {
            if hinges[member][end].replace(fixity).is_some_and(|other| other != fixity) {
                return Err(row.fault("Member", "has another hinge at that end"));
            }
        }
    }
    Ok(hinges.into_iter().map(|ends| ends.map(|hinge| hinge.unwrap_or(RIGID))).collect())
}

pub(super) fn is_local(row: Row<'_>) -> Result<bool> {
    row.choice("Coordinate system", Some(false), &[("Global", false), ("Local", true)])
}

pub(super) fn is_on_member(support: Row<'_>) -> Result<bool> {
    let blank = support.has("Member") && !support.has("Node");
    support.choice("Boundary condition", Some(blank), &[("In node", false), ("On beam", true)])
}

/// A support on a member, with the node that was made for it and its share of the member's length.
pub(super) struct Seat<'a> {
    pub row: Row<'a>,
    pub node: usize,
    pub member: &'a str,
    pub share: f64,
}

pub(super) fn add_supports<'a>(
    book: &'a Workbook,
    seats: &[Seat<'a>],
    units: Units,
    frame: &mut Frame<'a>,
    refusals: &mut Refusals<'a>,
) -> Result<()> {
    let mut placed = Vec::new();
    for row in book.rows("StructuralPointSupport") {
        if !is_on_member(row)? {
            if is_local(row)? {
                refusals
                    .add(row, "supports in a node's local axes, which the format does not give");
            }
            placed.push((row, frame.nodes.named_by(row, "Node")?, GLOBAL));
        }
    }
    for &Seat { row, node, member, share } in seats {
        let own = frame.runs[frame.runs.require(row, member)?].axes_at(share);
        placed.push((row, node, if is_local(row)? { own } else { GLOBAL }));
    }
    for (row, node, axes) in placed {
        frame.support(
            row,
            row.name("Name")?,
            node,
            axes,
            &fixity(row, "supports", units, refusals)?,
        );
    }
    Ok(())
}

pub(super) fn add_links<'a>(
    book: &'a Workbook,
    units: Units,
    frame: &mut Frame<'a>,
    refusals: &mut Refusals<'a>,
) -> Result<()> {
    let axes_at_nodes = frame.axes_at_nodes();
    for row in book.rows("RelConnectsRigidLink") {
        let name = row.name("Name")?;
        let names = row.list("Nodes")?;
        let nodes =
            names.iter().map(|node| frame.nodes.require(row, node)).collect::<Result<Vec<_>>>()?;
        let Some((&leader, followers)) =
            nodes.split_first().filter(|(leader, rest)| !rest.is_empty() && !rest.contains(leader))
        else {
            return Err(row.fault("Nodes", "are not a master and a slave"));
        };
        let has_hinge = KEYS.iter().any(|[key, _]| row.has(key));
        let hinge = if has_hinge { fixity(row, "rigid links", units, refusals)? } else { RIGID };
        let is_hinged = ends(row, "Hinge position", Some([false, true]))?;
        if is_hinged == [false; 2] && hinge != RIGID {
            return Err(
                row.fault("Hinge position", "contradicts the directions that are not Rigid")
            );
        }
        let axes = axes_at_nodes[leader].unwrap_or(GLOBAL);
        let mut arm = leader;
        if is_hinged[0] && hinge != RIGID {
            let name = format!("{name}/start");
            arm = frame.add_node(&name, frame.position(leader));
            frame.connect(row, &name, [leader, arm], axes, &hinge);
        }
        for &follower in followers {
            frame.connect(
                row,
                &format!("{name}/end"),
                [arm, follower],
                axes,
                if is_hinged[1] { &hinge } else { &RIGID },
            );
        }
    }
    Ok(())
}
