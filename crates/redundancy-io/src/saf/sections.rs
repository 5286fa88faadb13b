//! Materials and cross-sections. Only those that a member has are looked at.

use super::angles;
use super::doubts::{Doubts, agree};
use super::settings::Settings;
use super::shapes;
use super::units::{AREA, DENSITY, INERTIA, SMALL_LENGTH, STRESS, Units};
use super::workbook::Workbook;
use crate::Result;
use crate::building::{Index, Material, Profile, Refusals, Row};
use crate::geometry::Geometry;
use redundancy_model::Kind;
use std::collections::HashMap;

pub(super) struct Sections<'a> {
    materials: Index<'a, ()>,
    pub rows: Index<'a, ()>,
    /// By position and whether it is for a bar, which needs less.
    known: HashMap<(usize, bool), Option<Profile>>,
    pub doubts: Doubts<'a>,
}

impl<'a> Sections<'a> {
    pub fn new(book: &'a Workbook) -> Result<Self> {
        Ok(Self {
            materials: Index::of_rows("material", book.rows("StructuralMaterial"), "Name")?,
            rows: Index::of_rows("cross-section", book.rows("StructuralCrossSection"), "Name")?,
            known: HashMap::new(),
            doubts: Doubts::default(),
        })
    }

    /// Nothing if it is refused.
    pub fn profile(
        &mut self,
        position: usize,
        kind: Kind,
        settings: &Settings,
        refusals: &mut Refusals<'a>,
    ) -> Result<Option<Profile>> {
        let key = (position, kind == Kind::Bar);
        if let Some(known) = self.known.get(&key) {
            return Ok(*known);
        }
        let row = self.rows.row(position);
        let materials = row.list("Material")?;
        let first = *materials.first().ok_or_else(|| row.missing("Material"))?;
        let material = material(
            self.materials.row(self.materials.require(row, first)?),
            kind,
            settings.units,
        )?;
        let mut geometry = geometry(row, kind, settings, refusals, &mut self.doubts)?;
        if materials.iter().any(|other| *other != first) {
            refusals.add(row, "sections of several materials");
            geometry = None;
        }
        Ok(*self
            .known
            .entry(key)
            .or_insert(geometry.map(|geometry| Profile { geometry, material })))
    }
}

fn material(row: Row<'_>, kind: Kind, units: Units) -> Result<Material> {
    let lacks = |what: &str| {
        row.error(format_args!("material {:?} needs {what}", row.text("Name").unwrap_or("")))
    };
    let given = |key| Ok(units.size(row, key, STRESS)?.filter(|&value| value > 0.0));
    let elastic_modulus = given("E modulus")?.ok_or_else(|| lacks("an E modulus above 0"))?;
    let poisson = row.number("Poisson coefficient")?.filter(|&ratio| ratio > -1.0);
    let shear_modulus = (given("G modulus")?
        .or(poisson.map(|ratio| elastic_modulus / (2.0 + 2.0 * ratio))))
    .or((kind == Kind::Bar).then_some(0.0))
    .ok_or_else(|| lacks("a G modulus or a Poisson coefficient"))?;
    // The properties are numbered, and the first of a steel is its yield strength.
    let key = "Design properties";
    let first = row
        .list(key)?
        .into_iter()
        .filter_map(|item| item.split_once('|'))
        .find(|item| item.0.trim() == "1");
    let strength = match first {
        Some((_, value)) if row.is("Type", "Steel")? => {
            Some(row.parse(key, value)? * units.factor(row, key, STRESS)?)
        }
        _ => None,
    };
    let density = units.size(row, "Unit mass", DENSITY)?;
    Ok(Material {
        elastic_modulus,
        shear_modulus,
        density,
        strength: strength.filter(|&strength| strength > 0.0),
        buckling_curve: None,
    })
}

/// The constants that are given, and the rest from the shape.
fn geometry<'a>(
    row: Row<'a>,
    kind: Kind,
    settings: &Settings,
    refusals: &mut Refusals<'a>,
    doubts: &mut Doubts<'a>,
) -> Result<Option<Geometry>> {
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
    let shape = match drawn(row, units) {
        Err(error) if !lacking.is_empty() => return Err(error),
        shape => shape.ok().flatten().map(|drawn| settings.upright.place(drawn)),
    };
    if shape.is_none() && !lacking.is_empty() {
        refusals.add_section(row, row.name("Name")?, &lacking);
        return Ok(None);
    }
    let [area, about_y, about_z, torsion] = constants;
    let outline = shape.unwrap_or_default();
    let mut geometry = Geometry {
        area: area.unwrap_or(outline.area),
        inertias: [about_z.unwrap_or(outline.inertias[0]), about_y.unwrap_or(outline.inertias[1])],
        torsion: torsion.unwrap_or(outline.torsion),
        ..outline
    };
    let name = row.name("Name")?;
    let mut like = shape;
    if let Some(shape) = &shape {
        if !agree(&geometry, shape) {
            doubts.unlike_their_shape.insert(name);
        }
    } else {
        let mut named = angles::named(row)?.into_iter().map(|angle| settings.upright.place(angle));
        like = named.find(|angle| agree(&geometry, angle));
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
    Ok(Some(geometry))
}

/// The parametric shape, if it is one that is read.
fn drawn(row: Row<'_>, units: Units) -> Result<Option<Geometry>> {
    let is_parametric =
        !row.has("Cross-section type") || row.is("Cross-section type", "Parametric")?;
    let shape = row.text("Shape")?;
    let Some(parameters) = shapes::parameters(shape).filter(|_| is_parametric) else {
        return Ok(None);
    };
    let geometry = shapes::geometry(shape, &units.list(row, "Parameters", SMALL_LENGTH)?);
    geometry.map(Some).ok_or_else(|| {
        row.fault("Parameters", format_args!("make no {shape}, which has {parameters}"))
    })
}
