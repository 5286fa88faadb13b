//! Nastran bulk data. Lines become cards, cards are filed by id, and those in use become a model.

mod bulk;
mod card;
mod catalogue;
mod control;
mod coordinates;
mod elements;
mod fields;
mod grids;
mod properties;
mod shapes;
mod source;

use crate::text::Text;
use crate::{Error, Result};
use bulk::{Bulk, Refusals};
use grids::Grids;
use redundancy_model::internal::some_of;
use redundancy_model::{Model, Node};

pub(crate) fn read(text: Text, subcase: Option<u64>, warnings: &mut Vec<String>) -> Result<Model> {
    let (mut lines, ended) = source::lines(&text)?;
    let Text { path, .. } = text;
    let begins_bulk = |line: &source::Line| {
        line.statement()
            .strip_prefix("BEGIN")
            .is_some_and(|rest| rest.contains("BULK") || rest.is_empty())
    };
    let begin = lines.iter().position(begins_bulk);
    if let Some(end) = lines.iter().find(|line| begin.is_none() && line.statement() == "CEND") {
        return Err(end
            .place
            .error("no BEGIN BULK follows CEND: the file is cut off or has no bulk data"));
    }
    let cards = lines.split_off(begin.map_or(0, |line| line + 1));
    let mut selected = control::selected_supports(&lines, &path, subcase, warnings)?;
    if begin.is_some() && !ended {
        warnings.push("the deck has no ENDDATA, so it may be cut off".into());
    }

    let (mut bulk, mut refusals) = (Bulk::default(), Refusals::default());
    let read = fields::cards(cards, |card| bulk.file(card, &mut refusals)).and_then(|()| {
        if selected.is_none() {
            selected = unselected_supports(&bulk, lines.len() <= 1, warnings);
        }
        assemble(&bulk, selected, &mut refusals)
    });
    // A refused card is often why a reference is missing, so it is named first.
    let mut model = refusals.error().map_or(read, Err)?;
    if model.members.is_empty() {
        return Err(Error::in_file(&path, "the deck has no CROD, CONROD, CTUBE, CBAR or CBEAM"));
    }

    let (nodes, rotations) = model.hold_unstiffened().map_err(|error| {
        let card =
            crate::member_at_fault(&error).and_then(|index| bulk.elements.values().nth(index));
        card.map_or_else(|| Error::in_file(&path, &error), |card| card.error(&error))
    })?;
    if !nodes.is_empty() {
        let nodes = some_of(nodes.iter().map(ToString::to_string));
        warnings.push(format!(
            "translations without any stiffness are held, as AUTOSPC does, at grids {nodes}"
        ));
    }
    if rotations > 0 {
        warnings.push(format!(
            "{rotations} rotation(s) without any stiffness are held, as AUTOSPC does"
        ));
    }
    Ok(model)
}

/// Bare bulk data cannot select a set, so its only one applies.
fn unselected_supports(
    bulk: &Bulk,
    is_bare: bool,
    warnings: &mut Vec<String>,
) -> Option<(u64, source::Place)> {
    let (&set, cards) = bulk.constraints.first_key_value()?;
    if is_bare && bulk.constraints.len() == 1 {
        warnings.push(format!("there is no case control, so the only SPC set, {set}, is used"));
        return Some((set, cards[0].place.clone()));
    }
    let sets = some_of(bulk.constraints.keys().map(u64::to_string));
    warnings
        .push(format!("case control has no `SPC = n`, so no SPC set applies: the deck has {sets}"));
    None
}

fn assemble(
    bulk: &Bulk,
    selected: Option<(u64, source::Place)>,
    refusals: &mut Refusals,
) -> Result<Model> {
    let mut grids = Grids::read(bulk, refusals)?;
    let mut model = Model::space();
    for card in bulk.elements.values() {
        model.members.push(elements::member(card, bulk, &grids, &mut model.sections, refusals)?);
    }
    if let Some((set, place)) = selected {
        grids.constrain(bulk, set, &place)?;
    }
    model.nodes = grids.0.iter().map(|(&id, grid)| Node::new(id, grid.position)).collect();
    model.supports = grids.0.iter().filter_map(|(&id, grid)| grid.support(id)).collect();
    Ok(model)
}
