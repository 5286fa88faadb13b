//! A member of the file as members of the model, with its hinges and rigid zones.

use super::cross_section::stiffened;
use super::frame::unique;
use super::joints::{directions, stiffnesses};
use super::run::Stretch;
use super::{CrossSection, Fixity, Frame, Restraint, Row, Run};
use crate::Result;
use redundancy_model::math::{Vector, add, axes, combine, difference, length};
use redundancy_model::{Acts, Direction, Id, Kind, Member, Section, Units};

/// Rigid zones leave at least this share of a piece flexible.
const LEAST_FLEXIBLE: f64 = 0.01;

/// One member of the file, which may run through many nodes.
pub(crate) struct Line<'a> {
    pub row: Row<'a>,
    pub name: &'a str,
    pub kind: Kind,
    pub acts: Option<Acts>,
    /// About y and z.
    pub buckling_lengths: [Option<f64>; 3],
    pub section: String,
    pub cross_section: CrossSection,
    /// On the stiffness in each local direction.
    pub modifiers: [f64; 6],
    /// On the weight.
    pub weight_modifier: f64,
    pub pieces: Vec<Piece>,
    /// At the start and the end, in local axes.
    pub hinges: [Fixity; 2],
    /// At the start and the end.
    pub rigid_zones: [RigidZone; 2],
}

/// The lengths at one end that neither bend nor shear: in the local xy plane, and in the xz plane.
pub(crate) type RigidZone = [f64; 2];

/// A section whose stiffness is modified is no longer its profile, but is still as strong.
fn without_names(mut modified: Section, plain: Section, units: Option<Units>) -> Section {
    let named = units.map_or(plain, |units| plain.filled(units, 3));
    modified.strength = named.strength;
    modified.buckling_curve = named.buckling_curve;
    modified.profile = None;
    modified.turned = false;
    modified.grade = None;
    modified
}

fn longer([in_xy, in_xz]: RigidZone) -> f64 {
    in_xy.max(in_xz)
}

/// A part of a [`Line`] between two nodes.
pub(crate) struct Piece {
    pub nodes: [usize; 2],
    /// From the nodes to the centroid.
    pub offsets: [Vector; 2],
    pub y_axis: Vector,
}

impl<'a> Frame<'a> {
    /// Adds a member for each piece, named `B1/1`, `B1/2` and so on if there are several.
    pub(crate) fn add_line(&mut self, line: &Line<'a>) -> Result<()> {
        let mut stretches = Vec::with_capacity(line.pieces.len());
        for (index, piece) in line.pieces.iter().enumerate() {
            let id = match line.pieces.len() {
                1 => line.name.into(),
                _ => format!("{}/{}", line.name, index + 1).into(),
            };
            let mut stretch = self.measure(line, index, id)?;
            stretch.start = stretches.last().map_or(0.0, |last: &Stretch| last.start + last.length);
            self.add_piece(line, index, &mut stretch)?;
            for node in piece.nodes {
                self.is_used[node] = true;
            }
            stretches.push(stretch);
        }
        self.runs.insert(line.row, line.name, Run { stretches })
    }

    fn measure(&mut self, line: &Line<'a>, index: usize, id: Id) -> Result<Stretch> {
        let Piece { nodes, offsets, y_axis } = line.pieces[index];
        let mut chord = difference(self.position(nodes[1]), self.position(nodes[0]));
        add(&mut chord, 1.0, difference(offsets[1], offsets[0]));
        let axes = axes(chord, Some(y_axis)).ok_or_else(|| {
            line.row.error(format_args!("member {id:?} has no length, or no local y across it"))
        })?;
        let length = length(chord);
        let is_end = [index == 0, index + 1 == line.pieces.len()];
        let zones = [0, 1].map(|end| if is_end[end] { longer(line.rigid_zones[end]) } else { 0.0 });
        let shrink = ((1.0 - LEAST_FLEXIBLE) * length / (zones[0] + zones[1])).min(1.0);
        if shrink < 1.0 {
            self.shortened.insert(line.name);
        }
        let zones = zones.map(|zone| shrink * zone);
        Ok(Stretch { id, nodes, offsets, axes, start: 0.0, length, zones, mass: 0.0 })
    }

    fn add_piece(&mut self, line: &Line<'a>, index: usize, stretch: &mut Stretch) -> Result<()> {
        let (twist, name, section) = self.section_of(line, stretch);
        stretch.mass =
            section.density.zip(section.area).map_or(0.0, |(density, area)| density * area);
        let is_end = [index == 0, index + 1 == line.pieces.len()];
        let mut hinges =
            [0, 1].map(|end| if is_end[end] { line.hinges[end] } else { [Restraint::Rigid; 6] });
        if line.modifiers[0] == 0.0 {
            hinges[0][0] = Restraint::Free;
        }
        let is_free = |restraint: Restraint| restraint == Restraint::Free;
        let is_lopsided = |hinge: &Fixity| {
            is_free(hinge[1]) != is_free(hinge[2]) || is_free(hinge[4]) != is_free(hinge[5])
        };
        if twist != 0.0 && line.kind == Kind::Beam && hinges.iter().any(is_lopsided) {
            return Err(line.row.error(format_args!(
                "member {:?} is released about or along only one of y and z, and those are not the \
                 principal axes of its section {:?}. That is not modelled",
                line.name, line.section
            )));
        }
        let [(start, start_arm), (end, end_arm)] = [0, 1].map(|end| {
            let node = self.soften_zone(line, stretch, &section, end);
            self.attach(line, stretch, node, end, &hinges[end])
        });
        let mut member = Member::bar(&stretch.id, self.node_id(start), self.node_id(end), name)
            .with_releases(
                directions(&hinges[0], Restraint::Free),
                directions(&hinges[1], Restraint::Free),
            )
            .with_offsets(start_arm, end_arm);
        // Rigid zones get their weight as loads, and joint offsets have none.
        member.weightless_offsets = !member.offsets.is_empty();
        member.kind = line.kind;
        member.acts = line.acts;
        let [about_y, about_z, sideways] = line.buckling_lengths;
        member.buckling_length_lt = sideways;
        if about_y == about_z {
            member.buckling_length = about_y;
        } else {
            [member.buckling_length_y, member.buckling_length_z] = [about_y, about_z];
        }
        if line.pieces.len() > 1 {
            member.piece_of = Some(line.name.into());
        }
        if line.kind == Kind::Bar {
            // It has no other force to release.
            member.releases.start.retain(|&direction| direction == Direction::Ux);
            member.releases.end.retain(|&direction| direction == Direction::Ux);
        }
        let y_axis = combine(&stretch.axes[1..], &[twist.cos(), twist.sin()]);
        self.model.members.push(member.with_y_axis(y_axis));
        self.member_rows.push(line.row);
        Ok(())
    }

    /// The turn of its principal axes, and its section under the name that it has in the model.
    fn section_of(&mut self, line: &Line<'a>, stretch: &Stretch) -> (f64, Id, Section) {
        let (twist, plain) = line.cross_section.section();
        let mut factors = line.modifiers;
        // A member without axial stiffness is released instead.
        factors[0] = if factors[0] == 0.0 { 1.0 } else { factors[0] };
        // Rigid zones still stretch and twist, so the part between them is made that much softer.
        let flexible = 1.0 - (stretch.zones[0] + stretch.zones[1]) / stretch.length;
        (factors[0], factors[3]) = (flexible * factors[0], flexible * factors[3]);
        let mut section = stiffened(plain, factors);
        section.density = section.density.map(|density| line.weight_modifier * density);
        if factors != [1.0; 6] {
            section = without_names(section, plain, self.model.units);
        }
        let sections = &mut self.model.sections;
        let fits = |name: &str| sections.get(&name.into()).is_none_or(|known| *known == section);
        let name = if section == plain {
            unique(&line.section, fits)
        } else {
            unique(&format!("{} of {}", line.section, stretch.id), fits)
        };
        sections.insert(&name, section);
        (twist, name.into(), section)
    }

    /// Where a zone is longer in one plane, that part still bends in the other. A spring in its middle
    /// has exactly its flexibility. Returns the node that the rest of the member hangs on.
    fn soften_zone(
        &mut self,
        line: &Line<'a>,
        stretch: &Stretch,
        section: &Section,
        end: usize,
    ) -> usize {
        let node = stretch.nodes[end];
        let zone @ [in_xy, in_xz] = line.rigid_zones[end];
        if stretch.zones[end] == 0.0 || in_xy == in_xz {
            return node;
        }
        let soft = (in_xy - in_xz).abs() * stretch.zones[end] / longer(zone);
        let (slide, hinge, inertia, shear_area) = if in_xy < in_xz {
            (Direction::Uy, Direction::Rz, section.inertia_z, section.shear_area_y)
        } else {
            (Direction::Uz, Direction::Ry, section.inertia_y, section.shear_area_z)
        };
        let product = |first: Option<f64>, second: Option<f64>| {
            Some(first? * second?).filter(|&product| product > 0.0)
        };
        let Some(rigidity) = product(section.elastic_modulus, inertia) else { return node };
        let in_shear = product(section.shear_modulus, shear_area).map_or(0.0, |shear| soft / shear);
        let mut fixity = [Restraint::Rigid; 6];
        fixity[slide as usize] =
            Restraint::Flexible((soft.powi(3) / (12.0 * rigidity) + in_shear).recip());
        fixity[hinge as usize] = Restraint::Flexible(rigidity / soft);

        let name = format!("{}/{} offset", line.name, ["start", "end"][end]);
        let mut at = self.position(node);
        add(&mut at, 1.0, stretch.offsets[end]);
        add(&mut at, [1.0, -1.0][end] * (stretch.zones[end] - soft / 2.0), stretch.axes[0]);
        let own = self.add_node(&name, at);
        self.connect(line.row, &name, [node, own], stretch.axes, &fixity);
        own
    }

    /// The node and the arm of one end. A flexible hinge is a spring to a node of its own.
    fn attach(
        &mut self,
        line: &Line<'a>,
        stretch: &Stretch,
        node: usize,
        end: usize,
        hinge: &Fixity,
    ) -> (usize, Vector) {
        let mut arm = difference(self.position(stretch.nodes[end]), self.position(node));
        add(&mut arm, 1.0, stretch.offsets[end]);
        add(&mut arm, [1.0, -1.0][end] * stretch.zones[end], stretch.axes[0]);
        // What is free is released in the member, and a bar passes nothing on but its force.
        let fixity: Fixity = std::array::from_fn(|at| match hinge[at] {
            Restraint::Flexible(_) if at == 0 || line.kind == Kind::Beam => hinge[at],
            _ => Restraint::Rigid,
        });
        if stiffnesses(&fixity).is_empty() {
            return (node, arm);
        }
        let name = format!("{}/{}", line.name, ["start", "end"][end]);
        let mut at = self.position(node);
        add(&mut at, 1.0, arm);
        let own = self.add_node(&name, at);
        self.connect(line.row, &name, [node, own], stretch.axes, &fixity);
        (own, [0.0; 3])
    }
}
