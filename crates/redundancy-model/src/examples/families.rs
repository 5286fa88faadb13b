//! Structures of any size, for benchmarks.

use crate::description::Direction::{Rx, Ry, Rz, Ux, Uy, Uz};
use crate::description::{Member, Model, Section};

/// A kind of structure. At the size k, each has about the cube's 5k³ modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Family {
    /// The paper's [`cube`].
    Cube,
    /// A flat grid of bars in two layers, which rests on its edges.
    Roof,
    /// A lattice of bars, ten times or more as high as it is wide.
    Tower,
    /// Storeys of beams and columns in space, with rigid joints.
    Frame,
}

impl Family {
    /// Every family.
    #[doc(hidden)]
    pub const ALL: [Self; 4] = [Self::Cube, Self::Roof, Self::Tower, Self::Frame];

    /// Its name on the command line and in results.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Cube => "cube",
            Self::Roof => "roof",
            Self::Tower => "tower",
            Self::Frame => "frame",
        }
    }

    /// The family of this name.
    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|family| family.name() == name)
    }

    /// The structure of size k.
    pub fn model(self, k: usize) -> Model {
        let modes = 5.0 * (k as f64).powi(3);
        match self {
            Self::Cube => cube(k),
            Self::Roof => roof(((modes / 8.0).sqrt().round() as usize).max(1)),
            Self::Tower => tower(modes),
            Self::Frame => frame(modes / 6.0),
        }
    }
}

/// Section 4.3: a truss on the grid 0..=k, pinned on x = 0, y = 0 and z = 0, with five bars for
/// each free node. It has 5k³ members, 3k³ degrees of freedom and n_s = 2k³.
pub fn cube(k: usize) -> Model {
    let id = |[x, y, z]: [usize; 3]| 1 + x + (k + 1) * (y + (k + 1) * z);
    let grid = || (0..=k).flat_map(|z| (0..=k).flat_map(move |y| (0..=k).map(move |x| [x, y, z])));
    let mut model = Model::space().section("bar", Section::bar(1.0, 1.0));
    let mut used = vec![false; id([k; 3]) + 1];
    for node in grid().filter(|node| !node.contains(&0)) {
        for step in [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]] {
            let start = id([0, 1, 2].map(|axis| node[axis] - step[axis]));
            let end = id(node);
            model.members.push(Member::bar(model.members.len() + 1, start, end, "bar"));
            used[start] = true;
            used[end] = true;
        }
    }
    for node in grid().filter(|&node| used[id(node)]) {
        model = model.node(id(node), node.map(|value| value as f64));
        if node.contains(&0) {
            model = model.fix(id(node), [Ux, Uy, Uz]);
        }
    }
    model
}

/// The largest k of a [`cube`] within the two million members that a model file is meant for.
#[doc(hidden)]
pub const LARGEST_CUBE: usize = 73;

/// Square bays above, and below them a grid that is shifted by half a bay. That makes 8 bars a bay.
fn roof(bays: usize) -> Model {
    let top = |x: usize, y: usize| 1 + x + (bays + 1) * y;
    let bottom = |x: usize, y: usize| top(bays, bays) + 1 + x + bays * y;
    let square = |side: usize| (0..side).flat_map(move |y| (0..side).map(move |x| (x, y)));
    let mut model = Model::space().section("bar", Section::bar(1.0, 1.0));
    let mut bars = Vec::new();
    for (x, y) in square(bays + 1) {
        model = model.node(top(x, y), [x as f64, y as f64, 0.7]);
        match [x, y].map(|at| at % bays == 0) {
            [true, true] => model = model.fix(top(x, y), [Ux, Uy, Uz]),
            [false, false] => {}
            _ => model = model.fix(top(x, y), [Uz]),
        }
        bars.extend((x > 0).then(|| [top(x - 1, y), top(x, y)]));
        bars.extend((y > 0).then(|| [top(x, y - 1), top(x, y)]));
    }
    for (x, y) in square(bays) {
        model = model.node(bottom(x, y), [x as f64 + 0.5, y as f64 + 0.5, 0.0]);
        bars.extend((x > 0).then(|| [bottom(x - 1, y), bottom(x, y)]));
        bars.extend((y > 0).then(|| [bottom(x, y - 1), bottom(x, y)]));
        bars.extend(square(2).map(|(right, up)| [bottom(x, y), top(x + right, y + up)]));
    }
    model
        .members
        .extend((1..).zip(bars).map(|(id, [start, end])| Member::bar(id, start, end, "bar")));
    model
}

/// Its id, and its place in the grid.
type GridNode = (usize, [usize; 3]);

/// Storeys of `bays` by `bays` cells, as many as make about `members`. Each node above the ground is
/// joined to those that lie one of the `steps` before it. Returns the nodes, and the members' ends.
fn storeys(bays: usize, members: f64, steps: &[[usize; 3]]) -> (Vec<GridNode>, Vec<[usize; 2]>) {
    let id = move |[x, y, z]: [usize; 3]| 1 + x + (bays + 1) * (y + (bays + 1) * z);
    let level = |z| (0..=bays).flat_map(move |y| (0..=bays).map(move |x| [x, y, z]));
    let joints = |node: [usize; 3]| {
        let inside = steps.iter().filter(move |step| step[0] <= node[0] && step[1] <= node[1]);
        inside.map(move |step| [id([0, 1, 2].map(|axis| node[axis] - step[axis])), id(node)])
    };
    let in_a_storey = level(1).flat_map(joints).count();
    let height = ((members / in_a_storey as f64).round() as usize).max(1);
    let nodes = (0..=height).flat_map(level).map(|node| (id(node), node));
    (nodes.collect(), (1..=height).flat_map(level).flat_map(joints).collect())
}

/// Cubic cells with a diagonal in every face.
fn tower(bars: f64) -> Model {
    let bays = ((bars / 80.0).cbrt() as usize).max(1);
    let steps = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1]];
    let (nodes, bars) = storeys(bays, bars, &steps);
    let mut model = Model::space().section("bar", Section::bar(1.0, 1.0));
    for (id, at) in nodes {
        model = model.node(id, at.map(|value| value as f64));
        if at[2] == 0 {
            model = model.fix(id, [Ux, Uy, Uz]);
        }
    }
    model
        .members
        .extend((1..).zip(bars).map(|(id, [start, end])| Member::bar(id, start, end, "bar")));
    model
}

/// Bays of 6 m and storeys of 3.5 m, in square steel tubes. A beam has six modes.
fn frame(beams: f64) -> Model {
    let bays = ((beams / 8.0).cbrt() as usize).max(1);
    let (nodes, beams) = storeys(bays, beams, &[[1, 0, 0], [0, 1, 0], [0, 0, 1]]);
    let tube = Section::space_beam([2.1e8, 8.1e7], 1.2e-2, [1.6e-4; 2], 2.5e-4);
    let mut model = Model::space().section("tube", tube);
    for (id, [x, y, z]) in nodes {
        model = model.node(id, [6.0 * x as f64, 6.0 * y as f64, 3.5 * z as f64]);
        if z == 0 {
            model = model.fix(id, [Ux, Uy, Uz, Rx, Ry, Rz]);
        }
    }
    model
        .members
        .extend((1..).zip(beams).map(|(id, [start, end])| Member::beam(id, start, end, "tube")));
    model
}
