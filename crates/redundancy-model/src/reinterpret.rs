//! Reading a model as its author probably meant it, where a file format could not say so.

use crate::Direction::{self, Rz, Ux, Uy};
use crate::dofs::Dofs;
use crate::structure::Structure;
use crate::vector::{self, Axes, GLOBAL, Span, Vector, dot, padded};
use crate::{Error, Id, Kind, Member, ModeKind, Model, Result, Section, Support};

/// A cosine within this of 0 or 1 counts as that. Fixed-field formats hold about seven digits.
const ALIGNED: f64 = 1e-6;

impl Model {
    /// Every member as a pin-jointed bar.
    pub fn into_truss(mut self) -> Self {
        for member in &mut self.members {
            (member.kind, member.y_axis) = (Kind::Bar, None);
            member.releases.start.retain(|&direction| direction == Ux);
            member.releases.end.retain(|&direction| direction == Ux);
        }
        self
    }

    /// The plane structure, for a model whose members all lie in a plane normal to x, y or z.
    pub fn into_plane(self) -> Result<Self> {
        let structure = Structure::new(self)?;
        let mut model = structure.to_model();
        if model.dimension == 2 {
            return Ok(model);
        }
        let normal = plane_normal(&structure).ok_or_else(|| {
            Error::invalid("", "the members do not lie in one plane normal to x, y or z")
        })?;
        let flat = |at: Vector| {
            (0..3).filter(|&axis| axis != normal).map(|axis| at[axis]).collect::<Vec<_>>()
        };
        model.dimension = 2;
        model.nodes.iter_mut().for_each(|node| node.at = flat(padded(&node.at)));
        for (key, member) in model.members.iter_mut().enumerate() {
            if let Some((suffix, section)) = flatten_member(&structure, key, member, normal)? {
                let mut name = format!("{} {suffix}", member.section);
                while model.sections.get(&Id::from(&name)).is_some_and(|known| *known != section) {
                    name.push('\'');
                }
                model.sections.insert(&name, section);
                member.section = name.into();
            }
        }
        let flatten =
            |(support, axes): &(Support, Axes)| flatten_support(support, axes, normal, flat);
        model.supports = structure
            .supports
            .values()
            .map(flatten)
            .filter(|support| !support.fix.is_empty())
            .collect();
        Ok(model)
    }

    /// Which of `truss` and `plane` probably applies, each with the reason.
    pub fn likely_readings(&self) -> Result<Vec<(&'static str, &'static str)>> {
        Ok(Structure::new(self.clone())?.likely_readings())
    }
}

impl Structure {
    /// As [`Model::likely_readings`].
    pub fn likely_readings(&self) -> Vec<(&'static str, &'static str)> {
        if self.dimension == 2 || self.order.iter().all(|&key| self.member(key).kind == Kind::Bar) {
            return Vec::new();
        }
        let blocks = Dofs::new(self).blocks;
        let mut readings = Vec::new();
        let only_rods = self
            .order
            .iter()
            .flat_map(|&key| self.local_modes(key))
            .all(|mode| matches!(mode.kind, ModeKind::Axial | ModeKind::Torsion));
        if only_rods && blocks.iter().all(|[_, rotations]| rotations.span.rank() == 0) {
            readings.push(("truss", "the rods carry torsion and every rotation is held"));
        }
        if let Some(normal) = plane_normal(self) {
            let in_plane = |[moves, turns]: &[crate::dofs::Block; 2]| {
                moves.span.basis().iter().all(|axis| axis[normal].abs() < ALIGNED)
                    && turns.span.basis().iter().all(|axis| axis[normal].abs() > 1.0 - ALIGNED)
            };
            if blocks.iter().all(in_plane)
                && blocks.iter().flatten().any(|block| block.span.rank() > 0)
            {
                readings.push((
                    "plane",
                    "the structure is flat and every direction out of its plane is held",
                ));
            }
        }
        readings
    }
}

/// The global axis along which the members' nodes do not spread. Of several, the one along which
/// fewest nodes can move.
fn plane_normal(structure: &Structure) -> Option<usize> {
    let nodes = || structure.order.iter().flat_map(|&key| structure.ends(key));
    let spread = [0, 1, 2].map(|axis| {
        let values = || nodes().map(|node| structure.nodes[node][axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    });
    let size = spread.into_iter().fold(0.0, f64::max);
    let movable = |&axis: &usize| {
        nodes().filter(|&node| structure.unsupported(node)[0].contains(GLOBAL[axis])).count()
    };
    let flat = (ALIGNED * size).max(2.0 * structure.tolerance.unwrap_or(0.0));
    [2, 1, 0].into_iter().filter(|&axis| spread[axis] <= flat).min_by_key(movable)
}

/// Keeps a member's releases in the plane. Returns its section if that must change.
fn flatten_member(
    structure: &Structure,
    key: usize,
    member: &mut Member,
    normal: usize,
) -> Result<Option<(&'static str, Section)>> {
    member.y_axis = None;
    let about_z = structure.axes(key)[2][normal].powi(2);
    let mut section = structure.sections.get(&member.section).copied().unwrap_or_default();
    let kept = if about_z > 0.5 { [Ux, Uy, Rz] } else { [Ux, Direction::Uz, Direction::Ry] };
    let is_rolled = member.kind == Kind::Beam && (ALIGNED..1.0 - ALIGNED).contains(&about_z);
    let shears = [section.shear_area_y, section.shear_area_z]
        .iter()
        .any(|area| area.is_some_and(|area| area > 0.0));
    if is_rolled && (shears || !member.releases.is_empty()) {
        let message = format!(
            "member {:?} is rolled out of the plane and has releases or shear areas",
            member.id
        );
        return Err(Error::invalid(format!("/members/{key}"), message));
    }
    for releases in [&mut member.releases.start, &mut member.releases.end] {
        *releases = kept
            .iter()
            .zip([Ux, Uy, Rz])
            .filter(|pair| releases.contains(pair.0))
            .map(|pair| pair.1)
            .collect();
    }
    if member.kind == Kind::Bar || about_z >= 1.0 - ALIGNED {
        return Ok(None);
    }
    let (inertia_y, inertia_z) =
        (section.inertia_y.unwrap_or(0.0), section.inertia_z.unwrap_or(0.0));
    section.inertia_z =
        Some(if is_rolled { about_z * inertia_z + (1.0 - about_z) * inertia_y } else { inertia_y });
    section.shear_area_y = section.shear_area_z;
    Ok(Some((if is_rolled { "rolled" } else { "about y" }, section)))
}

fn flatten_support(
    support: &Support,
    axes: &Axes,
    normal: usize,
    flat: impl Fn(Vector) -> Vec<f64>,
) -> Support {
    let held = |first: usize| {
        (0..3)
            .filter(move |at| support.fix.contains(&Direction::ALL[first + at]))
            .map(|at| axes[at])
    };
    let in_plane =
        held(0).map(|axis| padded(&flat(axis))).filter(|&axis| vector::length(axis) > ALIGNED);
    let mut flattened = Support::new(&support.node, []);
    match *Span::of(in_plane).basis() {
        [] => {}
        [axis] if dot(axis, GLOBAL[0]).abs() < ALIGNED => flattened.fix.push(Uy),
        [axis] => {
            flattened.fix.push(Ux);
            flattened.x_axis = (axis[1].abs() >= ALIGNED).then(|| axis[..2].to_vec());
        }
        _ => flattened.fix.extend([Ux, Uy]),
    }
    if held(3).any(|axis| axis[normal].abs() > ALIGNED) {
        flattened.fix.push(Rz);
    }
    flattened
}
