//! CELAS1, CELAS2 and CBUSH as springs.

use super::bulk::{Bulk, Refusals};
use super::card::Card;
use super::coordinates::Systems;
use super::elements;
use super::grids::{Grid, Grids};
use crate::Result;
use redundancy_model::math::{Axes, Vector, axes, combine, cross, difference, dot, length};
use redundancy_model::wording::some_of;
use redundancy_model::{
    Direction, Equation, Id, Model, Node, Spring, Support, Warning, WarningKind,
};
use std::ops::Range;

/// Nastran takes grids closer than this to coincide.
const COINCIDENT: f64 = 1e-4;
const EXACT: f64 = 1e-12;

pub(super) fn add_all(
    bulk: &Bulk,
    grids: &Grids,
    model: &mut Model,
    refusals: &mut Refusals,
) -> Result<Option<Warning>> {
    let mut systems = Systems::new(bulk);
    let mut pulling = Vec::new();
    for (&id, card) in &bulk.springs {
        let stiffness = stiffnesses(card, bulk, refusals)?;
        if stiffness.iter().any(|&value| value < 0.0) {
            refusals.add(card, "a negative stiffness");
        } else if stiffness == [0.0; 6] {
            continue;
        } else if card.name == "CBUSH" {
            model.springs.push(bush(card, stiffness, grids, &mut systems)?);
        } else if add_scalar(card, stiffness[0], bulk, grids, model, refusals)? {
            pulling.push(id);
        }
    }
    let message = format!(
        "element {} is a CELAS across the line between its grids, or between different directions. As in \
         Nastran, it also pulls against the ground, which adds a support that nobody builds",
        some_of(pulling.iter().map(u64::to_string))
    );
    Ok((!pulling.is_empty())
        .then(|| Warning::new(WarningKind::HeldDirections, message).in_members(pulling)))
}

/// A CELAS has the first alone.
fn stiffnesses(card: &Card, bulk: &Bulk, refusals: &mut Refusals) -> Result<[f64; 6]> {
    let property = |kind| {
        let id = card.id(usize::from(!card.is_blank(1)), "PID")?;
        elements::property(card, bulk, id, &[kind])
    };
    let (source, fields) = match card.name.as_str() {
        "CELAS2" => (card, 1..2),
        "CELAS1" => (property("PELAS")?, 1..2),
        _ => {
            let source = property("PBUSH")?;
            (source, stiffness_fields(source, refusals)?)
        }
    };
    let mut values = [0.0; 6];
    for (value, index) in values.iter_mut().zip(fields) {
        *value = source.real(index, "K")?.unwrap_or(0.0);
    }
    Ok(values)
}

/// Each line of a PBUSH starts with a word that says what it holds.
fn stiffness_fields(property: &Card, refusals: &mut Refusals) -> Result<Range<usize>> {
    let mut fields = 0..0;
    for at in (1..property.fields.len()).step_by(8) {
        match property.text(at) {
            "K" if fields.is_empty() => fields = at + 1..at + 7,
            "M" if property.any_nonzero([at + 1], "M")? => {
                refusals
                    .of_weights
                    .get_or_insert(property.error("the weight of this mass is not read"));
            }
            "B" | "GE" | "RCV" | "M" | "T" => {}
            "" if (at..at + 8).all(|index| property.is_blank(index)) => {}
            word => {
                return Err(property.error(format_args!("a line starts with {word:?}, and must with one of K, B, GE, RCV, M and T, each once")));
            }
        }
    }
    Ok(fields)
}

/// One component of a grid.
#[derive(Clone, Copy)]
pub(super) struct Component<'a> {
    pub id: u64,
    pub grid: &'a Grid,
    pub direction: Direction,
}

impl<'a> Component<'a> {
    /// From the grid in a field and the digit after it.
    pub(crate) fn read(card: &Card, index: usize, grids: &'a Grids) -> Result<Self> {
        let (id, grid) = grids.get(card, index, "a grid")?;
        match card.components(index + 1, "C")?.as_deref() {
            Some(&[direction]) => Ok(Self { id, grid, direction }),
            _ => Err(card.error(format_args!("GRID {id} needs one component, from 1 to 6"))),
        }
    }

    pub(crate) fn part(&self) -> usize {
        self.direction as usize / 3
    }

    pub(crate) fn axis(&self) -> Vector {
        self.grid.axes[self.direction as usize % 3]
    }

    /// Its weights in an equation.
    pub(crate) fn term(&self, factor: f64) -> (Id, redundancy_model::ByDirection) {
        let weights =
            (0..3).map(|at| (Direction::ALL[3 * self.part() + at], factor * self.axis()[at]));
        (self.id.into(), weights.collect())
    }
}

fn turned(spring: Spring, axes: Axes) -> Spring {
    if super::coordinates::is_basic(&axes) { spring } else { spring.with_axes(axes[0], axes[1]) }
}

/// Returns whether the spring pulls against the ground although it joins two grids.
fn add_scalar(
    card: &Card,
    stiffness: f64,
    bulk: &Bulk,
    grids: &Grids,
    model: &mut Model,
    refusals: &mut Refusals,
) -> Result<bool> {
    card.ends_before(if card.name == "CELAS1" { 6 } else { 8 })?;
    let id = card.id(0, "EID")?;
    let mut ends = Vec::new();
    let mut scalars = 0;
    for index in [2, 4] {
        match card.integer(index, "a grid")?.unwrap_or(0) {
            0 => {}
            point if grids.is_scalar_point(bulk, point, card.text(index + 1)) => scalars += 1,
            _ => ends.push(Component::read(card, index, grids)?),
        }
    }
    if scalars > 0 {
        refusals.add(card, "on a scalar point");
        return Ok(false);
    }
    let Some(&first) = ends.first() else { return Ok(false) };
    let mut spring =
        turned(Spring::grounded(id, first.id, [(first.direction, stiffness)]), first.grid.axes);
    let mut pulls = false;
    if let Some(&second) = ends.get(1) {
        let gap = difference(second.grid.position, first.grid.position);
        let across = if first.part() == 0 { length(cross(gap, first.axis())) } else { 0.0 };
        let apart = if first.part() == second.part() {
            length(difference(first.axis(), second.axis()))
        } else {
            1.0
        };
        if apart <= EXACT && across <= EXACT * length(gap) && first.id != second.id {
            spring.nodes.push(second.id.into());
        } else {
            spring = through_own_node(card, [first, second], stiffness, model);
            pulls = apart > COINCIDENT || across > COINCIDENT * length(gap).max(1.0);
        }
    }
    model.springs.push(spring);
    Ok(pulls)
}

/// No spring on rigid arms acts like this one. So a node of its own follows the difference of the
/// two components, and the spring ties that to the ground.
fn through_own_node(
    card: &Card,
    [first, second]: [Component<'_>; 2],
    stiffness: f64,
    model: &mut Model,
) -> Spring {
    let node = Id::from(format!("{} {}", card.name, card.text(0)));
    let direction = first.direction;
    model.nodes.push(Node::new(&node, first.grid.position));
    let others: Vec<_> = Direction::ALL.into_iter().filter(|&other| other != direction).collect();
    model.supports.push(Support::new(&node, others));
    let own = (node.clone(), [(direction, 1.0)].into_iter().collect());
    model.equations.push(Equation::new([own, first.term(1.0), second.term(-1.0)]));
    Spring::grounded(card.id(0, "EID").unwrap_or_default(), node, [(direction, stiffness)])
}

fn bush<'a>(
    card: &'a Card,
    stiffness: [f64; 6],
    grids: &Grids,
    systems: &mut Systems<'a>,
) -> Result<Spring> {
    card.ends_before(13)?;
    let (start, first) = grids.get(card, 2, "GA")?;
    let mut spring =
        Spring::grounded(card.id(0, "EID")?, start, Direction::ALL.into_iter().zip(stiffness));
    let mut gap = [0.0; 3];
    if card.integer(3, "GB")?.is_some_and(|grid| grid > 0) {
        let (end, second) = grids.get(card, 3, "GB")?;
        spring.nodes.push(end.into());
        gap = difference(second.position, first.position);
    }
    let mut axes_of = |id| Ok(systems.get(id, card)?.directions_at(first.position));
    let from_start = match card.text(9) {
        "" | "-1" => combine(&[gap], &[card.real(8, "S")?.unwrap_or(0.5)]),
        _ => combine(&axes_of(card.integer(9, "OCID")?.unwrap_or(0))?, &card.vector(10, "S")?),
    };
    let offset = combine(&[from_start, gap], &[1.0, -0.5]);
    spring.offset = (offset != [0.0; 3]).then(|| offset.into());

    let found = match card.integer(7, "CID")? {
        Some(id) => Some(axes_of(id)?),
        None if dot(gap, gap) == 0.0 => {
            return Err(card.error("it needs a CID, since it has no length"));
        }
        None if (4..7).all(|index| card.is_blank(index)) => {
            if [1, 2, 4, 5].iter().any(|&at| stiffness[at] != 0.0) {
                return Err(card.error("it has no orientation, so only K1 and K4 may be given"));
            }
            axes(gap, None)
        }
        None => axes(gap, Some(elements::orientation(card, None, first, grids)?)),
    };
    Ok(turned(spring, found.ok_or_else(|| card.error("its orientation lies along its axis"))?))
}
