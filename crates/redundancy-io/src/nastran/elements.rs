//! Element cards as members.

use super::bulk::{Bulk, Refusals, look_up};
use super::card::Card;
use super::grids::{Grid, Grids};
use super::properties;
use crate::Result;
use redundancy_model::internal::{Vector, combine, difference};
use redundancy_model::{Id, Member, Sections};

pub(super) fn member(
    card: &Card,
    bulk: &Bulk,
    grids: &Grids,
    sections: &mut Sections,
    refusals: &mut Refusals,
) -> Result<Member> {
    let id = card.id(0, "EID")?;
    let (first_grid, length, kinds, defaults): (_, _, &[&str], _) = match card.name.as_str() {
        "CONROD" => (1, 8, &[], None),
        "CROD" => (2, 4, &["PROD"], None),
        "CTUBE" => (2, 4, &["PTUBE"], None),
        "CBAR" => (2, 16, &["PBAR", "PBARL"], bulk.defaults.get("BAROR")),
        _ => (2, 18, &["PBEAM", "PBEAML"], bulk.defaults.get("BEAMOR")),
    };
    card.ends_before(length)?;
    let property = if kinds.is_empty() {
        card
    } else {
        let source =
            [Some(card), defaults].into_iter().flatten().find(|source| !source.is_blank(1));
        let property = look_up(
            &bulk.properties,
            source.map_or(Ok(id), |source| source.id(1, "PID"))?,
            "property",
            card,
        )?;
        if !kinds.contains(&property.name.as_str()) {
            return Err(card.error(format_args!(
                "its property is a {}, not a {}",
                property.name,
                kinds.join(" or ")
            )));
        }
        property
    };
    let name = Id::from(format!("{} {}", property.name, property.id(0, "PID")?));
    let section = match sections.get(&name) {
        Some(section) => *section,
        None => properties::section(property, &bulk.materials, refusals)?,
    };
    sections.insert(&name, section);

    let ((start, start_grid), (end, _)) =
        (grids.get(card, first_grid, "GA")?, grids.get(card, first_grid + 1, "GB")?);
    if length <= 8 {
        // A rod that carries torsion is a beam without bending modes.
        let has = |first: Option<f64>, second: Option<f64>| {
            first.zip(second).is_some_and(|(a, b)| a > 0.0 && b > 0.0)
        };
        let is_bar = has(section.elastic_modulus, section.area)
            && !has(section.shear_modulus, section.torsion_constant);
        return Ok(if is_bar {
            Member::bar(id, start, end, name)
        } else {
            Member::beam(id, start, end, name)
        });
    }
    if card.any_nonzero(10..16, "an offset W")? {
        refusals.add(card, "offsets W");
    }
    if card.any_nonzero(16..18, "SA or SB")? {
        refusals.add(card, "warping");
    }
    let pins = |index, label| Ok(card.components(index, label)?.unwrap_or_default());
    let member = Member::beam(id, start, end, name).with_releases(pins(8, "PA")?, pins(9, "PB")?);
    Ok(member.with_y_axis(orientation(card, defaults, start_grid, grids)?))
}

/// The vector v in the basic system: given, or from GA to a grid G0.
fn orientation(
    card: &Card,
    defaults: Option<&Card>,
    start: &Grid,
    grids: &Grids,
) -> Result<Vector> {
    let source = |index| defaults.filter(|_| card.is_blank(index)).unwrap_or(card);
    let flag = source(7).text(7);
    let is_code = flag.len() == 3 && flag.bytes().all(|letter| b"BGOE".contains(&letter));
    if !(is_code || matches!(flag, "" | "0" | "1" | "2")) {
        return Err(card.error(format_args!("OFFT is {flag:?}, not a code such as GGG")));
    }
    // A spreadsheet writes 1. as 1, so an integer is a grid only if no other component follows.
    let holder = source(4);
    let alone =
        !holder.any_nonzero([5, 6], "X2 or X3")? && (holder.is_blank(5) || holder.is_blank(6));
    if flag == "2" || (flag != "1" && alone && holder.text(4).parse::<u64>().is_ok_and(|id| id > 0))
    {
        return Ok(difference(grids.get(holder, 4, "G0")?.1.position, start.position));
    }
    let part =
        |index: usize| Ok(source(index).real(index, ["X1", "X2", "X3"][index - 4])?.unwrap_or(0.0));
    let vector = [part(4)?, part(5)?, part(6)?];
    if vector == [0.0; 3] {
        return Err(
            card.error("there is no orientation: neither a vector X1, X2, X3 nor a grid G0")
        );
    }
    Ok(if flag.starts_with('B') { vector } else { combine(&start.axes, &vector) })
}
