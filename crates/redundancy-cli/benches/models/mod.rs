//! The loaded models that several benchmarks time.

use redundancy_model::{Direction, Load, LoadCase, Member, Model, Section, examples};

pub(crate) const COMBINATIONS: u8 = 32;

/// Its buckling factor is a little above 10, and below that under c31.
pub(crate) fn building() -> Model {
    moment_frame(8, 16)
}

/// In steel, kN and m, with so many bays each way. Its nodes are named `X-Y-Z`, and its columns start with `c`.
pub(crate) fn moment_frame(bays: usize, storeys: usize) -> Model {
    let section =
        Section::space_beam([2.1e8, 8.1e7], 0.02, [4e-4; 2], 8e-4).with_moduli(2.3e-3, 2.3e-3);
    let mut model = Model::space().section("s", section.with_density(7.85).with_strength(3.55e5));
    let name = |[x, y, z]: [usize; 3]| format!("{x}-{y}-{z}");
    let [mut dead, mut live, mut wind] = [const { Vec::new() }; 3];
    for line in 0..(bays + 1).pow(2) {
        for at @ [x, y, z] in (0..=storeys).map(|z| [line / (bays + 1), line % (bays + 1), z]) {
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
                (x == 0 && z == storeys).then(|| Load::on_node(name(at)).force([20.0, 0.0, 0.0])),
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
pub(crate) fn cube(k: usize) -> Model {
    let steel = Section::space_beam([2.1e8, 8.1e7], 2e-3, [3e-6; 2], 6e-6).with_strength(3.55e5);
    let model = examples::cube(k).section("bar", steel);
    let loads: Vec<_> =
        model.nodes.iter().map(|node| Load::on_node(&node.id).force([3.0, 2.0, -10.0])).collect();
    model
        .load_case("nodes", LoadCase::new(loads))
        .load_case("heavy", LoadCase::default().plus(1e4, "nodes"))
}
