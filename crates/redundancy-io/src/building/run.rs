//! A member of the file as the pieces that it became, and the loads along it.

use super::Frame;
use redundancy_model::math::{
    Axes, NodeTree, Six, Vector, add, combine, cross, difference, dot, length, times,
};
use redundancy_model::{Id, Load};

/// One piece, measured between its offsets and with its rigid zones.
pub(super) struct Stretch {
    pub id: Id,
    pub nodes: [usize; 2],
    pub offsets: [Vector; 2],
    pub axes: Axes,
    /// The length of the pieces before it.
    pub start: f64,
    pub length: f64,
    pub zones: [f64; 2],
    /// For each unit of length.
    pub mass: f64,
}

pub(crate) struct Run {
    pub(super) stretches: Vec<Stretch>,
}

/// The points of the tree within `radius` of a segment, each with its distance along it, in order.
pub(crate) fn nodes_on(
    tree: &NodeTree,
    position: impl Fn(usize) -> Vector,
    ends: [Vector; 2],
    radius: f64,
) -> Vec<(f64, usize)> {
    let chord = difference(ends[1], ends[0]);
    let along = times(length(chord).recip(), chord);
    let place = |node: usize| {
        let arm = difference(position(node), ends[0]);
        (length(cross(arm, along)) <= radius).then(|| (dot(arm, along), node))
    };
    let mut found: Vec<_> = tree.near(ends, radius).filter_map(place).collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    found
}

impl Stretch {
    /// Where along it the first zone, the flexible part and the second zone start and end.
    fn bounds(&self) -> [f64; 4] {
        [0.0, self.zones[0], self.length - self.zones[1], self.length]
    }

    /// A distance along it as a share of the flexible part.
    fn share(&self, distance: f64) -> f64 {
        let [_, first, last, _] = self.bounds();
        ((distance - first) / (last - first)).clamp(0.0, 1.0)
    }

    /// A force and a moment on a rigid zone, as they arrive at its node.
    fn on_zone(
        &self,
        frame: &Frame<'_>,
        end: usize,
        distance: f64,
        [force, mut moment]: Six,
    ) -> Load {
        let mut arm = self.offsets[end];
        add(&mut arm, distance - [0.0, self.length][end], self.axes[0]);
        add(&mut moment, 1.0, cross(arm, force));
        Load::on_node(frame.node_id(self.nodes[end])).force(force).moment(moment)
    }

    /// A load on a rigid zone that varies linearly is two triangles.
    fn spread_on_zone(
        &self,
        frame: &Frame<'_>,
        end: usize,
        [from, to]: [f64; 2],
        values: [Vector; 2],
    ) -> [Load; 2] {
        [0, 1].map(|side| {
            let centre = from + (to - from) * [1.0 / 3.0, 2.0 / 3.0][side];
            self.on_zone(frame, end, centre, [times((to - from) / 2.0, values[side]), [0.0; 3]])
        })
    }
}

impl Run {
    pub(crate) fn length(&self) -> f64 {
        self.stretches.last().map_or(0.0, |last| last.start + last.length)
    }

    pub(crate) fn is_divided(&self) -> bool {
        self.stretches.len() > 1
    }

    fn index_at(&self, distance: f64) -> usize {
        self.stretches.partition_point(|stretch| stretch.start < distance).saturating_sub(1)
    }

    /// The local axes at a share of its length.
    pub(crate) fn axes_at(&self, share: f64) -> Axes {
        self.stretches[self.index_at(share * self.length())].axes
    }

    /// A global force and moment at a share of its length.
    pub(crate) fn point_load(&self, frame: &Frame<'_>, share: f64, action: Six) -> Load {
        let stretch = &self.stretches[self.index_at(share * self.length())];
        let distance = share * self.length() - stretch.start;
        let [_, first, last, _] = stretch.bounds();
        let is_on_zone = [distance < first, distance > last];
        match (0..2).find(|&end| is_on_zone[end] && stretch.zones[end] > 0.0) {
            Some(end) => stretch.on_zone(frame, end, distance, action),
            None => Load::on_member(&stretch.id)
                .force(action[0])
                .moment(action[1])
                .at(stretch.share(distance)),
        }
    }

    /// A load that varies linearly between two shares of its length. `values` gives the global
    /// force for each unit of length at both, from a piece's axes.
    pub(crate) fn line_load(
        &self,
        frame: &Frame<'_>,
        shares: [f64; 2],
        values: impl Fn(&Axes) -> [Vector; 2],
    ) -> Vec<Load> {
        let mut loads = Vec::new();
        let [from, to] = shares.map(|share| share * self.length());
        for stretch in &self.stretches[self.index_at(from)..=self.index_at(to)] {
            let [first, last] = values(&stretch.axes);
            let value = |distance: f64| {
                let share = (stretch.start + distance - from) / (to - from);
                combine(&[first, difference(last, first)], &[1.0, share])
            };
            for (part, bounds) in stretch.bounds().windows(2).enumerate() {
                let covered =
                    [bounds[0].max(from - stretch.start), bounds[1].min(to - stretch.start)];
                if covered[1] - covered[0] <= 1e-12 * self.length() {
                    continue;
                }
                let [first, last] = covered.map(value);
                if part == 1 {
                    let extent = covered.map(|at| stretch.share(at));
                    let mut load = Load::on_member(&stretch.id).varying(extent, first, last);
                    if stretch.zones != [0.0; 2] || stretch.offsets != [[0.0; 3]; 2] {
                        // A stated extent keeps it off the arms. Zones have their own loads, and offsets none.
                        [load.from, load.to] = extent.map(Some);
                    }
                    loads.push(load);
                } else {
                    loads.extend(stretch.spread_on_zone(frame, part / 2, covered, [first, last]));
                }
            }
        }
        loads
    }

    /// For each unit of length, or 0 if that is not known.
    pub(crate) fn mass(&self) -> f64 {
        self.stretches.first().map_or(0.0, |first| first.mass)
    }

    /// The same strain all along it.
    pub(crate) fn strain(&self, strain: f64) -> impl Iterator<Item = Load> {
        self.stretches
            .iter()
            .map(move |stretch| Load::on_member(&stretch.id).too_long(strain * stretch.length))
    }
}

impl Frame<'_> {
    /// Gravity acts on a member only between its arms. These loads add the rest.
    pub(crate) fn weights_of_rigid_zones(&self, gravity: Vector) -> Vec<Load> {
        let mut loads = Vec::new();
        for stretch in (0..self.runs.len()).flat_map(|run| &self.runs[run].stretches) {
            for end in (0..2).filter(|&end| stretch.zones[end] * stretch.mass > 0.0) {
                let zone = stretch.zones[end];
                let weight = times(stretch.zones[end] * stretch.mass, gravity);
                let centre = [zone / 2.0, stretch.length - zone / 2.0][end];
                loads.push(stretch.on_zone(self, end, centre, [weight, [0.0; 3]]));
            }
        }
        loads
    }
}
