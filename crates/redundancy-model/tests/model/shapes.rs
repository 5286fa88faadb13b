//! Structures whose weaknesses are known from their construction.

use redundancy_model::Direction::{Ux, Uy, Uz};
pub(crate) use redundancy_model::examples::strip;
use redundancy_model::{Member, Model, Section};

fn with_bars(mut model: Model, bars: impl IntoIterator<Item = (String, String)>) -> Model {
    let bar =
        |(start, end): (String, String)| Member::bar(format!("{start}-{end}"), start, end, "bar");
    model.members.extend(bars.into_iter().map(bar));
    model.section("bar", Section::bar(2.1e8, 1e-3))
}

/// A tapered mast whose diagonals meet in nodes. Each of those, four to a storey, can leave its face.
pub(crate) fn mast(storeys: usize) -> Model {
    let half_width = |level: usize| 2.0 - 0.7 * level as f64 / storeys as f64;
    let corner = |level: usize, at: usize| {
        let [x, y] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]][at % 4];
        [x * half_width(level), y * half_width(level), 3.1 * level as f64]
    };
    let name = |level: usize, at: usize| format!("c{level}.{}", at % 4);
    let mut model = Model::space();
    let mut bars = Vec::new();
    for (level, at) in (0..=storeys).flat_map(|level| (0..4).map(move |at| (level, at))) {
        model = model.node(name(level, at), corner(level, at));
        if level == 0 {
            model = model.fix(name(0, at), [Ux, Uy, Uz]);
            continue;
        }
        let share = half_width(level - 1) / (half_width(level - 1) + half_width(level));
        let from = corner(level - 1, at);
        let to = corner(level, at + 1);
        let crossing = format!("x{level}.{at}");
        model = model
            .node(&crossing, [0, 1, 2].map(|axis| from[axis] + share * (to[axis] - from[axis])));
        bars.extend([
            (name(level - 1, at), name(level, at)),
            (name(level, at), name(level, at + 1)),
        ]);
        bars.extend(
            [(level - 1, at), (level - 1, at + 1), (level, at), (level, at + 1)]
                .map(|(level, at)| (crossing.clone(), name(level, at))),
        );
        bars.extend((at < 2).then(|| (name(level, at), name(level, at + 2))));
    }
    with_bars(model, bars)
}

fn plane_truss(nodes: &[(&str, [f64; 2])], bars: &str, pinned: &[&str]) -> Model {
    let mut model = Model::plane();
    for (id, at) in nodes {
        model = model.node(*id, *at);
    }
    for id in pinned {
        model = model.fix(*id, [Ux, Uy]);
    }
    let ends = |bar: &str| bar.split_once('-').map(|(start, end)| (start.into(), end.into()));
    with_bars(model, bars.split(' ').filter_map(ends))
}

/// The node m lies on a straight rafter, so only its strut m-b is critical.
pub(crate) fn rafter() -> Model {
    let nodes = [
        ("a", [0.0, 0.0]),
        ("b", [7.0, 0.0]),
        ("t", [7.0, 3.0]),
        ("m", [7.0 / 3.0, 1.0]),
        ("g", [11.0, 0.0]),
    ];
    plane_truss(&nodes, "b-t t-g a-m m-t m-b", &["a", "b", "g"])
}

/// A triangle on three bars whose lines meet in one point, about which it turns. No node moves alone.
pub(crate) fn triangle_on_concurrent_bars() -> Model {
    let nodes = [
        ("p", [3.0, 1.0 / 3.0]),
        ("q", [-1.0, 3.0]),
        ("r", [-2.0, -7.0 / 3.0]),
        ("P", [7.0, 7.0 / 9.0]),
        ("Q", [-7.0 / 3.0, 7.0]),
        ("R", [-4.4, -15.4 / 3.0]),
    ];
    plane_truss(&nodes, "p-q q-r r-p p-P q-Q r-R", &["P", "Q", "R"])
}

/// Two bars that rise by this share of their span of 10.
pub(crate) fn arch(rise: f64) -> Model {
    plane_truss(
        &[("a", [0.0, 0.0]), ("m", [5.0, 10.0 * rise]), ("b", [10.0, 0.0])],
        "a-m m-b",
        &["a", "b"],
    )
}

/// Turned about z and, in space, about x too, and then shifted. Supports must hold all translations.
pub(crate) fn placed(mut model: Model, angles: [f64; 2], shift: [f64; 3]) -> Model {
    for node in &mut model.nodes {
        for (first, angle) in angles.into_iter().enumerate().take(node.at.len() - 1) {
            let (sin, cos) = angle.sin_cos();
            let a = node.at[first];
            let b = node.at[first + 1];
            node.at[first] = cos * a - sin * b;
            node.at[first + 1] = sin * a + cos * b;
        }
        for (value, shift) in node.at.iter_mut().zip(shift) {
            *value += shift;
        }
    }
    model
}

pub(crate) fn rounded(mut model: Model, decimals: usize) -> Model {
    for value in model.nodes.iter_mut().flat_map(|node| &mut node.at) {
        *value = format!("{value:.decimals$}").parse().unwrap();
    }
    model
}

/// A plane model in space, with its supports holding z too and nothing else doing so.
pub(crate) fn in_space(mut model: Model) -> Model {
    model.dimension = 3;
    for node in model.nodes.iter_mut() {
        node.at.push(0.0);
    }
    for support in model.supports.iter_mut() {
        support.fix.push(Uz);
    }
    model
}
