//! Nastran bulk data. Lines become cards, cards are filed by id, and those in use become a model.

mod bulk;
mod card;
mod catalogue;
mod control;
mod coordinates;
mod elements;
mod fields;
mod grids;
mod loads;
mod masses;
mod parameters;
mod properties;
mod record;
mod replication;
mod rigid;
mod shapes;
mod source;
mod springs;

use crate::text::Text;
use crate::{Error, ReadOptions, Result};
use bulk::{Bulk, Refusals};
use control::{Case, Selection};
use grids::Grids;
use redundancy_model::wording::{counted, some_of};
use redundancy_model::{Model, Node, Structure, UNSTIFFENED_SHARE, Warning, WarningKind};
use source::Line;

pub(crate) fn read(
    text: Text,
    options: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Structure> {
    let (control, cards) = split_deck(&text, options.self_contained, warnings)?;
    let Text { path, .. } = text;
    let mut cases = control::cases(&control)?;
    let loaded = options.load_case.as_ref().and_then(|name| name.parse().ok());
    let loaded =
        loaded.filter(|&id| cases.iter().any(|case| case.id == id && !case.is_combination));
    let mut case = control::choose(&cases, &path, options.subcase.or(loaded), warnings)?;

    let mut bulk = Bulk::new(control.len() <= 1);
    let mut refusals = Refusals::default();
    let read = fields::cards(cards, |card| bulk.file(card, &mut refusals)).and_then(|()| {
        if case.supports.is_none() {
            case.supports = unselected_supports(&bulk, warnings);
            for other in cases.iter_mut().filter(|other| other.supports.is_none()) {
                other.supports.clone_from(&case.supports);
            }
        }
        assemble(&bulk, &case, &mut refusals, warnings)
    });
    // A refused card is often why a reference is missing, so it is named first.
    let (mut model, grids) = refusals.error().map_or(read, Err)?;
    if model.members.is_empty() && model.springs.is_empty() {
        return Err(Error::in_file(
            &path,
            "the deck has no CROD, CONROD, CTUBE, CBAR, CBEAM or spring",
        ));
    }
    if control::may_optimise(&control) {
        warnings.extend(bulk.design_warning());
    }

    model.tolerance = options.tolerance;
    for case in &mut cases {
        case.unread_masses = case.unread_masses.take().or(refusals.of_weights.clone());
    }
    let load_cases = loads::cases(&bulk, &grids, &model.members, &cases, &case, warnings);
    let mut structure = Structure::new(model).map_err(|error| {
        let card = crate::item_at_fault(&error, "members")
            .and_then(|index| bulk.elements.values().nth(index));
        card.map_or_else(|| Error::in_file(&path, &error), |card| card.error(&error))
    })?;
    structure.import_load_cases(load_cases);
    let parameters = case.parameters.or(&bulk.parameters);
    if parameters.autospc.unwrap_or(true) {
        hold_unstiffened(
            &mut structure,
            parameters.unstiffened_share.unwrap_or(UNSTIFFENED_SHARE),
            warnings,
        );
    }
    Ok(structure)
}

/// The lines up to BEGIN BULK, and those after it.
fn split_deck(
    text: &Text,
    self_contained: bool,
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<Line>, Vec<Line>)> {
    let (mut lines, ended) = source::lines(text, self_contained)?;
    let begin = lines.iter().position(Line::begins_bulk);
    if let Some(end) = lines.iter().find(|line| begin.is_none() && line.statement() == "CEND") {
        return Err(end
            .place
            .error("no BEGIN BULK follows CEND: the file is cut off or has no bulk data"));
    }
    if begin.is_some() && !ended {
        warnings.push(Warning::new(
            WarningKind::Ignored,
            "the deck has no ENDDATA, so it may be cut off",
        ));
    }
    let cards = lines.split_off(begin.map_or(0, |line| line + 1));
    Ok((lines, cards))
}

/// Bare bulk data cannot select a set, so its only one applies.
fn unselected_supports(bulk: &Bulk, warnings: &mut Vec<Warning>) -> Selection {
    let (&set, cards) = bulk.constraints.first_key_value()?;
    if bulk.is_bare && bulk.constraints.len() == 1 {
        let message = format!("there is no case control, so the only SPC set, {set}, is used");
        warnings.push(Warning::new(WarningKind::Assumed, message));
        return Some((set, cards[0].place.clone()));
    }
    let sets = some_of(bulk.constraints.keys().map(u64::to_string));
    let message =
        format!("case control has no `SPC = n`, so no SPC set applies: the deck has {sets}");
    warnings.push(Warning::new(WarningKind::Ignored, message));
    None
}

fn assemble(
    bulk: &Bulk,
    case: &Case,
    refusals: &mut Refusals,
    warnings: &mut Vec<Warning>,
) -> Result<(Model, Grids)> {
    let mut grids = Grids::read(bulk, refusals)?;
    let mut model = Model::space();
    for card in bulk.elements.values() {
        model.members.push(elements::member(card, bulk, &grids, &mut model.sections, refusals)?);
    }
    warnings.extend(elements::doubtful_orientations(bulk, &grids));
    if let Some((set, place)) = &case.supports {
        grids.constrain(bulk, *set, place, warnings)?;
    }
    warnings.extend(grids.hold_references(bulk, &case.reference_supports)?);
    model.nodes = grids.0.iter().map(|(&id, grid)| Node::new(id, grid.position)).collect();
    model.supports = grids.0.iter().filter_map(|(&id, grid)| grid.support(id)).collect();
    warnings.extend(springs::add_all(bulk, &grids, &mut model, refusals)?);
    rigid::add_all(bulk, &grids, &mut model, refusals)?;
    rigid::add_equations(bulk, &grids, &case.equations, &mut model, refusals)?;
    Ok((model, grids))
}

fn hold_unstiffened(structure: &mut Structure, share: f64, warnings: &mut Vec<Warning>) {
    let (nodes, rotations) = structure.hold_unstiffened(share);
    if !nodes.is_empty() {
        let list = some_of(nodes.iter().map(ToString::to_string));
        let message = format!(
            "translations without any stiffness are held, as AUTOSPC does, at grids {list}"
        );
        warnings.push(Warning::new(WarningKind::HeldDirections, message).at_nodes(nodes));
    }
    if rotations > 0 {
        let message = format!(
            "as with AUTOSPC, we hold {} without any stiffness",
            counted(rotations, "rotation")
        );
        warnings.push(Warning::new(WarningKind::HeldDirections, message));
    }
}
