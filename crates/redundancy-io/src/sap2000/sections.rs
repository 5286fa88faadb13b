//! Materials and frame sections. Local 2 is our y, and 3 our z. Only those that a frame has are looked at.

use super::steel_design;
use super::tables::Tables;
use super::units::Units;
use crate::Result;
use crate::building::{
    CrossSection, Index, Make, Material, Refusals, Row, angle, is_listed, plain,
};
use crate::geometry::{Geometry, channel, flanged, hollow_rectangle, rectangle, ring};
use redundancy_model::{BucklingCurve, Profile};
use std::collections::HashMap;

const CONSTANTS: [&str; 4] = ["Area", "I33", "I22", "TorsConst"];

/// A section in one material.
#[derive(Clone)]
pub(super) struct Section {
    pub name: String,
    pub cross_section: CrossSection,
    /// The box around it, which the cardinal points lie on, if its shape is known.
    pub outline: Option<Geometry>,
    pub is_doubly_symmetric: bool,
    pub modifiers: Modifiers,
    pub expansion: Option<f64>,
}

/// On the stiffness in each local direction, and on the weight.
pub(super) type Modifiers = [f64; 7];

/// Sections and frames have different names for them.
pub(super) fn modifiers(row: Row<'_>) -> Result<Modifiers> {
    let keys = [
        "AMod",
        "AS2Mod|A2Mod",
        "AS3Mod|A3Mod",
        "JMod",
        "I22Mod|I2Mod",
        "I33Mod|I3Mod",
        "WeightMod|WMod",
    ];
    let mut modifiers = [1.0; 7];
    for (modifier, key) in modifiers.iter_mut().zip(keys) {
        *modifier = row.size(key)?.unwrap_or(1.0);
    }
    Ok(modifiers)
}

pub(super) struct Sections<'a> {
    rows: Index<'a, ()>,
    /// Each with a second row, if it has one for each temperature.
    materials: Index<'a, Option<Row<'a>>>,
    strengths: HashMap<usize, Row<'a>>,
    units: &'a Units,
    buckling_curve: Option<BucklingCurve>,
    /// By the positions of the section and the material.
    known: HashMap<[usize; 2], Option<Section>>,
}

impl<'a> Sections<'a> {
    pub(crate) fn new(tables: &'a Tables, units: &'a Units) -> Result<Self> {
        let mut materials = Index::new("material");
        for row in tables
            .rows("MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES")
            .chain(old_materials(tables))
        {
            let name = row.name("Material")?;
            let last = materials.len().checked_sub(1);
            match last.filter(|&last| materials.name(last) == name) {
                Some(last) => materials[last] = Some(row),
                None => materials.insert(row, name, None)?,
            }
        }
        let strong = tables.rows(
            "MATERIAL PROPERTIES 03A - STEEL DATA|MATERIAL PROPERTIES 03D - COLD FORMED DATA",
        );
        let strengths = strong
            .filter_map(|row| Some((materials.position(row.text("Material").ok()?)?, row)))
            .collect();
        let rows = Index::of_rows(
            "section",
            tables.rows("FRAME SECTION PROPERTIES 01 - GENERAL"),
            "SectionName",
        )?;
        let buckling_curve = steel_design::buckling_curve(tables)?;
        Ok(Self { rows, materials, strengths, units, buckling_curve, known: HashMap::new() })
    }

    /// That of a row of FRAME SECTION ASSIGNMENTS. Nothing if it is refused, or `None`.
    pub(crate) fn assigned(
        &mut self,
        assignment: Row<'a>,
        refusals: &mut Refusals<'a>,
    ) -> Result<Option<Section>> {
        if assignment.is("AnalSect", "None")? && self.rows.position("None").is_none() {
            return Ok(None);
        }
        let position = self.rows.named_by(assignment, "AnalSect")?;
        let row = self.rows.row(position);
        if row.is("Shape", "Nonprismatic")? {
            refusals.add(assignment, "tapered frames");
            return Ok(None);
        }
        let is_replaced = assignment.has("MatProp") && !assignment.is("MatProp", "Default")?;
        let material = if is_replaced {
            self.materials.named_by(assignment, "MatProp")
        } else {
            self.materials.named_by(row, "Material")
        }?;
        if !self.known.contains_key(&[position, material]) {
            let mut name = self.rows.name(position).to_owned();
            if is_replaced {
                name = format!("{name} in {}", self.materials.name(material));
            }
            let section = self.section(name, row, material, refusals)?;
            self.known.insert([position, material], section);
        }
        Ok(self.known[&[position, material]].clone())
    }

    fn section(
        &self,
        name: String,
        row: Row<'a>,
        material: usize,
        refusals: &mut Refusals<'a>,
    ) -> Result<Option<Section>> {
        let lacking: Vec<_> = CONSTANTS.into_iter().filter(|key| !row.has(key)).collect();
        if !lacking.is_empty() {
            refusals.add_section(row, &name, &lacking);
            return Ok(None);
        }
        if row.flag("IncludeSCAn", false)? && row.numbers(["EccV2", "EccV3"])? != [0.0; 2] {
            refusals.add(row, "sections that twist about an eccentric shear centre (IncludeSCAn)");
            return Ok(None);
        }
        let (outline, is_doubly_symmetric) = outline(row)?;
        let make = self.make(row, material)?;
        let (geometry, profile) =
            self.completed_by_name(geometry(row)?, make.profiles(row.text("SectionName")?));
        let geometry = drawn(row)?.map_or(geometry, |shape| completed(geometry, &shape));
        let mut of_material = self.material(material)?;
        of_material.buckling_curve = make.buckling_curve().or(of_material.buckling_curve);
        let cross_section = CrossSection { geometry, material: of_material, profile };
        let expansion = self.materials.row(material).number("A1|A")?;
        Ok(Some(Section {
            name,
            cross_section,
            outline,
            is_doubly_symmetric,
            modifiers: modifiers(row)?,
            expansion,
        }))
    }

    /// No table says that a section is hot-finished.
    fn make(&self, section: Row<'_>, material: usize) -> Result<Make> {
        let data = self.strengths.get(&material).map_or("", |row| &row.table.name);
        let is_cold =
            [data, section.text("Shape")?].iter().any(|text| is_listed("*Cold Formed*", text));
        Ok(if is_cold { Make::ColdFormed } else { Make::Unknown })
    }

    /// Where the name is that of a profile with these constants, it fills what the file lacks.
    fn completed_by_name(
        &self,
        given: Geometry,
        profiles: impl Iterator<Item = Profile>,
    ) -> (Geometry, Option<Profile>) {
        let mut outlines = profiles.filter_map(|profile| {
            Some((profile, Geometry::of_profile(profile, self.units.named?)))
        });
        match outlines.find(|(_, named)| given.is_that_of(named)) {
            Some((profile, named)) => {
                let Geometry { stressed_areas, is_round, .. } = named;
                (Geometry { stressed_areas, is_round, ..completed(given, &named) }, Some(profile))
            }
            None => (given, None),
        }
    }

    fn material(&self, position: usize) -> Result<Material> {
        if let Some(second) = self.materials[position] {
            return Err(second.fault("Material", "has several rows: keep that of one temperature"));
        }
        let row = self.materials.row(position);
        let elastic_modulus = row.size("E1|E")?.ok_or_else(|| row.missing("E1"))?;
        let poisson = row.number("U12|U")?.filter(|&ratio| ratio > -1.0);
        let shear_modulus =
            row.size("G12")?.or(poisson.map(|ratio| elastic_modulus / (2.0 + 2.0 * ratio)));
        let strength = self.strengths.get(&position).map_or(Ok(None), |row| row.size("Fy"))?;
        let material = Material {
            elastic_modulus,
            shear_modulus: shear_modulus.ok_or_else(|| row.missing("G12"))?,
            density: row.size("UnitWeight")?.map(|weight| weight / self.units.gravity),
            strength: strength.filter(|&strength| strength > 0.0),
            buckling_curve: self.buckling_curve.filter(|_| strength.is_some()),
            grade: None,
        };
        let name = self.materials.name(position);
        Ok(self.units.named.map_or(material, |units| material.named([name], units)))
    }
}

/// Before version 11, the general table had the moduli.
fn old_materials(tables: &Tables) -> impl Iterator<Item = Row<'_>> {
    tables
        .rows("MATERIAL PROPERTIES 01 - GENERAL|MATERIAL PROPERTIES 1 - GENERAL")
        .filter(|row| row.has("E"))
}

fn geometry(row: Row<'_>) -> Result<Geometry> {
    let size = |key| Ok(row.size(key)?.unwrap_or(0.0));
    let inertias = [size("I33")?, size("I22")?];
    let product = row.number_or("I23", 0.0)?;
    if product != 0.0 && product.powi(2) >= inertias[0] * inertias[1] {
        return Err(row.fault("I23", "is too large for I22 and I33"));
    }
    let fibre = |inertia: f64, [first, second]: [&'static str; 2]| {
        let moduli = [size(first)?, size(second)?].into_iter().filter(|&modulus| modulus > 0.0);
        Ok(moduli.map(|modulus| inertia / modulus).fold(0.0, f64::max))
    };
    Ok(Geometry {
        area: size("Area")?,
        inertias,
        product,
        torsion: size("TorsConst")?,
        shear_areas: [size("AS2")?, size("AS3")?],
        fibres: [
            fibre(inertias[0], ["S33Top|S33", "S33Bot"])?,
            fibre(inertias[1], ["S22Left|S22", "S22Right"])?,
        ],
        torsion_modulus: torsion_modulus(row)?,
        is_round: is_listed("Circle, Pipe", row.text("Shape")?),
        ..Geometry::default()
    })
}

/// With what only the stresses need from a shape, where the file lacks it.
fn completed(given: Geometry, shape: &Geometry) -> Geometry {
    let or = |given: f64, other: f64| if given > 0.0 { given } else { other };
    let stressed_area = |axis: usize| {
        let of_shape = if given.shear_areas[axis] > 0.0 { 0.0 } else { shape.shear_areas[axis] };
        or(given.stressed_areas[axis], of_shape)
    };
    Geometry {
        fibres: [0, 1].map(|axis| or(given.fibres[axis], shape.fibres[axis])),
        torsion_modulus: or(given.torsion_modulus, shape.torsion_modulus),
        stressed_areas: [0, 1].map(stressed_area),
        ..given
    }
}

/// The shape that the dimensions make, if it has about the area that the row gives. Its shear areas are for stresses.
fn drawn(row: Row<'_>) -> Result<Option<Geometry>> {
    let [height, width, flange, web] = row.numbers(["t3", "t2", "tf", "tw"])?;
    let bottom = [row.number_or("t2b", width)?, row.number_or("tfb", flange)?];
    let shape = match plain(row.text("Shape")?).as_str() {
        "circle" => ring(height / 2.0, 0.0, 0.75),
        "pipe" => ring(height / 2.0, height / 2.0 - web, 0.5),
        "rectangular" => rectangle(height, width)
            .map(|solid| Geometry { shear_areas: [2.0 / 3.0 * solid.area; 2], ..solid }),
        "boxtube" => hollow_rectangle(height, width, flange, web),
        "iwideflange" => flanged(height, web, [bottom, [width, flange]], 0.0),
        "tee" => flanged(height, web, [[0.0; 2], [width, flange]], 0.0),
        "channel" => channel(height, width, flange, web),
        "angle" => angle(height, width, flange, web),
        _ => None,
    };
    let area = row.number_or("Area", 0.0)?;
    Ok(shape.filter(|shape| (0.8..1.25).contains(&(area / shape.area))))
}

/// From the shape's dimensions, or 0 if those are not known.
fn torsion_modulus(row: Row<'_>) -> Result<f64> {
    let [height, width, flange, web, bottom] = row.numbers(["t3", "t2", "tf", "tw", "tfb"])?;
    let torsion = row.number_or("TorsConst", 0.0)?;
    let of_shape = |shape: Option<Geometry>| shape.map_or(0.0, |shape| shape.torsion_modulus);
    let modulus = match plain(row.text("Shape")?).as_str() {
        "circle" | "pipe" => 2.0 * torsion / height,
        "rectangular" => of_shape(rectangle(height, width)),
        shape if is_listed("Box/Tube", shape) => {
            of_shape(hollow_rectangle(height, width, flange, web))
        }
        "iwideflange" | "tee" | "channel" | "angle" => torsion / flange.max(web).max(bottom),
        _ => 0.0,
    };
    Ok(if modulus.is_normal() { modulus.max(0.0) } else { 0.0 })
}

/// The shape as SAP2000 draws it, with 2 up and a web or a corner towards +3, and whether it is doubly symmetric.
fn outline(row: Row<'_>) -> Result<(Option<Geometry>, bool)> {
    let [height, width, flange, web] = row.numbers(["t3", "t2", "tf", "tw"])?;
    let boxed = |width: f64, middle: [f64; 2]| {
        let fibres = [height / 2.0 + middle[0].abs(), width / 2.0 + middle[1].abs()];
        (height > 0.0 && width > 0.0).then_some(Geometry { fibres, middle, ..Geometry::default() })
    };
    Ok(match plain(row.text("Shape")?).as_str() {
        "circle" | "pipe" => (boxed(height, [0.0; 2]), true),
        shape if is_listed("Rectangular, Box/Tube, Double Channel", shape) => {
            (boxed(width, [0.0; 2]), true)
        }
        "iwideflange" => {
            let bottom = [row.number_or("t2b", width)?, row.number_or("tfb", flange)?];
            let is_even = bottom == [width, flange];
            (
                if is_even {
                    boxed(width, [0.0; 2])
                } else {
                    flanged(height, web, [bottom, [width, flange]], 0.0)
                },
                is_even,
            )
        }
        "tee" => (flanged(height, web, [[0.0; 2], [width, flange]], 0.0), false),
        "channel" => (channel(height, width, flange, web), false),
        "angle" => (angle(height, width, flange, web), false),
        "general" => {
            let centroid = row.numbers(["CGOffset2", "CGOffset3"])?;
            (
                boxed(width, centroid.map(|offset| -offset)),
                row.numbers(["EccV2", "EccV3"])? == [0.0; 2],
            )
        }
        _ => (None, false),
    })
}
