//! What losses cost as a whole process: many combinations against one, and with buckling factors against without.
//!
//! `--building FILE` takes another building with the load cases c0 to c31, and `--against PROGRAM` also
//! compares with another build of the command.

mod timing;

use redundancy_model::{Direction, Load, LoadCase, Member, Model, Section, examples};
use std::error::Error;
use std::io;
use std::path::Path;
use timing::{ROUNDS, print, run, run_program, save};

const BAYS: usize = 8;
const STOREYS: usize = 16;
const COMBINATIONS: u8 = 32;

/// A steel moment frame in kN and m. Its buckling factor is a little above 10, and below that under c31.
fn building() -> Model {
    let section =
        Section::space_beam([2.1e8, 8.1e7], 0.02, [4e-4; 2], 8e-4).with_moduli(2.3e-3, 2.3e-3);
    let mut model = Model::space().section("s", section.with_density(7.85).with_strength(3.55e5));
    let name = |[x, y, z]: [usize; 3]| format!("{x}-{y}-{z}");
    let [mut dead, mut live, mut wind] = [const { Vec::new() }; 3];
    for line in 0..(BAYS + 1).pow(2) {
        for at @ [x, y, z] in (0..=STOREYS).map(|z| [line / (BAYS + 1), line % (BAYS + 1), z]) {
            model = model.node(name(at), [6.0 * x as f64, 6.0 * y as f64, 3.5 * z as f64]);
            if z == 0 {
                model = model.fix(name(at), Direction::ALL);
                continue;
            }
            model = model.member(Member::beam(
                format!("c{}", name(at)),
                name([x, y, z - 1]),
                name(at),
                "s",
            ));
            for other in [x.checked_sub(1).map(|x| [x, y, z]), y.checked_sub(1).map(|y| [x, y, z])]
                .into_iter()
                .flatten()
            {
                let id = format!("{}:{}", name(other), name(at));
                dead.push(Load::on_member(&id).uniform([0.0, 0.0, -12.0]));
                live.extend((z % 2 == 1).then(|| Load::on_member(&id).uniform([0.0, 0.0, -5.0])));
                model = model.member(Member::beam(id, name(other), name(at), "s"));
            }
            wind.extend(
                (x == 0 && z == STOREYS).then(|| Load::on_node(name(at)).force([20.0, 0.0, 0.0])),
            );
        }
    }
    model = model.load_case("G", LoadCase::new(dead).with_gravity([0.0, 0.0, -9.81]));
    model = model.load_case("Q", LoadCase::new(live)).load_case("W", LoadCase::new(wind));
    for index in 0..COMBINATIONS {
        let case = LoadCase::default().plus(1.0 + 0.02 * f64::from(index), "G").plus(0.5, "Q");
        model = model
            .load_case(format!("c{index}"), case.plus(0.2 * (f64::from(index % 3) - 1.0), "W"));
    }
    model
}

/// The paper's cube in steel, with a load on every node. `heavy` is the same so many times that the cube buckles.
fn cube(k: usize) -> Model {
    let steel = Section::space_beam([2.1e8, 8.1e7], 2e-3, [3e-6; 2], 6e-6).with_strength(3.55e5);
    let model = examples::cube(k).section("bar", steel);
    let loads: Vec<_> =
        model.nodes.iter().map(|node| Load::on_node(&node.id).force([3.0, 2.0, -10.0])).collect();
    model
        .load_case("nodes", LoadCase::new(loads))
        .load_case("heavy", LoadCase::default().plus(1e4, "nodes"))
}

fn measure_building(folder: &Path, other: Option<&Path>) -> io::Result<()> {
    let all: String = (0..COMBINATIONS).map(|index| format!(" --load c{index}")).collect();
    let mut rounds = Vec::new();
    let mut ratios = Vec::new();
    for _ in 0..ROUNDS {
        let time = |options: &str| run(folder, &format!("loss building.json{options}"), 0);
        let one = time(" --load c0 --no-stability")?;
        let many = time(&format!("{all} --no-stability"))?;
        let mut seconds = [0.0; 2];
        let mut against = [0.0; 2];
        for (at, case) in ["c0", "c31"].into_iter().enumerate() {
            seconds[at] = time(&format!(" --load {case}"))?;
            if let Some(program) = other {
                against[at] = seconds[at]
                    / run_program(
                        program,
                        folder,
                        &format!("loss building.json --load {case}"),
                        0,
                    )?;
            }
        }
        rounds.push([one, many / one, seconds[0] / one, seconds[1] / one]);
        ratios.push(against);
    }
    let names = [
        "the building, one combination without buckling factors, seconds",
        "  32 combinations / that",
        "  with buckling factors / that",
        "  the same under the heaviest combination",
    ];
    print(names, &rounds);
    if other.is_some() {
        print(["  one combination / the other build", "  the heaviest / the other build"], &ratios);
    }
    Ok(())
}

fn measure_cube(folder: &Path, k: usize, other: Option<&Path>) -> io::Result<()> {
    save(&folder.join("cube.json"), &cube(k))?;
    let mut rounds = Vec::new();
    let mut ratios = Vec::new();
    for _ in 0..ROUNDS {
        let command = "loss cube.json --load nodes";
        let without = run(folder, &format!("{command} --no-stability"), 0)?;
        if let Some(program) = other {
            ratios.push([without / run_program(program, folder, command, 0)?]);
        }
        rounds.push([without, run(folder, command, 0)? / without]);
    }
    print(
        [&format!("the k = {k} cube without buckling factors, seconds"), "  with them / that"],
        &rounds,
    );
    if other.is_some() {
        print(["  without them / the other build"], &ratios);
    }
    Ok(())
}

fn measure_buckled_cube(folder: &Path) -> io::Result<()> {
    save(&folder.join("cube.json"), &cube(14))?;
    let time = |options: &str| run(folder, &format!("loss cube.json --load heavy{options}"), 0);
    let rounds = (0..ROUNDS).map(|_| Ok([time("")? / time(" --no-stability")?]));
    print(
        ["the k = 14 cube that buckles intact / the same without factors"],
        &rounds.collect::<io::Result<Vec<_>>>()?,
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let option = |name: &str| {
        std::env::args()
            .skip_while(|given| given != name)
            .nth(1)
            .map(std::path::absolute)
            .transpose()
    };
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let path = folder.path().join("building.json");
    match option("--building")? {
        Some(file) => std::fs::copy(file, path).map(drop)?,
        None => save(&path, &building())?,
    }
    let other = option("--against")?;
    measure_building(folder.path(), other.as_deref())?;
    measure_buckled_cube(folder.path())?;
    for k in [14, 20] {
        measure_cube(folder.path(), k, other.as_deref())?;
    }
    Ok(())
}
