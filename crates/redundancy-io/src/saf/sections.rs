//! Materials and cross-sections. Only those that a member has are looked at.

use super::angles;
use super::doubts::{Doubts, agree};
use super::settings::Settings;
use super::shapes;
use super::units::{AREA, DENSITY, INERTIA, SMALL_LENGTH, STRESS, Units};
use super::workbook::Workbook;
use crate::Result;
use crate::building::{CrossSection, Index, Make, Material, Refusals, Row, is_listed, plain};
use crate::geometry::Geometry;
use redundancy_model::{Grade, Kind, Profile, Section};
use std::collections::HashMap;
use std::ops::RangeInclusive;

/// Those that the reader converts to.
const KN_M: redundancy_model::Units = redundancy_model::Units::KN_M;
/// The values of `Description ID of the profile` that the specification's annex calls cold-formed.
const COLD_FORMED: [RangeInclusive<u8>; 12] = [
    15..=19,
    21..=21,
    27..=27,
    56..=58,
    74..=74,
    84..=84,
    87..=87,
    90..=90,
    93..=95,
    104..=108,
    113..=115,
    118..=118,
];
/// Those of Celsius, a brand of hot-finished hollow sections.
const HOT_FINISHED: [u8; 4] = [83, 86, 89, 103];
/// In kN/m². No structural steel yields below this, and none above as many ksi.
const LEAST_YIELD_STRENGTH: f64 = 150e3;

pub(super) struct Sections<'a> {
    materials: Index<'a, ()>,
    pub rows: Index<'a, ()>,
    /// By position and whether it is for a bar, which needs less.
    known: HashMap<(usize, bool), Option<CrossSection>>,
    pub doubts: Doubts<'a>,
}

impl<'a> Sections<'a> {
    pub(crate) fn new(book: &'a Workbook) -> Result<Self> {
        Ok(Self {
            materials: Index::of_rows("material", book.rows("StructuralMaterial"), "Name")?,
            rows: Index::of_rows("cross-section", book.rows("StructuralCrossSection"), "Name")?,
            known: HashMap::new(),
            doubts: Doubts::default(),
        })
    }

    /// Nothing if it is refused.
    pub(crate) fn cross_section(
        &mut self,
        position: usize,
        kind: Kind,
        settings: &Settings,
        refusals: &mut Refusals<'a>,
    ) -> Result<Option<CrossSection>> {
        let key = (position, kind == Kind::Bar);
        if let Some(known) = self.known.get(&key) {
            return Ok(*known);
        }
        let row = self.rows.row(position);
        let materials = row.list("Material")?;
        let first = *materials.first().ok_or_else(|| row.missing("Material"))?;
        let material_row = self.materials.row(self.materials.require(row, first)?);
        let mut material = material(material_row, kind, settings.units)?;
        let make = make(row, material_row)?;
        material.buckling_curve = make.buckling_curve();
        let name = profile_name(row, material.grade.is_some(), settings.units)?;
        let profiles = make.profiles(&name);
        let mut geometry = geometry(row, kind, profiles, settings, refusals, &mut self.doubts)?;
        if materials.iter().any(|other| *other != first) {
            refusals.add(row, "sections of several materials");
            geometry = None;
        }
        let found =
            geometry.map(|(geometry, profile)| CrossSection { geometry, material, profile });
        Ok(*self.known.entry(key).or_insert(found))
    }
}

/// `Hot rolled` says nothing about a tube, since cold-formed ones are made from hot-rolled strip.
fn make(section: Row<'_>, material: Row<'_>) -> Result<Make> {
    let description = section.text("Description ID of the profile")?;
    let id = section.number("Description ID of the profile").ok().flatten().unwrap_or(0.0) as u8;
    let says =
        |words| Ok(is_listed(words, material.text("Subtype")?) || is_listed(words, description));
    Ok(if says("*cold*")? || COLD_FORMED.iter().any(|ids| ids.contains(&id)) {
        Make::ColdFormed
    } else if says("*hot finished*")? || HOT_FINISHED.contains(&id) {
        Make::HotFinished
    } else {
        Make::Unknown
    })
}

/// The properties are numbered, and the first of a steel is its yield strength. The specification gives
/// it in MPa in both systems of units. It is in ksi only if the title or the strength of the grade says so.
fn yield_strength(row: Row<'_>, of_grade: Option<f64>, units: Units) -> Result<Option<f64>> {
    let key = "Design properties";
    let mut items = row.list(key)?.into_iter().filter_map(|item| item.split_once('|'));
    let Some((_, value)) = items.find(|item| item.0.trim() == "1") else { return Ok(None) };
    let value = row.parse(key, value)?;
    let metric = value * Units { is_imperial: false }.factor(row, key, STRESS)?;
    let own = value * units.factor(row, key, STRESS)?;
    if value <= 0.0 {
        Ok(None)
    } else if own == metric || metric >= LEAST_YIELD_STRENGTH {
        Ok(Some(metric))
    } else if of_grade.is_some_and(|named| (own / named - 1.0).abs() <= 0.1) {
        Ok(Some(own))
    } else {
        let why = "has a yield strength that is too low for MPa, the specification's unit. Add [ksi] or [MPa] to the column's title";
        Err(row.fault(key, why))
    }
}

fn material(row: Row<'_>, kind: Kind, units: Units) -> Result<Material> {
    let lacks = |what: &str| {
        row.error(format_args!("material {:?} needs {what}", row.text("Name").unwrap_or("")))
    };
    let given = |key| Ok(units.size(row, key, STRESS)?.filter(|&value| value > 0.0));
    let is_steel = !row.has("Type") || row.is("Type", "Steel")?;
    let names = [row.text("Quality")?, row.text("Name")?];
    let grade = names.iter().find_map(|name| name.parse::<Grade>().ok()).filter(|_| is_steel);
    let by_name = grade.map(|grade| Section::default().with_grade(grade).filled(KN_M, 3));
    let by_name = by_name.unwrap_or_default();
    let elastic_modulus = given("E modulus")?
        .or(by_name.elastic_modulus)
        .ok_or_else(|| lacks("an E modulus above 0, or the name of a steel grade"))?;
    let poisson = row.number("Poisson coefficient")?.filter(|&ratio| ratio > -1.0);
    let shear_modulus = (given("G modulus")?
        .or(poisson.map(|ratio| elastic_modulus / (2.0 + 2.0 * ratio))))
    .or(by_name.shear_modulus)
    .or((kind == Kind::Bar).then_some(0.0))
    .ok_or_else(|| lacks("a G modulus or a Poisson coefficient"))?;
    let strength =
        if row.is("Type", "Steel")? { yield_strength(row, by_name.strength, units)? } else { None };
    let density = units.size(row, "Unit mass", DENSITY)?;
    let material =
        Material { elastic_modulus, shear_modulus, density, strength, ..Material::default() };
    Ok(if is_steel { material.named(names, KN_M) } else { material })
}

/// The constants that are given, the rest from the shape or the name, and the profile that it is.
fn geometry<'a>(
    row: Row<'a>,
    kind: Kind,
    profiles: impl Iterator<Item = Profile>,
    settings: &Settings,
    refusals: &mut Refusals<'a>,
    doubts: &mut Doubts<'a>,
) -> Result<Option<(Geometry, Option<Profile>)>> {
    let units = settings.units;
    let given = |key, quantity| Ok(units.size(row, key, quantity)?.filter(|&value| value > 0.0));
    let constants =
        [given("A", AREA)?, given("Iy", INERTIA)?, given("Iz", INERTIA)?, given("It", INERTIA)?];
    let needed = if kind == Kind::Bar { 1 } else { 4 };
    let lacking: Vec<_> = ["A", "Iy", "Iz", "It"]
        .into_iter()
        .zip(constants)
        .take(needed)
        .filter(|pair| pair.1.is_none())
        .map(|pair| pair.0)
        .collect();
    let mut shape = match drawn(row, units) {
        Err(error) if !lacking.is_empty() => return Err(error),
        shape => shape.ok().flatten().map(|drawn| settings.upright.place(drawn)),
    };
    let [area, about_y, about_z, torsion] = constants;
    let completed = |outline: Geometry| Geometry {
        area: area.unwrap_or(outline.area),
        inertias: [about_z.unwrap_or(outline.inertias[0]), about_y.unwrap_or(outline.inertias[1])],
        torsion: torsion.unwrap_or(outline.torsion),
        ..outline
    };
    let name = row.name("Name")?;
    let outlines: Vec<_> = profiles
        .map(|named| (named, settings.upright.place(Geometry::of_profile(named, KN_M))))
        .collect();
    let agreeing = outlines
        .iter()
        .find(|(_, outline)| completed(shape.unwrap_or(*outline)).is_that_of(outline));
    let profile = agreeing.map(|entry| entry.0);
    shape = shape.or(agreeing.map(|entry| entry.1));
    if shape.is_none() && !outlines.is_empty() {
        doubts.unlike_their_shape.insert(name);
    }
    if shape.is_none() && !lacking.is_empty() {
        refusals.add_section(row, row.name("Name")?, &lacking);
        return Ok(None);
    }
    let mut geometry = completed(shape.unwrap_or_default());
    let mut like = shape;
    if let Some(shape) = &shape {
        if !agree(&geometry, shape) {
            doubts.unlike_their_shape.insert(name);
        }
    } else {
        let mut named = angles::named(row)?.into_iter().map(|angle| settings.upright.place(angle));
        like = named.find(|angle| agree(&geometry, angle));
        geometry = like.map_or(geometry, completed);
        if like.is_none() && kind == Kind::Beam && angles::may_be_unsymmetric(row)? {
            doubts.without_product.insert(name);
        }
        if row.is("Cross-section type", "Manufactured")? && row.has("Profile") {
            doubts.note_profile(row.text("Profile")?, &geometry);
        }
    }
    // Iy and Iz are about the member's axes, and the product has the same share of them as in the shape.
    if let Some(like) = like {
        let root = |of: &Geometry| (of.inertias[0] * of.inertias[1]).sqrt();
        geometry.product = like.product * root(&geometry) / root(&like);
    }
    Ok(Some((geometry, profile)))
}

fn is_parametric(row: Row<'_>) -> Result<bool> {
    Ok(!row.has("Cross-section type") || row.is("Cross-section type", "Parametric")?)
}

/// The name of a manufactured section, or that which a steel tube's sizes make. It is empty for any other.
fn profile_name(row: Row<'_>, is_steel: bool, units: Units) -> Result<String> {
    if !is_parametric(row)? {
        let is_manufactured = row.is("Cross-section type", "Manufactured")?;
        return Ok(if is_manufactured { row.text("Profile")?.into() } else { String::new() });
    }
    let metres = units.list(row, "Parameters", SMALL_LENGTH).unwrap_or_default();
    let sizes: Vec<_> = metres.iter().map(|size| (1e5 * size).round() / 100.0).collect();
    Ok(match (plain(row.text("Shape")?).as_str(), &sizes[..]) {
        ("pipe", [diameter, wall]) if is_steel => format!("CHS {diameter}x{wall}"),
        ("tube", [height, width, wall, ..]) if is_steel => format!("RHS {height}x{width}x{wall}"),
        _ => String::new(),
    })
}

/// The parametric shape, if it is one that is read.
fn drawn(row: Row<'_>, units: Units) -> Result<Option<Geometry>> {
    let is_parametric = is_parametric(row)?;
    let shape = row.text("Shape")?;
    let Some(parameters) = shapes::parameters(shape).filter(|_| is_parametric) else {
        return Ok(None);
    };
    let geometry = shapes::geometry(shape, &units.list(row, "Parameters", SMALL_LENGTH)?);
    geometry.map(Some).ok_or_else(|| {
        row.fault("Parameters", format_args!("make no {shape}, which has {parameters}"))
    })
}
