//! The structures of Krake et al. 2022, section 4, and three more that can be scaled like its cube.
//!
//! The introductory trusses follow the paper's matrices. The frames and the cube are
//! reconstructions from its text: they have its counts, but their proportions are ours.

mod families;

pub use families::{Family, LARGEST_CUBE, cube};

use crate::description::Direction::{Rz, Ux, Uy};
use crate::description::{Load, LoadCase, Member, Model, Section, Units};
use crate::editing::Edit;

fn intro(members: &[i32]) -> Model {
    let ends = [[1, 3], [1, 4], [2, 3], [2, 4], [3, 4], [4, 5]];
    let mut model = Model::plane().section("bar", Section::bar(200.0, 1.0));
    for (id, at) in (1..).zip([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [2.0, 1.0]]) {
        model = model.node(id, at);
    }
    for (id, [start, end]) in (1..).zip(ends).filter(|(id, _)| members.contains(id)) {
        model = model.member(Member::bar(id, start, end, "bar"));
    }
    [1, 2, 5].into_iter().fold(model, |model, node| model.fix(node, [Ux, Uy]))
}

/// Section 4.1, system A: five bars, n_s = 1.
pub fn intro_a() -> Model {
    intro(&[1, 2, 4, 5, 6])
}

/// System B: A with the second diagonal, member 3.
pub fn intro_b() -> Model {
    intro(&[1, 2, 3, 4, 5, 6])
}

/// System C: B without member 4.
pub fn intro_c() -> Model {
    intro(&[1, 2, 3, 5, 6])
}

const STOREYS: usize = 5;
/// Each wing's outer column line, and the core's line beside it.
const WINGS: [(char, char); 2] = [('A', 'B'), ('E', 'D')];

fn joint(line: char, storey: usize) -> String {
    format!("{line}{storey}")
}

fn in_wings(member: impl Fn(char, char, usize) -> Member) -> Vec<Member> {
    let in_storey = |storey| WINGS.map(|(outer, core)| member(outer, core, storey));
    (1..=STOREYS).flat_map(in_storey).collect()
}

fn slab(outer: char, core: char, storey: usize) -> Member {
    Member::bar(format!("slab-{outer}{storey}"), joint(core, storey), joint(outer, storey), "steel")
}

fn diagonals() -> Vec<Member> {
    in_wings(|outer, core, storey| {
        Member::bar(
            format!("brace-{outer}{storey}"),
            joint(core, storey - 1),
            joint(outer, storey),
            "steel",
        )
    })
}

fn clamped_slabs() -> Vec<Member> {
    in_wings(|outer, core, storey| Member {
        kind: crate::description::Kind::Beam,
        ..slab(outer, core, storey)
    })
}

fn frame(slabs: Vec<Member>) -> Model {
    let mut model = Model::plane().section("steel", Section::plane_beam(2.1e8, 5.4e-3, 8.4e-5));
    for (index, line) in ('A'..='E').enumerate() {
        let in_core = ('B'..='D').contains(&line);
        for storey in 0..=STOREYS {
            model = model.node(joint(line, storey), [5.0 * index as f64, 3.5 * storey as f64]);
        }
        for storey in 1..=STOREYS {
            let column = if in_core { Member::beam } else { Member::bar };
            let id = format!("column-{line}{storey}");
            model = model.member(column(id, joint(line, storey - 1), joint(line, storey), "steel"));
        }
        model = model.fix(joint(line, 0), &[Ux, Uy, Rz][..if in_core { 3 } else { 2 }]);
    }
    for (storey, (left, right)) in
        (1..=STOREYS).flat_map(|storey| [('B', 'C'), ('C', 'D')].map(|bay| (storey, bay)))
    {
        let id = format!("beam-{left}{right}{storey}");
        model = model.member(Member::beam(id, joint(left, storey), joint(right, storey), "steel"));
    }
    slabs.into_iter().fold(model, Model::member)
}

/// Section 4.2, system A, in kN and m: a clamped two-bay core with a pin-jointed wing on each side.
/// n_s = 30, and none of it is in the wings.
pub fn frame_a() -> Model {
    frame(in_wings(slab))
}

/// System B: A with ten diagonals in the wings. n_s = 40.
pub fn frame_b() -> Model {
    diagonals().into_iter().fold(frame_a(), Model::member)
}

/// System C: A with the ten slabs clamped to the core. n_s = 40.
pub fn frame_c() -> Model {
    frame(clamped_slabs())
}

/// A frame of section 4.2 with loads of our choice: its own weight with 8 kN/m on every floor as
/// `floors`, 12 kN on each storey as `wind`, and a combination, `both`. Its steel is S235.
pub fn with_frame_loads(mut frame: Model) -> Model {
    for section in frame.sections.0.values_mut() {
        *section = section.with_density(7.85).with_strength(2.35e5);
        section.inertia_y = Some(6e-6);
        section.torsion_constant = Some(2e-7);
        section.modulus_z = Some(5.6e-4);
        section.stressed_area_y = Some(2e-3);
    }
    frame.members.iter_mut().for_each(|member| member.restrained = true);
    frame.units = Some(Units::KN_M);
    let is_floor =
        |member: &&Member| ["slab", "beam"].iter().any(|name| member.id.as_str().starts_with(name));
    let floors = frame
        .members
        .iter()
        .filter(is_floor)
        .map(|member| Load::on_member(&member.id).uniform([0.0, -8.0]));
    let floors = LoadCase::new(floors.collect::<Vec<_>>()).with_gravity([0.0, -9.81]);
    let wind: Vec<_> =
        (1..=STOREYS).map(|storey| Load::on_node(joint('A', storey)).force([12.0, 0.0])).collect();
    let both = LoadCase::default().plus(1.35, "floors").plus(1.5, "wind");
    frame.load_case("floors", floors).load_case("wind", LoadCase::new(wind)).load_case("both", both)
}

/// The edit from [`frame_a`] to [`frame_b`].
#[doc(hidden)]
pub fn frame_a_to_b() -> Edit {
    Edit::add(diagonals())
}

/// The edit from [`frame_a`] to [`frame_c`].
#[doc(hidden)]
pub fn frame_a_to_c() -> Edit {
    Edit::exchange(clamped_slabs())
}

/// A structure by its name in `redundancy example`. A family has k = 3, and the frames have their loads.
#[doc(hidden)]
pub fn by_name(name: &str) -> Option<Model> {
    Some(match name {
        "intro-a" => intro_a(),
        "intro-b" => intro_b(),
        "intro-c" => intro_c(),
        "frame-a" => with_frame_loads(frame_a()),
        "frame-b" => with_frame_loads(frame_b()),
        "frame-c" => with_frame_loads(frame_c()),
        _ => Family::named(name)?.model(3),
    })
}

/// For tests and benchmarks: a cantilever of square bays with two diagonals each, and so with five
/// bars and one redundancy to a bay.
#[doc(hidden)]
pub fn strip(bays: usize) -> Model {
    let mut model = Model::plane().section("bar", Section::bar(2.1e8, 1e-3));
    let nodes = |bay: usize| ["b", "t"].map(|side| format!("{side}{bay}"));
    for bay in 0..=bays {
        let [bottom, top] = nodes(bay);
        model = model.node(&bottom, [bay as f64, 0.0]).node(&top, [bay as f64, 1.0]);
        if bay > 0 {
            let [low, high] = nodes(bay - 1);
            for (start, end) in
                [(&low, &bottom), (&low, &top), (&high, &bottom), (&high, &top), (&bottom, &top)]
            {
                model.members.push(Member::bar(format!("{start}-{end}"), start, end, "bar"));
            }
        }
    }
    model.fix("b0", [Ux, Uy]).fix("t0", [Ux, Uy])
}
