//! A flat structure in space as a plane model.

use super::reinterpret::{ALIGNED, plane_normal};
use crate::description::Direction::{self, Rz, Ux, Uy};
use crate::description::{
    Error, Id, Kind, Load, LoadAxes, LoadCase, Member, Model, Result, Section, Support,
};
use crate::math::vector::{self, Axes, GLOBAL, Six, Span, Vector, dot, padded};
use crate::mechanics::Structure;
use crate::mechanics::support::CheckedSupport;

impl Model {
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
        let plane = Plane { normal };
        model.dimension = 2;
        for node in model.nodes.iter_mut() {
            node.at = plane.flat(padded(&node.at));
        }
        model.sections = structure.sections.clone();
        plane.flatten_members(&structure, &mut model)?;
        if let Some(units) = model.units {
            for section in model.sections.0.values_mut() {
                *section = section.with_profile_aligned(units, 2);
            }
        }
        let supports = structure
            .supports
            .values()
            .map(|CheckedSupport { support, axes }| flatten_support(support, axes, plane));
        model.supports = supports.filter(|support| !support.fix.is_empty()).collect();
        plane.flatten_connections(&mut model)?;
        for case in model.load_cases.0.values_mut() {
            plane.flatten_case(&structure, case);
        }
        drop_what_scenarios_cannot_lose(&structure, &mut model);
        Ok(model)
    }
}

/// Supports and springs that act only across the plane are gone.
fn drop_what_scenarios_cannot_lose(structure: &Structure, model: &mut Model) {
    let is_gone = |id: &Id| {
        structure.springs().any(|spring| spring.id == *id)
            && model.springs.iter().all(|spring| spring.id != *id)
    };
    model.scenarios.0.retain(|_, scenario| {
        scenario.members.retain(|id| !is_gone(id));
        scenario.supports.retain(|node| model.supports.iter().any(|support| support.node == *node));
        !scenario.is_empty()
    });
}

#[derive(Clone, Copy)]
struct Plane {
    /// The global axis that goes.
    normal: usize,
}

impl Plane {
    fn flat(self, vector: Vector) -> Vec<f64> {
        (0..3).filter(|&axis| axis != self.normal).map(|axis| vector[axis]).collect()
    }

    /// The part in the plane, in its axes. Seen along y, x turns towards z the other way round.
    fn within(self, [force, moment]: Six) -> Six {
        let about = if self.normal == 1 { -moment[1] } else { moment[self.normal] };
        [padded(&self.flat(force)), [0.0, 0.0, about]]
    }

    fn contains(self, six: Six) -> bool {
        let outside = [six[0][self.normal].abs(), vector::length(padded(&self.flat(six[1])))];
        (0..2).all(|part| outside[part] <= ALIGNED * vector::length(six[part]))
    }

    fn flatten_arm(self, arm: &mut Option<Vec<f64>>, owner: &Id) -> Result<()> {
        let Some(given) = arm.as_deref().map(padded) else { return Ok(()) };
        if !self.contains([given, [0.0; 3]]) {
            return Err(Error::invalid("", format!("an offset of {owner:?} leaves the plane")));
        }
        *arm = Some(self.flat(given));
        Ok(())
    }

    fn flatten_members(self, structure: &Structure, model: &mut Model) -> Result<()> {
        for (key, member) in model.members.iter_mut().enumerate() {
            self.flatten_arm(&mut member.offsets.start, &member.id)?;
            self.flatten_arm(&mut member.offsets.end, &member.id)?;
            if let Some((suffix, section)) = flatten_member(structure, key, member, self.normal)? {
                let mut name = format!("{} {suffix}", member.section);
                while model.sections.get(&Id::from(&name)).is_some_and(|known| *known != section) {
                    name.push('\'');
                }
                model.sections.insert(&name, section);
                member.section = name.into();
            }
        }
        Ok(())
    }

    /// Turns axes into the plane. Returns the former directions that become ux, uy and rz.
    fn flatten_axes(
        self,
        x_axis: &mut Option<Vec<f64>>,
        y_axis: &mut Option<Vec<f64>>,
    ) -> Option<[usize; 3]> {
        let axes = vector::turned(x_axis, y_axis);
        let across = axes.iter().position(|axis| axis[self.normal].abs() >= 1.0 - ALIGNED)?;
        let [first, second] = [[1, 2], [0, 2], [0, 1]][across];
        *x_axis = (axes != GLOBAL).then(|| self.flat(axes[first]));
        *y_axis = None;
        Some([first, second, 3 + across])
    }

    fn flatten_connections(self, model: &mut Model) -> Result<()> {
        let skew = |what: &str, id: &Id| {
            Error::invalid("", format!("{what} {id:?} has no axis across the plane"))
        };
        for spring in &mut model.springs {
            self.flatten_arm(&mut spring.offset, &spring.id)?;
            let kept = (self.flatten_axes(&mut spring.x_axis, &mut spring.y_axis))
                .ok_or_else(|| skew("spring", &spring.id))?;
            let stiffness = spring.stiffness.values();
            spring.stiffness = [Ux, Uy, Rz].into_iter().zip(kept.map(|at| stiffness[at])).collect();
        }
        model.springs.retain(|spring| spring.stiffness.values() != [0.0; 6]);
        for link in &mut model.links {
            let kept = (self.flatten_axes(&mut link.x_axis, &mut link.y_axis))
                .ok_or_else(|| skew("the link of node", &link.node))?;
            let constrained =
                [Ux, Uy, Rz].into_iter().zip(kept).filter(|pair| link.has(Direction::ALL[pair.1]));
            link.directions = Some(constrained.map(|pair| pair.0).collect());
        }
        for term in model.equations.iter_mut().flat_map(|equation| &mut equation.terms) {
            let [[ux, uy, _], [.., rz]] = self.within(vector::halves(term.times.values()));
            term.times = [ux, uy, 0.0, 0.0, 0.0, rz].into();
        }
        let has_a_term = |terms: &[crate::description::Term]| {
            terms.iter().any(|term| term.times.values() != [0.0; 6])
        };
        model.equations.retain(|equation| has_a_term(&equation.terms));
        Ok(())
    }

    fn flatten_case(self, structure: &Structure, case: &mut LoadCase) {
        let gravity = case.gravity.as_deref().map(padded);
        let loads: Option<Vec<_>> =
            case.loads.iter().map(|load| self.flatten_load(structure, load)).collect();
        match loads.filter(|_| self.contains([gravity.unwrap_or_default(), [0.0; 3]])) {
            Some(loads) => {
                (case.loads, case.gravity) = (loads, gravity.map(|gravity| self.flat(gravity)))
            }
            None => {
                *case = LoadCase::refused(
                    "it has loads across the plane, which a plane model cannot carry",
                )
            }
        }
    }

    /// In global axes, unless a part of it leaves the plane.
    fn flatten_load(self, structure: &Structure, load: &Load) -> Option<Load> {
        let axes = structure.axes_of_load(load);
        let zero = [0.0; 3];
        let global = structure.in_global_axes(load);
        let curvature = vector::combine(&axes, &load.curvature());
        let [first, last] = global.intensities();
        let parts = [global.action(), global.movement(), [first, zero], [last, curvature]];
        let [[force, moment], [shift, turn], [first, _], [last, curvature]] =
            parts.map(|six| self.within(six));
        let mut flat = global.force(force).moment(moment).moved(shift, turn);
        if flat.member.is_some() {
            flat = flat.with_intensities(first, last);
        }
        flat.curvature_y = 0.0;
        flat.curvature_z = curvature[2];
        parts.into_iter().all(|six| self.contains(six)).then(|| flat.in_axes(LoadAxes::Global))
    }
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
    turn_buckling_lengths(member, about_z, structure.length(key));
    if about_z >= 1.0 - ALIGNED {
        return Ok(None);
    }
    if member.kind == Kind::Bar {
        return Ok(bar_about_y(section, about_z <= ALIGNED).map(|section| ("about y", section)));
    }
    let inertia_y = section.inertia_y.unwrap_or(0.0);
    let inertia_z = section.inertia_z.unwrap_or(0.0);
    section.inertia_z =
        Some(if is_rolled { about_z * inertia_z + (1.0 - about_z) * inertia_y } else { inertia_y });
    // It may still buckle out of the plane.
    section.inertia_y =
        section.inertia_y.map(|_| if is_rolled { inertia_y.min(inertia_z) } else { inertia_z });
    section.shear_area_y = section.shear_area_z;
    section.stressed_area_y = section.stressed_area_z.filter(|_| !is_rolled);
    section.profile = section.profile.filter(|_| !is_rolled);
    [section.modulus_y, section.modulus_z] =
        [section.modulus_z, section.modulus_y].map(|modulus| modulus.filter(|_| !is_rolled));
    Ok(Some((if is_rolled { "rolled" } else { "about y" }, section)))
}

/// The axis across the plane becomes z. A rolled member buckles about both, so it gets the longer length for each.
fn turn_buckling_lengths(member: &mut Member, about_z: f64, own_length: f64) {
    let [of_y, of_z, _] = member.buckling_lengths();
    if of_y == of_z || about_z >= 1.0 - ALIGNED {
        return;
    }
    let longer = Some(of_y.unwrap_or(own_length).max(of_z.unwrap_or(own_length)));
    (member.buckling_length, member.buckling_length_y, member.buckling_length_z) =
        if about_z <= ALIGNED { (None, of_z, of_y) } else { (longer, None, None) };
}

/// Unless a bar is squarely turned, it gets the smaller of each pair of properties.
fn bar_about_y(section: Section, is_square: bool) -> Option<Section> {
    let in_plane = |about_y: Option<f64>, about_z: Option<f64>| match (about_y, about_z) {
        (Some(about_y), Some(about_z)) if !is_square => Some(about_y.min(about_z)),
        _ if section.round => about_y.or(about_z),
        _ => about_y.filter(|_| is_square),
    };
    let [along_y, along_z] = section.stressed_areas();
    let flat = Section {
        inertia_z: in_plane(section.inertia_y, section.inertia_z),
        inertia_y: in_plane(section.inertia_z, section.inertia_y),
        modulus_y: in_plane(section.modulus_z, section.modulus_y),
        modulus_z: in_plane(section.modulus_y, section.modulus_z),
        stressed_area_y: in_plane(along_z, along_y),
        ..section
    };
    (flat != section).then_some(flat)
}

fn flatten_support(support: &Support, axes: &Axes, plane: Plane) -> Support {
    let held = |first: usize| {
        (0..3)
            .filter(move |at| support.fix.contains(&Direction::ALL[first + at]))
            .map(|at| axes[at])
    };
    let in_plane = held(0)
        .map(|axis| padded(&plane.flat(axis)))
        .filter(|&axis| vector::length(axis) > ALIGNED);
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
    if held(3).any(|axis| axis[plane.normal].abs() > ALIGNED) {
        flattened.fix.push(Rz);
    }
    flattened
}
