//! Three kinds of model that a plain method takes very long on: one-way rods, members in many pieces, and a
//! frame that needs many braces.
//!
//! `--against PROGRAM` also compares the braces with another build of the command.

#[expect(dead_code, reason = "the building serves other benchmarks")]
mod models;
mod timing;

use models::{cube, moment_frame};
use redundancy_model::Direction::{Ry, Rz};
use redundancy_model::{Acts, Member, Model, Section};
use std::io;
use timing::{ROUNDS, option, print, run, run_program, save};

/// With crossed rods in every bay of its four faces.
fn with_rods(bays: usize, storeys: usize, acts: Option<Acts>) -> Model {
    let rod =
        Section::space_beam([2.1e8, 8.1e7], 5e-4, [2e-8; 2], 4e-8).with_moduli(1.6e-6, 1.6e-6);
    let mut model =
        moment_frame(bays, storeys).section("rod", rod.with_density(7.85).with_strength(3.55e5));
    for (bay, z) in (0..bays).flat_map(|bay| (0..storeys).map(move |z| (bay, z))) {
        for (face, is_along_x) in [(0, true), (bays, true), (0, false), (bays, false)] {
            let node = |along, z| {
                if is_along_x {
                    format!("{along}-{face}-{z}")
                } else {
                    format!("{face}-{along}-{z}")
                }
            };
            for [foot, head] in [[bay, bay + 1], [bay + 1, bay]] {
                let [start, end] = [node(foot, z), node(head, z + 1)];
                let mut member = Member::bar(format!("{start}/{end}"), start, end, "rod");
                member.acts = acts;
                model = model.member(member);
            }
        }
    }
    model
}

/// With each member in so many pieces, which share its loads.
fn in_pieces(mut model: Model, pieces: usize) -> Model {
    let piece = |whole: &_, index: usize| format!("{whole}/{index}");
    for whole in std::mem::take(&mut model.members) {
        let at = |end: usize| {
            model.nodes.iter().find(|node| node.id == whole.nodes[end]).map(|node| node.at.clone())
        };
        let [start, end] = [0, 1].map(|end| at(end).expect("the node exists"));
        let node = |index: usize| match index {
            0 => whole.nodes[0].to_string(),
            _ if index == pieces => whole.nodes[1].to_string(),
            _ => piece(&whole.id, index),
        };
        for index in 0..pieces {
            let share = index as f64 / pieces as f64;
            if index > 0 {
                model = model.node(
                    node(index),
                    [0, 1, 2].map(|axis| start[axis] + share * (end[axis] - start[axis])),
                );
            }
            model = model.member(Member::beam(
                piece(&whole.id, index),
                node(index),
                node(index + 1),
                "s",
            ));
        }
    }
    for case in model.load_cases.0.values_mut() {
        for load in std::mem::take(&mut case.loads) {
            let on = |index| {
                let mut copy = load.clone();
                copy.member = load.member.as_ref().map(|whole| piece(whole, index).into());
                copy
            };
            case.loads.extend((0..if load.member.is_some() { pieces } else { 1 }).map(on));
        }
    }
    model
}

fn with_pinned_girders(mut model: Model) -> Model {
    for girder in model.members.iter_mut().filter(|member| !member.id.as_str().starts_with('c')) {
        *girder = girder.clone().with_releases([Ry, Rz], [Ry, Rz]);
    }
    model.section("tube", Section::bar(2.1e8, 1e-3))
}

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let folder = folder.path();
    save(&folder.join("rods.json"), &with_rods(6, 10, Some(Acts::Tension)))?;
    save(&folder.join("bars.json"), &with_rods(6, 10, None))?;
    save(&folder.join("pieces.json"), &in_pieces(moment_frame(1, 2), 100))?;
    save(&folder.join("pinned.json"), &with_pinned_girders(moment_frame(4, 6)))?;
    save(&folder.join("cube.json"), &cube(14))?;
    let time = |arguments: &str| run(folder, arguments, 0);
    let brace = "design brace pinned.json --section tube";
    let round = |_| {
        let [rods, pieces] =
            [time("loss rods.json --load c0")?, time("loss pieces.json --load c0")?];
        let [bars, cube] = [
            time("loss bars.json --load c0")?,
            time("loss cube.json --load nodes --no-stability")?,
        ];
        Ok([rods, rods / bars, pieces, pieces / cube, time(brace)?])
    };
    let names = [
        "losses with one-way rods, seconds",
        "  that / the same with bars that act both ways",
        "losses of members in 100 pieces, seconds",
        "  that / the k = 14 cube without buckling factors",
        "braces for pinned girders, seconds",
    ];
    print(names, &(0..ROUNDS).map(round).collect::<io::Result<Vec<_>>>()?);
    if let Some(other) = option("--against")? {
        println!(
            "  that / the other build, once: {:.3}",
            time(brace)? / run_program(&other, folder, brace, 0)?
        );
    }
    Ok(())
}
