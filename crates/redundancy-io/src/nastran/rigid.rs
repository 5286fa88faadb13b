//! Rigid elements as links, and RBE3 and MPC as equations.

use super::bulk::{Bulk, Refusals};
use super::card::Card;
use super::control::Selection;
use super::coordinates::is_basic;
use super::grids::{Grid, Grids};
use super::springs::Component;
use crate::Result;
use redundancy_model::math::{cross, difference, eigenpairs, length, times};
use redundancy_model::{Direction, Equation, Link, Model};
use std::collections::BTreeSet;

pub(super) fn add_all(
    bulk: &Bulk,
    grids: &Grids,
    model: &mut Model,
    refusals: &mut Refusals,
) -> Result<()> {
    for card in &bulk.rigid {
        match card.name.as_str() {
            "RBE2" => model.links.extend(body(card, grids)?),
            "RBE3" => model.equations.extend(average(card, grids)?),
            _ => match bar(card, grids)? {
                Some(link) => model.links.push(link),
                None => refusals
                    .add(card, "independent components at both ends, and only some dependent"),
            },
        }
    }
    Ok(())
}

/// The components are those of the follower's own system.
fn link((node, grid): (u64, &Grid), leader: u64, directions: Vec<Direction>) -> Link {
    let link = Link::new(node, leader);
    match Direction::ALL.iter().all(|direction| directions.contains(direction)) {
        true => link,
        false if is_basic(&grid.axes) => link.only(directions),
        false => link.only(directions).with_axes(grid.axes[0], grid.axes[1]),
    }
}

fn body(card: &Card, grids: &Grids) -> Result<Vec<Link>> {
    let leader = grids.get(card, 1, "GN")?.0;
    let directions = card.components(2, "CM")?.ok_or_else(|| card.error("CM is blank"))?;
    // The list ends where a real gives the thermal expansion.
    let count =
        card.fields.iter().position(|field| field.contains('.')).unwrap_or(card.fields.len());
    let listed = Card { fields: card.fields[..count].to_vec(), ..card.clone() };
    let mut links = Vec::new();
    for (ids, is_single) in listed.id_list(3)? {
        if is_single && !grids.0.contains_key(ids.start()) {
            return Err(card.error(format_args!("GRID {} does not exist", ids.start())));
        }
        for (&id, grid) in grids.0.range(ids) {
            if id == leader {
                return Err(card.error(format_args!("GRID {id} follows itself")));
            }
            links.push(link((id, grid), leader, directions.clone()));
        }
    }
    Ok(links)
}

/// RBAR, RBAR1 and RROD.
fn bar(card: &Card, grids: &Grids) -> Result<Option<Link>> {
    let a = grids.get(card, 1, "GA")?;
    let b = grids.get(card, 2, "GB")?;
    if a.0 == b.0 {
        return Err(card.error("GA and GB are the same"));
    }
    let list = |index, label| Ok(card.components(index, label)?.unwrap_or_default());
    let or_all =
        |given: Vec<Direction>| if given.is_empty() { Direction::ALL.into() } else { given };
    if card.name == "RROD" {
        let mut rod = Link::new(b.0, a.0).only([Direction::Ux]);
        rod.x_axis = Some(difference(b.1.position, a.1.position).into());
        return Ok(Some(rod));
    }
    if card.name == "RBAR1" {
        return Ok(Some(link(b, a.0, or_all(list(3, "CB")?))));
    }
    let [free_a, free_b, tied_a, tied_b] =
        [list(3, "CNA")?, list(4, "CNB")?, list(5, "CMA")?, list(6, "CMB")?];
    Ok(match (free_a.len(), free_b.len(), tied_a.len() + tied_b.len()) {
        (6, 0, _) | (0, 0, 0) => Some(link(b, a.0, or_all(tied_b))),
        (0, 6, _) => Some(link(a, b.0, or_all(tied_a))),
        (_, _, 0 | 6) => Some(Link::new(b.0, a.0)),
        _ => None,
    })
}

/// The components that an RBE3 averages, each with its weight.
fn weighted<'a>(card: &Card, grids: &'a Grids) -> Result<Vec<(Component<'a>, f64)>> {
    // UM only says which components are eliminated.
    let given = (4..card.fields.len()).filter(|&index| !card.is_blank(index));
    let mut given = given.take_while(|&index| !matches!(card.text(index), "UM" | "ALPHA"));
    let mut found = Vec::new();
    let mut group = None;
    while let Some(index) = given.next() {
        match &group {
            Some((weight, directions)) if !card.text(index).contains('.') => {
                let (id, grid) = grids.get(card, index, "a grid")?;
                let directions: &Vec<Direction> = directions;
                found.extend(
                    directions
                        .iter()
                        .map(|&direction| (Component { id, grid, direction }, *weight)),
                );
            }
            _ => {
                let directions = card.components(given.next().unwrap_or(card.fields.len()), "C")?;
                group = Some((card.size(index, "WT")?, directions.unwrap_or_default()));
            }
        }
    }
    Ok(found)
}

/// RBE3: the reference grid moves as the rigid body that fits the others best, by least squares.
fn average(card: &Card, grids: &Grids) -> Result<Vec<Equation>> {
    let (id, grid) = grids.get(card, 2, "REFGRID")?;
    let others = weighted(card, grids)?;
    let arm = |other: &Component<'_>| difference(other.grid.position, grid.position);
    let distinct: std::collections::BTreeMap<_, _> =
        others.iter().map(|(other, _)| (other.id, length(arm(other)))).collect();
    let lever = Some(distinct.values().sum::<f64>() / distinct.len() as f64)
        .filter(|&lever| lever > 0.0)
        .unwrap_or(1.0);
    // How a component follows the body's translation, and its rotation times the lever.
    let row = |component: &Component<'_>| match component.part() {
        0 => [component.axis(), times(lever.recip(), cross(arm(component), component.axis()))]
            .concat(),
        _ => [[0.0; 3], component.axis()].concat(),
    };
    let unit = |component: &Component<'_>| [1.0, lever][component.part()];
    let overlap = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut normal = vec![0.0; 36];
    for (other, weight) in &others {
        let row = row(other);
        for at in 0..36 {
            normal[at] += weight * row[at / 6] * row[at % 6];
        }
    }
    let pairs = eigenpairs(normal, 6);
    let (loose, firm) = pairs.split_at(pairs.partition_point(|pair| pair.0 <= 1e-10 * pairs[5].0));

    let equation = |direction: Direction| {
        let reference = Component { id, grid, direction };
        let own = row(&reference);
        if loose.iter().any(|pair| overlap(&pair.1, &own).abs() > 1e-5) {
            let digit = direction as usize + 1;
            return Err(
                card.error(format_args!("its grids do not determine component {digit} of REFC"))
            );
        }
        let term = |(other, weight): &(Component<'_>, f64)| {
            let row = row(other);
            let share: f64 = firm
                .iter()
                .map(|(value, vector)| overlap(vector, &own) * overlap(vector, &row) / value)
                .sum();
            other.term(-weight * share * unit(other))
        };
        Ok(Equation::new(
            [reference.term(unit(&reference))].into_iter().chain(others.iter().map(term)),
        ))
    };
    card.components(3, "REFC")?.unwrap_or_default().into_iter().map(equation).collect()
}

/// The MPC cards of the selected set, and of the sets that it adds.
pub(super) fn add_equations(
    bulk: &Bulk,
    grids: &Grids,
    selected: &Selection,
    model: &mut Model,
    refusals: &mut Refusals,
) -> Result<()> {
    let Some((set, place)) = selected else { return Ok(()) };
    let mut waiting = vec![(*set, place)];
    let mut seen = BTreeSet::from([*set]);
    while let Some((set, place)) = waiting.pop() {
        let cards =
            bulk.equations.iter().filter(|card| card.id(0, "SID").is_ok_and(|id| id == set));
        let cards: Vec<_> = cards.collect();
        if cards.is_empty() {
            return Err(place.error(format_args!("the MPC set {set} does not exist")));
        }
        for card in cards {
            let given = (1..card.fields.len()).filter(|&index| !card.is_blank(index));
            if card.name == "MPCADD" {
                for index in given {
                    let set = card.id(index, "a set")?;
                    waiting.extend(seen.insert(set).then_some((set, &card.place)));
                }
                continue;
            }
            let mut terms = Vec::new();
            for index in given.filter(|index| matches!(index % 8, 1 | 4)) {
                if grids.is_scalar_point(bulk, card.id(index, "a grid")?, card.text(index + 1)) {
                    refusals.add(card, "on a scalar point");
                    continue;
                }
                terms.push(
                    Component::read(card, index, grids)?
                        .term(card.real(index + 2, "A")?.unwrap_or(0.0)),
                );
            }
            model.equations.push(Equation::new(terms));
        }
    }
    Ok(())
}
